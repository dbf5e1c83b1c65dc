//! Spreadsheets in Excel's xlsx and OpenDocument's ods, read by calamine once their size is known to be safe.

use super::lines::{is_failed_cell, meta_entry};
use super::raw_table::{Budget, RawTable, Row};
use super::xml::{Node, walk};
use super::{Part, damaged, grid};
use crate::base::error::{Error, Result};
use crate::base::limits::{FILE, TABLE_COLUMNS, TABLES};
use calamine::{Data, Ods, Reader, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};

fn broken(reason: impl std::fmt::Display) -> Error {
    damaged("spreadsheet", reason)
}

/// An ods file says how often a row or a cell repeats, and calamine lays them all out.
fn check_repeats(content: &str) -> Result<()> {
    let mut budget = Budget::default();
    let (mut row, mut column) = (0_usize, 0_usize);
    let (mut row_repeats, mut cell_repeats) = (1_usize, 1_usize);
    let mut cell_bytes = 0_usize;
    let mut width = 0;
    let mut paid = 0;
    walk(content, "spreadsheet", |node| {
        match node {
            Node::Open(name, tag) => {
                let count = |name: &str| tag.get(name).and_then(|count| count.parse::<usize>().ok()).unwrap_or(1);
                match name {
                    "table" => (row, width, paid) = (0, 0, 0),
                    "table-row" => (row_repeats, column) = (count("number-rows-repeated"), 0),
                    "table-cell" | "covered-table-cell" => {
                        cell_repeats = count("number-columns-repeated");
                        cell_bytes = ["value-type", "string-value", "value", "date-value", "time-value", "formula"]
                            .iter()
                            .filter_map(|name| tag.get(name))
                            .map(|text| text.len() + 1)
                            .sum();
                    }
                    "s" => cell_bytes = cell_bytes.saturating_add(count("c")),
                    _ => {}
                }
            }
            Node::Close("table-row", _) => row = row.saturating_add(row_repeats),
            Node::Close("table-cell" | "covered-table-cell", _) => {
                column = column.saturating_add(cell_repeats);
                if cell_bytes > 0 {
                    width = TABLE_COLUMNS.check(width.max(column))?;
                    let area = row.saturating_add(row_repeats.max(1)).saturating_mul(width);
                    budget.spend(
                        area.saturating_sub(paid),
                        cell_bytes.saturating_mul(cell_repeats).saturating_mul(row_repeats.max(1)),
                    )?;
                    paid = area;
                }
            }
            Node::Close(_, text) => cell_bytes = cell_bytes.saturating_add(text.len()),
        }
        Ok(())
    })
}

/// Unpacks each member once, within the limit on a file's size. True for ods.
fn inspect(bytes: &[u8]) -> Result<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let is_ods = archive.index_for_name("content.xml").is_some();
    if !is_ods && archive.index_for_name("[Content_Types].xml").is_none() {
        return Err(Error::format("this zip archive is not an xlsx or ods spreadsheet")
            .with_remedy("unpack the table first; read a chain with McmcSampler.load"));
    }
    let mut total = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(broken)?;
        let mut content = Vec::new();
        total += member.take((FILE.most - total) as u64 + 1).read_to_end(&mut content).map_err(broken)?;
        FILE.check(total)?;
        // Pictures and the like are never parsed.
        if let Some(text) = std::str::from_utf8(&content)
            .ok()
            .filter(|text| text.trim_start_matches('\u{feff}').trim_start().starts_with('<'))
        {
            check_repeats(text)?;
        }
    }
    Ok(is_ods)
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => number.to_string(),
        Data::Float(number) => format!("{number:?}"),
        Data::Bool(flag) => if *flag { "True" } else { "False" }.to_owned(),
        // A spreadsheet's count of days would pass for an MJD.
        Data::DateTime(time) if time.is_datetime() && (1.0..1e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
        other => other.to_string().trim().to_owned(),
    }
}

/// The cells of one sheet that hold something, by row.
#[derive(Default)]
struct Sheet(BTreeMap<usize, Vec<String>>);

impl Sheet {
    fn set(&mut self, row: usize, column: usize, value: &Data, budget: &mut Budget) -> Result<()> {
        let text = text_of(value);
        if !text.is_empty() {
            let cells = self.0.entry(row).or_default();
            let width = TABLE_COLUMNS.check(column + 1)?.max(cells.len());
            budget.spend(width - cells.len(), text.len())?;
            cells.resize(width, String::new());
            cells[column] = text;
        }
        Ok(())
    }

    fn table(self, budget: &mut Budget) -> Result<RawTable> {
        let width = self.0.values().map(Vec::len).max().unwrap_or(0);
        Budget::default().spend(width * self.0.len(), 0)?;
        let mut table = RawTable { counts_rows: true, ..RawTable::default() };
        let mut rows = Vec::new();
        let mut last_comment = Vec::new();
        for (index, mut cells) in self.0 {
            cells.resize(width, String::new());
            match cells[0].strip_prefix('#').filter(|_| !is_failed_cell(&cells[0])) {
                Some(comment) if rows.is_empty() => {
                    table.meta.extend(meta_entry(comment));
                    cells[0] = comment.trim().to_owned();
                    last_comment = cells;
                }
                Some(_) => {}
                None => rows.push(Row::new(index + 1, cells)),
            }
        }
        let names = last_comment.iter().filter(|name| !name.is_empty());
        grid::table(rows, table, |_| names.map(|name| super::raw_table::Heading::new(name, None)).collect(), budget)
    }
}

fn xlsx_sheets(bytes: &[u8], budget: &mut Budget) -> Result<Vec<(String, Sheet)>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let is_worksheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        book.sheets_metadata().iter().filter(is_worksheet).map(|sheet| sheet.name.clone()).collect();
    TABLES.check(names.len())?;
    let mut sheets = Vec::new();
    for name in names {
        let mut sheet = Sheet::default();
        let mut cells = book.worksheet_cells_reader(&name).map_err(broken)?;
        while let Some(cell) = cells.next_cell().map_err(broken)? {
            let (row, column) = cell.get_position();
            sheet.set(row as usize, column as usize, &cell.get_value().clone().into(), budget)?;
        }
        sheets.push((name, sheet));
    }
    Ok(sheets)
}

fn ods_sheets(bytes: &[u8], budget: &mut Budget) -> Result<Vec<(String, Sheet)>> {
    let mut book = Ods::new(Cursor::new(bytes)).map_err(broken)?;
    TABLES.check(book.sheet_names().len())?;
    let mut sheets = Vec::new();
    for name in book.sheet_names() {
        let range = book.worksheet_range(&name).map_err(broken)?;
        let top = range.start().map_or(0, |start| start.0 as usize);
        let mut sheet = Sheet::default();
        range.used_cells().try_for_each(|(row, column, value)| sheet.set(top + row, column, value, budget))?;
        sheets.push((name, sheet));
    }
    Ok(sheets)
}

pub(super) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Part>> {
    let read_sheets = if inspect(bytes)? { ods_sheets } else { xlsx_sheets };
    let sheets = read_sheets(bytes, &mut Budget::default())?.into_iter().filter(|(_, sheet)| !sheet.0.is_empty());
    Ok(sheets.map(|(name, sheet)| Part { name, table: sheet.table(budget) }).collect())
}
