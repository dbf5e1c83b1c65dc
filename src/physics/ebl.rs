//! Optical depth of the extragalactic background light, interpolated from a table.

use crate::numerics::interpolate::locate;
use serde::{Deserialize, Serialize};
use std::f64::consts::LN_10;

/// τ on a grid of redshift and ln ν. The first row is at z = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DepthTable {
    #[serde(rename = "z")]
    pub redshifts: Vec<f64>,
    pub ln_nu: Vec<f64>,
    /// One row after another, a row for each redshift.
    #[serde(rename = "tau")]
    pub depths: Vec<f64>,
}

impl DepthTable {
    pub fn highest_redshift(&self) -> f64 {
        self.redshifts[self.redshifts.len() - 1]
    }

    pub fn highest_ln_nu(&self) -> f64 {
        self.ln_nu[self.ln_nu.len() - 1]
    }

    /// τ, bilinear in z and ln ν. It fades to zero over the decade below the table, and holds its last value above.
    pub fn depth(&self, redshift: f64, ln_nu: &[f64], out: &mut [f64]) {
        let (row, z_share) = locate(&self.redshifts, redshift);
        let (near, far) = self.depths[row * self.ln_nu.len()..].split_at(self.ln_nu.len());
        let column = |i: usize| near[i] + z_share * (far[i] - near[i]);
        for (&ln_nu, depth) in ln_nu.iter().zip(out) {
            *depth = if ln_nu < self.ln_nu[0] {
                column(0) * (1.0 + (ln_nu - self.ln_nu[0]) / LN_10).max(0.0).powi(4)
            } else {
                let (cell, share) = locate(&self.ln_nu, ln_nu);
                column(cell) + share.min(1.0) * (column(cell + 1) - column(cell))
            };
        }
    }
}
