//! The nodes that set attributes other than position and velocity.

use super::inputs::{WHITE, length};
use super::{Kinds, sampling};
use crate::lowering::action::Stage::{Birth, Forces};
use crate::lowering::attributes::{ANGLE, COLOR, MASS, NAMES, SIZE, SPIN, SPIN_AXIS};
use crate::{Family, Input, NodeKind, Quantity};

pub const KINDS: Kinds = &[size, color, mass, spin, set_attribute];

fn size() -> NodeKind {
    NodeKind::in_chain("size", Family::Birth, "Sets the size of each particle at birth.")
        .synonyms("diameter, width, initial")
        .varied_input(length("size", 0.1, "The full width.").slider(0.0, 2.0))
        .lower(|node| node.write(Birth, SIZE, node.varied("size").max(0.0)))
}

fn color() -> NodeKind {
    NodeKind::in_chain(
        "color",
        Family::Birth,
        "Sets the color of each particle at birth. Each channel varies by itself.",
    )
    .synonyms("colour, alpha, opacity, initial")
    .varied_input(Input::color("color", WHITE, "The color. Above 1 it glows."))
    .lower(|node| {
        node.write(
            Birth,
            COLOR,
            Quantity::zip([node.varied_any("color")], |[channel]| channel.max(0.0)),
        )
    })
}

fn mass() -> NodeKind {
    NodeKind::in_chain("mass", Family::Birth, "Sets the mass of each particle at birth. Heavy particles yield less to force, drag and wind.")
        .synonyms("weight, inertia")
        .varied_input(Input::number("mass", 1.0, "The mass.").unit("kg").at_least(0.0).slider(0.0, 10.0))
        .lower(|node| node.write(Birth, MASS, node.varied("mass").max(0.0)))
}

fn spin() -> NodeKind {
    NodeKind::in_chain(
        "spin",
        Family::Birth,
        "Turns particles: sprites in their plane, and meshes about an axis.",
    )
    .synonyms("rotation, rotate, angular velocity, tumble, roll")
    .varied_input(
        Input::number("angle", 0.0, "The angle at birth, counter-clockwise.")
            .unit("°")
            .slider(-180.0, 180.0),
    )
    .varied_input(
        Input::number("speed", 0.0, "How fast the angle grows.").unit("°/s").slider(-360.0, 360.0),
    )
    .input(
        Input::vector(
            "axis",
            [0.0, 1.0, 0.0],
            "What a mesh turns about. Zero gives each particle a random axis.",
        )
        .slider(-1.0, 1.0)
        .advanced(),
    )
    .lower(|node| {
        let axis = node.vector("axis");
        node.write(Birth, ANGLE, node.varied("angle"));
        node.write(Birth, SPIN, node.varied("speed"));
        node.write(
            Birth,
            SPIN_AXIS,
            axis.normalize().when(axis.length(), sampling::on_sphere(node, "axis")),
        );
    })
}

fn set_attribute() -> NodeKind {
    let settable: Vec<&str> =
        NAMES.into_iter().filter(|name| !["id", "fraction", "index"].contains(name)).collect();
    NodeKind::in_chain("set_attribute", Family::Birth, "Sets a built-in attribute, or one of your own, which the `attribute` node reads.")
        .synonyms("variable, store, custom, write")
        .input(Input::text("name", "custom", "A built-in attribute, or any name. Your own start at 0, and take the widest type that they are set to.").suggest(&settable))
        .input(Input::any("value", 0.0, "What it becomes."))
        .input(Input::choice("when", &["birth", "step"], "Once at birth, or in every step, in order with the forces."))
        .lower(|node| {
            let stage = if node.choice("when") == "birth" { Birth } else { Forces };
            node.set_attribute(stage, node.text("name").trim(), node.any("value"));
        })
}
