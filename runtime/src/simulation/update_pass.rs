//! Takes all of a system's chunks through a step, on one thread or on several.

use super::chunk_step::Chunk;
use super::fused_step::{BATCH, Batch, FusedPass};
use super::static_plane::StaticPlane;
use super::{EventList, Step, SystemCode};
use crate::collision::{Obstacle, nearest_surface};
use crate::machine::{self, Context, Machine, register};
use crate::simd::LANES;
use crate::storage::{CHUNK, ChunkMask, PrefetchCursor, Row, Rows, Storage};

/// What stepping some chunks gave.
#[derive(Default)]
pub struct StepOutput {
    /// The places of the dead, rising.
    pub dead: Vec<u32>,
    /// One list for each of the system's events.
    pub lists: Vec<EventList>,
}

/// What all chunks of a system share in a step.
pub struct UpdatePass<'a> {
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    pub obstacles: &'a [Obstacle],
    pub len: usize,
    /// For the newborns, which come last: the share of the step that each lives through.
    pub spans: &'a [f32],
}

impl UpdatePass<'_> {
    /// Gives the outputs in the order of the chunks. Some of the dead may be removed already.
    #[inline]
    pub fn run<'h>(
        &self,
        particles: &mut Storage,
        outputs: &'h mut Vec<StepOutput>,
    ) -> &'h mut [StepOutput] {
        let (layout, fused) =
            (&self.code.layout, FusedPass::of(self.code, self.step, self.obstacles));
        let last = self.step.following.unwrap_or(particles.ahead());
        #[cfg(feature = "parallel")]
        {
            use rayon::prelude::*;
            /// The chunks that a thread takes at once.
            const TASK: usize = 4 * BATCH;
            let tasks = self.len.div_ceil(TASK * CHUNK);
            if tasks > 2 && rayon::current_num_threads() > 1 {
                if outputs.len() < tasks {
                    outputs.resize_with(tasks + tasks / 2, StepOutput::default);
                }
                let work = particles
                    .rows_mut()
                    .par_chunks_mut(TASK * layout.stride)
                    .zip(&mut outputs[..tasks]);
                work.enumerate().for_each(|(task, (rows, output))| {
                    for (batch, rows) in rows.chunks_mut(BATCH * layout.stride).enumerate() {
                        let (first, ahead) = (
                            (task * TASK + batch * BATCH) * CHUNK,
                            PrefetchCursor::of(rows).past(rows.len()),
                        );
                        self.step_batch(fused.as_ref(), rows, first, ahead, output);
                    }
                });
                return &mut outputs[..tasks];
            }
        }
        if outputs.is_empty() {
            outputs.push(StepOutput::default());
        }
        // Events must be listed in order. With none, the last batch goes first, and each one's dead
        // are removed while it is in the cache. That leaves the same order as removing them all
        // afterwards, and it ends where drawing begins.
        let (batches, removes_early) =
            (self.len.div_ceil(BATCH * CHUNK), self.code.events.is_empty());
        let (start, batch_rows) = (particles.ahead(), BATCH * layout.stride);
        let nth = |turn: usize| if removes_early { batches - 1 - turn } else { turn };
        for turn in 0..batches {
            let ahead =
                if turn + 1 < batches { start.past(nth(turn + 1) * batch_rows) } else { last };
            let first = nth(turn) * BATCH * CHUNK;
            let chunks = (self.len - first).div_ceil(CHUNK).min(BATCH);
            let rows =
                &mut particles.rows_mut()[nth(turn) * batch_rows..][..chunks * layout.stride];
            self.step_batch(fused.as_ref(), rows, first, ahead, &mut outputs[0]);
            if removes_early {
                particles.remove_dead(&mut outputs[0].dead, layout);
            }
        }
        &mut outputs[..1]
    }

    /// `first` is the place of the batch's first particle, and `ahead` what comes after its last.
    #[inline]
    fn step_batch(
        &self,
        fused: Option<&FusedPass<'_>>,
        rows: &mut [Row],
        first: usize,
        ahead: PrefetchCursor,
        output: &mut StepOutput,
    ) {
        let count = (self.len - first).min(BATCH * CHUNK);
        let Some(fused) = fused else { return self.step_chunks(rows, first, ahead, output) };
        let spans = self.spans_of(first, count);
        fused.run(Batch { rows, count, spans, ahead }, first, &mut output.dead);
    }

    /// The spans of the newborns among some particles.
    #[inline]
    fn spans_of(&self, first: usize, count: usize) -> &[f32] {
        let first_newborn = self.len - self.spans.len();
        &self.spans
            [first.saturating_sub(first_newborn)..(first + count).saturating_sub(first_newborn)]
    }

    fn step_chunks(
        &self,
        rows: &mut [Row],
        first: usize,
        last: PrefetchCursor,
        output: &mut StepOutput,
    ) {
        let (code, step) = (self.code, self.step);
        if output.lists.len() < code.events.len() {
            output.lists.resize_with(code.events.len(), EventList::default);
        }
        let (obstacles, plane) = (self.obstacles, StaticPlane::of(code, self.obstacles));
        let query = |point, reach| nearest_surface(obstacles, point, reach);
        let before = Context { nearest_surface: Some(&query), ..step.context(code) };
        let after = Context { shared: step.shared_after, ..before };
        let chunks = rows.len() / code.layout.stride;
        machine::with_rows(code.registers, |registers| {
            let registers = Rows::new(registers);
            for (index, rows) in rows.chunks_exact_mut(code.layout.stride).enumerate() {
                let ahead = if index + 1 < chunks {
                    PrefetchCursor::of(rows).past(rows.len())
                } else {
                    last
                };
                let first = first + index * CHUNK;
                let count = (self.len - first).min(CHUNK);
                let machine =
                    Machine { chunk: Rows::new(rows), registers, count, context: &before };
                let old_blocks = self.fill_spans(&machine, first);
                let (mut chunk, mut dead) = (
                    Chunk { machine, code, step, obstacles, ahead, old_blocks },
                    ChunkMask::default(),
                );
                chunk.move_particles(plane.as_ref(), &mut dead, &mut output.lists);
                chunk.machine.context = &after;
                chunk.finish_step(&mut dead, &mut output.lists);
                dead.for_each(count, |index| output.dead.push((first + index) as u32));
            }
        });
    }

    /// Gives the number of blocks that hold no newborn.
    #[inline]
    fn fill_spans(&self, machine: &Machine<'_>, first: usize) -> usize {
        let (spans, steps) =
            (machine.registers.row(register::SPAN), machine.registers.row(register::SPAN_STEPS));
        let (shares, seconds) = (self.spans_of(first, machine.count), self.step.seconds as f32);
        let old = machine.count - shares.len();
        spans.fill(machine.count, seconds);
        steps.fill(machine.count, 1.0);
        for (index, &share) in (old..).zip(shares) {
            spans.set(index, share * seconds);
            steps.set(index, share);
        }
        if shares.is_empty() { machine.blocks() } else { old / LANES }
    }
}
