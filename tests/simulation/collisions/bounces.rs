//! What a hit does to a particle.

use super::{marks, thrown};
use crate::measure::assert_near;
use crate::sketch::{Observed, STEP_RATES, sketch};
use glam::{DVec3, dvec3};

#[test]
fn a_bounce_leaves_the_stated_velocity_from_the_point_of_contact() {
    let (normal, arrival) = (dvec3(0.0, 0.6, 0.8), dvec3(3.0, -7.0, 1.0));
    let into = arrival.project_onto(normal);
    let leaving = (arrival - into) * 0.75 - into * 0.4;
    let contact = dvec3(1.0, 2.0, 3.0) + normal * 0.2;
    let floor = "it = plane_collider point: (1, 2, 3), normal: (0, 3, 4), restitution: 0.4, friction: 0.25, particle_radius: 0.2";
    for rate in STEP_RATES {
        // A hit that is heard is stored by other code.
        for nodes in [floor.into(), format!("{floor}; {}", marks("hit"))] {
            let instance = thrown(contact - arrival * 0.37, arrival, &nodes).at(rate).play(1.0);
            let ball = instance.system("ball")[0];
            assert_near!(ball.velocity, leaving, 1e-4, "at {rate}");
            assert_near!(ball.position, contact + leaving * 0.63, 1e-3, "at {rate}");
        }
    }
}

#[test]
fn several_bounces_in_one_step_follow_the_mirror_images() {
    let room = "box_collider size: (1, 2, 3), side: inside, restitution: 1, friction: 0";
    let (velocity, size) = (dvec3(17.3, -11.1, 23.9), dvec3(1.0, 2.0, 3.0));
    let folded = ((velocity + size * 1.5).rem_euclid(size * 2.0) - size).abs() - size / 2.0;
    for rate in STEP_RATES {
        let ball = thrown(DVec3::ZERO, velocity, room).at(rate).after(1.0)[0];
        assert_near!(ball.position, folded, 0.006, "at {rate}");
    }
}

#[test]
fn the_earliest_hit_comes_first_whatever_the_order_of_the_nodes() {
    let near = "disc_collider center: (1, 0, 0), normal: (1, 0, 0), restitution: 1";
    let far = "sphere_collider center: (3, 0, 0), response: die";
    for nodes in [format!("{near}; {far}"), format!("{far}; {near}")] {
        let ball = thrown(DVec3::ZERO, DVec3::X * 600.0, &nodes).after(1.0 / 60.0)[0];
        assert_near!(ball.position.x, -8.0, 1e-3);
    }
}

#[test]
fn an_elastic_ball_keeps_its_height() {
    for rate in [30, 60, 144] {
        let nodes = "gravity; plane_collider restitution: 1";
        let mut instance = thrown(DVec3::Y, DVec3::ZERO, nodes).at(rate).play(60.0);
        let height = |_| {
            instance.run_steps(1);
            instance.last_system()[0].position.y
        };
        assert_near!((0..rate).map(height).fold(0.0, f64::max), 1.0, 0.03, "at {rate}");
    }
}

#[test]
fn a_particle_sticks_where_it_hits_and_fires_once() {
    for rate in STEP_RATES {
        let nodes = format!(
            "wind velocity: (0, 9, 0), drag: 0; it = sphere_collider response: stick; {}",
            marks("hit")
        );
        let instance = thrown(dvec3(-5.0, 0.6, 0.0), DVec3::X * 20.0, &nodes).at(rate).play(2.0);
        let ball = instance.system("ball")[0];
        assert_near!(ball.position, dvec3(-0.8, 0.6, 0.0), 1e-3);
        assert_eq!((ball.velocity, instance.counts("marks").born), (DVec3::ZERO, 1));
    }
    let nodes =
        "gravity; jitter; plane_collider point: (0, 1, 0), normal: (0, -1, 0), response: stick";
    let on_ceiling = thrown(DVec3::ZERO, DVec3::Y * 20.0, nodes);
    assert_eq!(on_ceiling.after(0.5)[0].position, on_ceiling.after(5.0)[0].position);
}

#[test]
fn die_after_counts_from_the_first_hit() {
    for rate in STEP_RATES {
        for (response, delay, x) in
            [("bounce", 0.333, 0.33), ("bounce", 0.001, 0.99), ("stick", 0.333, 1.0)]
        {
            let nodes = format!(
                "box_collider size: 2, side: inside, restitution: 1, response: {response}, die_after: {delay}
                 it = on_death; {}",
                marks("event")
            );
            let grave = thrown(DVec3::ZERO, DVec3::X * 10.0, &nodes).at(rate).after(1.0)[0];
            assert_near!(1.0 - grave.age, 0.1 + delay, 1e-4, "{response} at {rate}");
            assert_near!(grave.position.x.abs(), x, 1e-3, "{response} at {rate}");
        }
    }
}

#[test]
fn hits_counts_the_collisions_of_all_colliders() {
    for rate in STEP_RATES {
        let nodes = "plane_collider point: (-1, 0, 0), normal: (1, 0, 0), restitution: 1
            plane_collider point: (1, 0, 0), normal: (-1, 0, 0), restitution: 1
            attribute name: hits; tint color: @attribute; point_renderer";
        assert_eq!(
            thrown(DVec3::ZERO, DVec3::X * 20.0, nodes).at(rate).after(1.0)[0].color.x,
            10.0
        );
    }
}

#[test]
fn each_particle_can_have_its_own_restitution_and_radius() {
    let nodes = "burst_emitter count: 100; point_source position: (0, 2, 0); velocity velocity: (0, -4, 0)
        random min: 0.1; size size: @random; plane_collider restitution: @random, particle_radius: @random";
    for ball in sketch(nodes).after(1.0) {
        let rebound = 4.0 * ball.size;
        assert_near!(ball.position.y, ball.size + rebound * (1.0 - (2.0 - ball.size) / 4.0), 1e-3);
    }
}

#[test]
fn a_particle_whose_life_ends_first_hits_nothing() {
    let nodes = format!(
        "burst_emitter count: 1, lifetime: 0.04; point_source position: (0, 0.05, 0)
         velocity velocity: (0, -1, 0); it = plane_collider; {}",
        marks("hit")
    );
    assert_eq!(sketch(&nodes).at(10).play(1.0).counts("marks").born, 0);
}

#[test]
fn zones_kill_where_a_particle_crosses_into_them() {
    for (zone, x) in [
        ("kill_plane point: (2, 0, 0), normal: (-1, 1, 0)", 2.0),
        ("kill_box center: (1, 0, 0), size: 4", 3.0),
        ("kill_box center: (3, 0, 0), size: (0.01, 1, 1), side: inside", 2.995),
        ("kill_distance center: (0, 3, 0), distance: 5", 4.0),
        ("plane_collider point: (2, 0, 0), normal: (-1, 0, 0), response: die", 2.0),
    ] {
        for rate in STEP_RATES {
            let nodes = format!("{zone}; it = on_death; {}", marks("event"));
            let instance = thrown(DVec3::ZERO, DVec3::X * 13.0, &nodes).at(rate).play(1.0);
            let graves = instance.system("marks");
            assert_eq!((instance.counts("ball").alive, graves.len()), (0, 1));
            assert_near!(graves[0].position, DVec3::X * x, 1e-3, "{zone} at {rate}");
            assert_near!(1.0 - graves[0].age, x / 13.0, 1e-4, "{zone} at {rate}");
        }
    }
}

#[test]
fn particles_that_are_born_deep_in_a_zone_die_at_once() {
    for zone in [
        "kill_plane point: 3",
        "kill_box center: 3",
        "kill_box side: inside",
        "kill_distance center: 9",
    ] {
        for speed in [0, 10, 1000] {
            let nodes = format!("burst_emitter; random_velocity speed: {speed}; {zone}");
            assert_eq!(sketch(&nodes).play(1.0 / 60.0).alive(), 0, "{zone} at {speed} m/s");
        }
    }
}

#[test]
fn conditions_and_distances_kill_each_particle_by_itself() {
    let line = "burst_emitter count: 500; line_source start: 0, end: (1, 0, 0); random; size size: @random";
    let all = sketch(line).after(0.1);
    let survivors = |nodes: &str| sketch(&format!("{line}; {nodes}")).after(0.1);
    let small = Vec::from_iter(all.iter().copied().filter(|particle| particle.size <= 0.3));
    assert_eq!(
        survivors("compare operation: greater, a: @random, b: 0.3; kill_if condition: @compare"),
        small
    );
    let near =
        Vec::from_iter(all.iter().copied().filter(|particle| particle.position.x <= particle.size));
    assert_eq!(survivors("kill_distance distance: @random"), near);
    assert_eq!(survivors("kill_if condition: 1; kill_if condition: -1"), []);
}

#[test]
fn a_floor_saves_particles_from_a_zone_in_the_same_place() {
    let nodes = "burst_emitter lifetime: 9; sphere_source center: (0, 2, 0); gravity; kill_plane; plane_collider";
    assert_eq!(sketch(nodes).play(5.0).alive(), 100);
}
