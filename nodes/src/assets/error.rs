//! Why a texture, a mesh or a group cannot be loaded.

use crate::{GraphError, TextError, limits};

/// Why a file that a graph refers to cannot be used. The message does not name the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum AssetError {
    #[error("there is no such file")]
    Missing,
    #[error("{0}")]
    Unreadable(String),
    #[error("a backslash in the path reads as the escape {0:?}; write / between folders")]
    EscapeInPath(char),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error("this is not a PNG or JPEG image")]
    NotAnImage,
    #[error("the image is damaged or cut short: {0}")]
    DamagedImage(String),
    #[error("the image is {width} by {height}, above the limit of {} a side", limits::TEXTURE_SIDE)]
    ImageTooLarge { width: u32, height: u32 },
    #[error("this is not an OBJ or glTF mesh")]
    NotAMesh,
    #[error("it has no faces; a mesh is an OBJ or glTF file with at least one triangle")]
    NoTriangles,
    #[error("the mesh has more triangles than the limit of {}", limits::TRIANGLES)]
    TooManyTriangles,
    #[error("line {line}: {reason}")]
    Obj { line: usize, reason: String },
    #[error("the glTF cannot be read: {0}")]
    Gltf(String),
    #[error("its buffer {name:?} cannot be read: {cause}")]
    Buffer { name: String, cause: Box<AssetError> },
}
