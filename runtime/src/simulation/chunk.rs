//! All that a step does to one chunk of particles.

use super::code::SystemCode;
use super::events::EventList;
use super::system::Step;
use super::{Storage, row};
use crate::collision::Obstacle;
use crate::machine::{self, BLOCKS, CHUNK, Context, Machine, Marks, Row, Rows, register};
use crate::simd::*;

/// What stepping some chunks gave.
#[derive(Default)]
pub struct Harvest {
    /// The places of the dead, rising.
    pub dead: Vec<u32>,
    /// One list for each of the system's events.
    pub lists: Vec<EventList>,
}

/// What all chunks of a system share in a step.
pub struct Sweep<'a> {
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    pub obstacles: &'a [Obstacle],
    pub len: usize,
    /// For the newborns, which come last: the share of the step that each lives through.
    pub spans: &'a [f32],
}

pub struct Chunk<'a> {
    pub machine: Machine<'a>,
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    /// The blocks before the first that holds a newborn.
    pub old_blocks: usize,
    /// The chunk to fetch meanwhile.
    pub ahead: *const Row,
}

impl Sweep<'_> {
    /// Steps a run of chunks, whose first particle has this place.
    pub fn run(&self, rows: &mut [Row], first: usize, harvest: &mut Harvest) {
        if harvest.lists.len() < self.code.events.len() {
            harvest.lists.resize_with(self.code.events.len(), EventList::default);
        }
        machine::with_rows(self.code.registers, |registers| {
            for (rows, first) in
                rows.chunks_exact_mut(self.code.layout.stride).zip((first..).step_by(CHUNK))
            {
                let ahead = Row::ahead(rows, (self.len - first).min(CHUNK));
                self.step_chunk(rows, first, ahead, registers, harvest);
            }
        });
    }

    /// Steps all chunks of a system that fires no events, last first, and removes each one's dead
    /// while it is in the cache. The order that this leaves is that of removing them all afterwards.
    /// It also ends where drawing begins.
    pub fn run_and_bury(&self, particles: &mut Storage, harvest: &mut Harvest) {
        let layout = &self.code.layout;
        machine::with_rows(self.code.registers, |registers| {
            for chunk in (0..self.len.div_ceil(CHUNK)).rev() {
                let rows = particles.rows_mut();
                let ahead = std::ptr::from_ref(&rows[chunk.saturating_sub(1) * layout.stride]);
                self.step_chunk(
                    &mut rows[chunk * layout.stride..][..layout.stride],
                    chunk * CHUNK,
                    ahead,
                    registers,
                    harvest,
                );
                particles.bury(&mut harvest.dead, layout, self.step.stamp());
            }
        });
    }

    fn step_chunk(
        &self,
        rows: &mut [Row],
        first: usize,
        ahead: *const Row,
        registers: &mut [Row],
        harvest: &mut Harvest,
    ) {
        let (code, step, count) = (self.code, self.step, (self.len - first).min(CHUNK));
        let before = step.context(code, step.shared, self.obstacles);
        let after = Context { shared: step.shared_after, ..before };
        let machine = Machine {
            chunk: Rows::new(rows),
            registers: Rows::new(registers),
            count,
            context: &before,
        };
        let mut chunk =
            Chunk { machine, code, step, ahead, old_blocks: self.fill_spans(&machine, first) };
        let mut dead = chunk.travel(&mut harvest.lists);
        chunk.machine.context = &after;
        chunk.conclude(&mut dead, &mut harvest.lists);
        dead.for_each(count, |index| harvest.dead.push((first + index) as u32));
    }

    /// Gives the number of blocks that hold no newborn.
    #[inline]
    fn fill_spans(&self, machine: &Machine<'_>, first: usize) -> usize {
        let first_newborn = self.len - self.spans.len();
        let old = first_newborn.saturating_sub(first).min(machine.count);
        let (spans, steps) =
            (machine.registers.row(register::SPAN), machine.registers.row(register::SPAN_STEPS));
        let seconds = self.step.seconds as f32;
        if old < machine.count
            || !(self.code.is_fused
                && self.code.step.instructions.is_empty()
                && self.code.step.stores.is_empty())
        {
            spans.fill(machine.count, seconds);
            steps.fill(machine.count, 1.0);
        }
        for index in old..machine.count {
            let share = self.spans[first + index - first_newborn];
            spans.set(index, share * seconds);
            steps.set(index, share);
        }
        if old == machine.count { machine.blocks() } else { old / LANES }
    }
}

impl Chunk<'_> {
    /// The share of the step that a particle lives through.
    #[inline]
    pub(super) fn span_steps(&self, index: usize) -> f32 {
        if index / LANES < self.old_blocks {
            1.0
        } else {
            self.machine.registers.row(register::SPAN_STEPS).get(index)
        }
    }

    /// Forces, motion and collisions. Gives the dead.
    #[inline]
    fn travel(&self, lists: &mut [EventList]) -> Marks {
        let (machine, code) = (&self.machine, self.code);
        if code.places_particles || code.motion.travel.is_some() {
            with_simd!(machine.context.level, simd => self.remember_positions(simd));
        }
        if let Some(notes) = code.layout.notes {
            notes.before_forces(machine);
        }
        machine.run(&code.step);
        if !code.events.is_empty() {
            machine.registers.row(register::REACHED).fill(machine.count, 1.0);
        }
        let (mut dead, mut near) = (Marks::default(), Marks::default());
        self.advance(&mut dead, &mut near);
        if let Some(notes) = code.layout.notes {
            notes.after_motion(machine, code);
        }
        if !self.meet_floor(&near, &mut dead) {
            near.for_each(machine.count, |index| self.collide(index, &mut dead, lists));
        }
        dead
    }

    /// For particles that will not come straight along their velocity.
    #[inline(always)]
    fn remember_positions<S: Simd>(&self, simd: S) {
        let (chunk, layout) = (self.machine.chunk, &self.code.layout);
        chunk.row(layout.stamp).fill(self.machine.count, f32::from_bits(self.step.stamp()));
        for block in 0..self.machine.blocks() {
            chunk
                .vector(layout.previous)
                .store(block, chunk.vector(row::POSITION).load(simd, block));
        }
    }

    /// Death and events.
    #[inline]
    fn conclude(&self, dead: &mut Marks, lists: &mut [EventList]) {
        let (machine, code) = (&self.machine, self.code);
        machine.run(&code.after);
        if code.kill.is_some() || code.layout.deadline.is_some() {
            with_simd!(machine.context.level, simd => {
                for block in 0..machine.blocks() {
                    if let Some(kill) = code.kill {
                        dead.0[block % BLOCKS] |= bits(machine.source(kill).load(simd, block).abs().simd_gt(0.0));
                    }
                    if let Some(deadline) = code.layout.deadline {
                        let age = machine.chunk.row(row::AGE).load(simd, block) * self.step.age_unit();
                        dead.0[block % BLOCKS] |= bits(age.simd_ge(machine.chunk.row(deadline).load(simd, block)));
                    }
                }
            });
        }
        if !code.events.is_empty() {
            self.fire(dead, lists);
        }
    }
}
