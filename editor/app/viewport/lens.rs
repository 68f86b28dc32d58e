//! Between the world and the viewport's points, and the ways that the camera is moved.

use egui::{Pos2, Rect, Response, Ui, Vec2, vec2};
use emberwire_runtime::{Camera, Transform, View};
use glam::Vec3;

/// The same projection as the renderer's.
#[derive(Clone, Copy)]
pub struct Lens {
    pub eye: Vec3,
    pub forward: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    /// Points per meter, a meter from the eye.
    focal_length: f32,
    /// The height of an orthographic picture in meters, and the meters that one point covers.
    orthographic: Option<(f32, f32)>,
    near: f32,
    center: Pos2,
}

impl Lens {
    pub fn new(camera: &Camera, screen: Rect) -> Self {
        let mut camera = *camera;
        camera.pitch = camera.pitch.clamp(-89.9, 89.9);
        let eye = Vec3::from(camera.eye());
        let forward = (Vec3::from(camera.target) - eye).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let focal_length = screen.height() / 2.0 / (camera.fov.to_radians() / 2.0).tan();
        let near = camera.distance / 100.0;
        Self {
            eye,
            forward,
            right,
            up: right.cross(forward),
            focal_length,
            orthographic: camera.orthographic.map(|height| (height, height / screen.height())),
            near,
            center: screen.center(),
        }
    }

    /// The lens that sees an unturned effect as this one sees it turned about its place.
    pub fn turned(&self, effect: Transform) -> Self {
        let back = effect.rotation.inverse();
        let [forward, right, up] = [self.forward, self.right, self.up].map(|axis| back * axis);
        Self {
            eye: effect.position + back * (self.eye - effect.position),
            forward,
            right,
            up,
            ..*self
        }
    }

    fn depth(&self, place: Vec3) -> f32 {
        (place - self.eye).dot(self.forward)
    }

    /// The meters that one point covers at a place.
    pub fn scale_at(&self, place: Vec3) -> f32 {
        self.orthographic
            .map_or(self.depth(place).max(self.near) / self.focal_length, |(_, scale)| scale)
    }

    /// What to fill a draw list with.
    pub fn view(&self) -> View {
        let mut view = View::new(self.eye, self.forward);
        (view.up, view.orthographic) =
            (self.up.into(), self.orthographic.map(|(height, _)| height));
        view
    }

    /// `None` for what is behind the camera.
    pub fn project(&self, place: Vec3) -> Option<Pos2> {
        let offset = place - self.eye;
        let across = vec2(offset.dot(self.right), -offset.dot(self.up));
        (self.depth(place) >= self.near).then(|| self.center + across / self.scale_at(place))
    }

    /// The place under a point that is as deep as another place.
    pub fn unproject(&self, point: Pos2, beside: Vec3) -> Vec3 {
        self.eye
            + self.forward * self.depth(beside).max(self.near)
            + self.across(point - self.center, beside)
    }

    /// A move on the screen as a move of a place.
    pub fn across(&self, by: Vec2, at: Vec3) -> Vec3 {
        (self.right * by.x - self.up * by.y) * self.scale_at(at)
    }
}

/// The meters that a camera shows from top to bottom, at its target.
pub fn height_shown(camera: &Camera) -> f32 {
    camera.orthographic.unwrap_or(2.0 * camera.distance * (camera.fov.to_radians() / 2.0).tan())
}

/// Whether a camera sees the XY plane as a 2D game does.
pub fn is_2d(camera: &Camera) -> bool {
    camera.orthographic.is_some() && camera.yaw == 0.0 && camera.pitch == 0.0
}

/// Orbits with the left or the middle button, pans with the right one or with Shift, and zooms with the wheel.
/// A 2D view only pans and zooms. Returns whether the camera moved.
pub fn steer(camera: &mut Camera, ui: &Ui, response: &Response) -> bool {
    let (before, lens) = (*camera, Lens::new(camera, response.rect));
    let drag = response.drag_delta();
    let is_orbit = !response.dragged_by(egui::PointerButton::Secondary) && !is_2d(camera);
    if is_orbit && !ui.input(|input| input.modifiers.shift) && drag != Vec2::ZERO {
        camera.yaw = (camera.yaw - drag.x * 0.4 + 180.0).rem_euclid(360.0) - 180.0;
        camera.pitch = (camera.pitch + drag.y * 0.4).clamp(-89.0, 89.0);
    } else {
        let target = Vec3::from(camera.target);
        camera.target = (target - lens.across(drag, target)).into();
    }
    let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y * 0.003).exp());
    if response.contains_pointer() && zoom != 1.0 {
        camera.distance = (camera.distance / zoom).clamp(1e-3, camera.distance.max(1e9));
        camera.orthographic =
            camera.orthographic.map(|height| height * camera.distance / before.distance);
    }
    *camera != before
}
