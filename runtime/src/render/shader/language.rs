//! How each shading language spells the few things that are not translated ahead of time.

use std::fmt::Display;

/// A language that shaders are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// For OpenGL 3.3.
    Glsl330,
    /// For OpenGL ES 3.0 and WebGL2.
    GlslEs300,
    /// For wgpu and WebGPU.
    Wgsl,
    /// For Direct3D, from shader model 4.
    Hlsl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Glsl,
    Wgsl,
    Hlsl,
}

#[derive(Clone, Copy)]
pub enum Type {
    Bool,
    Int,
    /// Two of them.
    Ints,
    /// One to four of them.
    Floats(usize),
    Struct(&'static str),
}

/// How a texture is read.
pub enum Read<'a> {
    Filtered,
    Level(&'a str),
    /// With the coordinate's change across the screen and down it.
    Gradients(&'a str, &'a str),
    /// By whole texels, with no sampler.
    Texel,
}

impl Language {
    pub(super) fn syntax(self) -> Syntax {
        match self {
            Self::Glsl330 | Self::GlslEs300 => Syntax::Glsl,
            Self::Wgsl => Syntax::Wgsl,
            Self::Hlsl => Syntax::Hlsl,
        }
    }

    /// In GL ES a sampler is otherwise of low precision, which suits neither depth nor HDR.
    pub(super) fn preamble(self) -> &'static str {
        match self {
            Self::Glsl330 => "#version 330 core\n",
            Self::GlslEs300 => {
                "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"
            }
            // Every derivative is taken before the first branch that differs between pixels.
            Self::Wgsl => "diagnostic(off, derivative_uniformity);\n",
            Self::Hlsl => "",
        }
    }
}

impl Syntax {
    pub fn name(self, of: Type) -> String {
        match (of, self) {
            (Type::Struct(name), _) => name.into(),
            (Type::Bool, _) => "bool".into(),
            (Type::Int, Self::Wgsl) => "i32".into(),
            (Type::Int, _) => "int".into(),
            (Type::Ints, Self::Glsl) => "ivec2".into(),
            (Type::Ints, Self::Wgsl) => "vec2i".into(),
            (Type::Ints, Self::Hlsl) => "int2".into(),
            (Type::Floats(1), Self::Wgsl) => "f32".into(),
            (Type::Floats(1), _) => "float".into(),
            (Type::Floats(count), Self::Glsl) => format!("vec{count}"),
            (Type::Floats(count), Self::Wgsl) => format!("vec{count}f"),
            (Type::Floats(count), Self::Hlsl) => format!("float{count}"),
        }
    }

    /// A parameter or a field.
    pub fn typed(self, name: &str, of: Type) -> String {
        if self == Self::Wgsl {
            format!("{name}: {}", self.name(of))
        } else {
            format!("{} {name}", self.name(of))
        }
    }

    /// One line of a function.
    pub fn local(self, name: &str, of: Type, value: &str) -> String {
        format!(
            "    {}{} = {value};\n",
            if self == Self::Wgsl { "let " } else { "" },
            self.typed(name, of)
        )
    }

    /// A variable that all functions of one invocation share.
    pub fn global(self, name: &str, of: Type) -> String {
        let class = match self {
            Self::Glsl => "",
            Self::Wgsl => "var<private> ",
            Self::Hlsl => "static ",
        };
        format!("{class}{};", self.typed(name, of))
    }

    pub fn vector(self, components: &[impl Display]) -> String {
        format!("{}({})", self.name(Type::Floats(components.len())), listed(components))
    }

    pub fn function(
        self,
        name: &str,
        parameters: &[(&str, Type)],
        result: Type,
        lines: &str,
        value: &str,
    ) -> String {
        let parameters = listed(parameters.iter().map(|&(name, of)| self.typed(name, of)));
        let head = match self {
            Self::Wgsl => format!("fn {name}({parameters}) -> {}", self.name(result)),
            _ => format!("{} {name}({parameters})", self.name(result)),
        };
        format!("{head} {{\n{lines}    return {value};\n}}")
    }

    /// An array of vectors. `group` is a bind group or a register.
    pub fn uniforms(self, name: &str, count: usize, group: u32) -> String {
        match self {
            Self::Glsl => format!("uniform vec4 {name}[{count}];"),
            Self::Wgsl => {
                format!("@group({group}) @binding(0) var<uniform> {name}: array<vec4f, {count}>;")
            }
            Self::Hlsl => {
                format!("cbuffer {name}_buffer : register(b{group}) {{ float4 {name}[{count}]; }};")
            }
        }
    }

    /// A texture in a slot of the batch, with its sampler, or one of the scene's, with none.
    pub fn texture(self, name: &str, slot: u32, is_of_scene: bool) -> String {
        match (self, is_of_scene) {
            (Self::Glsl, _) => format!("uniform sampler2D {name};"),
            (Self::Wgsl, true) => {
                format!("@group(0) @binding({}) var {name}: texture_2d<f32>;", 1 + slot)
            }
            (Self::Wgsl, false) => format!(
                "@group(1) @binding({}) var {name}: texture_2d<f32>;\n@group(1) @binding({}) var {name}_sampler: sampler;",
                1 + 2 * slot,
                2 + 2 * slot
            ),
            (Self::Hlsl, true) => format!("Texture2D<float4> {name} : register(t{});", 12 + slot),
            (Self::Hlsl, false) => {
                format!(
                    "Texture2D<float4> {name} : register(t{slot});\nSamplerState {name}_sampler : register(s{slot});"
                )
            }
        }
    }

    pub fn read(self, texture: &str, at: &str, read: Read<'_>) -> String {
        let ([glsl, wgsl, hlsl], more) = match read {
            Read::Filtered => (["texture", "textureSample", "Sample"], String::new()),
            Read::Level(level) => {
                (["textureLod", "textureSampleLevel", "SampleLevel"], format!(", {level}"))
            }
            Read::Gradients(across, down) => {
                (["textureGrad", "textureSampleGrad", "SampleGrad"], format!(", {across}, {down}"))
            }
            Read::Texel => {
                return match self {
                    Self::Glsl => format!("texelFetch({texture}, {at}, 0)"),
                    Self::Wgsl => format!("textureLoad({texture}, {at}, 0)"),
                    Self::Hlsl => format!("{texture}.Load(int3({at}, 0))"),
                };
            }
        };
        match self {
            Self::Glsl => format!("{glsl}({texture}, {at}{more})"),
            Self::Wgsl => format!("{wgsl}({texture}, {texture}_sampler, {at}{more})"),
            Self::Hlsl => format!("{texture}.{hlsl}({texture}_sampler, {at}{more})"),
        }
    }
}

pub fn listed(items: impl IntoIterator<Item: Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}
