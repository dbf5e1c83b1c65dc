//! A scene as pixels, by tiny-skia.

use super::font::{self, FACE};
use super::scene::{Form, Scene, Shape, Text, is_closed};
use crate::display::figure::Xy;
use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }
    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }
    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }
    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }
    fn close(&mut self) {
        self.0.close();
    }
}

fn trace(path: &mut PathBuilder, points: &[Xy], closes: bool) {
    for (index, &(x, y)) in points.iter().enumerate() {
        if index == 0 { path.move_to(x as f32, y as f32) } else { path.line_to(x as f32, y as f32) }
    }
    if closes {
        path.close();
    }
}

fn trace_text(path: &mut PathBuilder, text: &Text) {
    let unit = 1.0 / f32::from(FACE.units_per_em());
    for run in &text.line.runs {
        let [a, b, c, d, x, y] = text.placement(run).map(|entry| entry as f32);
        let mut placement = Transform::from_row(a, b, c, d, x, y);
        for (glyph, advance) in run.text.chars().map(font::glyph) {
            let mut outline = Outline(PathBuilder::new());
            FACE.outline_glyph(glyph, &mut outline);
            let placed = outline.0.finish().and_then(|outline| outline.transform(placement.pre_scale(unit, unit)));
            placed.iter().for_each(|placed| path.push_path(placed));
            placement = placement.pre_translate(advance as f32, 0.0);
        }
    }
}

fn paint(pixels: &mut Pixmap, Shape { form, colour, opacity }: &Shape, zoom: Transform) {
    let mut path = PathBuilder::new();
    match form {
        Form::Lines { paths, .. } => paths.iter().for_each(|points| trace(&mut path, points, is_closed(points))),
        Form::Polygon(corners) => trace(&mut path, corners, true),
        Form::Disc { centre: (x, y), radius } => path.push_circle(*x as f32, *y as f32, *radius as f32),
        Form::Text(text) => trace_text(&mut path, text),
    }
    let Some(path) = path.finish() else { return };
    let mut paint = Paint::default();
    paint.set_color_rgba8(colour.0, colour.1, colour.2, (opacity * 255.0) as u8);
    if let Form::Lines { width, dashes, .. } = form {
        let dash = StrokeDash::new(dashes.iter().map(|length| *length as f32).collect(), 0.0);
        let stroke = Stroke { width: *width as f32, line_join: LineJoin::Round, dash, ..Stroke::default() };
        pixels.stroke_path(&path, &paint, &stroke, zoom, None);
    } else {
        pixels.fill_path(&path, &paint, FillRule::Winding, zoom, None);
    }
}

impl Scene {
    /// The pixels, at `zoom` for each of the scene's.
    pub fn rasterise(&self, zoom: f64) -> Option<Pixmap> {
        let mut pixels = Pixmap::new((self.size.0 * zoom).round() as u32, (self.size.1 * zoom).round() as u32)?;
        pixels.fill(tiny_skia::Color::WHITE);
        let zoom = Transform::from_scale(zoom as f32, zoom as f32);
        // The first shape is the paper.
        self.shapes.iter().skip(1).for_each(|shape| paint(&mut pixels, shape, zoom));
        Some(pixels)
    }
}
