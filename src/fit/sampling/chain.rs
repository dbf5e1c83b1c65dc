//! The record of an ensemble's steps, from which its proposals learn.

use super::diagnostics::Convergence;
use super::ensemble::Ensemble;
use super::mixture::{Mixture, some_points};
use super::warm_up::warm_up;
use crate::fit::random_stream;
use ndarray::{ArrayView2, ArrayView3, s};
use rayon::prelude::*;
use std::sync::Arc;

/// The share of a chain that is burn-in unless the user says otherwise.
pub(super) const BURN_IN_SHARE: usize = 5;
pub(super) const FEWEST_KEPT_STEPS: usize = 4;
/// The step at which the proposals first learn from the chain as well as the survey. They do so again whenever it has grown by
/// half, so ever longer stretches have fixed moves, and the chain tends to the exact posterior.
const FIRST_LESSON: usize = 60;
const POINTS_IN_A_LESSON: usize = 4000;

#[derive(Clone)]
pub(crate) struct Chain {
    pub ensemble: Ensemble,
    /// By step, walker and parameter, as coordinates.
    pub positions: Vec<f64>,
    /// By step and walker.
    pub ln_densities: Vec<f64>,
    pub burn_in: Option<usize>,
    /// Points of the warm-up, as coordinates. They are part of every lesson, and no sample.
    pub survey: Vec<f64>,
    /// The step of the last lesson, and what it taught. It follows from the rest, so no file needs it.
    lesson: Option<(usize, Arc<Option<Mixture>>)>,
}

impl Chain {
    pub(super) fn new(ensemble: Ensemble, survey: Vec<f64>) -> Self {
        Self { ensemble, positions: Vec::new(), ln_densities: Vec::new(), burn_in: None, survey, lesson: None }
    }

    /// An empty chain whose walkers have spread from where they were put.
    pub(super) fn warmed_up(start: Ensemble, ln_density: &(impl Fn(&[f64]) -> f64 + Sync)) -> Self {
        let (walkers, survey) = warm_up(&start, ln_density);
        Self::new(Ensemble { walkers, ..start }, survey)
    }

    /// The mixture that fits the survey and the later half of the first `steps` steps.
    fn learn(&self, steps: usize) -> Option<Mixture> {
        let (_, walkers, width) = self.view().dim();
        let mut random = random_stream(self.ensemble.seed, u64::MAX - steps as u64);
        let later = &self.positions[steps / 2 * walkers * width..steps * walkers * width];
        let mut points = some_points(later, width, POINTS_IN_A_LESSON, &mut random);
        points.extend(&self.survey);
        Mixture::fit(points, width, &mut random)
    }

    /// Moves every walker once and records the result, unless `is_abandoned` holds by then.
    pub(super) fn step(&mut self, ln_density: &(impl Fn(&[f64]) -> f64 + Sync), is_abandoned: impl Fn() -> bool) {
        let lessons = std::iter::successors(Some(0), |step| Some(FIRST_LESSON.max(step + step / 2)));
        let due = lessons.take_while(|step| *step <= self.ensemble.steps).last();
        if due != self.lesson.as_ref().map(|lesson| lesson.0) {
            self.lesson = due.map(|step| (step, Arc::new(self.learn(step))));
        }
        let mut moved = self.ensemble.clone();
        moved.step(ln_density, self.lesson.as_ref().and_then(|lesson| lesson.1.as_ref().as_ref()));
        if !is_abandoned() {
            self.positions.extend(moved.walkers.iter().flat_map(|walker| &walker.x));
            self.ln_densities.extend(moved.walkers.iter().map(|walker| walker.ln_density));
            self.ensemble = moved;
        }
    }

    pub fn view(&self) -> ArrayView3<'_, f64> {
        let shape = (self.ensemble.steps, self.ensemble.walkers.len(), self.ensemble.walkers[0].x.len());
        ArrayView3::from_shape(shape, &self.positions).expect("each step stores every walker")
    }

    /// The steps that are discarded. An interrupted run keeps its last fifth, whatever was asked.
    pub fn discarded(&self) -> usize {
        let steps = self.ensemble.steps;
        match self.burn_in {
            Some(asked) if asked + FEWEST_KEPT_STEPS <= steps => asked,
            Some(_) => steps.saturating_sub((steps / BURN_IN_SHARE).max(FEWEST_KEPT_STEPS)),
            None => steps / BURN_IN_SHARE,
        }
    }

    /// One parameter after the burn-in, by step and walker.
    pub fn kept(&self, parameter: usize) -> ArrayView2<'_, f64> {
        self.view().slice_move(s![self.discarded().., .., parameter])
    }

    pub fn convergence(&self) -> Vec<Convergence> {
        (0..self.view().dim().2).into_par_iter().map(|parameter| Convergence::of(self.kept(parameter))).collect()
    }

    pub fn has_converged(&self, convergence: &[Convergence]) -> bool {
        convergence.iter().all(|parameter| parameter.is_trustworthy(self.ensemble.steps - self.discarded()))
    }

    pub fn acceptance(&self) -> f64 {
        self.ensemble.walkers.iter().map(|walker| walker.accepted as f64).sum::<f64>() / self.ln_densities.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::sampling::ensemble::Walker;
    use crate::numerics::statistics::{mean, quantile, sorted, variance};
    use rand::RngExt;

    /// Each coordinate's samples after the burn-in.
    fn sample(dimensions: usize, ln_density: impl Fn(&[f64]) -> f64 + Sync) -> Vec<Vec<f64>> {
        let mut random = random_stream(3, 0);
        let starts = (0..32).map(|_| (0..dimensions).map(|_| 0.01 * random.random::<f64>()).collect::<Vec<f64>>());
        let walkers = starts.map(|x| Walker { ln_density: ln_density(&x), x, accepted: 0 }).collect();
        let mut chain = Chain::warmed_up(Ensemble { walkers, seed: 3, steps: 0 }, &ln_density);
        (0..4000).for_each(|_| chain.step(&ln_density, || false));
        assert!(chain.has_converged(&chain.convergence()), "{:?}", chain.convergence());
        (0..dimensions).map(|i| chain.kept(i).iter().copied().collect()).collect()
    }

    #[test]
    fn a_correlated_gaussian_is_recovered() {
        // x₀ is standard normal, and each further coordinate is 0.99 of the last plus noise, so all have variance 1.
        let noise = 1.0 - 0.99_f64.powi(2);
        let samples = sample(6, |x| {
            -(x[0] * x[0] + x.windows(2).map(|pair| (pair[1] - 0.99 * pair[0]).powi(2) / noise).sum::<f64>()) / 2.0
        });
        for values in &samples {
            assert!(
                mean(values).abs() < 0.04 && (variance(values) - 1.0).abs() < 0.05,
                "{} {}",
                mean(values),
                variance(values)
            );
        }
        let residuals: Vec<f64> = samples[5].iter().zip(&samples[4]).map(|(next, last)| next - 0.99 * last).collect();
        assert!((variance(&residuals) / noise - 1.0).abs() < 0.05);
    }

    #[test]
    fn a_narrow_mode_and_a_far_plateau_get_their_shares() {
        // A third of the mass is in a spike at the start, and the rest is spread evenly from 3 to 20 along x₀.
        let normal = |x: f64, sigma: f64| (-(x / sigma).powi(2) / 2.0).exp() / (sigma * std::f64::consts::TAU.sqrt());
        let samples = sample(3, |x| {
            let along = normal(x[0], 0.1) + if (3.0..20.0).contains(&x[0]) { 2.0 / 17.0 } else { 0.0 };
            (along * normal(x[1], 0.1) * normal(x[2], 1.0)).ln()
        });
        let on_plateau = samples[0].iter().filter(|x| **x > 2.0).count() as f64 / samples[0].len() as f64;
        assert!((on_plateau - 2.0 / 3.0).abs() < 0.02, "{on_plateau}");
    }

    #[test]
    fn a_thin_banana_is_recovered() {
        let samples = sample(2, |x| -(x[0] * x[0] + ((x[1] - x[0] * x[0]) / 0.05).powi(2)) / 2.0);
        let (along, up) = (sorted(samples[0].clone()), sorted(samples[1].clone()));
        assert!((quantile(&along, 0.977_25) - 2.0).abs() < 0.08 && (quantile(&along, 0.158_66) + 1.0).abs() < 0.04);
        // The second coordinate is close to a chi-square of one degree of freedom.
        assert!((mean(&up) - 1.0).abs() < 0.05 && (quantile(&up, 0.95) - 3.841).abs() < 0.25);
    }
}
