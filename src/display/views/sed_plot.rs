//! The plot of a spectral energy distribution: models and data.

use crate::base::error::{Error, Result};
use crate::base::observer::note;
use crate::data::observations::{ObsData, Point};
use crate::display::figure::*;
use crate::model::handle::{Grid, Model};
use crate::model::jet::Jet;
use crate::model::jet::setup::Process;
use crate::model::sed::{Frame, FrameChange};

/// A curve has at least this many points, whatever the model's grid, so that its cut-offs are smooth.
const CURVE_POINTS: usize = 700;
/// Beyond this many data sets, a legend would be longer than the plot.
const MOST_DATA_SETS: usize = 30;

/// What a user may choose for a curve.
#[derive(Clone, Default)]
pub(crate) struct CurveStyle {
    pub label: Option<String>,
    pub colour: Option<Rgb>,
    pub stroke: Option<Stroke>,
    pub skips_components: bool,
    /// Whether a jet in a composite stays one curve, rather than one for each process.
    pub skips_processes: bool,
    /// Whether curves without a `label` stay out of the legend.
    pub skips_names: bool,
    /// The height at and below which the curve is left out.
    pub floor: Option<f64>,
}

/// What a user may choose for points.
#[derive(Clone, Default)]
pub(crate) struct PointStyle {
    /// With a label, all data sets are one series.
    pub label: Option<String>,
    pub colour: Option<Rgb>,
    pub joins_sets: bool,
}

/// Grouping joins the names of data sets with plus signs, of which a legend has room for few.
fn set_label(name: &str) -> String {
    match name.split('+').collect::<Vec<_>>()[..] {
        [""] => "other data".to_owned(),
        [first, ref others @ ..] if others.len() > 2 => format!("{first} and {} more", others.len()),
        _ => name.to_owned(),
    }
}

pub(super) fn plot_frequencies(model: &Model) -> Vec<f64> {
    Grid { nu_size: model.grid().nu_size.clamp(CURVE_POINTS, 5000), ..model.grid() }.frequencies()
}

impl Figure {
    /// Empty axes for a spectrum.
    pub(crate) fn for_sed(axes: SedAxes) -> Self {
        let (x, y) = match (axes.frame, axes.density) {
            (Frame::Observer, false) => ("ν (Hz)", "νFν (erg cm⁻² s⁻¹)"),
            (Frame::Observer, true) => ("ν (Hz)", "Fν (erg cm⁻² s⁻¹ Hz⁻¹)"),
            (Frame::Source, false) => ("ν in the source frame (Hz)", "νLν (erg s⁻¹)"),
            (Frame::Source, true) => ("ν in the source frame (Hz)", "Lν (erg s⁻¹ Hz⁻¹)"),
            (Frame::Blob, false) => ("ν′ in the blob frame (Hz)", "ν′L′ν (erg s⁻¹)"),
            (Frame::Blob, true) => ("ν′ in the blob frame (Hz)", "L′ν (erg s⁻¹ Hz⁻¹)"),
        };
        let depth = Some(if axes.density { 18.0 } else { 5.0 });
        Self {
            sed: Some(axes),
            ..Self::new(
                Layout::Main,
                vec![Panel { shows_energy: true, depth, ..Panel::new(Axis::new(x, true), Axis::new(y, true)) }],
            )
        }
    }

    /// Gives a plot of a spectrum other axes, unless it shows something on its own already. Returns whether it has them.
    pub(crate) fn try_axes(&mut self, axes: SedAxes) -> bool {
        if self.sed.is_some_and(|own| own != axes) && self.panels.iter().all(|panel| panel.series.is_empty()) {
            let Panel { x, y, depth, .. } = Self::for_sed(axes).panels.swap_remove(0);
            let panel = &mut self.panels[0];
            panel.x.label = x.label;
            panel.y.label = y.label;
            panel.depth = depth;
            self.sed = Some(axes);
        }
        self.sed.is_none_or(|own| own == axes)
    }

    /// Removes all but the points from the main panel.
    pub(crate) fn remove_curves(&mut self) {
        self.panels[0].series.retain(Series::is_data);
    }

    fn sed_axes(&self) -> Result<SedAxes> {
        self.sed.ok_or_else(|| {
            Error::conflict("this plot does not show a spectrum, so none can be added to it")
                .with_remedy("leave plot_obj out")
        })
    }

    /// The next colour for a curve, and its dash pattern, which changes once the colours run out.
    pub(crate) fn next_colour(&self) -> (Rgb, usize) {
        let used = self.panels[0]
            .series
            .iter()
            .filter(|series| !series.is_data() && ![INK, GREY].contains(&series.colour))
            .count();
        (PALETTE[used % PALETTE.len()], used / PALETTE.len())
    }

    /// Adds a solid curve: black if it is the first, and in the next colour otherwise.
    pub(crate) fn add_curve(&mut self, label: &str, x: &[f64], y: &[f64], style: &CurveStyle) {
        let has_curve = self.panels[0].series.iter().any(|series| matches!(series.mark, Mark::Line(..)));
        let colour = style.colour.unwrap_or(if has_curve { self.next_colour().0 } else { INK });
        let above_floor = |y: &f64| if style.floor.is_some_and(|floor| *y <= floor) { 0.0 } else { *y };
        self.panels[0].series.push(Series::line(
            style.label.as_deref().unwrap_or(if style.skips_names { "" } else { label }),
            colour,
            style.stroke.unwrap_or(Stroke::Solid),
            x,
            &y.iter().map(above_floor).collect::<Vec<_>>(),
        ));
    }

    pub(super) fn heights(&self, nu: &[f64], flux: &[f64]) -> Vec<f64> {
        nu.iter()
            .zip(flux)
            .map(|(nu, flux)| if self.sed.is_some_and(|axes| axes.density) { flux / nu } else { *flux })
            .collect()
    }

    pub(crate) fn add_model_as(&mut self, model: &Model, style: &CurveStyle) -> Result<()> {
        if !model.kind().emits() {
            return self.add_transmission(model, style);
        }
        let jets = model.members().iter().filter(|member| member.kind().type_name() == "jet").count();
        let sed = model.sed(&plot_frequencies(model), self.sed_axes()?.frame, jets == 1 && !style.skips_processes)?;
        self.add_curve(&model.name(), &sed.nu, &self.heights(&sed.nu, &sed.total), style);
        for (name, flux) in sed.parts.iter().filter(|_| sed.parts.len() > 1 && !style.skips_components) {
            let ((colour, pattern), name) =
                (self.next_colour(), if jets == 1 { name.rsplit('.').next().unwrap_or(name) } else { name });
            let name = if style.skips_names { "" } else { name };
            let series = Series::line(name, colour, Stroke::Dashed(pattern), &sed.nu, &self.heights(&sed.nu, flux));
            self.panels[0].series.push(series);
        }
        if let Some(flux) = sed.unabsorbed.filter(|_| !style.skips_components) {
            let series = Series::line("without the EBL", GREY, Stroke::Dotted, &sed.nu, &self.heights(&sed.nu, &flux));
            self.panels[0].series.push(series);
        }
        Ok(())
    }

    /// Adds one process of a jet, or for `None` their sum.
    pub(crate) fn add_process(&mut self, jet: &Jet, process: Option<Process>, style: &CurveStyle) -> Result<()> {
        let Some(process) = process else {
            return self.add_model_as(jet, &CurveStyle { skips_components: true, ..style.clone() });
        };
        let [nu, flux] = jet.spectrum_of(Some(process), plot_frequencies(jet), self.sed_axes()?.frame)?;
        self.add_curve(process.name(), &nu, &self.heights(&nu, &flux), style);
        Ok(())
    }

    /// Overlays a model: its total solid, and its components dashed.
    pub fn add_model(&mut self, model: &Model) -> Result<()> {
        self.add_model_as(model, &CurveStyle::default())
    }

    pub(super) fn data_frame(&self, data: &ObsData) -> Result<FrameChange> {
        match (self.sed_axes()?.frame, data.redshift) {
            (Frame::Observer, _) => Ok(FrameChange::NONE),
            (Frame::Source, Some(z)) => Ok(FrameChange::to_source(z, data.cosmo.luminosity_distance(z)?)),
            (Frame::Source, None) => {
                Err(Error::conflict("data in the source frame need a redshift")
                    .with_remedy("set it, as in data.z = 0.03"))
            }
            (Frame::Blob, _) => Err(Error::conflict("data have no blob frame").with_remedy("use frame='obs' or 'src'")),
        }
    }

    /// One series for each data set, or one for all under `label`. Markers and colours go on from those already there.
    pub(super) fn data_series(
        data: &ObsData,
        style: &PointStyle,
        first_style: usize,
        measure: impl Fn(usize, &Point) -> Option<Measurement>,
    ) -> Vec<Series> {
        let sets = data.data_sets();
        let label = style.label.as_deref();
        let is_one = style.joins_sets || label.is_some() || sets.len() == 1 || sets.len() > MOST_DATA_SETS;
        let names =
            if is_one { vec![label.unwrap_or(if data.name.is_empty() { "data" } else { &data.name })] } else { sets };
        let series = |(index, name): (usize, &str)| {
            let own = data.points.iter().enumerate().filter(|(_, point)| is_one || point.data_set == name);
            let marker = first_style + index;
            // The first two colours are usually those of the synchrotron and the SSC curve.
            let colour = style.colour.unwrap_or(PALETTE[(2 + marker) % PALETTE.len()]);
            Series::new(
                &set_label(name),
                colour,
                Mark::Points(own.filter_map(|(i, point)| measure(i, point)).collect(), marker),
            )
        };
        names.into_iter().enumerate().map(series).collect()
    }

    pub(crate) fn add_data_as(&mut self, data: &ObsData, style: &PointStyle) -> Result<()> {
        let (change, density) = (self.data_frame(data)?, self.sed_axes()?.density);
        let measure = |_, point: &Point| {
            let nu = point.nu * change.nu;
            let height = |flux: f64| flux * change.flux / if density { nu } else { 1.0 };
            let bar = (height(point.flux - point.error_low), height(point.flux + point.error_high));
            Some(Measurement { at: (nu, height(point.flux)), bar, is_limit: point.is_limit })
        };
        if style.label.is_none() && !style.joins_sets && data.data_sets().len() > MOST_DATA_SETS {
            note(format!("there are more than {MOST_DATA_SETS} data sets, so they are drawn as one"));
        }
        let styles_used = self.panels[0].series.iter().filter(|series| series.is_data()).count();
        self.panels[0].series.extend(Self::data_series(data, style, styles_used, measure));
        Ok(())
    }

    /// Overlays observations, by data set, with error bars and arrows for upper limits.
    pub fn add_data(&mut self, data: &ObsData) -> Result<()> {
        self.add_data_as(data, &PointStyle::default())
    }
}

impl Model {
    /// The spectrum with its components; for an EBL, the transmission.
    pub fn plot(&self, frame: Frame) -> Result<Figure> {
        let mut figure = if self.kind().emits() {
            Figure::for_sed(SedAxes { frame, density: false })
        } else {
            Figure::for_transmission()
        };
        figure.add_model(self).map(|()| figure)
    }
}

impl ObsData {
    /// The points, by data set.
    pub fn plot(&self) -> Result<Figure> {
        let mut figure = Figure::for_sed(SedAxes::default());
        figure.add_data(self).map(|()| figure)
    }
}
