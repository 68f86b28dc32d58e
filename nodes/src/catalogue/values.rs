//! The nodes that values come from.

use super::inputs::{ORIGIN, WHITE, interpolation};
use super::{Kinds, noise, sampling};
use crate::lowering::Owner;
use crate::lowering::action::{Action, Need};
use crate::lowering::attributes::NAMES;
use crate::plan::{Function, Parameter};
use crate::{
    Curve, Family, Gradient, Input, Lowering, NodeKind, Output, PortType, Problem, Quantity,
};
use std::f64::consts::TAU;

pub const KINDS: Kinds = &[
    number,
    vector,
    rgba,
    parameter,
    stand_in,
    time,
    attribute,
    event_attribute,
    random,
    curve,
    gradient,
    noise::noise,
    noise::cell_noise,
    wave,
];

/// A kind with one output, named `value`.
pub fn value_kind(
    name: &str,
    port_type: PortType,
    help: &str,
    value: for<'a> fn(&Lowering<'a>) -> Quantity<'a>,
) -> NodeKind {
    NodeKind::new(name, Family::Value, help)
        .output(Output::new("value", port_type, "The result."))
        .lower(move |node| node.output("value", value(node)))
}

fn constant(name: &str, help: &str, input: Input) -> NodeKind {
    value_kind(name, input.port_type, help, |node| node.any("value"))
        .synonyms("constant")
        .input(input)
}

fn number() -> NodeKind {
    constant(
        "number",
        "A number, to wire to several inputs.",
        Input::number("value", 0.0, "The number."),
    )
    .synonyms("float, scalar")
}

fn vector() -> NodeKind {
    constant(
        "vector",
        "A vector, to wire to several inputs.",
        Input::vector("value", ORIGIN, "The vector."),
    )
    .synonyms("xyz")
}

fn rgba() -> NodeKind {
    constant(
        "rgba",
        "A color, to wire to several inputs.",
        Input::color("value", WHITE, "The color."),
    )
    .synonyms("color, colour")
}

fn parameter() -> NodeKind {
    value_kind(
        "parameter",
        PortType::Any,
        "A value that the game, `--set` or a slider sets. Its type is that of its default.",
        |node| {
            let is_place = node.choice("space") == "world";
            let default = match node.any("default") {
                number @ Quantity::Number(_) if is_place => number.to_vector().into(),
                default => default,
            };
            let known = |input: &str| node.number(input).known().unwrap_or(0.0);
            let components = default.components().map(|component| component.known().unwrap_or(0.0));
            let own = Parameter {
                name: node.name("name").into(),
                default: components.collect(),
                min: known("min"),
                max: known("max"),
                is_place,
            };
            let mut resources = node.resources.borrow_mut();
            let (first_slot, first) = resources.add_parameter(&own);
            if first.default != own.default {
                node.report("default", Problem::OtherDefault(own.name.clone()));
            }
            let value = Quantity::from_fn(first.default.len(), |index| {
                node.call::<1>(Function::Parameter(first_slot + index as u32), &[])[0]
            });
            match value {
                _ if !own.is_place => value,
                Quantity::Vector(place) => {
                    node.act(Action::Needs { input: "space", need: Need::EffectSpace });
                    node.world().point(place).into()
                }
                _ => {
                    node.fail("default", "a place in the world is a vector, such as (0, 1, 0)");
                    value
                }
            }
        },
    )
    .synonyms("exposed, property, uniform, slider, blackboard, target")
    .input(Input::text("name", "parameter", "The name that it is set by."))
    .input(Input::any("default", 0.0, "What it is until it is set.").fixed())
    .input(Input::choice("space", &["none", "world"], "With `world`, the game passes a place in the world, and the graph reads it in the effect's space."))
    .input(
        Input::number("min", 0.0, "The low end of its slider. It does not clamp.")
            .fixed()
            .advanced(),
    )
    .input(
        Input::number("max", 1.0, "The high end of its slider. It does not clamp.")
            .fixed()
            .advanced(),
    )
}

fn stand_in() -> NodeKind {
    let help = "Has one value in a game, and another wherever scenery is shown. So the editor can swing a blade that a game will swing by itself.";
    value_kind("stand_in", PortType::Any, help, |node| {
        let is_shown = node.resources.borrow().has_scenery;
        let both = [node.any("game"), node.any("scenery")];
        Quantity::zip(both, |[game, scenery]| if is_shown { scenery } else { game })
    })
    .synonyms("preview, demo, placeholder, editor only")
    .input(Input::any("game", 0.0, "The result in a game, in `simulate` and in an exported plan."))
    .input(Input::any("scenery", 0.0, "The result in the editor and in `render`."))
}

fn time() -> NodeKind {
    value_kind(
        "time",
        PortType::Number,
        "The seconds since the effect began. At a birth, it is the exact time of that birth.",
        |node| node.time().into(),
    )
    .synonyms("clock, seconds")
}

fn attribute() -> NodeKind {
    let help = "An attribute of the particle, as the earlier nodes of its chain have left it.";
    let name = "A built-in attribute, or one from `set_attribute`. `life` runs from 0 to 1, and `hits` counts collisions. `index` is the particle's place in its burst or among one event's children, from 0, and `fraction` is that from 0 to 1.";
    value_kind("attribute", PortType::Any, help, |node| node.attribute(node.text("name").trim()))
        .synonyms("get, read, age, life, position, speed, index, fraction")
        .input(Input::text("name", "life", name).suggest(&NAMES))
}

fn event_attribute() -> NodeKind {
    let help = "An attribute that the parent had at the event that gave birth to the particle, or the event's `normal`.";
    let names: Vec<&str> = ["normal"].into_iter().chain(NAMES).collect();
    value_kind("event_attribute", PortType::Any, help, |node| {
        node.attribute_of(Owner::Parent, node.text("name").trim(), "name")
    })
    .synonyms("parent, inherit, source attribute")
    .input(
        Input::text(
            "name",
            "normal",
            "`normal`, a built-in attribute, or one from `set_attribute`.",
        )
        .suggest(&names),
    )
}

fn random() -> NodeKind {
    let help = "A random value between two others. Each particle draws once for its whole life, and each component by itself.";
    value_kind("random", PortType::Any, help, |node| {
        let (low, high) = (node.any("min"), node.any("max"));
        Quantity::from_fn(low.width().max(high.width()), |index| {
            let label = index.to_string();
            let share = if node.choice("distribution") == "uniform" {
                node.random(&label)
            } else {
                (sampling::normal(node, &label) / 6.0 + 0.5).clamp(0.0, 1.0)
            };
            low.component(index).mix(high.component(index), share)
        })
    })
    .synonyms("variation, range, gaussian")
    .input(Input::any("min", 0.0, "The lowest value."))
    .input(Input::any("max", 1.0, "The highest value."))
    .input(
        Input::choice(
            "distribution",
            &["uniform", "normal"],
            "Even, or a bell whose ends are three standard deviations from its middle.",
        )
        .advanced(),
    )
}

fn sample_at() -> Input {
    Input::number("t", 0.0, "Where to sample. Beyond the keys, the nearest one holds.")
        .slider(0.0, 1.0)
}

fn curve() -> NodeKind {
    value_kind("curve", PortType::Number, "The value of a curve at `t`.", |node| {
        node.curve("curve", node.number("t")).into()
    })
    .synonyms("ramp, animation, keys")
    .input(sample_at())
    .input(Input::curve("curve", Curve::through(&[[0.0, 0.0], [1.0, 1.0]]), "The curve."))
    .input(interpolation())
}

fn gradient() -> NodeKind {
    value_kind("gradient", PortType::Color, "The color of a gradient at `t`.", |node| {
        node.gradient("gradient", node.number("t")).into()
    })
    .synonyms("color ramp, colour, palette")
    .input(sample_at())
    .input(Input::gradient(
        "gradient",
        Gradient::between([0.0, 0.0, 0.0, 1.0], WHITE),
        "The gradient.",
    ))
    .input(interpolation())
}

fn wave() -> NodeKind {
    value_kind(
        "wave",
        PortType::Number,
        "A value that swings to and fro: over time, or over `t` if that is wired.",
        |node| {
            let t =
                if node.is_wired("t") { node.number("t") } else { node.time() + node.number("t") };
            let turn = (t * node.number("frequency") + node.number("phase") / 360.0).fract();
            let swing = match node.choice("shape") {
                "sine" => (turn * TAU).sin(),
                "square" => turn.less(node.number("duty")) * 2.0 - 1.0,
                "triangle" => ((turn + 0.75).fract() - 0.5).abs() * 4.0 - 1.0,
                _ => turn * 2.0 - 1.0,
            };
            (node.number("offset") + node.number("amplitude") * swing).into()
        },
    )
    .synonyms("sine, oscillate, pulse, lfo, periodic")
    .input(Input::choice(
        "shape",
        &["sine", "square", "triangle", "sawtooth"],
        "The form of one swing.",
    ))
    .input(
        Input::number("frequency", 1.0, "Swings per second, or per unit of `t`.")
            .unit("/s")
            .slider(0.0, 10.0),
    )
    .input(Input::number("amplitude", 1.0, "How far it swings to either side."))
    .input(Input::number("offset", 0.0, "The middle of the swing."))
    .input(
        Input::number("phase", 0.0, "How far into a swing it starts.")
            .unit("°")
            .slider(0.0, 360.0)
            .advanced(),
    )
    .input(
        Input::number("duty", 0.5, "The share of a square swing that is high.")
            .within(0.0, 1.0)
            .advanced(),
    )
    .input(
        Input::number("t", 0.0, "Wired, it replaces the time. Otherwise it is added to the time.")
            .advanced(),
    )
}
