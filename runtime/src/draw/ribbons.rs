//! Makes triangles of strips, which turn toward the eye, and of sheets.

use super::buffer::Buffer;
use super::data::{Particle, Vertex};
use crate::simd::finite_number;
use emberwire_nodes::plan::LARGEST;
use glam::{Vec3, Vec3A, Vec4};

/// A line of places to lay a strip along, from its head.
#[derive(Clone, Debug, Default)]
pub(super) struct Strand {
    knots: Vec<Knot>,
}

#[derive(Clone, Copy, Debug)]
struct Knot {
    place: Vec3A,
    color: Vec4,
    /// The unit direction from the knot before; zero at the head.
    incoming: Vec3A,
    width: f32,
    /// From the head.
    distance: f32,
}

impl Strand {
    pub fn clear(&mut self) {
        self.knots.clear();
    }

    /// Leaves out a knot that nearly coincides with the last, since the direction between them would
    /// be only rounding error.
    #[inline(always)]
    pub fn push(&mut self, place: Vec3A, width: f32, color: Vec4) {
        let (mut incoming, mut distance) = (Vec3A::ZERO, 0.0);
        if let Some(last) = self.knots.last() {
            let length = place.distance(last.place);
            if !(length > 0.01 * last.width && length.is_normal()) {
                return;
            }
            (incoming, distance) = ((place - last.place) / length, last.distance + length);
        }
        self.knots.push(Knot { place, color, incoming, width, distance });
    }
}

/// The triangles of a batch.
pub(super) struct Surface<'a> {
    pub vertices: &'a mut Buffer<Vertex>,
    pub indices: &'a mut Buffer<u32>,
    /// The batch's first vertex, which its indices count from.
    pub first: usize,
}

impl Surface<'_> {
    /// Adds a strip. `shape` gives the factors of its width and its color at rising shares of its
    /// length.
    #[inline(always)]
    pub(super) fn strip(
        &mut self,
        strand: &Strand,
        eye: Vec3A,
        mut shape: impl FnMut(f32) -> (f32, Vec4),
    ) {
        let knots = &strand.knots[..];
        let [_, .., last] = knots else { return };
        let (first, per_meter) = ((self.vertices.len() - self.first) as u32, 1.0 / last.distance);
        let mut right = Vec3A::ZERO;
        let corners = self.vertices.grow(2 * knots.len()).as_chunks_mut::<2>().0;
        for (index, (knot, corners)) in knots.iter().zip(corners).enumerate() {
            let onward =
                knot.incoming + knots.get(index + 1).map_or(Vec3A::ZERO, |next| next.incoming);
            let across = (eye - knot.place).cross(onward).try_normalize().unwrap_or_else(|| {
                right
                    .try_normalize()
                    .unwrap_or((eye - knot.place).normalize_or(Vec3A::Z).any_orthonormal_vector())
            });
            // Where the path turns back on the screen, the edges must not cross.
            right = if across.dot(right) < 0.0 { -across } else { across };
            let share = (knot.distance * per_meter).min(1.0);
            let (width, tint) = shape(share);
            // A side of exactly zero would mark a sheet, and the tip would not fade.
            let side = right * (0.5 * finite_number(knot.width * width).max(1e-9));
            let color =
                (knot.color * tint).clamp(Vec4::splat(-LARGEST), Vec4::splat(LARGEST)).into();
            let corner = |side: Vec3A, u: f32| Vertex {
                position: (knot.place + side).into(),
                uv: [u, share],
                color,
                side: side.into(),
                ..Vertex::default()
            };
            *corners = [corner(-side, 0.0), corner(side, 1.0)];
        }
        let quads = self.indices.grow(6 * (knots.len() - 1)).as_chunks_mut().0;
        for (quad, first) in quads.iter_mut().zip((first..).step_by(2)).take(knots.len() - 1) {
            *quad = [first, first + 2, first + 1, first + 1, first + 2, first + 3];
        }
    }

    /// Adds a sheet whose rows hold `columns` ids each. The particles come by rising id, and one
    /// that is missing leaves a hole.
    pub(super) fn sheet(&mut self, particles: &[(u32, Particle)], columns: u32) {
        let (Some((first, _)), Some((last, _))) = (particles.first(), particles.last()) else {
            return;
        };
        let (columns, base) = (columns.max(2), self.vertices.len());
        let (top, bottom) = (first / columns, last / columns);
        let (per_column, per_row) =
            (1.0 / (columns - 1) as f32, 1.0 / bottom.wrapping_sub(top).max(1) as f32);
        for (vertex, (id, particle)) in
            self.vertices.grow(particles.len()).iter_mut().zip(particles)
        {
            let uv = [
                (id % columns) as f32 * per_column,
                (id / columns).wrapping_sub(top) as f32 * per_row,
            ];
            *vertex = Vertex {
                position: particle.position,
                uv,
                color: particle.color,
                ..Vertex::default()
            };
        }
        // The first particle that is not above the one below the present one.
        let mut below = 0;
        for (index, &(id, _)) in particles.iter().enumerate() {
            let is = |place: usize, ahead: u32| {
                particles.get(place).is_some_and(|(other, _)| other.checked_sub(id) == Some(ahead))
            };
            below += particles[below..]
                .iter()
                .take_while(|(other, _)| other.saturating_sub(id) < columns)
                .count();
            if id % columns != columns - 1
                && is(index + 1, 1)
                && is(below, columns)
                && is(below + 1, columns.saturating_add(1))
            {
                self.quad([index, index + 1, below, below + 1].map(|corner| base + corner));
            }
        }
        for vertex in &mut self.vertices[base..] {
            vertex.normal = Vec3::from(vertex.normal).normalize_or(Vec3::Y).into();
        }
    }

    /// Two triangles, given row by row. Each adds its area-weighted normal to its corners.
    #[inline(always)]
    fn quad(&mut self, [a, b, c, d]: [usize; 4]) {
        let (vertices, triangles) = (&mut **self.vertices, [[a, c, b], [b, c, d]]);
        for corners in triangles {
            let place = |corner: usize| Vec3::from(vertices[corners[corner]].position);
            let normal = (place(1) - place(0)).cross(place(2) - place(0));
            for corner in corners {
                vertices[corner].normal = (Vec3::from(vertices[corner].normal) + normal).into();
            }
        }
        for (index, corner) in self.indices.grow(6).iter_mut().zip(triangles.as_flattened()) {
            *index = (corner - self.first) as u32;
        }
    }
}
