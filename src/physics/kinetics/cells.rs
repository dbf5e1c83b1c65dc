//! Even cells of ln γ, on which electrons evolve as f = dN/d ln γ of a whole zone.

use crate::numerics::elementwise::exp_of;
use crate::numerics::lattice::Stencils;
use crate::numerics::quadrature::gauss;
use crate::physics::Accuracy;
use crate::physics::blob::{Blob, Population, Sphere};
use crate::physics::particles::electrons::{Electrons, Shape};
use crate::physics::particles::gridded;
use std::rc::Rc;

/// In ln γ. Errors at a cut-off grow with its third power.
const WIDEST: f64 = 0.02;
/// The cells kept above electrons that only cool, over which their ripples fall to 1e-7.
pub(super) const HEADROOM: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cells {
    /// ln γ of the lowest face.
    pub bottom: f64,
    pub width: f64,
    pub count: usize,
    pub accuracy: Accuracy,
}

impl Cells {
    pub fn new(lowest: f64, highest: f64, accuracy: Accuracy) -> Self {
        let length = (highest / lowest).ln();
        let count = ((length / WIDEST).ceil() as usize).max(HEADROOM) * accuracy.refinement();
        Self { bottom: lowest.ln(), width: length / count as f64, count, accuracy }
    }

    /// The same without the cells that nothing below `ln_gamma` can reach by cooling.
    pub fn up_to(self, ln_gamma: f64) -> Self {
        Self { count: self.count.min(((ln_gamma - self.bottom) / self.width) as usize + HEADROOM), ..self }
    }

    pub fn top(self) -> f64 {
        self.bottom + self.count as f64 * self.width
    }

    pub fn centres(self) -> impl Iterator<Item = f64> {
        (0..self.count).map(move |cell| self.bottom + (cell as f64 + 0.5) * self.width)
    }

    pub fn gamma(self) -> Vec<f64> {
        exp_of(self.centres())
    }

    /// f of `count` electrons, without those that lie outside. Each is shared among four cells, so that an edge may
    /// lie anywhere, and the number and the energy are kept.
    pub fn share(self, electrons: &Electrons, count: f64) -> Vec<f64> {
        let mut nodes = Vec::new();
        for piece in &electrons.pieces {
            let low = (f64::from(piece.low).max(self.bottom) - self.bottom) / self.width - 0.5;
            let high = (f64::from(piece.high).min(self.top()) - self.bottom) / self.width - 0.5;
            let order = if high - low < 8.0 { 8 } else { 3 };
            let mut from = low;
            while from < high {
                let to = (from.floor() + 1.0).min(high);
                nodes.extend(gauss(from, to, order));
                from = to;
            }
        }
        let gamma = exp_of(nodes.iter().map(|node| self.bottom + (node.0 + 0.5) * self.width));
        let shares = electrons.share_at(&gamma);
        let amounts =
            shares.iter().zip(&gamma).zip(&nodes).map(|((share, gamma), node)| count * share * gamma * node.1);
        // What falls on two cells beyond either end is mirrored back, which leaves no ripple there.
        let padded = Stencils::new(nodes.iter().map(|node| node.0 + 2.0), self.count + 4).spread(amounts);
        let mut f = padded[2..self.count + 2].to_vec();
        for beyond in 0..2 {
            f[beyond] += padded[1 - beyond];
            f[self.count - 1 - beyond] += padded[self.count + 2 + beyond];
        }
        f
    }

    /// `sphere` at the density that the electrons `f` have in `volume`.
    pub fn blob(self, f: &[f64], volume: f64, sphere: Sphere) -> Blob {
        let (solved, is_filled) = gridded::solved(self.bottom, self.width, f);
        let population = Rc::new(Population::new(&Shape::Solved(Rc::new(solved)), self.accuracy));
        sphere.filled(if is_filled { population.electrons.integral() / volume } else { 0.0 }, population)
    }
}
