//! The structure of an evolving jet, and so its parameters: those of a jet, those of the zones, and the injection's.

use crate::base::error::{Error, Result, named_enum};
use crate::base::limits::PROFILE;
use crate::model::jet::keys::Key;
use crate::model::jet::place::Place;
use crate::model::jet::setup::JetSetup;
use crate::model::jet::slots::{Layout, Slots};
use crate::model::jet::species::{Species, Supply};
use crate::model::parameter::Spec;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

named_enum! {
    /// What can be switched on or off in an evolution.
    #[non_exhaustive]
    pub enum Effect as "switch" {
        /// Synchrotron losses, which start on.
        SynchrotronCooling = "Sync_cooling",
        /// Losses to expansion, which start on.
        AdiabaticCooling = "Adiabatic_cooling",
        /// Losses to all photons that the electrons scatter, which start off.
        ComptonCooling = "IC_cooling",
        /// The growth of the radiation zone and its flight along the jet, which start off.
        Expansion = "region_expansion",
    }
}

/// The names that the blob's parameters have, as they hold at the start only.
const STARTING_VALUES: [(&str, &str); 3] = [("R", "R_rad_start"), ("B", "B_rad"), ("R_H", "R_H_rad_start")];

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EvolutionSetup {
    /// What shines. Its own electrons are those that the radiation zone can start with.
    pub jet: Arc<JetSetup>,
    #[serde(rename = "Q_inj")]
    pub injection: Option<Species>,
    pub log_values: bool,
    pub only_radiation: bool,
    pub log_sampling: bool,
    /// Those that are on.
    pub switches: Vec<Effect>,
    pub only_injection: bool,
    pub do_injection: bool,
    #[serde(default, rename = "custom_q_jnj_profile", skip_serializing_if = "Option::is_none")]
    pub injection_profile: Option<Arc<[f64]>>,
    #[serde(default, rename = "custom_acc_profile", skip_serializing_if = "Option::is_none")]
    pub acceleration_profile: Option<Arc<[f64]>>,
    /// The time in the blob that was last set for each `Region`.
    pub times: [Option<f64>; 2],
    #[serde(skip)]
    pub(super) zones: Slots,
    #[serde(skip)]
    pub(super) injected: Slots,
}

impl EvolutionSetup {
    pub(super) fn new(jet: Arc<JetSetup>, injection: Option<&JetSetup>, only_radiation: bool) -> Self {
        Self {
            jet,
            injection: injection.map(|injection| injection.electrons.clone()),
            log_values: injection.is_some_and(|injection| injection.log_values),
            only_radiation,
            log_sampling: false,
            switches: vec![Effect::SynchrotronCooling, Effect::AdiabaticCooling],
            only_injection: true,
            do_injection: true,
            injection_profile: None,
            acceleration_profile: None,
            times: [None; 2],
            zones: Slots::default(),
            injected: Slots::default(),
        }
    }

    pub fn is_on(&self, effect: Effect) -> bool {
        self.switches.contains(&effect)
    }

    pub fn starts_with_electrons(&self) -> bool {
        !self.only_injection || self.injection.is_none()
    }

    /// What the jet's parameter `name` is called here, where `electrons` are those of its electrons.
    pub fn name_of(name: &str, electrons: &[Spec]) -> String {
        match STARTING_VALUES.iter().find(|entry| entry.0 == name) {
            Some((_, own)) => (*own).to_owned(),
            None if electrons.iter().any(|spec| spec.name == name) => format!("{name}_start"),
            None => name.to_owned(),
        }
    }

    /// The jet's parameters come first and in its own order, so that it can read the same values.
    fn lay_out(&self) -> (Layout, Slots, Slots) {
        use Key::*;
        let electrons = self.jet.electrons.specs();
        let renamed = |spec: Spec| Spec {
            frozen: spec.frozen || electrons.iter().any(|own| own.name == spec.name),
            name: Self::name_of(&spec.name, &electrons).into(),
            ..spec
        };
        let mut layout = Layout { specs: self.jet.specs().into_iter().map(renamed).collect() };
        let mut zones = Slots::default();
        layout.add_keys(&mut zones, &[Duration, StartDate, InjectionStart, InjectionStop]);
        layout.add(&mut zones, [(InjectedPower, Spec { default: 1e39, ..InjectedPower.spec() })]);
        layout.add_keys(&mut zones, &[RadiatorEscape, RadiatorEscapeIndex, ExpansionStart, ExpansionSpeed, FieldIndex]);
        if !self.only_radiation {
            layout.add_keys(&mut zones, &[AccelerationStart, AccelerationStop, AcceleratorWidth, AcceleratorField]);
            layout.add_keys(&mut zones, &[AcceleratorEscape, AcceleratorEscapeIndex, AccelerationBudget]);
            layout.add_keys(&mut zones, &[GainTime, GainIndex, DiffusionTime, DiffusionIndex, Turbulence, Coherence]);
        }
        layout.add_keys(&mut zones, &[GridMin, GridMax, GridSize, TimeSize, SampleCount]);
        let mut injected = Slots::default();
        if let Some(injection) = &self.injection {
            injection.lay_out(&mut layout, &mut injected, self.log_values);
        }
        (layout, zones, injected)
    }

    pub fn specs(&self) -> Vec<Spec> {
        self.lay_out().0.specs
    }

    fn check_profiles(&self) -> Result<()> {
        for (name, profile) in
            [("custom_q_jnj_profile", &self.injection_profile), ("custom_acc_profile", &self.acceleration_profile)]
        {
            let Some(profile) = profile else { continue };
            if PROFILE.check(profile.len())? == 0 || !profile.iter().all(|factor| (0.0..1e30).contains(factor)) {
                return Err(Error::invalid(format!("{name} needs at least one factor, each from 0 to 1e30")));
            }
        }
        let Some(profile) = &self.acceleration_profile else { return Ok(()) };
        if self.only_radiation {
            return Err(no_accelerator());
        }
        if profile.iter().any(|factor| *factor != 0.0 && *factor != 1.0) {
            return Err(Error::invalid("custom_acc_profile only switches acceleration on and off")
                .with_remedy("give ones and zeros"));
        }
        Ok(())
    }

    /// The setup, checked and ready to evaluate.
    pub fn prepared(mut self) -> Result<Arc<Self>> {
        self.jet = self.jet.as_ref().clone().prepared()?;
        if self.jet.has_plasma()
            || self.jet.electrons.supply == Supply::Colliding
            || self.jet.place != Place::Cosmological
        {
            return Err(Error::unsupported("protons, cascades, shells and Galactic sources do not evolve in time")
                .with_remedy("use a sphere of electrons; Jet(cosmo=Cosmo(DL_cm=…)) gives it a Galactic distance"));
        }
        if let Some(injection) = &mut self.injection {
            injection.prepare()?;
            if injection.supply != Supply::Rate {
                return Err(Error::invalid("Q_inj holds electrons, not an injection")
                    .with_remedy("make it with InjEmittersFactory.create_inj_emitters('pl')"));
            }
        }
        self.check_profiles()?;
        self.switches.sort();
        self.switches.dedup();
        (_, self.zones, self.injected) = self.lay_out();
        Ok(Arc::new(self))
    }

    /// Whether a shape is a closure, which no file can hold.
    pub fn has_closure(&self) -> bool {
        self.injection.iter().chain([&self.jet.electrons]).any(|species| species.emitters.is_closure())
    }
}

pub(super) fn no_accelerator() -> Error {
    Error::conflict("this evolution has no acceleration zone").with_remedy("make it with only_radiation=False")
}
