//! The nodes that give particles their first velocity. Their velocities add up.

use super::inputs::{self, UP, direction, length, place};
use super::{Kinds, sampling};
use crate::lowering::Rotation;
use crate::lowering::action::Stage::Birth;
use crate::lowering::attributes::{OUTWARD, REACH, VELOCITY};
use crate::{Family, Gizmo, Input, NodeKind, Vector};

pub const KINDS: Kinds = &[
    velocity,
    random_velocity,
    cone_velocity,
    yaw_pitch_velocity,
    outward_velocity,
    target_velocity,
];

fn launcher(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Birth, help).synonyms("speed, direction, launch, initial")
}

fn speed() -> Input {
    Input::number("speed", 1.0, "How fast particles start.").unit("m/s").slider(0.0, 20.0)
}

fn half_angle(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit("°").within(0.0, 180.0)
}

fn velocity() -> NodeKind {
    launcher("velocity", "Starts particles with a velocity, varied along each axis.")
        .varied_input(inputs::velocity(UP, "The velocity to add."))
        .gizmo(Gizmo::Arrow { vector: "velocity" })
        .lower(|node| node.launch(node.varied_any("velocity").to_vector()))
}

fn random_velocity() -> NodeKind {
    launcher("random_velocity", "Starts particles in all directions alike.")
        .synonyms("explode, spherical, scatter")
        .varied_input(speed())
        .lower(|node| node.launch(sampling::on_sphere(node, "direction") * node.varied("speed")))
}

fn cone_velocity() -> NodeKind {
    launcher("cone_velocity", "Starts particles within a cone.")
        .synonyms("spray, jet, spread, nozzle")
        .input(direction("direction", "The cone's axis."))
        .input(half_angle("angle", 20.0, "The angle from the axis to the edge."))
        .input(
            half_angle("inner_angle", 0.0, "The angle from the axis that is left empty.")
                .advanced(),
        )
        .varied_input(speed())
        .input(
            Input::choice(
                "fill",
                &["uniform", "center"],
                "Uniform by solid angle, or crowded toward the axis.",
            )
            .advanced(),
        )
        .gizmo(Gizmo::Cone { direction: "direction", angle: "angle" })
        .lower(|node| {
            let (inner, outer) =
                (node.number("inner_angle").to_radians(), node.number("angle").to_radians());
            let versine = match node.choice("fill") {
                "uniform" => {
                    sampling::versine(inner).mix(sampling::versine(outer), node.random("angle"))
                }
                _ => sampling::versine(inner.mix(outer, node.random("angle"))),
            };
            let upright = sampling::about_up(node, "side", versine);
            node.launch(
                Rotation::up_to(node.vector("direction")).apply(upright) * node.varied("speed"),
            );
        })
}

fn yaw_pitch_velocity() -> NodeKind {
    let help = "Starts particles by a heading and an elevation. The direction is (−sin yaw · cos pitch, sin pitch, cos yaw · cos pitch).";
    launcher("yaw_pitch_velocity", help)
        .synonyms("azimuth, aim, fan")
        .varied_input(
            Input::number("yaw", 0.0, "The heading; 0 is along +Z.")
                .unit("°")
                .slider(-180.0, 180.0),
        )
        .varied_input(
            Input::number("pitch", 45.0, "The angle above the horizon.")
                .unit("°")
                .slider(-90.0, 90.0),
        )
        .varied_input(speed())
        .lower(|node| {
            let (yaw, pitch) = (node.varied("yaw").to_radians(), node.varied("pitch").to_radians());
            node.launch(
                Vector::from([-yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos()])
                    * node.varied("speed"),
            );
        })
}

fn outward_velocity() -> NodeKind {
    launcher("outward_velocity", "Starts particles along the outward direction of the source before it, or in any direction if there is none.")
        .synonyms("radial, normal, inward")
        .varied_input(speed())
        .input(Input::number("speed_per_meter", 0.0, "More speed for each meter from the source's center.").unit("/s").slider(0.0, 10.0).advanced())
        .input(Input::choice("side", &["out", "in", "both"], "Which way particles go."))
        .input(half_angle("angle", 0.0, "How far a particle may stray from that direction.").advanced())
        .lower(|node| {
            let given = node.read(OUTWARD).to_vector();
            let outward = given.when(given.dot(given), sampling::on_sphere(node, "outward"));
            let angle = node.number("angle");
            let stray = sampling::about_up(node, "around", sampling::versine(angle.to_radians()) * node.random("angle"));
            let side = match node.choice("side") {
                "out" => node.constant(1.0),
                "in" => node.constant(-1.0),
                _ => sampling::either_side(node, "side"),
            };
            let speed = node.varied("speed") + node.number("speed_per_meter") * node.read_number(REACH);
            node.launch(Rotation::up_to(outward).apply(stray).when(angle, outward) * (speed * side));
        })
}

fn target_velocity() -> NodeKind {
    launcher("target_velocity", "Starts particles toward a random point in a ball.")
        .synonyms("aim, shoot, toward")
        .input(place("target", [0.0, 2.0, 0.0], "The center of the ball."))
        .input(length("radius", 0.0, "The radius of the ball."))
        .varied_input(speed())
        .gizmo(Gizmo::Sphere { center: "target", radius: "radius" })
        .lower(|node| {
            let miss = sampling::on_sphere(node, "miss")
                * (sampling::ball_radius(node) * node.number("radius"));
            let toward = (node.vector("target") + miss - node.position()).normalize();
            // The target is a place in the effect, so an aligned child is not turned.
            node.combine(Birth, VELOCITY, toward * node.varied("speed"), |a, b| a + b);
        })
}
