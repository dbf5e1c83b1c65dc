//! The one integral over electrons that is left of Compton scattering, for any seed photons:
//!
//! I(ε₁) = ε₁² ∫ dγ n(γ)/γ² [G₀(ε_min) + G₁(ε_min) w²/(2(1 + w))], w = ε₁/(γ − ε₁), ε_min = w/(4γ).
//!
//! The variable is u = ln(γ/ε₁ − 1), which removes the Klein-Nishina singularity at γ = ε₁. For each
//! ε₁ a coarse scan finds where the integrand lives, and Gauss panels then cover only that window.

use crate::numerics::pair_table::PairTable;
use crate::numerics::quadrature::LANE_RULE;
use crate::numerics::simd::*;
use crate::physics::particles::electrons::Electrons;
use std::f32::consts::LN_2;

/// The span in u over which sixteen Gauss nodes resolve the integrand.
const PANEL_WIDTH: f32 = 5.0;
/// A peak of standard deviation σ needs panels no wider than this many σ.
const PANEL_SIGMAS: f32 = 9.0;
/// The window ends where the integrand is this many e-folds below its peak.
const WINDOW_DEPTH: f32 = 9.5;
/// Keeps e^u within single precision.
const LARGEST_U: f32 = 80.0;
/// Panels evaluated together: enough to hide latency, few enough to stay in the fastest cache.
const BATCH: usize = 32;

pub(crate) struct Scattering<'a> {
    pub electrons: &'a Electrons,
    /// ln of the factor by which the electrons' energies are boosted.
    pub ln_boost: f32,
    /// ln G₀ and G₁/G₀ against ln ε_min − `seed_origin`.
    pub seeds: &'a PairTable,
    pub seed_origin: f32,
    /// How many times denser than usual the seeds need the nodes to be.
    pub seed_sharpness: f32,
}

/// Sixteen nodes from `start` to `start + width`, for the photon energy in lane `owner`.
#[derive(Clone, Copy, Default)]
struct Panel {
    start: f32,
    width: f32,
    owner: usize,
}

/// The integrand's parts at the nodes of a batch of panels.
///
/// Each step runs over the whole batch before the next begins. The chains of dependent operations
/// are then short enough for the CPU to overlap neighbouring panels, which nearly doubles the speed.
struct Stages {
    /// u, and at last ln of the integrand without its recoil term.
    exponent: [Block; BATCH],
    /// v = e^u, then ln γ, then ln f, and at last G₁/G₀.
    scratch: [Block; BATCH],
    /// ln ε_min − `seed_origin`.
    seed_position: [Block; BATCH],
    /// w²/(2(1 + w)) = 1/(2v(1 + v)), or its logarithm during the scan.
    recoil: [Block; BATCH],
    /// What the electrons' shape has besides ln f.
    factor: [Block; BATCH],
}

/// The state of sixteen photon energies.
struct Group {
    ln_energy: Block,
    /// The u of each edge of the electrons' smooth pieces, no lower than the kinematic threshold.
    edges: Vec<Block>,
    /// ln of the integrand's highest value in the scan.
    peak: Block,
    sums: [Block; LANES],
    panels: Vec<Panel>,
    stages: Stages,
}

/// ln(e^z − 1), and very low where there is none.
#[inline(always)]
fn ln_expm1<S: Simd>(simd: S, z: Lanes<S>) -> Lanes<S> {
    let z = z.max(0.0).min(LARGEST_U);
    let series = z * polynomial(simd, z, [1.0, 1. / 2., 1. / 6., 1. / 24.]);
    ln(simd, z.simd_lt(0.1).select(series, exp(simd, z) - 1.0))
}

/// ln(1 + e^u) to 0.02, which is close enough to find a window unless the electrons are steep or narrow.
#[inline(always)]
fn rough_ln_1p_exp<S: Simd>(u: Lanes<S>) -> Lanes<S> {
    let nearness = u.abs().mul_add(-1.0 / (8.0 * LN_2), 1.0).max(0.0);
    let squared = nearness * nearness;
    (squared * squared).mul_add(LN_2, u.max(0.0))
}

impl Scattering<'_> {
    /// Sets the limits of integration.
    #[inline(always)]
    fn bound<S: Simd>(&self, simd: S, group: &mut Group) {
        let ln_energy = group.ln_energy.load(simd);
        // The hardest seed photon needs v(1 + v) = c, with v = e^u.
        let ln_c = -ln_energy - (self.seed_origin + self.seeds.end() + 2.0 * LN_2);
        let moderate = ln_c.max(-60.0).min(60.0);
        let root = exp(simd, moderate).mul_add(4.0, 1.0).sqrt().mul_add(0.5, 0.5);
        let threshold = (ln_c - ln(simd, root) - (ln_c - moderate).max(0.0) * 0.5).max(-LARGEST_U);
        let unboosted = ln_energy - self.ln_boost;
        let lowest = self.electrons.range().0;
        group.edges.clear();
        for ln_gamma in [lowest].into_iter().chain(self.electrons.pieces.iter().map(|piece| piece.high)) {
            group.edges.push(Block::of(ln_expm1(simd, splat(simd, ln_gamma) - unboosted).max(threshold)));
        }
    }

    /// Evaluates the integrand at these panels, whose nodes lie at the shares `nodes` of their widths.
    #[inline(always)]
    fn evaluate<S: Simd, const SCAN: bool>(
        &self,
        simd: S,
        panels: &[Panel],
        nodes: &Block,
        ln_energy: &Block,
        stages: &mut Stages,
    ) {
        let (count, is_rough) = (panels.len().min(BATCH), SCAN && self.electrons.lattice_refinement() == 1);
        let Stages { exponent, scratch, seed_position, recoil, factor } = stages;
        for (i, panel) in panels[..count].iter().enumerate() {
            let u = nodes.load(simd).mul_add(panel.width, panel.start);
            exponent[i] = Block::of(u);
            if !is_rough {
                scratch[i] = Block::of(exp(simd, u));
            }
        }
        for (i, panel) in panels[..count].iter().enumerate() {
            let (u, v, ln_energy) = (exponent[i].load(simd), scratch[i].load(simd), ln_energy.0[panel.owner % LANES]);
            let (ln_ratio, capped) = (if is_rough { rough_ln_1p_exp(u) } else { ln(simd, v + 1.0) }, v.min(1e15));
            let ln_product = u + ln_ratio;
            recoil[i] =
                Block::of(if SCAN { -ln_product - LN_2 } else { splat(simd, 0.5) / capped.mul_add(capped, capped) });
            seed_position[i] = Block::of(splat(simd, -ln_energy - 2.0 * LN_2 - self.seed_origin) - ln_product);
            (exponent[i], scratch[i]) =
                (Block::of(ln_ratio.mul_add(-2.0, u)), Block::of(ln_ratio + (ln_energy - self.ln_boost)));
        }
        self.electrons.ln_shape::<S, SCAN>(simd, &mut scratch[..count], factor);
        for i in 0..count {
            let (ln_gain, ratio) = self.seeds.lookup(simd, seed_position[i].load(simd));
            exponent[i] = Block::of(exponent[i].load(simd) + scratch[i].load(simd) + ln_gain);
            if !SCAN {
                scratch[i] = Block::of(ratio);
            }
        }
    }

    /// Scans the first `count` energies, and lays panels where the integrand matters beside `ln_floor`.
    #[inline(always)]
    fn plan<S: Simd>(&self, simd: S, group: &mut Group, count: usize, ln_floor: &Block) {
        let (low, high) = (group.edges[0], group.edges[group.edges.len() - 1]);
        let spacing = Block::of((high.load(simd) - low.load(simd)) * (1.0 / (LANES - 1) as f32));
        let (mut scans, mut live) = ([Panel::default(); LANES], 0);
        for lane in (0..count).filter(|&lane| spacing.0[lane] > 0.0) {
            scans[live] = Panel { start: low.0[lane], width: spacing.0[lane], owner: lane };
            live += 1;
        }
        self.evaluate::<S, true>(simd, &scans[..live], &Block::RAMP, &group.ln_energy, &mut group.stages);
        for (scan, (profile, recoil)) in
            scans[..live].iter().zip(group.stages.exponent.iter_mut().zip(&group.stages.recoil))
        {
            let heights = profile.load(simd) + recoil.load(simd).max(0.0);
            (*profile, group.peak.0[scan.owner]) = (Block::of(heights), heights.reduce_max());
        }
        let refinement = self.electrons.accuracy.refinement() as f32;
        let depth = WINDOW_DEPTH * (refinement + f32::from(self.electrons.has_thin_layers()));
        let level = Block::of(group.peak.load(simd).max(ln_floor.load(simd) - 1.7) - depth);
        // Each window's ends as points of the scan, and the profile's bend at its peak. Idle lanes keep an empty window.
        let [mut first, mut last, mut bend] = [Block::ZERO; 3];
        for (&Panel { owner, .. }, profile) in scans[..live].iter().zip(&group.stages.exponent) {
            let (lane, heights) = (owner % LANES, profile.load(simd));
            let matters = heights.simd_gt(level.0[lane]).to_bitmask();
            if matters != 0 {
                (first.0[lane], last.0[lane]) = (matters.trailing_zeros() as f32 - 1.0, matters.ilog2() as f32 + 1.0);
                let top =
                    (heights.simd_eq(group.peak.0[lane]).to_bitmask().trailing_zeros() as usize).clamp(1, LANES - 2);
                bend.0[lane] = 2.0 * profile.0[top] - profile.0[top - 1] - profile.0[top + 1];
            }
        }
        let (low, spacing) = (low.load(simd), spacing.load(simd).max(1e-20));
        let (from, to) = (first.load(simd).mul_add(spacing, low), last.load(simd).mul_add(spacing, low));
        let for_peak = bend.load(simd).max(0.0).min(40.0).sqrt() / (spacing * PANEL_SIGMAS);
        group.panels.clear();
        for (piece, ends) in self.electrons.pieces.iter().zip(group.edges.windows(2)) {
            let start = ends[0].load(simd).max(from);
            let span = ends[1].load(simd).min(to) - start;
            let panels =
                (span * for_peak.max(piece.sharpness.max(self.seed_sharpness) / PANEL_WIDTH) * refinement).ceil();
            let (start, width, panels) =
                (Block::of(start), Block::of(span / panels), panels.to_int::<IntLanes<S>>().to_array());
            for (owner, (&panels, (&start, &width))) in panels.iter().zip(start.0.iter().zip(&width.0)).enumerate() {
                for panel in 0..panels {
                    group.panels.push(Panel { start: start + panel as f32 * width, width, owner });
                }
            }
        }
    }

    #[inline(always)]
    fn sum_panels<S: Simd>(&self, simd: S, group: &mut Group) {
        let rule = &*LANE_RULE;
        group.sums = [Block::ZERO; LANES];
        for panels in group.panels.chunks(BATCH) {
            self.evaluate::<S, false>(simd, panels, &rule.nodes, &group.ln_energy, &mut group.stages);
            let Stages { exponent, scratch: ratio, recoil, factor, .. } = &group.stages;
            for (i, panel) in panels.iter().enumerate() {
                let exponent = exponent[i].load(simd) - group.peak.0[panel.owner];
                let weight = ratio[i].load(simd).mul_add(recoil[i].load(simd), 1.0)
                    * (rule.weights.load(simd) * panel.width)
                    * factor[i].load(simd);
                let sum = &mut group.sums[panel.owner];
                *sum = Block::of(exp(simd, exponent.min(40.0)).mul_add(weight, sum.load(simd)));
            }
        }
    }

    #[inline(always)]
    fn integrate<S: Simd>(&self, simd: S, ln_nu: &[f64], to_energy: f64, ln_scale: f64, values: &mut [f64]) {
        let empty = [Block::ZERO; BATCH];
        let mut group = Group {
            ln_energy: Block::ZERO,
            edges: Vec::with_capacity(self.electrons.pieces.len() + 1),
            peak: Block::ZERO,
            sums: [Block::ZERO; LANES],
            panels: Vec::with_capacity(4 * LANES),
            stages: Stages {
                exponent: empty,
                scratch: empty,
                seed_position: empty,
                recoil: empty,
                factor: [Block::ONE; BATCH],
            },
        };
        let ln_scale = ln_scale - f64::from(self.electrons.ln_norm);
        for (ln_nu, values) in ln_nu.chunks(LANES).zip(values.chunks_mut(LANES)) {
            group.ln_energy = Block::shifted(ln_nu, to_energy);
            let ln_floor = Block::of(Block::shifted(values, -ln_scale).load(simd) - group.ln_energy.load(simd));
            self.bound(simd, &mut group);
            self.plan(simd, &mut group, ln_nu.len(), &ln_floor);
            self.sum_panels(simd, &mut group);
            let mut totals = Block::ZERO;
            for (total, sum) in totals.0.iter_mut().zip(&group.sums) {
                *total = sum.load(simd).reduce_sum();
            }
            let logs = Block::of(ln(simd, totals.load(simd)) + group.peak.load(simd));
            for (lane, (value, ln_nu)) in values.iter_mut().zip(ln_nu).enumerate() {
                let ln_flux = f64::from(logs.0[lane]) + ln_nu + to_energy + ln_scale;
                *value = if totals.0[lane] > 0.0 { ln_flux } else { f64::NEG_INFINITY };
            }
        }
    }

    /// Replaces `values` by `ln_scale` + ln I at ln ε₁ = `ln_nu` + `to_energy`.
    ///
    /// On entry they hold the logarithm of the flux that the result will be added to, or minus infinity;
    /// whatever cannot matter beside that flux is skipped.
    pub fn ln_spectrum(&self, ln_nu: &[f64], to_energy: f64, ln_scale: f64, values: &mut [f64]) {
        vectorised!(simd => self.integrate(simd, ln_nu, to_energy, ln_scale, values));
    }
}
