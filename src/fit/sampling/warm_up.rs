//! The unrecorded steps before a chain, which survey the posterior for its proposals.
//!
//! Proposals that learn from the chain alone reach a thin tail only as fast as a walker diffuses there, and forget
//! a mode once no walker is in it. So the walkers first make two runs. One is at the true density, and keeps narrow
//! modes. The other cools from a high temperature, and comes upon tails and plateaus from outside.

use super::ensemble::{Ensemble, Walker};
use super::mixture::{Mixture, some_points};
use crate::fit::random_stream;

/// The temperatures of each run's stages. The proposals learn anew after each.
const RUNS: [&[f64]; 2] = [&[1.0; 5], &[100.0, 56.0, 32.0, 18.0, 10.0, 5.6, 3.2, 1.8, 1.0]];
const STEPS_IN_A_STAGE: usize = 50;
/// Hotter walkers stray too far across a ridge to teach its shape.
const HOTTEST_SURVEYED: f64 = 4.0;
const POINTS_IN_A_STAGE: usize = 800;
const POINTS_IN_A_SURVEY: usize = 1000;

/// Walkers that have spread from where they were put, and the coordinates of points from all over the posterior.
pub(super) fn warm_up(start: &Ensemble, ln_density: &(impl Fn(&[f64]) -> f64 + Sync)) -> (Vec<Walker>, Vec<f64>) {
    let (width, mut visited) = (start.walkers[0].x.len(), Vec::new());
    let mut random = random_stream(!start.seed, 0);
    let [cold, cooled] = [0, 1].map(|run| {
        let mut ensemble = Ensemble { seed: !start.seed ^ ((run as u64) << 40), ..start.clone() };
        let (mut mixture, mut last_temperature) = (None, 1.0);
        for (stage, &temperature) in RUNS[run].iter().enumerate() {
            ensemble.walkers.iter_mut().for_each(|walker| walker.ln_density *= last_temperature / temperature);
            let mut trail = Vec::new();
            for _ in 0..STEPS_IN_A_STAGE {
                ensemble.step(&|x| ln_density(x) / temperature, mixture.as_ref());
                trail.extend(ensemble.walkers.iter().flat_map(|walker| &walker.x));
            }
            let points = some_points(&trail, width, POINTS_IN_A_STAGE, &mut random);
            visited.extend(points.iter().filter(|_| stage > 0 && temperature <= HOTTEST_SURVEYED));
            (mixture, last_temperature) = (Mixture::fit(points, width, &mut random), temperature);
        }
        ensemble.walkers
    });
    // In pairs, as walkers started alternately at the best fit and in a valley.
    let chosen = |(index, pair): (usize, (Walker, Walker))| Walker {
        accepted: 0,
        ..if index % 4 < 2 { pair.0 } else { pair.1 }
    };
    let walkers = cold.into_iter().zip(cooled).enumerate().map(chosen).collect();
    (walkers, some_points(&visited, width, POINTS_IN_A_SURVEY, &mut random))
}
