//! Whether a chain has converged: autocorrelation time, effective sample size and split R-hat.

use crate::numerics::statistics::{mean, variance};
use ndarray::{ArrayView2, Axis};

/// The chain is averaged in blocks down to this many steps, which leaves the variance of its mean unchanged.
const BLOCKS: usize = 512;

/// How well one parameter has been sampled.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Convergence {
    /// The integrated autocorrelation time, in steps.
    pub autocorrelation_time: f64,
    /// The number of independent samples that the chain is worth.
    pub effective_samples: f64,
    /// The Gelman-Rubin statistic over the halves of all walkers; it tends to 1.
    pub r_hat: f64,
}

/// Sums the autocovariance until Sokal's window of five correlation times is reached.
/// Deviations are taken from the mean of all walkers, so one that is stuck apart lengthens the time.
fn correlation_time(chain: ArrayView2<f64>) -> f64 {
    let (steps, walkers) = chain.dim();
    let (centre, block) = (chain.mean().unwrap_or_default(), steps.div_ceil(BLOCKS));
    let spread = chain.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / chain.len() as f64;
    let blocks: Vec<f64> = chain
        .axis_chunks_iter(Axis(0), block)
        .take(steps / block)
        .flat_map(|rows| rows.sum_axis(Axis(0)) / block as f64 - centre)
        .collect();
    let covariance =
        |lag: usize| blocks.iter().zip(&blocks[lag * walkers..]).map(|(a, b)| a * b).sum::<f64>() / blocks.len() as f64;
    let own = covariance(0);
    let mut sum = own;
    for lag in 1..steps / block {
        sum += 2.0 * covariance(lag);
        if lag as f64 >= 5.0 * sum / own {
            break;
        }
    }
    if spread > 0.0 { (block as f64 * sum / spread).max(1.0) } else { steps as f64 }
}

fn split_r_hat(chain: ArrayView2<f64>) -> f64 {
    let half = chain.nrows() / 2;
    let halves = chain.axis_chunks_iter(Axis(0), half).take(2);
    let (mut means, mut variances) = (Vec::new(), Vec::new());
    for rows in halves {
        means.extend(rows.sum_axis(Axis(0)) / half as f64);
        variances.extend(rows.var_axis(Axis(0), 1.0));
    }
    ((half as f64 - 1.0) / half as f64 + variance(&means) / mean(&variances).max(1e-300)).sqrt().min(1e6)
}

impl Convergence {
    /// A chain needs this many correlation times for their estimate to be trusted.
    pub(crate) const SHORTEST_CHAIN: f64 = 30.0;
    pub(crate) const HIGHEST_R_HAT: f64 = 1.05;

    /// Of one parameter's chain, with a row for each of at least four steps and a column for each walker.
    pub(crate) fn of(chain: ArrayView2<f64>) -> Self {
        let chain = chain.as_standard_layout();
        let autocorrelation_time = correlation_time(chain.view());
        Self {
            autocorrelation_time,
            effective_samples: chain.len() as f64 / autocorrelation_time,
            r_hat: split_r_hat(chain.view()),
        }
    }

    pub(crate) fn is_trustworthy(&self, steps: usize) -> bool {
        steps as f64 >= Self::SHORTEST_CHAIN * self.autocorrelation_time && self.r_hat < Self::HIGHEST_R_HAT
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::random_stream;
    use ndarray::Array2;
    use rand::RngExt;

    fn autoregressive(memory: f64) -> Array2<f64> {
        let (mut random, mut chain) = (random_stream(1, 0), Array2::zeros((20_000, 16)));
        for step in 1..chain.nrows() {
            for walker in 0..chain.ncols() {
                chain[(step, walker)] = memory * chain[(step - 1, walker)] + random.random::<f64>() - 0.5;
            }
        }
        chain
    }

    #[test]
    fn an_autoregressive_process_has_its_analytic_time() {
        for memory in [0.5, 0.98] {
            let found = Convergence::of(autoregressive(memory).view());
            assert!((found.autocorrelation_time * (1.0 - memory) / (1.0 + memory) - 1.0).abs() < 0.15, "{found:?}");
            assert!(found.is_trustworthy(20_000));
        }
    }

    #[test]
    fn a_walker_stuck_apart_is_noticed() {
        let mut chain = autoregressive(0.5);
        chain.column_mut(3).fill(2.0);
        assert!(!Convergence::of(chain.view()).is_trustworthy(20_000));
    }
}
