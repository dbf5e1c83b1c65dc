//! Joins the pieces of a translation, and maps positions in it back to the user's text.

use super::Span;

/// Rhai counts columns in 16 bits.
const LONGEST_LINE: usize = 20_000;

/// Some Rhai code, and the user's text that it stands for.
pub(super) struct Piece {
    pub code: String,
    pub span: Span,
    /// Whether it joins the piece before it without a blank, as inside an interpolated string.
    pub is_glued: bool,
}

pub(crate) struct Translation {
    pub code: String,
    /// The line and column of each piece, from 1.
    origins: Vec<((usize, usize), Span)>,
    pub last_line: usize,
    /// Whether the user ended with a semicolon, which keeps the last value from being shown.
    pub is_muted: bool,
}

impl Translation {
    pub(super) fn join(pieces: &[Piece], first_line: usize, is_muted: bool) -> Self {
        let (mut code, mut line, mut column) = ("\n".repeat(first_line - 1), first_line, 0);
        let mut origins = Vec::with_capacity(pieces.len());
        for piece in pieces {
            let gap = if piece.is_glued {
                ""
            } else if column > LONGEST_LINE {
                "\n"
            } else {
                " "
            };
            for (index, text) in [gap, &piece.code].into_iter().enumerate() {
                origins.extend((index == 1).then(|| ((line, column + 1), piece.span.clone())));
                text.chars().for_each(|c| (line, column) = if c == '\n' { (line + 1, 0) } else { (line, column + 1) });
                code += text;
            }
        }
        Self { code, origins, last_line: line, is_muted }
    }

    /// No code, and one line that stands for `span`: the place of a fault.
    pub fn of_span(span: Span, first_line: usize) -> Self {
        Self::join(&[Piece { code: String::new(), span, is_glued: true }], first_line, false)
    }

    /// The user's text behind a position, and behind the piece after it.
    pub fn spans(&self, line: usize, column: usize) -> impl Iterator<Item = &Span> {
        let index = self.origins.partition_point(|origin| origin.0 <= (line, column)).saturating_sub(1);
        self.origins.iter().skip(index).take(2).map(|origin| &origin.1)
    }
}
