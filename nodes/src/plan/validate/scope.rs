//! Checks that programs and operands read only what exists where they stand.

use super::{Checked, at_most, require};
use crate::limits;
use crate::plan::operands::{Operands, Varies};
use crate::plan::{CORE_ATTRIBUTES, Function, Operand, Operation, Plan, PlanError, Program};

/// Which program an operation stands in.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Count,
    Birth,
    Kept,
    Step,
    After,
    Look,
}

/// What operands can refer to.
#[derive(Clone)]
pub struct Scope<'a> {
    pub plan: &'a Plan,
    pub shared: usize,
    pub attributes: usize,
    pub kept: usize,
    pub event_slots: usize,
    pub span: bool,
    pub spawn: bool,
    /// Which registers have been written.
    pub registers: Vec<bool>,
}

impl Scope<'_> {
    /// Whether an attribute exists, and is not one of those that every system has.
    pub fn is_own_row(&self, row: u32) -> bool {
        (CORE_ATTRIBUTES.len()..self.attributes).contains(&(row as usize))
    }

    pub fn operand(&self, operand: Operand) -> Checked {
        let exists = match operand {
            Operand::Constant(number) => number.abs() <= 1e30,
            Operand::Shared(index) => (index as usize) < self.shared,
            Operand::Register(index) => self.registers.get(index as usize) == Some(&true),
            Operand::Attribute(index) => (index as usize) < self.attributes,
            Operand::Kept(index) => (index as usize) < self.kept,
            Operand::Event(index) => (index as usize) < self.event_slots,
            Operand::Span => self.span,
            Operand::Spawn(_) => self.spawn,
        };
        if exists { Ok(()) } else { Err(PlanError::Invalid(format!("{operand:?} cannot be read"))) }
    }

    pub fn part(&self, part: &(impl Operands + Clone)) -> Checked {
        part.clone().operands().into_iter().try_for_each(|(operand, varies)| {
            require(
                varies == Varies::Yes || operand.is_uniform(),
                "a value must be the same for all particles",
            )?;
            self.operand(*operand)
        })
    }

    /// Checks an operation's inputs, and gives the number of its results.
    pub fn inputs(&self, operation: &Operation) -> Result<usize, PlanError> {
        require(
            operation.inputs.len() == operation.function.input_count(),
            "an operation has the wrong number of inputs",
        )?;
        operation.inputs.iter().try_for_each(|&input| self.operand(input))?;
        self.results(operation.function)
    }

    /// Checks what a function refers to, and gives the number of its results.
    pub fn results(&self, function: Function) -> Result<usize, PlanError> {
        match function {
            Function::MeshPoint(mesh) => {
                require((mesh as usize) < self.plan.meshes.len(), "a mesh does not exist")?
            }
            Function::Texture(sampler) => {
                require((sampler as usize) < self.plan.samplers.len(), "a texture does not exist")?
            }
            _ => {}
        }
        let results = function.output_count(&self.plan.curves);
        require(results > 0, "a curve does not exist")?;
        Ok(results)
    }

    /// The scope after a program that may store to `targets` places.
    pub fn program(
        mut self,
        program: &Program,
        phase: Phase,
        targets: usize,
    ) -> Result<Self, PlanError> {
        at_most(program.register_count(), limits::REGISTERS, "registers")?;
        self.registers = vec![false; program.register_count()];
        for operation in &program.operations {
            let allowed = match operation.function {
                Function::Time
                | Function::Parameter(_)
                | Function::Placement
                | Function::Emitting => false,
                Function::SharedHash(_) => false,
                Function::NearestSurface => phase == Phase::Step,
                Function::Light => phase == Phase::Look,
                function if function.reads_frame() => phase == Phase::Look,
                Function::StepRandom(_) => phase != Phase::Kept,
                _ => true,
            };
            require(allowed, "an operation stands in the wrong program")?;
            require(
                self.inputs(operation)? == operation.outputs.len(),
                "an operation has the wrong number of results",
            )?;
            for &output in &operation.outputs {
                require(
                    !operation.inputs.contains(&Operand::Register(output)),
                    "an operation overwrites its input",
                )?;
                self.registers[output as usize] = true;
            }
        }
        for store in &program.stores {
            require((store.to as usize) < targets, "a store goes nowhere")?;
            self.operand(store.from)?;
        }
        Ok(self)
    }
}
