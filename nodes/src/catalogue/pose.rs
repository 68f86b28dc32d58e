//! The nodes that turn and stretch particles.

use super::Kinds;
use super::inputs::{ORIGIN, direction, place};
use crate::lowering::Rotation;
use crate::lowering::action::Stage::Look;
use crate::lowering::attributes::AXIS_FACTORS;
use crate::{Family, Gizmo, Input, NodeKind};

pub const AT_BIRTH: Kinds = &[rotation];
pub const KINDS: Kinds = &[rotate, orient, scale_axes];

fn angles() -> Input {
    let help = "The right-handed turns about the particle's own axes, as the nodes before have left them: first Y, then X, then Z.";
    Input::vector("angles", ORIGIN, help).unit("°").slider(-180.0, 180.0)
}

fn rotation() -> NodeKind {
    let help = "Turns each particle at birth. Meshes and rings follow it, and so do sprites and strips that face `rotation`.";
    NodeKind::in_chain("rotation", Family::Birth, help)
        .synonyms("tilt, euler, angle, orientation, yaw, pitch, roll, initial")
        .varied_input(angles())
        .gizmo(Gizmo::Turn { angles: "angles" })
        .lower(|node| {
            node.turn_at_birth(Rotation::from_yaw_pitch_roll(node.varied_any("angles").to_vector()))
        })
}

fn rotate() -> NodeKind {
    let help = "Turns each particle by any value, read anew at each moment. Wire the age, a curve or an `ease`.";
    NodeKind::in_chain("rotate", Family::Look, help)
        .synonyms("rotation over life, swing, sweep, orbit, revolve, euler")
        .input(angles())
        .gizmo(Gizmo::Turn { angles: "angles" })
        .lower(|node| node.turn(Rotation::from_yaw_pitch_roll(node.vector("angles"))))
}

fn orient() -> NodeKind {
    let help = "Replaces the rotation, so that the particle's +Y heads along its velocity, along a direction or to a point.";
    let up = "What the particle's +Z comes nearest to. If +Y heads along it, the particle takes the shortest turn.";
    NodeKind::in_chain("orient", Family::Look, help)
        .synonyms("look at, aim, align, face, heading, rotation")
        .input(Input::choice(
            "toward",
            &["velocity", "direction", "point"],
            "Where +Y heads. A particle at rest keeps the way of its last velocity.",
        ))
        .input(direction("direction", "Where +Y heads, toward `direction`."))
        .input(place("point", ORIGIN, "Where +Y heads, toward `point`."))
        .input(direction("up", up).advanced())
        .gizmo(Gizmo::Heading { toward: "toward", direction: "direction", point: "point" })
        .lower(|node| {
            let heading = match node.choice("toward") {
                "velocity" => node.heading(),
                "direction" => node.vector("direction"),
                _ => node.vector("point") - node.position(),
            };
            node.set_rotation(Rotation::toward(heading, node.vector("up")));
        })
}

fn scale_axes() -> NodeKind {
    let help = "Multiplies the size along each of the particle's own axes by any value, read anew at each moment.";
    let factor =
        "X is the width of a sprite or a strip, and Y a sprite's height. Below 0 it mirrors.";
    NodeKind::in_chain("scale_axes", Family::Look, help)
        .synonyms("stretch, squash, flatten, non-uniform scale, 3d size, mirror")
        .input(Input::vector("factor", [1.0; 3], factor).slider(0.0, 5.0))
        .lower(|node| node.combine(Look, AXIS_FACTORS, node.vector("factor"), |a, b| a * b))
}
