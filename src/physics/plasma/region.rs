//! Radiative transfer in a uniform sphere or spherical shell.
//!
//! A photon that is born anywhere inside escapes with p = ∫2πb (1 − e^(−αl)) db/(αV), where l is the part of the line at
//! impact parameter b that lies in matter. Its mean path inside is (1 − p)/α.

use crate::numerics::elementwise::exp_of;
use crate::numerics::quadrature::panels;
use crate::physics::constants::LIGHT_SPEED;
use crate::physics::photons::sphere::mean_path_at;
use std::f64::consts::PI;

/// Radii in cm. A sphere has no hollow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Region {
    pub hollow: f64,
    pub thickness: f64,
}

/// For each absorption coefficient, p and the mean path in cm.
pub(super) struct Transfer {
    pub escape: Vec<f64>,
    pub path: Vec<f64>,
}

impl Region {
    pub fn outer(self) -> f64 {
        self.hollow + self.thickness
    }

    pub fn volume(self) -> f64 {
        4.0 / 3.0 * PI * self.thickness * (3.0 * self.hollow * self.outer() + self.thickness.powi(2))
    }

    /// That of a sphere of the same volume.
    pub fn equivalent_radius(self) -> f64 {
        if self.hollow > 0.0 { (0.75 * self.volume() / PI).cbrt() } else { self.thickness }
    }

    pub fn crossing_time(self) -> f64 {
        self.thickness / LIGHT_SPEED
    }

    pub(super) fn transfer(self, opacity: &[f64]) -> Transfer {
        let mut transfer = Transfer { escape: vec![0.0; opacity.len()], path: vec![0.0; opacity.len()] };
        let mut add = |length: f64, share: f64, of_depth: fn(f64, f64) -> (f64, f64)| {
            let through = exp_of(opacity.iter().map(|opacity| (-opacity * length).max(-100.0)));
            for (i, through) in through.into_iter().enumerate() {
                let (escape, path) = of_depth(opacity[i] * length, through);
                transfer.escape[i] += share * escape;
                transfer.path[i] += share * path * length;
            }
        };
        // Lines that miss the hollow have the lengths of those through a sphere whose radius is the tangent to it.
        let tangent = (self.thickness * (self.hollow + self.outer())).sqrt();
        add(2.0 * tangent, 4.0 / 3.0 * PI * tangent.powi(3) / self.volume(), through_a_sphere);
        // A line that has 2λ in matter has b db = (tangent⁴ − λ⁴) dλ/(4λ³).
        for (ln_half, width) in panels(self.thickness.ln(), tangent.ln(), 1.5, 6).filter(|_| self.hollow > 0.0) {
            let half = ln_half.exp();
            add(2.0 * half, PI * (tangent.powi(4) - half.powi(4)) / half * width / self.volume(), along_a_line);
        }
        transfer
    }
}

/// p, and the mean path in diameters.
fn through_a_sphere(depth: f64, through: f64) -> (f64, f64) {
    let path = mean_path_at(depth, through);
    let escape = if depth < 1.0 {
        1.0 - depth * path
    } else {
        3.0 / depth * (0.5 + (through - (1.0 - through) / depth) / depth)
    };
    (escape, path)
}

/// p, and the mean path as a share of the line.
fn along_a_line(depth: f64, through: f64) -> (f64, f64) {
    if depth < 1e-3 {
        return (1.0 - depth / 2.0, 0.5 - depth / 6.0);
    }
    let escape = (1.0 - through) / depth;
    (escape, (1.0 - escape) / depth)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_is_clear_when_thin_and_shines_from_its_surface_when_thick() {
        for hollow in [0.0, 1e-3, 1.0, 1e3] {
            let region = Region { hollow, thickness: 1.0 };
            let Transfer { escape, path } = region.transfer(&[0.0, 1e9]);
            assert!((escape[0] - 1.0).abs() < 1e-6);
            assert!((escape[1] * 1e9 * region.volume() / (PI * region.outer().powi(2)) - 1.0).abs() < 1e-6);
            assert!(hollow > 1e-3 || (path[0] - 0.75).abs() < 1e-3);
        }
    }
}
