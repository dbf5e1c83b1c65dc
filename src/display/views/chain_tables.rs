//! The reports of chains.

use super::fit_tables::rounded;
use super::model_tables::terse;
use crate::base::error::Result;
use crate::display::table::{Column, Table, row};
use crate::fit::sampling::sampler::McmcSampler;

/// The shares of a normal distribution at -1σ, the median and +1σ.
pub(crate) const ONE_SIGMA: [f64; 3] = [0.158_655_253_931_457, 0.5, 0.841_344_746_068_543];

impl McmcSampler {
    /// The prior of each sampled parameter.
    pub fn priors_table(&self) -> Table {
        let rows = self.priors.iter().zip(self.names()).enumerate().map(|(index, (prior, name))| {
            row![name, prior.shape.name(), self.value(index, prior.limits.min), self.value(index, prior.limits.max)]
        });
        Table::from_rows(["name", "prior", "min", "max"], rows)
    }

    /// Each parameter's median, 68% interval, prior and convergence; before a run, the priors alone.
    pub fn report(&self) -> Result<Table> {
        let Ok(chain) = self.chain() else {
            return Ok(self.priors_table().headed(vec!["Nothing is sampled yet. The priors are:".to_owned()]));
        };
        let (mut full, mut narrow) = (Vec::new(), Vec::new());
        for (index, (name, found)) in self.names().into_iter().zip(self.convergence()?).enumerate() {
            let (q, prior) = (self.quantiles(name, &ONE_SIGMA)?, self.priors[index]);
            let (range, r_hat) = (prior.limits.map(|x| self.value(index, x)), (found.r_hat * 1e3).round() / 1e3);
            full.push(row![
                name,
                q[1],
                q[0],
                q[2],
                found.autocorrelation_time,
                found.effective_samples,
                found.r_hat,
                prior.shape.name(),
                range.min,
                range.max
            ]);
            narrow.push(row![
                name,
                rounded(q[1], 4),
                rounded(q[0], 4),
                rounded(q[2], 4),
                found.autocorrelation_time.round(),
                found.effective_samples.round(),
                r_hat
            ]);
        }
        let (steps, walkers, _) = chain.view().dim();
        let run = format!(
            "{walkers} walkers, {steps} steps, of which {} are burn-in; acceptance {:.2}",
            chain.discarded(),
            chain.acceptance()
        );
        let priors = self.priors.iter().zip(self.names()).enumerate().map(|(i, (prior, name))| {
            format!("{name} {} {}", prior.shape.name(), terse(prior.limits.map(|x| self.value(i, x))))
        });
        let mut footer = vec![
            format!("Priors: {}", priors.collect::<Vec<_>>().join("; ")),
            self.doubt()?.unwrap_or_else(|| "The chain has converged.".to_owned()),
        ];
        footer.extend(self.problem.unsolved.sentence());
        let narrow = Some(Box::new(Table::from_rows(["name", "median", "16%", "84%", "tau", "ESS", "R-hat"], narrow)));
        let names = ["name", "median", "q16", "q84", "tau", "ESS", "R_hat", "prior", "prior min", "prior max"];
        Ok(Table { narrow, footer, ..Table::from_rows(names, full).headed(vec![run]) })
    }

    /// The samples after the burn-in, with a column for each parameter and one for ln of the posterior.
    pub(crate) fn samples_table(&self) -> Result<Table> {
        let (samples, densities) = (self.samples()?, &self.chain()?.ln_densities);
        let columns = self
            .names()
            .into_iter()
            .zip(samples.columns())
            .map(|(name, values)| Column::new(name, "", values.iter().copied()));
        Ok(Table::new(
            columns
                .chain([Column::new("log_prob", "", densities[densities.len() - samples.nrows()..].iter().copied())])
                .collect(),
        ))
    }
}
