//! Decodes the triangles of a glTF scene, in its rest pose.
//!
//! The `gltf` crate parses the document. Its accessors panic on damaged files, so the bytes are
//! looked up here.

use super::AssetError;
use super::builder::{Corner, FARTHEST, MeshBuilder};
use crate::plan::Mesh;
use crate::{TextError, limits};
use base64::Engine;
use glam::{DMat3, DMat4, DVec3, Mat4, Quat, Vec3};
use gltf::json::accessor::{ComponentType, GenericComponentType};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, Node, Root};
use std::borrow::Cow;

type ReadBuffer<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<u8>, AssetError>;

fn fault(reason: impl ToString) -> AssetError {
    AssetError::Gltf(reason.to_string())
}

fn get<'a, T>(items: &'a [T], index: Index<T>, what: &str) -> Result<&'a T, AssetError> {
    items.get(index.value()).ok_or_else(|| fault(format!("{what} {index} does not exist")))
}

pub(super) fn decode_binary(bytes: &[u8], read: ReadBuffer<'_>) -> Result<Mesh, AssetError> {
    let declared =
        bytes.get(8..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word));
    if !declared.is_some_and(|length| (20..=bytes.len()).contains(&(length as usize))) {
        return Err(fault("the file is cut short"));
    }
    let glb = gltf::Glb::from_slice(bytes).map_err(fault)?;
    decode(&glb.json, glb.bin.as_deref(), read)
}

pub(super) fn decode(
    json: &[u8],
    binary: Option<&[u8]>,
    read: ReadBuffer<'_>,
) -> Result<Mesh, AssetError> {
    let root = Root::from_slice(json).map_err(fault)?;
    if !root.asset.version.starts_with("2.") {
        return Err(fault(format!("it is version {:.20}, and only 2 is read", root.asset.version)));
    }
    if root.extensions_required.iter().any(|name| name.ends_with("_compression")) {
        return Err(fault("it is compressed; export it without Draco or meshopt compression"));
    }
    let parts = placed_primitives(&root)?;
    let buffers = load_buffers(&root, binary, read)?;
    let mut builder = MeshBuilder::default();
    for (primitive, transform) in parts {
        add_primitive(&mut builder, &root, &buffers, primitive, transform)?;
    }
    builder.finish()
}

/// Every use of a primitive in the scene, provided that together they are within the limit.
fn placed_primitives(root: &Root) -> Result<Vec<(&Primitive, DMat4)>, AssetError> {
    let scene = root.scene.map(|scene| get(&root.scenes, scene, "scene")).transpose()?;
    let mut meshes = Vec::new();
    if let Some(scene) = scene.or(root.scenes.first()) {
        let mut pending: Vec<_> =
            scene.nodes.iter().rev().map(|&node| (node, DMat4::IDENTITY)).collect();
        let mut seen = vec![false; root.nodes.len()];
        while let Some((index, parent)) = pending.pop() {
            let node = get(&root.nodes, index, "node")?;
            if std::mem::replace(&mut seen[index.value()], true) {
                return Err(fault(format!("node {index} is in a cycle, or has two parents")));
            }
            let transform = parent * local_transform(node);
            if let Some(mesh) = node.mesh {
                meshes.push((get(&root.meshes, mesh, "mesh")?, transform));
            }
            pending.extend(node.children.iter().flatten().rev().map(|&child| (child, transform)));
        }
    } else {
        meshes.extend(root.meshes.iter().map(|mesh| (mesh, DMat4::IDENTITY)));
    }
    let (mut parts, mut triangles) = (Vec::new(), 0_u64);
    for (mesh, transform) in meshes {
        for primitive in &mesh.primitives {
            let count = triangle_count(root, primitive)?;
            // An empty primitive counts too, so that the limit bounds the time.
            triangles = triangles.saturating_add(count.max(1));
            if triangles > limits::TRIANGLES as u64 {
                return Err(AssetError::TooManyTriangles);
            }
            parts.extend((count > 0).then_some((primitive, transform)));
        }
    }
    Ok(parts)
}

fn local_transform(node: &Node) -> DMat4 {
    node.matrix.map(|matrix| Mat4::from_cols_array(&matrix).as_dmat4()).unwrap_or_else(|| {
        DMat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
            Quat::from_array(node.rotation.unwrap_or_default().0).as_dquat().normalize(),
            node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
        )
    })
}

fn triangle_count(root: &Root, primitive: &Primitive) -> Result<u64, AssetError> {
    let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else {
        return Ok(0);
    };
    let corners = get(&root.accessors, primitive.indices.unwrap_or(positions), "accessor")?.count.0;
    Ok(match primitive.mode {
        Valid(Mode::Triangles) => corners / 3,
        Valid(Mode::TriangleStrip | Mode::TriangleFan) => corners.saturating_sub(2),
        _ => 0,
    })
}

fn load_buffers<'a>(
    root: &Root,
    binary: Option<&'a [u8]>,
    read: ReadBuffer<'_>,
) -> Result<Vec<Cow<'a, [u8]>>, AssetError> {
    let (mut buffers, mut total) = (Vec::new(), 0);
    for buffer in &root.buffers {
        let bytes: Cow<'a, [u8]> = match buffer.uri.as_deref() {
            None => binary.unwrap_or_default().into(),
            Some(uri) if uri.starts_with("data:") => {
                let digits = uri.split_once(";base64,").map_or(uri, |(_, digits)| digits);
                let decoded = base64::engine::general_purpose::STANDARD.decode(digits);
                decoded.map_err(|_| fault("an embedded buffer is damaged"))?.into()
            }
            Some(uri) => {
                let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
                let failed =
                    |cause| AssetError::Buffer { name: name.to_string(), cause: Box::new(cause) };
                read(&name).map_err(failed)?.into()
            }
        };
        total += bytes.len();
        if total > limits::FILE_BYTES {
            return Err(TextError::TooLarge.into());
        }
        buffers.push(bytes);
    }
    Ok(buffers)
}

fn add_primitive(
    builder: &mut MeshBuilder,
    root: &Root,
    buffers: &[Cow<'_, [u8]>],
    primitive: &Primitive,
    transform: DMat4,
) -> Result<(), AssetError> {
    let open = |index: Option<Index<Accessor>>, components| {
        index.map(|index| Column::open(root, buffers, index, components)).transpose()
    };
    let attribute = |semantic| primitive.attributes.get(&Valid(semantic)).copied();
    let Some(positions) = open(attribute(Semantic::Positions), 3)? else { return Ok(()) };
    let normals = open(attribute(Semantic::Normals), 3)?;
    let uvs = open(attribute(Semantic::TexCoords(0)), 2)?;
    let indices = open(primitive.indices, 1)?;

    // The cofactors turn normals as the inverse transpose does, and exist for a flat scale too.
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(transform);
    let handedness = x.cross(y).dot(z).signum();
    let turn_normal = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
    let corner = |at: usize| {
        let vertex =
            indices.as_ref().map_or(Ok(at), |indices| indices.get(at).map(|v| v.x as usize))?;
        let read = |column: &Option<Column<'_>>| {
            column.as_ref().map_or(Ok(DVec3::ZERO), |c| c.get(vertex))
        };
        let position = transform.transform_point3(positions.get(vertex)?);
        let uv = read(&uvs)?.truncate();
        if position.to_array().iter().chain(&uv.to_array()).all(|number| number.abs() <= FARTHEST) {
            Ok(Corner { position, normal: turn_normal * read(&normals)?, uv })
        } else {
            Err(fault(format!("vertex {vertex} is not a number within ±{FARTHEST:e}")))
        }
    };
    for n in 0..triangle_count(root, primitive)? as usize {
        let [a, b, c] = match primitive.mode {
            Valid(Mode::TriangleStrip) => [n, n + 1 + n % 2, n + 2 - n % 2],
            Valid(Mode::TriangleFan) => [n + 1, n + 2, 0],
            _ => [3 * n, 3 * n + 1, 3 * n + 2],
        };
        let (b, c) = if handedness < 0.0 { (c, b) } else { (b, c) };
        builder.triangle([corner(a)?, corner(b)?, corner(c)?]);
    }
    Ok(())
}

/// The elements of an accessor, which are known to lie within `bytes`.
struct Column<'a> {
    bytes: &'a [u8],
    count: u64,
    stride: usize,
    components: usize,
    component_type: ComponentType,
    normalized: bool,
}

impl<'a> Column<'a> {
    fn open(
        root: &Root,
        buffers: &'a [Cow<'_, [u8]>],
        index: Index<Accessor>,
        components: usize,
    ) -> Result<Self, AssetError> {
        let accessor = get(&root.accessors, index, "accessor")?;
        let component_type = match (accessor.component_type, accessor.type_) {
            (Valid(GenericComponentType(found)), Valid(shape))
                if shape.multiplicity() == components =>
            {
                found
            }
            _ => return Err(fault(format!("accessor {index} has the wrong type"))),
        };
        let (Some(view), None) = (accessor.buffer_view, &accessor.sparse) else {
            return Err(fault(format!(
                "accessor {index} is sparse; export it with plain accessors"
            )));
        };
        let view = get(&root.buffer_views, view, "buffer view")?;
        let size = components * component_type.size();
        let stride = view.byte_stride.map_or(size, |stride| stride.0.max(size));
        let count = accessor.count.0;
        let length =
            count.saturating_sub(1).saturating_mul(stride as u64).saturating_add(size as u64);
        let bytes = (buffers.get(view.buffer.value()))
            .and_then(|bytes| {
                part(bytes, view.byte_offset.unwrap_or_default().0, view.byte_length.0)
            })
            .and_then(|bytes| part(bytes, accessor.byte_offset.unwrap_or_default().0, length))
            .ok_or_else(|| fault(format!("accessor {index} runs past the end of its buffer")))?;
        Ok(Self {
            bytes,
            count,
            stride,
            components,
            component_type,
            normalized: accessor.normalized,
        })
    }

    fn get(&self, index: usize) -> Result<DVec3, AssetError> {
        if index as u64 >= self.count {
            return Err(fault(format!(
                "a triangle uses vertex {index}, but there are {}",
                self.count
            )));
        }
        let size = self.component_type.size();
        let mut element = DVec3::ZERO;
        for axis in 0..self.components {
            let mut word = [0; 4];
            word[..size].copy_from_slice(&self.bytes[index * self.stride + axis * size..][..size]);
            let bits = u32::from_le_bytes(word);
            let (number, largest) = match self.component_type {
                ComponentType::I8 => (f64::from(bits as i8), 127.0),
                ComponentType::U8 => (f64::from(bits), 255.0),
                ComponentType::I16 => (f64::from(bits as i16), 32767.0),
                ComponentType::U16 => (f64::from(bits), 65535.0),
                ComponentType::U32 => (f64::from(bits), 1.0),
                ComponentType::F32 => (f64::from(f32::from_bits(bits)), 1.0),
            };
            element[axis] = if self.normalized { number / largest } else { number };
        }
        Ok(element)
    }
}

fn part(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}
