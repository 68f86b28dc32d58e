//! The renderer for OpenGL, built on three-d.

mod camera;
mod collider_meshes;
mod device;
mod draw_calls;
mod hdr_target;
mod matrix_camera;
mod resources;
mod scene_copy;
mod shaders;
mod shadow_map;
mod stage_renderer;
mod stereo;
mod uploads;

pub use camera::{view, viewer};
pub use matrix_camera::MatrixCamera;

use super::draw_call::Purpose;
use super::{Capabilities, DrawCall, FrameUniforms, RenderError, Stage};
use crate::{Batch, Blend, DrawList, Effect, Lights};
use camera::CameraState;
use device::{Bindings, Sampled};
use emberwire_nodes::plan::Light;
use hdr_target::{HdrTarget, Multisampling};
use resources::{GpuResources, Pass};
use scene_copy::{Content, SceneCopy};
use shaders::Mapping;
use shadow_map::{Casters, ShadowMap};
use stage_renderer::StageRenderer;
use stereo::Side;
use three_d::{Context, DepthTexture2D, Viewer, Viewport};

/// Where `draw`, which has no stage, takes the viewer's subject to be: meters in front of it.
const DRAW_FOCUS: f32 = 10.0;

/// Renders a game's own objects.
type Scene<'a> = &'a mut dyn FnMut(&dyn Viewer);

/// Draws [`DrawList`]s, with one draw call for each batch, and one more if it distorts or casts a shadow.
///
/// It makes shaders, textures and targets when it first needs them, and none in a steady frame.
/// Use it and drop it while its GL context is current.
pub struct Renderer {
    gpu: GpuResources,
    stage_renderer: StageRenderer,
    hdr_target: Option<HdrTarget>,
    game_lights: Lights,
    shadow_map: ShadowMap,
    scene_depth: SceneCopy,
}

/// What [`Renderer::add`] reads the scene's depth from.
enum SceneDepth<'a> {
    Given(Option<&'a DepthTexture2D>),
    Copied,
}

impl Renderer {
    /// A renderer for this context. In a browser, use `for_webgl`.
    pub fn new(context: &Context) -> Result<Self, RenderError> {
        #[cfg(not(target_arch = "wasm32"))]
        return Self::with_bindings(context, Bindings(context.clone()));
        #[cfg(target_arch = "wasm32")]
        {
            _ = context;
            Err(RenderError::NeedsWebGl)
        }
    }

    /// A renderer for a context in a browser, and the WebGL2 context that it was made from.
    #[cfg(target_arch = "wasm32")]
    pub fn for_webgl(
        context: &Context,
        webgl: web_sys::WebGl2RenderingContext,
    ) -> Result<Self, RenderError> {
        Self::with_bindings(context, Bindings(webgl))
    }

    fn with_bindings(context: &Context, bindings: Bindings) -> Result<Self, RenderError> {
        Ok(Self {
            gpu: GpuResources::new(context, bindings)?,
            scene_depth: SceneCopy::default(),
            stage_renderer: StageRenderer::new(),
            hdr_target: None,
            game_lights: Lights::default(),
            shadow_map: ShadowMap::default(),
        })
    }

    /// Sets the game's own lights. With those of the draw list, they shade meshes, sheets, the
    /// ground and the colliders.
    pub fn set_lights(&mut self, lights: &Lights) {
        self.game_lights.ambient = lights.ambient;
        self.game_lights.points.clone_from(&lights.points);
        self.game_lights.suns.clone_from(&lights.suns);
    }

    /// Compiles an effect's shaders and uploads its textures and meshes now, so that its first frame
    /// in [`render`](Self::render) or [`render_with`](Self::render_with) need not.
    pub fn prepare(&mut self, effect: &Effect) -> Result<(), RenderError> {
        self.prepare_for(effect, Capabilities::default(), Mapping::Own)
    }

    /// The same for [`draw`](Self::draw) with this viewer, and with or without the scene's depth.
    pub fn prepare_to_draw(
        &mut self,
        effect: &Effect,
        viewer: &impl Viewer,
        has_scene_depth: bool,
    ) -> Result<(), RenderError> {
        let srgb_target = !CameraState::of(viewer).is_linear();
        self.prepare_for(
            effect,
            Capabilities { scene_depth: has_scene_depth, srgb_target, ..Capabilities::default() },
            Mapping::Viewers,
        )
    }

    /// The same for [`draw_over`](Self::draw_over) with this viewer, on a target that has depth.
    pub fn prepare_to_draw_over(
        &mut self,
        effect: &Effect,
        viewer: &impl Viewer,
    ) -> Result<(), RenderError> {
        let srgb_target = !CameraState::of(viewer).is_linear();
        self.prepare_for(
            effect,
            Capabilities { srgb_target, ..Capabilities::default() },
            Mapping::Own,
        )
    }

    fn prepare_for(
        &mut self,
        effect: &Effect,
        capabilities: Capabilities,
        mapping: Mapping,
    ) -> Result<(), RenderError> {
        let capabilities =
            Capabilities { largest_texture: self.gpu.device.largest_texture, ..capabilities };
        let has_own_sun =
            effect.plan().lights.iter().any(|light| matches!(light, Light::Sun { .. }));
        let has_sun = has_own_sun || !self.game_lights.suns.is_empty() || self.shadow_map.is_made();
        let (_caller, mut result) = (self.gpu.device.save_state(), Ok(()));
        let mut prepare = |_: &str, batch: Batch<'_>| {
            let purposes = [Purpose::Color, Purpose::Distortion]
                .into_iter()
                .chain(has_sun.then_some(Purpose::Shadow));
            for call in purposes.filter_map(|purpose| DrawCall::new(batch, purpose, capabilities)) {
                result = result
                    .clone()
                    .and_then(|()| self.gpu.prepare(&call, false, mapping))
                    .and_then(|()| self.gpu.prepare(&call, has_sun, mapping));
            }
        };
        // A game may fill its lists either way.
        [false, true]
            .into_iter()
            .for_each(|is_compact| effect.for_each_empty_batch(is_compact, &mut prepare));
        result
    }

    fn lights(&self, list: &DrawList) -> FrameUniforms {
        let mut lights = FrameUniforms::DARK;
        lights.set_lights([list.lights(), &self.game_lights]);
        lights
    }

    /// Adds the particles to the target that is being written, hidden by what is in its depth
    /// buffer. Call it after the game's opaque objects.
    ///
    /// It follows the viewer's tone mapping and color mapping. Edges are soft only with
    /// `scene_depth`: a copy of the target's depth, of the target's size. A sun's shadows fall on the
    /// effects' own surfaces, within about 20 m of the viewer.
    pub fn draw(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        scene_depth: Option<&DepthTexture2D>,
    ) -> Result<(), RenderError> {
        self.add(list, CameraState::of(viewer), SceneDepth::Given(scene_depth), Mapping::Viewers)
    }

    /// Like [`draw`](Self::draw), for a target that three-d does not manage. It copies the target's depth
    /// by itself when an effect needs that. Unless the viewer is linear, each particle gets the editor's
    /// tone mapping.
    pub fn draw_over(&mut self, list: &DrawList, viewer: &impl Viewer) -> Result<(), RenderError> {
        self.add(list, CameraState::of(viewer), SceneDepth::Copied, Mapping::Own)
    }

    fn add(
        &mut self,
        list: &DrawList,
        camera: CameraState,
        depth: SceneDepth,
        mapping: Mapping,
    ) -> Result<(), RenderError> {
        let mut lights = self.lights(list);
        let caller = self.gpu.device.save_state();
        self.gpu.begin_frame();
        let casters = Casters { list, stage: None, viewer: &camera, focus: DRAW_FOCUS };
        let shadow_map = self.shadow_map.draw(&mut self.gpu, &mut lights, casters)?;
        caller.bind();
        let frame = camera.uniforms(Some(&lights));
        let pass = Pass { shadow_map, distorts: true, mapping, ..Pass::new(&camera, &frame) };
        self.gpu.opaque_batches(list, &pass)?;
        let mut calls = list.draw_calls(Capabilities::default());
        let depth = match depth {
            SceneDepth::Given(depth) => depth.map(Sampled::Foreign),
            SceneDepth::Copied if calls.any(|call| call.shader.needs_scene_depth()) => {
                self.scene_depth.take(&self.gpu.device, Content::Depth, camera.viewport)?;
                self.scene_depth.target().map(|copy| copy.image(0))
            }
            SceneDepth::Copied => None,
        };
        self.gpu.blended_batches(list, &Pass { depth, ..pass })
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
        let mut lights = self.lights(list);
        let Self { gpu, stage_renderer, hdr_target, shadow_map, .. } = self;
        let size = [viewer.viewport.width, viewer.viewport.height];
        if size.contains(&0) {
            return Ok(());
        }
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
        // On a transparent stage, what lies behind is not in the picture.
        let distorts = !(stage.overdraw || stage.transparent);
        let mut calls =
            list.draw_calls(Capabilities { scene_color: distorts, ..Capabilities::default() });
        let needs_depth =
            !stage.lines.is_empty() || calls.any(|call| call.shader.needs_scene_depth());
        let casters =
            Casters { list, stage: Some((stage_renderer, stage)), viewer, focus: stage.focus };
        let shadow_map = shadow_map.draw(gpu, &mut lights, casters)?;

        for side in Side::all(stage) {
            let camera = viewer.for_hdr_target(side.offset(stage), stage.focus);
            let frame = camera.uniforms(Some(&lights));
            let mut pass = Pass {
                shadow_map,
                distorts,
                overdraw: stage.overdraw,
                ..Pass::new(&camera, &frame)
            };

            let multisampled = multisampling != Multisampling::None;
            hdr_target.begin(&gpu.device, stage, multisampled)?;
            stage_renderer.solids(gpu, stage, &pass, Purpose::Color)?;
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
