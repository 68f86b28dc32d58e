//! Look nodes and lights against their formulas.

use super::forces::FALLOFFS;
use crate::chains::drawn_from;
use crate::measure::assert_near;
use crate::sketch::{Observed, Particle, sketch};
use emberwire_runtime::{Geometry, View};
use glam::{DVec4, dvec3, dvec4};

const COLOR: DVec4 = dvec4(2.0, 3.0, 4.0, 0.5);

/// Particles of every age, each with the share of its life, as a renderer gets them.
fn looks(nodes: &str) -> impl Iterator<Item = (f64, Particle)> + use<> {
    let chain =
        format!("rate_emitter; size size: 3; color color: {COLOR}; {nodes}; point_renderer");
    let particles = sketch(&chain).after(3.0);
    assert!(particles.len() > 190);
    particles.into_iter().map(|particle| (particle.age / 2.0, particle))
}

#[test]
fn gradients_curves_and_tints_multiply_the_color() {
    let nodes = "color_over_life gradient: [(0, (1, 0, 0.5, 1)), (1, (0, 2, 0.5, 0))]
        color_curves red: [(0, 1), (1, 3)], blue: 2, alpha: [(0, 0), (1, 1)]; tint color: (1, 2, 3, 0.5)";
    for (life, particle) in looks(nodes) {
        let gradient = dvec4(1.0 - life, 2.0 * life, 0.5, 1.0 - life);
        let curves = dvec4(1.0 + 2.0 * life, 1.0, 2.0, life);
        assert_near!(particle.color, COLOR * gradient * curves * dvec4(1.0, 2.0, 3.0, 0.5), 1e-4);
    }
}

#[test]
fn curves_and_factors_multiply_the_size() {
    let nodes = "random_velocity speed_variation: 1; attribute name: speed
        size_over_life curve: [(0, 1), (1, 5)]; scale factor: @attribute";
    for (life, particle) in looks(nodes) {
        assert_near!(particle.size, 3.0 * (1.0 + 4.0 * life) * particle.velocity.length(), 1e-4);
    }
}

#[test]
fn each_branch_of_a_fork_has_its_own_look() {
    let instance = sketch(
        "burst_emitter count: 1; size size: 2; fork = scale factor: 3
         size_over_life width: [(0, 1), (1, 3)], height: [(0, 1), (1, 0)]; sprite_renderer
         scale factor: 5, particles: @fork; point_renderer layer: 1",
    )
    .play(1.0);
    let list = drawn_from(&instance, View::new([0.0, 0.0, 5.0], [0.0, 0.0, -1.0]));
    let batches: Vec<_> = list.batches().map(|batch| batch.geometry).collect();
    let [Geometry::Sprites { particles, details, .. }, Geometry::Points { particles: points, .. }] =
        batches[..]
    else {
        panic!("{batches:?}")
    };
    for (found, expected) in
        [(particles[0].size, 12.0), (details[0].height, 3.0), (points[0].size, 30.0)]
    {
        assert_near!(f64::from(found), expected, 1e-4);
    }
}

#[test]
fn look_nodes_leave_the_state_alone() {
    let hash = |look: &str| {
        sketch(&format!("rate_emitter; random_velocity; {look}; point_renderer"))
            .play(1.0)
            .state_hash()
    };
    assert_eq!(hash(""), hash("random; scale factor: @random; color_over_life; spin_over_life"));
}

#[test]
fn lit_particles_take_the_sum_of_the_lights() {
    for (name, falloff) in FALLOFFS {
        let nodes = format!(
            "box_source size: 6; lit; ambient_light color: (1, 0.5, 0), intensity: 0.2
             point_light position: (1, 0, 0), color: (0, 1, 2), intensity: 3, min_distance: 2, falloff: {name}
             point_light position: (0, 9, 0), color: (4, 0, 0)"
        );
        for (_, Particle { position, color, .. }) in looks(&nodes) {
            let near =
                dvec3(0.0, 3.0, 6.0) * falloff(position.distance(dvec3(1.0, 0.0, 0.0)).max(2.0));
            let far = dvec3(4.0, 0.0, 0.0) / position.distance_squared(dvec3(0.0, 9.0, 0.0));
            assert_near!(
                color,
                COLOR * (dvec3(0.2, 0.1, 0.0) + near + far).extend(1.0),
                1e-3,
                "{name}"
            );
        }
    }
}

#[test]
fn an_event_carries_the_color_from_before_the_look_nodes() {
    let instance = sketch(
        "burst_emitter count: 1, lifetime: 0.5; color color: (2, 3, 4, 0.5); tint color: 0; on_death
         point_renderer; event_emitter event: @on_death.event, inherit_color: true",
    )
    .play(1.0);
    assert_eq!(instance.last_system()[0].color, COLOR);
}
