//! The files that a graph refers to: textures, meshes and groups.

mod builder;
mod error;
mod gltf;
mod obj;
mod shapes;
#[cfg(test)]
mod tests;
mod texture;

pub(crate) use error::AssetError;
pub(crate) use shapes::{BUILT_IN_MESHES, built_in_mesh};

use crate::plan::{Mesh, Texture};
use crate::{Files, Graph, TextError, decode_text, limits};
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

type Cache<T> = HashMap<PathBuf, Result<Arc<T>, AssetError>>;

/// Reads and decodes each file once. It keeps failures too, so that an edit never waits for one.
pub(crate) struct Assets {
    files: Box<dyn Files>,
    textures: Cache<Texture>,
    meshes: Cache<Mesh>,
    graphs: Cache<Graph>,
    /// For every entry of `meshes`, the further files that it has asked for.
    buffers: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Assets {
    pub fn new(files: Box<dyn Files>) -> Self {
        let (textures, meshes, graphs, buffers) = Default::default();
        Self { files, textures, meshes, graphs, buffers }
    }

    pub fn texture(&mut self, path: &Path) -> Result<Arc<Texture>, AssetError> {
        cached(&mut self.textures, path, || texture::decode(&read(&*self.files, path)?))
    }

    pub fn graph(&mut self, path: &Path) -> Result<Arc<Graph>, AssetError> {
        cached(&mut self.graphs, path, || Ok(Graph::from_bytes(&read(&*self.files, path)?)?))
    }

    pub fn mesh(&mut self, path: &Path) -> Result<Arc<Mesh>, AssetError> {
        cached(&mut self.meshes, path, || {
            let buffers = self.buffers.entry(path.into()).or_default();
            let bytes = read(&*self.files, path)?;
            let mut read_buffer = |name: &str| {
                let buffer = resolve(path, name);
                buffers.push(buffer.clone());
                read(&*self.files, &buffer)
            };
            if bytes.starts_with(b"glTF") {
                return gltf::decode_binary(&bytes, &mut read_buffer);
            }
            match decode_text(&bytes) {
                Ok(text) if text.trim_start().starts_with('{') => {
                    gltf::decode(text.as_bytes(), None, &mut read_buffer)
                }
                Ok(text) => obj::decode(&text),
                Err(TextError::Binary) => Err(AssetError::NotAMesh),
                Err(error) => Err(error.into()),
            }
        })
    }

    /// The files besides its own that a loaded mesh depends on.
    pub fn buffers(&self, mesh: &Path) -> &[PathBuf] {
        self.buffers.get(mesh).map_or(&[], Vec::as_slice)
    }

    /// Drops whatever was made from a file.
    pub fn forget(&mut self, path: &Path) {
        let path = normalize(path);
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
    match files.read(path) {
        Ok(bytes) if bytes.len() > limits::FILE_BYTES => Err(TextError::TooLarge.into()),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(match path.to_string_lossy().chars().find(|c| c.is_control()) {
            Some(escape) => AssetError::EscapeInPath(escape),
            None if error.kind() == std::io::ErrorKind::NotFound => AssetError::Missing,
            None => AssetError::Unreadable(error.to_string()),
        }),
    }
}

/// The file that a path written in another file means. Both kinds of slash separate folders.
pub fn resolve(from: &Path, written: &str) -> PathBuf {
    normalize(&from.parent().unwrap_or(from).join(written.replace('\\', "/")))
}

/// Removes `.` and `..` by the text alone, so that one file has one name in any [`Files`].
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}
