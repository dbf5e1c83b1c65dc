//! The posterior of a fit: priors, the run, and what the chain says.

use super::chain::{BURN_IN_SHARE, Chain, FEWEST_KEPT_STEPS};
use super::diagnostics::Convergence;
use crate::base::error::{Error, Result, named_enum};
use crate::base::limits::STORED_NUMBERS;
use crate::base::observer::{Interrupt, interrupt, note, progress};
use crate::base::text::number;
use crate::fit::problem::{Problem, Scale};
use crate::fit::result::FitResult;
use crate::model::parameter::Range;
use crate::numerics::statistics::{quantile, sorted};
use ndarray::{Array2, s};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A prior must be proper, so an open end of a fit range is put this far from the best fit, in coordinates.
const OPEN_END: f64 = 6.0 * std::f64::consts::LN_10;

named_enum! {
    /// The shape of a prior within its range.
    #[non_exhaustive]
    pub enum PriorShape as "prior" {
        /// Uniform in the value.
        Flat = "flat",
        /// Uniform in its logarithm.
        LogFlat = "log-flat",
    }
}

/// One sampled parameter.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Prior {
    /// Its place among the fit's free parameters.
    pub axis: usize,
    pub shape: PriorShape,
    /// In coordinates.
    pub limits: Range,
}

/// How long to sample. Start from `SamplerOptions::default()` and change its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SamplerOptions {
    /// The number of walkers; by default four for each parameter, and at least 32.
    pub walkers: Option<usize>,
    /// The number of steps to add. By default the run goes on until it has converged.
    pub steps: Option<usize>,
    /// The steps to discard; by default the first fifth.
    pub burn_in: Option<usize>,
    /// The effective samples that each parameter needs for a run without `steps` to end.
    pub effective_samples: f64,
    /// The most steps that a run without `steps` adds.
    pub max_steps: usize,
    /// The same seed gives the same chain, on any number of threads.
    pub seed: u64,
}

impl Default for SamplerOptions {
    fn default() -> Self {
        Self { walkers: None, steps: None, burn_in: None, effective_samples: 1000.0, max_steps: 100_000, seed: 0 }
    }
}

/// An ensemble sampler for the posterior of a fit.
#[derive(Clone)]
pub struct McmcSampler {
    pub(crate) problem: Arc<Problem>,
    /// The best fit, where parameters that are not sampled stay.
    pub(crate) best: Vec<f64>,
    /// The error of each coordinate at the best fit.
    pub(crate) errors: Vec<f64>,
    pub(crate) priors: Vec<Prior>,
    pub(crate) chain: Option<Chain>,
}

impl std::fmt::Debug for McmcSampler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "sampler of {}", self.names().join(", "))
    }
}

impl McmcSampler {
    /// A sampler of all free parameters: log-flat for scales and flat for the others, within their fit ranges.
    pub fn new(fit: &FitResult) -> Self {
        let errors = fit.covariance.diagonal().iter().map(|variance| variance.sqrt()).collect();
        let mut sampler = Self {
            problem: Arc::new(fit.problem.as_ref().clone()),
            best: fit.x.clone(),
            errors,
            priors: Vec::new(),
            chain: None,
        };
        sampler.priors = (0..fit.x.len()).map(|axis| sampler.default_prior(axis)).collect();
        sampler
    }

    fn default_prior(&self, index: usize) -> Prior {
        let (axis, best) = (&self.problem.axes[index], self.best[index]);
        let (ends, reach) =
            (axis.range.map(|value| axis.coordinate(value)), if axis.scale == Scale::Log { OPEN_END } else { 1e3 });
        let closed = |end: f64, instead: f64| if end.is_finite() { end } else { instead };
        let shape = if axis.scale == Scale::Log { PriorShape::LogFlat } else { PriorShape::Flat };
        Prior { axis: index, shape, limits: Range::new(closed(ends.min, best - reach), closed(ends.max, best + reach)) }
    }

    /// The names of the sampled parameters, in the order of the chain.
    pub fn names(&self) -> Vec<&str> {
        self.priors.iter().map(|prior| self.problem.axes[prior.axis].label.as_str()).collect()
    }

    pub(crate) fn index_of(&self, name: &str) -> Result<usize> {
        let axis = self.problem.axis_named(name).ok();
        self.priors
            .iter()
            .position(|prior| Some(prior.axis) == axis)
            .ok_or_else(|| Error::unknown("sampled parameter", name, self.names()))
    }

    fn replace_priors(&mut self, priors: Vec<Prior>) -> Result<()> {
        if self.chain.is_some() {
            return Err(Error::conflict("the priors of a chain that exists cannot change")
                .with_remedy("make a new McmcSampler from the fit"));
        }
        self.priors = priors;
        Ok(())
    }

    /// Samples only these parameters; the others stay at the best fit.
    pub fn set_labels(&mut self, names: &[&str]) -> Result<()> {
        let mut priors: Vec<Prior> = Vec::new();
        for axis in names.iter().map(|name| self.problem.axis_named(name)).collect::<Result<Vec<_>>>()? {
            if priors.iter().all(|prior| prior.axis != axis) {
                priors.push(
                    self.priors
                        .iter()
                        .find(|prior| prior.axis == axis)
                        .copied()
                        .unwrap_or_else(|| self.default_prior(axis)),
                );
            }
        }
        self.replace_priors(priors)
    }

    /// Sets a parameter's prior. The ends are in the scale of its value, and `None` keeps an end as it is.
    pub fn set_prior(&mut self, name: &str, shape: PriorShape, min: Option<f64>, max: Option<f64>) -> Result<()> {
        let (index, mut priors) = (self.index_of(name)?, self.priors.clone());
        let axis = &self.problem.axes[priors[index].axis];
        let old = priors[index].limits.map(|x| axis.value(x));
        let range = Range::new(min.unwrap_or(old.min), max.unwrap_or(old.max)).ordered("the prior")?;
        if !(axis.range.contains(range.min) && axis.range.contains(range.max) && (range.max - range.min).is_finite()) {
            return Err(Error::invalid(format!(
                "a prior from {range} must be finite, and within the fit range of {name}"
            ))
            .with_remedy(format!("that is {}", axis.range)));
        } else if shape == PriorShape::LogFlat && !axis.is_log && range.min <= 0.0 {
            return Err(Error::invalid(format!("a log-flat prior on {name} cannot start at {}", number(range.min)))
                .with_remedy("give it a positive lower end"));
        }
        let limits = range.map(|value| axis.coordinate(value)).within(axis.limits());
        priors[index] = Prior { shape, limits, ..priors[index] };
        self.replace_priors(priors)
    }

    /// Narrows every prior to the best fit ± `width` errors, or ± `width` times the value if `relative`.
    pub(crate) fn set_bounds(&mut self, width: f64, relative: bool) -> Result<()> {
        crate::model::parameter::check_value("bound", width, Range::new(1e-6, 1e12), false)?;
        let narrowed = |prior: &Prior| {
            let (axis, x, widest) =
                (&self.problem.axes[prior.axis], self.best[prior.axis], self.default_prior(prior.axis).limits);
            let reach = width * if relative { axis.value(x).abs() } else { self.errors[prior.axis] * axis.slope(x) };
            let limits = Range::new(axis.value(x) - reach, axis.value(x) + reach).map(|value| axis.coordinate(value));
            Prior { limits: if reach > 0.0 { limits.within(widest) } else { widest }, ..*prior }
        };
        self.replace_priors(self.priors.iter().map(narrowed).collect())
    }

    /// The coordinates of all free parameters, given those that are sampled.
    pub(crate) fn complete(&self, sampled: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut x = self.best.clone();
        self.priors.iter().zip(sampled).for_each(|(prior, value)| x[prior.axis] = value);
        x
    }

    /// ln of likelihood times prior, per unit of the coordinates.
    pub(crate) fn ln_density(&self, sampled: &[f64]) -> f64 {
        let mut ln_prior = 0.0;
        for (prior, &x) in self.priors.iter().zip(sampled) {
            ln_prior += match (prior.shape, self.problem.axes[prior.axis].scale) {
                _ if !prior.limits.contains(x) => return f64::NEG_INFINITY,
                (PriorShape::Flat, Scale::Log) => x,
                (PriorShape::LogFlat, Scale::Linear(_)) => -x.ln(),
                _ => 0.0,
            };
        }
        self.problem
            .chi_square(&self.complete(sampled.iter().copied()))
            .map_or(f64::NEG_INFINITY, |chisq| ln_prior - chisq / 2.0)
    }

    /// The same, but quick to give up once the work has been interrupted.
    fn ln_density_unless(&self, stop: &Interrupt, sampled: &[f64]) -> f64 {
        if stop.is_raised() { f64::NEG_INFINITY } else { self.ln_density(sampled) }
    }

    /// ln of the posterior at one value for each of [`names`](Self::names), for other samplers to drive. It is a density
    /// per unit ln of the scales, and per unit of the other parameters.
    pub fn ln_posterior(&self, values: &[f64]) -> Result<f64> {
        if values.len() != self.priors.len() {
            return Err(Error::invalid(format!("there must be one value for each of {}", self.names().join(", "))));
        }
        let x: Vec<f64> = self
            .priors
            .iter()
            .zip(values)
            .map(|(prior, value)| self.problem.axes[prior.axis].coordinate(*value))
            .collect();
        Ok(self.ln_density(&x))
    }

    /// Samples from the start, replacing any chain. An interrupt keeps what was sampled, and is reported as an error.
    pub fn run(&mut self, options: &SamplerOptions) -> Result<()> {
        let (start, stop) = (self.first_ensemble(options.walkers, options.seed)?, interrupt());
        let chain = rayon::scope(|_| Chain::warmed_up(start, &|x| self.ln_density_unless(&stop, x)));
        stop.check().and_then(|()| self.extend(chain, options))
    }

    /// Goes on from the end of the chain, exactly as if it had never stopped. `walkers` and `seed` are not used.
    pub fn resume(&mut self, options: &SamplerOptions) -> Result<()> {
        self.extend(self.chain()?.clone(), options)
    }

    /// Adds steps up to `last`, in slices of time between which progress is reported.
    fn advance(&self, chain: &mut Chain, last: usize, expected: usize) -> Result<()> {
        let stop = interrupt();
        while chain.ensemble.steps < last {
            let deadline = Instant::now() + Duration::from_millis(50);
            // Inside the pool its threads stay awake between the halves of a step.
            rayon::scope(|_| {
                while chain.ensemble.steps < last && Instant::now() < deadline && !stop.is_raised() {
                    chain.step(&|x| self.ln_density_unless(&stop, x), || stop.is_raised());
                }
            });
            stop.check()?;
            progress("sampling", chain.ensemble.steps, expected.max(last), false);
        }
        Ok(())
    }

    fn advance_until_converged(&self, chain: &mut Chain, last: usize, wanted: f64) -> Result<()> {
        let mut expected = (chain.ensemble.steps + chain.burn_in.unwrap_or(0)).max(2000);
        loop {
            let steps = chain.ensemble.steps;
            self.advance(
                chain,
                expected.clamp(steps + steps / 20, (2 * steps).max(500)).min(last),
                expected.min(last),
            )?;
            let convergence = chain.convergence();
            let slowest = convergence.iter().map(|parameter| parameter.autocorrelation_time).fold(1.0, f64::max);
            let is_past_burn_in = chain.burn_in.is_none_or(|asked| chain.discarded() == asked);
            let is_enough = convergence.iter().all(|parameter| parameter.effective_samples >= wanted);
            if chain.ensemble.steps >= last || (is_past_burn_in && is_enough && chain.has_converged(&convergence)) {
                return Ok(());
            }
            let needed =
                (1.03 * slowest * (wanted / chain.ensemble.walkers.len() as f64).max(Convergence::SHORTEST_CHAIN))
                    .min(1e9) as usize;
            expected = needed + chain.burn_in.unwrap_or(needed / (BURN_IN_SHARE - 1));
        }
    }

    fn extend(&mut self, mut chain: Chain, options: &SamplerOptions) -> Result<()> {
        chain.burn_in = options.burn_in.or(chain.burn_in);
        let room = STORED_NUMBERS.most / (chain.ensemble.walkers.len() * (self.priors.len() + 1));
        let asked = chain.ensemble.steps.saturating_add(options.steps.unwrap_or(options.max_steps));
        if options.steps.is_some() && asked > room {
            return Err(STORED_NUMBERS.exceeded().with_remedy(format!("these walkers can take at most {room} steps")));
        }
        let last = asked.min(room);
        if last.saturating_sub(chain.burn_in.unwrap_or(1)) < FEWEST_KEPT_STEPS {
            return Err(Error::invalid(format!("{last} steps leave next to nothing after the burn-in"))
                .with_remedy("steps includes burnin, so make it larger"));
        }
        let outcome = match options.steps {
            Some(_) => self.advance(&mut chain, last, last),
            None => self.advance_until_converged(&mut chain, last, options.effective_samples),
        };
        let steps = chain.ensemble.steps;
        progress("sampling", steps, options.steps.map_or(steps, |_| last), true);
        if steps > FEWEST_KEPT_STEPS {
            self.chain = Some(chain);
            match &outcome {
                Ok(()) => self.doubt()?.iter().for_each(note),
                Err(_) => note(format!("the {steps} steps sampled so far are kept; resume() goes on from there")),
            }
        }
        outcome
    }

    pub(crate) fn chain(&self) -> Result<&Chain> {
        self.chain
            .as_ref()
            .ok_or_else(|| Error::conflict("nothing has been sampled yet").with_remedy("call run_sampler() first"))
    }

    /// Why the chain cannot be trusted yet, if it cannot.
    pub(crate) fn doubt(&self) -> Result<Option<String>> {
        let (chain, convergence) = (self.chain()?, self.convergence()?);
        let slowest = crate::numerics::interpolate::index_of_max(
            convergence.iter().map(|parameter| parameter.autocorrelation_time),
        );
        let Convergence { effective_samples, r_hat, .. } = convergence[slowest];
        let name = self.names()[slowest];
        Ok((!chain.has_converged(&convergence)).then(|| {
            format!("the chain has not converged: {name} has {effective_samples:.0} effective samples and R-hat {r_hat:.2}; resume() runs on until it has")
        }))
    }

    /// How well each parameter has been sampled.
    pub fn convergence(&self) -> Result<Vec<Convergence>> {
        Ok(self.chain()?.convergence())
    }

    /// The value of the sampled parameter `index` at a coordinate.
    pub(crate) fn value(&self, index: usize, x: f64) -> f64 {
        self.problem.axes[self.priors[index].axis].value(x)
    }

    /// The values after the burn-in, with a row for each sample and a column for each of [`names`](Self::names).
    pub fn samples(&self) -> Result<Array2<f64>> {
        let (chain, width) = (self.chain()?, self.priors.len());
        let kept = &chain.positions[chain.discarded() * chain.ensemble.walkers.len() * width..];
        Ok(Array2::from_shape_fn((kept.len() / width, width), |(row, index)| {
            self.value(index, kept[row * width + index])
        }))
    }

    /// Quantiles of one parameter, for shares from 0 to 1.
    pub fn quantiles(&self, name: &str, shares: &[f64]) -> Result<Vec<f64>> {
        check_shares(shares)?;
        let index = self.index_of(name)?;
        let ordered = sorted(self.chain()?.kept(index).iter().copied().collect());
        Ok(shares.iter().map(|share| self.value(index, quantile(&ordered, *share))).collect())
    }

    /// The coordinates of all free parameters, with those that are sampled at their medians.
    pub(crate) fn medians(&self) -> Result<Vec<f64>> {
        let chain = self.chain()?;
        Ok(self.complete(
            (0..self.priors.len()).map(|index| quantile(&sorted(chain.kept(index).iter().copied().collect()), 0.5)),
        ))
    }

    /// Quantiles of νFν at each frequency over `count` evenly spread samples, one curve for each share.
    pub(crate) fn flux_quantiles(
        &self,
        state: usize,
        nu: &[f64],
        shares: &[f64],
        count: usize,
    ) -> Result<Vec<Vec<f64>>> {
        check_shares(shares)?;
        let (chain, ln_nu, stop) = (self.chain()?, crate::model::snapshot::ln_frequencies(nu)?, interrupt());
        STORED_NUMBERS.check(count.saturating_mul(nu.len()))?;
        let (steps, walkers) = chain.kept(0).dim();
        let spectrum = |draw: usize| {
            let sample =
                chain.view().slice_move(s![chain.discarded() + draw * steps / count.max(1), draw % walkers, ..]);
            stop.check().and_then(|()| self.problem.flux_at(state, &self.complete(sample.iter().copied()), &ln_nu))
        };
        let spectra = (0..count.max(1)).into_par_iter().map(spectrum).collect::<Result<Vec<_>>>()?;
        let ordered: Vec<Vec<f64>> =
            (0..nu.len()).map(|i| sorted(spectra.iter().map(|flux| flux[i]).collect())).collect();
        Ok(shares.iter().map(|share| ordered.iter().map(|fluxes| quantile(fluxes, *share)).collect()).collect())
    }
}

fn check_shares(shares: &[f64]) -> Result<()> {
    shares
        .iter()
        .try_for_each(|share| crate::model::parameter::check_value("a quantile", *share, Range::new(0.0, 1.0), false))
}
