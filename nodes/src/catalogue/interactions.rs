//! The nodes by which the particles of one system act on each other.

use super::Kinds;
use super::inputs::{acceleration, choice_of, length, share};
use crate::lowering::action::Action;
use crate::plan::{Interaction, Pinned};
use crate::{Family, Input, NodeKind, limits};

pub const KINDS: Kinds = &[mutual_gravity, repulsion, particle_collisions, flock, springs];

fn declare(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Interaction, help)
}

/// A number that is not negative, and the same for all particles.
fn amount(name: &str, default: f64, unit: &'static str, slider: f64, help: &str) -> Input {
    Input::number(name, default, help).unit(unit).at_least(0.0).slider(0.0, slider).per_step()
}

fn mutual_gravity() -> NodeKind {
    let help = "Every particle attracts every other, by its mass. The acceleration is strength · mass · \
                distance / (distance² + softening²)^1.5, summed on a Barnes–Hut octree.";
    let strength = "The constant of gravitation. Negative repels.";
    let softening =
        "Weakens the pull within about this distance, so that close passes fling nothing away.";
    let accuracy = "Lower is faster. The default is within 1% of the exact sum, and 1 is exact but takes \
                    time by the square of the count.";
    declare("mutual_gravity", help)
        .synonyms("n-body, galaxy, stars, attraction")
        .input(
            Input::number("strength", 0.01, strength)
                .unit("m³/(kg·s²)")
                .slider(0.0, 1.0)
                .per_step(),
        )
        .input(length("softening", 0.1, softening).slider(0.0, 1.0).per_step())
        .input(share("accuracy", 0.5, accuracy).per_step().advanced())
        .lower(|node| {
            let [strength, softening, accuracy] =
                ["strength", "softening", "accuracy"].map(|name| node.number(name).operand());
            node.act(Action::Interact(Interaction::Gravity { strength, softening, accuracy }));
        })
}

fn repulsion() -> NodeKind {
    let help =
        "Pushes neighbors apart. The force between two is strength · (1 − distance / radius).";
    let strength = "The force between two particles in one place. Negative attracts.";
    declare("repulsion", help)
        .synonyms("separate, spread, pressure, crowd")
        .input(
            length("radius", 0.2, "The distance at which the push ends.")
                .slider(0.0, 1.0)
                .per_step(),
        )
        .input(Input::number("strength", 5.0, strength).unit("N").slider(0.0, 50.0).per_step())
        .lower(|node| {
            let [radius, strength] = ["radius", "strength"].map(|name| node.number(name).operand());
            node.act(Action::Interact(Interaction::Repulsion { radius, strength }));
        })
}

fn particle_collisions() -> NodeKind {
    let help = "Particles collide as balls whose diameter is their size. Momentum is conserved. Look nodes \
                do not change the balls; give colliders a `particle_radius` of half the size.";
    let restitution = "The share of their closing speed that a bounce gives back.";
    let friction =
        "The Coulomb coefficient: the most force along the surface for each unit of force into it.";
    declare("particle_collisions", help)
        .synonyms("balls, marbles, pile, sand, self collision")
        .input(share("restitution", 0.5, restitution).per_step())
        .input(amount("friction", 0.1, "", 1.0, friction))
        .lower(|node| {
            let [restitution, friction] =
                ["restitution", "friction"].map(|name| node.number(name).operand());
            node.act(Action::Interact(Interaction::Balls { restitution, friction }));
        })
}

fn flock() -> NodeKind {
    /// Per second.
    const CRUISE_RATE: f64 = 2.0;
    let separation = "The push from each neighbor, times (1 − distance / radius).";
    let alignment = "How quickly a particle takes on its neighbors' mean velocity.";
    let cohesion = "The pull for each meter to its neighbors' mean position.";
    let speed =
        "The speed that each returns to, since agreeing on a heading slows them. 0 leaves it free.";
    declare(
        "flock",
        "Particles keep apart, match their neighbors' velocity and stay together, as birds do.",
    )
    .synonyms("boids, swarm, school, birds, fish")
    .input(length("radius", 1.0, "How far a particle sees.").per_step())
    .input(acceleration("separation", 2.0, separation).slider(0.0, 20.0).per_step())
    .input(amount("alignment", 2.0, "1/s", 10.0, alignment))
    .input(Input::number("cohesion", 2.0, cohesion).unit("1/s²").slider(0.0, 20.0).per_step())
    .input(Input::number("speed", 0.0, speed).unit("m/s").at_least(0.0).slider(0.0, 10.0))
    .lower(|node| {
        let [radius, separation, alignment, cohesion] =
            ["radius", "separation", "alignment", "cohesion"]
                .map(|name| node.number(name).operand());
        node.act(Action::Interact(Interaction::Flock { radius, separation, alignment, cohesion }));
        let speed = node.number("speed");
        node.drag_toward(node.velocity().normalize() * speed, speed.select(CRUISE_RATE, 0.0));
    })
}

const PINNED: [(&str, Pinned); 6] = [
    ("first", Pinned::First),
    ("none", Pinned::None),
    ("ends", Pinned::Ends),
    ("first_row", Pinned::FirstRow),
    ("first_column", Pinned::FirstColumn),
    ("corners", Pinned::Corners),
];

fn springs() -> NodeKind {
    let help = "Joins particles into a rope or a cloth, in the order of their birth. Start them with a \
                burst and a `grid_source`. They rest as they were born, and a death tears them.";
    let layout = "`chain` joins each to the next. `grid` joins rows and columns, and their diagonals weakly.";
    let pinned = "Which particles stay where they were born, and move with the effect. The `ends` of a \
                  grid are those of its first row.";
    let stiffness = "The force for each meter of stretch. No value is too high to be stable.";
    let bending = "The stiffness of further springs, to the next particle but one.";
    let columns = "The particles in a row of a grid. 0 takes them from the `grid_source`.";
    declare("springs", help)
        .synonyms("cloth, rope, flag, chain, hair, soft body")
        .input(Input::choice("layout", &["chain", "grid"], layout))
        .input(choice_of("pinned", &PINNED, pinned))
        .input(amount("stiffness", 100_000.0, "N/m", 1e6, stiffness))
        .input(amount("damping", 50.0, "N·s/m", 500.0, "The force for each m/s of stretching."))
        .input(amount("bending", 0.0, "N/m", 1e4, bending).advanced())
        .input(
            amount(
                "length",
                0.0,
                "m",
                1.0,
                "The length of a spring at rest. 0 is its length at birth.",
            )
            .advanced(),
        )
        .input(
            Input::number("columns", 0.0, columns)
                .slider(0.0, 100.0)
                .within(0.0, limits::PARTICLES as f64)
                .whole()
                .fixed()
                .advanced(),
        )
        .lower(|node| {
            let [stiffness, damping, bending, length] =
                ["stiffness", "damping", "bending", "length"]
                    .map(|name| node.number(name).operand());
            let columns = (node.choice("layout") == "grid").then(|| node.count("columns"));
            let pinned = node.pick("pinned", &PINNED);
            node.act(Action::Interact(Interaction::Springs {
                columns,
                stiffness,
                damping,
                bending,
                length,
                pinned,
            }));
        })
}
