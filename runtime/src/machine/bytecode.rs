//! The bytecode that the interpreter runs, and its translation from a plan's programs. It is never
//! stored, so it can change freely.

use super::peephole::{Peephole, Ramp};
use super::registers::register;
use crate::simd::finite_number;
use crate::simd::random::Key;
use crate::storage::Attribute;
use crate::storage::row::{AGE, POSITION};
use emberwire_nodes::plan::{Function, Operand, Plan, Program, SpawnValue};
use std::collections::{BTreeSet, HashMap};

/// Where the machine finds a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// A row of the chunk.
    Row(u32),
    Register(u32),
    Constant(f32),
    Shared(u32),
}

impl From<Attribute> for Slot {
    fn from(attribute: Attribute) -> Self {
        match attribute {
            Attribute::Row(row) => Self::Row(row as u32),
            Attribute::Constant(number) => Self::Constant(number),
        }
    }
}

impl Slot {
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Shared(_))
    }

    /// The number of a uniform slot, and 0 for any other.
    #[inline(always)]
    pub fn uniform(self, shared: &[f64]) -> f32 {
        match self {
            Self::Constant(number) => number,
            Self::Shared(index) => finite_number(shared[index as usize] as f32),
            Self::Row(_) | Self::Register(_) => 0.0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub function: Function,
    pub inputs: [Slot; 4],
    /// Registers, and 0 for those that the function lacks.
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

/// What must be filled in before a look program runs.
#[derive(Clone, Debug, Default)]
pub struct DrawInputs {
    /// The registers of the drawn moment.
    pub position: bool,
    pub age: bool,
    pub life: bool,
    /// The stored rows that it reads.
    pub rows: Vec<usize>,
}

impl DrawInputs {
    #[inline]
    pub fn any(&self) -> bool {
        self.position || self.age || self.life || !self.rows.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// Rows of the chunk, and what goes there.
    pub stores: Vec<(usize, Slot)>,
    pub from_event: Vec<Preload>,
    /// Registers, and what they take of each birth.
    pub from_spawn: Vec<(usize, SpawnValue)>,
    /// The shared values that depend on the time of birth.
    pub from_clock: Vec<Preload>,
    /// Registers that hold a uniform value, for kernels that take only rows.
    pub broadcasts: Vec<(usize, Slot)>,
    pub needs: DrawInputs,
    pub reads_span: bool,
    /// How many it needs, the fixed ones included.
    pub registers: usize,
}

impl Code {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.instructions.is_empty() && self.stores.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Preloaded {
    Event(u32),
    Clock(u32),
    Spawn(SpawnValue),
}

/// Translates one program, and the operands that are read after it.
pub struct Translator<'a> {
    code: Code,
    /// The row of the first kept value.
    kept: u32,
    /// For a birth: which shared values depend on time.
    timed: &'a [bool],
    preloaded: HashMap<Preloaded, u32>,
    /// What is read after the program, if all else is to be dropped.
    results: Option<Vec<Slot>>,
    /// For drawing, where position and age are those of the drawn moment.
    drawing: Option<Peephole<'a>>,
}

impl<'a> Translator<'a> {
    pub fn new(kept: usize) -> Self {
        Self {
            code: Code::default(),
            kept: kept as u32,
            drawing: None,
            timed: &[],
            preloaded: HashMap::new(),
            results: None,
        }
    }

    pub fn for_drawing(self, plan: &'a Plan) -> Self {
        Self { drawing: Some(Peephole::new(plan)), ..self.pruned() }
    }

    /// For a program with no stores, of which only some results are read.
    pub fn pruned(self) -> Self {
        Self { results: Some(Vec::new()), ..self }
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
                | Function::Cells(stream)
                | Function::Curl(stream) => Key::stream(stream),
                _ => Key::default(),
            };
            let inputs = std::array::from_fn(|index| {
                self.resolve(operation.inputs.get(index).copied().unwrap_or_default())
            });
            if let Some(peephole) = &mut self.drawing {
                peephole.note(operation, inputs);
            }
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

    /// For an operand that is read after the program.
    pub fn slot(&mut self, operand: Operand) -> Slot {
        let slot = self.resolve(operand);
        self.results.iter_mut().for_each(|results| results.push(slot));
        slot
    }

    fn resolve(&mut self, operand: Operand) -> Slot {
        let is_drawing = self.drawing.is_some();
        match operand {
            Operand::Constant(number) => Slot::Constant(finite_number(number as f32)),
            Operand::Shared(index) if self.timed.get(index as usize) == Some(&true) => {
                self.preload(Preloaded::Clock(index))
            }
            Operand::Shared(index) => Slot::Shared(index),
            Operand::Register(_)
                if self.drawing.as_ref().is_some_and(|peephole| peephole.is_life(operand)) =>
            {
                Slot::Register(register::DRAWN_LIFE as u32)
            }
            Operand::Register(index) => Slot::Register(index + register::FIRST_FREE as u32),
            Operand::Attribute(row) if is_drawing && (row as usize) < POSITION + 3 => {
                Slot::Register(register::DRAWN_POSITION as u32 + row)
            }
            Operand::Attribute(row) if is_drawing && row as usize == AGE => {
                Slot::Register(register::DRAWN_AGE as u32)
            }
            Operand::Attribute(row) => Slot::Row(row),
            Operand::Kept(index) => Slot::Row(self.kept + index),
            Operand::Event(slot) => self.preload(Preloaded::Event(slot)),
            Operand::Spawn(value) => self.preload(Preloaded::Spawn(value)),
            Operand::Span => {
                self.code.reads_span = true;
                Slot::Register(register::SPAN as u32)
            }
        }
    }

    pub fn slots<const N: usize>(&mut self, operands: [Operand; N]) -> [Slot; N] {
        operands.map(|operand| self.slot(operand))
    }

    /// An operand of a program for drawing, if it needs no row.
    pub fn ramp(&mut self, operand: Operand) -> Option<Ramp> {
        let slot = self.resolve(operand);
        self.drawing.as_ref()?.ramp(operand, slot)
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

    fn preload(&mut self, from: Preloaded) -> Slot {
        let code = &mut self.code;
        Slot::Register(*self.preloaded.entry(from).or_insert_with(|| {
            let register = code.registers;
            match from {
                Preloaded::Event(slot) => {
                    code.from_event.push(Preload { register, from: slot as usize })
                }
                Preloaded::Clock(value) => {
                    code.from_clock.push(Preload { register, from: value as usize })
                }
                Preloaded::Spawn(value) => code.from_spawn.push((register, value)),
            }
            code.registers += 1;
            code.registers as u32 - 1
        }))
    }

    pub fn finish(mut self) -> Code {
        if let Some(results) = self.results.take() {
            self.prune(&results);
        }
        self.code
    }

    /// Drops the instructions whose results nothing reads, and lists what the others need.
    fn prune(&mut self, results: &[Slot]) {
        let (mut registers, mut rows) = (BTreeSet::new(), BTreeSet::new());
        let mut need = |slots: &[Slot], registers: &mut BTreeSet<u32>| {
            for slot in slots {
                match *slot {
                    Slot::Row(row) => _ = rows.insert(row as usize),
                    Slot::Register(register) => _ = registers.insert(register),
                    Slot::Constant(_) | Slot::Shared(_) => {}
                }
            }
        };
        need(results, &mut registers);
        let instructions = &mut self.code.instructions;
        instructions.reverse();
        instructions.retain(|instruction| {
            let outputs = instruction.outputs.iter().filter(|&&output| output != 0);
            let is_read = outputs.filter(|output| registers.remove(output)).count() > 0;
            if is_read {
                need(&instruction.inputs, &mut registers);
            }
            is_read
        });
        instructions.reverse();
        let reads = |first: usize, count| {
            (first..first + count).any(|index| registers.contains(&(index as u32)))
        };
        self.code.needs = DrawInputs {
            position: reads(register::DRAWN_POSITION, 3),
            age: reads(register::DRAWN_AGE, 1),
            life: reads(register::DRAWN_LIFE, 1),
            rows: rows.into_iter().collect(),
        };
    }
}
