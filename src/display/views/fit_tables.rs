//! The reports of fits.

use super::model_tables::terse;
use crate::base::text::{counted, significant};
use crate::display::table::{Cell, Column, Table, row};
use crate::fit::minimizer::{Estimate, FitResult};
use crate::fit::profile::Interval;
use crate::numerics::statistics::chi_square_survival;

/// A number for a narrow table, cut to the digits that mean something.
pub(super) fn rounded(value: f64, digits: usize) -> Cell {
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
            ..Table::from_rows(names, full).headed(self.summary()).with_meta(meta)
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
