//! Makes, opens and dissolves groups.

use super::Editor;
use crate::app::diagram::{Item, selected_nodes};
use crate::app::document::{Edit, Grouping, ungroup};
use crate::app::files::{OpenFile, write_graph};
use crate::app::paths;
use crate::app::workspace::Level;
use emberwire_nodes::{Graph, Node};
use std::path::Path;

/// How deep groups may nest in one file, which limits how deep its brackets do.
const DEEPEST: usize = 8;

fn depth_of(graph: &Graph) -> usize {
    graph
        .nodes
        .iter()
        .filter_map(|node| Some(1 + depth_of(node.graph.as_ref()?)))
        .max()
        .unwrap_or(0)
}

impl Editor {
    /// The first selected group, and the file that it names.
    fn selected_group(&self) -> Option<(Node, String)> {
        let Level { file, selection, .. } = self.workspace.top();
        selected_nodes(selection).find_map(|id| {
            let node = file.document.graph().node(id)?;
            Some((node.clone(), self.preview.diagram.card(id)?.text(node, "file")?))
        })
    }

    /// Reads a group's file, or says why that failed.
    fn group_file(&mut self, written: &str) -> Option<OpenFile> {
        match OpenFile::open(&paths::resolve(&self.workspace.top().file.path, written)) {
            _ if written.is_empty() => self.complain("This group has no file yet".into()),
            Ok(file) if file.plan.is_some() => {
                self.complain("That file is a plan, not a graph".into())
            }
            Ok(file) => return Some(file),
            Err(error) => self.fail("Could not open the group", error),
        }
        None
    }

    pub(super) fn open_group(&mut self) -> Option<()> {
        let (node, written) = self.selected_group()?;
        if self.workspace.push_held(&node.id).is_none() {
            let file = self.group_file(&written)?;
            if self.is_open(&file.path) {
                self.complain("That group is open already".into());
                return None;
            }
            self.workspace.push(Level::new(file, Some(node.id)));
        }
        self.preview.invalidate();
        Some(())
    }

    pub(super) fn ungroup(&mut self) -> Option<()> {
        let (node, written) = self.selected_group()?;
        let inner = match node.graph {
            Some(held) => *held,
            None => {
                let file = self.group_file(&written)?;
                let (mut inner, own) =
                    (file.document.graph().clone(), &self.workspace.top().file.path);
                paths::rebase(&mut inner, &file.path, own, &self.workspace.library);
                inner
            }
        };
        let (level, library) = self.workspace.top_and_library();
        let (graph, added) = ungroup(level.file.document.graph(), &node.id, inner, library)?;
        self.workspace.apply(Edit::Replace { graph, label: "ungroup" });
        self.workspace.top_mut().selection = added;
        Some(())
    }

    /// With no path, the group holds its graph.
    pub(super) fn make_group(&mut self, path: Option<&Path>) {
        let is_used = |path| self.is_open(path) || self.preview.files.iter().any(|it| it == path);
        if path.is_some_and(is_used) {
            let reason = "It would replace a file that this effect is made of.";
            return self.fail("Could not make the group", reason);
        }
        let outside = self.workspace.levels().len() - 1 - self.workspace.file_depth();
        let (Level { file, selection, .. }, library) = self.workspace.top_and_library();
        let name = path.and_then(Path::file_stem).map_or("Group".into(), |it| it.to_string_lossy());
        let written = path.map(|path| paths::relative(&file.path, path));
        let (graph, diagram) = (file.document.graph(), &self.preview.diagram);
        let items = diagram.with_contents(selection);
        let Grouping { outer, inner, id } =
            match Grouping::new(graph, diagram, &items, &name, written.as_deref()) {
                Ok(grouping) if outside + depth_of(&grouping.outer) <= DEEPEST => grouping,
                Ok(_) => return self.complain(format!("Groups nest {DEEPEST} deep in one file")),
                Err(error) => return self.complain(error.to_string()),
            };
        if let Some(path) = path {
            if let Err(error) = write_graph(inner, &file.path, path, library) {
                return self.fail("Could not make the group", error);
            }
            library.forget(path);
        }
        self.workspace.apply(Edit::Replace { graph: outer, label: "make group" });
        self.workspace.top_mut().selection = [Item::Node(id)].into();
    }
}
