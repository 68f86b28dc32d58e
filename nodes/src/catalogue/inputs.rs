//! Inputs that kinds of several families declare alike.

use crate::plan::{Falloff, Filter};
use crate::{Input, Interpolation, Lowering, Number};

pub const ORIGIN: [f64; 3] = [0.0; 3];
pub const UP: [f64; 3] = [0.0, 1.0, 0.0];
pub const WHITE: [f64; 4] = [1.0; 4];

pub fn place(name: &str, default: [f64; 3], help: &str) -> Input {
    Input::vector(name, default, help).unit("m").slider(-10.0, 10.0)
}

pub fn center() -> Input {
    place("center", ORIGIN, "Where its middle is.")
}

pub fn direction(name: &str, help: &str) -> Input {
    Input::vector(name, UP, help).slider(-1.0, 1.0)
}

pub fn length(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit("m").at_least(0.0).slider(0.0, 5.0)
}

pub fn radius() -> Input {
    length("radius", 1.0, "The distance from the center to the edge.")
}

pub fn extent(default: [f64; 3], help: &str) -> Input {
    Input::vector("size", default, help).unit("m").at_least(0.0).slider(0.0, 10.0)
}

pub fn rotation() -> Input {
    Input::vector("rotation", ORIGIN, "The turn about X, then Y, then Z.")
        .unit("°")
        .slider(-180.0, 180.0)
        .advanced()
}

pub fn mesh_scale() -> Input {
    Input::number("scale", 1.0, "The factor that the mesh is enlarged by.")
        .at_least(0.0)
        .slider(0.0, 5.0)
}

pub fn seconds(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit("s").at_least(0.0).slider(0.0, 5.0)
}

pub fn share(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).within(0.0, 1.0)
}

pub fn velocity(default: [f64; 3], help: &str) -> Input {
    Input::vector("velocity", default, help).unit("m/s").slider(-10.0, 10.0)
}

pub fn acceleration(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit("m/s²").slider(-20.0, 20.0)
}

/// A choice whose meanings [`Lowering::pick`] finds in the same table.
pub fn choice_of<T>(name: &str, table: &[(&'static str, T)], help: &str) -> Input {
    Input::choice(name, &table.iter().map(|(word, _)| *word).collect::<Vec<_>>(), help)
}

pub fn interpolation() -> Input {
    let help = "How it passes from key to key. `bezier` takes the keys as the control points of one curve.";
    choice_of("interpolation", &Interpolation::NAMED, help).advanced()
}

pub const FALLOFFS: [(&str, Falloff); 6] = [
    ("inverse_square", Falloff::InverseSquare),
    ("none", Falloff::None),
    ("inverse", Falloff::Inverse),
    ("inverse_cube", Falloff::InverseCube),
    ("inverse_sqrt", Falloff::InverseSqrt),
    ("inverse_log", Falloff::InverseLog),
];

pub fn falloff() -> Input {
    choice_of(
        "falloff",
        &FALLOFFS,
        "How it weakens with distance. `inverse_log` is 1 / ln(e + distance).",
    )
}

pub fn min_distance() -> Input {
    length("min_distance", 0.1, "Nearer than this, it gets no stronger.").advanced()
}

/// The factor that the inputs `falloff` and `min_distance` give at a distance.
pub fn attenuation<'a>(node: &Lowering<'a>, distance: Number<'a>) -> Number<'a> {
    let distance = distance.max(node.number("min_distance"));
    1.0 / match node.pick("falloff", &FALLOFFS) {
        Falloff::InverseSquare => distance * distance,
        Falloff::None => node.constant(1.0),
        Falloff::Inverse => distance,
        Falloff::InverseCube => distance * distance * distance,
        Falloff::InverseSqrt => distance.sqrt(),
        Falloff::InverseLog => (distance + std::f64::consts::E).ln(),
    }
}

pub const FILTERS: [(&str, Filter); 2] = [("smooth", Filter::Smooth), ("nearest", Filter::Nearest)];

pub fn filter() -> Input {
    choice_of("filter", &FILTERS, "How the texture is read between its pixels. `nearest` keeps them hard, as pixel art wants.").advanced()
}
