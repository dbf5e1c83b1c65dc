//! An `Explorer` as widgets.
//!
//! A still plot goes out beside them, as an ordinary output. The widgets hide it for as long as they are drawn, so it
//! shows wherever they are not: without ipywidgets, and in a notebook that is opened again.

use super::messages::message;
use super::widgets::{VIEW, Widgets};
use crate::base::error::Result;
use crate::base::text::inert;
use crate::display::explorer::{Explorer, ExplorerView, Slider};
use crate::display::render::html::escaped;
use jupyter_protocol::JupyterMessage;
use serde_json::{Value, json};

#[derive(Clone, Copy)]
enum Button {
    Fit,
    Reset,
    Script,
}

/// The widget of a slider.
struct Control {
    widget: usize,
    is_logarithmic: bool,
    /// The values that it was given since the user last moved it.
    given: Vec<f64>,
}

pub(super) struct Sliders {
    pub explorer: Explorer,
    pub widgets: Widgets,
    controls: Vec<Control>,
    buttons: Vec<(usize, Button)>,
    image: usize,
    status: usize,
    script: usize,
    root: usize,
    view: ExplorerView,
    /// The values of all parameters in that view.
    drawn_values: Vec<Option<f64>>,
    /// The outcome of the last action, as HTML.
    outcome: String,
    shows_script: bool,
    is_at_rest: bool,
}

fn range_state(slider: &Slider, is_logarithmic: bool) -> Value {
    let (min, max) = slider.ends();
    let [min, max] = [min, max].map(|end| if is_logarithmic { end.max(max * 1e-30).log10() } else { end });
    let follows = slider.follows();
    let tooltip = follows.as_ref().map_or(slider.caption(), |rule| format!("{} {rule}", slider.parameter().name()));
    let mut state = json!({"min": min, "max": max, "disabled": follows.is_some(), "tooltip": tooltip});
    let is_tiny = slider.value() != 0.0 && slider.value().abs() < 1e-3;
    state["readout_format"] = if is_tiny {
        ".2e"
    } else if is_logarithmic {
        ".3~g"
    } else {
        ".4~g"
    }
    .into();
    if slider.value().is_finite() {
        state["value"] = slider.value().into();
    }
    state
}

fn open_control(widgets: &mut Widgets, slider: &Slider, style: usize) -> Control {
    let is_logarithmic = slider.is_logarithmic();
    let mut state = range_state(slider, is_logarithmic);
    state["description"] = slider.caption().into();
    // With a step, the front end would round the value that it is given, and send that back.
    state["step"] = Value::Null;
    state["continuous_update"] = true.into();
    state["behavior"] = "drag-tap".into();
    state["style"] = widgets.reference(style).into();
    let kind = if is_logarithmic { "FloatLogSlider" } else { "FloatSlider" };
    let widget = widgets.open_in(json!({"width": "auto", "flex": "none", "margin": "0"}), kind, state, None);
    Control { widget, is_logarithmic, given: vec![slider.value()] }
}

fn paragraph(text: &str, style: &str) -> String {
    format!(r#"<div style="line-height:1.4;{style}">{}</div>"#, escaped(&inert(text)))
}

fn failure(error: &crate::Error) -> String {
    paragraph(&error.to_string(), "color:var(--jp-error-color1,#d32f2f)")
}

impl Sliders {
    pub fn open(mut explorer: Explorer, name: String) -> Result<Self> {
        let view = explorer.view()?;
        let mut widgets = Widgets::new(name);
        let picture = Some(view.figure.to_svg()?.into_bytes());
        let image = widgets.open_in(json!({"max_width": "100%"}), "Image", json!({"format": "svg+xml"}), picture);
        let status = widgets.open_in(json!({"height": "5.5em", "overflow": "auto"}), "HTML", json!({}), None);
        let script = widgets.open_in(json!({}), "HTML", json!({}), None);
        let button = |(label, tooltip, button): (&str, &str, Button)| {
            let is_useless = matches!(button, Button::Fit) && !explorer.has_data();
            let state = json!({"description": label, "tooltip": tooltip, "disabled": is_useless});
            (widgets.open_in(json!({"width": "auto", "flex": "1 1 auto"}), "Button", state, None), button)
        };
        let buttons = [
            ("Fit from here", "Fit the free parameters, from their present values", Button::Fit),
            ("Reset", "Go back to the values from before the first move", Button::Reset),
            ("Show as script", "Show or hide the lines that set these values", Button::Script),
        ];
        let buttons = buttons.map(button);
        let row = widgets.open_box(json!({"flex": "none"}), "HBox", &buttons.map(|button| button.0));
        let style = widgets.open("SliderStyle", json!({"description_width": "140px"}), None);
        let mut controls = Vec::new();
        let mut listed = Vec::new();
        for group in explorer.sliders().chunk_by(|a, b| a.component() == b.component()) {
            let heading = json!({"value": format!("<b>{}</b>", escaped(&inert(&group[0].component())))});
            listed.push(widgets.open_in(json!({"flex": "none"}), "HTML", heading, None));
            for slider in group {
                let control = open_control(&mut widgets, slider, style);
                listed.push(control.widget);
                controls.push(control);
            }
        }
        let list = widgets.open_box(json!({"max_height": "590px", "overflow": "hidden auto"}), "VBox", &listed);
        let left = widgets.open_box(json!({"flex": "3 1 420px", "max_width": "760px"}), "VBox", &[image, status]);
        let right = widgets.open_box(json!({"flex": "2 1 370px", "max_width": "560px"}), "VBox", &[row, list]);
        let both = widgets.open_box(json!({"flex_flow": "row wrap"}), "HBox", &[left, right]);
        let root = widgets.open_box(json!({}), "VBox", &[both, script]);
        let mut sliders = Self {
            explorer,
            widgets,
            controls,
            buttons: buttons.to_vec(),
            image,
            status,
            script,
            root,
            view,
            drawn_values: Vec::new(),
            outcome: String::new(),
            shows_script: false,
            is_at_rest: true,
        };
        sliders.drawn_values = sliders.values();
        sliders.show_texts();
        Ok(sliders)
    }

    fn values(&self) -> Vec<Option<f64>> {
        self.explorer.model().parameters().iter().map(|parameter| parameter.value().ok()).collect()
    }

    /// The still plot's class in CSS, and its name among the notebook's outputs.
    fn still_name(&self) -> String {
        format!("still-{}", self.widgets.id(self.root))
    }

    fn still(&self) -> Option<Value> {
        let image = self.view.still().to_inline_image().ok()?;
        let html = format!(r#"<div class="{}">{}</div>"#, self.still_name(), image.to_html());
        let data = json!({"text/html": html, image.mime_type: image.content, "text/plain": "(a plot)"});
        Some(json!({"data": data, "metadata": {}, "transient": {"display_id": self.still_name()}}))
    }

    /// The messages that open the widgets, and the two outputs of the cell.
    pub fn first_messages(&mut self, request: &JupyterMessage) -> Vec<JupyterMessage> {
        let view = json!({"model_id": self.widgets.id(self.root), "version_major": 2, "version_minor": 0});
        let data = json!({VIEW: view, "text/plain": "(sliders, which need ipywidgets and a running kernel)"});
        let outputs = [json!({"data": data, "metadata": {}})].into_iter().chain(self.still());
        let outputs: Vec<_> = outputs.map(|output| message("display_data", output, request)).collect();
        [self.widgets.messages(request), outputs].concat()
    }

    pub fn is_at_rest(&self) -> bool {
        self.is_at_rest
    }

    /// For when the hand has left: gives more room to a slider at its end, and brings the still plot up to date, so
    /// that a saved notebook shows the last values.
    pub fn rest(&mut self, request: &JupyterMessage) -> Vec<JupyterMessage> {
        if self.explorer.make_room() {
            self.redraw();
        }
        self.is_at_rest = true;
        let still = self.still().map(|still| message("update_display_data", still, request));
        self.widgets.messages(request).into_iter().chain(still).collect()
    }

    fn show_texts(&mut self) {
        let mut status = format!("<style>.{}{{display:none}}</style>", self.still_name());
        status.push_str(&paragraph(&self.view.statistic, "font-weight:bold"));
        status.push_str(&self.outcome);
        status.extend(self.view.notes.iter().map(|note| paragraph(&format!("note: {note}"), "")));
        self.widgets.update(self.status, json!({"value": status}));
        let lines = self.shows_script.then(|| escaped(&self.explorer.script()));
        let script = lines.map(|lines| format!(r#"<pre style="line-height:1.4;user-select:all">{lines}</pre>"#));
        self.widgets.update(self.script, json!({"value": script.unwrap_or_default()}));
    }

    /// Shows the model as it is now.
    pub fn redraw(&mut self) {
        match self.explorer.view().and_then(|view| Ok((view.figure.to_svg()?, view))) {
            Ok((picture, view)) => {
                self.widgets.update_image(self.image, picture.into_bytes());
                self.view = view;
                self.is_at_rest = false;
            }
            Err(error) => self.outcome = failure(&error.within("the plot is out of date")),
        }
        self.drawn_values = self.values();
        for (slider, control) in self.explorer.sliders().iter().zip(&mut self.controls) {
            if self.widgets.get(control.widget, "value").and_then(Value::as_f64) != Some(slider.value()) {
                control.given.push(slider.value());
                control.given.drain(..control.given.len().saturating_sub(64));
            }
            self.widgets.update(control.widget, range_state(slider, control.is_logarithmic));
        }
        self.show_texts();
    }

    /// Redraws if a cell has changed the model. The still plot belongs to an earlier cell, and stays.
    pub fn follow_model(&mut self) {
        if self.values() != self.drawn_values {
            self.outcome.clear();
            self.redraw();
            self.is_at_rest = true;
        }
    }

    /// Takes the value that a client has given a widget. With `is_superseded`, a later one is already waiting.
    pub fn receive_value(&mut self, widget: usize, sent: &Value, is_superseded: bool) {
        let Some(index) = self.controls.iter().position(|control| control.widget == widget) else { return };
        let Some(value) = sent.as_f64() else { return };
        self.widgets.echo(widget, sent);
        // A slider hands back what it was given, off by a rounding error, and perhaps after later cells have run.
        let slider = &self.explorer.sliders()[index];
        let is_handed_back = |given: &f64| *given != value && slider.distance(*given, value).abs() < 1e-9;
        if is_superseded || self.controls[index].given.iter().any(is_handed_back) {
            return;
        }
        self.outcome = self.explorer.set(index, value).map_or_else(|error| failure(&error), |()| String::new());
        self.widgets.accept(widget, sent);
        self.controls[index].given = vec![value];
    }

    pub fn click(&mut self, widget: usize) {
        let outcome = match self.buttons.iter().find(|button| button.0 == widget).map(|button| button.1) {
            Some(Button::Fit) => self.explorer.fit(),
            Some(Button::Reset) => self.explorer.reset().map(|()| Vec::new()),
            Some(Button::Script) => {
                self.shows_script = !self.shows_script;
                return;
            }
            None => return,
        };
        self.outcome = outcome
            .map_or_else(|error| failure(&error), |lines| lines.iter().map(|line| paragraph(line, "")).collect());
    }

    pub fn is_root(&self, widget: usize) -> bool {
        widget == self.root
    }
}
