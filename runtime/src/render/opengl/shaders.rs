//! Shader files, and the variants that have been built from them.

use super::RenderError;
use std::collections::hash_map::{Entry, HashMap};
use three_d::{ColorMapping, Context, Program, ToneMapping};

/// In GL ES a sampler is otherwise of low precision, which suits neither depth nor HDR.
const PRECISION: &str = "#ifdef GL_ES\nprecision highp sampler2D;\n#endif\n";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    Points,
    Lines,
    Sprites,
    Triangles,
    Meshes,
    Floor,
    Downsample,
    Upsample,
    ToneMap,
}

/// The switches of a variant, each a `#define` in the shaders.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    /// Cuts out at half alpha.
    pub(super) opaque: bool,
    /// Colors come with their alpha multiplied in.
    pub(super) premultiplied: bool,
    /// Gives a factor of what is behind.
    pub(super) multiply: bool,
    /// Fades in front of the scene's depth.
    pub(super) soft: bool,
    /// Counts fragments.
    pub(super) overdraw: bool,
    /// Applies a three-d viewer's tone mapping and color mapping.
    pub(super) mapped: bool,
    pub(super) textured: bool,
    /// The texture has several frames.
    pub(super) flipbook: bool,
    /// The texture's alpha comes from its coverage levels.
    pub(super) cut_out: bool,
    pub(super) lit: bool,
    pub(super) detailed: bool,
    pub(super) blend_frames: bool,
    pub(super) motion: bool,
    /// Lines with widths in pixels, on the finished picture.
    pub(super) overlay: bool,
    /// Keeps only what is bright enough to bloom.
    pub(super) threshold: bool,
}

impl Variant {
    fn defines(self) -> String {
        let switches = [
            (self.opaque, "OPAQUE"),
            (self.premultiplied, "PREMULTIPLIED"),
            (self.multiply, "MULTIPLY"),
            (self.soft, "SOFT"),
            (self.overdraw, "OVERDRAW"),
            (self.mapped, "MAPPED"),
            (self.textured, "TEXTURED"),
            (self.flipbook, "FLIPBOOK"),
            (self.cut_out, "CUT_OUT"),
            (self.lit, "LIT"),
            (self.detailed, "DETAILED"),
            (self.blend_frames, "BLEND_FRAMES"),
            (self.motion, "MOTION"),
            (self.overlay, "OVERLAY"),
            (self.threshold, "THRESHOLD"),
        ];
        switches.iter().filter(|(on, _)| *on).map(|(_, name)| format!("#define {name}\n")).collect()
    }
}

macro_rules! files {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../shaders/", $name))),+)
    };
}

impl Shader {
    /// The vertex and the fragment source.
    fn sources(self) -> [&'static str; 2] {
        let solid =
            files!("camera.glsl", "lights.glsl", "blend.glsl", "texture.glsl", "solid.frag");
        match self {
            Self::Points => [
                files!("camera.glsl", "points.vert"),
                files!("camera.glsl", "blend.glsl", "points.frag"),
            ],
            Self::Lines => [
                files!("camera.glsl", "lines.vert"),
                files!("camera.glsl", "blend.glsl", "lines.frag"),
            ],
            Self::Sprites => [
                files!("camera.glsl", "sprites.vert"),
                files!("camera.glsl", "blend.glsl", "texture.glsl", "sprites.frag"),
            ],
            Self::Triangles => [files!("camera.glsl", "triangles.vert"), solid],
            Self::Meshes => [files!("camera.glsl", "meshes.vert"), solid],
            Self::Floor => [
                files!("camera.glsl", "floor.vert"),
                files!("camera.glsl", "lights.glsl", "floor.frag"),
            ],
            Self::Downsample => [files!("screen.vert"), files!("downsample.frag")],
            Self::Upsample => [files!("screen.vert"), files!("upsample.frag")],
            Self::ToneMap => [files!("screen.vert"), files!("tone_map.frag")],
        }
    }
}

#[derive(Default)]
pub(super) struct Shaders(HashMap<(Shader, Variant), Program>);

impl Shaders {
    pub(super) fn get(
        &mut self,
        context: &Context,
        shader: Shader,
        variant: Variant,
    ) -> Result<&Program, RenderError> {
        let place = match self.0.entry((shader, variant)) {
            Entry::Occupied(built) => return Ok(built.into_mut()),
            Entry::Vacant(place) => place,
        };
        let (defines, [vertex, fragment]) = (variant.defines(), shader.sources());
        let mut head = defines.clone() + PRECISION;
        if variant.mapped {
            head += ToneMapping::fragment_shader_source();
            head += ColorMapping::fragment_shader_source();
        }
        let program = Program::from_source(context, &(defines + vertex), &(head + fragment));
        Ok(place.insert(program.map_err(|error| RenderError::Shader(error.to_string()))?))
    }
}
