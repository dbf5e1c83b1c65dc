//! The electrons of each zone at given times, and the choice of the steps that lead there.
//!
//! A step is a share of the time since the last switch, as whatever is faster has died away by then.

use super::cells::HEADROOM;
use super::compton_losses::ComptonLosses;
use super::losses::magnetic_density;
use super::profile::Mark;
use super::stepper::{FOURTH_ORDER, SECOND_ORDER, Step, Stepper};
use super::zones::{Course, Region};
use crate::base::error::{Error, Result};
use crate::base::observer::{interrupt, progress};
use crate::base::text::significant;
use crate::numerics::memo::Memo;
use crate::physics::blob::Blob;
use crate::physics::particles::gridded::EMPTY;
use std::cell::OnceCell;
use std::rc::Rc;

/// The share that a step takes, and that with Compton losses, which are followed to second order.
const SHARE: f64 = 0.15;
const COMPTON_SHARE: f64 = 0.02;
/// The share of an e-fold of acceleration in which its front changes much.
const FRONT: f64 = 0.6;
/// So many such times after a switch, accelerated electrons have reached their balance, and steps may grow.
const SETTLED: f64 = 40.0;
/// The error of the guessed Compton losses from which a step is taken again.
const LARGEST_MISS: f64 = 0.01;
/// The share of the fullest cell below which the highest ones are no longer followed.
const EMPTIED: f64 = 1e-30;
const MOST_STEPS: usize = 1_000_000;
const STEPS_BETWEEN_REPORTS: usize = 4096;
/// With more samples, their tables for radiation are not kept.
const MOST_KEPT_BLOBS: usize = 500;

pub(crate) struct History {
    pub course: Course,
    pub times: Vec<f64>,
    /// At each time, f of each of the course's regions.
    states: Vec<Vec<Vec<f64>>>,
    blobs: Vec<OnceCell<Blob>>,
    /// When acceleration had supplied its budget.
    pub exhausted: Option<f64>,
}

impl History {
    /// dN/d ln γ in each cell.
    pub fn electrons(&self, region: Region, sample: usize) -> &[f64] {
        let state = &self.states[sample];
        &state[if region == Region::Radiation { state.len() - 1 } else { 0 }]
    }

    pub fn blob(&self, region: Region, sample: usize) -> Blob {
        let build = || {
            let (sphere, volume) = self.course.place(region, self.times[sample]);
            self.course.cells.blob(self.electrons(region, sample), volume, sphere)
        };
        let kept = self.blobs.get(sample).filter(|_| region == Region::Radiation);
        kept.map_or_else(build, |kept| kept.get_or_init(build).clone())
    }
}

fn failure(cause: String) -> Error {
    Error::unsolved(format!("the evolution cannot be followed: {cause}"))
        .with_remedy("look for an extreme L_inj, B_rad, t_A0 or t_D0, or for a profile with very many jumps")
}

/// An evolution under way.
struct Run<'a> {
    course: &'a Course,
    stepper: Stepper<'a>,
    compton: Vec<ComptonLosses<'a>>,
    state: Vec<Vec<f64>>,
    trial: Vec<Vec<f64>>,
    time: f64,
    steps: usize,
    /// The time of the last switch, and the time that is added to what has passed since, to give steps a start.
    switched: f64,
    head_start: f64,
    /// The longest step that the Compton losses allow.
    ceiling: f64,
    /// The shortest time in which injected electrons gain an e-fold.
    fastest_gain: f64,
    highest_source: usize,
    supplied: f64,
    exhausted: Option<f64>,
}

impl<'a> Run<'a> {
    fn new(course: &'a Course) -> Self {
        let cells = course.cells;
        let mut state = vec![vec![0.0; cells.count]; course.regions().len()];
        if let Some(stock) = &course.start {
            state[course.regions().len() - 1] = cells.share(&stock.population.electrons, stock.count);
        }
        let stepper = Stepper::new(course);
        let injected = cells.gamma().into_iter().zip(&stepper.source).filter(|cell| *cell.1 > 0.0);
        let drifts = injected.filter_map(|(gamma, _)| Some(course.accelerator.as_ref()?.drift(gamma)));
        let scatters = course.targets.has_own() || course.flight.is_some();
        let regions = course.regions().iter().zip(&state).filter(|_| scatters);
        Self {
            course,
            compton: regions.map(|(region, f)| ComptonLosses::new(course, *region, f)).collect(),
            fastest_gain: drifts.fold(0.0, f64::max).recip(),
            highest_source: stepper.source.iter().rposition(|source| *source != 0.0).unwrap_or(0),
            stepper,
            trial: state.clone(),
            state,
            time: 0.0,
            steps: 0,
            switched: 0.0,
            head_start: 0.0,
            ceiling: f64::INFINITY,
            supplied: 0.0,
            exhausted: None,
        }
    }

    /// Starts again with short steps, the shorter the nearer the next sample is.
    fn switch(&mut self, sample: f64, spacing: f64) {
        self.switched = self.time;
        self.head_start = (sample - self.time).clamp(0.02 * spacing, spacing).max(self.course.resolution) / 4.0;
    }

    /// The time in which the electrons can change much.
    fn span(&self, middle: f64, accelerates: bool) -> f64 {
        let radiator = &self.course.radiator;
        let since = self.time - self.switched;
        let span = (since + self.head_start).min(radiator.sphere_at(self.time).radius / radiator.growth(middle));
        if accelerates { span.min((FRONT * self.fastest_gain).max(since / SETTLED)) } else { span }
    }

    /// Drops the cells that cooling has emptied, or brings all back for acceleration.
    fn set_reach(&mut self, accelerates: bool) {
        let all = self.course.cells.count;
        let top = |f: &Vec<f64>| {
            let faint = EMPTIED * f.iter().step_by(4).fold(0.0, |peak, f| if *f > peak { *f } else { peak });
            f.iter().rposition(|f| f.abs() > faint.max(EMPTY)).unwrap_or(0)
        };
        let filled = || self.state.iter().map(top).fold(self.highest_source, usize::max) + HEADROOM;
        let reach = if accelerates { all } else { filled().min(self.state[0].len()) };
        self.state.iter_mut().chain(&mut self.trial).for_each(|f| f.resize(reach, 0.0));
    }

    /// Tries one step towards `stop`, with no switch before it. Says whether acceleration has just run out.
    fn advance(&mut self, stop: f64) -> bool {
        let (course, time) = (self.course, self.time);
        let middle = f64::midpoint(time, stop);
        let accelerator = course.accelerator.as_ref().filter(|_| self.exhausted.is_none());
        let accelerator = accelerator.filter(|accelerator| accelerator.profile.at(middle, middle) > 0.0);
        let span = self.span(middle, accelerator.is_some());
        let share = if course.targets.has_own() { COMPTON_SHARE } else { SHARE };
        let usual = (share * span / course.cells.accuracy.refinement() as f64).min(self.ceiling);
        let count = ((stop - time) / usual - 1e-9).ceil().max(1.0);
        let length = (stop - time) / count;
        // Second order would lose a quarter of the accelerated electrons.
        let method = if course.targets.has_own() && accelerator.is_none() { SECOND_ORDER } else { FOURTH_ORDER };
        let felt: Vec<[Vec<f64>; 2]> = self.compton.iter_mut().map(|losses| losses.predict(time, length)).collect();
        let step = Step { method, time, length, accelerates: accelerator.is_some(), felt: &felt };
        self.set_reach(step.accelerates);
        let supplied = self.stepper.step(&step, &self.state, &mut self.trial);
        self.steps += 1;

        let mut miss: f64 = 0.0;
        for ((losses, f), region) in self.compton.iter_mut().zip(&self.trial).zip(course.regions()) {
            let field = if course.synchrotron_losses { course.place(*region, time).0.field } else { 0.0 };
            miss = miss.max(losses.error(f, time + length, magnetic_density(field), span));
        }
        if miss > LARGEST_MISS {
            self.ceiling = length / 3.0;
            return false;
        }
        let left = accelerator.map_or(f64::INFINITY, |accelerator| accelerator.budget - self.supplied);
        let tolerance = 1e-5 * (self.supplied + left.min(supplied));
        if supplied > left + tolerance && left > 0.0 {
            self.ceiling = length * (left / supplied).min(0.5);
            return false;
        }
        if supplied < left || left > 0.0 {
            self.compton.iter_mut().for_each(|losses| losses.accept(length, usual));
            std::mem::swap(&mut self.state, &mut self.trial);
            self.time = if count == 1.0 { stop } else { time + length };
            self.supplied += supplied;
            self.ceiling *= if miss < LARGEST_MISS / 2.0 { 1.2 } else { 1.0 };
        }
        let is_spent = supplied >= left - tolerance;
        if is_spent {
            self.exhausted = Some(self.time);
            self.ceiling = f64::INFINITY;
        }
        is_spent
    }
}

impl Course {
    /// The times at which something changes, from the last to the first.
    fn marks(&self) -> Vec<Mark> {
        let profiles = self.injection.iter().map(|injection| &injection.1);
        let profiles = profiles.chain(self.accelerator.iter().map(|accelerator| &accelerator.profile));
        let expansion = self.radiator.expansion.map(|expansion| expansion.start);
        let switches = expansion.into_iter().chain([0.0]).map(|time| Mark { time, is_switch: true });
        let mut marks: Vec<Mark> = profiles.flat_map(|profile| profile.marks()).chain(switches).collect();
        marks.sort_by(|a, b| b.time.total_cmp(&a.time));
        marks
    }

    /// The times at which something changes at once.
    pub fn switches(&self) -> impl Iterator<Item = f64> {
        self.marks().into_iter().filter(|mark| mark.is_switch).map(|mark| mark.time)
    }

    fn follow(&self, run: &mut Run, times: &[f64], states: &mut Vec<Vec<Vec<f64>>>) -> Result<()> {
        let stop = interrupt();
        let mut marks = self.marks();
        for &[last, sample] in times.array_windows() {
            let spacing = sample - last;
            let slack = 1e-9 * spacing;
            while run.time < sample {
                while let Some(mark) = marks.pop_if(|mark| mark.time <= run.time + slack) {
                    if mark.is_switch {
                        run.switch(sample, spacing);
                    }
                }
                let next = marks.last().map(|mark| mark.time).filter(|time| *time < sample - slack);
                if run.advance(next.unwrap_or(sample)) {
                    run.switch(sample, spacing);
                }
                if run.steps >= MOST_STEPS || run.time + run.ceiling <= run.time + 1e-40 * spacing {
                    let time = significant(run.time, 3);
                    return Err(failure(format!("after {} steps it has only reached {time} s", run.steps)));
                }
                stop.check()?;
                if run.steps.is_multiple_of(STEPS_BETWEEN_REPORTS) {
                    progress("evolving", states.len(), times.len(), false);
                }
            }
            if !run.state.iter().flatten().fold(true, |all, f| all & (f.abs() < 1e200)) {
                return Err(failure(format!("at {} s the electrons are no longer finite", significant(sample, 3))));
            }
            let mut state = run.state.clone();
            state.iter_mut().for_each(|f| f.resize(self.cells.count, 0.0));
            states.push(state);
        }
        Ok(())
    }

    fn evolve(&self, times: &[f64]) -> Result<History> {
        let mut run = Run::new(self);
        let mut states = vec![run.state.clone()];
        let outcome = self.follow(&mut run, times, &mut states);
        if run.steps >= STEPS_BETWEEN_REPORTS {
            progress("evolving", states.len(), times.len(), true);
        }
        outcome?;
        let blobs = vec![OnceCell::new(); if times.len() <= MOST_KEPT_BLOBS { times.len() } else { 0 }];
        Ok(History { course: self.clone(), times: times.to_vec(), states, blobs, exhausted: run.exhausted })
    }

    /// The electrons at `times`, which rise from 0.
    pub fn history(self, times: Vec<f64>) -> Result<Rc<History>> {
        thread_local!(static RECENT: Memo<(Course, Vec<f64>), History> = const { Memo::new(3) });
        let key = (self, times);
        RECENT.with(|recent| recent.try_get(&key, || key.0.evolve(&key.1)))
    }
}
