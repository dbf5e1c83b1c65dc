//! The normal and chi-square distributions, and sample summaries.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// ln Φ(t), the logarithm of the normal distribution function, without underflow.
pub(crate) fn ln_normal_cdf(t: f64) -> f64 {
    if t > 0.0 {
        (-0.5 * libm::erfc(t * FRAC_1_SQRT_2)).ln_1p()
    } else if t > -30.0 {
        (0.5 * libm::erfc(-t * FRAC_1_SQRT_2)).ln()
    } else {
        // Asymptotic series of the Mills ratio.
        -0.5 * t * t - (-t * (2.0 * PI).sqrt()).ln() + (3.0 / t.powi(4) - 1.0 / (t * t)).ln_1p()
    }
}

pub(crate) fn normal_cdf(t: f64) -> f64 {
    0.5 * libm::erfc(-t * FRAC_1_SQRT_2)
}

/// The inverse of `normal_cdf`: Hastings's rational approximation, refined by Halley's method.
pub(crate) fn normal_quantile(share: f64) -> f64 {
    let tail = share.min(1.0 - share).max(1e-300);
    let root = (-2.0 * tail.ln()).sqrt();
    let above = 2.515_517 + root * (0.802_853 + root * 0.010_328);
    let below = 1.0 + root * (1.432_788 + root * (0.189_269 + root * 0.001_308));
    let mut t = above / below - root;
    for _ in 0..2 {
        let step = (normal_cdf(t) - tail) * (2.0 * PI).sqrt() * (t * t / 2.0).exp();
        t -= step / (1.0 + t * step / 2.0);
    }
    if share > 0.5 { -t } else { t }
}

/// The chance of a chi-square above `chisq`.
pub(crate) fn chi_square_survival(chisq: f64, dof: usize) -> f64 {
    if chisq <= 0.0 { 1.0 } else { puruspe::gammq(dof as f64 / 2.0, chisq / 2.0) }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The unbiased estimate of the variance.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)
}

pub(crate) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The quantile of sorted values, interpolated as numpy does by default.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distributions_match_published_values() {
        assert!((ln_normal_cdf(-1.0).exp() - 0.158_655_253_9).abs() < 1e-9);
        assert!((ln_normal_cdf(-30.000_001) - ln_normal_cdf(-29.999_999)).abs() < 1e-4);
        assert!((normal_quantile(0.975) - 1.959_963_984_540_054).abs() < 1e-13);
        assert!((normal_quantile(normal_cdf(-20.0)) + 20.0).abs() < 1e-11);
        assert!((chi_square_survival(18.307, 10) - 0.05).abs() < 1e-5);
    }
}
