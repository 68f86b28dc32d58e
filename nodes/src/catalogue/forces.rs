//! The nodes that change how particles move. Their accelerations add up.

use super::inputs::{
    self, ORIGIN, UP, acceleration, center, direction, length, place, radius, velocity,
};
use super::{Kinds, sampling};
use crate::lowering::Anchor;
use crate::lowering::action::Stage::Forces;
use crate::lowering::attributes::{MAX_SPEED, QUADRATIC_DRAG, TRAVEL, VELOCITY};
use crate::plan::{Function, NOISE_PERIOD};
use crate::{Curve, Family, Gizmo, Input, NodeKind, Vector};

pub const KINDS: Kinds = &[
    gravity,
    force,
    drag,
    wind,
    attractor,
    vortex,
    magnetic_field,
    jitter,
    turbulence,
    flow_around_sphere,
    steer,
    speed_limit,
    speed_over_life,
];

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Force, help)
}

fn drag_rate(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit("kg/s").at_least(0.0).slider(0.0, 10.0)
}

fn gravity() -> NodeKind {
    declare("gravity", "Accelerates all particles alike, whatever their mass. It keeps its direction when the effect turns.")
        .synonyms("fall, down, acceleration")
        .input(Input::vector("acceleration", [0.0, -9.81, 0.0], "The change of velocity per second.").unit("m/s²").slider(-20.0, 20.0))
        .lower(|node| node.accelerate(node.steady_direction(node.vector("acceleration"))))
}

fn force() -> NodeKind {
    declare(
        "force",
        "Pushes particles, the heavy ones less. It keeps its direction when the effect turns.",
    )
    .synonyms("thrust, buoyancy, lift, rise")
    .input(
        Input::vector("force", UP, "The push, which is divided by the mass.")
            .unit("N")
            .slider(-20.0, 20.0),
    )
    .lower(|node| node.accelerate(node.steady_direction(node.vector("force")) / node.mass()))
}

fn drag() -> NodeKind {
    declare("drag", "Slows particles with the force −(linear + quadratic · speed) · velocity. It never reverses one, however large.")
        .synonyms("air resistance, damping, friction, slow")
        .input(drag_rate("linear", 0.5, "The part that grows with the speed."))
        .input(drag_rate("quadratic", 0.0, "The part that grows with the square of the speed.").unit("kg/m").advanced())
        .lower(|node| {
            node.drag_toward(node.constant_vector(ORIGIN), node.number("linear") / node.mass());
            let quadratic = (node.number("quadratic") / node.mass()).min(1e12);
            node.combine(Forces, QUADRATIC_DRAG, quadratic, |a, b| a + b);
        })
}

fn wind() -> NodeKind {
    declare("wind", "Drags particles toward the velocity of the air. It keeps its direction when the effect turns.")
        .synonyms("breeze, air, blow, gust")
        .input(velocity([1.0, 0.0, 0.0], "The mean velocity of the air."))
        .input(drag_rate("drag", 1.0, "How strongly the air takes particles along."))
        .input(Input::number("gust", 0.0, "How much the air's speed swells and falls, as a share of the mean.").at_least(0.0).slider(0.0, 2.0))
        .input(Input::number("gust_frequency", 0.5, "About how many gusts come each second.").unit("/s").at_least(0.0).slider(0.0, 5.0).advanced())
        .gizmo(Gizmo::Arrow { vector: "velocity" })
        .lower(|node| {
            let moment = [node.time() * node.number("gust_frequency"), node.constant(0.37), node.constant(0.71)];
            let swell = 1.0 + node.number("gust") * node.noise("gust", moment.into());
            node.drag_toward(node.steady_direction(node.vector("velocity")) * swell, node.number("drag") / node.mass());
        })
}

fn attractor() -> NodeKind {
    declare("attractor", "Pulls particles toward a point, or pushes them away.")
        .synonyms("repel, magnet, point force, orbit, black hole")
        .input(place("position", ORIGIN, "Where it pulls to."))
        .input(acceleration(
            "strength",
            1.0,
            "The acceleration before the falloff. Below 0 it repels.",
        ))
        .input(inputs::falloff())
        .input(inputs::min_distance())
        .input(length("range", 0.0, "Farther than this it does nothing; 0 reaches all.").advanced())
        .input(Anchor::input())
        .gizmo(Gizmo::Point { position: "position" })
        .gizmo(Gizmo::Sphere { center: "position", radius: "range" })
        .lower(|node| {
            let toward = node.anchor().point(node.vector("position")) - node.position();
            let (distance, range) = (toward.length(), node.number("range"));
            let pull = node.number("strength")
                * inputs::attenuation(node, distance)
                * range.select(1.0 - distance.greater(range), 1.0);
            node.accelerate(toward * (pull / distance));
        })
}

fn vortex() -> NodeKind {
    declare("vortex", "Whirls particles about an axis.")
        .synonyms("swirl, tornado, whirlpool, twist, spiral")
        .input(center())
        .input(direction("axis", "What particles circle, counter-clockwise seen from its tip.").advanced())
        .input(acceleration("strength", 5.0, "The acceleration around the axis."))
        .input(acceleration("pull", 0.0, "The acceleration toward the axis."))
        .input(acceleration("lift", 0.0, "The acceleration along the axis."))
        .input(length("radius", 0.0, "The distance from the axis at which all three are halved; 0 keeps them full everywhere.").advanced())
        .input(Anchor::input())
        .gizmo(Gizmo::Axis { center: "center", axis: "axis" })
        .lower(|node| {
            let axis = node.anchor().direction(node.vector("axis").direction());
            let offset = node.position() - node.anchor().point(node.vector("center"));
            let radial = offset - axis * offset.dot(axis);
            let (out, radius) = (radial.normalize(), node.number("radius"));
            let share = radius.select(radius * radius / (radius * radius + radial.dot(radial)), 1.0);
            node.accelerate((axis.cross(out) * node.number("strength") - out * node.number("pull") + axis * node.number("lift")) * share);
        })
}

fn magnetic_field() -> NodeKind {
    declare("magnetic_field", "Bends paths with the acceleration charge · (velocity × field) / mass, and keeps the speed.")
        .synonyms("lorentz, helix, spiral, charge")
        .input(Input::vector("field", UP, "The field's direction and strength.").slider(-10.0, 10.0))
        .input(Input::number("charge", 1.0, "The charge of a particle.").slider(-5.0, 5.0))
        .input(Anchor::input())
        .gizmo(Gizmo::Arrow { vector: "field" })
        .lower(|node| {
            let field = node.anchor().direction(node.vector("field"));
            let angle = -(node.number("charge") * field.length()) / node.mass() * node.span();
            // Rodrigues' formula, as a small change. A matrix's rounding would add up step by step.
            let (axis, velocity) = (field.normalize(), node.velocity());
            let across = axis.cross(velocity);
            let change = across * angle.sin() + axis.cross(across) * sampling::versine(angle);
            node.write(Forces, VELOCITY, velocity + change);
        })
}

fn jitter() -> NodeKind {
    declare("jitter", "Shakes particles with a random acceleration, equally at any step rate.")
        .synonyms("random, brownian, wander, shake")
        .input(Input::number("strength", 1.0, "How far the velocity strays along each axis in one second, as a standard deviation.").unit("m/s").at_least(0.0).slider(0.0, 10.0))
        .lower(|node| {
            // A uniform number of width √12 has variance 1.
            let size = node.number("strength") * 12f64.sqrt() / node.span().sqrt();
            let draw = |label| node.call::<1>(Function::StepRandom(node.stream(label)), &[])[0] - 0.5;
            node.accelerate(Vector::from(["x", "y", "z"].map(draw)) * size);
        })
}

fn turbulence() -> NodeKind {
    declare(
        "turbulence",
        "Stirs particles with eddies. It is the curl of gradient noise, so they do not bunch.",
    )
    .synonyms("noise, curl, swirl, flicker")
    .input(acceleration("strength", 1.0, "The typical acceleration.").slider(0.0, 20.0))
    .input(
        Input::number("frequency", 1.0, "About how many eddies fit in a meter.")
            .unit("/m")
            .at_least(0.0)
            .slider(0.0, 5.0),
    )
    .input(
        Input::number(
            "octaves",
            1.0,
            "Layers of eddies, each half as large and half as strong as the last.",
        )
        .within(1.0, 8.0)
        .whole()
        .fixed()
        .advanced(),
    )
    .input(Input::number("speed", 0.5, "How fast the eddies change.").unit("/s").slider(0.0, 5.0))
    .lower(|node| {
        const DRIFTS: [[f64; 3]; 3] =
            [[0.36, -0.8, 0.48], [-0.8, -0.48, 0.36], [0.48, -0.36, -0.8]];
        let (point, elapsed) =
            (node.position() * node.number("frequency"), node.time() * node.number("speed"));
        let octave = |octave: u32| {
            let detail = f64::from(1 << octave);
            let drift =
                node.constant_vector(DRIFTS[octave as usize % 3]) * (elapsed * detail.sqrt());
            let at = point * detail + drift.map(|distance| (distance + 0.31).modulo(NOISE_PERIOD));
            Vector::from(
                node.call(Function::Curl(node.stream(&octave.to_string())), &at.to_array()),
            ) / detail
        };
        node.accelerate(
            (1..node.count("octaves")).map(octave).fold(octave(0), |sum, layer| sum + layer)
                * node.number("strength"),
        );
    })
}

fn flow_around_sphere() -> NodeKind {
    declare(
        "flow_around_sphere",
        "Carries particles in a stream that parts around a ball: potential flow.",
    )
    .synonyms("obstacle, streamline, fluid, wind tunnel")
    .input(center())
    .input(radius())
    .input(velocity([1.0, 0.0, 0.0], "The velocity of the stream far from the ball."))
    .input(
        drag_rate(
            "drag",
            10_000.0,
            "How strongly the stream takes particles along. By default they follow it exactly.",
        )
        .slider(0.0, 100.0)
        .advanced(),
    )
    .input(Anchor::input())
    .gizmo(Gizmo::Sphere { center: "center", radius: "radius" })
    .lower(|node| {
        let anchor = node.anchor();
        let (stream, radius) =
            (anchor.direction(node.vector("velocity")), anchor.length(node.number("radius")));
        let offset = node.position() - anchor.point(node.vector("center"));
        let (out, nearness) = (offset.normalize(), (radius / offset.length().max(radius)).pow(3.0));
        let flow = stream + (stream - out * (stream.dot(out) * 3.0)) * (nearness * 0.5);
        node.drag_toward(flow, node.number("drag") / node.mass());
    })
}

fn steer() -> NodeKind {
    declare("steer", "Steers particles toward a target, and away from the colliders of their chain.")
        .synonyms("seek, homing, avoid, follow, goal")
        .input(place("target", [0.0, 3.0, 0.0], "Where particles want to go."))
        .input(acceleration("strength", 5.0, "The acceleration toward the target.").slider(0.0, 20.0))
        .input(length("avoid_distance", 1.0, "How near a collider begins to repel. At its surface it repels three times as strongly as the target pulls."))
        .input(Anchor::input())
        .gizmo(Gizmo::Point { position: "target" })
        .lower(|node| {
            let (position, reach) = (node.position(), node.number("avoid_distance"));
            let toward = (node.anchor().point(node.vector("target")) - position).normalize();
            let [away @ .., distance] = node.call::<4>(Function::NearestSurface, &[position.x, position.y, position.z, reach]);
            let urgency = reach.select((1.0 - distance / reach).clamp(0.0, 1.0) * 3.0, 0.0);
            let strength = node.number("strength");
            node.accelerate(toward * strength + Vector::from(away) * (urgency * strength.abs()));
        })
}

fn speed_limit() -> NodeKind {
    declare("speed_limit", "Holds the speed below a limit, after all forces.")
        .synonyms("clamp, terminal velocity, maximum")
        .input(
            Input::number("max", 5.0, "The highest speed.")
                .unit("m/s")
                .at_least(0.0)
                .slider(0.0, 20.0),
        )
        .lower(|node| node.combine(Forces, MAX_SPEED, node.number("max"), |a, b| a.min(b)))
}

fn speed_over_life() -> NodeKind {
    declare("speed_over_life", "Scales how far its velocity moves a particle, over its life. The velocity stays as it is, so this does not compound.")
        .synonyms("ease, slow down, velocity curve")
        .input(Input::curve("curve", Curve::through(&[[0.0, 1.0], [1.0, 0.0]]), "The factor, from birth at 0 to death at 1."))
        .input(inputs::interpolation())
        .lower(|node| node.combine(Forces, TRAVEL, node.curve("curve", node.life()), |a, b| a * b))
}
