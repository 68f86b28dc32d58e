//! WebAssembly's pseudo-minimum and pseudo-maximum, which portable SIMD lacks. On x86 each is one
//! instruction, where a comparison and a selection are four.

use super::*;
use fearless_simd::f32x4;
use std::arch::wasm32::{f32x4_pmax, f32x4_pmin};

macro_rules! by_halves {
    ($instruction:ident, $a:ident, $b:ident) => {{
        let (a, b) = ($a.split(), $b.split());
        let low = $instruction(bytemuck::cast(b.0.to_array()), bytemuck::cast(a.0.to_array()));
        let high = $instruction(bytemuck::cast(b.1.to_array()), bytemuck::cast(a.1.to_array()));
        f32x4::load_array($a.simd, bytemuck::cast(low))
            .combine(f32x4::load_array($a.simd, bytemuck::cast(high)))
    }};
}

#[inline(always)]
pub fn min<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    by_halves!(f32x4_pmin, a, b)
}

#[inline(always)]
pub fn max<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    by_halves!(f32x4_pmax, a, b)
}
