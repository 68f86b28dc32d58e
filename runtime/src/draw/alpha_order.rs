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
        entry: Entry,
        is_last: bool,
        view: &View,
        buffers: &mut Buffers,
        entries: &mut Vec<Entry>,
    ) {
        let first_piece = self.pieces.len();
        self.sort(&entry, view, buffers);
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

    fn sort(&mut self, entry: &Entry, view: &View, buffers: &mut Buffers) {
        let (sorter, start) = (&mut self.sorter, entry.start);
        if !matches!(entry.kind, Kind::Triangles { .. }) {
            let particles = &mut buffers.particles[start.particles..];
            sorter.sort(particles.iter().map(|particle| view.depth(particle.position)));
            sorter.arrange(particles);
            sorter.arrange(&mut buffers.tails[start.tails..]);
            sorter.arrange(&mut buffers.details[start.details..]);
            sorter.arrange_groups(&mut buffers.numbers[start.numbers..], entry.stride());
            return sorter.arrange(&mut buffers.poses[start.poses..]);
        }
        sorter.sort(self.open_pieces.iter().map(|piece| view.depth(piece.position.into())));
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
                _ => entry.part(part),
            });
        }
    }
}

/// A batch of some of another's pieces. It has its own copy of their vertices, so that a game
/// uploads no others with it.
fn copy_pieces(entry: &Entry, pieces: &[Piece], buffers: &mut Buffers) -> Entry {
    let (from, start) = (entry.start, Offsets::end_of(buffers));
    let within =
        |first: usize, range: &Range<u32>| first + range.start as usize..first + range.end as usize;
    for Piece { vertices, indices, .. } in pieces {
        let new_first = (buffers.vertices.len() - start.vertices) as u32;
        buffers.vertices.extend_from_within(within(from.vertices, vertices));
        buffers.widths.extend_from_within(within(from.vertices, vertices));
        let stride = entry.stride() as u32;
        buffers.numbers.extend_from_within(within(
            from.numbers,
            &(stride * vertices.start..stride * vertices.end),
        ));
        if entry.end.normals > from.normals {
            buffers.normals.extend_from_within(within(from.normals, vertices));
        }
        for index in buffers.indices.extend_from_within(within(from.indices, indices)) {
            *index = *index - vertices.start + new_first;
        }
    }
    Entry { start, end: Offsets::end_of(buffers), ..entry.clone() }
}
