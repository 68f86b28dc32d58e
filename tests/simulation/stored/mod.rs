//! Plans and snapshots as bytes: those of each version, and those that are damaged.

mod damaged;
mod extremes;
mod frozen;
mod states;
mod versions;

use emberwire_runtime::{DrawList, Effect, Geometry, Instance, View};

/// Frozen: never write these two again. The plan is of `everything.ron` with `paletted.png` on the
/// sprites and a `game_event`.
const PLAN: &str = include_str!("../../fixtures/plan_version_1.plan.ron");
const SNAPSHOT: &[u8] = include_bytes!("../../fixtures/snapshot_version_1.bin");

/// Frozen too. They are of `family.ron` beside them.
const PLAN_2: &str = include_str!("../../fixtures/version_2/family.plan.ron");
const MATERIALS_2: &str = include_str!("../../fixtures/version_2/materials.plan.ron");
const SNAPSHOT_2: &[u8] = include_bytes!("../../fixtures/version_2/family.snapshot");

fn effect() -> Effect {
    Effect::from_bytes(PLAN.as_bytes()).unwrap()
}

/// Checks that all of the state and the draw data is finite, and gives the number of batches.
fn draw_finite(instance: &Instance) -> usize {
    let finite = |what: &str, numbers: &[f32]| {
        assert!(numbers.iter().all(|number| number.is_finite()), "{what} not finite");
    };
    for system in 0..instance.systems().count() {
        for particle in instance.particles(system) {
            finite("motion", [particle.position, particle.velocity].as_flattened());
            finite("life", &[particle.age, particle.lifetime, particle.size]);
            finite("color", &particle.color);
        }
    }
    for event in instance.events() {
        finite("events", [event.position, event.velocity, event.normal].as_flattened());
        finite("event colors", &event.color);
    }
    let mut list = DrawList::default();
    instance.draw(&View::new([0.0, 1.0, 5.0], [0.0, 0.0, -1.0]), &mut list);
    for light in &list.lights().points {
        finite("lights", [light.position, light.color].as_flattened());
    }
    for batch in list.batches() {
        use bytemuck::cast_slice as numbers;
        match batch.geometry {
            Geometry::Points { particles, .. } => finite("points", numbers(particles)),
            Geometry::Lines { heads, tails, .. } => {
                finite("heads", numbers(heads));
                finite("tails", numbers(tails));
            }
            Geometry::Sprites { particles, details, .. } => {
                finite("sprites", numbers(particles));
                finite("details", numbers(details));
            }
            Geometry::Meshes { particles, poses, .. } => {
                finite("meshes", numbers(particles));
                finite("poses", numbers(poses));
            }
            Geometry::Triangles { vertices, indices, .. } => {
                finite("vertices", numbers(vertices));
                assert!(indices.iter().all(|&index| (index as usize) < vertices.len()));
            }
            other => panic!("{other:?} is not checked"),
        }
    }
    list.batches().count()
}
