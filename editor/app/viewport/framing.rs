//! Points the viewport's camera at the effect.

use super::sight::{Sight, centers, extent};
use super::{Timeline, Viewport};
use crate::app::playback::Placement;
use crate::app::theme;
use crate::extent::{Aabb, Extent};
use crate::fault::{self, Activity};
use emberwire_runtime::{Camera, DrawList};
use glam::Vec3;
use std::time::{Duration, Instant};

/// How long an effect may be played ahead to find its size.
const SCOUTING: Duration = Duration::from_millis(400);

impl Viewport {
    fn aspect(&self) -> f32 {
        self.aspect.max(0.01)
    }

    /// Takes the first camera of another effect. With none, the effect is framed.
    pub fn start_with(&mut self, camera: Option<Camera>) {
        (self.camera, self.sight) = (camera.unwrap_or_default(), Sight::default());
        (self.needs_framing, self.camera_in_3d, self.drawn) = (camera.is_none(), None, None);
    }

    /// Looks at all the live particles.
    pub fn frame(&mut self, timeline: &Timeline) {
        let Some(extent) = extent(timeline, self.camera) else { return };
        if let Some(camera) = extent.framed_by(self.camera, self.aspect()) {
            (self.camera, self.sight) = (camera, Sight::default());
        } else if let Some(Aabb { min, max }) = centers(timeline) {
            self.frame_box(Aabb { min: min - 0.1, max: max + 0.1 });
        }
    }

    pub(super) fn frame_box(&mut self, bounds: Aabb) {
        (self.camera, self.sight) =
            (bounds.framed_by(self.camera, self.aspect()), Sight::default());
    }

    /// Draws back, if need be, to show the figure and the effect's whole way.
    pub(super) fn frame_motion(&mut self, placement: Placement) {
        let way = (0..60).map(|step| {
            Aabb::around(placement.at(f64::from(step) / 20.0).position, Vec3::splat(0.6))
        });
        let bounds = way.fold(Aabb::around(placement.center + Vec3::Y, Vec3::ONE), Aabb::union);
        let framed = bounds.framed_by(self.camera, self.aspect());
        if framed.distance > self.camera.distance {
            self.frame_box(bounds);
        }
    }

    /// The first view of an effect that has none of its own: of what it draws in its first seconds.
    pub(super) fn frame_first(&mut self, timeline: &Timeline) {
        let Ok(mut scout) = timeline.fresh_instance() else { return };
        let (mut extent, mut list) = (Extent::new(self.camera, None), DrawList::default());
        let deadline = Instant::now() + SCOUTING;
        let last_start = timeline.tracks().iter().map(|track| track.first).fold(0.0, f64::max);
        let scouted = fault::catch(Activity::Stepping, || {
            while scout.time() < last_start + 2.5
                && (Instant::now() < deadline || scout.steps() == 0)
            {
                // Closely at first, since a flash is brief.
                scout.run_steps(1 + (scout.steps() / 12).min(15));
                scout.draw(&extent.view(), &mut list);
                extent.include(&list);
            }
        });
        if let Some(camera) =
            scouted.ok().and_then(|()| extent.framed_by(self.camera, self.aspect()))
        {
            self.camera = camera;
        }
    }

    /// The view with few digits, to be saved. A close view keeps more of them.
    pub fn rounded_camera(&self) -> Camera {
        let mut camera = self.camera;
        let decimals = (2.0 - camera.distance.log10().floor()).clamp(2.0, 8.0);
        let Camera { target: [x, y, z], distance, yaw, pitch, orthographic, .. } = &mut camera;
        for number in [x, y, z, distance].into_iter().chain(orthographic) {
            *number = theme::rounded((*number).into(), decimals as _) as f32;
        }
        for angle in [yaw, pitch] {
            *angle = theme::rounded((*angle).into(), 2) as f32;
        }
        camera
    }
}
