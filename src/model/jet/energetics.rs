//! Energy densities and powers of a jet.

use super::Jet;
use super::budget::Item;
use crate::base::error::Result;
use crate::model::snapshot::Snapshot;

pub(crate) struct Entry {
    pub name: String,
    pub kind: &'static str,
    pub units: &'static str,
    pub value: f64,
}

impl Jet {
    /// The rows of the energetic report, which `docs/jets.md` defines.
    pub(crate) fn energetics(&self) -> Result<Vec<Entry>> {
        Snapshot::of(self)?.watch();
        self.with_state(|jet| {
            let blob = jet.blob()?;
            let entry = |(name, item): (String, Item)| {
                Ok(Entry { name, kind: item.kind(), units: item.unit(), value: jet.budget(&blob, item)? })
            };
            Item::all(jet.setup).into_iter().map(entry).collect()
        })
    }

    /// The number of emitters in a cm³ between two Lorentz factors, or their energy in erg.
    pub(crate) fn emitter_density(&self, of_energy: bool, from: f64, to: f64) -> Result<f64> {
        self.with_state(|jet| {
            let (emitters, rest_energy) = jet.emitters()?;
            let moment = emitters.population.electrons.moment(of_energy.into(), from, to);
            Ok(emitters.density * moment * if of_energy { rest_energy } else { 1.0 })
        })
    }

    /// Lorentz factors across the range of the electrons, and n(γ) in cm⁻³ at each.
    pub(crate) fn electron_curve(&self, count: usize) -> Result<(Vec<f64>, Vec<f64>)> {
        self.with_state(|jet| {
            let blob = jet.blob()?;
            let (lowest, highest) = jet.lorentz_range()?;
            let gamma = crate::numerics::elementwise::geomspace(lowest, highest, count);
            let density =
                blob.population.electrons.share_at(&gamma).iter().map(|share| share.max(0.0) * blob.density).collect();
            Ok((gamma, density))
        })
    }
}
