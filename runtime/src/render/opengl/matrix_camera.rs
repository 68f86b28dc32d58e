//! A camera from another engine.

use glam::{Mat4, Vec3};
use three_d::{ColorMapping, ToneMapping, Viewer, Viewport};

/// A viewer that is given by its matrices, as a game that does not use three-d has them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MatrixCamera {
    view: Mat4,
    projection: Mat4,
    viewport: Viewport,
    is_linear: bool,
}

impl MatrixCamera {
    /// The matrices are column by column, as OpenGL has them: the camera looks along −Z, and depth runs
    /// from −1 at the near plane to 1. `None` unless both are finite and have an inverse.
    ///
    /// Its target is shown as it is, so what is drawn is encoded as sRGB.
    pub fn new(view: [f32; 16], projection: [f32; 16], viewport: Viewport) -> Option<Self> {
        let [view, projection] = [view, projection].map(|matrix| Mat4::from_cols_array(&matrix));
        let is_regular =
            |matrix: &Mat4| matrix.is_finite() && matrix.as_dmat4().determinant() != 0.0;
        // The camera's scale moves into the projection, so that view space is in meters.
        let scale = Vec3::from([0, 1, 2].map(|row| view.row(row).truncate().length()));
        let scaled = projection * Mat4::from_scale(scale);
        // Shaders take a perspective w to be the distance.
        let projection =
            if scaled.z_axis.w == 0.0 { scaled } else { scaled / scaled.z_axis.w.abs() };
        let view = Mat4::from_scale(scale.recip()) * view;
        [view, projection].iter().all(is_regular).then_some(Self {
            view,
            projection,
            viewport,
            is_linear: false,
        })
    }

    /// For a target that holds linear light, which the game tone-maps and encodes afterwards.
    #[must_use]
    pub fn with_linear_target(self, is_linear: bool) -> Self {
        Self { is_linear, ..self }
    }

    fn distance_at(&self, depth: f32) -> f32 {
        let Mat4 { z_axis, w_axis, .. } = self.projection;
        (w_axis.z - depth * w_axis.w) / (z_axis.z - depth * z_axis.w)
    }
}

impl Viewer for MatrixCamera {
    fn position(&self) -> three_d::Vec3 {
        self.view.inverse().w_axis.truncate().to_array().into()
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
        self.distance_at(-1.0)
    }

    fn z_far(&self) -> f32 {
        self.distance_at(1.0).abs().min(f32::MAX)
    }

    fn color_mapping(&self) -> ColorMapping {
        if self.is_linear { ColorMapping::None } else { ColorMapping::ComputeToSrgb }
    }

    fn tone_mapping(&self) -> ToneMapping {
        ToneMapping::None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use three_d::{Camera, degrees, vec3};

    #[test]
    fn it_finds_the_eye_and_the_planes_of_a_scaled_camera() {
        let (viewport, eye) = (Viewport::new_at_origo(4, 3), vec3(1.0, 2.0, 3.0));
        let (target, up) = (vec3(0.0, 1.0, 0.0), vec3(0.0, 1.0, 0.0));
        for own in [
            Camera::new_perspective(viewport, eye, target, up, degrees(40.0), 0.5, 20.0),
            Camera::new_orthographic(viewport, eye, target, up, 1.0, 0.5, 20.0),
        ] {
            let view = three_d::Mat4::from_scale(0.5) * own.view();
            let camera = MatrixCamera::new(*view.as_ref(), *own.projection().as_ref(), viewport);
            let camera = camera.unwrap();
            assert!(
                Vec3::from_array(camera.position().into()).distance(Vec3::new(1.0, 2.0, 3.0))
                    < 1e-5
            );
            assert!((camera.z_near() - 1.0).abs() < 1e-4 && (camera.z_far() - 40.0).abs() < 1e-2);
            assert_eq!(MatrixCamera::new([0.0; 16], *own.projection().as_ref(), viewport), None);
        }
    }
}
