//! Points merged in bins of frequency, by their weighted mean or their median.

use super::observations::{ASSUMED_ERROR, ObsData, Point, ROUNDING_ERROR};
use crate::base::error::{Result, named_enum};
use crate::model::parameter::{Range, check_value};
use crate::numerics::interpolate::extent;
use crate::numerics::statistics::{quantile, sorted};

named_enum! {
    pub(crate) enum Average as "method" {
        Mean = "mean",
        Median = "median",
    }
}

/// The error, unless that is only left over from rounding.
fn sigma(point: &Point) -> f64 {
    if point.error() < ROUNDING_ERROR * point.flux { ASSUMED_ERROR * point.flux } else { point.error() }
}

/// The frequency, the flux and the error of the weighted mean, which is placed where the weight is.
fn weighted_mean(points: &[&Point], count_scatter: bool) -> [f64; 3] {
    let total: f64 = points.iter().map(|point| sigma(point).powi(-2)).sum();
    let mean = |of: &dyn Fn(&Point) -> f64| {
        points.iter().map(|point| of(point) * (sigma(point).powi(-2) / total)).sum::<f64>()
    };
    let flux = mean(&|point| point.flux);
    let scatter = mean(&|point| (point.flux - flux).powi(2)) / (points.len() - 1) as f64;
    [mean(&|point| point.nu.ln()).exp(), flux, (1.0 / total).max(if count_scatter { scatter } else { 0.0 }).sqrt()]
}

/// The same for the median, which heeds neither outliers nor tiny errors.
fn median(points: &[&Point], count_scatter: bool) -> [f64; 3] {
    /// σ over the median absolute deviation, for a normal distribution.
    const PER_DEVIATION: f64 = 1.4826;
    let middle = |of: &dyn Fn(&Point) -> f64| quantile(&sorted(points.iter().map(|point| of(point)).collect()), 0.5);
    let are_positive = points.iter().all(|point| point.flux > 0.0);
    let flux = if are_positive { middle(&|point| point.flux.ln()).exp() } else { middle(&|point| point.flux) };
    let scatter = if count_scatter { PER_DEVIATION * middle(&|point| (point.flux - flux).abs()) } else { 0.0 };
    // The median of many normal values has √(π/2) times the error of their mean.
    let inefficiency = if points.len() > 2 { std::f64::consts::FRAC_PI_2 } else { 1.0 };
    [
        middle(&|point| point.nu.ln()).exp(),
        flux,
        middle(&sigma).max(scatter) * (inefficiency / points.len() as f64).sqrt(),
    ]
}

fn merged(points: &[&Point], average: Average, count_scatter: bool) -> Point {
    if let [only] = points {
        return (*only).clone();
    }
    let [nu, flux, error] =
        if average == Average::Median { median(points, count_scatter) } else { weighted_mean(points, count_scatter) };
    let (lowest, highest) = extent(points.iter().map(|point| point.nu));
    let mut sets: Vec<&str> = points.iter().flat_map(|point| point.data_set.split('+')).collect();
    sets.sort_unstable();
    sets.dedup();
    let is_one_set = points.iter().all(|point| point.data_set == points[0].data_set);
    Point {
        nu: nu.clamp(lowest, highest),
        nu_error: (highest - lowest) / 2.0,
        flux,
        error_low: error,
        error_high: error,
        error_is_assumed: points.iter().all(|point| point.error_is_assumed),
        start: points.iter().filter_map(|point| point.start).reduce(f64::min),
        stop: points.iter().filter_map(|point| point.stop).reduce(f64::max),
        data_set: if is_one_set { points[0].data_set.clone() } else { sets.join("+") },
        ..points[0].clone()
    }
}

/// The points of each bin. Those with other corrections, or if `by_set` of another data set, are kept apart.
fn bins<'a>(points: impl Iterator<Item = &'a Point>, width: f64, origin: f64, by_set: bool) -> Vec<Vec<&'a Point>> {
    let mut bins = std::collections::BTreeMap::<_, Vec<&Point>>::new();
    for point in points {
        let index = ((point.nu.log10() - origin) / width + 1e-9).floor() as i64;
        bins.entry((index, point.is_dereddened, point.is_deabsorbed, by_set.then_some(&point.data_set)))
            .or_default()
            .push(point);
    }
    bins.into_values().collect()
}

fn in_order(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.nu.total_cmp(&b.nu));
    points
}

/// One point for each bin of `width` decades: the median of its detections, or if it has none, its middle upper limit.
pub(crate) fn medians(points: &[Point], width: f64, by_set: bool) -> Vec<Point> {
    let summary = |mut points: Vec<&Point>| {
        if points.iter().all(|point| point.is_limit) {
            points.sort_by(|a, b| a.flux.total_cmp(&b.flux));
            return points[(points.len() - 1) / 2].clone();
        }
        points.retain(|point| !point.is_limit);
        merged(&points, Average::Median, true)
    };
    in_order(bins(points.iter(), width, 0.0, by_set).into_iter().map(summary).collect())
}

impl ObsData {
    /// Merges the detections in bins of `width` decades, by their weighted mean. Upper limits stay as they are.
    pub fn group_data(&mut self, width: f64) -> Result<()> {
        self.group(width, 0.0, Average::Mean, true)
    }

    /// The same by their median, which suits archival data.
    pub fn group_by_median(&mut self, width: f64) -> Result<()> {
        self.group(width, 0.0, Average::Median, true)
    }

    /// The same with bins that start at log10 ν = `origin`; with `count_scatter`, errors cover the spread in a bin.
    pub(crate) fn group(&mut self, width: f64, origin: f64, average: Average, count_scatter: bool) -> Result<()> {
        check_value("bin_width", width, Range::new(1e-6, 100.0), false)?;
        let detections = bins(self.points.iter().filter(|point| !point.is_limit), width, origin, false);
        let merged = detections.iter().map(|points| merged(points, average, count_scatter));
        self.points = in_order(merged.chain(self.points.iter().filter(|point| point.is_limit).cloned()).collect());
        Ok(())
    }
}
