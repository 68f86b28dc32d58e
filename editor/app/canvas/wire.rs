//! The curve of a wire.

use crate::app::diagram::{CHAIN_WIDTH, LANE_GAP};
use egui::epaint::CubicBezierShape;
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2};

/// A wire on the screen.
pub struct WirePath {
    pub points: Vec<Pos2>,
    width: f32,
}

impl WirePath {
    /// Particles flow down, and all else to the right.
    pub fn new(start: Pos2, end: Pos2, is_chain: bool, zoom: f32) -> Self {
        let width = (if is_chain { 3.5 } else { 1.6 } * zoom).max(1.0);
        if is_chain && end.y < start.y - 30.0 * zoom {
            return Self { points: up_the_gutter(start, end, zoom), width };
        }
        let direction = if is_chain { Vec2::Y } else { Vec2::X };
        let ahead = (end - start).dot(direction);
        let aside = (end - start).dot(direction.rot90()).abs();
        let reach = if ahead >= 0.0 {
            (ahead / 2.0).max((aside / 3.0).min(36.0 * zoom))
        } else {
            (36.0 * zoom - ahead / 5.0).min(130.0 * zoom)
        };
        let controls = [start, start + direction * reach, end - direction * reach, end];
        let curve = CubicBezierShape::from_points_stroke(
            controls,
            false,
            Color32::TRANSPARENT,
            Stroke::NONE,
        );
        let pieces = (start.distance(end) / 8.0).clamp(10.0, 48.0) as u32;
        let points = (0..=pieces).map(|piece| curve.sample(piece as f32 / pieces as f32)).collect();
        Self { points, width }
    }

    pub fn middle(&self) -> Pos2 {
        self.points[self.points.len() / 2]
    }

    fn pieces(&self) -> impl Iterator<Item = [Pos2; 2]> {
        self.points.windows(2).map(|ends| [ends[0], ends[1]])
    }

    pub fn distance_to(&self, point: Pos2) -> f32 {
        self.pieces().map(|piece| distance_to_segment(point, piece)).fold(f32::INFINITY, f32::min)
    }

    pub fn crosses(&self, rect: Rect) -> bool {
        self.pieces().any(|piece| rect.intersects(Rect::from_points(&piece)))
    }

    pub fn paint(&self, painter: &Painter, color: Color32, is_bold: bool) {
        if painter.clip_rect().intersects(Rect::from_points(&self.points).expand(4.0)) {
            let width = if is_bold { self.width + 1.5 } else { self.width };
            painter.add(Shape::line(self.points.clone(), Stroke::new(width, color)));
        }
    }
}

/// From the foot of one column to the head of another, past the side of the first.
fn up_the_gutter(start: Pos2, end: Pos2, zoom: f32) -> Vec<Pos2> {
    let clearance = 14.0 * zoom;
    let gutter = start.x + ((CHAIN_WIDTH + LANE_GAP) / 2.0 * zoom).copysign(end.x - start.x);
    let (low, high) = (start.y + clearance, end.y - clearance);
    let corners =
        [start, pos2(start.x, low), pos2(gutter, low), pos2(gutter, high), pos2(end.x, high), end];
    let rounded = corners.windows(3).flat_map(|around| {
        let toward = |other: Pos2| {
            let way = other - around[1];
            around[1] + way.normalized() * (way.length() / 2.0).min(clearance)
        };
        let (from, to) = (toward(around[0]), toward(around[2]));
        (0..=4)
            .map(|step| step as f32 / 4.0)
            .map(move |t| from.lerp(around[1], t).lerp(around[1].lerp(to, t), t))
    });
    [start].into_iter().chain(rounded).chain([end]).collect()
}

pub fn distance_to_segment(point: Pos2, [start, end]: [Pos2; 2]) -> f32 {
    let along = (point - start).dot(end - start) / (end - start).length_sq().max(1e-6);
    point.distance(start.lerp(end, along.clamp(0.0, 1.0)))
}
