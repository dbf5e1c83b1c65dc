//! A mixture of Student-t clouds, fitted to where a chain has been, from which moves are proposed.
//!
//! A bent ridge or an L-shaped plateau is a few clouds, each with its own orientation. A move
//! within the mixture leaves the mixture's own density unchanged, so it is accepted as often as that
//! density is close to the true one, and it can cross the whole posterior at once.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The degrees of freedom of each cloud. Heavy tails keep a walker from sticking where the fit is too thin.
const FREEDOM: f64 = 7.0;
const MOST_CLOUDS: usize = 20;
const ROUNDS: usize = 14;

struct Cloud {
    centre: DVector<f64>,
    /// The lower Cholesky factor of the covariance, and its inverse.
    spread: DMatrix<f64>,
    whitening: DMatrix<f64>,
    /// ln of the cloud's share over its volume.
    ln_height: f64,
}

impl Cloud {
    /// The cloud of weighted points, which are the columns of `points`. `prior` keeps a small one from collapsing.
    fn of(points: &DMatrix<f64>, weights: &DVector<f64>, prior: &DMatrix<f64>) -> Option<Self> {
        let total = weights.sum();
        let centre = points * weights / total;
        let offsets =
            DMatrix::from_fn(points.nrows(), points.ncols(), |i, j| (points[(i, j)] - centre[i]) * weights[j].sqrt());
        let spread = ((&offsets * offsets.transpose() + prior) / total).cholesky()?.unpack();
        let whitening = spread.solve_lower_triangular(&DMatrix::identity(centre.len(), centre.len()))?;
        let ln_height = total.ln() - spread.diagonal().map(f64::ln).sum();
        (total > 2.0 * centre.len() as f64 && ln_height.is_finite()).then_some(Self {
            centre,
            spread,
            whitening,
            ln_height,
        })
    }

    /// The squared distance from the centre, in units of the spread.
    fn distance(&self, x: &[f64]) -> f64 {
        let whitened = |row: usize| (0..=row).map(|i| self.whitening[(row, i)] * (x[i] - self.centre[i])).sum::<f64>();
        (0..x.len()).map(|row| whitened(row).powi(2)).sum()
    }
}

pub(super) struct Mixture(Vec<Cloud>);

/// Turns logarithms into shares, and returns ln of their sum.
fn normalise(logs: &mut [f64]) -> f64 {
    let highest = logs.iter().copied().fold(f64::MIN, f64::max);
    logs.iter_mut().for_each(|log| *log = (*log - highest).exp());
    let total: f64 = logs.iter().sum();
    logs.iter_mut().for_each(|share| *share /= total);
    highest + total.ln()
}

/// An index drawn in proportion to `weights`.
fn draw(weights: &[f64], random: &mut Xoshiro256PlusPlus) -> usize {
    let mut left = random.random::<f64>() * weights.iter().sum::<f64>();
    let is_reached = |weight: &f64| {
        left -= weight;
        left <= 0.0
    };
    weights.iter().position(is_reached).unwrap_or(0)
}

/// Each point's membership of clouds that start far apart, as in k-means++.
fn first_memberships(
    points: &DMatrix<f64>,
    whole: &Cloud,
    count: usize,
    random: &mut Xoshiro256PlusPlus,
) -> DMatrix<f64> {
    let whitened = &whole.whitening * points;
    let (mut gaps, mut nearest) = (vec![1e300 / points.ncols() as f64; points.ncols()], vec![0; points.ncols()]);
    for cloud in 0..count {
        let seed = whitened.column(draw(&gaps, random));
        for (index, point) in whitened.column_iter().enumerate() {
            let gap = point.iter().zip(&seed).map(|(a, b)| (a - b).powi(2)).sum();
            if gap < gaps[index] {
                (gaps[index], nearest[index]) = (gap, cloud);
            }
        }
    }
    DMatrix::from_fn(count, points.ncols(), |cloud, point| f64::from(nearest[point] == cloud))
}

/// At most `most` of the points whose `width` coordinates follow one another in `all`, picked at random.
pub(super) fn some_points(all: &[f64], width: usize, most: usize, random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let count = all.len() / width;
    let picked = rand::seq::index::sample(random, count, most.min(count));
    picked.into_iter().flat_map(|index| &all[index * width..][..width]).copied().collect()
}

impl Mixture {
    /// Fits points of `width` coordinates by expectation-maximisation; nothing if they do not fill all dimensions.
    pub fn fit(coordinates: Vec<f64>, width: usize, random: &mut Xoshiro256PlusPlus) -> Option<Self> {
        let points = &DMatrix::from_vec(width, coordinates.len() / width, coordinates);
        let (dimensions, count) = points.shape();
        let whole = Cloud::of(points, &DVector::repeat(count, 1.0), &DMatrix::zeros(dimensions, dimensions))?;
        let prior = &whole.spread * whole.spread.transpose() * 0.02;
        let mut memberships =
            first_memberships(points, &whole, (count / (20 * dimensions)).clamp(1, MOST_CLOUDS), random);
        let mut clouds = Vec::new();
        for _ in 0..ROUNDS {
            clouds = (0..memberships.nrows())
                .into_par_iter()
                .filter_map(|cloud| Cloud::of(points, &memberships.row(cloud).transpose(), &prior))
                .collect();
            memberships = DMatrix::zeros(clouds.len(), count);
            memberships
                .as_mut_slice()
                .par_chunks_mut(clouds.len().max(1))
                .zip(points.as_slice().par_chunks(dimensions))
                .for_each(|(shares, x)| {
                    shares
                        .iter_mut()
                        .zip(&clouds)
                        .for_each(|(share, cloud)| *share = cloud.ln_height - cloud.distance(x) / 2.0);
                    normalise(shares);
                });
        }
        // Evening out the shares sends more proposals to the thin ends, where walkers would otherwise linger.
        for cloud in &mut clouds {
            cloud.ln_height -= 0.3 * (cloud.ln_height + cloud.spread.diagonal().map(f64::ln).sum());
        }
        Some(Self(clouds)).filter(|mixture| !mixture.0.is_empty())
    }

    /// ln of the density at `x`, up to a constant, and each cloud's share of it.
    fn density(&self, x: &[f64]) -> (f64, [f64; MOST_CLOUDS]) {
        let mut shares = [0.0; MOST_CLOUDS];
        for (share, cloud) in shares.iter_mut().zip(&self.0) {
            *share = cloud.ln_height - (FREEDOM + x.len() as f64) / 2.0 * (1.0 + cloud.distance(x) / FREEDOM).ln();
        }
        (normalise(&mut shares[..self.0.len()]), shares)
    }

    /// A fresh draw from the mixture, or else a step within the cloud that `x` is in.
    /// With it comes the logarithm of the factor that makes the move reversible.
    pub fn propose(&self, x: &[f64], random: &mut Xoshiro256PlusPlus) -> (Vec<f64>, f64) {
        let (ln_density, shares) = self.density(x);
        let is_fresh = random.random::<f64>() < 0.6;
        let weights: Vec<f64> = self
            .0
            .iter()
            .zip(shares)
            .map(
                |(cloud, share)| {
                    if is_fresh { cloud.ln_height.exp() * cloud.spread.diagonal().product() } else { share }
                },
            )
            .collect();
        let cloud = &self.0[draw(&weights, random)];
        // A Student-t is a normal of random width. A step keeps the width that suits x, and part of its offset.
        let (stride, freedom, distance) = if is_fresh {
            (1.0, FREEDOM, 0.0)
        } else {
            (0.15_f64.powf(random.random()), FREEDOM + x.len() as f64, cloud.distance(x))
        };
        let width =
            stride * ((FREEDOM + distance) / ChiSquared::new(freedom).map_or(freedom, |law| random.sample(law))).sqrt();
        let noise = &cloud.spread * DVector::from_fn(x.len(), |_, _| width * random.sample::<f64, _>(StandardNormal));
        let kept = (1.0 - stride * stride).sqrt();
        let proposal: Vec<f64> =
            (0..x.len()).map(|i| cloud.centre[i] + kept * (x[i] - cloud.centre[i]) + noise[i]).collect();
        let ln_factor = ln_density - self.density(&proposal).0;
        (proposal, ln_factor)
    }
}
