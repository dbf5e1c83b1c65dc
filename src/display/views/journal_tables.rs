//! The table of parameters that papers print, for a fit or a posterior.

use super::journal_rows::{Entry, Row, Rows};
use crate::base::error::Result;
use crate::base::observer::note;
use crate::display::symbols::{Symbol, measured_maths, number_maths, unit_maths};
use crate::display::table::{Table, Typeset};
use crate::fit::options::Likelihood;
use crate::fit::problem::Problem;
use crate::fit::result::{FitResult, FitStatus};
use crate::fit::sampling::sampler::McmcSampler;
use crate::model::parameter::{Range, check_value};
use crate::numerics::statistics::ln_normal_cdf;

/// What a table for a journal shows. Start from `JournalOptions::default()` and change its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JournalOptions {
    /// The rows and their order, as `name` or `component.name`. An empty list means all.
    pub parameters: Vec<String>,
    /// Whether parameters that were not fitted have rows. They do by default.
    pub shows_fixed: bool,
    /// Names, each with a label in place of its usual symbol.
    pub symbols: Vec<(String, String)>,
    /// The width of the intervals; 1 gives 68%.
    pub sigma: f64,
    /// Whether a fit's errors come from profiles, as by default, or from the curvature of χ².
    pub uses_profiles: bool,
}

impl Default for JournalOptions {
    fn default() -> Self {
        Self { parameters: Vec::new(), shows_fixed: true, symbols: Vec::new(), sigma: 1.0, uses_profiles: true }
    }
}

impl JournalOptions {
    /// The share of a normal distribution that lies below the interval.
    fn tail(&self) -> f64 {
        ln_normal_cdf(-self.sigma).exp()
    }

    fn level(&self) -> String {
        let digits = (-(200.0 * self.tail()).log10()).ceil().max(0.0) as usize;
        format!("{:.digits$}%", 100.0 * (1.0 - 2.0 * self.tail()))
    }
}

/// A value, and the ends of its interval where the data set them.
struct Spread {
    value: f64,
    low: Option<f64>,
    high: Option<f64>,
}

/// Each mark, and what it says.
const FIXED: (&str, &str) = (r"\dagger", "Fixed.");
const TIED: (&str, &str) = (r"\ddagger", "Tied.");
const SHARED: (&str, &str) = (r"\S", "Shared.");
const OPEN: (&str, &str) = (r"\ast", "Unconstrained or at a bound.");

fn as_text(name: &str) -> String {
    name.replace('$', r"\$")
}

/// An entry's maths and its marks.
fn cell(entry: Entry, spreads: &[(usize, Spread)]) -> (String, Vec<(&'static str, &'static str)>) {
    let (axis, is_shared) = match entry {
        Entry::Fixed(value) => return (number_maths(value, 4), vec![FIXED]),
        Entry::Tied(value) => return (number_maths(value, 3), vec![TIED]),
        Entry::Free { axis, is_shared } => (axis, is_shared),
    };
    let (_, Spread { value, low, high }) = spreads.iter().find(|found| found.0 == axis).expect("each free row has one");
    let maths = match (low, high) {
        (Some(low), Some(high)) => measured_maths(*value, value - low, high - value),
        (Some(low), None) => format!(">{}", number_maths(*low, 3)),
        (None, Some(high)) => format!("<{}", number_maths(*high, 3)),
        (None, None) => number_maths(*value, 3),
    };
    (maths, [low.or(*high).is_none().then_some(OPEN), is_shared.then_some(SHARED)].into_iter().flatten().collect())
}

/// A row's symbol and its unit. A logarithm has its unit inside.
fn symbol_and_unit(row: &Row, options: &JournalOptions) -> [String; 2] {
    let symbol = Symbol::named(&row.name);
    let usual = if row.is_log { symbol.axis_label(&row.units, true) } else { format!("${}$", symbol.maths()) };
    let given = options.symbols.iter().find(|(name, _)| row.is_named(name));
    let unit = unit_maths(&row.units).filter(|_| !row.is_log).map(|unit| format!("${unit}$"));
    [given.map_or(usual, |(_, label)| label.clone()), unit.unwrap_or_default()]
}

/// The table without its statistics. `measure` gives the spreads of those of the `varied` axes that it shows.
fn parameter_table(
    problem: &Problem,
    x: &[f64],
    varied: &[usize],
    options: &JournalOptions,
    measure: impl FnOnce(&[usize]) -> Result<Vec<Spread>>,
) -> Result<Typeset> {
    check_value("sigma", options.sigma, Range::new(0.1, 5.0), false)?;
    let mut rows = Rows::of(problem, x, varied)?;
    options.symbols.iter().try_for_each(|(name, _)| rows.require_known(name))?;
    rows.choose(&options.parameters, options.shows_fixed)?;
    let is_shown = |axis: &usize| rows.0.iter().flat_map(Row::free_axes).any(|own| own == *axis);
    let axes: Vec<usize> = varied.iter().copied().filter(is_shown).collect();
    let spreads: Vec<(usize, Spread)> = axes.iter().copied().zip(measure(&axes)?).collect();

    let groups = rows.groups();
    let names_components = groups.iter().filter(|group| group[0].owners != ["data"]).count() > 1;
    let state_name = |label: &String| if problem.terms.len() == 1 { "Value".to_owned() } else { as_text(label) };
    let head = ["Component", "Parameter", "Unit"].into_iter().skip(usize::from(!names_components)).map(str::to_owned);
    let mut blocks = vec![vec![head.chain(problem.terms.iter().map(|term| state_name(&term.label))).collect()]];
    let mut used = Vec::new();
    for group in groups {
        let mut line = |(index, row): (usize, &Row)| {
            let component = if index == 0 { as_text(&row.owners.join(", ")) } else { String::new() };
            let values = row.entries.iter().map(|entry| {
                let Some((maths, marks)) = entry.map(|entry| cell(entry, &spreads)) else { return "–".to_owned() };
                let signs: String = marks.iter().map(|mark| format!(r"\,^{{{}}}", mark.0)).collect();
                used.extend(marks);
                format!("${maths}{signs}$")
            });
            names_components
                .then_some(component)
                .into_iter()
                .chain(symbol_and_unit(row, options))
                .chain(values)
                .collect()
        };
        blocks.push(group.iter().enumerate().map(&mut line).collect());
    }
    let explained = |marks: &[(&str, &str)]| {
        let marks = marks.iter().filter(|mark| used.contains(mark)).map(|(sign, text)| format!("$^{{{sign}}}${text}"));
        Some(marks.collect::<Vec<_>>().join(" ")).filter(|line| !line.is_empty())
    };
    Ok(Typeset {
        blocks,
        notes: [explained(&[FIXED, TIED, SHARED]), explained(&[OPEN])].into_iter().flatten().collect(),
    })
}

impl FitResult {
    fn spreads(&self, axes: &[usize], options: &JournalOptions) -> Result<Vec<Spread>> {
        let estimates = self.estimates();
        if options.uses_profiles {
            let intervals = self.intervals_of(axes, options.sigma)?.into_iter().zip(axes);
            return Ok(intervals
                .map(|(ends, axis)| Spread { value: estimates[*axis].value, low: ends.low, high: ends.high })
                .collect());
        }
        let spread = |axis: &usize| {
            let value = estimates[*axis].value;
            let error =
                estimates[*axis].error.filter(|_| !estimates[*axis].unconstrained).map(|error| options.sigma * error);
            Spread { value, low: error.map(|error| value - error), high: error.map(|error| value + error) }
        };
        Ok(axes.iter().map(spread).collect())
    }

    /// The table that papers print: symbols, units, values rounded to their errors, a column for each state, and χ².
    pub fn journal_table(&self, options: &JournalOptions) -> Result<Table> {
        let all: Vec<usize> = (0..self.x.len()).collect();
        let mut table = parameter_table(&self.problem, &self.x, &all, options, |axes| self.spreads(axes, options))?;
        if self.status() != FitStatus::Converged {
            note(format!("the fit in this table has not converged, but is {}", self.status().name()));
        }
        let states = self.problem.terms.len();
        let is_robust = self.problem.options.likelihood == Likelihood::Robust;
        let chisq = if is_robust { r"$\chi^2_{\rm robust}$" } else { r"$\chi^2$" };
        let width = table.blocks[0][0].len() - states;
        let row = |name: String, values: Vec<String>| {
            let mut lead = vec![String::new(); width];
            lead[width - 2] = name;
            [lead, values].concat()
        };
        let total = format!("{:.1}/{}", self.chisq(), self.dof());
        if states == 1 {
            table.blocks.push(vec![row(format!("{chisq}/dof"), vec![total])]);
        } else {
            let terms = |state: usize| self.point_terms().filter(move |term| term.0 == state).map(|term| term.2);
            let parts = (0..states).map(|state| format!("{:.1}/{}", terms(state).sum::<f64>(), terms(state).count()));
            table.blocks.push(vec![row(format!("{chisq}/points"), parts.collect())]);
            table.notes.push(format!("All states: {chisq}/dof = {total}."));
        }
        let method = if options.uses_profiles { "the profile likelihood" } else { r"the curvature of $\chi^2$" };
        table.notes.push(format!("{} intervals from {method}.", options.level()));
        Ok(table.into())
    }
}

impl McmcSampler {
    /// The table that papers print: symbols, units, medians rounded to their central intervals, and a column for each
    /// state. What was not sampled counts as fixed.
    pub fn journal_table(&self, options: &JournalOptions) -> Result<Table> {
        let sampled: Vec<usize> = self.priors.iter().map(|prior| prior.axis).collect();
        let spread = |axis: &usize| {
            let found =
                self.quantiles(&self.problem.axes[*axis].label, &[options.tail(), 0.5, 1.0 - options.tail()])?;
            Ok(Spread { value: found[1], low: Some(found[0]), high: Some(found[2]) })
        };
        let measure = |axes: &[usize]| axes.iter().map(spread).collect();
        let mut table = parameter_table(&self.problem, &self.medians()?, &sampled, options, measure)?;
        self.doubt()?.into_iter().for_each(note);
        table.notes.push(format!("Medians with {} credible intervals.", options.level()));
        Ok(table.into())
    }
}
