//! Where particles meet each shape, against marching along their paths in small steps.

use super::marks;
use crate::measure::{assert_near, rotation};
use crate::sketch::{Observed, Sketch, sketch};
use glam::{DVec3, dvec3};

const CENTER: DVec3 = dvec3(1.0, 2.0, 3.0);

/// Fires particles at a collider from a sphere about it, or from within. `distance` is that of a
/// point from the surface.
#[track_caller]
fn assert_hits(collider: &str, from: f64, distance: impl Fn(DVec3) -> f64) {
    for radius in [0.0, 0.2] {
        let volley = format!(
            "ball = burst_emitter count: 150; sphere_source center: {CENTER}, radius: {from}, fill: surface
             target_velocity target: {CENTER}, radius: 1.5, speed: 200"
        );
        let nodes = format!(
            "{volley}; it = {collider}, response: die, particle_radius: {radius}; {}
             parent = event_attribute name: id; size size: @parent",
            marks("hit")
        );
        let marks = sketch(&nodes).at(30).play(0.1).system("marks");
        assert!(marks.len() > 20);
        for shot in sketch(&volley).newborn() {
            let (start, heading) =
                (shot.position - shot.velocity * shot.age - CENTER, shot.velocity / 200.0);
            let gap = |way: f64| distance(start + heading * way) - radius;
            let mut way = 0.0;
            while way < 20.0 && gap(way) > 1e-4 {
                way += gap(way);
            }
            let mark = marks.iter().find(|mark| mark.size == f64::from(shot.id));
            assert_eq!(mark.is_some(), way < 20.0, "{collider}, {radius} wide, from {start}");
            let Some(mark) = mark else { continue };
            let point = mark.position - CENTER;
            assert_near!(point, start + heading * way, 0.01, "{collider}, {radius} wide");
            assert_near!(distance(point), radius, 3e-4, "{collider}, {radius} wide");
            let slope = |axis: DVec3| {
                (distance(point + axis * 1e-6) - distance(point - axis * 1e-6)) / 2e-6
            };
            assert_near!(
                mark.color.truncate(),
                DVec3::from(DVec3::AXES.map(slope)),
                0.02,
                "{collider}"
            );
        }
    }
}

fn from_box(point: DVec3, half: DVec3) -> f64 {
    let beyond = (rotation([30.0, 50.0, -70.0]).inverse() * point).abs() - half;
    beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
}

#[test]
fn spheres_are_hit_from_outside_and_inside() {
    assert_hits("sphere_collider center: (1, 2, 3), radius: 0.8", 5.0, |point| {
        point.length() - 0.8
    });
    assert_hits("sphere_collider center: (1, 2, 3), radius: 2, side: inside", 1.0, |point| {
        2.0 - point.length()
    });
}

#[test]
fn a_disc_is_hit_on_both_faces_and_its_rim() {
    assert_hits("disc_collider center: (1, 2, 3), normal: (0, 3, 4), radius: 1.2", 5.0, |point| {
        let normal = dvec3(0.0, 0.6, 0.8);
        point.dot(normal).hypot((point.reject_from(normal).length() - 1.2).max(0.0))
    });
}

#[test]
fn boxes_are_hit_on_faces_edges_and_corners() {
    let cuboid = "box_collider center: (1, 2, 3), rotation: (30, 50, -70)";
    assert_hits(&format!("{cuboid}, size: (1, 2, 0.5)"), 5.0, |point| {
        from_box(point, dvec3(0.5, 1.0, 0.25))
    });
    let room = format!("{cuboid}, size: (2, 3, 4), side: inside");
    assert_hits(&room, 0.5, |point| -from_box(point, dvec3(1.0, 1.5, 2.0)));
}

#[test]
fn a_mesh_of_a_cube_is_hit_like_a_box_from_either_side() {
    let cube = "mesh_collider mesh: cube, position: (1, 2, 3), rotation: (30, 50, -70), scale: 2";
    assert_hits(cube, 5.0, |point| from_box(point, DVec3::ONE));
    assert_hits(cube, 0.5, |point| -from_box(point, DVec3::ONE));
}

/// A floor of 16 by 16 squares of 0.25 m, each with corners of its own.
fn on_tiles(nodes: &str) -> Sketch {
    let tile = |index: i32| {
        let corner = |(x, z)| {
            format!(
                "v {} 0 {}\n",
                f64::from(index % 16 + x - 8) / 4.0,
                f64::from(index / 16 + z - 8) / 4.0
            )
        };
        [(0, 0), (0, 1), (1, 1), (1, 0)].map(corner).concat() + "f -4 -3 -2 -1\n"
    };
    sketch(nodes).with_file("tiles.obj", &String::from_iter((0..256).map(tile)))
}

#[test]
fn shared_edges_and_corners_have_no_cracks_and_deflect_nothing() {
    for (velocity, radius) in [
        (dvec3(0.0, -100.0, 0.0), 0.0),
        (dvec3(25.0, -100.0, 25.0), 0.0),
        (dvec3(25.0, -100.0, 0.0), 0.1),
    ] {
        let nodes = format!(
            "burst_emitter count: 625; grid_source center: (0, 1, 0), counts: (25, 1, 25), spacing: 0.125
             velocity velocity: {velocity}
             mesh_collider mesh: tiles.obj, restitution: 1, friction: 0, particle_radius: {radius}"
        );
        for ball in on_tiles(&nodes).after(0.1) {
            assert_near!(ball.velocity, velocity.with_y(100.0), 0.1, "{ball:?}");
        }
    }
}

#[test]
fn a_particle_slides_over_the_edges_of_a_flat_mesh() {
    for radius in [0.0, 0.1] {
        let nodes = format!(
            "burst_emitter count: 50; disc_source center: (-1, {radius}, -1), radius: 0.5; gravity
             velocity velocity: (2, 0, 1.3); mesh_collider mesh: tiles.obj, friction: 0, particle_radius: {radius}"
        );
        for ball in on_tiles(&nodes).after(1.0) {
            assert_near!(ball.velocity, dvec3(2.0, 0.0, 1.3), 1e-3);
            assert_near!(ball.position.y, radius, 1e-3);
        }
    }
}

#[test]
fn a_particle_that_is_born_in_a_solid_is_put_out_gently() {
    for (collider, surface) in [
        ("plane_collider", 0.0),
        ("sphere_collider center: (0, -1, 0)", 0.0),
        ("box_collider", 0.5),
    ] {
        let start = surface - 0.2;
        let ball = sketch(&format!(
            "burst_emitter count: 1; point_source position: (0, {start}, 0); {collider}"
        ));
        let ball = ball.after(0.5)[0];
        assert_near!(ball.position, DVec3::Y * surface, 1e-3, "{collider}");
        assert_eq!(ball.velocity, DVec3::ZERO);
    }
}
