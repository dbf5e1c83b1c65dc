//! The best fit, its errors, and what can be said about them.

pub use super::least_squares::FitStatus;
use super::least_squares::{Descent, Minimum};
use super::problem::{FitOptions, Metric, Problem, SavedProblem, Scale};
use super::random_stream;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::STARTS;
use crate::base::observer::{Interrupt, interrupt, note, progress};
use crate::base::text::counted;
use crate::data::observations::ObsData;
use crate::model::handle::{Kind, Model};
use crate::model::parameter::{Fitted, Parameter, Range};
use crate::model::saved::Format;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

/// The gain in χ² below which a descent ends.
const TOLERANCE: f64 = 1e-3;
/// Above this χ² a point, the start is far off, and a robust descent is tried as well.
const FAR_OFF: f64 = 30.0;
/// Added to the curvature, this caps the error of a coordinate that the data leave free at 100.
const RIDGE: f64 = 1e-4;
/// The rise in χ² from which an upper limit counts as a point: nearer to a detection's mean of 1 than to nothing.
const BINDING: f64 = 0.5;
const FIT_FORMAT: Format = Format { name: "jetscript-fit", version: 1 };

/// What the data say about one free parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// Its name, with that of its component where the name alone would not do.
    pub name: String,
    /// The best value.
    pub value: f64,
    /// The 1σ error from the curvature of χ², not rescaled; `None` at a bound, or where χ² is flat.
    pub error: Option<f64>,
    /// Whether the value sits on an end of the fit range.
    pub at_bound: bool,
    /// Whether the error spans over a factor of ten, or much of the fit range.
    pub unconstrained: bool,
}

/// The outcome of a fit.
#[derive(Clone)]
pub struct FitResult {
    pub(crate) problem: Arc<Problem>,
    pub(crate) x: Vec<f64>,
    /// Of the coordinates; zero for those at a bound.
    pub(crate) covariance: DMatrix<f64>,
    pub(crate) residuals: Vec<f64>,
    pub(crate) name: String,
    status: FitStatus,
    evaluations: usize,
}

impl std::fmt::Debug for FitResult {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "chisq {} for {} degrees of freedom, {}", self.chisq(), self.dof(), self.status.name())
    }
}

impl Problem {
    /// Runs `work` with a descent on this problem.
    pub(super) fn descent<T>(
        &self,
        metric: Metric,
        limits: &[Range],
        stop: &Interrupt,
        work: impl FnOnce(&Descent) -> T,
    ) -> T {
        let residuals = |x: &[f64]| self.residuals(x, metric);
        let (tolerance, budget) =
            if metric == Metric::Robust { (0.05, 100 * (limits.len() + 1)) } else { (TOLERANCE, usize::MAX) };
        let max_evaluations = self.options.max_evaluations.min(budget);
        work(&Descent { residuals: &residuals, limits, max_evaluations, tolerance, stop })
    }

    /// A descent that first comes near in logarithms.
    fn descend_from_afar(&self, start: &[f64], stop: &Interrupt) -> Result<Minimum> {
        let near = self.descent(Metric::Robust, &self.limits(), stop, |descent| descent.run(start))?;
        let mut minimum = self.descent(Metric::ChiSquare, &self.limits(), stop, |descent| descent.run(&near.x))?;
        minimum.evaluations += near.evaluations;
        Ok(minimum)
    }

    /// Anywhere in a narrow fit range, and near `centre` in a wide one.
    pub(super) fn random_start(&self, centre: &[f64], index: usize) -> Vec<f64> {
        let mut random = random_stream(self.options.seed, index as u64);
        let draw = |(axis, start): (&super::problem::Axis, f64)| {
            let (limits, spread) = (axis.limits(), if axis.scale == Scale::Log { 1.0 } else { 0.3 });
            let width = limits.max - limits.min;
            if width < 8.0 * spread {
                limits.min + width * random.random::<f64>()
            } else {
                start + spread * random.sample::<f64, _>(StandardNormal)
            }
        };
        self.axes.iter().zip(centre.iter().copied()).map(draw).collect()
    }

    /// The lowest of `so_far` and the descents from `count` starts, made on all cores. Infeasible starts are passed over.
    pub(super) fn search(
        &self,
        so_far: Option<Minimum>,
        count: usize,
        start: impl Fn(usize) -> Vec<f64> + Sync,
    ) -> Result<Minimum> {
        let (stop, mut best, mut failure) = (interrupt(), so_far, None);
        let mut evaluations = best.as_ref().map_or(0, |best| best.evaluations);
        let batch = if count == 1 { 1 } else { 16 * rayon::current_num_threads() };
        for first in (0..STARTS.check(count)?).step_by(batch) {
            let (last, descend) = (count.min(first + batch), |index| self.descend_from_afar(&start(index), &stop));
            let outcomes: Vec<_> =
                if count == 1 { vec![descend(0)] } else { (first..last).into_par_iter().map(descend).collect() };
            progress("searching", last, count, last == count || stop.is_raised());
            for outcome in outcomes {
                match outcome {
                    Ok(minimum) => {
                        evaluations += minimum.evaluations;
                        best = best.filter(|best| best.cost <= minimum.cost).or(Some(minimum));
                    }
                    Err(error) if error.kind() == ErrorKind::InvalidValue => failure = Some(error),
                    Err(error) => return Err(error),
                }
            }
        }
        let nothing = || failure.unwrap_or_else(|| Error::invalid("a search needs at least one start"));
        Ok(Minimum { evaluations, ..best.ok_or_else(nothing)? })
    }

    fn minimize(&self) -> Result<Minimum> {
        let (start, stop) = (self.start(), interrupt());
        let is_far_off = self.chi_square(&start).map_err(|error| error.within("at the start of the fit"))?
            > FAR_OFF * self.points.len() as f64;
        let mut best = self.descent(Metric::ChiSquare, &self.limits(), &stop, |descent| descent.run(&start))?;
        if (is_far_off || best.status != FitStatus::Converged) && best.status != FitStatus::OutOfEvaluations {
            best = self.search(Some(best), 1, |_| start.clone())?;
        }
        self.search(Some(best), self.options.starts.saturating_sub(1), |index| self.random_start(&start, index))
    }
}

impl FitResult {
    fn at(problem: Problem, x: &[f64], status: FitStatus, evaluations: usize) -> Result<Self> {
        let limits = problem.limits();
        let (best, jacobian) = problem.descent(Metric::ChiSquare, &limits, &interrupt(), |descent| {
            let mut best = descent.at(x)?;
            descent.jacobian(&mut best, true).map(|jacobian| (best, jacobian))
        })?;
        let inside: Vec<usize> =
            (0..x.len()).filter(|&i| limits[i].min + 1e-9 < best.x[i] && best.x[i] < limits[i].max - 1e-9).collect();
        let mut covariance = DMatrix::zeros(x.len(), x.len());
        let columns = jacobian.select_columns(&inside);
        let inverse = (!inside.is_empty())
            .then(|| columns.tr_mul(&columns).try_symmetric_eigen(1e-14, 10_000))
            .flatten()
            .map(|mut eigen| {
                eigen.eigenvalues.apply(|curvature| *curvature = 1.0 / (curvature.max(0.0) + RIDGE));
                eigen.recompose()
            });
        for (row, column) in (0..inside.len()).flat_map(|row| (0..inside.len()).map(move |column| (row, column))) {
            let unknown = if row == column { 1.0 / RIDGE } else { 0.0 };
            covariance[(inside[row], inside[column])] =
                inverse.as_ref().map_or(unknown, |inverse| inverse[(row, column)]);
        }
        let (name, residuals) = (problem.model.name(), best.residuals.as_slice().to_vec());
        Ok(Self { problem: Arc::new(problem), x: best.x, covariance, residuals, name, status, evaluations })
    }

    /// The result at a minimum, which is also written into the model.
    pub(super) fn adopt(problem: Problem, minimum: &Minimum) -> Result<Self> {
        let result = Self::at(problem, &minimum.x, minimum.status, minimum.evaluations)?;
        result.problem.model.parameters().iter().for_each(|parameter| parameter.record_fit(None));
        for (axis, estimate) in result.problem.axes.iter().zip(result.estimates()) {
            axis.parameter.set_value(estimate.value)?;
            axis.parameter.record_fit(Some(Fitted {
                val_start: axis.start,
                best_fit_val: estimate.value,
                best_fit_err: estimate.error,
            }));
        }
        Ok(result)
    }

    /// χ², in which an upper limit counts as −2 ln Φ((limit − model)/σ).
    pub fn chisq(&self) -> f64 {
        self.residuals.iter().map(|r| r * r).sum()
    }

    /// The number of detections and of upper limits that bind, less the number of free parameters; at least 0.
    /// A limit binds if the model's flux raises its term of χ² by 0.5 or more.
    pub fn dof(&self) -> usize {
        (self.detections() + self.binding_limits()).saturating_sub(self.x.len())
    }

    pub(crate) fn detections(&self) -> usize {
        self.problem.points.iter().filter(|point| !point.is_limit).count()
    }

    pub(crate) fn binding_limits(&self) -> usize {
        let limits = self.residuals.iter().zip(&self.problem.points).filter(|(_, point)| point.is_limit);
        limits.filter(|(r, limit)| r.powi(2) - self.problem.least_term(limit) >= BINDING).count()
    }

    /// The number of upper limits that count, and their part of χ².
    pub(crate) fn limits(&self) -> (usize, f64) {
        let limits = self.residuals.iter().zip(&self.problem.points).filter(|(_, point)| point.is_limit);
        limits.fold((0, 0.0), |(count, sum), (r, _)| (count + 1, sum + r * r))
    }

    /// Why the fit ended.
    pub fn status(&self) -> FitStatus {
        self.status
    }

    /// How often the model was evaluated, over all descents.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// The model that was fitted.
    pub fn model(&self) -> &Model {
        &self.problem.model
    }

    /// The free parameters, in the order of the model.
    pub fn estimates(&self) -> Vec<Estimate> {
        let estimate = |(i, axis): (usize, &super::problem::Axis)| {
            let (sigma, limits) = (self.covariance[(i, i)].sqrt(), axis.limits());
            let wide = if axis.scale == Scale::Log { std::f64::consts::LN_10 } else { 3.0 };
            Estimate {
                name: axis.label.clone(),
                value: axis.value(self.x[i]),
                error: Some(sigma * axis.slope(self.x[i]))
                    .filter(|error| sigma > 0.0 && sigma < 0.1 / RIDGE.sqrt() && error.is_finite()),
                at_bound: sigma == 0.0,
                unconstrained: sigma > wide.min((limits.max - limits.min) / 2.0),
            }
        };
        self.problem.axes.iter().enumerate().map(estimate).collect()
    }

    /// The correlation of two free parameters; 0 with one at a bound.
    pub(crate) fn correlation(&self, i: usize, j: usize) -> f64 {
        let scale = (self.covariance[(i, i)] * self.covariance[(j, j)]).sqrt();
        if i == j {
            1.0
        } else if scale > 0.0 {
            self.covariance[(i, j)] / scale
        } else {
            0.0
        }
    }

    /// Writes the model, the data and the result to one JSON file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (name, best) = (self.name.clone(), self.x.clone());
        let saved = SavedFit {
            name,
            problem: SavedProblem::of(&self.problem)?,
            best,
            status: self.status,
            evaluations: self.evaluations,
        };
        crate::base::files::write(path.as_ref(), FIT_FORMAT.encode(&saved)?)
    }

    /// Reads what [`save`](Self::save) wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        FIT_FORMAT.read(path.as_ref(), |SavedFit { name, problem, best, status, evaluations }| {
            let problem = problem.restore()?;
            if best.len() != problem.axes.len() {
                return Err(Error::format("the best fit does not match the model's free parameters"));
            }
            let minimum =
                problem.descent(Metric::ChiSquare, &problem.limits(), &interrupt(), |descent| descent.at(&best))?;
            Ok(Self { name, ..Self::adopt(problem, &Minimum { status, evaluations, ..minimum })? })
        })
    }
}

#[derive(Serialize, Deserialize)]
struct SavedFit {
    name: String,
    problem: SavedProblem,
    best: Vec<f64>,
    status: FitStatus,
    evaluations: usize,
}

/// Says what would make the outcome misleading.
pub(super) fn warn_about(result: &FitResult) {
    result.problem.note_caveats(&result.x);
    let too_precise = result.problem.points.iter().filter(|point| point.error() < 1e-3 * point.flux).count();
    if too_precise > 0 {
        note(format!(
            "{} claim an error below the model's 0.1% and rule the fit; add_systematics widens them",
            counted(too_precise, "point")
        ));
    }
    let Problem { model, data, .. } = result.problem.as_ref();
    let jets = model.members().into_iter().filter(|member| matches!(member.kind(), Kind::Jet(_)));
    let mut redshifts = jets.filter_map(|jet| jet.parameter("z_cosm").ok().filter(Parameter::is_frozen)?.value().ok());
    if let Some(stated) = data.redshift
        && let Some(own) = redshifts.find(|own| (own - stated).abs() > 0.02 * stated)
    {
        note(format!("the data have the redshift {stated}, but the jet's z_cosm is frozen at {own}"));
    }
    let advice = match result.status {
        FitStatus::Converged => return,
        FitStatus::Stalled => {
            "it is probably at the edge of what the model allows; try starts=20, or other starting values"
        }
        FitStatus::Flat => "no free parameter changes the model at the data; start nearer to them, or use auto_fit",
        FitStatus::OutOfEvaluations => "raise max_ev, or fit again from here",
    };
    note(format!("the fit has not converged ({}): {advice}", result.status.name()));
}

impl Model {
    /// Fits the free parameters by bounded least squares, and leaves the model at the best fit.
    /// On an error or an interrupt the model is unchanged.
    pub fn fit(&self, data: &ObsData, options: &FitOptions) -> Result<FitResult> {
        let problem = Problem::new(self, data, options)?;
        let minimum = problem.minimize()?;
        FitResult::adopt(problem, &minimum).inspect(warn_about)
    }

    /// The result of a fit that takes no step: χ² and the errors at the present values.
    pub(crate) fn assess(&self, data: &ObsData, options: &FitOptions) -> Result<FitResult> {
        let problem = Problem::new(self, data, options)?;
        let start = problem.start();
        FitResult::at(problem, &start, FitStatus::OutOfEvaluations, 1)
    }
}
