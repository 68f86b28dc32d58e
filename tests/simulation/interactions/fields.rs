//! Gravity, repulsion and flocking, against direct sums.

use super::{after, chain, position, top_speed, velocity};
use emberwire_runtime::glam::DVec3;

struct Body {
    position: DVec3,
    velocity: DVec3,
    mass: f64,
}

/// The RMS error of a node's accelerations, as a share of the RMS of the exact ones. The size
/// shows the mass.
fn error(count: usize, source: &str, node: &str, exact: impl Fn(&Body, &[&Body]) -> DVec3) -> f64 {
    let births = format!("{source}\nmass mass: 2; mass_variation: 1.5\nsize size: =mass");
    let free = after(&chain(count, &births), 1);
    let bodies: Vec<Body> = (free.iter())
        .map(|particle| Body {
            position: (position(particle) - velocity(particle) / 60.0).as_dvec3(),
            velocity: velocity(particle).as_dvec3(),
            mass: particle.size.into(),
        })
        .collect();
    let (mut wrong, mut whole) = (0.0, 0.0);
    let moved = after(&chain(count, &format!("{births}\n{node}")), 1);
    for index in (0..count).step_by(count.div_ceil(300)) {
        let others: Vec<&Body> = bodies[..index].iter().chain(&bodies[index + 1..]).collect();
        let expected = exact(&bodies[index], &others);
        let found = (velocity(&moved[index]).as_dvec3() - bodies[index].velocity) * 60.0;
        wrong += found.distance_squared(expected);
        whole += expected.length_squared();
    }
    (wrong / whole).sqrt()
}

fn newton(body: &Body, others: &[&Body]) -> DVec3 {
    let pull = |other: &&Body| {
        let offset = other.position - body.position;
        offset * (0.01 * other.mass / (offset.length_squared() + 0.1 * 0.1).powf(1.5))
    };
    others.iter().map(pull).sum()
}

#[test]
fn gravity_is_within_one_percent_of_the_direct_sum() {
    for source in [
        "sphere_source radius: 5",
        "sphere_source radius: 5; fill: \"center\"",
        "disc_source radius: 5",
        "box_source size: (1, 1, 30)",
        "point_source position: =id == 0 ? (1e6, 0, 0) : random(vec(-1), vec(1)) + id % 2 * 9",
    ] {
        let error = error(4000, source, "mutual_gravity", newton);
        assert!(error < 0.01, "{source}: {error}");
    }
    assert!(error(500, "sphere_source", "mutual_gravity accuracy: 1", newton) < 1e-5);
}

#[test]
fn two_bodies_hold_a_circular_orbit_for_100_turns() {
    // 2 m apart with masses of 1, they go round in 4π / sqrt(strength) = 2 seconds.
    let effect = chain(
        2,
        "point_source position: =(2 * id - 1, 0, 0)
        velocity velocity: =(0, 0, pi * (2 * id - 1))
        mutual_gravity strength: =4 * pi^2; softening: 0",
    );
    let (mut instance, mut turns, mut last) = (effect.spawn(), 0, 1.0);
    for _ in 0..100 * 120 + 60 {
        instance.run_steps(1);
        let [a, b] = [0, 1].map(|index| position(&instance.particles(0)[index]));
        assert!((a.distance(b) - 2.0).abs() < 0.06 && (a + b).length() < 1e-3, "{a} {b}");
        turns += i32::from(last < 0.0 && b.z >= 0.0);
        last = b.z;
    }
    assert_eq!(turns, 100);
}

/// The offsets of the others within a radius, each with its body.
fn within<'a>(radius: f64, body: &Body, others: &[&'a Body]) -> Vec<(DVec3, &'a Body)> {
    let all = others.iter().map(|&other| (other.position - body.position, other));
    all.filter(|(offset, _)| offset.length() < radius).collect()
}

fn crowding(radius: f64, near: &[(DVec3, &Body)]) -> DVec3 {
    near.iter().map(|(offset, _)| -offset.normalize() * (1.0 - offset.length() / radius)).sum()
}

#[test]
fn repulsion_equals_the_direct_sum() {
    for source in ["sphere_source radius: 1.5", "disc_source radius: 4; center: (-30, 7, 2)"] {
        let error = error(3000, source, "repulsion radius: 0.3; strength: 7", |body, others| {
            crowding(0.3, &within(0.3, body, others)) * 7.0 / body.mass
        });
        assert!(error < 1e-4, "{source}: {error}");
    }
}

#[test]
fn a_flock_equals_the_direct_sum() {
    let flock = "flock radius: 0.5; separation: 3; alignment: 5; cohesion: 7";
    let error =
        error(3000, "sphere_source radius: 3\nrandom_velocity speed: 1", flock, |body, others| {
            let near = within(0.5, body, others);
            let pull = |(offset, other): &(DVec3, &Body)| {
                (other.velocity - body.velocity) * 5.0 + offset * 7.0
            };
            crowding(0.5, &near) * 3.0
                + near.iter().map(pull).sum::<DVec3>() / near.len().max(1) as f64
        });
    assert!(error < 1e-4, "{error}");
}

#[test]
fn a_flock_agrees_on_a_heading_and_keeps_its_speed() {
    let birds = after(
        &chain(
            60,
            "sphere_source\nrandom_velocity speed: 1\nflock radius: 3; cohesion: 9; speed: 2",
        ),
        900,
    );
    let mean = birds.iter().map(velocity).sum::<emberwire_runtime::glam::Vec3>() / 60.0;
    assert!((mean.length() - 2.0).abs() < 0.1, "{mean}");
}

#[test]
fn drag_and_colliders_treat_a_pull_as_any_other_force() {
    // The second body is so heavy and far that the first feels an even 10 m/s².
    let bodies =
        "point_source position: =(0, id * -1e4, 0)\nmass mass: =id * 1e11 + 1\nmutual_gravity";
    let falling = after(&chain(2, &format!("{bodies}\ndrag linear: 50")), 60);
    assert!((falling[0].velocity[1] + 0.2).abs() < 1e-4, "{:?}", falling[0]);
    let resting = after(
        &chain(2, &format!("{bodies}\ndisc_collider center: (0, -0.01, 0); restitution: 0.7")),
        120,
    );
    assert!(top_speed(&resting[..1]) < 1e-6, "{:?}", resting[0]);
}
