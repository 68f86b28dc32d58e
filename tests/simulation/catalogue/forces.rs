//! Each force against the closed form of the motion that it causes.

use crate::measure::{assert_near, mean};
use crate::sketch::{Observed, Particle, STEP_RATES, Sketch, sketch};
use emberwire_runtime::Transform;
use glam::{DQuat, DVec3, Quat, dvec3};
use std::f64::consts::E;

fn one(nodes: &str) -> Sketch {
    sketch(&format!("burst_emitter count: 1, lifetime: 100; {nodes}"))
}

/// Places within 3 m of the origin along each axis, each with the acceleration of a particle that
/// rests there.
pub fn field(nodes: &str) -> Vec<(DVec3, DVec3)> {
    let particles =
        sketch(&format!("burst_emitter count: 500; box_source size: 6; {nodes}")).newborn();
    particles.iter().map(|p| (p.position - p.velocity * p.age, p.velocity / p.age)).collect()
}

#[track_caller]
fn assert_field(nodes: &str, acceleration: impl Fn(DVec3) -> DVec3) {
    for (place, found) in field(nodes) {
        let expected = acceleration(place);
        assert_near!(found, expected, 1e-4 * (1.0 + expected.length()), "{nodes} at {place}");
    }
}

#[test]
fn gravity_ignores_mass_a_force_does_not_and_they_add_up() {
    let acceleration = dvec3(2.0, -9.81, 0.0);
    for rate in STEP_RATES {
        let thrown =
            one("velocity velocity: (0, 5, 1); mass mass: 4; gravity; force force: (8, 0, 0)");
        let Particle { position, velocity, .. } = thrown.at(rate).after(1.0)[0];
        assert_near!(velocity, dvec3(0.0, 5.0, 1.0) + acceleration, 1e-3);
        // Semi-implicit Euler's sum is a · t · (t + dt) / 2.
        let fall = acceleration * (1.0 + 1.0 / f64::from(rate)) / 2.0;
        assert_near!(position, dvec3(0.0, 5.0, 1.0) + fall, 1e-3);
    }
}

#[test]
fn a_newborn_is_accelerated_for_the_rest_of_its_step() {
    for nodes in ["gravity", "gravity; speed_limit max: 100"] {
        for particle in sketch(&format!("rate_emitter rate: 97; {nodes}")).at(10).after(1.0) {
            assert_near!(particle.velocity.y, -9.81 * particle.age, 1e-4);
        }
    }
}

#[test]
fn gravity_force_and_wind_keep_their_direction_in_the_world_and_scale() {
    for (node, speed) in [
        ("gravity acceleration: (0, -1, 0)", 1.0),
        ("force force: (0, -1, 0)", 1.0),
        ("wind velocity: (0, -1, 0)", 1.0 - 1.0 / E),
    ] {
        let mut instance = one(node).play(0.0);
        instance.set_transform(Transform::new([5.0, 0.0, 0.0], Quat::from_rotation_z(1.0), 3.0));
        instance.run_until(1.0);
        assert_near!(
            instance.last_system()[0].velocity,
            DVec3::NEG_Y * speed * 3.0,
            1e-3,
            "{node}"
        );
    }
}

#[test]
fn placed_forces_move_with_the_effect_or_stay_in_the_world() {
    for node in [
        "attractor position: 1",
        "vortex center: 1",
        "steer target: 1",
        "flow_around_sphere center: 1",
    ] {
        // The velocity of a particle at a point of the effect.
        let pushed = |anchor: &str, point: DVec3, transform: Transform| {
            let nodes = format!("point_source position: {point}; {node}, anchor: {anchor}");
            let mut instance = one(&nodes).play(0.0);
            instance.set_transform(transform);
            instance.run_until(0.1);
            instance.last_system()[0].velocity
        };
        let moved = Transform::new([0.0, 2.0, 0.0], Quat::from_rotation_z(1.0), 1.0);
        let (turn, point) = (DQuat::from_rotation_z(1.0), dvec3(1.0, 0.0, 2.0));
        let unmoved = |point| pushed("effect", point, Transform::IDENTITY);
        assert_near!(pushed("effect", point, moved), turn * unmoved(point), 1e-4, "{node}");
        let in_world = turn * point + DVec3::Y * 2.0;
        assert_near!(pushed("world", point, moved), unmoved(in_world), 1e-4, "{node}");
    }
}

#[test]
fn drag_follows_its_differential_equation() {
    let slowed = |drag: &str, rate| {
        one(&format!("velocity velocity: (10, 0, 0); mass mass: 2; {drag}")).at(rate).after(1.0)[0]
            .velocity
            .x
    };
    assert_near!(slowed("drag linear: 3", 60), 10.0 * (-1.5f64).exp(), 1e-3);
    assert_near!(slowed("drag linear: 1; drag linear: 2", 60), 10.0 * (-1.5f64).exp(), 1e-3);
    assert_near!(slowed("drag linear: 0, quadratic: 0.4", 240), 10.0 / (1.0 + 0.2 * 10.0), 0.01);
}

#[test]
fn the_terminal_speed_is_exact_at_any_step_rate() {
    for rate in STEP_RATES {
        let falling =
            |drag: &str| one(&format!("gravity; {drag}")).at(rate).after(6.0)[0].velocity.y;
        assert_near!(falling("drag linear: 3"), -9.81 / 3.0, 1e-3);
        assert_near!(falling("drag linear: 0, quadratic: 2"), -(9.81f64 / 2.0).sqrt(), 1e-3);
    }
}

#[test]
fn heavy_quadratic_drag_settles_at_its_terminal_speed() {
    // A snowflake: the drag would stop it many times over within a step.
    for quadratic in [100.0, 1e4, 1e6] {
        let mut instance =
            one(&format!("gravity; drag linear: 0, quadratic: {quadratic}")).at(30).play(1.0);
        let terminal = (9.81f64 / quadratic).sqrt();
        for _ in 0..2 {
            instance.run_steps(1);
            assert_near!(instance.last_system()[0].velocity.y, -terminal, terminal / 100.0);
        }
    }
}

#[test]
fn no_drag_reverses_a_particle() {
    for drag in
        ["drag linear: 130", "drag linear: 1e15", "drag quadratic: 1e15", "mass mass: 0; drag"]
    {
        let mut instance = one(&format!("velocity velocity: (100, 0, 0); {drag}")).play(0.0);
        let mut before = 100.0;
        for _ in 0..10 {
            instance.run_steps(1);
            let speed = instance.last_system()[0].velocity.x;
            assert!((0.0..=before).contains(&speed), "{speed} with {drag}");
            before = speed;
        }
        assert!(before < 0.01, "{before} with {drag}");
    }
}

#[test]
fn wind_drags_toward_the_airs_velocity() {
    let blown =
        one("velocity velocity: (0, 4, 0); mass mass: 2; wind velocity: (3, 0, 1), drag: 4");
    let expected = dvec3(3.0, 0.0, 1.0).lerp(dvec3(0.0, 4.0, 0.0), (-2f64).exp());
    assert_near!(blown.after(1.0)[0].velocity, expected, 2e-3);
}

#[test]
fn gusts_swell_about_the_mean_as_often_as_asked() {
    let mut instance =
        one("wind velocity: (2, 0, 0), drag: 1e6, gust: 0.5, gust_frequency: 2").play(0.0);
    let speed = |_| {
        instance.run_steps(1);
        instance.last_system()[0].velocity.x
    };
    let speeds: Vec<f64> = (0..5400).map(speed).collect();
    assert_near!(mean(speeds.iter().copied()), 2.0, 0.05);
    let widest = speeds.iter().map(|speed| (speed - 2.0).abs()).fold(0.0, f64::max);
    assert!((0.6..1.16).contains(&widest), "{widest}");
    let gusts = speeds.windows(2).filter(|pair| pair[0] < 2.0 && pair[1] >= 2.0).count();
    assert!((120..270).contains(&gusts), "{gusts} gusts in 90 s");
}

pub type Falloff = fn(f64) -> f64;

pub const FALLOFFS: [(&str, Falloff); 6] = [
    ("inverse_square", |distance| distance.powi(-2)),
    ("none", |_| 1.0),
    ("inverse", f64::recip),
    ("inverse_cube", |distance| distance.powi(-3)),
    ("inverse_sqrt", |distance| distance.powf(-0.5)),
    ("inverse_log", |distance| 1.0 / (E + distance).ln()),
];

#[test]
fn an_attractor_has_each_falloff_a_core_and_a_range() {
    for (name, falloff) in FALLOFFS {
        let nodes = format!(
            "mass mass: 5; attractor position: (1, 0, 0), strength: -7, falloff: {name}, min_distance: 1.5, range: 3"
        );
        assert_field(&nodes, |place| {
            let distance = place.distance(DVec3::X);
            (place - DVec3::X) / distance
                * 7.0
                * falloff(distance.max(1.5))
                * f64::from(distance <= 3.0)
        });
    }
}

#[test]
fn a_circular_orbit_stays_one() {
    let planet = one(
        "point_source position: (2, 0, 0); velocity velocity: (0, 0, 2); attractor strength: 8",
    );
    for seconds in [10.0, 50.0, 90.0] {
        assert_near!(planet.after(seconds)[0].position.length(), 2.0, 0.02);
    }
}

#[test]
fn a_vortex_whirls_pulls_and_lifts() {
    let axis = dvec3(0.0, 0.6, 0.8);
    for radius in [0.0, 2.0] {
        let nodes = format!(
            "vortex center: 1, axis: (0, 3, 4), strength: 5, pull: 2, lift: 3, radius: {radius}"
        );
        assert_field(&nodes, |place| {
            let (out, distance) = (place - 1.0).reject_from(axis).normalize_and_length();
            let share = if radius == 0.0 { 1.0 } else { 1.0 / (1.0 + (distance / radius).powi(2)) };
            (axis.cross(out) * 5.0 - out * 2.0 + axis * 3.0) * share
        });
    }
}

#[test]
fn a_magnetic_field_turns_the_velocity_and_keeps_the_speed() {
    let start = dvec3(3.0, 1.0, 0.0);
    for rate in STEP_RATES {
        let charged = one(
            "velocity velocity: (3, 1, 0); mass mass: 4; magnetic_field field: (0, 2, 0), charge: 3",
        );
        let mut instance = charged.at(rate).play(1.0);
        // v × B turns v clockwise about B, at charge · field / mass.
        assert_near!(
            instance.last_system()[0].velocity,
            DQuat::from_rotation_y(-1.5) * start,
            1e-3
        );
        instance.run_until(60.0);
        assert_near!(
            instance.last_system()[0].velocity.length(),
            start.length(),
            1e-4,
            "at {rate}"
        );
    }
}

#[test]
fn jitter_spreads_alike_at_any_step_rate() {
    for rate in STEP_RATES {
        let shaken = sketch("burst_emitter count: 3000, lifetime: 9; jitter strength: 3")
            .at(rate)
            .after(2.0);
        for axis in 0..3 {
            let moment =
                |other: usize| mean(shaken.iter().map(|p| p.velocity[axis] * p.velocity[other]));
            assert_near!(moment(axis), 18.0, 1.8, "at {rate}");
            assert_near!(moment((axis + 1) % 3), 0.0, 1.3, "at {rate}");
            assert_near!(mean(shaken.iter().map(|p| p.velocity[axis])), 0.0, 0.3, "at {rate}");
        }
    }
}

#[test]
fn a_stream_parts_around_a_sphere_as_potential_flow() {
    let stream = dvec3(2.0, 1.0, 0.0);
    let potential = |point: DVec3| stream.dot(point) * (1.0 + 0.5 * (1.5 / point.length()).powi(3));
    let nodes = "burst_emitter count: 300; box_source size: 6
        flow_around_sphere center: (0, 1, 0), radius: 1.5, velocity: (2, 1, 0)";
    for particle in sketch(nodes).after(1.0 / 60.0) {
        let point = particle.position - particle.velocity * particle.age - DVec3::Y;
        if point.length() > 1.51 {
            let slope = |axis: DVec3| {
                (potential(point + axis * 1e-4) - potential(point - axis * 1e-4)) / 2e-4
            };
            assert_near!(particle.velocity, DVec3::from(DVec3::AXES.map(slope)), 1e-3);
        }
    }
}

#[test]
fn steering_seeks_the_target_and_shuns_the_nearest_collider() {
    assert_field("steer target: (1, 9, 0), strength: 4", |place| {
        (dvec3(1.0, 9.0, 0.0) - place).normalize() * 4.0
    });
    for collider in [
        "plane_collider point: (0, -3.5, 0)",
        "box_collider center: (0, -8.5, 0), size: 10",
        "box_collider center: (0, 46.5, 0), size: 100, side: inside",
        "disc_collider center: (0, -3.5, 0), radius: 10",
        "mesh_collider mesh: cube, position: (0, -8.5, 0), scale: 10",
    ] {
        let nodes =
            format!("steer target: (1e6, 0, 0), strength: 4, avoid_distance: 2; {collider}");
        assert_field(&nodes, |place| {
            dvec3(4.0, 12.0 * (1.0 - (place.y + 3.5) / 2.0).max(0.0), 0.0)
        });
    }
}

#[test]
fn a_speed_limit_holds_after_all_forces() {
    let limited = one("speed_limit max: 3; speed_limit max: 4; gravity acceleration: (6, -8, 0)");
    assert_near!(limited.after(0.2)[0].velocity, dvec3(1.2, -1.6, 0.0), 1e-4);
    assert_near!(limited.after(2.0)[0].velocity, dvec3(1.8, -2.4, 0.0), 1e-4);
}

#[test]
fn speed_over_life_moves_by_its_integral_and_does_not_compound() {
    for rate in STEP_RATES {
        let eased = sketch(
            "burst_emitter count: 1; velocity velocity: (4, 0, 0); speed_over_life curve: [(0, 1), (1, 0)]",
        );
        let Particle { position, velocity, .. } = eased.at(rate).after(1.0)[0];
        assert_eq!(velocity, DVec3::X * 4.0);
        assert_near!(position.x, 3.0, 1e-4 + 1.0 / f64::from(rate));
    }
}
