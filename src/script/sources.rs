//! The texts behind running code: inputs and imported files. Each has lines of its own in Rhai's numbering, so a
//! line tells which text an error is in.

use super::diagnostics::Place;
use super::dialect::Translation;
use rhai::Position;

/// Rhai counts lines in 16 bits.
const MOST_LINES: usize = 60_000;

pub(super) struct Source {
    pub name: String,
    pub text: String,
    pub first_line: usize,
    pub translation: Translation,
    pub is_imported: bool,
}

#[derive(Default)]
pub(super) struct Sources(Vec<Source>);

impl Sources {
    pub fn next_line(&self) -> usize {
        self.0.last().map_or(1, |source| source.translation.last_line + 1)
    }

    pub fn forget_if_full(&mut self) {
        if self.next_line() > MOST_LINES {
            self.0.clear();
        }
    }

    pub fn add(&mut self, source: Source) {
        self.0.push(source);
    }

    pub fn remove(&mut self, first_line: usize) {
        self.0.retain(|source| source.first_line != first_line);
    }

    /// The first line of a file that has been imported before, with the same text.
    pub fn line_of_import(&self, name: &str, text: &str) -> Option<usize> {
        let same = self.0.iter().find(|source| source.is_imported && source.name == name && source.text == text);
        same.map(|source| source.first_line)
    }

    pub fn at(&self, position: Position) -> Option<&Source> {
        let line = position.line()?;
        self.0.iter().rfind(|source| (source.first_line..=source.translation.last_line).contains(&line))
    }

    pub fn place(&self, position: Position) -> Option<Place> {
        let source = self.at(position)?;
        // Rhai places the failure of a member at the dot before it.
        let mut spans = source.translation.spans(position.line()?, position.position().unwrap_or(1));
        let span = spans.find(|span| source.text.get((*span).clone()) != Some("."))?;
        Some(Place::new(&source.name, &source.text, span))
    }
}
