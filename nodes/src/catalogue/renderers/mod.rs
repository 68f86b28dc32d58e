//! The nodes that draw particles.

mod meshes;
mod rings;
mod sprites;
mod strips;

use super::Kinds;
use super::inputs::{FILTERS, ORIGIN, choice_of, filter, length, seconds};
use crate::lowering::action::Action;
use crate::lowering::attributes::{AGE, COLOR, FADE, SELF_SHADOW, SIZE};
use crate::plan::{Blend, Filter, Form, Operand, Program, Renderer};
use crate::{Color, Family, Input, Lowering, NodeKind, Number, PortType, Vector};

pub const KINDS: Kinds = &[
    point_renderer,
    line_renderer,
    sprites::sprite_renderer,
    strips::trail_renderer,
    strips::ribbon_renderer,
    rings::ring_renderer,
    meshes::mesh_renderer,
];

const BLENDS: [(&str, Blend); 6] = [
    ("additive", Blend::Additive),
    ("alpha", Blend::Alpha),
    ("subtractive", Blend::Subtractive),
    ("opaque", Blend::Opaque),
    ("premultiplied", Blend::Premultiplied),
    ("multiply", Blend::Multiply),
];

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::new(name, Family::Renderer, help)
        .synonyms("output, draw, show")
        .input(Input::particles())
        .input(Input::new("material", PortType::Material, None, "What colors each pixel. Without one, that is the particle's color times the texture."))
        .input(choice_of(
            "blend",
            &BLENDS,
            "How it combines with what is behind it. `premultiplied` is for a texture and a color that have their alpha multiplied in, and `multiply` darkens. `alpha` and `premultiplied` are sorted from back to front.",
        ))
        .input(
            Input::number("layer", 0.0, "Higher layers are drawn over lower ones.")
                .slider(-5.0, 5.0)
                .within(-1e6, 1e6)
                .whole()
                .fixed()
                .advanced(),
        )
        .input(Input::switch("depth_test", true, "Whether solid things hide it. If not, it shows through them, and has no soft edges.").advanced())
        .input(Input::switch("cast_shadow", true, "Whether it keeps the sun off what lies behind it, if its blend covers. A sky wants none.").advanced())
}

fn pivot() -> Input {
    let help = "The point of the shape, in multiples of its size, that stands at the particle's position and that it turns about. (0, −0.5, 0) stands a sprite or a cube on its foot.";
    Input::vector("pivot", ORIGIN, help).slider(-1.0, 1.0).advanced()
}

/// `None` for a vector that is always zero.
fn unless_zero(vector: Vector<'_>) -> Option<[Operand; 3]> {
    vector.to_array().iter().any(|part| part.known() != Some(0.0)).then(|| vector.operands())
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
        position: Some(node.pose().position().operands()),
        size: width(node, node.pose().factors(None)).operand(),
        color: node.read(COLOR).to_color().to_array().map(Number::operand),
        form,
        blend: Blend::Additive,
        layer: 0,
        texture: None,
        softness: Operand::ZERO,
        filter: Filter::Smooth,
        ignores_depth: false,
        material: None,
        self_shadow: None,
        casts_no_shadow: false,
    }
}

/// The size along the particle's X.
fn width<'a>(node: &Lowering<'a>, factors: Vector<'a>) -> Number<'a> {
    node.read_number(SIZE) * node.pose().unmirrored(factors).x
}

/// The same, with the inputs that all renderers have.
fn blended(node: &Lowering<'_>, form: Form) -> Renderer {
    // What a look node takes from the alpha of a premultiplied color, it must take from the light.
    let mut color = node.take_swatch_color().unwrap_or_else(|| node.read(COLOR).to_color());
    if is_premultiplied(node) {
        color = Color { rgb: color.rgb * node.read_number(FADE).min(1.0), ..color };
    }
    Renderer {
        color: color.to_array().map(Number::operand),
        blend: node.pick("blend", &BLENDS),
        layer: node.number("layer").known().unwrap_or(0.0) as i32,
        ignores_depth: !node.switch("depth_test"),
        self_shadow: Some(node.read_number(SELF_SHADOW).operand()),
        casts_no_shadow: !node.switch("cast_shadow"),
        ..plain(node, form)
    }
}

/// The same, with those of the renderers that take a texture.
fn textured(node: &Lowering<'_>, form: Form) -> Renderer {
    let (texture, filter) = (node.texture(), node.pick("filter", &FILTERS));
    node.ignore_if(texture.is_none(), &["filter"]);
    Renderer {
        texture,
        filter,
        softness: if node.switch("depth_test") {
            node.number("softness").operand()
        } else {
            Operand::ZERO
        },
        ..blended(node, form)
    }
}

fn is_premultiplied(node: &Lowering<'_>) -> bool {
    node.pick("blend", &BLENDS) == Blend::Premultiplied
}

fn draw(node: &Lowering<'_>, renderer: Renderer) {
    node.ignore_if(
        matches!(renderer.blend, Blend::Additive | Blend::Subtractive),
        &["cast_shadow"],
    );
    node.act(Action::Draw { renderer, earlier: None });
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
            let [red, green, blue, _] = if is_premultiplied(node) { [Operand::ZERO; 4] } else { renderer.color };
            let tail = (node.pose().velocity() * -seconds).operands();
            renderer.form = Form::Lines { tail, tail_size: renderer.size, tail_color: [red, green, blue, Operand::ZERO], head: node.switch("head") };
            node.act(Action::Draw { renderer, earlier: Some(seconds.id) });
        })
}
