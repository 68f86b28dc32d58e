//! Finds the values of a program for drawing that can be made straight from the stored rows: the
//! share of life, which nearly every look reads, and whatever is a straight line over it.

use super::code::Slot;
use super::registers::register;
use crate::storage::row::LIFETIME;
use emberwire_nodes::plan::{Function, LARGEST, Operand, Operation, Plan};
use std::collections::HashMap;

/// A straight line from birth to death, times a uniform factor. Its ends are not below 0.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    ends: [f32; 2],
    factor: Slot,
}

impl Ramp {
    /// Its value at birth, and what it gains until death. The line stays finite and not below 0.
    #[inline(always)]
    pub fn line(&self, shared: &[f64]) -> [f32; 2] {
        let factor = self.factor.uniform(shared).max(0.0);
        let [first, last] =
            [(self.ends[0] * factor).min(LARGEST), (self.ends[1] * factor).min(LARGEST)];
        [first, last - first]
    }

    fn new(ends: [f32; 2], factor: Slot) -> Option<Self> {
        let is_plain = factor.is_uniform() && ends.iter().all(|end| (0.0..=LARGEST).contains(end));
        is_plain.then_some(Self { ends, factor })
    }

    fn times(self, factor: Slot) -> Option<Self> {
        let Slot::Constant(own) = self.factor else { return None };
        Self::new(self.ends.map(|end| end * own), factor)
    }
}

#[derive(Clone, Copy)]
enum Meaning {
    /// The drawn age in seconds.
    Seconds,
    Life,
    Ramp(Ramp),
}

/// What a program's registers are known to hold, as it is read from its start.
pub struct Meanings<'a> {
    plan: &'a Plan,
    known: HashMap<u32, Meaning>,
}

impl<'a> Meanings<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, known: HashMap::new() }
    }

    fn of(&self, operand: Operand) -> Option<Meaning> {
        let Operand::Register(register) = operand else { return None };
        self.known.get(&register).copied()
    }

    pub fn is_life(&self, operand: Operand) -> bool {
        matches!(self.of(operand), Some(Meaning::Life))
    }

    pub fn ramp(&self, operand: Operand, slot: Slot) -> Option<Ramp> {
        match self.of(operand) {
            Some(Meaning::Ramp(ramp)) => Some(ramp),
            _ => Ramp::new([1.0; 2], slot),
        }
    }

    /// Takes in the next operation, given where its inputs are.
    pub fn note(&mut self, operation: &Operation, [a, b, ..]: [Slot; 4]) {
        let inputs =
            [0, 1].map(|index| operation.inputs.get(index).and_then(|&input| self.of(input)));
        let age = Slot::Register(register::DRAWN_AGE as u32);
        let step = Slot::Constant(step_seconds(self.plan));
        for (channel, &output) in operation.outputs.iter().enumerate() {
            let meaning = match (operation.function, inputs) {
                (Function::Multiply, _) if [(age, step), (step, age)].contains(&(a, b)) => {
                    Some(Meaning::Seconds)
                }
                (Function::Divide, [Some(Meaning::Seconds), _])
                    if b == Slot::Row(LIFETIME as u32) =>
                {
                    Some(Meaning::Life)
                }
                (Function::Curve(curve), [Some(Meaning::Life), _]) => {
                    self.straight(curve, channel).map(Meaning::Ramp)
                }
                (Function::Multiply, [Some(Meaning::Ramp(ramp)), _]) => {
                    ramp.times(b).map(Meaning::Ramp)
                }
                (Function::Multiply, [_, Some(Meaning::Ramp(ramp))]) => {
                    ramp.times(a).map(Meaning::Ramp)
                }
                _ => None,
            };
            self.known.remove(&output);
            self.known.extend(meaning.map(|meaning| (output, meaning)));
        }
    }

    fn straight(&self, curve: u32, channel: usize) -> Option<Ramp> {
        let curve = &self.plan.curves[curve as usize];
        let [piece] = &curve.pieces[..] else { return None };
        let [start, slope, square, cube] = piece.cubics[channel];
        let is_straight = [piece.start, curve.end, square, cube] == [0.0, 1.0, 0.0, 0.0];
        Ramp::new([start, start + slope], Slot::Constant(1.0)).filter(|_| is_straight)
    }
}

/// As a plan's programs have it.
#[inline]
pub fn step_seconds(plan: &Plan) -> f32 {
    (1.0 / f64::from(plan.steps_per_second)) as f32
}
