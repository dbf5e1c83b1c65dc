//! The energy densities and powers of a jet one by one, each at its own cost. `docs/jets.md` defines them.

use super::emission::JetState;
use super::keys::Key;
use super::setup::Process;
use crate::base::error::Result;
use crate::numerics::quadrature::panels;
use crate::physics::blob::Blob;
use crate::physics::constants::{ELECTRON_ENERGY, LIGHT_SPEED, PROTON_ENERGY};
use std::f64::consts::PI;

const FIELDS: [(&str, Process); 5] = [
    ("Disk", Process::Disk),
    ("BLR", Process::EcBlr),
    ("DT", Process::Torus),
    ("CMB", Process::EcCmb),
    ("Star", Process::Star),
];

/// What holds energy in the blob and moves with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Carrier {
    Electrons,
    ColdProtons,
    Field,
}

/// A row of the energetic report.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Item {
    BulkFactor,
    ProtonRatio,
    Density(Carrier),
    /// The energy density of the photons of a process, in the frame of the blob.
    Seeds(Process),
    AllSeeds,
    /// The same in the frame of the disk.
    SeedsAtRest(Process),
    /// In the frame of the blob.
    Luminosity(Process),
    RadiatedPower(Process),
    AllRadiatedPower,
    Power(Carrier),
    KineticPower,
    TotalPower,
}

fn radiating() -> impl Iterator<Item = Process> {
    Process::ALL.iter().copied().filter(|process| !process.is_thermal())
}

fn seed_fields() -> impl Iterator<Item = (&'static str, Process)> {
    [("Synch", Process::Sync)].into_iter().chain(FIELDS)
}

impl Item {
    /// All rows with their names, in the order of the report.
    pub fn all() -> Vec<(String, Self)> {
        let named = |(name, item): (&str, Self)| (name.to_owned(), item);
        let first = [
            ("BulkLorentzFactor", Self::BulkFactor),
            ("NH_cold_to_rel_e", Self::ProtonRatio),
            ("U_e", Self::Density(Carrier::Electrons)),
            ("U_p_cold", Self::Density(Carrier::ColdProtons)),
            ("U_B", Self::Density(Carrier::Field)),
        ];
        let last = [
            ("jet_L_rad", Self::AllRadiatedPower),
            ("jet_L_e", Self::Power(Carrier::Electrons)),
            ("jet_L_p_cold", Self::Power(Carrier::ColdProtons)),
            ("jet_L_kin", Self::KineticPower),
            ("jet_L_B", Self::Power(Carrier::Field)),
            ("jet_L_tot", Self::TotalPower),
        ];
        let mut rows = first.map(named).to_vec();
        rows.extend(seed_fields().map(|(name, process)| (format!("U_{name}"), Self::Seeds(process))));
        rows.push(named(("U_seed_tot", Self::AllSeeds)));
        rows.extend(seed_fields().map(|(name, process)| (format!("U_{name}_DRF"), Self::SeedsAtRest(process))));
        rows.extend(radiating().map(|process| (format!("L_{}_rf", process.name()), Self::Luminosity(process))));
        rows.extend(radiating().map(|process| (format!("jet_L_{}", process.name()), Self::RadiatedPower(process))));
        rows.extend(last.map(named));
        rows
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::BulkFactor | Self::ProtonRatio => "",
            Self::Density(_) | Self::Seeds(_) | Self::AllSeeds | Self::SeedsAtRest(_) => "erg / cm3",
            _ => "erg / s",
        }
    }
}

impl JetState<'_> {
    /// The energy density of a photon field at the blob, in the frames of the disk and of the blob.
    fn seed_densities(&self, blob: &Blob, process: Process) -> Result<(f64, f64)> {
        let beaming = self.view.beaming;
        Ok(match process {
            Process::Sync if self.is_on(process) => {
                let density = blob.photon_energy_density();
                (density * beaming.doppler.powi(4), density)
            }
            Process::Sync => (0.0, 0.0),
            _ if self.setup.has(process) => self.source(process)?.energy_density(self.height(), &beaming),
            _ => (0.0, 0.0),
        })
    }

    fn luminosity_in_blob(&self, blob: &Blob, process: Process) -> Result<f64> {
        if !self.is_on(process) {
            return Ok(0.0);
        }
        // Energies from a billionth of a radio photon's to beyond any electron's.
        let to_ln_nu = -self.view.to_blob_energy();
        let (ln_nu, widths): (Vec<f64>, Vec<f64>) = panels(to_ln_nu - 60.0, to_ln_nu + 40.0, 0.5, 6).unzip();
        let spectrum = self.emitted(blob, process, &ln_nu, None)?;
        let flux: f64 = spectrum.iter().zip(&widths).map(|(flux, width)| flux * width).sum();
        Ok(flux / self.view.ln_flux_per_luminosity().exp())
    }

    /// One row of the energetic report, for this jet's `blob`.
    pub fn budget(&self, blob: &Blob, item: Item) -> Result<f64> {
        let of = |item: Item| self.budget(blob, item);
        let beaming = self.view.beaming;
        let boost = beaming.speed() * beaming.bulk_factor.powi(2);
        Ok(match item {
            Item::BulkFactor => beaming.bulk_factor,
            Item::ProtonRatio => self.get(Key::ColdProtons),
            Item::Density(Carrier::Electrons) => {
                blob.density * blob.population.electrons.moment(1, 0.0, f64::INFINITY) * ELECTRON_ENERGY
            }
            Item::Density(Carrier::ColdProtons) => blob.density * of(Item::ProtonRatio)? * PROTON_ENERGY,
            Item::Density(Carrier::Field) => blob.field.powi(2) / (8.0 * PI),
            Item::Seeds(process) => self.seed_densities(blob, process)?.1,
            Item::AllSeeds => seed_fields().map(|(_, process)| of(Item::Seeds(process))).sum::<Result<f64>>()?,
            Item::SeedsAtRest(process) => self.seed_densities(blob, process)?.0,
            Item::Luminosity(process) => self.luminosity_in_blob(blob, process)?,
            Item::RadiatedPower(process) => boost * of(Item::Luminosity(process))? / 4.0,
            Item::AllRadiatedPower => {
                radiating().map(|process| of(Item::RadiatedPower(process))).sum::<Result<f64>>()?
            }
            Item::Power(carrier) => PI * blob.radius.powi(2) * LIGHT_SPEED * boost * of(Item::Density(carrier))?,
            Item::KineticPower => of(Item::Power(Carrier::Electrons))? + of(Item::Power(Carrier::ColdProtons))?,
            Item::TotalPower => {
                of(Item::KineticPower)? + of(Item::Power(Carrier::Field))? + of(Item::AllRadiatedPower)?
            }
        })
    }
}
