//! From Bevy's transforms to the runtime's, which have one scale and cannot mirror.

use bevy::prelude::*;

/// The scale is the largest of the three. X and Y keep their directions, so a mirror becomes a half
/// turn, which in 2D looks the same. An entity with no extent keeps the turn that its effect had.
pub fn placement(transform: &GlobalTransform) -> emberwire_runtime::Transform {
    let axes = transform.affine().matrix3;
    let squares = [axes.x_axis, axes.y_axis, axes.z_axis].map(Vec3A::length_squared);
    let x = axes.x_axis.normalize();
    let z = x.cross(axes.y_axis).normalize();
    let rotation = match z.is_finite() {
        true => Quat::from_mat3a(&Mat3A::from_cols(x, z.cross(x), z)),
        false => Quat::NAN,
    };
    let scale = Vec3::from(squares).max_element().sqrt();
    emberwire_runtime::Transform::new(transform.translation(), rotation, scale)
}
