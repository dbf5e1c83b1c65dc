//! A scene as SVG, whose text stays text.

use super::font::FAMILY;
use super::scene::{Form, Scene, Shape, Text, is_closed};
use crate::display::figure::Xy;
use quick_xml::escape::escape;
use std::fmt::{self, Display, Formatter};

/// A length to a hundredth of a pixel.
struct Short(f64);

impl Display for Short {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        // Integers print several times as fast, which a slider feels.
        let hundredths = (self.0 * 100.0).round() as i64;
        let sign = if hundredths < 0 { "-" } else { "" };
        match (hundredths.abs() / 100, hundredths.abs() % 100) {
            (whole, 0) => write!(out, "{sign}{whole}"),
            (whole, part) => write!(out, "{sign}{whole}.{part:02}"),
        }
    }
}

fn write_path(out: &mut Formatter, points: &[Xy], closes: bool) -> fmt::Result {
    for (index, (x, y)) in points.iter().enumerate() {
        write!(out, "{}{},{}", if index == 0 { 'M' } else { ' ' }, Short(*x), Short(*y))?;
    }
    out.write_str(if closes { "z" } else { "" })
}

/// The runs flow one after another, so that they stay together in a viewer that has another font.
fn write_text(out: &mut Formatter, text: &Text) -> fmt::Result {
    let (x, y) = (Short(text.at.0), Short(text.at.1));
    let anchor = ["start", "middle", "end"][(2.0 * text.before) as usize];
    write!(out, r#"<text x="{x}" y="{y}" font-size="{}" text-anchor="{anchor}""#, Short(text.size))?;
    if text.reads_upwards {
        write!(out, r#" transform="rotate(-90 {x} {y})""#)?;
    }
    if let [only] = &text.line.runs[..]
        && only.size == 1.0
        && !only.is_italic
    {
        return writeln!(out, ">{}</text>", escape(&only.text));
    }
    write!(out, r#" aria-label="{}">"#, escape(&text.line.plain))?;
    let mut pen = (0.0, 0.0);
    for run in &text.line.runs {
        out.write_str("<tspan")?;
        let shifts = [("dx", run.start - pen.0), ("dy", pen.1 - run.rise)];
        for (name, length) in shifts.into_iter().filter(|shift| shift.1 != 0.0) {
            write!(out, r#" {name}="{}""#, Short(length * text.size))?;
        }
        if run.size != 1.0 {
            write!(out, r#" font-size="{}""#, Short(run.size * text.size))?;
        }
        write!(out, "{}>{}</tspan>", if run.is_italic { r#" font-style="italic""# } else { "" }, escape(&run.text))?;
        pen = (run.end, run.rise);
    }
    writeln!(out, "</text>")
}

fn write_shape(out: &mut Formatter, Shape { form, colour: (red, green, blue), opacity }: &Shape) -> fmt::Result {
    let paint = match form {
        Form::Text(text) => return write_text(out, text),
        Form::Lines { paths, width, dashes } => {
            out.write_str(r#"<path d=""#)?;
            paths.iter().try_for_each(|path| write_path(out, path, is_closed(path)))?;
            write!(out, r#"" fill="none" stroke-width="{}""#, Short(*width))?;
            if !dashes.is_empty() {
                let lengths: Vec<String> = dashes.iter().map(|length| Short(*length).to_string()).collect();
                write!(out, r#" stroke-dasharray="{}""#, lengths.join(" "))?;
            }
            "stroke"
        }
        Form::Polygon(corners) => {
            out.write_str(r#"<path d=""#)?;
            write_path(out, corners, true)?;
            out.write_str("\"")?;
            "fill"
        }
        Form::Disc { centre: (x, y), radius } => {
            write!(out, r#"<circle cx="{}" cy="{}" r="{}""#, Short(*x), Short(*y), Short(*radius))?;
            "fill"
        }
    };
    write!(out, r##" {paint}="#{red:02X}{green:02X}{blue:02X}""##)?;
    if *opacity < 1.0 {
        write!(out, r#" {paint}-opacity="{opacity}""#)?;
    }
    writeln!(out, "/>")
}

pub(super) struct Svg<'a>(pub &'a Scene);

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (width, height) = (Short(self.0.size.0), Short(self.0.size.1));
        write!(out, r#"<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" "#)?;
        write!(out, r#"xmlns="http://www.w3.org/2000/svg" xml:space="preserve" "#)?;
        writeln!(out, r#"font-family="{FAMILY}" stroke-linejoin="round">"#)?;
        self.0.shapes.iter().try_for_each(|shape| write_shape(out, shape))?;
        writeln!(out, "</svg>")
    }
}
