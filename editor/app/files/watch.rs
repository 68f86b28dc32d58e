//! Notices files that change on disk, and wakes the window for them.
//!
//! It polls each path as the system resolves it. Notifications are bound to a folder, not to a
//! path: they end when the folder is replaced, and miss a link that is pointed elsewhere.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Between two polls. A file is read once two agree, since programs write in pieces.
const INTERVAL: Duration = Duration::from_millis(120);
/// The longest tick of a file system's clock, which is FAT's.
const COARSEST_TICK: Duration = Duration::from_secs(2);

/// What tells one version of a file from another, without reading it.
#[derive(Clone, PartialEq)]
struct Stamp {
    /// With all links resolved.
    target: Option<PathBuf>,
    length: u64,
    modified: Option<SystemTime>,
    /// A copy may keep the length and the time of modification, but has a new time of this kind.
    #[cfg(unix)]
    inode_changed: [i64; 2],
    #[cfg(not(unix))]
    created: Option<SystemTime>,
    /// Where times are whole seconds, a second write may get the same one. This ends with the
    /// tick, so that the file is read once more.
    is_tick_open: bool,
}

impl Stamp {
    /// `None` for a file that is missing.
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let file = path.metadata().ok()?;
        let modified = file.modified().ok();
        let is_tick_open = modified.is_some_and(|time| {
            time.duration_since(UNIX_EPOCH).is_ok_and(|since| since.subsec_nanos() == 0)
                && time.elapsed().is_ok_and(|age| age < COARSEST_TICK)
        });
        Some(Self {
            target: path.canonicalize().ok(),
            length: file.len(),
            modified,
            #[cfg(unix)]
            inode_changed: [file.ctime(), file.ctime_nsec()],
            #[cfg(not(unix))]
            created: file.created().ok(),
            is_tick_open,
        })
    }
}

struct Watch {
    stamp: Option<Stamp>,
    /// Whether the last poll found another stamp than the one before.
    is_changing: bool,
}

#[derive(Default)]
struct Shared {
    watches: BTreeMap<PathBuf, Watch>,
    changed: BTreeSet<PathBuf>,
}

pub struct Watcher(Arc<Mutex<Shared>>);

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns whether a file has finished changing.
fn poll(shared: &Mutex<Shared>) -> bool {
    let paths: Vec<PathBuf> = lock(shared).watches.keys().cloned().collect();
    // The lock is not held meanwhile, lest a slow drive hold up the window.
    let stamps: Vec<_> = paths.iter().map(|path| Stamp::of(path)).collect();
    let Shared { watches, changed } = &mut *lock(shared);
    let mut has_news = false;
    for (path, stamp) in paths.into_iter().zip(stamps) {
        let Some(watch) = watches.get_mut(&path) else { continue };
        if watch.stamp != stamp {
            *watch = Watch { stamp, is_changing: true };
        } else if std::mem::take(&mut watch.is_changing) {
            changed.insert(path);
            has_news = true;
        }
    }
    has_news
}

impl Watcher {
    pub fn new(context: egui::Context) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let weak = Arc::downgrade(&shared);
        // Where the system refuses a thread, the editor works without reloading.
        _ = std::thread::Builder::new().name("file watcher".into()).spawn(move || {
            while let Some(has_news) = weak.upgrade().map(|shared| poll(&shared)) {
                if has_news {
                    context.request_repaint();
                }
                std::thread::sleep(INTERVAL);
            }
        });
        Self(shared)
    }

    /// Watches these files and no others. They need not exist.
    pub fn watch(&mut self, files: impl Iterator<Item = PathBuf>) {
        let files: BTreeSet<PathBuf> =
            files.filter(|it| !crate::examples::is_built_in(it)).collect();
        let watches = &mut lock(&self.0).watches;
        watches.retain(|path, _| files.contains(path));
        for file in files {
            watches
                .entry(file)
                .or_insert_with_key(|file| Watch { stamp: Stamp::of(file), is_changing: false });
        }
    }

    pub fn take_changed(&self) -> BTreeSet<PathBuf> {
        std::mem::take(&mut lock(&self.0).changed)
    }
}
