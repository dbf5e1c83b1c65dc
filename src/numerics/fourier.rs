//! The one Fourier transform that is needed, for autocorrelations. A crate's many kernels would slow every build.

use nalgebra::Complex;
use std::f64::consts::TAU;

/// The forward transform of one length, which is a power of two and at least 2.
pub(crate) struct Fourier {
    /// e^(−2πik/n), for k below n/2.
    turns: Vec<Complex<f64>>,
}

impl Fourier {
    pub fn new(length: usize) -> Self {
        let angles = (0..length / 2).map(|k| -TAU * k as f64 / length as f64);
        Self { turns: angles.map(|angle| Complex::new(angle.cos(), angle.sin())).collect() }
    }

    /// By Cooley and Tukey's method, in place.
    pub fn transform(&self, values: &mut [Complex<f64>]) {
        let bits = values.len().trailing_zeros();
        for index in 0..values.len() {
            let mirrored = index.reverse_bits() >> (usize::BITS - bits);
            if index < mirrored {
                values.swap(index, mirrored);
            }
        }
        for half in (0..bits).map(|level| 1 << level) {
            for block in values.chunks_mut(2 * half) {
                let (even, odd) = block.split_at_mut(half);
                for ((even, odd), turn) in even.iter_mut().zip(odd).zip(self.turns.chunks(self.turns.len() / half)) {
                    let turned = *odd * turn[0];
                    (*even, *odd) = (*even + turned, *even - turned);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_has_one_line() {
        let angles = (0..16).map(|k| TAU * 3.0 * f64::from(k) / 16.0);
        let mut values: Vec<_> = angles.map(|angle| Complex::new(angle.cos(), angle.sin())).collect();
        Fourier::new(16).transform(&mut values);
        for (k, value) in values.into_iter().enumerate() {
            assert!((value - if k == 3 { 16.0 } else { 0.0 }).norm_sqr() < 1e-24, "{k}");
        }
    }
}
