//! Tables as LaTeX.

use crate::base::text::{number, one_line};
use crate::display::table::{Cell, Column, Table};

/// `text` as LaTeX prints it.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for c in one_line(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => safe.extend(['\\', c]),
            '<' | '>' | '|' => safe.extend(['$', c, '$']),
            // After the end of a row these would be taken for its options.
            '[' | '*' => safe.extend(['{', c, '}']),
            '\\' => safe.push_str("\\textbackslash{}"),
            '~' => safe.push_str("\\textasciitilde{}"),
            '^' => safe.push_str("\\textasciicircum{}"),
            _ => safe.push(c),
        }
    }
    safe
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Number(value) => match number(*value).split_once('e') {
            Some((mantissa, power)) => format!("${mantissa}\\times10^{{{power}}}$"),
            None => format!("${}$", number(*value).replace("inf", "\\infty")),
        },
        Cell::Text(text) => escaped(text),
        _ => cell.shown(),
    }
}

impl Table {
    /// A `tabular` environment that needs no package.
    pub(crate) fn to_latex(&self) -> String {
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
