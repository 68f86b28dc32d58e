//! The runtime's shaders as Bevy's pipelines.

use super::target::TargetKey;
use bevy::asset::uuid::Uuid;
use bevy::core_pipeline::FullscreenShader;
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::mesh::VertexBufferLayout;
use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::{
    sampler, texture_2d, texture_2d_multisampled, uniform_buffer_sized,
};
use bevy::render::render_resource::*;
use emberwire_runtime::Blend;
use emberwire_runtime::render::{Language, Shader as EffectShader};

/// The upper halves of the ids of vertex and fragment shaders. The lower is the shader's key.
const SHADER_IDS: [u64; 2] = [0x6e1d_34c7_90b5_4f02, 0x6e1d_34c7_90b5_4f03];
const TEXELS: TextureSampleType = TextureSampleType::Float { filterable: false };

#[derive(Resource)]
pub struct Pipelines {
    of_effects: HashMap<(EffectShader, TargetKey), CachedRenderPipelineId>,
    /// The keys of the shaders whose text Bevy has.
    written: HashSet<u64>,
    /// By whether the source is multisampled.
    of_depth_copies: HashMap<bool, CachedRenderPipelineId>,
    depth_copy: Handle<Shader>,
    fullscreen: FullscreenShader,
}

impl FromWorld for Pipelines {
    fn from_world(world: &mut World) -> Self {
        Self {
            of_effects: default(),
            written: default(),
            of_depth_copies: default(),
            depth_copy: bevy::asset::load_embedded_asset!(&*world, "copy_depth.wgsl"),
            fullscreen: world.resource::<FullscreenShader>().clone(),
        }
    }
}

/// Group 0: the frame's uniforms, and the scene's depth and color.
pub fn frame_layout() -> BindGroupLayoutDescriptor {
    let entries = (uniform_buffer_sized(true, None), texture_2d(TEXELS), texture_2d(TEXELS));
    let entries = BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, entries);
    BindGroupLayoutDescriptor::new("emberwire_frame", &entries)
}

/// Group 1: a call's uniforms, and each texture with its sampler.
pub fn batch_layout(textures: usize) -> BindGroupLayoutDescriptor {
    let texture = [
        texture_2d(TextureSampleType::Float { filterable: true }),
        sampler(SamplerBindingType::Filtering),
    ];
    let all = [uniform_buffer_sized(true, None)].into_iter().chain(texture.repeat(textures));
    let entries = all.zip(0..).map(|(entry, at)| entry.build(at, ShaderStages::VERTEX_FRAGMENT));
    BindGroupLayoutDescriptor::new("emberwire_batch", &Vec::from_iter(entries))
}

pub fn depth_copy_layout(is_multisampled: bool) -> BindGroupLayoutDescriptor {
    let source = if is_multisampled { texture_2d_multisampled(TEXELS) } else { texture_2d(TEXELS) };
    let entries = BindGroupLayoutEntries::single(ShaderStages::FRAGMENT, source);
    BindGroupLayoutDescriptor::new("emberwire_depth_copy", &entries)
}

impl Pipelines {
    pub fn of_effect(
        &mut self,
        cache: &mut PipelineCache,
        shader: &EffectShader,
        target: TargetKey,
    ) -> CachedRenderPipelineId {
        *self.of_effects.entry((shader.clone(), target)).or_insert_with(|| {
            let key = shader.key();
            let stages = SHADER_IDS.map(|high| Handle::from(Uuid::from_u64_pair(high, key)));
            if self.written.insert(key) {
                let source = shader.source(Language::Wgsl);
                let texts = [("vertex", source.vertex), ("fragment", source.fragment)];
                for (handle, (stage, text)) in stages.iter().zip(texts) {
                    let path = format!("emberwire/{key:016x}_{stage}.wgsl");
                    cache.set_shader(handle.id(), Shader::from_wgsl(text, path));
                }
            }
            cache.queue_render_pipeline(describe(shader, stages, target))
        })
    }

    pub fn of_depth_copy(
        &mut self,
        cache: &PipelineCache,
        is_multisampled: bool,
    ) -> CachedRenderPipelineId {
        *self.of_depth_copies.entry(is_multisampled).or_insert_with(|| {
            cache.queue_render_pipeline(RenderPipelineDescriptor {
                label: Some("emberwire_depth_copy".into()),
                layout: vec![depth_copy_layout(is_multisampled)],
                vertex: self.fullscreen.to_vertex_state(),
                fragment: Some(FragmentState {
                    shader: self.depth_copy.clone(),
                    shader_defs: Vec::from_iter(is_multisampled.then(|| "MULTISAMPLED".into())),
                    ..default()
                }),
                depth_stencil: Some(depth_state(true, false)),
                ..default()
            })
        })
    }
}

fn describe(
    shader: &EffectShader,
    [vertex, fragment]: [Handle<Shader>; 2],
    target: TargetKey,
) -> RenderPipelineDescriptor {
    let color = ColorTargetState {
        format: target.format,
        blend: blend_state(shader.blend()),
        write_mask: ColorWrites::ALL,
    };
    let front_face = if target.is_mirrored { FrontFace::Cw } else { FrontFace::Ccw };
    RenderPipelineDescriptor {
        label: Some("emberwire".into()),
        layout: vec![frame_layout(), batch_layout(shader.texture_names().count())],
        vertex: VertexState { shader: vertex, buffers: vertex_layouts(shader), ..default() },
        fragment: Some(FragmentState { shader: fragment, targets: vec![Some(color)], ..default() }),
        primitive: PrimitiveState { front_face, ..default() },
        depth_stencil: Some(depth_state(shader.blend() == Blend::Opaque, shader.depth_test())),
        multisample: MultisampleState { count: target.samples, ..default() },
        ..default()
    }
}

fn vertex_layouts(shader: &EffectShader) -> Vec<VertexBufferLayout> {
    use VertexFormat::{Float32, Float32x2, Float32x3, Float32x4};
    let mut next_location = 0;
    let layouts = shader.layouts().into_iter().map(|layout| {
        let step =
            if layout.per_instance { VertexStepMode::Instance } else { VertexStepMode::Vertex };
        let formats = layout.attributes.iter();
        let formats = formats.map(|one| [Float32, Float32x2, Float32x3, Float32x4][one.floats - 1]);
        let buffer = VertexBufferLayout::from_vertex_formats(step, formats);
        let first = next_location;
        next_location += layout.attributes.len() as u32;
        buffer.offset_locations_by(first)
    });
    layouts.collect()
}

/// 2D has the same format. Bevy's depth grows toward the eye.
fn depth_state(writes: bool, tests: bool) -> DepthStencilState {
    let compare = if tests { CompareFunction::GreaterEqual } else { CompareFunction::Always };
    DepthStencilState {
        format: CORE_3D_DEPTH_FORMAT,
        depth_write_enabled: Some(writes),
        depth_compare: Some(compare),
        stencil: default(),
        bias: default(),
    }
}

fn blend_state(blend: Blend) -> Option<BlendState> {
    use BlendFactor::{Dst, One, Zero};
    use BlendOperation::{Add, ReverseSubtract};
    let rule =
        |src_factor, dst_factor, operation| BlendComponent { src_factor, dst_factor, operation };
    let (color, alpha) = match blend {
        Blend::Opaque => return None,
        Blend::Alpha | Blend::Premultiplied => (BlendComponent::OVER, BlendComponent::OVER),
        Blend::Subtractive => (rule(One, One, ReverseSubtract), BlendComponent::OVER),
        Blend::Multiply => (rule(Dst, Zero, Add), BlendComponent::OVER),
        _ => (rule(One, One, Add), rule(Zero, One, Add)),
    };
    Some(BlendState { color, alpha })
}
