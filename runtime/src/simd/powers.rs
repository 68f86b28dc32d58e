//! Logarithms and powers by series in f64, which is close enough that whole results are exact.

use super::*;
use fearless_simd::{f64x8, u64x8};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// Adding this leaves the nearest whole number in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[inline(always)]
fn widen<S: Simd>(x: f32x8<S>) -> f64x8<S> {
    let (low, high) = x.simd.widen_f32x8(x);
    low.combine(high)
}

#[inline(always)]
fn narrow<S: Simd>(x: f64x8<S>) -> f32x8<S> {
    let (low, high) = x.split();
    x.simd.narrow_f64x4(low, high)
}

/// With the factors of 1, x, x² and so on. Estrin's scheme lets the processor work on several at once.
#[inline(always)]
fn polynomial<S: Simd>(x: f64x8<S>, [a, b, c, d, e, f, g, h]: [f64; 8]) -> f64x8<S> {
    let square = x * x;
    ((x * b + a) + (x * d + c) * square) + ((x * f + e) + (x * h + g) * square) * (square * square)
}

/// Of x above 0, as exponent · ln 2 + 2 artanh((m − 1) / (m + 1)), with m between √½ and √2.
#[inline(always)]
fn wide_logarithm<S: Simd>(x: f32x8<S>) -> f64x8<S> {
    let bits = widen(x).bitcast::<u64x8<S>>() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = ((bits >> 52) | ROUNDER.to_bits()).bitcast::<f64x8<S>>() - (ROUNDER + 1023.0);
    let m: f64x8<S> = ((bits & (u64::MAX >> 12)) + FRAC_1_SQRT_2.to_bits()).bitcast();
    let ratio = (m - 1.0) / (m + 1.0);
    let series =
        polynomial(ratio * ratio, [1.0, 3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0].map(|odd| 2.0 / odd));
    exponent * LN_2 + ratio * series
}

/// Held between what rounds to 0 in f32 and 1e30.
#[inline(always)]
fn exponential<S: Simd>(x: f64x8<S>) -> f32x8<S> {
    let x = x.max(-120.0).min(70.0);
    let rounded = x * (1.0 / LN_2) + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    let factorials = [2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40_320.0, 362_880.0];
    let series = polynomial(rest, factorials.map(f64::recip)) * (rest * rest) + (rest + 1.0);
    let scale: f64x8<S> = ((rounded.bitcast::<u64x8<S>>() + 1023) << 52).bitcast();
    narrow(series * scale).min(1e30)
}

/// 0 at and below 0.
#[inline(always)]
pub fn logarithm<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let x = finite(x);
    x.simd_gt(0.0).select(narrow(wide_logarithm(x)), splat(x.simd, 0.0))
}

/// 0 where there is no real result that is finite in f64.
#[inline(always)]
pub fn power<S: Simd>(base: f32x8<S>, exponent: f32x8<S>) -> f32x8<S> {
    let (base, exponent, zero) = (finite(base), finite(exponent), splat(base.simd, 0.0));
    let product = wide_logarithm(base.abs()) * widen(exponent);
    let size = narrow(product).simd_lt(709.78).select(exponential(product), zero);
    let (is_whole, is_even) =
        (exponent.floor().simd_eq(exponent), (exponent * 0.5).floor().simd_eq(exponent * 0.5));
    let of_negative = is_even.select(size, is_whole.select(-size, zero));
    let of_zero = exponent.simd_eq(0.0).select(splat(base.simd, 1.0), zero);
    base.simd_gt(0.0).select(size, base.simd_lt(0.0).select(of_negative, of_zero))
}

#[cfg(test)]
mod tests {
    use super::*;
    use emberwire_nodes::plan::Function;

    #[test]
    fn they_round_like_the_plain_functions_on_every_level() {
        let wholes = (-9..=9).map(|whole| whole as f32);
        let others =
            [1e-42, 1e-20, 0.001, 0.37, 0.5, 0.999_999, 1.000_001, 1.415, 2.5, 81.3, 1e6, 1e15];
        let numbers: Vec<f32> = wholes.chain(others.into_iter().flat_map(|x| [x, -x])).collect();
        for (&a, &b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let [slow, fast] = [SimdLevel::Baseline, SimdLevel::Best].map(|level| {
                with_simd!(level.detect(), simd => [power(splat(simd, a), splat(simd, b))[0], logarithm(splat(simd, a))[0]])
            });
            assert_eq!(slow.map(f32::to_bits), fast.map(f32::to_bits));
            for (found, function) in fast.into_iter().zip([Function::Power, Function::Logarithm]) {
                let right = function.apply([a.into(), b.into(), 0.0]).unwrap() as f32;
                let is_whole = right.fract() == 0.0 && right.abs() < 1e7;
                let allowed = if is_whole { 0.0 } else { right.abs() * f32::EPSILON + 2e-45 };
                assert!(
                    (found - right).abs() <= allowed,
                    "{function:?} of {a} and {b} is {right}, not {found}"
                );
            }
        }
    }
}
