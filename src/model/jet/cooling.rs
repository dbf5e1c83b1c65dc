//! A jet's electrons when they are injected and cool, and the losses of any electrons.

use super::emission::JetState;
use super::keys::Key;
use super::processes::{Origin, Process};
use super::setup::BeamingExpr;
use super::species::Supply;
use super::{Jet, JetSetup, emitters::Distribution};
use crate::base::error::{Error, Result};
use crate::base::limits::GRID;
use crate::base::text::number;
use crate::numerics::elementwise::geomspace;
use crate::physics::blob::{Blob, Sphere};
use crate::physics::constants::{ELECTRON_ENERGY, LIGHT_SPEED};
use crate::physics::kinetics::losses::{LOSS_PER_DENSITY, Targets, compton_rates, magnetic_density};
use crate::physics::kinetics::steady::Balance;
use crate::physics::photons::bath::Bath;
use crate::physics::processes::second_order;

/// A way in which electrons lose energy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    Radiation(Process),
    Expansion,
    Escape,
}

impl Loss {
    pub fn name(self) -> &'static str {
        match self {
            Self::Radiation(process) => process.name(),
            Self::Expansion => "adiabatic",
            Self::Escape => "escape",
        }
    }
}

/// Time scales in seconds, in the frame of the blob, against the Lorentz factor.
pub(crate) struct TimeScales {
    pub gamma: Vec<f64>,
    /// γ over each rate of loss, and the escape time. What never happens is left out.
    pub times: Vec<(&'static str, Vec<f64>)>,
}

impl JetSetup {
    /// Whether the electrons lose energy to the photons that they scatter; nothing if they do not cool at all.
    pub fn compton_cooling(&self) -> Option<bool> {
        match self.electrons.supply {
            Supply::Cooled { compton } => Some(compton),
            Supply::Density | Supply::Rate | Supply::Colliding | Supply::Protons => None,
        }
    }

    /// The losses that shape cooled electrons, or that given ones would have.
    pub fn losses(&self) -> Vec<Loss> {
        let scatters = |process: &Process| match process.origin() {
            Origin::Synchrotron => true,
            Origin::SelfCompton | Origin::SecondOrder | Origin::Scattered(_) => {
                self.is_on(*process) && self.compton_cooling() != Some(false)
            }
            Origin::Direct(_) | Origin::ProtonSynchrotron | Origin::Plasma(_) => false,
        };
        let radiation = Process::ALL.iter().copied().filter(scatters).map(Loss::Radiation);
        radiation
            .chain([Loss::Expansion, Loss::Escape].into_iter().filter(|_| self.compton_cooling().is_some()))
            .collect()
    }
}

impl JetState<'_> {
    /// The photons that the electrons scatter, if their losses count.
    pub(super) fn targets(&self, compton: bool) -> Result<Targets> {
        if !compton {
            return Ok(Targets::default());
        }
        Ok(Targets {
            synchrotron: self.is_on(Process::Ssc),
            self_compton: self.is_on(Process::Ssc2),
            external: self.scattered_fields().map(|(_, field)| self.source(field)).collect::<Result<_>>()?,
        })
    }

    /// The steady state of injected electrons in `sphere`, at `height`.
    pub(super) fn balance(&self, sphere: Sphere, height: f64, compton: bool) -> Result<Balance> {
        let values = self.electron_values();
        let crossing_time = sphere.radius / LIGHT_SPEED;
        let targets = self.targets(compton)?;
        Ok(Balance {
            injection: self.setup.electrons.shape(values, self.setup.accuracy)?.0,
            power: values.get(Key::InjectedPower),
            escape_time: values.get(Key::EscapeTime) * crossing_time,
            expansion_rate: values.get(Key::ExpansionSpeed) / crossing_time,
            sphere,
            motion: (!targets.external.is_empty()).then_some((height, self.view.beaming.bulk_factor)),
            targets,
        })
    }

    /// The balance of the jet's electrons, if they are in a steady state.
    pub fn steady_balance(&self) -> Result<Balance> {
        let Supply::Cooled { compton } = self.setup.electrons.supply else {
            return Err(not_cooled());
        };
        self.balance(self.sphere(), self.height(), compton)
    }

    /// The photons that `process` scatters; for synchrotron emission there are none.
    fn bath(&self, blob: &Blob, process: Process) -> Result<Option<Bath>> {
        Ok(match process.origin() {
            Origin::Synchrotron | Origin::Direct(_) | Origin::ProtonSynchrotron | Origin::Plasma(_) => None,
            Origin::SelfCompton => Some(blob.synchrotron_bath()),
            Origin::SecondOrder => Some(second_order::bath(blob)),
            Origin::Scattered(field) => Some(self.source(field)?.in_blob(self.height(), self.view.beaming.bulk_factor)),
        })
    }

    /// The share of their energy that electrons at each of `gamma` lose in a second.
    pub fn loss_rates(&self, blob: &Blob, loss: Loss, gamma: &[f64]) -> Result<Vec<f64>> {
        Ok(match loss {
            Loss::Radiation(process) => match self.bath(blob, process)? {
                Some(bath) => compton_rates(&bath, gamma),
                None => gamma.iter().map(|gamma| LOSS_PER_DENSITY * magnetic_density(blob.field) * gamma).collect(),
            },
            Loss::Expansion => vec![self.steady_balance()?.expansion_rate; gamma.len()],
            Loss::Escape => vec![self.steady_balance()?.escape_time.recip(); gamma.len()],
        })
    }

    /// In erg/s.
    pub(super) fn lost_power(&self, blob: &Blob, loss: Loss) -> Result<f64> {
        let (gamma, shares): (Vec<f64>, Vec<f64>) = blob.population.electrons.shares().unzip();
        let rates = self.loss_rates(blob, loss, &gamma)?;
        let mean: f64 = rates.iter().zip(&gamma).zip(shares).map(|((rate, gamma), share)| rate * gamma * share).sum();
        Ok(mean * ELECTRON_ENERGY * blob.density * self.sphere().volume())
    }
}

fn not_cooled() -> Error {
    Error::conflict("these electrons are not a steady state of injection and cooling")
        .with_remedy("make a Jet(emitters_distribution=InjEmittersFactory.create_inj_emitters('pl'))")
}

impl Jet {
    /// A jet whose electrons are injected with this shape and the power `L_inj`, and then cool and escape.
    pub fn cooled(name: &str, injection: Distribution, beaming: BeamingExpr) -> Self {
        let mut setup = JetSetup::of_law(injection, beaming);
        setup.electrons.supply = Supply::COOLED;
        Self::from_setup(name, setup).expect("a built-in jet is valid")
    }

    pub(crate) fn compton_cooling(&self) -> Result<bool> {
        self.setup().compton_cooling().ok_or_else(not_cooled)
    }

    /// Sets whether electrons that cool lose energy to the photons that they scatter.
    pub fn set_compton_cooling(&self, compton: bool) -> Result<()> {
        self.compton_cooling()?;
        self.change(|setup| setup.electrons.supply = Supply::Cooled { compton })
    }

    /// Lorentz factors across the injection, and Q(γ) in cm⁻³ s⁻¹ at each.
    pub(crate) fn injection_curve(&self, count: usize) -> Result<(Vec<f64>, Vec<f64>)> {
        if self.setup().electrons.supply == Supply::Rate {
            return self.electron_curve(count);
        }
        self.with_state(|jet| {
            let balance = jet.steady_balance()?;
            let rate = balance.steady()?.injection_rate;
            let (gmin, gmax) = jet.electron_values().ordered(Key::GammaMin, Key::GammaMax)?;
            let gamma = geomspace(gmin, gmax, count);
            let rates = balance.injection.electrons.share_at(&gamma).iter().map(|share| share * rate).collect();
            Ok((gamma, rates))
        })
    }

    /// The Lorentz factor at which electrons would cool as fast as they escape, without the Klein-Nishina decline.
    pub(crate) fn cooling_break(&self) -> Result<f64> {
        self.with_state(|jet| {
            let escape_time = jet.steady_balance()?.escape_time;
            let blob = jet.blob()?;
            let mut density = magnetic_density(blob.field);
            for loss in jet.setup.losses() {
                if let Loss::Radiation(process) = loss {
                    density += jet.bath(&blob, process)?.map_or(0.0, |bath| bath.total());
                }
            }
            Ok(1.0 / (LOSS_PER_DENSITY * density * escape_time))
        })
    }

    /// The time scales at `gamma`, or else from 1 to the highest electrons.
    pub(crate) fn time_scales(&self, gamma: Option<&[f64]>) -> Result<TimeScales> {
        if let Some(bad) = gamma.into_iter().flatten().find(|gamma| !(1.0..=1e15).contains(*gamma)) {
            return Err(Error::invalid(format!("{} is not a Lorentz factor from 1 to 1e15", number(*bad))));
        }
        self.setup().require_sphere("cooling times")?;
        GRID.check(gamma.map_or(0, <[f64]>::len))?;
        self.with_state(|jet| {
            let blob = jet.blob()?;
            let gamma = gamma.map_or(geomspace(1.0, jet.lorentz_range()?.1, 200), <[f64]>::to_vec);
            let mut times = Vec::new();
            let mut cooling = vec![0.0; gamma.len()];
            let inverse = |rates: &[f64]| rates.iter().map(|rate| rate.recip()).collect::<Vec<f64>>();
            for loss in jet.setup.losses() {
                let rates = jet.loss_rates(&blob, loss, &gamma)?;
                if loss != Loss::Escape {
                    cooling.iter_mut().zip(&rates).for_each(|(sum, rate)| *sum += rate);
                }
                times.push((loss.name(), inverse(&rates)));
            }
            times.insert(0, ("cooling", inverse(&cooling)));
            times.push(("crossing", vec![blob.radius / LIGHT_SPEED; gamma.len()]));
            times.retain(|(_, times)| times.iter().all(|time| time.is_finite()));
            Ok(TimeScales { gamma, times })
        })
    }
}
