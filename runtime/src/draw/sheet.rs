//! Joins a grid of particles into a sheet of triangles.

use super::data::{Particle, Vertex};
use super::triangle_writer::TriangleWriter;
use crate::simulation::RibbonOrder;
use glam::Vec3A;

/// A particle of a sheet.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    position: Vec3A,
    /// The sum of the area-weighted normals of its triangles.
    normal: Vec3A,
    uv: [f32; 2],
}

impl TriangleWriter<'_> {
    /// Adds a sheet whose rows hold `columns` ids each. The particles come by rising id, and one
    /// that is missing leaves a hole.
    pub fn sheet(
        &mut self,
        order: &[RibbonOrder],
        particles: &[Particle],
        columns: u32,
        is_lit: bool,
        knots: &mut Vec<Knot>,
    ) {
        let (Some(first), Some(last)) = (order.first(), order.last()) else { return };
        let (columns, start, known) = (columns.max(2), self.counts(), self.buffers.indices.len());
        let (top, bottom) = (first.rank() / columns, last.rank() / columns);
        let (per_column, per_row) =
            (1.0 / (columns - 1) as f32, 1.0 / (bottom - top).max(1) as f32);
        knots.clear();
        knots.extend(order.iter().map(|one| Knot {
            position: particles[one.particle()].position.into(),
            normal: Vec3A::ZERO,
            uv: [0.0; 2],
        }));
        self.buffers.widths.grow(order.len()).fill(0.0);
        let (knots, vertices) = (&mut knots[..], self.buffers.vertices.grow(order.len()));
        let quads = self.buffers.indices.grow(6 * order.len()).as_chunks_mut::<6>().0;
        // `below` is the first particle that is not above the one below the present one.
        let (mut below, mut count, mut sum) = (0, 0, Vec3A::ZERO);
        let (mut row, mut row_start) = (top, top * columns);
        for (index, one) in order.iter().enumerate() {
            if one.rank() - row_start >= columns {
                row = one.rank() / columns;
                row_start = row * columns;
            }
            let ahead =
                |place: usize| order.get(place).map_or(u32::MAX, |other| other.rank() - one.rank());
            below = below.max(index);
            while ahead(below) < columns {
                below += 1;
            }
            let column = one.rank() - row_start;
            if column != columns - 1
                && below + 1 < order.len()
                && ahead(index + 1) == 1
                && ahead(below) == columns
                && ahead(below + 1) - 1 == columns
            {
                let [a, b, c, d] = [index, index + 1, below, below + 1];
                quads[count] = [a, c, b, b, c, d].map(|corner| start[0] + corner as u32);
                count += 1;
                if is_lit {
                    let [at_a, at_b, at_c, at_d] =
                        [a, b, c, d].map(|corner| knots[corner].position);
                    let (upper, lower) =
                        ((at_c - at_a).cross(at_b - at_a), (at_c - at_b).cross(at_d - at_b));
                    knots[a].normal += upper;
                    knots[b].normal += upper + lower;
                    knots[c].normal += upper + lower;
                    knots[d].normal += lower;
                }
            }
            knots[index].uv = [column as f32 * per_column, (row - top) as f32 * per_row];
        }
        for ((one, &Knot { position, normal, uv }), vertex) in
            order.iter().zip(&*knots).zip(vertices)
        {
            let square = normal.dot_into_vec(normal);
            let has_direction = square.cmpgt(Vec3A::ZERO) & square.cmplt(Vec3A::MAX);
            let normal = Vec3A::select(
                has_direction,
                normal / square.sqrt(),
                if is_lit { Vec3A::Y } else { Vec3A::ZERO },
            );
            let color = particles[one.particle()].color;
            *vertex = Vertex {
                position: position.into(),
                normal: normal.into(),
                uv,
                color,
                ..Vertex::default()
            };
            sum += position;
        }
        self.buffers.indices.truncate(known + 6 * count);
        self.end_piece(start, (sum / order.len() as f32).into(), 0);
    }
}
