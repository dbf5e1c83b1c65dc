//! The embedded font, DejaVu Sans, so that plots need none from the system, and labels set in it.

use crate::display::tex::{self, Piece};
use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

/// What an SVG viewer is asked for.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// Italics lean by the 11° of the font's oblique face.
pub(super) const SLANT: f64 = 0.194;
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

/// Adds the runs of `pieces` from `start` on, and returns where they end.
fn set(pieces: &[Piece], mut start: f64, rise: f64, size: f64, runs: &mut Vec<Run>) -> f64 {
    for piece in pieces {
        match piece {
            Piece::Text { text, is_italic } => {
                let end = start + size * text.chars().map(|character| glyph(character).1).sum::<f64>();
                runs.push(Run { text: text.clone(), start, end, rise, size, is_italic: *is_italic });
                start = end;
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
