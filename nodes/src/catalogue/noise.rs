//! The values that vary at random from place to place.

use super::inputs::ORIGIN;
use crate::plan::{Function, NOISE_PERIOD};
use crate::{Family, Input, Lowering, NodeKind, Output, PortType, Vector};

fn declare(name: &str, help: &str, features: &str) -> NodeKind {
    let frequency = format!("About how many {features} fit in a unit.");
    NodeKind::new(name, Family::Value, help)
        .input(Input::vector("position", ORIGIN, "Where to sample."))
        .input(Input::number("frequency", 1.0, &frequency).slider(0.0, 10.0))
}

fn speed() -> Input {
    Input::number("speed", 0.0, "How fast it changes with time.")
        .unit("/s")
        .slider(0.0, 5.0)
        .advanced()
}

fn point<'a>(node: &Lowering<'a>) -> Vector<'a> {
    // The offset keeps a line through the origin off the lattice points, where noise is 0.
    let drift = node.constant_vector([0.36, -0.8, 0.48]) * (node.time() * node.number("speed"))
        + node.constant_vector([0.19, 0.43, 0.71]);
    node.vector("position") * node.number("frequency")
        + drift.map(|distance| distance.modulo(NOISE_PERIOD))
}

pub fn noise() -> NodeKind {
    let octaves = "Layers of bumps, each half as large and half as high as the last.";
    declare(
        "noise",
        "Smooth noise at a point, around 0. Wire the time or a position to it.",
        "bumps",
    )
    .synonyms("perlin, simplex, flicker, wobble")
    .input(
        Input::number("amplitude", 1.0, "About how far it swings to either side.").slider(0.0, 5.0),
    )
    .input(Input::number("octaves", 1.0, octaves).within(1.0, 8.0).whole().fixed().advanced())
    .input(speed())
    .output(Output::new("value", PortType::Number, "One noise."))
    .output(Output::new("vector", PortType::Vector, "Three noises."))
    .lower(|node| {
        let point = point(node);
        let layered = |axis: &str| {
            let octave = |octave: u32| {
                node.noise(&format!("{axis}{octave}"), point * f64::from(1 << octave))
                    / f64::from(1 << octave)
            };
            (1..node.count("octaves")).map(octave).fold(octave(0), |sum, layer| sum + layer)
                * node.number("amplitude")
        };
        node.output("value", layered("x"));
        node.output("vector", Vector::from(["x", "y", "z"].map(layered)));
    })
}

pub fn cell_noise() -> NodeKind {
    declare(
        "cell_noise",
        "Divides space into cells around random points: cracks, scales, ice and caustics.",
        "cells",
    )
    .synonyms("voronoi, worley, cellular, cracks")
    .input(speed())
    .output(Output::new(
        "distance",
        PortType::Number,
        "How far the nearest point is, in cells: from 0 to about 1.",
    ))
    .output(Output::new(
        "edge",
        PortType::Number,
        "How much farther the next nearest is: 0 where two cells meet.",
    ))
    .output(Output::new("random", PortType::Number, "A number from 0 to 1 for each cell."))
    .lower(|node| {
        let [nearest, next, random] =
            node.call(Function::Cells(node.stream("")), &point(node).to_array());
        node.output("distance", nearest);
        node.output("edge", next - nearest);
        node.output("random", random);
    })
}
