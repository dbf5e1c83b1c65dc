//! The photons that evolving electrons feel, from step to step.
//!
//! What they feel of their own photons is extrapolated over a step, computed once at its end, and mixed with that
//! guess. Without the mixing, fast cooling would be unstable.

use super::losses::{LOSS_PER_DENSITY, Lattice};
use super::own_photons::OwnPhotons;
use super::zones::{Course, Region};
use crate::numerics::lattice::Stencils;
use crate::physics::processes::second_order;

/// The share of the difference from the guess that is taken.
const MIXING: f64 = 0.6;

/// Energy densities on the lattice of losses, for one region.
pub(super) struct ComptonLosses<'a> {
    course: &'a Course,
    region: Region,
    lattice: Lattice,
    stencils: Stencils,
    /// γ² times the width of each cell.
    weights: Vec<f64>,
    /// For a sphere that never changes.
    photons: Option<OwnPhotons>,
    /// The height for which `external` holds.
    height: f64,
    external: Vec<f64>,
    /// What is felt of the own photons now, its slope in time, and the guess for the end of the step.
    own: Vec<f64>,
    slope: Vec<f64>,
    guess: Vec<f64>,
    /// The truth at the end of the step, less the guess.
    miss: Vec<f64>,
}

impl<'a> ComptonLosses<'a> {
    /// For the electrons `f` at the start.
    pub fn new(course: &'a Course, region: Region, f: &[f64]) -> Self {
        let cells = course.cells;
        let lattice = Lattice::reaching(cells.top());
        let nothing = vec![0.0; lattice.size];
        let mut losses = Self {
            course,
            region,
            lattice,
            stencils: lattice.stencils(&cells.centres().collect::<Vec<f64>>()),
            weights: cells.gamma().iter().map(|gamma| gamma * gamma * cells.width).collect(),
            photons: None,
            height: f64::NAN,
            external: nothing.clone(),
            own: nothing.clone(),
            slope: nothing.clone(),
            guess: nothing.clone(),
            miss: nothing,
        };
        losses.own = losses.felt_of(f, 0.0);
        losses
    }

    fn felt_of(&mut self, f: &[f64], time: f64) -> Vec<f64> {
        let (sphere, volume) = self.course.place(self.region, time);
        if !self.course.targets.has_own() || sphere.field == 0.0 {
            return vec![0.0; self.lattice.size];
        }
        if self.region == Region::Radiation && self.course.radiator.expansion.is_some() {
            self.photons = None;
        }
        let photons = self
            .photons
            .get_or_insert_with(|| OwnPhotons::new(self.lattice, sphere.radius, sphere.field, sphere.self_absorbed));
        let dilution = volume.recip();
        let amounts = f.iter().zip(&self.weights).map(|(f, weight)| f * weight * dilution);
        let mut felt = photons.felt(&self.stencils.spread(amounts));
        if self.course.targets.self_compton {
            self.lattice.add_felt(&second_order::bath(&self.course.cells.blob(f, volume, sphere)), &mut felt);
        }
        felt
    }

    fn in_cells(&mut self, own: &[f64], time: f64) -> Vec<f64> {
        if let Some(flight) = self.course.flight {
            let height = flight.height_at(if self.region == Region::Radiation { time } else { 0.0 });
            if height != self.height {
                self.height = height;
                self.external.fill(0.0);
                self.course.targets.add_external(self.lattice, height, flight.bulk_factor, &mut self.external);
            }
        }
        let all: Vec<f64> = own.iter().zip(&self.external).map(|(own, external)| own + external).collect();
        self.stencils.read(&all)
    }

    /// What each cell feels at the start of a step, and by the guess at its end.
    pub fn predict(&mut self, time: f64, length: f64) -> [Vec<f64>; 2] {
        self.guess = self.own.iter().zip(&self.slope).map(|(own, slope)| (own + slope * length).max(0.0)).collect();
        [self.in_cells(&self.own.clone(), time), self.in_cells(&self.guess.clone(), time + length)]
    }

    /// Compares the guess with the electrons `f` at the end of the step. Gives the largest error of the losses, as a
    /// share of them with those to the energy density `magnetic`, and of a rate of one in `span` seconds.
    pub fn error(&mut self, f: &[f64], time: f64, magnetic: f64, span: f64) -> f64 {
        self.miss = self.felt_of(f, time);
        let mut worst: f64 = 0.0;
        let mut slowest = 1.0 / (LOSS_PER_DENSITY * span * Lattice::ln_gamma(0).exp());
        let fall = (Lattice::ln_gamma(0) - Lattice::ln_gamma(1)).exp();
        for ((miss, guess), external) in self.miss.iter_mut().zip(&self.guess).zip(&self.external) {
            let scale = miss.max(*guess) + external + magnetic + slowest;
            *miss -= guess;
            worst = if miss.is_finite() { worst.max(miss.abs() / scale) } else { f64::INFINITY };
            slowest *= fall;
        }
        worst
    }

    /// Ends a step of `length`. One that was cut far below the `usual` length says little of the slope.
    pub fn accept(&mut self, length: f64, usual: f64) {
        for (((own, slope), guess), miss) in self.own.iter_mut().zip(&mut self.slope).zip(&self.guess).zip(&self.miss) {
            *slope = (guess - *own) / length + MIXING * miss / length.max(0.3 * usual);
            *own = guess + MIXING * miss;
        }
    }
}
