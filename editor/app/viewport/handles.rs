//! The things that are dragged in the viewport to move, aim and resize a shape.

use super::lens::Lens;
use super::reader::{Reader, turn};
use crate::app::theme;
use egui::{Color32, Id, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2};
use emberwire_nodes::{PortType, Setting, Value};
use glam::{Affine3A, DVec3, EulerRot, Quat, Vec3};

pub struct Handle {
    pub input: &'static str,
    /// What dragging it does, such as "move x".
    role: String,
    color: Color32,
    /// Where its stem begins.
    root: Option<Vec3>,
    grip: Grip,
}

enum Grip {
    /// Follows the pointer across the view.
    Free { place: Vec3, write: Box<dyn Fn(Vec3) -> Value> },
    /// Runs along a track, on which each place is a value of one number.
    Track {
        number: f64,
        look: Look,
        place: Box<dyn Fn(f64) -> Vec3>,
        write: Box<dyn Fn(f64) -> Value>,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Arrow,
    Square,
    /// Shows its track, whose number is in degrees.
    Ring,
}

fn written(vector: DVec3, decimals: i32) -> Value {
    vector.to_array().map(|component| theme::rounded(component, decimals)).into()
}

/// Collects the handles of one node. Places that it is given are in the effect's space.
pub struct Handles<'a> {
    pub reader: Reader<'a>,
    pub origin: Vec3,
    pub unit: f32,
    pub list: Vec<Handle>,
}

impl Handles<'_> {
    /// Enough for a drag to be smooth at this distance.
    fn decimals(&self) -> i32 {
        (2.0 - self.unit.log10()).round().clamp(0.0, 5.0) as i32
    }

    fn add(
        &mut self,
        input: &'static str,
        role: &str,
        color: Color32,
        root: Option<Vec3>,
        grip: Grip,
    ) {
        let is_known = self.list.iter().any(|it| it.input == input && it.role == role);
        if !is_known && !self.reader.card().is_wired(self.reader.node(), input) {
            let root = root.map(|root| root + self.origin);
            self.list.push(Handle { input, role: role.into(), color, root, grip });
        }
    }

    /// A grip on a number, or on one component of a vector.
    fn track(
        &self,
        input: &str,
        axis: usize,
        look: Look,
        place: impl Fn(f32) -> Vec3 + 'static,
    ) -> Grip {
        let (components, origin) = (self.reader.components(input), self.origin);
        let declared = self.reader.card().declared(input);
        let [low, high] = declared.map_or([f64::MIN, f64::MAX], |it| it.limits);
        let is_number = declared.is_some_and(|it| it.port_type == PortType::Number);
        let decimals = match declared.map(|it| it.unit) {
            Some("°") => 0,
            Some("") => self.decimals().max(2),
            _ => self.decimals(),
        };
        let write = move |number: f64| {
            let mut components = components.to_array();
            components[axis] = theme::rounded(number, decimals).clamp(low, high);
            if is_number { components[axis].into() } else { components.into() }
        };
        let place = Box::new(move |number| origin + place(number as f32));
        Grip::Track { number: components[axis], look, place, write: Box::new(write) }
    }

    fn free(&self, place: Vec3, write: impl Fn(DVec3) -> Value + 'static) -> Grip {
        let origin = self.origin;
        Grip::Free {
            place: place + origin,
            write: Box::new(move |to| write((to - origin).as_dvec3())),
        }
    }

    pub fn place(&mut self, input: &'static str) {
        let (center, arm, decimals) = (self.reader.vector(input), self.unit * 0.7, self.decimals());
        for axis in 0..3 {
            let grip = self.track(input, axis, Look::Arrow, move |number| {
                center + Vec3::AXES[axis] * (number - center[axis] + arm)
            });
            self.add(
                input,
                ["move x", "move y", "move z"][axis],
                theme::AXES[axis],
                Some(center),
                grip,
            );
        }
        self.add(
            input,
            "move",
            Color32::WHITE,
            None,
            self.free(center, move |to| written(to, decimals)),
        );
    }

    pub fn points(&mut self, input: &'static str) {
        let (points, decimals) = (self.reader.points(input), self.decimals());
        for (index, &point) in points.iter().enumerate().take(128) {
            let points = points.clone();
            let grip = self.free(DVec3::from(point).as_vec3(), move |to| {
                let mut points = points.clone();
                points[index] = to.to_array().map(|component| theme::rounded(component, decimals));
                (&Setting::Points(points)).into()
            });
            self.add(input, &format!("move point {}", index + 1), Color32::WHITE, None, grip);
        }
    }

    /// A length, which reaches from the center by `per_unit` for each of its units.
    pub fn reach(&mut self, input: &'static str, axis: usize, center: Vec3, per_unit: Vec3) {
        let is_vector =
            self.reader.card().declared(input).is_some_and(|it| it.port_type == PortType::Vector);
        let role = if is_vector { ["resize x", "resize y", "resize z"][axis] } else { "resize" };
        let color = if is_vector { theme::AXES[axis] } else { theme::WARNING };
        let grip = self.track(input, axis, Look::Square, move |number| center + per_unit * number);
        self.add(input, role, color, None, grip);
    }

    pub fn aim(&mut self, input: &'static str, root: Vec3) {
        let tip = root + self.reader.vector(input).normalize_or(Vec3::Y) * self.unit * 1.2;
        let grip =
            self.free(tip, move |to| written((to - root.as_dvec3()).normalize_or(DVec3::Y), 3));
        self.add(input, "aim", theme::ACCENT, Some(root), grip);
    }

    /// The end of a vector that is drawn at a scale.
    pub fn tip(&mut self, input: &'static str, root: Vec3, scale: f32) {
        let tip = root + self.reader.vector(input) * scale;
        let grip = self.free(tip, move |to| written((to - root.as_dvec3()) / f64::from(scale), 2));
        self.add(input, "aim", theme::ACCENT, None, grip);
    }

    /// The half-angle of a cone.
    pub fn opening(&mut self, input: &'static str, apex: Vec3, axis: Vec3, side: Vec3) {
        let unit = self.unit;
        let grip = self.track(input, 0, Look::Square, move |degrees| {
            let (sine, cosine) = degrees.to_radians().sin_cos();
            apex + (axis * cosine + side * sine) * unit
        });
        self.add(input, "resize", theme::WARNING, None, grip);
    }

    pub fn rotation(&mut self, input: &'static str, center: Vec3) {
        let (angles, radius) = (self.reader.vector(input), self.unit * 0.5);
        for axis in 0..3 {
            let grip = self.track(input, axis, Look::Ring, move |degrees| {
                // Only the turns that come later tilt this one's ring.
                let mut angles = angles;
                angles[axis] = degrees;
                (0..axis).for_each(|earlier| angles[earlier] = 0.0);
                center + turn(angles) * (Vec3::ONE - Vec3::AXES[axis]).normalize() * radius
            });
            self.add(input, ["turn x", "turn y", "turn z"][axis], theme::AXES[axis], None, grip);
        }
    }

    /// Turns about Y, then X, then Z, each about the axes that those before have left.
    pub fn own_turn(&mut self, input: &'static str, center: Vec3, before: Quat) {
        let (angles, radius) = (self.reader.vector(input), self.unit * 0.7);
        for (place, axis) in [1, 0, 2].into_iter().enumerate() {
            let grip = self.track(input, axis, Look::Ring, move |degrees| {
                let mut turns = [angles.y, angles.x, angles.z];
                turns[place] = degrees;
                turns[place + 1..].fill(0.0);
                let [yaw, pitch, roll] = turns.map(f32::to_radians);
                center
                    + before
                        * Quat::from_euler(EulerRot::YXZ, yaw, pitch, roll)
                        * (Vec3::ONE - Vec3::AXES[axis]).normalize()
                        * radius
            });
            self.add(input, ["turn x", "turn y", "turn z"][axis], theme::AXES[axis], None, grip);
        }
    }

    /// An angle in degrees, at which `place` gives a point of a circle.
    pub fn angle(
        &mut self,
        input: &'static str,
        color: Color32,
        root: Vec3,
        place: impl Fn(f32) -> Vec3 + 'static,
    ) {
        let grip = self.track(input, 0, Look::Ring, place);
        self.add(input, "turn", color, Some(root), grip);
    }

    /// Arrows that move a shape about its pivot. `shape` takes its own coordinates to the effect's.
    pub fn pivot(&mut self, input: &'static str, shape: Affine3A, axes: usize) {
        let (pivot, center) = (self.reader.vector(input), Vec3::from(shape.translation));
        for axis in 0..axes {
            let per_unit = Vec3::from(shape.matrix3.col(axis));
            let arm = per_unit.normalize_or_zero() * self.unit * 0.7;
            let grip = self.track(input, axis, Look::Arrow, move |number| {
                center + arm + per_unit * (pivot[axis] - number)
            });
            self.add(
                input,
                ["move x", "move y", "move z"][axis],
                theme::AXES[axis],
                Some(center),
                grip,
            );
        }
    }
}

impl Handle {
    /// Three arrows of this length and a dot, for a vector from `origin`.
    pub fn of_parameter(name: &str, origin: Vec3, vector: DVec3, arm: f32) -> Vec<Self> {
        let (input, center) = ("parameter", origin + vector.as_vec3());
        let arrow = |axis: usize| {
            let place = Box::new(move |number: f64| {
                center + Vec3::AXES[axis] * ((number - vector[axis]) as f32 + arm)
            });
            let write = Box::new(move |number: f64| {
                written(vector + DVec3::AXES[axis] * (number - vector[axis]), 2)
            });
            let (role, grip) = (
                format!("move {name} {}", ["x", "y", "z"][axis]),
                Grip::Track { number: vector[axis], look: Look::Arrow, place, write },
            );
            Self { input, role, color: theme::AXES[axis], root: Some(center), grip }
        };
        let grip = Grip::Free {
            place: center,
            write: Box::new(move |to| written((to - origin).as_dvec3(), 2)),
        };
        (0..3)
            .map(arrow)
            .chain([Self {
                input,
                role: format!("move {name}"),
                color: Color32::WHITE,
                root: None,
                grip,
            }])
            .collect()
    }

    /// Returns the input's new value while the handle is dragged.
    pub fn show(&self, ui: &Ui, lens: &Lens) -> Option<Value> {
        let place = match &self.grip {
            Grip::Free { place, .. } => *place,
            Grip::Track { number, place, .. } => place(*number),
        };
        let (center, name) = (lens.project(place)?, format!("{}: {}", self.input, self.role));
        let area = Rect::from_center_size(center, Vec2::splat(16.0));
        let response =
            theme::name(ui.interact(area, Id::new(("handle", &name)), Sense::DRAG), &name);
        let is_active = response.hovered() || response.dragged();
        self.paint(ui.painter(), lens, center, if is_active { 6.5 } else { 5.0 });

        let response = response.on_hover_text(name).on_hover_cursor(egui::CursorIcon::Grab);
        let pointer =
            response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)?;
        Some(match &self.grip {
            Grip::Free { write, .. } => write(lens.unproject(pointer, place)),
            Grip::Track { number, look, place, write } => {
                let step = if *look == Look::Ring {
                    1.0
                } else {
                    f64::from(lens.scale_at(place(*number))) * 10.0
                };
                write(nearest_on_track(*number, step, pointer, |number| {
                    lens.project(place(number))
                })?)
            }
        })
    }

    fn paint(&self, painter: &egui::Painter, lens: &Lens, center: Pos2, radius: f32) {
        let outline = Stroke::new(1.0, Color32::BLACK);
        let root = self.root.and_then(|root| lens.project(root));
        if let Some(root) = root {
            painter.line_segment([root, center], Stroke::new(1.5, self.color));
        }
        match &self.grip {
            Grip::Track { look: Look::Arrow, .. } => {
                let along = root.map_or(Vec2::UP, |root| (center - root).normalized()) * radius;
                let corners = vec![
                    center + along * 1.5,
                    center - along - along.rot90(),
                    center - along + along.rot90(),
                ];
                painter.add(Shape::convex_polygon(corners, self.color, outline));
            }
            Grip::Track { look: Look::Square, .. } => {
                let square = Rect::from_center_size(center, Vec2::splat(1.8 * radius));
                painter.rect(square, 1.0, self.color, outline, egui::StrokeKind::Middle);
            }
            Grip::Track { look: Look::Ring, place, .. } => {
                let ring = (0..=36).filter_map(|step| lens.project(place(f64::from(step) * 10.0)));
                painter.add(Shape::line(
                    ring.collect(),
                    Stroke::new(1.0, self.color.gamma_multiply(0.6)),
                ));
                painter.circle(center, radius - 1.0, self.color, outline);
            }
            Grip::Free { .. } => _ = painter.circle(center, radius, self.color, outline),
        }
    }
}

/// The number whose place on the screen is nearest the pointer, by Gauss–Newton from the present
/// one. `None` where the track is seen end on.
fn nearest_on_track(
    mut number: f64,
    step: f64,
    pointer: Pos2,
    on_screen: impl Fn(f64) -> Option<Pos2>,
) -> Option<f64> {
    for _ in 0..12 {
        let here = on_screen(number)?;
        let tangent = on_screen(number + step)? - here;
        let steps = (pointer - here).dot(tangent) / tangent.length_sq();
        number += f64::from(steps.is_finite().then_some(steps)?.clamp(-400.0, 400.0)) * step * 0.5;
    }
    Some(number)
}
