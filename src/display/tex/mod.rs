//! Labels: text with TeX maths between dollar signs, as matplotlib reads them. An odd dollar sign is itself.

pub(crate) mod commands;
mod parser;

use crate::base::observer::note;
use crate::base::text::{one_line, quoted, shortened};
use commands::{LOWERED, RAISED, translated};

/// No label has room for more, and this bounds the parser's depth.
const LONGEST: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Text {
        text: String,
        is_italic: bool,
    },
    /// A subscript and a superscript, of which one may be empty.
    Scripts {
        below: Vec<Piece>,
        above: Vec<Piece>,
    },
}

fn push_character(pieces: &mut Vec<Piece>, character: char, is_italic: bool) {
    match pieces.last_mut() {
        Some(Piece::Text { text, is_italic: last }) if *last == is_italic => text.push(character),
        _ => pieces.push(Piece::Text { text: character.to_string(), is_italic }),
    }
}

/// The script to which the next characters belong: that of the last piece, or a new one.
fn open_script(pieces: &mut Vec<Piece>, is_above: bool) -> &mut Vec<Piece> {
    if !matches!(pieces.last(), Some(Piece::Scripts { .. })) {
        pieces.push(Piece::Scripts { below: Vec::new(), above: Vec::new() });
    }
    let Some(Piece::Scripts { below, above }) = pieces.last_mut() else { unreachable!("it has just been made so") };
    if is_above { above } else { below }
}

/// Adds text in which only Unicode's raised and lowered digits have a meaning.
pub(crate) fn push_text(pieces: &mut Vec<Piece>, text: &str) {
    for character in one_line(text).chars() {
        match [RAISED, LOWERED].map(|[level, shifted]| translated(character, shifted, level)) {
            [Some(level), _] => push_character(open_script(pieces, true), level, false),
            [_, Some(level)] => push_character(open_script(pieces, false), level, false),
            _ => push_character(pieces, character, false),
        }
    }
}

/// The stretches of a label, of which every second one is maths. In the others, `\$` has become `$`.
pub(crate) fn spans(label: &str) -> Vec<String> {
    let signs = label.match_indices('$').map(|sign| sign.0).filter(|at| !label[..*at].ends_with('\\'));
    let mut ends: Vec<usize> = signs.collect();
    if ends.len() % 2 == 1 {
        ends.clear();
    }
    let mut start = 0;
    let span = |(index, end): (usize, usize)| {
        let text = &label[std::mem::replace(&mut start, end + 1)..end];
        // Outside a raw string, the script's reader has taken the start of \nu, \tau or \rm for a control character.
        let mended = || one_line(&text.replace('\n', "\\n").replace('\t', "\\t").replace('\r', "\\r"));
        if index % 2 == 0 { text.replace("\\$", "$") } else { mended() }
    };
    ends.into_iter().chain([label.len()]).enumerate().map(span).collect()
}

/// The pieces of a label, and the commands in it that are unknown and stand as they were typed.
fn read(label: &str) -> (Vec<Piece>, Vec<String>) {
    let mut pieces = Vec::new();
    let mut unknown = Vec::new();
    for (index, span) in spans(&shortened(label, LONGEST)).iter().enumerate() {
        if index % 2 == 0 {
            push_text(&mut pieces, span)
        } else {
            unknown.extend(parser::push_maths(&mut pieces, span))
        }
    }
    (pieces, unknown)
}

pub(crate) fn parse(label: &str) -> Vec<Piece> {
    read(label).0
}

/// Tells the user of what cannot be typeset in a label of theirs.
pub(crate) fn check(label: &str) {
    for command in read(label).1 {
        note(format!("{} is not among the TeX commands of labels, so it is drawn as typed", quoted(&command)));
    }
}

fn plain_script(pieces: &[Piece], sign: char, [level, shifted]: [&str; 2]) -> String {
    let text = plain_pieces(pieces);
    // A Greek subscript, or a dagger, needs no sign.
    let is_clear = text.chars().count() == 1 && !text.is_ascii() && (sign == '_' || "†‡§∗".contains(&text));
    let moved: Option<String> = text.chars().map(|character| translated(character, level, shifted)).collect();
    moved.unwrap_or_else(|| if is_clear { text } else { format!("{sign}{text}") })
}

fn plain_pieces(pieces: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Text { text, .. } => text.replace(parser::THIN_SPACE, " "),
        Piece::Scripts { below, above } => match [above, below].map(|script| plain_pieces(script)) {
            [high, low] if high.starts_with('+') && low.starts_with('−') => format!(" {high} {low}"),
            _ => [plain_script(below, '_', LOWERED), plain_script(above, '^', RAISED)].concat(),
        },
    };
    pieces.iter().map(piece).collect()
}

/// A label as near as plain Unicode comes, for a terminal or a text file.
pub(crate) fn plain(label: &str) -> String {
    plain_pieces(&parse(label))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn common_maths_reads_as_it_is_printed() {
        for (label, wanted) in [
            (r"$\nu F_\nu$ (erg cm$^{-2}$ s$^{-1}$)", "νFν (erg cm⁻² s⁻¹)"),
            (r"$\log_{10}(B/{\rm G})$", "log₁₀(B/G)"),
            (r"$\gamma_\mathrm{min}$, $\theta=2^\circ$, $B^\prime$", "γ_min, θ = 2°, B′"),
            (r"$25.1_{-2.0}^{+3.4}\times10^{3}$", "25.1 +3.4 −2.0×10³"),
            (r"$\text{low state}$, $\frac{dN}{dE}$, $\frac{1}{a+b}$", "low state, dN/dE, 1/(a+b)"),
            ("$\nu_{\rm s}$ and $\tau$", "ν_s and τ"),
            (r"costs $5, a_b^c", "costs $5, a_b^c"),
            (r"\$1 or \$2", "$1 or $2"),
        ] {
            assert_eq!(plain(label), wanted);
        }
    }

    #[test]
    fn rm_holds_to_the_end_of_its_group_and_scripts_stack() {
        let text = |text: &str, is_italic| Piece::Text { text: text.to_owned(), is_italic };
        let scripts = Piece::Scripts { below: vec![text("jet", false)], above: vec![text("2", false)] };
        assert_eq!(parse(r"$L_{\rm jet}^2 x$"), [text("L", true), scripts, text("x", true)]);
        assert_eq!(parse("cm⁻²"), parse("cm$^{-2}$"));
    }

    #[test]
    fn an_unknown_command_stands_as_typed_and_is_reported() {
        assert_eq!(plain(r"$\foo x$"), r"\foox");
        assert_eq!(read(r"$\foo\alpha$").1, [r"\foo"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn no_digit_is_lost_however_broken_the_maths(maths in r"([{}_^7 ]|\\rm |\\frac|\\bar|\\text|\\sqrt){0,60}") {
            let sevens = |text: &str| text.matches(['7', '⁷', '₇']).count();
            prop_assert_eq!(sevens(&plain(&format!("${maths}$"))), sevens(&maths));
        }
    }
}
