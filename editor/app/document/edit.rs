//! Everything that can be done to a graph.

use super::ids::{free_id, is_valid_id};
use super::{Attachment, clipboard, wiring};
use crate::app::diagram::{Card, Diagram, Item, Port, Selection, place};
use crate::app::library::Library;
use egui::{Pos2, Vec2};
use emberwire_nodes::{Camera, Graph, Node, Note, Value};

/// An edit that names something which is gone, or a wire that is refused, does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// With no place, the node stands next to what it is attached to.
    Add {
        node: Node,
        attachment: Option<Attachment>,
    },
    Paste {
        fragment: Graph,
        at: Pos2,
    },
    Duplicate(Selection),
    /// Closes the chains that the nodes stood in.
    Delete(Selection),
    Move {
        items: Selection,
        by: Vec2,
    },
    /// Takes a node out of its chain, and puts it in the wire that feeds an input.
    Splice {
        node: String,
        by: Vec2,
        before: Port,
    },
    /// `moved_from` is the input that the wire was pulled out of.
    Connect {
        source: Port,
        target: Port,
        moved_from: Option<Port>,
    },
    Disconnect(Port),
    /// No value resets the input to its default.
    Set {
        input: Port,
        value: Option<Value>,
    },
    Rename {
        node: String,
        id: String,
    },
    /// Bypasses the nodes, unless all of them are bypassed already.
    ToggleBypass(Selection),
    /// The same for marking them as scenery.
    ToggleScenery(Selection),
    AddNote(Pos2),
    SetNote {
        note: usize,
        text: String,
    },
    Tidy,
    SetName(String),
    SetSeed(u64),
    SetStepRate(u32),
    SetCamera(Option<Camera>),
    Replace {
        graph: Graph,
        label: &'static str,
    },
}

impl Edit {
    pub fn set(node: &str, input: &str, value: impl Into<Value>) -> Self {
        Self::Set { input: Port::new(node, input), value: Some(value.into()) }
    }

    /// What follows "Undo" in the menu.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Add { node, .. } => return format!("add {}", node.kind),
            Self::Set { input, .. } => return format!("set {}.{}", input.node, input.name),
            Self::Paste { .. } => "paste",
            Self::Duplicate(_) => "duplicate",
            Self::Delete(_) => "delete",
            Self::Move { .. } => "move",
            Self::Splice { .. } => "splice",
            Self::Connect { .. } => "wire",
            Self::Disconnect(_) => "unwire",
            Self::Rename { .. } => "rename",
            Self::ToggleBypass(_) => "bypass",
            Self::ToggleScenery(_) => "scenery",
            Self::AddNote(_) => "add note",
            Self::SetNote { .. } => "write note",
            Self::Tidy => "tidy",
            Self::SetName(_) => "set name",
            Self::SetSeed(_) => "set seed",
            Self::SetStepRate(_) => "set step rate",
            Self::SetCamera(_) => "set camera",
            Self::Replace { label, .. } => label,
        }
        .into()
    }

    /// Whether a drag or typing makes a run of such edits.
    pub(super) fn is_gesture(&self) -> bool {
        matches!(
            self,
            Self::Set { .. }
                | Self::SetNote { .. }
                | Self::SetName(_)
                | Self::SetSeed(_)
                | Self::SetStepRate(_)
        )
    }

    /// Returns the items that it added.
    pub(super) fn apply(self, graph: &mut Graph, library: &mut Library) -> Option<Selection> {
        // What changes the shape of a graph first pins it, or its layout would jump.
        let mut pinned = |graph: &mut Graph| {
            let diagram = Diagram::new(graph, library);
            diagram.pin(graph);
            diagram
        };
        match self {
            Self::Add { mut node, attachment } => {
                pinned(graph);
                node.id = free_id(&node.id, |id| graph.node(id).is_some());
                let added = Item::Node(node.id.clone());
                wiring::add(graph, node, attachment.as_ref(), library);
                return Some([added].into());
            }
            Self::Paste { fragment, at } => {
                pinned(graph);
                return Some(clipboard::paste(graph, fragment, at, library));
            }
            Self::Duplicate(items) => {
                let diagram = pinned(graph);
                return clipboard::duplicate(graph, &diagram, &items);
            }
            Self::Delete(items) => {
                let diagram = pinned(graph);
                wiring::delete(graph, &diagram, &items);
            }
            Self::Move { items, by } => {
                pinned(graph);
                shift(graph, &items, by);
            }
            Self::Splice { node, by, before } => {
                pinned(graph);
                shift(graph, &[Item::Node(node.clone())].into(), by);
                wiring::splice(graph, &node, &before, library);
            }
            Self::Connect { source, target, moved_from } => {
                let diagram = pinned(graph);
                diagram.check(&source, &target).ok()?;
                if let Some(input) = moved_from {
                    wiring::set_wire(graph, &diagram, &input, None);
                }
                wiring::set_wire(graph, &diagram, &target, Some(&source));
                if diagram.card(&target.node)?.input(&target.name).is_none() {
                    wiring::make_room(graph, &target.node, library);
                }
            }
            Self::Disconnect(input) => {
                let diagram = pinned(graph);
                wiring::set_wire(graph, &diagram, &input, None);
            }
            Self::AddNote(at) => {
                pinned(graph);
                let mut note = Note::default();
                note.at = place(at, Vec2::ZERO);
                graph.notes.push(note);
                return Some([Item::Note(graph.notes.len() - 1)].into());
            }
            Self::SetNote { note, text } => {
                pinned(graph);
                graph.notes.get_mut(note)?.text = text;
            }
            Self::Set { input, value } => set(graph, input, value, library)?,
            Self::Rename { node, id } => {
                if !is_valid_id(&id) || graph.node(&id).is_some() {
                    return None;
                }
                graph.node_mut(&node)?.id = id.clone();
                let wires = graph.nodes.iter_mut().flat_map(|node| node.wires.values_mut());
                wires.filter(|wire| wire.node == node).for_each(|wire| wire.node = id.clone());
                return Some([Item::Node(id)].into());
            }
            Self::ToggleBypass(items) => toggle(graph, &items, |node| &mut node.bypass),
            Self::ToggleScenery(items) => toggle(graph, &items, |node| &mut node.scenery),
            Self::Tidy => {
                graph.nodes.iter_mut().for_each(|node| node.at = None);
                graph.notes.iter_mut().for_each(|note| note.at = None);
            }
            Self::SetName(name) => graph.name = name,
            Self::SetSeed(seed) => graph.seed = seed,
            Self::SetStepRate(rate) => graph.steps_per_second = rate,
            Self::SetCamera(camera) => graph.camera = camera,
            Self::Replace { graph: other, .. } => *graph = other,
        }
        None
    }
}

fn set(graph: &mut Graph, input: Port, value: Option<Value>, library: &mut Library) -> Option<()> {
    let mut node = graph.node(&input.node)?.clone();
    let before = Card::new(&node, library.kind_of(&node));
    node.values.retain(|key, _| before.input_name(key) != input.name);
    node.values.extend(value.map(|value| (input.name, value)));
    // A formula or a group's file decides which ports show.
    let is_resized = Card::new(&node, library.kind_of(&node)).rect != before.rect;
    if is_resized {
        Diagram::new(graph, library).pin(graph);
    }
    graph.node_mut(&input.node)?.values = node.values;
    if is_resized {
        wiring::make_room(graph, &input.node, library);
    }
    Some(())
}

/// Turns a switch of some nodes on, unless it is on in all of them.
fn toggle(graph: &mut Graph, items: &Selection, switch: fn(&mut Node) -> &mut bool) {
    let is_selected = |node: &&mut Node| items.contains(&Item::Node(node.id.clone()));
    let switches: Vec<_> = graph.nodes.iter_mut().filter(is_selected).map(switch).collect();
    let is_on = switches.iter().any(|switch| !**switch);
    switches.into_iter().for_each(|switch| *switch = is_on);
}

fn shift(graph: &mut Graph, items: &Selection, by: Vec2) {
    for item in items {
        let at = match item {
            Item::Node(id) => graph.node_mut(id).map(|node| &mut node.at),
            Item::Note(note) => graph.notes.get_mut(*note).map(|note| &mut note.at),
        };
        if let Some(at) = at {
            *at = place(at.unwrap_or_default().into(), by);
        }
    }
}
