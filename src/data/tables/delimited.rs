//! CSV by RFC 4180, with commas, semicolons, tabs or bars between the cells.

use super::cells::{Separator, count_numbers, is_numeric, number};
use super::grid;
use super::headings::{find_headings, header_cells, refuse_other_units};
use super::lines::{Line, SAMPLE, meta_entry};
use super::raw_table::{Budget, RawTable, Row};
use crate::base::error::{Error, Result};
use crate::base::limits::TABLE_COLUMNS;

/// Whether `separator` divides these lines into the cells of a table.
fn divides(lines: &[Line], separator: char) -> bool {
    let plain = || lines.iter().filter(|line| !line.is_comment);
    let split = |line: &Line| Separator::Character(separator).split(line.text, false);
    let numbers_by_blanks = |line: &Line| count_numbers(&Separator::Blanks.split(line.text, false));
    let sample: Vec<Vec<String>> = plain().take(SAMPLE).map(split).collect();
    let rows: Vec<&Vec<String>> = sample.iter().filter(|cells| cells.len() >= 2 && count_numbers(cells) >= 1).collect();
    let blank_rows = plain().take(SAMPLE).filter(|line| numbers_by_blanks(line) >= 2).count();
    let Some(first) = rows.iter().find(|cells| count_numbers(cells) >= 2).or(rows.first()) else {
        // Without numbers, only cells in equal counts reveal a table.
        return blank_rows == 0
            && !sample.is_empty()
            && sample.iter().all(|cells| cells.len() == sample[0].len().max(2));
    };
    // A first cell such as "5 2" shows that blanks separate the numbers, and commas are decimal marks or text.
    let hides_columns = |cells: &&&Vec<String>| {
        let starts_with_two_numbers = |cell: &String| {
            !is_numeric(cell) && cell.split_whitespace().take(2).filter(|part| number(part).is_some()).count() == 2
        };
        // So it is not under a header that this separator divides in the same way, as with "11 04 27.3".
        let has_header = sample[0].len() == cells.len()
            && sample[0].iter().all(|name| name.contains(char::is_alphabetic) && !starts_with_two_numbers(name));
        !has_header && cells.iter().take(2).any(starts_with_two_numbers)
    };
    let is_plausible = 2 * rows.len() >= blank_rows && 2 * rows.iter().filter(hides_columns).count() < rows.len();
    if separator != '\t' || !is_plausible {
        return is_plausible;
    }
    // Tabs that merely line up columns come in runs of varying length, give way to blanks, or leave columns empty.
    let width = first.len();
    let least_numbers = count_numbers(first).max(2);
    let is_header = |line: &Line| {
        let cells = split(line);
        cells.len() == width && count_numbers(&cells) < 2
    };
    plain().all(|line| split(line).len() == width || numbers_by_blanks(line) < least_numbers)
        && (lines.iter().take(SAMPLE).any(is_header)
            || (0..width).all(|i| rows.iter().any(|cells| cells.get(i).is_some_and(|cell| !cell.is_empty()))))
}

/// The character between the cells, unless blanks separate them.
pub(super) fn separator_of(lines: &[Line]) -> Option<char> {
    ['|', ';', '\t', ','].into_iter().find(|separator| divides(lines, *separator))
}

/// Appends a line without the blanks that people put around cells, which CSV would count as content.
fn append_tidied(out: &mut String, line: &str, separator: char) -> std::result::Result<(), &'static str> {
    let is_padding = |c: char| c.is_whitespace() && (c != separator || separator == ' ');
    let ends_cell = |c: char| c == separator || (separator == ' ' && c.is_whitespace());
    let mut rest = line.trim_matches(is_padding);
    for _ in 0..=TABLE_COLUMNS.most {
        let mut end = 0;
        while rest[end..].starts_with('"') {
            end += 2 + rest[end + 1..].find('"').ok_or("a quote is never closed")?;
        }
        end += rest[end..].find(ends_cell).unwrap_or(rest.len() - end);
        out.push_str(rest[..end].trim_end_matches(is_padding));
        let Some(after) = rest[end..].strip_prefix(ends_cell) else { return Ok(()) };
        out.push(separator);
        rest = after.trim_start_matches(is_padding);
    }
    Err("there are more than 5000 columns")
}

/// The cells of each line.
pub(super) fn records(lines: &[Line], separator: char, budget: &mut Budget) -> Result<Vec<Row>> {
    let fault = |line: &Line, reason: &dyn std::fmt::Display| {
        Error::format(format!("line {}: {reason}", line.number))
            .with_remedy("correct the line, or export the table again")
    };
    let delimiter = u8::try_from(separator).ok().filter(|byte| byte.is_ascii() && !b"\"\n\r".contains(byte));
    let delimiter = delimiter.ok_or_else(|| Error::format("the separator must be a comma, a blank or the like"))?;
    let mut text = String::new();
    for line in lines {
        append_tidied(&mut text, line.text, separator).map_err(|reason| fault(line, &reason))?;
        text.push('\n');
    }
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut rows = Vec::with_capacity(lines.len());
    let mut line_in_text = 1;
    for line in lines {
        reader.read_record(&mut record).map_err(|error| fault(line, &error))?;
        line_in_text += 1 + line.text.trim().matches('\n').count() as u64;
        if reader.position().line() != line_in_text {
            return Err(fault(line, &"a quote stands inside a cell"));
        }
        budget.spend(record.len(), record.as_slice().len())?;
        rows.push(Row::new(line.number, record.iter().map(str::to_owned).collect()));
    }
    Ok(rows)
}

/// Drops the apostrophe that keeps a spreadsheet from running text as a formula.
fn unguard(cell: &mut String) {
    if cell.starts_with('\'') && cell.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@']) {
        cell.remove(0);
    }
}

/// `%`, `!` and `\` start a comment above the header or in place of a number, but are text in a column of text.
fn reclaim_rows<'a>(lines: &[Line<'a>], separator: Separator) -> Vec<Line<'a>> {
    let mut lines = lines.to_vec();
    let Some(header) = lines.iter().position(|line| !line.is_comment) else { return lines };
    let width = separator.split(lines[header].text, false).len();
    let starts_with_number = |line: &Line| !line.is_comment && is_numeric(&separator.split(line.text, false)[0]);
    if !lines.iter().take(SAMPLE).any(starts_with_number) {
        for line in
            lines[header..].iter_mut().filter(|line| line.is_comment && !line.whole.trim_start().starts_with('#'))
        {
            if separator.split(line.whole, false).len() == width {
                *line = Line { text: line.whole, is_comment: false, ..*line };
            }
        }
    }
    lines
}

pub(super) fn read(lines: &[Line], separator: char, budget: &mut Budget) -> Result<RawTable> {
    let split_at = Separator::Character(separator);
    let lines = reclaim_rows(lines, split_at);
    let plain: Vec<Line> = lines.iter().filter(|line| !line.is_comment).copied().collect();
    let mut rows = records(&plain, separator, &mut Budget::default())?;
    rows.iter_mut().flat_map(|row| &mut row.cells).for_each(unguard);
    // Names may be separated otherwise than the rows, or have the separator inside their brackets.
    if let Some(first) = rows.iter().take(SAMPLE).position(|row| count_numbers(&row.cells) >= 2) {
        let width = rows[first].cells.len();
        for (row, line) in rows[..first].iter_mut().zip(&plain) {
            let names = header_cells(line.text, split_at, width);
            if names.len() == width && (row.cells.len() != width || separator == '\t') {
                row.cells = names;
            }
            row.cells.iter_mut().for_each(|name| *name = name.trim().to_owned());
        }
    }
    let comments_above = |row: &Row| -> Vec<Line> {
        lines.iter().take_while(|line| line.number < row.line).filter(|line| line.is_comment).copied().collect()
    };
    let from_comments = |row: &Row| find_headings(&comments_above(row), split_at, &row.cells, None).headings;
    let mut table = grid::table(rows, RawTable::default(), from_comments, budget)?;
    if let Some(first) = table.rows.first() {
        let meta = comments_above(first).into_iter().take(SAMPLE).filter_map(|line| meta_entry(line.text));
        table.meta.splice(0..0, meta.collect::<Vec<_>>());
        for line in lines.iter().filter(|line| line.is_comment && line.number > first.line) {
            refuse_other_units(line.number, &header_cells(line.text, split_at, table.headings.len()), &table.headings)?;
        }
    }
    if let Some(line) = plain.iter().skip(1).find(|line| line.text.contains('\n')) {
        table.notes.push(format!("a quoted cell on line {} runs on over the next lines", line.number));
    }
    super::loose::name_blocks(&lines, &mut table);
    Ok(table)
}
