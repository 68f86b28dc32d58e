//! Joins a grid of particles into a sheet of triangles.

use super::data::{Particle, Vertex};
use super::triangle_writer::TriangleWriter;
use glam::Vec3;

impl TriangleWriter<'_> {
    /// Adds a sheet whose rows hold `columns` ids each. The particles come by rising id, and one
    /// that is missing leaves a hole.
    pub fn sheet(&mut self, particles: &[(u32, Particle)], columns: u32, is_lit: bool) {
        let (Some((first, _)), Some((last, _))) = (particles.first(), particles.last()) else {
            return;
        };
        let (columns, base) = (columns.max(2), self.buffers.vertices.len());
        let start = self.counts();
        self.buffers.widths.grow(particles.len()).fill(0.0);
        let (top, bottom) = (first / columns, last / columns);
        let (per_column, per_row) =
            (1.0 / (columns - 1) as f32, 1.0 / bottom.wrapping_sub(top).max(1) as f32);
        for (vertex, (id, particle)) in
            self.buffers.vertices.grow(particles.len()).iter_mut().zip(particles)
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
        let mut sum = Vec3::ZERO;
        for vertex in &mut self.buffers.vertices[base..] {
            vertex.normal = if is_lit {
                Vec3::from(vertex.normal).normalize_or(Vec3::Y).into()
            } else {
                [0.0; 3]
            };
            sum += Vec3::from(vertex.position);
        }
        self.end_piece(start, sum / particles.len() as f32, 0);
    }

    /// Two triangles, given row by row. Each adds its area-weighted normal to its corners.
    #[inline(always)]
    fn quad(&mut self, [a, b, c, d]: [usize; 4]) {
        let (vertices, triangles) = (&mut *self.buffers.vertices, [[a, c, b], [b, c, d]]);
        for corners in triangles {
            let place = |corner: usize| Vec3::from(vertices[corners[corner]].position);
            let normal = (place(1) - place(0)).cross(place(2) - place(0));
            for corner in corners {
                vertices[corner].normal = (Vec3::from(vertices[corner].normal) + normal).into();
            }
        }
        for (index, corner) in self.buffers.indices.grow(6).iter_mut().zip(triangles.as_flattened())
        {
            *index = (corner - self.first_vertex) as u32;
        }
    }
}
