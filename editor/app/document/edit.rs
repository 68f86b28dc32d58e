//! Everything that can be done to a graph.

use super::ids::{free_id, is_valid_id};
use super::{Attachment, Layer, clipboard, frames, layers, wiring};
use crate::app::diagram::{Card, Diagram, Item, Port, Selection, place, selected_nodes};
use crate::app::library::Library;
use egui::{Pos2, Vec2};
use emberwire_nodes::{Camera, Family, Graph, Node, Note, Value};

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
    AddLayer(Layer),
    /// Adds what another effect would give a game. Its paths must be relative to this one.
    Merge(Graph),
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
    /// Sets some times of one node, as a drag on its track does.
    Retime {
        node: String,
        seconds: Vec<(&'static str, f64)>,
    },
    /// Replaces the graph that a group holds.
    SetGroup {
        node: String,
        graph: Graph,
    },
    Rename {
        node: String,
        id: String,
    },
    /// Bypasses the nodes, unless all of them are bypassed already.
    ToggleBypass(Selection),
    /// The same for marking them as scenery.
    ToggleScenery(Selection),
    ToggleCollapse(Selection),
    TogglePreview(Selection),
    AddFrame(Selection),
    LeaveFrame(Selection),
    SetFrame {
        frame: usize,
        title: String,
        color: [u8; 3],
    },
    /// `index` is its place among the points of the wire into `input`.
    AddReroute {
        input: Port,
        index: usize,
        at: Pos2,
    },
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
            Self::AddLayer(_) => "add layer",
            Self::Merge(_) => "add layers",
            Self::Retime { .. } => "retime",
            Self::SetGroup { .. } => "edit group",
            Self::ToggleCollapse(_) => "collapse",
            Self::TogglePreview(_) => "preview",
            Self::AddFrame(_) => "frame",
            Self::LeaveFrame(_) => "leave frame",
            Self::SetFrame { .. } => "edit frame",
            Self::AddReroute { .. } => "reroute",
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
                | Self::Retime { .. }
                | Self::SetGroup { .. }
                | Self::SetFrame { .. }
                | Self::SetNote { .. }
                | Self::SetName(_)
                | Self::SetSeed(_)
                | Self::SetStepRate(_)
        )
    }

    /// Returns the items that it added.
    pub(super) fn apply(self, graph: &mut Graph, library: &mut Library) -> Option<Selection> {
        let may_strand = matches!(self, Self::Delete(_) | Self::Paste { .. } | Self::Duplicate(_));
        let added = self.change(graph, library);
        if may_strand {
            for Node { reroutes, wires, .. } in &mut graph.nodes {
                reroutes.retain(|input, points| !points.is_empty() && wires.contains_key(input));
            }
        }
        added
    }

    fn change(self, graph: &mut Graph, library: &mut Library) -> Option<Selection> {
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
                let added = Selection::from([Item::Node(node.id.clone())]);
                match &attachment {
                    Some(Attachment::After(port) | Attachment::Before(port))
                        if node.at.is_none() =>
                    {
                        frames::join_beside(graph, &node.id, &port.node);
                    }
                    _ => {}
                }
                let is_placed = node.at.is_some();
                wiring::add(graph, node, attachment.as_ref(), library);
                if is_placed {
                    frames::join_where_dropped(
                        graph,
                        &Diagram::new(graph, library),
                        &added,
                        Vec2::ZERO,
                    );
                }
                return Some(added);
            }
            Self::Paste { fragment, at } => {
                pinned(graph);
                return Some(clipboard::paste(graph, fragment, at, library));
            }
            Self::AddLayer(layer) => {
                let diagram = pinned(graph);
                return layers::add(graph, &diagram, &layer, library);
            }
            Self::Merge(other) => {
                let diagram = pinned(graph);
                return Some(layers::merge(graph, &diagram, other, library));
            }
            Self::Duplicate(items) => {
                let diagram = pinned(graph);
                return clipboard::duplicate(graph, &diagram, &items);
            }
            Self::Delete(items) => {
                let diagram = pinned(graph);
                wiring::delete(graph, &diagram, &items);
                frames::delete(graph, &items);
                // From the last, so that the indices of the others hold.
                for item in items.iter().rev() {
                    if let Item::Reroute(input, index) = item
                        && let Some(points) = reroutes(graph, input).filter(|it| *index < it.len())
                    {
                        points.remove(*index);
                    }
                }
                return Some(Selection::new());
            }
            Self::Move { items, by } => {
                let diagram = pinned(graph);
                shift(graph, &diagram.with_contents(&items), by);
                frames::join_where_dropped(graph, &diagram, &items, by);
            }
            Self::Splice { node, by, before } => {
                pinned(graph);
                shift(graph, &[Item::Node(node.clone())].into(), by);
                wiring::splice(graph, &node, &before, library);
                frames::join_beside(graph, &node, &before.node);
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
            Self::Retime { node, seconds } => {
                for (input, value) in seconds {
                    set(graph, Port::new(&node, input), Some(value.into()), library)?;
                }
            }
            Self::SetGroup { node, graph: inner } => {
                reshape(graph, &node, library, |_, node| node.graph = Some(Box::new(inner)))?;
            }
            Self::ToggleCollapse(items) => {
                pinned(graph);
                toggle(graph, &items, |node| &mut node.collapsed);
                selected_nodes(&items).for_each(|id| wiring::make_room(graph, id, library));
            }
            Self::TogglePreview(items) => {
                let diagram = pinned(graph);
                let cards = selected_nodes(&items).filter_map(|id| diagram.card(id));
                let cards = Vec::from_iter(cards.filter(|card| card.previewed().is_some()));
                let is_on = cards.iter().any(|card| !card.has_preview);
                for card in cards {
                    let node = graph.node_mut(&card.id)?;
                    let is_usual = is_on == (card.family() == Some(Family::Material));
                    (node.preview, node.collapsed) = ((!is_usual).then_some(is_on), false);
                    wiring::make_room(graph, &card.id, library);
                }
            }
            Self::AddFrame(items) => {
                pinned(graph);
                return frames::add(graph, &items, "Frame", frames::fresh_color(graph));
            }
            Self::LeaveFrame(items) => {
                pinned(graph);
                frames::leave(graph, &items);
            }
            Self::SetFrame { frame, title, color } => {
                let frame = graph.frames.get_mut(frame)?;
                (frame.title, frame.color) = (title, color);
            }
            Self::AddReroute { input, index, at } => {
                pinned(graph).link_into(&input)?;
                let points =
                    graph.node_mut(&input.node)?.reroutes.entry(input.name.clone()).or_default();
                let index = index.min(points.len());
                points.insert(index, at.round().into());
                return Some([Item::Reroute(input, index)].into());
            }
            Self::Rename { node, id } => {
                if !is_valid_id(&id) || graph.node(&id).is_some() {
                    return None;
                }
                graph.node_mut(&node)?.id = id.clone();
                let wires = graph.nodes.iter_mut().flat_map(|node| node.wires.values_mut());
                wires.filter(|wire| wire.node == node).for_each(|wire| wire.node = id.clone());
                let framed = graph.frames.iter_mut().flat_map(|frame| &mut frame.nodes);
                framed.filter(|framed| **framed == node).for_each(|framed| *framed = id.clone());
                return Some([Item::Node(id)].into());
            }
            Self::ToggleBypass(items) => toggle(graph, &items, |node| &mut node.bypass),
            Self::ToggleScenery(items) => toggle(graph, &items, |node| &mut node.scenery),
            Self::Tidy => {
                graph.nodes.iter_mut().for_each(|node| node.at = None);
                graph.nodes.iter_mut().for_each(|node| node.reroutes.clear());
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
    reshape(graph, &input.node, library, |card, node| {
        node.values.retain(|key, _| card.input_name(key) != input.name);
        node.values.extend(value.map(|value| (input.name.clone(), value)));
    })
}

/// Changes a node in a way that may resize it: a formula or a group's graph decides which ports show.
fn reshape(
    graph: &mut Graph,
    id: &str,
    library: &mut Library,
    change: impl FnOnce(&Card, &mut Node),
) -> Option<()> {
    let mut node = graph.node(id)?.clone();
    let before = Card::new(&node, library.kind_of(&node));
    change(&before, &mut node);
    let is_resized = Card::new(&node, library.kind_of(&node)).rect != before.rect;
    if is_resized {
        Diagram::new(graph, library).pin(graph);
    }
    let own = graph.node_mut(id)?;
    node.at = own.at;
    *own = node;
    if is_resized {
        wiring::make_room(graph, id, library);
    }
    Some(())
}

fn reroutes<'a>(graph: &'a mut Graph, input: &Port) -> Option<&'a mut Vec<[f32; 2]>> {
    graph.node_mut(&input.node)?.reroutes.get_mut(&input.name)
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
            Item::Frame(_) => None,
            Item::Reroute(input, index) => {
                if let Some(point) = reroutes(graph, input).and_then(|it| it.get_mut(*index)) {
                    *point = (Pos2::from(*point) + by).round().into();
                }
                None
            }
        };
        if let Some(at) = at {
            *at = place(at.unwrap_or_default().into(), by);
        }
    }
}
