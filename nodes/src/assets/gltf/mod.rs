//! Decodes the triangles of a glTF scene, in its rest pose.
//!
//! Only what those triangles use is parsed or loaded, so that no fault elsewhere stops a file. The
//! `gltf` crate cannot do that, and its accessors panic on damaged files.

mod accessor;
mod buffers;
mod primitive;
mod scene;
mod schema;
#[cfg(test)]
mod tests;

use super::builder::MeshBuilder;
use super::mesh::ReadBuffer;
use super::{AssetError, MeshFile};
use accessor::Accessors;
use buffers::Buffers;
use schema::{Preamble, Root};

const DRACO: &str = "KHR_draco_mesh_compression";

const READ_EXTENSIONS: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];

/// An extension with a word that begins like one of these leaves the triangles as they are.
const UNUSED_TOPICS: &[&str] = &[
    "animation",
    "audio",
    "blend",
    "camera",
    "collision",
    "hoverability",
    "image",
    "implicit",
    "interactivity",
    "light",
    "material",
    "physics",
    "selectability",
    "technique",
    "texture",
    "xmp",
];

fn fault(reason: impl ToString) -> AssetError {
    AssetError::Gltf(reason.to_string())
}

fn wrong_version(version: &str) -> AssetError {
    fault(format!("it is version {version:.20}, and only 2 is read"))
}

fn unread_extension(name: &str) -> AssetError {
    fault(format!("it requires the extension {name:.80}, which is not read; export it without"))
}

/// A GLB is a header of 12 bytes, and then chunks: a length, a type, and the data.
pub(super) fn decode_binary(bytes: &[u8], read: ReadBuffer<'_>) -> Result<MeshFile, AssetError> {
    let cut = || fault("the file is cut short");
    let word = |bytes: &[u8], at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut)?;
        Ok::<_, AssetError>(u32::from_le_bytes(*word) as usize)
    };
    match word(bytes, 4)? {
        2 => {}
        version => return Err(wrong_version(&version.to_string())),
    }
    let mut rest = bytes.get(12..word(bytes, 8)?).ok_or_else(cut)?;
    let (mut json, mut binary) = (None, None);
    while rest.len() >= 8 && binary.is_none() {
        let (data, after) = rest[8..].split_at_checked(word(rest, 0)?).ok_or_else(cut)?;
        match &rest[4..8] {
            b"JSON" => json = json.or(Some(data)),
            b"BIN\0" => binary = Some(data),
            _ => {}
        }
        rest = after;
    }
    let json = String::from_utf8_lossy(json.ok_or_else(|| fault("it has no JSON chunk"))?);
    decode(json.trim_matches(['\0', '\u{feff}']), binary, read)
}

pub(super) fn decode(
    json: &str,
    binary: Option<&[u8]>,
    read: ReadBuffer<'_>,
) -> Result<MeshFile, AssetError> {
    // Version 1 has another shape, so the version is read by itself.
    let preamble: Preamble = serde_json::from_str(json).map_err(fault)?;
    let version =
        preamble.asset.ok_or(AssetError::NotAMesh(Some("JSON without glTF's `asset`")))?;
    let version = version.version.to_string().replace('"', "");
    if version.split('.').next() != Some("2") {
        return Err(wrong_version(&version));
    }
    if let Some(name) = preamble.extensions_required.iter().find(|name| !can_meet(name)) {
        return Err(unread_extension(name));
    }
    let root: Root<'_> = serde_json::from_str(json).map_err(fault)?;
    let mut accessors = Accessors::new(&root, Buffers::new(&root, binary, read));
    let mut builder = MeshBuilder::default();
    for placement in scene::placements(&root, &mut accessors, &mut builder)? {
        for primitive in &placement.mesh.primitives {
            primitive::add(&mut builder, &root, &mut accessors, &placement, primitive)?;
        }
    }
    builder.finish()
}

fn can_meet(extension: &str) -> bool {
    let is_unused = |word: &str| UNUSED_TOPICS.iter().any(|topic| word.starts_with(topic));
    READ_EXTENSIONS.contains(&extension) || extension.split('_').any(is_unused)
}
