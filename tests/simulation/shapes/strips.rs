use super::*;
use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use glam::dvec3;
use std::f64::consts::PI;

/// 0.2 m wide, at 2 m/s along X.
const RUNNER: &str =
    "burst_emitter count: 1, lifetime: 1; size size: 0.2; velocity velocity: (2, 0, 0)";
const TRAIL: &str = "trail_renderer length: 0.5, width: 1, gradient: [(0, 1)]";
/// From x = 0 to 3.
const ROW: &str = "line_source start: (0, 0, 0), end: (3, 0, 0), spacing: even; size size: 0.2";

fn strips(nodes: &str, seconds: f64) -> Triangles {
    Triangles::of(&drawn(&sketch(nodes).play(seconds)))
}

#[test]
fn a_split_ribbon_is_one_for_each_parent_game_event_or_burst() {
    let parents = "burst_emitter count: 5; grid_source counts: (1, 5, 1), spacing: 1; on_birth
        event_emitter event: @on_birth.event, count: 4";
    let (bursts, shots) = (
        "burst_emitter count: 4, interval: 0.02, repeats: 5",
        "game_event name: shot; event_emitter event: @game_event, count: 4",
    );
    for emitter in [parents, bursts, shots] {
        let mut instance =
            sketch(&format!("{emitter}; {ROW}; ribbon_renderer split: parent")).effect().spawn();
        for y in (0..5).filter(|_| emitter == shots) {
            instance.trigger("shot", [0.0, y as f32, 0.0]).unwrap();
        }
        instance.run_until(0.2);
        let found = Triangles::of(&drawn(&instance));
        assert_eq!(found.corners.len(), 5 * 3 * 2, "{emitter}");
        assert_near!(found.area(), 5.0 * 3.0 * 0.2, 0.01, "{emitter}");
    }
}

#[test]
fn children_that_are_born_in_turns_join_only_their_own_kin() {
    let nodes = "burst_emitter count: 7, lifetime: 9; grid_source counts: (1, 7, 1), spacing: 1
        velocity velocity: (2, 0, 0); on_interval rate: 25
        event_emitter event: @on_interval.event, lifetime: 0.5; ribbon_renderer split: parent";
    let found = strips(nodes, 1.0);
    assert!(found.corners.len() >= 7 * 22);
    assert!(found.corners.iter().all(|[a, b, c]| a.distance(*b).max(b.distance(*c)) < 0.2));
}

#[test]
fn with_facing_rotation_the_width_lies_along_the_particles_x() {
    let posed = "rotation angles: (0, 90, 0); scale_axes factor: (3, 1, 1)";
    let cases = [
        (format!("{RUNNER}; {posed}; {TRAIL}, facing: rotation"), 0.6..1.6),
        (
            format!("burst_emitter count: 4; {ROW}; {posed}; ribbon_renderer facing: rotation"),
            0.0..3.0,
        ),
    ];
    for (nodes, x) in cases {
        let [low, high] = strips(&nodes, 0.8).bounds();
        assert_near!(low, dvec3(x.start, 0.0, -0.3), 1e-4);
        assert_near!(high, dvec3(x.end, 0.0, 0.3), 1e-4);
    }
}

#[test]
fn a_swipe_remembers_the_rotation_at_each_point_of_its_path() {
    let nodes = format!(
        "age = attribute name: age; roll = math operation: multiply, a: @age, b: (100, 0, 0)
        {RUNNER}; rotate angles: @roll; rotate angles: (0, 0, 90); {TRAIL}, facing: rotation, points: 31"
    );
    let found = strips(&nodes, 0.8);
    assert!(found.vertices.len() > 30);
    for place in found.places() {
        let across = turn(50.0 * place.x, 0.0, 0.0) * DVec3::Y * 0.1;
        assert_near!(place.with_x(0.0).dot(across).abs(), 0.01, 2e-5, "at {place}");
    }
}

#[test]
fn tiles_stay_fixed_to_the_path_along_either_axis() {
    let laid =
        "burst_emitter count: 1, lifetime: 9; velocity velocity: (2, 0, 0); on_interval rate: 20
        event_emitter event: @on_interval.event, lifetime: 0.3; ribbon_renderer split: parent";
    for strip in [&format!("{RUNNER}; {TRAIL}"), laid] {
        for (along, axis) in [("u", 0), ("v", 1)] {
            let mut instance =
                sketch(&format!("{strip}, tile_length: 0.4, along: {along}")).play(0.2);
            let mut phases = Vec::new();
            for _ in 0..30 {
                instance.advance(0.023);
                let vertices = Triangles::of(&between_steps(&instance)).vertices;
                assert!(vertices.iter().all(|it| [0.0, 1.0].contains(&it.uv[1 - axis])));
                // The coordinate grows toward the tail, by 1 in each 0.4 m.
                phases.extend(
                    vertices.iter().map(|it| f64::from(it.uv[axis] + it.position[0] / 0.4)),
                );
            }
            assert!(phases.len() > 200);
            for phase in &phases {
                assert_near!((phase - phases[0] + 0.5).rem_euclid(1.0), 0.5, 2e-3, "{strip}");
            }
        }
    }
}

#[test]
fn a_stretched_texture_runs_from_head_to_tail_along_u() {
    for vertex in strips(&format!("{RUNNER}; {TRAIL}, along: u"), 0.8).vertices {
        assert_near!(f64::from(vertex.uv[0]), f64::from(1.6 - vertex.position[0]), 1e-3);
    }
}

#[test]
fn smoothing_brings_a_polygon_near_its_circle() {
    let circle = |smooth: usize| {
        let nodes = format!(
            "burst_emitter count: 9; disc_source radius: 1, normal: (0, 0, 1), fill: edge, arc: 320, spacing: even
            size size: 0.01; ribbon_renderer smooth: {smooth}"
        );
        let found = strips(&nodes, 0.1);
        assert_eq!(found.corners.len(), 2 * 8 * smooth);
        // The first and the last piece have no neighbor to bend by.
        let middles =
            found.corners[2 * smooth..14 * smooth].iter().map(|[a, b, c]| (a + b + c) / 3.0);
        middles.map(|middle| (middle.length() - 1.0).abs()).fold(0.0, f64::max)
    };
    assert!(circle(1) > 0.045 && circle(8) < 0.012, "{} and {}", circle(1), circle(8));
}

#[test]
fn a_lingering_trail_runs_out_after_its_particle_and_keeps_the_effect_going() {
    let mut instance = sketch(&format!("{RUNNER}; {TRAIL}, linger: true")).play(1.0);
    for time in [1.1, 1.25, 1.4] {
        instance.run_until(time);
        let [low, high] = Triangles::of(&drawn(&instance)).bounds();
        assert_near!(low.x, 2.0 * (time - 0.5), 2e-3);
        assert_near!(high.x, 2.0, 2e-3);
        assert!(instance.alive() == 0 && !instance.is_finished());
    }
    instance.run_until(1.7);
    assert!(drawn(&instance).batches().count() == 0 && instance.is_finished());
    assert!(strips(&format!("{RUNNER}; {TRAIL}"), 1.1).vertices.is_empty());
}

#[test]
fn a_round_cap_adds_half_a_disc() {
    let [square, round] =
        ["square", "round"].map(|cap| strips(&format!("{RUNNER}; {TRAIL}, cap: {cap}"), 0.8));
    assert_near!((round.area() - square.area()) / (PI * 0.01 / 2.0), 0.97, 0.03);
    assert_near!(round.bounds()[1].x, 1.7, 3e-3);
}

#[test]
fn the_trail_of_a_child_in_parent_space_is_its_path_through_the_world() {
    let nodes = format!(
        "{RUNNER}; on_birth; event_emitter event: @on_birth.event, space: parent
        point_source position: (0, 1, 0); size size: 0.2; {TRAIL}"
    );
    let [low, high] = strips(&nodes, 0.8).bounds();
    assert_near!(low, dvec3(0.6, 0.9, 0.0), 0.011);
    assert_near!(high, dvec3(1.6, 1.1, 0.0), 0.011);
}
