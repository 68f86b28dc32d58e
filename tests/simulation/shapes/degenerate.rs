//! What makes no sense is named, and what is only odd is drawn.

use super::*;
use crate::measure::is_finite;
use crate::sketch::sketch;
use emberwire_nodes::{Severity, limits};

const CHILD: &str =
    "burst_emitter; on_birth; child = event_emitter event: @on_birth.event, space: parent";

#[test]
fn zero_scales_empty_arcs_and_lost_directions_give_finite_pictures() {
    let poses = [
        "scale_axes factor: 0",
        "scale_axes factor: (0, 1, -1)",
        "scale factor: 0",
        "orient",
        "orient toward: point",
        "orient toward: direction, up: 0",
        "rotate angles: 1e15",
    ];
    let renderers = [
        "mesh_renderer facing: camera, pivot: 1",
        "sprite_renderer facing: rotation, pivot: 1",
        "ring_renderer inner_radius: 0, outer_radius: 0, fade_start: 999",
        "ring_renderer start_angle: 5, end_angle: 5, fade_end: 3, facing: camera",
        "ring_renderer start_angle: 1e15, end_angle: -1e15, segments: 1",
        "trail_renderer facing: rotation, cap: round, smooth: 3, tile_length: 1e-15, linger: true",
        "ribbon_renderer facing: rotation, smooth: 3, tile_length: 1, split: parent",
    ];
    let drawn_by = renderers.join(";");
    for pose in poses {
        for space in ["world", "parent"] {
            let nodes = format!(
                "rate_emitter rate: 30, lifetime: 0.1; {pose}; on_birth; {drawn_by}
                event_emitter event: @on_birth.event, count: 3, space: {space}, inherit_rotation: true, inherit_scale: true
                random_velocity; {pose}; {drawn_by}"
            );
            assert!(is_finite(&sketch(&nodes).play(0.3)), "{pose} in {space}");
        }
    }
}

#[test]
fn a_parent_that_grows_from_nothing_takes_its_children_along() {
    let nodes =
        "burst_emitter count: 1, lifetime: 2; size_over_life curve: [(0, 0), (1, 2)]; on_birth
        event_emitter event: @on_birth.event, space: parent, lifetime: 9, inherit_scale: true
        point_source position: (3, 0, 0); size size: 1; mesh_renderer";
    let expected =
        DAffine3::from_scale(DVec3::splat(0.5)) * DAffine3::from_translation(DVec3::X * 3.0);
    assert_transform(mesh_transforms(&drawn(&sketch(nodes).play(0.5)))[0], expected);
}

#[test]
fn what_makes_no_sense_is_reported_on_its_node() {
    let shot = "game_event; it = event_emitter event: @game_event";
    let cases = [
        (format!("{CHILD}; it = game_collider"), Severity::Error, "\"child\""),
        (format!("{CHILD}; it = plane_collider anchor: world"), Severity::Error, "\"child\""),
        (format!("it = parameter space: world; {CHILD}; point_source position: @it"), Severity::Warning, "\"child\""),
        (format!("{CHILD}; it = particle_collisions"), Severity::Warning, "different parents"),
        (format!("{shot}, space: parent"), Severity::Warning, "no particle"),
        (format!("{shot}, die_with_parent: true"), Severity::Warning, "no particle"),
        ("burst_emitter; on_death; it = event_emitter event: @on_death.event, die_with_parent: true".into(), Severity::Warning, "as they are born"),
        ("rate_emitter; it = line_source spacing: even".into(), Severity::Warning, "burst"),
        ("it = parameter space: world, default: (1, 1, 1, 1); burst_emitter".into(), Severity::Error, "vector"),
        ("burst_emitter; it = sprite_renderer columns: 2, frames: 3".into(), Severity::Error, "2"),
    ];
    for (nodes, severity, words) in cases {
        let found = sketch(&format!("{nodes}; point_renderer")).compile().diagnostics;
        let mut on_it = found.iter().filter(|fault| fault.node.as_deref() == Some("it"));
        let is_meant = |fault: &emberwire_nodes::Diagnostic| {
            fault.severity == severity && fault.port.is_some() && fault.to_string().contains(words)
        };
        assert!(on_it.any(is_meant), "{nodes}: {found:#?}");
    }
}

#[test]
fn parents_nest_to_the_limit_and_no_deeper() {
    let nested = |depth: usize| {
        let generation = |at: usize| {
            format!(
                "b{at} = on_birth; e{at} = event_emitter event: @b{at}.event, space: parent
                point_source position: (1, 0, 0);"
            )
        };
        sketch(&format!("{ONE}; {} mesh_renderer", String::from_iter((1..=depth).map(generation))))
    };
    let deepest = mesh_transforms(&drawn(&nested(limits::PARENT_DEPTH).play(0.1)))[0];
    assert_eq!(deepest.translation, DVec3::X * limits::PARENT_DEPTH as f64);
    let faults = nested(limits::PARENT_DEPTH + 3).compile().into_plan().unwrap_err();
    let named = Vec::from_iter(faults.iter().map(|fault| fault.node.clone().unwrap()));
    assert_eq!(named, [format!("e{}", limits::PARENT_DEPTH + 1)]);
}
