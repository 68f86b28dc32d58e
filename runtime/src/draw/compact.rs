//! The small records of trails and rings, which `compact.wgsl` widens into triangles.

use super::data::{MeshPose, Particle};
use bytemuck::{Pod, Zeroable};
use emberwire_nodes::plan::TextureAxis;

/// Trails or rings, in a form that only the shaders of a [`DrawCall`](crate::render::DrawCall) read.
#[derive(Clone, Copy, Debug)]
pub struct Compact<'a>(pub(crate) Records<'a>);

#[derive(Clone, Copy, Debug)]
pub enum Records<'a> {
    Trails {
        sections: &'a [CrossSection],
        along: TextureAxis,
        tiled: bool,
        faces_eye: bool,
    },
    /// Each particle has the color of its ring's middle.
    Rings {
        particles: &'a [Particle],
        poses: &'a [MeshPose],
        shapes: &'a [RingShape],
        segments: u32,
    },
}

/// One point of a strip.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct CrossSection {
    pub position: [f32; 3],
    /// Never 0, and below 0 at a strip's last.
    pub width: f32,
    pub color: [f32; 4],
    /// From the middle to the right edge.
    pub side: [f32; 3],
    /// The texture coordinate along the strip.
    pub length: f32,
}

/// What a ring has beyond the pose of a mesh.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct RingShape {
    /// A radius and a height each.
    pub inner: [f32; 2],
    pub outer: [f32; 2],
    /// In degrees: the first angle, the signed length of the arc, and that of the fade at each end.
    pub start: f32,
    pub sweep: f32,
    pub fades: [f32; 2],
    pub inner_color: [f32; 4],
    pub outer_color: [f32; 4],
    /// The share of the way from the inner rim to the outer.
    pub middle: f32,
    /// The segment that is drawn first, and 1 if the others follow on both its sides in turn.
    pub first_segment: f32,
    pub alternates: f32,
    pub padding: f32,
}
