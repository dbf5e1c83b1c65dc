//! What a user may choose for a whole figure, and for each of its series.

use super::axis_units::Units;
use super::figure::{Figure, Layout, MARKERS, Mark, Rgb, Series, Stroke};
use super::tex;
use crate::base::error::{Error, Result, choose, named_enum};
use crate::base::text::{number, quoted};

named_enum! {
    /// Where a figure's legend stands.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Legend as "place of the legend" {
        /// Under the plot, where it covers nothing.
        #[default]
        Below = "below",
        /// Beside the plot.
        Right = "right",
        /// Inside, where it covers least.
        Best = "best",
        /// Inside.
        UpperLeft = "upper left",
        /// Inside.
        UpperCenter = "upper center",
        /// Inside.
        UpperRight = "upper right",
        /// Inside.
        LowerLeft = "lower left",
        /// Inside.
        LowerCenter = "lower center",
        /// Inside.
        LowerRight = "lower right",
        /// Nowhere.
        Hidden = "none",
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    /// In inches. Without a height, that follows from the width and the legend.
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub dpi: Option<f64>,
    /// In points.
    pub font_size: Option<f64>,
    pub legend: Legend,
    pub legend_columns: Option<usize>,
    pub units: Units,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub hides_top_axis: bool,
}

/// Changes to how a series looks. What is `None` stays.
#[derive(Clone, Default)]
pub(crate) struct Look {
    pub label: Option<String>,
    pub colour: Option<Rgb>,
    pub stroke: Option<Stroke>,
    pub line_width: Option<f64>,
    pub marker: Option<usize>,
    pub marker_size: Option<f64>,
    pub is_hollow: Option<bool>,
}

pub(crate) fn within(name: &str, value: f64, (least, most): (f64, f64), unit: &str) -> Result<f64> {
    if (least..=most).contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid(format!("{name} cannot be {}", number(value)))
        .with_remedy(format!("give {least} to {most}{unit}")))
}

pub(crate) fn stroke_named(name: &str) -> Result<Stroke> {
    let signs = [("-", Stroke::Solid), ("--", Stroke::Dashed(0)), ("-.", Stroke::Dashed(1)), (":", Stroke::Dotted)];
    let words = ["solid", "dashed", "dashdot", "dotted"];
    words.iter().position(|word| *word == name).map_or_else(|| choose("line_style", name, &signs), |at| Ok(signs[at].1))
}

pub(crate) fn marker_named(name: &str) -> Option<usize> {
    MARKERS.iter().position(|marker| name.replace('d', "D").chars().eq([marker.0]))
}

impl Look {
    pub fn apply(&self, series: &mut Series) {
        series.label = self.label.clone().unwrap_or(std::mem::take(&mut series.label));
        series.colour = self.colour.unwrap_or(series.colour);
        series.is_automatic &= self.colour.is_none() && self.marker.is_none();
        match &mut series.mark {
            Mark::Points(_, shape) => {
                *shape = self.marker.unwrap_or(*shape);
                series.size = self.marker_size.or(series.size);
                series.is_hollow = self.is_hollow.unwrap_or(series.is_hollow);
                return;
            }
            Mark::Line(_, stroke) => *stroke = self.stroke.unwrap_or(*stroke),
            _ => {}
        }
        series.size = self.line_width.or(series.size);
    }

    /// Refuses what none of `chosen` could show.
    fn require_use(&self, chosen: &[&Series]) -> Result<()> {
        let sets_markers = self.marker.is_some() || self.marker_size.is_some() || self.is_hollow.is_some();
        let has = |test: fn(&Mark) -> bool| chosen.iter().any(|series| test(&series.mark));
        if sets_markers && !has(|mark| matches!(mark, Mark::Points(..))) {
            Err(Error::conflict("only data have markers").with_remedy("give a curve line_style and lw"))
        } else if self.stroke.is_some() && !has(|mark| matches!(mark, Mark::Line(..))) {
            Err(Error::conflict("only curves have a line_style").with_remedy("give data a marker"))
        } else if self.line_width.is_some() && !has(|mark| !matches!(mark, Mark::Points(..) | Mark::Band(_))) {
            Err(Error::conflict("only lines have a width").with_remedy("give data a size with ms"))
        } else {
            Ok(())
        }
    }
}

/// Whether `name` picks this series: by its label, typed or as it reads, or as one of all data or all curves.
fn is_picked(series: &Series, name: &str) -> bool {
    match name {
        "data" if series.is_data() => true,
        "curves" if matches!(series.mark, Mark::Line(..)) => true,
        _ => !name.is_empty() && (series.label == name || tex::plain(&series.label) == name),
    }
}

impl Figure {
    /// Sets the size in inches. Without a height, the plot keeps its shape and the legend gets the room that it needs.
    pub fn set_size(&mut self, width: f64, height: Option<f64>) -> Result<()> {
        let width = within("the width in figsize", width, (1.5, 60.0), " inches")?;
        self.style.height =
            height.map(|height| within("the height in figsize", height, (1.0, 60.0), " inches")).transpose()?;
        self.style.width = Some(width);
        Ok(())
    }

    /// Sets the pixels for each inch of a PNG.
    pub fn set_dpi(&mut self, dpi: f64) -> Result<()> {
        within("dpi", dpi, (10.0, 2400.0), "").map(|dpi| self.style.dpi = Some(dpi))
    }

    /// Sets the size of the text in points, which otherwise follows the width, from 8 at one column of a journal.
    pub fn set_font_size(&mut self, points: f64) -> Result<()> {
        within("fontsize", points, (4.0, 40.0), " points").map(|points| self.style.font_size = Some(points))
    }

    /// Places the legend.
    pub fn set_legend(&mut self, place: Legend) {
        self.style.legend = place;
    }

    /// Replaces the labels of the axes; `None` leaves one as it is. TeX maths goes between dollar signs.
    pub fn set_axis_labels(&mut self, x: Option<&str>, y: Option<&str>) -> Result<()> {
        if matches!(self.layout, Layout::Corner(_)) && x.or(y).is_some() {
            return Err(Error::conflict("a corner plot has an axis for each parameter")
                .with_remedy("give corner_plot symbols={'name': 'label'}"));
        }
        x.into_iter().chain(y).for_each(tex::check);
        self.style.x_label = x.map(str::to_owned).or(self.style.x_label.take());
        self.style.y_label = y.map(str::to_owned).or(self.style.y_label.take());
        Ok(())
    }

    /// The labels of the series, each once.
    pub(crate) fn series_labels(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let labels = self.panels.iter().flat_map(|panel| &panel.series).map(|series| series.label.as_str());
        labels.filter(|label| !label.is_empty() && seen.insert(*label)).collect()
    }

    /// Changes the series that `names` pick, with their residuals; without a `look`, removes them.
    pub(crate) fn restyle(&mut self, names: &[String], look: Option<&Look>) -> Result<()> {
        let all = || self.panels.iter().flat_map(|panel| &panel.series);
        if let Some(name) = names.iter().find(|name| !all().any(|series| is_picked(series, name))) {
            return Err(match Error::unknown("series", name, self.series_labels()) {
                error if error.remedy().is_some() => error,
                error => error.with_remedy(format!("the plot's labels lists them, and {} is none", quoted(name))),
            });
        }
        let is_chosen = |series: &Series| names.iter().any(|name| is_picked(series, name));
        look.map_or(Ok(()), |look| look.require_use(&all().filter(|series| is_chosen(series)).collect::<Vec<_>>()))?;
        for panel in &mut self.panels {
            match look {
                Some(look) => {
                    panel.series.iter_mut().filter(|series| is_chosen(series)).for_each(|own| look.apply(own))
                }
                None => panel.series.retain(|series| !is_chosen(series)),
            }
        }
        Ok(())
    }
}
