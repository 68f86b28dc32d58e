//! Eight numbers at a time, with the same bits on every instruction set. So there is no fused
//! multiply-add here, no approximate reciprocal, and no minimum or maximum of what may be NaN.
//!
//! Whatever takes a `Simd` must be inlined into a [`with_simd`] call to get its instructions.

pub mod memory;
pub mod noise;
pub mod powers;
pub mod random;
pub mod trigonometry;
mod vector;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level, f32x8, i32x8, mask32x8, u32x8};
pub use vector::{Affine, Quaternion, Vector};

use emberwire_nodes::plan::LARGEST;

pub const LANES: usize = 8;

/// Which instructions the simulation may use. The results are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Those that every processor of the target has.
    Baseline,
    /// The fastest that this processor has.
    #[default]
    Best,
}

impl SimdLevel {
    pub(crate) fn detect(self) -> Level {
        if self == Self::Best { Level::new() } else { Level::baseline() }
    }
}

/// Runs an expression with the token of a level. On x86-64 only SSE2 and AVX2 are compiled: eight
/// lanes gain little from the other two, which would double the code.
macro_rules! with_simd {
    ($level:expr, $simd:ident => $body:expr) => {{
        let level: $crate::simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx2(), level.as_sse2()) {
            (Some($simd), _) => $crate::simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (None, Some($simd)) => $crate::simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (None, None) => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub(crate) use with_simd;

#[inline(always)]
pub fn splat<S: Simd>(simd: S, number: f32) -> f32x8<S> {
    f32x8::splat(simd, number)
}

/// The second where either is NaN, and of two zeros. The instruction of x86 does just that.
#[inline(always)]
pub fn min<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    return wasm::min(a, b);
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    if cfg!(target_arch = "x86_64") { a.min(b) } else { a.simd_lt(b).select(a, b) }
}

/// As for [`min`].
#[inline(always)]
pub fn max<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    return wasm::max(a, b);
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    if cfg!(target_arch = "x86_64") { a.max(b) } else { a.simd_gt(b).select(a, b) }
}

/// Held between two numbers; NaN becomes the lower.
#[inline(always)]
pub fn clamp<S: Simd>(x: f32x8<S>, low: f32, high: f32) -> f32x8<S> {
    min(max(x, splat(x.simd, low)), splat(x.simd, high))
}

/// Held within ±[`LARGEST`]; NaN becomes 0.
#[inline(always)]
pub fn finite<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    x.simd_eq(x).select(clamp(x, -LARGEST, LARGEST), splat(x.simd, 0.0))
}

/// [`finite`] for one number.
#[inline(always)]
pub fn finite_number(x: f32) -> f32 {
    if x.is_nan() { 0.0 } else { x.clamp(-LARGEST, LARGEST) }
}

/// One bit for each lane.
#[inline(always)]
pub fn bits<S: Simd>(mask: mask32x8<S>) -> u8 {
    mask.to_bitmask() as u8
}

/// The reverse of [`bits`].
#[inline(always)]
pub fn mask<S: Simd>(simd: S, bits: u8) -> mask32x8<S> {
    mask32x8::from_bitmask(simd, bits.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// fearless_simd promises nothing for these cases.
    #[test]
    fn minimum_and_maximum_give_the_second_of_two_that_have_no_order() {
        let (a, b) = std::hint::black_box((
            [f32::NAN, 1.0, 0.0, -0.0, 1.0, 2.0, f32::INFINITY, f32::NAN],
            [1.0, f32::NAN, -0.0, 0.0, 2.0, 1.0, 3.0, f32::NEG_INFINITY],
        ));
        for level in [SimdLevel::Baseline, SimdLevel::Best] {
            let [least, most] = with_simd!(level.detect(), simd => {
                let (a, b) = (f32x8::load_array(simd, a), f32x8::load_array(simd, b));
                [min(a, b).to_array(), max(a, b).to_array()]
            });
            for (lane, (a, b)) in a.into_iter().zip(b).enumerate() {
                assert_eq!(least[lane].to_bits(), if a < b { a } else { b }.to_bits());
                assert_eq!(most[lane].to_bits(), if a > b { a } else { b }.to_bits());
            }
        }
    }
}
