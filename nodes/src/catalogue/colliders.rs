//! The nodes that stop or kill particles.

use super::Kinds;
use super::inputs::{
    ORIGIN, center, choice_of, direction, extent, length, mesh_scale, place, radius, rotation,
    seconds, share,
};
use crate::lowering::action::{Action, Need, Stage::Forces};
use crate::lowering::attributes::{AGE, LIFETIME};
use crate::lowering::{Anchor, Rotation};
use crate::plan::{Collider, Function, Operand, Response, Shape};
use crate::{Family, Gizmo, Input, Lowering, NodeKind, Number, Output, PortType, Vector};

pub const KINDS: Kinds = &[
    plane_collider,
    sphere_collider,
    disc_collider,
    box_collider,
    mesh_collider,
    game_collider,
    kill_plane,
    kill_box,
    kill_distance,
    kill_if,
    sustain,
];

const RESPONSES: [(&str, Response); 3] =
    [("bounce", Response::Bounce), ("stick", Response::Stick), ("die", Response::Die)];

/// A shape where a node's inputs put it, in the space of its anchor.
struct PlacedShape<'a> {
    shape: Shape,
    position: Vector<'a>,
    rotation: Rotation<'a>,
    scale: Number<'a>,
}

impl<'a> PlacedShape<'a> {
    fn at(node: &Lowering<'a>, shape: Shape, position: &str) -> Self {
        Self {
            shape,
            position: node.vector(position),
            rotation: Rotation::from_degrees(node.constant_vector(ORIGIN)),
            scale: node.constant(1.0),
        }
    }

    fn cuboid(node: &Lowering<'a>, inside: bool) -> Self {
        let shape = Shape::Box { half_size: (node.vector("size") * 0.5).operands(), inside };
        Self {
            rotation: Rotation::from_degrees(node.vector("rotation")),
            ..Self::at(node, shape, "center")
        }
    }

    /// As a zone that kills.
    fn kill_zone(self, anchor: Anchor<'a>) -> Collider {
        Collider {
            shape: self.shape,
            position: anchor.point(self.position).operands(),
            rotation: anchor.rotation(self.rotation).operands(),
            scale: anchor.length(self.scale).operand(),
            response: Response::Cull,
            restitution: Operand::ZERO,
            friction: Operand::ZERO,
            particle_radius: Operand::ZERO,
            die_after: Operand::ZERO,
        }
    }
}

fn plane<'a>(node: &Lowering<'a>) -> PlacedShape<'a> {
    PlacedShape {
        rotation: Rotation::up_to(node.vector("normal")),
        ..PlacedShape::at(node, Shape::Plane, "point")
    }
}

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Collision, help)
}

/// Adds the ports that all colliders share.
fn collider(kind: NodeKind, place_shape: for<'a> fn(&Lowering<'a>) -> PlacedShape<'a>) -> NodeKind {
    kind.synonyms("collision, collide, bounce, obstacle")
        .input(choice_of("response", &RESPONSES, "What a particle does when it hits."))
        .input(Input::number("restitution", 0.5, "The share of its speed into the surface that a bounce gives back.").at_least(0.0).slider(0.0, 1.0))
        .input(share("friction", 0.1, "The share of its speed along the surface that a bounce takes. At rest, the coefficient of sliding friction."))
        .input(length("particle_radius", 0.0, "How far a particle's center stays from the surface.").slider(0.0, 1.0).advanced())
        .input(seconds("die_after", 0.0, "The time from a particle's first hit until it dies; 0 is never.").advanced())
        .input(Anchor::input())
        .output(Output::new("hit", PortType::Event, "Each hit, with the surface's normal and the velocity of arrival. A resting particle fires none."))
        .lower(move |node| {
            node.act(Action::Collide(Collider {
                response: node.pick("response", &RESPONSES),
                restitution: node.number("restitution").operand(),
                friction: node.number("friction").operand(),
                particle_radius: node.number("particle_radius").operand(),
                die_after: node.number("die_after").operand(),
                ..place_shape(node).kill_zone(node.anchor())
            }));
            node.ignore_if(node.choice("response") != "bounce", &["restitution", "friction"]);
            node.ignore_if(node.choice("response") == "die", &["die_after"]);
        })
}

fn plane_ports(kind: NodeKind) -> NodeKind {
    kind.input(place("point", ORIGIN, "A point of the plane.").per_step())
        .input(
            direction("normal", "Points to the side that particles are free in.")
                .per_step()
                .advanced(),
        )
        .gizmo(Gizmo::Plane { point: "point", normal: "normal" })
}

fn box_ports(kind: NodeKind) -> NodeKind {
    kind.input(center().per_step())
        .input(extent([1.0; 3], "The full lengths of its sides.").per_step())
        .input(rotation().per_step())
        .gizmo(Gizmo::Box { center: "center", size: "size", rotation: "rotation" })
}

fn side() -> Input {
    Input::choice("side", &["outside", "inside"], "Where particles are kept.").advanced()
}

fn plane_collider() -> NodeKind {
    let kind = declare(
        "plane_collider",
        "Stops particles at a floor or a wall without edges. All behind it is solid.",
    )
    .synonyms("ground");
    collider(plane_ports(kind), plane)
}

fn sphere_collider() -> NodeKind {
    let kind = declare("sphere_collider", "Keeps particles out of a ball, or in it.")
        .input(center().per_step())
        .input(radius().per_step())
        .input(side())
        .gizmo(Gizmo::Sphere { center: "center", radius: "radius" });
    collider(kind, |node| PlacedShape {
        scale: node.number("radius"),
        ..PlacedShape::at(node, Shape::Sphere { inside: node.choice("side") == "inside" }, "center")
    })
}

fn disc_collider() -> NodeKind {
    let kind = declare("disc_collider", "Stops particles at both faces of a disc.")
        .synonyms("disk, plate, circle")
        .input(center().per_step())
        .input(direction("normal", "The direction that it faces.").per_step())
        .input(radius().per_step())
        .gizmo(Gizmo::Disc { center: "center", normal: "normal", radius: "radius" });
    collider(kind, |node| PlacedShape {
        rotation: Rotation::up_to(node.vector("normal")),
        scale: node.number("radius"),
        ..PlacedShape::at(node, Shape::Disc, "center")
    })
}

fn box_collider() -> NodeKind {
    let kind = box_ports(
        declare("box_collider", "Keeps particles out of a box, or in it.")
            .synonyms("cube, wall, room"),
    )
    .input(side());
    collider(kind, |node| PlacedShape::cuboid(node, node.choice("side") == "inside"))
}

fn mesh_collider() -> NodeKind {
    let kind =
        declare("mesh_collider", "Stops particles at both faces of every triangle of a mesh.")
            .synonyms("model, terrain, obj, gltf")
            .input(Input::mesh("sphere"))
            .input(place("position", ORIGIN, "Where the mesh's origin is.").per_step())
            .input(rotation().per_step())
            .input(mesh_scale().per_step())
            .gizmo(Gizmo::Mesh {
                mesh: "mesh",
                position: "position",
                rotation: "rotation",
                scale: "scale",
            });
    collider(kind, |node| PlacedShape {
        rotation: Rotation::from_degrees(node.vector("rotation")),
        scale: node.number("scale"),
        ..PlacedShape::at(node, Shape::Mesh(node.mesh()), "position")
    })
}

fn game_collider() -> NodeKind {
    let kind = declare("game_collider", "Stops particles at the shapes and ray casts that the game supplies. These are always in the world.").synonyms("scene, physics, raycast");
    collider(kind, |node| {
        node.act(Action::Needs { input: "particles", need: Need::EffectSpace });
        let origin = node.constant_vector(ORIGIN);
        PlacedShape {
            shape: Shape::Game,
            position: origin,
            rotation: Rotation::from_degrees(origin),
            scale: node.constant(1.0),
        }
    })
}

fn kill_plane() -> NodeKind {
    plane_ports(
        declare("kill_plane", "Kills particles as they pass behind a plane.")
            .synonyms("cull, remove, clip"),
    )
    .input(Anchor::input())
    .lower(|node| node.act(Action::Collide(plane(node).kill_zone(node.anchor()))))
}

fn kill_box() -> NodeKind {
    box_ports(
        declare("kill_box", "Kills particles as they leave a box, or as they enter it.")
            .synonyms("cull, remove, bounds, zone"),
    )
    .input(Input::choice("side", &["outside", "inside"], "Where particles die."))
    .input(Anchor::input())
    .lower(|node| {
        node.act(Action::Collide(
            PlacedShape::cuboid(node, node.choice("side") == "outside").kill_zone(node.anchor()),
        ))
    })
}

fn kill_distance() -> NodeKind {
    declare("kill_distance", "Kills particles as they get too far from a point.")
        .synonyms("cull, remove, range, sphere")
        .input(center())
        .input(length("distance", 10.0, "The farthest that particles get.").slider(0.0, 50.0))
        .input(Anchor::input())
        .gizmo(Gizmo::Sphere { center: "center", radius: "distance" })
        .lower(|node| {
            let (anchor, center, distance) =
                (node.anchor(), node.vector("center"), node.number("distance"));
            if (center.dot(center) + distance).is_uniform() {
                let ball = PlacedShape {
                    scale: distance,
                    ..PlacedShape::at(node, Shape::Sphere { inside: true }, "center")
                };
                node.act(Action::Collide(ball.kill_zone(anchor)));
            } else {
                node.kill_if(
                    (node.position() - anchor.point(center))
                        .length()
                        .greater(anchor.length(distance)),
                );
            }
        })
}

fn kill_if() -> NodeKind {
    declare("kill_if", "Kills particles at the end of any step in which a condition holds.")
        .synonyms("cull, remove, die, destroy")
        .input(Input::number("condition", 0.0, "True where it is not 0."))
        .lower(|node| node.kill_if(node.number("condition")))
}

fn sustain() -> NodeKind {
    let help = "Stops particles from ageing while the effect plays, and lets them age on once the game stops it. So what comes before in a curve over life opens a loop, and what comes after closes it.";
    let at = "The share of its life at which a particle is held. Keep curves flat there, since the age that is drawn wavers by a step.";
    declare("sustain", help)
        .synonyms("hold, loop, forever, endless, until stopped, release, outro")
        .input(share("at", 0.5, at))
        .lower(|node| {
            let (age, span) = (node.read_number(AGE), node.span());
            let held = node.number("at").min(0.999) * node.read_number(LIFETIME) - span;
            // What is older than the effect's time is left from before a new start.
            let is_own = age.less(node.time() + span * 0.5);
            let [is_emitting] = node.call(Function::Emitting, &[]);
            node.write(Forces, AGE, (is_emitting * is_own).select(age.min(held.max(0.0)), age));
        })
}
