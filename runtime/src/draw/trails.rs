//! Turns the remembered path of a particle into the polyline of its trail.

use super::LookPass;
use super::data::Particle;
use super::polyline::Polyline;
use crate::simulation::{Path, TraceTime};
use crate::transform::Pose;
use emberwire_nodes::plan::Strip;
use glam::{Affine3A, Quat, Vec3, Vec3A};

/// Where a trail begins, in the world.
#[derive(Clone, Copy)]
pub struct Head {
    pub drawn: Particle,
    /// The direction of the width, if that does not turn to the camera.
    pub side: Option<Vec3A>,
    /// The steps since its particle died, or 0.
    pub age: f32,
}

/// What all trails of one renderer share.
pub struct TrailTracer {
    time: TraceTime,
    to_world: Affine3A,
    turn: Quat,
    scale: f32,
    from_world: Pose,
    tile_length: f32,
    has_sides: bool,
}

impl TrailTracer {
    pub fn new(pass: &LookPass<'_>, seconds: f32, strip: &Strip) -> Self {
        let (instance, pose) = (pass.instance, pass.instance.drawn_pose(pass.system));
        let duration = seconds * instance.plan.steps_per_second as f32;
        Self {
            time: TraceTime { steps: instance.playback.steps, back: pass.moment.back, duration },
            to_world: pose.affine().matrix(),
            turn: pose.rotation.as_quat(),
            scale: pose.scale as f32,
            from_world: pose.inverse(),
            tile_length: strip.tile_length,
            has_sides: strip.side.is_some(),
        }
    }

    /// `None` unless the path's particle has died, and its trail is still to be seen.
    pub fn lingering_head(&self, path: &Path) -> Option<Head> {
        let end = path.end().filter(|end| end.size > 0.0)?;
        let (mut position, age) = (end.position, self.time.age(end.step) + end.early);
        // At the drawn moment it may still have been on its way there.
        if let Some(before) =
            path.points.iter().find(|point| age < 0.0 && self.time.age(point.step) > 0.0)
        {
            position = position.lerp(before.position, age / (age - self.time.age(before.step)));
        }
        let position = self.to_world.transform_point3(position).into();
        Some(Head {
            drawn: Particle { position, size: end.size * self.scale, color: end.color },
            side: self.has_sides.then(|| self.turn * Vec3A::from(end.side)),
            age: age.max(0.0),
        })
    }

    /// Fills `line`, and gives the head's place along a repeating texture.
    #[inline(always)]
    pub fn trace(&self, path: &Path, head: &Head, line: &mut Polyline) -> f32 {
        let (Particle { position, size, color }, mut side) = (head.drawn, head.side);
        let start = self.from_world.point(Vec3::from(position).as_dvec3()).as_vec3();
        line.clear();
        line.push(position.into(), size, color.into(), side);
        path.trace(start, head.age, self.time, |place, point, share| {
            if let Some((later, earlier)) =
                side.as_mut().and_then(|later| Some((later, path.side(point)?)))
            {
                *later = later.lerp(self.turn * Vec3A::from(earlier), share).normalize_or(*later);
            }
            line.push(self.to_world.transform_point3a(place.into()), size, color.into(), side);
        });
        if self.tile_length > 0.0 { path.tiles_at(start, self.time, self.tile_length) } else { 0.0 }
    }
}
