//! Particles that are initialized ahead of their birth. A slow emitter spawns one or two in a step,
//! and running a program for eight costs no more. They are no part of the state.

use super::SystemCode;
use crate::simd::{LANES, memory};
use crate::storage::{Rows, Storage};
use emberwire_nodes::plan::{Cause, Function, Operand, System};

/// What a newborn's rows depend on, beyond the seed and its id.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SpawnDependency {
    Nothing,
    /// Shared values that do not depend on time.
    Shared,
    /// Its moment or its event. This also stands for births that fire or may be discarded.
    Moment,
}

impl SpawnDependency {
    pub fn of(system: &System, is_timed: &[bool]) -> Self {
        let programs = [&system.birth, &system.kept];
        let operations = || programs.into_iter().flat_map(|program| &program.operations);
        let stored =
            programs.into_iter().flat_map(|program| &program.stores).map(|store| &store.from);
        let mut births = Self::Nothing;
        for operand in operations().flat_map(|operation| &operation.inputs).chain(stored) {
            match *operand {
                Operand::Shared(index) if !is_timed[index as usize] => births = Self::Shared,
                Operand::Shared(_) | Operand::Event(_) | Operand::Span | Operand::Spawn(_) => {
                    return Self::Moment;
                }
                _ => {}
            }
        }
        let reads_step =
            operations().any(|operation| matches!(operation.function, Function::StepRandom(_)));
        let fires = system.events.iter().any(|event| event.cause == Cause::Birth);
        if reads_step || fires || system.parent.is_some() || system.discard.is_some() {
            Self::Moment
        } else {
            births
        }
    }
}

#[derive(Clone, Default)]
pub struct SpawnCache {
    rows: Vec<[f32; LANES]>,
    /// `None` while it holds nothing.
    first_id: Option<u32>,
}

impl SpawnCache {
    pub fn reset(&mut self, code: &SystemCode) {
        self.rows.resize(code.layout.has_previous, [0.0; LANES]);
        self.clear();
    }

    /// For when something has changed that births depend on.
    #[inline]
    pub fn clear(&mut self) {
        self.first_id = None;
    }

    #[inline]
    pub fn prefetch(&self) {
        memory::prefetch(self.rows.as_ptr(), 6);
    }

    /// Keeps the first block of a chunk.
    #[inline]
    pub fn keep(&mut self, chunk: Rows<'_>, code: &SystemCode, first_id: u32) {
        self.rows.clear();
        self.rows.extend((0..code.layout.has_previous).map(|row| chunk.row(row).block(0)));
        self.first_id = Some(first_id);
    }

    /// Appends the particles with these ids to a storage. False if it lacks any of them.
    #[inline]
    pub fn give(&self, particles: &mut Storage, first_id: u32, count: usize) -> bool {
        let Some(lane) = self.first_id.map(|own| first_id.wrapping_sub(own) as usize) else {
            return false;
        };
        let has_all = lane < LANES && lane + count <= LANES;
        for lane in lane..if has_all { lane + count } else { 0 } {
            particles.push(self.rows.iter().map(|numbers| numbers[lane % LANES]));
        }
        has_all
    }
}
