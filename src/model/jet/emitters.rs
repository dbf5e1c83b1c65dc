//! The shape of a distribution: a built-in law, a user's formula, or a user's array.

use super::keys::Key;
use super::slots::Values;
use crate::base::error::{Error, Result, named_enum};
use crate::model::expression::{Formula, Operand};
use crate::model::parameter::Spec;
use crate::numerics::elementwise::{exp_of, ln_of};
use crate::numerics::interpolate::rises;
use crate::physics::Accuracy;
use crate::physics::particles::gridded;
use crate::physics::particles::laws::Law;
use crate::physics::particles::sampled_electrons::Sampled;
use crate::physics::particles::solved_electrons::Solved;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

named_enum! {
    /// The built-in electron distributions; `docs/physics.md` has their shapes.
    #[non_exhaustive]
    pub enum Distribution as "electron distribution" {
        /// A power law.
        Pl = "pl",
        /// A power law with an exponential cut-off.
        Plc = "plc",
        /// A power law with a cut-off of adjustable sharpness.
        Superexp = "superexp",
        /// A broken power law.
        Bkn = "bkn",
        /// A log-parabola.
        Lp = "lp",
        /// A power law that turns into a log-parabola.
        Lppl = "lppl",
        /// A log-parabola given by its peak.
        Lpep = "lpep",
    }
}

impl Distribution {
    /// The distribution's own parameters, the turn-over first.
    pub(crate) fn keys(self) -> &'static [Key] {
        use Key::*;
        match self {
            Self::Pl => &[Slope],
            Self::Plc => &[GammaCut, Slope],
            Self::Superexp => &[GammaCut, Slope, CutIndex],
            Self::Bkn => &[GammaBreak, SlopeBelowBreak, SlopeAboveBreak],
            Self::Lp | Self::Lppl => &[GammaCurve, CurveSlope, Curvature],
            Self::Lpep => &[GammaPeak, Curvature],
        }
    }

    pub(super) fn law(self, values: Values) -> Law {
        use Key::*;
        let get = |key: Key| values.get(key);
        match self {
            Self::Pl => Law::power(get(Slope)),
            Self::Plc => Law::cut_off(get(GammaCut), get(Slope), 1.0),
            Self::Superexp => Law::cut_off(get(GammaCut), get(Slope), get(CutIndex)),
            Self::Bkn => Law::broken(get(GammaBreak), get(SlopeBelowBreak), get(SlopeAboveBreak)),
            Self::Lp => Law::log_parabola(get(GammaCurve), get(CurveSlope), get(Curvature)),
            Self::Lppl => Law::power_then_parabola(get(GammaCurve), get(CurveSlope), get(Curvature)),
            Self::Lpep => Law::log_parabola(get(GammaPeak), 0.0, get(Curvature)),
        }
    }

    /// ∫ f dγ for f as `docs/jets.md` writes it, where `law` is 1 at the turn-over.
    pub(super) fn integral(self, values: Values, gmin: f64, gmax: f64) -> f64 {
        use Key::*;
        let get = |key: Key| values.get(key);
        let ln_turn_over = match self {
            Self::Plc => -get(Slope) * get(GammaCut).ln() - 1.0,
            Self::Superexp => -get(Slope) * get(GammaCut).ln() - 1.0 / get(CutIndex),
            Self::Bkn => -get(SlopeBelowBreak) * get(GammaBreak).ln(),
            Self::Pl | Self::Lp | Self::Lppl | Self::Lpep => 0.0,
        };
        (ln_turn_over + self.law(values).ln_integral(gmin, gmax)).exp()
    }
}

/// What an evolution says of the electrons on its even cells of ln γ. Cubics join those, and ripples may be negative.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Evolved {
    /// The number of blobs that shine.
    pub spheres: f64,
    #[serde(rename = "IC_cooling")]
    pub compton: bool,
}

impl Emitters {
    pub(super) fn evolved(&self) -> Option<Evolved> {
        if let Self::Custom(custom) = self { custom.array.as_ref()?.evolved } else { None }
    }
}

/// n(γ) at rising Lorentz factors, joined by power laws.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tabulated {
    pub gamma: Vec<f64>,
    pub n_gamma: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    evolved: Option<Evolved>,
    #[serde(skip)]
    logs: OnceLock<[Vec<f64>; 2]>,
}

impl Tabulated {
    pub fn new(gamma: Vec<f64>, n_gamma: Vec<f64>) -> Self {
        Self { gamma, n_gamma, evolved: None, logs: OnceLock::new() }
    }

    pub(super) fn evolved(gamma: Vec<f64>, n_gamma: Vec<f64>, evolved: Evolved) -> Self {
        Self { evolved: Some(evolved), ..Self::new(gamma, n_gamma) }
    }

    /// The cells of an evolution from `gmin` to `gmax`, and whether they hold any electrons.
    pub(super) fn cells(&self, gmin: f64, gmax: f64) -> Option<(Solved, bool)> {
        self.evolved?;
        let count = self.gamma.len();
        let width = (self.gamma[count - 1] / self.gamma[0]).ln() / (count - 1) as f64;
        let range = gmin * (1.0 - 1e-9)..gmax * (1.0 + 1e-9);
        let per_log = |(gamma, n): (&f64, &f64)| if range.contains(gamma) { gamma * n } else { 0.0 };
        let f: Vec<f64> = self.gamma.iter().zip(&self.n_gamma).map(per_log).collect();
        Some(gridded::solved(self.gamma[0].ln() - width / 2.0, width, &f))
    }

    fn validate(&self) -> Result<()> {
        let fault = if self.gamma.len() != self.n_gamma.len() {
            "gamma_array and n_gamma_array must have the same length"
        } else if !rises(&self.gamma)
            || !(1.0..=1e9).contains(&self.gamma[0])
            || self.gamma[self.gamma.len() - 1] > 1e15
        {
            "gamma_array needs at least two rising values from 1 to 1e15, the first at most 1e9"
        } else if self.evolved.is_some_and(|evolved| self.gamma.len() < 4 || evolved.spheres <= 0.0) {
            "evolved electrons need at least four cells, and some sphere to shine in"
        } else if !self.n_gamma.iter().all(|n| n.is_finite() && (*n >= 0.0 || self.evolved.is_some())) {
            "n_gamma_array must be finite and not negative"
        } else {
            return Ok(());
        };
        Err(Error::invalid(fault))
    }

    /// ln γ and ln n.
    fn logs(&self) -> &[Vec<f64>; 2] {
        self.logs.get_or_init(|| [ln_of(&self.gamma), ln_of(&self.n_gamma)])
    }

    /// The part of `gmin..gmax` that holds electrons; all of it if there is none.
    fn filled(&self, gmin: f64, gmax: f64) -> (f64, f64) {
        let is_filled = |ends: &[f64]| ends[0] > 0.0 && ends[1] > 0.0;
        let low = self.n_gamma.windows(2).position(is_filled).map_or(gmin, |cell| self.gamma[cell].max(gmin));
        let high = self.n_gamma.windows(2).rposition(is_filled).map_or(gmax, |cell| self.gamma[cell + 1].min(gmax));
        if low < high { (low, high) } else { (gmin, gmax) }
    }

    /// The array at rising `gamma`; zero outside it, and between a zero and its neighbours.
    fn at(&self, gamma: &[f64]) -> Vec<f64> {
        const ROUNDING: f64 = 1e-9;
        let [knots, logs] = self.logs();
        let mut cell = 0;
        exp_of(ln_of(gamma).into_iter().map(|t| {
            // At a knot beside a zero, the filled side holds.
            let is_passed =
                |cell: usize| knots[cell + 1] <= t + if logs[cell].is_finite() { -ROUNDING } else { ROUNDING };
            while cell + 2 < knots.len() && is_passed(cell) {
                cell += 1;
            }
            let log = logs[cell] + (t - knots[cell]) / (knots[cell + 1] - knots[cell]) * (logs[cell + 1] - logs[cell]);
            let is_inside = (knots[cell] - ROUNDING..knots[cell + 1] + ROUNDING).contains(&t);
            if is_inside && log.is_finite() { log } else { f64::NEG_INFINITY }
        }))
    }
}

/// A user's own electrons: n = N f(γ), or with `normalize`, n = N f/∫f dγ.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Custom {
    pub name: String,
    pub normalize: bool,
    #[serde(default)]
    pub parameters: Vec<Spec>,
    /// In `gamma` and the parameters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expression: Option<Formula>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub array: Option<Arc<Tabulated>>,
}

impl Custom {
    /// The names that the formula's operands have, in order.
    pub fn operands(&self) -> Vec<&str> {
        ["gamma"].into_iter().chain(self.parameters.iter().map(|spec| spec.name.as_ref())).collect()
    }

    pub(super) fn prepare(&mut self) -> Result<()> {
        self.parameters.iter().try_for_each(Spec::validate)?;
        if self.operands()[1..].contains(&"gamma") {
            return Err(Error::conflict("'gamma' is the Lorentz factor, and cannot name a parameter")
                .with_remedy("choose another name"));
        }
        self.array.iter().try_for_each(|array| array.validate())?;
        self.expression =
            self.expression.as_ref().map(|formula| formula.bound_to("parameter", &self.operands())).transpose()?;
        Ok(())
    }

    /// f between `gmin` and `gmax`, for the values of the parameters.
    pub(super) fn sampled(&self, values: &[f64], gmin: f64, gmax: f64, accuracy: Accuracy) -> Result<Sampled> {
        let knots = self.array.as_ref().map_or([&[][..]; 2], |array| array.logs().each_ref().map(Vec::as_slice));
        let range = self.array.as_ref().map_or((gmin, gmax), |array| array.filled(gmin, gmax));
        Sampled::new(|gamma| self.shape(values, gamma), knots, range, accuracy.refinement())
    }

    /// f at each of `gamma`, which rise.
    fn shape(&self, values: &[f64], gamma: &[f64]) -> Result<Vec<f64>> {
        match (&self.array, &self.expression) {
            (Some(array), _) => Ok(array.at(gamma)),
            (None, Some(formula)) => {
                let scalars = values[..self.parameters.len()].iter().map(|value| Operand::Scalar(*value));
                let operands: Vec<Operand> = [Operand::Vector(gamma.into())].into_iter().chain(scalars).collect();
                let shape = formula.evaluate(&operands)?.into_vector(gamma.len());
                if shape.len() == gamma.len() {
                    Ok(shape)
                } else {
                    Err(Error::invalid("the closure must give one number for each gamma"))
                }
            }
            (None, None) => Err(Error::conflict(format!("the distribution {} has no shape yet", self.name))
                .with_remedy("give it one with set_distr_func")),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Emitters {
    Law(Distribution),
    Custom(Custom),
}

impl Emitters {
    pub fn name(&self) -> &str {
        match self {
            Self::Law(distribution) => distribution.name(),
            Self::Custom(custom) => &custom.name,
        }
    }

    pub fn is_closure(&self) -> bool {
        matches!(self, Self::Custom(Custom { expression: Some(Formula::Closure(_)), .. }))
    }
}
