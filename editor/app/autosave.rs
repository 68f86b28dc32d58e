//! Keeps unsaved edits on disk, and finds those that a crashed editor left. Each editor holds a
//! lock for as long as it lives, so a running one's edits are never offered to another.

use super::document::Edit;
use super::files::OpenFile;
use super::workspace::{Level, Workspace};
use emberwire_nodes::Graph;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

/// Seconds from an edit until it is on disk.
const DELAY: f64 = 0.5;

#[derive(Serialize, Deserialize)]
struct StoredLevel {
    path: PathBuf,
    is_untitled: bool,
    group: Option<String>,
    #[serde(default)]
    is_held: bool,
    /// The graph's text, if it has unsaved edits.
    edited: Option<String>,
}

/// An autosave's file, and the lock that says its editor lives.
struct Slot {
    path: PathBuf,
    _lock: File,
}

impl Slot {
    fn take(path: PathBuf) -> io::Result<Self> {
        let lock = File::create(path.with_extension("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    fn remove(self) {
        let path = self.path.clone();
        // What cannot be removed is offered once more, which loses nothing.
        _ = fs::remove_file(&path);
        drop(self);
        _ = fs::remove_file(path.with_extension("lock"));
    }
}

pub struct Autosave {
    folder: Option<PathBuf>,
    slot: Option<Slot>,
    /// The revisions of the modified documents, when last stored.
    stored: Vec<u64>,
    /// The time at which to store.
    due: Option<f64>,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, slot: None, stored: Vec::new(), due: None }
    }

    /// Returns the seconds until it wants to be called again.
    pub fn update(&mut self, workspace: &Workspace, now: f64) -> io::Result<Option<f64>> {
        let modified = workspace.levels().iter().filter(|level| level.is_modified());
        let modified: Vec<u64> = modified.map(|level| level.file.document.revision()).collect();
        if modified.is_empty() {
            self.discard();
        }
        if modified == self.stored {
            return Ok(None);
        }
        let due = *self.due.get_or_insert(now + DELAY);
        if now < due {
            return Ok(Some(due - now));
        }
        (self.stored, self.due) = (modified, None);
        self.store(workspace).map(|()| None)
    }

    pub fn store(&mut self, workspace: &Workspace) -> io::Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let stored = |level @ Level { file, group, .. }: &Level| StoredLevel {
            path: file.path.to_string_lossy().into_owned().into(),
            is_untitled: file.is_untitled(),
            group: group.clone(),
            is_held: level.is_held,
            edited: level.is_modified().then(|| file.document.graph().to_ron()),
        };
        let levels: Vec<StoredLevel> = workspace.levels().iter().map(stored).collect();
        let text = ron::to_string(&levels).map_err(io::Error::other)?;
        fs::create_dir_all(folder)?;
        let slot = match self.slot.take() {
            Some(slot) => slot,
            None => Slot::take(folder.join(format!("{:016x}.ron", rand::random::<u64>())))?,
        };
        crate::atomic::write(&self.slot.insert(slot).path, text.as_bytes())
    }

    /// Removes the autosave, and writes no more.
    pub fn close(&mut self) {
        self.discard();
        self.folder = None;
    }

    fn discard(&mut self) {
        (self.stored, self.due) = (Vec::new(), None);
        if let Some(slot) = self.slot.take() {
            slot.remove();
        }
    }

    /// The newest edits that an editor left behind.
    pub fn find_recovery(&self) -> Option<Recovery> {
        let entries = fs::read_dir(self.folder.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        let mut paths: Vec<PathBuf> =
            entries.filter(|it| it.extension() == Some("ron".as_ref())).collect();
        paths.sort_by_cached_key(|path| fs::metadata(path).and_then(|it| it.modified()).ok());
        paths.into_iter().rev().find_map(|path| {
            let slot = Slot::take(path).ok()?;
            let levels: Vec<StoredLevel> =
                ron::from_str(&fs::read_to_string(&slot.path).ok()?).ok()?;
            (!levels.is_empty()).then_some(Recovery { slot, levels })
        })
    }
}

/// Edits that were never saved. Dropping it leaves them for the next start.
pub struct Recovery {
    slot: Slot,
    levels: Vec<StoredLevel>,
}

impl Recovery {
    pub fn name(&self) -> String {
        self.levels[0].path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Opens the files, with the lost edits as one step that can be undone.
    pub fn restore(&self, workspace: &mut Workspace) {
        for (depth, level) in self.levels.iter().enumerate() {
            if let Some(group) = level.group.as_ref().filter(|_| level.is_held) {
                workspace.push_held(group);
                continue;
            }
            let opened = OpenFile::open(&level.path)
                .ok()
                .filter(|it| !level.is_untitled && it.plan.is_none());
            let file = opened.unwrap_or_else(|| OpenFile::unsaved(level.path.clone()));
            if depth == 0 {
                workspace.replace(file);
            } else {
                workspace.push(Level::new(file, level.group.clone()));
            }
            if let Some(graph) = level.edited.as_ref().and_then(|text| Graph::from_ron(text).ok()) {
                workspace.apply(Edit::Replace { graph, label: "recover" });
                workspace.top_mut().canvas.frame_all();
            }
        }
    }

    pub fn discard(self) {
        self.slot.remove();
    }
}
