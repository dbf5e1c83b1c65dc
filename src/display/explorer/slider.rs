//! One parameter as a slider: its scale, its ends and its steps.

use crate::base::error::{Error, Result};
use crate::display::symbols::unit_maths;
use crate::display::tex::plain;
use crate::model::parameter::{Parameter, Range};

/// The decades that a slider reaches on either side, and the most that a fit range may span to give its ends.
const REACH: f64 = 2.0;
const WIDEST: f64 = 6.0;

/// A parameter that an [`Explorer`](crate::Explorer) shows. All numbers are in the scale of its value.
#[derive(Clone, Debug)]
pub struct Slider {
    pub(super) parameter: Parameter,
    ends: Range,
    is_logarithmic: bool,
    has_chosen_ends: bool,
}

impl Slider {
    pub(super) fn new(parameter: &Parameter, ends: Option<Range>) -> Result<Self> {
        let bounds = parameter.settings().bounds;
        let value = parameter.value()?;
        let is_scale = !parameter.is_log() && bounds.min >= 0.0 && parameter.spec().bounds.max >= 1e3 && value > 0.0;
        let mut slider = Self {
            parameter: parameter.clone(),
            ends: bounds,
            is_logarithmic: is_scale,
            has_chosen_ends: ends.is_some(),
        };
        let Some(ends) = ends else {
            slider.centre(value);
            return Ok(slider);
        };
        if ![ends.min, ends.max].iter().all(|end| end.is_finite() && bounds.contains(*end)) {
            return Err(Error::invalid(format!("the slider of {} cannot run from {ends}", parameter.label()))
                .with_remedy(format!("give two numbers from {bounds}")));
        }
        slider.ends = ends.ordered("the slider's range")?;
        slider.is_logarithmic &= ends.min > 0.0;
        slider.follow();
        Ok(slider)
    }

    /// Takes a narrow fit range for the ends, and otherwise a stretch around `value`.
    fn centre(&mut self, value: f64) {
        let settings = self.parameter.settings();
        let limits = if settings.fit_range.contains(value) { settings.fit_range } else { settings.bounds };
        let span = self.position(limits.max) - self.position(limits.min);
        let reach = match () {
            () if self.is_logarithmic || self.parameter.unit_and_scale().1 => REACH,
            () if span.is_finite() => (span / 10.0).clamp(REACH, 10.0).max(value.abs() / 2.0),
            () if value == 0.0 => REACH,
            () => 2.0 * value.abs(),
        };
        let around = match self.parameter.name().as_str() {
            "beam_obj" | "BulkFactor" if (1.0..100.0).contains(&value) => Range::new(1.0, 100.0),
            _ => Range::new(-reach, reach).map(|shift| self.value_at(self.position(value) + shift)),
        };
        self.ends = if span <= WIDEST { limits } else { around.within(limits) };
        self.ends = Range::new(self.ends.min.min(value), self.ends.max.max(value));
    }

    /// Moves the ends, if the value has left them.
    pub(super) fn follow(&mut self) {
        let value = self.value();
        if value.is_finite() && !self.ends.contains(value) {
            self.is_logarithmic &= value > 0.0;
            self.centre(value);
        }
    }

    /// Moves the ends, if the value sits on one that could lie further out. Returns whether they have moved.
    pub(super) fn make_room(&mut self) -> bool {
        let before = self.ends;
        if !self.has_chosen_ends && [before.min, before.max].contains(&self.value()) {
            self.centre(self.value());
        }
        self.ends != before
    }

    /// Where a value lies along the slider.
    pub(crate) fn position(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn value_at(&self, position: f64) -> f64 {
        if self.is_logarithmic { 10f64.powf(position) } else { position }
    }

    /// The share of the slider's length from `low` to `high`.
    pub(crate) fn distance(&self, low: f64, high: f64) -> f64 {
        (self.position(high) - self.position(low)) / (self.position(self.ends.max) - self.position(self.ends.min))
    }

    /// `value`, or the end that only rounding keeps it from.
    pub(super) fn snapped(&self, value: f64) -> f64 {
        [self.ends.min, self.ends.max].into_iter().find(|end| self.distance(*end, value).abs() < 1e-12).unwrap_or(value)
    }

    /// The value after some steps of 1/200 of the slider's length. It halts once at a bound.
    pub(crate) fn stepped(&self, steps: f64) -> f64 {
        let length = self.position(self.ends.max) - self.position(self.ends.min);
        let asked = self.value_at(self.position(self.value()) + steps * length / 200.0);
        let bounds = self.parameter.settings().bounds;
        Some(asked.clamp(bounds.min, bounds.max)).filter(|within| *within != self.value()).unwrap_or(asked)
    }

    /// The parameter.
    pub fn parameter(&self) -> &Parameter {
        &self.parameter
    }

    /// The name of the component, by which sliders are grouped.
    pub fn component(&self) -> String {
        self.parameter.owner()
    }

    /// The name that scripts use, with the unit.
    pub fn caption(&self) -> String {
        let (units, _) = self.parameter.unit_and_scale();
        let unit = unit_maths(&units).map(|unit| plain(&format!("${unit}$")));
        let scale = self.parameter.unit_and_scale().1.then(|| "log₁₀".to_owned());
        match scale.into_iter().chain(unit).collect::<Vec<_>>().join(" ") {
            none if none.is_empty() => self.parameter.name(),
            unit => format!("{} ({unit})", self.parameter.name()),
        }
    }

    /// The present value; NaN if a formula fails to give one.
    pub fn value(&self) -> f64 {
        self.parameter.value().unwrap_or(f64::NAN)
    }

    /// The lower and the upper end.
    pub fn ends(&self) -> (f64, f64) {
        (self.ends.min, self.ends.max)
    }

    /// Whether equal distances along it are equal factors.
    pub fn is_logarithmic(&self) -> bool {
        self.is_logarithmic
    }

    /// For a parameter that only moves with others, the words for its link or its formula.
    pub fn follows(&self) -> Option<String> {
        self.parameter.rule().map(|rule| rule.describe())
    }
}
