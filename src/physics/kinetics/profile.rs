//! When, and how strongly, electrons are injected or accelerated.

use std::sync::Arc;

/// A table with up to this many changes is followed as the staircase that it is.
const FEW_CHANGES: usize = 200;
/// In a longer one, neighbours that differ by less than this share are joined by a line.
const JUMP: f64 = 0.1;
/// The share by which such a table may change within one step of the evolution.
const CHANGE_IN_A_STEP: f64 = 0.05;
/// Shares are taken of no less than this part of the table's peak.
const FAINT: f64 = 1e-3;

/// A factor against time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Profile {
    /// 1 between two times.
    Window { start: f64, stop: f64 },
    /// Factors for equal parts of `duration`, and 0 after it.
    Table { factors: Arc<[f64]>, duration: f64, jump: f64, faint: f64 },
}

/// A time on which a step must end.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub time: f64,
    /// Whether something changes at once, so that steps must start short again.
    pub is_switch: bool,
}

fn change(a: f64, b: f64, faint: f64) -> f64 {
    (a - b).abs() / a.max(b).max(faint)
}

impl Profile {
    pub fn table(factors: Arc<[f64]>, duration: f64) -> Self {
        let changes = factors.array_windows().filter(|[a, b]| a != b).count();
        let faint = FAINT * factors.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        Self::Table { factors, duration, jump: if changes <= FEW_CHANGES { 0.0 } else { JUMP }, faint }
    }

    /// The factor at `time`; at a jump, on the side of `inside`.
    pub fn at(&self, time: f64, inside: f64) -> f64 {
        match *self {
            Self::Window { start, stop } => f64::from(start <= inside && inside < stop),
            Self::Table { ref factors, duration, jump, faint } => {
                let position = (time + 1e-3 * (inside - time)) / duration * factors.len() as f64;
                let Some(&own) = factors.get(position as usize) else { return 0.0 };
                let offset = position.fract() - 0.5;
                match factors.get((position as usize).wrapping_add_signed(offset.signum() as isize)) {
                    Some(&other) if change(own, other, faint) <= jump => own + (other - own) * offset.abs(),
                    _ => own,
                }
            }
        }
    }

    pub(super) fn marks(&self) -> Vec<Mark> {
        let switch = |time: f64| Mark { time, is_switch: true };
        match *self {
            Self::Window { start, stop } if start < stop => vec![switch(start), switch(stop)],
            Self::Window { .. } => Vec::new(),
            Self::Table { ref factors, duration, jump, faint } => {
                let mut marks = vec![switch(duration)];
                let mut since = 0.0;
                for (index, [a, b]) in factors.array_windows().enumerate() {
                    let change = change(*a, *b, faint);
                    since += change;
                    if change > jump || since > CHANGE_IN_A_STEP {
                        let time = (index + 1) as f64 * duration / factors.len() as f64;
                        marks.push(Mark { time, is_switch: change > jump });
                        since = 0.0;
                    }
                }
                marks
            }
        }
    }
}
