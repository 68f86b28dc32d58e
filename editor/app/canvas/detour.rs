//! Finds a way around cards, by A* on the grid of the lines that pass their edges.

use super::wire::Stop;
use egui::{Pos2, Rect, Vec2, pos2, vec2};

/// How far from a card the nearest lines pass. Ports stand out at its sides.
const CLEARANCE: Vec2 = vec2(9.0, 6.0);
/// Between two wires that run side by side.
const PITCH: f32 = 5.0;
/// How far a detour may leave the box of its ends.
const REACH: f32 = 320.0;
/// What a bend costs, as a length.
const BEND: f32 = 30.0;
/// How many times as long a piece counts that another wire takes too.
const SHARING: f32 = 4.0;
const MOST_CROSSINGS: usize = 60_000;

/// A crossing of two lines, by their indices.
type Crossing = [usize; 2];

struct Grid {
    /// The x of the vertical lines, and the y of the horizontal ones.
    lines: [Vec<f32>; 2],
    /// For each crossing and axis, what a unit of length costs on the way to the next crossing.
    costs: Vec<[f32; 2]>,
}

impl Grid {
    fn new(ends: [Pos2; 2], cards: &[Rect]) -> Option<Self> {
        let lines = [0, 1].map(|axis| {
            let gaps = [CLEARANCE[axis], CLEARANCE[axis] + PITCH, CLEARANCE[axis] + 2.0 * PITCH];
            let beside = |it: &Rect| gaps.map(|gap| [it.min[axis] - gap, it.max[axis] + gap]);
            let mut lines = Vec::from_iter(cards.iter().flat_map(beside).flatten());
            lines.retain(|line| ends.iter().all(|end| (end[axis] - line).abs() > 1.5));
            lines.sort_by(f32::total_cmp);
            lines.dedup_by(|next, last| *next - *last < 3.0);
            lines.extend(ends.map(|end| end[axis]));
            lines.sort_by(f32::total_cmp);
            lines.dedup();
            lines
        });
        let count = lines[0].len() * lines[1].len();
        (count <= MOST_CROSSINGS).then(|| Self { lines, costs: vec![[1.0; 2]; count] })
    }

    /// Sets the cost of the ways along an axis that pass through a box.
    fn charge(&mut self, rect: Rect, axis: usize, cost: f32) {
        let [columns, rows] = [0, 1].map(|own| {
            let lines = &self.lines[own];
            let first = lines.partition_point(|&line| line <= rect.min[own]);
            first.saturating_sub((own == axis).into())
                ..lines.partition_point(|&it| it < rect.max[own])
        });
        for row in rows {
            for column in columns.clone() {
                self.costs[row * self.lines[0].len() + column][axis] = cost;
            }
        }
    }

    fn crossing(&self, at: Pos2) -> Crossing {
        [0, 1].map(|axis| self.lines[axis].partition_point(|&line| line < at[axis]))
    }

    fn place(&self, [column, row]: Crossing) -> Pos2 {
        pos2(self.lines[0][column], self.lines[1][row])
    }

    /// The next crossing along an axis, and the cost of getting there.
    fn neighbor(&self, from: Crossing, axis: usize, step: isize) -> Option<(Crossing, f32)> {
        let mut to = from;
        to[axis] = from[axis].checked_add_signed(step)?;
        let length = (self.lines[axis].get(to[axis])? - self.lines[axis][from[axis]]).abs();
        let [column, row] = if step > 0 { from } else { to };
        let cost = length * self.costs[row * self.lines[0].len() + column][axis];
        cost.is_finite().then_some((to, cost))
    }
}

fn axis_of(way: Vec2) -> usize {
    (way.y.abs() > way.x.abs()).into()
}

/// The corners of a way from one stop to the next. It avoids running along the `taken` pieces.
pub fn find(
    [start, end]: [Stop; 2],
    cards: &[Rect],
    taken: impl Iterator<Item = [Pos2; 2]>,
) -> Option<Vec<Pos2>> {
    let ends = [start.at + start.heading * CLEARANCE, end.at - end.heading * CLEARANCE];
    let window = Rect::from_points(&ends).expand(REACH);
    let near = Vec::from_iter(cards.iter().copied().filter(|card| card.intersects(window)));
    let mut grid = Grid::new(ends, &near)?;
    for [from, to] in taken {
        let axis = axis_of(to - from);
        let mut margin = Vec2::splat(2.5);
        margin[axis] = 0.0;
        grid.charge(Rect::from_two_pos(from, to).expand2(margin), axis, SHARING);
    }
    for axis in 0..2 {
        for card in &near {
            grid.charge(card.expand2(CLEARANCE - Vec2::splat(3.0)), axis, f32::INFINITY);
        }
    }
    let (grid, goal) = (&grid, grid.crossing(ends[1]));
    let onward = |&(from, heading): &(Crossing, usize)| {
        [(0, 1), (1, 1), (0, -1), (1, -1)].into_iter().filter_map(move |(axis, step)| {
            let (to, cost) = grid.neighbor(from, axis, step)?;
            let bends =
                u8::from(axis != heading) + u8::from(to == goal && axis != axis_of(end.heading));
            let cost = (cost + BEND * f32::from(bends)).ceil() as u64;
            window.contains(grid.place(to)).then_some(((to, axis), cost))
        })
    };
    // Overestimated, which finds a way that is nearly as short much sooner.
    let left = |&(at, _): &(Crossing, usize)| {
        (ends[1] - grid.place(at)).abs().dot(Vec2::splat(1.4)) as u64
    };
    let first = (grid.crossing(ends[0]), axis_of(start.heading));
    let (way, _) = pathfinding::prelude::astar(&first, onward, left, |it| it.0 == goal)?;

    let mut corners = vec![start.at];
    for place in way.into_iter().map(|(at, _)| grid.place(at)).chain([end.at]) {
        if let [.., before, last] = corners[..]
            && (last - before).rot90().dot(place - last) == 0.0
        {
            corners.pop();
        }
        corners.push(place);
    }
    Some(corners)
}
