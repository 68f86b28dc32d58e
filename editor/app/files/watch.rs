//! Hears of files that change on disk, and wakes the window for them.

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long files must be left alone before they are read, since programs write in pieces.
const QUIET: Duration = Duration::from_millis(120);

#[derive(Default)]
struct Heard {
    wanted: BTreeSet<PathBuf>,
    changed: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

pub struct Watcher {
    /// `None` where the system refuses one; the editor then works without reloading.
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    heard: Arc<Mutex<Heard>>,
}

fn lock(heard: &Mutex<Heard>) -> MutexGuard<'_, Heard> {
    heard.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    pub fn new(context: egui::Context) -> Self {
        let heard = Arc::<Mutex<Heard>>::default();
        let shared = heard.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let event = event.ok().filter(|event| !matches!(event.kind, EventKind::Access(_)));
            for path in event.into_iter().flat_map(|event| event.paths) {
                let heard = &mut *lock(&shared);
                // A folder that appears may hold a file that was missing.
                for file in heard.wanted.iter().filter(|file| file.starts_with(&path)) {
                    heard.changed.insert(file.clone());
                    heard.last_change = Some(Instant::now());
                    context.request_repaint();
                }
            }
        });
        Self { watcher: watcher.ok(), folders: BTreeSet::new(), heard }
    }

    /// Watches these files and no others, through their folders, since saving replaces a file.
    pub fn watch(&mut self, files: impl Iterator<Item = PathBuf>) {
        let files: BTreeSet<PathBuf> =
            files.filter(|it| !crate::examples::is_built_in(it)).collect();
        let folder =
            |file: &PathBuf| file.ancestors().skip(1).find(|it| it.is_dir()).map(Path::to_owned);
        let folders: BTreeSet<PathBuf> = files.iter().filter_map(folder).collect();
        lock(&self.heard).wanted = files;
        if let Some(watcher) = &mut self.watcher {
            // A folder that cannot be watched only means that its files do not reload.
            self.folders.difference(&folders).for_each(|folder| _ = watcher.unwatch(folder));
            for folder in folders.difference(&self.folders) {
                _ = watcher.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        self.folders = folders;
    }

    pub fn take_changed(&self, context: &egui::Context) -> BTreeSet<PathBuf> {
        let mut heard = lock(&self.heard);
        if heard.last_change.is_some_and(|last| last.elapsed() < QUIET) {
            context.request_repaint_after(QUIET);
            return BTreeSet::new();
        }
        std::mem::take(&mut heard.changed)
    }
}
