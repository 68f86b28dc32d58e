//! What the editor does with files.

use super::Editor;
use super::questions::{Dialog, Intent, Purpose};
use crate::app::autosave::Recovery;
use crate::app::diagram::{Port, selected_nodes};
use crate::app::document::Edit;
use crate::app::files::OpenFile;
use crate::app::paths::{self, FileError};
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

    pub(super) fn is_open(&self, path: &Path) -> bool {
        self.workspace
            .levels()
            .iter()
            .any(|level| level.file.path == path && !level.file.is_untitled())
    }

    /// Adds what an example would give a game to the graph on the canvas.
    pub(super) fn add_layers_of(&mut self, path: &Path) {
        let mut graph = match OpenFile::open(path) {
            _ if self.workspace.is_plan() => {
                return self.complain("A plan cannot be edited".into());
            }
            Ok(file) => file.document.graph().clone(),
            Err(error) => return self.fail("Could not open", error),
        };
        let own = self.workspace.top().file.path.clone();
        paths::rebase(&mut graph, path, &own, &self.workspace.library);
        self.workspace.apply(Edit::Merge(graph));
        self.workspace.top_mut().canvas.frame_all();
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
        let file = self.workspace.file();
        if file.is_on_disk() {
            self.save_carefully(file.path.clone(), then);
        } else {
            self.choose_path(Purpose::SaveAs(then));
        }
    }

    pub(super) fn save_carefully(&mut self, path: PathBuf, then: Option<Intent>) {
        let file = self.workspace.file();
        match file.loss_from_saving(&path) {
            _ if path != file.path && self.is_open(&path) => {
                self.fail("Could not save", "That file is the graph which uses this group.");
            }
            Some(loss) => self.dialog = Some(Dialog::Overwrite { path, loss, then }),
            None => self.write(&path, then),
        }
    }

    pub(super) fn write(&mut self, path: &Path, then: Option<Intent>) {
        let (depth, has_moved) = (self.workspace.file_depth(), self.workspace.file().path != path);
        if has_moved {
            self.workspace.close_held(depth);
        }
        let (level, library) = self.workspace.level_mut(depth);
        if let Err(error) = level.file.save(path, library) {
            return self.fail("Could not save", format!("{error}\nYour edits are still here."));
        }
        if let Some(group) = level.group.clone().filter(|_| has_moved) {
            let (outer, library) = self.workspace.level_mut(depth - 1);
            let written = paths::relative(&outer.file.path, path);
            outer.file.document.apply(Edit::set(&group, "file", written.as_str()), library);
            outer.file.document.end_step();
            self.workspace.copy_out_from(depth - 1);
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

    pub(super) fn reload(&mut self, depth: usize) {
        // An open group's own file may have unsaved edits.
        if self.workspace.levels()[depth + 1..].iter().all(|level| !level.is_modified()) {
            self.workspace.close_held(depth);
        }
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
