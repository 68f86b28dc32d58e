//! The plain draw data.

use crate::pointers::{self, Growing, start};
use crate::resources::{EwFilter, EwMesh, EwTexture, EwWrap};
use emberwire_runtime::render::{PlainVertex, TriangleBatch, TriangleList};
use emberwire_runtime::{
    Batch, Blend, Facing, Geometry, MeshPose, Particle, SpriteDetail, TextureAxis, Vertex,
};

/// What every particle is drawn with: 32 bytes.
#[repr(C)]
pub struct EwParticle {
    /// The center.
    pub position: [f32; 3],
    /// The full width in meters.
    pub size: f32,
    /// Red, green and blue may exceed 1.
    pub color: [f32; 4],
}

/// What a sprite has beyond that: 48 bytes.
#[repr(C)]
pub struct EwSpriteDetail {
    /// A unit vector or zero. The EwFacing says what it means.
    pub direction: [f32; 3],
    /// The full height in meters. Below 0 the sprite is mirrored.
    pub height: f32,
    /// The path to blur it over, which ends at its position.
    pub motion: [f32; 3],
    /// Radians, counter-clockwise in its plane.
    pub angle: f32,
    /// The frame of the flipbook, from 0. The fraction is the share of the next frame.
    pub frame: f32,
    /// Zero.
    pub padding: [f32; 3],
}

/// What a mesh has beyond that: 32 bytes.
#[repr(C)]
pub struct EwMeshPose {
    /// A unit quaternion, as x, y, z and w.
    pub rotation: [f32; 4],
    /// Along the mesh's own axes, with the particle's size in it.
    pub scale: [f32; 3],
    /// Zero.
    pub padding: f32,
}

/// A corner of a trail, a ribbon, a ring or a sheet: 64 bytes.
#[repr(C)]
pub struct EwVertex {
    /// In the world.
    pub position: [f32; 3],
    /// That of a sheet that lights shade, or zero.
    pub normal: [f32; 3],
    /// From the top left.
    pub uv: [f32; 2],
    /// It multiplies the texture.
    pub color: [f32; 4],
    /// From the middle of a strip that turns to the camera to this corner, or zero.
    pub side: [f32; 3],
    /// Zero.
    pub padding: f32,
}

/// A corner of anything, once it is expanded: 36 bytes.
#[repr(C)]
pub struct EwPlainVertex {
    /// In the world.
    pub position: [f32; 3],
    /// From the top left.
    pub uv: [f32; 2],
    /// It is lit already, and multiplies the texture.
    pub color: [f32; 4],
}

macro_rules! assert_same_layout {
    ($($own:ty = $runtime:ty: $($field:ident)+;)+) => {$(
        const _: () = {
            assert!(size_of::<$own>() == size_of::<$runtime>());
            $(assert!(std::mem::offset_of!($own, $field) == std::mem::offset_of!($runtime, $field));)+
        };
    )+};
}

assert_same_layout! {
    EwParticle = Particle: position size color;
    EwSpriteDetail = SpriteDetail: direction height motion angle frame padding;
    EwMeshPose = MeshPose: rotation scale padding;
    EwVertex = Vertex: position normal uv color side padding;
    EwPlainVertex = PlainVertex: position uv color;
}

/// What a batch draws, and so which of its fields count. The others are zero.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwGeometry {
    /// Round dots: `particles`.
    Points = 0,
    /// Streaks from `particles` to `tails`.
    Lines = 1,
    /// Rectangles: `particles`, and `details` unless all are square, upright and still.
    Sprites = 2,
    /// Copies of `mesh`: `particles` and `poses`.
    Meshes = 3,
    /// Two-sided triangles: `vertices`, `widths` and `indices`.
    Triangles = 4,
    /// Two-sided triangles: `plain_vertices` and `indices`. They always have a texture. All batches of a
    /// list share those vertices, and their indices follow each other in memory.
    PlainTriangles = 5,
}

/// How a color c with alpha a combines with the b behind it.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwBlend {
    /// b + c * a
    Additive = 0,
    /// c * a + b * (1 - a)
    Alpha = 1,
    /// b - c * a
    Subtractive = 2,
    /// c where a is at least a half, and otherwise b. It writes depth.
    Opaque = 3,
    /// c + b * (1 - a). The colors and the texture have their alpha multiplied in.
    Premultiplied = 4,
    /// b * mix(1, c, a)
    Multiply = 5,
}

/// How a sprite is turned before its own angle.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwFacing {
    /// Parallel to the screen.
    Screen = 0,
    /// Toward the eye.
    Camera = 1,
    /// Its height lies along its `direction`, and it turns about that to the eye.
    Along = 2,
    /// Its `direction` is its normal.
    Across = 3,
}

/// One draw call. Its pointers are valid until its list is filled again or freed.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwBatch {
    pub size: usize,
    /// What it draws.
    pub geometry: EwGeometry,
    /// How it combines with what is behind it.
    pub blend: EwBlend,
    /// What the view's `group_of` gave its instances.
    pub group: u32,
    /// Whether what is nearer hides it.
    pub depth_test: bool,
    /// The meters over which it fades in front of the scene.
    pub softness: f32,
    /// It multiplies the color. Its id is 0 if there is none.
    pub texture: EwTexture,
    /// How that is read.
    pub filter: EwFilter,
    /// For u and for v.
    pub wraps: [EwWrap; 2],
    /// The number of particles, or of vertices.
    pub count: usize,
    /// For all but triangles.
    pub particles: *const EwParticle,
    /// The earlier ends of lines.
    pub tails: *const EwParticle,
    /// For sprites, or null.
    pub details: *const EwSpriteDetail,
    /// For meshes.
    pub poses: *const EwMeshPose,
    /// For triangles.
    pub vertices: *const EwVertex,
    /// For triangles: each corner's strip's width, or 0. With s as the coordinate across the strip,
    /// interpolate (s - 0.5) * width and the width, and divide them for each pixel.
    pub widths: *const f32,
    /// For plain triangles.
    pub plain_vertices: *const EwPlainVertex,
    /// Three for each triangle.
    pub indices: *const u32,
    /// The length of `indices`.
    pub index_count: usize,
    /// For meshes.
    pub mesh: EwMesh,
    /// How sprites are turned.
    pub facing: EwFacing,
    /// The frames across a sprite's texture.
    pub columns: u32,
    /// The frames down it.
    pub rows: u32,
    /// How many of them are used, in rows from the top left.
    pub frames: u32,
    /// Whether a frame fades into the next.
    pub blend_frames: bool,
    /// Whether each line's head is drawn as a dot too.
    pub dots: bool,
    /// Whether lights shade the meshes.
    pub lit: bool,
    /// Whether u runs along the strips, and not v.
    pub along_u: bool,
}

unsafe impl Growing for EwBatch {}

impl From<Blend> for EwBlend {
    fn from(blend: Blend) -> Self {
        match blend {
            Blend::Alpha => Self::Alpha,
            Blend::Subtractive => Self::Subtractive,
            Blend::Opaque => Self::Opaque,
            Blend::Premultiplied => Self::Premultiplied,
            Blend::Multiply => Self::Multiply,
            _ => Self::Additive,
        }
    }
}

impl EwBatch {
    pub fn new(Batch { material, geometry, .. }: Batch<'_>) -> Option<Self> {
        let empty = Self {
            blend: material.blend.into(),
            group: material.group,
            depth_test: material.depth_test,
            softness: material.softness,
            texture: material.texture.as_ref().into(),
            filter: material.filter.into(),
            ..pointers::zeroed()
        };
        let of = |geometry, particles: &[Particle]| Self {
            geometry,
            count: particles.len(),
            particles: start(particles),
            ..empty
        };
        Some(match geometry {
            Geometry::Points { particles, .. } => of(EwGeometry::Points, particles),
            Geometry::Lines { heads, tails, dots, .. } => {
                Self { tails: start(tails), dots, ..of(EwGeometry::Lines, heads) }
            }
            Geometry::Sprites { particles, details, facing, flipbook, .. } => Self {
                details: start(details),
                facing: match facing {
                    Facing::Camera => EwFacing::Camera,
                    Facing::Along => EwFacing::Along,
                    Facing::Across => EwFacing::Across,
                    _ => EwFacing::Screen,
                },
                columns: flipbook.columns,
                rows: flipbook.rows,
                frames: flipbook.frames.unwrap_or(flipbook.columns * flipbook.rows),
                blend_frames: flipbook.blend_frames,
                ..of(EwGeometry::Sprites, particles)
            },
            Geometry::Meshes { mesh, particles, poses, lit, .. } => Self {
                mesh: Some(mesh).into(),
                poses: start(poses),
                lit,
                wraps: [EwWrap::Repeat; 2],
                ..of(EwGeometry::Meshes, particles)
            },
            Geometry::Triangles { vertices, widths, indices, along, tiled, .. } => Self {
                geometry: EwGeometry::Triangles,
                count: vertices.len(),
                vertices: start(vertices),
                widths: start(widths),
                indices: start(indices),
                index_count: indices.len(),
                along_u: along == TextureAxis::U,
                wraps: [TextureAxis::U, TextureAxis::V].map(|axis| {
                    if tiled && axis == along { EwWrap::Repeat } else { EwWrap::Clamp }
                }),
                ..empty
            },
            _ => return None,
        })
    }

    pub fn of_triangles(list: &TriangleList, batch: &TriangleBatch) -> Self {
        Self {
            geometry: EwGeometry::PlainTriangles,
            blend: batch.blend.into(),
            group: batch.group,
            depth_test: batch.depth_test,
            texture: Some(&batch.texture).into(),
            filter: batch.filter.into(),
            wraps: batch.wraps.map(EwWrap::from),
            count: list.vertices().len(),
            plain_vertices: start(list.vertices()),
            indices: start(&list.indices()[batch.indices.clone()]),
            index_count: batch.indices.len(),
            ..pointers::zeroed()
        }
    }
}
