//! `emberwire shaders`

use super::load::Loader;
use super::{Failure, output};
use clap::{ValueEnum, ValueHint};
use emberwire_nodes::Registry;
use emberwire_runtime::Effect;
use emberwire_runtime::render::{Capabilities, Language, Shader};
use std::path::PathBuf;

/// Print the shaders that draw an effect, materials included, as the runtime gives them to a game
#[derive(clap::Args)]
#[command(after_help = "Example:\n  emberwire shaders explosion --language wgsl -o shaders")]
pub struct Arguments {
    /// A graph, a plan, or a built-in example's name
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The shading language
    #[arg(long, value_enum, ignore_case = true)]
    language: LanguageName,
    /// Print those for a view that asks for compact trails and rings
    #[arg(long)]
    compact: bool,
    /// Write each stage to a file in this folder, and print only the list
    #[arg(short, long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Print an array of objects, each with a shader's key, needs, bindings and text
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    /// GLSL 330, for OpenGL 3.3
    #[value(aliases = ["glsl", "glsl-330"])]
    Glsl330,
    /// GLSL ES 300, for OpenGL ES 3.0 and WebGL2
    #[value(aliases = ["glsl-es", "glsl-es-300", "glsles300", "glsl300es", "gles", "essl"])]
    GlslEs300,
    /// For wgpu and WebGPU
    Wgsl,
    /// For Direct3D
    Hlsl,
}

/// A shader, and the ids of the renderers that draw with it.
struct Used {
    shader: Shader,
    renderers: Vec<String>,
}

fn shaders_of(effect: &Effect, compact: bool) -> Vec<Used> {
    let mut capabilities = Capabilities::default();
    capabilities.compact = compact;
    let mut all = Vec::<Used>::new();
    effect.preview_draw_calls(capabilities, |renderer, call| {
        match all.iter_mut().find(|used| used.shader == call.shader) {
            Some(used) => used.renderers.push(renderer.into()),
            None => {
                all.push(Used { shader: call.shader.clone(), renderers: vec![renderer.into()] })
            }
        }
    });
    all
}

fn described(Used { shader, renderers }: &Used, language: Language) -> serde_json::Value {
    let source = shader.source(language);
    let buffers = shader.layouts().into_iter().map(|layout| {
        let attributes = layout.attributes.iter().map(|attribute| serde_json::json!({"name": attribute.name, "floats": attribute.floats}));
        serde_json::json!({"per_instance": layout.per_instance, "attributes": Vec::from_iter(attributes)})
    });
    serde_json::json!({
        "key": format!("{:016x}", shader.key()),
        "renderers": renderers,
        "has_material": shader.has_material(),
        "blend": format!("{:?}", shader.blend()).to_lowercase(),
        "depth_test": shader.depth_test(),
        "needs_scene_depth": shader.needs_scene_depth(),
        "needs_scene_color": shader.needs_scene_color(),
        "uniform_vectors": shader.uniform_vectors(),
        "textures": Vec::from_iter(shader.texture_names()),
        "vertex_buffers": Vec::from_iter(buffers),
        "vertex": source.vertex,
        "fragment": source.fragment,
    })
}

pub fn run(arguments: Arguments, registry: Registry) -> Result<(), Failure> {
    let (language, extension) = match arguments.language {
        LanguageName::Glsl330 => (Language::Glsl330, "glsl"),
        LanguageName::GlslEs300 => (Language::GlslEs300, "glsl"),
        LanguageName::Wgsl => (Language::Wgsl, "wgsl"),
        LanguageName::Hlsl => (Language::Hlsl, "hlsl"),
    };
    let plan = Loader::new(registry).plan(&arguments.file)?;
    let all = shaders_of(
        &Effect::from_plan(plan).map_err(|error| Failure::in_file(&arguments.file, error))?,
        arguments.compact,
    );
    if arguments.json {
        let all = serde_json::Value::from_iter(all.iter().map(|used| described(used, language)));
        return output::print(format!("{all:#}\n"));
    }
    if let Some(folder) = &arguments.output {
        std::fs::create_dir_all(folder).map_err(|error| Failure::in_file(folder, error))?;
    }
    for Used { shader, renderers } in &all {
        let source = shader.source(language);
        let needs = [
            (shader.needs_scene_depth(), ", reads the scene's depth"),
            (shader.needs_scene_color(), ", reads the scene's color"),
        ];
        let needs: String =
            needs.into_iter().filter(|(is_needed, _)| *is_needed).map(|(_, words)| words).collect();
        for (stage, text) in [("vert", source.vertex), ("frag", source.fragment)] {
            let name = format!("{:016x}.{stage}.{extension}", shader.key());
            output::print(format!("//// {name}: for {renderers:?}{needs}\n"))?;
            match &arguments.output {
                Some(folder) => {
                    output::save(&folder.join(name), |file| file.write_all(text.as_bytes()))?
                }
                None => output::print(text)?,
            }
        }
    }
    Ok(())
}
