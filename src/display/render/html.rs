//! Tables as HTML, which takes its colours from the notebook's theme.

use crate::base::text::one_line;
use crate::display::table::{Column, Table, Typeset};
use crate::display::tex::{Piece, parse};

pub(crate) fn escaped(text: &str) -> String {
    // A dollar sign in an element of its own cannot start a formula in Jupyter.
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('$', "<span>$</span>")
}

fn formula(pieces: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Text { text, is_italic: true } => format!("<i>{}</i>", escaped(text)),
        Piece::Text { text, .. } => escaped(text),
        Piece::Scripts { below, above } => match [below, above].map(|script| formula(script)) {
            [below, above] if above.is_empty() => format!("<sub>{below}</sub>"),
            [below, above] if below.is_empty() => format!("<sup>{above}</sup>"),
            [below, above] => format!(
                r#"<span style="display:inline-block;vertical-align:middle;font-size:75%;line-height:1.1">{above}<br>{below}</span>"#
            ),
        },
    };
    pieces.iter().map(piece).collect()
}

impl Typeset {
    fn to_html(&self) -> String {
        let row = |(index, labels): (usize, &Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            let cell = |label: &String| format!(r#"<{tag} style="text-align:left">{}</{tag}>"#, formula(&parse(label)));
            format!("<tr>{}</tr>\n", labels.iter().map(cell).collect::<String>())
        };
        let rows: String = self.blocks.iter().flatten().enumerate().map(row).collect();
        let notes: String = self.notes.iter().map(|note| format!("<div>{}</div>", formula(&parse(note)))).collect();
        format!(
            r#"<div class="tex2jax_ignore mathjax_ignore"><table style="margin-left:0">{rows}</table>{notes}</div>"#
        )
    }
}

impl Table {
    /// The table as an HTML fragment.
    pub fn to_html(&self) -> String {
        if let Some(typeset) = &self.typeset {
            return typeset.to_html();
        }
        let prose = |lines: &[String]| -> String {
            lines.iter().map(|line| format!("<div>{}</div>", escaped(&one_line(line)))).collect()
        };
        let sides: Vec<&str> =
            self.columns.iter().map(|column| if column.is_text() { "left" } else { "right" }).collect();
        let row = |tag: &str, style: &str, text: &dyn Fn(&Column) -> String| -> String {
            let cell = |(column, side): (&Column, &&str)| {
                format!("<{tag} style=\"text-align:{side}{style}\">{}</{tag}>", escaped(&text(column)))
            };
            format!("<tr>{}</tr>\n", self.columns.iter().zip(&sides).map(cell).collect::<String>())
        };
        let mut head = row("th", "", &|column| one_line(&column.name));
        if self.columns.iter().any(|column| !column.unit.is_empty()) {
            head += &row("th", ";font-weight:normal", &|column| one_line(&column.unit));
        }
        let rows = self.shown_rows();
        let body: String = rows
            .iter()
            .map(|index| {
                row("td", ";white-space:nowrap", &|column| {
                    index.map_or("…".to_owned(), |index| column.cells[index].shown())
                })
            })
            .collect();
        let count =
            if rows.len() < self.row_count() { format!("<div>{} rows</div>", self.row_count()) } else { String::new() };
        let table = format!("<table style=\"margin-left:0\">\n<thead>{head}</thead>\n<tbody>{body}</tbody></table>");
        format!(
            "<div class=\"tex2jax_ignore mathjax_ignore\">{}{table}{count}{}</div>",
            prose(&self.heading),
            prose(&self.footer)
        )
    }
}
