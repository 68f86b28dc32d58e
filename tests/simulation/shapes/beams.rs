//! The row of particles between two points.

use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use emberwire_runtime::Transform;
use glam::{DVec3, dvec3};

#[test]
fn a_beam_joins_its_ends_from_birth_on_as_they_move() {
    let nodes = "parameter name: target, default: (4, 0, 0), space: world
        burst_emitter count: 9, space: local; beam start: (0, 1, 0), end: @parameter";
    let mut instance = sketch(nodes).effect().spawn();
    for (place, target) in [([0.0; 3], [4.0, 0.0, 0.0]), ([1.0, 2.0, 3.0], [-2.0, 5.0, 1.0])] {
        instance.teleport(Transform::at(place));
        instance.set("target", target).unwrap();
        instance.run_steps(1);
        let [place, end] = [place, target].map(|it: [f32; 3]| DVec3::from(it.map(f64::from)));
        let particles = instance.last_system();
        assert_eq!(particles.len(), 9);
        for particle in particles {
            let along = f64::from(particle.id) / 8.0;
            assert_near!(particle.position, (place + DVec3::Y).lerp(end, along), 1e-5);
        }
    }
}

#[test]
fn a_zigzag_strays_only_sideways_and_each_burst_in_its_own_way() {
    for end in [dvec3(3.0, 1.0, -2.0), DVec3::NEG_Y * 3.0] {
        let nodes = format!(
            "burst_emitter count: 33, interval: 0.1; beam end: ({}, {}, {}), zigzag: 0.5",
            end.x, end.y, end.z
        );
        let particles = sketch(&nodes).after(0.15);
        let strays = Vec::from_iter(
            particles.iter().map(|it| it.position - end * f64::from(it.id % 33) / 32.0),
        );
        assert_eq!(strays.len(), 66);
        assert!(strays.iter().all(|stray| stray.dot(end).abs() < 1e-4 && stray.length() < 1.0));
        assert!([0, 32, 33, 65].iter().all(|&at| strays[at].length() < 1e-5));
        assert!((0..33).filter(|&at| strays[at].distance(strays[at + 33]) > 0.05).count() > 22);
    }
}

#[test]
fn bends_hold_still_unless_they_have_a_speed() {
    let moved = |speed: f64| {
        let bolt = sketch(&format!("burst_emitter count: 5; beam zigzag: 1, speed: {speed}"));
        bolt.after(0.1)[2].position.distance(bolt.after(0.3)[2].position)
    };
    assert!(moved(0.0) == 0.0 && moved(3.0) > 0.05);
}
