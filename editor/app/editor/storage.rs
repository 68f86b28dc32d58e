//! What the editor does with files.

use super::Editor;
use super::questions::{Dialog, Intent, Purpose};
use crate::app::autosave::Recovery;
use crate::app::diagram::{Item, Port, selected_nodes};
use crate::app::document::{Edit, Grouping};
use crate::app::files::{OpenFile, write_graph};
use crate::app::paths::{self, FileError};
use crate::app::workspace::Level;
use crate::examples::ProjectFiles;
use emberwire_nodes::{Compiler, MESH_EXTENSIONS, Node, PortType, Severity, TEXTURE_EXTENSIONS};
use std::path::{Path, PathBuf};

impl Editor {
    pub(super) fn open(&mut self, path: &Path) {
        match OpenFile::open(path) {
            Ok(file) => self.pursue(Intent::Replace(Box::new(file))),
            Err(error) => {
                self.preferences.recent.retain(|recent| recent != path || path.exists());
                self.fail("Could not open", error);
            }
        }
    }

    pub(super) fn open_group(&mut self, id: String, written: &str) {
        let path = paths::resolve(&self.workspace.top().file.path, written);
        match OpenFile::open(&path) {
            _ if written.is_empty() => self.complain("This group has no file yet".into()),
            _ if self.is_open(&path) => self.complain("That group is open already".into()),
            Ok(file) if file.plan.is_some() => {
                self.complain("That file is a plan, not a graph".into())
            }
            Ok(file) => {
                self.workspace.push(Level::new(file, Some(id)));
                self.preview.invalidate();
            }
            Err(error) => self.fail("Could not open the group", error),
        }
    }

    fn is_open(&self, path: &Path) -> bool {
        self.workspace
            .levels()
            .iter()
            .any(|level| level.file.path == path && !level.file.is_untitled())
    }

    /// A texture or a mesh goes to the selected node, or to a new one. All else is opened.
    pub(super) fn take_dropped(&mut self, path: &Path) {
        let (port_type, kind) =
            match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some(it) if TEXTURE_EXTENSIONS.contains(&it) => {
                    (PortType::Texture, "sprite_renderer")
                }
                Some(it) if MESH_EXTENSIONS.contains(&it) => (PortType::Mesh, "mesh_renderer"),
                _ => return self.open(path),
            };
        let level = self.workspace.top();
        let taker = selected_nodes(&level.selection).find_map(|id| {
            let inputs = &self.preview.diagram.card(id)?.kind.as_ref()?.inputs;
            Some(Port::new(id, &inputs.iter().find(|input| input.port_type == port_type)?.name))
        });
        if let Some(input) = taker {
            return self.set_asset(&input, path);
        }
        let written = paths::relative(&level.file.path, &paths::absolute(path));
        let mut node = Node::new(kind, kind).with_value(port_type.name(), written.as_str());
        node.at = Some(level.canvas.drop_point().round().into());
        self.workspace.apply(Edit::Add { node, attachment: None });
    }

    pub(super) fn set_asset(&mut self, input: &Port, path: &Path) {
        let written = paths::relative(&self.workspace.top().file.path, &paths::absolute(path));
        self.workspace.apply(Edit::set(&input.node, &input.name, written.as_str()));
    }

    /// Saves the graph on the canvas, and then goes on with what waited for that.
    pub(super) fn save(&mut self, then: Option<Intent>) {
        let file = &self.workspace.top().file;
        if file.is_on_disk() {
            self.save_carefully(file.path.clone(), then);
        } else {
            self.choose_path(Purpose::SaveAs(then));
        }
    }

    pub(super) fn save_carefully(&mut self, path: PathBuf, then: Option<Intent>) {
        let file = &self.workspace.top().file;
        match file.loss_from_saving(&path) {
            _ if path != file.path && self.is_open(&path) => {
                self.fail("Could not save", "That file is the graph which uses this group.");
            }
            Some(loss) => self.dialog = Some(Dialog::Overwrite { path, loss, then }),
            None => self.write(&path, then),
        }
    }

    pub(super) fn write(&mut self, path: &Path, then: Option<Intent>) {
        let (level, library) = self.workspace.top_and_library();
        let has_moved = level.file.path != path;
        if let Err(error) = level.file.save(path, library) {
            return self.fail("Could not save", format!("{error}\nYour edits are still here."));
        }
        if let Some(group) = level.group.clone().filter(|_| has_moved) {
            let (outer, library) = self.workspace.level_mut(self.workspace.levels().len() - 2);
            let written = paths::relative(&outer.file.path, path);
            outer.file.document.apply(Edit::set(&group, "file", written.as_str()), library);
            outer.file.document.end_step();
        }
        self.workspace.library.forget(path);
        if has_moved {
            self.preview.invalidate();
        }
        self.remember_file();
        self.tell(format!("Saved {}", path.display()));
        if let Some(intent) = then {
            self.pursue(intent);
        }
    }

    pub(super) fn choose_export(&mut self) {
        let is_faulty =
            self.preview.remarks.iter().any(|remark| remark.severity == Severity::Error);
        match self.plan_text() {
            Err(reason) if is_faulty => self.fail("Could not export", reason),
            _ => self.choose_path(Purpose::Export),
        }
    }

    /// Compiled as `emberwire export` does it, with the open groups as they are now.
    fn plan_text(&self) -> Result<String, String> {
        let levels = self.workspace.levels().iter();
        let drafts: Vec<_> =
            levels.map(|it| (it.file.path.clone(), it.file.document.graph().to_ron())).collect();
        let files = move |path: &Path| match drafts[1..].iter().find(|(open, _)| open == path) {
            Some((_, text)) => Ok(text.clone().into_bytes()),
            None => emberwire_nodes::Files::read(&ProjectFiles, path),
        };
        let root = &self.workspace.root().file;
        let mut compiler =
            Compiler::new(self.workspace.library.registry().clone()).with_files(files);
        let plan = compiler.compile(root.document.graph(), &root.path).into_plan().map_err(
            |diagnostics| {
                let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error).take(6);
                errors.map(ToString::to_string).collect::<Vec<_>>().join("\n")
            },
        )?;
        plan.to_ron().map_err(|error| error.to_string())
    }

    pub(super) fn export(&mut self, path: &Path) {
        if self.is_open(path) || self.preview.files.iter().any(|used| used == path) {
            return self.fail(
                "Could not export",
                "The plan would replace a file that this effect is made of.",
            );
        }
        let write = |text: String| {
            crate::atomic::write(path, text.as_bytes())
                .map_err(|it| FileError::at(path)(it).to_string())
        };
        match self.plan_text().and_then(write) {
            Ok(()) => self.tell(format!("Exported {}", path.display())),
            Err(reason) => self.fail("Could not export", reason),
        }
    }

    pub(super) fn make_group(&mut self, path: &Path) {
        if self.is_open(path) || self.preview.files.iter().any(|used| used == path) {
            return self.fail(
                "Could not make the group",
                "It would replace a file that this effect is made of.",
            );
        }
        let (Level { file, selection, .. }, library) = self.workspace.top_and_library();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let written = paths::relative(&file.path, path);
        let Grouping { outer, inner, id } = match Grouping::new(
            file.document.graph(),
            &self.preview.diagram,
            selection,
            &name,
            &written,
        ) {
            Ok(grouping) => grouping,
            Err(error) => return self.complain(error.to_string()),
        };
        if let Err(error) = write_graph(inner, &file.path, path, library) {
            return self.fail("Could not make the group", error);
        }
        library.forget(path);
        self.workspace.apply(Edit::Replace { graph: outer, label: "make group" });
        self.workspace.top_mut().selection = [Item::Node(id)].into();
    }

    pub(super) fn reload(&mut self, depth: usize) {
        let (level, library) = self.workspace.level_mut(depth);
        match level.file.reload(library) {
            Ok(()) => {
                let name = level.file.name();
                self.tell(format!("Reloaded {name}"));
            }
            Err(error) => self.complain(format!("Could not reload {error}")),
        }
        self.workspace.change_document(|_| {});
        self.preview.invalidate();
    }

    pub(super) fn reload_changed_files(&mut self) {
        for path in self.watcher.take_changed() {
            let Some(depth) =
                self.workspace.levels().iter().position(|level| level.file.path == path)
            else {
                self.workspace.library.forget(&path);
                self.preview.invalidate();
                continue;
            };
            let file = &mut self.workspace.level_mut(depth).0.file;
            match (file.has_changed_on_disk(), file.document.is_modified()) {
                (true, false) => self.reload(depth),
                (is_outdated, _) => file.is_outdated = is_outdated,
            }
        }
    }

    pub(super) fn recover(&mut self, recovery: Recovery) {
        recovery.restore(&mut self.workspace);
        self.start_afresh();
        // The old autosave goes only once the edits are in a new one.
        if self.autosave.store(&self.workspace).is_ok() {
            recovery.discard();
        }
    }
}
