//! Outputs on standard output and standard error, be they terminals or pipes.

use super::graphics::Graphics;
use super::progress::Bar;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::files::shown;
use crate::base::observer::Interrupt;
use crate::base::text::inert;
use crate::display::explorer::Explorer;
use crate::display::figure::Figure;
use crate::display::render::text::{STANDARD_WIDTH, wrapped};
use crate::script::context::Output;
use crate::script::diagnostics::ScriptError;
use crate::script::session::Session;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) fn is_coloured(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    stream.is_terminal() && is_set("NO_COLOR").is_none() && is_set("TERM").is_none_or(|name| name != "dumb")
}

/// Columns and rows.
pub(super) fn size() -> (usize, usize) {
    #[cfg(unix)]
    if let Some(size) = rustix::termios::tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_col > 0) {
        return (size.ws_col.into(), size.ws_row.into());
    }
    (STANDARD_WIDTH, 30)
}

/// Nothing can be done about a standard error that fails.
fn tell(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

pub(super) fn report(failure: &ScriptError) {
    // The terminal has echoed ^C, which the message overwrites.
    let start = if failure.error.kind() == ErrorKind::Interrupted && io::stderr().is_terminal() { "\r" } else { "" };
    tell(&format!("{start}{}\n", failure.render(is_coloured(&io::stderr()))));
}

/// What becomes of plots.
pub(super) struct PlotPolicy {
    /// Where they are to be written even if they could be shown.
    pub folder: Option<PathBuf>,
    /// How the names of their files start.
    pub stem: String,
    /// Whether a user is watching, who wants to see saved plots too, and for whom braille is better than a file.
    pub is_interactive: bool,
}

struct Printer {
    plots: PlotPolicy,
    plots_written: usize,
    bar: Bar,
    stop: Interrupt,
    failure: Option<Error>,
}

impl Printer {
    fn print(&self, text: &str) -> Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
            // The reader, such as `head`, has seen enough.
            io::ErrorKind::BrokenPipe => std::process::exit(0),
            _ => Error::from(error).within("cannot write to standard output"),
        })
    }

    fn note(&self, text: &str) {
        let text = format!("note: {}", inert(text));
        let text = if io::stderr().is_terminal() { wrapped(&text, size().0) } else { text };
        tell(&if is_coloured(&io::stderr()) {
            format!("\x1b[33m{}\x1b[0m{}\n", &text[..5], &text[5..])
        } else {
            text + "\n"
        });
    }

    fn figure(&mut self, figure: &Figure, is_saved: bool) -> Result<()> {
        let is_wanted = self.plots.is_interactive || (!is_saved && self.plots.folder.is_none());
        let graphics = (is_wanted && io::stdout().is_terminal())
            .then(Graphics::detect)
            .filter(|graphics| self.plots.is_interactive || *graphics != Graphics::Braille);
        if let Some(graphics) = graphics {
            self.print(&(graphics.render(figure, size(), is_coloured(&io::stdout()))? + "\n"))?;
        }
        if !is_saved && (graphics.is_none() || self.plots.folder.is_some()) {
            self.plots_written += 1;
            let folder = self.plots.folder.clone().unwrap_or_default();
            std::fs::create_dir_all(&folder)
                .map_err(|error| Error::from(error).within(format!("cannot make the folder {}", shown(&folder))))?;
            let path = folder.join(format!("{}_plot_{}.png", self.plots.stem, self.plots_written));
            figure.save(&path)?;
            self.note(&format!("the plot is in {}", shown(&path)));
        }
        Ok(())
    }

    /// Opens the sliders if a user is there to move them, and shows a still plot otherwise.
    fn explore(&mut self, explorer: &mut Explorer) {
        #[cfg(unix)]
        if self.plots.is_interactive
            && io::stdout().is_terminal()
            && std::env::var("TERM").is_ok_and(|name| name != "dumb")
        {
            return match super::slider_view::run(explorer, &self.stop) {
                Ok(script) => script.into_iter().for_each(|lines| self.show(&Output::Text(inert(&lines)))),
                Err(error) => self.failure = Some(error),
            };
        }
        self.note("sliders move only at the prompt of a terminal and in Jupyter, so this is a still plot");
        Output::still(explorer).iter().for_each(|output| self.show(output));
    }

    fn show(&mut self, output: &Output) {
        let outcome = match output {
            Output::Text(text) => self.print(text),
            Output::Table(table) => self.print(&(table.to_text(size().0) + "\n")),
            Output::Figure { figure, is_saved } => self.figure(figure, *is_saved),
            Output::Note(text) => return self.note(text),
            Output::Progress(progress) => {
                if let Some(frame) = self.bar.update(progress).filter(|_| io::stderr().is_terminal()) {
                    tell(&format!("\r{:<76}{}", frame.text(), if progress.finished { "\n" } else { "" }));
                }
                return;
            }
        };
        if let Err(error) = outcome {
            self.failure.get_or_insert(error);
            self.stop.raise();
        }
    }
}

/// A session whose outputs go to the standard streams.
pub(super) struct Console {
    pub session: Session,
    printer: Arc<Mutex<Printer>>,
}

impl Console {
    /// From now on Ctrl-C stops the running input, and a second one that finds it still running ends the program.
    pub fn new(session: Session, plots: PlotPolicy) -> Self {
        let (stop, is_interactive) = (session.interrupt(), plots.is_interactive);
        let printer = Printer { plots, plots_written: 0, bar: Bar::default(), stop: stop.clone(), failure: None };
        // Without a handler Ctrl-C ends the program, which is no reason not to start it.
        ctrlc::set_handler(
            move || if stop.is_raised() && !is_interactive { std::process::exit(130) } else { stop.raise() },
        )
        .ok();
        Self { session, printer: Arc::new(Mutex::new(printer)) }
    }

    pub fn execute(&mut self, code: &str, name: &str, shows_value: bool) -> std::result::Result<(), ScriptError> {
        let printer = Arc::clone(&self.printer);
        let outcome = self.session.execute(
            code,
            name,
            shows_value,
            Box::new(move |output| printer.lock().unwrap_or_else(PoisonError::into_inner).show(&output)),
        );
        let mut printer = self.printer.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = outcome.map(|value| value.iter().for_each(|value| printer.show(value)));
        self.session
            .take_explorers()
            .iter_mut()
            .filter(|_| outcome.is_ok())
            .for_each(|explorer| printer.explore(explorer));
        printer.failure.take().map_or(outcome, |error| Err(error.into()))
    }
}
