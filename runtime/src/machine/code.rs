//! Programs as the machine runs them. Unlike the plan's form, this one can change freely.

use super::rows::register;
use crate::simd::finite_number;
use crate::simd::random::Key;
use emberwire_nodes::plan::{Function, Operand, Program};
use std::collections::{BTreeSet, HashMap};

/// Where the machine finds a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// Of the chunk.
    Row(u32),
    Register(u32),
    Constant(f32),
    Shared(u32),
}

impl Slot {
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Shared(_))
    }
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub function: Function,
    pub inputs: [Slot; 4],
    /// Registers.
    pub outputs: [u32; 6],
    /// Of the function's stream, if it has one.
    pub key: Key,
}

/// A register that must be filled, for each particle, before the program runs.
#[derive(Clone, Copy, Debug)]
pub struct Preload {
    pub register: usize,
    /// A slot of the event, or a shared value.
    pub from: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// Rows of the chunk, and what goes there.
    pub stores: Vec<(usize, Slot)>,
    pub from_event: Vec<Preload>,
    /// The shared values that depend on the time of birth.
    pub from_clock: Vec<Preload>,
    /// Registers that hold a uniform value, for kernels that take only rows.
    pub broadcasts: Vec<(usize, Slot)>,
    /// How many it needs, the fixed ones included.
    pub registers: usize,
}

/// Translates one program, and the operands that are read after it.
pub struct Translator<'a> {
    code: Code,
    /// The row of the first kept value.
    kept: u32,
    /// Whether position and age are those of the drawn moment.
    drawing: bool,
    /// For a birth: which shared values depend on time.
    timed: &'a [bool],
    preloaded: HashMap<(bool, u32), u32>,
    rows: BTreeSet<usize>,
}

impl<'a> Translator<'a> {
    pub fn new(kept: usize) -> Self {
        Self {
            code: Code::default(),
            kept: kept as u32,
            drawing: false,
            timed: &[],
            preloaded: HashMap::new(),
            rows: BTreeSet::new(),
        }
    }

    pub fn for_drawing(self) -> Self {
        Self { drawing: true, ..self }
    }

    pub fn for_births(self, timed: &'a [bool]) -> Self {
        Self { timed, ..self }
    }

    /// `first_row` is where the store to 0 goes.
    pub fn program(mut self, program: &Program, first_row: usize) -> Self {
        self.code.registers = register::FIRST_FREE + program.register_count();
        for operation in &program.operations {
            let key = match operation.function {
                Function::Random(stream)
                | Function::StepRandom(stream)
                | Function::Hash(stream)
                | Function::Noise(stream)
                | Function::Curl(stream) => Key::stream(stream),
                _ => Key::default(),
            };
            let inputs = std::array::from_fn(|index| {
                self.slot(operation.inputs.get(index).copied().unwrap_or_default())
            });
            let outputs = std::array::from_fn(|index| {
                operation
                    .outputs
                    .get(index)
                    .map_or(0, |output| output + register::FIRST_FREE as u32)
            });
            self.code.instructions.push(Instruction {
                function: operation.function,
                inputs,
                outputs,
                key,
            });
        }
        self.code.stores = program
            .stores
            .iter()
            .map(|store| (first_row + store.to as usize, self.slot(store.from)))
            .collect();
        self
    }

    pub fn slot(&mut self, operand: Operand) -> Slot {
        use crate::simulation::row::{AGE, POSITION};
        match operand {
            Operand::Constant(number) => Slot::Constant(finite_number(number as f32)),
            Operand::Shared(index) if self.timed.get(index as usize) == Some(&true) => {
                self.preload(false, index)
            }
            Operand::Shared(index) => Slot::Shared(index),
            Operand::Register(index) => Slot::Register(index + register::FIRST_FREE as u32),
            Operand::Attribute(row) if self.drawing && (row as usize) < POSITION + 3 => {
                Slot::Register(register::DRAWN_POSITION as u32 + row)
            }
            Operand::Attribute(row) if self.drawing && row as usize == AGE => {
                Slot::Register(register::DRAWN_AGE as u32)
            }
            Operand::Attribute(row) => self.row(row),
            Operand::Kept(index) => self.row(self.kept + index),
            Operand::Event(slot) => self.preload(true, slot),
            Operand::Span => Slot::Register(register::SPAN as u32),
        }
    }

    pub fn slots<const N: usize>(&mut self, operands: [Operand; N]) -> [Slot; N] {
        operands.map(|operand| self.slot(operand))
    }

    /// The register or the chunk's row that an operand can be read from.
    pub fn in_row(&mut self, operand: Operand) -> Slot {
        let slot = self.slot(operand);
        if !slot.is_uniform() {
            return slot;
        }
        let code = &mut self.code;
        let known =
            code.broadcasts.iter().find(|(_, other)| *other == slot).map(|&(register, _)| register);
        Slot::Register(known.unwrap_or_else(|| {
            code.broadcasts.push((code.registers, slot));
            code.registers += 1;
            code.registers - 1
        }) as u32)
    }

    fn row(&mut self, row: u32) -> Slot {
        self.rows.insert(row as usize);
        Slot::Row(row)
    }

    pub fn rows_read(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().copied()
    }

    fn preload(&mut self, is_event: bool, from: u32) -> Slot {
        let code = &mut self.code;
        Slot::Register(*self.preloaded.entry((is_event, from)).or_insert_with(|| {
            let list = if is_event { &mut code.from_event } else { &mut code.from_clock };
            list.push(Preload { register: code.registers, from: from as usize });
            code.registers += 1;
            code.registers as u32 - 1
        }))
    }

    pub fn finish(self) -> Code {
        self.code
    }
}
