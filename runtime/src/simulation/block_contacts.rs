//! Takes the particles that come near an obstacle through their contacts, eight at a time.
//!
//! That settles whoever meets one simple shape in a step, or none. The rest are followed singly. Only
//! what a path touches decides which, so a collider that is never touched changes no bit.

use super::chunk_step::{BatchOutcome, Chunk};
use super::contacts::{Impact, Mover, Obstacles};
use crate::collision::{BlockColliders, ContactMaterial, Leg, Obstacle};
use crate::machine::{Slot, Source, register};
use crate::simd::*;
use crate::storage::{CHUNK, ChunkMask, SetBits, row};
use glam::Vec3;

/// A block with fewer marks gives its particles to a group of others like them, so that all lanes work.
const DENSE: u32 = 4;

type Vectors = [[f32; LANES]; 3];

/// Up to eight particles of a batch, as `integrate` has moved them.
#[derive(Clone, Copy, Default)]
struct Group {
    starts: Vectors,
    start_velocities: Vectors,
    velocities: Vectors,
    steps: [f32; LANES],
    /// From the start of the batch.
    places: [u16; LANES],
    lanes: u8,
}

/// Particles that are gathered into groups. These are seen to together, when what was written of them and
/// fetched for them has arrived.
#[derive(Default)]
pub struct Waiting {
    groups: [Group; 4],
    count: usize,
}

/// A group, with what it is read through.
struct Colliding<'a, S: Simd> {
    simd: S,
    group: &'a Group,
    chunk: &'a Chunk<'a>,
    /// The chunk's block that it is, if it is one.
    block: Option<usize>,
}

#[inline(always)]
fn lane_of([x, y, z]: &Vectors, lane: usize) -> Vec3 {
    Vec3::new(x[lane % LANES], y[lane % LANES], z[lane % LANES])
}

impl Chunk<'_> {
    /// Repeats, with collisions, the move that `integrate` made for the particles that are `near`. A
    /// few may be left waiting for those of the next chunks.
    #[inline(never)]
    pub(super) fn collide(
        &self,
        near: &ChunkMask,
        waiting: &mut Waiting,
        outcome: &mut BatchOutcome<'_>,
    ) {
        let (machine, first) = (&self.machine, self.nth * CHUNK);
        let registers = machine.registers.part(0, register::FIRST_FREE);
        let (starts, start_velocities) =
            (registers.vector(register::START).0, registers.vector(register::START_VELOCITY).0);
        let velocities = machine.chunk.part(0, row::COMMON).vector(row::VELOCITY).0;
        for block in near.blocks(machine.blocks()) {
            let lanes = near.lanes(block);
            if !lanes.is_power_of_two() && lanes.count_ones() >= DENSE {
                // The corners of paths are listed in order.
                if self.code.samples_paths {
                    self.collide_waiting(waiting, outcome);
                }
                let [starts, start_velocities, velocities] = [starts, start_velocities, velocities]
                    .map(|rows| rows.map(|row| row.block(block)));
                let steps = if block < self.old_blocks {
                    [1.0; LANES]
                } else {
                    registers.row(register::SPAN_STEPS).block(block)
                };
                let places = std::array::from_fn(|lane| (first + block * LANES + lane) as u16);
                let group = Group { starts, start_velocities, velocities, steps, places, lanes };
                self.collide_groups(&[group], Some(block), outcome);
                continue;
            }
            for index in SetBits::of(lanes).map(|lane| block * LANES + lane) {
                let Waiting { groups, count } = waiting;
                let (group, lane) = (&mut groups[*count / LANES % 4], *count % LANES);
                for axis in 0..3 {
                    group.starts[axis][lane] = starts[axis].get(index);
                    group.start_velocities[axis][lane] = start_velocities[axis].get(index);
                    group.velocities[axis][lane] = velocities[axis].get(index);
                }
                (group.steps[lane], group.places[lane]) =
                    (self.span_steps(index), (first + index) as u16);
                (group.lanes, *count) = (u8::MAX >> (LANES - 1 - lane), *count + 1);
                self.own.fetch_vector(self.code.layout.previous, index);
                if *count == groups.len() * LANES {
                    self.collide_waiting(waiting, outcome);
                }
            }
        }
    }

    #[inline]
    pub(super) fn collide_waiting(&self, waiting: &mut Waiting, outcome: &mut BatchOutcome<'_>) {
        let groups = std::mem::take(&mut waiting.count).div_ceil(LANES);
        if groups > 0 {
            // Unused lanes are read too, so they must not name particles of an earlier batch.
            let last = &mut waiting.groups[groups - 1];
            last.places[last.lanes.trailing_ones() as usize..].fill(0);
            self.collide_groups(&waiting.groups[..groups], None, outcome);
        }
    }

    fn collide_groups(
        &self,
        groups: &[Group],
        block: Option<usize>,
        outcome: &mut BatchOutcome<'_>,
    ) {
        with_simd!(self.machine.context.level, simd => for group in groups {
            Colliding { simd, group, chunk: self, block }.run(outcome);
        });
    }
}

impl<S: Simd> Colliding<'_, S> {
    #[inline(always)]
    fn read(&self, slot: Slot) -> f32x8<S> {
        match (self.chunk.machine.source(slot), self.block) {
            (Source::Uniform(number), _) => splat(self.simd, number),
            (Source::Row(cells), Some(block)) => finite(cells.load(self.simd, block)),
            (Source::Row(_), None) => {
                f32x8::load_array(self.simd, self.chunk.gather(slot, self.group.places))
            }
        }
    }

    #[inline(always)]
    fn run(&self, outcome: &mut BatchOutcome<'_>) {
        let Self { simd, group, chunk: chunk @ Chunk { obstacles, .. }, .. } = *self;
        let (steps, step_seconds) =
            (f32x8::load_array(simd, group.steps), chunk.step.seconds as f32);
        let leg = Leg {
            start: Vector::load(simd, group.starts),
            velocity: Vector::load(simd, group.velocities),
            seconds: steps * step_seconds,
            lanes: mask(simd, group.lanes),
        };
        let first = leg.sweep(obstacles, self, splat(simd, -1.0));
        if bits(first.lanes | first.near_complex | first.unsure) == 0 {
            return;
        }
        let departure =
            leg.depart(&first, Vector::load(simd, group.start_velocities), steps, step_seconds);
        let (mut near_complex, mut unsure) = (first.near_complex, first.unsure);
        if obstacles.len() > 1 || obstacles[0].simple.is_some_and(|shape| shape.faces() > 1) {
            let (start, seconds) = (departure.point, splat(simd, 1.0));
            let rest =
                Leg { start, velocity: departure.position - start, seconds, lanes: first.repelled };
            let second = rest.sweep(obstacles, self, first.face);
            (near_complex, unsure) =
                (near_complex | second.near_complex, unsure | second.unsure | second.lanes);
        }

        let settled = if chunk.code.hears_contacts {
            0
        } else {
            bits(first.repelled & !near_complex & !unsure)
        };
        let (ends, leaving) = (departure.position.to_arrays(), departure.velocity.to_arrays());
        if let Some(block) = self.block {
            let (rows, is_settled) = (chunk.machine.chunk, mask(simd, settled));
            let moved = rows.opaque_alias().vector(row::POSITION).load(simd, block);
            rows.vector(row::POSITION).store(block, departure.position.when(is_settled, moved));
            rows.vector(row::VELOCITY)
                .store(block, departure.velocity.when(is_settled, leg.velocity));
            if !chunk.code.always_stores_previous {
                rows.vector(chunk.code.layout.previous).store(block, leg.start);
                rows.row(chunk.code.layout.has_previous).mark_lanes(block, settled);
            }
        } else {
            for lane in SetBits::of(settled) {
                let (place, start) =
                    (usize::from(group.places[lane % LANES]), lane_of(&group.starts, lane));
                chunk.redirect(
                    chunk.rows_at(place),
                    place % CHUNK,
                    start,
                    [lane_of(&ends, lane), lane_of(&leaving, lane)],
                );
            }
        }
        for lane in SetBits::of(bits(first.lanes | near_complex | unsure) & !settled) {
            let (place, has) =
                (usize::from(group.places[lane % LANES]), |lanes: u8| lanes >> lane & 1 != 0);
            let (start, start_velocity) =
                (lane_of(&group.starts, lane), lane_of(&group.start_velocities, lane));
            let (chunk, mover) =
                (chunk.at(place), Mover { index: place % CHUNK, start, start_velocity });
            if has(bits(unsure)) {
                chunk.follow(&mover, Obstacles::All, outcome);
            } else if !has(bits(first.lanes)) {
                chunk.follow(&mover, Obstacles::Complex, outcome);
            } else {
                let impact = Impact {
                    obstacle: first.face[lane] as usize / 8,
                    share: first.share[lane],
                    point: lane_of(&departure.point.to_arrays(), lane),
                    normal: lane_of(&first.normal.to_arrays(), lane),
                    depth: (-first.gap[lane]).max(0.0),
                    bounces: has(bits(departure.bounces)),
                    is_near_complex: has(bits(near_complex)),
                    position: lane_of(&ends, lane),
                    velocity: lane_of(&leaving, lane),
                };
                chunk.settle(&mover, &impact, outcome);
            }
        }
    }
}

impl<S: Simd> BlockColliders<S> for Colliding<'_, S> {
    #[inline(always)]
    fn radius(&self, obstacle: &Obstacle) -> f32x8<S> {
        max(self.read(self.chunk.code.colliders[obstacle.collider].radius), splat(self.simd, 0.0))
    }

    #[inline(always)]
    fn material(&self, obstacle: &Obstacle) -> ContactMaterial<f32x8<S>> {
        let collider = &self.chunk.code.colliders[obstacle.collider];
        ContactMaterial {
            restitution: max(self.read(collider.restitution), splat(self.simd, 0.0)),
            friction: clamp(self.read(collider.friction), 0.0, 1.0),
        }
    }
}
