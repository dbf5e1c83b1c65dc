//! A model against data, as a function of a few well-scaled coordinates.

use crate::base::error::{Error, Result};
use crate::base::limits::PARAMETERS;
use crate::base::observer::note;
use crate::base::text::{counted, number};
use crate::data::observations::{ASSUMED_ERROR, ObsData, Point};
use crate::model::handle::Model;
use crate::model::parameter::{Parameter, Range, check_value, to_linear, to_stored};
use crate::model::saved::SavedModel;
use crate::model::snapshot::{Snapshot, ln_frequencies};
use crate::numerics::statistics::ln_normal_cdf;
use serde::{Deserialize, Serialize};
use std::f64::consts::LN_10;

/// How a fit is to be made. Start from `FitOptions::default()` and change its fields.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitOptions {
    /// Only points strictly above this frequency, in Hz, count.
    pub nu_min: Option<f64>,
    /// Only points strictly below this frequency count.
    pub nu_max: Option<f64>,
    /// Whether upper limits count. They do by default.
    pub use_limits: bool,
    /// Whether logarithms of the fluxes are compared.
    pub loglog: bool,
    /// Whether every error is replaced by 20% of the flux.
    pub use_fake_errors: bool,
    /// The number of descents: one from the model as it is, and the others from random points.
    pub starts: usize,
    /// The seed of those random points.
    pub seed: u64,
    /// The most evaluations of the model in one descent.
    pub max_evaluations: usize,
}

impl FitOptions {
    /// The frequencies that are fitted, in Hz.
    pub(crate) fn band(&self) -> Range {
        Range::new(self.nu_min.unwrap_or(0.0), self.nu_max.unwrap_or(f64::INFINITY))
    }
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            nu_min: None,
            nu_max: None,
            use_limits: true,
            loglog: false,
            use_fake_errors: false,
            starts: 1,
            seed: 0,
            max_evaluations: 20_000,
        }
    }
}

/// How a parameter's value becomes a coordinate in which a step of 1 is large but not absurd.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scale {
    /// The coordinate is the natural logarithm.
    Log,
    /// The coordinate is the value in this unit.
    Linear(f64),
}

/// One free parameter.
#[derive(Clone)]
pub(crate) struct Axis {
    pub parameter: Parameter,
    /// Its name, with that of its component where the name alone would not do.
    pub label: String,
    slot: usize,
    /// Whether the parameter's `val` is a log10.
    pub is_log: bool,
    pub scale: Scale,
    /// The fit range, in the scale of `val`.
    pub range: Range,
    pub start: f64,
}

impl Axis {
    fn new(model: &Model, parameter: &Parameter, all: &[Parameter]) -> Result<Self> {
        let (settings, is_log, name) = (parameter.settings(), parameter.is_log(), parameter.name());
        let (range, bounds) = (settings.fit_range, settings.bounds);
        let start = settings.value.clamp(range.min, range.max);
        if start != settings.value {
            note(format!(
                "{} = {} lies outside its fit range, so the fit starts from {}",
                parameter.label(),
                number(settings.value),
                number(start)
            ));
        }
        let spans_decades = bounds.min >= 0.0 && parameter.spec().bounds.max >= 1e3 && start > 0.0;
        let unit =
            (range.max - range.min).min(if start.abs() > 1e3 || !(range.max - range.min).is_finite() && start != 0.0 {
                start.abs()
            } else {
                1.0
            });
        let is_unique = all.iter().filter(|other| !other.is_frozen() && other.is_named(&name)).count() == 1;
        Ok(Self {
            label: if is_unique { name } else { parameter.label() },
            slot: model.slot_of(parameter)?,
            scale: if is_log || spans_decades { Scale::Log } else { Scale::Linear(unit) },
            parameter: parameter.clone(),
            is_log,
            range,
            start,
        })
    }

    pub fn coordinate(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Log if self.is_log => value * LN_10,
            Scale::Log => value.max(0.0).ln(),
            Scale::Linear(unit) => value / unit,
        }
    }

    /// The parameter's `val` at a coordinate. Rounding never takes it out of the fit range.
    pub fn value(&self, x: f64) -> f64 {
        let value = match self.scale {
            Scale::Log if self.is_log => x / LN_10,
            Scale::Log => x.exp(),
            Scale::Linear(unit) => x * unit,
        };
        value.clamp(self.range.min, self.range.max)
    }

    /// The change of `val` for a small change of the coordinate.
    pub fn slope(&self, x: f64) -> f64 {
        match self.scale {
            Scale::Log if self.is_log => 1.0 / LN_10,
            Scale::Log => x.exp(),
            Scale::Linear(unit) => unit,
        }
    }

    /// The fit range in coordinates.
    pub fn limits(&self) -> Range {
        let limits = self.range.map(|value| self.coordinate(value));
        if self.scale == Scale::Log {
            Range::new(limits.min.max(-690.0).min(limits.max), limits.max.min(690.0).max(limits.min))
        } else {
            limits
        }
    }

    pub fn of_linear(&self, linear: f64) -> f64 {
        self.coordinate(to_stored(linear, self.is_log))
    }
}

/// How far a model lies from a point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Metric {
    /// The statistic that is reported.
    ChiSquare,
    /// Logarithms with outliers tamed: it has a slope even where the model is orders of magnitude off.
    Robust,
}

#[derive(Clone)]
pub(crate) struct Problem {
    pub model: Model,
    /// The model as it was when the snapshot was taken.
    description: SavedModel,
    snapshot: Snapshot,
    pub axes: Vec<Axis>,
    pub data: ObsData,
    pub options: FitOptions,
    /// The points that count, with the errors that count.
    pub points: Vec<Point>,
    ln_nu: Vec<f64>,
}

impl Point {
    /// (flux − model)/σ, with the error on the model's side.
    pub(crate) fn pull(&self, model: f64) -> f64 {
        (self.flux - model) / if model > self.flux { self.error_high } else { self.error_low }
    }
}

/// Refuses points that are all upper limits.
pub(super) fn require_detection<'a>(mut points: impl Iterator<Item = &'a Point> + Clone) -> Result<()> {
    let count = points.clone().count();
    if count == 0 || points.any(|point| !point.is_limit) {
        return Ok(());
    }
    let limits = counted(count, "upper limit");
    Err(Error::conflict(format!("there is no detection to fit, only {limits}, which any faint enough model meets"))
        .with_remedy("add a detection or widen the range to hold one; to test a model against limits, plot both"))
}

impl Problem {
    pub fn new(model: &Model, data: &ObsData, options: &FitOptions) -> Result<Self> {
        let all = model.parameters();
        let free: Vec<&Parameter> = all.iter().filter(|parameter| !parameter.is_frozen()).collect();
        PARAMETERS.check(free.len())?;
        let axes = free.into_iter().map(|parameter| Axis::new(model, parameter, &all)).collect::<Result<Vec<_>>>()?;
        let band = options.band().ordered("the range of frequencies")?;
        let counts = |point: &&Point| {
            band.min < point.nu
                && point.nu < band.max
                && (options.use_limits || !point.is_limit)
                && (point.flux > 0.0 || !(options.loglog || options.use_fake_errors))
        };
        let mut points: Vec<Point> = data.points.iter().filter(counts).cloned().collect();
        for point in points.iter_mut().filter(|_| options.use_fake_errors) {
            (point.error_low, point.error_high) = (ASSUMED_ERROR * point.flux, ASSUMED_ERROR * point.flux);
        }
        require_detection(data.points.iter().filter(|point| band.min < point.nu && point.nu < band.max))?;
        if points.iter().all(|point| point.is_limit) || points.len() < axes.len() {
            let (points, free) = (counted(points.len(), "point"), counted(axes.len(), "free parameter"));
            return Err(Error::conflict(format!("{points} from {band} Hz cannot fix {free}"))
                .with_remedy("widen the range, which is in Hz and must hold a detection, or freeze parameters"));
        }
        let ln_nu = ln_frequencies(&points.iter().map(|point| point.nu).collect::<Vec<_>>())?;
        let description = crate::base::observer::quietly(|| SavedModel::of(model));
        Ok(Self {
            model: model.clone(),
            description,
            snapshot: Snapshot::of(model)?,
            axes,
            data: data.clone(),
            options: options.clone(),
            points,
            ln_nu,
        })
    }

    pub fn start(&self) -> Vec<f64> {
        self.axes.iter().map(|axis| axis.coordinate(axis.start)).collect()
    }

    pub fn limits(&self) -> Vec<Range> {
        self.axes.iter().map(Axis::limits).collect()
    }

    /// Sets the free parameters of the user's own model to these coordinates.
    pub fn put(&self, x: &[f64]) -> Result<()> {
        let values = || self.axes.iter().zip(x).map(|(axis, x)| (&axis.parameter, axis.value(*x)));
        for (parameter, value) in values() {
            parameter.require_independent("set")?;
            check_value(&parameter.label(), value, parameter.settings().bounds, parameter.is_log())?;
        }
        values().try_for_each(|(parameter, value)| parameter.set_value(value))
    }

    /// The index of the free parameter with this name or label.
    pub fn axis_named(&self, name: &str) -> Result<usize> {
        let found = self.axes.iter().position(|axis| axis.label == name || axis.parameter.label() == name);
        found.ok_or_else(|| Error::unknown("free parameter", name, self.axes.iter().map(|axis| &axis.label)))
    }

    fn values_at(&self, x: &[f64]) -> Result<Vec<f64>> {
        let changes = self.axes.iter().zip(x).map(|(axis, x)| (axis.slot, to_linear(axis.value(*x), axis.is_log)));
        self.snapshot.values_with(changes)
    }

    /// Notes the limits of the model that it goes past at these coordinates.
    pub fn note_caveats(&self, x: &[f64]) {
        self.values_at(x).iter().for_each(|values| self.snapshot.note_caveats(values));
    }

    pub fn flux_at(&self, x: &[f64], ln_nu: &[f64]) -> Result<Vec<f64>> {
        self.snapshot.flux(&self.values_at(x)?, ln_nu)
    }

    pub fn flux(&self, x: &[f64]) -> Result<Vec<f64>> {
        self.flux_at(x, &self.ln_nu)
    }

    /// One number a point, whose squares add up to the statistic. A limit gives −2 ln Φ of its pull.
    pub fn residuals(&self, x: &[f64], metric: Metric) -> Result<Vec<f64>> {
        const OUTLIER: f64 = 4.0;
        let mut residuals = self.flux(x)?;
        for (value, point) in residuals.iter_mut().zip(&self.points) {
            let in_logs = |floor: f64| {
                (point.flux / value.max(1e-30 * point.flux)).ln() / (point.error() / point.flux).max(floor)
            };
            let pull = match metric {
                Metric::Robust if point.flux > 0.0 => OUTLIER * (in_logs(0.1) / OUTLIER).asinh(),
                Metric::ChiSquare if self.options.loglog => in_logs(0.0),
                _ => point.pull(*value).clamp(-1e100, 1e100),
            };
            *value = if point.is_limit { -(-2.0 * ln_normal_cdf(pull)).sqrt() } else { pull };
        }
        Ok(residuals)
    }

    /// The term of an upper limit for a model without any flux. A wide error keeps it above 0.
    pub fn least_term(&self, limit: &Point) -> f64 {
        if self.options.loglog { 0.0 } else { -2.0 * ln_normal_cdf(limit.pull(0.0)) }
    }

    pub fn chi_square(&self, x: &[f64]) -> Result<f64> {
        Ok(self.residuals(x, Metric::ChiSquare)?.iter().map(|r| r * r).sum())
    }

    /// A copy of the model at these coordinates, whatever has happened to the original since.
    pub fn model_at(&self, x: &[f64]) -> Result<Model> {
        let copy = self.description.restore()?;
        let parameters = copy.parameters();
        self.axes.iter().zip(x).try_for_each(|(axis, x)| parameters[axis.slot].set_value(axis.value(*x)))?;
        Ok(copy)
    }
}

/// A problem as a file holds it.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedProblem {
    model: SavedModel,
    data_name: String,
    z: Option<f64>,
    data: Vec<Point>,
    options: FitOptions,
    /// Kept so that coordinates mean the same after loading.
    scales: Vec<Scale>,
}

impl SavedProblem {
    pub fn of(problem: &Problem) -> Result<Self> {
        Ok(Self {
            model: problem.description.savable()?.clone(),
            data_name: problem.data.name.clone(),
            z: problem.data.redshift,
            data: problem.data.points.clone(),
            options: problem.options.clone(),
            scales: problem.axes.iter().map(|axis| axis.scale).collect(),
        })
    }

    pub fn restore(self) -> Result<Problem> {
        let mut problem =
            Problem::new(&self.model.restore()?, &ObsData::new(&self.data_name, self.z, self.data)?, &self.options)?;
        let suits = |(axis, scale): (&Axis, &Scale)| match scale {
            Scale::Log => axis.scale == Scale::Log,
            Scale::Linear(unit) => unit.is_normal() && *unit > 0.0,
        };
        if self.scales.len() != problem.axes.len() || !problem.axes.iter().zip(&self.scales).all(suits) {
            return Err(Error::format("the scales do not match the model's free parameters"));
        }
        problem.axes.iter_mut().zip(self.scales).for_each(|(axis, scale)| axis.scale = scale);
        Ok(problem)
    }
}
