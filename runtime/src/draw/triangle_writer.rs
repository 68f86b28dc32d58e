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
