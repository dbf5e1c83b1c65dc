//! The embedded font, DejaVu Sans, so that plots need none from the system, and labels set in it.

use crate::display::tex::commands::ACCENTS;
use crate::display::tex::{self, Piece};
use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

/// What an SVG viewer is asked for.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// Italics lean by the 11° of the font's oblique face.
pub(super) const SLANT: f64 = 0.194;
const X_HEIGHT: f64 = 0.56;
/// The size of a script, and how far it is raised or lowered, for text of size 1.
const SCRIPT: f64 = 0.72;
const RISE: f64 = 0.4;
const DROP: f64 = 0.2;

pub(super) fn file() -> &'static [u8] {
    dejavu::sans::regular()
}

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(file(), 0).expect("the embedded font is valid"));

/// The glyph of a character, with its advance in em.
pub(super) fn glyph(character: char) -> (GlyphId, f64) {
    let glyph = FACE.glyph_index(character).unwrap_or_default();
    (glyph, f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FACE.units_per_em()))
}

/// Characters of one size and slant. Lengths are in em of the whole line.
#[derive(Clone)]
pub(super) struct Run {
    pub text: String,
    pub start: f64,
    pub end: f64,
    pub rise: f64,
    pub size: f64,
    pub is_italic: bool,
}

/// A label, typeset.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub runs: Vec<Run>,
    pub width: f64,
    /// The label as it reads.
    pub plain: String,
}

/// Adds `text` in the manner of `blank`, and returns where it ends. The font's combining accents would run into a
/// tall letter, so each is set as a character of its own, just before the letter that it stands on.
fn set_text(text: &str, blank: &Run, runs: &mut Vec<Run>) -> f64 {
    let mut run = blank.clone();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let (letter, advance) = glyph(character);
        if let Some((.., accent)) = ACCENTS.iter().find(|accent| characters.next_if_eq(&accent.1).is_some()) {
            let top = FACE.glyph_bounding_box(letter).map_or(0, |bounds| bounds.y_max);
            let lift = (f64::from(top) / f64::from(FACE.units_per_em()) - X_HEIGHT).max(0.0);
            let lean = if blank.is_italic { SLANT * lift } else { 0.0 };
            let start = run.end + blank.size * ((advance - glyph(*accent).1) / 2.0 + lean);
            let end = start + blank.size * glyph(*accent).1;
            let above = Run { text: accent.to_string(), start, end, rise: blank.rise + blank.size * lift, ..*blank };
            let next = Run { text: String::new(), start: run.end, ..run };
            runs.extend([std::mem::replace(&mut run, next), above].into_iter().filter(|run| !run.text.is_empty()));
        }
        run.text.push(character);
        run.end += blank.size * advance;
    }
    let end = run.end;
    runs.push(run);
    end
}

/// Adds the runs of `pieces` from `start` on, and returns where they end.
fn set(pieces: &[Piece], mut start: f64, rise: f64, size: f64, runs: &mut Vec<Run>) -> f64 {
    for piece in pieces {
        match piece {
            Piece::Text { text, is_italic } => {
                let blank = Run { text: String::new(), start, end: start, rise, size, is_italic: *is_italic };
                start = set_text(text, &blank, runs);
            }
            Piece::Scripts { below, above } => {
                let drop = if above.is_empty() { DROP } else { 1.4 * DROP };
                let mut scripts = [(above, RISE), (below, -drop)].map(|(script, shift)| {
                    let mut own = Vec::new();
                    (set(script, start, rise + shift * size, (SCRIPT * size).max(0.5), &mut own), own)
                });
                // The longer one comes last, so that text which flows, as in SVG, goes on from its end.
                scripts.sort_by(|a, b| a.0.total_cmp(&b.0));
                start = scripts[1].0;
                runs.extend(scripts.into_iter().flat_map(|script| script.1));
            }
        }
    }
    start
}

impl Line {
    pub fn new(label: &str) -> Self {
        let mut runs = Vec::new();
        let width = set(&tex::parse(label), 0.0, 0.0, 1.0, &mut runs);
        Self { runs, width, plain: tex::plain(label) }
    }

    /// With an ellipsis in place of what passes `most` characters.
    pub fn shortened(label: &str, most: usize) -> Self {
        let whole = Self::new(label);
        if whole.plain.chars().count() <= most {
            return whole;
        }
        Self::new(&crate::base::text::shortened(&whole.plain, most).replace('$', r"\$"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_stack_and_an_accent_clears_a_capital() {
        let stacked = Line::new("$5^{+10}_{-2}$ G");
        let [value, below, above, unit] = &stacked.runs[..] else { panic!("there are four runs") };
        assert!(below.start == value.end && above.start == value.end && unit.start == above.end);
        assert!(below.rise < 0.0 && above.rise - below.rise > 0.9 * above.size);
        let dotted = Line::new(r"$\dot M$");
        assert!(dotted.runs[0].rise > 0.15 && dotted.width == Line::new("$M$").width);
    }
}
