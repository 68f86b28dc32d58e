//! Colliders that move, by wires or with the effect.

use super::{marks, thrown};
use crate::measure::{assert_near, rotation};
use crate::sketch::{Observed, STEP_RATES};
use emberwire_runtime::{ColliderForm, ColliderShape, GameColliders, Transform};
use glam::{DVec3, dvec3};

/// The node `way` is this times the time.
fn steadily(velocity: DVec3) -> String {
    format!("time; way = math operation: multiply, a: @time, b: {velocity}")
}

#[test]
fn a_bat_gives_a_particle_its_speed_and_the_rebound() {
    for (bat, reach) in [
        ("plane_collider point: @way, normal: (1, 0, 0)", 0.0),
        ("sphere_collider center: @way, radius: 0.1", 0.1),
        ("disc_collider center: @way, normal: (1, 0, 0)", 0.0),
        ("box_collider center: @way, size: (0.02, 1, 1)", 0.01),
        ("mesh_collider position: @way, mesh: cube, scale: 0.2", 0.1),
    ] {
        for rate in STEP_RATES {
            let nodes = format!("{}; it = {bat}; {}", steadily(DVec3::X * 20.0), marks("hit"));
            let instance = thrown(DVec3::X * 5.3, DVec3::ZERO, &nodes).at(rate).play(1.0);
            let (ball, marks) = (instance.system("ball")[0], instance.system("marks"));
            let since = 1.0 - (5.3 - reach) / 20.0;
            assert_near!(ball.velocity, DVec3::X * 30.0, 1e-3, "{bat} at {rate}");
            assert_near!(ball.position.x, 5.3 + 30.0 * since, 2e-3, "{bat} at {rate}");
            assert_eq!(marks.len(), 1);
            assert_near!(marks[0].position, DVec3::X * 5.3, 1e-3, "{bat} at {rate}");
            assert_near!(marks[0].age, since, 1e-4, "{bat} at {rate}");
        }
    }
}

#[test]
fn a_growing_sphere_pushes_too() {
    let nodes = "time; math operation: multiply, a: @time, b: 4; sphere_collider radius: @math, restitution: 0";
    let ball = thrown(dvec3(0.0, 0.6, 0.8), DVec3::ZERO, nodes).after(1.0)[0];
    assert_near!(ball.position, dvec3(0.0, 2.4, 3.2), 2e-3);
    assert_near!(ball.velocity, dvec3(0.0, 2.4, 3.2), 2e-3);
}

#[test]
fn a_platform_takes_along_what_rests_on_it() {
    let velocity = dvec3(2.0, 1.0, 0.0);
    for rate in [30, 60, 144, 1000] {
        let nodes = format!(
            "{}; gravity; it = disc_collider center: @way, radius: 5, friction: 0.5; {}",
            steadily(velocity),
            marks("hit")
        );
        let instance = thrown(DVec3::ZERO, DVec3::Y, &nodes).at(rate).play(2.0);
        let (ball, slip) = (instance.system("ball")[0], 2.0 * 2.0 / (2.0 * 0.5 * 9.81));
        assert_near!(ball.velocity, velocity, 1e-3, "at {rate}");
        assert_near!(ball.position, velocity * 2.0 - DVec3::X * slip, 0.005, "at {rate}");
        assert_eq!(instance.counts("marks").born, 0);
    }
}

#[test]
fn a_stuck_particle_turns_with_its_collider() {
    let nodes = format!(
        "{}; box_collider size: 2, rotation: @way, response: stick",
        steadily(DVec3::Y * 90.0)
    );
    let ball = thrown(dvec3(0.5, 2.0, 0.0), DVec3::NEG_Y * 4.0, &nodes).after(2.0)[0];
    assert_near!(ball.position, rotation([0.0, 90.0 * 1.75, 0.0]) * dvec3(0.5, 1.0, 0.0), 1e-3);
}

#[test]
fn a_collider_moves_with_the_effect_unless_it_is_anchored_to_the_world() {
    for (anchor, height) in [("effect", 2.0), ("world", 0.0)] {
        let nodes = format!("gravity; plane_collider anchor: {anchor}, restitution: 0");
        let mut instance = thrown(DVec3::Y * 0.1, DVec3::ZERO, &nodes).play(0.0);
        instance.set_position([0.0; 3]);
        for frame in 1..=100 {
            instance.set_position([0.0, frame as f32 / 50.0, 0.0]);
            instance.advance(0.02);
        }
        assert_near!(instance.last_system()[0].position, DVec3::Y * height, 1e-3, "{anchor}");
    }
}

#[test]
fn a_games_shapes_meet_the_graphs_own_in_a_corner() {
    let nodes =
        "gravity acceleration: (-5, -9, 0); game_collider; plane_collider normal: (1, 0, 0)";
    let mut instance = thrown(DVec3::ONE, DVec3::ZERO, nodes).play(0.0);
    let floor = ColliderShape::new(ColliderForm::Plane, Transform::at([0.0, -1.0, 0.0]));
    instance.set_game_colliders(GameColliders::default().with_shapes([floor]));
    instance.run_until(6.0);
    assert_near!(instance.last_system()[0].position, dvec3(0.0, -1.0, 1.0), 1e-3);
}

#[test]
fn a_press_does_not_push_particles_through_the_floor() {
    for floor in
        ["plane_collider", "disc_collider radius: 50", "mesh_collider mesh: quad, scale: 50"]
    {
        for press in ["sphere_collider center: @place", "box_collider center: @place, size: 2"] {
            let nodes = format!(
                "disc_source radius: 0.5; gravity; {floor}; {}; place = math a: @way, b: (0, 2, 0); {press}",
                steadily(DVec3::NEG_Y * 3.0)
            );
            let mut crowd = thrown(DVec3::Y * 0.1, DVec3::ZERO, &nodes);
            crowd.graph.nodes[0].values.insert("count".into(), 50.0.into());
            let mut instance = crowd.play(0.0);
            for _ in 0..90 {
                instance.run_steps(1);
                for ball in instance.last_system() {
                    assert!(
                        ball.position.y >= 0.0 || ball.position.length() > 25.0,
                        "{floor}, {press}: {ball:?}"
                    );
                }
            }
        }
    }
}
