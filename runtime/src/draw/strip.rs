//! Lays a strip of triangles along a polyline, turned toward the eye.

use super::data::Vertex;
use super::trail_profile::Stop;
use super::triangle_writer::TriangleWriter;
use crate::simd::finite_number;
use emberwire_nodes::plan::LARGEST;
use glam::{Vec3A, Vec4};

/// The longest miter, in half widths. It is reached where the path turns by 151°.
const MITER_LIMIT: f32 = 4.0;

/// From the head of a strip to its tail.
#[derive(Clone, Debug, Default)]
pub struct Polyline {
    points: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    position: Vec3A,
    color: Vec4,
    width: f32,
    /// Meters from the head.
    distance: f32,
}

/// One segment as the eye sees it.
#[derive(Clone, Copy)]
struct Segment {
    /// The unit vector at right angles to the segment and to the line of sight.
    normal: Vec3A,
    /// Its apparent length times its distance from the eye.
    spread: f32,
}

/// A strip's points, and the stops of its width and color.
pub struct Strip<'a> {
    pub line: &'a Polyline,
    pub stops: &'a [Stop],
    /// Whether each stop gets a cross-section. If not, only the points do.
    pub cuts_at_stops: bool,
    pub eye: Vec3A,
}

impl Polyline {
    pub fn clear(&mut self) {
        self.points.clear();
    }

    /// Leaves out a point that nearly coincides with the last, since the direction between them
    /// would be only rounding error.
    #[inline(always)]
    pub fn push(&mut self, position: Vec3A, width: f32, color: Vec4) {
        let mut distance = 0.0;
        if let Some(last) = self.points.last() {
            let length = position.distance_squared(last.position).sqrt();
            if !(length > 0.01 * last.width && length.is_normal()) {
                return;
            }
            distance = last.distance + length;
        }
        self.points.push(Point { position, color, width, distance });
    }
}

impl Point {
    #[inline(always)]
    fn lerp(&self, other: &Self, t: f32) -> Self {
        Self {
            position: self.position.lerp(other.position, t),
            color: self.color.lerp(other.color, t),
            width: self.width + (other.width - self.width) * t,
            distance: self.distance + (other.distance - self.distance) * t,
        }
    }
}

impl Segment {
    /// `None` for one that points at the eye.
    #[inline(always)]
    fn new(from: &Point, to: &Point, eye: Vec3A) -> Option<Self> {
        let across = (eye - from.position).cross(to.position - from.position);
        let spread = across.length_squared().sqrt();
        spread.is_normal().then(|| Self { normal: across / spread, spread })
    }

    fn reversed(self) -> Self {
        Self { normal: -self.normal, ..self }
    }
}

/// Whether the strip folds over at a point, like a paper tape, and has no miter: where it turns by
/// more than a right angle, and the miter would pass its limit or reach past a neighboring point.
#[inline(always)]
fn folds(before: Segment, after: Segment, point: &Point, eye: Vec3A) -> bool {
    let cosine = before.normal.dot(after.normal);
    cosine < 0.0 && {
        // A miter is 1 / cos(θ/2) half widths long, and reaches tan(θ/2) of them along the path.
        let reach = 0.5 * point.width * ((1.0 - cosine) / (1.0 + cosine)).sqrt();
        let room = before.spread.min(after.spread) / eye.distance_squared(point.position).sqrt();
        1.0 + cosine < 2.0 / (MITER_LIMIT * MITER_LIMIT) || reach > room
    }
}

impl Strip<'_> {
    #[inline(always)]
    pub fn write(&self, out: &mut TriangleWriter<'_>) {
        let Self { line: Polyline { points }, stops, cuts_at_stops, eye } = *self;
        let [head, second, ..] = &points[..] else { return };
        let ([first, _], per_meter) = (out.counts(), 1.0 / points[points.len() - 1].distance);
        let most = points.len() + if cuts_at_stops { stops.len() } else { 0 };
        let buffers = &mut *out.buffers;
        let start = buffers.vertices.len();
        let corners = buffers.vertices.grow(2 * most).as_chunks_mut::<2>().0;
        let widths = buffers.widths.grow(2 * most).as_chunks_mut::<2>().0;
        let mut count = 0;
        // `right` is 1 long across each neighboring segment.
        let mut cross_section = |point: &Point, right: Vec3A, stop: &Stop| {
            // A side of exactly zero would mark a sheet, and the tip would not fade.
            let width = finite_number(point.width * stop.width).max(1e-9);
            let color =
                (point.color * stop.tint).clamp(Vec4::splat(-LARGEST), Vec4::splat(LARGEST));
            let corner = |side: Vec3A, u: f32| Vertex {
                position: (point.position + side).into(),
                uv: [u, stop.share],
                color: color.into(),
                side: side.into(),
                ..Vertex::default()
            };
            let side = right * (0.5 * width);
            (corners[count], widths[count]) = ([corner(-side, 0.0), corner(side, 1.0)], [width; 2]);
            count += 1;
        };

        let mut segment = Segment::new(head, second, eye).unwrap_or_else(|| Segment {
            normal: (eye - head.position).normalize_or(Vec3A::Z).any_orthonormal_vector(),
            spread: 0.0,
        });
        // After an odd number of folds, the normals are reversed, so that the edges never cross.
        let (mut is_folded, mut last_right, mut last_share, mut ahead) =
            (false, segment.normal, 0.0, stops);
        cross_section(head, last_right, &stops[0]);
        for (index, [last, point]) in points.array_windows().enumerate() {
            let mut right = segment.normal;
            if let Some(next) =
                points.get(index + 2).and_then(|next| Segment::new(point, next, eye))
            {
                let mut next = if is_folded { next.reversed() } else { next };
                if folds(segment, next, point, eye) {
                    (next, is_folded) = (next.reversed(), !is_folded);
                }
                right = (right + next.normal) / (1.0 + right.dot(next.normal));
                segment = next;
            }
            let share = (point.distance * per_meter).min(1.0);
            while let [_, stop, _, ..] = ahead
                && stop.share < share
            {
                if cuts_at_stops {
                    let t = (stop.share - last_share) / (share - last_share);
                    cross_section(&last.lerp(point, t), last_right.lerp(right, t), stop);
                }
                ahead = &ahead[1..];
            }
            cross_section(point, right, &ahead[0].toward(&ahead[1], share));
            (last_right, last_share) = (right, share);
        }

        buffers.vertices.truncate(start + 2 * count);
        buffers.widths.truncate(start + 2 * count);
        let quads = buffers.indices.grow(6 * (count - 1)).as_chunks_mut().0;
        for (quad, first) in quads.iter_mut().zip((first..).step_by(2)).take(count - 1) {
            *quad = [first, first + 2, first + 1, first + 1, first + 2, first + 3];
        }
    }
}
