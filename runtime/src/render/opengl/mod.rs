//! The renderer for OpenGL, built on three-d.

mod camera;
mod collider_meshes;
mod device;
mod draw_calls;
mod hdr_target;
mod lighting;
mod resources;
mod shaders;
mod stage_renderer;
mod stereo;
mod texels;
mod uploads;

pub use camera::{view, viewer};

use super::{RenderError, Stage};
use crate::{Blend, DrawList, Lights};
use camera::CameraState;
use device::Sampled;
use hdr_target::{HdrTarget, Multisampling};
use lighting::Lighting;
use resources::{GpuResources, Pass};
use stage_renderer::StageRenderer;
use stereo::Side;
use three_d::{Context, DepthTexture2D, Viewer, Viewport};

/// Renders a game's own objects.
type Scene<'a> = &'a mut dyn FnMut(&dyn Viewer);

/// Draws [`DrawList`]s, with one draw call for each batch.
///
/// It makes shaders, textures and targets when it first needs them, and none in a steady frame.
/// Use it and drop it while its GL context is current.
pub struct Renderer {
    gpu: GpuResources,
    stage_renderer: StageRenderer,
    hdr_target: Option<HdrTarget>,
    game_lights: Lights,
    lighting: Lighting,
}

impl Renderer {
    /// A renderer for this context.
    pub fn new(context: &Context) -> Result<Self, RenderError> {
        Ok(Self {
            gpu: GpuResources::new(context)?,
            stage_renderer: StageRenderer::new(),
            hdr_target: None,
            game_lights: Lights::default(),
            lighting: Lighting::default(),
        })
    }

    /// Sets the game's own lights. With those of the draw list, they shade meshes, sheets, the
    /// ground and the colliders.
    pub fn set_lights(&mut self, lights: &Lights) {
        self.game_lights.ambient = lights.ambient;
        self.game_lights.points.clone_from(&lights.points);
    }

    /// Adds the particles to the target that is being written, hidden by what is in its depth
    /// buffer. Call it after the game's opaque objects.
    ///
    /// It follows the viewer's tone mapping and color mapping. Edges are soft only with
    /// `scene_depth`: a copy of the target's depth, of the target's size.
    pub fn draw(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        scene_depth: Option<&DepthTexture2D>,
    ) -> Result<(), RenderError> {
        self.lighting.gather(list.lights(), &self.game_lights);
        let camera = CameraState::of(viewer);
        let depth = scene_depth.map(Sampled::Foreign);
        let pass = Pass { camera: &camera, lighting: &self.lighting, depth, overdraw: false };
        let _caller = self.gpu.device.save_state();
        self.gpu.begin_frame();
        self.gpu.opaque_batches(list, &pass)?;
        self.gpu.blended_batches(list, &pass)
    }

    /// Draws the particles on a stage, in linear half-float, and tone-maps the picture into the
    /// target that is being written, at the viewer's viewport. That target needs no depth buffer.
    pub fn render(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        stage: &Stage,
    ) -> Result<(), RenderError> {
        self.picture(list, &CameraState::of(viewer), stage, None)
    }

    /// Like [`render`](Self::render), with a game's own objects on the stage. `scene` renders
    /// them with the viewer that it is given, once for each eye.
    pub fn render_with(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        stage: &Stage,
        mut scene: impl FnMut(&dyn Viewer),
    ) -> Result<(), RenderError> {
        self.picture(list, &CameraState::of(viewer), stage, Some(&mut scene))
    }

    fn picture(
        &mut self,
        list: &DrawList,
        viewer: &CameraState,
        stage: &Stage,
        mut scene: Option<Scene>,
    ) -> Result<(), RenderError> {
        let Self { gpu, stage_renderer, hdr_target, game_lights, lighting } = self;
        let size = [viewer.viewport.width, viewer.viewport.height];
        if size.contains(&0) {
            return Ok(());
        }
        lighting.gather(list.lights(), game_lights);
        let caller = gpu.device.save_state();
        gpu.begin_frame();
        hdr_target.take_if(|hdr_target| {
            hdr_target.viewport() != Viewport::new_at_origo(size[0], size[1])
        });
        let hdr_target = match hdr_target {
            Some(hdr_target) => hdr_target,
            None => hdr_target.insert(HdrTarget::new(&gpu.device, size)?),
        };
        let has_edges = scene.is_some()
            || StageRenderer::has_edges(stage)
            || list.batches().any(|batch| batch.material.blend == Blend::Opaque);
        let multisampling = match has_edges {
            _ if !stage.antialias || stage.overdraw => Multisampling::None,
            _ if list.batches().any(draw_calls::has_hard_edges) => Multisampling::All,
            true => Multisampling::Solids,
            false => Multisampling::None,
        };
        let needs_depth =
            !stage.lines.is_empty() || list.batches().any(|batch| batch.material.softness > 0.0);

        for side in Side::all(stage) {
            let camera = viewer.for_hdr_target(side.offset(stage), stage.focus);
            let mut pass =
                Pass { camera: &camera, lighting, depth: None, overdraw: stage.overdraw };

            let multisampled = multisampling != Multisampling::None;
            hdr_target.begin(&gpu.device, stage, multisampled)?;
            stage_renderer.solids(gpu, stage, &pass)?;
            if let Some(scene) = &mut scene {
                scene(&camera);
                hdr_target.bind(multisampled);
            }
            stage_renderer.floors(gpu, stage, &pass)?;
            if stage.overdraw {
                gpu.device.clear([0.0; 4], None);
            }
            gpu.opaque_batches(list, &pass)?;
            hdr_target.end_solids(multisampling, needs_depth);

            pass.depth = Some(hdr_target.depth());
            gpu.blended_batches(list, &pass)?;
            hdr_target.end_blended(multisampling);
            hdr_target.tone_map(gpu, stage, side, viewer, &caller)?;
            stage_renderer.lines(gpu, stage, side, &pass, viewer.viewport)?;
        }
        Ok(())
    }
}
