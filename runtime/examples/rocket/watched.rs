//! Hot reload.

use emberwire_runtime::{Effect, LoadError, World};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// An effect that follows its file.
pub struct Watched {
    pub effect: Effect,
    path: PathBuf,
    version: Option<Version>,
}

/// A link may be pointed at another file of the same age, so the target counts too.
#[derive(Clone, PartialEq)]
struct Version {
    target: PathBuf,
    modified: SystemTime,
}

fn version(path: &Path) -> Option<Version> {
    let target = path.canonicalize().ok()?;
    Some(Version { modified: target.metadata().ok()?.modified().ok()?, target })
}

impl Watched {
    pub fn load(name: &str) -> Result<Self, LoadError> {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/effects").join(name);
        Ok(Self { version: version(&path), effect: Effect::load(&path)?, path })
    }

    /// If the file has changed, tells what came of it. A bad file leaves the old effect playing.
    pub fn reload(&mut self, world: &mut World) -> Option<String> {
        let now = version(&self.path);
        if std::mem::replace(&mut self.version, now.clone()) == now {
            return None;
        }
        Some(match Effect::load(&self.path) {
            Ok(effect) => {
                world.replace_effect(&self.effect, &effect);
                self.effect = effect;
                format!("Reloaded {}.", self.effect.name())
            }
            Err(error) => error.to_string(),
        })
    }
}
