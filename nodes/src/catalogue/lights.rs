//! The nodes that give and take light.

use super::inputs::{self, FALLOFFS, WHITE, place};
use super::{Kinds, renderers};
use crate::lowering::Anchor;
use crate::lowering::action::{Action, Stage};
use crate::lowering::attributes::SELF_SHADOW;
use crate::plan::{Form, Function, Light, Operand};
use crate::{Color, Family, Gizmo, Input, Lowering, NodeKind, limits};

pub const KINDS: Kinds = &[ambient_light, point_light, sun_light, lit, emit_light];

fn intensity(help: &str) -> Input {
    Input::number("intensity", 1.0, help).at_least(0.0).slider(0.0, 10.0).per_step()
}

fn lamp(name: &str, help: &str) -> NodeKind {
    NodeKind::new(name, Family::Light, help)
        .input(Input::color("color", WHITE, "The light's color.").per_step())
        .input(intensity("The factor of the color."))
}

fn radiance(node: &Lowering<'_>) -> [Operand; 3] {
    (node.color("color").rgb * node.number("intensity")).operands()
}

fn ambient_light() -> NodeKind {
    lamp("ambient_light", "Lights everything evenly. It stands alone, outside any chain.")
        .synonyms("sky, environment, fill")
        .lower(|node| node.act(Action::AddLight(Light::Ambient { color: radiance(node) })))
}

fn point_light() -> NodeKind {
    lamp("point_light", "Shines from a point. It stands alone, outside any chain.")
        .synonyms("lamp, bulb, omni")
        .input(place("position", [0.0, 2.0, 0.0], "Where it is.").per_step())
        .input(inputs::min_distance().per_step())
        .input(inputs::falloff())
        .input(Anchor::input())
        .gizmo(Gizmo::Point { position: "position" })
        .lower(|node| {
            node.act(Action::AddLight(Light::Point {
                color: radiance(node),
                position: node.anchor().point(node.vector("position")).operands(),
                min_distance: node.number("min_distance").operand(),
                falloff: node.pick("falloff", &FALLOFFS),
            }));
        })
}

fn sun_light() -> NodeKind {
    let shadows = "Whether opaque and alpha things shade the ground, the meshes and the sheets.";
    lamp(
        "sun_light",
        "Shines along one direction, from far away. It stands alone, outside any chain.",
    )
    .synonyms("directional light, moon, daylight, shadow, key light")
    .input(
        Input::vector("direction", [0.4, -1.0, -0.3], "The way that the light travels.")
            .slider(-1.0, 1.0)
            .per_step(),
    )
    .input(Input::switch("shadows", true, shadows))
    .input(Anchor::input())
    .gizmo(Gizmo::Arrow { vector: "direction" })
    .lower(|node| {
        node.act(Action::AddLight(Light::Sun {
            color: radiance(node),
            direction: node.anchor().direction(node.vector("direction")).operands(),
            casts_shadows: node.switch("shadows"),
        }));
    })
}

fn lit() -> NodeKind {
    let help = "Shades particles: multiplies red, green and blue by ambient + Σ color · intensity · falloff.";
    let self_shadow = "How strongly the particles keep the sun and the point lights off each other. At 1, each blocks as much as a disc of its size and alpha.";
    NodeKind::in_chain("lit", Family::Light, help)
        .synonyms("shade, lighting, receive light, self shadow, volumetric")
        .input(
            Input::number("self_shadow", 0.0, self_shadow)
                .at_least(0.0)
                .slider(0.0, 3.0)
                .per_step(),
        )
        .lower(|node| {
            let light = node.call(Function::Light, &node.pose().position().to_array());
            node.tint(Color { rgb: light.into(), alpha: node.constant(1.0) });
            node.combine(Stage::Look, SELF_SHADOW, node.number("self_shadow"), |a, b| a.max(b));
        })
}

fn emit_light() -> NodeKind {
    let help = "Sums the particles into a few lights for the scene and the game. A particle weighs (r + g + b) · alpha · size³, as the look nodes before this one leave them.";
    NodeKind::in_chain("emit_light", Family::Light, help)
        .synonyms("glow, illuminate, cast light")
        .input(
            Input::number("count", 1.0, "The number of lights.")
                .within(1.0, limits::GLOW_LIGHTS.into())
                .whole()
                .fixed(),
        )
        .input(intensity("The factor of the summed color."))
        .input(
            Input::choice(
                "group_by",
                &["position", "age"],
                "What decides which light a particle adds to.",
            )
            .advanced(),
        )
        .lower(|node| {
            let form = Form::Glow {
                count: node.count("count"),
                intensity: node.number("intensity").operand(),
                by_age: node.choice("group_by") == "age",
            };
            node.act(Action::Draw { renderer: renderers::plain(node, form), earlier: None });
        })
}
