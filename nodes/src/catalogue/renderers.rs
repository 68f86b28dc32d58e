//! The nodes that draw particles.

use super::Kinds;
use super::inputs::{ORIGIN, WHITE, choice_of, direction, interpolation, length, place, seconds};
use crate::lowering::Rotation;
use crate::lowering::action::Action;
use crate::lowering::attributes::{AGE, ANGLE, COLOR, HEIGHT, SIZE, SPIN, SPIN_AXIS, WIDTH};
use crate::plan::{
    Blend, Facing, Flipbook, Form, Operand, Program, Renderer, SpriteDetail, TextureSource,
};
use crate::{Curve, Family, Gradient, Input, Lowering, NodeKind, Number, Vector, limits};

pub const KINDS: Kinds = &[
    point_renderer,
    line_renderer,
    sprite_renderer,
    trail_renderer,
    ribbon_renderer,
    mesh_renderer,
];

const BLENDS: [(&str, Blend); 4] = [
    ("additive", Blend::Additive),
    ("alpha", Blend::Alpha),
    ("subtractive", Blend::Subtractive),
    ("opaque", Blend::Opaque),
];

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::new(name, Family::Renderer, help)
        .synonyms("output, draw, show")
        .input(Input::particles())
        .input(choice_of(
            "blend",
            &BLENDS,
            "How it combines with what is behind it. `alpha` is sorted from back to front.",
        ))
        .input(
            Input::number("layer", 0.0, "Higher layers are drawn over lower ones.")
                .slider(-5.0, 5.0)
                .within(-1e6, 1e6)
                .whole()
                .fixed()
                .advanced(),
        )
}

fn softness() -> Input {
    length("softness", 0.0, "The distance over which it fades where it meets the scene.")
        .slider(0.0, 1.0)
        .per_step()
        .advanced()
}

/// An untextured renderer of the size and color that the look nodes leave.
pub fn plain(node: &Lowering<'_>, form: Form) -> Renderer {
    Renderer {
        name: node.node.id.into(),
        look: Program::default(),
        size: (node.read_number(SIZE) * node.read_number(WIDTH)).operand(),
        color: node.read(COLOR).to_color().to_array().map(Number::operand),
        form,
        blend: Blend::Additive,
        layer: 0,
        texture: None,
        softness: Operand::ZERO,
    }
}

/// The same, with the inputs that all renderers have.
fn blended(node: &Lowering<'_>, form: Form) -> Renderer {
    Renderer {
        blend: node.pick("blend", &BLENDS),
        layer: node.number("layer").known().unwrap_or(0.0) as i32,
        ..plain(node, form)
    }
}

fn draw(node: &Lowering<'_>, renderer: Renderer) {
    node.act(Action::Draw { renderer, earlier: None });
}

fn draw_textured(node: &Lowering<'_>, form: Form) {
    draw(
        node,
        Renderer {
            texture: node.texture(),
            softness: node.number("softness").operand(),
            ..blended(node, form)
        },
    );
}

fn drawn_angle<'a>(node: &Lowering<'a>) -> Number<'a> {
    (node.read_number(ANGLE) + node.read_number(SPIN) * node.read_number(AGE)).to_radians()
}

/// How long ago something was, but never before the particle's birth.
fn within_life<'a>(node: &Lowering<'a>, seconds: Number<'a>) -> Number<'a> {
    seconds.select(seconds.min(node.read_number(AGE)), 0.0)
}

fn point_renderer() -> NodeKind {
    declare("point_renderer", "Draws each particle as a round, smooth-edged dot.")
        .synonyms("dot, pixel")
        .lower(|node| draw(node, blended(node, Form::Points)))
}

fn line_renderer() -> NodeKind {
    declare("line_renderer", "Draws a streak from where each particle was to where it is, shaded from its earlier color and fading to the tail.")
        .synonyms("streak, spark, rain, tracer")
        .input(seconds("length", 0.05, "How much of its travel the streak covers.").slider(0.0, 0.5))
        .input(Input::switch("head", false, "Adds a dot at the front, so that slow particles stay visible."))
        .lower(|node| {
            let seconds = within_life(node, node.number("length"));
            let mut renderer = blended(node, Form::Points);
            let [red, green, blue, _] = renderer.color;
            let tail = (node.velocity() * -seconds).operands();
            renderer.form = Form::Lines { tail, tail_size: renderer.size, tail_color: [red, green, blue, Operand::ZERO], head: node.switch("head") };
            node.act(Action::Draw { renderer, earlier: Some(seconds.id) });
        })
}

fn sprite_renderer() -> NodeKind {
    let facing = "`screen` lies parallel to the screen, `camera` turns to the eye, `axis` and `velocity` stand along those and turn to the eye, `point` faces a point, and `fixed` faces along `normal`.";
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
        .synonyms("billboard, quad, card, flipbook, texture")
        .input(Input::texture("dot"))
        .input(Input::choice("facing", &["screen", "camera", "axis", "point", "velocity", "fixed"], facing))
        .input(direction("axis", "What the height lies along, when facing `axis`.").advanced())
        .input(place("point", ORIGIN, "What sprites face, when facing `point`.").advanced())
        .input(Input::vector("normal", [0.0, 0.0, 1.0], "What sprites face along, when facing `fixed`.").slider(-1.0, 1.0).advanced())
        .input(factor("width"))
        .input(factor("height"))
        .input(seconds("stretch", 0.0, "Adds the distance traveled in this time to the height.").slider(0.0, 0.5).advanced())
        .input(Input::number("motion_blur", 0.0, "Spreads a sprite over its path and keeps its total brightness. 1 is the path of 1/60 s.").at_least(0.0).slider(0.0, 4.0).advanced())
        .input(softness())
        .input(frames("columns", "across"))
        .input(frames("rows", "down"))
        .input(Input::number("frame_rate", 0.0, "Frames per second, in a loop. 0 plays the flipbook once over the particle's life.").unit("/s").slider(0.0, 60.0).advanced())
        .input(Input::number("start_frame", 0.0, "The frame at birth, from 0. Wire a random number to set particles apart.").slider(0.0, 16.0).advanced())
        .input(Input::switch("animate", true, "Whether the flipbook plays. If not, each sprite keeps its `start_frame`.").advanced())
        .input(Input::switch("blend_frames", true, "Whether each frame fades into the next.").advanced())
        .lower(|node| {
            let (facing, direction) = match node.choice("facing") {
                "screen" => (Facing::Screen, node.constant_vector(ORIGIN)),
                "camera" => (Facing::Camera, node.constant_vector(ORIGIN)),
                "axis" => (Facing::Along, node.vector("axis").normalize()),
                "velocity" => (Facing::Along, node.heading().normalize()),
                "point" => (Facing::Across, (node.vector("point") - node.position()).direction()),
                _ => (Facing::Across, node.vector("normal").direction()),
            };
            let texture = node.texture();
            let side = |input: &str| match (node.count(input), texture) {
                (0, Some(TextureSource::BuiltIn(built_in))) => built_in.frames_per_side(),
                (count, _) => count.max(1),
            };
            let flipbook = Flipbook { columns: side("columns"), rows: side("rows"), blend_frames: node.switch("blend_frames") };
            let size = node.read_number(SIZE);
            let height = size * node.read_number(HEIGHT) * node.number("height") + node.velocity().length() * node.number("stretch");
            let detail = SpriteDetail {
                direction: direction.operands(),
                height: height.operand(),
                motion: (node.velocity() * within_life(node, node.number("motion_blur") / 60.0)).operands(),
                angle: drawn_angle(node).operand(),
                frame: frame(node, flipbook).operand(),
            };
            let width = size * node.read_number(WIDTH) * node.number("width");
            let form = Form::Sprites { facing, flipbook, detail: Some(Box::new(detail)) };
            draw(node, Renderer { size: width.operand(), texture, softness: node.number("softness").operand(), ..blended(node, form) });
        })
}

fn frame<'a>(node: &Lowering<'a>, flipbook: Flipbook) -> Number<'a> {
    let count = f64::from(flipbook.columns * flipbook.rows);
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

fn trail_renderer() -> NodeKind {
    declare("trail_renderer", "Draws each particle's recent path as a ribbon as wide as its size.")
        .synonyms("tail, comet, strip, grass, streamer")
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
        .input(softness())
        .lower(|node| {
            let seconds = node.number("length").known().unwrap_or(0.5) as f32;
            draw_textured(
                node,
                Form::Trails {
                    seconds,
                    points: node.count("points"),
                    width: node.keyed("width"),
                    tint: node.keyed("gradient"),
                },
            );
        })
}

fn ribbon_renderer() -> NodeKind {
    let columns = "Makes a sheet with this many particles in each row. 0 makes a ribbon, or the sheet of the chain's grid of springs.";
    declare("ribbon_renderer", "Draws one ribbon through all particles in the order of their birth, or a sheet through a grid of them.")
        .synonyms("strip, beam, rope, cloth, sheet")
        .input(Input::texture(""))
        .input(Input::number("columns", 0.0, columns).slider(0.0, 64.0).within(0.0, limits::PARTICLES as f64).whole().fixed().advanced())
        .input(softness())
        .lower(|node| draw_textured(node, Form::Ribbon { columns: Some(node.count("columns")).filter(|&columns| columns > 0) }))
}

fn mesh_renderer() -> NodeKind {
    declare("mesh_renderer", "Draws each particle as a mesh, scaled by its size. Solid things want the blend `opaque`.")
        .synonyms("model, instance, debris, obj, gltf")
        .input(Input::mesh("cube"))
        .input(Input::choice("facing", &["spin", "velocity"], "`spin` turns it about the spin's axis. `velocity` points its +Y along the velocity with its +Z upward, and the spin rolls it."))
        .input(Input::vector("scale", [1.0; 3], "The factor along each of the mesh's axes.").slider(0.0, 5.0).advanced())
        .input(Input::switch("lit", true, "Whether lights shade it.").advanced())
        .input(Input::texture("").advanced())
        .lower(|node| {
            let about = |axis: [f64; 3], angle| Rotation::about(node.constant_vector(axis), angle);
            let rotation = if node.choice("facing") == "spin" {
                Rotation::about(node.read(SPIN_AXIS).to_vector().direction(), drawn_angle(node))
            } else {
                let Vector { x, y, z } = node.heading();
                let (tilt, heading) = (-(x * x + z * z).sqrt().atan2(y), (-x).atan2(-z));
                about([0.0, 1.0, 0.0], drawn_angle(node)).then(about([1.0, 0.0, 0.0], tilt)).then(about([0.0, 1.0, 0.0], heading))
            };
            let proportions = Vector::from([WIDTH, HEIGHT, WIDTH].map(|slot| node.read_number(slot)));
            let scale = node.vector("scale").zip(proportions, |scale, proportion| scale * proportion) * node.read_number(SIZE);
            let form = Form::Meshes { mesh: node.mesh(), rotation: rotation.to_array().map(Number::operand), scale: scale.operands(), lit: node.switch("lit") };
            draw(node, Renderer { texture: node.texture(), ..blended(node, form) });
        })
}
