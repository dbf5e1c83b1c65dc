//! What an evolution is checked by: its time scales, and the electrons that its grid cuts off.

use super::JetTimeEvol;
use super::state::EvolutionState;
use crate::base::error::Result;
use crate::model::jet::cooling::TimeScales;
use crate::model::jet::emission::JetState;
use crate::numerics::elementwise::{geomspace, ln_of};
use crate::numerics::interpolate::index_of_max;
use crate::physics::constants::LIGHT_SPEED;
use crate::physics::kinetics::evolution::History;
use crate::physics::kinetics::losses::{LOSS_PER_DENSITY, magnetic_density};
use crate::physics::kinetics::zones::{Region, Stock};

/// The share of the electrons' energy that may lie beyond the grid, or against its top.
const CUT_OFF: f64 = 0.01;
const TOP_CELLS: usize = 4;

/// Σ γ^`power` f over the cells from `first` on.
fn moment(gamma: &[f64], f: &[f64], power: i32, first: usize) -> f64 {
    gamma.iter().zip(f).skip(first).map(|(gamma, f)| gamma.powi(power) * f).sum()
}

impl<'a> EvolutionState<'a> {
    /// The radiation zone at the sample at which its electrons scatter most.
    pub fn densest_jet(&self, history: &History) -> JetState<'a> {
        let gamma = history.course.cells.gamma();
        let gain = |(sample, time): (usize, &f64)| {
            let radius = history.course.radiator.sphere_at(*time).radius;
            moment(&gamma, history.electrons(Region::Radiation, sample), 2, 0) / (radius * radius)
        };
        self.jet_at(history, Region::Radiation, index_of_max(history.times.iter().enumerate().map(gain)))
    }

    /// Says how the grid is too narrow, if it is.
    pub fn narrow_grid(&self, history: &History) -> Option<String> {
        let course = &history.course;
        let cells = course.cells;
        let outside = |what: &str, stock: &Stock| {
            let energy = |from: f64, to: f64| stock.population.electrons.moment(1, from, to);
            let share = 1.0 - energy(cells.bottom.exp(), cells.top().exp()) / energy(0.0, f64::INFINITY);
            (share > CUT_OFF && stock.count > 0.0).then(|| {
                let percent = 100.0 * share;
                format!("{percent:.0}% of the {what} energy lies outside gmin_grid to gmax_grid, and is left out")
            })
        };
        let piled_up = || {
            course.accelerator.as_ref()?;
            let gamma = cells.gamma();
            let is_piled = |sample: usize| {
                let f = history.electrons(Region::Acceleration, sample);
                let all = moment(&gamma, f, 1, 0);
                all > 1.0 && moment(&gamma, f, 1, cells.count - TOP_CELLS) > CUT_OFF * all
            };
            let text = "accelerated electrons pile up at gmax_grid, which they cannot pass; raise it";
            (0..history.times.len()).any(is_piled).then(|| text.to_owned())
        };
        let injected = course.injection.as_ref().and_then(|injection| outside("injected", &injection.0));
        injected.or_else(|| outside("starting", course.start.as_ref()?)).or_else(piled_up)
    }
}

impl JetTimeEvol {
    /// The times at the start, across the grid. Compton losses depend on the evolution, and are not among them.
    pub(crate) fn time_scales(&self) -> Result<TimeScales> {
        self.with_state(|state| {
            let course = state.course()?;
            let cells = state.cells()?;
            let gamma = geomspace(cells.bottom.exp(), cells.top().exp(), 200);
            let of_rate =
                |rate: &dyn Fn(f64) -> f64| gamma.iter().map(|gamma| rate(*gamma).recip()).collect::<Vec<f64>>();
            let cooling = |field: f64| of_rate(&|gamma| LOSS_PER_DENSITY * magnetic_density(field) * gamma);
            let inverse = |rates: Vec<f64>| rates.into_iter().map(f64::recip).collect::<Vec<f64>>();
            let radiator = course.radiator;
            let radius = radiator.sphere.radius;
            let mut times = vec![
                ("Sync_rad", cooling(radiator.sphere.field)),
                ("escape_rad", inverse(radiator.escape.rates(radius, ln_of(&gamma).into_iter()))),
                ("adiabatic", of_rate(&|_| radiator.growth(f64::INFINITY) / radius)),
            ];
            if let Some(zone) = &course.accelerator {
                times.extend([
                    ("Sync_acc", cooling(zone.sphere.field)),
                    ("escape_acc", inverse(zone.escape.rates(2.0 * zone.sphere.radius, ln_of(&gamma).into_iter()))),
                    ("systematic", of_rate(&|gamma| zone.systematic_rate(gamma))),
                    ("diffusion", of_rate(&|gamma| zone.diffusion_rate(gamma))),
                ]);
            }
            times.push(("crossing", of_rate(&|_| LIGHT_SPEED / radius)));
            times.retain(|(_, times)| times.iter().all(|time| time.is_finite()));
            Ok(TimeScales { gamma, times })
        })
    }
}
