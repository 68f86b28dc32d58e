//! Adds whole layers: an emitter with all that makes it show.

use super::ids::free_id;
use super::{Attachment, clipboard, frames, wiring};
use crate::app::diagram::{Diagram, Item, LANE_GAP, Port, Selection, selected_nodes};
use crate::app::library::Library;
use crate::app::theme;
use egui::{Pos2, vec2};
use emberwire_nodes::{Family, Graph, Node, PortType, Setting, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The kind of its renderer.
    pub renderer: String,
    /// A node of the chain whose particles give birth to it.
    pub parent: Option<String>,
}

/// Clear of all that is there.
fn free_corner(diagram: &Diagram) -> Pos2 {
    diagram.bounds(|_| true).map_or(Pos2::ZERO, |all| all.right_top() + vec2(2.0 * LANE_GAP, 0.0))
}

/// Whether the graph has emitters, and all of them end.
fn is_one_shot(graph: &Graph, diagram: &Diagram) -> bool {
    let nodes = graph.nodes.iter().zip(&diagram.cards).filter(|(node, _)| !node.scenery);
    let mut emitters = nodes.filter(|(_, card)| card.family() == Some(Family::Emitter)).peekable();
    emitters.peek().is_some()
        && emitters.all(|(node, card)| card.setting(node, "duration") != Some(Setting::Number(0.0)))
}

/// The last node of a chain that still passes particles on.
fn last_passing(diagram: &Diagram, card: usize) -> Option<usize> {
    let passes = |&card: &usize| diagram.cards[card].outputs.iter().any(|it| it.is_chain());
    let next = |&card: &usize| {
        let onward = diagram
            .links
            .iter()
            .filter(|it| it.from == card && diagram.carried(it) == PortType::Particles);
        onward.map(|link| link.to).find(passes)
    };
    std::iter::successors(diagram.chain_before(card).find(passes), next)
        .take(diagram.cards.len())
        .last()
}

/// Gives its emitter.
pub fn add(
    graph: &mut Graph,
    diagram: &Diagram,
    layer: &Layer,
    library: &mut Library,
) -> Option<Selection> {
    let form = layer.renderer.trim_end_matches("_renderer");
    let wanted = match form {
        "line" => "streaks",
        "ring" | "mesh" | "ribbon" => form,
        _ => &format!("{form}s"),
    };
    let name = free_id(wanted, |id| graph.node(id).is_some());
    let (is_single, is_child) = (matches!(form, "ring" | "mesh"), layer.parent.is_some());
    let mut emitter = match &layer.parent {
        Some(parent) => {
            let last = &diagram.cards[last_passing(diagram, diagram.index(parent)?)?];
            let output = &last.outputs.iter().find(|socket| socket.is_chain())?.name;
            let id = free_id(&format!("{name}_timer"), |id| graph.node(id).is_some());
            let timer = Node::new(&id, "on_interval")
                .with_value("rate", if is_single { 2.0 } else { 20.0 });
            frames::join_beside(graph, &id, &last.id);
            wiring::add(
                graph,
                timer,
                Some(&Attachment::After(Port::new(&last.id, output))),
                library,
            );
            Node::new(&name, "event_emitter").with_wire("event", &format!("{id}.event"))
        }
        None if is_one_shot(graph, diagram) => Node::new(&name, "burst_emitter")
            .with_value("count", if is_single { 1.0 } else { 30.0 }),
        None => {
            Node::new(&name, "rate_emitter").with_value("rate", if is_single { 2.0 } else { 40.0 })
        }
    };
    emitter = emitter.with_value("lifetime", if is_child { 0.4 } else { 0.5 });

    let size = match form {
        "ring" => 3.0,
        "mesh" => 0.5,
        "sprite" => 0.25,
        _ => 0.05,
    };
    let part = |role: &str, kind: &str| Node::new(format!("{name}_{role}"), kind);
    let mut chain = vec![emitter];
    let speed = if is_child { 0.5 } else { 3.0 };
    chain.extend(
        (!is_single).then(|| part("velocity", "random_velocity").with_value("speed", speed)),
    );
    chain.push(part("size", "size").with_value("size", if is_child { size / 2.0 } else { size }));
    let mut renderer = part("renderer", &layer.renderer);
    renderer.values.extend((form == "ring").then(|| ("segments".into(), 64.0.into())));
    chain.extend([part("fade", "color_over_life"), renderer]);
    for index in 1..chain.len() {
        let before = chain[index - 1].id.as_str().into();
        chain[index].wires.insert("particles".into(), before);
    }
    let mut fragment = Graph::default();
    fragment.nodes = chain;
    let all = fragment.nodes.iter().map(|node| Item::Node(node.id.clone())).collect();
    frames::add(&mut fragment, &all, &theme::title(&name), frames::fresh_color(graph));
    let corner = free_corner(&Diagram::new(graph, library));
    clipboard::paste(graph, fragment, corner, library);
    Some([Item::Node(graph.node(&name)?.id.clone())].into())
}

/// Leaves out the other effect's scenery, and the values that only that reads.
pub fn merge(
    graph: &mut Graph,
    diagram: &Diagram,
    mut other: Graph,
    library: &mut Library,
) -> Selection {
    let own = Diagram::new(&other, library);
    let marked = (0..other.nodes.len()).filter(|&index| other.nodes[index].scenery);
    let is_scenery = own.downstream(marked, |_| true);
    let acts = |&card: &usize| own.cards[card].is_in_chain() || own.cards[card].outputs.is_empty();
    let is_kept =
        own.upstream((0..own.cards.len()).filter(acts).filter(|&it| !is_scenery[it]), |_| true);
    other.nodes = other.nodes.into_iter().zip(is_kept).filter(|it| it.1).map(|it| it.0).collect();
    other.notes.clear();

    // One name has one default.
    let is_parameter = |node: &Node| node.kind.eq_ignore_ascii_case("parameter");
    for node in other.nodes.iter_mut().filter(|node| is_parameter(node)) {
        let names =
            graph.nodes.iter().filter(|it| is_parameter(it)).filter_map(|it| it.values.get("name"));
        if let Some(Value::Text(name)) = node.values.get_mut("name") {
            *name = free_id(name, |name| names.clone().any(|taken| *taken == name.into()));
        }
    }
    if other.frames.is_empty() {
        let (all, title) =
            (other.nodes.iter().map(|it| Item::Node(it.id.clone())).collect(), other.name.clone());
        frames::add(&mut other, &all, &title, frames::fresh_color(graph));
    }
    let added = clipboard::paste(graph, other, free_corner(diagram), library);
    selected_nodes(&added).map(|id| Item::Node(id.into())).collect()
}
