//! An edit to how particles are born leaves the live ones as they were. This brings them up to
//! date where that is quick, and otherwise notes that they are not.

use super::Timeline;
use crate::fault::Activity;
use emberwire_nodes::plan::{Attribute, Emission, Function, Operand, Operation, Plan, System};
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::time::{Duration, Instant};

/// The longest that a replay after each edit of a drag may take.
const QUICK: Duration = Duration::from_millis(60);
/// Particles that are replaced within these seconds show an edit soon enough.
const SOON: f64 = 1.5;

/// A hash of how each number of a birth is computed. It does not depend on where a plan keeps things.
struct Fingerprints<'a> {
    plan: &'a Plan,
    shared: Vec<u64>,
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl<'a> Fingerprints<'a> {
    fn new(plan: &'a Plan) -> Self {
        let mut prints = Self { plan, shared: Vec::new() };
        for operation in &plan.shared {
            let own = prints.of_operation(operation, &[]);
            prints.shared.extend(
                (0..operation.function.output_count(&plan.curves))
                    .map(|result| hash((own, result))),
            );
        }
        prints
    }

    fn of_operand(&self, operand: Operand, registers: &[u64]) -> u64 {
        match operand {
            Operand::Constant(number) => (number as f32).to_bits().into(),
            Operand::Shared(index) => self.shared[index as usize],
            Operand::Register(register) => registers[register as usize],
            other => hash(std::mem::discriminant(&other)),
        }
    }

    fn of_operation(&self, operation: &Operation, registers: &[u64]) -> u64 {
        let function = match operation.function {
            Function::Curve(curve) => hash(format!("{:?}", self.plan.curves[curve as usize])),
            Function::MeshPoint(mesh) => hash(self.plan.meshes[mesh as usize].positions.len()),
            Function::Parameter(slot) => hash(
                self.plan
                    .parameters
                    .iter()
                    .flat_map(|it| &it.default)
                    .nth(slot as usize)
                    .map(|it| it.to_bits()),
            ),
            other => hash(other),
        };
        hash((
            function,
            Vec::from_iter(operation.inputs.iter().map(|&it| self.of_operand(it, registers))),
        ))
    }

    fn of_emission(&self, system: &System) -> u64 {
        let operands = match system.emission {
            Emission::Steady { rate, per_meter, delay, duration } => {
                vec![rate, per_meter, delay, duration]
            }
            Emission::Bursts { count, variation, delay, spread, interval, repeats, .. } => {
                vec![count, variation, delay, spread, interval, repeats]
            }
            Emission::Events { count, .. } if count.is_uniform() => vec![count],
            _ => Vec::new(),
        };
        hash(Vec::from_iter(operands.into_iter().map(|it| self.of_operand(it, &[]))))
    }

    /// By the name of each attribute, less the plan's own bookkeeping.
    fn of_attributes(&self, system: &'a System) -> HashMap<&'a str, u64> {
        let mut registers = vec![0; system.birth.register_count()];
        for operation in &system.birth.operations {
            let own = self.of_operation(operation, &registers);
            operation
                .outputs
                .iter()
                .zip(0..)
                .for_each(|(&to, result)| registers[to as usize] = hash((own, result)));
        }
        let initial = system
            .attributes
            .iter()
            .chain(&system.constants)
            .map(|it| (it.name.as_str(), it.initial.to_bits().into()));
        let stored = system.birth.stores.iter().map(|it| {
            (system.attributes[it.to as usize].name.as_str(), self.of_operand(it.from, &registers))
        });
        initial.chain(stored).filter(|(name, _)| !name.starts_with('#')).collect()
    }
}

/// The emitters whose particles would be born otherwise under the new plan.
pub(super) fn changed(old: &Plan, new: &Plan) -> Vec<String> {
    let (old_prints, new_prints) = (Fingerprints::new(old), Fingerprints::new(new));
    let is_changed = |system: &&System| {
        let Some(earlier) = old.systems.iter().find(|it| it.name == system.name) else {
            return true;
        };
        let (before, after) = (old_prints.of_attributes(earlier), new_prints.of_attributes(system));
        // A swap gives live particles the constants, and the initial value of a new attribute.
        let differs =
            |(row, attribute): (usize, &Attribute)| match before.get(attribute.name.as_str()) {
                Some(print) => after.get(attribute.name.as_str()) != Some(print),
                None => {
                    after.contains_key(attribute.name.as_str())
                        && system.birth.stores.iter().any(|it| it.to as usize == row)
                }
            };
        old_prints.of_emission(earlier) != new_prints.of_emission(system)
            || system.attributes.iter().enumerate().any(differs)
    };
    new.systems.iter().filter(is_changed).map(|system| system.name.clone()).collect()
}

impl Timeline {
    /// Whether long-lived particles are still those from before an edit.
    pub fn needs_restart(&self) -> bool {
        !self.is_exact && self.seek.is_none() && self.time() < self.outdated_until
    }

    pub(super) fn follow_births(&mut self, emitters: &[String]) {
        let step = self.step();
        if emitters.is_empty() || self.seek.is_some() {
            return;
        }
        if self.step_time.mul_f64(step as f64) <= QUICK {
            self.seek_step(step);
            if let Some((run, target)) = self.seek.take() {
                let deadline = Instant::now() + 2 * QUICK;
                self.change(Activity::Seeking, |this, shown| {
                    this.continue_seek(shown, run, target, deadline)
                });
            }
            return;
        }
        let time = self.time();
        for track in self.tracks.iter().filter(|track| emitters.contains(&track.emitter)) {
            let until = track.end().min(time + track.lifetimes[1]);
            if track.first < time && until > time + SOON {
                self.outdated_until = self.outdated_until.max(until);
            }
        }
    }

    /// Follows what a step costs. One that the machine held up counts little.
    pub(super) fn note_step_time(&mut self, taken: Duration) {
        let taken = taken.min(2 * self.step_time + Duration::from_micros(50));
        self.step_time = (7 * self.step_time + taken) / 8;
    }
}
