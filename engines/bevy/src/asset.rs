//! Plans and graphs as assets.

use bevy::asset::io::{AssetReaderError, Reader};
use bevy::asset::{AssetLoader, AssetPath, LoadContext, ReadAssetBytesError};
use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use emberwire_runtime::{Effect, Files, LoadError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A plan, or a graph with its textures, meshes and groups. Those are read from the graph's own asset
/// source, and a change to any of them reloads it.
#[derive(Asset, TypePath, Clone, Debug, Deref)]
pub struct EffectAsset(pub Effect);

impl From<Effect> for EffectAsset {
    fn from(effect: Effect) -> Self {
        Self(effect)
    }
}

pub fn plugin(app: &mut App) {
    app.init_asset::<EffectAsset>().register_asset_loader(EffectLoader);
}

#[derive(TypePath)]
struct EffectLoader;

impl AssetLoader for EffectLoader {
    type Asset = EffectAsset;
    type Settings = ();
    type Error = LoadError;

    /// The compiler cannot wait for a file. So it runs again, with the files that it asked for, until it
    /// asks for no new one.
    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<EffectAsset, LoadError> {
        let (own, files, mut bytes) = (context.path().clone(), FileCache::default(), Vec::new());
        let content = reader.read_to_end(&mut bytes).await.map(|_| bytes);
        files.lock().read.insert(own.path().into(), content);
        loop {
            let loaded = Effect::load_with(own.path(), files.clone());
            let wanted = std::mem::take(&mut files.lock().wanted);
            if wanted.is_empty() {
                return loaded.map(EffectAsset);
            }
            for path in wanted {
                let in_source =
                    AssetPath::from(path.clone()).with_source(own.source().clone_owned());
                let content = read(context, in_source).await;
                files.lock().read.insert(path, content);
            }
        }
    }

    /// A graph's plain `ron` is left to other loaders. The type of the handle finds this one.
    fn extensions(&self) -> &[&str] {
        &["plan.ron"]
    }
}

async fn read(context: &mut LoadContext<'_>, path: AssetPath<'static>) -> io::Result<Vec<u8>> {
    // The asset server refuses such paths too, but only in `load`.
    if path.is_unapproved() {
        return Err(io::Error::other("it lies outside the asset folder"));
    }
    context.read_asset_bytes(path).await.map_err(|error| match error {
        ReadAssetBytesError::AssetReaderError(AssetReaderError::NotFound(_)) => {
            ErrorKind::NotFound.into()
        }
        other => io::Error::other(other.to_string()),
    })
}

#[derive(Clone, Default)]
struct FileCache(Arc<Mutex<CachedFiles>>);

#[derive(Default)]
struct CachedFiles {
    read: HashMap<PathBuf, io::Result<Vec<u8>>>,
    wanted: HashSet<PathBuf>,
}

impl FileCache {
    fn lock(&self) -> MutexGuard<'_, CachedFiles> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for FileCache {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let files = &mut *self.lock();
        match files.read.get(path) {
            Some(Ok(bytes)) => Ok(bytes.clone()),
            Some(Err(error)) => Err(io::Error::new(error.kind(), error.to_string())),
            None => {
                files.wanted.insert(path.into());
                Err(ErrorKind::WouldBlock.into())
            }
        }
    }
}
