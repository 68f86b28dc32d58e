//! The light that a system's particles keep off each other.

use crate::chains::drawn_from;
use crate::sketch::sketch;
use emberwire_runtime::{Geometry, Instance, Particle, View};
use std::f32::consts::PI;

const DARK: &str = "ambient_light intensity: 0.00001";

fn drawn(instance: &Instance) -> Vec<Particle> {
    let list = drawn_from(instance, View::new([0.0, 0.0, 9.0], [0.0, 0.0, -1.0]));
    let Geometry::Points { particles, .. } = list.batches().next().unwrap().geometry else {
        panic!()
    };
    particles.to_vec()
}

/// The mean light of the particles that lie somewhere.
fn light(particles: &[Particle], is_there: impl Fn([f32; 3]) -> bool) -> f32 {
    let lights =
        Vec::from_iter(particles.iter().filter(|it| is_there(it.position)).map(|it| it.color[0]));
    lights.iter().sum::<f32>() / lights.len() as f32
}

#[test]
fn light_through_a_uniform_slab_falls_off_exponentially() {
    // Beer and Lambert: particles in a cubic meter, times their cross-section and their alpha.
    let extinction = 40_000.0 / (8.0 * 8.0 * 2.0) * (PI * 0.05 * 0.05) * 0.5;
    for (strength, direction, slant) in [(1.0, "(0, -1, 0)", 1.0), (0.5, "(0.6, -0.8, 0)", 1.25)] {
        let nodes = format!(
            "{DARK}; sun_light direction: {direction}; burst_emitter count: 40000; box_source size: (8, 2, 8)
            size size: 0.1; color color: (1, 1, 1, 0.5); lit self_shadow: {strength}; point_renderer"
        );
        let particles = drawn(&sketch(&nodes).play(0.1));
        for depth in [0.4, 0.8, 1.2, 1.6] {
            let found =
                light(&particles, |[x, y, z]| x.hypot(z) < 2.0 && (1.0 - y - depth).abs() < 0.05);
            // A particle is lit at its rim.
            let expected = (-strength * extinction * (slant * depth - 0.05)).exp();
            assert!(
                (found / expected - 1.0).abs() < 0.06,
                "{found} is not {expected} at {depth} m"
            );
        }
    }
}

#[test]
fn a_cloud_is_dark_away_from_a_lamp_and_a_lone_particle_is_not() {
    let lit = |count: u32, strength: f32| {
        let nodes = format!(
            "{DARK}; point_light position: (5, 0, 0), falloff: none; burst_emitter count: {count}; sphere_source radius: 1
            size size: 0.2; lit self_shadow: {strength}; point_renderer"
        );
        drawn(&sketch(&nodes).play(0.1))
    };
    let (cloud, plain) = (lit(500, 1.0), lit(1, 0.0)[0].color[0]);
    assert!(
        light(&cloud, |[x, ..]| x > 0.8) > 0.6 * plain
            && light(&cloud, |[x, ..]| x < -0.7) < 0.05 * plain
    );
    assert!(lit(1, 1.0)[0].color[0] > 0.9 * plain);
}

#[test]
fn the_shade_does_not_shimmer_as_particles_move() {
    let cloud = |motion: &str| {
        let nodes = format!(
            "{DARK}; sun_light; burst_emitter count: 300, lifetime: 9; sphere_source radius: 1; {motion}
            size size: 0.3; lit self_shadow: 0.5; point_renderer"
        );
        let mut instance = sketch(&nodes).play(0.1);
        Vec::from_iter((0..60).map(|_| {
            instance.run_steps(1);
            Vec::from_iter(drawn(&instance).iter().map(|particle| particle.color[0]))
        }))
    };
    let carried = cloud("velocity velocity: (7, 3, 1)");
    assert!(
        carried
            .iter()
            .all(|frame| frame.iter().zip(&carried[0]).all(|(a, b)| (a - b).abs() < 1e-3))
    );
    for [before, now, after] in cloud("random_velocity speed: 0.5").array_windows() {
        let bends = (0..300).map(|at| (before[at] - 2.0 * now[at] + after[at]).abs());
        let most = bends.fold(0.0, f32::max);
        assert!(most < 0.02, "{most}");
    }
}
