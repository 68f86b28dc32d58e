//! The values that give a material a drawn look: cut edges, hot cores and hard pixels.

use super::Kinds;
use super::inputs::{ORIGIN, length, share};
use super::values::value_kind;
use crate::lowering::attributes::SIZE;
use crate::{Color, Family, Input, NodeKind, Number, Output, PortType, Vector};

pub const KINDS: Kinds = &[erode, heat_color, pixelate];

/// Rises smoothly from 0 to 1 as `t` does.
fn smooth(t: Number<'_>) -> Number<'_> {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - t * 2.0)
}

fn erode() -> NodeKind {
    let help = "Cuts a crisp shape from a soft one, and wears it away. What is left is shape − amount² − (1 − pattern) · (roughness + amount · breakup).";
    let weight =
        |name, default, help| Input::number(name, default, help).at_least(0.0).slider(0.0, 2.0);
    NodeKind::new("erode", Family::Value, help)
        .synonyms("erosion, alpha clip, cutoff, threshold, dissolve, thin, tear")
        .input(share(
            "shape",
            1.0,
            "From 0 at the outline to 1 at the core, as the alpha of a built-in shape is.",
        ))
        .input(share("pattern", 1.0, "From 0 for what goes first to 1 for what goes last."))
        .input(
            Input::number("amount", 0.0, "How far it is worn away. At 1 nothing is left.")
                .slider(0.0, 1.0)
                .unwired("life"),
        )
        .input(weight("roughness", 0.0, "How deeply the pattern bites from the start."))
        .input(weight(
            "breakup",
            1.0,
            "How much deeper it bites with the amount. At 0 the shape only thins.",
        ))
        .input(share("softness", 0.04, "The width of the edge, in the shape's values."))
        .output(Output::new("value", PortType::Number, "What is left, and never below 0."))
        .output(Output::new(
            "coverage",
            PortType::Number,
            "1 within the edge and 0 outside, for an alpha.",
        ))
        .lower(|node| {
            let amount = if node.is_given("amount") { node.number("amount") } else { node.life() };
            let amount = amount.clamp(0.0, 1.0);
            let bite = node.number("roughness") + amount * node.number("breakup");
            let worn = amount * amount + (1.0 - node.number("pattern")) * bite;
            let left = (node.number("shape") - worn).max(0.0);
            node.output("value", left);
            node.output("coverage", smooth(left / node.number("softness").max(1e-6)));
        })
}

fn heat_color() -> NodeKind {
    let help = "Makes a whole ramp of one color: a dark edge at a heat of 0, the color itself at ⅓, a brighter and warmer one at ⅔, and a white core at 1.";
    value_kind("heat_color", PortType::Color, help, |node| {
        let (color, heat, bands) =
            (node.color("color").rgb, node.number("heat"), node.number("bands"));
        let heat = bands.select((heat * bands).floor().min(bands - 1.0) / (bands - 1.0), heat);
        let (low, peak) = (color.x.min(color.y).min(color.z), color.x.max(color.y).max(color.z));
        let glow = node.number("glow");
        let rise = |stop: f64| (heat * 3.0 - stop).clamp(0.0, 1.0);
        // The hue shifts with the middle channel alone, so orange cools to red and warms to yellow
        // without paling.
        let channel = |own| {
            let hue: Number = (own - low) / (peak - low);
            let [cool, warm] = [hue * hue, hue.sqrt()].map(|hue| low.mix(peak, hue));
            let body = (cool * 0.2).mix(own, rise(0.0) * rise(0.0));
            let core = warm.mix(peak, 0.7) * glow;
            body.mix(warm * glow.sqrt(), rise(1.0)).mix(core, rise(2.0) * rise(2.0))
        };
        Color { rgb: color.map(channel), alpha: node.number("alpha") }.into()
    })
    .synonyms("ramp, fire, energy, blackbody, temperature, palette, toon, posterize")
    .input(share("heat", 0.5, "Where on the ramp, from 0 to 1."))
    .input(Input::color(
        "color",
        [1.0, 0.25, 0.02, 1.0],
        "The saturated middle. Its alpha is not used.",
    ))
    .input(share("alpha", 1.0, "The result's alpha."))
    .input(
        Input::number("glow", 5.0, "How many times as bright as the color the core is.")
            .at_least(0.0)
            .slider(0.0, 10.0),
    )
    .input(
        Input::number(
            "bands",
            0.0,
            "Cuts the ramp into this many flat colors. 0 leaves it smooth.",
        )
        .at_least(0.0)
        .slider(0.0, 8.0)
        .whole(),
    )
}

fn pixelate() -> NodeKind {
    let help = "Moves a sprite's `uv` to the middle of its square in a grid, for hard pixels that keep their size as the sprite grows. Upright square sprites share one grid in the effect's XY plane.";
    value_kind("pixelate", PortType::Vector, help, |node| {
        let (uv, pixel) = (node.given_or_surface("uv").to_vector(), node.number("pixel"));
        let (center, size) = (node.position(), node.read_number(SIZE));
        let (across, shift) = (size / pixel, center.map(|place| (place / pixel).fract()));
        let [u, v] = [(uv.x, shift.x), (uv.y, -shift.y)].map(|(share, shift)| {
            let middle = (((share - 0.5) * across + shift).floor() + 0.5 - shift) / across + 0.5;
            pixel.select(middle, share)
        });
        Vector::from([u, v, uv.z]).into()
    })
    .synonyms("pixel art, retro, mosaic, snap, 2d")
    .input(
        Input::vector("uv", ORIGIN, "The place in the sprite.").slider(0.0, 1.0).unwired("surface"),
    )
    .input(
        length("pixel", 0.05, "The side of a square. 0 leaves the `uv` as it is.")
            .slider(0.0, 0.25),
    )
}
