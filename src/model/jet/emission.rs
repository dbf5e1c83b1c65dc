//! From a jet's values to its spectra.

use super::emitters::Emitters;
use super::keys::Key;
use super::setup::{Absorber, BeamingExpr, DiskType, JetSetup, Process, Switch, TorusShape};
use crate::base::error::{Error, Result};
use crate::base::text::number;
use crate::numerics::elementwise::{exp_in_place, ln_of};
use crate::physics::blob::{Blob, Population};
use crate::physics::particles::electrons::Shape;
use crate::physics::photons::fields::{Geometry, Source, schwarzschild_radius};
use crate::physics::photons::thermal::{Line, Spectrum};
use crate::physics::processes::{external_compton, pairs};
use crate::physics::view::{Beaming, View};
use std::rc::Rc;

/// The black hole and the radii, in Schwarzschild radii, of a disk that has no parameters for them.
const HIDDEN_DISK: (f64, f64, f64) = (1e9, 3.0, 500.0);

/// A jet at one set of values.
pub(crate) struct JetState<'a> {
    pub setup: &'a JetSetup,
    values: &'a [f64],
    pub view: View,
    /// Luminosity distance in cm.
    pub distance: f64,
}

impl JetSetup {
    /// The value of `key` among the jet's `values`.
    pub fn value(&self, key: Key, values: &[f64]) -> f64 {
        values[self.slots[key as usize]]
    }

    pub fn read<'a>(&'a self, values: &'a [f64]) -> Result<JetState<'a>> {
        let get = |key: Key| self.value(key, values);
        let beaming = match self.beaming_expr {
            BeamingExpr::Delta => Beaming::from_doppler(get(Key::Doppler)),
            BeamingExpr::BulkTheta => Beaming::from_motion(get(Key::BulkFactor), get(Key::Angle).to_radians()),
        };
        let distance = self.cosmo.luminosity_distance(get(Key::Redshift))?;
        Ok(JetState { setup: self, values, view: View::new(beaming, get(Key::Redshift), distance), distance })
    }
}

impl JetState<'_> {
    pub fn get(&self, key: Key) -> f64 {
        self.setup.value(key, self.values)
    }

    /// The values of two parameters, the first of which must be the smaller.
    fn ordered(&self, low: Key, high: Key) -> Result<(f64, f64)> {
        let (a, b) = (self.get(low), self.get(high));
        if a < b {
            return Ok((a, b));
        }
        let (low, high) = (low.spec().name, high.spec().name);
        Err(Error::invalid(format!("{low} = {} is not below {high} = {}", number(a), number(b)))
            .with_remedy(format!("lower {low} or raise {high}")))
    }

    /// A size or a temperature that geometry divides by.
    fn measure(&self, key: Key) -> Result<f64> {
        let value = self.get(key);
        if (1e-3..=1e40).contains(&value) {
            return Ok(value);
        }
        Err(Error::invalid(format!("{} = {} cannot be evaluated", key.spec().name, number(value)))
            .with_remedy("give it a value from 1e-3 to 1e40"))
    }

    pub fn blob(&self) -> Result<Blob> {
        let (gmin, gmax) = self.ordered(Key::GammaMin, Key::GammaMax)?;
        let (own, accuracy) = (&self.values[self.setup.slots[Key::Density as usize] + 1..], self.setup.accuracy);
        let shape = match &self.setup.emitters {
            Emitters::Law(distribution) => Shape::Law { law: distribution.law(own), gmin, gmax },
            Emitters::Custom(custom) => Shape::Sampled(Rc::new(custom.sampled(own, gmin, gmax, accuracy)?)),
        };
        let population = Population::of(shape, accuracy);
        let integral = match &self.setup.emitters {
            _ if self.setup.is_normalised() => 1.0,
            Emitters::Law(distribution) => distribution.integral(own, gmin, gmax),
            Emitters::Custom(_) => population.electrons.integral(),
        };
        Ok(Blob {
            density: self.get(Key::Density) * integral,
            population,
            radius: self.get(Key::Radius),
            field: self.get(Key::Field),
            self_absorbed: self.setup.spectral_components[0].state == Switch::SelfAbsorbed,
        })
    }

    fn disk(&self) -> Result<Source> {
        let luminosity = self.get(Key::DiskLuminosity);
        let line = match self.setup.disk_type {
            DiskType::BlackBody => Line::BlackBody,
            DiskType::Mono => Line::TopHat,
            DiskType::MultiColour => {
                self.ordered(Key::DiskInner, Key::DiskOuter)?;
                let unit = schwarzschild_radius(self.measure(Key::Mass)?);
                let (inner, outer) = (unit * self.measure(Key::DiskInner)?, unit * self.measure(Key::DiskOuter)?);
                return Ok(Source::multi_colour_disk(inner, outer, luminosity, self.get(Key::Efficiency)));
            }
        };
        let unit = schwarzschild_radius(HIDDEN_DISK.0);
        let geometry = Geometry::Disk { inner: unit * HIDDEN_DISK.1, outer: unit * HIDDEN_DISK.2 };
        Ok(Source {
            geometry,
            spectrum: Spectrum::Single(line),
            luminosity,
            temperature: self.measure(Key::DiskTemperature)?,
        })
    }

    /// The photons that an external process shows or scatters.
    pub fn source(&self, process: Process) -> Result<Source> {
        Ok(match process {
            Process::Disk | Process::EcDisk => self.disk()?,
            Process::EcBlr => {
                self.ordered(Key::BlrInner, Key::BlrOuter)?;
                let geometry =
                    Geometry::Shell { inner: self.measure(Key::BlrInner)?, outer: self.measure(Key::BlrOuter)? };
                let disk = self.disk()?;
                Source { geometry, luminosity: self.get(Key::BlrDepth) * disk.luminosity, ..disk }
            }
            Process::Torus | Process::EcTorus => {
                let radius = self.measure(Key::TorusRadius)?;
                let geometry = match self.setup.torus {
                    TorusShape::Sphere => Geometry::Sphere { radius },
                    TorusShape::Ring => Geometry::Ring { radius },
                };
                let luminosity = self.get(Key::TorusDepth) * self.disk()?.luminosity;
                Source::black_body(geometry, luminosity, self.measure(Key::TorusTemperature)?)
            }
            Process::Star | Process::EcStar => {
                let (distance, angle) = (self.measure(Key::StarDistance)?, self.get(Key::StarAngle).to_radians());
                let geometry = Geometry::Point { distance, angle };
                Source::black_body(geometry, self.get(Key::StarLuminosity), self.measure(Key::StarTemperature)?)
            }
            Process::EcCmb => Source::microwave_background(self.view.redshift),
            Process::Sync | Process::Ssc => {
                return Err(Error::invalid(format!("{} has no external source", process.name())));
            }
        })
    }

    /// The height of the blob. Nothing changes beyond this cap, which keeps its cube finite.
    pub fn height(&self) -> f64 {
        self.get(Key::Height).min(1e60)
    }

    pub fn is_on(&self, process: Process) -> bool {
        let is_on = |process| self.setup.emission(process).is_some_and(|emission| emission.state != Switch::Off);
        is_on(process) && (process != Process::Ssc || is_on(Process::Sync))
    }

    /// νFν of one process before pair absorption, as far as it matters beside the flux `beside`.
    pub fn emitted(&self, blob: &Blob, process: Process, ln_nu: &[f64], beside: Option<&[f64]>) -> Result<Vec<f64>> {
        if !self.is_on(process) {
            return Ok(vec![0.0; ln_nu.len()]);
        }
        let ln_floor = || beside.map_or_else(|| vec![f64::NEG_INFINITY; ln_nu.len()], ln_of);
        let mut flux = match process {
            Process::Sync => blob.ln_synchrotron(&self.view, ln_nu),
            Process::Ssc => blob.ln_self_compton(&self.view, ln_nu, &ln_floor()),
            _ if process.is_thermal() => {
                let source = self.source(process)?;
                let projection = if process == Process::Disk { self.view.beaming.angle.cos() } else { 1.0 };
                let luminosity = if source.is_dark() { 0.0 } else { source.luminosity * projection };
                return Ok(source.spectrum.flux(luminosity, source.temperature, &self.view, ln_nu));
            }
            _ => external_compton::ln_spectrum(
                blob,
                &self.source(process)?,
                self.height(),
                &self.view,
                ln_nu,
                &ln_floor(),
            ),
        };
        exp_in_place(&mut flux);
        Ok(flux)
    }

    /// The optical depth for pair production; for the blob's own photons, along a diameter.
    pub fn pair_depth(&self, blob: &Blob, absorber: Absorber, ln_nu: &[f64]) -> Result<Vec<f64>> {
        self.setup.require(absorber.process())?;
        Ok(match absorber {
            Absorber::Sync if self.is_on(Process::Sync) => pairs::internal_depth(blob, &self.view, ln_nu),
            Absorber::Sync => vec![0.0; ln_nu.len()],
            _ => pairs::external_depth(
                &self.source(absorber.process())?,
                self.height(),
                &self.view,
                self.setup.accuracy,
                ln_nu,
            ),
        })
    }

    /// Applies the pair absorption that is enabled to a spectrum that leaves the blob.
    pub fn absorb(&self, blob: &Blob, ln_nu: &[f64], flux: &mut [f64]) -> Result<()> {
        for &absorber in &self.setup.internal_absorption {
            let mut passed = self.pair_depth(blob, absorber, ln_nu)?;
            if absorber == Absorber::Sync {
                pairs::escape_in_place(&mut passed);
            } else {
                passed.iter_mut().for_each(|depth| *depth = -*depth);
                exp_in_place(&mut passed);
            }
            flux.iter_mut().zip(&passed).for_each(|(flux, passed)| *flux *= passed);
        }
        Ok(())
    }

    fn visible(&self) -> impl Iterator<Item = Process> {
        self.setup.spectral_components.iter().filter(|emission| !emission.hidden).map(|emission| emission.process)
    }

    /// νFν of one process as observed, hidden or not.
    pub fn observed(&self, process: Process, ln_nu: &[f64]) -> Result<Vec<f64>> {
        self.setup.require(process)?;
        let blob = self.blob()?;
        let mut flux = self.emitted(&blob, process, ln_nu, None)?;
        if !process.is_thermal() {
            self.absorb(&blob, ln_nu, &mut flux)?;
        }
        crate::model::snapshot::require_physical(flux, ln_nu)
    }

    /// νFν of each process that is not hidden.
    pub fn each_process(&self, ln_nu: &[f64]) -> Result<Vec<(Process, Vec<f64>)>> {
        self.blob()?;
        self.visible().map(|process| Ok((process, self.observed(process, ln_nu)?))).collect()
    }

    /// νFν of all processes that are not hidden. Each skips what is lost beside those before it.
    pub fn total(&self, ln_nu: &[f64]) -> Result<Vec<f64>> {
        let (blob, mut total) = (self.blob()?, vec![0.0; ln_nu.len()]);
        let add = |total: &mut Vec<f64>, process: Process| -> Result<()> {
            let flux = self.emitted(&blob, process, ln_nu, Some(total))?;
            total.iter_mut().zip(flux).for_each(|(total, flux)| *total += flux);
            Ok(())
        };
        self.visible().filter(|process| !process.is_thermal()).try_for_each(|process| add(&mut total, process))?;
        self.absorb(&blob, ln_nu, &mut total)?;
        self.visible().filter(|process| process.is_thermal()).try_for_each(|process| add(&mut total, process))?;
        Ok(total)
    }
}
