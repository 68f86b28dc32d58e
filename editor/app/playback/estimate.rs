//! Works out a plan's numbers without playing it, as they are at the start.

use emberwire_nodes::plan::{CORE_ATTRIBUTES, Function, Operand, Operation, Plan, System};

pub struct Estimator<'a> {
    plan: &'a Plan,
    /// The components of all parameters.
    parameters: Vec<f64>,
    shared: Vec<f64>,
    emitting: Option<Operand>,
}

impl<'a> Estimator<'a> {
    pub fn new(plan: &'a Plan, parameters: Vec<f64>) -> Self {
        let mut estimator = Self { plan, parameters, shared: Vec::new(), emitting: None };
        for operation in &plan.shared {
            if operation.function == Function::Emitting {
                estimator.emitting = Some(Operand::Shared(estimator.shared.len() as u32));
            }
            let results = estimator.results(operation, |operand| estimator.uniform(operand), 0.5);
            let count = operation.function.output_count(&plan.curves);
            estimator.shared.extend(results.into_iter().chain([0.0; 4]).take(count));
        }
        estimator
    }

    /// 0 for what differs between particles.
    pub fn uniform(&self, operand: Operand) -> f64 {
        match operand {
            Operand::Constant(number) => number,
            Operand::Shared(index) => self.shared.get(index as usize).copied().unwrap_or(0.0),
            _ => 0.0,
        }
    }

    /// Every random number is `draw`, and noise is 0.
    fn results(&self, operation: &Operation, read: impl Fn(Operand) -> f64, draw: f64) -> [f64; 4] {
        let inputs =
            std::array::from_fn(|index| operation.inputs.get(index).map_or(0.0, |&it| read(it)));
        let result = match operation.function {
            Function::Curve(curve) => {
                return self.plan.curves[curve as usize].sample(inputs[0] as f32).map(f64::from);
            }
            Function::Parameter(slot) => self.parameters.get(slot as usize).copied(),
            Function::Emitting => Some(1.0),
            Function::Random(_) | Function::Hash(_) | Function::SharedHash(_) => Some(draw),
            other => other.apply(inputs),
        };
        [result.unwrap_or(0.0), 0.0, 0.0, 0.0]
    }

    /// Whether its particles are held until the game stops the effect.
    pub fn is_sustained(&self, system: &System) -> bool {
        let mut inputs = system.programs().flat_map(|it| &it.operations).flat_map(|it| &it.inputs);
        inputs.any(|input| Some(*input) == self.emitting)
    }

    /// The shortest and the longest that a system's particles are born with.
    pub fn lifetimes(&self, system: &System) -> [f64; 2] {
        let row = CORE_ATTRIBUTES.len() - 1;
        let store = system.birth.stores.iter().rfind(|store| store.to as usize == row);
        let Some(store) = store else { return [system.attributes[row].initial.into(); 2] };
        let lifetime = |draw: f64| {
            let mut registers = vec![0.0; system.birth.register_count()];
            let read = |registers: &[f64], operand| match operand {
                Operand::Register(register) => registers[register as usize],
                other => self.uniform(other),
            };
            for operation in &system.birth.operations {
                let results = self.results(operation, |operand| read(&registers, operand), draw);
                operation
                    .outputs
                    .iter()
                    .zip(results)
                    .for_each(|(&to, result)| registers[to as usize] = result);
            }
            read(&registers, store.from).max(0.0)
        };
        [0.0, 0.5, 1.0]
            .map(lifetime)
            .into_iter()
            .fold([f64::MAX, 0.0], |[low, high], it| [low.min(it), high.max(it)])
    }
}
