//! Where the bytes of files come from.

use crate::{TextError, limits};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

/// A source of groups, textures and meshes, such as a game's archive. Any
/// `Fn(&Path) -> io::Result<Vec<u8>>` is one.
pub trait Files: Send + Sync {
    /// The whole content of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The name without `.` and `..` under which a file is read and cached. A source that knows
    /// no links goes by the text alone.
    #[doc(hidden)]
    fn normalize(&self, path: &Path) -> PathBuf {
        remove_dots(path, |_| None)
    }
}

impl<F: Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync> Files for F {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// The file system. It refuses what is larger than 256 MiB, and what is not a plain file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let limit = limits::FILE_BYTES as u64;
        let too_large = || io::Error::new(ErrorKind::FileTooLarge, TextError::TooLarge);
        // Asked before opening, since opening a pipe waits for its writer.
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(io::Error::new(ErrorKind::IsADirectory, "this is a folder, not a file"));
        } else if !metadata.is_file() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "this is not a plain file"));
        } else if metadata.len() > limit {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    }

    /// On Unix, `..` after a linked folder is the parent of the link's target. Windows goes by the
    /// text, and so do graphs of the first release, whose files are still found.
    fn normalize(&self, path: &Path) -> PathBuf {
        let by_text = remove_dots(path, |_| None);
        let by_system = remove_dots(path, |folder| {
            (cfg!(unix) && folder.is_symlink()).then(|| folder.canonicalize().ok()).flatten()
        });
        if by_system != by_text && !by_system.exists() && by_text.exists() {
            by_text
        } else {
            by_system
        }
    }
}

/// `target` gives where a folder really is, if it is a link.
fn remove_dots(path: &Path, target: impl Fn(&Path) -> Option<PathBuf>) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normal = target(&normal).unwrap_or(normal);
                normal.pop();
            }
            _ => normal.push(component),
        }
    }
    normal
}
