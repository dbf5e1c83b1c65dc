//! The energy densities and powers of a jet one by one, each at its own cost. `docs/jets.md` defines them.

use super::cooling::Loss;
use super::emission::JetState;
use super::keys::Key;
use super::processes::Output;
use super::setup::{JetSetup, Process};
use super::species::Supply;
use super::targets::{Field, Target};
use crate::base::error::Result;
use crate::numerics::quadrature::panels;
use crate::physics::blob::Blob;
use crate::physics::constants::{ELECTRON_ENERGY, LIGHT_SPEED, PROTON_ENERGY};
use crate::physics::plasma::state::Budget;
use std::f64::consts::PI;

/// What holds energy in the blob and moves with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Carrier {
    Electrons,
    ColdProtons,
    Protons,
    /// The cold protons that fast ones hit.
    Targets,
    /// Those of a cascade.
    Pairs,
    Field,
}

/// A row of the energetic report.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Item {
    BulkFactor,
    ProtonRatio,
    Density(Carrier),
    /// The energy density of the photons of a target, in the frame of the blob.
    Seeds(Target),
    AllSeeds,
    /// The same in the frame of the disk.
    SeedsAtRest(Target),
    /// In the frame of the blob.
    Luminosity(Process),
    RadiatedPower(Process),
    AllRadiatedPower,
    Power(Carrier),
    KineticPower,
    TotalPower,
    /// The power that goes into a steady state, and where it ends up.
    Injected,
    Lost(Loss),
    LeftAtRest,
    Neutrinos,
    NeutrinoPower,
    /// An entry of `CASCADE`.
    Cascade(usize),
}

type Share = fn(&Budget) -> f64;

/// What goes into a cascade, and what comes out of it besides neutrinos.
const CASCADE: [(&str, Share); 6] = [
    ("L_in_protons", |budget| budget.injected_protons),
    ("L_in_electrons", |budget| budget.from_electrons),
    ("L_out_protons", |budget| budget.escaping_protons),
    ("L_out_pairs", |budget| budget.escaping_pairs),
    ("L_out_photons", |budget| budget.escaping_photons),
    ("L_out_absorbed", |budget| budget.absorbed),
];

impl JetSetup {
    fn reports(&self, process: Process) -> bool {
        process.is_standard() || self.has(process)
    }

    fn radiating(&self) -> impl Iterator<Item = Process> {
        Process::ALL.iter().copied().filter(|process| process.output() == Output::BlobLight && self.reports(*process))
    }

    fn has_row(&self, item: Item) -> bool {
        match item {
            Item::Density(carrier) | Item::Power(carrier) if !self.carries(carrier) => false,
            Item::ProtonRatio => self.carries(Carrier::ColdProtons),
            Item::Neutrinos | Item::NeutrinoPower if !self.has_neutrinos() => false,
            _ => self.moves() || item.kind() != Item::TotalPower.kind(),
        }
    }

    fn carries(&self, carrier: Carrier) -> bool {
        match carrier {
            Carrier::Electrons | Carrier::Field => true,
            Carrier::ColdProtons => !self.collides(),
            Carrier::Protons => self.has_neutrinos(),
            Carrier::Targets => self.collides(),
            Carrier::Pairs => self.cascades(),
        }
    }

    fn seed_fields(&self) -> impl Iterator<Item = (&'static str, Target)> {
        let fields = Field::ALL.iter().filter(|field| self.reports(field.component()));
        [("Synch", Target::Own)].into_iter().chain(fields.map(|field| (field.name(), Target::External(*field))))
    }
}

impl Item {
    /// All rows with their names, in the order of the report.
    pub fn all(setup: &JetSetup) -> Vec<(String, Self)> {
        let named = |(name, item): (&str, Self)| (name.to_owned(), item);
        let first = [
            ("BulkLorentzFactor", Self::BulkFactor),
            ("NH_cold_to_rel_e", Self::ProtonRatio),
            ("U_e", Self::Density(Carrier::Electrons)),
            ("U_p_cold", Self::Density(Carrier::ColdProtons)),
            ("U_p", Self::Density(Carrier::Protons)),
            ("U_p_target", Self::Density(Carrier::Targets)),
            ("U_pairs", Self::Density(Carrier::Pairs)),
            ("U_B", Self::Density(Carrier::Field)),
        ];
        let last = [
            ("jet_L_rad", Self::AllRadiatedPower),
            ("jet_L_neutrino", Self::NeutrinoPower),
            ("jet_L_e", Self::Power(Carrier::Electrons)),
            ("jet_L_p_cold", Self::Power(Carrier::ColdProtons)),
            ("jet_L_p", Self::Power(Carrier::Protons)),
            ("jet_L_pairs", Self::Power(Carrier::Pairs)),
            ("jet_L_kin", Self::KineticPower),
            ("jet_L_B", Self::Power(Carrier::Field)),
            ("jet_L_tot", Self::TotalPower),
        ];
        let mut rows = first.map(named).to_vec();
        rows.extend(setup.seed_fields().map(|(name, target)| (format!("U_{name}"), Self::Seeds(target))));
        rows.push(named(("U_seed_tot", Self::AllSeeds)));
        rows.extend(setup.seed_fields().map(|(name, target)| (format!("U_{name}_DRF"), Self::SeedsAtRest(target))));
        let frame = if setup.moves() { "_rf" } else { "" };
        let name = |process: Process| if process == Process::PpGamma { "pp_gamma" } else { process.name() };
        rows.extend(
            setup.radiating().map(|process| (format!("L_{}{frame}", name(process)), Self::Luminosity(process))),
        );
        rows.push((format!("L_neutrino{frame}"), Self::Neutrinos));
        rows.extend(
            setup.radiating().map(|process| (format!("jet_L_{}", name(process)), Self::RadiatedPower(process))),
        );
        rows.extend(last.map(named));
        if matches!(setup.electrons.supply, Supply::Cooled { .. }) {
            rows.push(named(("L_inj", Self::Injected)));
            rows.extend(setup.losses().into_iter().map(|loss| (format!("L_loss_{}", loss.name()), Self::Lost(loss))));
            rows.push(named(("L_loss_rest", Self::LeftAtRest)));
        }
        if setup.cascades() && !setup.collides() {
            rows.extend(CASCADE.iter().enumerate().map(|(index, entry)| named((entry.0, Self::Cascade(index)))));
        }
        rows.retain(|row| setup.has_row(row.1));
        rows
    }

    /// jetset's word for the kind of row.
    pub fn kind(self) -> &'static str {
        match self {
            Self::BulkFactor => "jet-bulk-factor",
            Self::ProtonRatio => "cold_p_to_rel_e_ratio",
            Self::Density(_) | Self::Seeds(_) | Self::AllSeeds => "Energy dens. blob rest. frame",
            Self::SeedsAtRest(_) => "Energy dens. disk rest. frame",
            Self::Cascade(_) => "Cascade budget blob rest. frame",
            Self::Luminosity(_) | Self::Neutrinos => "Lum. blob rest. frame.",
            Self::RadiatedPower(_)
            | Self::AllRadiatedPower
            | Self::Power(_)
            | Self::KineticPower
            | Self::NeutrinoPower
            | Self::TotalPower => "jet Lum.",
            Self::Injected | Self::Lost(_) | Self::LeftAtRest => "Electron budget blob rest. frame",
        }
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
    fn seed_densities(&self, blob: &Blob, target: Target) -> Result<(f64, f64)> {
        let beaming = self.view.beaming;
        Ok(match target {
            Target::Own if self.is_on(Process::Sync) => {
                let density = if self.setup.has_plasma() {
                    self.plasma()?.photon_density
                } else {
                    blob.synchrotron_bath().total()
                };
                (density * beaming.doppler.powi(4), density)
            }
            Target::External(field) if self.setup.has(field.component()) => {
                self.source(field)?.energy_density(self.height(), &beaming)
            }
            Target::Own | Target::External(_) => (0.0, 0.0),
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
            Item::Density(carrier) if !self.setup.carries(carrier) => 0.0,
            Item::Density(Carrier::Protons) => self.protons()?.energy() * PROTON_ENERGY,
            Item::Density(Carrier::Targets) => self.get(Key::TargetDensity) * PROTON_ENERGY,
            Item::Density(Carrier::Pairs) => self.plasma()?.pair_density,
            Item::Neutrinos if !self.setup.has_neutrinos() => 0.0,
            Item::Neutrinos => self.plasma()?.budget.neutrinos,
            Item::NeutrinoPower => boost * of(Item::Neutrinos)? / 4.0,
            Item::Cascade(index) => CASCADE[index].1(&self.plasma()?.budget),
            Item::BulkFactor => beaming.bulk_factor,
            Item::ProtonRatio => self.get(Key::ColdProtons),
            Item::Density(Carrier::Electrons) => {
                blob.density * blob.population.electrons.moment(1, 0.0, f64::INFINITY) * ELECTRON_ENERGY
            }
            Item::Density(Carrier::ColdProtons) => blob.density * of(Item::ProtonRatio)? * PROTON_ENERGY,
            Item::Density(Carrier::Field) => blob.field.powi(2) / (8.0 * PI),
            Item::Seeds(target) => self.seed_densities(blob, target)?.1,
            Item::AllSeeds => {
                self.setup.seed_fields().map(|(_, target)| of(Item::Seeds(target))).sum::<Result<f64>>()?
            }
            Item::SeedsAtRest(target) => self.seed_densities(blob, target)?.0,
            Item::Luminosity(process) => self.luminosity_in_blob(blob, process)?,
            Item::RadiatedPower(process) => boost * of(Item::Luminosity(process))? / 4.0,
            Item::AllRadiatedPower => {
                self.setup.radiating().map(|process| of(Item::RadiatedPower(process))).sum::<Result<f64>>()?
            }
            Item::Power(carrier) => {
                PI * self.region().outer().powi(2) * LIGHT_SPEED * boost * of(Item::Density(carrier))?
            }
            Item::Injected => self.steady_balance()?.power,
            Item::Lost(loss) => self.lost_power(blob, loss)?,
            Item::LeftAtRest => self.steady_balance()?.steady()?.power_at_rest,
            Item::KineticPower => [Carrier::Electrons, Carrier::ColdProtons, Carrier::Protons, Carrier::Pairs]
                .into_iter()
                .map(|carrier| of(Item::Power(carrier)))
                .sum::<Result<f64>>()?,
            Item::TotalPower => {
                of(Item::KineticPower)?
                    + of(Item::Power(Carrier::Field))?
                    + of(Item::AllRadiatedPower)?
                    + of(Item::NeutrinoPower)?
            }
        })
    }
}
