//! The limits of the model of protons and cascades. `docs/hadrons.md` lists them.

use super::emission::JetState;
use super::keys::Key;
use crate::base::error::Result;
use crate::base::text::significant;
use crate::model::validity::Limit;
use crate::physics::kinetics::losses::magnetic_density;

/// The Bγ_p in G above which muons lose their energy before they decay.
const MUONS_COOL: f64 = 4e10;
/// The share of their power from which the neutrons that protons turn into matter.
const HEAVY_LOSSES: f64 = 0.1;
/// Away from a runaway, a cascade takes under half as many rounds.
const MANY_ROUNDS: usize = 45;
/// NH_pp times the escape time, in s/cm³, from which leptons lose their energy in the gas.
const DENSE: f64 = 1e14;

impl JetState<'_> {
    pub fn hadronic_limits(&self) -> Result<Vec<(Limit, String)>> {
        let mut limits = Vec::new();
        if !self.setup.has_plasma() {
            return Ok(limits);
        }
        let plasma = self.plasma()?;
        let field = self.get(Key::Field);
        if let Some(protons) = plasma.protons.as_ref().filter(|_| plasma.budget.neutrinos > 0.0) {
            let moment = |power: i32| protons.population.electrons.moment(power, 0.0, f64::INFINITY);
            // For a slope of 2 this ratio is the cut-off.
            let product = field * moment(3) / moment(2);
            if product > MUONS_COOL {
                let product = significant(product, 2);
                let text = format!(
                    "B times the protons' cut-off is {product} G, so muons would cool and shine before they decay, which is left out"
                );
                limits.push((Limit::MuonCooling, text));
            }
        }
        let lost = plasma.budget.photohadronic / plasma.budget.injected_protons;
        if lost > HEAVY_LOSSES {
            let text = format!(
                "the protons lose {:.0}% of their power on photons; without neutrons, their products may be off by a factor 2",
                100.0 * lost
            );
            limits.push((Limit::ProtonLosses, text));
        }
        if self.setup.cascades() && plasma.rounds > MANY_ROUNDS {
            let text =
                "the cascade feeds on its own photons and is near a runaway, where the steady state may be unstable";
            limits.push((Limit::Runaway, text.to_owned()));
        }
        let column = self.own().find(Key::TargetDensity).unwrap_or(0.0) * self.secondary_escape_time();
        if column > DENSE {
            let text = format!(
                "NH_pp times the escape time is {} s/cm³, but losses to Coulomb collisions and bremsstrahlung are left out",
                significant(column, 2)
            );
            limits.push((Limit::DenseTarget, text));
        }
        let outshines = plasma.budget.escaping_photons > 2.0 * plasma.budget.from_electrons;
        if self.setup.compton_cooling().is_some() && outshines && plasma.photon_density > magnetic_density(field) {
            let text =
                "the protons' light outweighs the field and the electrons' own, but the electrons do not cool on it";
            limits.push((Limit::CascadeLosses, text.to_owned()));
        }
        Ok(limits)
    }
}
