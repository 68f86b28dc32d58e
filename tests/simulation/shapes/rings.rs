use super::*;
use crate::measure::assert_near;
use crate::sketch::sketch;
use glam::dvec3;
use std::f64::consts::{PI, TAU};

fn ring(before: &str, settings: &str) -> Triangles {
    let nodes = format!("{ONE}; {before}; ring_renderer segments: 360, {settings}");
    Triangles::of(&drawn(&sketch(&nodes).play(0.5)))
}

fn at(ring: &Triangles, uv: [f32; 2]) -> Vertex {
    let is_there = |vertex: &&Vertex| glam::Vec2::from(vertex.uv).abs_diff_eq(uv.into(), 1e-4);
    *ring.vertices.iter().find(is_there).unwrap_or_else(|| panic!("no vertex has {uv:?}"))
}

#[test]
fn rings_discs_cylinders_and_cones_have_their_areas() {
    let cases = [
        ("", PI * (0.25 - 0.09)),
        ("inner_radius: 0, middle: 0.1", PI * 0.25),
        ("inner_radius: 0.5, inner_height: 2", TAU * 0.5 * 2.0),
        ("inner_radius: 0, outer_radius: 3, inner_height: 4", PI * 3.0 * 5.0),
        ("start_angle: 50, end_angle: 140", PI * 0.16 / 4.0),
        ("start_angle: 140, end_angle: 50", PI * 0.16 / 4.0),
        ("start_angle: -100, end_angle: 900", PI * 0.16),
    ];
    for (settings, area) in cases {
        assert_near!(
            ring("scale factor: 2", settings).area() / 4.0 / area,
            1.0,
            1e-4,
            "{settings}"
        );
    }
}

#[test]
fn an_arc_ends_at_its_angles_with_u_along_it_and_v_from_the_outside_in() {
    for (start, end) in [(0.0, 90.0), (200.0, -35.0), (7200.0, 7300.0)] {
        let found = ring(
            "",
            &format!("start_angle: {start}, end_angle: {end}, outer_height: 0.2, middle: 0.25"),
        );
        for (u, angle) in [(0.0, start), (0.5, f64::midpoint(start, end)), (1.0, end)] {
            for (v, radius, height) in [(0.0, 0.5, 0.2), (0.75, 0.35, 0.05), (1.0, 0.3, 0.0)] {
                let expected = turn(0.0, angle, 0.0) * dvec3(radius, height, 0.0);
                assert_near!(wide(at(&found, [u, v]).position), expected, 2e-5, "{start} to {end}");
            }
        }
    }
    assert_near!(
        wide(at(&ring("", "end_angle: 90"), [1.0, 0.0]).position),
        DVec3::NEG_Z / 2.0,
        1e-6
    );
}

#[test]
fn a_whole_ring_closes_without_a_crack() {
    let found = ring("rotation angles: (13, 27, 5)", "start_angle: 33.3, end_angle: 393.3");
    assert_near!(
        wide(at(&found, [0.0, 0.0]).position),
        wide(at(&found, [1.0, 0.0]).position),
        1e-6
    );
}

#[test]
fn the_three_colors_multiply_the_particles_and_the_ends_fade_in() {
    let settings = "inner_color: (1, 0, 0, 1), middle_color: (0, 1, 0, 0.5), outer_color: (0, 0, 4, 1), \
        end_angle: 180, fade_start: 90, fade_end: 18";
    let found = ring("color color: (0.5, 0.25, 1, 1)", settings);
    assert_eq!(at(&found, [0.75, 1.0]).color, [0.5, 0.0, 0.0, 1.0]);
    assert_eq!(at(&found, [0.75, 0.5]).color, [0.0, 0.25, 0.0, 0.5]);
    assert_eq!(at(&found, [0.75, 0.0]).color, [0.0, 0.0, 4.0, 1.0]);
    for (u, alpha) in [(0.0, 0.0), (0.25, 0.5), (0.5, 1.0), (0.9, 1.0), (0.95, 0.5), (1.0, 0.0)] {
        assert_near!(f64::from(at(&found, [u, 0.0]).color[3]), alpha, 1e-4, "at {u}");
    }
}

#[test]
fn a_ring_follows_the_pose_or_faces_the_camera() {
    let posed = ring(
        "point_source position: (0, 1, 0); rotation angles: (30, 50, 0); scale_axes factor: (2, 1, 3)",
        "",
    );
    for (u, own) in [(0.0, DVec3::X), (0.25, DVec3::NEG_Z * 1.5)] {
        let vertex = at(&posed, [u, 0.0]);
        assert_near!(wide(vertex.position), DVec3::Y + turn(30.0, 50.0, 0.0) * own, 1e-5);
    }
    let facing = ring("", "facing: camera");
    assert_near!(wide(at(&facing, [0.0, 0.0]).position), DVec3::X / 2.0, 1e-5);
    assert_near!(wide(at(&facing, [0.25, 0.0]).position), DVec3::Y / 2.0, 1e-5);
}

#[test]
fn radii_and_angles_differ_by_particle_and_by_moment() {
    let nodes =
        "i = attribute name: index; reach = math a: @i, b: 1; sweep = ease to: 360, mode: in
        burst_emitter count: 300, lifetime: 1; size size: 0.01
        ring_renderer inner_radius: 0, outer_radius: @reach, end_angle: @sweep, segments: 64";
    let quarters: f64 = (1..=300).map(|reach| PI * (f64::from(reach) * 0.01).powi(2) / 4.0).sum();
    assert_near!(Triangles::of(&drawn(&sketch(nodes).play(0.5))).area() / quarters, 1.0, 2e-4);
}
