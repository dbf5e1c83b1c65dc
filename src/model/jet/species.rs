//! One kind of particle in a jet: its shape, and the parameters that say how many there are.

use super::emitters::{Custom, Emitters};
use super::keys::Key;
use super::slots::{Layout, Slots, Values};
use crate::base::error::Result;
use crate::model::parameter::Spec;
use crate::physics::Accuracy;
use crate::physics::blob::Population;
use crate::physics::particles::electrons::Shape;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The Lorentz factor at which the tables of the protons' collisions end.
const HIGHEST_PROTON: f64 = 1e11;

/// What a shape describes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Supply {
    /// The particles that are there.
    #[default]
    Density,
    /// The rate of an injection on its own.
    Rate,
    /// An injection whose particles cool and escape, in a steady state.
    Cooled {
        #[serde(rename = "IC_cooling")]
        compton: bool,
    },
    /// Protons that are there, whose collisions with cold ones make the electrons.
    Colliding,
    /// An injection of protons beside the electrons. Its parameters end in `_p`.
    Protons,
}

impl Supply {
    pub const COOLED: Self = Self::Cooled { compton: true };

    /// The parameter that says how many particles there are, and then any that say how they leave.
    pub(super) fn keys(self) -> &'static [Key] {
        match self {
            Self::Density | Self::Colliding => &[Key::Density],
            Self::Protons => &[Key::ProtonPower, Key::ProtonEscape],
            Self::Rate => &[Key::Rate],
            Self::Cooled { .. } => &[Key::InjectedPower, Key::EscapeTime, Key::ExpansionSpeed],
        }
    }

    pub(super) fn amount(self) -> Key {
        self.keys()[0]
    }

    fn is_density(&self) -> bool {
        *self == Self::Density
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Species {
    pub emitters: Emitters,
    /// Whether N multiplies a built-in law. A user's own shape says so itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    unnormalised_law: bool,
    #[serde(default, skip_serializing_if = "Supply::is_density")]
    pub supply: Supply,
}

impl Species {
    pub fn new(emitters: Emitters) -> Self {
        Self { emitters, unnormalised_law: false, supply: Supply::Density }
    }

    /// Whether N is the total density, rather than a multiplier.
    pub fn is_normalised(&self) -> bool {
        if let Emitters::Custom(custom) = &self.emitters { custom.normalize } else { !self.unnormalised_law }
    }

    pub fn set_normalised(&mut self, normalize: bool) {
        match &mut self.emitters {
            Emitters::Custom(custom) => custom.normalize = normalize,
            Emitters::Law(_) => self.unnormalised_law = !normalize,
        }
    }

    pub(super) fn prepare(&mut self) -> Result<()> {
        if let Emitters::Custom(custom) = &mut self.emitters { custom.prepare() } else { Ok(()) }
    }

    fn renamed(&self, spec: Spec) -> Spec {
        if self.supply == Supply::Protons { Spec { name: format!("{}_p", spec.name).into(), ..spec } } else { spec }
    }

    /// The declaration of `key` for this shape.
    fn spec(&self, key: Key, log_values: bool) -> Spec {
        let mut spec = key.spec();
        match (self.supply, key) {
            (Supply::Rate | Supply::Cooled { .. }, Key::GammaMax) => spec.default = 1e5,
            (Supply::Protons, Key::GammaMax) => spec.default = 1e9,
            (Supply::Protons, Key::GammaCut | Key::GammaBreak | Key::GammaCurve | Key::GammaPeak) => spec.default = 1e7,
            _ => {}
        }
        if matches!(self.supply, Supply::Protons | Supply::Colliding) && spec.units == Key::GammaMin.spec().units {
            spec.bounds.max = HIGHEST_PROTON;
        }
        if !self.supply.keys().contains(&key) {
            spec = self.renamed(spec);
        }
        if let Emitters::Custom(Custom { array: Some(array), .. }) = &self.emitters {
            spec = match key {
                Key::GammaMin => Spec { default: array.gamma[0], ..spec.frozen() },
                Key::GammaMax => Spec { default: array.gamma[array.gamma.len() - 1], ..spec.frozen() },
                Key::Density | Key::Rate => Spec { default: 1.0, ..spec },
                _ => spec,
            };
        }
        if log_values && spec.units == Key::GammaMin.spec().units { spec.logarithmic() } else { spec }
    }

    /// Adds the range, the amount, and then the shape's own parameters.
    pub(super) fn lay_out(&self, layout: &mut Layout, group: &mut Slots, log_values: bool) {
        let declare = |key: &Key| (*key, self.spec(*key, log_values));
        layout.add(group, [Key::GammaMin, Key::GammaMax].iter().chain(self.supply.keys()).map(declare));
        match &self.emitters {
            Emitters::Law(distribution) => layout.add(group, distribution.keys().iter().map(declare)),
            Emitters::Custom(custom) => {
                layout.add_declared(group, custom.parameters.iter().map(|spec| self.renamed(spec.clone())))
            }
        }
    }

    pub fn specs(&self) -> Vec<Spec> {
        let mut layout = Layout::default();
        self.lay_out(&mut layout, &mut Slots::default(), false);
        layout.specs
    }

    /// The shape for one particle in all, and the particles that an amount of 1 stands for.
    pub(super) fn shape(&self, values: Values, accuracy: Accuracy) -> Result<(Rc<Population>, f64)> {
        let (gmin, gmax) = values.ordered(Key::GammaMin, Key::GammaMax).map_err(|error| {
            if self.supply == Supply::Protons { error.within("the protons, whose names end in _p") } else { error }
        })?;
        let shape = match &self.emitters {
            Emitters::Law(distribution) => Shape::Law { law: distribution.law(values), gmin, gmax },
            Emitters::Custom(Custom { array: Some(array), .. })
                if let Some((solved, is_filled)) = array.cells(gmin, gmax) =>
            {
                if !is_filled {
                    return Ok((Population::of(Shape::Solved(Rc::new(solved)), accuracy), 0.0));
                }
                Shape::Solved(Rc::new(solved))
            }
            Emitters::Custom(custom) => {
                Shape::Sampled(Rc::new(custom.sampled(values.declared(), gmin, gmax, accuracy)?))
            }
        };
        let population = Population::of(shape, accuracy);
        let integral = match &self.emitters {
            _ if self.is_normalised() => 1.0,
            Emitters::Law(distribution) => distribution.integral(values, gmin, gmax),
            Emitters::Custom(_) => population.electrons.integral(),
        };
        Ok((population, integral))
    }
}
