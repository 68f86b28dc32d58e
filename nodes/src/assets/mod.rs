//! The files that a graph refers to: textures, meshes and groups.

mod builder;
mod embedded;
mod error;
mod faceted;
#[cfg(feature = "fbx")]
mod fbx;
mod formats;
mod gltf;
mod mesh;
mod obj;
mod painted;
mod shapes;
mod srgb;
#[cfg(test)]
mod tests;
mod texture;

pub(crate) use error::{AssetError, MeshWarning};
pub use formats::{MESH_EXTENSIONS, TEXTURE_EXTENSIONS};
pub(crate) use mesh::MeshFile;
pub(crate) use painted::{painted_frames, painted_texture};
pub(crate) use shapes::{BUILT_IN_MESHES, built_in_mesh};

use crate::plan::{BuiltInTexture, Texture};
use crate::{Disk, Files, Graph, TextError, limits};
use std::collections::HashMap;
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The names of all built-in textures.
pub(crate) fn texture_names() -> impl Iterator<Item = &'static str> {
    BuiltInTexture::NAMED.into_iter().map(|(name, _)| name).chain(painted::painted_names())
}

type Cache<T> = HashMap<PathBuf, Result<Arc<T>, AssetError>>;

/// Reads and decodes each file once. It keeps failures too, so that an edit never waits for one.
pub(crate) struct Assets {
    files: Box<dyn Files>,
    textures: Cache<Texture>,
    meshes: Cache<MeshFile>,
    graphs: Cache<Graph>,
    /// For every entry of `meshes`, the further files that it has asked for.
    buffers: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Assets {
    pub fn new(files: Box<dyn Files>) -> Self {
        let (textures, meshes, graphs, buffers) = Default::default();
        Self { files, textures, meshes, graphs, buffers }
    }

    /// The file that a path written in another file means.
    pub fn resolve(&self, from: &Path, written: &str) -> PathBuf {
        resolve_in(&*self.files, from, written)
    }

    pub fn texture(&mut self, path: &Path) -> Result<Arc<Texture>, AssetError> {
        cached(&mut self.textures, path, || {
            let bytes = read_art(&*self.files, path)?;
            contain_panic(|| texture::decode(&bytes, path))
        })
    }

    pub fn graph(&mut self, path: &Path) -> Result<Arc<Graph>, AssetError> {
        cached(&mut self.graphs, path, || Ok(Graph::from_bytes(&read(&*self.files, path)?)?))
    }

    pub fn mesh(&mut self, path: &Path) -> Result<Arc<MeshFile>, AssetError> {
        cached(&mut self.meshes, path, || {
            let buffers = self.buffers.entry(path.into()).or_default();
            let bytes = read_art(&*self.files, path)?;
            let mut read_buffer = |name: &str| {
                let buffer = resolve_in(&*self.files, path, name);
                buffers.push(buffer.clone());
                read_art(&*self.files, &buffer)
            };
            contain_panic(|| mesh::decode(&bytes, path, &mut read_buffer))
        })
    }

    /// The files besides its own that a loaded mesh depends on.
    pub fn buffers(&self, mesh: &Path) -> &[PathBuf] {
        self.buffers.get(mesh).map_or(&[], Vec::as_slice)
    }

    /// Drops whatever was made from a file.
    pub fn forget(&mut self, path: &Path) {
        let path = self.files.normalize(path);
        self.textures.remove(&path);
        self.graphs.remove(&path);
        let is_stale =
            |mesh: &PathBuf, buffers: &mut Vec<_>| *mesh == path || buffers.contains(&path);
        for (mesh, _) in self.buffers.extract_if(is_stale) {
            self.meshes.remove(&mesh);
        }
    }
}

fn cached<T>(
    cache: &mut Cache<T>,
    path: &Path,
    load: impl FnOnce() -> Result<T, AssetError>,
) -> Result<Arc<T>, AssetError> {
    cache.entry(path.into()).or_insert_with(|| load().map(Arc::new)).clone()
}

fn read(files: &dyn Files, path: &Path) -> Result<Vec<u8>, AssetError> {
    if let Some(bytes) = embedded::group(path) {
        return Ok(bytes.into());
    }
    match files.read(path) {
        Ok(bytes) if bytes.len() > limits::FILE_BYTES => Err(TextError::TooLarge.into()),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(match path.to_string_lossy().chars().find(|c| c.is_control()) {
            Some(escape) => AssetError::EscapeInPath(escape),
            None if error.kind() != ErrorKind::NotFound => {
                AssetError::Unreadable(error.to_string())
            }
            None if embedded::is_built_in(path) => AssetError::MissingBuiltIn,
            None => AssetError::Missing,
        }),
    }
}

/// Reads a texture, a mesh or a buffer, and names what commonly stands in the place of one.
fn read_art(files: &dyn Files, path: &Path) -> Result<Vec<u8>, AssetError> {
    match read(files, path)? {
        bytes if bytes.is_empty() => Err(AssetError::Empty),
        bytes if formats::is_lfs_pointer(&bytes) => Err(AssetError::LfsPointer),
        bytes => Ok(bytes),
    }
}

/// The decoders are other crates', and a bad file must not end the editor through one of them.
fn contain_panic<T>(decode: impl FnOnce() -> Result<T, AssetError>) -> Result<T, AssetError> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or(Err(AssetError::DecoderPanicked))
}

/// The file on disk that a path written in another file means.
pub fn resolve(from: &Path, written: &str) -> PathBuf {
    resolve_in(&Disk, from, written)
}

/// Both kinds of slash separate folders.
fn resolve_in(files: &dyn Files, from: &Path, written: &str) -> PathBuf {
    files.normalize(&from.parent().unwrap_or(from).join(written.replace('\\', "/")))
}
