//! Paths as graphs write them: relative to the graph, with forward slashes.

pub use emberwire_nodes::resolve_path as resolve;

use super::library::Library;
use crate::examples::{self, ProjectFiles};
use emberwire_nodes::{Files, Graph};
use std::path::{Component, Path, PathBuf};

/// The folder, beside a saved graph, that gets copies of the built-in files which it uses.
const COPIES: &str = "emberwire";

/// What went wrong with which file.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    pub path: PathBuf,
    pub cause: Box<dyn std::error::Error>,
}

impl FileError {
    pub fn at<E: Into<Box<dyn std::error::Error>>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |cause| Self { path: path.into(), cause: cause.into() }
    }
}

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
    let relative = examples::built_in_path(file).or_else(|| path_from(graph.parent()?, file));
    relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/")
}

/// Rewrites a graph's paths, so that they lead to the same files from another graph.
pub fn rebase(graph: &mut Graph, from: &Path, to: &Path, library: &Library) {
    for written in graph.nodes.iter_mut().flat_map(|node| library.file_values(node)) {
        *written = relative(to, &resolve(from, written));
    }
}

/// The way from a folder to a file. On Unix, `..` out of a linked folder leads to the parent of
/// the link's target, so such a way is taken between the places where the two really are.
fn path_from(folder: &Path, file: &Path) -> Option<PathBuf> {
    let by_text = pathdiff::diff_paths(file, folder)?;
    let climbs = by_text.components().take_while(|part| *part == Component::ParentDir).count();
    if !(cfg!(unix) && folder.ancestors().take(climbs).any(Path::is_symlink)) {
        return Some(by_text);
    }
    pathdiff::diff_paths(real_place(file), real_place(folder))
}

/// The path with its links followed, as far as it exists. A file that is a link keeps its name.
fn real_place(path: &Path) -> PathBuf {
    let through =
        |folder: &Path| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?));
    path.ancestors().filter(|it| it.is_dir()).find_map(through).unwrap_or_else(|| path.into())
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn paths_out_of_a_linked_folder_are_written_as_the_system_reads_them() {
        let sandbox = tempfile::tempdir().unwrap();
        let top = sandbox.path().canonicalize().unwrap();
        std::fs::create_dir_all(top.join("project/effects")).unwrap();
        std::os::unix::fs::symlink(top.join("project/effects"), top.join("link")).unwrap();
        let graph = top.join("link/fire.ron");
        for (file, written) in [
            ("project/smoke.png", "../smoke.png"),
            ("smoke.png", "../../smoke.png"),
            ("link/smoke.png", "smoke.png"),
        ] {
            std::fs::write(top.join(file), file).unwrap();
            assert_eq!(relative(&graph, &top.join(file)), written);
            assert_eq!(resolve(&graph, written), top.join(file));
            assert_eq!(std::fs::read_to_string(top.join("link").join(written)).unwrap(), file);
        }
        let out_of_the_link = Move { from: &graph, to: &top.join("fire.ron") };
        assert_eq!(out_of_the_link.rewritten("../smoke.png"), "project/smoke.png");
        assert_eq!(absolute(&top.join("link/../new.ron")), top.join("project/new.ron"));
    }
}
