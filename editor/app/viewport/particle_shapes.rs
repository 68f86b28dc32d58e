//! The shapes and handles that stand on a live particle: turns, arcs and pivots.

use super::sketch::Sketch;
use crate::app::theme;
use emberwire_nodes::Gizmo;
use glam::{Affine3A, EulerRot, Quat, Vec3, vec3};

impl Sketch<'_> {
    pub fn particle_gizmo(&mut self, gizmo: Gizmo) {
        match gizmo {
            Gizmo::Turn { angles } => self.turn(angles),
            Gizmo::Arc { radius, start, end } => self.arc(radius, start, end),
            Gizmo::Pivot { pivot } => self.pivot(pivot),
            _ => {}
        }
    }

    /// Those of one particle at this node, or while none lives, upright ones where they are born.
    fn axes(&self) -> Affine3A {
        let (timeline, mut view) = (&self.reader.preview.timeline, self.view.clone());
        view.latest = !timeline.is_playing;
        let live = timeline
            .inspect(|instance| instance.node_axes(&self.reader.node().id, &view))
            .flatten();
        match live.filter(|axes| axes.matrix3.determinant().is_normal()) {
            Some(axes) => {
                Affine3A::from_rotation_translation(timeline.transform().rotation, self.origin)
                    .inverse()
                    * axes
            }
            None => {
                Affine3A::from_translation(self.reader.birthplace())
                    * Affine3A::from_scale(Vec3::splat(self.unit))
            }
        }
    }

    fn turn(&mut self, angles: &'static str) {
        let (_, before, center) = self.axes().to_scale_rotation_translation();
        let [x, y, z] = self.reader.vector(angles).to_array().map(f32::to_radians);
        let after = before * Quat::from_euler(EulerRot::YXZ, y, x, z);
        self.arrow(center, after * Vec3::Y * self.unit);
        [Vec3::X, Vec3::Z]
            .into_iter()
            .for_each(|axis| self.line(center, center + after * axis * self.unit * 0.4));
        self.handles.own_turn(angles, center, before);
    }

    fn arc(&mut self, radius: &'static str, start: &'static str, end: &'static str) {
        let (axes, reader) = (self.axes(), self.reader);
        let outward = move |degrees: f32| {
            axes.transform_vector3(Quat::from_rotation_y(degrees.to_radians()) * Vec3::X)
        };
        let (center, from) = (Vec3::from(axes.translation), reader.number(start));
        let span = (reader.number(end) - from).clamp(-360.0, 360.0);
        // A radius that differs between particles reads as 0.
        let reach = Some(reader.number(radius)).filter(|&reach| reach > 0.0).unwrap_or(0.5);
        self.path((0..=48).map(|step| center + outward(from + span * step as f32 / 48.0) * reach));
        // The two ends of a whole ring would cover each other.
        for (input, color, share) in [(start, theme::ACCENT, 1.1), (end, theme::WARNING, 1.25)] {
            self.handles.angle(input, color, center, move |degrees| {
                center + outward(degrees) * reach * share
            });
        }
        self.handles.reach(radius, 0, center, outward(from + span / 2.0));
    }

    fn pivot(&mut self, pivot: &'static str) {
        let (axes, is_flat) = (self.axes(), self.reader.card().declared("mesh").is_none());
        if is_flat {
            let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
            self.path(
                corners.into_iter().map(|[x, y]| axes.transform_point3(vec3(x, y, 0.0) / 2.0)),
            );
        }
        // A flipped sprite's axes are its texture's, and its pivot is its shape's.
        let sign = |input| if self.reader.number(input) == 0.0 { 1.0 } else { -1.0 };
        let shape = axes * Affine3A::from_scale(vec3(sign("flip_u"), sign("flip_v"), 1.0));
        self.marker(shape.transform_point3(self.reader.vector(pivot)));
        self.handles.pivot(pivot, shape, if is_flat { 2 } else { 3 });
    }
}
