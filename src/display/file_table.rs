//! A file's table as it stands, with the types that its format declares or its cells show.

use super::table::{Cell, Column, Table};
use crate::base::error::{Error, Result};
use crate::base::files::shown;
use crate::base::observer::note;
use crate::base::text::quoted;
use crate::data::tables::Document;
use crate::data::tables::cells::{self, is_missing};
use crate::data::tables::raw_table::{Kind, RawTable};
use std::path::Path;

/// A cell as a value of this kind, if it is one.
fn typed(text: &str, kind: Kind) -> Option<Cell> {
    match kind {
        Kind::Text | Kind::Array => Some(text.into()),
        _ if is_missing(text) => Some(Cell::Empty),
        Kind::Flag => cells::flag(text).map(Cell::Flag),
        Kind::Integer => text.parse().map(Cell::Integer).ok().or_else(|| typed(text, Kind::Real)),
        Kind::Real => text
            .parse()
            .ok()
            .or_else(|| cells::number(text).filter(|_| !text.starts_with(['<', '≤'])))
            .map(Cell::unbounded),
        // Only digits that a float would lose make an integer of a number.
        Kind::Undeclared => text
            .parse()
            .map(Cell::Integer)
            .ok()
            .filter(|cell| cell.number().is_none())
            .or_else(|| typed(text, Kind::Real)),
    }
}

fn flag_or_text(text: &str) -> Cell {
    text.to_lowercase().parse::<bool>().map_or_else(|_| text.into(), Cell::from)
}

fn column(raw: &RawTable, index: usize) -> Result<Column> {
    let heading = &raw.headings[index];
    let texts = || raw.rows.iter().map(|row| row.cells[index].as_str());
    let cells = match texts().map(|text| typed(text, heading.kind)).collect::<Option<Vec<Cell>>>() {
        Some(cells) => cells,
        None if heading.kind == Kind::Undeclared => texts().map(flag_or_text).collect(),
        None => {
            let row = &raw.rows[texts().position(|text| typed(text, heading.kind).is_none()).unwrap_or(0)];
            return Err(Error::format(format!(
                "{}: {} is not of the column's type",
                raw.place(row, index),
                quoted(&row.cells[index])
            ))
            .with_remedy("correct the cell, or the type in the header"));
        }
    };
    let in_brackets =
        heading.name.strip_suffix(']').and_then(|name| name.split_once(" [")).filter(|_| heading.unit.is_none());
    let (name, unit) = in_brackets.unwrap_or((&heading.name, heading.unit.as_deref().unwrap_or_default()));
    Ok(Column::new(name, unit, cells))
}

impl Table {
    /// Reads a table in any of the formats of `docs/data.md`: the first in the file, or the one with this name or number.
    pub fn read(path: impl AsRef<Path>, table: Option<&str>) -> Result<Self> {
        let path = path.as_ref();
        let document = Document::read(path)?;
        let convert = |raw: RawTable| {
            raw.unused_header.iter().for_each(|reason| note(format!("{reason}, so the columns are numbered")));
            let columns = (0..raw.headings.len()).map(|index| column(&raw, index)).collect::<Result<_>>()?;
            let entry = |(key, text): &(String, String)| {
                (key.clone(), text.parse().map_or_else(|_| flag_or_text(text), Cell::unbounded))
            };
            let meta = raw.meta.iter().filter(|_| !raw.meta_is_guessed).map(entry).collect();
            Ok(Self { meta, ..Self::new(columns) })
        };
        document.choose(table, |raw| !raw.rows.is_empty()).and_then(convert).map_err(|error| error.within(shown(path)))
    }
}
