//! The ports of groups, which come from their files.

use crate::catalogue::groups::{GROUP, GROUP_INPUT, GROUP_OUTPUT, PORT_TYPES};
use crate::{
    Curve, Gradient, Graph, Input, Node, NodeKind, Output, PortType, Registry, Setting, Value,
    names,
};
use std::sync::Arc;

fn value_of<'a>(node: &'a Node, input: &str) -> Option<&'a Value> {
    node.values.iter().find(|(name, _)| names::same(name, input)).map(|(_, value)| value)
}

fn text_of<'a>(node: &'a Node, kind: &'a NodeKind, input: &str) -> &'a str {
    match (value_of(node, input), kind.find_input(input).and_then(|input| input.default.as_ref())) {
        (Some(Value::Text(text)), _) | (_, Some(Setting::Text(text))) => text.trim(),
        _ => "",
    }
}

/// The file that a node names, if it is a group.
pub(super) fn file_of<'a>(node: &'a Node, kind: &'a NodeKind) -> Option<&'a str> {
    (kind.name == GROUP).then(|| text_of(node, kind, "file"))
}

/// The name of the port that a `group_input` or a `group_output` stands for.
pub(super) fn port_name<'a>(node: &'a Node, kind: &'a NodeKind) -> &'a str {
    text_of(node, kind, "name")
}

fn port_type(node: &Node, kind: &NodeKind) -> PortType {
    names::lookup(&PORT_TYPES, text_of(node, kind, "type")).unwrap_or(PortType::Number)
}

fn typed_input(name: &str, port_type: PortType, help: &str) -> Input {
    match port_type {
        PortType::Number => Input::number(name, 0.0, help),
        PortType::Vector => Input::vector(name, [0.0; 3], help),
        PortType::Color => Input::color(name, [1.0; 4], help),
        PortType::Curve => Input::curve(name, Curve::through(&[[0.0, 0.0], [1.0, 1.0]]), help),
        PortType::Gradient => {
            Input::gradient(name, Gradient::between([0.0, 0.0, 0.0, 1.0], [1.0; 4]), help)
        }
        _ => Input::new(name, port_type, None, help),
    }
}

/// The kind with the ports that this node has. `inner` is the graph of a group.
pub(super) fn specialize(
    node: &Node,
    kind: &Arc<NodeKind>,
    inner: Option<&Graph>,
    registry: &Registry,
) -> Arc<NodeKind> {
    if ![GROUP, GROUP_INPUT, GROUP_OUTPUT].contains(&kind.name.as_str()) {
        return kind.clone();
    }
    let mut special = NodeKind::clone(kind);
    if kind.name == GROUP {
        let inner_nodes = inner.into_iter().flat_map(|graph| &graph.nodes);
        for (node, kind) in inner_nodes.filter_map(|node| Some((node, registry.get(&node.kind)?))) {
            if kind.name == GROUP_INPUT {
                let mut input = typed_input(
                    port_name(node, kind),
                    port_type(node, kind),
                    text_of(node, kind, "help"),
                );
                input.default = value_of(node, "default")
                    .and_then(|value| input.read(value).ok())
                    .or(input.default);
                let wire = node.wires.iter().find(|(name, _)| names::same(name, "default"));
                input.unwired = wire.map(|(_, wire)| {
                    let source = inner.and_then(|graph| graph.node(&wire.node));
                    if source.is_some_and(|source| names::same(&source.kind, "surface")) {
                        "surface"
                    } else {
                        "built in"
                    }
                });
                special.inputs.push(input);
            } else if kind.name == GROUP_OUTPUT {
                special.outputs.push(Output::new(
                    port_name(node, kind),
                    port_type(node, kind),
                    text_of(node, kind, "help"),
                ));
            }
        }
        if let Some(note) = inner.and_then(|graph| graph.notes.first()) {
            special.help = note.text.clone();
        }
    } else {
        let port_type = port_type(node, kind);
        for input in special.inputs.iter_mut().filter(|input| input.port_type == PortType::Any) {
            *input = typed_input(&input.name, port_type, &input.help);
        }
        special.outputs.iter_mut().for_each(|output| output.port_type = port_type);
    }
    Arc::new(special)
}
