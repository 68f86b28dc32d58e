//! A peephole pass over look programs. It finds the values that need no instructions: the share of
//! life, which nearly every look reads, and whatever is linear in it.

use super::bytecode::Slot;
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
enum KnownValue {
    /// The drawn age in seconds.
    Seconds,
    Life,
    Ramp(Ramp),
}

/// What a program's registers are known to hold, as it is read from its start.
pub struct Peephole<'a> {
    plan: &'a Plan,
    known: HashMap<u32, KnownValue>,
}

impl<'a> Peephole<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, known: HashMap::new() }
    }

    fn of(&self, operand: Operand) -> Option<KnownValue> {
        let Operand::Register(register) = operand else { return None };
        self.known.get(&register).copied()
    }

    pub fn is_life(&self, operand: Operand) -> bool {
        matches!(self.of(operand), Some(KnownValue::Life))
    }

    pub fn ramp(&self, operand: Operand, slot: Slot) -> Option<Ramp> {
        match self.of(operand) {
            Some(KnownValue::Ramp(ramp)) => Some(ramp),
            _ => Ramp::new([1.0; 2], slot),
        }
    }

    /// Records what the next operation's results hold, given the slots of its first inputs.
    pub fn note(&mut self, operation: &Operation, [a, b, ..]: [Slot; 4]) {
        let inputs =
            [0, 1].map(|index| operation.inputs.get(index).and_then(|&input| self.of(input)));
        let age = Slot::Register(register::DRAWN_AGE as u32);
        let step = Slot::Constant(step_seconds(self.plan));
        for (channel, &output) in operation.outputs.iter().enumerate() {
            let value = match (operation.function, inputs) {
                (Function::Multiply, _) if [(age, step), (step, age)].contains(&(a, b)) => {
                    Some(KnownValue::Seconds)
                }
                (Function::Divide, [Some(KnownValue::Seconds), _])
                    if b == Slot::Row(LIFETIME as u32) =>
                {
                    Some(KnownValue::Life)
                }
                (Function::Curve(curve), [Some(KnownValue::Life), _]) => {
                    self.straight(curve, channel).map(KnownValue::Ramp)
                }
                (Function::Multiply, [Some(KnownValue::Ramp(ramp)), _]) => {
                    ramp.times(b).map(KnownValue::Ramp)
                }
                (Function::Multiply, [_, Some(KnownValue::Ramp(ramp))]) => {
                    ramp.times(a).map(KnownValue::Ramp)
                }
                _ => None,
            };
            self.known.remove(&output);
            self.known.extend(value.map(|value| (output, value)));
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

/// The length of a step, rounded as the constant in a plan's programs is.
#[inline]
pub fn step_seconds(plan: &Plan) -> f32 {
    (1.0 / f64::from(plan.steps_per_second)) as f32
}
