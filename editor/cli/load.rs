//! Turns a `FILE` argument into a plan.

use super::{Failure, output};
use crate::examples::{self, ProjectFiles};
use emberwire_nodes::{Compiler, Files, Graph, Plan, Registry, decode_text};
use emberwire_runtime::Effect;
use std::path::{Path, PathBuf};

/// The path to read: the file itself, or else the built-in example of that name.
pub fn locate(file: &Path) -> Result<PathBuf, Failure> {
    let example = file.to_str().and_then(examples::path);
    match example.filter(|_| !file.is_file()) {
        Some(example) => Ok(example),
        None if file.try_exists().unwrap_or(true) || examples::is_built_in(file) => Ok(file.into()),
        None if file.extension().is_some() => Err(Failure::in_file(file, "there is no such file")),
        None => Err(Failure::in_file(
            file,
            "there is no such file, example or command; `emberwire --help` lists the last two",
        )),
    }
}

/// Loads graphs and plans. It reads an asset once, however many graphs use it.
pub struct Loader(Compiler);

impl Loader {
    /// Leaves out the scenery, as a game does.
    pub fn new(registry: Registry) -> Self {
        Self(Compiler::new(registry).with_files(ProjectFiles))
    }

    pub fn with_scenery(registry: Registry) -> Self {
        Self(Self::new(registry).0.with_scenery())
    }

    /// Prints a graph's errors and warnings on the way.
    pub fn plan(&mut self, file: &Path) -> Result<Plan, Failure> {
        let path = locate(file)?;
        let bytes = ProjectFiles.read(&path).map_err(|error| Failure::in_file(file, error))?;
        let text = decode_text(&bytes).map_err(|error| Failure::in_file(file, error))?;
        if Plan::is_plan(&text) {
            return Plan::from_ron(&text).map_err(|error| Failure::in_file(file, error));
        }
        let graph = Graph::from_ron(&text).map_err(|error| Failure::in_file(file, error))?;
        let compilation = self.0.compile(&graph, &path);
        for diagnostic in &compilation.diagnostics {
            output::tell(format_args!("{}: {}: {diagnostic}", file.display(), diagnostic.severity));
        }
        compilation.into_plan().map_err(|_| Failure::Reported)
    }

    pub fn effect(&mut self, file: &Path) -> Result<Effect, Failure> {
        Effect::from_plan(self.plan(file)?).map_err(|error| Failure::in_file(file, error))
    }
}
