//! The curve of a wire, in the document's coordinates.

use super::view::View;
use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rect, Shape, Stroke, Vec2};

/// The radius of a routed wire's corners.
const CORNER: f32 = 12.0;

/// A place that a wire passes, and the way that it heads there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    pub at: Pos2,
    pub heading: Vec2,
}

impl Stop {
    /// Particles flow down, and all else to the right.
    pub fn port(at: Pos2, is_chain: bool) -> Self {
        Self { at, heading: if is_chain { Vec2::Y } else { Vec2::X } }
    }
}

#[derive(Clone, Debug)]
pub struct WirePath {
    pub points: Vec<Pos2>,
    pub bounds: Rect,
}

impl WirePath {
    fn new(points: Vec<Pos2>) -> Self {
        Self { bounds: Rect::from_points(&points), points }
    }

    pub fn curved(start: Stop, end: Stop) -> Self {
        let way = end.at - start.at;
        let reach = |heading: Vec2| match way.dot(heading) {
            ahead if ahead >= 0.0 => {
                (ahead / 2.0).max((way.dot(heading.rot90()).abs() / 3.0).min(36.0))
            }
            ahead => (36.0 - ahead / 5.0).min(130.0),
        };
        let controls = [
            start.at,
            start.at + start.heading * reach(start.heading),
            end.at - end.heading * reach(end.heading),
            end.at,
        ];
        let curve = CubicBezierShape::from_points_stroke(
            controls,
            false,
            Color32::TRANSPARENT,
            Stroke::NONE,
        );
        let is_straight = start.heading == end.heading && way.normalized() == end.heading;
        let pieces = if is_straight { 1 } else { (way.length() / 8.0).clamp(10.0, 48.0) as u32 };
        Self::new((0..=pieces).map(|piece| curve.sample(piece as f32 / pieces as f32)).collect())
    }

    /// Straight from corner to corner, with those rounded.
    pub fn around(corners: &[Pos2]) -> Self {
        let rounded = corners.array_windows().flat_map(|&[before, corner, after]| {
            let radius = (corner.distance(before).min(corner.distance(after)) / 2.0).min(CORNER);
            let [from, to] = [before, after].map(|it| corner + (it - corner).normalized() * radius);
            let shares = (0..=4).map(|step| step as f32 / 4.0);
            shares.map(move |t| from.lerp(corner, t).lerp(corner.lerp(to, t), t))
        });
        let (first, last) = (corners.first().copied(), corners.last().copied());
        Self::new(first.into_iter().chain(rounded).chain(last).collect())
    }

    fn pieces(&self) -> impl Iterator<Item = [Pos2; 2]> {
        self.points.array_windows().copied()
    }

    pub fn distance_to(&self, point: Pos2) -> f32 {
        self.pieces().map(|piece| distance_to_segment(point, piece)).fold(f32::INFINITY, f32::min)
    }

    pub fn crosses(&self, rect: Rect) -> bool {
        let meets = |[start, end]: [Pos2; 2]| {
            let normal = (end - start).rot90();
            rect.intersects(Rect::from_two_pos(start, end))
                && normal.dot(rect.center() - start).abs() <= normal.abs().dot(rect.size() / 2.0)
        };
        rect.intersects(self.bounds) && self.pieces().any(meets)
    }

    pub fn shape(&self, view: &View, stroke: Stroke) -> Shape {
        let mut points = Vec::from_iter(self.points.iter().map(|&point| view.on_screen(point)));
        points.dedup_by(|next, last| next.distance_sq(*last) < 0.25);
        Shape::line(points, stroke)
    }
}

/// In points on the screen.
pub fn width(is_chain: bool, view: &View) -> f32 {
    (if is_chain { 3.5 } else { 1.6 } * view.zoom).max(1.0)
}

pub fn distance_to_segment(point: Pos2, [start, end]: [Pos2; 2]) -> f32 {
    let along = (point - start).dot(end - start) / (end - start).length_sq().max(1e-6);
    point.distance(start.lerp(end, along.clamp(0.0, 1.0)))
}
