//! The graph being edited. It changes only through [`Edit`]s, all of which can be undone.

mod clipboard;
mod edit;
mod frames;
mod group;
mod history;
mod ids;
mod layers;
mod ungroup;
mod wiring;

pub use clipboard::{copy, read_fragment};
pub use edit::Edit;
pub use group::Grouping;
pub use ids::is_valid_id;
pub use layers::Layer;
pub use ungroup::ungroup;
pub use wiring::Attachment;

use super::diagram::Selection;
use super::library::Library;
use emberwire_nodes::{Graph, Node};
use history::History;
use std::sync::atomic::{AtomicU64, Ordering};

pub struct Document {
    graph: Graph,
    /// The graph as its file has it.
    saved: Graph,
    is_modified: bool,
    history: History,
    revision: u64,
}

impl Document {
    pub fn new(graph: Graph) -> Self {
        let (saved, history) = (graph.clone(), History::default());
        Self { graph, saved, is_modified: false, history, revision: next_revision() }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// A number that no other state of any document has.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_modified(&self) -> bool {
        self.is_modified
    }

    /// Makes an edit, and returns what it added. Like edits join into one step until
    /// [`end_step`](Self::end_step).
    pub fn apply(&mut self, edit: Edit, library: &mut Library) -> Option<Selection> {
        self.history.begin(edit.label(), &self.graph);
        let is_gesture = edit.is_gesture();
        let added = edit.apply(&mut self.graph, library);
        if !is_gesture {
            self.end_step();
        }
        self.touch();
        added
    }

    /// Ends a drag or a spell of typing.
    pub fn end_step(&mut self) {
        self.history.end(&self.graph);
    }

    pub fn undo(&mut self) {
        self.history.undo(&mut self.graph);
        self.touch();
    }

    pub fn redo(&mut self) {
        self.history.redo(&mut self.graph);
        self.touch();
    }

    /// What [`undo`](Self::undo) would take back.
    pub fn undo_label(&self) -> Option<&str> {
        self.history.undo_label()
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.history.redo_label()
    }

    pub fn mark_saved(&mut self) {
        self.end_step();
        self.saved = self.graph.clone();
        self.touch();
    }

    /// Changes every node, past and future ones too: for paths, when the file moves.
    pub fn rewrite(&mut self, mut change: impl FnMut(&mut Node)) {
        self.end_step();
        self.graph.nodes.iter_mut().chain(self.history.nodes_mut()).for_each(&mut change);
        self.touch();
    }

    fn touch(&mut self) {
        self.is_modified = self.graph != self.saved;
        self.revision = next_revision();
    }
}

fn next_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
