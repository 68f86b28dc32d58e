//! Rotations made of [`Number`]s.

use super::number::{IntoNumber, Number};
use super::vector::{Color, Quantity, Vector};
use crate::plan::Operand;

/// A unit quaternion.
#[derive(Clone, Copy)]
pub(crate) struct Rotation<'a> {
    pub axis: Vector<'a>,
    pub w: Number<'a>,
}

impl<'a> From<[Number<'a>; 4]> for Rotation<'a> {
    fn from([x, y, z, w]: [Number<'a>; 4]) -> Self {
        Self { axis: [x, y, z].into(), w }
    }
}

/// A slot holds a quaternion as it would a color.
impl<'a> From<Rotation<'a>> for Quantity<'a> {
    fn from(rotation: Rotation<'a>) -> Self {
        Color::from(rotation.to_array()).into()
    }
}

impl<'a> From<Quantity<'a>> for Rotation<'a> {
    fn from(quantity: Quantity<'a>) -> Self {
        quantity.to_color().to_array().into()
    }
}

impl<'a> Rotation<'a> {
    pub fn about(unit_axis: Vector<'a>, radians: Number<'a>) -> Self {
        Self { axis: unit_axis * (radians * 0.5).sin(), w: (radians * 0.5).cos() }
    }

    /// Degrees about X, then Y, then Z.
    pub fn from_degrees(angles: Vector<'a>) -> Self {
        let [x, y, z] = Self::about_each_axis(angles);
        x.then(y).then(z)
    }

    /// Degrees about a thing's own Y, then its own X, then its own Z: Ry · Rx · Rz.
    pub fn from_yaw_pitch_roll(angles: Vector<'a>) -> Self {
        let [x, y, z] = Self::about_each_axis(angles);
        z.then(x).then(y)
    }

    fn about_each_axis(degrees: Vector<'a>) -> [Self; 3] {
        [0, 1, 2]
            .map(|index| Self::about(degrees.axis(index), degrees.to_array()[index].to_radians()))
    }

    /// The turn that takes +Y to a direction, and +Z as near to `up` as that allows. Where the two
    /// are parallel, it is the shortest turn.
    pub fn toward(direction: Vector<'a>, up: Vector<'a>) -> Self {
        let swing = Self::up_to(direction);
        let Vector { x, z, .. } = swing.inverse().apply(up.normalize());
        let level = (x * x + z * z).sqrt();
        // The sine and the cosine of half the twist are as x to level + z, and as level − z to x.
        let is_behind = z.less(0.0);
        let (sine, cosine) = (is_behind.select(level - z, x), is_behind.select(x, level + z));
        let (scale, is_parallel) = (1.0 / (sine * sine + cosine * cosine).sqrt(), level.less(1e-4));
        let axis = up.axis(1) * is_parallel.select(0.0, sine * scale);
        Self { axis, w: is_parallel.select(1.0, cosine * scale) }.then(swing)
    }

    /// The shortest turn that takes up to a direction.
    pub fn up_to(direction: Vector<'a>) -> Self {
        let unit = direction.direction();
        let level = unit.x * unit.x + unit.z * unit.z;
        // 1 + y, in a form that loses nothing near y = −1.
        let w = unit.y.less(0.0).select(level / (1.0 - unit.y), 1.0 + unit.y);
        let length = (level + w * w).sqrt();
        let scale = 1.0 / length;
        [length.select(unit.z * scale, 1.0), 0.0.beside(w), -unit.x * scale, w * scale].into()
    }

    pub fn to_array(self) -> [Number<'a>; 4] {
        [self.axis.x, self.axis.y, self.axis.z, self.w]
    }

    pub fn operands(self) -> [Operand; 4] {
        self.to_array().map(Number::operand)
    }

    pub fn inverse(self) -> Self {
        Self { axis: -self.axis, w: self.w }
    }

    pub fn then(self, next: Self) -> Self {
        let axis = self.axis * next.w + next.axis * self.w + next.axis.cross(self.axis);
        Self { axis, w: self.w * next.w - self.axis.dot(next.axis) }
    }

    /// Goes through the matrix, whose entries are computed only as often as the rotation changes.
    pub fn apply(self, vector: Vector<'a>) -> Vector<'a> {
        let [x, y, z, w] = self.to_array();
        let right = [0.5 - (y * y + z * z), x * y + z * w, x * z - y * w];
        let up = [x * y - z * w, 0.5 - (x * x + z * z), y * z + x * w];
        let back = [x * z + y * w, y * z - x * w, 0.5 - (x * x + y * y)];
        let column = |halves: [Number<'a>; 3]| Vector::from(halves) * 2.0;
        column(right) * vector.x + column(up) * vector.y + column(back) * vector.z
    }
}
