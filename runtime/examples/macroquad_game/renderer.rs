//! Draws with the runtime's own shaders, materials included, through miniquad.
//!
//! It offers them no copy of the scene, so edges are hard and nothing distorts. miniquad tests depth
//! only where it writes it, so solids hide only solids.

use emberwire_runtime::render::{
    Capabilities, DrawCall, FrameUniforms, Image, ImageKey, Language, Shader, TexelFormat,
    mesh_vertices,
};
use emberwire_runtime::{Blend, DrawList, Effect, Filter, Wrap};
use macroquad::miniquad::*;
use std::collections::HashMap;

#[derive(Default)]
pub struct Renderer {
    pipelines: HashMap<Shader, Pipeline>,
    textures: HashMap<ImageKey, TextureId>,
}

fn capabilities() -> Capabilities {
    let mut capabilities = Capabilities::default();
    (capabilities.scene_depth, capabilities.scene_color, capabilities.srgb_target) =
        (false, false, true);
    capabilities.compact = true;
    capabilities
}

/// Draws what macroquad has queued, and gives the graphics API below it.
#[expect(unsafe_code, reason = "macroquad has no safe way to miniquad")]
fn backend() -> &'static mut dyn RenderingBackend {
    // SAFETY: this is macroquad's thread, and no other reference to its state is held meanwhile.
    let mut internal = unsafe { macroquad::window::get_internal_gl() };
    internal.flush();
    internal.quad_context
}

impl Renderer {
    /// Makes an effect's pipelines and textures now, so that its first frame need not.
    pub fn prepare(&mut self, effect: &Effect) {
        let backend = backend();
        effect.preview_draw_calls(capabilities(), |_, call| _ = self.resources(backend, call));
    }

    pub fn draw(&mut self, list: &DrawList, frame: &FrameUniforms) {
        let backend = backend();
        backend.begin_default_pass(PassAction::Nothing);
        for call in list.draw_calls(capabilities()) {
            let (pipeline, images) = self.resources(backend, &call);
            // A faster renderer would keep its buffers, and those of meshes by their addresses.
            let mesh = call.mesh().map(|mesh| mesh_vertices(mesh));
            let streams = mesh.iter().map(|vertices| vertices.as_flattened()).chain(call.streams());
            let mut upload =
                |kind, source| backend.new_buffer(kind, BufferUsage::Immutable, source);
            let vertex_buffers = streams
                .map(|floats| upload(BufferType::VertexBuffer, BufferSource::slice(floats)))
                .collect();
            let index_buffer = upload(BufferType::IndexBuffer, BufferSource::slice(call.indices()));
            let bindings = Bindings { vertex_buffers, index_buffer, images };
            let uniforms = Vec::from_iter(frame.vectors().iter().copied().chain(call.uniforms()));

            backend.apply_pipeline(&pipeline);
            backend.apply_bindings(&bindings);
            backend.apply_uniforms_from_bytes(uniforms.as_ptr().cast(), size_of_val(&uniforms[..]));
            backend.draw(0, call.indices().len() as i32, call.instances() as i32);
            bindings
                .vertex_buffers
                .into_iter()
                .chain([index_buffer])
                .for_each(|buffer| backend.delete_buffer(buffer));
        }
        backend.end_render_pass();
    }

    fn resources(
        &mut self,
        backend: &mut dyn RenderingBackend,
        call: &DrawCall,
    ) -> (Pipeline, Vec<TextureId>) {
        let pipeline = *self
            .pipelines
            .entry(call.shader.clone())
            .or_insert_with(|| pipeline(backend, &call.shader));
        let texture = |image: Image| {
            *self.textures.entry(image.key()).or_insert_with(|| texture(backend, image))
        };
        (pipeline, call.textures().map(texture).collect())
    }
}

fn pipeline(backend: &mut dyn RenderingBackend, shader: &Shader) -> Pipeline {
    let array = |name, count| UniformDesc::new(name, UniformType::Float4).array(count);
    let uniforms = vec![
        array(Shader::FRAME_UNIFORMS, FrameUniforms::VECTORS),
        array(Shader::BATCH_UNIFORMS, shader.uniform_vectors()),
    ];
    let meta = ShaderMeta {
        uniforms: UniformBlockLayout { uniforms },
        images: shader.texture_names().map(String::from).collect(),
    };
    let source = shader.source(Language::Glsl330);
    let program = backend.new_shader(
        ShaderSource::Glsl { vertex: &source.vertex, fragment: &source.fragment },
        meta,
    );

    let (mut buffers, mut attributes) = (Vec::new(), Vec::new());
    for layout in shader.layouts() {
        let formats = [
            VertexFormat::Float1,
            VertexFormat::Float2,
            VertexFormat::Float3,
            VertexFormat::Float4,
        ];
        let own = layout.attributes.iter().map(|one| {
            VertexAttribute::with_buffer(one.name, formats[one.floats - 1], buffers.len())
        });
        attributes.extend(own);
        let step_func =
            if layout.per_instance { VertexStep::PerInstance } else { VertexStep::PerVertex };
        buffers.push(BufferLayout { step_func, ..BufferLayout::default() });
    }
    let (one, rest) = (BlendFactor::One, BlendFactor::OneMinusValue(BlendValue::SourceAlpha));
    let parameters = PipelineParams {
        color_blend: match shader.blend() {
            Blend::Opaque => None,
            Blend::Alpha | Blend::Premultiplied => Some(BlendState::new(Equation::Add, one, rest)),
            Blend::Subtractive => Some(BlendState::new(Equation::ReverseSubtract, one, one)),
            Blend::Multiply => Some(BlendState::new(
                Equation::Add,
                BlendFactor::Value(BlendValue::DestinationColor),
                BlendFactor::Zero,
            )),
            _ => Some(BlendState::new(Equation::Add, one, one)),
        },
        color_write: (true, true, true, false),
        depth_write: shader.blend() == Blend::Opaque,
        depth_test: if shader.depth_test() { Comparison::LessOrEqual } else { Comparison::Always },
        ..PipelineParams::default()
    };
    backend.new_pipeline(
        &buffers,
        &attributes,
        program.expect("the driver has OpenGL 3.3"),
        parameters,
    )
}

/// miniquad has no sRGB format, so all become linear bytes.
fn texture(backend: &mut dyn RenderingBackend, image: Image) -> TextureId {
    let data = image.data();
    let (first, linear) =
        (&data.levels[0], |byte: u8| (255.0 * (f32::from(byte) / 255.0).powf(2.2)).round() as u8);
    let bytes: Vec<u8> = match data.format {
        TexelFormat::Srgba8 => first
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[r, g, b, a]| [linear(r), linear(g), linear(b), a])
            .collect(),
        TexelFormat::Rgba32Float => first
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| (255.0 * f32::from_ne_bytes(bytes)) as u8)
            .collect(),
        TexelFormat::Red8 => first.iter().flat_map(|&red| [red; 4]).collect(),
        _ => first.clone(),
    };
    let texture = backend.new_texture_from_rgba8(data.width as u16, data.height as u16, &bytes);
    let [across, down] = data.wraps.map(|wrap| match wrap {
        Wrap::Clamp => TextureWrap::Clamp,
        Wrap::Mirror => TextureWrap::Mirror,
        _ => TextureWrap::Repeat,
    });
    backend.texture_set_wrap(texture, across, down);
    let filter =
        if data.magnify == Filter::Nearest { FilterMode::Nearest } else { FilterMode::Linear };
    backend.texture_set_filter(texture, filter, MipmapFilterMode::None);
    texture
}
