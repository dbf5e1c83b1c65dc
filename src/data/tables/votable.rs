//! The IVOA's VOTable, with its rows as TABLEDATA, BINARY or BINARY2.

use super::binary::{Primitive, cell};
use super::raw_table::{Budget, Heading, Kind, RawTable, Row};
use super::xml::{Node, Tag, walk};
use super::{Part, damaged};
use crate::base::error::{Error, Result};
use crate::base::limits::{TABLE_COLUMNS, TABLES};
use crate::base::text::quoted;
use base64::Engine;

fn broken(reason: impl std::fmt::Display) -> Error {
    damaged("VOTable", reason)
}

struct Field {
    primitive: Primitive,
    /// The primitives in a cell, or in each step of one whose length varies.
    count: usize,
    is_variable: bool,
    kind: Kind,
    null: Option<String>,
}

impl Field {
    fn of(tag: &Tag) -> Option<Self> {
        let (primitive, parts) = match tag.get("datatype")?.as_str() {
            "boolean" => (Primitive::Logical, 1),
            "bit" => (Primitive::Bit, 1),
            "char" => (Primitive::Character, 1),
            "unicodeChar" => (Primitive::WideCharacter, 1),
            "unsignedByte" => (Primitive::Byte, 1),
            "short" => (Primitive::Integer(2), 1),
            "int" => (Primitive::Integer(4), 1),
            "long" => (Primitive::Integer(8), 1),
            "float" => (Primitive::Single, 1),
            "double" => (Primitive::Double, 1),
            "floatComplex" => (Primitive::Single, 2),
            "doubleComplex" => (Primitive::Double, 2),
            _ => return None,
        };
        let shape = tag.get("arraysize").unwrap_or_else(|| "1".to_owned());
        let mut fixed = shape.split('x').filter(|length| !length.ends_with('*'));
        let count = fixed.try_fold(parts, |count: usize, length| count.checked_mul(length.trim().parse().ok()?))?;
        let is_variable = shape.ends_with('*');
        Some(Self { primitive, count, is_variable, kind: primitive.kind(count == 1 && !is_variable), null: None })
    }

    fn cell(&self, mut values: Vec<String>) -> String {
        values.iter_mut().filter(|value| self.null.as_ref() == Some(value)).for_each(String::clear);
        cell(values, self.kind)
    }

    fn cell_of_text(&self, text: &str, budget: &mut Budget) -> Result<String> {
        let value = |word: &str| match (self.primitive, word.chars().next()) {
            (Primitive::Logical | Primitive::Bit, Some(first)) => {
                cell(Primitive::Logical.values(&[first as u8], 1), Kind::Flag)
            }
            _ => word.to_owned(),
        };
        if self.kind != Kind::Array {
            return Ok(self.cell(vec![value(text.trim())]));
        }
        budget.spend(text.split_whitespace().count(), 0)?;
        Ok(self.cell(text.split_whitespace().map(value).collect()))
    }

    fn cell_of_bytes(&self, stream: &mut &[u8], budget: &mut Budget) -> Result<String> {
        let mut take = |size: Option<usize>| {
            size.and_then(|size| stream.split_off(..size)).ok_or_else(|| broken("the stream ends inside a row"))
        };
        let steps =
            if self.is_variable { take(Some(4))?.iter().fold(0, |sum, byte| sum << 8 | usize::from(*byte)) } else { 1 };
        let count = self.count.saturating_mul(steps);
        let bytes = take(self.primitive.size(count))?;
        if self.kind == Kind::Array {
            budget.spend(count, 0)?;
        }
        Ok(self.cell(self.primitive.values(bytes, count)))
    }
}

/// What has been read so far.
#[derive(Default)]
struct Reading {
    is_votable: bool,
    parts: Vec<Part>,
    name: String,
    fields: Vec<Field>,
    is_in_field: bool,
    table: RawTable,
    cells: Vec<String>,
    /// Whether each binary row starts with flags for its missing cells.
    has_null_flags: bool,
    /// The parameters, which hold for all the tables after them.
    meta: Vec<(String, String)>,
    is_incomplete: bool,
}

impl Reading {
    fn open(&mut self, name: &str, tag: &Tag) -> Result<()> {
        match name {
            "VOTABLE" => self.is_votable = true,
            _ if !self.is_votable => {
                return Err(Error::format(format!(
                    "this is XML or HTML that starts with {}, not a VOTable",
                    quoted(name)
                ))
                .with_remedy("if a server sent it, open it to see its message; otherwise export the table as CSV"));
            }
            "TABLE" => self.name = tag.get("name").or(tag.get("ID")).unwrap_or_default(),
            "FIELD" => {
                let name = tag.get("name").or(tag.get("ID")).unwrap_or_default();
                let field = Field::of(tag)
                    .ok_or_else(|| broken(format!("the field {} has no known type and size", quoted(&name))))?;
                self.table.headings.push(Heading {
                    kind: field.kind,
                    ucd: tag.get("ucd"),
                    ..Heading::new(&name, tag.get("unit").as_deref())
                });
                self.fields.push(field);
                self.is_in_field = true;
                TABLE_COLUMNS.check(self.fields.len())?;
                if !self.table.rows.is_empty() {
                    return Err(broken("a field follows the rows"));
                }
            }
            "VALUES" if self.is_in_field => {
                self.fields.last_mut().into_iter().for_each(|field| field.null = tag.get("null"))
            }
            "PARAM" if self.meta.len() < super::lines::SAMPLE => {
                self.meta
                    .extend(tag.get("name").zip(tag.get("value")).filter(|entry| entry.0.len() + entry.1.len() < 1000));
            }
            "INFO" => self.is_incomplete |= matches!(tag.get("value").as_deref(), Some("OVERFLOW" | "ERROR")),
            "BINARY" | "BINARY2" => self.has_null_flags = name == "BINARY2",
            "FITS" | "STREAM" if name == "FITS" || tag.get("encoding").as_deref() != Some("base64") => {
                return Err(Error::unsupported("the VOTable keeps its rows as FITS or in another file")
                    .with_remedy("ask for it as TABLEDATA or BINARY2, or read the FITS file itself"));
            }
            _ => {}
        }
        Ok(())
    }

    fn push(&mut self, cells: Vec<String>, budget: &mut Budget) -> Result<()> {
        self.table.counts_rows = true;
        self.table.push(Row::new(self.table.rows.len() + 1, cells), budget)
    }

    fn read_stream(&mut self, text: &str, budget: &mut Budget) -> Result<()> {
        let packed: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
        let bytes = base64::engine::general_purpose::STANDARD.decode(packed).map_err(broken)?;
        let mut stream = &bytes[..];
        while !stream.is_empty() {
            let flags = if self.has_null_flags { self.fields.len().div_ceil(8) } else { 0 };
            let flags = stream.split_off(..flags).ok_or_else(|| broken("the stream ends inside a row"))?;
            let mut cells = Vec::with_capacity(self.fields.len());
            for (index, field) in self.fields.iter().enumerate() {
                let cell = field.cell_of_bytes(&mut stream, budget)?;
                let is_null = flags.get(index / 8).is_some_and(|byte| byte >> (7 - index % 8) & 1 == 1);
                cells.push(if is_null { String::new() } else { cell });
            }
            self.push(cells, budget)?;
        }
        Ok(())
    }

    fn close(&mut self, name: &str, text: &str, budget: &mut Budget) -> Result<()> {
        match name {
            "FIELD" => self.is_in_field = false,
            "TD" => {
                let field = self.fields.get(self.cells.len());
                let field =
                    field.ok_or_else(|| broken(format!("row {} has too many cells", self.table.rows.len() + 1)))?;
                self.cells.push(field.cell_of_text(text, budget)?);
            }
            "TR" => {
                let cells = std::mem::take(&mut self.cells);
                self.push(cells, budget)?;
            }
            "STREAM" => self.read_stream(text, budget)?,
            "TABLE" => {
                TABLES.check(self.parts.len() + 1)?;
                let table = RawTable { meta: self.meta.clone(), ..std::mem::take(&mut self.table) };
                self.parts.push(Part { name: std::mem::take(&mut self.name), table: Ok(table) });
                self.fields.clear();
            }
            _ => {}
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, budget: &mut Budget) -> Result<Vec<Part>> {
    let mut reading = Reading::default();
    walk(text, "VOTable", |node| match node {
        Node::Open(name, tag) => reading.open(name, &tag),
        Node::Close(name, text) => reading.close(name, text, budget),
    })?;
    for table in reading.parts.iter_mut().flat_map(|part| &mut part.table).filter(|_| reading.is_incomplete) {
        table.notes.push("the server that wrote the VOTable says that it is incomplete".to_owned());
    }
    Ok(reading.parts)
}
