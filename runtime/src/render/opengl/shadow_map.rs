//! What the sun sees.
//!
//! The map covers a square about the camera's subject. Its size changes in steps and its place by
//! whole texels, and neither depends on the particles, so a shadow's edge does not shimmer.

use super::RenderError;
use super::camera::CameraState;
use super::device::{Format, Target};
use super::draw_calls::state_for;
use super::resources::{GpuResources, Pass};
use super::stage_renderer::StageRenderer;
use crate::DrawList;
use crate::render::draw_call::Purpose;
use crate::render::{DrawCall, FrameUniforms, Stage};
use glam::{Mat4, Vec3, Vec4};
use three_d::Viewport;

const SIDE: u32 = 2048;

#[derive(Default)]
pub(super) struct ShadowMap {
    /// Made when a sun first casts shadows.
    target: Option<Target>,
}

/// What is drawn into the map, and about which place.
pub(super) struct Casters<'a> {
    pub(super) list: &'a DrawList,
    pub(super) stage: Option<(&'a StageRenderer, &'a Stage)>,
    pub(super) viewer: &'a CameraState,
    /// Meters from the viewer to its subject.
    pub(super) focus: f32,
}

impl ShadowMap {
    pub(super) fn is_made(&self) -> bool {
        self.target.is_some()
    }

    /// Draws the map and tells `frame` of it, if that has a sun which casts shadows. It leaves the map
    /// bound.
    pub(super) fn draw(
        &mut self,
        gpu: &mut GpuResources,
        frame: &mut FrameUniforms,
        casters: Casters<'_>,
    ) -> Result<Option<&Target>, RenderError> {
        let Some(direction) = frame.shadow_direction() else { return Ok(None) };
        let Casters { list, stage, viewer, focus } = casters;
        let wanted =
            (1.2 * focus).max(viewer.orthographic_height().unwrap_or(0.0)).clamp(1e-3, 1e6);
        let reach = ((2.0 * wanted.log2()).ceil() / 2.0).exp2();
        let texel = 2.0 * reach / SIDE as f32;
        // Upright sprites stay upright as the sun sees them.
        let right = direction.cross(Vec3::Y).normalize_or(Vec3::X);
        let axes = [right, right.cross(direction), -direction];
        let subject = viewer.position + viewer.forward() * focus;
        let [x, y, z] = axes.map(|axis| (axis.dot(subject) / texel).round() * texel);
        let (eye, depth) = (axes[0] * x + axes[1] * y + axes[2] * (z + 2.0 * reach), 4.0 * reach);
        let half = SIDE as f32 / 2.0;
        let rows = [
            (axes[0] / texel).extend(half - x / texel),
            (axes[1] / texel).extend(half - y / texel),
            direction.extend(z + 2.0 * reach) / depth,
        ];
        frame.set_shadow_map(rows, texel, SIDE);

        let mut projection = Mat4::from_scale(Vec3::new(1.0 / reach, 1.0 / reach, -2.0 / depth));
        projection.w_axis = Vec4::new(0.0, 0.0, -1.0, 1.0);
        let sun = CameraState::linear(eye, axes, projection, Viewport::new_at_origo(SIDE, SIDE));
        let uniforms = sun.uniforms(None);
        let pass = Pass::new(&sun, &uniforms);
        let target = match &mut self.target {
            Some(target) => target,
            empty => empty.insert(Target::new(
                &gpu.device,
                [SIDE; 2],
                &[Format::Light, Format::Depth],
                1,
            )?),
        };
        target.bind();
        gpu.device.clear([1.0, 1.0, 1.0, 0.0], Some(1.0));
        stage.into_iter().try_for_each(|(renderer, stage)| {
            renderer.solids(gpu, stage, &pass, Purpose::Shadow)
        })?;
        let capabilities = pass.capabilities(&gpu.device);
        for call in
            list.batches().filter_map(|batch| DrawCall::new(batch, Purpose::Shadow, capabilities))
        {
            let state = state_for(&call.shader, &pass);
            gpu.submit(call, &pass, state)?;
        }
        Ok(Some(target))
    }
}
