//! Where a look's size and color are read from: rows, or linear ramps over life.

use super::look_pass::LookChunk;
use crate::machine::{Ramp, Slot, Translator};
use crate::simd::*;
use crate::storage::Cells;
use emberwire_nodes::plan::Operand;

#[derive(Clone, Copy)]
pub struct SizeAndColor {
    pub size: Channels<1>,
    pub color: Channels<4>,
}

/// Where some numbers of each particle come from.
#[derive(Clone, Copy)]
pub enum Channels<const N: usize> {
    /// Linear in life, and so computed as the draw data is written, with no rows.
    Ramps([Ramp; N]),
    Rows([Slot; N]),
}

impl SizeAndColor {
    pub fn new(look: &mut Translator<'_>, size: Operand, color: [Operand; 4]) -> Self {
        Self { size: Channels::new(look, [size]), color: Channels::new(look, color) }
    }
}

impl<const N: usize> Channels<N> {
    fn new(look: &mut Translator<'_>, operands: [Operand; N]) -> Self {
        let ramps: Option<Vec<_>> = operands.iter().map(|&operand| look.ramp(operand)).collect();
        match ramps.and_then(|ramps| ramps.try_into().ok()) {
            Some(ramps) => Self::Ramps(ramps),
            None => Self::Rows(operands.map(|operand| look.in_row(operand))),
        }
    }

    /// The numbers of one particle.
    pub fn get(&self, chunk: &LookChunk<'_>, index: usize) -> [f32; N] {
        match self {
            Self::Ramps(ramps) => {
                let life = with_simd!(chunk.machine.context.level, simd => {
                    clamp(chunk.interpolation.life(simd, index / LANES), 0.0, 1.0)[index % LANES]
                });
                let lines = LinearRamps::new(ramps, chunk).0;
                lines.map(|[start, slope]| life * slope + start)
            }
            Self::Rows(slots) => slots.map(|slot| chunk.machine.source(slot).get(index)),
        }
    }
}

/// [`Channels`] of one form, ready to read, so that a loop over them has no branch.
pub trait Reader: Copy {
    /// Finite, and not below 0. `life` is held between 0 and 1.
    fn load<S: Simd>(&self, channel: usize, block: usize, life: f32x8<S>) -> f32x8<S>;
}

#[derive(Clone, Copy)]
pub struct LinearRamps<const N: usize>([[f32; 2]; N]);

impl<const N: usize> LinearRamps<N> {
    #[inline(always)]
    pub fn new(ramps: &[Ramp; N], chunk: &LookChunk<'_>) -> Self {
        let mut lines = [[0.0; 2]; N];
        for (line, ramp) in lines.iter_mut().zip(ramps) {
            *line = ramp.line(chunk.machine.context.shared);
        }
        Self(lines)
    }
}

impl<const N: usize> Reader for LinearRamps<N> {
    #[inline(always)]
    fn load<S: Simd>(&self, channel: usize, _: usize, life: f32x8<S>) -> f32x8<S> {
        let [start, slope] = self.0[channel];
        life * slope + start
    }
}

impl<const N: usize> Reader for [Cells<'_>; N] {
    #[inline(always)]
    fn load<S: Simd>(&self, channel: usize, block: usize, life: f32x8<S>) -> f32x8<S> {
        super::instance_data::channel(self[channel].load(life.simd, block))
    }
}
