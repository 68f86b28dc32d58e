//! The open graph, and the groups that have been opened from it.

use super::canvas::Canvas;
use super::diagram::{Diagram, Item, Selection};
use super::document::{Document, Edit};
use super::files::OpenFile;
use super::library::Library;
use emberwire_nodes::{Compilation, Registry};
use std::collections::HashSet;

/// One graph, and how it is being looked at.
pub struct Level {
    pub file: OpenFile,
    /// The id of the group node that it was opened from.
    pub group: Option<String>,
    pub canvas: Canvas,
    pub selection: Selection,
    pub solo: Selection,
}

impl Level {
    pub fn new(file: OpenFile, group: Option<String>) -> Self {
        let (canvas, selection, solo) = Default::default();
        Self { file, group, canvas, selection, solo }
    }
}

pub struct Workspace {
    /// Never empty. The first is the effect that plays, and the last is on the canvas.
    levels: Vec<Level>,
    pub library: Library,
}

impl Workspace {
    pub fn new(registry: Registry, file: OpenFile) -> Self {
        let mut workspace = Self { levels: Vec::new(), library: Library::new(registry) };
        workspace.push(Level::new(file, None));
        workspace
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    pub fn root(&self) -> &Level {
        &self.levels[0]
    }

    pub fn top(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    pub fn top_mut(&mut self) -> &mut Level {
        self.level_mut(self.levels.len() - 1).0
    }

    /// A level, and the library with its paths relative to that level.
    pub fn level_mut(&mut self, depth: usize) -> (&mut Level, &mut Library) {
        self.library.set_path(&self.levels[depth].file.path);
        (&mut self.levels[depth], &mut self.library)
    }

    pub fn top_and_library(&mut self) -> (&mut Level, &mut Library) {
        self.level_mut(self.levels.len() - 1)
    }

    pub fn push(&mut self, level: Level) {
        self.levels.push(level);
    }

    /// Closes the open group, if there is one.
    pub fn pop(&mut self) {
        self.levels.truncate((self.levels.len() - 1).max(1));
    }

    pub fn replace(&mut self, file: OpenFile) {
        self.levels = vec![Level::new(file, None)];
        self.library.forget_all();
    }

    pub fn is_plan(&self) -> bool {
        self.root().file.plan.is_some()
    }

    /// What the compiler puts before the ids of the nodes on the canvas.
    pub fn prefix(&self) -> String {
        self.levels
            .iter()
            .filter_map(|level| level.group.as_ref())
            .map(|id| format!("{id}/"))
            .collect()
    }

    pub fn diagram_after(&mut self, earlier: &Diagram) -> Diagram {
        let (level, library) = self.top_and_library();
        Diagram::after(earlier, level.file.document.graph(), library)
    }

    /// Edits the graph on the canvas, and selects what that adds.
    pub fn apply(&mut self, edit: Edit) {
        let is_tidy = edit == Edit::Tidy;
        let (level, library) = self.top_and_library();
        if level.file.plan.is_some() {
            return;
        }
        if let Some(added) = level.file.document.apply(edit, library) {
            level.selection = added;
            level.canvas.reveal_selection();
        }
        if is_tidy {
            level.canvas.frame_all()
        } else {
            level.canvas.settle()
        }
        self.drop_what_is_gone();
    }

    pub fn change_document(&mut self, change: impl FnOnce(&mut Document)) {
        change(&mut self.top_mut().file.document);
        self.drop_what_is_gone();
    }

    fn drop_what_is_gone(&mut self) {
        let Level { file, selection, solo, .. } = self.top_mut();
        let graph = file.document.graph();
        let ids: HashSet<&str> = graph.nodes.iter().map(|node| node.id.as_str()).collect();
        for items in [selection, solo] {
            items.retain(|item| match item {
                Item::Node(id) => ids.contains(id.as_str()),
                Item::Note(note) => *note < graph.notes.len(),
            });
        }
    }

    /// Compiles the whole effect with its open groups as they are now, and with some nodes of the
    /// graph on the canvas switched off.
    pub fn compile(&mut self, muted: &HashSet<String>) -> Compilation {
        let mut top = self.top().file.document.graph().clone();
        top.nodes.iter_mut().for_each(|node| node.bypass |= muted.contains(&node.id));
        let last = self.levels.len() - 1;
        let graph = |depth: usize| {
            if depth == last { &top } else { self.levels[depth].file.document.graph() }
        };
        let draft =
            |depth: usize| (self.levels[depth].file.path.clone(), graph(depth).to_ron().into());
        self.library.set_drafts((1..=last).map(draft).collect());
        self.library.compile(graph(0), &self.levels[0].file.path)
    }
}
