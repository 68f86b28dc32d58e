//! Lays a strip of triangles along a polyline, turned toward the eye unless the polyline has sides.

use super::View;
use super::data::Vertex;
use super::polyline::{Point, Polyline};
use super::trail_profile::Stop;
use super::triangle_writer::TriangleWriter;
use crate::simd::finite_number;
use emberwire_nodes::plan::{LARGEST, TextureAxis};
use glam::{Vec3A, Vec4};
use std::f32::consts::FRAC_1_SQRT_2;

/// The longest miter, in half widths. It is reached where the path turns by 151°.
const MITER_LIMIT: f32 = 4.0;
/// The sine and the cosine of each cross-section of a round cap, from its tip: every 15°.
const CAP: [[f32; 2]; 6] = [
    [0.0, 1.0],
    [0.258_819, 0.965_926],
    [0.5, 0.866_025],
    [FRAC_1_SQRT_2, FRAC_1_SQRT_2],
    [0.866_025, 0.5],
    [0.965_926, 0.258_819],
];

/// One segment as the eye sees it.
#[derive(Clone, Copy)]
struct Segment {
    /// The unit vector at right angles to the segment and to the line of sight.
    normal: Vec3A,
    /// Its apparent length times its distance from the eye.
    spread: f32,
}

/// Where a strip is seen from.
#[derive(Clone, Copy)]
pub struct Eye {
    /// A place, or with a `weight` of 0 the direction to an eye that is infinitely far.
    place: Vec3A,
    weight: f32,
}

impl Eye {
    pub fn of(view: &View) -> Self {
        match view.orthographic {
            Some(_) => Self { place: -Vec3A::from(view.forward), weight: 0.0 },
            None => Self { place: view.eye.into(), weight: 1.0 },
        }
    }

    /// It is not of unit length.
    #[inline(always)]
    fn seen_from(self, point: &Point) -> Vec3A {
        self.place - point.position * self.weight
    }
}

/// How all strips of one renderer are laid out.
#[derive(Clone, Copy)]
pub struct StripStyle<'a> {
    /// Of the width and the color.
    pub stops: &'a [Stop],
    /// Whether each stop gets a cross-section. If not, only the points do.
    pub cuts_at_stops: bool,
    pub eye: Eye,
    pub along: TextureAxis,
    /// The texture's repeats in a meter; 0 stretches it.
    pub tiles_per_meter: f32,
    pub has_round_cap: bool,
}

impl Segment {
    /// `None` for one that points at the eye.
    #[inline(always)]
    fn new(from: &Point, to: &Point, eye: Eye) -> Option<Self> {
        let across = eye.seen_from(from).cross(to.position - from.position);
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
fn folds(before: Segment, after: Segment, point: &Point, eye: Eye) -> bool {
    let cosine = before.normal.dot(after.normal);
    cosine < 0.0 && {
        // A miter is 1 / cos(θ/2) half widths long, and reaches tan(θ/2) of them along the path.
        let reach = 0.5 * point.width * ((1.0 - cosine) / (1.0 + cosine)).sqrt();
        let room = before.spread.min(after.spread) / eye.seen_from(point).length_squared().sqrt();
        1.0 + cosine < 2.0 / (MITER_LIMIT * MITER_LIMIT) || reach > room
    }
}

impl StripStyle<'_> {
    /// `head_tiles` is the head's place along a repeating texture, counted toward the head.
    #[inline(always)]
    pub fn write(&self, line: &Polyline, head_tiles: f32, out: &mut TriangleWriter<'_>) {
        let (
            Self { stops, cuts_at_stops, eye, along, tiles_per_meter, has_round_cap },
            Polyline { points, sides },
        ) = (*self, line);
        let [head, second, ..] = &points[..] else { return };
        let ([first, _], per_meter) = (out.counts(), 1.0 / points[points.len() - 1].distance);
        let (first_tile, is_flat) = (head_tiles.ceil() - head_tiles, !sides.is_empty());
        let most = points.len() + CAP.len() + if cuts_at_stops { stops.len() } else { 0 };
        let buffers = &mut *out.buffers;
        let start = buffers.vertices.len();
        let corners = buffers.vertices.grow(2 * most).as_chunks_mut::<2>().0;
        let widths = buffers.widths.grow(2 * most).as_chunks_mut::<2>().0;
        let mut count = 0;
        // `right` is 1 long across each neighboring segment.
        let mut cross_section = |point: &Point, right: Vec3A, stop: &Stop| {
            // A width of exactly zero would mark a sheet, and the tip would not fade.
            let width = finite_number(point.width * stop.width).max(1e-9);
            let color =
                (point.color * stop.tint).clamp(Vec4::splat(-LARGEST), Vec4::splat(LARGEST));
            let length = if tiles_per_meter > 0.0 {
                finite_number(first_tile + point.distance * tiles_per_meter)
            } else {
                stop.share
            };
            let corner = |side: Vec3A, across: f32| Vertex {
                position: (point.position + side).into(),
                uv: if along == TextureAxis::V { [across, length] } else { [length, across] },
                color: color.into(),
                side: if is_flat { [0.0; 3] } else { side.into() },
                ..Vertex::default()
            };
            let side = right * (0.5 * width);
            (corners[count], widths[count]) = ([corner(-side, 0.0), corner(side, 1.0)], [width; 2]);
            count += 1;
        };

        let mut segment = Segment::new(head, second, eye).unwrap_or_else(|| Segment {
            normal: eye.seen_from(head).normalize_or(Vec3A::Z).any_orthonormal_vector(),
            spread: 0.0,
        });
        // After an odd number of folds, the normals are reversed, so that the edges never cross.
        let (mut is_folded, mut last_right, mut last_share, mut ahead) =
            (false, sides.first().copied().unwrap_or(segment.normal), 0.0, stops);
        if has_round_cap {
            let forward = head.position - second.position;
            let normal = if is_flat { forward.cross(last_right) } else { eye.seen_from(head) };
            let level = last_right.cross(normal).normalize_or_zero();
            let radius = finite_number(0.5 * head.width * stops[0].width);
            let tip = level * radius.copysign(level.dot(forward));
            for [sine, cosine] in CAP {
                let point = Point {
                    position: head.position + tip * cosine,
                    width: head.width * sine,
                    distance: -radius * cosine,
                    ..*head
                };
                cross_section(&point, last_right, &stops[0]);
            }
        }
        cross_section(head, last_right, &stops[0]);
        for (index, [last, point]) in points.array_windows().enumerate() {
            let mut right = segment.normal;
            if is_flat {
                right = sides[index + 1];
            } else if let Some(next) =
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
