//! Reads the maths of a label. Nothing is refused: a brace that is missing is supplied.

use super::commands::{ACCENTS, FUNCTIONS, RELATIONS, character_of};
use super::{Piece, open_script, plain_pieces, push_character};

pub(super) const THIN_SPACE: char = '\u{2009}';

#[derive(Clone, Copy, PartialEq)]
enum Font {
    /// Letters are italic, but for Greek capitals.
    Maths,
    Upright,
    /// Upright, and blanks count.
    Text,
}

struct Parser<'a> {
    rest: &'a str,
    unknown: Vec<String>,
}

fn append(pieces: &mut Vec<Piece>, more: Vec<Piece>) {
    for piece in more {
        match piece {
            Piece::Text { text, is_italic } => text.chars().for_each(|own| push_character(pieces, own, is_italic)),
            scripts => pieces.push(scripts),
        }
    }
}

fn push_upright(pieces: &mut Vec<Piece>, text: &str) {
    text.chars().for_each(|character| push_character(pieces, character, false));
}

fn push_symbol(pieces: &mut Vec<Piece>, character: char, font: Font) {
    match character {
        _ if font == Font::Text => push_character(pieces, character, false),
        ' ' => {}
        '-' => push_upright(pieces, "−"),
        '\'' => push_upright(pieces, "′"),
        '~' => push_upright(pieces, " "),
        _ if RELATIONS.contains(character) => push_upright(pieces, &format!("{THIN_SPACE}{character}{THIN_SPACE}")),
        _ => {
            let is_letter = character.is_ascii_alphabetic() || ('α'..='ϵ').contains(&character);
            push_character(pieces, character, is_letter && font == Font::Maths);
        }
    }
}

/// Adds one side of a fraction, or what is under a root: in brackets, if it is a sum.
fn push_factor(pieces: &mut Vec<Piece>, factor: Vec<Piece>) {
    let is_sum = factor.iter().any(|piece| matches!(piece, Piece::Text { text, .. } if text.contains(['+', '−'])));
    push_upright(pieces, if is_sum { "(" } else { "" });
    append(pieces, factor);
    push_upright(pieces, if is_sum { ")" } else { "" });
}

impl Parser<'_> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Reads up to the closing brace.
    fn group(&mut self, pieces: &mut Vec<Piece>, mut font: Font) {
        while let Some(character) = self.next().filter(|character| *character != '}') {
            self.item(character, pieces, &mut font);
        }
    }

    fn argument(&mut self, mut font: Font) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.rest = self.rest.trim_start();
        if let Some(character) = Some(self.rest).filter(|rest| !rest.starts_with('}')).and_then(|_| self.next()) {
            self.item(character, &mut pieces, &mut font);
        }
        pieces
    }

    fn item(&mut self, character: char, pieces: &mut Vec<Piece>, font: &mut Font) {
        match character {
            '{' => self.group(pieces, *font),
            '\\' => self.command(pieces, font),
            '^' | '_' if *font != Font::Text => {
                let script = self.argument(*font);
                match (character, plain_pieces(&script).as_str()) {
                    // The font has these raised already.
                    ('^', "∘") => push_upright(pieces, "°"),
                    ('^', "′") => {
                        let subscript = pieces.pop_if(|last| matches!(last, Piece::Scripts { .. }));
                        push_upright(pieces, "′");
                        pieces.extend(subscript);
                    }
                    _ => append(open_script(pieces, character == '^'), script),
                }
            }
            _ => push_symbol(pieces, character, *font),
        }
    }

    fn command(&mut self, pieces: &mut Vec<Piece>, font: &mut Font) {
        let (name, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        self.rest = if name.is_empty() { rest } else { rest.trim_start() };
        match name {
            "" => match self.next() {
                Some(',' | ':' | ';') => push_character(pieces, THIN_SPACE, false),
                Some('!') | None => {}
                Some(character) => push_character(pieces, character, false),
            },
            "rm" | "sf" | "bf" => *font = Font::Upright,
            "it" | "cal" => *font = Font::Maths,
            "mathrm" | "mathsf" | "mathbf" | "mathdefault" | "operatorname" => {
                append(pieces, self.argument(Font::Upright));
            }
            "mathit" | "mathcal" => append(pieces, self.argument(Font::Maths)),
            "text" | "textrm" | "mbox" => append(pieces, self.argument(Font::Text)),
            "left" | "right" => {}
            "quad" => push_upright(pieces, "   "),
            "frac" => {
                push_factor(pieces, self.argument(*font));
                push_upright(pieces, "/");
                push_factor(pieces, self.argument(*font));
            }
            "sqrt" => {
                push_upright(pieces, "√");
                push_factor(pieces, self.argument(*font));
            }
            _ if FUNCTIONS.contains(&name) => {
                push_upright(pieces, name);
                if self.rest.starts_with(|next: char| next.is_alphanumeric() || next == '\\') {
                    push_character(pieces, THIN_SPACE, false);
                }
            }
            _ => self.character_or_accent(name, pieces, *font),
        }
    }

    fn character_or_accent(&mut self, name: &str, pieces: &mut Vec<Piece>, font: Font) {
        if let Some(character) = character_of(name) {
            push_symbol(pieces, character, font);
        } else if let Some((_, accent, _)) = ACCENTS.iter().find(|accent| accent.0 == name) {
            append(pieces, self.argument(font));
            let is_italic = matches!(pieces.last(), Some(Piece::Text { is_italic: true, .. }));
            push_character(pieces, *accent, is_italic);
        } else {
            let typed = format!("\\{name}");
            push_upright(pieces, &typed);
            self.unknown.push(typed);
        }
    }
}

/// Adds `maths` to `pieces`, and returns its unknown commands.
pub(super) fn push_maths(pieces: &mut Vec<Piece>, maths: &str) -> Vec<String> {
    let mut parser = Parser { rest: maths, unknown: Vec::new() };
    while !parser.rest.is_empty() {
        parser.group(pieces, Font::Maths);
    }
    parser.unknown
}
