//! `Figure`: panels of curves and points, and the limits that show them well.

use crate::base::error::{Error, Result};
use crate::base::text::number;
use crate::model::sed::Frame;
use crate::numerics::interpolate::extent;

pub(crate) type Xy = (f64, f64);
pub(crate) type Rgb = (u8, u8, u8);

pub(crate) const INK: Rgb = (0, 0, 0);
pub(crate) const GREY: Rgb = (130, 130, 130);
/// For what only stands behind the rest.
pub(crate) const FAINT: Rgb = (200, 200, 200);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, without their faint yellow.
pub(crate) const PALETTE: [Rgb; 6] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (86, 180, 233)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Solid,
    /// One of several patterns, so that curves differ in more than colour.
    Dashed(usize),
    Dotted,
    Hairline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub at: Xy,
    /// The ends of the error bar.
    pub bar: (f64, f64),
    pub is_limit: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line(Vec<Xy>, Stroke),
    /// Points with one of several marker shapes.
    Points(Vec<Measurement>, usize),
    /// Each x with a lower and an upper y.
    Band(Vec<(f64, f64, f64)>),
    Segments(Vec<[Xy; 2]>),
    Dots(Vec<Xy>),
    /// Guides across the whole panel, which do not count for its limits.
    Horizontal(f64),
    Vertical(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// Empty for a series without a legend entry.
    pub label: String,
    pub colour: Rgb,
    pub mark: Mark,
}

impl Series {
    pub fn new(label: &str, colour: Rgb, mark: Mark) -> Self {
        Self { label: label.to_owned(), colour, mark }
    }

    pub fn line(label: &str, colour: Rgb, stroke: Stroke, x: &[f64], y: &[f64]) -> Self {
        Self::new(label, colour, Mark::Line(x.iter().copied().zip(y.iter().copied()).collect(), stroke))
    }

    fn positions(&self) -> Vec<Xy> {
        match &self.mark {
            Mark::Line(points, _) | Mark::Dots(points) => points.clone(),
            Mark::Points(points, _) => points.iter().map(|point| point.at).collect(),
            Mark::Band(rows) => rows.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect(),
            Mark::Segments(segments) => segments.concat(),
            Mark::Horizontal(_) | Mark::Vertical(_) => Vec::new(),
        }
    }

    pub fn is_data(&self) -> bool {
        matches!(self.mark, Mark::Points(..))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub label: String,
    pub is_log: bool,
    /// Limits that were asked for, as linear values.
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Axis {
    pub fn new(label: &str, is_log: bool) -> Self {
        Self { label: label.to_owned(), is_log, min: None, max: None }
    }

    pub fn between(self, min: f64, max: f64) -> Self {
        Self { min: Some(min), max: Some(max), ..self }
    }

    /// Where a value lies along the axis. On a logarithmic one, zero and less lie far below everything.
    pub fn place(&self, value: f64) -> f64 {
        if self.is_log { value.max(1e-307).log10() } else { value }
    }

    fn shows(&self, value: f64) -> bool {
        value.is_finite() && (!self.is_log || value > 1e-250)
    }

    /// The limits that were asked for, completed from `natural` ones.
    fn limits(&self, natural: (f64, f64)) -> (f64, f64) {
        let (low, high) = if natural.0 <= natural.1 { natural } else { (0.0, 1.0) };
        let margin = if high - low > 1e-9 * low.abs().max(1e-280) {
            0.0
        } else if self.is_log || low == 0.0 {
            0.5
        } else {
            0.05 * low.abs()
        };
        let (low, high) = (low - margin, high + margin);
        match (self.min.map(|min| self.place(min)), self.max.map(|max| self.place(max))) {
            (Some(min), Some(max)) if min < max => (min, max),
            (Some(min), None) => (min, high.max(min + (high - low) / 4.0)),
            (None, Some(max)) => (low.min(max - (high - low) / 4.0), max),
            _ => (low, high),
        }
    }

    pub fn with_limits(&self, min: Option<f64>, max: Option<f64>) -> Result<Self> {
        let changed = Self { min: min.or(self.min), max: max.or(self.max), ..self.clone() };
        if let Some(bad) = [min, max].into_iter().flatten().find(|limit| !self.shows(*limit) || limit.abs() > 1e300) {
            return Err(Error::invalid(format!("{} cannot be a limit of this axis", number(bad)))
                .with_remedy("give linear values, as in y_min=1e-14"));
        }
        match changed.min.zip(changed.max) {
            Some((min, max)) if changed.place(max) - changed.place(min) <= 1e-9 * changed.place(min).abs() => Err(
                Error::invalid(format!("the lower limit {} is not below the upper one, {}", number(min), number(max))),
            ),
            _ => Ok(changed),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub title: String,
    /// Whether photon energies in eV run along the top.
    pub shows_energy: bool,
    /// For curves that fall to nothing: the decades shown below the lowest peak that matters.
    pub depth: Option<f64>,
}

/// The ranges that a panel shows, along its axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, ..Self::default() }
    }

    /// The places of a series' points, within any limits on x.
    fn places(&self, series: &Series) -> Vec<Xy> {
        let is_within = |x: f64| self.x.min.is_none_or(|min| x >= min) && self.x.max.is_none_or(|max| x <= max);
        let shown = series.positions().into_iter().filter(|&(x, y)| self.x.shows(x) && self.y.shows(y) && is_within(x));
        shown.map(|(x, y)| (self.x.place(x), self.y.place(y))).collect()
    }

    pub fn window(&self) -> Window {
        // A peak this many decades below the highest no longer stretches the axis.
        const FAINTEST_PEAK: f64 = 7.0;
        let places: Vec<(bool, Vec<Xy>)> =
            self.series.iter().map(|series| (series.is_data(), self.places(series))).collect();
        let all = |only_data: bool| places.iter().filter(move |entry| entry.0 || !only_data).flat_map(|entry| &entry.1);
        let padded = |(low, high): (f64, f64), share: f64| (low - share * (high - low), high + share * (high - low));
        let (lowest, top) = extent(all(false).map(|place| place.1));
        let data = extent(all(true).map(|place| place.1));
        let natural = match self.depth {
            None => padded((lowest, top), 0.05),
            Some(_) if data.0 <= data.1 => {
                // The data set the range, but a first guess that lies far below them must still show.
                let curves = places.iter().filter(|entry| !entry.0).flat_map(|entry| &entry.1);
                let highest =
                    curves.map(|place| place.1).reduce(f64::max).filter(|peak| *peak > data.0 - FAINTEST_PEAK);
                (highest.map_or(data.0, |peak| peak.min(data.0)) - 0.7, top.min(data.1 + 2.0) + 0.5)
            }
            Some(depth) => {
                let peaks = places.iter().map(|entry| extent(entry.1.iter().map(|place| place.1)).1);
                let lowest_peak = extent(peaks.filter(|peak| *peak > top - FAINTEST_PEAK)).0;
                let bottom = (lowest_peak - 1.5).min(top - depth).max(lowest - 0.3);
                (bottom, top + 0.08 * (top - bottom))
            }
        };
        let y = self.y.limits(natural);
        let visible = extent(all(false).filter(|place| self.depth.is_none() || place.1 >= y.0).map(|place| place.0));
        Window {
            x: self.x.limits(padded(visible, if self.depth.is_some() || data.0 <= data.1 { 0.03 } else { 0.0 })),
            y,
        }
    }
}

impl Window {
    pub fn contains(&self, (x, y): Xy) -> bool {
        (self.x.0..=self.x.1).contains(&x) && (self.y.0..=self.y.1).contains(&y)
    }

    /// The part of a segment that lies inside, by Liang and Barsky's method.
    pub fn clip(&self, [from, to]: [Xy; 2]) -> Option<[Xy; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (start, run, (low, high)) in [(from.0, to.0 - from.0, self.x), (from.1, to.1 - from.1, self.y)] {
            if !run.is_finite() || (run == 0.0 && !(low..=high).contains(&start)) {
                return None;
            } else if run != 0.0 {
                let (a, b) = ((low - start) / run, (high - start) / run);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
        }
        let at = |share: f64| {
            if share == 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
        };
        (enter <= leave).then(|| [at(enter), at(leave)])
    }

    /// The stretches of a curve that lie inside.
    pub fn clip_line(&self, places: &[Xy]) -> Vec<Vec<Xy>> {
        let mut stretches: Vec<Vec<Xy>> = Vec::new();
        for [from, to] in places.windows(2).filter_map(|ends| self.clip([ends[0], ends[1]])) {
            match stretches.last_mut() {
                Some(stretch) if stretch.last() == Some(&from) => stretch.push(to),
                _ => stretches.push(vec![from, to]),
            }
        }
        stretches
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    /// One main panel, and smaller ones below it that share its x axis.
    Main,
    /// Equal panels that share their x axis.
    Stack,
    /// The lower triangle of a square of this size, row by row.
    Corner(usize),
}

/// How the axes of a spectrum are scaled, which curves added later must follow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SedAxes {
    pub frame: Frame,
    /// Whether fluxes are per unit frequency.
    pub density: bool,
}

/// A plot, which saves itself as SVG or PNG and shows itself in a notebook.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) panels: Vec<Panel>,
    pub(crate) layout: Layout,
    pub(crate) title: String,
    pub(crate) sed: Option<SedAxes>,
}

impl Figure {
    pub(crate) fn new(layout: Layout, panels: Vec<Panel>) -> Self {
        Self { panels, layout, title: String::new(), sed: None }
    }

    /// The window of each panel.
    pub(crate) fn windows(&self) -> Vec<Window> {
        let mut windows: Vec<Window> = self.panels.iter().map(Panel::window).collect();
        if !matches!(self.layout, Layout::Corner(_)) {
            let shared = windows[0].x;
            windows.iter_mut().for_each(|window| window.x = shared);
        }
        windows
    }

    /// The series that get a legend entry: those with a label, and something to see.
    pub(crate) fn legend(&self) -> Vec<&Series> {
        const LONGEST: usize = 48;
        let (panel, window) = (&self.panels[0], self.panels[0].window());
        let is_visible = |series: &&Series| match series.mark {
            Mark::Vertical(x) => window.contains((panel.x.place(x), window.y.0)),
            _ => panel.places(series).into_iter().any(|place| window.contains(place)),
        };
        panel.series.iter().filter(|series| !series.label.is_empty()).filter(is_visible).take(LONGEST).collect()
    }

    /// Sets limits of the main panel as linear values; `None` leaves one as it is.
    pub fn set_limits(&mut self, x: (Option<f64>, Option<f64>), y: (Option<f64>, Option<f64>)) -> Result<()> {
        let main = &mut self.panels[0];
        (main.x, main.y) = (main.x.with_limits(x.0, x.1)?, main.y.with_limits(y.0, y.1)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_that_leaves_and_returns_is_cut_in_two() {
        let window = Window { x: (0.0, 4.0), y: (0.0, 1.0) };
        let stretches = window.clip_line(&[(0.0, 0.0), (2.0, 2.0), (4.0, 0.0)]);
        assert_eq!(stretches, [vec![(0.0, 0.0), (1.0, 1.0)], vec![(3.0, 1.0), (4.0, 0.0)]]);
    }

    #[test]
    fn a_curve_far_below_the_data_is_in_view() {
        let point = Measurement { at: (1e15, 1e-10), bar: (9e-11, 1.1e-10), is_limit: false };
        let curve = Series::line("", INK, Stroke::Solid, &[1e14, 1e16], &[1e-30, 1e-15]);
        let series = vec![Series::new("", INK, Mark::Points(vec![point], 0)), curve];
        let window =
            Panel { series, depth: Some(5.0), ..Panel::new(Axis::new("", true), Axis::new("", true)) }.window();
        assert!(window.contains((16.0, -15.0)) && window.contains((15.0, -10.0)) && window.y.0 > -17.0);
    }

    #[test]
    fn one_limit_moves_the_other_out_of_its_way() {
        let axis = Axis::new("", true).with_limits(None, Some(1e-20)).unwrap();
        assert_eq!(axis.limits((-16.0, -12.0)), (-21.0, -20.0));
        assert!(axis.with_limits(Some(1e-10), None).is_err() && axis.with_limits(Some(-14.0), None).is_err());
    }
}
