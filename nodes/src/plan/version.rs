//! Which version of the format a plan needs.
//!
//! A plan carries the oldest version that can hold it. So an older release plays every plan that
//! it can, and calls the others newer instead of damaged.

use super::*;

/// The newest version that this release reads and writes.
pub const PLAN_VERSION: u32 = 2;

/// The longest side of a texture in pixels, and of a flipbook in frames, in version 1.
const VERSION_1_SIDE: u32 = 4_096;

/// Each thing that version 1 cannot hold: the version that brought it, and whether a plan uses it.
const ADDITIONS: &[Addition] = &[
    Addition { version: 2, is_used: has_hdr_pixels },
    Addition { version: 2, is_used: has_vertex_colors },
    Addition { version: 2, is_used: has_long_texture },
    Addition { version: 2, is_used: has_long_flipbook },
    Addition {
        version: 2,
        is_used: |plan| plan.camera.is_some_and(|camera| camera.orthographic.is_some()),
    },
    Addition {
        version: 2,
        is_used: |plan| plan.parameters.iter().any(|parameter| parameter.is_place),
    },
    Addition { version: 2, is_used: |plan| !plan.samplers.is_empty() },
    Addition {
        version: 2,
        is_used: |plan| plan.lights.iter().any(|light| matches!(light, Light::Sun { .. })),
    },
    Addition { version: 2, is_used: has_cell_noise },
    Addition {
        version: 2,
        is_used: |plan| plan.shared.iter().any(|it| it.function == Function::Emitting),
    },
    Addition { version: 2, is_used: |plan| plan.systems.iter().any(simulates_as_version_2) },
    Addition { version: 2, is_used: |plan| renderers(plan).any(draws_as_version_2) },
];

struct Addition {
    version: u32,
    is_used: fn(&Plan) -> bool,
}

impl Plan {
    /// The oldest version of the format that can hold the plan.
    #[doc(hidden)]
    pub fn required_version(&self) -> u32 {
        let used = ADDITIONS.iter().filter(|addition| (addition.is_used)(self));
        used.map(|addition| addition.version).max().unwrap_or(1)
    }
}

fn has_hdr_pixels(plan: &Plan) -> bool {
    plan.textures.iter().any(|texture| !texture.hdr_pixels.is_empty())
}

fn has_vertex_colors(plan: &Plan) -> bool {
    plan.meshes.iter().any(|mesh| !mesh.colors.is_empty())
}

fn has_long_texture(plan: &Plan) -> bool {
    plan.textures.iter().any(|texture| texture.width.max(texture.height) > VERSION_1_SIDE)
}

fn has_long_flipbook(plan: &Plan) -> bool {
    renderers(plan).any(|renderer| {
        matches!(renderer.form, Form::Sprites { flipbook, .. }
            if flipbook.columns.max(flipbook.rows) > VERSION_1_SIDE)
    })
}

fn has_cell_noise(plan: &Plan) -> bool {
    let own =
        plan.systems.iter().flat_map(System::programs).flat_map(|program| &program.operations);
    own.chain(&plan.shared).any(|operation| matches!(operation.function, Function::Cells(_)))
}

fn renderers(plan: &Plan) -> impl Iterator<Item = &Renderer> {
    plan.systems.iter().flat_map(|system| &system.renderers)
}

fn simulates_as_version_2(system: &System) -> bool {
    let Program { operations, stores } = &system.birth;
    let inputs = operations.iter().flat_map(|operation| &operation.inputs);
    let mut read_at_birth =
        inputs.chain(stores.iter().map(|store| &store.from)).chain(&system.discard);
    let is_new = |event: &Event| {
        event.pose.is_some()
            || matches!(event.cause, Cause::Interval { delay, repeats, .. } if delay.is_some() || repeats.is_some())
    };
    system.parent.is_some()
        || system.is_scenery
        || system.attributes.iter().any(|attribute| attribute.name == attribute_name::AXES[0])
        || read_at_birth.any(|operand| matches!(operand, Operand::Spawn(_)))
        || system.events.iter().any(is_new)
}

fn draws_as_version_2(renderer: &Renderer) -> bool {
    let has_new_form = match &renderer.form {
        Form::Points | Form::Lines { .. } | Form::Glow { .. } => false,
        Form::Sprites { flipbook, detail, .. } => {
            flipbook.frames.is_some()
                || detail.as_ref().is_some_and(|detail| {
                    detail.rotation.is_some()
                        || detail.pivot.is_some()
                        || detail.is_mirrored.is_some()
                })
        }
        Form::Trails { strip, lingers, has_round_cap, .. } => {
            !is_default(strip) || *lingers || *has_round_cap
        }
        Form::Ribbon { strip, is_split, is_unlit, .. } => {
            !is_default(strip) || *is_split || *is_unlit
        }
        Form::Meshes { pivot, faces_camera, .. } => pivot.is_some() || *faces_camera,
        Form::Rings(_) => true,
    };
    has_new_form
        || renderer.position.is_some()
        || renderer.filter != Filter::Smooth
        || renderer.ignores_depth
        || renderer.material.is_some()
        || renderer.self_shadow.is_some()
        || renderer.casts_no_shadow
        || matches!(renderer.texture, Some(TextureSource::BuiltIn(texture)) if texture.tiles())
        || matches!(renderer.blend, Blend::Premultiplied | Blend::Multiply)
        || renderer.look.operations.iter().any(|operation| operation.function.reads_frame())
}
