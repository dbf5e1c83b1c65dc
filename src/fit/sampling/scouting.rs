//! Where the walkers start.
//!
//! Walkers that all start at the best fit can agree with each other, and so look converged, long before
//! any finds a far plateau such as that of a large gmax. So the minimiser first follows each parameter's
//! valley outwards, and half of the walkers start along those valleys.

use super::ensemble::{Ensemble, Walker};
use super::sampler::McmcSampler;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::STORED_NUMBERS;
use crate::base::observer::{Interrupt, interrupt};
use crate::fit::problem::Metric;
use crate::fit::random_stream;
use crate::model::parameter::Range;
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

/// A valley is followed until χ² has risen this much.
const HIGHEST_RISE: f64 = 14.0;
/// The first stride in coordinates; each further one goes twice as far.
const FIRST_STRIDE: f64 = 0.25;

impl McmcSampler {
    /// Points of the valley along one sampled parameter, going up (`direction` 1) or down (-1), the farthest first.
    fn valley(&self, index: usize, direction: f64, stop: &Interrupt) -> Result<Vec<Vec<f64>>> {
        let mut limits: Vec<Range> = self.best.iter().map(|x| Range::new(*x, *x)).collect();
        self.priors.iter().for_each(|prior| limits[prior.axis] = prior.limits);
        let (axis, lowest) = (self.priors[index].axis, self.problem.chi_square(&self.best)?);
        let positions = (0..8).map(|doubling| self.best[axis] + direction * FIRST_STRIDE * f64::from(1 << doubling));
        let (mut x, mut points) = (self.best.clone(), Vec::new());
        for position in positions.filter(|position| self.priors[index].limits.contains(*position)) {
            limits[axis] = Range::new(position, position);
            match self.problem.descent(Metric::ChiSquare, &limits, stop, |descent| descent.run(&x)) {
                Ok(minimum) if minimum.cost < lowest + HIGHEST_RISE => x = minimum.x,
                Err(error) if error.kind() != ErrorKind::InvalidValue => return Err(error),
                _ => break,
            }
            points.insert(0, self.priors.iter().map(|prior| x[prior.axis]).collect());
        }
        Ok(points)
    }

    /// A walker close to `centre`, inside the priors.
    fn walker_near(&self, centre: &[f64], seed: u64, index: usize) -> Option<Walker> {
        let mut random = random_stream(seed, index as u64);
        let mut draw = |(prior, centre): (&super::sampler::Prior, &f64)| {
            let Range { min, max } = prior.limits;
            let spread = (0.1 * self.errors[prior.axis]).clamp(1e-4, 0.01).min((max - min) / 10.0);
            centre.max(min + spread).min(max - spread) + spread * random.sample::<f64, _>(StandardNormal)
        };
        let mut tries = (0..1000).map(|_| self.priors.iter().zip(centre).map(&mut draw).collect::<Vec<f64>>());
        tries.find_map(|x| {
            Some(Walker { ln_density: self.ln_density(&x), x, accepted: 0 })
                .filter(|walker| walker.ln_density.is_finite())
        })
    }

    pub(super) fn first_ensemble(&self, walkers: Option<usize>, seed: u64) -> Result<Ensemble> {
        let (dimensions, stop) = (self.priors.len(), interrupt());
        let count = walkers.unwrap_or((4 * dimensions).max(32));
        if dimensions == 0 || count < 2 * dimensions + 2 {
            return Err(Error::invalid(format!("{count} walkers cannot sample {dimensions} parameters"))
                .with_remedy("there must be a free parameter, and two more walkers than twice their number"));
        }
        STORED_NUMBERS.check(count.saturating_mul(300 * dimensions))?;
        let valleys = (0..2 * dimensions).into_par_iter().map(|way| self.valley(way / 2, [-1.0, 1.0][way % 2], &stop));
        let mut valleys = valleys.collect::<Result<Vec<_>>>()?;
        // The longest valleys hold the most room, and get the most walkers.
        valleys.sort_by_key(|points| std::cmp::Reverse(points.len()));
        let outposts: Vec<&Vec<f64>> = valleys.iter().flatten().collect();
        let best: Vec<f64> = self.priors.iter().map(|prior| self.best[prior.axis]).collect();
        let centre = |index: usize| {
            outposts
                .get(index / 2 * outposts.len() / (count / 2))
                .filter(|_| index % 2 == 1)
                .map_or(&best, |outpost| outpost)
        };
        let walkers: Option<Vec<Walker>> =
            (0..count).map(|index| self.walker_near(centre(index), seed, index)).collect();
        let nowhere = || {
            Error::conflict("the model cannot be evaluated inside the priors")
                .with_remedy("let the priors include the best fit")
        };
        Ok(Ensemble { walkers: walkers.ok_or_else(nowhere)?, seed, steps: 0 })
    }
}
