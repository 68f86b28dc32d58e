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

/// The angle of the point (x, y), from −π to π, and 0 at the origin. It is for draw data: a plan's
/// arctangent is [`Function::apply`](emberwire_nodes::plan::Function::apply)'s.
#[inline(always)]
pub fn angle_of<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> f32x8<S> {
    use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};
    let (simd, across, up) = (x.simd, x.abs(), y.abs());
    let slope = min(across, up) / max(max(across, up), splat(simd, f32::MIN_POSITIVE));
    // Measured from the nearer of 0 and π/4, the tangent is small enough for its Taylor series.
    let is_steep = slope.simd_gt(SQRT_2 - 1.0);
    let rest = is_steep.select((slope - 1.0) / (slope + 1.0), slope);
    let mut series = splat(simd, 0.0);
    for odd in [15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = splat(simd, 1.0 / odd) - series * (rest * rest);
    }
    let angle = is_steep.select(rest * series + FRAC_PI_4, rest * series);
    let angle = up.simd_gt(across).select(splat(simd, FRAC_PI_2) - angle, angle);
    let angle = x.simd_lt(0.0).select(splat(simd, PI) - angle, angle);
    y.simd_lt(0.0).select(-angle, angle)
}
