//! A renderer's look program, which gives size and color, translated for the machine at load.

use super::size_color::SizeAndColor;
use super::textures;
use super::trail_profile::{self, Stop};
use crate::intern::intern;
use crate::machine::{Code, Slot, Translator};
use crate::simd::random::hash_name;
use crate::simulation::SystemCode;
use crate::{Blend, Facing, Flipbook, Mesh, Plan, Texture};
use emberwire_nodes::plan::{Form, Function, Renderer, TextureSource};
use std::sync::Arc;

/// What a batch is made of. Only renderers of equal kind and material share a batch.
#[derive(Clone, Debug)]
pub enum Kind {
    Points,
    Lines { dots: bool },
    Sprites { facing: Facing, flipbook: Flipbook, has_details: bool },
    Triangles,
    Meshes { mesh: Arc<Mesh>, lit: bool },
}

/// What a renderer's program gives beyond size and color.
pub enum Extra {
    None,
    Tail { offset: [Slot; 3], size_color: SizeAndColor },
    Sprite { direction: [Slot; 3], height: Slot, motion: [Slot; 3], angle: Slot, frame: Slot },
    Pose { rotation: [Slot; 4], scale: [Slot; 3] },
}

pub struct Look {
    pub code: Code,
    pub size_color: SizeAndColor,
    pub extra: Extra,
    /// `None` for a renderer that only gives light.
    pub kind: Option<Kind>,
    pub texture: Option<Arc<Texture>>,
    pub is_lit: bool,
    /// Of the kind and the texture, by their content. So it is the same for renderers that can share
    /// a batch, in every effect and in every run of the program.
    pub material_hash: u64,
    /// The width and the color along a trail.
    pub stops: Vec<Stop>,
}

impl Look {
    pub fn new(renderer: &Renderer, system: &SystemCode, plan: &Plan) -> Self {
        let look = Translator::new(system.layout.kept).for_drawing(plan);
        let mut look = look.program(&renderer.look, 0);
        let mut mesh_hash = 0;
        let (kind, extra) = match &renderer.form {
            Form::Points => (Some(Kind::Points), Extra::None),
            Form::Lines { tail, tail_size, tail_color, head } => (
                Some(Kind::Lines { dots: *head }),
                Extra::Tail {
                    offset: look.slots(*tail),
                    size_color: SizeAndColor::new(&mut look, *tail_size, *tail_color),
                },
            ),
            Form::Sprites { facing, flipbook, detail } => {
                let extra = detail.as_ref().map_or(Extra::None, |detail| {
                    let [height, angle, frame] =
                        look.slots([detail.height, detail.angle, detail.frame]);
                    Extra::Sprite {
                        direction: look.slots(detail.direction),
                        height,
                        motion: look.slots(detail.motion),
                        angle,
                        frame,
                    }
                });
                (
                    Some(Kind::Sprites {
                        facing: *facing,
                        flipbook: *flipbook,
                        has_details: detail.is_some(),
                    }),
                    extra,
                )
            }
            Form::Meshes { mesh, rotation, scale, lit } => {
                let mesh = intern(&plan.meshes[*mesh as usize]);
                mesh_hash = mesh.hash;
                (
                    Some(Kind::Meshes { mesh: mesh.shared, lit: *lit }),
                    Extra::Pose { rotation: look.slots(*rotation), scale: look.slots(*scale) },
                )
            }
            Form::Trails { .. } | Form::Ribbon { .. } => (Some(Kind::Triangles), Extra::None),
            Form::Glow { .. } => (None, Extra::None),
        };
        let size_color = SizeAndColor::new(&mut look, renderer.size, renderer.color);
        let reads_id = |function| {
            matches!(function, Function::Id(_) | Function::Random(_) | Function::StepRandom(_))
        };
        let needs_id = renderer.blend == Blend::Alpha
            || renderer.look.operations.iter().any(|operation| reads_id(operation.function));
        let shape = match &kind {
            Some(Kind::Meshes { lit, .. }) => format!("{mesh_hash} {lit}"),
            other => format!("{other:?}"),
        };
        let texture = renderer.texture.map(|source| match source {
            TextureSource::BuiltIn(built_in) => intern(&textures::built_in(built_in)),
            TextureSource::Embedded(index) => intern(&plan.textures[index as usize]),
        });
        let texture_hash = texture.as_ref().map_or(0, |texture| texture.hash);
        let stops = match renderer.form {
            Form::Trails { width, tint, .. } => {
                trail_profile::stops(&plan.curves[width as usize], &plan.curves[tint as usize])
            }
            _ => Vec::new(),
        };
        let mut code = look.finish();
        code.needs.rows.extend(needs_id.then_some(system.layout.id));
        Self {
            size_color,
            material_hash: hash_name(&shape) ^ texture_hash,
            texture: texture.map(|texture| texture.shared),
            stops,
            is_lit: renderer
                .look
                .operations
                .iter()
                .any(|operation| operation.function == Function::Light),
            code,
            kind,
            extra,
        }
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Points, Self::Points) | (Self::Triangles, Self::Triangles) => true,
            (Self::Lines { dots }, Self::Lines { dots: other }) => dots == other,
            (
                Self::Sprites { facing, flipbook, has_details },
                Self::Sprites { facing: a, flipbook: b, has_details: c },
            ) => (facing, flipbook, has_details) == (a, b, c),
            (Self::Meshes { mesh, lit }, Self::Meshes { mesh: a, lit: b }) => {
                Arc::ptr_eq(mesh, a) && lit == b
            }
            _ => false,
        }
    }
}
