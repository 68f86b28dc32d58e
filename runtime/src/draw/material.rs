//! A plan's material, split into the program that a shader is written from and the values that it
//! reads. Materials that differ only in their values have one program.

use crate::intern::{Known, Media, hash_parts, intern};
use crate::simd::finite_number;
use crate::simd::random::{Key, hash_name};
use crate::textures;
use emberwire_nodes::limits::MATERIAL_NUMBERS;
use emberwire_nodes::plan::*;
use std::sync::{Arc, Mutex};

/// With the frame's, they stay within the 224 vectors that WebGL2 promises. Further constants are
/// written into the shader.
const MOST_UNIFORMS: usize = 512;

/// Where a shader reads a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Literal(f32),
    /// Of the batch.
    Uniform(usize),
    /// Of the particle.
    Number(usize),
    Surface(SurfaceValue),
    Result(u32),
}

#[derive(Debug, PartialEq)]
pub struct MaterialProgram {
    /// As in the plan, but that a texture is one of the material's own, and that a noise has no
    /// stream. It has four more inputs: the low and high 16 bits of the seed, and of its stream.
    pub operations: Vec<(Function, Vec<Input>)>,
    pub outputs: MaterialOutputs<Input>,
    pub uniforms: usize,
    /// For each texture, whether it is linear and whether it repeats.
    pub textures: Vec<TextureKind>,
    /// How many groups of four numbers travel with each particle.
    pub number_groups: usize,
    /// Whether the numbers differ between the corners of a triangle.
    pub blends_numbers: bool,
    /// Whether two more groups follow: the effect's position and scale, and its quaternion.
    pub reads_placement: bool,
    pub reads_normal: bool,
    pub reads_gap: bool,
    /// A hash of all the above.
    pub key: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureKind {
    pub is_linear: bool,
    pub repeats: bool,
}

/// A program, with the values that are the same in every instance.
#[derive(Debug)]
pub struct BoundProgram {
    pub program: Arc<MaterialProgram>,
    /// The uniforms that follow those of the instance.
    pub constants: Vec<f32>,
    pub textures: Vec<(Arc<Texture>, Sampler)>,
    hash: u64,
}

/// A number that differs between particles or instances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable<T> {
    Computed(T),
    /// 16 bits of the seed, from this one up.
    Seed(u32),
}

pub struct LoadedMaterial {
    pub bound: Arc<BoundProgram>,
    pub hash: u64,
    /// What travels with each particle. An instance's values do so while there is room, so that
    /// instances share a batch.
    pub numbers: Vec<Variable<Operand>>,
    /// The rest of those values, which are the first uniforms.
    pub uniforms: Vec<Variable<Operand>>,
}

/// Gives each value its place.
struct Binder<'a> {
    variables: Vec<Variable<Operand>>,
    constants: Vec<f32>,
    /// The most plain constants.
    room: usize,
    samplers: Vec<&'a Sampler>,
}

const SEED: [Variable<Operand>; 2] = [Variable::Seed(0), Variable::Seed(16)];

fn is_noise(function: Function) -> bool {
    matches!(function, Function::Noise(_) | Function::Cells(_))
}

impl<'a> Binder<'a> {
    fn new(material: &Material) -> Self {
        let noises = material.operations.iter().filter(|operation| is_noise(operation.0)).count();
        let mut variables =
            Vec::from_iter(material.numbers.iter().copied().map(Variable::Computed));
        variables.extend(SEED.into_iter().filter(|_| noises > 0));
        for value in values(material) {
            if let MaterialValue::Shared(index) = value
                && let variable = Variable::Computed(Operand::Shared(index))
                && !variables.contains(&variable)
            {
                variables.push(variable);
            }
        }
        let room = MOST_UNIFORMS - variables.len().saturating_sub(MATERIAL_NUMBERS) - 2 * noises;
        Self { variables, constants: Vec::new(), room, samplers: Vec::new() }
    }

    fn variable(&self, variable: Variable<Operand>) -> Input {
        let place = self.variables.iter().position(|&other| other == variable).unwrap_or(0);
        place.checked_sub(MATERIAL_NUMBERS).map_or(Input::Number(place), Input::Uniform)
    }

    fn constant(&mut self, number: f32) -> Input {
        self.constants.push(number);
        Input::Uniform(self.uniforms() - 1)
    }

    fn uniforms(&self) -> usize {
        self.variables.len().saturating_sub(MATERIAL_NUMBERS) + self.constants.len()
    }

    fn input(&mut self, value: MaterialValue) -> Input {
        match value {
            MaterialValue::Constant(number) if self.room == 0 => {
                Input::Literal(finite_number(number as f32))
            }
            MaterialValue::Constant(number) => {
                self.room -= 1;
                self.constant(finite_number(number as f32))
            }
            MaterialValue::Shared(index) => {
                self.variable(Variable::Computed(Operand::Shared(index)))
            }
            MaterialValue::Number(index) => Input::Number(index as usize),
            MaterialValue::Surface(value) => Input::Surface(value),
            MaterialValue::Result(index) => Input::Result(index),
        }
    }

    fn operation(
        &mut self,
        MaterialOperation(function, inputs): &MaterialOperation,
        plan: &'a Plan,
    ) -> (Function, Vec<Input>) {
        let mut inputs = Vec::from_iter(inputs.iter().map(|&value| self.input(value)));
        if let Function::Noise(stream) | Function::Cells(stream) = *function {
            inputs.extend(SEED.map(|half| self.variable(half)));
            inputs.extend(
                [0, 16].map(|shift| self.constant(sixteen_bits(Key::stream(stream), shift))),
            );
        }
        let function = match *function {
            Function::Noise(_) => Function::Noise(0),
            Function::Cells(_) => Function::Cells(0),
            Function::Texture(index) => {
                let sampler = &plan.samplers[index as usize];
                if !self.samplers.contains(&sampler) {
                    self.samplers.push(sampler);
                }
                Function::Texture(
                    self.samplers.iter().position(|&other| other == sampler).unwrap_or(0) as u32,
                )
            }
            other => other,
        };
        (function, inputs)
    }
}

/// An f32 holds them exactly, and rounding restores them after an interpolation.
pub fn sixteen_bits(key: Key, shift: u32) -> f32 {
    f32::from((key.0 >> shift) as u16)
}

fn values(material: &Material) -> impl Iterator<Item = MaterialValue> {
    material
        .operations
        .iter()
        .flat_map(|operation| operation.1.iter().copied())
        .chain(material.outputs.values())
}

impl LoadedMaterial {
    pub fn new(material: &Material, form: &Form, plan: &Plan) -> Self {
        let mut binder = Binder::new(material);
        let operations =
            material.operations.iter().map(|operation| binder.operation(operation, plan)).collect();
        let outputs = material.outputs.map(|value| binder.input(value));
        let reads = |is_meant: fn(SurfaceValue) -> bool| {
            values(material)
                .any(|value| matches!(value, MaterialValue::Surface(value) if is_meant(value)))
        };
        let kind = |sampler: &&Sampler| TextureKind {
            is_linear: sampler.is_linear,
            repeats: sampler.wrap == Wrap::Repeat,
        };
        let count = binder.variables.len().min(MATERIAL_NUMBERS);
        let mut program = MaterialProgram {
            operations,
            uniforms: binder.uniforms(),
            textures: binder.samplers.iter().map(kind).collect(),
            number_groups: count.div_ceil(4),
            blends_numbers: !material.numbers.is_empty() && matches!(form, Form::Ribbon { .. }),
            reads_placement: outputs.offset.is_some()
                || reads(|value| {
                    matches!(value, SurfaceValue::Position(_) | SurfaceValue::Normal(_))
                }),
            reads_normal: outputs.is_lit
                || reads(|value| matches!(value, SurfaceValue::Facing | SurfaceValue::Normal(_))),
            reads_gap: reads(|value| value == SurfaceValue::Gap),
            outputs,
            key: 0,
        };
        program.key = hash_name(&format!("{program:?}"));

        let mut hash = program.key ^ hash_parts(&[bytemuck::cast_slice(&binder.constants)]);
        let texture = |&sampler: &&Sampler| {
            let texture = intern(&textures::of_source(sampler.texture, plan));
            hash = hash_name(&format!(
                "{hash} {} {:?} {:?}",
                texture.hash, sampler.wrap, sampler.filter
            ));
            (texture.shared, *sampler)
        };
        let textures = binder.samplers.iter().map(texture).collect();
        let program = intern(&Arc::new(program)).shared;
        let bound = intern(&Arc::new(BoundProgram {
            program,
            constants: binder.constants,
            textures,
            hash,
        }));
        let uniforms = binder.variables.split_off(count);
        Self { bound: bound.shared, hash, numbers: binder.variables, uniforms }
    }
}

impl MaterialProgram {
    /// The groups of four floats that each particle or vertex has in its batch's numbers.
    pub fn stride(&self) -> usize {
        self.number_groups + if self.reads_placement { 2 } else { 0 }
    }
}

impl PartialEq for BoundProgram {
    fn eq(&self, other: &Self) -> bool {
        let textures = |bound: &Self| {
            Vec::from_iter(
                bound
                    .textures
                    .iter()
                    .map(|(texture, sampler)| (Arc::as_ptr(texture), sampler.wrap, sampler.filter)),
            )
        };
        Arc::ptr_eq(&self.program, &other.program)
            && self.constants == other.constants
            && textures(self) == textures(other)
    }
}

impl Media for MaterialProgram {
    fn table() -> &'static Mutex<Vec<Known<Self>>> {
        static TABLE: Mutex<Vec<Known<MaterialProgram>>> = Mutex::new(Vec::new());
        &TABLE
    }

    fn content_hash(&self) -> u64 {
        self.key
    }
}

impl Media for BoundProgram {
    fn table() -> &'static Mutex<Vec<Known<Self>>> {
        static TABLE: Mutex<Vec<Known<BoundProgram>>> = Mutex::new(Vec::new());
        &TABLE
    }

    fn content_hash(&self) -> u64 {
        self.hash
    }
}
