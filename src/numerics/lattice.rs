//! Values on an even lattice: reading between its points, sharing amounts among them, and sums of shifted rows.

use super::simd::*;
use fearless_simd::f64x8;

/// The results that `correlate` works on at once.
pub(crate) const BLOCK: usize = 32;

/// Lagrange's weights on the points −1, 0, 1 and 2.
#[inline]
pub(crate) fn cubic_weights(t: f64) -> [f64; 4] {
    let outer = t * (t - 1.0) * (1.0 / 6.0);
    let inner = (t + 1.0) * (t - 2.0) * 0.5;
    [outer * (2.0 - t), inner * (t - 1.0), -inner * t, outer * (t + 1.0)]
}

/// Places on a lattice, each with the four points around it.
pub(crate) struct Stencils {
    places: Vec<(usize, [f64; 4])>,
    size: usize,
}

impl Stencils {
    /// `positions` count steps from the first of `size` points, of which there are at least four.
    pub fn new(positions: impl IntoIterator<Item = f64>, size: usize) -> Self {
        let place = |position: f64| {
            let cell = (position as i32).clamp(1, size as i32 - 3);
            (cell as usize - 1, cubic_weights(position - f64::from(cell)))
        };
        Self { places: positions.into_iter().map(place).collect(), size }
    }

    /// The lattice's `values` at each place.
    pub fn read(&self, values: &[f64]) -> Vec<f64> {
        let at = |(first, w): &(usize, [f64; 4])| {
            let v = &values[*first..first + 4];
            (v[0] * w[0] + v[2] * w[2]) + (v[1] * w[1] + v[3] * w[3])
        };
        self.places.iter().map(at).collect()
    }

    /// Shares the amount at each place among its points, which keeps the moments up to the third.
    pub fn spread(&self, amounts: impl IntoIterator<Item = f64>) -> Vec<f64> {
        // Sums by cell never overlap in memory, which would stall the stores.
        let mut cells = vec![[0.0; 4]; self.size + 3];
        for ((first, weights), amount) in self.places.iter().zip(amounts) {
            let cell = &mut cells[first + 3];
            *cell = std::array::from_fn(|i| cell[i] + weights[i] * amount);
        }
        cells.windows(4).map(|four| (four[3][0] + four[2][1]) + (four[1][2] + four[0][3])).collect()
    }
}

/// For each i below `count`, Σ weights[j] · row[i + stride · j].
///
/// The last `BLOCK` entries of `row` are padding: terms that would start there count as zero.
pub(crate) fn correlate(weights: &[f64], row: &[f64], stride: usize, count: usize) -> Vec<f64> {
    let mut sums = vec![0.0; count.next_multiple_of(BLOCK)];
    vectorised!(simd => for (block, sums) in sums.chunks_exact_mut(BLOCK).enumerate() {
        let mut lanes = [f64x8::splat(simd, 0.0); BLOCK / 8];
        let mut start = block * BLOCK;
        for weight in weights {
            let Some(entries) = row.get(start..start + BLOCK) else { break };
            let weight = f64x8::splat(simd, *weight);
            lanes = [
                f64x8::from_slice(simd, &entries[..8]).mul_add(weight, lanes[0]),
                f64x8::from_slice(simd, &entries[8..16]).mul_add(weight, lanes[1]),
                f64x8::from_slice(simd, &entries[16..24]).mul_add(weight, lanes[2]),
                f64x8::from_slice(simd, &entries[24..]).mul_add(weight, lanes[3]),
            ];
            start += stride;
        }
        for (lanes, sums) in lanes.into_iter().zip(sums.chunks_exact_mut(8)) {
            lanes.store_slice(sums);
        }
    });
    sums.truncate(count);
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreading_keeps_four_moments_and_reading_follows_a_cubic() {
        let positions = [0.2, 3.7, 8.9];
        let stencils = Stencils::new(positions, 10);
        for power in 0..4 {
            let values: Vec<f64> = (0..10).map(|i| f64::from(i).powi(power)).collect();
            let exact: f64 = positions.iter().map(|x| x.powi(power)).sum();
            let spread: f64 = stencils.spread([1.0; 3]).iter().zip(&values).map(|(a, b)| a * b).sum();
            assert!((spread - exact).abs() < 1e-10);
            assert!((stencils.read(&values).iter().sum::<f64>() - exact).abs() < 1e-10);
        }
    }

    #[test]
    fn shifted_rows_add_up() {
        let row: Vec<f64> = (0..100).map(f64::from).collect();
        assert_eq!(correlate(&[1.0, 10.0], &row, 2, 40)[37], 37.0 + 390.0);
    }
}
