//! Columns at fixed positions, and tables whose header is ruled off column by column, as astropy prints them.

use super::headings::{is_unit_row, merge_units};
use super::lines::{SAMPLE, meta_entry};
use super::raw_table::{Budget, Heading, RawTable, Row};
use crate::base::error::{Error, Result};
use std::ops::Range;

/// The trimmed text in each span of characters, unless there is text outside them. The spans are in order.
pub(super) fn cut(line: &str, spans: &[Range<usize>]) -> Option<Vec<String>> {
    let characters: Vec<char> = line.chars().collect();
    let part = |span: Range<usize>| &characters[span.start.min(characters.len())..span.end.min(characters.len())];
    let ends = [0].into_iter().chain(spans.iter().map(|span| span.end));
    let mut gaps = ends.zip(spans.iter().map(|span| span.start).chain([usize::MAX]));
    gaps.all(|(end, start)| part(end..start.max(end)).iter().all(|c| c.is_whitespace()))
        .then(|| spans.iter().map(|span| part(span.clone()).iter().collect::<String>().trim().to_owned()).collect())
}

/// The runs of a line such as `---- ------ ---`.
fn ruler(line: &str) -> Option<Vec<Range<usize>>> {
    let mut start = 0;
    let mut spans = Vec::new();
    for run in line.trim_end().split(' ') {
        if !run.bytes().all(|byte| byte == b'-' || byte == b'=') {
            return None;
        }
        spans.extend((!run.is_empty()).then_some(start..start + run.len()));
        start += run.len() + 1;
    }
    (spans.len() > 1 && spans.iter().any(|span| span.len() > 2)).then_some(spans)
}

/// The table, if the text has a ruler under its header and all rows keep to it.
pub(super) fn read(text: &str, budget: &mut Budget) -> Result<Option<RawTable>> {
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("<Table") || line.starts_with("<QTable");
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_comment(line));
    let mut above: Vec<(usize, &str)> = Vec::new();
    let (rule, spans) = loop {
        let Some((number, line)) = lines.next().filter(|_| above.len() < 4) else { return Ok(None) };
        match ruler(line) {
            Some(_) if above.is_empty() => {}
            Some(spans) => break (line, spans),
            None => above.push((number, line)),
        }
    };
    let header: Option<Vec<Vec<String>>> = above.iter().map(|(_, line)| cut(line, &spans)).collect();
    let is_header = |rows: &Vec<Vec<String>>| {
        !rows[0].iter().any(String::is_empty)
            && super::cells::count_numbers(&rows[0]) == 0
            && rows[1..].iter().all(|cells| is_unit_row(cells, |_| true))
    };
    let Some(header) = header.filter(is_header) else { return Ok(None) };
    let mut table = RawTable::new(header[0].iter().map(|name| Heading::new(name, None)).collect())?;
    header[1..].iter().for_each(|units| merge_units(&mut table.headings, units));
    table.meta = text.lines().take(SAMPLE).filter_map(|line| meta_entry(line.strip_prefix('#')?)).collect();
    table.meta_is_guessed = true;
    for (number, line) in lines.filter(|(_, line)| *line != rule) {
        if line.starts_with("Length = ") || line.split_whitespace().all(|word| word == "...") {
            return Err(Error::format(format!("line {number}: the table was printed without some of its rows"))
                .with_remedy("write it to a file with table.write('sed.ecsv')"));
        }
        let Some(cells) = cut(line, &spans) else { return Ok(None) };
        table.push(Row::new(number, cells), budget)?;
    }
    table.check_decimal_marks()?;
    Ok(Some(table))
}
