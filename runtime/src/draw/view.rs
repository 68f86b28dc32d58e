//! What a drawing is made for.

use super::{InstanceView, system_bounds};
use crate::Lights;
use glam::{Mat4, Vec3, Vec4};

/// Where a drawing is seen from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The camera's place. Trails and ribbons turn toward it.
    pub eye: [f32; 3],
    /// The direction that it looks in. Alpha particles are sorted along it.
    pub forward: [f32; 3],
    /// Which way is up in its picture; +Y at first. It need not be at a right angle to `forward`.
    /// Pivots, and meshes and rings that face the camera, go by it.
    pub up: [f32; 3],
    /// The height of the picture in meters, if the lines of sight are parallel. All that would turn
    /// toward `eye` then turns against `forward`.
    pub orthographic: Option<f32>,
    /// Draws the state after the last step, as a still or a paused editor wants. Otherwise drawing
    /// interpolates, one step behind.
    pub latest: bool,
    /// Gives trails and rings as [`Geometry::Compact`](crate::Geometry::Compact), which is several times
    /// faster to fill and to upload. Only a renderer that uses
    /// [`DrawList::draw_calls`](crate::DrawList::draw_calls) can draw that, as all of ours do.
    pub compact: bool,
    /// The game's own lights, which `lit` nodes add to the effects'.
    pub lights: Lights,
    culling: Option<Culling>,
}

#[derive(Clone, Debug, PartialEq)]
struct Culling {
    /// Planes that are above 0 on the side that is seen.
    sides: [Vec4; 5],
    margin: f32,
}

impl View {
    /// From a place, along a direction.
    pub fn new(eye: impl Into<[f32; 3]>, forward: impl Into<[f32; 3]>) -> Self {
        Self {
            eye: eye.into(),
            forward: forward.into(),
            up: [0.0, 1.0, 0.0],
            orthographic: None,
            latest: false,
            compact: false,
            lights: Lights::default(),
            culling: None,
        }
    }

    /// The same view with parallel lines of sight, and a picture of this height in meters.
    #[must_use]
    pub fn with_orthographic(self, height: f32) -> Self {
        Self { orthographic: Some(height), ..self }
    }

    /// Leaves out the systems that lie wholly beside or behind the picture. They are still
    /// simulated, and still give light.
    ///
    /// `view_projection` is the camera's matrix, column by column, with any convention for depth.
    /// `margin` is how far, in meters before an effect's scale, what is drawn may reach from a
    /// particle's center: half the largest sprite, or the longest streak.
    pub fn with_culling(self, view_projection: [f32; 16], margin: f32) -> Self {
        let matrix = Mat4::from_cols_array(&view_projection);
        let (x, y, w) = (matrix.row(0), matrix.row(1), matrix.row(3));
        Self { culling: Some(Culling { sides: [w + x, w - x, w + y, w - y, w], margin }), ..self }
    }

    /// How far a place lies along the direction of view. It is always finite.
    #[inline]
    pub(super) fn depth(&self, [x, y, z]: [f32; 3]) -> f32 {
        let (eye, forward) = (self.eye, self.forward);
        let depth =
            (x - eye[0]) * forward[0] + (y - eye[1]) * forward[1] + (z - eye[2]) * forward[2];
        crate::simd::finite_number(depth)
    }

    /// Whether a system has particles or trails that may be seen.
    pub(super) fn shows(&self, instance: &InstanceView<'_>, system: usize) -> bool {
        let state = &instance.systems[system];
        let has_any = state.particles.len() > 0 || state.history.lingers();
        let Some(culling) = self.culling.as_ref().filter(|_| has_any) else { return has_any };
        let bounds = system_bounds(instance, system);
        let pose = instance.drawn_pose(system);
        let (mut low, mut high) = bounds.map_or((Vec3::INFINITY, Vec3::NEG_INFINITY), |bounds| {
            (bounds.min.into(), bounds.max.into())
        });
        for point in state.history.points() {
            let point = pose.point(point.as_dvec3()).as_vec3();
            (low, high) = (low.min(point), high.max(point));
        }
        let (center, half) =
            ((low + high) / 2.0, (high - low) / 2.0 + culling.margin * pose.scale as f32);
        !culling
            .sides
            .iter()
            .any(|side| side.dot(center.extend(1.0)) + side.truncate().abs().dot(half) < 0.0)
    }
}
