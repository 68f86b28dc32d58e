//! Evaluates one output by itself, in a small effect that is built around it.

use crate::app::diagram::{Card, Diagram};
use crate::app::library::Library;
use crate::app::playback::Timeline;
use emberwire_nodes::plan::Function;
use emberwire_nodes::{Compilation, Graph, Node, PortType, Value, Variation, limits};
use emberwire_runtime::{Effect, Instance};
use std::collections::HashSet;

/// The pixels along a picture's side.
pub const SIDE: usize = 56;
/// The seconds that a sampled particle lives.
pub const LIFETIME: f64 = 2.0;
const SETTER: &str = "set_attribute";
/// Ids, and the names of parameters.
const VALUE: &str = "swatch_value";
const LIFE: &str = "swatch_life";
const TIME: &str = "swatch_time";

/// For each attribute of the user's own that some nodes name, the first node that sets it.
fn setters(graph: &Graph, diagram: &Diagram, readers: &[bool]) -> Vec<usize> {
    let values =
        graph.nodes.iter().zip(readers).filter(|it| *it.1).flat_map(|it| it.0.values.values());
    let texts =
        values.filter_map(|value| if let Value::Text(text) = value { Some(text) } else { None });
    let mut words: HashSet<&str> =
        texts.flat_map(|it| it.split(|it: char| !it.is_alphanumeric() && it != '_')).collect();
    let mut sets_one = |node: &Node, card: &Card| {
        let name = card.text(node, "name").filter(|_| node.kind.eq_ignore_ascii_case(SETTER))?;
        Some(
            !card.declared("name")?.choices.contains(&name.as_str()) && words.remove(name.as_str()),
        )
    };
    (0..graph.nodes.len())
        .filter(|&index| sets_one(&graph.nodes[index], &diagram.cards[index]) == Some(true))
        .collect()
}

/// The values that feed a card, and the card itself as `VALUE`.
pub fn excerpt(graph: &Graph, diagram: &Diagram, card: usize) -> Option<Graph> {
    let output = diagram.cards[card].previewed()?;
    let feeding =
        |cards: Vec<usize>| diagram.upstream(cards, |link| diagram.carried(link).is_value());
    let is_needed = feeding(vec![card]);
    let is_needed =
        feeding([card].into_iter().chain(setters(graph, diagram, &is_needed)).collect());
    let mut excerpt = Graph::default();
    (excerpt.seed, excerpt.steps_per_second) = (graph.seed, limits::STEPS_PER_SECOND);
    for (index, node) in graph.nodes.iter().enumerate().filter(|(index, _)| is_needed[*index]) {
        let mut node = node.clone();
        (node.at, node.scenery, node.reroutes) = Default::default();
        if index == card && output.port_type == PortType::Material {
            node.id = VALUE.into();
        }
        excerpt.nodes.push(node);
    }
    if output.port_type != PortType::Material {
        let source = format!("{}.{}", graph.nodes[card].id, output.name);
        excerpt.nodes.push(
            Node::new(VALUE, "expression").with_value("formula", "a").with_wire("a", &source),
        );
    }
    Some(excerpt)
}

/// Adds particles of any age, and these nodes to their chain.
fn with_chain(excerpt: &Graph, count: usize, nodes: Vec<Node>) -> Graph {
    let mut graph = excerpt.clone();
    let setters =
        Vec::from_iter(graph.nodes.extract_if(.., |node| node.kind.eq_ignore_ascii_case(SETTER)));
    graph
        .nodes
        .extend([LIFE, TIME].map(|name| Node::new(name, "parameter").with_value("name", name)));
    let emitter = Node::new("", "burst_emitter")
        .with_value("count", count as f64)
        .with_value("lifetime", LIFETIME);
    let aging = Node::new("", "set_attribute").with_value("name", "life").with_wire("value", LIFE);
    for (index, mut node) in [emitter, aging].into_iter().chain(setters).chain(nodes).enumerate() {
        node.id = format!("swatch_{index}");
        let before = index.checked_sub(1).map(|before| format!("swatch_{before}"));
        node.wires.extend(before.map(|id| ("particles".into(), id.as_str().into())));
        graph.nodes.push(node);
    }
    graph
}

pub struct Sampler {
    instance: Instance,
    pub variation: Variation,
    pub port_type: PortType,
}

impl Sampler {
    /// `None` if the value has a fault, or reads what only its own chain has.
    pub fn new(excerpt: &Graph, library: &mut Library) -> Option<Self> {
        let mut port_type = PortType::Material;
        let mut nodes = Vec::new();
        if excerpt.node(VALUE)?.kind == "expression" {
            let keep =
                Node::new("", "set_attribute").with_value("when", "step").with_wire("value", VALUE);
            let path = library.path().to_owned();
            let compilation = library.compile(&with_chain(excerpt, 1, vec![keep]), &path);
            let variation = compilation.output_variation(VALUE, "value")?;
            port_type = compilation.output_type(VALUE, "value")?;
            if variation != Variation::Surface {
                return Some(Self { instance: spawn(compilation)?, variation, port_type });
            }
            let formula = match port_type {
                PortType::Number => "rgba(a, a, a, 1)",
                PortType::Vector => "rgba(a, 1)",
                _ => "a",
            };
            nodes.push(
                Node::new("swatch_color", "expression")
                    .with_value("formula", formula)
                    .with_wire("a", VALUE),
            );
            nodes.push(Node::new("swatch_material", "material").with_wire("color", "swatch_color"));
        }
        let material = nodes.last().map_or(VALUE, |node| &node.id);
        let grid =
            Node::new("", "grid_source").with_value("counts", [SIDE as f64, SIDE as f64, 1.0]);
        let grid = grid.with_value("spacing", [1.0 / SIDE as f64; 3]);
        let mut graph = with_chain(
            excerpt,
            SIDE * SIDE,
            vec![grid, Node::new("", "point_renderer").with_wire("material", material)],
        );
        graph.nodes.extend(nodes);
        Some(Self {
            instance: spawn(library.compile_swatch(&graph))?,
            variation: Variation::Surface,
            port_type,
        })
    }

    /// Takes the values of the sliders. Returns whether any changed.
    pub fn follow_parameters(&mut self, timeline: &Timeline) -> bool {
        let (effect, mut has_changed) = (self.instance.effect().clone(), false);
        for parameter in effect.parameters().filter(|it| ![LIFE, TIME].contains(&it.name)) {
            let value = timeline.parameter(parameter.name).unwrap_or(parameter.default);
            if self.instance.get(parameter.name) != Some(value) {
                has_changed |= self.instance.set(parameter.name, value).is_ok();
            }
        }
        has_changed
    }

    fn go_to(&mut self, life: f64, time: f64) {
        for (name, value) in [(LIFE, life.min(0.999)), (TIME, time)] {
            _ = self.instance.set(name, value);
        }
        self.instance.restart();
        self.instance.run_steps(1);
    }

    pub fn value(&mut self, life: f64, time: f64) -> Option<Vec<f32>> {
        self.go_to(life, time);
        match self.instance.wire_value(VALUE, "value") {
            Some(shared) => Some(shared.into_iter().map(|it| it as f32).collect()),
            None => {
                let mut wires = self.instance.inspect(0, 0)?.wires.into_iter();
                Some(wires.find(|wire| wire.name.starts_with(VALUE))?.components)
            }
        }
    }

    /// Linear colors, by rows from the bottom.
    pub fn picture(&mut self, life: f64, time: f64) -> Vec<[f32; 4]> {
        self.go_to(life, time);
        self.instance.particles(0).into_iter().map(|pixel| pixel.color).collect()
    }
}

/// The time becomes a parameter, so that any moment is one step away.
fn spawn(compilation: Compilation) -> Option<Instance> {
    let mut plan = compilation.into_plan().ok()?;
    let before = plan.parameters.iter().take_while(|parameter| parameter.name != TIME);
    let slot = before.map(|parameter| parameter.default.len() as u32).sum();
    let clocks = plan.shared.iter_mut().filter(|operation| operation.function == Function::Time);
    clocks.for_each(|clock| clock.function = Function::Parameter(slot));
    Some(Effect::from_plan(plan).ok()?.spawn())
}
