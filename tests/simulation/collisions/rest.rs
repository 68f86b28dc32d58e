//! Coming to rest, staying there, and sliding.

use super::{marks, thrown};
use crate::measure::{assert_near, rotation};
use crate::sketch::{Observed, STEP_RATES, Sketch, sketch};
use glam::{DVec3, dvec3};

/// Asserts that after some seconds no particle of `ball` moves or fires a hit any more.
#[track_caller]
fn assert_settles(sketch: Sketch, seconds: f64, case: &str) {
    let mut instance = sketch.play(seconds);
    let (settled, hits) = (instance.system("ball"), instance.counts("marks").born);
    assert!(!settled.is_empty());
    for steps in [1, 1, 1, 50] {
        instance.run_steps(steps);
        assert_eq!(instance.counts("marks").born, hits, "{case}");
        for (now, before) in instance.system("ball").iter().zip(&settled) {
            assert_near!(now.position, before.position, 2e-6, "{case}");
            assert_near!(now.velocity, DVec3::ZERO, 1e-4, "{case}");
        }
    }
}

fn dropped(colliders: &str) -> Sketch {
    sketch(&format!(
        "ball = burst_emitter count: 20, lifetime: 100; sphere_source center: (0, 0.5, 0), radius: 0.2
         random_velocity speed: 0.3; gravity; {colliders}; {}",
        marks("hit")
    ))
}

#[test]
fn bounces_die_out_and_nothing_jitters_at_rest() {
    for rate in STEP_RATES {
        for restitution in [0.0, 0.5, 0.9] {
            let floor = format!("it = plane_collider restitution: {restitution}");
            assert_settles(dropped(&floor).at(rate), 12.0, &format!("{floor} at {rate}"));
        }
    }
}

#[test]
fn particles_rest_on_every_shape_and_in_every_corner() {
    let wall = |normal: &str| format!("plane_collider normal: {normal}, friction: 0.3");
    for colliders in [
        "it = box_collider center: (0, -1, 0), size: (9, 1, 9), particle_radius: 0.1".into(),
        "it = disc_collider radius: 9".into(),
        "it = mesh_collider mesh: cube, position: (0, -5, 0), scale: 9".into(),
        "it = sphere_collider side: inside, friction: 0.3".into(),
        "it = box_collider size: 3, rotation: (35, 0, 45), side: inside, friction: 0.3".into(),
        "it = mesh_collider mesh: cube, scale: 3, rotation: (35, 0, 45), friction: 0.3".into(),
        "it = mesh_collider mesh: cone, scale: 5, rotation: (180, 0, 0), friction: 0.3".into(),
        format!("it = {}; {}", wall("(1, 1, 0)"), wall("(-1, 1, 0)")),
        format!("it = {}; {}", wall("(1, 0.15, 0)"), wall("(-1, 0.15, 0)")),
        format!("it = {}; {}; {}", wall("(2, 1, 0)"), wall("(-1, 1, 2)"), wall("(-1, 1, -2)")),
        format!(
            "it = {}; {}; {}; {}",
            wall("(2, 1, 0)"),
            wall("(-2, 1, 0)"),
            wall("(0, 1, 2)"),
            wall("(0, 1, -2)")
        ),
    ] {
        for rate in [30, 60, 240] {
            assert_settles(dropped(&colliders).at(rate), 10.0, &format!("{colliders} at {rate}"));
        }
    }
}

#[test]
fn a_sliding_particle_goes_equally_far_at_any_step_rate() {
    let reach = 4.0 * 4.0 / (2.0 * 0.4 * 9.81);
    for (floor, start) in [
        ("plane_collider", DVec3::ZERO),
        ("plane_collider", dvec3(-7.0, 0.0, 0.0)),
        ("plane_collider point: (0, 1.3, 0),", dvec3(-1.0, 1.3, 0.0)),
        ("box_collider center: (0, -1, 0), size: (20, 2, 20),", dvec3(-1.0, 0.0, 0.0)),
        ("mesh_collider mesh: quad, scale: 20,", dvec3(-1.0, 0.0, 0.3)),
    ] {
        for rate in [20, 30, 60, 144, 1000] {
            let nodes = format!("gravity; it = {floor} friction: 0.4; {}", marks("hit"));
            let instance = thrown(start, DVec3::X * 4.0, &nodes).at(rate).play(2.0);
            let ball = instance.system("ball")[0];
            assert_near!(ball.position, start + DVec3::X * reach, 0.005, "{floor} at {rate}");
            assert_eq!(instance.counts("marks").born, 0, "{floor} at {rate}");
        }
    }
}

#[test]
fn a_slope_holds_a_particle_up_to_the_angle_of_friction() {
    for rate in STEP_RATES {
        for degrees in [15.0f64, 21.0, 23.0, 40.0] {
            let turn = rotation([0.0, 0.0, -degrees]);
            let nodes =
                format!("gravity; plane_collider normal: {}, friction: 0.4", turn * DVec3::Y);
            let (sine, cosine) = degrees.to_radians().sin_cos();
            let way = 9.81 * (sine - 0.4 * cosine).max(0.0) * 2.0 * 2.0 / 2.0;
            let ball = thrown(DVec3::ZERO, DVec3::ZERO, &nodes).at(rate).after(2.0)[0];
            assert_near!(
                ball.position,
                turn * DVec3::X * way,
                1e-3 + way * 2e-3,
                "{degrees}° at {rate}"
            );
        }
    }
}

#[test]
fn a_groove_does_not_trap_a_particle() {
    for rate in STEP_RATES {
        for wall in [1.0, 0.2] {
            let nodes = format!(
                "gravity acceleration: (0, -9.81, 1); plane_collider normal: (1, {wall}, 0), friction: 0
                 plane_collider normal: (-1, {wall}, 0), friction: 0"
            );
            let ball = thrown(DVec3::ZERO, DVec3::ZERO, &nodes).at(rate).after(2.0)[0];
            assert_near!(ball.velocity, DVec3::Z * 2.0, 1e-3, "{wall} at {rate}");
            assert_near!(
                ball.position,
                DVec3::Z * 2.0,
                1e-3 + 1.0 / f64::from(rate),
                "{wall} at {rate}"
            );
        }
    }
}

#[test]
fn a_particle_leaves_a_corner_when_the_force_turns() {
    let nodes = "wave shape: square, frequency: 0.1, amplitude: -5; gravity acceleration: @wave
        box_collider size: 2, side: inside";
    let mut instance = thrown(dvec3(0.3, 0.1, -0.2), DVec3::ZERO, nodes).play(4.9);
    assert_near!(instance.last_system()[0].position, DVec3::NEG_ONE, 1e-3);
    instance.run_until(9.9);
    assert_near!(instance.last_system()[0].position, DVec3::ONE, 1e-3);
}

#[test]
fn a_particle_swings_in_a_smooth_bowl_like_a_pendulum() {
    let start = rotation([0.0, 0.0, 10.0]) * DVec3::NEG_Y;
    let period = std::f64::consts::TAU / 9.81f64.sqrt();
    for rate in [30, 60, 240] {
        let nodes =
            format!("gravity; it = sphere_collider side: inside, friction: 0; {}", marks("hit"));
        let instance = thrown(start, DVec3::ZERO, &nodes).at(rate).play(3.0 * period);
        assert_near!(instance.system("ball")[0].position, start, 0.02, "at {rate}");
        assert_eq!(instance.counts("marks").born, 0, "at {rate}");
    }
}
