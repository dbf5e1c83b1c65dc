//! Draws a panel in its slot: its series, its frame with ticks and labels, and its title.

use super::font::Line;
use super::marks::{Pen, Projection};
use super::scene::{Anchor, Frame, Scene};
use super::ticks::{Tick, ticks};
use crate::display::figure::{Axis, INK, Mark, Panel, Series, Stroke, Window};

/// In em: the room for a line of an axis label or of a title, and between the frame and the numbers.
pub(super) const LABEL_ROOM: f64 = 1.55;
pub(super) const TITLE_ROOM: f64 = 1.6;
pub(super) const NUMBER_GAP: f64 = 0.45;
/// The room for numbers along a horizontal axis.
pub(super) const NUMBER_ROOM: f64 = NUMBER_GAP + 1.2;
pub(super) const LABEL_SIZE: f64 = 1.08;

/// Where a panel stands, and how it is labelled.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub panel: usize,
    pub frame: Frame,
    /// The room for the numbers of an axis that is labelled, in em. Those of x read upwards if that passes `NUMBER_ROOM`.
    pub x_numbers: Option<f64>,
    pub y_numbers: Option<f64>,
    pub has_y_ticks: bool,
    /// How far numbers may reach past the ends of x and of y, in em.
    pub overhang: (f64, f64),
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Bottom,
    Top,
    Left,
    Right,
}

fn ticks_for(axis: &Axis, range: (f64, f64), length_in_em: f64, is_crosswise: bool) -> Vec<Tick> {
    let most =
        if is_crosswise { ((length_in_em / 2.4) as usize).max(5) } else { ((length_in_em / 4.0) as usize).max(4) };
    ticks(range, axis.is_log, most)
}

/// The room in em that an axis of this length needs for numbers that stand crosswise to it.
pub(super) fn crosswise_room(axis: &Axis, range: (f64, f64), length_in_em: f64) -> f64 {
    let widths = ticks_for(axis, range, length_in_em, true).into_iter().map(|tick| Line::new(&tick.label).width);
    NUMBER_GAP + widths.fold(0.0, f64::max) + 0.15
}

/// The room in em above a panel's frame.
pub(super) fn headroom(panel: &Panel) -> f64 {
    panel.top_axis.as_ref().map_or(0.0, |_| NUMBER_ROOM + LABEL_ROOM) + TITLE_ROOM * panel.title.lines().count() as f64
}

pub(super) struct Painter<'a> {
    pub scene: &'a mut Scene,
    pub panel: &'a Panel,
    pub slot: Slot,
    pub window: Window,
    /// The size of the numbers in pixels, and the factor for lines and markers.
    pub em: f64,
    pub scale: f64,
}

impl Painter<'_> {
    /// The point at `along` on a side, `distance` outside the frame.
    fn beside(&self, side: Side, along: f64, distance: f64) -> (f64, f64) {
        let frame = self.slot.frame;
        match side {
            Side::Bottom => (along, frame.bottom + distance),
            Side::Top => (along, frame.top - distance),
            Side::Left => (frame.left - distance, along),
            Side::Right => (frame.right + distance, along),
        }
    }

    fn side(&mut self, side: Side) {
        let Self { panel, slot, window, em, .. } = *self;
        let is_x = matches!(side, Side::Bottom | Side::Top);
        let (axis, range) = if is_x { (&panel.x, window.x) } else { (&panel.y, window.y) };
        let (start, end) = if is_x { (slot.frame.left, slot.frame.right) } else { (slot.frame.bottom, slot.frame.top) };
        let length = (end - start).abs();
        let top_axis = panel.top_axis.as_ref().filter(|_| side == Side::Top);
        let room = match side {
            Side::Bottom => slot.x_numbers,
            Side::Top => top_axis.map(|_| NUMBER_ROOM),
            Side::Left => slot.y_numbers,
            Side::Right => None,
        };
        let is_turned = side == Side::Bottom && room.is_some_and(|room| room != NUMBER_ROOM);
        let is_crosswise = !is_x || is_turned || length < 11.0 * em;
        let shift = top_axis.map_or(0.0, |(_, factor)| factor.log10());
        let overhang = em * if is_x { slot.overhang.0 } else { slot.overhang.1 };
        let anchor = match side {
            _ if is_turned || !is_x => Anchor(1.0, 0.45),
            Side::Top => Anchor(0.5, 0.85),
            _ => Anchor(0.5, -0.1),
        };
        let mut strokes = Vec::new();
        let mut last_end = f64::NEG_INFINITY;
        for tick in ticks_for(axis, (range.0 + shift, range.1 + shift), length / em, is_crosswise) {
            let offset = length * (tick.place - shift - range.0) / (range.1 - range.0);
            let along = start + offset * (end - start).signum();
            let depth = em * if tick.label.is_empty() { 0.23 } else { 0.46 };
            strokes.push(vec![self.beside(side, along, 0.0), self.beside(side, along, -depth)]);
            if room.is_none() || tick.label.is_empty() {
                continue;
            }
            // Numbers that would run into each other, or into those of the next panel, are left out.
            let line = Line::new(&tick.label);
            let half = em * if is_x && !is_turned { line.width / 2.0 } else { 0.5 };
            if offset - half > (last_end + 0.15 * em).max(-overhang) && offset + half < length + overhang {
                self.scene.text(line, self.beside(side, along, NUMBER_GAP * em), em, anchor, is_turned);
                last_end = offset + half;
            }
        }
        self.scene.lines(strokes, INK, 0.8 * self.scale);
        let Some(room) = room else { return };
        let label = Line::shortened(top_axis.map_or(&axis.label, |(label, _)| label), 60);
        let size = ((length + 2.0 * overhang.max(0.3 * em)) / label.width.max(1.0)).min(LABEL_SIZE * em);
        let at = self.beside(side, f64::midpoint(start, end), (room + LABEL_ROOM / 2.0) * em);
        self.scene.text(label, at, size, Anchor(0.5, 0.45), !is_x);
    }

    pub fn paint(mut self) {
        let Self { panel, slot: Slot { frame, .. }, window, em, scale, .. } = self;
        // Totals go on top of their components, and data on top of both.
        let mut layers: Vec<&Series> = panel.series.iter().collect();
        layers.sort_by_key(|series| (series.is_data(), matches!(series.mark, Mark::Line(_, Stroke::Solid))));
        for series in layers {
            Pen { scene: self.scene, series, scale }.draw(panel, &Projection { window, frame });
        }
        self.scene.outline(frame, INK, scale);
        let sides = [Side::Bottom, Side::Top, Side::Left, Side::Right];
        sides[..if self.slot.has_y_ticks { 4 } else { 2 }].iter().for_each(|side| self.side(*side));
        for (index, line) in panel.title.lines().map(|line| Line::shortened(line, 70)).enumerate() {
            let size = ((frame.width() + 0.4 * em) / line.width.max(1.0)).min(LABEL_SIZE * em);
            let height = (headroom(panel) - TITLE_ROOM * (index as f64 + 0.37)) * em;
            self.scene.text(line, (frame.middle().0, frame.top - height), size, Anchor(0.5, 0.45), false);
        }
    }
}
