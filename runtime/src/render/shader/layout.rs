//! The vertex buffers that each shader reads.

use crate::Mesh;

/// One vertex buffer of interleaved 32-bit floats, with nothing between them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexLayout {
    /// Whether it has an entry for each instance. Otherwise it has one for each vertex.
    pub per_instance: bool,
    /// Their locations count up from 0, through all buffers of a shader.
    pub attributes: Vec<VertexAttribute>,
}

/// One input of a vertex shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexAttribute {
    /// As the shader calls it.
    pub name: &'static str,
    /// From 1 to 4.
    pub floats: usize,
}

/// A geometry, as far as its shader depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Points,
    Lines,
    Sprites { has_details: bool },
    Triangles { has_normals: bool },
    Meshes,
    Rings,
    Trails,
}

type Attributes = &'static [(&'static str, usize)];

const PARTICLE: Attributes = &[("in_place_and_size", 4), ("in_color", 4)];
const TAIL: Attributes = &[("in_tail_and_size", 4), ("in_tail_color", 4)];
const DETAIL: Attributes =
    &[("in_direction_and_height", 4), ("in_motion_and_angle", 4), ("in_frame", 4)];
const VERTEX: Attributes =
    &[("in_place", 3), ("in_normal", 3), ("in_uv", 2), ("in_color", 4), ("in_side", 4)];
const WIDTH: Attributes = &[("in_width", 1)];
const NORMAL: Attributes = &[("in_outward", 3)];
const MESH: Attributes = &[("in_place", 3), ("in_normal", 3), ("in_uv", 2), ("in_tint", 4)];
const POSE: Attributes = &[("in_turn", 4), ("in_scale", 4)];
const RING: Attributes = &[
    ("in_profile", 4),
    ("in_arc", 4),
    ("in_inner_color", 4),
    ("in_outer_color", 4),
    ("in_order", 4),
];
const SECTION: Attributes = &[("in_place_and_width", 4), ("in_color", 4), ("in_side", 4)];
const NEXT_SECTION: Attributes =
    &[("in_next_place_and_width", 4), ("in_next_color", 4), ("in_next_side", 4)];
const NUMBERS: Attributes = &[
    ("in_numbers_0", 4),
    ("in_numbers_1", 4),
    ("in_numbers_2", 4),
    ("in_numbers_3", 4),
    ("in_numbers_4", 4),
    ("in_numbers_5", 4),
];

impl Primitive {
    pub fn layouts(self, number_groups: usize) -> Vec<VertexLayout> {
        let (per_vertex, per_instance): (&[Attributes], &[Attributes]) = match self {
            Self::Points | Self::Sprites { has_details: false } => (&[], &[PARTICLE]),
            Self::Lines => (&[], &[PARTICLE, TAIL]),
            Self::Sprites { has_details: true } => (&[], &[PARTICLE, DETAIL]),
            Self::Triangles { has_normals: false } => (&[VERTEX, WIDTH], &[]),
            Self::Triangles { has_normals: true } => (&[VERTEX, WIDTH, NORMAL], &[]),
            Self::Meshes => (&[MESH], &[PARTICLE, POSE]),
            Self::Rings => (&[], &[PARTICLE, POSE, RING]),
            Self::Trails => (&[], &[SECTION, NEXT_SECTION]),
        };
        let numbers =
            (number_groups > 0).then_some((&NUMBERS[..number_groups], !per_instance.is_empty()));
        let all = per_vertex
            .iter()
            .map(|&one| (one, false))
            .chain(per_instance.iter().map(|&one| (one, true)))
            .chain(numbers);
        let layout = |(attributes, per_instance): (Attributes, bool)| VertexLayout {
            per_instance,
            attributes: attributes
                .iter()
                .map(|&(name, floats)| VertexAttribute { name, floats })
                .collect(),
        };
        all.map(layout).collect()
    }

    /// The library's functions for its vertices and its pixels.
    pub fn functions(self) -> [&'static str; 2] {
        match self {
            Self::Points => ["ew_point_vertex", "ew_point_pixel"],
            Self::Lines => ["ew_line_vertex", "ew_line_pixel"],
            Self::Sprites { has_details: false } => ["ew_sprite_vertex", "ew_sprite_pixel"],
            Self::Sprites { has_details: true } => ["ew_detailed_sprite_vertex", "ew_sprite_pixel"],
            Self::Triangles { has_normals: false } => ["ew_triangle_vertex", "ew_triangle_pixel"],
            Self::Triangles { has_normals: true } => {
                ["ew_oriented_triangle_vertex", "ew_triangle_pixel"]
            }
            Self::Meshes => ["ew_mesh_vertex", "ew_triangle_pixel"],
            Self::Rings => ["ew_ring_vertex", "ew_triangle_pixel"],
            Self::Trails => ["ew_trail_vertex", "ew_triangle_pixel"],
        }
    }
}

/// The first vertex buffer of a draw call of meshes: each vertex's position, normal, texture
/// coordinates and color.
pub fn mesh_vertices(mesh: &Mesh) -> Vec<[f32; 12]> {
    let vertex = |(index, &[x, y, z]): (usize, &[f32; 3])| {
        let normal = mesh.normals.get(index).copied().unwrap_or_default();
        let [u, v] = mesh.uvs.get(index).copied().unwrap_or_default();
        let [red, green, blue, alpha] = mesh.colors.get(index).copied().unwrap_or([1.0; 4]);
        [x, y, z, normal[0], normal[1], normal[2], u, v, red, green, blue, alpha]
    };
    mesh.positions.iter().enumerate().map(vertex).collect()
}
