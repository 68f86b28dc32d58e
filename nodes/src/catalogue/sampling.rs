//! Random directions and distributions.

use crate::{Lowering, Number, Vector};
use std::f64::consts::TAU;

/// A random point of the unit circle in XZ.
pub fn on_circle<'a>(node: &Lowering<'a>, label: &str) -> Vector<'a> {
    let angle = node.random(label) * TAU;
    [angle.cos(), node.constant(0.0), angle.sin()].into()
}

/// 1 − cos of an angle in radians, in a form that loses nothing near 0.
pub fn versine(angle: Number<'_>) -> Number<'_> {
    (angle * 0.5).sin().pow(2.0) * 2.0
}

/// A unit vector whose angle from up has this versine, on a random side.
pub fn about_up<'a>(node: &Lowering<'a>, label: &str, versine: Number<'a>) -> Vector<'a> {
    Vector { y: 1.0 - versine, ..on_circle(node, label) * (versine * (2.0 - versine)).sqrt() }
}

/// A unit vector, uniform over all directions.
pub fn on_sphere<'a>(node: &Lowering<'a>, label: &str) -> Vector<'a> {
    about_up(node, &format!("{label} side"), node.random(&format!("{label} height")) * 2.0)
}

/// The distance from the center of a point that is uniform in the unit ball. The largest of three
/// uniform numbers has the distribution of a cube root, and costs less.
pub fn ball_radius<'a>(node: &Lowering<'a>) -> Number<'a> {
    node.random("radius 0").max(node.random("radius 1")).max(node.random("radius 2"))
}

/// −1 or 1, equally often.
pub fn either_side<'a>(node: &Lowering<'a>, label: &str) -> Number<'a> {
    node.random(label).less(0.5) * 2.0 - 1.0
}

/// Uniform in the cube from −1 to 1.
pub fn in_cube<'a>(node: &Lowering<'a>) -> Vector<'a> {
    ["x", "y", "z"].map(|label| node.random(label) * 2.0 - 1.0).into()
}

/// Normal with mean 0 and deviation 1, by Box and Muller's method.
pub fn normal<'a>(node: &Lowering<'a>, label: &str) -> Number<'a> {
    ((1.0 - node.random(label)).ln() * -2.0).sqrt()
        * (node.random(&format!("{label} phase")) * TAU).cos()
}
