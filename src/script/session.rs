//! `Session`: code in, outputs out. Every front end drives one.

use super::context::{Context, Output, Run, Sink};
use super::diagnostics::{Place, ScriptError, explain};
use super::dialect::{Fault, Surroundings, Translation, translate};
use super::engine::{ENGINE, NAMESPACES};
use super::object::{Object, Vector};
use super::show;
use super::sources::Source;
use super::values::{FromScript, IntoScript, convert};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::files::{read_text, shown};
use crate::base::limits::SCRIPT;
use crate::base::observer::Interrupt;
use crate::base::text::{inert, shortened};
use crate::display::explorer::Explorer;
use crate::model::handle::Model;
use ndarray::Array1;
use rhai::{AST, Array, Dynamic, EvalAltResult, Scope};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// Enough for the deepest recursion that the engine allows. Only what is used takes memory.
const STACK_BYTES: usize = 256 << 20;

/// What one input gave. It prints itself, and shows itself in an evcxr notebook.
#[derive(Clone, Debug)]
#[must_use = "the outputs may hold an error"]
pub struct Outputs {
    pub(crate) shown: Vec<Output>,
    pub(crate) failure: Option<ScriptError>,
}

impl Outputs {
    /// The outputs, or the error that ended the input, which names the line.
    pub fn into_result(self) -> Result<Self> {
        let Some(ScriptError { error, places }) = &self.failure else { return Ok(self) };
        Err(places
            .iter()
            .take(1)
            .fold(error.clone(), |error, place| error.within(format!("line {} ({})", place.line, place.text.trim()))))
    }
}

impl std::fmt::Display for Outputs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for output in &self.shown {
            match output {
                Output::Text(text) => f.write_str(text)?,
                Output::Note(text) => writeln!(f, "note: {}", inert(text))?,
                Output::Table(table) => writeln!(f, "{table}")?,
                Output::Figure { .. } => writeln!(f, "(a plot)")?,
                Output::Progress(_) => {}
            }
        }
        self.failure.iter().try_for_each(|failure| writeln!(f, "{}", failure.render(false)))
    }
}

/// Runs jetset-style code. Variables, functions and closures last from one input to the next, also past an error.
#[derive(Default)]
pub struct Session {
    pub(super) scope: Scope<'static>,
    pub(super) functions: AST,
    context: Arc<Context>,
    explorers: Vec<Explorer>,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Session with {}", self.names().join(", "))
    }
}

/// The file that an input of the form `%run file` names.
fn file_to_run(code: &str) -> Option<&Path> {
    code.trim()
        .strip_prefix("%run ")
        .filter(|rest| !rest.contains('\n'))
        .map(|rest| Path::new(rest.trim().trim_matches(['"', '\''])))
}

impl Session {
    /// A session without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// The flag that stops the running input, from any thread.
    pub fn interrupt(&self) -> Interrupt {
        self.context.interrupt.clone()
    }

    /// The user's own variables and functions.
    pub(super) fn names(&self) -> Vec<String> {
        let functions =
            self.functions.iter_functions().map(|function| function.name).filter(|name| !name.starts_with("anon$"));
        let names: std::collections::BTreeSet<&str> =
            self.scope.iter_raw().map(|variable| variable.0).chain(functions).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    pub(super) fn translate(&self, code: &str, first_line: usize) -> std::result::Result<Translation, Fault> {
        let earlier_imports: Vec<String> = self.context.imports().keys().cloned().collect();
        let surroundings = Surroundings {
            earlier_imports: &earlier_imports,
            is_variable: &|name| self.scope.contains(name),
            is_namespace: &|name| NAMESPACES.contains_key(name),
            first_line,
            is_imported: false,
        };
        translate(code, &surroundings)
    }

    fn diagnose(&self, error: &EvalAltResult) -> ScriptError {
        let sources = self.context.sources();
        let inner = error.unwrap_inner().position();
        let outer = Some(error.position()).filter(|outer| *outer != inner);
        let places: Vec<Place> = [inner].into_iter().chain(outer).filter_map(|at| sources.place(at)).collect();
        let error = match places.first().filter(|_| sources.at(inner).is_some_and(|source| source.is_imported)) {
            Some(place) => explain(error, &[]).within(format!("{}, line {}", place.source_name, place.line)),
            None => explain(error, &self.names()),
        };
        ScriptError { error, places }
    }

    fn evaluate(&mut self, code: &str, name: &str) -> std::result::Result<Dynamic, ScriptError> {
        if let Some(path) = file_to_run(code) {
            let text = read_text(path, SCRIPT)?;
            return self.evaluate_text(&text, &shown(path)).map(|_| Dynamic::UNIT);
        }
        let is_topic = |topic: &&str| topic.split('.').all(crate::base::text::is_identifier);
        match code.trim().strip_suffix('?').filter(is_topic) {
            Some(topic) => self.evaluate_text(&format!("help({topic})"), name),
            None => self.evaluate_text(code, name),
        }
    }

    fn evaluate_text(&mut self, code: &str, name: &str) -> std::result::Result<Dynamic, ScriptError> {
        SCRIPT.check(code.len())?;
        self.context.sources().forget_if_full();
        let first_line = self.context.sources().next_line();
        let mut translation = self
            .translate(code, first_line)
            .map_err(|fault| ScriptError { places: vec![Place::new(name, code, &fault.span)], error: fault.error })?;
        let compiled = ENGINE.compile(std::mem::take(&mut translation.code));
        let is_muted = translation.is_muted;
        let source =
            Source { name: name.to_owned(), text: code.to_owned(), first_line, translation, is_imported: false };
        self.context.sources().add(source);
        let has_functions = compiled.as_ref().is_ok_and(AST::has_functions);
        let outcome = compiled.map_err(Box::from).and_then(|ast| {
            self.functions += ast;
            ENGINE.eval_ast_with_scope::<Dynamic>(&mut self.scope, &self.functions)
        });
        self.functions.clear_statements();
        let outcome = outcome.map_err(|error| self.diagnose(&error));
        if !has_functions {
            self.context.sources().remove(first_line);
        }
        outcome.map(|value| if is_muted { Dynamic::UNIT } else { value })
    }

    /// How the value of an input shows, if it does.
    fn present(&self, value: &Dynamic) -> Result<Option<Output>> {
        let item_text = |item: &Dynamic| match (
            Object::from_script(item),
            Vector::from_script(item).filter(|_| item.is::<Vector>()),
        ) {
            (Some(_), _) => super::values::describe(item),
            (_, Some(values)) => show::vector_text(values.as_slice()),
            _ => ENGINE
                .eval_expression_with_scope::<String>(Scope::new().push_dynamic("x", item.clone()), "to_debug(x)")
                .unwrap_or_default(),
        };
        let just_shown = self.context.run().just_shown.take();
        let text = match Object::from_script(value) {
            _ if value.is_unit() => return Ok(None),
            Some(object) if just_shown.is_some_and(|shown| shown.is(&object)) => return Ok(None),
            Some(Object::Plot(plot)) => {
                self.context.run().plots.retain(|pending| *pending != plot);
                let state = plot.read();
                return Ok(Some(Output::Figure { figure: state.figure.clone(), is_saved: state.is_saved }));
            }
            Some(object) => match show::table(&object)? {
                Some(table) => return Ok(Some(Output::Table(table))),
                None => show::object_text(&object)?,
            },
            None => {
                value.read_lock::<Array>().map_or_else(|| item_text(value), |list| show::abridged(&list, item_text))
            }
        };
        Ok(Some(Output::Text(inert(&shortened(&text, 10_000)) + "\n")))
    }

    /// Runs one input, sending its outputs to `sink` as they arise. With `wants_value`, returns how its value shows.
    pub(crate) fn execute(
        &mut self,
        code: &str,
        name: &str,
        wants_value: bool,
        sink: Sink,
    ) -> std::result::Result<Option<Output>, ScriptError> {
        let context = Arc::clone(&self.context);
        context.interrupt.lower();
        *context.run() = Run::new(sink);
        let work = || {
            context.enter(|| {
                self.evaluate(code, name).and_then(|value| Ok(if wants_value { self.present(&value)? } else { None }))
            })
        };
        let finished = std::thread::scope(|scope| {
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).map(|thread| thread.join())
        });
        self.functions.clear_statements();
        let plots = std::mem::take(&mut context.run().plots);
        plots.iter().for_each(|plot| context.emit_plot(plot));
        self.explorers = std::mem::take(&mut context.run().explorers);
        *context.run() = Run::default();
        context.interrupt.lower();
        let crash = || {
            Error::new(ErrorKind::Script, "jetscript itself failed on this input")
                .with_remedy("please report it; the session's variables are intact")
        };
        finished.map_err(Error::from)?.unwrap_or_else(|_| Err(crash().into()))
    }

    /// How a script can name `model`: by a variable, or through the result of its fit.
    fn name_of(&self, model: &Model) -> Option<String> {
        let objects = || self.names().into_iter().filter_map(|name| Some((self.variable::<Object>(&name).ok()?, name)));
        let own = objects().find(|(object, _)| matches!(object, Object::Model(own) if own == model));
        let through = |(object, name): (Object, String)| match object {
            Object::Fit(fit) if fit.model() == model => Some(format!("{name}.model")),
            Object::Model(whole) if whole.members().contains(model) => Some(format!("{name}.{}", model.name())),
            _ => None,
        };
        own.map(|(_, name)| name).or_else(|| objects().find_map(through))
    }

    /// The sliders that the last input has asked for, which the front end is to open.
    pub(crate) fn take_explorers(&mut self) -> Vec<Explorer> {
        let mut explorers = std::mem::take(&mut self.explorers);
        for explorer in &mut explorers {
            self.name_of(explorer.model()).into_iter().for_each(|name| explorer.variable = name);
        }
        explorers
    }

    /// Runs `code`, and returns what it printed and plotted, the value of its last expression, and any error.
    pub fn run(&mut self, code: &str) -> Outputs {
        let collected = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&collected);
        let outcome = self.execute(
            code,
            "input",
            true,
            Box::new(move |output| shared.lock().unwrap_or_else(PoisonError::into_inner).push(output)),
        );
        let mut shown = std::mem::take(&mut *collected.lock().unwrap_or_else(PoisonError::into_inner));
        let failure = outcome.map(|value| shown.extend(value)).err();
        shown.extend(self.take_explorers().iter_mut().flat_map(Output::still));
        Outputs { shown, failure }
    }

    fn variable<T: FromScript>(&self, name: &str) -> Result<T> {
        convert(self.scope.get(name).ok_or_else(|| Error::unknown("variable", name, self.names()))?, name)
    }

    /// The model in a variable. It stays one object with the script's.
    pub fn model(&self, name: &str) -> Result<Model> {
        self.variable(name)
    }

    /// The vector, list of numbers or number in a variable.
    pub fn numbers(&self, name: &str) -> Result<Array1<f64>> {
        Ok(self.variable::<Vector>(name)?.0.into_owned())
    }

    /// Puts a model in a variable. It stays one object with the caller's.
    pub fn set_model(&mut self, name: &str, model: &Model) {
        self.scope.push_dynamic(name, model.clone().into_script());
    }

    /// Fills the map `args`. A value that reads back unchanged as a number, or is True or False, becomes one.
    pub(crate) fn set_arguments(&mut self, arguments: &[(String, String)]) {
        let typed = |text: &str| match (text, text.parse::<i64>(), text.parse::<f64>()) {
            ("True" | "true" | "False" | "false", ..) => text.eq_ignore_ascii_case("true").into(),
            (_, Ok(whole), _) if whole.to_string() == text => whole.into(),
            (_, Err(_), Ok(number)) if number.is_finite() => number.into(),
            _ => Dynamic::from(text.to_owned()),
        };
        self.scope.push("args", arguments.iter().map(|(name, text)| (name.into(), typed(text))).collect::<rhai::Map>());
    }
}
