//! The shaders that draw batches, in any language.
//!
//! A shader is the `library`'s functions for its geometry, its `material`, and an `entry` point for
//! each stage. No name from a graph reaches its text.

mod entry;
mod language;
mod layout;
mod library;
mod material;
mod switches;

pub use language::Language;
use language::Syntax;
pub(super) use layout::Primitive;
pub use layout::{VertexAttribute, VertexLayout, mesh_vertices};
#[cfg(feature = "three-d")]
pub(super) use library::GLSL;
use library::Library;
pub(super) use library::Module;
pub(super) use switches::{Switch, Switches};

use super::uniforms::{BATCH_VECTORS, FRAME_VECTORS};
use crate::Blend;
use crate::draw::MaterialProgram;
use crate::simd::random::{hash_name, mix};
use entry::Interface;
use language::{Read, Type};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A pair of shaders, with the blend and the depth test that they are drawn under: a pipeline. It is
/// cheap to clone, compare and hash, and equal in all effects that draw alike.
#[derive(Clone, Debug)]
pub struct Shader {
    pub(super) primitive: Primitive,
    pub(super) switches: Switches,
    pub(super) blend: Blend,
    pub(super) depth_test: bool,
    pub(super) program: Option<Arc<MaterialProgram>>,
}

/// The text of a [`Shader`]. In WGSL and HLSL, the entry points are `vertex_main` and
/// `fragment_main`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShaderSource {
    /// A whole module.
    pub vertex: String,
    /// Another. It gives premultiplied alpha.
    pub fragment: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Vertex,
    Fragment,
}

/// The textures of the scene, and the library's functions that read them.
pub(super) const SCENE_TEXTURES: [(&str, &str); 4] = [
    (Shader::SCENE_DEPTH, "ew_scene_depth"),
    (Shader::SCENE_COLOR, "ew_scene_color"),
    ("ew_shadow_depth_texture", "ew_shadow_depth"),
    ("ew_shadow_cover_texture", "ew_shadow_cover"),
];
const IMAGE: &str = "ew_image_texture";
const COVERAGE: &str = "ew_coverage_texture";

fn texture_name(index: usize) -> &'static str {
    const NAMES: [&str; emberwire_nodes::limits::MATERIAL_TEXTURES] = [
        "ew_texture_0",
        "ew_texture_1",
        "ew_texture_2",
        "ew_texture_3",
        "ew_texture_4",
        "ew_texture_5",
        "ew_texture_6",
        "ew_texture_7",
    ];
    NAMES[index]
}

fn number_group(index: usize) -> String {
    format!("ew_numbers_{index}")
}

impl Shader {
    /// The name of the array that takes the [`FrameUniforms`](super::FrameUniforms).
    pub const FRAME_UNIFORMS: &str = "ew_frame_uniforms";
    /// The name of the array that takes [`DrawCall::uniforms`](super::DrawCall::uniforms).
    pub const BATCH_UNIFORMS: &str = "ew_batch_uniforms";
    /// The name of the texture that takes a copy of the target's depth.
    pub const SCENE_DEPTH: &str = "ew_scene_depth_texture";
    /// The name of the texture that takes a copy of the target's color.
    pub const SCENE_COLOR: &str = "ew_scene_color_texture";

    /// Equal for equal shaders, in every effect and every run of one version of this crate. No number
    /// of a material is part of it.
    pub fn key(&self) -> u64 {
        let own = hash_name(&format!("{:?} {:?} {}", self.primitive, self.blend, self.depth_test));
        mix(own ^ u64::from(self.switches.0))
            ^ self.program.as_ref().map_or(0, |program| program.key)
    }

    /// How its result joins the target. [`Blend::Opaque`] also writes depth.
    pub fn blend(&self) -> Blend {
        self.blend
    }

    /// Whether what is nearer hides it.
    pub fn depth_test(&self) -> bool {
        self.depth_test
    }

    /// Whether it comes from a `material` node.
    pub fn has_material(&self) -> bool {
        self.program.is_some()
    }

    /// Whether it reads [`SCENE_DEPTH`](Self::SCENE_DEPTH).
    pub fn needs_scene_depth(&self) -> bool {
        self.switches.has(Switch::Depth)
    }

    /// Whether it reads [`SCENE_COLOR`](Self::SCENE_COLOR).
    pub fn needs_scene_color(&self) -> bool {
        self.switches.has(Switch::DistortionPass)
    }

    /// One for each of [`DrawCall::streams`](super::DrawCall::streams), after one for the
    /// [`mesh_vertices`] if it draws meshes.
    pub fn layouts(&self) -> Vec<VertexLayout> {
        self.primitive.layouts(self.program.as_ref().map_or(0, |program| program.stride()))
    }

    /// The length of [`BATCH_UNIFORMS`](Self::BATCH_UNIFORMS), in vectors of four floats.
    pub fn uniform_vectors(&self) -> usize {
        BATCH_VECTORS + self.program.as_ref().map_or(0, |program| program.uniforms.div_ceil(4))
    }

    /// The name of each of [`DrawCall::textures`](super::DrawCall::textures).
    pub fn texture_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let own = [(IMAGE, Switch::Textured), (COVERAGE, Switch::CutOut)]
            .map(|(name, switch)| self.switches.has(switch).then_some(name));
        own.into_iter().flatten().chain(
            (0..self.program.as_ref().map_or(0, |program| program.textures.len()))
                .map(texture_name),
        )
    }

    /// Its text.
    pub fn source(&self, language: Language) -> ShaderSource {
        let [vertex, fragment] = self
            .stages(Library::of(language.syntax()), |_| {})
            .map(|text| format!("{}{text}", language.preamble()));
        ShaderSource { vertex, fragment }
    }

    /// With no preamble. `adapt` may replace more of the library's functions.
    pub(super) fn stages(
        &self,
        library: &'static Library,
        adapt: impl Fn(&mut Module),
    ) -> [String; 2] {
        let program = self.program.as_deref();
        let interface = Interface {
            syntax: library.syntax,
            layouts: self.layouts(),
            functions: self.primitive.functions(),
            groups: program.map_or([0; 2], |program| [program.stride(), program.number_groups]),
            blends_color: !matches!(
                self.primitive,
                Primitive::Points | Primitive::Lines | Primitive::Sprites { .. }
            ),
            blends_numbers: program.is_some_and(|program| program.blends_numbers),
        };
        [(Stage::Vertex, interface.vertex()), (Stage::Fragment, interface.fragment())].map(
            |(stage, main)| {
                let mut module = Module::for_scene(library, self.switches);
                self.define_batch(stage, &mut module);
                adapt(&mut module);
                module.finish(&main)
            },
        )
    }

    fn define_batch(&self, stage: Stage, module: &mut Module) {
        let syntax = module.syntax;
        module.define_uniforms("ew_batch", Self::BATCH_UNIFORMS, self.uniform_vectors(), 1);
        self.texture_names()
            .zip(0..)
            .for_each(|(name, slot)| module.define(name, syntax.texture(name, slot, false)));
        let parameters = [("uv", Type::Floats(2)), ("level", Type::Floats(1))];
        if self.switches.has(Switch::Textured) {
            let read = if stage == Stage::Vertex { Read::Level("0.0") } else { Read::Filtered };
            module.define_vector("ew_image", &parameters[..1], &syntax.read(IMAGE, "uv", read));
            module.define_vector(
                "ew_image_level",
                &parameters,
                &syntax.read(IMAGE, "uv", Read::Level("level")),
            );
        }
        if self.switches.has(Switch::CutOut) {
            module.define_vector(
                "ew_coverage",
                &parameters,
                &syntax.read(COVERAGE, "uv", Read::Level("level")),
            );
        }
        let Some(program) = &self.program else { return };
        material::define(program, stage, module);
        for group in (0..program.stride()).map(number_group) {
            module.define(&group, syntax.global(&group, Type::Floats(4)));
        }
        if program.reads_placement {
            module.define_vector("ew_effect_origin", &[], &number_group(program.number_groups));
            module.define_vector("ew_effect_turn", &[], &number_group(program.number_groups + 1));
        }
    }

    fn parts(&self) -> impl Eq + Hash {
        (
            self.primitive,
            self.switches,
            self.blend,
            self.depth_test,
            self.program.as_ref().map(Arc::as_ptr),
        )
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl Module {
    /// With the switches, and with what all shaders of a frame read.
    pub(super) fn for_scene(library: &'static Library, switches: Switches) -> Self {
        let (mut module, syntax) = (Self::new(library), library.syntax);
        for name in switches.functions().chain((syntax == Syntax::Glsl).then_some("ew_is_opengl")) {
            module.define(name, syntax.function(name, &[], Type::Bool, "", "true"));
        }
        module.define_uniforms("ew_frame", Shader::FRAME_UNIFORMS, FRAME_VECTORS, 0);
        let readers = [Switch::Depth, Switch::DistortionPass, Switch::Shadows, Switch::Shadows];
        for (((texture, function), switch), slot) in
            SCENE_TEXTURES.into_iter().zip(readers).zip(0..)
        {
            if switches.has(switch) {
                module.define(texture, syntax.texture(texture, slot, true));
                module.define_vector(
                    function,
                    &[("texel", Type::Ints)],
                    &syntax.read(texture, "texel", Read::Texel),
                );
            }
        }
        module
    }

    fn define_uniforms(&mut self, function: &str, array: &str, count: usize, group: u32) {
        self.define(array, self.syntax.uniforms(array, count, group));
        self.define_vector(function, &[("index", Type::Int)], &format!("{array}[index]"));
    }

    fn define_vector(&mut self, name: &str, parameters: &[(&str, Type)], value: &str) {
        self.define(name, self.syntax.function(name, parameters, Type::Floats(4), "", value));
    }
}
