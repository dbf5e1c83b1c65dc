//! Binary and ASCII table extensions, by sections 4 and 7 of the FITS standard.

use super::binary::{Primitive, cell};
use super::raw_table::{Budget, Heading, Kind, RawTable, Row};
use super::{Part, damaged};
use crate::base::error::{Error, Result};
use crate::base::limits::{TABLE_COLUMNS, TABLES};
use std::collections::HashMap;

const BLOCK: usize = 2880;
const CARD: usize = 80;

fn broken(reason: impl std::fmt::Display) -> Error {
    damaged("FITS", reason)
}

/// The keywords of one header, and their values without quotes.
#[derive(Default)]
struct Header {
    values: HashMap<String, String>,
    /// Those that do not describe the layout, in order.
    meta: Vec<(String, String)>,
}

fn card_value(field: &str) -> String {
    let Some(text) = field.trim_start().strip_prefix('\'') else {
        return field.split('/').next().unwrap_or_default().trim().to_owned();
    };
    text.replace("''", "\0").split('\'').next().unwrap_or_default().replace('\0', "'").trim_end().to_owned()
}

impl Header {
    /// The header at the start of `bytes`, and the bytes that it takes.
    fn read(bytes: &[u8]) -> Result<(Self, usize)> {
        const LAYOUT: [&str; 19] = [
            "SIMPLE", "BITPIX", "NAXIS", "EXTEND", "XTENSION", "PCOUNT", "GCOUNT", "TFIELDS", "TTYPE", "TFORM",
            "TUNIT", "TDIM", "TNULL", "TSCAL", "TZERO", "TBCOL", "TDISP", "THEAP", "TUCD",
        ];
        let mut header = Self::default();
        for (index, card) in bytes.as_chunks::<CARD>().0.iter().enumerate() {
            let key = String::from_utf8_lossy(&card[..8]).trim().to_owned();
            if key == "END" {
                return Ok((header, ((index + 1) * CARD).next_multiple_of(BLOCK)));
            } else if &card[8..10] == b"= " {
                let value = card_value(&String::from_utf8_lossy(&card[10..]));
                if !LAYOUT.contains(&key.trim_end_matches(|c: char| c.is_ascii_digit())) {
                    header.meta.push((key.clone(), value.clone()));
                }
                header.values.insert(key, value);
            }
        }
        Err(broken("a header has no END"))
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    fn count(&self, key: &str) -> Result<usize> {
        self.text(key).and_then(|text| text.parse().ok()).ok_or_else(|| broken(format!("{key} is not a count")))
    }

    /// The bytes of the data that follow, without their padding.
    fn data_size(&self) -> Result<usize> {
        let axes = self.count("NAXIS")?.min(999);
        let lengths = (1..=axes).map(|axis| self.count(&format!("NAXIS{axis}"))).collect::<Result<Vec<_>>>()?;
        let bits = self.text("BITPIX").and_then(|text| text.trim_start_matches('-').parse::<usize>().ok());
        let size = lengths.iter().try_fold(usize::from(axes > 0), |size, length| size.checked_mul(*length));
        let size = size.and_then(|size| {
            size.checked_add(self.count("PCOUNT").unwrap_or(0))?
                .checked_mul(self.count("GCOUNT").unwrap_or(1))?
                .checked_mul(bits? / 8)
        });
        size.ok_or_else(|| broken("the size of an extension is impossible"))
    }
}

/// Where a column's values are.
enum Storage {
    /// So many in the row.
    Fixed(Primitive, usize),
    /// In the heap, with a count and an offset of so many bytes each in the row.
    Heap(Primitive, usize),
    /// As text, with so many digits after a decimal point that may be left out.
    Text(i32),
}

struct Field {
    bytes: std::ops::Range<usize>,
    storage: Storage,
    kind: Kind,
    null: Option<String>,
    /// TSCAL and TZERO.
    scaling: Option<(f64, f64)>,
}

/// The primitive of a format's letter, and how many make one value: two for a complex number.
fn primitive(letter: char) -> Option<(Primitive, usize)> {
    Some(match letter {
        'L' => (Primitive::Logical, 1),
        'X' => (Primitive::Bit, 1),
        'A' => (Primitive::Character, 1),
        'B' => (Primitive::Byte, 1),
        'I' => (Primitive::Integer(2), 1),
        'J' => (Primitive::Integer(4), 1),
        'K' => (Primitive::Integer(8), 1),
        'E' => (Primitive::Single, 1),
        'D' => (Primitive::Double, 1),
        'C' => (Primitive::Single, 2),
        'M' => (Primitive::Double, 2),
        _ => return None,
    })
}

/// The storage, the kind and the bytes of a format such as `3D` or `PE(10)`.
fn binary_format(format: &str) -> Option<(Storage, Kind, usize)> {
    let (repeat, code) = format.split_at(format.find(|c: char| !c.is_ascii_digit())?);
    let repeat: usize = if repeat.is_empty() { 1 } else { repeat.parse().ok()? };
    let mut letters = code.chars();
    match letters.next()? {
        letter @ ('P' | 'Q') if repeat == 1 => {
            let (primitive, _) = primitive(letters.next()?).filter(|found| found.1 == 1)?;
            let size = if letter == 'P' { 4 } else { 8 };
            Some((Storage::Heap(primitive, size), primitive.kind(false), 2 * size))
        }
        letter => {
            let (primitive, parts) = primitive(letter)?;
            let count = repeat.checked_mul(parts)?;
            Some((Storage::Fixed(primitive, count), primitive.kind(count == 1), primitive.size(count)?))
        }
    }
}

/// The same for a Fortran format such as `E15.7`.
fn ascii_format(format: &str) -> Option<(Storage, Kind, usize)> {
    let (letter, sizes) = format.split_at_checked(1)?;
    let (width, decimals) = sizes.split_once('.').unwrap_or((sizes, "0"));
    let kind = match letter {
        "A" => Kind::Text,
        "I" => Kind::Integer,
        "F" | "E" | "D" => Kind::Real,
        _ => return None,
    };
    Some((Storage::Text(decimals.parse::<u8>().ok()?.into()), kind, width.parse().ok()?))
}

impl Field {
    /// Column `number`, which in a binary table starts at `offset`.
    fn of(header: &Header, number: usize, offset: Option<usize>) -> Result<Self> {
        let text = |key: &str| header.text(&format!("{key}{number}"));
        let format = text("TFORM").unwrap_or_default().trim();
        let parsed = if offset.is_some() { binary_format(format) } else { ascii_format(format) };
        let (storage, mut kind, size) = parsed.ok_or_else(|| broken(format!("TFORM{number} is no format")))?;
        let start =
            offset.map_or_else(|| header.count(&format!("TBCOL{number}")).map(|first| first.saturating_sub(1)), Ok)?;
        let factor = |key: &str, neutral: f64| {
            text(key)
                .map_or(Some(neutral), super::cells::number)
                .ok_or_else(|| broken(format!("{key}{number} is no number")))
        };
        let scaling = Some((factor("TSCAL", 1.0)?, factor("TZERO", 0.0)?))
            .filter(|scaling| *scaling != (1.0, 0.0) && kind != Kind::Text);
        if kind == Kind::Integer && scaling.is_some_and(|(scale, zero)| scale != 1.0 || zero.fract() != 0.0) {
            kind = Kind::Real;
        }
        let null = text("TNULL").map(|null| null.trim().to_owned());
        Ok(Self { bytes: start..start.saturating_add(size), storage, kind, null, scaling })
    }

    /// The physical value of a stored one.
    fn physical(&self, stored: String) -> String {
        match (self.scaling, stored.parse::<i64>(), stored.parse::<f64>()) {
            _ if self.null.as_ref() == Some(&stored) => String::new(),
            // Unsigned integers are stored with an offset, and keep all their digits.
            (Some((1.0, zero)), Ok(value), _) if zero.fract() == 0.0 && zero.abs() < 1e20 => {
                (i128::from(value) + zero as i128).to_string()
            }
            (Some((scale, zero)), _, Ok(value)) => format!("{:?}", zero + scale * value),
            _ => stored,
        }
    }

    fn read(&self, row: &[u8], heap: &[u8], budget: &mut Budget) -> Result<String> {
        let bytes = row.get(self.bytes.clone()).ok_or_else(|| broken("a column lies outside its row"))?;
        let (primitive, count, bytes) = match self.storage {
            Storage::Fixed(primitive, count) => (primitive, count, bytes),
            Storage::Heap(primitive, size) => {
                let read = |bytes: &[u8]| {
                    bytes.iter().fold(0_usize, |sum, byte| sum.saturating_mul(256).saturating_add((*byte).into()))
                };
                let count = read(&bytes[..size]);
                let stored = heap
                    .get(read(&bytes[size..])..)
                    .zip(primitive.size(count))
                    .and_then(|(rest, size)| rest.get(..size));
                (primitive, count, stored.ok_or_else(|| broken("an array lies outside the heap"))?)
            }
            Storage::Text(decimals) => {
                let text = String::from_utf8_lossy(bytes).trim().to_owned();
                let is_null = self.null.as_ref() == Some(&text);
                return Ok(self.physical(match text.parse::<i64>() {
                    _ if is_null || self.kind == Kind::Text => text,
                    Ok(digits) if decimals > 0 => format!("{digits}e-{decimals}"),
                    _ => text.replace('D', "E"),
                }));
            }
        };
        if self.kind == Kind::Array {
            budget.spend(count, 0)?;
        }
        Ok(cell(primitive.values(bytes, count).into_iter().map(|value| self.physical(value)).collect(), self.kind))
    }
}

fn table(header: &Header, data: &[u8], is_binary: bool, budget: &mut Budget) -> Result<RawTable> {
    let mut fields: Vec<Field> = Vec::new();
    let mut headings = Vec::new();
    for number in 1..=TABLE_COLUMNS.check(header.count("TFIELDS")?)? {
        let text = |key: &str| header.text(&format!("{key}{number}"));
        let field = Field::of(header, number, is_binary.then(|| fields.last().map_or(0, |last| last.bytes.end)))?;
        let name = text("TTYPE").map_or_else(|| Heading::numbered(number - 1).name, str::to_owned);
        headings.push(Heading {
            kind: field.kind,
            ucd: text("TUCD").map(str::to_owned),
            ..Heading::new(&name, text("TUNIT"))
        });
        fields.push(field);
    }
    let width = header.count("NAXIS1")?;
    let size = width.checked_mul(header.count("NAXIS2")?).filter(|size| *size <= data.len());
    let size = size.ok_or_else(|| broken("the rows do not fit their extension"))?;
    if is_binary && fields.last().map_or(0, |last| last.bytes.end) != width {
        return Err(broken("the columns do not add up to NAXIS1"));
    }
    let heap = data.get(header.count("THEAP").unwrap_or(size)..).unwrap_or_default();
    let mut table = RawTable { counts_rows: true, ..RawTable::new(headings)? };
    for (number, row) in (1..).zip(data[..size].chunks_exact(width.max(1))) {
        let mut cells = Vec::with_capacity(fields.len());
        // Columns may overlap, so each is paid for before the next is read.
        let mut row_budget = Budget::default();
        for field in &fields {
            cells.push(field.read(row, heap, budget)?);
            row_budget.spend(0, cells.last().map_or(0, String::len))?;
        }
        table.push(Row::new(number, cells), budget)?;
    }
    Ok(table)
}

pub(super) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    let mut primary: Option<Vec<(String, String)>> = None;
    let mut rest = bytes;
    while primary.is_none() || rest.iter().any(|byte| !matches!(byte, 0 | b' ' | b'\n')) {
        let (header, header_size) = Header::read(rest)?;
        let size = header.data_size()?;
        let data = rest.get(header_size..).and_then(|after| after.get(..size));
        let data = data.ok_or_else(|| broken("it ends inside an extension"))?;
        let shared = primary.get_or_insert_with(|| header.meta.iter().take(super::lines::SAMPLE).cloned().collect());
        // A compressed image is stored as a table too.
        if let (Some(kind @ ("BINTABLE" | "TABLE")), None) = (header.text("XTENSION"), header.text("ZIMAGE")) {
            TABLES.check(parts.len() + 1)?;
            let mut table = table(&header, data, kind == "BINTABLE", budget)?;
            table.meta = shared
                .iter()
                .filter(|entry| !header.values.contains_key(&entry.0))
                .chain(&header.meta)
                .cloned()
                .collect();
            parts.push(Part { name: header.text("EXTNAME").unwrap_or_default().to_owned(), table: Ok(table) });
        }
        rest = rest.get(header_size + size.next_multiple_of(BLOCK)..).unwrap_or_default();
    }
    Ok(parts)
}
