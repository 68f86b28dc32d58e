//! The usual easing functions.

use super::Kinds;
use super::inputs::choice_of;
use super::values::value_kind;
use crate::{Input, IntoNumber, NodeKind, Number, PortType, Quantity};
use std::f64::consts::{FRAC_PI_2, TAU};

pub const KINDS: Kinds = &[ease];

/// A shape as it eases in, from 0 at 0 to 1 at 1. Some are tuned anew as one half of `in_out`.
type Shape = for<'a> fn(t: Number<'a>, is_half: bool) -> Number<'a>;

const SHAPES: [(&str, Shape); 8] = [
    ("quadratic", |t, _| t * t),
    ("cubic", |t, _| t * t * t),
    ("quartic", |t, _| (t * t) * (t * t)),
    ("sine", |t, _| 1.0 - (t * FRAC_PI_2).cos()),
    ("exponential", |t, _| growth(t)),
    ("back", back),
    ("elastic", elastic),
    ("bounce", bounce),
];

/// 2^(10 t − 10).
fn growth(t: Number<'_>) -> Number<'_> {
    2.0.beside(t).pow(t * 10.0 - 10.0)
}

/// Both factors overshoot by a tenth of the whole way.
fn back(t: Number<'_>, is_half: bool) -> Number<'_> {
    let overshoot = 1.70158 * if is_half { 1.525 } else { 1.0 };
    t * t * (t * (overshoot + 1.0) - overshoot)
}

fn elastic(t: Number<'_>, is_half: bool) -> Number<'_> {
    let period = if is_half { 0.45 } else { 0.3 };
    growth(t) * ((t - 1.0) * (TAU / period)).cos()
}

/// Four parabolas of equal curvature, each four times as high as the one before.
fn bounce(t: Number<'_>, _: bool) -> Number<'_> {
    let left = (1.0 - t) * 2.75;
    let arch = |middle: f64, height: f64| height - (left - middle).pow(2.0);
    arch(0.0, 1.0).max(arch(1.5, 0.25)).max(arch(2.25, 0.0625)).max(arch(2.625, 0.015625))
}

fn ease() -> NodeKind {
    let help = "Passes from one number, vector or color to another along an easing function. Unless `t` is given, it does so over the particle's life.";
    value_kind("ease", PortType::Any, help, |node| {
        let t = if node.is_given("t") { node.number("t") } else { node.life() }.clamp(0.0, 1.0);
        let shape = node.pick("shape", &SHAPES);
        let share = match node.choice("mode") {
            "out" => 1.0 - shape(1.0 - t, false),
            "in" => shape(t, false),
            _ => {
                let half = shape(t.min(1.0 - t) * 2.0, true) * 0.5;
                t.less(0.5).select(half, 1.0 - half)
            }
        };
        // The ends are exact, whatever a shape's formula and its rounding give there.
        let share = t.select((1.0 - t).select(share, 1.0), 0.0);
        Quantity::zip([node.any("from"), node.any("to")], |[from, to]| from.mix(to, share))
    })
    .synonyms("easing, tween, interpolate, animate, over life, overshoot, bounce, elastic")
    .input(Input::number("t", 0.0, "How far along it is. It is held between 0 and 1.").slider(0.0, 1.0).unwired("life"))
    .input(Input::any("from", 0.0, "The result where `t` is 0."))
    .input(Input::any("to", 1.0, "The result where `t` is 1."))
    .input(choice_of("shape", &SHAPES, "The function. `back` and `elastic` overshoot."))
    .input(Input::choice("mode", &["out", "in", "in_out"], "`out` starts fast and ends gently, `in` does the reverse, and `in_out` is gentle at both ends."))
}
