//! Writes what a material reads of each particle and of its instance.

use super::LookPass;
use super::buffer::Buffer;
use super::material::{LoadedMaterial, Variable, sixteen_bits};
use crate::machine::{Machine, Slot, Source, Translator, uniform};
use crate::simd::memory::{LINE, prefetch, scatter};
use crate::simd::*;
use emberwire_nodes::limits::MATERIAL_NUMBERS;

/// The most groups of four floats that a particle has.
pub const MOST_GROUPS: usize = MATERIAL_NUMBERS / 4 + 2;

/// A material, with its numbers as a look's machine has them.
pub struct MaterialSlots {
    pub loaded: LoadedMaterial,
    numbers: Vec<Variable<Slot>>,
}

impl MaterialSlots {
    pub fn new(loaded: LoadedMaterial, look: &mut Translator<'_>) -> Self {
        let slot = |&number| match number {
            Variable::Computed(operand) => Variable::Computed(look.slot(operand)),
            Variable::Seed(shift) => Variable::Seed(shift),
        };
        Self { numbers: loaded.numbers.iter().map(slot).collect(), loaded }
    }

    /// The uniforms that depend on the instance.
    pub fn uniforms(&self, pass: &LookPass<'_>) -> impl Iterator<Item = f32> {
        self.loaded.uniforms.iter().map(|&variable| match variable {
            Variable::Computed(operand) => finite_number(uniform(operand, pass.shared) as f32),
            Variable::Seed(shift) => sixteen_bits(pass.instance.playback.key(), shift),
        })
    }

    /// `None` if nothing travels with the particles.
    pub fn writer(&self, pass: &LookPass<'_>) -> Option<NumberWriter> {
        let program = &self.loaded.bound.program;
        let mut slots = [Slot::Constant(0.0); 4 * MOST_GROUPS];
        for (slot, &number) in slots.iter_mut().zip(&self.numbers) {
            *slot = match number {
                Variable::Computed(own) if own.is_uniform() => {
                    Slot::Constant(own.uniform(pass.shared))
                }
                Variable::Computed(own) => own,
                Variable::Seed(shift) => {
                    Slot::Constant(sixteen_bits(pass.instance.playback.key(), shift))
                }
            };
        }
        if program.reads_placement {
            let [x, y, z, i, j, k, w, scale] = pass.instance.drawn_pose(pass.system).numbers();
            let placement =
                [x, y, z, scale, i, j, k, w].map(|number| Slot::Constant(number as f32));
            slots[4 * program.number_groups..][..8].copy_from_slice(&placement);
        }
        (program.stride() > 0).then_some(NumberWriter { slots, stride: program.stride() })
    }
}

/// For one renderer of one instance.
pub struct NumberWriter {
    slots: [Slot; 4 * MOST_GROUPS],
    /// In groups of four floats.
    pub stride: usize,
}

impl NumberWriter {
    /// Adds those of a chunk's particles.
    pub fn write(&self, machine: &Machine<'_>, out: &mut Buffer<[f32; 4]>) {
        match self.stride {
            1 => self.write_groups::<1>(machine, out),
            2 => self.write_groups::<2>(machine, out),
            3 => self.write_groups::<3>(machine, out),
            4 => self.write_groups::<4>(machine, out),
            5 => self.write_groups::<5>(machine, out),
            _ => self.write_groups::<MOST_GROUPS>(machine, out),
        }
    }

    fn write_groups<const STRIDE: usize>(&self, machine: &Machine<'_>, out: &mut Buffer<[f32; 4]>) {
        let end = out.len() + STRIDE * machine.count;
        let blocks = out
            .grow(STRIDE * LANES * machine.blocks())
            .as_chunks_mut::<STRIDE>()
            .0
            .as_chunks_mut::<LANES>()
            .0;
        let blocks = &mut blocks[..machine.blocks()];
        with_simd!(machine.context.level, simd => {
            let ahead = blocks.len();
            for (group, slots) in self.slots.as_chunks::<4>().0[..STRIDE].iter().enumerate() {
                let [a, b, c, d]: [Source<'_>; 4] = slots.map(|slot| machine.source(slot));
                for (block, out) in blocks.iter_mut().enumerate() {
                    // Each group's pass fetches its own two lines of the next chunk's block.
                    let next = std::ptr::from_ref(out).wrapping_add(ahead);
                    prefetch(next.wrapping_byte_add(2 * LINE * group), 2);
                    scatter(out, group, [finite(a.load(simd, block)), finite(b.load(simd, block)), finite(c.load(simd, block)), finite(d.load(simd, block))]);
                }
            }
        });
        out.truncate(end);
    }

    /// Those of a dead particle: its own as they last were, and its instance's as they are.
    pub fn remembered(&self, own: &[f32; MATERIAL_NUMBERS]) -> [[f32; 4]; MOST_GROUPS] {
        let number = |index: usize| match self.slots[index] {
            Slot::Constant(number) => number,
            _ => own[index],
        };
        std::array::from_fn(|group| std::array::from_fn(|index| number(4 * group + index)))
    }
}
