//! Where strips, rings and sheets write their triangles.

use super::instance_data::Buffers;
use glam::Vec3;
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
    pub first_vertex: usize,
    pub first_index: usize,
    /// `None` for a batch that is not sorted.
    pub pieces: Option<&'a mut Vec<Piece>>,
}

impl TriangleWriter<'_> {
    /// The vertices and the indices that the batch has so far.
    pub fn counts(&self) -> [u32; 2] {
        let Buffers { vertices, indices, .. } = &*self.buffers;
        [vertices.len() - self.first_vertex, indices.len() - self.first_index].map(|n| n as u32)
    }

    /// Gives each vertex since `start` the same numbers.
    pub fn repeat_numbers(&mut self, start: [u32; 2], numbers: &[[f32; 4]]) {
        if !numbers.is_empty() {
            let count = (self.counts()[0] - start[0]) as usize;
            let room =
                self.buffers.numbers.grow(count * numbers.len()).chunks_exact_mut(numbers.len());
            room.take(count).for_each(|vertex| vertex.copy_from_slice(numbers));
        }
    }

    /// Gives each vertex since `start` the area-weighted normal of its triangles.
    pub fn add_normals(&mut self, start: [u32; 2]) {
        let count = (self.counts()[0] - start[0]) as usize;
        let Buffers { vertices, indices, normals, .. } = &mut *self.buffers;
        let (vertices, normals) =
            (&vertices[self.first_vertex + start[0] as usize..], &mut normals.grow(count)[..count]);
        normals.fill([0.0; 3]);
        for triangle in indices[self.first_index + start[1] as usize..].as_chunks::<3>().0 {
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
            let corners = &self.buffers.vertices[self.first_vertex + vertex as usize..];
            let [from, to] = [0, 2].map(|left| {
                Vec3::from(corners[left].position).midpoint(corners[left + 1].position.into())
            });
            let (vertices, indices) = (vertex..vertex + 4, index..index + 6);
            Piece { position: from.midpoint(to), id: index, vertices, indices }
        }));
    }
}
