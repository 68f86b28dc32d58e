//! The whole step of a plain system: uniform forces, motion, ageing and the test for a floor, in one
//! pass with no branch. It gives the same bits as `chunk`.
//!
//! The few particles that reach the floor or die are marked, and seen to for several chunks at once.

use super::floor::{Floor, Move, Outcome, Surface};
use super::motion::{Damping, flush_velocities};
use super::{Step, SystemCode};
use crate::collision::Obstacle;
use crate::machine::Slot;
use crate::simd::*;
use crate::storage::{Ahead, BLOCKS, CHUNK, Marks, Ones, Row, Rows, row};
use emberwire_nodes::plan::Response;
use std::ops::Range;

/// The most chunks that are stepped at once.
pub const BATCH: usize = 2048 / CHUNK;

/// The most particles of a batch that are gathered to meet the floor.
const LONERS: usize = 5 * LANES;

/// What is the same for all particles in a step.
pub(super) struct FusedPass<'a> {
    code: &'a SystemCode,
    step: &'a Step<'a>,
    floor: Option<Floor>,
    acceleration: [f32; 3],
    drag: f32,
    radius: f32,
    restitution: f32,
    friction: f32,
}

/// Up to [`BATCH`] chunks.
pub(super) struct Batch<'a> {
    pub rows: &'a mut [Row],
    pub count: usize,
    /// For the newborns, which come last: the share of the step that each lives through.
    pub spans: &'a [f32],
    /// The chunk to fetch during the last one.
    pub ahead: Ahead,
}

/// What a share of the step does to a particle that meets nothing.
#[derive(Clone, Copy)]
struct Stride<S: Simd> {
    steps: f32x8<S>,
    seconds: f32x8<S>,
    kept: f32x8<S>,
    gained: Vector<S>,
}

/// One bit for each particle of a batch.
struct Lanes([[u8; BLOCKS]; BATCH]);

impl Lanes {
    const NONE: Self = Self([[0; BLOCKS]; BATCH]);

    /// Those of the first `count` blocks in which some lanes are marked, with those lanes.
    #[inline(always)]
    fn blocks<S: Simd>(&self, simd: S, count: usize) -> impl Iterator<Item = (usize, u8)> {
        let lanes = self.0.as_flattened();
        let mut words = [Ones::of(0); BATCH * BLOCKS / 64];
        for (word, bytes) in words.iter_mut().zip(lanes.as_chunks().0).take(count.div_ceil(64)) {
            *word = Ones::of_bytes(simd, bytes);
        }
        let mut word = 0;
        std::iter::from_fn(move || {
            while word * 64 < count {
                match words[word % words.len()].next() {
                    Some(bit) => {
                        return Some((word * 64 + bit, lanes[(word * 64 + bit) % lanes.len()]));
                    }
                    None => word += 1,
                }
            }
            None
        })
    }
}

/// A batch on its way through the step.
struct Flock<'a, S: Simd> {
    pass: &'a FusedPass<'a>,
    rows: Rows<'a>,
    /// The same, to load from.
    before: Rows<'a>,
    /// The particles before the first newborn.
    old: usize,
    spans: &'a [f32],
    whole: Stride<S>,
}

impl<'a> FusedPass<'a> {
    /// `None` unless the system is plain, and its floor stands still.
    #[inline]
    pub fn of(code: &'a SystemCode, step: &'a Step<'a>, obstacles: &[Obstacle]) -> Option<Self> {
        let floor = Floor::of(code, obstacles);
        if !code.is_plain || (floor.is_none() && !obstacles.is_empty()) {
            return None;
        }
        let uniform = |slot: Slot| slot.uniform(step.shared);
        let [radius, restitution, friction] = code.surfaces.first().map_or([0.0; 3], |surface| {
            [uniform(surface.radius), uniform(surface.restitution), uniform(surface.friction)]
        });
        let [x, y, z] = code.motion.acceleration;
        let (acceleration, drag) =
            ([uniform(x), uniform(y), uniform(z)], uniform(code.motion.drag));
        Some(Self {
            code,
            step,
            floor,
            acceleration,
            drag,
            radius: radius.max(0.0),
            restitution,
            friction,
        })
    }

    /// Adds the places of the dead to a list, rising. `first` is the place of the batch's start.
    pub fn run(&self, batch: Batch<'_>, first: usize, dead: &mut Vec<u32>) {
        let Batch { rows, count, spans, ahead } = batch;
        let (stride, start) = (self.code.layout.stride, Ahead::of(rows));
        let (rows, mut dying, mut near) = (Rows::new(rows), Lanes::NONE, Lanes::NONE);
        let known = dead.len();
        with_simd!(self.step.level, simd => {
            let whole = self.stride(splat(simd, 1.0));
            let flock = Flock { pass: self, rows, before: rows.disguised(), old: count - spans.len(), spans, whole };
            for chunk in 0..count.div_ceil(CHUNK) {
                let blocks = chunk * BLOCKS..count.div_ceil(LANES).min((chunk + 1) * BLOCKS);
                let ahead = if blocks.end * LANES < count { start.past((chunk + 1) * stride) } else { ahead };
                flock.fly_chunk(blocks, ahead, &mut dying.0[chunk], &mut near.0[chunk]);
            }
            let blocks = count.div_ceil(LANES);
            for (chunk, near) in near.0.iter().enumerate().take(count.div_ceil(CHUNK)) {
                rows.row(chunk * stride + self.code.layout.detours).set_marks(Marks::from_lanes(near));
            }
            let mut note_dead = |block: usize, lanes: u8| {
                start.past(block / BLOCKS * stride).fetch_number(self.code.layout.id, block % BLOCKS * LANES);
                let places = Ones::of(lanes).map(|lane| block * LANES + lane);
                for place in places.filter(|&place| place < count) {
                    dead.push((first + place) as u32);
                }
            };
            for (block, lanes) in dying.blocks(simd, blocks) {
                note_dead(block, lanes);
            }
            if let Some(floor) = &self.floor {
                flock.land(floor, near.blocks(simd, blocks), &mut note_dead);
            }
        });
        if self.floor.is_some_and(|floor| floor.response != Response::Bounce) {
            dead[known..].sort_unstable();
            dead.dedup();
        }
    }

    #[inline(always)]
    fn stride<S: Simd>(&self, steps: f32x8<S>) -> Stride<S> {
        let seconds = steps * self.step.seconds as f32;
        let Damping { kept, gain } = Damping::new(splat(steps.simd, self.drag), seconds);
        Stride { steps, seconds, kept, gained: Vector::splat(steps.simd, self.acceleration) * gain }
    }
}

impl<'a, S: Simd> Flock<'a, S> {
    /// The rows of the chunk that holds a block.
    #[inline(always)]
    fn chunk(&self, rows: Rows<'a>, block: usize) -> Rows<'a> {
        let stride = self.pass.code.layout.stride;
        rows.part(block / BLOCKS * stride, stride)
    }

    #[inline(always)]
    fn stride_of(&self, block: usize) -> Stride<S> {
        if (block + 1) * LANES <= self.old || self.spans.is_empty() {
            return self.whole;
        }
        let simd = self.whole.steps.simd;
        let mut steps = splat(simd, 1.0);
        if let Some(spans) = (block * LANES)
            .checked_sub(self.old)
            .and_then(|first| self.spans[first..].first_chunk())
        {
            steps = f32x8::load_array(simd, *spans);
        } else {
            for place in (block * LANES).max(self.old)
                ..((block + 1) * LANES).min(self.old + self.spans.len())
            {
                steps = mask(simd, 1 << (place % LANES))
                    .select(splat(simd, self.spans[place - self.old]), steps);
            }
        }
        self.pass.stride(steps)
    }

    #[inline(always)]
    fn fly_chunk(
        &self,
        blocks: Range<usize>,
        ahead: Ahead,
        dying: &mut [u8; BLOCKS],
        near: &mut [u8; BLOCKS],
    ) {
        let (simd, pass) = (self.whole.steps.simd, self.pass);
        let chunk = self.chunk(self.rows, blocks.start);
        flush_velocities(simd, pass.step, chunk, blocks.len());
        let first_mixed = if self.spans.is_empty() {
            blocks.end
        } else {
            (self.old / LANES).clamp(blocks.start, blocks.end)
        };
        let (old, nowhere) = (blocks.start..first_mixed, mask32x8::splat(simd, false));
        let (normal, level) =
            pass.floor.map_or(([0.0; 3], -1.0), |floor| (floor.normal, floor.brink + pass.radius));
        let up = Vector::splat(simd, normal);
        macro_rules! fly {
            ($blocks:expr, $stride:expr, |$start:pat_param, $end:pat_param| $is_near:expr) => {
                self.fly(
                    $blocks,
                    $stride,
                    ahead,
                    [&mut *dying, &mut *near],
                    #[inline(always)]
                    |$start, $end| $is_near,
                )
            };
        }
        match normal {
            [0.0, 0.0, 0.0] => fly!(old, self.whole, |_, _| nowhere),
            [0.0, 1.0, 0.0] => fly!(old, self.whole, |_, end| end.y.simd_lt(level)),
            _ => fly!(old, self.whole, |_, end| end.dot(up).simd_lt(level)),
        }
        // What is born in a zone that kills dies, even if it would be out by the step's end.
        let culls = pass.floor.is_some_and(|floor| floor.response == Response::Cull);
        for block in first_mixed..blocks.end {
            fly!(block..block + 1, self.stride_of(block), |start, end| {
                end.dot(up).simd_lt(level)
                    | if culls { start.dot(up).simd_lt(level) } else { nowhere }
            });
        }
    }

    /// Ages some blocks of one chunk. It moves the particles that stay clear of the floor, and marks
    /// the others.
    #[inline(always)]
    fn fly(
        &self,
        blocks: Range<usize>,
        stride: Stride<S>,
        ahead: Ahead,
        [dying, near]: [&mut [u8; BLOCKS]; 2],
        is_near: impl Fn(Vector<S>, Vector<S>) -> mask32x8<S>,
    ) {
        let (simd, age_unit) = (stride.steps.simd, self.pass.step.age_unit());
        let chunk = self.chunk(self.rows, blocks.start).part(0, row::COMMON);
        let before = self.chunk(self.before, blocks.start).part(0, row::COMMON);
        let first = blocks.start % BLOCKS;
        for block in first..(first + blocks.len()).min(BLOCKS) {
            ahead.fetch(block);
            let start = before.vector(row::POSITION).load(simd, block);
            let calm = before.vector(row::VELOCITY).load(simd, block);
            let age = before.row(row::AGE).load(simd, block) + stride.steps;
            let is_dead = (age * age_unit).simd_ge(before.row(row::LIFETIME).load(simd, block));
            let velocity = calm * stride.kept + stride.gained;
            let end = start + velocity * stride.seconds;
            let is_near = is_near(start, end);
            chunk.vector(row::POSITION).store(block, start.when(is_near, end));
            chunk.vector(row::VELOCITY).store(block, calm.when(is_near, velocity));
            chunk.row(row::AGE).store(block, age);
            dying[block] = bits(is_dead);
            near[block] = bits(is_near);
        }
    }

    /// Moves the particles that `fly` has held back. Those that are alone in their block are
    /// gathered into a block of their own.
    #[inline(always)]
    fn land(
        &self,
        floor: &Floor,
        near: impl Iterator<Item = (usize, u8)>,
        note_dead: &mut impl FnMut(usize, u8),
    ) {
        let (simd, layout) = (self.whole.steps.simd, &self.pass.code.layout);
        let (mut loners, mut held, mut count) = ([0u16; LONERS], [[0.0; LONERS]; 6], 0);
        for (block, lanes) in near {
            let (chunk, before) = (self.chunk(self.rows, block), self.chunk(self.before, block));
            if lanes.is_power_of_two() && count < LONERS && (block + 1) * LANES <= self.old {
                let place = block * LANES + lanes.trailing_zeros() as usize;
                chunk.vector(layout.previous).0.iter().for_each(|row| row.prefetch(block));
                for (row, held) in held.iter_mut().enumerate() {
                    held[count] = chunk.part(0, row::COMMON).row(row).get(place);
                }
                loners[count] = place as u16;
                count += 1;
                continue;
            }
            let start = before.vector(row::POSITION).load(simd, block);
            let calm = before.vector(row::VELOCITY).load(simd, block);
            let outcome = self.meet(floor, start, calm, mask(simd, lanes), self.stride_of(block));
            chunk.vector(layout.previous).store(block, start);
            chunk.vector(row::POSITION).store(block, outcome.position);
            chunk.vector(row::VELOCITY).store(block, outcome.velocity);
            if outcome.dead != 0 {
                note_dead(block, outcome.dead);
            }
        }
        for (group, places) in loners[..count].chunks(LANES).enumerate() {
            let numbers = |row: usize| held[row].as_chunks().0[group % (LONERS / LANES)];
            let starts = [numbers(0), numbers(1), numbers(2)];
            let (start, calm) = (
                Vector::load(simd, starts),
                Vector::load(simd, [numbers(3), numbers(4), numbers(5)]),
            );
            let outcome = self.meet(
                floor,
                start,
                calm,
                mask(simd, u8::MAX >> (LANES - places.len())),
                self.whole,
            );
            let (ends, leaving) = (outcome.position.to_arrays(), outcome.velocity.to_arrays());
            for (lane, place) in places.iter().map(|&place| usize::from(place)).enumerate() {
                let chunk = self.chunk(self.rows, place / LANES);
                let (moved, previous) = (chunk.part(0, row::COMMON), chunk.vector(layout.previous));
                for axis in 0..3 {
                    moved.row(row::POSITION + axis).set(place, ends[axis][lane % LANES]);
                    moved.row(row::VELOCITY + axis).set(place, leaving[axis][lane % LANES]);
                    previous.0[axis].set(place, starts[axis][lane % LANES]);
                }
                if outcome.dead >> lane & 1 != 0 {
                    note_dead(place / LANES, 1 << (place % LANES));
                }
            }
        }
    }

    /// The lanes that are not near stay as they are.
    #[inline(always)]
    fn meet(
        &self,
        floor: &Floor,
        start: Vector<S>,
        calm: Vector<S>,
        is_near: mask32x8<S>,
        stride: Stride<S>,
    ) -> Outcome<S> {
        let (simd, pass, velocity) =
            (stride.steps.simd, self.pass, calm * stride.kept + stride.gained);
        let free = Move {
            start,
            calm,
            end: (start + velocity * stride.seconds).when(is_near, start),
            velocity: velocity.when(is_near, calm),
            steps: stride.steps,
        };
        let surface = Surface {
            radius: splat(simd, pass.radius),
            restitution: splat(simd, pass.restitution),
            friction: splat(simd, pass.friction),
        };
        floor.meet(free, is_near, surface, pass.step.seconds as f32)
    }
}
