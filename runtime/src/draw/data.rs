//! The plain data that a renderer receives. All of it is in world space, in linear color with
//! straight alpha unless the blend is [`Blend::Premultiplied`].

use super::compact::Compact;
use super::material::{BoundProgram, MaterialProgram};
use bytemuck::{Pod, Zeroable};
use emberwire_nodes::plan::{Blend, Facing, Filter, Flipbook, Mesh, Texture, TextureAxis};
use std::sync::Arc;

/// What every particle is drawn with: 32 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Particle {
    /// The center.
    pub position: [f32; 3],
    /// The full width in meters. It is 0 for a particle that is born just after the drawn moment.
    pub size: f32,
    /// Red, green, blue and alpha. The first three may exceed 1.
    pub color: [f32; 4],
}

/// What a sprite has beyond its [`Particle`]: 48 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct SpriteDetail {
    /// A unit vector or zero; the [`Facing`] says what it means.
    pub direction: [f32; 3],
    /// The full height in meters. Below 0 the sprite is mirrored, as its corners are.
    pub height: f32,
    /// The path to blur the sprite over, which ends at its position.
    pub motion: [f32; 3],
    /// Radians, counter-clockwise in the sprite's plane.
    pub angle: f32,
    /// The frame of the flipbook, from 0. The fraction is the share of the next frame.
    pub frame: f32,
    /// Always zero.
    pub padding: [f32; 3],
}

/// What a mesh has beyond its [`Particle`]: 32 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct MeshPose {
    /// A unit quaternion, as x, y, z and w.
    pub rotation: [f32; 4],
    /// The factor along each of the mesh's own axes. It includes the particle's size.
    pub scale: [f32; 3],
    /// Always zero.
    pub padding: f32,
}

/// A corner of a trail, a ribbon, a ring or a sheet, already turned toward the view: 64 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// The place.
    pub position: [f32; 3],
    /// The unit normal of a sheet, which is shaded by the lights; zero for what is not shaded.
    pub normal: [f32; 3],
    /// Texture coordinates from the top left.
    pub uv: [f32; 2],
    /// Red, green, blue and alpha.
    pub color: [f32; 4],
    /// From the middle of a strip to this corner, for a renderer that smooths thin strips; zero in
    /// all that does not turn to the camera. At a bend it is longer than half the strip's width.
    pub side: [f32; 3],
    /// Always zero.
    pub padding: f32,
}

/// What to draw. Two slices of one variant belong together, index by index.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Geometry<'a> {
    /// Round dots.
    #[non_exhaustive]
    Points {
        /// One for each dot.
        particles: &'a [Particle],
    },
    /// Streaks, whose width and color pass from head to tail.
    #[non_exhaustive]
    Lines {
        /// The present ends.
        heads: &'a [Particle],
        /// The earlier ends.
        tails: &'a [Particle],
        /// Whether each head is drawn as a dot too.
        dots: bool,
    },
    /// Textured rectangles.
    #[non_exhaustive]
    Sprites {
        /// One for each sprite.
        particles: &'a [Particle],
        /// Empty where all sprites are square, upright and still, and show the first frame.
        details: &'a [SpriteDetail],
        /// How they are turned.
        facing: Facing,
        /// How the texture is divided.
        flipbook: Flipbook,
    },
    /// Two-sided triangles: trails, ribbons, rings and sheets.
    #[non_exhaustive]
    Triangles {
        /// The corners.
        vertices: &'a [Vertex],
        /// For each corner, its strip's full width in meters, its distance from its ring's axis, or 0
        /// in a sheet. With s as the texture coordinate that is not `along`, interpolate
        /// (s − ½) · width and the width, and divide them for each pixel: a plain s zigzags where the
        /// width changes.
        widths: &'a [f32],
        /// Three for each triangle, counted from the start of `vertices`.
        indices: &'a [u32],
        /// The texture's axis that runs from a strip's head to its tail.
        along: TextureAxis,
        /// Whether the texture repeats along that axis. Otherwise it is clamped.
        tiled: bool,
    },
    /// Copies of a mesh.
    #[non_exhaustive]
    Meshes {
        /// The mesh. Its address is the same from frame to frame, and so serves as a cache key.
        mesh: &'a Arc<Mesh>,
        /// One for each copy.
        particles: &'a [Particle],
        /// One for each copy.
        poses: &'a [MeshPose],
        /// Whether the lights shade them.
        lit: bool,
    },
    /// Trails or rings, for a view that asks for them to be [`compact`](crate::View::compact).
    Compact(Compact<'a>),
}

/// How to draw a batch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// How it combines with what is behind it.
    pub blend: Blend,
    /// Lower layers are drawn first, but opaque batches before all others. The batches already come
    /// in that order.
    pub layer: i32,
    /// Multiplies the color. Its address is the same from frame to frame, and in all effects that
    /// have an equal texture, and so serves as a cache key.
    pub texture: Option<Arc<Texture>>,
    /// The distance in meters over which it fades in front of the scene; 0 is a hard edge.
    pub softness: f32,
    /// How the texture is read between its pixels.
    pub filter: Filter,
    /// Whether what is nearer hides it. An opaque batch writes its depth either way.
    pub depth_test: bool,
    /// Whether it keeps a sun's light off what lies behind it.
    pub casts_shadow: bool,
    /// The group that [`World::draw_in_groups`](crate::World::draw_in_groups) put its instances in, or 0.
    pub group: u32,
    /// That of its `material` node.
    pub(crate) bound: Option<Arc<BoundProgram>>,
    pub(crate) features: Features,
}

/// What a renderer may ever use, so that its shader is known before it has particles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features {
    pub is_soft: bool,
    /// Whether it is opaque, with a texture that is not.
    pub is_cut_out: bool,
    pub is_lit: bool,
    pub has_details: bool,
    pub has_motion: bool,
}

impl Material {
    pub(crate) fn program(&self) -> Option<&Arc<MaterialProgram>> {
        self.bound.as_ref().map(|bound| &bound.program)
    }

    /// Whether all but the softness and the group is equal.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let parts = |it: &Self| {
            let addresses =
                (it.texture.as_ref().map(Arc::as_ptr), it.bound.as_ref().map(Arc::as_ptr));
            (it.blend, it.layer, it.filter, it.depth_test, it.casts_shadow, it.features, addresses)
        };
        parts(self) == parts(other)
    }
}

/// One draw call, or with distortion two.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// How to draw.
    pub material: &'a Material,
    /// What to draw.
    pub geometry: Geometry<'a>,
    /// What the shader of a `material` node reads: equally many for each particle, or for each
    /// vertex of triangles. Empty if there is none.
    pub numbers: &'a [[f32; 4]],
    /// For each vertex of triangles, if that shader needs them.
    pub(crate) normals: &'a [[f32; 3]],
    /// Its first uniforms, which depend on the instance.
    pub(crate) uniforms: &'a [f32],
}

/// For what a stage draws itself.
#[cfg(feature = "three-d")]
impl Material {
    /// Untextured and opaque.
    pub(crate) const SOLID: Self = Self {
        blend: Blend::Opaque,
        layer: 0,
        texture: None,
        softness: 0.0,
        filter: Filter::Smooth,
        depth_test: true,
        casts_shadow: true,
        group: 0,
        bound: None,
        features: Features {
            is_soft: false,
            is_cut_out: false,
            is_lit: true,
            has_details: false,
            has_motion: false,
        },
    };
}

#[cfg(feature = "three-d")]
impl<'a> Batch<'a> {
    pub(crate) fn plain(material: &'a Material, geometry: Geometry<'a>) -> Self {
        Self { material, geometry, numbers: &[], normals: &[], uniforms: &[] }
    }
}
