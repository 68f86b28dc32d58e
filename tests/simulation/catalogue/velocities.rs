//! Each velocity node against its distribution.

use crate::measure::{assert_near, assert_uniform, between, on_sphere, turn_about};
use crate::sketch::{Particle, sketch};
use glam::{DVec3, dvec3};

fn launched(nodes: &str) -> Vec<Particle> {
    sketch(&format!("burst_emitter count: 3000; {nodes}")).newborn()
}

fn velocities(nodes: &str) -> Vec<DVec3> {
    launched(nodes).iter().map(|particle| particle.velocity).collect()
}

/// The share of the solid angle between two cones that lies within an angle.
fn solid_share(radians: f64, inner: f64, outer: f64) -> f64 {
    between(radians.cos(), inner.to_radians().cos(), outer.to_radians().cos())
}

#[test]
fn velocities_vary_by_axis_and_add_up() {
    let nodes = "velocity velocity: (1, 2, 3), velocity_variation: (1, 2, 0.5); velocity velocity: (0, 0, 7)";
    assert_uniform(&velocities(nodes), |v| {
        [between(v.x, 0.0, 2.0), between(v.y, 0.0, 4.0), between(v.z, 9.5, 10.5)]
    });
}

#[test]
fn a_random_velocity_is_uniform_over_all_directions() {
    assert_uniform(&velocities("random_velocity speed: 5, speed_variation: 2"), |&velocity| {
        let [height, turn] = on_sphere(velocity);
        [height, turn, between(velocity.length(), 3.0, 7.0)]
    });
}

#[test]
fn a_cone_is_uniform_by_solid_angle_or_crowded() {
    let cones =
        [(dvec3(1.0, 2.0, -2.0), 10.0, 70.0), (DVec3::NEG_Y, 0.0, 180.0), (DVec3::X, 0.0, 0.05)];
    for (axis, inner, outer) in cones {
        let cone = format!(
            "cone_velocity direction: {axis}, inner_angle: {inner}, angle: {outer}, speed: 5, speed_variation: 2"
        );
        let angle = |velocity: DVec3| velocity.cross(axis).length().atan2(velocity.dot(axis));
        assert_uniform(&velocities(&cone), |&v| {
            [
                solid_share(angle(v), inner, outer),
                turn_about(axis, v),
                between(v.length(), 3.0, 7.0),
            ]
        });
        assert_uniform(&velocities(&format!("{cone}, fill: center")), |&v| {
            [between(angle(v).to_degrees(), inner, outer), turn_about(axis, v)]
        });
    }
}

#[test]
fn yaw_and_pitch_give_the_stated_direction() {
    let fan = "yaw_pitch_velocity yaw: 70, yaw_variation: 50, pitch: -20, pitch_variation: 30, speed: 5, speed_variation: 2";
    assert_uniform(&velocities(fan), |v| {
        let (yaw, pitch) = ((-v.x).atan2(v.z), (v.y / v.length()).asin());
        [
            between(yaw.to_degrees(), 20.0, 120.0),
            between(pitch.to_degrees(), -50.0, 10.0),
            between(v.length(), 3.0, 7.0),
        ]
    });
}

#[test]
fn an_outward_velocity_has_a_side_a_spread_and_grows_with_distance() {
    // Each particle's offset from the ball's center at birth, and its velocity.
    let from_ball = |inputs: &str| -> Vec<(DVec3, DVec3)> {
        let particles =
            launched(&format!("sphere_source center: 4, radius: 3; outward_velocity {inputs}"));
        particles.iter().map(|p| (p.position - p.velocity * p.age - 4.0, p.velocity)).collect()
    };
    for (offset, velocity) in from_ball("speed: 2, speed_per_meter: 3, side: in") {
        assert_near!(velocity, offset.normalize() * -2.0 - offset * 3.0, 1e-4);
    }
    assert_uniform(
        &from_ball("side: both, speed: 0.5, speed_variation: 0.5"),
        |(offset, velocity)| [between(velocity.dot(offset.normalize()), -1.0, 1.0)],
    );
    assert_uniform(&from_ball("angle: 40"), |&(offset, velocity)| {
        [solid_share(velocity.angle_between(offset), 0.0, 40.0), turn_about(offset, velocity)]
    });
    assert_uniform(&velocities("outward_velocity"), |&velocity| on_sphere(velocity));
}

#[test]
fn a_target_velocity_aims_at_a_point_of_the_ball() {
    let target = dvec3(0.0, 0.0, 500.0);
    for particle in launched("box_source size: 50; target_velocity target: (0, 0, 500), speed: 3") {
        assert_near!(particle.velocity, (target - particle.position).normalize() * 3.0, 1e-4);
    }
    // Seen from afar, the share of a ball within r of the line of sight is 1 − (1 − r²)^1.5.
    assert_uniform(&velocities("target_velocity target: (0, 0, 500), radius: 2"), |&velocity| {
        let miss = velocity.with_z(0.0).length() / velocity.z * 500.0 / 2.0;
        assert!(miss < 1.001);
        [(1.0 - miss * miss).max(0.0).powf(1.5), turn_about(target, velocity)]
    });
}
