//! Runs part of a look program for the simulation's sake: for a parent's pose, or a trail's past.

use super::{Step, SystemCode, SystemState};
use crate::machine::{self, Code, Context, Lighting, Machine, Slot, Translator};
use crate::storage::Rows;
use emberwire_nodes::plan::{Operand, Program};

pub struct LookSampler {
    pub code: Code,
    pub results: Vec<Slot>,
}

impl LookSampler {
    pub fn new(translator: Translator<'_>, program: &Program, results: &[Operand]) -> Self {
        let mut translator = translator.program(program, 0);
        let results = results.iter().map(|&result| translator.slot(result)).collect();
        Self { results, code: translator.finish() }
    }

    /// Visits each chunk of a system that has finished a step, after the program has run on it.
    pub(super) fn run_after_step(
        &self,
        state: &mut SystemState,
        code: &SystemCode,
        step: &Step<'_>,
        mut visit: impl FnMut(&Machine<'_>),
    ) {
        let table = state.parents.as_ref().and_then(|parents| parents.table(&code.layout));
        let context = Context {
            shared: step.shared_after,
            frames: table.as_ref(),
            lighting: Some(&Lighting::WHITE),
            ..step.context(code)
        };
        machine::with_rows(self.code.registers, |registers| {
            let registers = Rows::new(registers);
            for (rows, count) in state.particles.chunks_mut() {
                let machine =
                    Machine { chunk: Rows::new(rows), registers, count, context: &context };
                machine.run(&self.code);
                visit(&machine);
            }
        });
    }
}
