//! Where strips, rings and sheets write their triangles.

use super::batches::Offsets;
use super::compact::CrossSection;
use super::data::Vertex;
use super::instance_data::Buffers;
use emberwire_nodes::plan::TextureAxis;
use glam::{Vec3, Vec3A};
use std::ops::Range;

/// Triangles that are sorted as one: a trail, a ring, a sheet, or one quad of a ribbon.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The place whose depth counts.
    pub position: Vec3,
    /// Orders the pieces of one renderer that are at the same depth.
    pub id: u32,
    /// Both count from the start of the batch.
    pub vertices: Range<u32>,
    pub indices: Range<u32>,
}

pub struct TriangleWriter<'a> {
    pub buffers: &'a mut Buffers,
    /// Where the batch begins in the buffers.
    pub start: Offsets,
    /// Whether strips stay cross-sections. Each then counts as one vertex and one index.
    pub is_compact: bool,
    /// `None` for a batch that is not sorted.
    pub pieces: Option<&'a mut Vec<Piece>>,
}

impl TriangleWriter<'_> {
    /// The vertices and the indices that the batch has so far.
    pub fn counts(&self) -> [u32; 2] {
        let Buffers { vertices, indices, sections, .. } = &*self.buffers;
        if self.is_compact {
            return [(sections.len() - self.start.sections) as u32; 2];
        }
        [vertices.len() - self.start.vertices, indices.len() - self.start.indices].map(|n| n as u32)
    }

    /// Adds the triangles of the strip that has the cross-sections from `start` on.
    pub fn widen(&mut self, start: usize, along: TextureAxis, is_flat: bool) {
        let ([first, _], buffers) = (self.counts(), &mut *self.buffers);
        let (sections, count) = (&buffers.sections[start..], buffers.sections.len() - start);
        let corners = buffers.vertices.grow(2 * count).as_chunks_mut::<2>().0;
        let widths = buffers.widths.grow(2 * count).as_chunks_mut::<2>().0;
        for ((section, corners), widths) in sections.iter().zip(corners).zip(widths) {
            let CrossSection { position, width, color, side, length } = *section;
            let corner = |side: Vec3A, across: f32| Vertex {
                position: (Vec3A::from(position) + side).into(),
                uv: if along == TextureAxis::V { [across, length] } else { [length, across] },
                color,
                side: if is_flat { [0.0; 3] } else { side.into() },
                ..Vertex::default()
            };
            (*corners, *widths) =
                ([corner(-Vec3A::from(side), 0.0), corner(side.into(), 1.0)], [width.abs(); 2]);
        }
        let quads = buffers.indices.grow(6 * (count - 1)).as_chunks_mut().0;
        for (quad, first) in quads.iter_mut().zip((first..).step_by(2)).take(count - 1) {
            *quad = [first, first + 2, first + 1, first + 1, first + 2, first + 3];
        }
    }

    /// Gives each vertex since `start` the same numbers.
    pub fn repeat_numbers(&mut self, start: [u32; 2], numbers: &[[f32; 4]]) {
        if !numbers.is_empty() {
            let count = (self.counts()[0] - start[0]) as usize;
            let room =
                &mut self.buffers.numbers.grow(count * numbers.len())[..count * numbers.len()];
            // A known length spares each vertex a call to copy a few bytes.
            match *numbers {
                [only] => room.fill(only),
                [first, second] => room.as_chunks_mut().0.fill([first, second]),
                _ => room
                    .chunks_exact_mut(numbers.len())
                    .for_each(|own| own.copy_from_slice(numbers)),
            }
        }
    }

    /// Gives each vertex since `start` the area-weighted normal of its triangles.
    pub fn add_normals(&mut self, start: [u32; 2]) {
        let count = (self.counts()[0] - start[0]) as usize;
        let Buffers { vertices, indices, normals, .. } = &mut *self.buffers;
        let (vertices, normals) = (
            &vertices[self.start.vertices + start[0] as usize..],
            &mut normals.grow(count)[..count],
        );
        normals.fill([0.0; 3]);
        for triangle in indices[self.start.indices + start[1] as usize..].as_chunks::<3>().0 {
            let corners = triangle.map(|index| (index - start[0]) as usize);
            let [a, b, c] = corners.map(|corner| Vec3::from(vertices[corner].position));
            for corner in corners {
                normals[corner] = (Vec3::from(normals[corner]) + (b - a).cross(c - a)).into();
            }
        }
        normals
            .iter_mut()
            .for_each(|normal| *normal = Vec3::from(*normal).normalize_or(Vec3::Y).into());
    }

    /// Makes one piece of all that was written since `counts` gave `start`.
    pub fn end_piece(&mut self, start: [u32; 2], position: Vec3, id: u32) {
        let end = self.counts();
        if let Some(pieces) = self.pieces.as_mut().filter(|_| end[1] > start[1]) {
            pieces.push(Piece {
                position,
                id,
                vertices: start[0]..end[0],
                indices: start[1]..end[1],
            });
        }
    }

    /// Makes a piece of each quad of the strip that was written since then.
    pub fn end_quads(&mut self, start: [u32; 2]) {
        let end = self.counts();
        let Some(pieces) = &mut self.pieces else { return };
        let quads = (start[0]..).step_by(2).zip((start[1]..end[1]).step_by(6));
        pieces.extend(quads.map(|(vertex, index)| {
            let corners = &self.buffers.vertices[self.start.vertices + vertex as usize..];
            let [from, to] = [0, 2].map(|left| {
                Vec3::from(corners[left].position).midpoint(corners[left + 1].position.into())
            });
            let (vertices, indices) = (vertex..vertex + 4, index..index + 6);
            Piece { position: from.midpoint(to), id: index, vertices, indices }
        }));
    }
}
