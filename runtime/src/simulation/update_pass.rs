//! Takes all of a system's chunks through a step, on one thread or on several.

use super::block_contacts::Waiting;
use super::chunk_step::{BATCH, BatchOutcome, Chunk};
use super::integrate::WholeStep;
use super::{EventList, Step, SystemCode};
use crate::collision::{Obstacle, nearest_surface};
use crate::machine::{self, Context, Machine};
use crate::simd::LANES;
use crate::storage::{CHUNK, PrefetchCursor, Row, Rows, Storage};

/// What stepping some chunks gave.
#[derive(Default)]
pub struct StepOutput {
    /// The places of the dead, rising.
    pub dead: Vec<u32>,
    /// One list for each of the system's events.
    pub lists: Vec<EventList>,
    waiting: Waiting,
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
        let layout = &self.code.layout;
        if self.len == 0 {
            return &mut [];
        }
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
                        let ahead = PrefetchCursor::of(rows).past(rows.len());
                        self.step_batch(rows, (task * TASK + batch * BATCH) * CHUNK, ahead, output);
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
            self.step_batch(rows, first, ahead, &mut outputs[0]);
            if removes_early {
                particles.remove_dead(&mut outputs[0].dead, layout);
            }
        }
        &mut outputs[..1]
    }

    /// `first` is the place of the batch's first particle, and `last` what comes after its last.
    fn step_batch(
        &self,
        rows: &mut [Row],
        first: usize,
        last: PrefetchCursor,
        output: &mut StepOutput,
    ) {
        let Self { code, step, obstacles, .. } = *self;
        if output.lists.len() < code.events.len() {
            output.lists.resize_with(code.events.len(), EventList::default);
        }
        let query = |point, reach| nearest_surface(obstacles, point, reach);
        let before = Context { nearest_surface: Some(&query), ..step.context(code) };
        let after = Context { shared: step.shared_after, ..before };
        let (len, first_newborn, stride) = (
            (self.len - first).min(BATCH * CHUNK),
            self.len - self.spans.len(),
            code.layout.stride,
        );
        let (old, spans) = (
            first_newborn.saturating_sub(first),
            &self.spans[first.saturating_sub(first_newborn)..],
        );
        let (start, batch, chunks) =
            (PrefetchCursor::of(rows), Rows::new(rows), len.div_ceil(CHUNK));
        let mut outcome = BatchOutcome { dead: Default::default(), lists: &mut output.lists };
        machine::with_rows(code.registers, |registers| {
            let machine = Machine {
                chunk: batch,
                registers: Rows::new(registers),
                count: 0,
                context: &before,
            };
            let whole = WholeStep::new(code, step, obstacles);
            let mut chunk = Chunk {
                machine,
                code,
                step,
                obstacles,
                whole,
                batch,
                nth: 0,
                old,
                spans,
                old_blocks: 0,
                own: start,
                ahead: start,
            };
            for nth in 0..chunks {
                let (count, is_last) = ((len - nth * CHUNK).min(CHUNK), nth + 1 == chunks);
                chunk.machine =
                    Machine { chunk: batch.part(nth * stride, stride), count, ..machine };
                (chunk.nth, chunk.own) = (nth, start.past(nth * stride));
                chunk.ahead = if is_last { last } else { chunk.own.past(stride) };
                let old = old.saturating_sub(nth * CHUNK);
                chunk.old_blocks = if old >= count { chunk.machine.blocks() } else { old / LANES };
                chunk.move_particles(&mut output.waiting, &mut outcome);
                if is_last || !code.defers_contacts {
                    chunk.collide_waiting(&mut output.waiting, &mut outcome);
                }
                chunk.machine.context = &after;
                chunk.finish_step(&mut outcome);
            }
        });
        for (nth, dead) in outcome.dead[..chunks].iter().enumerate() {
            dead.for_each((len - nth * CHUNK).min(CHUNK), |index| {
                start.past(nth * stride).fetch_number(code.layout.id, index);
                output.dead.push((first + nth * CHUNK + index) as u32);
            });
        }
    }
}
