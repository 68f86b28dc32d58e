//! The colliders that a game supplies.

use super::{FRAME, assert_near};
use crate::chains::{ONE, effect};
use emberwire_runtime::glam::Quat;
use emberwire_runtime::*;

/// A ball thrown from a turned and scaled effect, after it has come to rest.
fn landing(colliders: GameColliders) -> [f32; 3] {
    let mut instance =
        effect(&[ONE, "gravity", r#"game_collider "particle_radius": 0.05"#]).spawn();
    instance.set_transform(Transform::new([4.0, 6.0, 0.0], Quat::from_rotation_x(0.7), 2.0));
    instance.set_game_colliders(colliders);
    instance.run_steps(300);
    instance.particles(0)[0].position
}

#[test]
fn shapes_and_ray_casts_stop_particles_in_the_world() {
    let table = ColliderShape::new(
        ColliderForm::Box { half_size: [1.0; 3] },
        Transform::at([4.0, 1.0, 0.0]),
    );
    assert_near(landing(GameColliders::default().with_shapes([table])), [4.0, 2.1, 0.0], 1e-3);

    let level_at_two = |from: [f32; 3], to: [f32; 3]| {
        (from[1] >= 2.0 && to[1] < 2.0)
            .then(|| RayHit::new([from[0], 2.0, from[2]], [0.0, 1.0, 0.0]))
    };
    assert_near(
        landing(GameColliders::default().with_ray_cast(level_at_two)),
        [4.0, 2.1, 0.0],
        1e-3,
    );
    assert!(landing(GameColliders::default())[1] < -100.0);
}

#[test]
fn a_moving_shape_bats_a_particle_away() {
    let mut instance = effect(&[ONE, r#"game_collider "restitution": 1"#]).spawn();
    for frame in 1..=30 {
        let mut bat = ColliderShape::new(
            ColliderForm::Sphere,
            Transform::at([frame as f32 * 2.0 * FRAME * 3.0 - 2.05, 0.0, 0.0]),
        );
        bat.velocity = [3.0, 0.0, 0.0];
        instance.set_game_colliders(GameColliders::default().with_shapes([bat]));
        instance.advance(2.0 * FRAME);
    }
    assert_near(instance.particles(0)[0].velocity, [6.0, 0.0, 0.0], 1e-3);
    assert_near(instance.particles(0)[0].position, [6.0 * 0.65, 0.0, 0.0], 1e-2);
}
