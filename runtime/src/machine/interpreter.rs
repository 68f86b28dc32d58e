//! The interpreter: one dispatch for each operation and chunk, and the arithmetic kernels.

use super::bytecode::{Code, Instruction, Slot};
use super::frames::{FrameTable, read_frames};
use super::lighting::Lighting;
use super::registers::{Source, VectorSource};
use super::{lighting, lookups};
use crate::geometry::Nearest;
use crate::simd::random::{self, Key};
use crate::simd::*;
use crate::storage::{BLOCKS, Cells, Rows, VectorCells};
use emberwire_nodes::Plan;
use emberwire_nodes::plan::Function;

/// What a program reads apart from its rows.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub plan: &'a Plan,
    pub level: Level,
    pub shared: &'a [f64],
    pub seed: Key,
    pub step: u64,
    /// The row that holds the bits of the ids.
    pub id_row: usize,
    /// Finds the collider that is nearest to a point, within a reach in meters.
    pub nearest_surface: Option<&'a dyn Fn(glam::DVec3, f64) -> Nearest>,
    pub lighting: Option<&'a Lighting<'a>>,
    pub frames: Option<&'a FrameTable<'a>>,
}

/// A chunk and the registers. Lanes past `count` hold anything, and nothing may depend on them.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub chunk: Rows<'a>,
    pub registers: Rows<'a>,
    pub count: usize,
    pub context: &'a Context<'a>,
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.count.div_ceil(LANES).min(BLOCKS)
    }

    #[inline(always)]
    pub fn source(&self, slot: Slot) -> Source<'a> {
        match slot {
            Slot::Row(row) => Source::Row(self.chunk.row(row as usize)),
            Slot::Register(register) => Source::Row(self.registers.row(register as usize)),
            Slot::Constant(_) | Slot::Shared(_) => {
                Source::Uniform(slot.uniform(self.context.shared))
            }
        }
    }

    /// For a slot from [`Translator::in_row`](super::Translator::in_row).
    #[inline(always)]
    pub fn cells(&self, slot: Slot) -> Cells<'a> {
        match slot {
            Slot::Row(row) => self.chunk.row(row as usize),
            Slot::Register(register) => self.registers.row(register as usize),
            Slot::Constant(_) | Slot::Shared(_) => {
                unreachable!("a uniform value was not put in a row")
            }
        }
    }

    /// Fills the code's broadcasts. They last as long as the registers do.
    #[inline]
    pub fn broadcast(&self, code: &Code) {
        for &(register, slot) in &code.broadcasts {
            self.registers.row(register).fill(self.count, self.source(slot).get(0));
        }
    }

    #[inline(always)]
    pub fn vector_source(&self, slots: &[Slot]) -> VectorSource<'a> {
        VectorSource([self.source(slots[0]), self.source(slots[1]), self.source(slots[2])])
    }

    #[inline(always)]
    pub fn id(&self, index: usize) -> u32 {
        self.chunk.row(self.context.id_row).get(index).to_bits()
    }

    #[inline]
    pub fn run(&self, code: &Code) {
        if !code.is_empty() {
            self.dispatch(code);
        }
    }

    /// A small effect gives birth to a particle or two in a step, so one block has code of its
    /// own, without loops.
    fn dispatch(&self, code: &Code) {
        if self.count <= LANES {
            with_simd!(self.context.level, simd => Self { count: LANES, ..*self }.run_all(simd, code, self));
        } else {
            with_simd!(self.context.level, simd => Self { ..*self }.run_all(simd, code, self));
        }
    }

    /// Taking the machine by value lets it stay in the processor's registers.
    #[inline(always)]
    fn run_all<S: Simd>(self, simd: S, code: &Code, original: &Self) {
        for instruction in &code.instructions {
            self.execute(simd, instruction, original);
        }
        for &(row, from) in &code.stores {
            self.unary(simd, self.source(from), self.chunk.row(row), finite);
        }
    }

    #[inline(always)]
    pub(super) fn unary<S: Simd>(
        &self,
        simd: S,
        a: Source<'_>,
        out: Cells<'_>,
        kernel: impl Fn(f32x8<S>) -> f32x8<S>,
    ) {
        for block in 0..self.blocks() {
            out.store(block, kernel(a.load(simd, block)));
        }
    }

    #[inline(always)]
    fn binary<S: Simd>(
        &self,
        simd: S,
        instruction: &Instruction,
        out: Cells<'_>,
        kernel: impl Fn(f32x8<S>, f32x8<S>) -> f32x8<S>,
    ) {
        match (self.source(instruction.inputs[0]), self.source(instruction.inputs[1])) {
            (Source::Row(a), Source::Row(b)) => {
                for block in 0..self.blocks() {
                    out.store(block, kernel(a.load(simd, block), b.load(simd, block)));
                }
            }
            (Source::Uniform(a), Source::Row(b)) => {
                for block in 0..self.blocks() {
                    out.store(block, kernel(splat(simd, a), b.load(simd, block)));
                }
            }
            (a, Source::Uniform(b)) => self.unary(
                simd,
                a,
                out,
                #[inline(always)]
                |a| kernel(a, splat(simd, b)),
            ),
        }
    }

    #[inline(always)]
    pub(super) fn output(&self, instruction: &Instruction, index: usize) -> Cells<'a> {
        self.registers.row(instruction.outputs[index] as usize)
    }

    #[inline(always)]
    pub(super) fn vector_output(&self, instruction: &Instruction, first: usize) -> VectorCells<'a> {
        VectorCells([
            self.output(instruction, first),
            self.output(instruction, first + 1),
            self.output(instruction, first + 2),
        ])
    }

    #[inline(always)]
    fn execute<S: Simd>(&self, simd: S, instruction: &Instruction, original: &Self) {
        let (context, inputs, out) =
            (self.context, &instruction.inputs, self.output(instruction, 0));
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        macro_rules! unary {
            ($source:expr, |$a:ident| $kernel:expr) => {
                self.unary(
                    simd,
                    $source,
                    out,
                    #[inline(always)]
                    |$a| $kernel,
                )
            };
            (|$a:ident| $kernel:expr) => {
                unary!(self.source(inputs[0]), |$a| $kernel)
            };
        }
        macro_rules! binary {
            (|$a:ident, $b:ident| $kernel:expr) => {
                self.binary(
                    simd,
                    instruction,
                    out,
                    #[inline(always)]
                    |$a, $b| $kernel,
                )
            };
        }
        match instruction.function {
            Function::Add => binary!(|a, b| a + b),
            Function::Subtract => binary!(|a, b| a - b),
            Function::Multiply => binary!(|a, b| a * b),
            Function::Divide => binary!(|a, b| b.simd_eq(zero).select(zero, a / b)),
            Function::Minimum => binary!(|a, b| min(a, b)),
            Function::Maximum => binary!(|a, b| max(a, b)),
            Function::Less => binary!(|a, b| a.simd_lt(b).select(one, zero)),
            Function::Equal => binary!(|a, b| a.simd_eq(b).select(one, zero)),
            Function::Select => {
                let choice = self.vector_source(inputs);
                for block in 0..self.blocks() {
                    let Vector { x: condition, y: yes, z: no } = choice.load(simd, block);
                    out.store(block, condition.simd_eq(zero).select(no, yes));
                }
            }
            Function::Absolute => unary!(|a| a.abs()),
            // Adding 0 turns −0, which not every instruction set keeps, into 0.
            Function::Floor => unary!(|a| a.floor() + zero),
            Function::SquareRoot => unary!(|a| max(a, zero).sqrt()),
            Function::Sine => unary!(|a| trigonometry::sine(a)),
            Function::Cosine => unary!(|a| trigonometry::cosine(a)),
            Function::Random(_) | Function::StepRandom(_) => {
                let mut key = context.seed.and(instruction.key);
                if matches!(instruction.function, Function::StepRandom(_)) {
                    key = key.and(Key::step(context.step));
                }
                unary!(Source::Row(self.chunk.row(context.id_row)), |ids| random::uniform(
                    ids.bitcast(),
                    key
                ));
            }
            Function::Hash(_) => unary!(|a| random::uniform(
                (finite(a) + zero).bitcast(),
                context.seed.and(instruction.key)
            )),
            _ => original.execute_apart(instruction),
        }
    }

    /// The larger kernels, each compiled by itself.
    #[inline(never)]
    fn execute_apart(&self, instruction: &Instruction) {
        let (context, out) = (self.context, self.output(instruction, 0));
        match instruction.function {
            Function::Curve(curve) => {
                lookups::curve(self, instruction, &context.plan.curves[curve as usize])
            }
            Function::MeshPoint(mesh) => {
                lookups::mesh_point(self, instruction, &context.plan.meshes[mesh as usize])
            }
            Function::NearestSurface => lookups::nearest_surface(self, instruction),
            Function::Light => lighting::shade(self, instruction),
            Function::FramePoint | Function::FrameRotation | Function::FrameScale => {
                read_frames(self, instruction)
            }
            Function::Noise(_) => with_simd!(context.level, simd => {
                let (point, key) = (self.vector_source(&instruction.inputs), context.seed.and(instruction.key));
                for block in 0..self.blocks() {
                    out.store(block, noise::noise(point.load(simd, block), key));
                }
            }),
            Function::Curl(_) => with_simd!(context.level, simd => {
                let (point, key) = (self.vector_source(&instruction.inputs), context.seed.and(instruction.key));
                let out = self.vector_output(instruction, 0);
                for block in 0..self.blocks() {
                    out.store(block, noise::curl(point.load(simd, block), key));
                }
            }),
            Function::Cells(_) => with_simd!(context.level, simd => {
                let (point, key) = (self.vector_source(&instruction.inputs), context.seed.and(instruction.key));
                let out = self.vector_output(instruction, 0);
                for block in 0..self.blocks() {
                    out.store(block, noise::cells(point.load(simd, block), key));
                }
            }),
            Function::Texture(sampler) => {
                lookups::texture(self, instruction, &context.plan.samplers[sampler as usize])
            }
            Function::Power => with_simd!(context.level, simd => {
                let (bases, exponents) = (self.source(instruction.inputs[0]), self.source(instruction.inputs[1]));
                for block in 0..self.blocks() {
                    out.store(block, powers::power(bases.load(simd, block), exponents.load(simd, block)));
                }
            }),
            Function::Logarithm => with_simd!(context.level, simd => {
                let numbers = self.source(instruction.inputs[0]);
                for block in 0..self.blocks() {
                    out.store(block, powers::logarithm(numbers.load(simd, block)));
                }
            }),
            Function::Id(modulus) => {
                for index in 0..self.count {
                    out.set(
                        index,
                        self.id(index).checked_rem(modulus).unwrap_or(self.id(index)) as f32,
                    );
                }
            }
            // Validation leaves only arithmetic that has no SIMD kernel.
            function => {
                let inputs = self.vector_source(&instruction.inputs);
                for index in 0..self.count {
                    out.set(
                        index,
                        function.apply(inputs.get(index).as_dvec3().into()).unwrap_or(0.0) as f32,
                    );
                }
            }
        }
    }
}
