//! Cameras: the saved one, three-d's, and what the shaders know of them.

use crate::render::FrameUniforms;
use crate::{Camera, View};
use glam::{Mat3, Mat4, Vec3};
use three_d::{ColorMapping, Program, ToneMapping, Viewer, Viewport};

/// The three-d camera that sees what an effect's saved camera sees.
pub fn viewer(camera: &Camera, viewport: Viewport) -> three_d::Camera {
    let mut camera = *camera;
    // Straight down, the vertical would not say which way is up.
    camera.pitch = camera.pitch.clamp(-89.9, 89.9);
    camera.distance = camera.distance.max(1e-3);
    let viewport =
        Viewport { width: viewport.width.max(1), height: viewport.height.max(1), ..viewport };
    let (eye, target, up) = (camera.eye().into(), camera.target.into(), three_d::Vec3::unit_y());
    let (near, far) = (camera.distance / 100.0, camera.distance * 100.0);
    match camera.orthographic {
        // three-d multiplies this height by the distance to the target.
        Some(height) => three_d::Camera::new_orthographic(
            viewport,
            eye,
            target,
            up,
            height.max(1e-6) / camera.distance,
            near,
            far,
        ),
        None => {
            let fov = three_d::degrees(if camera.fov > 0.1 { camera.fov.min(179.0) } else { 0.1 });
            three_d::Camera::new_perspective(viewport, eye, target, up, fov, near, far)
        }
    }
}

/// The [`View`] to fill a draw list with, for drawing it with this viewer.
pub fn view(viewer: &impl Viewer) -> View {
    let eye = CameraState::of(viewer);
    let mut view = View::new(eye.position, eye.forward());
    view.up = eye.view.row(1).truncate().into();
    view.orthographic = eye.orthographic_height();
    view
}

/// What the shaders need of a three-d viewer.
#[derive(Clone, Copy)]
pub(super) struct CameraState {
    pub(super) position: Vec3,
    view: Mat4,
    projection: Mat4,
    near: f32,
    far: f32,
    pub(super) viewport: Viewport,
    pub(super) tone_mapping: ToneMapping,
    pub(super) color_mapping: ColorMapping,
}

impl CameraState {
    pub(super) fn of(viewer: &impl Viewer) -> Self {
        Self {
            position: Vec3::from_array(viewer.position().into()),
            view: Mat4::from_cols_array_2d(&viewer.view().into()),
            projection: Mat4::from_cols_array_2d(&viewer.projection().into()),
            near: viewer.z_near(),
            far: viewer.z_far(),
            viewport: viewer.viewport(),
            tone_mapping: viewer.tone_mapping(),
            color_mapping: viewer.color_mapping(),
        }
    }

    /// One that draws linear light. `axes` are its right, up and backward.
    pub(super) fn linear(
        position: Vec3,
        [right, up, backward]: [Vec3; 3],
        projection: Mat4,
        viewport: Viewport,
    ) -> Self {
        let view = Mat4::from_mat3(Mat3::from_cols(right, up, backward).transpose())
            * Mat4::from_translation(-position);
        let (tone_mapping, color_mapping) = (ToneMapping::None, ColorMapping::None);
        Self {
            position,
            view,
            projection,
            near: 0.0,
            far: f32::MAX,
            viewport,
            tone_mapping,
            color_mapping,
        }
    }

    pub(super) fn orthographic_height(&self) -> Option<f32> {
        (self.projection.z_axis.w == 0.0).then(|| 2.0 / self.projection.y_axis.y.abs())
    }

    pub(super) fn forward(&self) -> Vec3 {
        -self.view.row(2).truncate()
    }

    pub(super) fn is_linear(&self) -> bool {
        self.tone_mapping == ToneMapping::None && self.color_mapping == ColorMapping::None
    }

    /// This camera, drawing linear light on an HDR target of its viewport's size. It is moved
    /// `offset` meters to the right, and its frustum is sheared so that what lies at `focus` stays
    /// in place.
    pub(super) fn for_hdr_target(&self, offset: f32, focus: f32) -> Self {
        let mut shear = Mat4::IDENTITY;
        shear.z_axis.x = -offset / focus.max(1e-6);
        Self {
            position: self.position + self.view.row(0).truncate() * offset,
            view: Mat4::from_translation(Vec3::NEG_X * offset) * self.view,
            projection: self.projection * shear,
            viewport: Viewport::new_at_origo(self.viewport.width, self.viewport.height),
            tone_mapping: ToneMapping::None,
            color_mapping: ColorMapping::None,
            ..*self
        }
    }

    /// With the lights and the shadow map of other uniforms, if it needs any.
    pub(super) fn uniforms(&self, lights: Option<&FrameUniforms>) -> FrameUniforms {
        let axes = [0, 1, 2].map(|row| self.view.row(row).truncate());
        let mut uniforms = lights.copied().unwrap_or(FrameUniforms::DARK);
        let Viewport { x, y, width, height } = self.viewport;
        uniforms.set_camera(self.position, axes, self.projection.to_cols_array(), self.near);
        uniforms.set_viewport([x as f32, y as f32, width as f32, height as f32]);
        uniforms
    }

    /// three-d would panic for a uniform that the program does not use.
    pub(super) fn send_mappings(&self, program: &Program) {
        if program.requires_uniform("toneMappingType") {
            self.tone_mapping.use_uniforms(program);
        }
        if program.requires_uniform("ColorMappingType") {
            self.color_mapping.use_uniforms(program);
        }
    }
}

impl Viewer for CameraState {
    fn position(&self) -> three_d::Vec3 {
        self.position.to_array().into()
    }

    fn view(&self) -> three_d::Mat4 {
        self.view.to_cols_array_2d().into()
    }

    fn projection(&self) -> three_d::Mat4 {
        self.projection.to_cols_array_2d().into()
    }

    fn viewport(&self) -> Viewport {
        self.viewport
    }

    fn z_near(&self) -> f32 {
        self.near
    }

    fn z_far(&self) -> f32 {
        self.far
    }

    fn color_mapping(&self) -> ColorMapping {
        self.color_mapping
    }

    fn tone_mapping(&self) -> ToneMapping {
        self.tone_mapping
    }
}
