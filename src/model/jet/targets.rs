//! The photons that a jet's particles and gamma rays meet: the fields around the blob, and its own.

use super::emission::JetState;
use super::keys::Key;
use super::processes::Process;
use crate::base::error::{Error, Result, named_enum};
use crate::physics::photons::fields::{Geometry, Source, schwarzschild_radius};
use crate::physics::photons::thermal::{Line, Spectrum};

/// The black hole and the radii, in Schwarzschild radii, of a disk that has no parameters for them.
const HIDDEN_DISK: (f64, f64, f64) = (1e9, 3.0, 500.0);

named_enum! {
    /// The sources of photons around the blob.
    pub(crate) enum Field as "external field" {
        Disk = "Disk",
        Blr = "BLR",
        Torus = "DT",
        Cmb = "CMB",
        Star = "Star",
        Corona = "Corona",
    }
}

impl Field {
    /// The spectral component that brings the field and its parameters.
    pub fn component(self) -> Process {
        match self {
            Self::Disk => Process::Disk,
            Self::Blr => Process::EcBlr,
            Self::Torus => Process::Torus,
            Self::Cmb => Process::EcCmb,
            Self::Star => Process::Star,
            Self::Corona => Process::Corona,
        }
    }

    /// The field whose light this one returns.
    pub(super) fn lit_by(self) -> Option<Self> {
        matches!(self, Self::Blr | Self::Torus).then_some(Self::Disk)
    }

    pub(super) fn keys(self, disk_type: DiskType) -> &'static [Key] {
        use Key::*;
        match (self, disk_type) {
            (Self::Disk, DiskType::MultiColour) => &[DiskLuminosity, DiskInner, DiskOuter, Efficiency, Mass],
            (Self::Disk, DiskType::BlackBody | DiskType::Mono) => &[DiskLuminosity, DiskTemperature],
            (Self::Blr, _) => &[BlrDepth, BlrInner, BlrOuter],
            (Self::Torus, _) => &[TorusTemperature, TorusRadius, TorusDepth],
            (Self::Cmb, _) => &[],
            (Self::Star, _) => &[StarLuminosity, StarTemperature, StarAngle, StarDistance],
            (Self::Corona, _) => &[CoronaLuminosity, CoronaRadius, CoronaHeight, CoronaSlope, CoronaCut, CoronaLowCut],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// The blob's synchrotron photons.
    Own,
    External(Field),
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
        /// The corona.
        Corona = "Corona",
    }
}

impl Absorber {
    pub(super) fn target(self) -> Target {
        match self {
            Self::Blr => Target::External(Field::Blr),
            Self::Torus => Target::External(Field::Torus),
            Self::Sync => Target::Own,
            Self::Corona => Target::External(Field::Corona),
        }
    }

    /// The component that brings the absorber's parameters.
    pub(super) fn component(self) -> Process {
        match self.target() {
            Target::Own => Process::Sync,
            Target::External(field) => field.component(),
        }
    }
}

impl JetState<'_> {
    fn disk(&self) -> Result<Source> {
        let luminosity = self.get(Key::DiskLuminosity);
        let line = match self.setup.disk_type {
            DiskType::BlackBody => Line::BlackBody,
            DiskType::Mono => Line::TopHat,
            DiskType::MultiColour => {
                self.own().ordered(Key::DiskInner, Key::DiskOuter)?;
                let unit = schwarzschild_radius(self.own().measure(Key::Mass)?);
                let (inner, outer) =
                    (unit * self.own().measure(Key::DiskInner)?, unit * self.own().measure(Key::DiskOuter)?);
                return Ok(Source::multi_colour_disk(inner, outer, luminosity, self.get(Key::Efficiency)));
            }
        };
        let unit = schwarzschild_radius(HIDDEN_DISK.0);
        let geometry = Geometry::Disk { inner: unit * HIDDEN_DISK.1, outer: unit * HIDDEN_DISK.2 };
        Ok(Source {
            geometry,
            spectrum: Spectrum::Single(line),
            luminosity,
            temperature: self.own().measure(Key::DiskTemperature)?,
        })
    }

    fn corona(&self) -> Result<Source> {
        let cut = self.own().measure(Key::CoronaCut)?;
        let low_cut = self.own().ordered(Key::CoronaLowCut, Key::CoronaCut)?.0;
        if low_cut > 0.0 && low_cut < 1e-8 * cut {
            return Err(Error::invalid("nu_cut_low_Corona lies over eight decades below nu_cut_Corona")
                .with_remedy("raise it, or give 0 for a spectrum that starts four decades below"));
        }
        let radius = self.own().measure(Key::CoronaRadius)?;
        let geometry = Geometry::Face { radius, height: self.get(Key::CoronaHeight).min(1e60) };
        Ok(Source::power_law(geometry, self.get(Key::CoronaLuminosity), self.get(Key::CoronaSlope), low_cut, cut))
    }

    /// The photons of a field.
    pub fn source(&self, field: Field) -> Result<Source> {
        Ok(match field {
            Field::Disk => self.disk()?,
            Field::Blr => {
                self.own().ordered(Key::BlrInner, Key::BlrOuter)?;
                let geometry = Geometry::Shell {
                    inner: self.own().measure(Key::BlrInner)?,
                    outer: self.own().measure(Key::BlrOuter)?,
                };
                let disk = self.disk()?;
                Source { geometry, luminosity: self.get(Key::BlrDepth) * disk.luminosity, ..disk }
            }
            Field::Torus => {
                let radius = self.own().measure(Key::TorusRadius)?;
                let geometry = match self.setup.torus {
                    TorusShape::Sphere => Geometry::Sphere { radius },
                    TorusShape::Ring => Geometry::Ring { radius },
                };
                let luminosity = self.get(Key::TorusDepth) * self.disk()?.luminosity;
                Source::black_body(geometry, luminosity, self.own().measure(Key::TorusTemperature)?)
            }
            Field::Star => {
                let (distance, angle) = (self.own().measure(Key::StarDistance)?, self.get(Key::StarAngle).to_radians());
                let geometry = Geometry::Point { distance, angle };
                Source::black_body(geometry, self.get(Key::StarLuminosity), self.own().measure(Key::StarTemperature)?)
            }
            Field::Corona => self.corona()?,
            Field::Cmb => Source::microwave_background(self.view.redshift),
        })
    }
}
