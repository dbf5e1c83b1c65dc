//! The reports of fits and chains.

use super::model_tables::terse;
use crate::base::error::Result;
use crate::base::text::{counted, significant};
use crate::display::table::{Cell, Column, Table, row};
use crate::fit::minimizer::{Estimate, FitResult};
use crate::fit::profile::Interval;
use crate::fit::sampler::McmcSampler;
use crate::numerics::statistics::chi_square_survival;

/// The shares of a normal distribution at -1σ, the median and +1σ.
pub(crate) const ONE_SIGMA: [f64; 3] = [0.158_655_253_931_457, 0.5, 0.841_344_746_068_543];

/// A number for a narrow table, cut to the digits that mean something.
fn rounded(value: f64, digits: usize) -> Cell {
    significant(value, digits).parse::<f64>().ok().into()
}

fn remark(estimate: &Estimate) -> &'static str {
    if estimate.at_bound {
        "at bound"
    } else if estimate.unconstrained {
        "unconstrained"
    } else {
        ""
    }
}

impl FitResult {
    /// The chance of a χ² this high if the model is right.
    pub(crate) fn null_hypothesis_probability(&self) -> Option<f64> {
        (self.dof() > 0).then(|| chi_square_survival(self.chisq(), self.dof()))
    }

    fn summary(&self) -> Vec<String> {
        let goodness = self
            .null_hypothesis_probability()
            .map(|chance| format!(", reduced {:.3}, p = {}", self.chisq() / self.dof() as f64, significant(chance, 2)));
        let (limits, share) = self.limits();
        let left_out =
            self.problem.data.points.iter().filter(|point| point.is_limit && !self.problem.options.use_limits).count();
        let lines = [
            Some(format!(
                "Fit of {}: {} after {}",
                self.name,
                self.status().name(),
                counted(self.evaluations(), "evaluation")
            )),
            Some(format!(
                "chisq = {} for {} dof{}",
                significant(self.chisq(), 5),
                self.dof(),
                goodness.unwrap_or_default()
            )),
            Some(format!("{}, {}", counted(self.detections(), "detection"), counted(self.x.len(), "free parameter"))),
            (limits > 0).then(|| {
                format!(
                    "{}, each as -2 ln Phi((limit - model)/sigma), add {share:.3} to chisq and {} to dof",
                    counted(limits, "upper limit"),
                    self.dof() - self.detections().saturating_sub(self.x.len())
                )
            }),
            (left_out > 0).then(|| format!("{} left out, as use_UL is False", counted(left_out, "upper limit"))),
        ];
        lines.into_iter().flatten().collect()
    }

    /// The statistic, the status, and the free parameters with their errors.
    pub fn report(&self) -> Table {
        let estimates = self.estimates();
        let rows = || self.problem.axes.iter().zip(&estimates);
        let names = ["model name", "name", "bestfit val", "err", "start val", "fit range min", "fit range max", "note"];
        let full = rows().map(|(axis, e)| {
            row![
                axis.parameter.owner(),
                axis.parameter.name(),
                e.value,
                e.error,
                axis.start,
                axis.range.min,
                axis.range.max,
                remark(e)
            ]
        });
        let narrow = rows().map(|(axis, e)| {
            row![
                axis.parameter.owner(),
                axis.parameter.name(),
                e.value,
                e.error.map(|error| rounded(error, 2)),
                rounded(axis.start, 3),
                terse(axis.range),
                remark(e)
            ]
        });
        let narrow = Table {
            is_grouped: true,
            ..Table::from_rows(["", "name", "best fit", "err", "start", "fit range", "note"], narrow)
        };
        let flagged = |word: &str, advice: &str| {
            let names: Vec<&str> = estimates
                .iter()
                .filter(|estimate| remark(estimate) == word)
                .map(|estimate| estimate.name.as_str())
                .collect();
            (!names.is_empty())
                .then(|| format!("{}: {}; {advice}", word[..1].to_uppercase() + &word[1..], names.join(", ")))
        };
        let footer = [
            flagged("at bound", "the other errors hold these fixed."),
            flagged("unconstrained", "use intervals() or a sampler, or freeze one."),
        ];
        let meta = vec![
            ("chisq", self.chisq().into()),
            ("dof", (self.dof() as f64).into()),
            ("status", self.status().name().into()),
        ];
        Table {
            narrow: Some(Box::new(narrow)),
            footer: footer.into_iter().flatten().collect(),
            meta,
            ..Table::from_rows(names, full).headed(self.summary())
        }
    }

    /// A square table over the free parameters.
    fn matrix(&self, entry: impl Fn(usize, usize) -> f64, digits: usize) -> Table {
        let labels: Vec<&str> = self.problem.axes.iter().map(|axis| axis.label.as_str()).collect();
        let table = |cell: &dyn Fn(f64) -> Cell| {
            let columns = labels
                .iter()
                .enumerate()
                .map(|(j, label)| Column::new(label, "", (0..labels.len()).map(|i| cell(entry(i, j)))));
            Table {
                shows_all_rows: true,
                ..Table::new([Column::new("name", "", labels.clone())].into_iter().chain(columns).collect())
            }
        };
        Table { narrow: Some(Box::new(table(&|value| rounded(value, digits)))), ..table(&Cell::from) }
    }

    /// The correlations of the free parameters.
    pub fn correlations(&self) -> Table {
        self.matrix(|i, j| self.correlation(i, j), 2)
    }

    pub(crate) fn covariances(&self) -> Table {
        let slope = |i: usize| self.problem.axes[i].slope(self.x[i]);
        self.matrix(|i, j| self.covariance[(i, j)] * slope(i) * slope(j), 3)
    }

    pub(crate) fn intervals_table(&self, intervals: &[Interval], sigma: f64) -> Table {
        let estimates = self.estimates();
        let best = |interval: &Interval| {
            estimates.iter().find(|estimate| estimate.name == interval.name).map(|estimate| estimate.value)
        };
        let rows =
            intervals.iter().map(|interval| row![interval.name.as_str(), best(interval), interval.low, interval.high]);
        let is_open = intervals.iter().any(|interval| interval.low.is_none() || interval.high.is_none());
        let footer = is_open
            .then(|| "-- marks a side on which chisq does not rise enough within the fit range.".to_owned())
            .into_iter()
            .collect();
        Table {
            footer,
            ..Table::from_rows(["name", "best", "low", "high"], rows)
                .headed(vec![format!("Profile-likelihood intervals at {sigma} sigma")])
        }
    }
}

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
        let footer = vec![
            format!("Priors: {}", priors.collect::<Vec<_>>().join("; ")),
            self.doubt()?.unwrap_or_else(|| "The chain has converged.".to_owned()),
        ];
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
