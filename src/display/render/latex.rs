//! Tables as LaTeX.

use crate::base::text::number;
use crate::display::table::{Cell, Column, Table, Typeset};
use crate::display::tex::commands::command_of;
use crate::display::tex::{Piece, push_text, spans};

fn escaped_characters(text: &str) -> String {
    let mut safe = String::new();
    for c in text.chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => safe.extend(['\\', c]),
            '<' | '>' | '|' => safe.extend(['$', c, '$']),
            // After the end of a row these would be taken for its options.
            '[' | '*' => safe.extend(['{', c, '}']),
            '\\' => safe.push_str("\\textbackslash{}"),
            '~' => safe.push_str("\\textasciitilde{}"),
            '^' => safe.push_str("\\textasciicircum{}"),
            '−' => safe.push_str("$-$"),
            '′' => safe.push_str("$'$"),
            '°' => safe.push_str("$^\\circ$"),
            '√' => safe.push_str("$\\surd$"),
            // Without a package, pdflatex knows Latin letters but neither Greek ones nor most symbols.
            '≲' | '≳' => safe.push_str(if c == '≲' { "$<\\sim$" } else { "$>\\sim$" }),
            _ => match command_of(c).filter(|_| c != 'Å') {
                Some(command) => safe += &format!("$\\{command}$"),
                None => safe.push(c),
            },
        }
    }
    safe
}

/// `text` as LaTeX prints it.
fn escaped(text: &str) -> String {
    let digits = |script: &[Piece]| match script {
        [Piece::Text { text, .. }] => text.replace('−', "-"),
        _ => String::new(),
    };
    let piece = |piece: &Piece| match piece {
        Piece::Text { text, .. } => escaped_characters(text),
        Piece::Scripts { below, above } => {
            format!("$_{{{}}}^{{{}}}$", digits(below), digits(above)).replace("_{}", "").replace("^{}", "")
        }
    };
    let mut pieces = Vec::new();
    push_text(&mut pieces, text);
    pieces.iter().map(piece).collect()
}

/// A label with its maths as it stands.
fn label(text: &str) -> String {
    let span = |(index, span): (usize, &String)| if index % 2 == 0 { escaped(span) } else { format!("${span}$") };
    spans(text).iter().enumerate().map(span).collect()
}

impl Typeset {
    fn to_latex(&self) -> String {
        let count = self.blocks.iter().flatten().next().map_or(1, Vec::len);
        // Stacked errors need taller rows.
        let mut text = format!(
            "{{\\renewcommand{{\\arraystretch}}{{1.3}}%\n\\begin{{tabular}}{{{}}}\n\\hline\n",
            "l".repeat(count)
        );
        for block in self.blocks.iter().filter(|block| !block.is_empty()) {
            text += "\\hline\n";
            text.extend(
                block.iter().map(|row| row.iter().map(|cell| label(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"),
            );
        }
        text += "\\hline\n";
        text.extend(
            self.notes
                .iter()
                .map(|note| format!("\\multicolumn{{{count}}}{{l}}{{\\footnotesize {}}} \\\\[-0.7ex]\n", label(note))),
        );
        text + "\\end{tabular}}\n"
    }
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Number(value) => match number(*value).split_once('e') {
            Some((mantissa, power)) => format!("${mantissa}\\times10^{{{power}}}$"),
            None => format!("${}$", number(*value).replace("inf", "\\infty")),
        },
        Cell::Text(text) => escaped(text),
        Cell::Integer(value) if *value < 0 => format!("${value}$"),
        _ => cell.shown(),
    }
}

impl Table {
    /// A `tabular` environment that needs no package.
    pub fn to_latex(&self) -> String {
        if let Some(typeset) = &self.typeset {
            return typeset.to_latex();
        }
        let line = |text: &dyn Fn(&Column) -> String| {
            self.columns.iter().map(text).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let alignment: String = self.columns.iter().map(|column| if column.is_text() { 'l' } else { 'r' }).collect();
        let mut text = format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n{}", line(&|column| escaped(&column.name)));
        if self.columns.iter().any(|column| !column.unit.is_empty()) {
            text += &line(&|column| escaped(&column.unit));
        }
        text += "\\hline\n";
        text.extend((0..self.row_count()).map(|row| line(&|column| cell(&column.cells[row]))));
        text + "\\hline\n\\end{tabular}\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_print_as_they_read() {
        assert_eq!(escaped(r"R_H & 5% \x $a"), r"R\_H \& 5\% \textbackslash{}x \$a");
        assert_eq!(escaped("νFν ± 2° cm⁻² B₀"), r"$\nu$F$\nu$ $\pm$ 2$^\circ$ cm$^{-2}$ B$_{0}$");
        assert_eq!(label(r"low_state $\gamma_{\rm min}$"), r"low\_state $\gamma_{\rm min}$");
    }
}
