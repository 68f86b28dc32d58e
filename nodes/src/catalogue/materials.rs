//! The nodes that color each pixel, and the values that they are mostly made of.

use super::Kinds;
use super::inputs::{FILTERS, ORIGIN, WHITE, choice_of};
use crate::lowering::sampling::{DeclaredSampler, Image};
use crate::lowering::surface::{DeclaredMaterial, SURFACE};
use crate::lowering::terms::Term;
use crate::plan::{BuiltInTexture, Cull, Function, MaterialOutputs, SurfaceValue, Wrap};
use crate::{Color, Family, Input, Lowering, NodeKind, Output, PortType};
use std::rc::Rc;

pub const VALUES: Kinds = &[surface, sample_texture];
pub const KINDS: Kinds = &[material];

const WRAPS: [(&str, Wrap); 3] =
    [("repeat", Wrap::Repeat), ("clamp", Wrap::Clamp), ("mirror", Wrap::Mirror)];
const CULLS: [(&str, Cull); 3] =
    [("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front)];
const CHANNELS: [(&str, &str); 4] =
    [("r", "Its red."), ("g", "Its green."), ("b", "Its blue."), ("a", "Its alpha.")];

fn surface() -> NodeKind {
    let help = "The point being drawn. What is made from it can go only to a `material`.";
    let kind = NodeKind::new("surface", Family::Value, help)
        .synonyms(
            "uv, texcoord, pixel, fragment, vertex color, screen position, scene depth, shader",
        )
        .lower(|node| {
            for output in SURFACE {
                node.surface(output.name)
                    .into_iter()
                    .for_each(|value| node.output(output.name, value));
            }
        });
    SURFACE.iter().fold(kind, |kind, output| {
        let port_type = match output.components.len() {
            1 => PortType::Number,
            4 => PortType::Color,
            _ => PortType::Vector,
        };
        kind.output(Output::new(output.name, port_type, output.help))
    })
}

fn sample_texture() -> NodeKind {
    let help = "Reads a texture: in a material at each pixel, or with a `uv` that does not come from the surface, like any other value. So an image can place and color particles.";
    let encoding = "`srgb` is for colors. `linear` takes the bytes as plain numbers, as in a normal map or a mask.";
    let kind = NodeKind::new("sample_texture", Family::Value, help)
        .synonyms("image, picture, lookup, mask, normal map, noise texture")
        .input(Input::texture("clouds"))
        .input(
            Input::vector("uv", ORIGIN, "Where to read, from (0, 0) at the top left to (1, 1).")
                .slider(0.0, 1.0)
                .unwired("surface"),
        )
        .input(choice_of("wrap", &WRAPS, "What lies beyond its edges.").advanced())
        .input(super::inputs::filter())
        .input(Input::choice("encoding", &["srgb", "linear"], encoding).advanced())
        .output(Output::new("color", PortType::Color, "What it reads."))
        .lower(|node| {
            let sampler = node.terms.add_sampler(DeclaredSampler {
                image: node.image().unwrap_or(Image::BuiltIn(BuiltInTexture::Square)),
                wrap: node.pick("wrap", &WRAPS),
                filter: node.pick("filter", &FILTERS),
                is_linear: node.choice("encoding") == "linear",
            });
            let uv = node.given_or_surface("uv").to_vector();
            let channels = node.call(Function::Texture(sampler), &[uv.x, uv.y]);
            node.output("color", Color::from(channels));
            CHANNELS
                .iter()
                .zip(channels)
                .for_each(|((name, _), channel)| node.output(name, channel));
        });
    CHANNELS
        .iter()
        .fold(kind, |kind, (name, help)| kind.output(Output::new(name, PortType::Number, help)))
}

fn material() -> NodeKind {
    let help = "Colors each pixel of the renderers that it is wired to. Any value can feed it: the surface's, the particle's or the game's.";
    let normal = "The normal that lights shade it by, as a normal map holds it: in tangent space with green up, and from 0 to 1.";
    let distortion = "Shifts what is seen behind it to the right and down, in shares of the picture's height, times the color's alpha. It bends solids and lower layers.";
    NodeKind::new("material", Family::Material, help)
        .synonyms(
            "shader, distortion, refraction, vertex offset, displacement, normal map, backface",
        )
        .input(Input::color("color", WHITE, "What is drawn.").unwired("surface"))
        .input(Input::vector("offset", ORIGIN, "Moves each vertex.").unit("m").slider(-1.0, 1.0))
        .input(Input::vector("normal", [0.5, 0.5, 1.0], normal).slider(0.0, 1.0).advanced())
        .input(Input::vector("distortion", ORIGIN, distortion).slider(-0.1, 0.1))
        .input(Input::switch("lit", false, "Whether lights shade each pixel of its color."))
        .input(choice_of("cull", &CULLS, "The faces that are not drawn.").advanced())
        .output(Output::new(
            "material",
            PortType::Material,
            "The material, for any number of renderers.",
        ))
        .lower(lower_material)
}

fn lower_material(node: &Lowering<'_>) {
    let given =
        |name| node.is_given(name).then(|| node.vector(name).to_array().map(|number| number.id));
    let outputs = MaterialOutputs {
        color: node.given_or_surface("color").to_color().to_array().map(|number| number.id),
        offset: given("offset"),
        normal: given("normal"),
        distortion: given("distortion").map(|[x, y, _]| [x, y]),
        is_lit: node.switch("lit"),
        cull: node.pick("cull", &CULLS),
    };
    let mut reads_gap = false;
    let mut seen = Default::default();
    for term in outputs.offset.into_iter().flatten() {
        node.terms.rewrite(
            term,
            &mut seen,
            |depends| depends.surface,
            |leaf| {
                reads_gap |= leaf == Term::Surface(SurfaceValue::Gap);
                None
            },
        );
    }
    if reads_gap {
        node.fail("offset", "it moves vertices, and only a pixel has a `gap`");
    }
    node.result.borrow_mut().material =
        Some(Rc::new(DeclaredMaterial { node: node.node.id.into(), outputs }));
}
