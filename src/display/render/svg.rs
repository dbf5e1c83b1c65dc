//! A scene as SVG. plotters draws the shapes. Its text has no subscripts, so that is written here, and stays text.

use super::font::FAMILY;
use super::scene::{Form, Scene, Shape, Text, is_closed};
use crate::display::figure::Xy;
use plotters::prelude::{
    Circle, Color, DrawingAreaErrorKind, IntoDrawingArea, PathElement, Polygon, RGBAColor, SVGBackend,
};
use quick_xml::escape::escape;
use std::fmt::{self, Display, Formatter};

/// plotters has whole coordinates, so it draws in this many units to a pixel.
const FINE: f64 = 100.0;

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

fn fine(length: f64) -> u32 {
    (length * FINE).round() as u32
}

/// The elements of these shapes, in fine units and without their texts.
fn drawn(shapes: &[Shape], size: Xy) -> Result<String, DrawingAreaErrorKind<std::io::Error>> {
    let point = |(x, y): &Xy| ((x * FINE).round() as i32, (y * FINE).round() as i32);
    let mut document = String::new();
    let area = SVGBackend::with_string(&mut document, (fine(size.0), fine(size.1))).into_drawing_area();
    for Shape { form, colour: (red, green, blue), opacity } in shapes {
        let colour = RGBAColor(*red, *green, *blue, *opacity);
        match form {
            Form::Lines { paths, width, .. } => {
                for path in paths {
                    // Going on to its second point gives a closed line a proper corner at its first.
                    let points = path.iter().chain(path.get(1).filter(|_| is_closed(path))).map(point);
                    area.draw(&PathElement::new(points.collect::<Vec<_>>(), colour.stroke_width(fine(*width))))?;
                }
            }
            Form::Polygon(corners) => {
                area.draw(&Polygon::new(corners.iter().map(point).collect::<Vec<_>>(), colour.filled()))?
            }
            Form::Disc { centre, radius } => area.draw(&Circle::new(point(centre), fine(*radius), colour.filled()))?,
            Form::Text(_) => {}
        }
    }
    area.present()?;
    drop(area);
    Ok(document.split_inclusive('\n').filter(|line| !line.starts_with("<svg") && !line.starts_with("</svg")).collect())
}

/// The dashes that a shape is drawn with; nothing for a text.
fn dashes_of(shape: &Shape) -> Option<&[f64]> {
    match &shape.form {
        Form::Lines { dashes, .. } => Some(dashes),
        Form::Polygon(_) | Form::Disc { .. } => Some(&[]),
        Form::Text(_) => None,
    }
}

/// One text, or a group of shapes that have the same dashes.
fn write_group(out: &mut Formatter, shapes: &[Shape], size: Xy) -> fmt::Result {
    if let Form::Text(text) = &shapes[0].form {
        return write_text(out, text);
    }
    write!(out, r#"<g transform="scale({})""#, 1.0 / FINE)?;
    let lengths: Vec<String> =
        dashes_of(&shapes[0]).into_iter().flatten().map(|length| fine(*length).to_string()).collect();
    if !lengths.is_empty() {
        write!(out, r#" stroke-dasharray="{}""#, lengths.join(" "))?;
    }
    // Drawing into a string cannot fail.
    writeln!(out, ">\n{}</g>", drawn(shapes, size).map_err(|_| fmt::Error)?)
}

pub(super) struct Svg<'a>(pub &'a Scene);

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (width, height) = (Short(self.0.size.0), Short(self.0.size.1));
        write!(out, r#"<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" "#)?;
        write!(out, r#"xmlns="http://www.w3.org/2000/svg" xml:space="preserve" "#)?;
        writeln!(out, r#"font-family="{FAMILY}" stroke-linejoin="round">"#)?;
        let belong_together = |one: &Shape, next: &Shape| dashes_of(one).is_some() && dashes_of(one) == dashes_of(next);
        self.0.shapes.chunk_by(belong_together).try_for_each(|shapes| write_group(out, shapes, self.0.size))?;
        writeln!(out, "</svg>")
    }
}
