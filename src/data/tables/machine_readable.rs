//! Machine-readable tables of the AAS journals and the CDS: a byte-by-byte description above rows of fixed width.

use super::fixed_width::cut;
use super::raw_table::{Budget, Heading, Kind, RawTable, Row};
use crate::base::error::{Error, Result};
use std::ops::Range;

fn opens_description(line: &str) -> bool {
    line.get(..24).is_some_and(|start| start.eq_ignore_ascii_case("byte-by-byte description"))
}

pub(super) fn recognises(text: &str) -> bool {
    text.lines().take(2000).any(opens_description)
}

fn is_rule(line: &str) -> bool {
    let line = line.trim_end();
    line.len() >= 20 && (line.bytes().all(|byte| byte == b'-') || line.bytes().all(|byte| byte == b'='))
}

struct Field {
    span: Range<usize>,
    heading: Heading,
    /// The text that stands for a missing value.
    null: Option<String>,
}

/// A line such as `9- 15 E7.2 mW/m2 nuFnu ?=-99 The flux`. An explanation that runs on is none.
fn field(line: &str) -> Option<Field> {
    let (bytes, rest) = line.split_at(line.find(|c: char| !c.is_ascii_digit() && c != '-' && c != ' ')?);
    let (first, last) = bytes.split_once('-').unwrap_or((bytes, bytes));
    let span = first.trim().parse::<usize>().ok()?.checked_sub(1)?..last.trim().parse().ok()?;
    let mut words = rest.split_whitespace();
    let (letter, size) = words.next()?.split_at_checked(1)?;
    let kind = match letter {
        "A" => Kind::Text,
        "I" => Kind::Integer,
        "F" | "E" | "D" => Kind::Real,
        _ => return None,
    };
    size.parse::<f64>().ok()?;
    // Brackets around a unit mean a logarithm.
    let unit = words.next()?;
    let unit = match unit.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(inner) => format!("dex({})", inner.trim_matches('-')).replace("()", ""),
        None => unit.to_owned(),
    };
    let heading = Heading { kind, ..Heading::new(words.next()?, Some(&unit)) };
    let null = words.take(2).find_map(|word| Some(word.split_once("?=")?.1.trim_matches('"').to_owned()));
    (!span.is_empty()).then_some(Field { span, heading, null })
}

pub(super) fn read(text: &str, budget: &mut Budget) -> Result<RawTable> {
    let lines = || (1..).zip(text.lines());
    let fault = |cause: String| Error::format(cause).with_remedy("give the whole table, as the journal has it");
    if lines().filter(|(_, line)| opens_description(line)).count() > 1 {
        return Err(fault("the file describes several tables, as a ReadMe does".to_owned()));
    }
    let description =
        lines().skip_while(|(_, line)| !opens_description(line)).skip_while(|(_, line)| field(line).is_none());
    let described =
        description.take_while(|(_, line)| !is_rule(line)).filter_map(|(number, line)| Some((number, field(line)?)));
    let (numbers, fields): (Vec<usize>, Vec<Field>) =
        described.take(crate::base::limits::TABLE_COLUMNS.most + 1).unzip();
    let mut table = RawTable::new(fields.iter().map(|field| field.heading.clone()).collect())?;
    let spans: Vec<Range<usize>> = fields.iter().map(|field| field.span.clone()).collect();
    if let Some(index) = spans.windows(2).position(|pair| pair[1].start < pair[0].end) {
        return Err(fault(format!("line {}: these bytes overlap those of the column before", numbers[index + 1])));
    }
    // The notes end with a rule too, and the rows follow the last one that has anything below it.
    let last_line =
        lines().filter(|(_, line)| !line.trim().is_empty() && !is_rule(line)).last().map_or(0, |(number, _)| number);
    let last_rule = lines().take(last_line).filter(|(_, line)| is_rule(line)).last().map(|(number, _)| number);
    let start = last_rule.filter(|rule| numbers.last().is_some_and(|last| rule > last));
    let start = start.ok_or_else(|| fault("the machine-readable table has no columns or no rows".to_owned()))?;
    for (number, line) in lines().take(last_line).skip(start).filter(|(_, line)| !line.trim().is_empty()) {
        let cells = cut(line, &spans).or_else(|| cut(&line.replace('|', " "), &spans));
        let mut cells = cells
            .ok_or_else(|| fault(format!("line {number} has text outside the bytes that the header describes")))?;
        for (cell, field) in cells.iter_mut().zip(&fields) {
            let is_same =
                |null: &String| null == cell || (null.parse::<f64>().is_ok() && null.parse::<f64>() == cell.parse());
            if field.null.as_ref().is_some_and(is_same) {
                cell.clear();
            }
        }
        table.push(Row::new(number, cells), budget)?;
    }
    Ok(table)
}
