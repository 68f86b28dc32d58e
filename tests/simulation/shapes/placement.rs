use super::*;
use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use emberwire_runtime::Transform;
use glam::dvec3;

const COPIES: &str = "i = attribute name: index; f = attribute name: fraction
    both = combine x: @i, y: @f";

fn places(count: u32, source: &str) -> Vec<DVec3> {
    let particles = sketch(&format!("burst_emitter count: {count}; {source}")).after(0.1);
    particles.iter().map(|particle| particle.position).collect()
}

#[track_caller]
fn assert_places(found: &[DVec3], expected: impl IntoIterator<Item = DVec3>) {
    let expected = Vec::from_iter(expected);
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(found, expected)| assert_near!(*found, expected, 1e-4));
}

#[test]
fn index_and_fraction_count_within_each_burst_and_each_litter() {
    let litters = "burst_emitter count: 3; on_birth; event_emitter event: @on_birth.event";
    let bursts = "burst_emitter interval: 0.1, repeats: 3";
    for emitter in [litters, bursts] {
        for count in [1, 2, 700] {
            let nodes =
                format!("{COPIES}; {emitter}, count: {count}; point_source position: @both");
            let found =
                Vec::from_iter(sketch(&nodes).at(2).after(0.5).iter().map(|it| it.position));
            let place = |i| dvec3(f64::from(i), f64::from(i) / f64::from(count - 1).max(1.0), 0.0);
            assert_places(&found, (0..3).flat_map(|_| (0..count).map(place)));
        }
    }
}

#[test]
fn a_graphs_own_attribute_of_such_a_name_is_kept() {
    let nodes = format!(
        "{COPIES}; burst_emitter count: 2; set_attribute name: index, value: 7
        set_attribute name: fraction, value: 9; point_source position: @both"
    );
    assert!(sketch(&nodes).after(0.1).iter().all(|it| it.position == dvec3(7.0, 9.0, 0.0)));
}

#[test]
fn an_open_path_has_a_particle_at_each_end() {
    let line = places(5, "line_source start: (0, 0, 0), end: (4, 0, 0), spacing: even");
    assert_places(&line, (0..5).map(|x| DVec3::X * f64::from(x)));
    let points = "points: [(0, 0, 0), (1, 0, 0), (1, 3, 0)], smooth: false, spacing: even";
    let corner = [DVec3::ZERO].into_iter().chain((0..4).map(|y| dvec3(1.0, y.into(), 0.0)));
    assert_places(&places(5, &format!("curve_source {points}")), corner);
    let arc = places(4, "disc_source radius: 2, fill: edge, arc: 90, spacing: even");
    assert_places(&arc, (0..4).map(|i| turn(0.0, f64::from(i) * 30.0, 0.0) * DVec3::X * 2.0));
}

#[test]
fn a_closed_path_has_no_two_in_one_place() {
    for arc in [360, 500] {
        let circle =
            places(6, &format!("disc_source radius: 1, fill: edge, arc: {arc}, spacing: even"));
        assert_places(&circle, (0..6).map(|i| turn(0.0, f64::from(i) * 60.0, 0.0) * DVec3::X));
    }
    let square = [DVec3::ZERO, DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y];
    let source = "curve_source points: [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], smooth: false";
    assert_places(&places(4, &format!("{source}, closed: true, spacing: even")), square);
}

#[test]
fn even_discs_and_spheres_leave_neither_clumps_nor_gaps() {
    // The side of a square of each particle's share of the area.
    let cases = [
        ("disc_source", std::f64::consts::PI),
        ("sphere_source fill: surface,", 4.0 * std::f64::consts::PI),
    ];
    for (source, area) in cases {
        let found = places(300, &format!("{source} radius: 1, spacing: even"));
        for (index, place) in found.iter().enumerate() {
            let others = found.iter().enumerate().filter(|(other, _)| *other != index);
            let nearest = others.map(|(_, other)| other.distance(*place)).fold(f64::MAX, f64::min);
            assert_near!(nearest / (area / 300.0).sqrt(), 0.95, 0.15, "{source}");
        }
    }
}

#[test]
fn a_random_arc_is_covered_evenly() {
    crate::measure::assert_uniform(&places(900, "disc_source radius: 1, arc: 120"), |place| {
        [(-place.z).atan2(place.x).to_degrees() / 120.0, place.length_squared()]
    });
}

#[test]
fn a_beam_ends_at_its_place_in_the_world_however_the_effect_moves() {
    let nodes =
        "parameter name: target, default: (0, 0, 0), space: world; f = attribute name: fraction
        mix a: (0, 0, 0), b: @parameter, t: @f; burst_emitter count: 3, lifetime: 9, space: local
        set_attribute name: position, value: @mix, when: step";
    let mut instance = sketch(nodes).effect().spawn();
    for step in 0..5 {
        let (start, target) = (Vec3::X * step as f32, Vec3::new(3.0, step as f32, -7.0));
        instance.set_transform(Transform::new(start, Quat::from_rotation_z(step as f32), 2.0));
        instance.set("target", target.to_array()).unwrap();
        instance.run_steps(2);
        let found = Vec::from_iter(instance.last_system().iter().map(|it| it.position));
        assert_places(&found, [0.0, 0.5, 1.0].map(|t| start.lerp(target, t).into()));
    }
}
