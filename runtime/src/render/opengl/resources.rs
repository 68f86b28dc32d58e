//! The GL objects that all draw calls share.

use super::RenderError;
use super::camera::CameraState;
use super::device::{Bindings, Buffer, Device, Sampled, Target};
use super::scene_copy::SceneCopy;
use super::shaders::{Mapping, Programs};
use super::uploads::Uploads;
use crate::render::shader::SCENE_TEXTURES;
use crate::render::{Capabilities, FrameUniforms, Shader};
use three_d::{Context, Program};

/// The texture units after three-d's own: one for making textures, then the scene's, then a batch's.
pub(super) const FIRST_SCENE_UNIT: u32 = 2;
pub(super) const FIRST_BATCH_UNIT: u32 = FIRST_SCENE_UNIT + SCENE_TEXTURES.len() as u32;

pub(super) struct GpuResources {
    pub(super) device: Device,
    pub(super) programs: Programs,
    pub(super) uploads: Uploads,
    /// Filled anew for every batch.
    pub(super) streams: [Buffer; 4],
    pub(super) indices: Buffer,
    pub(super) uniforms: Vec<three_d::Vec4>,
    pub(super) scene_color: SceneCopy,
}

/// One view of the scene.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) camera: &'a CameraState,
    pub(super) frame: &'a FrameUniforms,
    /// The depth of the solids, once they are all drawn.
    pub(super) depth: Option<Sampled<'a>>,
    pub(super) shadow_map: Option<&'a Target>,
    pub(super) distorts: bool,
    pub(super) overdraw: bool,
    pub(super) mapping: Mapping,
}

impl<'a> Pass<'a> {
    pub(super) fn new(camera: &'a CameraState, frame: &'a FrameUniforms) -> Self {
        Self {
            camera,
            frame,
            depth: None,
            shadow_map: None,
            distorts: false,
            overdraw: false,
            mapping: Mapping::Own,
        }
    }

    pub(super) fn capabilities(&self, device: &Device) -> Capabilities {
        Capabilities {
            scene_depth: self.depth.is_some(),
            scene_color: self.distorts,
            srgb_target: !self.camera.is_linear(),
            largest_texture: device.largest_texture,
            ..Capabilities::default()
        }
    }

    /// Gives a program what it uses of the frame's uniforms and textures.
    pub(super) fn send(
        &self,
        program: &Program,
        scene_color: Option<&Target>,
        scratch: &mut Vec<three_d::Vec4>,
    ) {
        send_vectors(
            program,
            Shader::FRAME_UNIFORMS,
            self.frame.vectors().iter().copied(),
            scratch,
        );
        let shadow = |format| self.shadow_map.map(|map| map.image(format));
        let images = [self.depth, scene_color.map(|copy| copy.image(0)), shadow(1), shadow(0)];
        for (((name, _), image), unit) in
            SCENE_TEXTURES.into_iter().zip(images).zip(FIRST_SCENE_UNIT..)
        {
            image.into_iter().for_each(|image| image.send(program, name, unit));
        }
    }
}

pub(super) fn send_vectors(
    program: &Program,
    name: &str,
    vectors: impl Iterator<Item = [f32; 4]>,
    scratch: &mut Vec<three_d::Vec4>,
) {
    if program.requires_uniform(name) {
        scratch.clear();
        scratch.extend(vectors.map(three_d::Vec4::from));
        program.use_uniform_array(name, scratch);
    }
}

impl GpuResources {
    pub(super) fn new(context: &Context, bindings: Bindings) -> Result<Self, RenderError> {
        let device = Device::new(context, bindings)?;
        let stream = || Buffer::for_vertices(&device);
        Ok(Self {
            programs: Programs::default(),
            uploads: Uploads::default(),
            streams: [stream()?, stream()?, stream()?, stream()?],
            indices: Buffer::for_indices(&device)?,
            uniforms: Vec::new(),
            scene_color: SceneCopy::default(),
            device,
        })
    }

    /// Frees the copies of what no effect holds, and the buffers that the last frame did not fill.
    pub(super) fn begin_frame(&mut self) {
        self.uploads.drop_unused();
        self.programs.drop_unused();
        self.streams.iter_mut().chain([&mut self.indices]).for_each(Buffer::free_if_unused);
    }
}
