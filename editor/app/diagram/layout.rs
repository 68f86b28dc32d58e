//! Automatic layout. Each chain is a column, with the values that feed it in lanes to its left.
//! Several ways to cut and pack the columns are tried, and the one that fills a canvas best wins.

use super::frames::PADDING;
use super::{CHAIN_GAP, Diagram, LANE_GAP, Link};
use egui::{Pos2, Rect, Vec2, pos2, vec2};
use emberwire_nodes::{Graph, PortType};

/// The canvas of a window of 1600 by 900.
const CANVAS: Vec2 = vec2(920.0, 720.0);
const BLOCK_GAP: Vec2 = vec2(30.0, 28.0);
const STACK_GAP: f32 = 12.0;
/// Values nested deeper than this start a column of their own.
const DEEPEST: usize = 64;

#[derive(Clone, Copy)]
enum Piece {
    Card(usize),
    Note(usize),
}

/// Pieces that move together, with the block's top left corner at the origin.
#[derive(Clone, Default)]
struct Block {
    pieces: Vec<(Piece, Rect)>,
    size: Vec2,
}

impl Block {
    fn new(mut pieces: Vec<(Piece, Rect)>) -> Self {
        let bounds = pieces.iter().fold(Rect::NOTHING, |bounds, (_, rect)| bounds.union(*rect));
        for (_, rect) in &mut pieces {
            *rect = rect.translate(-bounds.min.to_vec2());
        }
        Self { pieces, size: bounds.size() }
    }
}

/// Lays out the cards and notes that have no place, to the right of those that have one.
pub fn place_the_rest(diagram: &mut Diagram, graph: &Graph) {
    let mut is_free: Vec<bool> = graph.nodes.iter().map(|node| node.at.is_none()).collect();
    let notes: Vec<usize> =
        (0..graph.notes.len()).filter(|&i| graph.notes[i].at.is_none()).collect();
    if notes.is_empty() && !is_free.contains(&true) {
        return;
    }
    let placed_cards = diagram.cards.iter().zip(&is_free).filter(|(_, is_free)| !**is_free);
    let placed_notes = diagram.notes.iter().zip(&graph.notes).filter(|(_, note)| note.at.is_some());
    let placed = placed_cards.map(|(it, _)| it.rect).chain(placed_notes.map(|(it, _)| it.rect));
    let beside = |bounds: Rect| bounds.right_top() + vec2(2.0 * BLOCK_GAP.x, 0.0);
    let origin = placed.reduce(Rect::union).map_or(Pos2::ZERO, beside);

    let frames = diagram.frames.iter().filter(|frame| !frame.cards.is_empty());
    let frames: Vec<_> = frames.filter(|frame| frame.cards.iter().all(|&it| is_free[it])).collect();
    frames.iter().flat_map(|frame| &frame.cards).for_each(|&card| is_free[card] = false);
    let frames = Vec::from_iter(frames.iter().map(|frame| framed(diagram, &frame.cards)));

    for (piece, corner) in best_layout(&Wiring::new(diagram, is_free), &notes, &frames) {
        let corner = (origin + corner.to_vec2()).round();
        match piece {
            Piece::Card(card) => diagram.cards[card].move_to(corner),
            Piece::Note(note) => {
                let rect = &mut diagram.notes[note].rect;
                *rect = Rect::from_min_size(corner, rect.size());
            }
        }
    }
}

/// A frame's cards are laid out by themselves, and then move as one.
fn framed(diagram: &Diagram, cards: &[usize]) -> Block {
    let mut is_inside = vec![false; diagram.cards.len()];
    cards.iter().for_each(|&card| is_inside[card] = true);
    let places = best_layout(&Wiring::new(diagram, is_inside), &[], &[]).into_iter();
    let rects = places.filter_map(|(piece, corner)| match piece {
        Piece::Card(card) => {
            Some((piece, Rect::from_min_size(corner, diagram.cards[card].rect.size())))
        }
        Piece::Note(_) => None,
    });
    let mut block = Block::new(rects.collect());
    block.pieces.iter_mut().for_each(|(_, rect)| *rect = rect.translate(PADDING[0]));
    block.size += PADDING[0] + PADDING[1];
    block
}

fn best_layout(wiring: &Wiring, notes: &[usize], frames: &[Block]) -> Vec<(Piece, Pos2)> {
    let strands = wiring.strands();
    let note =
        |&note: &usize| Block::new(vec![(Piece::Note(note), wiring.diagram.notes[note].rect)]);
    let notes: Vec<Block> = notes.iter().map(note).collect();
    let is_large = wiring.is_free.len() > 300;
    // Each way has a cost: cut chains and stacked values are harder to follow.
    let heights: &[(f32, f32)] =
        if is_large { &[(3000.0, 1.0)] } else { &[(1500.0, 1.0), (1000.0, 1.08), (760.0, 1.12)] };
    let mut best = (f32::INFINITY, Vec::new());
    for &(height, cut_cost) in heights {
        for (lanes, lane_cost) in [(4, 1.0), (2, 1.08), (1, 1.4)] {
            let blocks = [frames, &wiring.blocks(&strands, height, lanes)].concat();
            let area: f32 = blocks.iter().map(|it| it.size + BLOCK_GAP).map(|it| it.x * it.y).sum();
            for step in if is_large { 2..3 } else { 0..9 } {
                let width = area.sqrt().max(CANVAS.x) * (0.9 + 0.12 * step as f32);
                for (order, order_cost) in orders(&notes, &blocks, width) {
                    let (corners, size) = pack(&order, width);
                    let cost =
                        (size / CANVAS).max_elem().max(0.9) * cut_cost * lane_cost * order_cost;
                    if cost < best.0 {
                        let places =
                            order.iter().flat_map(|shelf| shelf.iter()).zip(corners).flat_map(
                                |(block, corner)| {
                                    block
                                        .pieces
                                        .iter()
                                        .map(move |(it, rect)| (*it, rect.min + corner.to_vec2()))
                                },
                            );
                        let places: Vec<_> = places.collect();
                        let cost = cost * (1.0 + wiring.tangle(&places) / size.max_elem());
                        if cost < best.0 {
                            best = (cost, places);
                        }
                    }
                }
            }
        }
    }
    best.1
}

/// Ways to put the blocks on shelves, with their costs. Level rows read best, and notes first.
fn orders<'a>(
    notes: &'a [Block],
    blocks: &'a [Block],
    width: f32,
) -> [(Vec<Vec<&'a Block>>, f32); 6] {
    let tallest = blocks.iter().map(|block| block.size.y).fold(0.0, f32::max);
    let (small, large): (Vec<_>, Vec<_>) = blocks.iter().partition(|it| it.size.y < tallest / 3.0);
    let heading: Vec<&Block> = notes.iter().chain(small).collect();
    let rows = |blocks: Vec<&'a Block>| {
        let (mut rows, mut right) = (vec![Vec::new()], 0.0);
        for block in blocks {
            if right + block.size.x > width {
                right = 0.0;
                rows.push(Vec::new());
            }
            right += block.size.x + BLOCK_GAP.x;
            let last = rows.len() - 1;
            rows[last].push(block);
        }
        rows
    };
    [
        ([rows(heading.clone()), rows(large.clone())].concat(), 1.0),
        (rows(notes.iter().chain(blocks).collect()), 1.0),
        (vec![notes.iter().collect(), blocks.iter().collect()], 1.06),
        (vec![heading, large], 1.06),
        (vec![notes.iter().chain(blocks).collect()], 1.1),
        (vec![blocks.iter().chain(notes).collect()], 1.12),
    ]
}

/// Puts each block as high as it can go within a width, and then as far left. A shelf begins below all of the one before.
fn pack(shelves: &[Vec<&Block>], width: f32) -> (Vec<Pos2>, Vec2) {
    // Each is the left end of a level stretch, and the first free height there.
    let mut skyline = vec![Pos2::ZERO];
    let mut size = Vec2::ZERO;
    let mut corners = Vec::new();
    for (index, block) in shelves.iter().flat_map(|shelf| shelf.iter().enumerate()) {
        if index == 0 && !corners.is_empty() {
            skyline = vec![pos2(0.0, size.y + BLOCK_GAP.y)];
        }
        let room = block.size + BLOCK_GAP;
        let resting = |index: usize| {
            let left = skyline[index].x;
            let below = skyline[index..].iter().take_while(|step| step.x < left + room.x);
            pos2(left, below.map(|step| step.y).fold(0.0, f32::max))
        };
        let fits = |&index: &usize| index == 0 || skyline[index].x + block.size.x <= width;
        let places = (0..skyline.len()).filter(fits).map(resting);
        let corner = places.min_by(|a, b| a.y.total_cmp(&b.y)).unwrap_or_default();
        let right = corner.x + room.x;
        let after = skyline.iter().rfind(|step| step.x <= right).map_or(0.0, |step| step.y);
        skyline.retain(|step| step.x < corner.x || step.x > right);
        skyline.extend([pos2(corner.x, corner.y + room.y), pos2(right, after)]);
        skyline.sort_by(|a, b| a.x.total_cmp(&b.x));
        size = size.max(corner.to_vec2() + block.size);
        corners.push(corner);
    }
    (corners, size)
}

/// The links among the cards that are to be placed.
struct Wiring<'a> {
    diagram: &'a Diagram,
    is_free: Vec<bool>,
    into: Vec<Vec<&'a Link>>,
    out_of: Vec<Vec<&'a Link>>,
}

/// Cards that stand one below the other.
struct Strand {
    cards: Vec<usize>,
    /// The card of an earlier strand that this one branches from.
    fork: Option<usize>,
}

impl<'a> Wiring<'a> {
    fn new(diagram: &'a Diagram, is_free: Vec<bool>) -> Self {
        let mut into = vec![Vec::new(); is_free.len()];
        let mut out_of = into.clone();
        for link in diagram.links.iter().filter(|link| is_free[link.from] && is_free[link.to]) {
            into[link.to].push(link);
            out_of[link.from].push(link);
        }
        into.iter_mut().for_each(|links| links.sort_by_key(|link| link.input));
        Self { diagram, is_free, into, out_of }
    }

    /// How far the wires run on average. Events count more than values, and going back more than going on.
    fn tangle(&self, places: &[(Piece, Pos2)]) -> f32 {
        let mut corners = vec![Pos2::ZERO; self.is_free.len()];
        for (piece, corner) in places {
            if let Piece::Card(card) = piece {
                corners[*card] = *corner;
            }
        }
        let length = |link: &&Link| {
            let way = corners[link.to] - corners[link.from];
            let weight = if self.diagram.carried(link) == PortType::Event { 4.0 } else { 1.0 };
            weight * (way.length() + (-way.x).max(0.0))
        };
        let links = || self.into.iter().flatten();
        links().map(length).sum::<f32>() / links().count().max(1) as f32
    }

    /// The chains, each followed by its branches and then by the systems that its events start.
    fn strands(&self) -> Vec<Strand> {
        let cards = &self.diagram.cards;
        let carries = |link: &Link, port_type| self.diagram.carried(link) == port_type;
        let in_chains = || (0..cards.len()).filter(|&i| self.is_free[i] && cards[i].is_in_chain());
        let is_head =
            |&card: &usize| !self.into[card].iter().any(|it| cards[it.from].is_in_chain());
        let mut is_taken = vec![false; cards.len()];
        let mut strands = Vec::new();
        // The second round finds the chains that are cycles.
        for head in in_chains().filter(is_head).chain(in_chains()) {
            let mut open = vec![(head, None)];
            while let Some((first, fork)) = open.pop() {
                let mut strand = Strand { cards: Vec::new(), fork };
                let (mut branches, mut children) = (Vec::new(), Vec::new());
                let mut next = Some(first);
                while let Some(card) = next.take().filter(|&card| !is_taken[card]) {
                    is_taken[card] = true;
                    strand.cards.push(card);
                    for link in self.out_of[card].iter().filter(|it| cards[it.to].is_in_chain()) {
                        if carries(link, PortType::Event) {
                            children.push((link.to, None));
                        } else if carries(link, PortType::Particles) && next.is_none() {
                            next = Some(link.to);
                        } else if carries(link, PortType::Particles) {
                            branches.push((link.to, Some(card)));
                        }
                    }
                }
                let waiting = open.iter().position(|(_, fork)| fork.is_some());
                let at = waiting.unwrap_or(open.len());
                open.splice(at..at, children.into_iter().rev());
                open.extend(branches);
                if !strand.cards.is_empty() {
                    strands.push(strand);
                }
            }
        }
        strands
    }

    fn blocks(&self, strands: &[Strand], height: f32, lanes: usize) -> Vec<Block> {
        let mut builder = Builder {
            wiring: self,
            is_placed: self.is_free.iter().map(|is_free| !is_free).collect(),
            pieces: Vec::new(),
            lane_ends: vec![f32::NEG_INFINITY; lanes],
        };
        let mut blocks: Vec<Block> = Vec::new();
        for strand in strands {
            for (index, cards) in self.cut(&strand.cards, height).into_iter().enumerate() {
                let column = builder.column(cards);
                match blocks.last_mut() {
                    Some(block) if index > 0 || strand.fork.is_some() => {
                        *block = beside(block, &column, strand.fork.filter(|_| index == 0));
                    }
                    _ => blocks.push(column),
                }
            }
        }
        // Lights and unused values, and then whatever is left of cycles among values.
        let count = self.is_free.len();
        for card in (0..count).filter(|&card| self.out_of[card].is_empty()).chain(0..count) {
            if !builder.is_placed[card] {
                blocks.push(builder.column(&[card]));
            }
        }
        blocks
    }

    /// Cuts a strand into parts of like height, none much higher than `height`.
    fn cut<'s>(&self, strand: &'s [usize], height: f32) -> Vec<&'s [usize]> {
        let height_of = |&card: &usize| self.diagram.cards[card].rect.height() + CHAIN_GAP;
        let total: f32 = strand.iter().map(height_of).sum();
        let share = total / (total / height).ceil();
        let (mut parts, mut start, mut y) = (Vec::new(), 0, 0.0);
        for (index, card) in strand.iter().enumerate() {
            if index > start && y + height_of(card) / 2.0 > share * (parts.len() + 1) as f32 {
                parts.push(&strand[start..index]);
                start = index;
            }
            y += height_of(card);
        }
        parts.push(&strand[start..]);
        parts
    }
}

/// Adds a column to the right of a block: below the card that it forks from, or else at the top.
fn beside(block: &Block, column: &Block, fork: Option<usize>) -> Block {
    let is_fork = |piece: &Piece| matches!(piece, Piece::Card(card) if Some(*card) == fork);
    let forked = block.pieces.iter().find(|(piece, _)| is_fork(piece));
    let top = forked.map_or(0.0, |(_, rect)| rect.bottom() + 1.5 * CHAIN_GAP);
    let offset = vec2(block.size.x + LANE_GAP, top);
    let moved = column.pieces.iter().map(|(piece, rect)| (*piece, rect.translate(offset)));
    Block::new(block.pieces.iter().copied().chain(moved).collect())
}

struct Builder<'a> {
    wiring: &'a Wiring<'a>,
    is_placed: Vec<bool>,
    pieces: Vec<(Piece, Rect)>,
    /// For each lane, the first free height.
    lane_ends: Vec<f32>,
}

impl Builder<'_> {
    fn column(&mut self, cards: &[usize]) -> Block {
        self.lane_ends.fill(f32::NEG_INFINITY);
        let mut lanes = Vec::new();
        let mut top = 0.0;
        for &card in cards {
            self.is_placed[card] = true;
            let size = self.wiring.diagram.cards[card].rect.size();
            self.pieces.push((Piece::Card(card), Rect::from_min_size(pos2(0.0, top), size)));
            self.feed(card, top, 0, &mut lanes);
            top += size.y + CHAIN_GAP;
        }
        let mut right = -LANE_GAP;
        for lane in 0..self.lane_ends.len() {
            let mut widest = 0.0_f32;
            for value in lanes.iter().filter(|value| value.lane == lane) {
                let size = self.wiring.diagram.cards[value.card].rect.size();
                let rect = Rect::from_min_size(pos2(right - size.x, value.top), size);
                self.pieces.push((Piece::Card(value.card), rect));
                widest = widest.max(size.x);
            }
            right -= widest + LANE_GAP;
        }
        Block::new(std::mem::take(&mut self.pieces))
    }

    /// Stands the values that feed a card level with its inputs, where their lane has room.
    fn feed(&mut self, card: usize, top: f32, depth: usize, lanes: &mut Vec<InLane>) {
        let wiring = self.wiring;
        let cards = &wiring.diagram.cards;
        let lane = depth.min(self.lane_ends.len() - 1);
        for link in &wiring.into[card] {
            let value = &cards[link.from];
            if self.is_placed[link.from] || value.is_in_chain() || depth > DEEPEST {
                continue;
            }
            self.is_placed[link.from] = true;
            let level = top + cards[card].inputs[link.input].offset.y;
            let level = level - value.outputs[link.output].offset.y;
            // In the last lane, a value stands below its own feeders, which share the lane.
            let is_last = lane + 1 == self.lane_ends.len();
            if is_last {
                let above = level - value.rect.height() - HEAD_ROOM;
                self.feed(link.from, above.max(-HEAD_ROOM), depth + 1, lanes);
            }
            let top = level.max(self.lane_ends[lane]).max(0.0);
            self.lane_ends[lane] = top + value.rect.height() + STACK_GAP;
            lanes.push(InLane { card: link.from, lane, top });
            if !is_last {
                self.feed(link.from, top, depth + 1, lanes);
            }
        }
    }
}

/// About the distance from a value's top to its first input.
const HEAD_ROOM: f32 = 40.0;

struct InLane {
    card: usize,
    lane: usize,
    top: f32,
}
