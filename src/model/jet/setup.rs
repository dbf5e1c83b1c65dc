//! The structure of a jet: which electrons, processes and fields it has, and so which parameters.

use super::emitters::{Distribution, Emitters};
use super::keys::Key;
use crate::base::error::{Error, Result, named_enum};
use crate::model::cosmo::Cosmo;
use crate::model::parameter::Spec;
use crate::physics::Accuracy;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

named_enum! {
    /// How a jet's motion is given.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum BeamingExpr as "beaming_expr" {
        /// By the Doppler factor `beam_obj`.
        #[default]
        Delta = "delta",
        /// By `BulkFactor` and the viewing angle `theta`.
        BulkTheta = "bulk_theta",
    }
}

named_enum! {
    /// The spectral components of a jet.
    #[non_exhaustive]
    pub enum Process as "spectral component" {
        /// Synchrotron emission.
        Sync = "Sync",
        /// The accretion disk, seen directly.
        Disk = "Disk",
        /// The dusty torus, seen directly.
        Torus = "DT",
        /// A star, seen directly.
        Star = "Star",
        /// Synchrotron self-Compton emission.
        Ssc = "SSC",
        /// Scattered photons of the disk.
        EcDisk = "EC_Disk",
        /// Scattered photons of the broad-line region.
        EcBlr = "EC_BLR",
        /// Scattered photons of the torus.
        EcTorus = "EC_DT",
        /// Scattered photons of the microwave background.
        EcCmb = "EC_CMB",
        /// Scattered photons of the star.
        EcStar = "EC_Star",
    }
}

impl Process {
    /// The other components that this one cannot be without.
    pub(super) fn needs(self) -> &'static [Self] {
        match self {
            Self::Torus | Self::EcDisk | Self::EcBlr => &[Self::Disk],
            Self::EcTorus => &[Self::Disk, Self::Torus],
            Self::EcStar => &[Self::Star],
            _ => &[],
        }
    }

    pub(crate) fn is_thermal(self) -> bool {
        matches!(self, Self::Disk | Self::Torus | Self::Star)
    }

    pub(crate) fn is_external(self) -> bool {
        !matches!(self, Self::Sync | Self::Ssc)
    }
}

named_enum! {
    pub(crate) enum Switch as "state" {
        SelfAbsorbed = "self-abs",
        On = "on",
        Off = "off",
    }
}

named_enum! {
    /// The spectrum of the accretion disk.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum DiskType as "disk_type" {
        /// One black body.
        #[default]
        BlackBody = "BB",
        /// Black bodies that cool outwards.
        MultiColour = "MultiBB",
        /// A narrow band.
        Mono = "Mono",
    }
}

named_enum! {
    #[derive(Default)]
    pub(crate) enum TorusShape as "torus shape" {
        #[default]
        Sphere = "sphere",
        Ring = "ring",
    }
}

named_enum! {
    /// The photons on which gamma rays can make pairs.
    #[non_exhaustive]
    pub enum Absorber as "absorbing field" {
        /// The broad-line region.
        Blr = "BLR",
        /// The dusty torus.
        Torus = "DT",
        /// The blob's own synchrotron photons.
        Sync = "Sync",
    }
}

impl Absorber {
    /// The component that brings the absorber's parameters.
    pub(super) fn process(self) -> Process {
        match self {
            Self::Blr => Process::EcBlr,
            Self::Torus => Process::Torus,
            Self::Sync => Process::Sync,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Emission {
    #[serde(rename = "name")]
    pub process: Process,
    pub state: Switch,
    /// Left out of the sum, but still a source of seed photons.
    pub hidden: bool,
}

impl Emission {
    pub(super) fn new(process: Process) -> Self {
        Self { process, state: if process == Process::Sync { Switch::SelfAbsorbed } else { Switch::On }, hidden: false }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct JetSetup {
    pub emitters: Emitters,
    /// Whether N multiplies a built-in law. A user's own electrons say so themselves.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    unnormalised_law: bool,
    pub log_values: bool,
    pub beaming_expr: BeamingExpr,
    pub cosmo: Cosmo,
    pub spectral_components: Vec<Emission>,
    #[serde(default)]
    pub accuracy: Accuracy,
    #[serde(default)]
    pub disk_type: DiskType,
    #[serde(default)]
    pub torus: TorusShape,
    #[serde(default)]
    pub internal_absorption: Vec<Absorber>,
    /// Where each key's value stands among the jet's parameters.
    #[serde(skip)]
    pub(super) slots: Vec<usize>,
}

impl JetSetup {
    pub fn new(emitters: Emitters, beaming_expr: BeamingExpr) -> Self {
        Self {
            emitters,
            unnormalised_law: false,
            log_values: false,
            beaming_expr,
            cosmo: Cosmo::default(),
            spectral_components: [Process::Sync, Process::Ssc].map(Emission::new).to_vec(),
            accuracy: Accuracy::default(),
            disk_type: DiskType::default(),
            torus: TorusShape::default(),
            internal_absorption: Vec::new(),
            slots: Vec::new(),
        }
    }

    pub fn of_law(distribution: Distribution, beaming_expr: BeamingExpr) -> Self {
        Self::new(Emitters::Law(distribution), beaming_expr)
    }

    /// Whether N is the total density, rather than a multiplier.
    pub fn is_normalised(&self) -> bool {
        if let Emitters::Custom(custom) = &self.emitters { custom.normalize } else { !self.unnormalised_law }
    }

    pub fn set_normalised(&mut self, normalize: bool) {
        match &mut self.emitters {
            Emitters::Custom(custom) => custom.normalize = normalize,
            _ => self.unnormalised_law = !normalize,
        }
    }

    pub fn emission(&self, process: Process) -> Option<Emission> {
        self.spectral_components.iter().find(|emission| emission.process == process).copied()
    }

    pub fn has(&self, process: Process) -> bool {
        self.emission(process).is_some()
    }

    pub fn require(&self, process: Process) -> Result<Emission> {
        self.emission(process).ok_or_else(|| {
            Error::conflict(format!("the jet has no {} component", process.name()))
                .with_remedy(format!("add it with add_EC_component('{}')", process.name()))
        })
    }

    fn field_keys(&self) -> Vec<Key> {
        use Key::*;
        let disk: &[Key] = match self.disk_type {
            DiskType::MultiColour => &[DiskLuminosity, DiskInner, DiskOuter, Efficiency, Mass],
            DiskType::BlackBody | DiskType::Mono => &[DiskLuminosity, DiskTemperature],
        };
        let groups: [(Process, &[Key]); 4] = [
            (Process::Disk, disk),
            (Process::EcBlr, &[BlrDepth, BlrInner, BlrOuter]),
            (Process::Torus, &[TorusTemperature, TorusRadius, TorusDepth]),
            (Process::Star, &[StarLuminosity, StarTemperature, StarAngle, StarDistance]),
        ];
        groups.into_iter().filter(|group| self.has(group.0)).flat_map(|group| group.1).copied().collect()
    }

    pub fn specs(&self) -> Vec<Spec> {
        use Key::*;
        let motion: &[Key] = match self.beaming_expr {
            BeamingExpr::Delta => &[Doppler],
            BeamingExpr::BulkTheta => &[Angle, BulkFactor],
        };
        let blob = [Radius, Height, Field, ColdProtons].iter().chain(motion).chain(&[Redshift]).map(|key| key.spec());
        blob.chain(self.emitters.specs(self.log_values)).chain(self.field_keys().into_iter().map(Key::spec)).collect()
    }

    /// The setup, checked and ready to evaluate.
    pub fn prepared(mut self) -> Result<Arc<Self>> {
        if let Emitters::Custom(custom) = &mut self.emitters {
            custom.prepare()?;
        }
        self.spectral_components.sort_by_key(|emission| emission.process);
        self.spectral_components.dedup_by_key(|emission| emission.process);
        self.internal_absorption.sort();
        self.internal_absorption.dedup();
        let present = self.spectral_components.iter().flat_map(|emission| emission.process.needs()).copied();
        let absorbing = self.internal_absorption.iter().map(|absorber| absorber.process());
        for needed in [Process::Sync, Process::Ssc].into_iter().chain(present).chain(absorbing) {
            self.require(needed)?;
        }
        if let Some(wrong) =
            self.spectral_components.iter().find(|e| e.state == Switch::SelfAbsorbed && e.process != Process::Sync)
        {
            return Err(Error::invalid(format!("{} cannot be self-absorbed", wrong.process.name()))
                .with_remedy("choose 'on' or 'off'"));
        }
        let specs = self.specs();
        let slot = |key: &Key| specs.iter().position(|spec| spec.name == key.spec().name).unwrap_or(usize::MAX);
        self.slots = Key::ALL.iter().map(slot).collect();
        Ok(Arc::new(self))
    }
}
