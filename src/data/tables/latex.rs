//! LaTeX tables: `tabular`, `longtable` and AASTeX's `deluxetable`, with the maths of their cells made plain.

use super::raw_table::{Budget, RawTable, Row};
use super::{Part, grid};
use crate::base::error::{Error, Result};
use crate::base::limits::{NESTING, TABLE_COLUMNS, TABLES};

/// The environments, each with the number of its arguments.
const ENVIRONMENTS: [(&str, usize); 6] =
    [("tabular", 1), ("tabular*", 2), ("tabularx", 2), ("longtable", 1), ("deluxetable", 1), ("deluxetable*", 1)];

/// Commands that vanish with their argument.
const DROPPED: [&str; 19] = [
    "caption",
    "tablecaption",
    "label",
    "cline",
    "cmidrule",
    "noalign",
    "hspace",
    "vspace",
    "phantom",
    "hphantom",
    "footnote",
    "tablenotemark",
    "tablefootmark",
    "tnote",
    "tablewidth",
    "tablecolumns",
    "tabletypesize",
    "tablenum",
    "rowcolor",
];

/// Commands that only rule, space or style.
const SILENT: [&str; 42] = [
    "hline",
    "toprule",
    "midrule",
    "bottomrule",
    "tableline",
    "endhead",
    "endfirsthead",
    "endfoot",
    "endlastfoot",
    "rm",
    "it",
    "bf",
    "mathrm",
    "mathit",
    "mathbf",
    "text",
    "textrm",
    "textit",
    "textbf",
    "texttt",
    "emph",
    "mbox",
    "ensuremath",
    "colhead",
    "dcolhead",
    "left",
    "right",
    "phn",
    "phs",
    "phd",
    "nodata",
    "ldots",
    "cdots",
    "dots",
    "small",
    "footnotesize",
    "scriptsize",
    "smallskip",
    "tablehead",
    "centering",
    "dagger",
    "ddagger",
];

const SYMBOLS: [(&str, &str); 20] = [
    ("pm", "±"),
    ("times", "×"),
    ("cdot", "×"),
    ("nu", "ν"),
    ("lambda", "λ"),
    ("mu", "µ"),
    ("Delta", "Δ"),
    ("AA", "Å"),
    ("mathring", ""),
    ("micron", "µm"),
    ("leq", "≤"),
    ("le", "≤"),
    ("lesssim", "<"),
    ("textless", "<"),
    ("geq", "≥"),
    ("ge", "≥"),
    ("gtrsim", ">"),
    ("textgreater", ">"),
    ("log", "log "),
    ("quad", " "),
];

fn without_comment(line: &str) -> &str {
    let start = line.char_indices().find(|&(at, c)| c == '%' && !line[..at].ends_with('\\'));
    start.map_or(line, |(at, _)| &line[..at])
}

fn opening(text: &str) -> Option<(&'static str, usize)> {
    let name = text.strip_prefix("\\begin{")?;
    ENVIRONMENTS.into_iter().find(|entry| name.strip_prefix(entry.0).is_some_and(|rest| rest.starts_with('}')))
}

pub(super) fn recognises(text: &str) -> bool {
    text.contains("\\begin{")
        && text
            .lines()
            .map(without_comment)
            .any(|line| line.match_indices("\\begin{").any(|(at, _)| opening(&line[at..]).is_some()))
}

/// A place in the text, which knows its line.
struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    fn fault(&self, cause: &str) -> Error {
        Error::format(format!("line {}: {cause}", self.line))
            .with_remedy("give the whole LaTeX table, with its braces matched")
    }

    /// Skips an option such as `[2pt]` or `(lr)`.
    fn skip_option(&mut self, open: char, close: char) {
        let end = self.rest.char_indices().take(40).find(|(_, c)| *c == close).filter(|_| self.rest.starts_with(open));
        self.advance(end.map_or(0, |(at, _)| at + 1));
    }

    /// The next group in braces, or else the next character.
    fn argument(&mut self) -> Result<&'a str> {
        self.take_while(char::is_whitespace);
        self.skip_option('[', ']');
        let mut depth = 0_usize;
        for (at, c) in self.rest.char_indices() {
            match c {
                '{' => depth = NESTING.check(depth + 1)?,
                '}' if depth == 1 => return Ok(&self.advance(at + 1)[1..at]),
                '}' => depth = depth.saturating_sub(1),
                _ if depth == 0 => return Ok(self.advance(at + c.len_utf8())),
                _ => {}
            }
        }
        Err(self.fault("a brace is never closed"))
    }

    /// The text of a superscript or a subscript, as the cell goes on after `before`.
    fn script(&mut self, mark: char, before: &str) -> Result<String> {
        let plain = self.argument()?.replace(['$', '{', '}', ' '], "");
        let is_signed = plain.starts_with(['+', '-']);
        let is_footnote =
            before.ends_with(|c: char| c.is_ascii_digit()) && !plain.contains(|c: char| c.is_ascii_digit());
        // One side of an error has the other beside it.
        let is_error = is_signed
            && (mark == '_' || self.rest.starts_with('_') || (plain.starts_with('+') && before.contains(" -")));
        Ok(match mark {
            _ if is_error => format!(" {plain}"),
            '^' if is_footnote || !plain.contains(|c: char| c.is_ascii_digit()) => String::new(),
            _ => format!("{mark}{plain}"),
        })
    }

    /// Appends what a command stands for. True if it ends the row.
    fn command(&mut self, cell: &mut String, spanned: &mut usize) -> Result<bool> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match name {
            "" => match self.advance(self.rest.chars().next().map_or(0, char::len_utf8)) {
                "\\" => {
                    self.skip_option('[', ']');
                    return Ok(true);
                }
                "," | ";" | ":" | " " => cell.push(' '),
                "!" | "(" | ")" => {}
                escaped => cell.push_str(escaped),
            },
            "startdata" | "tabularnewline" | "enddata" => return Ok(true),
            "multicolumn" | "multirow" => {
                let count = self.argument()?.trim().parse::<usize>().unwrap_or(1);
                *spanned = if name == "multicolumn" { TABLE_COLUMNS.check(count)?.saturating_sub(1) } else { 0 };
                self.argument()?;
            }
            _ if DROPPED.contains(&name) => {
                self.skip_option('(', ')');
                self.argument()?;
            }
            _ if SILENT.contains(&name) => {}
            // An unknown command stays, so that a number that it changes is refused and not misread.
            _ => {
                match SYMBOLS.iter().find(|symbol| symbol.0 == name) {
                    Some(symbol) => cell.push_str(symbol.1),
                    None => cell.extend(["\\", name, " "]),
                }
                self.take_while(|c| c == ' ' && name == "mu");
            }
        }
        Ok(false)
    }

    /// The rows up to the end of an environment.
    fn rows(&mut self, environment: &str, budget: &mut Budget) -> Result<Vec<Row>> {
        let end = format!("\\end{{{environment}}}");
        let mut rows = Vec::new();
        let mut row = Row::default();
        let mut cell = String::new();
        let mut spanned = 0;
        loop {
            let is_over = self.rest.starts_with(&end) || self.rest.starts_with("\\enddata");
            let c = self.rest.chars().next().ok_or_else(|| self.fault(&format!("{end} is missing")))?;
            self.advance(c.len_utf8());
            let mut ends_row = is_over;
            match c {
                _ if is_over => {}
                '\\' => ends_row = self.command(&mut cell, &mut spanned)?,
                '^' | '_'
                    if self.rest.starts_with(['{', '+', '-'])
                        || (c == '^' && self.rest.starts_with(char::is_alphabetic)) =>
                {
                    let script = self.script(c, &cell[cell.ceil_char_boundary(cell.len().saturating_sub(40))..])?;
                    cell.push_str(
                        &SYMBOLS.iter().fold(script.replace("\\rm", "").replace("\\mathrm", ""), |text, symbol| {
                            text.replace(&format!("\\{}", symbol.0), symbol.1)
                        }),
                    );
                }
                '$' | '{' | '}' | '&' => {}
                '~' | '\n' | '\t' => cell.push(' '),
                _ => cell.push(c),
            }
            if row.line == 0 && (c == '&' || (!c.is_whitespace() && !cell.trim_end().is_empty())) {
                row.line = self.line;
            }
            if c == '&' || ends_row {
                budget.spend(1 + spanned, cell.len())?;
                row.cells.push(cell.split_whitespace().collect::<Vec<_>>().join(" "));
                row.cells.resize(TABLE_COLUMNS.check(row.cells.len() + std::mem::take(&mut spanned))?, String::new());
                cell.clear();
            }
            if ends_row {
                rows.push(std::mem::take(&mut row));
            }
            if is_over {
                return Ok(rows);
            }
        }
    }
}

pub(super) fn read(text: &str, budget: &mut Budget) -> Result<Vec<Part>> {
    let text: String = text.lines().flat_map(|line| [without_comment(line), "\n"]).collect();
    let mut scanner = Scanner { rest: &text, line: 1 };
    let mut parts = Vec::new();
    let scanned = &mut Budget::default();
    while let Some(at) = scanner.rest.find("\\begin{") {
        scanner.advance(at);
        let found = opening(scanner.rest);
        scanner.advance("\\begin".len());
        let Some((environment, arguments)) = found else { continue };
        (0..=arguments).try_for_each(|_| scanner.argument().map(drop))?;
        scanner.skip_option('[', ']');
        let table = grid::table(scanner.rows(environment, scanned)?, RawTable::default(), |_| Vec::new(), budget);
        TABLES.check(parts.len() + 1)?;
        parts.push(Part { name: String::new(), table });
    }
    Ok(parts)
}
