//! Several plots as the panels of one figure.

use super::figure::{Figure, Layout, Panel, Series};
use super::views::sed_plot::data_look;
use crate::base::error::{Error, Result};

const MOST_PLOTS: usize = 24;

/// Gives each data set one look in all panels, and each its own.
fn match_data(panels: &mut [Panel]) {
    let mut labels: Vec<String> = Vec::new();
    let is_free = |series: &&mut Series| series.is_data() && series.is_automatic;
    for series in panels.iter_mut().flat_map(|panel| &mut panel.series).filter(is_free) {
        let index = labels.iter().position(|label| *label == series.label).unwrap_or_else(|| {
            labels.push(series.label.clone());
            labels.len() - 1
        });
        data_look(index).apply(series);
        series.is_automatic = true;
    }
}

impl Figure {
    /// The plots as panels in rows of `columns`, each under its own title, with one legend. Plots of one quantity
    /// share their axes. The size and the legend's place are those of the first.
    pub fn side_by_side(plots: &[Self], columns: Option<usize>) -> Result<Self> {
        if !(1..=MOST_PLOTS).contains(&plots.len()) || columns == Some(0) {
            return Err(Error::invalid(format!("side_by_side takes 1 to {MOST_PLOTS} plots, in at least one column")));
        } else if plots.iter().any(|plot| plot.layout != Layout::Main) {
            return Err(Error::conflict("corner plots, traces and rows of panels cannot stand beside others")
                .with_remedy("save each on its own"));
        }
        let first = &plots[0];
        let labels =
            |plot: &Self| plot.as_drawn().panels.first().map(|main| (main.x.label.clone(), main.y.label.clone()));
        let shares_axes = plots.iter().all(|plot| {
            (plot.sed, plot.style.units) == (first.sed, first.style.units) && labels(plot) == labels(first)
        });
        let deepest = plots.iter().max_by_key(|plot| plot.panels.len()).unwrap_or(first);
        let mut panels = Vec::new();
        for plot in plots {
            let mut own = if shares_axes { plot.panels.clone() } else { plot.as_drawn().panels };
            own[0].title.clone_from(&plot.title);
            let x = own[0].x.clone();
            let empty = deepest.panels[own.len()..].iter().map(|lower| Panel::new(x.clone(), lower.y.clone()));
            panels.extend(own.into_iter().chain(empty));
        }
        match_data(&mut panels);
        let columns = columns.unwrap_or(if plots.len() == 4 { 2 } else { 3 }).min(plots.len());
        let mut figure = Self::new(Layout::SideBySide { depth: deepest.panels.len(), columns, shares_axes }, panels);
        figure.style = first.style.clone();
        if shares_axes {
            figure.sed = first.sed;
        } else {
            figure.style.units = Default::default();
            figure.style.x_label = None;
            figure.style.y_label = None;
        }
        Ok(figure)
    }
}
