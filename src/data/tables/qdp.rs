//! QDP files, as XSPEC's `wdata` writes them: commands, then vectors with their errors, in groups between `NO` lines.

use super::Part;
use super::cells::number;
use super::raw_table::{Budget, Heading, RawTable, Row};
use crate::base::error::{Error, Result};

/// The number of error columns that a command such as `READ SERR 1 2` gives, and the vectors that it gives them to.
fn error_command(line: &str) -> Option<(usize, Vec<usize>)> {
    let mut words = line.split('!').next()?.split_whitespace().map(str::to_lowercase);
    words.next().filter(|word| word == "read" || word == "rea")?;
    let word = words.next()?;
    let errors = ["serror", "terror"].iter().position(|kind| kind.starts_with(&word))? + 1;
    Some((errors, words.take(1000).map(|word| word.parse().ok()).collect::<Option<_>>()?))
}

pub(super) fn recognises(text: &str) -> bool {
    text.lines().take(super::lines::SAMPLE).any(|line| error_command(line).is_some())
}

/// The first vector is `x`, the second `y`, and later ones, which hold the model, are `model`, `model2` and so on.
fn headings(width: usize, commands: &[(usize, Vec<usize>)]) -> Vec<Heading> {
    let of_vector = |vector: usize| {
        let name = ["x", "y", "model"]
            .get(vector - 1)
            .map_or_else(|| format!("model{}", vector - 2), |name| (*name).to_owned());
        let endings: &[&str] = match commands.iter().rfind(|command| command.1.contains(&vector)) {
            None => &[""],
            Some((1, _)) => &["", "_err"],
            Some(_) => &["", "_errp", "_errn"],
        };
        endings.iter().map(move |ending| Heading::new(&format!("{name}{ending}"), None))
    };
    (1..).flat_map(of_vector).take(width).collect()
}

/// Groups with as many vectors as the one before are more spectra. Others, such as residuals, start another table.
pub(super) fn read(text: &str, budget: &mut Budget) -> Result<Vec<Part>> {
    let mut commands = Vec::new();
    let mut tables: Vec<RawTable> = Vec::new();
    let mut words: Vec<&str> = Vec::new();
    let mut group: Option<std::sync::Arc<str>> = None;
    let mut groups = 0;
    let mut vectors_filled = 0;
    let mut late_commands = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let content = text.split('!').next().unwrap_or_default().trim();
        let runs_on = content.strip_suffix('-');
        words.extend(runs_on.unwrap_or(content).split([' ', '\t', ',']).filter(|word| !word.is_empty()).take(5001));
        crate::base::limits::TABLE_COLUMNS.check(words.len())?;
        if runs_on.is_some() || words.is_empty() {
            continue;
        }
        let words = std::mem::take(&mut words);
        let is_absent = |word: &&str| word.eq_ignore_ascii_case("no");
        if words.iter().all(is_absent) {
            group = None;
        } else if number(words[0]).is_none() && !is_absent(&words[0]) {
            commands.extend(error_command(content).filter(|_| commands.len() < 100));
            late_commands.extend((!tables.is_empty()).then_some(line));
        } else {
            let filled = words.iter().filter(|word| !is_absent(word)).count();
            if group.is_none() {
                groups += 1;
                group = Some(format!("group {groups}").into());
                if std::mem::replace(&mut vectors_filled, filled) != filled {
                    crate::base::limits::TABLES.check(tables.len() + 1)?;
                    tables.push(RawTable::new(headings(words.len(), &commands))?);
                }
            }
            let cells = words.iter().map(|word| if is_absent(word) { String::new() } else { (*word).to_owned() });
            if let Some(table) = tables.last_mut() {
                table.push(Row { block: group.clone(), ..Row::new(line, cells.collect()) }, budget)?;
            }
        }
    }
    if !words.is_empty() {
        return Err(
            Error::format("the last line of the QDP file runs on, but nothing follows").with_remedy("write it again")
        );
    }
    tables.iter_mut().take(1).for_each(|table| table.skip(&late_commands, "with commands among the rows"));
    Ok(tables.into_iter().map(|table| Part { name: String::new(), table: Ok(table) }).collect())
}
