//! Chooses the camera.

use emberwire_runtime::{Camera, DrawList, Geometry, Instance, View};
use glam::Vec3;

/// Changes to the camera. What is absent stays as it was saved, or as framing finds it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aim {
    /// Frames the effect even if it has a camera.
    pub frame: bool,
    pub target: Option<[f32; 3]>,
    pub distance: Option<f32>,
    pub yaw: Option<f32>,
    pub pitch: Option<f32>,
    pub fov: Option<f32>,
    pub ground: Option<bool>,
}

impl Aim {
    pub(super) fn camera(&self, saved: Option<Camera>, extent: &Extent, size: [u32; 2]) -> Camera {
        let mut camera = saved.unwrap_or_default();
        camera.yaw = self.yaw.unwrap_or(camera.yaw);
        camera.pitch = self.pitch.unwrap_or(camera.pitch);
        camera.fov = self.fov.unwrap_or(camera.fov);
        let Extent { min, max, lowest_center } = *extent;
        if min.cmple(max).all() {
            camera = camera.framing(min.into(), max.into(), size[0] as f32 / size[1] as f32);
            // A ground would hide what lies below it.
            camera.ground &= saved.is_some() || lowest_center >= -0.01 * camera.distance;
        }
        camera.target = self.target.unwrap_or(camera.target);
        camera.distance = self.distance.unwrap_or(camera.distance);
        camera.ground = self.ground.unwrap_or(camera.ground);
        camera
    }
}

/// A box around what can be seen.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    min: Vec3,
    max: Vec3,
    lowest_center: f32,
}

impl Default for Extent {
    fn default() -> Self {
        Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY, lowest_center: f32::INFINITY }
    }
}

impl Extent {
    pub(super) fn include(&mut self, instance: &Instance) {
        let (mut view, mut list) = (View::new(Vec3::Z, Vec3::NEG_Z), DrawList::default());
        view.latest = true;
        instance.draw(&view, &mut list);
        for batch in list.batches() {
            match batch.geometry {
                Geometry::Sprites { particles, details, .. } => {
                    for (index, one) in particles.iter().enumerate() {
                        let height = details.get(index).map_or(0.0, |detail| detail.height);
                        self.add(one.position, one.size.max(height), one.color);
                    }
                }
                Geometry::Points { particles, .. } | Geometry::Meshes { particles, .. } => {
                    particles.iter().for_each(|one| self.add(one.position, one.size, one.color));
                }
                Geometry::Lines { heads, tails, .. } => {
                    for (head, tail) in heads.iter().zip(tails) {
                        self.add(head.position, head.size, head.color);
                        self.add(tail.position, tail.size, head.color);
                    }
                }
                Geometry::Triangles { vertices, .. } => {
                    vertices.iter().for_each(|one| self.add(one.position, 0.0, one.color));
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, center: [f32; 3], size: f32, [.., alpha]: [f32; 4]) {
        if alpha > 0.0 {
            let (center, radius) = (Vec3::from(center), size.abs() / 2.0);
            self.min = self.min.min(center - radius);
            self.max = self.max.max(center + radius);
            self.lowest_center = self.lowest_center.min(center.y);
        }
    }
}
