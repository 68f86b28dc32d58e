//! Puts the alpha and premultiplied batches of one layer in order: each by itself, and then against each other.

use super::View;
use super::batches::{Entry, Offsets};
use super::depth_sort::Sorter;
use super::instance_data::Buffers;
use super::interleave::{Interleaver, Lists, Rank, Run};
use super::look::Kind;
use super::triangle_writer::Piece;
use crate::compact_sort;
use glam::Vec3;
use std::ops::Range;

/// How many more draw calls a layer may take than it has alpha renderers.
const EXTRA_BATCHES: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct AlphaLayer {
    sorter: Sorter,
    /// For each renderer that has been drawn, its place among those of its graph.
    renderers: Vec<u32>,
    /// The lowest slot of the layer's instances, and where that instance is.
    first_instance: usize,
    origin: Vec3,
    /// Those of the open batch, if it is of triangles.
    pub open_pieces: Vec<Piece>,
    sorted: Vec<SortedBatch>,
    lists: Vec<Run>,
    ranks: Vec<Rank>,
    pieces: Vec<Piece>,
    old_indices: Vec<u32>,
    interleaver: Interleaver,
}

#[derive(Clone, Debug)]
struct SortedBatch {
    entry: Entry,
    /// Where its particles or pieces are in the layer's lists.
    ranks: Range<usize>,
    first_piece: usize,
    /// That of its first renderer.
    place_in_graph: u32,
}

impl AlphaLayer {
    /// Comes before the ids of a renderer's particles or pieces are added.
    pub fn begin_renderer(&mut self, place_in_graph: u32, instance: usize, position: Vec3) {
        if self.renderers.is_empty() || instance < self.first_instance {
            (self.first_instance, self.origin) = (instance, position);
        }
        self.renderers.push(place_in_graph);
    }

    #[inline]
    pub fn add_ids(&mut self, ids: impl Iterator<Item = u32>) {
        let renderer = (self.renderers.len() as u64 - 1) << 32;
        self.sorter.ties.extend(ids.map(|id| renderer | u64::from(id)));
    }

    /// Adds the ids of the open pieces that have none yet.
    pub fn add_piece_ids(&mut self) {
        let pieces = std::mem::take(&mut self.open_pieces);
        self.add_ids(pieces[self.sorter.ties.len()..].iter().map(|piece| piece.id));
        self.open_pieces = pieces;
    }

    /// Takes a batch that is complete, and sorts it. With the layer's last, it adds all to `entries`.
    pub fn finish_batch(
        &mut self,
        mut entry: Entry,
        is_last: bool,
        view: &View,
        buffers: &mut Buffers,
        entries: &mut Vec<Entry>,
    ) {
        let first_piece = self.pieces.len();
        self.sort(&mut entry, view, buffers);
        if is_last && self.sorted.is_empty() {
            entries.push(entry);
        } else {
            let first = self.ranks.len();
            self.ranks.extend(
                self.sorter
                    .sorted()
                    .map(|(depth, tie)| Rank { depth, tie: self.renderers[(tie >> 32) as usize] }),
            );
            let ranks = first..self.ranks.len();
            let first_renderer = self.sorter.ties.first().map(|tie| (tie >> 32) as usize);
            let place_in_graph = first_renderer.map_or(0, |index| self.renderers[index]);
            self.lists.push(Run { list: self.sorted.len(), items: ranks.clone() });
            self.sorted.push(SortedBatch { entry, ranks, first_piece, place_in_graph });
            if is_last {
                self.interleave(view, buffers, entries);
            }
        }
        self.sorter.ties.clear();
        self.open_pieces.clear();
        if is_last {
            self.renderers.clear();
            self.sorted.clear();
            self.lists.clear();
            self.ranks.clear();
            self.pieces.clear();
        }
    }

    /// All but triangles are written anew in their order, after the batch, which then stands for the copy.
    fn sort(&mut self, entry: &mut Entry, view: &View, buffers: &mut Buffers) {
        let (sorter, start, stride) = (&mut self.sorter, entry.start, entry.stride());
        if !matches!(entry.kind, Kind::Triangles { .. } | Kind::Trails { .. }) {
            sorter.sort(
                buffers.particles[start.particles..]
                    .iter()
                    .map(|particle| view.depth(particle.position)),
            );
            buffers.particles.extend_in_order(start.particles, 1, sorter.order());
            buffers.tails.extend_in_order(start.tails, 1, sorter.order());
            buffers.details.extend_in_order(start.details, 1, sorter.order());
            buffers.poses.extend_in_order(start.poses, 1, sorter.order());
            buffers.rings.extend_in_order(start.rings, 1, sorter.order());
            buffers.numbers.extend_in_order(start.numbers, stride, sorter.order());
            (entry.start, entry.end) = (entry.end, Offsets::end_of(buffers));
            return;
        }
        sorter.sort(self.open_pieces.iter().map(|piece| view.depth(piece.position.into())));
        if matches!(entry.kind, Kind::Trails { .. }) {
            for piece in sorter.order().map(|index| &self.open_pieces[index]) {
                let first = (buffers.sections.len() - entry.end.sections) as u32;
                buffers.sections.extend_from_within(within(start.sections, 1, &piece.vertices));
                buffers.numbers.extend_from_within(within(start.numbers, stride, &piece.vertices));
                self.pieces.push(Piece {
                    vertices: first..first + piece.vertices.len() as u32,
                    ..piece.clone()
                });
            }
            (entry.start, entry.end) = (entry.end, Offsets::end_of(buffers));
            return;
        }
        let (indices, mut next) = (&mut buffers.indices[start.indices..], 0);
        self.old_indices.clear();
        self.old_indices.extend_from_slice(indices);
        for piece in sorter.order().map(|index| &self.open_pieces[index]) {
            let old = &self.old_indices[piece.indices.start as usize..piece.indices.end as usize];
            indices[next..][..old.len()].copy_from_slice(old);
            let indices = next as u32..(next + old.len()) as u32;
            self.pieces.push(Piece { indices, ..piece.clone() });
            next += old.len();
        }
    }

    fn interleave(&mut self, view: &View, buffers: &mut Buffers, entries: &mut Vec<Entry>) {
        compact_sort::by_key(&mut self.lists, |run| {
            (self.sorted[run.list].place_in_graph, run.list)
        });
        let origin = view.depth(self.origin.into()).into();
        let input = Lists { ranks: &self.ranks, lists: &self.lists, origin };
        self.interleaver.interleave(input, self.renderers.len() + EXTRA_BATCHES);
        for Run { list, items } in &self.interleaver.runs {
            let SortedBatch { entry, ranks: all, first_piece, .. } = &self.sorted[*list];
            let part = items.start - all.start..items.end - all.start;
            entries.push(match entry.kind {
                _ if items == all => entry.clone(),
                Kind::Triangles { .. } => {
                    copy_pieces(entry, &self.pieces[*first_piece..][part], buffers)
                }
                Kind::Trails { .. } => {
                    let [first, last] = [part.start, part.end - 1]
                        .map(|nth| &self.pieces[first_piece + nth].vertices);
                    entry.part(first.start as usize..last.end as usize)
                }
                _ => entry.part(part),
            });
        }
    }
}

/// Where some items lie in a buffer that has `stride` entries for each, from `first` on.
fn within(first: usize, stride: usize, items: &Range<u32>) -> Range<usize> {
    first + stride * items.start as usize..first + stride * items.end as usize
}

/// A batch of some of another's pieces. It has its own copy of their vertices, so that a game
/// uploads no others with it.
fn copy_pieces(entry: &Entry, pieces: &[Piece], buffers: &mut Buffers) -> Entry {
    let (from, start) = (entry.start, Offsets::end_of(buffers));
    for Piece { vertices, indices, .. } in pieces {
        let new_first = (buffers.vertices.len() - start.vertices) as u32;
        buffers.vertices.extend_from_within(within(from.vertices, 1, vertices));
        buffers.widths.extend_from_within(within(from.vertices, 1, vertices));
        buffers.numbers.extend_from_within(within(from.numbers, entry.stride(), vertices));
        if entry.end.normals > from.normals {
            buffers.normals.extend_from_within(within(from.normals, 1, vertices));
        }
        for index in buffers.indices.extend_from_within(within(from.indices, 1, indices)) {
            *index = *index - vertices.start + new_first;
        }
    }
    Entry { start, end: Offsets::end_of(buffers), ..entry.clone() }
}
