//! The evidence: the mean of the likelihood over the prior.

use super::bridge::LnIntegral;
use super::chain::Chain;
use super::landscape::Landscape;
use super::posterior::Posterior;
use super::sampler::McmcSampler;
use crate::base::error::Result;
use crate::base::observer::{note, without_progress};
use crate::base::text::listed;
use crate::model::parameter::Range;

/// The chance of the data under a model, as a density per unit of each detected flux in erg/cm²/s.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Evidence {
    /// Its natural logarithm.
    pub logz: f64,
    /// The standard error of that. It knows nothing of modes that the chain has missed.
    pub logzerr: f64,
}

/// ln of the integral of e^`ln_density`, which has one peak, however narrow.
fn ln_integral(mut range: Range, ln_density: impl Fn(f64) -> f64) -> f64 {
    const CELLS: usize = 1000;
    loop {
        let cell = (range.max - range.min) / CELLS as f64;
        let logs: Vec<f64> = (0..CELLS).map(|index| ln_density(range.min + (index as f64 + 0.5) * cell)).collect();
        let highest = logs.iter().copied().fold(f64::MIN, f64::max);
        let first = logs.iter().position(|log| *log > highest - 25.0).unwrap_or(0).saturating_sub(1);
        let end = logs.iter().rposition(|log| *log > highest - 25.0).map_or(CELLS, |last| CELLS.min(last + 2));
        if 2 * (end - first) > CELLS || cell < 1e-14 * range.max.abs() {
            return highest + (logs.iter().map(|log| (log - highest).exp()).sum::<f64>() * cell).ln();
        }
        range = Range::new(range.min + first as f64 * cell, range.min + end as f64 * cell);
    }
}

impl McmcSampler {
    /// ln of the integral of the prior as the sampler counts it, which is not 1.
    fn ln_prior_volume(&self, chain: &Chain) -> Result<LnIntegral> {
        let prior = Posterior::new(self).without_data();
        let inside = &chain.ensemble.walkers[0].x;
        if self.problem.priors.ties_parameters() {
            let mut of_prior = Chain::start(&prior, inside, 32, chain.ensemble.seed)?;
            without_progress(|| of_prior.run_until_converged(&prior, 20_000, 1000.0))?;
            if !of_prior.has_converged() {
                note("the priors and constraints are too intricate to normalise well, so logz may be off");
            }
            return of_prior.ln_integral(&prior);
        }
        // The prior is a product, so each factor is integrated along a line through one point.
        let ln_density = |x: &[f64]| prior.ln_separate_priors(x);
        let ln_factor = |index: usize| {
            let along = |position: f64| {
                let mut x = inside.clone();
                x[index] = position;
                ln_density(&x)
            };
            ln_integral(self.priors[index].limits, along) - ln_density(inside)
        };
        Ok(LnIntegral { value: ln_density(inside) + (0..prior.width()).map(ln_factor).sum::<f64>(), error: 0.0 })
    }

    /// What a user must know before comparing this evidence with another.
    fn caveats_of_evidence(&self) -> Result<Vec<String>> {
        let arbitrary: Vec<&str> = self
            .names()
            .into_iter()
            .zip(&self.priors)
            .filter(|entry| entry.1.is_arbitrary)
            .map(|entry| entry.0)
            .collect();
        let ends = (!arbitrary.is_empty()).then(|| {
            let names = listed(arbitrary);
            format!("logz depends on the ranges of the priors, and that of {names} was placed around the best fit; choose it with set_prior")
        });
        let held = (self.priors.len() < self.best.len())
            .then(|| "logz is too high, as some free parameters were held at the best fit and not sampled".to_owned());
        Ok([ends, held, self.doubt()?].into_iter().flatten().collect())
    }

    /// The evidence, by bridge sampling from the chain, with the priors and constraints normalised to 1.
    pub fn evidence(&self) -> Result<Evidence> {
        let chain = self.chain()?;
        if let Some(known) = self.evidence.get() {
            return Ok(*known);
        }
        let posterior = chain.ln_integral(&Posterior::new(self))?;
        let prior = self.ln_prior_volume(chain)?;
        self.caveats_of_evidence()?.iter().for_each(note);
        let logz = posterior.value - prior.value + self.problem.ln_normalisation();
        Ok(*self.evidence.get_or_init(|| Evidence { logz, logzerr: posterior.error.hypot(prior.error) }))
    }
}
