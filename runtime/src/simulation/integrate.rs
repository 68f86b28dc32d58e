//! Integrates forces and motion by semi-implicit Euler, and ages the particles.

use super::chunk_step::Chunk;
use super::{Step, SystemCode};
use crate::collision::Obstacle;
use crate::collision::broad_phase::{BoundingVolume, PathBounds};
use crate::machine::{Source, register};
use crate::simd::*;
use crate::storage::{BLOCKS, ChunkMask, SetBits, VectorCells, row};
use emberwire_nodes::plan::Response;

/// In every so many steps, adding this and taking it away again turns a dwindling velocity into 0,
/// so that it does not stay subnormal, which many processors are slow at.
const FLUSH: f32 = 1e-20;
const FLUSH_STEPS: u64 = 64;

/// What a span does to a velocity.
#[derive(Clone, Copy)]
struct Damping<S: Simd> {
    /// The share of it that is left.
    pub kept: f32x8<S>,
    /// The seconds for which an acceleration adds to it.
    pub gain: f32x8<S>,
}

impl<S: Simd> Damping<S> {
    /// With e^x taken as 1 + x + x²/2, no drag reverses a velocity and the terminal one is exact.
    #[inline(always)]
    pub fn new(drag: f32x8<S>, span: f32x8<S>) -> Self {
        let x = clamp(drag * span, 0.0, 1e15);
        let half = x * 0.5 + 1.0;
        let kept = (x * half + 1.0).recip();
        Self { kept, gain: span * half * kept }
    }
}

/// With so many obstacles beside the first plane, it pays to find a chunk's bounds.
const MANY_OBSTACLES: usize = 3;

/// What a whole step does to all particles alike.
#[derive(Clone, Copy)]
pub struct WholeStep {
    seconds: f32,
    age_unit: f32,
    /// These two as in [`Damping`], and the velocity that is gained, if all gain the same.
    kept: f32,
    gain: f32,
    gained: Option<[f32; 3]>,
    /// A level plane, which is tested while the particles move: they are near it below this height.
    floor: Option<usize>,
    level: f32,
}

impl WholeStep {
    #[inline]
    pub fn new(code: &SystemCode, step: &Step<'_>, obstacles: &[Obstacle]) -> Self {
        let (seconds, [x, y, z]) = (step.seconds as f32, code.motion.acceleration);
        let [kept, gain] = with_simd!(Level::baseline(), simd => {
            let damping = Damping::new(splat(simd, code.motion.drag.uniform(step.shared)), splat(simd, seconds));
            [damping.kept[0], damping.gain[0]]
        });
        let gained = x.is_uniform().then(|| {
            [
                x.uniform(step.shared) * gain,
                y.uniform(step.shared) * gain,
                z.uniform(step.shared) * gain,
            ]
        });
        let mut whole = Self {
            seconds,
            age_unit: step.age_unit(),
            kept,
            gain,
            gained,
            floor: None,
            level: f32::NEG_INFINITY,
        };
        for (index, obstacle) in obstacles.iter().enumerate() {
            let radius = code.colliders[obstacle.collider].radius;
            if let BoundingVolume::Below { normal: [0.0, 1.0, 0.0], level } = obstacle.volume
                && radius.is_uniform()
                && obstacle.response != Response::Cull
            {
                (whole.floor, whole.level) =
                    (Some(index), radius.uniform(step.shared).max(0.0) + level);
                break;
            }
        }
        whole
    }
}

/// The loop over some blocks. `$moved` gives the end, the velocity and the share of the step.
macro_rules! move_blocks {
    ($chunk:ident, $simd:ident, $blocks:expr, [$dead:ident, $near:ident], |$block:ident, $start:ident, $start_velocity:ident| $moved:expr) => {{
        let (rows, registers) = (
            $chunk.machine.chunk.part(0, row::COMMON),
            $chunk.machine.registers.part(0, register::FIRST_FREE),
        );
        let (positions, velocities, ages) =
            (rows.vector(row::POSITION), rows.vector(row::VELOCITY), rows.row(row::AGE));
        let (WholeStep { level, age_unit, .. }, blocks, ahead, keeps_start) =
            ($chunk.whole, $blocks, $chunk.ahead, $chunk.code.keeps_start);
        for $block in blocks.start..blocks.end.min(BLOCKS) {
            ahead.fetch($block);
            let ($start, $start_velocity) =
                (positions.load($simd, $block), velocities.load($simd, $block));
            let (end, velocity, steps): (Vector<_>, _, _) = $moved;
            let age = ages.load($simd, $block) + steps;
            *$dead.lanes_mut($block) =
                bits((age * age_unit).simd_ge(rows.row(row::LIFETIME).load($simd, $block)));
            *$near.lanes_mut($block) = bits(end.y.simd_lt(level));
            positions.store($block, end);
            velocities.store($block, velocity);
            ages.store($block, age);
            if keeps_start {
                registers.vector(register::START).store($block, $start);
                registers.vector(register::START_VELOCITY).store($block, $start_velocity);
            }
        }
    }};
}

impl Chunk<'_> {
    /// Moves the particles as if nothing were in the way, and marks those whose life is over. It also
    /// marks those that may have hit something, and leaves where they started in the registers. Lanes past
    /// the last particle may be marked too.
    #[inline]
    pub(super) fn integrate(&self, dead: &mut ChunkMask, near: &mut ChunkMask) {
        let (machine, level) = (&self.machine, self.step.level);
        if self.step.count.is_multiple_of(FLUSH_STEPS) {
            self.flush_velocities();
        }
        // Most particles live through the whole step, and have the same drag.
        let alike = if self.code.motion.is_damped_alike { self.old_blocks } else { 0 };
        let WholeStep { seconds, kept, gain, gained, floor, .. } = self.whole;
        match gained {
            _ if alike == 0 => {}
            Some(gained) => {
                with_simd!(level, simd => move_blocks!(self, simd, 0..alike, [dead, near], |block, start, start_velocity| {
                    let velocity = start_velocity * splat(simd, kept) + Vector::splat(simd, gained);
                    (start + velocity * splat(simd, seconds), velocity, 1.0)
                }))
            }
            None => with_simd!(level, simd => {
                let [x, y, z] = self.code.motion.acceleration;
                let own = VectorCells([machine.cells(x), machine.cells(y), machine.cells(z)]);
                move_blocks!(self, simd, 0..alike, [dead, near], |block, start, start_velocity| {
                    let velocity = start_velocity * splat(simd, kept) + own.load(simd, block).finite() * splat(simd, gain);
                    (start + velocity * splat(simd, seconds), velocity, 1.0)
                })
            }),
        }
        if alike < machine.blocks() {
            with_simd!(level, simd => self.integrate_each(simd, alike, dead, near));
        }
        if self.obstacles.len() > floor.iter().len() {
            self.mark_near(floor, near);
        }
        if let Some(stuck) = self.code.layout.stuck {
            with_simd!(level, simd => self.hold_stuck(simd, stuck, near));
        }
    }

    #[cold]
    fn flush_velocities(&self) {
        for row in self.machine.chunk.vector(row::VELOCITY).0 {
            (0..self.machine.blocks()).for_each(|block| {
                row.set_block(block, row.block(block).map(|part| (part + FLUSH) - FLUSH))
            });
        }
    }

    #[inline(always)]
    fn radii(&self, obstacle: &Obstacle) -> Source<'_> {
        self.machine.source(self.code.colliders[obstacle.collider].radius)
    }

    /// For all obstacles but the floor.
    fn mark_near(&self, floor: Option<usize>, near: &mut ChunkMask) {
        let machine = &self.machine;
        let paths =
            [machine.registers.vector(register::START), machine.chunk.vector(row::POSITION)];
        let is_worthwhile =
            self.obstacles.len() - floor.iter().len() >= MANY_OBSTACLES && machine.blocks() > 2;
        let bounds = is_worthwhile.then(|| PathBounds::of(machine, paths)).flatten();
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let is_reached = match (&bounds, self.radii(obstacle)) {
                _ if floor == Some(index) => false,
                (Some(bounds), Source::Uniform(radius)) => {
                    bounds.reaches(machine.context.level, obstacle, radius)
                }
                _ => true,
            };
            if is_reached {
                obstacle.mark(machine, paths, self.radii(obstacle), near);
            }
        }
    }

    /// For the blocks from `first` on, whose particles may each have a span, a drag and a limit of their own.
    #[inline(always)]
    fn integrate_each<S: Simd>(
        &self,
        simd: S,
        first: usize,
        dead: &mut ChunkMask,
        near: &mut ChunkMask,
    ) {
        let (machine, motion) = (&self.machine, &self.code.motion);
        let (accelerations, drags) =
            (machine.vector_source(&motion.acceleration), machine.source(motion.drag));
        let (one, seconds, spans) = (
            splat(simd, 1.0),
            splat(simd, self.whole.seconds),
            machine.registers.row(register::SPAN_STEPS),
        );
        let (max_speeds, paces) = (
            motion.max_speed.map(|slot| machine.source(slot)),
            motion.travel.map(|slot| machine.source(slot)),
        );
        move_blocks!(
            self,
            simd,
            first..machine.blocks(),
            [dead, near],
            |block, start, start_velocity| {
                let steps = if block < self.old_blocks { one } else { spans.load(simd, block) };
                let span = steps * seconds;
                let damping = Damping::new(drags.load(simd, block), span);
                let mut velocity = start_velocity * damping.kept
                    + accelerations.load(simd, block).finite() * damping.gain;
                if let Some(max_speeds) = max_speeds {
                    let (speed, limit) = (
                        velocity.dot(velocity).sqrt(),
                        max(max_speeds.load(simd, block), splat(simd, 0.0)),
                    );
                    velocity = velocity * speed.simd_gt(limit).select(limit / speed, one);
                }
                let end = match paces {
                    Some(paces) => {
                        (start + velocity * (span * finite(paces.load(simd, block)))).finite()
                    }
                    None => start + velocity * span,
                };
                (end, velocity, steps)
            }
        );
    }

    /// Takes back the move of the particles that stick, and lets what holds them carry them.
    #[inline(always)]
    fn hold_stuck<S: Simd>(&self, simd: S, stuck: usize, near: &mut ChunkMask) {
        let (machine, holders) = (&self.machine, self.machine.chunk.row(stuck));
        let (positions, velocities) =
            (machine.chunk.vector(row::POSITION), machine.chunk.vector(row::VELOCITY));
        let moved = machine.chunk.opaque_alias();
        let (ends, moving) = (moved.vector(row::POSITION), moved.vector(row::VELOCITY));
        let (starts, any_moves) = (
            machine.registers.vector(register::START),
            self.obstacles.iter().any(Obstacle::is_moving),
        );
        for block in 0..machine.blocks() {
            let is_stuck = holders.load(simd, block).simd_gt(0.0);
            positions.store(block, starts.load(simd, block).when(is_stuck, ends.load(simd, block)));
            velocities.store(
                block,
                Vector::splat(simd, [0.0; 3]).when(is_stuck, moving.load(simd, block)),
            );
            *near.lanes_mut(block) &= !bits(is_stuck);
            for index in SetBits::of(if any_moves { bits(is_stuck) } else { 0 })
                .map(|lane| block * LANES + lane)
            {
                let holder = self.obstacles.get((holders.get(index) - 1.0) as usize);
                if let Some(holder) =
                    holder.filter(|holder| holder.is_moving() && index < machine.count)
                {
                    self.carry(index, holder);
                }
            }
        }
    }
}
