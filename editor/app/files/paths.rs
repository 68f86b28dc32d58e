//! Paths as graphs write them: relative to the graph, with forward slashes.

pub use emberwire_nodes::resolve_path as resolve;

use super::FileError;
use crate::app::library::Library;
use crate::examples::{self, ProjectFiles};
use emberwire_nodes::{Files, Graph};
use std::path::{Path, PathBuf};

/// The folder, beside a saved graph, that gets copies of the built-in files which it uses.
const COPIES: &str = "emberwire";

/// The one name that the editor knows a file by.
pub fn absolute(path: &Path) -> PathBuf {
    if examples::is_built_in(path) {
        return path.into();
    }
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    // A name that is not Unicode cannot pass through `resolve`, but needs no tidying either.
    let folder = resolve(&path, ".");
    path.file_name().map_or_else(|| path.clone(), |name| folder.join(name))
}

/// How a graph writes the path of a file. A built-in file keeps its own until the graph is saved.
pub fn relative(graph: &Path, file: &Path) -> String {
    let relative =
        examples::built_in_path(file).or_else(|| pathdiff::diff_paths(file, graph.parent()?));
    relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/")
}

/// A graph that is saved, perhaps to another folder.
pub struct Move<'a> {
    pub from: &'a Path,
    pub to: &'a Path,
}

impl Move<'_> {
    /// Copies keep their places relative to each other, so that paths inside them stay right.
    fn copy_of(&self, file: &Path) -> Option<PathBuf> {
        Some(self.to.with_file_name(COPIES).join(examples::within_project(file)?))
    }

    pub fn rewritten(&self, written: &str) -> String {
        let file = resolve(self.from, written);
        match self.copy_of(&file) {
            Some(copy) => relative(self.to, &copy),
            None if self.from.parent() == self.to.parent() => written.into(),
            // The user may have meant an absolute path; from a built-in graph there was no other.
            None if Path::new(written).is_absolute() && !examples::is_built_in(self.from) => {
                written.into()
            }
            None => relative(self.to, &file),
        }
    }

    /// Puts a built-in file on disk, with all that it refers to. A copy that is there already may
    /// have been edited, and is kept.
    pub fn copy_built_in(&self, written: &str, library: &Library) -> Result<(), FileError> {
        let mut open = vec![resolve(self.from, written)];
        while let Some(file) = open.pop() {
            let Some(copy) = self.copy_of(&file).filter(|copy| !copy.exists()) else { continue };
            let Ok(bytes) = ProjectFiles.read(&file) else { continue };
            let folder = copy.parent().unwrap_or(&copy);
            std::fs::create_dir_all(folder).map_err(FileError::at(folder))?;
            crate::atomic::write(&copy, &bytes).map_err(FileError::at(&copy))?;
            // A glTF file keeps its numbers beside it.
            open.push(file.with_extension("bin"));
            for mut node in Graph::from_bytes(&bytes).into_iter().flat_map(|group| group.nodes) {
                open.extend(library.file_values(&mut node).iter().map(|it| resolve(&file, it)));
            }
        }
        Ok(())
    }
}
