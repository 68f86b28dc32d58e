//! Turns each camera's draw list into calls that are ready to submit.

use super::buffer::{Contents, StreamBuffer};
use super::frame;
use super::pipelines::{Pipelines, batch_layout, frame_layout};
use super::scene::{DepthCopy, SceneCopy};
use super::target::{CameraView, CameraViewItem, TargetKey};
use super::uploads::{UploadedMesh, Uploads};
use crate::EffectAsset;
use crate::drawing::{Drawing, Drawings};
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use emberwire_runtime::render::{Capabilities, DrawCall, FrameUniforms, ImageKey};
use emberwire_runtime::{Blend, Effect};
use std::ops::Range;

const VECTOR_BYTES: usize = size_of::<[f32; 4]>();

/// Every loaded effect, so that its pipelines are compiled and its textures uploaded before it plays.
#[derive(Resource, Default)]
pub struct LoadedEffects {
    effects: Vec<Effect>,
    revision: u64,
}

impl LoadedEffects {
    pub fn update(&mut self, assets: &Assets<EffectAsset>) {
        let loaded = || assets.iter().map(|(_, asset)| &asset.0);
        if !loaded().eq(&self.effects) {
            (self.effects, self.revision) = (loaded().cloned().collect(), self.revision + 1);
        }
    }
}

/// By the camera's entity in the render world.
#[derive(Resource, Default)]
pub struct ViewCalls(pub EntityHashMap<Calls>);

/// One camera's calls in this frame, and the GPU objects that it keeps for the next.
pub struct Calls {
    /// In 3D, the opaque ones.
    pub solids: Vec<Call>,
    others: Vec<Call>,
    /// The others, from far to near.
    pub runs: Vec<Run>,
    pub depth: SceneCopy,
    pub color: SceneCopy,
    pub depth_copy: Option<DepthCopy>,
    /// For the camera's own depth, with the id of that.
    pub depth_source: Option<(TextureViewId, BindGroup)>,
    vertices: StreamBuffer,
    indices: StreamBuffer,
    uniforms: StreamBuffer,
    frame_group: Option<BindGroup>,
    batch_groups: HashMap<BatchKey, BindGroup>,
    /// What the loaded effects were last prepared for.
    prepared: Option<(u64, TargetKey, Capabilities)>,
}

/// Calls of one group that need no copy between them. Each is one phase item.
pub struct Run {
    calls: Range<usize>,
    pub group: u32,
    pub copies_scene: bool,
}

pub struct Call {
    pub pipeline: CachedRenderPipelineId,
    /// In the uniforms: those of the frame, and its own.
    offsets: [u32; 2],
    batch_group: Option<BindGroup>,
    mesh: Option<UploadedMesh>,
    /// An empty one is not bound.
    streams: [Range<u64>; 4],
    indices: Range<u64>,
    index_count: u32,
    instances: u32,
}

#[derive(PartialEq, Eq, Hash)]
struct BatchKey {
    images: Vec<ImageKey>,
    uniform_vectors: usize,
}

#[derive(SystemParam)]
pub struct Gpu<'w> {
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
    cache: ResMut<'w, PipelineCache>,
    pipelines: ResMut<'w, Pipelines>,
    uploads: ResMut<'w, Uploads>,
}

pub fn prepare(
    cameras: Query<CameraView>,
    drawings: Res<Drawings>,
    loaded: Res<LoadedEffects>,
    mut views: ResMut<ViewCalls>,
    mut gpu: Gpu,
) {
    gpu.uploads.drop_unused();
    let drawing_of = |camera: &CameraViewItem| drawings.0.get(&camera.main_entity());
    views.0.retain(|&view, _| cameras.get(view).is_ok_and(|camera| drawing_of(&camera).is_some()));
    for camera in &cameras {
        let Some(drawing) = drawing_of(&camera) else { continue };
        let calls = views.0.entry(camera.entity).or_insert_with(|| Calls::new(&gpu.device));
        let capabilities = camera.capabilities(&drawing.settings, &gpu.device.limits());
        let wanted = Some((loaded.revision, camera.key(), capabilities));
        if std::mem::replace(&mut calls.prepared, wanted) != wanted {
            calls.batch_groups.retain(|key, _| key.images.iter().all(ImageKey::is_in_use));
            loaded
                .effects
                .iter()
                .for_each(|effect| gpu.prepare(effect, camera.key(), capabilities));
        }
        calls.fill(&mut gpu, &camera, drawing, capabilities);
    }
}

impl Gpu<'_> {
    fn prepare(&mut self, effect: &Effect, target: TargetKey, capabilities: Capabilities) {
        effect.preview_draw_calls(capabilities, |_, call| {
            self.pipelines.of_effect(&mut self.cache, &call.shader, target);
            if call.shader.needs_scene_depth() {
                self.pipelines.of_depth_copy(&self.cache, target.samples > 1);
            }
            call.textures().for_each(|image| _ = self.uploads.image(image));
            call.mesh().into_iter().for_each(|mesh| _ = self.uploads.mesh(mesh));
        });
    }
}

/// What goes into a camera's three buffers.
struct Layout<'a> {
    vertices: Contents<'a>,
    indices: Contents<'a>,
    uniforms: Vec<[f32; 4]>,
    /// Of a uniform block, in vectors.
    alignment: usize,
}

impl<'a> Layout<'a> {
    fn add_uniforms(&mut self, vectors: impl Iterator<Item = [f32; 4]>) -> u32 {
        let start = self.uniforms.len();
        self.uniforms.extend(vectors);
        self.uniforms.resize(self.uniforms.len().next_multiple_of(self.alignment), [0.0; 4]);
        (start * VECTOR_BYTES) as u32
    }

    fn add_call(
        &mut self,
        call: &DrawCall<'a>,
        frame: u32,
        target: TargetKey,
        gpu: &mut Gpu,
    ) -> Call {
        let mut streams = call.streams();
        let mesh = call.mesh().map(|mesh| gpu.uploads.mesh(mesh).clone());
        Call {
            pipeline: gpu.pipelines.of_effect(&mut gpu.cache, &call.shader, target),
            offsets: [frame, self.add_uniforms(call.uniforms())],
            batch_group: None,
            streams: [(); 4]
                .map(|()| streams.next().map_or(0..0, |floats| self.vertices.add(floats))),
            indices: if mesh.is_some() { 0..0 } else { self.indices.add(call.indices()) },
            index_count: call.indices().len() as u32,
            instances: call.instances() as u32,
            mesh,
        }
    }

    fn has_room(&self, call: &DrawCall, limits: &bevy::render::settings::WgpuLimits) -> bool {
        let vertices = self.vertices.size + call.streams().map(size_of_val).sum::<usize>() as u64;
        let indices = self.indices.size + size_of_val(call.indices()) as u64;
        let uniforms = (call.shader.uniform_vectors() * VECTOR_BYTES) as u64;
        vertices.max(indices) <= limits.max_buffer_size
            && uniforms <= limits.max_uniform_buffer_binding_size
    }
}

impl Calls {
    fn new(device: &RenderDevice) -> Self {
        Self {
            solids: Vec::new(),
            others: Vec::new(),
            runs: Vec::new(),
            depth: SceneCopy::new(device, CORE_3D_DEPTH_FORMAT, UVec2::ONE),
            color: SceneCopy::new(device, TextureFormat::Rgba8Unorm, UVec2::ONE),
            depth_copy: None,
            depth_source: None,
            vertices: StreamBuffer::new(device, BufferUsages::VERTEX),
            indices: StreamBuffer::new(device, BufferUsages::INDEX),
            uniforms: StreamBuffer::new(device, BufferUsages::UNIFORM),
            frame_group: None,
            batch_groups: default(),
            prepared: None,
        }
    }

    fn fill(
        &mut self,
        gpu: &mut Gpu,
        camera: &CameraViewItem,
        drawing: &Drawing,
        offered: Capabilities,
    ) {
        let (limits, is_3d) = (gpu.device.limits(), camera.camera_3d.is_some());
        let mut layout = Layout {
            vertices: Contents::new(),
            indices: Contents::new(),
            uniforms: Vec::new(),
            alignment: (limits.min_uniform_buffer_offset_alignment as usize).div_ceil(VECTOR_BYTES),
        };
        let (mut placed, mut frame) = (Vec::new(), None);
        for source in drawing.list.draw_calls(offered) {
            if !layout.has_room(&source, &limits) {
                warn_once!(
                    "Some particles are not drawn, since they do not fit this device's buffers"
                );
                continue;
            }
            let group = source.batch.material.group;
            frame.take_if(|&mut (known, _)| !is_3d && known != group);
            let &mut (_, offset) = frame.get_or_insert_with(|| {
                let uniforms =
                    frame::uniforms(camera, drawing, &drawing.grouping.groups[group as usize]);
                (group, layout.add_uniforms(uniforms.vectors().iter().copied()))
            });
            placed.push((layout.add_call(&source, offset, camera.key(), gpu), source));
        }
        self.write(gpu, &layout);
        self.fit_copies(gpu, camera, placed.iter().map(|(_, source)| source));
        self.bind_frame(gpu);

        self.solids.clear();
        self.others.clear();
        self.runs.clear();
        for (mut call, source) in placed {
            call.batch_group = Some(self.batch_group(gpu, &source));
            if is_3d && source.shader.blend() == Blend::Opaque {
                self.solids.push(call);
                continue;
            }
            let (group, copies_scene) = (source.batch.material.group, source.copies_scene);
            let next = self.others.len();
            self.others.push(call);
            match self.runs.last_mut().filter(|run| run.group == group && !copies_scene) {
                Some(run) => run.calls.end += 1,
                None => self.runs.push(Run { calls: next..next + 1, group, copies_scene }),
            }
        }
    }

    fn write(&mut self, Gpu { device, queue, .. }: &Gpu, layout: &Layout) {
        self.vertices.fill(device, queue, &layout.vertices);
        self.indices.fill(device, queue, &layout.indices);
        let mut uniforms = Contents::new();
        uniforms.add(&layout.uniforms);
        if self.uniforms.fill(device, queue, &uniforms) {
            self.frame_group = None;
            self.batch_groups.clear();
        }
    }

    fn fit_copies<'a>(
        &mut self,
        gpu: &mut Gpu,
        camera: &CameraViewItem,
        mut calls: impl Iterator<Item = &'a DrawCall<'a>> + Clone,
    ) {
        let (size, target) =
            (camera.camera.physical_target_size.unwrap_or(UVec2::ONE), camera.key());
        self.depth_copy = calls.clone().any(|call| call.shader.needs_scene_depth()).then(|| {
            let is_multisampled = target.samples > 1;
            DepthCopy {
                pipeline: gpu.pipelines.of_depth_copy(&gpu.cache, is_multisampled),
                is_multisampled,
            }
        });
        if self.depth_copy.is_some() && self.depth.fit(&gpu.device, CORE_3D_DEPTH_FORMAT, size) {
            self.frame_group = None;
        }
        if calls.any(|call| call.copies_scene) && self.color.fit(&gpu.device, target.format, size) {
            self.frame_group = None;
        }
    }

    fn bind_frame(&mut self, gpu: &Gpu) {
        self.frame_group.get_or_insert_with(|| {
            let uniforms = uniform_block(&self.uniforms, FrameUniforms::VECTORS);
            let entries =
                BindGroupEntries::sequential((uniforms, &self.depth.view, &self.color.view));
            let layout = gpu.cache.get_bind_group_layout(&frame_layout());
            gpu.device.create_bind_group("emberwire_frame", &layout, &entries)
        });
    }

    fn batch_group(&mut self, gpu: &mut Gpu, call: &DrawCall) -> BindGroup {
        let uniform_vectors = call.shader.uniform_vectors();
        let key =
            BatchKey { images: call.textures().map(|it| it.key()).collect(), uniform_vectors };
        let group = self.batch_groups.entry(key).or_insert_with(|| {
            let images = Vec::from_iter(call.textures().map(|it| gpu.uploads.image(it).clone()));
            let textures =
                images.iter().flat_map(|it| [it.view.into_binding(), it.sampler.into_binding()]);
            let resources =
                [uniform_block(&self.uniforms, uniform_vectors)].into_iter().chain(textures);
            let entries =
                resources.zip(0..).map(|(resource, binding)| BindGroupEntry { binding, resource });
            let layout = gpu.cache.get_bind_group_layout(&batch_layout(images.len()));
            gpu.device.create_bind_group("emberwire_batch", &layout, &Vec::from_iter(entries))
        });
        group.clone()
    }

    pub fn of_run(&self, run: &Run) -> &[Call] {
        &self.others[run.calls.clone()]
    }

    /// A call whose pipeline is still being compiled is left out.
    pub fn submit<'w>(
        &'w self,
        calls: &'w [Call],
        cache: &'w PipelineCache,
        pass: &mut TrackedRenderPass<'w>,
    ) {
        for call in calls {
            let (Some(pipeline), Some(frame), Some(batch)) =
                (cache.get_render_pipeline(call.pipeline), &self.frame_group, &call.batch_group)
            else {
                continue;
            };
            pass.set_render_pipeline(pipeline);
            pass.set_bind_group(0, frame, &call.offsets[..1]);
            pass.set_bind_group(1, batch, &call.offsets[1..]);
            let streams = call.streams.iter().filter(|range| !range.is_empty());
            let streams = streams.map(|range| self.vertices.buffer.slice(range.clone()));
            let mesh = call.mesh.iter().map(|mesh| mesh.vertices.slice(..));
            mesh.chain(streams)
                .enumerate()
                .for_each(|(slot, slice)| pass.set_vertex_buffer(slot, slice));
            let indices = match &call.mesh {
                Some(mesh) => mesh.indices.slice(..),
                None => self.indices.buffer.slice(call.indices.clone()),
            };
            pass.set_index_buffer(indices, IndexFormat::Uint32);
            pass.draw_indexed(0..call.index_count, 0, 0..call.instances);
        }
    }
}

fn uniform_block(uniforms: &StreamBuffer, vectors: usize) -> BindingResource<'_> {
    let size = BufferSize::new((vectors * VECTOR_BYTES) as u64);
    BindingResource::Buffer(BufferBinding { buffer: &uniforms.buffer, offset: 0, size })
}
