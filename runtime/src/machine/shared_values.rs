//! The values that are the same for all particles. They are computed in f64, so that what depends
//! on time stays exact for days.

use crate::simd::random::Key;
use crate::simd::*;
use crate::transform::Pose;
use crate::{geometry, textures};
use emberwire_nodes::Plan;
use emberwire_nodes::plan::{Function, NOISE_PERIOD, Operand};

/// All that shared values depend on, apart from time.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub parameters: &'a [f64],
    pub placement: &'a Pose,
    pub seed: Key,
    pub is_emitting: bool,
}

/// A shared operation, with the place of its first result.
#[derive(Clone, Copy)]
pub struct Entry {
    function: Function,
    /// Each is the value at an index, or a constant if the index is past the values.
    indices: [u32; 3],
    constants: [f64; 3],
    first: u32,
}

pub struct SharedCode {
    all: Vec<Entry>,
    /// Those that depend on time.
    timed: Vec<Entry>,
    /// For each value, whether it depends on time.
    pub is_timed: Vec<bool>,
}

/// The value of an operand that is the same for all particles.
#[inline]
pub fn uniform(operand: Operand, shared: &[f64]) -> f64 {
    match operand {
        Operand::Constant(number) => number,
        Operand::Shared(index) => shared[index as usize],
        _ => 0.0,
    }
}

#[inline(always)]
pub fn uniforms<const N: usize>(operands: [Operand; N], shared: &[f64]) -> [f64; N] {
    let mut values = [0.0; N];
    values.iter_mut().zip(operands).for_each(|(value, operand)| *value = uniform(operand, shared));
    values
}

impl SharedCode {
    pub fn new(plan: &Plan) -> Self {
        let mut code = Self { all: Vec::new(), timed: Vec::new(), is_timed: Vec::new() };
        for operation in &plan.shared {
            let inputs =
                [0, 1, 2].map(|index| operation.inputs.get(index).copied().unwrap_or_default());
            let entry = Entry {
                function: operation.function,
                indices: inputs
                    .map(|input| if let Operand::Shared(index) = input { index } else { u32::MAX }),
                constants: inputs
                    .map(|input| if let Operand::Constant(number) = input { number } else { 0.0 }),
                first: code.is_timed.len() as u32,
            };
            let reads_time = |input: &Operand| matches!(input, Operand::Shared(value) if code.is_timed[*value as usize]);
            let is_timed =
                operation.function == Function::Time || operation.inputs.iter().any(reads_time);
            code.all.push(entry);
            code.timed.extend(is_timed.then_some(entry));
            code.is_timed.extend(std::iter::repeat_n(
                is_timed,
                operation.function.output_count(&plan.curves),
            ));
        }
        code
    }

    pub fn reads_time(&self) -> bool {
        !self.timed.is_empty()
    }

    /// The operations that depend on time and that these values need, in order. `None` stands for
    /// all that depend on time, where a shorter list would be too long to keep for each system.
    pub fn timed_behind(
        &self,
        plan: &Plan,
        values: impl Iterator<Item = usize>,
    ) -> Option<Vec<Entry>> {
        const LONGEST: usize = 512;
        let mut pending: Vec<usize> = values.collect();
        let mut needed = std::collections::BTreeSet::new();
        while let Some(value) = pending.pop() {
            let entry = self.all.partition_point(|entry| entry.first as usize <= value) - 1;
            if self.is_timed[value] && needed.insert(entry) {
                pending.extend(plan.shared[entry].inputs.iter().filter_map(|input| match input {
                    Operand::Shared(value) => Some(*value as usize),
                    _ => None,
                }));
            }
            if needed.len() > LONGEST {
                return None;
            }
        }
        Some(needed.into_iter().map(|entry| self.all[entry]).collect())
    }

    pub fn evaluate(&self, plan: &Plan, inputs: Inputs<'_>, time: f64, values: &mut Vec<f64>) {
        values.resize(self.is_timed.len(), 0.0);
        for entry in &self.all {
            let first = entry.first as usize;
            match entry.function {
                Function::Parameter(slot) => values[first] = inputs.parameters[slot as usize],
                Function::Emitting => values[first] = inputs.is_emitting.into(),
                Function::Placement => {
                    values[first..first + 8].copy_from_slice(&inputs.placement.numbers())
                }
                _ => compute(plan, entry, inputs.seed, time, values),
            }
        }
    }

    /// Brings values to another time: those of `only`, or else all.
    pub fn retime(
        &self,
        plan: &Plan,
        only: Option<&[Entry]>,
        seed: Key,
        time: f64,
        values: &mut [f64],
    ) {
        only.unwrap_or(&self.timed)
            .iter()
            .for_each(|entry| compute(plan, entry, seed, time, values));
    }
}

#[inline(always)]
fn compute(plan: &Plan, entry: &Entry, seed: Key, time: f64, values: &mut [f64]) {
    let input =
        |nth: usize| *values.get(entry.indices[nth] as usize).unwrap_or(&entry.constants[nth]);
    let (inputs, results) = ([input(0), input(1), input(2)], &mut values[entry.first as usize..]);
    match entry.function.apply(inputs) {
        Some(result) => results[0] = result,
        None => look_up(plan, entry.function, inputs, seed, time, results),
    }
}

/// For all that is not arithmetic.
fn look_up(
    plan: &Plan,
    function: Function,
    inputs: [f64; 3],
    seed: Key,
    time: f64,
    results: &mut [f64],
) {
    let mut write = |numbers: &[f32]| {
        results
            .iter_mut()
            .zip(numbers)
            .for_each(|(result, &number)| *result = finite_number(number).into())
    };
    let wrapped =
        || inputs.map(|input| (input - (input / NOISE_PERIOD).round() * NOISE_PERIOD) as f32);
    match function {
        Function::Time => results[0] = time,
        Function::SharedHash(stream) => {
            results[0] =
                seed.and(Key::stream(stream)).and(Key::step((inputs[0] + 0.0).to_bits())).unit()
        }
        Function::Noise(stream) => {
            let (point, key) = (wrapped(), seed.and(Key::stream(stream)));
            write(&[
                with_simd!(Level::new(), simd => noise::noise(Vector::splat(simd, point), key)[0]),
            ]);
        }
        Function::Curl(stream) => {
            let (point, key) = (wrapped(), seed.and(Key::stream(stream)));
            write(&with_simd!(Level::new(), simd => {
                let curl = noise::curl(Vector::splat(simd, point), key);
                [curl.x[0], curl.y[0], curl.z[0]]
            }));
        }
        Function::Cells(stream) => {
            let (point, key) = (wrapped(), seed.and(Key::stream(stream)));
            write(&with_simd!(Level::new(), simd => {
                let cells = noise::cells(Vector::splat(simd, point), key);
                [cells.x[0], cells.y[0], cells.z[0]]
            }));
        }
        Function::Texture(sampler) => {
            let sampler = &plan.samplers[sampler as usize];
            let texture = textures::of_source(sampler.texture, plan);
            write(&textures::sample(&texture, sampler, [inputs[0] as f32, inputs[1] as f32]));
        }
        Function::Curve(curve) => {
            let curve = &plan.curves[curve as usize];
            write(&curve.sample(inputs[0] as f32)[..curve.channels()]);
        }
        Function::MeshPoint(mesh) => {
            let sample = geometry::sample_mesh(&plan.meshes[mesh as usize], inputs);
            write(
                [sample.point, sample.normal]
                    .map(|vector| vector.as_vec3().to_array())
                    .as_flattened(),
            );
        }
        _ => results[0] = 0.0,
    }
}
