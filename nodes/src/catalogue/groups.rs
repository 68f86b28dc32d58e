//! The nodes that use a graph as a node. The compiler gives each the ports of its file or type.

use super::Kinds;
use super::inputs::choice_of;
use crate::{Family, Input, Lowering, NodeKind, Output, PortType};

pub const KINDS: Kinds = &[group, group_input, group_output];

pub const GROUP: &str = "group";
pub const GROUP_INPUT: &str = "group_input";
pub const GROUP_OUTPUT: &str = "group_output";

pub const PORT_TYPES: [(&str, PortType); 8] = [
    ("number", PortType::Number),
    ("vector", PortType::Vector),
    ("color", PortType::Color),
    ("particles", PortType::Particles),
    ("event", PortType::Event),
    ("material", PortType::Material),
    ("curve", PortType::Curve),
    ("gradient", PortType::Gradient),
];

fn group() -> NodeKind {
    let help = "Uses a graph as one node: the one in a file, or one that it holds itself. Its ports are that graph's `group_input` and `group_output` nodes, and it costs no more than its nodes would here.";
    NodeKind::new(GROUP, Family::Group, help)
        .synonyms("subgraph, module, plug-in, include, macro")
        .input(Input::worded(
            "file",
            PortType::Graph,
            "",
            "The graph, relative to this one. It is unused if the node holds a graph.",
        ))
}

/// The last input of a port is the wire that it passes on.
fn port(name: &str, help: &str, passed: Input) -> NodeKind {
    NodeKind::new(name, Family::Group, help)
        .synonyms("port, socket, interface")
        .input(Input::text("name", "value", "The port's name on the group."))
        .input(choice_of("type", &PORT_TYPES, "What the port carries."))
        .input(
            Input::text("help", "", "What the port means, for those who use the group.").advanced(),
        )
        .input(passed)
        .lower(pass_on)
}

fn pass_on(node: &Lowering<'_>) {
    if let (Some(passed), [output]) = (node.node.inputs.last(), node.node.outputs)
        && output.port_type.is_value()
    {
        node.output(&output.name, node.any(&passed.name));
    }
}

fn group_input() -> NodeKind {
    port(
        GROUP_INPUT,
        "An input of this graph when it is used as a group.",
        Input::any("default", 0.0, "What it is where the group is given nothing: a value, or a wire from within the group."),
    )
    .output(Output::new("value", PortType::Any, "What the group is given."))
}

fn group_output() -> NodeKind {
    port(
        GROUP_OUTPUT,
        "An output of this graph when it is used as a group.",
        Input::any("value", 0.0, "What the group gives."),
    )
}
