//! IPAC tables: keywords, up to four header lines of names, types, units and nulls, and rows between their bars.

use super::cells::{Separator, count_numbers};
use super::fixed_width::cut;
use super::lines::meta_entry;
use super::raw_table::{Budget, Heading, Kind, RawTable, Row};
use crate::base::error::{Error, Result};

/// The numbered lines that are not blank, keywords or comments.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['\\', '#']))
}

fn header_cells(line: &str) -> Option<Vec<String>> {
    let inner = line.trim().strip_prefix('|')?.strip_suffix('|')?;
    Some(
        inner.split('|').take(crate::base::limits::TABLE_COLUMNS.most + 1).map(|cell| cell.trim().to_owned()).collect(),
    )
}

/// Rows have no bars, which sets the format apart from a table that is boxed in.
pub(super) fn recognises(text: &str) -> bool {
    let header: Vec<Vec<String>> = content(text).take(5).map_while(|(_, line)| header_cells(line)).collect();
    (1..=4).contains(&header.len())
        && header.iter().take(2).all(|cells| count_numbers(cells) == 0)
        && (header.len() < 2
            || header[1].iter().all(|name| kind_of(name) != Kind::Undeclared)
            || content(text).nth(header.len()).is_some())
        && content(text).nth(header.len()).is_none_or(|(_, line)| !line.trim_start().starts_with('|'))
}

/// A type may be cut down to its first letters.
fn kind_of(name: &str) -> Kind {
    let name = name.trim_matches('-').to_lowercase();
    let kinds = [
        ("double", Kind::Real),
        ("float", Kind::Real),
        ("real", Kind::Real),
        ("integer", Kind::Integer),
        ("long", Kind::Integer),
        ("char", Kind::Text),
        ("date", Kind::Text),
    ];
    kinds.iter().find(|entry| !name.is_empty() && entry.0.starts_with(&name)).map_or(Kind::Undeclared, |entry| entry.1)
}

pub(super) fn read(text: &str, budget: &mut Budget) -> Result<RawTable> {
    let header: Vec<Vec<String>> = content(text).map_while(|(_, line)| header_cells(line)).collect();
    let names = &header[0];
    if let Some(((number, _), _)) = content(text).zip(&header).find(|(_, cells)| cells.len() != names.len()) {
        return Err(Error::format(format!("line {number} of the IPAC header does not have {} columns", names.len()))
            .with_remedy("line its bars up with those of the names"));
    }
    // Rows of one length that end in a shorter one, with no end of line, may have lost digits.
    if let [last, before, earlier] = text.rsplit('\n').take(3).map(|line| line.chars().count()).collect::<Vec<_>>()[..]
        && before == earlier
        && (1..before - usize::from(before > 0 && text.contains('\r'))).contains(&last)
    {
        return Err(super::damaged("IPAC", "its last row is shorter than those before, and has no end of line"));
    }
    let entry = |line: usize, column: usize| header.get(line).map(|cells| cells[column].as_str());
    let heading = |column: usize| Heading {
        kind: entry(1, column).map_or(Kind::Undeclared, kind_of),
        ..Heading::new(names[column].trim_matches('-'), entry(2, column))
    };
    let mut table = RawTable::new((0..names.len()).map(heading).collect())?;
    let keywords = text.lines().filter_map(|line| line.strip_prefix('\\')).filter(|rest| !rest.starts_with(' '));
    table.meta = keywords.take(super::lines::SAMPLE).filter_map(meta_entry).collect();
    let first = content(text).next().map_or("", |(_, line)| line);
    let bars: Vec<usize> = first.chars().enumerate().filter(|(_, c)| *c == '|').map(|(at, _)| at).collect();
    let spans: Vec<_> = bars.windows(2).map(|pair| pair[0] + 1..pair[1]).collect();
    for (number, line) in content(text).skip(header.len()) {
        // An editor may have shifted a row. That does no harm while it has one word for each column.
        let words = Separator::Blanks.split(line, false);
        let is_sound = |cells: &Vec<String>| {
            let is_split =
                |(cell, heading): (&String, &Heading)| heading.kind != Kind::Text && cell.contains([' ', '\t']);
            words.len() != names.len() || !cells.iter().zip(&table.headings).any(is_split)
        };
        let mut cells = cut(line, &spans)
            .filter(is_sound)
            .or((words.len() == names.len()).then(|| words.clone()))
            .ok_or_else(|| {
                Error::format(format!("line {number} has text under a bar of the IPAC header"))
                    .with_remedy("keep each value between the bars of its column")
            })?;
        for (column, cell) in cells.iter_mut().enumerate() {
            if entry(3, column).unwrap_or("null") == cell {
                cell.clear();
            }
        }
        table.push(Row::new(number, cells), budget)?;
    }
    table.check_decimal_marks()?;
    Ok(table)
}
