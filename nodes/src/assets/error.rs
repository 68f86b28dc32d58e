//! Why a texture, a mesh or a group cannot be loaded.

use super::formats::{MESH_FORMATS, TEXTURE_FORMATS};
use crate::{GraphError, TextError, limits};

/// Why a file that a graph refers to cannot be used. The message does not name the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum AssetError {
    #[error("there is no such file")]
    Missing,
    #[error(
        "there is no such file; a game has the built-in groups but not the examples' art, so export a graph that uses that"
    )]
    MissingBuiltIn,
    #[error("{0}")]
    Unreadable(String),
    #[error("a backslash in the path reads as the escape {0:?}; write / between folders")]
    EscapeInPath(char),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error("the file is empty")]
    Empty,
    #[error("this is a Git LFS pointer, not the file itself; run `git lfs pull`")]
    LfsPointer,
    #[error("its decoder failed; the file is probably damaged")]
    DecoderPanicked,
    #[error("the graph's textures and meshes are past the limit of {} MiB", limits::MEDIA_BYTES >> 20)]
    TooMuchMedia,
    /// With what it is instead, if that is known.
    #[error("{}; a texture is a {TEXTURE_FORMATS} file", this_is(*.0, "texture"))]
    NotAnImage(Option<&'static str>),
    #[error("this kind of image is not read: {0}; save it with other settings, or as PNG")]
    UnsupportedImage(String),
    #[error("the image is damaged or cut short: {0}")]
    DamagedImage(String),
    #[error("the image is {width} by {height}, above the limit of {} a side", limits::TEXTURE_SIDE)]
    ImageTooLarge { width: u32, height: u32 },
    #[error("the image is {width} by {height}, above the limit of {limit} pixels in all")]
    TooManyPixels { width: u32, height: u32, limit: usize },
    /// With what it is instead, if that is known.
    #[error("{}; a mesh is an {MESH_FORMATS} file", this_is(*.0, "mesh"))]
    NotAMesh(Option<&'static str>),
    #[error("it has no faces; a mesh needs at least one triangle with an area")]
    NoTriangles,
    #[error("the mesh has more triangles than the limit of {}", limits::TRIANGLES)]
    TooManyTriangles,
    #[error("line {line}: {reason}")]
    Obj { line: usize, reason: String },
    #[error("the glTF cannot be read: {0}")]
    Gltf(String),
    #[error("its buffer {name:?} cannot be read: {cause}")]
    Buffer { name: String, cause: Box<AssetError> },
    #[cfg(feature = "fbx")]
    #[error("the FBX cannot be read: {0}")]
    Fbx(String),
    #[cfg(not(feature = "fbx"))]
    #[error(
        "this is an FBX mesh, which needs the cargo feature `fbx`; turn that on, or load an exported plan"
    )]
    FbxNotBuilt,
}

fn this_is(found: Option<&str>, wanted: &str) -> String {
    match found {
        Some(found) => format!("this is {found}, which is not read as a {wanted}"),
        None => format!("this is not a {wanted} in a known format"),
    }
}

/// A fault that a mesh loads in spite of. The message does not name the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum MeshWarning {
    #[error("line {line}: {reason}{}; such normals are made from the faces", and_more(*more))]
    ObjNormal { line: usize, reason: String, more: usize },
    #[error("line {line}: {reason}{}; such texture coordinates are (0, 0)", and_more(*more))]
    ObjUv { line: usize, reason: String, more: usize },
    #[error("a texture coordinate is not a number, and is taken as (0, 0)")]
    BrokenUv,
    #[error("its {part} is left out: {reason}")]
    LeftOut { part: String, reason: String },
}

fn and_more(count: usize) -> String {
    if count == 0 { String::new() } else { format!(" (and {count} more)") }
}
