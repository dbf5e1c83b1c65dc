//! Text whose cells are separated by blanks. It follows no specification, so its layout is guessed.

use super::cells::{Separator, count_numbers, is_missing, is_numeric};
use super::headings::{Header, find_headings, header_cells, refuse_other_units};
use super::lines::{Line, SAMPLE, meta_entry};
use super::raw_table::{Budget, Heading, RawTable, Row};
use crate::base::error::{Error, Result};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A line without the remark that may follow its cells. `2.1 ± 0.3` is one cell.
fn row_of(line: &Line) -> Row {
    let text = line.text;
    let remark = text.char_indices().find(|&(at, c)| matches!(c, ';' | '#') && text[..at].ends_with([' ', '\t']));
    let (text, remark) =
        remark.filter(|&(at, _)| !text[..at].contains('"')).map_or((text, ""), |(at, _)| text.split_at(at));
    let mut cells: Vec<String> = Vec::new();
    let mut continues = false;
    for word in Separator::Blanks.split(text, false) {
        let is_sign = ["±", "+/-", "+-"].contains(&word.as_str());
        match cells.last_mut() {
            Some(cell) if is_sign || continues => cell.push_str(&word),
            _ => cells.push(word),
        }
        continues = is_sign;
    }
    Row { marked_as_limit: remark.to_lowercase().contains("upper limit"), ..Row::new(line.number, cells) }
}

/// VOU-Blazars starts each source with a line such as `2 matched source 77.35 5.69 99`.
fn source_title(line: &Line) -> Option<String> {
    let (number, _) = line.text.split_once("matched source")?;
    number.trim().parse::<u32>().ok().map(|number| number.to_string())
}

/// The index of the first line of data: from the first row of the commonest shape, back up to the header.
fn first_row(lines: &[Line]) -> Result<usize> {
    let plain = || lines.iter().enumerate().filter(|(_, line)| !line.is_comment && source_title(line).is_none());
    let is_data =
        |cells: &[String]| count_numbers(cells) >= 2 || cells.iter().all(|cell| is_numeric(cell) || is_missing(cell));
    let mut shapes = BTreeMap::new();
    for (index, line) in plain().take(SAMPLE) {
        let cells = row_of(line).cells;
        if count_numbers(&cells) > 0 {
            let shape: (bool, usize, Vec<bool>) =
                (is_data(&cells), cells.len(), cells.iter().take(2).map(|cell| is_numeric(cell)).collect());
            shapes.entry(shape).or_insert((0, Reverse(index))).0 += 1;
        }
    }
    let commonest = shapes.iter().max_by_key(|(shape, (count, first))| (shape.0, *count, first.0));
    let mut first = commonest.map(|(_, (_, first))| first.0).ok_or_else(|| {
        let is_remark = |(_, line): (usize, &Line)| row_of(line).cells.is_empty();
        if plain().next().is_some_and(is_remark) {
            return Error::format("the first row holds nothing but a remark").with_remedy("start a remark with #");
        }
        Error::format("there are no rows of numbers")
            .with_remedy("give a table with one row for each point, under a header")
    })?;
    let typical = row_of(&lines[first]).cells;
    let is_alike = |cells: &[String]| {
        let agrees = |(cell, usual): (&String, &String)| !is_numeric(usual) || is_numeric(cell) || is_missing(cell);
        cells.len() == typical.len() && cells.iter().zip(&typical).all(agrees)
    };
    let start = first;
    for (index, line) in plain().rev().filter(|(index, _)| *index < start) {
        let cells = row_of(line).cells;
        if cells.is_empty() || !(is_data(&cells) || is_alike(&cells)) {
            break;
        }
        first = index;
    }
    Ok(first)
}

/// The headings for rows like `cells`, unless the names cannot be matched with them.
fn matched(mut headings: Vec<Heading>, cells: &[String], widest: usize) -> Option<Vec<Heading>> {
    while headings.len() > cells.len() && headings.last().is_some_and(|heading| heading.name.is_empty()) {
        headings.pop();
    }
    let named = headings.len();
    let is_text = |cell: &String| !is_numeric(cell) && !is_missing(cell);
    if named == 0 || named >= cells.len() {
        return (named > 0 && (named == cells.len() || named == widest)).then_some(headings);
    }
    if is_text(&cells[named - 1]) && named >= count_numbers(cells).min(3) {
        // The last column is free text.
    } else if is_text(&cells[named]) && !cells[..named].iter().any(is_text) {
        headings.push(Heading::new("label", None));
    } else if named + 1 == cells.len() && is_text(&cells[0]) && !cells[1..].iter().any(is_text) {
        headings.insert(0, Heading::new("label", None));
    } else {
        return None;
    }
    Some(headings)
}

/// Gives each row the title of its block, as the SSDC's SED Builder writes them: `# Catalogue (id = 3)`.
pub(super) fn name_blocks(lines: &[Line], table: &mut RawTable) {
    let title =
        |line: &Line| Some((line.number, line.text.split_once("(id =").filter(|_| line.is_comment)?.0.trim().into()));
    let titles: Vec<(usize, std::sync::Arc<str>)> = lines.iter().filter_map(title).collect();
    for row in &mut table.rows {
        row.block = titles[..titles.partition_point(|title| title.0 < row.line)].last().map(|title| title.1.clone());
    }
}

/// Adds a column of sources to a table that has several, each under its title.
fn name_sources(lines: &[Line], table: &mut RawTable) -> Result<()> {
    let titles: Vec<(usize, String)> =
        lines.iter().filter_map(|line| Some((line.number, source_title(line)?))).collect();
    if titles.len() < 2 {
        return Ok(());
    }
    let source = |row: &Row| titles[titles.partition_point(|title| title.0 < row.line).saturating_sub(1)].1.clone();
    table.set_column(Heading::new("source", None), table.rows.iter().map(source).collect())
}

pub(super) fn read(lines: &[Line], budget: &mut Budget) -> Result<RawTable> {
    let first = first_row(lines)?;
    let (above, below) = lines.split_at(first);
    let cells = row_of(&below[0]).cells;
    let sample = below.iter().filter(|line| !line.is_comment).take(SAMPLE).map(|line| row_of(line).cells);
    let widest = sample.filter(|cells| count_numbers(cells) > 0).max_by_key(Vec::len).unwrap_or_default();
    let Header { headings, lines: mut used } = find_headings(above, Separator::Blanks, &cells, Some(below[0].text));
    let named = headings.len();
    let mut table = match matched(headings, &cells, widest.len()) {
        Some(headings) => RawTable::new(headings)?,
        None => {
            let doubt = |line: usize| format!("line {line} has {named} names for {} columns", cells.len());
            let unused_header = std::mem::take(&mut used).pop().map(doubt);
            RawTable { unused_header, ..RawTable::new((0..cells.len()).map(Heading::numbered).collect())? }
        }
    };
    table.meta = above.iter().take(SAMPLE).filter_map(|line| meta_entry(line.text)).collect();
    table.meta_is_guessed = true;
    let is_unread = |line: &&Line| !line.is_comment && !used.contains(&line.number) && source_title(line).is_none();
    table.skip(&above.iter().filter(is_unread).map(|line| line.number).collect::<Vec<_>>(), "above the table");

    let width = table.headings.len();
    let model = if cells.len() >= width { cells } else { widest };
    let mut skipped = Vec::new();
    for line in below.iter().filter(|line| source_title(line).is_none()) {
        let mut row = row_of(line);
        let is_empty_row = row.cells.len() == width
            && row.cells.iter().zip(&model).all(|(cell, usual)| is_missing(cell) || !is_numeric(usual));
        if line.is_comment || (count_numbers(&row.cells) == 0 && !is_empty_row) {
            refuse_other_units(line.number, &header_cells(line.text, Separator::Blanks, width), &table.headings)?;
            skipped.extend((!line.is_comment).then_some(line.number));
            continue;
        }
        if row.cells.len() > width && !is_numeric(&row.cells[width - 1]) {
            let text = row.cells.split_off(width - 1).join(" ");
            row.cells.push(text);
        } else if row.cells.len() < width
            && !model.iter().take(width).skip(row.cells.len()).any(|cell| is_numeric(cell))
        {
            row.cells.resize(width, String::new());
        }
        table.push(row, budget)?;
    }
    table.skip(&skipped, "without numbers");
    name_blocks(lines, &mut table);
    name_sources(lines, &mut table)?;
    table.check_decimal_marks()?;
    Ok(table)
}
