//! Which version of the format a plan needs.
//!
//! A plan carries the oldest version that can hold it. So an older release plays every plan that
//! it can, and calls the others newer instead of damaged.

use super::{Form, Plan};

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
    plan.systems.iter().flat_map(|system| &system.renderers).any(|renderer| {
        matches!(renderer.form, Form::Sprites { flipbook, .. }
            if flipbook.columns.max(flipbook.rows) > VERSION_1_SIDE)
    })
}
