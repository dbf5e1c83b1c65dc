//! Energy densities and powers of a jet.

use super::Jet;
use super::keys::Key;
use super::setup::Process;
use crate::base::error::Result;
use crate::model::snapshot::Snapshot;
use crate::numerics::quadrature::panels;
use crate::physics::constants::{ELECTRON_ENERGY, LIGHT_SPEED, PROTON_ENERGY};
use std::f64::consts::PI;

const DENSITY: &str = "erg / cm3";
const POWER: &str = "erg / s";

pub(crate) struct Entry {
    pub name: String,
    pub kind: &'static str,
    pub units: &'static str,
    pub value: f64,
}

const FIELDS: [(&str, Process); 5] = [
    ("Disk", Process::Disk),
    ("BLR", Process::EcBlr),
    ("DT", Process::Torus),
    ("CMB", Process::EcCmb),
    ("Star", Process::Star),
];

impl Jet {
    /// The rows of the energetic report, which `docs/jets.md` defines.
    pub(crate) fn energetics(&self) -> Result<Vec<Entry>> {
        Snapshot::of(self)?.watch();
        self.with_state(|jet| {
            let (blob, beaming, mut entries) = (jet.blob()?, jet.view.beaming, Vec::new());
            let mut add = |name: &str, kind, units, value: f64| {
                entries.push(Entry { name: name.to_owned(), kind, units, value });
                value
            };
            // Energies from a billionth of a radio photon's to beyond any electron's.
            let to_ln_nu = -jet.view.to_blob_energy();
            let (ln_nu, widths): (Vec<f64>, Vec<f64>) = panels(to_ln_nu - 60.0, to_ln_nu + 40.0, 0.5, 6).unzip();
            let mut powers = Vec::new();
            for &process in Process::ALL.iter().filter(|process| !process.is_thermal()) {
                let flux: f64 = jet
                    .emitted(&blob, process, &ln_nu, None)?
                    .iter()
                    .zip(&widths)
                    .map(|(flux, width)| flux * width)
                    .sum();
                powers.push((process.name(), flux / jet.view.ln_flux_per_luminosity().exp()));
            }

            let in_blob = "Energy dens. blob rest. frame";
            add("BulkLorentzFactor", "jet-bulk-factor", "", beaming.bulk_factor);
            let protons = add("NH_cold_to_rel_e", "cold_p_to_rel_e_ratio", "", jet.get(Key::ColdProtons));
            let mean_gamma = blob.population.electrons.moment(1, 0.0, f64::INFINITY);
            let electrons = add("U_e", in_blob, DENSITY, blob.density * mean_gamma * ELECTRON_ENERGY);
            let protons = add("U_p_cold", in_blob, DENSITY, blob.density * protons * PROTON_ENERGY);
            let field = add("U_B", in_blob, DENSITY, blob.field.powi(2) / (8.0 * PI));
            let synchrotron =
                add("U_Synch", in_blob, DENSITY, blob.photon_energy_density() * f64::from(powers[0].1 > 0.0));
            let mut seeds = synchrotron;
            let mut at_rest = vec![("Synch", synchrotron * beaming.doppler.powi(4))];
            for (name, process) in FIELDS {
                let is_present = jet.setup.has(process);
                let density =
                    if is_present { jet.source(process)?.energy_density(jet.height(), &beaming) } else { (0.0, 0.0) };
                seeds += add(&format!("U_{name}"), in_blob, DENSITY, density.1);
                at_rest.push((name, density.0));
            }
            add("U_seed_tot", in_blob, DENSITY, seeds);
            for (name, density) in at_rest {
                add(&format!("U_{name}_DRF"), "Energy dens. disk rest. frame", DENSITY, density);
            }
            for (name, power) in &powers {
                add(&format!("L_{name}_rf"), "Lum. blob rest. frame.", POWER, *power);
            }

            let mut carried = |name: &str, value: f64| add(&format!("jet_L_{name}"), "jet Lum.", POWER, value);
            let boost = beaming.speed() * beaming.bulk_factor.powi(2);
            let flow = PI * blob.radius.powi(2) * LIGHT_SPEED * boost;
            let radiation = powers.iter().map(|(name, power)| carried(name, boost * power / 4.0)).sum();
            let radiation = carried("rad", radiation);
            let kinetic = carried("e", flow * electrons) + carried("p_cold", flow * protons);
            let total = carried("kin", kinetic) + carried("B", flow * field) + radiation;
            carried("tot", total);
            Ok(entries)
        })
    }

    /// ∫ γ^power n dγ between two Lorentz factors.
    pub(crate) fn electron_moment(&self, power: i32, from: f64, to: f64) -> Result<f64> {
        self.with_state(|jet| jet.blob().map(|blob| blob.density * blob.population.electrons.moment(power, from, to)))
    }

    /// Lorentz factors from gmin to gmax, and n(γ) in cm⁻³ at each.
    pub(crate) fn electron_curve(&self, count: usize) -> Result<(Vec<f64>, Vec<f64>)> {
        self.with_state(|jet| {
            let blob = jet.blob()?;
            let gamma = crate::numerics::elementwise::geomspace(jet.get(Key::GammaMin), jet.get(Key::GammaMax), count);
            let density = blob.population.electrons.share_at(&gamma).iter().map(|share| share * blob.density).collect();
            Ok((gamma, density))
        })
    }
}
