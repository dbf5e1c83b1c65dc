//! The shape of the emitting region, and where it is and how it moves.

use super::emission::JetState;
use super::keys::Key;
use super::processes::Process;
use super::setup::{BeamingExpr, JetSetup};
use super::slots::Values;
use crate::base::error::{Error, Result, named_enum};
use crate::physics::plasma::region::Region;
use crate::physics::view::{Beaming, View};

named_enum! {
    /// The shape of the emitting region.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Geometry as "geometry" {
        /// A sphere of radius `R`.
        #[default]
        Sphere = "spherical",
        /// A shell from `R_sh` to `R_sh` (1 + `h_sh`).
        Shell = "spherical_shell",
    }
}

named_enum! {
    /// Where a source is.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Place as "place" {
        /// At the redshift `z_cosm`.
        #[default]
        Cosmological = "cosmological",
        /// At the distance `DL_cm`.
        GalacticBeamed = "galactic_beamed",
        /// At that distance, and at rest.
        GalacticUnbeamed = "galactic_unbeamed",
    }
}

impl JetSetup {
    pub fn moves(&self) -> bool {
        self.place != Place::GalacticUnbeamed
    }

    pub(super) fn keys_of_the_blob(&self) -> Vec<Key> {
        use Key::*;
        let size: &[Key] = if self.geometry == Geometry::Sphere { &[Radius] } else { &[ShellRadius, ShellThickness] };
        let height: &[Key] =
            if self.moves() || self.has(Process::Disk) || self.has(Process::Corona) { &[Height] } else { &[] };
        let matter = if self.collides() { TargetDensity } else { ColdProtons };
        let motion: &[Key] = match self.beaming_expr {
            _ if !self.moves() => &[],
            BeamingExpr::Delta => &[Doppler],
            BeamingExpr::BulkTheta => &[Angle, BulkFactor],
        };
        let distance = if self.place == Place::Cosmological { Redshift } else { Distance };
        [size, height, &[Field, matter], motion, &[distance]].concat()
    }

    /// With the luminosity distance in cm.
    pub(super) fn view(&self, values: Values) -> Result<(View, f64)> {
        let beaming = match self.beaming_expr {
            _ if !self.moves() => Beaming::from_doppler(1.0),
            BeamingExpr::Delta => Beaming::from_doppler(values.get(Key::Doppler)),
            BeamingExpr::BulkTheta => {
                Beaming::from_motion(values.get(Key::BulkFactor), values.get(Key::Angle).to_radians())
            }
        };
        let (redshift, distance) = match values.find(Key::Redshift) {
            Some(redshift) => (redshift, self.cosmo.luminosity_distance(redshift)?),
            None => (0.0, values.measure(Key::Distance)?),
        };
        Ok((View::new(beaming, redshift, distance), distance))
    }

    pub fn require_sphere(&self, what: &str) -> Result<()> {
        if self.geometry == Geometry::Sphere {
            return Ok(());
        }
        Err(Error::unsupported(format!("a shell does not have {what}"))
            .with_remedy("use geometry='spherical'; pair_cascade = 'on' absorbs and scatters all of a shell's photons"))
    }
}

impl JetState<'_> {
    pub fn region(&self) -> Region {
        match self.setup.geometry {
            Geometry::Sphere => Region {
                hollow: 0.0,
                thickness: self.zone.as_ref().map_or_else(|| self.get(Key::Radius), |zone| zone.blob.radius),
            },
            Geometry::Shell => {
                let hollow = self.get(Key::ShellRadius);
                Region { hollow, thickness: hollow * self.get(Key::ShellThickness) }
            }
        }
    }
}
