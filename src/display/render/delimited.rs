//! Tables as files.

use crate::base::error::{Error, Result, choose};
use crate::base::files::{extension, write_with};
use crate::base::text::{exact, inert, one_line};
use crate::display::table::{Cell, Column, Table};
use std::io::{self, Write};
use std::path::Path;

/// The formats in which tables are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TableFormat {
    Csv,
    Ecsv,
    Latex,
}

impl TableFormat {
    pub fn named(name: &str) -> Result<Self> {
        choose(
            "format",
            name.trim_start_matches("ascii."),
            &[("csv", Self::Csv), ("ecsv", Self::Ecsv), ("latex", Self::Latex)],
        )
    }

    /// The format that a file's ending names. One that names none, such as `.txt` or jetset's `.pkl`, gets ECSV.
    pub fn of(path: &Path) -> Result<Self> {
        const LACKING: [&str; 32] = [
            "fits", "fit", "fts", "npy", "npz", "xlsx", "xls", "ods", "h5", "hdf5", "hdf", "parquet", "vot", "votable",
            "xml", "html", "htm", "json", "yaml", "tsv", "mrt", "ipac", "tbl", "qdp", "md", "rst", "gz", "bz2", "zip",
            "pdf", "png", "svg",
        ];
        match extension(path).as_str() {
            "csv" => Ok(Self::Csv),
            "tex" => Ok(Self::Latex),
            ending if LACKING.contains(&ending) => {
                Err(Error::unsupported(format!("tables are written as CSV, ECSV or LaTeX, not as .{ending}"))
                    .with_remedy("end the name in .csv, .ecsv or .tex"))
            }
            _ => Ok(Self::Ecsv),
        }
    }
}

/// Text as one cell. A spreadsheet would run what starts like a formula, so that gets a leading apostrophe, which
/// the reader takes off again. A signed number or angle, such as +38:12:31, calls nothing and stays as it is.
pub(crate) fn text_cell(text: &str, separator: char) -> String {
    let text = inert(text);
    let bare = text.trim_start_matches('\'').trim_start();
    let is_angle =
        text.strip_prefix(['+', '-']).is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || ":. ".contains(c)));
    let is_formula =
        separator == ',' && bare.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err() && !is_angle;
    let needs_quotes = is_formula
        || text.contains([separator, '"', ';', '|', '\n', '\t'])
        || text.starts_with(['#', '!', '%', '\\'])
        || (separator == ' ' && (text.is_empty() || text.contains(char::is_whitespace)))
        || text.trim() != text;
    if needs_quotes { format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\"")) } else { text }
}

fn cell(cell: &Cell, separator: char) -> String {
    match cell {
        Cell::Number(value) => exact(*value),
        Cell::Text(text) => text_cell(text, separator),
        Cell::Flag(_) | Cell::Integer(_) => cell.shown(),
        Cell::Empty => text_cell("", separator),
    }
}

/// A JSON string is also a YAML string, whatever it holds.
fn yaml(text: &str) -> String {
    serde_json::Value::from(one_line(text)).to_string()
}

fn integer_type(column: &Column) -> Option<&'static str> {
    let integers = || {
        column
            .cells
            .iter()
            .filter(|cell| **cell != Cell::Empty)
            .map(|cell| if let Cell::Integer(value) = cell { Some(*value) } else { None })
    };
    let largest = integers().collect::<Option<Vec<i128>>>()?.into_iter().max()?;
    Some(if largest > i64::MAX.into() { "uint64" } else { "int64" })
}

impl Table {
    fn write_ecsv_header(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "# %ECSV 1.0\n# ---\n# datatype:")?;
        for column in &self.columns {
            let is_flag = column.cells.iter().any(|cell| matches!(cell, Cell::Flag(_)));
            let datatype = if column.is_text() {
                "string"
            } else if is_flag {
                "bool"
            } else {
                integer_type(column).unwrap_or("float64")
            };
            let unit = if column.unit.is_empty() { String::new() } else { format!(" unit: {},", yaml(&column.unit)) };
            writeln!(out, "# - {{name: {},{unit} datatype: {datatype}}}", yaml(&column.name))?;
        }
        let meta: Vec<_> = self.meta.iter().filter(|entry| entry.1 != Cell::Empty).collect();
        for (index, (key, value)) in meta.into_iter().enumerate() {
            let key = if crate::base::text::is_identifier(key) { key.clone() } else { yaml(key) };
            // YAML 1.1 takes 1e-5 for text, so numbers are written in full.
            let value = if let Cell::Number(number) = value {
                number.to_string()
            } else if let Cell::Text(text) = value {
                yaml(text)
            } else {
                value.shown()
            };
            writeln!(out, "{}# - {{{key}: {value}}}", if index == 0 { "# meta: !!omap\n" } else { "" })?;
        }
        writeln!(out, "# schema: astropy-2.0")
    }

    pub(crate) fn write_as(&self, path: &Path, format: TableFormat) -> Result<()> {
        if format == TableFormat::Latex {
            return crate::base::files::write(path, self.to_latex());
        }
        let is_csv = format == TableFormat::Csv;
        let separator = if is_csv { ',' } else { ' ' };
        let line = |text: &dyn Fn(&Column) -> String| {
            self.columns.iter().map(text).collect::<Vec<_>>().join(&separator.to_string())
        };
        write_with(path, |out| {
            if !is_csv {
                self.write_ecsv_header(out)?;
            }
            let name = |column: &Column| {
                if is_csv && !column.unit.is_empty() {
                    format!("{} [{}]", column.name, column.unit)
                } else {
                    column.name.clone()
                }
            };
            writeln!(out, "{}", line(&|column| text_cell(&name(column), separator)))?;
            Ok((0..self.row_count())
                .try_for_each(|row| writeln!(out, "{}", line(&|column| cell(&column.cells[row], separator))))?)
        })
    }

    /// Writes CSV, with units in its header, if the name ends in `.csv`, LaTeX for `.tex`, and ECSV otherwise.
    /// An ending that names another format is refused.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_as(path.as_ref(), TableFormat::of(path.as_ref())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheet_never_sees_a_formula() {
        for text in ["=SUM(A1)", "+1+1", "-1+cmd", "@a", " =1"] {
            assert_eq!(text_cell(text, ','), format!("\"'{text}\""));
        }
        assert_eq!(text_cell("+38:12:31", ','), "+38:12:31");
        assert_eq!([text_cell("-1", ','), text_cell("a,\"b\"", ',')], ["-1", "\"a,\"\"b\"\"\""]);
    }
}
