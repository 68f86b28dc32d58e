//! The open graph, and the groups that have been opened from it.

use super::canvas::Canvas;
use super::diagram::{Diagram, Item, Selection};
use super::document::{Document, Edit};
use super::files::OpenFile;
use super::library::Library;
use emberwire_nodes::{Compilation, Registry};
use std::collections::{HashMap, HashSet};

/// One graph, and how it is being looked at.
pub struct Level {
    pub file: OpenFile,
    /// The id of the group node that it was opened from.
    pub group: Option<String>,
    /// Whether that node holds it. Its file is then only a stand-in, and each edit is copied into the node.
    pub is_held: bool,
    pub canvas: Canvas,
    pub selection: Selection,
    pub solo: Selection,
}

impl Level {
    pub fn new(file: OpenFile, group: Option<String>) -> Self {
        let (canvas, selection, solo) = Default::default();
        Self { file, group, is_held: false, canvas, selection, solo }
    }

    /// Whether its own file is yet to be saved.
    pub fn is_modified(&self) -> bool {
        !self.is_held && self.file.document.is_modified()
    }

    pub fn name(&self) -> String {
        self.group.clone().filter(|_| self.is_held).unwrap_or_else(|| self.file.name())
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

    /// Opens the graph that a group on the canvas holds.
    pub fn push_held(&mut self, group: &str) -> Option<()> {
        let outer = &self.top().file;
        let mut file = OpenFile::unsaved(outer.path.clone());
        file.document =
            Document::new(outer.document.graph().node(group)?.graph.as_deref()?.clone());
        self.push(Level { is_held: true, ..Level::new(file, Some(group.into())) });
        Some(())
    }

    /// The depth of the graph whose file has what is on the canvas.
    pub fn file_depth(&self) -> usize {
        self.levels.iter().rposition(|level| !level.is_held).unwrap_or(0)
    }

    pub fn file(&self) -> &OpenFile {
        &self.levels[self.file_depth()].file
    }

    /// Closes the groups that the file at a depth holds, and all that was opened from them.
    pub fn close_held(&mut self, depth: usize) {
        if self.levels.get(depth + 1).is_some_and(|level| level.is_held) {
            self.levels.truncate(depth + 1);
        }
    }

    /// Copies a held graph out to its file's. All that one visit changes is one step of undo there.
    pub fn copy_out_from(&mut self, changed: usize) {
        for depth in (0..changed).rev() {
            if !self.levels[depth + 1].is_held {
                break;
            }
            let inner = &self.levels[depth + 1];
            let (node, graph) =
                (inner.group.clone().unwrap_or_default(), inner.file.document.graph().clone());
            let (outer, library) = self.level_mut(depth);
            outer.file.document.apply(Edit::SetGroup { node, graph }, library);
        }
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
        self.follow_change();
    }

    pub fn change_document(&mut self, change: impl FnOnce(&mut Document)) {
        change(&mut self.top_mut().file.document);
        self.follow_change();
    }

    /// Passes a change on, and drops from the selection what is gone.
    fn follow_change(&mut self) {
        self.copy_out_from(self.levels.len() - 1);
        let Level { file, selection, solo, .. } = self.top_mut();
        let graph = file.document.graph();
        let ids: HashSet<&str> = graph.nodes.iter().map(|node| node.id.as_str()).collect();
        for items in [selection, solo] {
            items.retain(|item| match item {
                Item::Node(id) => ids.contains(id.as_str()),
                Item::Note(note) => *note < graph.notes.len(),
                Item::Frame(frame) => *frame < graph.frames.len(),
                Item::Reroute(input, index) => (graph.node(&input.node))
                    .and_then(|node| node.reroutes.get(&input.name)?.get(*index))
                    .is_some(),
            });
        }
    }

    /// Compiles the whole effect with its open groups as they are now, and with some nodes of the
    /// graph on the canvas switched off.
    pub fn compile(&mut self, muted: &HashSet<String>) -> Compilation {
        let (mut graph, mut drafts) = (self.top().file.document.graph().clone(), HashMap::new());
        graph.nodes.iter_mut().for_each(|node| node.bypass |= muted.contains(&node.id));
        for [outer, level] in self.levels.array_windows().rev() {
            let inner = std::mem::replace(&mut graph, outer.file.document.graph().clone());
            match level.group.as_ref().filter(|_| level.is_held).and_then(|id| graph.node_mut(id)) {
                Some(group) => group.graph = Some(Box::new(inner)),
                None => _ = drafts.insert(level.file.path.clone(), inner.to_ron().into()),
            }
        }
        self.library.set_drafts(drafts);
        self.library.compile(&graph, &self.levels[0].file.path)
    }
}
