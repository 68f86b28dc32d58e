//! Inlines groups, and resolves every name in a graph to an index.

use super::groups;
use crate::assets::Assets;
use crate::catalogue::groups::{GROUP_INPUT, GROUP_OUTPUT};
use crate::lowering::{NodeView, Resources};
use crate::{
    Diagnostic, Family, Graph, Node, NodeKind, Output, PortType, Problem, Registry, Setting, Wire,
    limits, names,
};
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

/// An output of a flat node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Source {
    pub node: usize,
    pub output: usize,
}

/// A node with its kind. A group leaves its inner nodes; its inputs and outputs become nodes that
/// pass one wire on.
pub(super) struct FlatNode {
    /// `outer/inner` within a group.
    pub id: String,
    pub kind: Arc<NodeKind>,
    /// The graph file that it is written in.
    pub file: Rc<Path>,
    pub bypass: bool,
    pub is_scenery: bool,
    /// Whether it is scenery that the plan will not have. Its values still reach their wires.
    pub is_left_out: bool,
    /// Whether a fault or a bypass has cut a wire to it, so that no warning need say so.
    pub cut_off: bool,
    /// By the index of the input.
    settings: Vec<Option<Setting>>,
    pub wires: Vec<Option<Source>>,
}

impl FlatNode {
    pub fn view(&self) -> NodeView<'_> {
        let Self { id, kind, file, settings, is_left_out, .. } = self;
        NodeView {
            id,
            file,
            inputs: &kind.inputs,
            outputs: &kind.outputs,
            settings,
            is_left_out: *is_left_out,
        }
    }

    /// The wire into the first input of a type.
    pub fn wire_of(&self, port_type: PortType) -> Option<Source> {
        self.wires[self.kind.inputs.iter().position(|input| input.port_type == port_type)?]
    }

    pub fn is_group_port(&self) -> bool {
        self.kind.name == GROUP_INPUT || self.kind.name == GROUP_OUTPUT
    }
}

/// Where the ports of a node of one graph lead.
#[derive(Default)]
struct Placed {
    /// `None` if the kind, or the group's file, is faulty.
    kind: Option<Arc<NodeKind>>,
    /// For each input, the flat node and its input.
    inputs: Vec<Option<Target>>,
    outputs: Vec<Option<Source>>,
}

#[derive(Clone, Copy)]
struct Target {
    node: usize,
    input: usize,
}

struct Flattening<'a> {
    registry: &'a Registry,
    resources: &'a mut Resources,
    diagnostics: &'a mut Vec<Diagnostic>,
    nodes: Vec<FlatNode>,
    /// Groups too count toward the limit.
    count: usize,
    /// The files being inlined, outermost first.
    open: Vec<Rc<Path>>,
    /// Searching for near names is slow, so only the first faults get a hint.
    hints_left: usize,
}

pub(super) fn flatten(
    graph: &Graph,
    path: &Path,
    registry: &Registry,
    resources: &mut Resources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<FlatNode> {
    let own_name = path.file_name().unwrap_or_default().to_string_lossy();
    let open = vec![Rc::from(resources.assets.resolve(path, &own_name))];
    let mut flattening = Flattening {
        registry,
        resources,
        diagnostics,
        nodes: Vec::new(),
        count: 0,
        open,
        hints_left: 100,
    };
    flattening.inline(graph, "", &Rc::from(path));
    if flattening.count > limits::NODES {
        *diagnostics = vec![Diagnostic::general(Problem::Limit {
            what: "nodes, with its groups inlined",
            limit: limits::NODES,
        })];
        return Vec::new();
    }
    flattening.nodes
}

/// Gives each curve and gradient that is wired to a group's port the keys which that port has.
/// `order` has each node after those that feed it.
pub(super) fn pass_keys(nodes: &mut [FlatNode], order: &[usize]) {
    for &index in order {
        for input in 0..nodes[index].wires.len() {
            let is_keyed = matches!(
                nodes[index].kind.inputs[input].port_type,
                PortType::Curve | PortType::Gradient
            );
            if let Some(source) = nodes[index].wires[input].filter(|_| is_keyed) {
                let FlatNode { kind, settings, .. } = &nodes[source.node];
                let keys = settings
                    .last()
                    .cloned()
                    .flatten()
                    .or_else(|| kind.inputs.last()?.default.clone());
                nodes[index].settings[input] = keys;
            }
        }
    }
}

impl Flattening<'_> {
    fn report(&mut self, node: &str, port: Option<&str>, problem: Problem) {
        self.diagnostics.push(Diagnostic::at(node, port, problem));
    }

    fn hint<'n>(&mut self, typed: &str, known: impl IntoIterator<Item = &'n str>) -> String {
        self.hints_left = self.hints_left.saturating_sub(1);
        if self.hints_left > 0 { names::hint(typed, known) } else { String::new() }
    }

    /// Adds a graph's nodes, and gives where each went.
    fn inline(&mut self, graph: &Graph, prefix: &str, file: &Rc<Path>) -> Vec<Placed> {
        self.count += graph.nodes.len();
        let mut by_id = HashMap::new();
        let mut placed = Vec::new();
        for (index, node) in graph.nodes.iter().enumerate() {
            if self.count > limits::NODES {
                return Vec::new();
            }
            let id = format!("{prefix}{}", node.id);
            if !names::is_identifier(&node.id) {
                self.report(&id, None, Problem::BadName(node.id.clone()));
            }
            if by_id.insert(node.id.as_str(), index).is_some() {
                self.report(&id, None, Problem::Repeated(node.id.clone()));
            }
            let first = self.nodes.len();
            placed.push(self.place(node, id, file));
            self.nodes[first..].iter_mut().for_each(|flat| flat.is_scenery |= node.scenery);
        }
        for (node, own) in graph.nodes.iter().zip(&placed) {
            let id = format!("{prefix}{}", node.id);
            for (port, value) in &node.values {
                let Some((kind, index)) = self.input(own, &id, port) else { continue };
                match (kind.inputs[index].read(value), own.inputs[index]) {
                    (Ok(setting), Some(target)) => {
                        // A value for a group replaces any wire that its port has within.
                        let flat = &mut self.nodes[target.node];
                        (flat.settings[target.input], flat.wires[target.input]) =
                            (Some(setting), None);
                    }
                    (Ok(_), None) => {}
                    (Err(error), _) => self.report(&id, Some(port), Problem::Value(error)),
                }
            }
            for (port, wire) in &node.wires {
                let from = by_id.get(wire.node.as_str()).map(|&index| &placed[index]);
                if from.is_none() {
                    let hint =
                        self.hint(&wire.node, graph.nodes.iter().map(|node| node.id.as_str()));
                    self.report(
                        &id,
                        Some(port),
                        Problem::UnknownNode { node: wire.node.clone(), hint },
                    );
                }
                self.connect(own, &id, port, wire, from);
            }
        }
        placed
    }

    fn input<'p>(
        &mut self,
        own: &'p Placed,
        id: &str,
        port: &str,
    ) -> Option<(&'p NodeKind, usize)> {
        let kind = own.kind.as_deref()?;
        let index = kind.inputs.iter().position(|input| names::same(&input.name, port));
        if index.is_none() {
            let hint = self.hint(port, kind.inputs.iter().map(|input| input.name.as_str()));
            self.report(id, Some(port), Problem::UnknownInput { kind: kind.name.clone(), hint });
        }
        Some((kind, index?))
    }

    fn connect(&mut self, own: &Placed, id: &str, port: &str, wire: &Wire, from: Option<&Placed>) {
        let Some((kind, index)) = self.input(own, id, port) else { return };
        let input = &kind.inputs[index];
        let mut source = None;
        if let Some((from, outputs)) =
            from.and_then(|from| Some((from, &from.kind.as_ref()?.outputs)))
        {
            let is_meant = |output: &Output| {
                wire.output.as_ref().is_none_or(|name| names::same(&output.name, name))
            };
            match outputs.iter().position(is_meant) {
                None => {
                    let hint = self.hint(
                        wire.output.as_deref().unwrap_or_default(),
                        outputs.iter().map(|output| output.name.as_str()),
                    );
                    self.report(
                        id,
                        Some(port),
                        Problem::UnknownOutput { wire: wire.to_string(), hint },
                    );
                }
                Some(_) if !input.wirable => self.report(id, Some(port), Problem::NotWirable),
                Some(output) if !outputs[output].port_type.fits(input.port_type) => {
                    self.report(
                        id,
                        Some(port),
                        Problem::WrongWire {
                            found: outputs[output].port_type,
                            expected: input.port_type,
                        },
                    );
                }
                Some(output) => source = from.outputs[output],
            }
        }
        if let Some(target) = own.inputs[index] {
            self.nodes[target.node].wires[target.input] = source;
            self.nodes[target.node].cut_off |= source.is_none();
        }
    }

    fn place(&mut self, node: &Node, id: String, file: &Rc<Path>) -> Placed {
        let registry = self.registry;
        let Some(kind) = registry.shared(&node.kind) else {
            let hint = self.hint(&node.kind, registry.kinds().map(|kind| kind.name.as_str()));
            self.report(&id, None, Problem::UnknownKind { kind: node.kind.clone(), hint });
            self.add(id, Arc::new(NodeKind::new("", Family::Value, "")), file, true);
            return Placed::default();
        };
        match groups::file_of(node, kind) {
            Some(written) => self.place_group(node, kind, id, written, file).unwrap_or_default(),
            None => self.add(id, groups::specialize(node, kind, None, registry), file, node.bypass),
        }
    }

    fn add(&mut self, id: String, kind: Arc<NodeKind>, file: &Rc<Path>, bypass: bool) -> Placed {
        let (node, inputs) = (self.nodes.len(), kind.inputs.len());
        let placed = Placed {
            inputs: (0..inputs).map(|input| Some(Target { node, input })).collect(),
            outputs: (0..kind.outputs.len()).map(|output| Some(Source { node, output })).collect(),
            kind: Some(kind.clone()),
        };
        self.nodes.push(FlatNode {
            id,
            kind,
            file: file.clone(),
            bypass,
            is_scenery: false,
            is_left_out: false,
            cut_off: false,
            settings: vec![None; inputs],
            wires: vec![None; inputs],
        });
        placed
    }

    fn place_group(
        &mut self,
        node: &Node,
        kind: &Arc<NodeKind>,
        id: String,
        written: &str,
        file: &Rc<Path>,
    ) -> Option<Placed> {
        let path: Rc<Path> = match node.graph {
            Some(_) => file.clone(),
            None => self.resources.assets.resolve(file, written).into(),
        };
        let mut loaded = None;
        let inner = if node.graph.is_none() && !written.is_empty() && self.open.contains(&path) {
            Err(Problem::GroupIncludesItself(written.into()))
        } else if self.open.len() > limits::NESTING {
            Err(Problem::Limit { what: "groups within groups", limit: limits::NESTING })
        } else if let Some(own) = &node.graph {
            Ok(&**own)
        } else {
            let read = self.resources.load(file, written, Assets::graph);
            read.map(|graph| &**loaded.insert(graph)).map_err(Problem::Unreadable)
        };
        let inner = inner.map_err(|problem| self.report(&id, Some("file"), problem)).ok()?;
        let kind = groups::specialize(node, kind, Some(inner), self.registry);
        if node.bypass {
            return Some(self.add(id, kind, file, true));
        }
        self.open.push(path.clone());
        let inner_placed = self.inline(inner, &format!("{id}/"), &path);
        self.open.pop();

        let mut placed = Placed {
            inputs: vec![None; kind.inputs.len()],
            outputs: vec![None; kind.outputs.len()],
            kind: None,
        };
        for (port, own) in inner.nodes.iter().zip(&inner_placed) {
            let Some(port_kind) = own
                .kind
                .as_ref()
                .filter(|kind| kind.name == GROUP_INPUT || kind.name == GROUP_OUTPUT)
            else {
                continue;
            };
            let name = groups::port_name(port, port_kind);
            // The wire that a port passes on goes to its last input.
            let Some(&Some(target)) = own.inputs.last() else { continue };
            let is_new = if port_kind.name == GROUP_INPUT {
                let index = kind.inputs.iter().position(|input| names::same(&input.name, name));
                index.is_some_and(|index| {
                    index > 0 && placed.inputs[index].replace(target).is_none()
                })
            } else {
                let index = kind.outputs.iter().position(|output| names::same(&output.name, name));
                let flat = &mut self.nodes[target.node];
                flat.kind = Arc::new(NodeKind::clone(port_kind).output(Output::new(
                    "value",
                    port_kind.inputs[target.input].port_type,
                    "",
                )));
                index.is_some_and(|index| {
                    placed.outputs[index].replace(Source { node: target.node, output: 0 }).is_none()
                })
            };
            if !is_new {
                self.report(
                    &format!("{id}/{}", port.id),
                    Some("name"),
                    Problem::Repeated(name.into()),
                );
            }
        }
        Some(Placed { kind: Some(kind), ..placed })
    }
}
