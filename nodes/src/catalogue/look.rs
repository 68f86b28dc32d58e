//! The nodes that change what is drawn, and not the particles themselves.

use super::Kinds;
use super::inputs::{WHITE, interpolation};
use crate::lowering::action::Stage::Look;
use crate::lowering::attributes::{ANGLE, HEIGHT, WIDTH};
use crate::{Curve, Family, Gradient, Input, NodeKind};

pub const KINDS: Kinds =
    &[color_over_life, color_curves, size_over_life, spin_over_life, tint, scale];

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Look, help)
}

fn factor_curve(name: &str, of: &str) -> Input {
    let help = format!("The factor of the {of}, from birth at 0 to death at 1.");
    Input::curve(name, Curve::through(&[[0.0, 1.0], [1.0, 1.0]]), &help)
}

fn color_over_life() -> NodeKind {
    declare("color_over_life", "Multiplies the color by a gradient over each particle's life.")
        .synonyms("colour, fade, alpha, ramp, lifetime")
        .input(Input::gradient(
            "gradient",
            Gradient::between(WHITE, [1.0, 1.0, 1.0, 0.0]),
            "The factor, from birth at 0 to death at 1.",
        ))
        .input(interpolation())
        .lower(|node| node.tint(node.gradient("gradient", node.life())))
}

fn color_curves() -> NodeKind {
    const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];
    let kind = declare(
        "color_curves",
        "Multiplies each channel of the color by its own curve over each particle's life.",
    )
    .synonyms("colour, fade, rgb, opacity");
    CHANNELS
        .iter()
        .fold(kind, |kind, channel| kind.input(factor_curve(channel, channel)))
        .input(interpolation())
        .lower(|node| node.tint(CHANNELS.map(|channel| node.curve(channel, node.life())).into()))
}

fn size_over_life() -> NodeKind {
    declare("size_over_life", "Multiplies the size by a curve over each particle's life.")
        .synonyms("grow, shrink, scale, lifetime")
        .input(factor_curve("curve", "size"))
        .input(factor_curve("width", "width alone").advanced())
        .input(factor_curve("height", "height alone").advanced())
        .input(interpolation())
        .lower(|node| {
            node.scale(node.curve("curve", node.life()));
            node.combine(Look, WIDTH, node.curve("width", node.life()), |a, b| a * b);
            node.combine(Look, HEIGHT, node.curve("height", node.life()), |a, b| a * b);
        })
}

fn spin_over_life() -> NodeKind {
    declare("spin_over_life", "Adds a curve to the angle over each particle's life.")
        .synonyms("rotation, turn, lifetime")
        .input(
            Input::curve(
                "curve",
                Curve::through(&[[0.0, 0.0], [1.0, 360.0]]),
                "The degrees to add, from birth at 0 to death at 1.",
            )
            .unit("°"),
        )
        .input(interpolation())
        .lower(|node| node.combine(Look, ANGLE, node.curve("curve", node.life()), |a, b| a + b))
}

fn tint() -> NodeKind {
    declare("tint", "Multiplies the color by any value, such as a gradient of the speed.")
        .synonyms("colour, brightness, color by speed")
        .input(Input::color("color", WHITE, "The factor."))
        .lower(|node| node.tint(node.color("color")))
}

fn scale() -> NodeKind {
    declare("scale", "Multiplies the size by any value, such as the speed.")
        .synonyms("size by speed, enlarge")
        .input(Input::number("factor", 1.0, "The factor.").at_least(0.0).slider(0.0, 5.0))
        .lower(|node| node.scale(node.number("factor")))
}
