//! Opening, saving and watching files.

mod watch;

pub use watch::Watcher;

use super::document::{Document, Edit};
use super::library::Library;
use super::paths::{self, FileError};
use crate::examples::{self, ProjectFiles};
use crate::fault::{self, Activity};
use emberwire_nodes::{Files, Graph, decode_text};
use emberwire_runtime::{Effect, Plan};
use std::path::{Path, PathBuf};

/// What saving over a file would destroy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    Comments,
    OtherChanges,
}

pub struct OpenFile {
    pub document: Document,
    /// Absolute. A graph that has no file yet still needs one for its assets to be relative to.
    pub path: PathBuf,
    /// What a plan file plays. Its document is empty and stays so.
    pub plan: Option<Effect>,
    /// Whether the file has changed on disk under unsaved edits.
    pub is_outdated: bool,
    /// The bytes last read from the file or written to it.
    stored: Option<Vec<u8>>,
}

impl OpenFile {
    pub fn untitled() -> Self {
        Self::unsaved(paths::absolute(Path::new("untitled.ron")))
    }

    pub fn starting_with(graph: Graph) -> Self {
        Self { document: Document::new(graph), ..Self::untitled() }
    }

    /// An empty graph that is not yet stored at this path.
    pub fn unsaved(path: PathBuf) -> Self {
        let document = Document::new(Graph::default());
        Self { document, path, plan: None, is_outdated: false, stored: None }
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        let mut file = Self::unsaved(paths::absolute(path));
        let bytes = ProjectFiles.read(&file.path).map_err(FileError::at(path))?;
        let text = decode_text(&bytes).map_err(FileError::at(path))?;
        if Plan::is_plan(&text) {
            let loaded = fault::catch(Activity::Loading, || Effect::from_bytes(&bytes));
            file.plan = Some(loaded.map_err(FileError::at(path))?.map_err(FileError::at(path))?);
        } else {
            file.document = Document::new(Graph::from_ron(&text).map_err(FileError::at(path))?);
        }
        Ok(Self { stored: Some(bytes), ..file })
    }

    /// Whether Save has a place to write to without asking.
    pub fn is_on_disk(&self) -> bool {
        self.stored.is_some() && !examples::is_built_in(&self.path)
    }

    pub fn is_untitled(&self) -> bool {
        self.stored.is_none()
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether the file holds something other than it did when it was last read or written.
    pub fn has_changed_on_disk(&self) -> bool {
        self.is_on_disk() && ProjectFiles.read(&self.path).is_ok_and(|now| Some(now) != self.stored)
    }

    /// Takes what is on disk now, as an edit that can be undone.
    pub fn reload(&mut self, library: &mut Library) -> Result<(), FileError> {
        let Self { document, plan, stored, .. } = Self::open(&self.path)?;
        self.document
            .apply(Edit::Replace { graph: document.graph().clone(), label: "reload" }, library);
        self.document.mark_saved();
        (self.plan, self.stored, self.is_outdated) = (plan, stored, false);
        Ok(())
    }

    pub fn loss_from_saving(&self, path: &Path) -> Option<Loss> {
        if path == self.path && self.has_changed_on_disk() {
            return Some(Loss::OtherChanges);
        }
        let bytes = ProjectFiles.read(path).ok()?;
        Graph::has_comments(&decode_text(&bytes).ok()?).then_some(Loss::Comments)
    }

    /// If it fails, the document and the earlier file are as they were.
    pub fn save(&mut self, path: &Path, library: &Library) -> Result<(), FileError> {
        let bytes = write_graph(self.document.graph().clone(), &self.path, path, library)?;
        let moving = paths::Move { from: &self.path, to: path };
        self.document.rewrite(|node| {
            for written in library.file_values(node) {
                // Past versions may use built-in files that the saved one does not. Should copying
                // those fail, undo shows a missing file, which is no reason to fail the save.
                _ = moving.copy_built_in(written, library);
                *written = moving.rewritten(written);
            }
        });
        self.document.mark_saved();
        (self.path, self.stored, self.is_outdated) = (path.into(), Some(bytes), false);
        Ok(())
    }
}

/// Writes a graph whose paths are relative to `from`, so that they lead to the same files from `to`.
pub fn write_graph(
    mut graph: Graph,
    from: &Path,
    to: &Path,
    library: &Library,
) -> Result<Vec<u8>, FileError> {
    let moving = paths::Move { from, to };
    for written in graph.nodes.iter_mut().flat_map(|node| library.file_values(node)) {
        moving.copy_built_in(written, library)?;
        *written = moving.rewritten(written);
    }
    let bytes = graph.to_ron().into_bytes();
    crate::atomic::write(to, &bytes).map_err(FileError::at(to))?;
    Ok(bytes)
}
