//! The groups that come with the compiler, so that a game can load any graph that uses them.

use std::path::Path;

/// The folder of the files that are embedded. It is found anywhere in a path.
const ROOT: &str = "<built-in>";

static GROUPS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/groups.rs"));

pub fn group(path: &Path) -> Option<&'static [u8]> {
    path.parent().filter(|folder| folder.ends_with(Path::new(ROOT).join("graphs/groups")))?;
    GROUPS.iter().find(|(name, _)| path.ends_with(name)).map(|&(_, bytes)| bytes)
}

pub fn is_built_in(path: &Path) -> bool {
    path.iter().any(|part| part == ROOT)
}
