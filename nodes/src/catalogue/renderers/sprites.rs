//! The renderer of textured rectangles.

use super::{declare, draw, filter, pivot, softness, textured, unless_zero, width, within_life};
use crate::catalogue::inputs::{ORIGIN, direction, place, seconds};
use crate::lowering::action::Action;
use crate::lowering::attributes::{AGE, AXIS_FACTORS, SIZE};
use crate::plan::{Facing, Flipbook, Form, Renderer, SpriteDetail, TextureSource};
use crate::{Gizmo, Input, Lowering, NodeKind, Number, Vector, limits};
use std::f64::consts::PI;

pub fn sprite_renderer() -> NodeKind {
    let facing = "`screen` lies parallel to the screen, `camera` turns to the eye, `axis` and `velocity` stand along those and turn to the eye, `point` faces a point, `fixed` faces along `normal`, and `rotation` lies in the particle's XY plane.";
    let factor = |name: &str| {
        Input::number(name, 1.0, &format!("The {name}, as a multiple of the size."))
            .at_least(0.0)
            .slider(0.0, 5.0)
            .advanced()
    };
    let frames = |name: &str, way: &str| {
        let help = format!(
            "The frames {way} a flipbook texture. 0 is what a built-in texture has, and 1 for a file."
        );
        Input::number(name, 0.0, &help)
            .slider(0.0, 16.0)
            .within(0.0, limits::TEXTURE_SIDE.into())
            .whole()
            .fixed()
            .advanced()
    };
    declare("sprite_renderer", "Draws each particle as a textured rectangle.")
        .synonyms("billboard, quad, card, flipbook, texture, decal, pivot, flip, pixel art, 2d")
        .input(Input::texture("dot"))
        .input(Input::choice("facing", &["screen", "camera", "axis", "point", "velocity", "fixed", "rotation"], facing))
        .input(direction("axis", "What the height lies along, when facing `axis`.").advanced())
        .input(place("point", ORIGIN, "What sprites face, when facing `point`.").advanced())
        .input(Input::vector("normal", [0.0, 0.0, 1.0], "What sprites face along, when facing `fixed`.").slider(-1.0, 1.0).advanced())
        .input(factor("width"))
        .input(factor("height"))
        .input(pivot())
        .input(seconds("stretch", 0.0, "Adds the distance traveled in this time to the height.").slider(0.0, 0.5).advanced())
        .input(Input::number("motion_blur", 0.0, "Spreads a sprite over its path and keeps its total brightness. 1 is the path of 1/60 s.").at_least(0.0).slider(0.0, 4.0).advanced())
        .input(softness())
        .input(frames("columns", "across"))
        .input(frames("rows", "down"))
        .input(Input::number("frame_rate", 0.0, "Frames per second, in a loop. 0 plays the flipbook once over the particle's life.").unit("/s").slider(0.0, 60.0).advanced())
        .input(Input::number("start_frame", 0.0, "The frame at birth, from 0. Wire a random number to set particles apart.").slider(0.0, 16.0).advanced())
        .input(Input::switch("animate", true, "Whether the flipbook plays. If not, each sprite keeps its `start_frame`.").advanced())
        .input(Input::switch("blend_frames", true, "Whether each frame fades into the next.").advanced())
        .input(Input::number("frames", 0.0, "The number of frames, for a flipbook whose last cells are empty. 0 is all.").slider(0.0, 64.0).within(0.0, limits::PARTICLES as f64).whole().fixed().advanced())
        .input(flip("flip_u", "from left to right"))
        .input(flip("flip_v", "from top to bottom"))
        .input(filter())
        .gizmo(Gizmo::Pivot { pivot: "pivot" })
        .lower(lower)
}

fn flip(name: &str, way: &str) -> Input {
    let help = format!(
        "Mirrors the texture {way} where it is not 0. Wire a comparison of a random number to flip some."
    );
    Input::number(name, 0.0, &help).slider(0.0, 1.0).advanced()
}

fn lower(node: &Lowering<'_>) {
    let pose = node.pose();
    let (facing, direction) = match node.choice("facing") {
        "screen" => (Facing::Screen, node.constant_vector(ORIGIN)),
        "camera" => (Facing::Camera, node.constant_vector(ORIGIN)),
        "axis" => (Facing::Along, node.vector("axis").normalize()),
        "velocity" => (Facing::Along, node.heading().normalize()),
        "point" => (Facing::Across, (node.vector("point") - node.position()).direction()),
        "fixed" => (Facing::Across, node.vector("normal").direction()),
        _ => (Facing::Across, node.constant_vector(ORIGIN)),
    };
    let own = (node.choice("facing") == "rotation").then(|| {
        node.act(Action::KeepAxes);
        pose.own_rotation()
    });
    let renderer = textured(node, Form::Points);
    let (flipbook, factors) = (flipbook(node, renderer.texture), pose.factors(own));
    let height = node.read_number(SIZE) * pose.unmirrored(factors).y * node.number("height")
        + pose.velocity().length() * node.number("stretch");

    // Draw data mirrors by a negative height alone. To mirror the width, it adds half a turn.
    let [flips_u, flips_v] = ["flip_u", "flip_v"].map(|input| node.number(input).select(-1.0, 1.0));
    let signs =
        node.read(AXIS_FACTORS).to_vector().map(|factor| factor.less(0.0).select(-1.0, 1.0));
    let (across, down) = (flips_u * signs.x, flips_v * signs.y);
    let is_mirrored = (across * down).less(0.0);
    let pivot = node.vector("pivot").scaled(Vector::from([flips_u, flips_v, signs.z]));
    let detail = SpriteDetail {
        direction: pose.direction(direction).operands(),
        height: height.operand(),
        motion: (pose.velocity() * within_life(node, node.number("motion_blur") / 60.0)).operands(),
        angle: (pose.angle() + across.less(0.0) * PI).operand(),
        frame: frame(node, flipbook).operand(),
        rotation: own.map(|own| pose.in_effect(own).operands()),
        pivot: unless_zero(pivot),
        is_mirrored: Some(is_mirrored.operand()),
    };
    let form = Form::Sprites { facing, flipbook, detail: Some(Box::new(detail)) };
    let size = (width(node, factors) * node.number("width")).operand();
    draw(node, Renderer { size, form, ..renderer });
}

fn flipbook(node: &Lowering<'_>, texture: Option<TextureSource>) -> Flipbook {
    let [columns, rows] = ["columns", "rows"].map(|input| match (node.count(input), texture) {
        (0, Some(TextureSource::BuiltIn(built_in))) => built_in.frames_per_side(),
        (0, _) => crate::assets::painted_frames(node.text("texture")),
        (count, _) => count,
    });
    let frames = node.count("frames");
    if frames > columns * rows && !node.node.is_left_out {
        node.fail("frames", format!("the flipbook has only {columns} × {rows} cells"));
    }
    let frames = (1..columns * rows).contains(&frames).then_some(frames);
    let blend_frames = node.switch("blend_frames");
    node.ignore_if(columns * rows == 1, &["blend_frames"]);
    node.ignore_if(columns * rows == 1 && node.count("frames") <= 1, &["frames"]);
    Flipbook { columns, rows, blend_frames, frames }
}

fn frame<'a>(node: &Lowering<'a>, flipbook: Flipbook) -> Number<'a> {
    let count = f64::from(flipbook.frames.unwrap_or(flipbook.columns * flipbook.rows));
    if count == 1.0 {
        return node.constant(0.0);
    }
    let start = node.number("start_frame");
    if !node.switch("animate") {
        return start.floor().modulo(count);
    }
    // Played once, it ends on the last frame and does not fade back into the first.
    let last = if flipbook.blend_frames { count - 1.0 } else { count * (1.0 - 1e-6) };
    let rate = node.number("frame_rate");
    (start + rate.select(node.read_number(AGE) * rate, node.life().min(1.0) * last)).modulo(count)
}
