//! Sine and cosine by polynomials, since the platform's differ between platforms.

use super::*;

/// Adding this leaves the nearest whole number in the low bits.
const ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
pub fn sine<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let rounded = x * std::f32::consts::FRAC_1_PI + ROUNDER;
    signed_sine(x, rounded - ROUNDER, rounded)
}

#[inline(always)]
pub fn cosine<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let rounded = (x * std::f32::consts::FRAC_1_PI + 0.5) + ROUNDER;
    signed_sine(x, (rounded - ROUNDER) - 0.5, rounded)
}

/// sin(x − half_turns · π), negated where `parity` is odd.
#[inline(always)]
fn signed_sine<S: Simd>(x: f32x8<S>, half_turns: f32x8<S>, parity: f32x8<S>) -> f32x8<S> {
    // π in two parts, the first of which multiplies without rounding.
    let rest = (x - half_turns * 3.140625) - half_turns * 9.676_536e-4;
    let is_sane = rest.abs().simd_lt(1.6);
    let square = rest * rest;
    let series = ((((square * -2.468e-8 + 2.755_732e-6) * square - 1.984_127e-4) * square
        + 8.333_333e-3)
        * square
        - 0.166_666_67)
        * square;
    let sign = parity.bitcast::<u32x8<S>>() << 31;
    let signed: f32x8<S> = ((rest + rest * series).bitcast::<u32x8<S>>() ^ sign).bitcast();
    is_sane.select(signed, splat(x.simd, 0.0))
}
