//! The edits that change wires. They take a graph in which everything has a place.

use super::ids::free_id;
use crate::app::diagram::{CHAIN_GAP, Card, Diagram, Item, LANE_GAP, Link, Port, Selection, place};
use crate::app::library::Library;
use egui::{Pos2, Rect, Vec2, vec2};
use emberwire_nodes::{Family, Graph, Node, NodeKind, PortType, Value};

/// The port that a new node is wired to.
#[derive(Clone, Debug, PartialEq)]
pub enum Attachment {
    /// It is fed by this output.
    After(Port),
    /// It feeds this input.
    Before(Port),
}

impl Attachment {
    /// The port of a kind that takes the wire, if one fits. One of the very same type comes first.
    pub fn port_on<'a>(&self, kind: &'a NodeKind, diagram: &Diagram) -> Option<&'a str> {
        match self {
            Self::After(port) => {
                let carried = diagram.card(&port.node)?.output(&port.name)?.port_type;
                let inputs =
                    kind.inputs.iter().filter(|it| it.wirable && carried.fits(it.port_type));
                let is_other = |it: PortType| it != carried && it != PortType::Any;
                Some(&inputs.min_by_key(|it| (it.advanced, is_other(it.port_type)))?.name)
            }
            Self::Before(port) => {
                let wanted = diagram.card(&port.node)?.declared(&port.name)?.port_type;
                let outputs = kind.outputs.iter().filter(|it| it.port_type.fits(wanted));
                Some(&outputs.min_by_key(|it| it.port_type != wanted)?.name)
            }
        }
    }
}

pub fn set_wire(graph: &mut Graph, diagram: &Diagram, input: &Port, source: Option<&Port>) {
    if let (Some(node), Some(card)) = (graph.node_mut(&input.node), diagram.card(&input.node)) {
        node.wires.retain(|key, _| card.input_name(key) != input.name);
        node.reroutes.remove(&input.name);
        node.wires.extend(source.map(|source| (input.name.clone(), diagram.wire_from(source))));
    }
}

pub fn make_room(graph: &mut Graph, node: &str, library: &mut Library) {
    let mut diagram = Diagram::new(graph, library);
    if let Some(card) = diagram.index(node) {
        diagram.make_room(card);
        diagram.pin(graph);
    }
}

pub fn add(
    graph: &mut Graph,
    mut node: Node,
    attachment: Option<&Attachment>,
    library: &mut Library,
) {
    let (id, is_placed) = (node.id.clone(), node.at.is_some());
    // Next to its neighbor in the file too, so that chains read from top to bottom there.
    let position = |port: &Port| graph.nodes.iter().position(|node| node.id == port.node);
    let index = match attachment {
        Some(Attachment::After(port)) if port.name == "particles" => position(port).map(|i| i + 1),
        Some(Attachment::Before(port)) => position(port),
        _ => None,
    };
    let index = index.unwrap_or(graph.nodes.len());
    if let Some(Attachment::Before(input)) = attachment {
        take_over_value(graph, &mut node, input, library);
    }
    graph.nodes.insert(index, node);
    let diagram = Diagram::new(graph, library);
    let corner = attachment.and_then(|it| attach(graph, &diagram, index, it, is_placed));
    if !is_placed {
        graph.nodes[index].at = place(corner.unwrap_or(diagram.cards[index].rect.min), Vec2::ZERO);
    }
    make_room(graph, &id, library);
}

/// Starts a new value node at what the input that it feeds is now, so that the effect does not jump.
fn take_over_value(
    graph: &Graph,
    node: &mut Node,
    input: &Port,
    library: &mut Library,
) -> Option<()> {
    let fed = graph.node(&input.node)?;
    let card = Card::new(fed, library.kind_of(fed));
    let declared = card.declared(&input.name).filter(|_| !card.is_wired(fed, &input.name))?;
    let value = Value::from(&card.setting(fed, &input.name)?);
    let kind = library.kind_of(node)?;
    let takers: &[&str] = match kind.name.as_str() {
        "number" | "vector" | "rgba" => &["value"],
        "random" => &["min", "max"],
        "math" => &["a"],
        "parameter" => &["default"],
        _ => &[],
    };
    for &taker in
        takers.iter().filter(|it| kind.find_input(it).is_some_and(|it| it.read(&value).is_ok()))
    {
        node.values.insert(taker.into(), value.clone());
    }
    if kind.name == "parameter" {
        let names = graph.nodes.iter().filter_map(|other| other.values.get("name"));
        let name = free_id(&input.name, |name| names.clone().any(|taken| *taken == name.into()));
        node.values.insert("name".into(), name.as_str().into());
        let range = ["min", "max"].into_iter().zip(declared.slider.into_iter().flatten());
        node.values.extend(range.map(|(end, number)| (end.into(), number.into())));
    }
    Some(())
}

/// Wires a new node in, and returns a good place for it.
fn attach(
    graph: &mut Graph,
    diagram: &Diagram,
    index: usize,
    attachment: &Attachment,
    is_placed: bool,
) -> Option<Pos2> {
    let card = &diagram.cards[index];
    let own = Port::new(&card.id, attachment.port_on(card.kind.as_ref()?, diagram)?);
    let mut pass_through = |link: &Link| {
        if let Some((input, output)) = diagram.way_through(card, link) {
            set_wire(graph, diagram, &input, Some(&link.source));
            set_wire(graph, diagram, &link.target, Some(&output));
        }
    };
    match attachment {
        Attachment::After(source) => {
            let neighbor = diagram.card(&source.node)?;
            let is_chain = neighbor.output(&source.name)?.is_chain();
            let followers: Vec<_> =
                diagram.links.iter().filter(|it| it.source == *source).collect();
            // Only a look node may begin a branch, and only when it is put to one side.
            let is_branch =
                card.outputs.is_empty() || (is_placed && card.family() == Some(Family::Look));
            if is_chain && !is_branch {
                followers.iter().for_each(|link| pass_through(link));
            }
            set_wire(graph, diagram, &own, Some(source));
            let below = neighbor.rect.left_bottom() + vec2(0.0, CHAIN_GAP);
            let aside = vec2(neighbor.rect.width() + 2.0 * LANE_GAP, 0.0);
            Some(match (is_chain, is_branch && !followers.is_empty()) {
                (true, false) => below,
                (true, true) => first_clear(diagram, card, below + aside, aside),
                (false, _) => first_clear(diagram, card, neighbor.rect.min + aside, aside),
            })
        }
        Attachment::Before(target) => {
            let neighbor = diagram.card(&target.node)?;
            let socket = neighbor.input(&target.name);
            let is_chain = socket.is_some_and(|socket| socket.is_chain());
            let link = diagram.link_into(target);
            set_wire(graph, diagram, target, Some(&own));
            if let Some((input, _)) = link.and_then(|link| diagram.way_through(card, link)) {
                set_wire(graph, diagram, &input, link.map(|link| &link.source));
            }
            let aside = vec2(-card.rect.width() - LANE_GAP, 0.0);
            let level = socket.map_or(0.0, |it| it.offset.y) - card.output(&own.name)?.offset.y;
            Some(match (is_chain, link) {
                (true, Some(_)) => neighbor.rect.min,
                (true, None) => neighbor.rect.min - vec2(0.0, card.rect.height() + CHAIN_GAP),
                _ => {
                    first_clear(diagram, card, neighbor.rect.min + aside + vec2(0.0, level), aside)
                }
            })
        }
    }
}

/// The first place, in strides from a start, at which a card covers nothing. Its frame pushes the rest aside.
fn first_clear(diagram: &Diagram, card: &Card, start: Pos2, stride: Vec2) -> Pos2 {
    let frame = diagram.index(&card.id).and_then(|card| diagram.frame_of(card));
    let is_obstacle = |item: &Item| match item {
        Item::Node(id) => {
            *id != card.id
                && (frame.is_none()
                    || diagram.index(id).and_then(|it| diagram.frame_of(it)) == frame)
        }
        _ => frame.is_none(),
    };
    let obstacles =
        Vec::from_iter(diagram.all_items().filter(|(item, _)| is_obstacle(item)).map(|it| it.1));
    let is_clear = |corner: &Pos2| {
        !obstacles
            .iter()
            .any(|it| it.intersects(Rect::from_min_size(*corner, card.rect.size()).expand(4.0)))
    };
    (0..32).map(|strides| start + stride * strides as f32).find(is_clear).unwrap_or(start)
}

/// Leads the particles that passed through some cards around them.
fn close_chains(graph: &mut Graph, diagram: &Diagram, is_leaving: impl Fn(usize) -> bool) {
    let is_chain = |link: &&Link| diagram.carried(link) == PortType::Particles;
    for link in diagram.links.iter().filter(is_chain) {
        if is_leaving(link.from) && !is_leaving(link.to) {
            let upstream = std::iter::successors(Some(link), |link| diagram.chain_into(link.from));
            let source = upstream.take(diagram.cards.len()).find(|link| !is_leaving(link.from));
            set_wire(graph, diagram, &link.target, source.map(|link| &link.source));
        }
    }
}

pub fn delete(graph: &mut Graph, diagram: &Diagram, items: &Selection) {
    let is_deleted = |id: &str| items.contains(&Item::Node(id.into()));
    close_chains(graph, diagram, |card| is_deleted(&diagram.cards[card].id));
    graph.nodes.retain(|node| !is_deleted(&node.id));
    for node in &mut graph.nodes {
        node.wires.retain(|_, wire| !is_deleted(&wire.node));
    }
    let notes = std::mem::take(&mut graph.notes).into_iter().enumerate();
    let kept = notes.filter(|(index, _)| !items.contains(&Item::Note(*index)));
    graph.notes = kept.map(|(_, note)| note).collect();
}

pub fn splice(graph: &mut Graph, node: &str, before: &Port, library: &mut Library) -> Option<()> {
    let mut spliced = graph.clone();
    let diagram = Diagram::new(graph, library);
    let index = diagram.index(node)?;
    let is_chain = diagram.carried(diagram.link_into(before)?) == PortType::Particles;
    if is_chain {
        close_chains(&mut spliced, &diagram, |card| card == index);
        if let Some(link) = diagram.chain_into(index) {
            set_wire(&mut spliced, &diagram, &link.target, None);
        }
    }
    let diagram = Diagram::new(&spliced, library);
    let link = diagram.link_into(before)?;
    let (input, output) = diagram.way_through(&diagram.cards[index], link)?;
    set_wire(&mut spliced, &diagram, &input, Some(&link.source));
    set_wire(&mut spliced, &diagram, before, Some(&output));
    // In a column, the node falls into line and the rest of the chain makes way.
    let (above, below) = (diagram.cards[link.from].rect, diagram.cards[link.to].rect);
    let gap = below.top() - above.bottom();
    let is_tight = (0.0..diagram.cards[index].rect.height() + 2.0 * CHAIN_GAP).contains(&gap);
    if is_chain && is_tight && above.x_range().intersects(below.x_range()) {
        spliced.nodes[index].at = place(above.left_bottom(), vec2(0.0, CHAIN_GAP));
    }
    make_room(&mut spliced, node, library);
    *graph = spliced;
    Some(())
}
