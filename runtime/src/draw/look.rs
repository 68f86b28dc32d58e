//! A renderer's look program, which gives size and color, translated for the machine at load.

use super::data::{Features, Material};
use super::material::LoadedMaterial;
use super::numbers::MaterialSlots;
use super::rings::RingSlots;
use super::size_color::SizeAndColor;
use super::trail_profile::{self, Stop};
use crate::intern::intern;
use crate::machine::{Code, Slot, Translator};
use crate::simd::random::hash_name;
use crate::simulation::SystemCode;
use crate::{Blend, Facing, Flipbook, Mesh, Plan, TextureAxis, textures};
use emberwire_nodes::plan::{Form, Function, Operand, Renderer, Strip, TextureSource};
use std::sync::Arc;

/// What a batch is made of. Only renderers of equal kind and material share a batch.
#[derive(Clone, Debug)]
pub enum Kind {
    Points,
    Lines {
        dots: bool,
    },
    Sprites {
        facing: Facing,
        flipbook: Flipbook,
    },
    Triangles {
        along: TextureAxis,
        tiled: bool,
    },
    Meshes {
        mesh: Arc<Mesh>,
        lit: bool,
    },
    /// These two are compact.
    Rings {
        segments: u32,
    },
    Trails {
        along: TextureAxis,
        tiled: bool,
        faces_eye: bool,
    },
}

/// What a renderer's program gives beyond size and color.
pub enum Extra {
    None,
    Tail { offset: [Slot; 3], size_color: SizeAndColor },
    Sprite(SpriteSlots),
    Pose { rotation: [Slot; 4], scale: [Slot; 3], faces_camera: bool },
}

/// See [`SpriteDetail`](emberwire_nodes::plan::SpriteDetail).
pub struct SpriteSlots {
    pub direction: [Slot; 3],
    pub height: Slot,
    pub motion: [Slot; 3],
    pub angle: Slot,
    pub frame: Slot,
    pub rotation: Option<[Slot; 4]>,
    pub is_mirrored: Option<Slot>,
}

pub struct Look {
    pub code: Code,
    pub size_color: SizeAndColor,
    pub extra: Extra,
    /// Where it is drawn, if that is not its stored position.
    pub position: Option<[Slot; 3]>,
    pub pivot: Option<[Slot; 3]>,
    /// The direction of a strip's width, if that does not turn to the camera.
    pub side: Option<[Slot; 3]>,
    pub ring: Option<Box<RingSlots>>,
    /// `None` for a renderer that only gives light.
    pub kind: Option<Kind>,
    /// What it is in a view that asks for compact records, if that differs.
    pub compact_kind: Option<Kind>,
    /// With a softness of 0.
    pub material: Material,
    pub slots: Option<Box<MaterialSlots>>,
    /// If its particles shade each other: the look that gives only their sizes and alphas.
    pub occluders: Option<Box<Look>>,
    pub is_lit: bool,
    /// Of the kind and the material, by their content. So it is the same for renderers that can share
    /// a batch, in every effect and in every run of the program.
    pub material_hash: u64,
    /// The width and the color along a trail.
    pub stops: Vec<Stop>,
}

impl Look {
    pub fn new(renderer: &Renderer, system: &SystemCode, plan: &Plan) -> Self {
        let look = Translator::new(system.layout.kept).for_drawing(plan);
        let mut look = look.program(&renderer.look, 0);
        let (mut mesh_hash, mut pivot, mut side, mut ring) = (0, None, None, None);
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
                    pivot = detail.pivot;
                    Extra::Sprite(SpriteSlots {
                        direction: look.slots(detail.direction),
                        height,
                        motion: look.slots(detail.motion),
                        angle,
                        frame,
                        rotation: detail.rotation.map(|rotation| look.slots(rotation)),
                        is_mirrored: detail.is_mirrored.map(|operand| look.slot(operand)),
                    })
                });
                (Some(Kind::Sprites { facing: *facing, flipbook: *flipbook }), extra)
            }
            Form::Meshes { mesh, rotation, scale, lit, pivot: own_pivot, faces_camera } => {
                let mesh = intern(&plan.meshes[*mesh as usize]);
                (mesh_hash, pivot) = (mesh.hash, *own_pivot);
                (
                    Some(Kind::Meshes { mesh: mesh.shared, lit: *lit }),
                    Extra::Pose {
                        rotation: look.slots(*rotation),
                        scale: look.slots(*scale),
                        faces_camera: *faces_camera,
                    },
                )
            }
            Form::Ribbon { columns: Some(_), .. } => {
                (Some(Kind::of_strip(&Strip::default())), Extra::None)
            }
            Form::Trails { strip, .. } | Form::Ribbon { strip, .. } => {
                side = strip.side;
                (Some(Kind::of_strip(strip)), Extra::None)
            }
            Form::Rings(declared) => {
                ring = Some(Box::new(RingSlots::new(&mut look, declared)));
                let (rotation, scale) = (look.slots(declared.rotation), look.slots(declared.scale));
                (
                    Some(Kind::of_strip(&Strip::default())),
                    Extra::Pose { rotation, scale, faces_camera: declared.faces_camera },
                )
            }
            Form::Glow { .. } => (None, Extra::None),
        };
        let size_color = SizeAndColor::new(&mut look, renderer.size, renderer.color);
        let [position, pivot, side] =
            [renderer.position, pivot, side].map(|vector| vector.map(|vector| look.slots(vector)));
        let reads_id = |function| {
            matches!(function, Function::Id(_) | Function::Random(_) | Function::StepRandom(_))
        };
        let needs_id = renderer.blend.is_sorted()
            || kind.is_none()
            || renderer.look.operations.iter().any(|operation| reads_id(operation.function));
        let is_premultiplied = renderer.blend == Blend::Premultiplied;
        let shape = match &kind {
            Some(Kind::Meshes { lit, .. }) => format!("{mesh_hash} {lit}"),
            other => format!("{other:?}"),
        };
        let loaded = renderer
            .material
            .as_ref()
            .map(|material| LoadedMaterial::new(material, &renderer.form, plan));
        let (material, material_hash) = material_of(renderer, loaded.as_ref(), plan);
        let slots = loaded.map(|loaded| Box::new(MaterialSlots::new(loaded, &mut look)));
        let mut stops = match renderer.form {
            Form::Trails { width, tint, .. } => {
                trail_profile::stops(&plan.curves[width as usize], &plan.curves[tint as usize])
            }
            _ => Vec::new(),
        };
        for stop in stops.iter_mut().filter(|_| is_premultiplied) {
            stop.tint = (stop.tint * stop.tint.w.min(1.0)).with_w(stop.tint.w);
        }
        let compact_kind = match &renderer.form {
            Form::Rings(ring) => Some(Kind::Rings { segments: ring.segments }),
            // A normal comes from the triangles on both sides of a point.
            Form::Trails { .. }
                if material.program().is_some_and(|program| program.reads_normal) =>
            {
                None
            }
            Form::Trails { strip, .. } => Some(Kind::Trails {
                along: strip.along,
                tiled: strip.tile_length > 0.0,
                faces_eye: strip.side.is_none(),
            }),
            _ => None,
        };
        let mut code = look.finish();
        code.needs.rows.extend(needs_id.then_some(system.layout.id));
        Self {
            size_color,
            material_hash: hash_name(&shape) ^ material_hash,
            material,
            slots,
            occluders: renderer
                .self_shadow
                .map(|_| Box::new(Self::new(&occluders(renderer), system, plan))),
            stops,
            is_lit: renderer
                .look
                .operations
                .iter()
                .any(|operation| operation.function == Function::Light),
            code,
            kind,
            extra,
            position,
            pivot,
            side,
            ring,
            compact_kind,
        }
    }

    #[inline]
    pub fn kind_in(&self, is_compact: bool) -> Option<&Kind> {
        self.compact_kind.as_ref().filter(|_| is_compact).or(self.kind.as_ref())
    }
}

/// With a hash of its content.
fn material_of(
    renderer: &Renderer,
    loaded: Option<&LoadedMaterial>,
    plan: &Plan,
) -> (Material, u64) {
    let Renderer { blend, layer, filter, ignores_depth, .. } = *renderer;
    let texture = renderer.texture.map(|source| match source {
        TextureSource::BuiltIn(built_in) if blend == Blend::Premultiplied => {
            intern(&textures::premultiplied(built_in))
        }
        _ => intern(&textures::of_source(source, plan)),
    });
    let detail = match &renderer.form {
        Form::Sprites { detail, .. } => detail.as_ref(),
        _ => None,
    };
    let features = Features {
        is_soft: blend != Blend::Opaque && renderer.softness != Operand::ZERO,
        is_cut_out: blend == Blend::Opaque
            && texture.as_ref().is_some_and(|texture| texture.has_clear_parts),
        is_lit: matches!(
            renderer.form,
            Form::Meshes { lit: true, .. } | Form::Ribbon { columns: Some(_), is_unlit: false, .. }
        ),
        has_details: detail.is_some(),
        has_motion: detail.is_some_and(|detail| detail.motion != [Operand::ZERO; 3]),
    };
    let covers = blend == Blend::Opaque || blend.is_sorted();
    let casts_shadow = covers && !ignores_depth && !renderer.casts_no_shadow;
    let switches = format!("{blend:?} {filter:?} {ignores_depth} {casts_shadow} {features:?}");
    let hash = hash_name(&switches)
        ^ texture.as_ref().map_or(0, |texture| texture.hash)
        ^ loaded.map_or(0, |loaded| loaded.hash);
    let (texture, bound) =
        (texture.map(|texture| texture.shared), loaded.map(|loaded| loaded.bound.clone()));
    (
        Material {
            blend,
            layer,
            texture,
            softness: 0.0,
            filter,
            depth_test: !ignores_depth,
            casts_shadow,
            group: 0,
            bound,
            features,
        },
        hash,
    )
}

/// Black dots of a renderer's sizes and alphas.
fn occluders(renderer: &Renderer) -> Renderer {
    let color = [Operand::ZERO, Operand::ZERO, Operand::ZERO, renderer.color[3]];
    let (form, blend) = (Form::Points, Blend::Additive);
    Renderer {
        color,
        form,
        blend,
        texture: None,
        material: None,
        self_shadow: None,
        ..renderer.clone()
    }
}

impl Kind {
    /// Tells the compact kinds of one material apart; 0 for the others.
    #[inline]
    pub fn compact_rank(&self) -> u32 {
        match *self {
            Self::Trails { faces_eye, .. } => 1 + u32::from(faces_eye),
            Self::Rings { segments } => 2 + segments,
            _ => 0,
        }
    }

    fn of_strip(strip: &Strip) -> Self {
        Self::Triangles { along: strip.along, tiled: strip.tile_length > 0.0 }
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Points, Self::Points) => true,
            (Self::Triangles { along, tiled }, Self::Triangles { along: a, tiled: b }) => {
                (along, tiled) == (a, b)
            }
            (
                Self::Trails { along, tiled, faces_eye },
                Self::Trails { along: a, tiled: b, faces_eye: c },
            ) => (along, tiled, faces_eye) == (a, b, c),
            (Self::Rings { segments }, Self::Rings { segments: other }) => segments == other,
            (Self::Lines { dots }, Self::Lines { dots: other }) => dots == other,
            (Self::Sprites { facing, flipbook }, Self::Sprites { facing: a, flipbook: b }) => {
                (facing, flipbook) == (a, b)
            }
            (Self::Meshes { mesh, lit }, Self::Meshes { mesh: a, lit: b }) => {
                Arc::ptr_eq(mesh, a) && lit == b
            }
            _ => false,
        }
    }
}
