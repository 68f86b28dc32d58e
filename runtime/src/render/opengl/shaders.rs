//! The programs that have been built.

use super::RenderError;
use crate::render::Shader;
use crate::render::shader::{GLSL, Module, Switch, Switches};
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;
use three_d::{ColorMapping, Context, Program, ToneMapping};

/// In GL ES a sampler is otherwise of low precision, which suits neither depth nor HDR.
const PRECISION: &str = "#ifdef GL_ES\nprecision highp sampler2D;\n#endif\n";
/// With more programs than this, those of materials that no effect has are dropped. Until then
/// they stay, since an editor's undo soon wants them again.
const KEPT_PROGRAMS: usize = 256;

/// What draws a part of the stage or of the finished picture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum StageShader {
    Floor {
        has_shadows: bool,
    },
    /// With `threshold`, it keeps only what is bright enough to bloom.
    Downsample {
        threshold: bool,
    },
    Upsample,
    ToneMap {
        overdraw: bool,
    },
}

impl StageShader {
    /// The vertex and the fragment source.
    fn sources(self) -> [String; 2] {
        let screen = include_str!("../shaders/screen.vert");
        let (vertex, fragment) = match self {
            Self::Floor { .. } => {
                (include_str!("../shaders/floor.vert"), include_str!("../shaders/floor.frag"))
            }
            Self::Downsample { .. } => (screen, include_str!("../shaders/downsample.frag")),
            Self::Upsample => (screen, include_str!("../shaders/upsample.frag")),
            Self::ToneMap { .. } => (screen, include_str!("../shaders/tone_map.frag")),
        };
        let defines = match self {
            Self::Downsample { threshold: true } => "#define THRESHOLD\n",
            Self::ToneMap { overdraw: true } => "#define OVERDRAW\n",
            _ => "",
        };
        let switches =
            Switches::default().with(Switch::Shadows, self == Self::Floor { has_shadows: true });
        [vertex, fragment]
            .map(|main| format!("{defines}{}", Module::for_scene(&GLSL, switches).finish(main)))
    }
}

/// Whose tone mapping and encoding a target that is not linear gets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mapping {
    Own,
    Viewers,
}

pub(super) struct BatchProgram {
    pub(super) program: Program,
    /// For each vertex buffer: whether it is per instance, and the floats of each attribute.
    pub(super) layouts: Vec<(bool, Vec<i32>)>,
}

#[derive(Default)]
pub(super) struct Programs {
    of_stage: HashMap<StageShader, Program>,
    of_batches: HashMap<(Shader, Mapping), BatchProgram>,
}

fn build(context: &Context, sources: [String; 2]) -> Result<Program, RenderError> {
    let [vertex, fragment] = sources.map(|source| format!("{PRECISION}{source}"));
    Program::from_source(context, &vertex, &fragment)
        .map_err(|error| RenderError::Shader(error.to_string()))
}

fn use_three_d_mappings(module: &mut Module) {
    module.define("tone_mapping", ToneMapping::fragment_shader_source().into());
    module.define("color_mapping", ColorMapping::fragment_shader_source().into());
    module.define(
        "ew_tone_map",
        "vec3 ew_tone_map(vec3 light) { return tone_mapping(light); }".into(),
    );
    module
        .define("ew_encode", "vec3 ew_encode(vec3 light) { return color_mapping(light); }".into());
}

impl Programs {
    pub(super) fn of_stage(
        &mut self,
        context: &Context,
        shader: StageShader,
    ) -> Result<&Program, RenderError> {
        Ok(match self.of_stage.entry(shader) {
            Entry::Occupied(built) => built.into_mut(),
            Entry::Vacant(place) => place.insert(build(context, shader.sources())?),
        })
    }

    pub(super) fn of_batch(
        &mut self,
        context: &Context,
        shader: &Shader,
        mapping: Mapping,
    ) -> Result<&BatchProgram, RenderError> {
        let mapping = if shader.switches.has(Switch::Mapped) { mapping } else { Mapping::Own };
        Ok(match self.of_batches.entry((shader.clone(), mapping)) {
            Entry::Occupied(built) => built.into_mut(),
            Entry::Vacant(place) => {
                let layouts = shader.layouts().into_iter().map(|layout| {
                    (
                        layout.per_instance,
                        layout.attributes.iter().map(|attribute| attribute.floats as i32).collect(),
                    )
                });
                let adapt = |module: &mut Module| {
                    if mapping == Mapping::Viewers {
                        use_three_d_mappings(module);
                    }
                };
                let program = build(context, shader.stages(&GLSL, adapt))?;
                place.insert(BatchProgram { program, layouts: layouts.collect() })
            }
        })
    }

    pub(super) fn drop_unused(&mut self) {
        if self.of_batches.len() > KEPT_PROGRAMS {
            let mut holders = HashMap::new();
            for program in self.of_batches.keys().filter_map(|(shader, _)| shader.program.as_ref())
            {
                holders.entry(Arc::as_ptr(program)).or_insert((Arc::strong_count(program), 0)).1 +=
                    1;
            }
            let is_in_an_effect =
                |program| holders.get(&program).is_some_and(|(all, here)| all > here);
            self.of_batches.retain(|(shader, _), _| {
                shader.program.as_ref().map(Arc::as_ptr).is_none_or(is_in_an_effect)
            });
        }
    }
}
