//! The renderer of discs, rings, cylinders, cones and crescents.

use super::{declare, draw, filter, is_premultiplied, softness, textured};
use crate::catalogue::inputs::{WHITE, share};
use crate::lowering::action::Action;
use crate::lowering::attributes::SIZE;
use crate::plan::{Form, Ring};
use crate::{Color, Gizmo, Input, Lowering, NodeKind, Number, limits};

pub fn ring_renderer() -> NodeKind {
    let help = "Draws each particle as a disc, a ring, a cylinder, a cone or a crescent, by sweeping a profile of three points about its +Y. The texture's u runs along the arc, and v from the outer edge to the inner.";
    let facing = "`rotation` follows the particle's. `camera` starts with its +Y toward the eye and 0° to the right.";
    let radius = |edge: &str, default| {
        let help = format!("The radius of the {edge} edge, in multiples of the size.");
        Input::number(&format!("{edge}_radius"), default, &help).at_least(0.0).slider(0.0, 2.0)
    };
    let height = |edge: &str| {
        let help = format!("How far the {edge} edge lies along +Y, in multiples of the size.");
        Input::number(&format!("{edge}_height"), 0.0, &help).slider(-2.0, 2.0)
    };
    let color = |point: &str| {
        Input::color(
            &format!("{point}_color"),
            WHITE,
            &format!("The factor of the color at the {point} point."),
        )
    };
    let degrees =
        |name, default, help| Input::number(name, default, help).unit("°").slider(0.0, 360.0);
    let segments =
        Input::number("segments", 32.0, "The straight pieces of the arc.").slider(3.0, 128.0);
    declare("ring_renderer", help)
        .synonyms(
            "slash, crescent, arc, shock wave, shockwave, cylinder, cone, disc, circle, halo, aura",
        )
        .input(radius("inner", 0.3))
        .input(radius("outer", 0.5))
        .input(height("inner").advanced())
        .input(height("outer").advanced())
        .input(share("middle", 0.5, "Where the third point lies, from the inner one to the outer."))
        .input(color("inner"))
        .input(color("middle"))
        .input(color("outer"))
        .input(degrees(
            "start_angle",
            0.0,
            "Where the arc begins. 0 is +X, and angles grow right-handed about +Y, so 90 is −Z.",
        ))
        .input(degrees(
            "end_angle",
            360.0,
            "Where it ends. Below the start it runs the other way, and it covers one turn at most.",
        ))
        .input(
            degrees("fade_start", 0.0, "How much of the arc fades in from its start.")
                .at_least(0.0)
                .advanced(),
        )
        .input(
            degrees("fade_end", 0.0, "How much of it fades in from its end.")
                .at_least(0.0)
                .advanced(),
        )
        .input(Input::choice("facing", &["rotation", "camera"], facing))
        .input(segments.within(1.0, limits::RING_SEGMENTS.into()).whole().fixed().advanced())
        .input(Input::texture(""))
        .input(filter())
        .input(softness())
        .gizmo(Gizmo::Arc { radius: "outer_radius", start: "start_angle", end: "end_angle" })
        .lower(lower)
}

fn lower(node: &Lowering<'_>) {
    let (pose, faces_camera) = (node.pose(), node.choice("facing") == "camera");
    let own = pose.spun_rotation();
    if !faces_camera {
        node.act(Action::KeepAxes);
    }
    let pair = |inputs: [&str; 2]| inputs.map(|input| node.number(input).operand());
    let color = |input| {
        let Color { rgb, alpha } = node.color(input);
        let rgb = if is_premultiplied(node) { rgb * alpha.min(1.0) } else { rgb };
        Color { rgb, alpha }.to_array().map(Number::operand)
    };
    let ring = Ring {
        rotation: if faces_camera { own } else { pose.in_effect(own) }.operands(),
        scale: (pose.factors(Some(own)) * node.read_number(SIZE)).operands(),
        faces_camera,
        inner: pair(["inner_radius", "inner_height"]),
        outer: pair(["outer_radius", "outer_height"]),
        middle: node.number("middle").operand(),
        colors: ["inner_color", "middle_color", "outer_color"].map(color),
        arc: pair(["start_angle", "end_angle"]),
        fades: pair(["fade_start", "fade_end"]),
        segments: node.count("segments"),
    };
    draw(node, textured(node, Form::Rings(Box::new(ring))));
}
