//! What faces its velocity keeps its last heading when it comes to rest.

use crate::sketch::{Observed, sketch};
use crate::strips::drawn;
use emberwire_runtime::{Geometry, Instance, Snapshot, Transform};
use glam::{Quat, Vec3, vec3};

const THROWN: &str = "burst_emitter count: 1, lifetime: 100; velocity velocity: (3, 0, -4)";
const HEADING: Vec3 = vec3(0.6, 0.0, -0.8);
const STICKS: &str = "plane_collider point: (1, 0, 0), normal: (-1, 0, 0), response: stick";
const RENDERERS: [&str; 2] = ["sprite_renderer facing: velocity", "mesh_renderer facing: velocity"];

/// Where the first sprite's height, or the first mesh's Y axis, points.
fn heading(instance: &Instance) -> Vec3 {
    match drawn(instance).batches().next().unwrap().geometry {
        Geometry::Sprites { details, .. } => details[0].direction.into(),
        Geometry::Meshes { poses, .. } => Quat::from_array(poses[0].rotation) * Vec3::Y,
        _ => unreachable!(),
    }
}

#[track_caller]
fn assert_heading(instance: &Instance, expected: Vec3) {
    assert!(
        heading(instance).abs_diff_eq(expected, 2e-3),
        "{} is not {expected}",
        heading(instance)
    );
}

#[test]
fn whatever_stops_a_particle_leaves_its_heading() {
    for renderer in RENDERERS {
        for stop in
            [STICKS, "drag linear: 60", "gravity; plane_collider restitution: 0, friction: 1"]
        {
            let instance = sketch(&format!("{THROWN}; {stop}; {renderer}")).play(5.0);
            assert!(instance.last_system()[0].velocity.length() < 1e-6, "{stop}");
            assert_heading(&instance, HEADING);
        }
    }
}

#[test]
fn a_kept_heading_is_in_snapshots_and_turns_as_the_particle_does() {
    let quarter = Quat::from_rotation_y(std::f32::consts::FRAC_PI_2);
    for (space, expected) in [("world", HEADING), ("local", quarter * HEADING)] {
        let thrown = THROWN.replace("count: 1", &format!("count: 1, space: {space}"));
        let graph = sketch(&format!("{thrown}; {STICKS}; {}", RENDERERS[0]));
        let mut instance = graph.effect().spawn();
        let saved = graph.play(1.0).snapshot().to_bytes();
        instance.restore(&Snapshot::from_bytes(&saved).unwrap()).unwrap();
        assert_heading(&instance, HEADING);
        instance.teleport(Transform::new([0.0; 3], quarter, 1.0));
        instance.run_steps(2);
        assert_heading(&instance, expected);
    }
}
