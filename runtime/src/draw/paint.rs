//! The size and the color that a look gives.

use super::sitting::Sitter;
use crate::machine::{Ramp, Slot, Translator};
use crate::simd::*;
use crate::storage::Cells;
use emberwire_nodes::plan::Operand;

#[derive(Clone, Copy)]
pub struct Paint {
    pub size: Channels<1>,
    pub color: Channels<4>,
}

/// Where some numbers of each particle come from.
#[derive(Clone, Copy)]
pub enum Channels<const N: usize> {
    /// They are computed as they are written out.
    Ramps([Ramp; N]),
    Rows([Slot; N]),
}

impl Paint {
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

    /// Those of one particle.
    pub fn get(&self, sitter: &Sitter<'_>, index: usize) -> [f32; N] {
        match self {
            Self::Ramps(ramps) => {
                let life = with_simd!(sitter.machine.context.level, simd => {
                    clamp(sitter.motion.life(simd, index / LANES), 0.0, 1.0)[index % LANES]
                });
                let lines = Lines::new(ramps, sitter).0;
                lines.map(|[start, slope]| life * slope + start)
            }
            Self::Rows(slots) => slots.map(|slot| sitter.machine.source(slot).get(index)),
        }
    }
}

/// [`Channels`] of one form, ready to read, so that a loop over them has no branch.
pub trait Reader: Copy {
    /// Finite, and not below 0. `life` is held between 0 and 1.
    fn load<S: Simd>(&self, channel: usize, block: usize, life: f32x8<S>) -> f32x8<S>;
}

#[derive(Clone, Copy)]
pub struct Lines<const N: usize>([[f32; 2]; N]);

impl<const N: usize> Lines<N> {
    #[inline(always)]
    pub fn new(ramps: &[Ramp; N], sitter: &Sitter<'_>) -> Self {
        let mut lines = [[0.0; 2]; N];
        for (line, ramp) in lines.iter_mut().zip(ramps) {
            *line = ramp.line(sitter.machine.context.shared);
        }
        Self(lines)
    }
}

impl<const N: usize> Reader for Lines<N> {
    #[inline(always)]
    fn load<S: Simd>(&self, channel: usize, _: usize, life: f32x8<S>) -> f32x8<S> {
        let [start, slope] = self.0[channel];
        life * slope + start
    }
}

impl<const N: usize> Reader for [Cells<'_>; N] {
    #[inline(always)]
    fn load<S: Simd>(&self, channel: usize, block: usize, life: f32x8<S>) -> f32x8<S> {
        super::fill::channel(self[channel].load(life.simd, block))
    }
}
