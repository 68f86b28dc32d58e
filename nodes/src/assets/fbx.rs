//! Decodes the meshes of an FBX scene in its default pose, in meters with Y up.

#[cfg(test)]
mod tests;

use super::builder::{Corner, FARTHEST, MeshBuilder, VertexTransform, color_from_srgb};
use super::{AssetError, MeshFile};
use crate::limits;
use glam::{DMat4, DVec2, DVec3, DVec4, dvec2, dvec3, dvec4};
use ufbx::{AllocatorOpts, CoordinateAxes, CoordinateAxis, ElementType, ErrorType, LoadOpts, Node};

/// It bounds the walk from a node to the root.
const NODE_DEPTH: u32 = 1_000;

pub(super) fn decode(bytes: &[u8]) -> Result<MeshFile, AssetError> {
    let scene = load(bytes)?;
    let mut nodes: Vec<&Node> = scene.nodes.iter().map(|node| &**node).collect();
    nodes.retain(|node| node.mesh.is_some() && !ancestors(node).any(is_coarser_level));
    // A file that hides everything still means its meshes.
    let is_shown = |node: &&Node| ancestors(node).all(|node| node.visible);
    if nodes.iter().any(is_shown) {
        nodes.retain(is_shown);
    }
    let placed = || nodes.iter().filter_map(|node| Some((*node, node.mesh.as_deref()?)));
    // Points and lines count too, so that the limit bounds the time.
    let size = |mesh: &ufbx::Mesh| mesh.num_triangles.max(mesh.num_faces) as u64;
    if placed().map(|(_, mesh)| size(mesh)).sum::<u64>() > limits::TRIANGLES as u64 {
        return Err(AssetError::TooManyTriangles);
    }
    let mut builder = MeshBuilder::default();
    placed().try_for_each(|(node, mesh)| add_mesh(&mut builder, node, mesh))?;
    builder.finish()
}

fn load(bytes: &[u8]) -> Result<ufbx::SceneRoot, AssetError> {
    let allocator = || AllocatorOpts { memory_limit: limits::MEDIA_BYTES, ..Default::default() };
    let options = LoadOpts {
        temp_allocator: allocator(),
        result_allocator: allocator(),
        file_format: ufbx::FileFormat::Fbx,
        ignore_animation: true,
        ignore_embedded: true,
        skip_mesh_parts: true,
        clean_skin_weights: true,
        generate_missing_normals: true,
        node_depth_limit: NODE_DEPTH,
        target_unit_meters: 1.0,
        target_axes: CoordinateAxes {
            right: CoordinateAxis::PositiveX,
            up: CoordinateAxis::PositiveY,
            front: CoordinateAxis::PositiveZ,
        },
        ..Default::default()
    };
    ufbx::load_memory(bytes, options).map_err(|error| {
        AssetError::Fbx(match error.type_ {
            ErrorType::Unknown | ErrorType::TruncatedFile => "it is damaged or cut short".into(),
            ErrorType::MemoryLimit => {
                format!("it unpacks to more than the limit of {} MiB", limits::MEDIA_BYTES >> 20)
            }
            _ => error.description.to_lowercase(),
        })
    })
}

/// The node, and all that are above it.
fn ancestors(node: &Node) -> impl Iterator<Item = &Node> {
    std::iter::successors(Some(node), |node| node.parent.as_deref())
}

/// The children of an LOD group are one object, finest first.
fn is_coarser_level(node: &Node) -> bool {
    node.parent.as_deref().is_some_and(|parent| {
        parent.attrib_type == ElementType::LodGroup
            && parent.children.first().is_some_and(|first| !std::ptr::eq(&**first, node))
    })
}

fn add_mesh(builder: &mut MeshBuilder, node: &Node, mesh: &ufbx::Mesh) -> Result<(), AssetError> {
    let rigid = transform(&node.geometry_to_world);
    let corner = |index: u32| {
        let index = index as usize;
        let vertex = *mesh.vertex_indices.get(index)? as usize;
        let mut position = vector(mesh.vertices.get(vertex)?);
        for blend in &mesh.blend_deformers {
            position += vector(&ufbx::get_blend_vertex_offset(blend, vertex));
        }
        let skin = mesh.skin_deformers.first().filter(|skin| vertex < skin.vertices.len());
        let placement = skin.map_or(rigid, |skin| {
            transform(&ufbx::get_skin_vertex_matrix(skin, vertex, &node.geometry_to_world))
        });
        let (normals, uvs, colors) = (&mesh.vertex_normal, &mesh.vertex_uv, &mesh.vertex_color);
        let corner = placement.apply(Corner {
            position,
            normal: attribute(&normals.values, &normals.indices, index).map_or(DVec3::ZERO, vector),
            uv: attribute(&uvs.values, &uvs.indices, index)
                .map_or(DVec2::ZERO, |uv| dvec2(uv.x, 1.0 - uv.y)),
            color: attribute(&colors.values, &colors.indices, index)
                .map_or(DVec4::ONE, |it| color_from_srgb(dvec4(it.x, it.y, it.z, it.w))),
        });
        corner.is_within_reach().then_some(corner)
    };
    let broken = || AssetError::Fbx(format!("a vertex is not a number within ±{FARTHEST:e}"));
    let mut indices = vec![0; 3 * mesh.max_face_triangles];
    for (index, &face) in mesh.faces.iter().enumerate() {
        if face.num_indices < 3 || mesh.face_hole.get(index) == Some(&true) {
            continue;
        }
        let count = ufbx::triangulate_face(&mut indices, mesh, face) as usize;
        for triangle in &indices.as_chunks::<3>().0[..count] {
            let [Some(a), Some(b), Some(c)] = triangle.map(corner) else { return Err(broken()) };
            builder.placed_triangle([a, b, c]);
        }
    }
    Ok(())
}

fn attribute<'a, T>(values: &'a [T], indices: &[u32], corner: usize) -> Option<&'a T> {
    values.get(*indices.get(corner)? as usize)
}

fn vector(vector: &ufbx::Vec3) -> DVec3 {
    dvec3(vector.x, vector.y, vector.z)
}

fn transform(matrix: &ufbx::Matrix) -> VertexTransform {
    VertexTransform::new(DMat4::from_cols(
        dvec4(matrix.m00, matrix.m10, matrix.m20, 0.0),
        dvec4(matrix.m01, matrix.m11, matrix.m21, 0.0),
        dvec4(matrix.m02, matrix.m12, matrix.m22, 0.0),
        dvec4(matrix.m03, matrix.m13, matrix.m23, 1.0),
    ))
}
