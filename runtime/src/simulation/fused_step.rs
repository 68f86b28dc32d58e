//! The whole step of a plain system: uniform forces, motion, ageing and the broad phase for a
//! static plane, in one pass with no branch. It gives the same bits as `chunk_step`.
//!
//! The few particles that reach the plane or die are marked, and handled for several chunks at
//! once.

use super::integrate::{Damping, flush_velocities};
use super::static_plane::{BlockMaterial, BlockOutcome, FreeMove, StaticPlane};
use super::{Step, SystemCode};
use crate::collision::Obstacle;
use crate::machine::Slot;
use crate::simd::*;
use crate::storage::{BLOCKS, CHUNK, ChunkMask, PrefetchCursor, Row, Rows, SetBits, row};
use emberwire_nodes::plan::Response;
use std::ops::Range;

/// The most chunks that are stepped at once.
pub const BATCH: usize = 2048 / CHUNK;

/// The most particles of a batch that are gathered into blocks of their own to meet the plane.
const MOST_GATHERED: usize = 5 * LANES;

/// What is the same for all particles in a step.
pub(super) struct FusedPass<'a> {
    code: &'a SystemCode,
    step: &'a Step<'a>,
    plane: Option<StaticPlane>,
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
    pub ahead: PrefetchCursor,
}

/// What a share of the step does to a particle that meets nothing: v ← v · kept + gained.
#[derive(Clone, Copy)]
struct Increment<S: Simd> {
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
        let mut words = [SetBits::of(0); BATCH * BLOCKS / 64];
        for (word, bytes) in words.iter_mut().zip(lanes.as_chunks().0).take(count.div_ceil(64)) {
            *word = SetBits::of_bytes(simd, bytes);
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

/// A batch that is being stepped.
struct FusedBatch<'a, S: Simd> {
    pass: &'a FusedPass<'a>,
    rows: Rows<'a>,
    /// The same rows, to load from; see [`Rows::opaque_alias`].
    before: Rows<'a>,
    /// The particles before the first newborn.
    old: usize,
    spans: &'a [f32],
    whole: Increment<S>,
}

impl<'a> FusedPass<'a> {
    /// `None` unless the system is plain, and its plane stands still.
    #[inline]
    pub fn of(code: &'a SystemCode, step: &'a Step<'a>, obstacles: &[Obstacle]) -> Option<Self> {
        let plane = StaticPlane::of(code, obstacles);
        if !code.is_plain || (plane.is_none() && !obstacles.is_empty()) {
            return None;
        }
        let uniform = |slot: Slot| slot.uniform(step.shared);
        let [radius, restitution, friction] = code.colliders.first().map_or([0.0; 3], |material| {
            [uniform(material.radius), uniform(material.restitution), uniform(material.friction)]
        });
        let [x, y, z] = code.motion.acceleration;
        let (acceleration, drag) =
            ([uniform(x), uniform(y), uniform(z)], uniform(code.motion.drag));
        Some(Self {
            code,
            step,
            plane,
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
        let (stride, start) = (self.code.layout.stride, PrefetchCursor::of(rows));
        let (rows, mut dying, mut near) = (Rows::new(rows), Lanes::NONE, Lanes::NONE);
        let known = dead.len();
        with_simd!(self.step.level, simd => {
            let whole = self.increment(splat(simd, 1.0));
            let batch = FusedBatch { pass: self, rows, before: rows.opaque_alias(), old: count - spans.len(), spans, whole };
            for chunk in 0..count.div_ceil(CHUNK) {
                let blocks = chunk * BLOCKS..count.div_ceil(LANES).min((chunk + 1) * BLOCKS);
                let ahead = if blocks.end * LANES < count { start.past((chunk + 1) * stride) } else { ahead };
                batch.integrate_chunk(blocks, ahead, &mut dying.0[chunk], &mut near.0[chunk]);
            }
            let blocks = count.div_ceil(LANES);
            for (chunk, near) in near.0.iter().enumerate().take(count.div_ceil(CHUNK)) {
                rows.row(chunk * stride + self.code.layout.has_previous).set_mask(ChunkMask::from_lanes(near));
            }
            let mut note_dead = |block: usize, lanes: u8| {
                start.past(block / BLOCKS * stride).fetch_number(self.code.layout.id, block % BLOCKS * LANES);
                let places = SetBits::of(lanes).map(|lane| block * LANES + lane);
                for place in places.filter(|&place| place < count) {
                    dead.push((first + place) as u32);
                }
            };
            for (block, lanes) in dying.blocks(simd, blocks) {
                note_dead(block, lanes);
            }
            if let Some(plane) = &self.plane {
                batch.resolve_contacts(plane, near.blocks(simd, blocks), &mut note_dead);
            }
        });
        if self.plane.is_some_and(|plane| plane.response != Response::Bounce) {
            dead[known..].sort_unstable();
            dead.dedup();
        }
    }

    #[inline(always)]
    fn increment<S: Simd>(&self, steps: f32x8<S>) -> Increment<S> {
        let seconds = steps * self.step.seconds as f32;
        let Damping { kept, gain } = Damping::new(splat(steps.simd, self.drag), seconds);
        Increment {
            steps,
            seconds,
            kept,
            gained: Vector::splat(steps.simd, self.acceleration) * gain,
        }
    }
}

impl<'a, S: Simd> FusedBatch<'a, S> {
    /// The rows of the chunk that holds a block.
    #[inline(always)]
    fn chunk(&self, rows: Rows<'a>, block: usize) -> Rows<'a> {
        let stride = self.pass.code.layout.stride;
        rows.part(block / BLOCKS * stride, stride)
    }

    #[inline(always)]
    fn increment_of(&self, block: usize) -> Increment<S> {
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
        self.pass.increment(steps)
    }

    #[inline(always)]
    fn integrate_chunk(
        &self,
        blocks: Range<usize>,
        ahead: PrefetchCursor,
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
        let (normal, level) = pass
            .plane
            .map_or(([0.0; 3], -1.0), |plane| (plane.normal, plane.broad_level + pass.radius));
        let up = Vector::splat(simd, normal);
        macro_rules! integrate {
            ($blocks:expr, $increment:expr, |$start:pat_param, $end:pat_param| $is_near:expr) => {
                self.integrate(
                    $blocks,
                    $increment,
                    ahead,
                    [&mut *dying, &mut *near],
                    #[inline(always)]
                    |$start, $end| $is_near,
                )
            };
        }
        match normal {
            [0.0, 0.0, 0.0] => integrate!(old, self.whole, |_, _| nowhere),
            [0.0, 1.0, 0.0] => integrate!(old, self.whole, |_, end| end.y.simd_lt(level)),
            _ => integrate!(old, self.whole, |_, end| end.dot(up).simd_lt(level)),
        }
        // What is born in a kill zone dies, even if it would be out by the step's end.
        let culls = pass.plane.is_some_and(|plane| plane.response == Response::Cull);
        for block in first_mixed..blocks.end {
            integrate!(block..block + 1, self.increment_of(block), |start, end| {
                end.dot(up).simd_lt(level)
                    | if culls { start.dot(up).simd_lt(level) } else { nowhere }
            });
        }
    }

    /// Ages some blocks of one chunk. It moves the particles that stay clear of the plane, and
    /// marks the others.
    #[inline(always)]
    fn integrate(
        &self,
        blocks: Range<usize>,
        increment: Increment<S>,
        ahead: PrefetchCursor,
        [dying, near]: [&mut [u8; BLOCKS]; 2],
        is_near: impl Fn(Vector<S>, Vector<S>) -> mask32x8<S>,
    ) {
        let (simd, age_unit) = (increment.steps.simd, self.pass.step.age_unit());
        let chunk = self.chunk(self.rows, blocks.start).part(0, row::COMMON);
        let before = self.chunk(self.before, blocks.start).part(0, row::COMMON);
        let first = blocks.start % BLOCKS;
        for block in first..(first + blocks.len()).min(BLOCKS) {
            ahead.fetch(block);
            let start = before.vector(row::POSITION).load(simd, block);
            let start_velocity = before.vector(row::VELOCITY).load(simd, block);
            let age = before.row(row::AGE).load(simd, block) + increment.steps;
            let is_dead = (age * age_unit).simd_ge(before.row(row::LIFETIME).load(simd, block));
            let velocity = start_velocity * increment.kept + increment.gained;
            let end = start + velocity * increment.seconds;
            let is_near = is_near(start, end);
            chunk.vector(row::POSITION).store(block, start.when(is_near, end));
            chunk.vector(row::VELOCITY).store(block, start_velocity.when(is_near, velocity));
            chunk.row(row::AGE).store(block, age);
            dying[block] = bits(is_dead);
            near[block] = bits(is_near);
        }
    }

    /// Moves the particles that `integrate` has marked. One that is alone in its block is gathered
    /// with others like it, so that all lanes do work.
    #[inline(always)]
    fn resolve_contacts(
        &self,
        plane: &StaticPlane,
        near: impl Iterator<Item = (usize, u8)>,
        note_dead: &mut impl FnMut(usize, u8),
    ) {
        let (simd, layout) = (self.whole.steps.simd, &self.pass.code.layout);
        let (mut gathered, mut held, mut count) =
            ([0u16; MOST_GATHERED], [[0.0; MOST_GATHERED]; 6], 0);
        for (block, lanes) in near {
            let (chunk, before) = (self.chunk(self.rows, block), self.chunk(self.before, block));
            if lanes.is_power_of_two() && count < MOST_GATHERED && (block + 1) * LANES <= self.old {
                let place = block * LANES + lanes.trailing_zeros() as usize;
                chunk.vector(layout.previous).0.iter().for_each(|row| row.prefetch(block));
                for (row, held) in held.iter_mut().enumerate() {
                    held[count] = chunk.part(0, row::COMMON).row(row).get(place);
                }
                gathered[count] = place as u16;
                count += 1;
                continue;
            }
            let start = before.vector(row::POSITION).load(simd, block);
            let start_velocity = before.vector(row::VELOCITY).load(simd, block);
            let outcome = self.meet(
                plane,
                start,
                start_velocity,
                mask(simd, lanes),
                self.increment_of(block),
            );
            chunk.vector(layout.previous).store(block, start);
            chunk.vector(row::POSITION).store(block, outcome.position);
            chunk.vector(row::VELOCITY).store(block, outcome.velocity);
            if outcome.dead != 0 {
                note_dead(block, outcome.dead);
            }
        }
        for (group, places) in gathered[..count].chunks(LANES).enumerate() {
            let numbers = |row: usize| held[row].as_chunks().0[group % (MOST_GATHERED / LANES)];
            let starts = [numbers(0), numbers(1), numbers(2)];
            let (start, start_velocity) = (
                Vector::load(simd, starts),
                Vector::load(simd, [numbers(3), numbers(4), numbers(5)]),
            );
            let outcome = self.meet(
                plane,
                start,
                start_velocity,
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
        plane: &StaticPlane,
        start: Vector<S>,
        start_velocity: Vector<S>,
        is_near: mask32x8<S>,
        increment: Increment<S>,
    ) -> BlockOutcome<S> {
        let (simd, pass, velocity) =
            (increment.steps.simd, self.pass, start_velocity * increment.kept + increment.gained);
        let free = FreeMove {
            start,
            start_velocity,
            end: (start + velocity * increment.seconds).when(is_near, start),
            velocity: velocity.when(is_near, start_velocity),
            steps: increment.steps,
        };
        let material = BlockMaterial {
            radius: splat(simd, pass.radius),
            restitution: splat(simd, pass.restitution),
            friction: splat(simd, pass.friction),
        };
        plane.meet(free, is_near, material, pass.step.seconds as f32)
    }
}
