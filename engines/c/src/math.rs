//! Vectors, colors and transforms.

use emberwire_runtime::Transform;

/// A place or a direction.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C)]
pub struct EwVec3 {
    pub x: f32,
    pub y: f32,
    pub z: f32,
}

/// Linear light, which may exceed 1, with straight alpha.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwColor {
    pub r: f32,
    pub g: f32,
    pub b: f32,
    pub a: f32,
}

/// A place, a turn and one scale. A part that is not a finite number is ignored. If both the turn and the
/// scale are left at zero, it is unturned and unscaled.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwTransform {
    /// In meters.
    pub position: EwVec3,
    /// A quaternion, as x, y, z and w. It is normalized when used.
    pub rotation: [f32; 4],
    /// Held between a millionth and a million.
    pub scale: f32,
}

/// A transform at a place, unturned and unscaled.
#[unsafe(no_mangle)]
pub extern "C" fn ew_transform_at(x: f32, y: f32, z: f32) -> EwTransform {
    Transform::at([x, y, z]).into()
}

impl From<EwVec3> for [f32; 3] {
    fn from(EwVec3 { x, y, z }: EwVec3) -> Self {
        [x, y, z]
    }
}

impl From<[f32; 3]> for EwVec3 {
    fn from([x, y, z]: [f32; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<EwColor> for [f32; 4] {
    fn from(EwColor { r, g, b, a }: EwColor) -> Self {
        [r, g, b, a]
    }
}

impl From<[f32; 4]> for EwColor {
    fn from([r, g, b, a]: [f32; 4]) -> Self {
        Self { r, g, b, a }
    }
}

impl From<EwTransform> for Transform {
    fn from(EwTransform { position, rotation, scale }: EwTransform) -> Self {
        if (rotation, scale) == ([0.0; 4], 0.0) {
            return Self::at(position);
        }
        Self::new(position, rotation, scale)
    }
}

impl From<Transform> for EwTransform {
    fn from(Transform { position, rotation, scale }: Transform) -> Self {
        Self { position: position.to_array().into(), rotation: rotation.into(), scale }
    }
}

/// For the fields in which zero stands for none.
pub fn positive(number: f32) -> Option<f32> {
    (number > 0.0).then_some(number)
}
