//! An `Explorer` at the prompt: a plot in braille, and sliders that the arrow keys move.

use super::keyboard::{Key, Screen};
use super::terminal::{is_coloured, size};
use crate::base::error::{Error, Result};
use crate::base::observer::Interrupt;
use crate::base::text::{one_line, quoted, shortened, significant};
use crate::display::explorer::{Explorer, ExplorerView, Slider};
use crate::display::render::text::wrapped;
use std::time::Duration;

/// How often the view looks for Ctrl-C and for a new size of the window.
const GLANCE: Duration = Duration::from_millis(100);
/// In columns: the list of sliders, and the narrowest plot that it stands beside.
const LIST: usize = 52;
const PLOT: usize = 64;
const TRACK: usize = 14;
/// The lines of a plot that hold no dots, for each panel and for the axis below them.
const PANEL_LINES: usize = 2;
const AXIS_LINES: usize = 2;
const HELP: &str = "↑↓ choose  ←→ change (Shift ×10)  0-9 type  f fit  r reset  p print  q leave";

/// How the user has left.
enum Exit {
    Plain,
    WithScript,
}

struct SliderView<'a> {
    explorer: &'a mut Explorer,
    view: ExplorerView,
    chosen: usize,
    /// The digits of a value that is being typed.
    typed: String,
    /// The outcome of the last key.
    message: String,
    is_coloured: bool,
}

impl SliderView<'_> {
    fn row(&self, index: usize, slider: &Slider) -> String {
        let is_chosen = index == self.chosen;
        let value = if is_chosen && !self.typed.is_empty() {
            format!("{}_", self.typed)
        } else {
            significant(slider.value(), 4)
        };
        let place = (slider.distance(slider.ends().0, slider.value()) * (TRACK - 1) as f64).round() as usize;
        let track = (0..TRACK).map(|cell| if cell == place.min(TRACK - 1) { '●' } else { '─' }).collect();
        let track = slider.follows().map_or(track, |rule| shortened(&one_line(&rule), TRACK + 2));
        let row = format!(
            "{} {:<22}{value:>10} {track}",
            if is_chosen { '>' } else { ' ' },
            shortened(&slider.caption(), 22)
        );
        if is_chosen && self.is_coloured { format!("\x1b[1m{row}\x1b[0m") } else { row }
    }

    /// At most `most` lines of the list, around the chosen one. Its component's name stays on top.
    fn list(&self, most: usize) -> Vec<String> {
        let sliders = self.explorer.sliders();
        let heading = |slider: &Slider| shortened(&format!("[{}]", one_line(&slider.component())), LIST);
        let mut lines = Vec::new();
        let mut at = 0;
        for (index, slider) in sliders.iter().enumerate() {
            if index == 0 || sliders[index - 1].component() != slider.component() {
                lines.push((index, heading(slider)));
            }
            if index == self.chosen {
                at = lines.len();
            }
            lines.push((index, self.row(index, slider)));
        }
        let first = at.saturating_sub((most / 2).max(1)).min(lines.len().saturating_sub(most));
        let mut shown: Vec<(usize, String)> = lines.into_iter().skip(first).take(most).collect();
        shown[0].1 = heading(&sliders[shown[0].0]);
        shown.into_iter().map(|line| line.1).collect()
    }

    /// At most `height` lines. Residuals and then the legend are shown where there is room.
    fn plot(&self, width: usize, height: usize) -> Vec<String> {
        let mut figure = self.view.figure.clone();
        figure.panels.truncate(if height >= 14 { 2 } else { 1 });
        let small = if height >= 26 { 5 } else { 3 };
        let fixed = AXIS_LINES + PANEL_LINES + (figure.panels.len() - 1) * (PANEL_LINES + small);
        let mut legend = figure.braille_legend(width, self.is_coloured);
        legend.truncate(height.saturating_sub(fixed + 12).min(3));
        let main = height.saturating_sub(fixed + legend.len()).clamp(3, 40);
        [figure.braille_panels(width, (main, small), self.is_coloured), legend].concat()
    }

    /// What redraws a screen of this size.
    fn frame(&self, (width, height): (usize, usize)) -> String {
        let notes = self.view.notes.iter().map(|note| format!("note: {note}"));
        let said = [self.view.statistic.clone(), self.message.clone()].into_iter().chain(notes);
        let said = said.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(".  ");
        let mut foot: Vec<String> = wrapped(&one_line(&said), width).lines().map(str::to_owned).collect();
        foot.resize(if height > 30 { 3 } else { 2 }, String::new());
        foot.push(HELP.to_owned());
        let room = height.saturating_sub(foot.len()).max(4);
        let mut lines = if width >= PLOT + LIST {
            let columns = (width - LIST).min(140);
            let mut lines = self.plot(columns, room);
            lines.resize(room, String::new());
            let beside = lines.iter_mut().zip(self.list(room));
            beside.for_each(|(line, row)| line.push_str(&format!("\x1b[{}G{row}", columns + 1)));
            lines
        } else {
            let list = self.list((room / 4).max(2));
            let mut lines = self.plot(width.max(40), room - list.len());
            lines.resize(room - list.len(), String::new());
            [lines, list].concat()
        };
        lines.extend(foot);
        lines.iter().take(height).enumerate().map(|(row, line)| format!("\x1b[{};1H\x1b[K{line}", row + 1)).collect()
    }

    fn choose(&mut self, step: isize) {
        let sliders = self.explorer.sliders();
        let others = (1..=sliders.len() as isize).map(|count| self.chosen as isize + count * step);
        let mut others = others.map(|index| index.rem_euclid(sliders.len() as isize) as usize);
        self.chosen = others.find(|index| sliders[*index].follows().is_none()).unwrap_or(self.chosen);
    }

    fn step(&mut self, steps: f64) -> Result<()> {
        self.explorer.set(self.chosen, self.explorer.sliders()[self.chosen].stepped(steps))
    }

    /// Does what a key asks for.
    fn press(&mut self, key: Key) -> Result<Option<Exit>> {
        let typed = std::mem::take(&mut self.typed);
        let is_typing = !typed.is_empty();
        match key {
            Key::Character(digit @ ('0'..='9' | '.' | '-')) => self.typed = format!("{typed}{digit}"),
            Key::Character(sign @ ('e' | 'E' | '+')) if is_typing => self.typed = format!("{typed}{sign}"),
            Key::Backspace => self.typed = typed[..typed.len().saturating_sub(1)].to_owned(),
            Key::Enter if is_typing => {
                let value = typed.parse().map_err(|_| Error::invalid(format!("{} is not a number", quoted(&typed))))?;
                self.explorer.set(self.chosen, value)?;
            }
            Key::Escape if is_typing => {}
            Key::Up => self.choose(-1),
            Key::Down => self.choose(1),
            Key::Left(is_large) => self.step(if is_large { -10.0 } else { -1.0 })?,
            Key::Right(is_large) => self.step(if is_large { 10.0 } else { 1.0 })?,
            Key::Character('f') => self.message = self.explorer.fit()?.join(" "),
            Key::Character('r') => self.explorer.reset()?,
            Key::Character('p') => return Ok(Some(Exit::WithScript)),
            Key::Character('q') | Key::Enter | Key::Escape => return Ok(Some(Exit::Plain)),
            Key::Character(_) | Key::Other => {}
        }
        Ok(None)
    }

    fn run(&mut self, screen: &Screen, stop: &Interrupt) -> Result<Exit> {
        let mut drawn_size = None;
        while !stop.is_raised() {
            // Keys that are waiting go first, so that a held key does not queue up pictures.
            if let Some(key) = screen.key(if drawn_size.is_some() { GLANCE } else { Duration::ZERO })? {
                drawn_size = None;
                if key == Key::Character('f') {
                    "Fitting; Ctrl-C stops it".clone_into(&mut self.message);
                    screen.write(&self.frame(size()))?;
                }
                self.message.clear();
                match self.press(key) {
                    Ok(Some(exit)) => return Ok(exit),
                    Ok(None) => {}
                    Err(error) => self.message = error.to_string(),
                }
                // Ctrl-C during a fit ends the fit, and not the view.
                stop.lower();
            } else if drawn_size != Some(size()) {
                match self.explorer.view() {
                    Ok(view) => self.view = view,
                    Err(error) => self.message = error.within("the plot is out of date").to_string(),
                }
                screen.write(&self.frame(*drawn_size.insert(size())))?;
            }
        }
        Ok(Exit::Plain)
    }
}

/// Runs the view until the user leaves it, and returns the lines of script if those were asked for.
pub(super) fn run(explorer: &mut Explorer, stop: &Interrupt) -> Result<Option<String>> {
    let view = explorer.view()?;
    let chosen = explorer.sliders().iter().position(|slider| slider.follows().is_none()).unwrap_or(0);
    let is_coloured = is_coloured(&std::io::stdout());
    let mut sliders = SliderView { explorer, view, chosen, typed: String::new(), message: String::new(), is_coloured };
    let exit = sliders.run(&Screen::open()?, stop);
    stop.lower();
    Ok(matches!(exit?, Exit::WithScript).then(|| sliders.explorer.script()))
}
