//! The shapes that nodes declare, as lines in the world and handles to drag.

use super::handles::{Handle, Handles};
use super::lens::Lens;
use super::reader::{Reader, turn};
use super::sketch::Sketch;
use crate::app::library::Library;
use crate::app::theme;
use emberwire_nodes::{Gizmo, Setting};
use emberwire_runtime::Transform;
use glam::{DVec3, Quat, Vec3, vec3};
use std::f32::consts::TAU;

/// An arrow of a velocity shows the way of this many seconds.
const ARROW_SECONDS: f32 = 0.25;

pub struct Shape {
    pub lines: Vec<[Vec3; 2]>,
    pub handles: Vec<Handle>,
    /// What the handles are seen through.
    pub lens: Lens,
}

impl Shape {
    /// `unit` is a length that suits the view, for what has no size of its own.
    pub fn of(reader: Reader, lens: &Lens, unit: f32, library: &mut Library) -> Option<Self> {
        let gizmos = &reader.card().kind.as_ref()?.gizmos;
        if gizmos.is_empty() || reader.node().bypass {
            return None;
        }
        let timeline = &reader.preview.timeline;
        let is_fixed = reader.card().text(reader.node(), "anchor").is_some_and(|it| it == "world");
        let space = if is_fixed { Transform::IDENTITY } else { timeline.transform() };
        let (view, lens, origin) = (lens.view(), &lens.turned(space), space.position);
        let handles = Handles { reader, origin, unit, list: Vec::new() };
        let mut sketch = Sketch { reader, lens, view, origin, unit, lines: Vec::new(), handles };
        for &gizmo in gizmos {
            sketch.gizmo(gizmo, library);
            sketch.particle_gizmo(gizmo);
        }
        let turned = |line: [Vec3; 2]| line.map(|end| origin + space.rotation * (end - origin));
        Some(Self {
            lines: sketch.lines.into_iter().map(turned).collect(),
            handles: sketch.handles.list,
            lens: *lens,
        })
    }
}

impl Sketch<'_> {
    fn gizmo(&mut self, gizmo: Gizmo, library: &mut Library) {
        let (reader, unit) = (self.reader, self.unit);
        let direction = |input| reader.vector(input).normalize_or(Vec3::Y);
        match gizmo {
            Gizmo::Point { position } => {
                self.marker(reader.vector(position));
                self.handles.place(position);
            }
            Gizmo::Line { start, end } => {
                self.line(reader.vector(start), reader.vector(end));
                self.handles.place(start);
                self.handles.place(end);
            }
            Gizmo::Path { points } => {
                let mut places = reader.points(points);
                if reader.card().setting(reader.node(), "closed") == Some(Setting::Bool(true)) {
                    places.extend(places.first().copied());
                }
                self.path(places.into_iter().map(|place| DVec3::from(place).as_vec3()));
                self.handles.points(points);
            }
            Gizmo::Sphere { center, radius } => {
                let (middle, length) = (reader.vector(center), reader.number(radius));
                if length > 0.0 {
                    Vec3::AXES.into_iter().for_each(|axis| self.circle(middle, axis, length));
                    self.handles.reach(
                        radius,
                        0,
                        middle,
                        (self.lens.up - self.lens.right).normalize(),
                    );
                }
                self.handles.place(center);
            }
            Gizmo::Disc { center, normal, radius } => {
                let (middle, up) = (reader.vector(center), direction(normal));
                self.circle(middle, up, reader.number(radius));
                self.line(middle, middle + up * unit * 0.3);
                let left = (-self.lens.right).reject_from_normalized(up);
                self.handles.reach(
                    radius,
                    0,
                    middle,
                    left.normalize_or(up.any_orthonormal_vector()),
                );
                self.handles.aim(normal, middle);
                self.handles.place(center);
            }
            Gizmo::Plane { point, normal } => {
                let (middle, up) = (reader.vector(point), direction(normal));
                let half = vec3(1.5, 0.0, 1.5) * unit;
                self.cuboid(middle, half, Quat::from_rotation_arc(Vec3::Y, up));
                self.arrow(middle, up * unit * 0.4);
                self.handles.aim(normal, middle);
                self.handles.place(point);
            }
            Gizmo::Box { center, size, rotation } | Gizmo::Rectangle { center, size, rotation } => {
                let (middle, turned) = (reader.vector(center), turn(reader.vector(rotation)));
                let extent =
                    vec3(0.5, if matches!(gizmo, Gizmo::Box { .. }) { 0.5 } else { 0.0 }, 0.5);
                self.cuboid(middle, reader.vector(size) * extent, turned);
                // On the sides away from the arrows that move it.
                for axis in (0..3).filter(|&axis| extent[axis] > 0.0) {
                    self.handles.reach(size, axis, middle, turned * Vec3::AXES[axis] * -0.5);
                }
                self.handles.rotation(rotation, middle);
                self.handles.place(center);
            }
            Gizmo::Grid { center, counts, spacing } => {
                let (middle, gaps) =
                    (reader.vector(center), (reader.vector(counts).round() - 1.0).max(Vec3::ZERO));
                self.cuboid(middle, gaps * reader.vector(spacing) / 2.0, Quat::IDENTITY);
                for axis in (0..3).filter(|&axis| gaps[axis] > 0.0) {
                    self.handles.reach(spacing, axis, middle, Vec3::AXES[axis] * gaps[axis] * -0.5);
                }
                self.handles.place(center);
            }
            Gizmo::Mesh { mesh, position, rotation, scale } => {
                let (middle, turned) = (reader.vector(position), turn(reader.vector(rotation)));
                let mesh = reader.card().text(reader.node(), mesh).and_then(|it| library.mesh(&it));
                let reach =
                    mesh.map_or(1.0, |mesh| self.mesh(&mesh, middle, turned, reader.number(scale)));
                self.handles.reach(scale, 0, middle, self.lens.right * -reach);
                self.handles.rotation(rotation, middle);
                self.handles.place(position);
            }
            Gizmo::Cone { direction: aim, angle } => {
                let (apex, axis) = (reader.birthplace(), direction(aim));
                let (sine, cosine) = reader.number(angle).to_radians().sin_cos();
                let side = self.lens.right.reject_from_normalized(axis).normalize_or(self.lens.up);
                self.circle(apex + axis * cosine * unit, axis, sine * unit);
                for out in [side, -side, axis.cross(side), side.cross(axis)] {
                    self.line(apex, apex + (axis * cosine + out * sine) * unit);
                }
                self.handles.opening(angle, apex, axis, side);
                self.handles.aim(aim, apex);
            }
            Gizmo::Arrow { vector } => {
                self.arrow(reader.birthplace(), reader.vector(vector) * ARROW_SECONDS);
                self.handles.tip(vector, reader.birthplace(), ARROW_SECONDS);
            }
            Gizmo::Axis { center, axis } => {
                let (middle, up) = (reader.vector(center), direction(axis));
                self.arrow(middle - up * unit, up * 2.0 * unit);
                let (out, across) = up.any_orthonormal_pair();
                let spiral = (0..=72).map(|step| {
                    let (share, angle) = (step as f32 / 72.0, step as f32 / 24.0 * TAU);
                    middle
                        + ((out * angle.cos() + across * angle.sin()) * 0.35 + up * (share - 0.5))
                            * unit
                });
                self.path(spiral);
                self.handles.aim(axis, middle);
                self.handles.place(center);
            }
            Gizmo::Sector { center, normal, radius, arc } => {
                let (middle, reach) = (reader.vector(center), reader.number(radius));
                let up = direction(normal);
                // Straight down, the compiler turns about X.
                let turned = if up == Vec3::NEG_Y {
                    Quat::from_rotation_x(TAU / 2.0)
                } else {
                    Quat::from_rotation_arc(Vec3::Y, up)
                };
                let place = move |degrees: f32| {
                    middle + turned * Quat::from_rotation_y(degrees.to_radians()) * Vec3::X * reach
                };
                if reader.number(arc).abs() < 360.0 {
                    self.path([place(0.0), middle, place(reader.number(arc))].into_iter());
                }
                self.handles.angle(arc, theme::WARNING, middle, place);
            }
            Gizmo::Heading { toward, direction: aim, point } => {
                match reader.card().text(reader.node(), toward).as_deref() {
                    Some("direction") => {
                        self.arrow(reader.birthplace(), direction(aim) * unit);
                        self.handles.aim(aim, reader.birthplace());
                    }
                    Some("point") => self.gizmo(Gizmo::Point { position: point }, library),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
