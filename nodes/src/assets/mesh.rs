//! Tells a mesh file's format by its content.

use super::formats;
use super::{AssetError, MeshWarning, gltf, obj};
use crate::plan::Mesh;
use crate::{TextError, decode_text};
use std::path::Path;
use std::sync::Arc;

/// Reads a file that a mesh file names.
pub(super) type ReadBuffer<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<u8>, AssetError>;

/// What a mesh file gave.
#[derive(Debug, PartialEq)]
pub(crate) struct MeshFile {
    pub mesh: Arc<Mesh>,
    pub warnings: Vec<MeshWarning>,
}

pub(super) fn decode(
    bytes: &[u8],
    path: &Path,
    read: ReadBuffer<'_>,
) -> Result<MeshFile, AssetError> {
    if bytes.starts_with(b"glTF") {
        return gltf::decode_binary(bytes, read);
    } else if is_fbx(bytes) {
        #[cfg(feature = "fbx")]
        return super::fbx::decode(bytes);
        #[cfg(not(feature = "fbx"))]
        return Err(AssetError::FbxNotBuilt);
    }
    let result = match decode_text(bytes) {
        Ok(text) if text.trim_start().starts_with('{') => return gltf::decode(&text, None, read),
        Ok(text) => obj::decode(&text),
        Err(TextError::Binary) => Err(AssetError::NotAMesh(None)),
        Err(error) => Err(error.into()),
    };
    // Any text may be an OBJ, so other formats are looked for only once that has failed.
    result.map_err(|error| match formats::identify(bytes, path, &["obj", "gltf", "fbx"]) {
        None => error,
        name => AssetError::NotAMesh(name),
    })
}

fn is_fbx(bytes: &[u8]) -> bool {
    let lines = bytes[..bytes.len().min(4096)].split(|&byte| byte == b'\n' || byte == b'\r');
    bytes.starts_with(b"Kaydara FBX Binary")
        || bytes.starts_with(b"; FBX")
        || lines.map(<[u8]>::trim_ascii_start).any(|line| line.starts_with(b"FBXHeaderExtension:"))
}
