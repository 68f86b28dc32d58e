//! The renderers that join points into bands.

use super::{declare, draw, filter, softness, textured};
use crate::catalogue::inputs::{WHITE, choice_of, interpolation, length, seconds};
use crate::lowering::action::Action;
use crate::plan::{Form, Renderer, Strip, TextureAxis};
use crate::{Curve, Gradient, Input, Lowering, NodeKind, limits};

const AXES: [(&str, TextureAxis); 2] = [("v", TextureAxis::V), ("u", TextureAxis::U)];

/// Adds the ports that trails and ribbons share.
fn strip_renderer(kind: NodeKind, form: fn(&Lowering<'_>, Strip) -> Form) -> NodeKind {
    let facing = "`camera` turns its width to the eye. With `rotation` the width lies along the particle's X, as for a sword's swipe or a tire's track.";
    let tile_length = "The length of each repeat of the texture, which stays fixed to the path. 0 stretches it from head to tail.";
    let smooth =
        Input::number("smooth", 1.0, "The points drawn for each one held, along a spline.");
    kind.input(Input::choice("facing", &["camera", "rotation"], facing))
        .input(length("tile_length", 0.0, tile_length).fixed().advanced())
        .input(
            choice_of(
                "along",
                &AXES,
                "The texture's axis that runs from head to tail. Most streak textures want `u`.",
            )
            .advanced(),
        )
        .input(smooth.within(1.0, limits::STRIP_SMOOTHING.into()).whole().fixed().advanced())
        .input(filter())
        .input(softness())
        .lower(move |node| {
            let pose = node.pose();
            let own = (node.choice("facing") == "rotation").then(|| {
                node.act(Action::KeepAxes);
                pose.spun_rotation()
            });
            let strip = Strip {
                side: own.map(|own| {
                    pose.in_effect(own).apply(node.constant_vector([1.0, 0.0, 0.0])).operands()
                }),
                tile_length: node.number("tile_length").known().unwrap_or(0.0) as f32,
                along: node.pick("along", &AXES),
                smooth: node.count("smooth"),
            };
            let size = super::width(node, pose.factors(own)).operand();
            draw(node, Renderer { size, ..textured(node, form(node, strip)) });
        })
}

pub fn trail_renderer() -> NodeKind {
    let kind = declare("trail_renderer", "Draws each particle's recent path as a ribbon as wide as its size.")
        .synonyms("tail, comet, strip, grass, streamer, swipe, sword, track")
        .input(
            seconds("length", 0.5, "How much of its past a trail shows.")
                .at_least(0.001)
                .slider(0.05, 5.0)
                .fixed(),
        )
        .input(Input::curve(
            "width",
            Curve::through(&[[0.0, 1.0], [1.0, 0.0]]),
            "The factor of the width, from the head at 0 to the tail at 1.",
        ))
        .input(Input::gradient(
            "gradient",
            Gradient::between(WHITE, [1.0, 1.0, 1.0, 0.0]),
            "The factor of the color, from the head at 0 to the tail at 1.",
        ))
        .input(interpolation())
        .input(
            Input::number("points", 16.0, "The most points that a trail remembers.")
                .within(2.0, limits::TRAIL_POINTS.into())
                .whole()
                .fixed()
                .advanced(),
        )
        .input(Input::texture("").advanced())
        .input(Input::switch("linger", false, "Whether a trail runs out after its particle has died, with the size and color that it last had."))
        .input(Input::choice("cap", &["square", "round"], "The shape of the head.").advanced());
    strip_renderer(kind, |node, strip| Form::Trails {
        seconds: node.number("length").known().unwrap_or(0.5) as f32,
        points: node.count("points"),
        width: node.keyed("width"),
        tint: node.keyed("gradient"),
        strip,
        lingers: node.switch("linger"),
        has_round_cap: node.choice("cap") == "round",
    })
}

pub fn ribbon_renderer() -> NodeKind {
    let columns = "Makes a sheet with this many particles in each row. 0 makes a ribbon, or the sheet of the chain's grid of springs. A sheet has no facing, tiles or smoothing.";
    let kind = declare("ribbon_renderer", "Draws one ribbon through all particles in the order of their birth, or a sheet through a grid of them.")
        .synonyms("strip, beam, rope, cloth, sheet, lightning, bolt, laser, track")
        .input(Input::texture(""))
        .input(Input::choice("split", &["none", "parent"], "`parent` draws one for each parent particle, game event or burst."))
        .input(Input::number("columns", 0.0, columns).slider(0.0, 64.0).within(0.0, limits::PARTICLES as f64).whole().fixed().advanced())
        .input(Input::switch("lit", true, "Whether lights shade a sheet.").advanced());
    strip_renderer(kind, |node, strip| Form::Ribbon {
        columns: Some(node.count("columns")).filter(|&columns| columns > 0),
        strip,
        is_split: node.choice("split") == "parent",
        is_unlit: !node.switch("lit"),
        tiles: None,
    })
}
