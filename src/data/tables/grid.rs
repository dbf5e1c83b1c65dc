//! Finds the header among rows of cells, as CSV, spreadsheets and LaTeX give them.

use super::cells::{count_numbers, is_missing, is_numeric, marks_limit};
use super::headings::{is_unit_row, merge_units, refuse_other_units};
use super::lines::{SAMPLE, is_failed_cell, meta_entry};
use super::raw_table::{Budget, Heading, RawTable, Row};
use crate::base::error::{Error, Result};

fn filled(row: &Row) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

fn cell(row: &Row, column: usize) -> &str {
    row.cells.get(column).map_or("", String::as_str)
}

/// Whether a column holds numbers in the first rows, and no other text.
fn is_numeric_column(rows: &[Row], column: usize) -> bool {
    let cells = || rows.iter().take(SAMPLE).filter(|row| filled(row) > 1).map(|row| cell(row, column));
    2 * cells().filter(|cell| is_numeric(cell)).count() > cells().filter(|cell| !is_missing(cell)).count()
}

/// The index of the row of names, if there is one, and that of the first row below all of the header.
fn locate_header(rows: &[Row]) -> (Option<usize>, usize) {
    let sample = &rows[..rows.len().min(SAMPLE)];
    let most = sample.iter().map(filled).max().unwrap_or(0);
    let start = sample.iter().position(|row| 2 * filled(row) > most).unwrap_or(0);
    let has_numbers = |row: &Row| count_numbers(&row.cells) > 0;
    // Above the table, a name beside a number states a fact such as the redshift.
    let is_fact = |row: &Row| filled(row) == 2 && count_numbers(&row.cells) == 1 && !is_numeric(cell(row, 0));
    let after_facts = start + sample[start..].iter().take_while(|row| is_fact(row) || filled(row) == 1).count();
    let is_full_text = |row: &Row| !has_numbers(row) && filled(row) == most && most > 2;
    let start = if sample.get(after_facts).is_some_and(is_full_text) { after_facts } else { start };
    let names_numbers = |(column, name): (usize, &String)| {
        let is_word = name.starts_with(char::is_alphabetic) && !is_missing(name) && !marks_limit(name);
        is_word && is_numeric_column(&rows[start + 1..], column)
    };
    if has_numbers(&rows[start]) && !rows[start].cells.iter().enumerate().any(names_numbers) {
        let first = rows[..start].iter().rposition(|row| !has_numbers(row)).map_or(0, |title| title + 1);
        return (None, first);
    }
    let is_units = |index: usize| {
        let below = |column| is_numeric_column(&rows[index + 1..], column);
        rows.get(index).is_some_and(|row| is_unit_row(&row.cells, below))
    };
    // A row of titles over groups of columns has gaps, which the row of names below it fills.
    let is_fuller = |row: &Row| {
        !has_numbers(row)
            && filled(row) > filled(&rows[start])
            && rows[start].cells.iter().skip(1).any(String::is_empty)
    };
    let names = start + usize::from(rows.get(start + 1).is_some_and(is_fuller) && !is_units(start + 1));
    (Some(names), names + 1 + (names + 1..names + 4).take_while(|index| is_units(*index)).count())
}

/// Drops the empty columns that a margin or a bar at each end leaves.
fn trim_margins(rows: &mut [Row]) {
    let margin = rows.iter().map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
    let end = rows.iter().filter_map(|row| row.cells.iter().rposition(|cell| !cell.is_empty())).max().unwrap_or(0) + 1;
    for row in rows {
        row.cells.truncate(end);
        row.cells.drain(..margin);
    }
}

/// Fills `table` from `rows`. Where they have no header, `elsewhere` may find one for the first of them.
pub(super) fn table(
    mut rows: Vec<Row>,
    mut table: RawTable,
    elsewhere: impl FnOnce(&Row) -> Vec<Heading>,
    budget: &mut Budget,
) -> Result<RawTable> {
    rows.retain(|row| filled(row) > 0);
    if rows.is_empty() {
        return Err(Error::format("there are no rows").with_remedy("give a table with a row for each point"));
    }
    trim_margins(&mut rows);
    let (names, first) = locate_header(&rows);
    let body = rows.split_off(first);
    let titles = &rows[..names.unwrap_or(first)];
    table.headings = match names {
        Some(names) => {
            let mut headings: Vec<Heading> = rows[names].cells.iter().map(|name| Heading::new(name, None)).collect();
            rows[names + 1..].iter().for_each(|row| merge_units(&mut headings, &row.cells));
            headings
        }
        None => Some(elsewhere(&body[0]))
            .filter(|headings| headings.len() == body[0].cells.len())
            .unwrap_or_else(|| (0..body[0].cells.len()).map(Heading::numbered).collect()),
    };
    if let Some(row) = names.map(|names| &rows[names]).filter(|row| count_numbers(&row.cells) > 0) {
        table.notes.push(format!("{} is read as the header, though it holds numbers", table.place_of(row)));
    }
    let fact = |row: &Row| match row.cells.iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>()[..] {
        [only] => meta_entry(only),
        [key, value] => Some((key.trim_end_matches([':', '=', ' ']).to_owned(), value.clone())),
        _ => None,
    };
    table.meta.extend(titles.iter().filter_map(fact));
    table.meta_is_guessed = true;
    table.skip(&titles.iter().map(|row| row.line).collect::<Vec<_>>(), "above the table");
    take_rows(&mut table, body, budget)?;
    table.check_decimal_marks()?;
    Ok(table)
}

fn take_rows(table: &mut RawTable, body: Vec<Row>, budget: &mut Budget) -> Result<()> {
    let width = crate::base::limits::TABLE_COLUMNS.check(table.headings.len())?;
    let numeric: Vec<bool> = (0..width).map(|column| is_numeric_column(&body, column)).collect();
    for (index, heading) in table.headings.iter_mut().enumerate().filter(|(_, heading)| heading.name.is_empty()) {
        heading.name = Heading::numbered(index).name;
    }
    let mut skipped = Vec::new();
    for mut row in body {
        let has_word_for_number =
            row.cells.iter().zip(&numeric).any(|(cell, is_numeric)| {
                *is_numeric && !is_missing(cell) && !is_failed_cell(cell) && !marks_limit(cell)
            });
        if count_numbers(&row.cells) == 0 && (has_word_for_number || row.cells.len() < width) {
            refuse_other_units(row.line, &row.cells, &table.headings)?;
            skipped.push(row.line);
            continue;
        }
        while row.cells.len() > width && row.cells.last().is_some_and(String::is_empty) {
            row.cells.pop();
        }
        if !numeric.iter().skip(row.cells.len()).any(|is_numeric| *is_numeric) {
            row.cells.resize(width.max(row.cells.len()), String::new());
        }
        table.push(row, budget)?;
    }
    table.skip(&skipped, "without numbers");
    Ok(())
}
