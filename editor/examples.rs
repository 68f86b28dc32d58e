//! The example effects and their assets, which are embedded in the program.

use emberwire_nodes::{Disk, Files, Graph};
use include_dir::{Dir, include_dir};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

static GRAPHS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/graphs");
static ASSETS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets");

/// The folder that holds the embedded `graphs` and `assets`. It is found anywhere in a path, so
/// a graph saved in any folder can go on using `<built-in>/assets/…`.
const ROOT: &str = "<built-in>";

/// The names of the examples, in alphabetical order.
pub fn names() -> impl Iterator<Item = &'static str> {
    GRAPHS.files().filter_map(|file| file.path().to_str()?.strip_suffix(".ron"))
}

/// What an example is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Category {
    Combat,
    Magic,
    Nature,
    Physics,
}

impl Category {
    pub const ALL: [Self; 4] = [Self::Combat, Self::Magic, Self::Nature, Self::Physics];

    pub fn title(self) -> &'static str {
        ["Combat", "Magic", "Nature", "Physics"][self as usize]
    }
}

/// A line of `graphs/gallery.txt`.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    pub name: &'static str,
    pub category: Category,
    line: &'static str,
}

impl Example {
    /// Whether each word of a query is part of its name, its category or its keywords.
    pub fn matches(&self, query: &str) -> bool {
        query.to_lowercase().split_whitespace().all(|word| self.line.contains(word))
    }
}

/// The examples, by their use.
pub fn gallery() -> impl Iterator<Item = Example> {
    include_str!("../graphs/gallery.txt").lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let (name, category) = (words.next()?, words.next()?);
        let category =
            Category::ALL.into_iter().find(|it| it.title().eq_ignore_ascii_case(category))?;
        Some(Example { name, category, line })
    })
}

/// The path at which [`ProjectFiles`] has an example, named in any letter case.
pub fn path(name: &str) -> Option<PathBuf> {
    let name = names().find(|known| known.eq_ignore_ascii_case(name))?;
    Some([ROOT, "graphs", &format!("{name}.ron")].iter().collect())
}

/// Whether a path is that of an embedded file, which cannot be saved or watched.
pub fn is_built_in(path: &Path) -> bool {
    path.iter().any(|part| part == ROOT)
}

/// Where an embedded file is in the project, such as `assets/rock.obj`.
pub fn within_project(path: &Path) -> Option<PathBuf> {
    let parts: Vec<_> = path.iter().collect();
    Some(parts[parts.iter().rposition(|&part| part == ROOT)? + 1..].iter().collect())
}

/// The path by which any graph can name an embedded file.
pub fn built_in_path(path: &Path) -> Option<PathBuf> {
    Some(Path::new(ROOT).join(within_project(path)?))
}

/// The paths of the groups that come with the program.
pub fn groups() -> impl Iterator<Item = PathBuf> {
    let files = GRAPHS.get_dir("groups").into_iter().flat_map(Dir::files);
    files.map(|file| Path::new(ROOT).join("graphs").join(file.path()))
}

/// One of the graphs that File > New offers.
pub fn starter(name: &str) -> Option<Graph> {
    Graph::from_bytes(GRAPHS.get_file(format!("starters/{name}.ron"))?.contents()).ok()
}

/// The JPEG picture of an example.
pub fn thumbnail(name: &str) -> Option<&'static [u8]> {
    Some(ASSETS.get_file(format!("thumbnails/{name}.jpg"))?.contents())
}

/// The embedded files, and the disk for all other paths.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProjectFiles;

impl Files for ProjectFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(inner) = within_project(path) else { return Disk.read(path) };
        let file = [("graphs", &GRAPHS), ("assets", &ASSETS)]
            .into_iter()
            .find_map(|(name, folder)| folder.get_file(inner.strip_prefix(name).ok()?));
        Ok(file.ok_or(ErrorKind::NotFound)?.contents().to_vec())
    }

    fn normalize(&self, path: &Path) -> PathBuf {
        Disk.normalize(path)
    }
}
