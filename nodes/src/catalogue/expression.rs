//! The node that computes a typed formula.

use super::Kinds;
use super::values::value_kind;
use crate::{Input, NodeKind, PortType};

pub const KINDS: Kinds = &[expression];

fn expression() -> NodeKind {
    let help =
        "Computes a formula, such as `sin(time * 3) * a`. It costs what the same nodes would.";
    let formula = "It can use a, b, c, d, `time`, attributes such as `position.y` or `life`, vectors \
                   such as (0, 1, 0), comparisons, `condition ? yes : no`, and functions such as \
                   sin, mix, clamp, length, noise and random.";
    let kind = value_kind("expression", PortType::Any, help, |node| {
        crate::expression::lower(node, node.text("formula")).unwrap_or_else(|error| {
            node.fail_at("formula", error.offset, error.to_string());
            node.constant(0.0).into()
        })
    });
    let kind = kind
        .synonyms("formula, script, code, equation")
        .input(Input::text("formula", "a", formula));
    ["a", "b", "c", "d"].into_iter().fold(kind, |kind, name| {
        kind.input(Input::any(name, 0.0, &format!("What the formula calls {name}.")))
    })
}
