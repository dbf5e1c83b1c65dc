//! Making plots, adding to them, and saving them.

use super::bands::{band_in_hertz, in_hertz};
use super::prelude::*;
use crate::base::error::choose;
use crate::data::observations::ObsData;
use crate::display::figure::{Axis, Figure, GREY, INK, Layout, PALETTE, Panel, Rgb, SedAxes, Stroke};
use crate::display::views::sed_plot::{CurveStyle, PointStyle};
use crate::script::context::{Context, Plot, touch};

fn colour(name: &str) -> Result<Rgb> {
    if let Some([_, red, green, blue]) = name
        .strip_prefix('#')
        .filter(|hex| hex.len() == 6)
        .and_then(|hex| u32::from_str_radix(hex, 16).ok())
        .map(u32::to_be_bytes)
    {
        return Ok((red, green, blue));
    }
    if let Some(index) = name.strip_prefix('C').and_then(|index| index.parse::<usize>().ok()) {
        return Ok(PALETTE[index % PALETTE.len()]);
    }
    let name = name.trim_start_matches("tab:");
    let [blue, red, green, pink, orange, cyan] = PALETTE;
    let letters = [("b", blue), ("r", red), ("g", green), ("m", pink), ("y", orange), ("c", cyan), ("k", INK)];
    let names = [
        ("blue", blue),
        ("red", red),
        ("green", green),
        ("pink", pink),
        ("purple", (120, 60, 170)),
        ("orange", orange),
        ("cyan", cyan),
        ("black", INK),
        ("grey", GREY),
        ("gray", GREY),
    ];
    choose("colour", name, &letters).or_else(|_| choose("colour", name, &names))
}

pub(super) fn curve_style(call: &Call) -> Result<CurveStyle> {
    let strokes = [("-", Stroke::Solid), ("--", Stroke::Dashed(0)), ("-.", Stroke::Dashed(1)), (":", Stroke::Dotted)];
    Ok(CurveStyle {
        label: call.get("label")?,
        colour: call.get::<Option<String>>("color")?.map(|name| colour(&name)).transpose()?,
        stroke: call
            .get::<Option<String>>("line_style")?
            .map(|name| choose("line_style", &name, &strokes))
            .transpose()?,
        ..CurveStyle::default()
    })
}

fn point_style(call: &Call) -> Result<PointStyle> {
    let colour = call.get::<Option<String>>("color")?.map(|name| colour(&name)).transpose()?;
    Ok(PointStyle { label: call.get("label")?, colour, joins_sets: false })
}

/// Makes a figure, from a copy of `onto` if there is one, which then takes its place. A failure changes nothing.
pub(super) fn draw(onto: Option<Plot>, make: impl FnOnce(Option<Figure>) -> Result<Figure>) -> Result<Dynamic> {
    let figure = make(onto.as_ref().map(|plot| plot.read().figure.clone()))?;
    let Some(plot) = onto else { return give(new_plot(figure)) };
    plot.write().figure = figure;
    touch(&plot);
    give(plot)
}

/// Changes the plot that a method was called on.
fn edit(call: &Call, change: impl FnOnce(&mut Figure) -> Result<()>) -> Result<Dynamic> {
    let plot: Plot = call.this()?;
    let mut figure = plot.read().figure.clone();
    change(&mut figure)?;
    draw(Some(plot), |_| Ok(figure)).and(give(()))
}

pub(super) fn sed_axes(call: &Call) -> Result<SedAxes> {
    Ok(SedAxes { frame: call.optional_choice("frame")?.unwrap_or_default(), density: call.get("density")? })
}

/// The axes that a call asks for, with those of `figure` for what it leaves open.
fn axes_on(call: &Call, figure: &Figure) -> Result<SedAxes> {
    let own = figure.sed.unwrap_or_default();
    let frame = call.optional_choice("frame")?.unwrap_or(own.frame);
    Ok(SedAxes { frame, density: own.density || call.get("density")? })
}

/// The figure to draw a spectrum on: `onto`, whose frame the call must not contradict, or a new one.
fn canvas(call: &Call, onto: Option<Figure>) -> Result<Figure> {
    let Some(mut figure) = onto else { return Ok(Figure::for_sed(sed_axes(call)?)) };
    if !figure.try_axes(axes_on(call, &figure)?) {
        return Err(Error::conflict("plot_obj has another frame or density")
            .with_remedy("leave them out: what is added follows the plot"));
    }
    Ok(figure)
}

fn observations(call: &Call, name: &str) -> Result<Option<ObsData>> {
    Ok(call.get::<Option<Shared<ObsData>>>(name)?.map(|data| data.read().clone()))
}

fn plot_model(call: &Call) -> Result<Dynamic> {
    let (model, data) = (call.this::<Model>()?, observations(call, "sed_data")?);
    let style = CurveStyle {
        skips_components: call.get::<bool>("skip_components")? || call.get("only_sum")?,
        skips_processes: call.get("skip_sub_components")?,
        skips_names: !call.get::<bool>("auto_label")?,
        ..curve_style(call)?
    };
    draw(call.get("plot_obj")?, |onto| {
        let mut figure =
            if model.kind().emits() { canvas(call, onto)? } else { onto.unwrap_or_else(Figure::for_transmission) };
        if call.get("clean")? {
            figure.remove_curves();
        }
        match call.get::<Option<String>>("comp")? {
            Some(name) => {
                let jet = Jet::try_from(model.clone())?;
                figure.add_process(&jet, super::jets::process_named(&jet, &name)?, &style)?;
            }
            None => figure.add_model_as(&model, &style)?,
        }
        if let Some(data) = &data {
            figure.add_data(data)?;
            figure.add_residuals(&model, data, band_in_hertz(call, "fit_range")?, &PointStyle::default())?;
        }
        Ok(figure)
    })
}

fn add_model(call: &Call, figure: &mut Figure) -> Result<()> {
    if !figure.try_axes(axes_on(call, figure)?) {
        note("the plot already shows another frame or density, which the curve follows; give them to PlotSED instead");
    }
    let style = CurveStyle {
        skips_components: true,
        skips_names: !call.get::<bool>("auto_label")?,
        floor: call.get("flim")?,
        ..curve_style(call)?
    };
    figure.add_model_as(&call.get("model")?, &style)
}

fn add_xy(call: &Call, figure: &mut Figure) -> Result<()> {
    let (x, y): (Vector, Vector) = (call.get("x")?, call.get("y")?);
    if crate::base::limits::POINTS.check(x.0.len())? != y.0.len() {
        return Err(Error::invalid(format!("x has {} elements, but y has {}", x.0.len(), y.0.len())));
    }
    Ok(figure.add_curve("", x.as_slice(), y.as_slice(), &curve_style(call)?))
}

fn set_limits(call: &Call, figure: &mut Figure) -> Result<()> {
    let (x, y) = ((call.get("x_min")?, call.get("x_max")?), (call.get("y_min")?, call.get("y_max")?));
    let x = if figure.sed.is_some() { in_hertz(x) } else { x };
    if call.name == "setlim" {
        return figure.set_limits(x, y);
    }
    figure.set_limits(x, (None, None))?;
    let panel = figure.panels.get_mut(1).ok_or_else(|| {
        Error::conflict("this plot has no residuals").with_remedy("add them with add_model_residual_plot")
    })?;
    panel.y.with_limits(y.0, y.1).map(|axis| panel.y = axis)
}

pub(super) static TOPIC: Topic = Topic {
    title: "Plots",
    functions: &[
        function(
            "Model.plot_model(plot_obj=None, sed_data=None, frame=None, density=False, label=None, color=None, line_style=None, skip_components=False, only_sum=False, fit_range=None, comp=None, auto_label=True, clean=False, skip_sub_components=False)",
            "Plots the spectrum, its total solid and its components dashed, on a new plot or on plot_obj. With sed_data it adds the data and residuals, and comp picks one of a jet's spectral components. The frame is 'obs', 'src' or 'blob'; density divides by ν. clean removes earlier curves. An EBL plots its transmission.",
            "p = model.plot_model()\njet.plot_model(plot_obj=p, label='intrinsic', only_sum=True)",
            plot_model,
        ),
        function(
            "SpectralComponent.plot(plot_obj=None, frame=None, density=False, label=None, color=None, line_style=None)",
            "Plots one spectral component, on a new plot or on plot_obj.",
            "jet.spectral_components.SSC.plot()",
            |call| {
                let Object::Component(jet, process) = call.this()? else { return give(()) };
                draw(call.get("plot_obj")?, |onto| {
                    let mut figure = canvas(call, onto)?;
                    figure.add_process(&jet, process, &curve_style(call)?).map(|()| figure)
                })
            },
        ),
        function(
            "ObsData.plot_sed(plot_obj=None, frame=None, density=False, label=None, show_dataset=True, color=None; fmt, ms, mew, figsize)",
            "Plots the points by data set, or all under one label, with arrows for upper limits.",
            "data.plot_sed()",
            |call| {
                draw(call.get("plot_obj")?, |onto| {
                    let mut figure = canvas(call, onto)?;
                    let style = PointStyle { joins_sets: !call.get::<bool>("show_dataset")?, ..point_style(call)? };
                    figure.add_data_as(&call.this::<Shared<ObsData>>()?.read(), &style).map(|()| figure)
                })
            },
        ),
        function(
            "PlotSED(sed_data=None, model=None, frame=None, density=False, title=''; figsize, dpi)",
            "A plot of a spectrum, empty or with data and a model.",
            "p = PlotSED(sed_data=data, title='Mrk 421')",
            |call| {
                let mut figure = Figure { title: call.get("title")?, ..Figure::for_sed(sed_axes(call)?) };
                call.get::<Option<Model>>("model")?.iter().try_for_each(|model| figure.add_model(model))?;
                observations(call, "sed_data")?.iter().try_for_each(|data| figure.add_data(data))?;
                give(new_plot(figure))
            },
        ),
        function(
            "plot(x, y, label=None, color=None, line_style=None, xlabel='x', ylabel='y', xlog=False, ylog=False)",
            "A plot of any curve. add_xy_plot adds more.",
            "B = logspace(-2, 0, 20)\nplot(B, jet.eval_many({'B': B}, nu=1e15).T[0], xlabel='B (G)', xlog=True, ylog=True)",
            |call| {
                let axis =
                    |label: &str, log: &str| Ok::<_, Error>(Axis::new(&call.get::<String>(label)?, call.get(log)?));
                let mut figure =
                    Figure::new(Layout::Main, vec![Panel::new(axis("xlabel", "xlog")?, axis("ylabel", "ylog")?)]);
                add_xy(call, &mut figure).and_then(|()| give(new_plot(figure)))
            },
        ),
        function(
            "PlotSED.add_model_plot(model, label=None, color=None, line_style=None, density=False, frame=None, flim=None, auto_label=True)",
            "Adds a model's total, where it is above flim. frame and density set the axes of an empty plot. Colours are names or '#rrggbb'; line styles are '-', '--', '-.' and ':'.",
            "PlotSED().add_model_plot(jet, color='red')",
            |call| edit(call, |figure| add_model(call, figure)),
        ),
        function(
            "PlotSED.add_data_plot(sed_data, label=None, color=None; fmt, ms, mew)",
            "Adds observations.",
            "jet.plot_model().add_data_plot(data)",
            |call| {
                edit(call, |figure| {
                    figure.add_data_as(&call.get::<Shared<ObsData>>("sed_data")?.read(), &point_style(call)?)
                })
            },
        ),
        function(
            "PlotSED.add_model_residual_plot|add_residual_plot(model, data, fit_range=None, label=None, color=None; filter_UL)",
            "Adds (data - model)/σ in a panel below.",
            "data.plot_sed().add_residual_plot(best.model, data, fit_range=[1e11, 1e29])",
            |call| {
                edit(call, |figure| {
                    figure.add_residuals(
                        &call.get("model")?,
                        &call.get::<Shared<ObsData>>("data")?.read(),
                        band_in_hertz(call, "fit_range")?,
                        &point_style(call)?,
                    )
                })
            },
        ),
        function(
            "PlotSED.add_xy_plot(x, y, label=None, color=None, line_style=None)",
            "Adds a curve, in the plot's own units.",
            "jet.plot_model().add_xy_plot([1e22, 1e26], [1e-14, 1e-14], label='sensitivity')",
            |call| edit(call, |figure| add_xy(call, figure)),
        ),
        function(
            "PlotSED.setlim|setlim_res(x_min=None, x_max=None, y_min=None, y_max=None)",
            "Sets limits of the main panel, or of the residuals, as linear values.",
            "model.plot_model().setlim(x_min=1e9, y_min=1e-16)",
            |call| edit(call, |figure| set_limits(call, figure)),
        ),
        function(
            "PlotSED.clean_model_lines|clean_data_lines|clean_residuals_lines()",
            "Removes the curves, the points, or the residuals.",
            "best.plot().clean_model_lines()",
            |call| {
                edit(call, |figure| {
                    match call.name {
                        "clean_residuals_lines" if figure.layout == Layout::Main => figure.panels.truncate(1),
                        "clean_data_lines" => figure.panels[0].series.retain(|series| !series.is_data()),
                        _ => figure.remove_curves(),
                    }
                    Ok(())
                })
            },
        ),
        function(
            "PlotSED.save(filename)",
            "Writes SVG or PNG, as the name's ending says.",
            "model.plot_model().save('sed.svg')",
            |call| {
                let plot: Plot = call.this()?;
                plot.read().figure.save(call.get::<PathBuf>("filename")?)?;
                plot.write().is_saved = true;
                give(())
            },
        ),
        function(
            "PlotSED.show()",
            "Shows the plot now, as it stands, rather than when the input ends.",
            "model.plot_model().show()",
            |call| {
                let (plot, context) = (call.this::<Plot>()?, Context::current());
                context.run().plots.retain(|pending| *pending != plot);
                give(context.emit_plot(&plot))
            },
        ),
    ],
    properties: &[property("PlotSED.title", "The line above the plot.", |access| {
        give(access.this::<Plot>()?.read().figure.title.clone())
    })
    .settable(|access| {
        let plot: Plot = access.this()?;
        plot.write().figure.title = access.value()?;
        Ok(touch(&plot))
    })],
};
