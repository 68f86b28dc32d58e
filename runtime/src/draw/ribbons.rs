//! Makes triangles of strips, which turn toward the eye, and of sheets.

use super::data::{Particle, Vertex};
use glam::Vec3;

/// The triangles of a batch.
pub(super) struct Surface<'a> {
    pub vertices: &'a mut Vec<Vertex>,
    pub indices: &'a mut Vec<u32>,
    /// The batch's first vertex, which its indices count from.
    pub first: usize,
}

impl Surface<'_> {
    /// Adds a strip through the knots, from its head. `shape` may change each knot, given its share
    /// of the strip's length.
    pub(super) fn strip(
        &mut self,
        knots: &mut Vec<Particle>,
        eye: Vec3,
        shape: impl Fn(&mut Particle, f32),
    ) {
        let place = |knot: &Particle| Vec3::from(knot.position);
        // Knots that nearly coincide would give a direction that is only rounding error.
        knots.dedup_by(|knot, kept| place(knot).distance(place(kept)) <= 0.01 * kept.size.abs());
        let length: f32 =
            knots.windows(2).map(|pair| place(&pair[0]).distance(place(&pair[1]))).sum();
        if !length.is_normal() {
            return;
        }
        let (mut covered, mut right) = (0.0, Vec3::ZERO);
        for index in 0..knots.len() {
            let mut knot = knots[index];
            let here = place(&knot);
            let behind = here - place(&knots[index.saturating_sub(1)]);
            let ahead = place(&knots[(index + 1).min(knots.len() - 1)]) - here;
            let onward = behind.normalize_or_zero() + ahead.normalize_or_zero();
            let across = (eye - here).cross(onward).try_normalize();
            let across = across.or(right.try_normalize());
            let across = across
                .unwrap_or_else(|| (eye - here).normalize_or(Vec3::Z).any_orthonormal_vector());
            // Where the path turns back on the screen, the edges must not cross.
            right = if across.dot(right) < 0.0 { -across } else { across };

            covered += behind.length();
            let share = (covered / length).min(1.0);
            shape(&mut knot, share);
            let first = (self.vertices.len() - self.first) as u32;
            self.vertices.extend([(-0.5, 0.0), (0.5, 1.0)].map(|(offset, u)| {
                // A side of exactly zero would mark a sheet, and the tip would not fade.
                let side = right * (offset * knot.size.abs().max(1e-9));
                let (position, uv) = ((here + side).into(), [u, share]);
                Vertex { position, uv, color: knot.color, side: side.into(), ..Vertex::default() }
            }));
            if index > 0 {
                self.indices.extend([first - 2, first, first - 1, first - 1, first, first + 1]);
            }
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
        self.vertices.extend(particles.iter().map(|(id, particle)| {
            let down =
                (id / columns).wrapping_sub(top) as f32 / bottom.wrapping_sub(top).max(1) as f32;
            let uv = [(id % columns) as f32 / (columns - 1) as f32, down];
            Vertex { position: particle.position, uv, color: particle.color, ..Vertex::default() }
        }));
        for (index, &(id, _)) in particles.iter().enumerate() {
            let find = |ahead: u32| {
                let near = &particles[index..particles.len().min(index + ahead as usize + 1)];
                let wanted = id.checked_add(ahead)?;
                near.binary_search_by_key(&wanted, |(id, _)| *id).ok().map(|at| base + index + at)
            };
            let corners = (find(1), find(columns), find(columns.saturating_add(1)));
            if let (true, (Some(right), Some(below), Some(across))) =
                (id % columns != columns - 1, corners)
            {
                self.triangle([base + index, below, right]);
                self.triangle([right, below, across]);
            }
        }
        for vertex in &mut self.vertices[base..] {
            vertex.normal = Vec3::from(vertex.normal).normalize_or(Vec3::Y).into();
        }
    }

    /// Also adds its area-weighted normal to its corners.
    fn triangle(&mut self, corners: [usize; 3]) {
        let [a, b, c] = corners.map(|corner| Vec3::from(self.vertices[corner].position));
        for corner in corners {
            let normal = &mut self.vertices[corner].normal;
            *normal = (Vec3::from(*normal) + (b - a).cross(c - a)).into();
            self.indices.push((corner - self.first) as u32);
        }
    }
}
