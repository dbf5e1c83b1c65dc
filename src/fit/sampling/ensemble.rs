//! An ensemble of walkers that samples any density, the same way on any number of threads.
//!
//! Each half of the ensemble moves in parallel by proposals built from the other half, which keeps
//! detailed balance. Those moves are affine-invariant, so a long, thin ridge costs no more than a ball.
//! Once there is a `Mixture`, most moves come from it, and follow bends as well.

use super::mixture::Mixture;
use crate::fit::random_stream;
use rand::RngExt;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The rest of the moves go on exploring where the mixture has not been.
const MIXTURE_SHARE: f64 = 0.8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Walker {
    pub x: Vec<f64>,
    pub ln_density: f64,
    pub accepted: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ensemble {
    pub walkers: Vec<Walker>,
    pub seed: u64,
    pub steps: usize,
}

/// A new position for `x`, and the logarithm of the factor that makes the move reversible.
fn propose(x: &[f64], others: &[Walker], random: &mut Xoshiro256PlusPlus) -> (Vec<f64>, f64) {
    let first = random.random_range(0..others.len());
    let (a, b) = (&others[first].x, &others[(first + random.random_range(1..others.len())) % others.len()].x);
    let dimensions = x.len() as f64;
    let choice = random.random::<f64>();
    if choice < 0.3 {
        // One coordinate leaps, by up to many decades. This finds a plateau that no walker has reached.
        let mut leapt = x.to_vec();
        leapt[random.random_range(0..x.len())] +=
            random.sample::<f64, _>(StandardNormal) * 0.1 * 200_f64.powf(random.random());
        return (leapt, 0.0);
    } else if choice < 0.4 {
        // The stretch move, along the line through another walker.
        let stretch = (1.0 + random.random::<f64>()).powi(2) / 2.0;
        return (x.iter().zip(a).map(|(x, a)| a + stretch * (x - a)).collect(), (dimensions - 1.0) * stretch.ln());
    }
    // Differential evolution. Short steps follow a bend, and a whole difference jumps between modes.
    let length = if random.random::<f64>() < 0.03 {
        1.0
    } else {
        2.38 / (2.0 * dimensions).sqrt() * (0.7 * random.sample::<f64, _>(StandardNormal) - 0.6).exp()
    };
    (x.iter().zip(a.iter().zip(b)).map(|(x, (a, b))| x + length * (a - b)).collect(), 0.0)
}

impl Ensemble {
    /// Moves every walker once. The density is minus infinity wherever there is none.
    pub(super) fn step(&mut self, ln_density: &(impl Fn(&[f64]) -> f64 + Sync), mixture: Option<&Mixture>) {
        let (count, seed) = (self.walkers.len(), self.seed);
        let (lower, upper) = self.walkers.split_at_mut(count / 2);
        let advance = |moving: &mut [Walker], others: &[Walker], first_stream: usize| {
            moving.par_iter_mut().enumerate().for_each(|(index, walker)| {
                let mut random = random_stream(seed, (first_stream + index) as u64);
                let (x, ln_factor) = match mixture.filter(|_| random.random::<f64>() < MIXTURE_SHARE) {
                    Some(mixture) => mixture.propose(&walker.x, &mut random),
                    None => propose(&walker.x, others, &mut random),
                };
                let proposed = ln_density(&x);
                if random.random::<f64>().ln() < proposed - walker.ln_density + ln_factor {
                    *walker = Walker { x, ln_density: proposed, accepted: walker.accepted + 1 };
                }
            });
        };
        self.steps += 1;
        advance(lower, upper, self.steps * count);
        advance(upper, lower, self.steps * count + count / 2);
    }
}
