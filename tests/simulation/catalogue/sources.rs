//! Each source against the distribution of its places and its outward directions.

use crate::measure::{assert_near, assert_uniform, between, on_sphere, rotation, turn_about};
use crate::sketch::{Sketch, sketch};
use glam::{DVec3, dvec3};

const CENTER: DVec3 = dvec3(1.0, 2.0, 3.0);

struct Birth {
    /// From [`CENTER`].
    offset: DVec3,
    outward: DVec3,
}

fn chain(source: &str) -> Sketch {
    sketch(&format!("burst_emitter count: 3000; {source}; outward_velocity"))
}

fn births_of(chain: Sketch) -> Vec<Birth> {
    let births = chain.newborn().into_iter().map(|particle| {
        assert_near!(particle.velocity.length(), 1.0, 1e-4);
        let offset = particle.position - particle.velocity * particle.age - CENTER;
        Birth { offset, outward: particle.velocity }
    });
    births.collect()
}

fn births(source: &str) -> Vec<Birth> {
    births_of(chain(source))
}

/// The births of a turned shape, in its own space.
fn turned(source: &str) -> Vec<Birth> {
    let back = rotation([30.0, 50.0, -70.0]).inverse();
    let births = births(&format!("{source}, center: (1, 2, 3), rotation: (30, 50, -70)"));
    births.iter().map(|b| Birth { offset: back * b.offset, outward: back * b.outward }).collect()
}

#[test]
fn points_add_up_and_face_every_way() {
    let births = births("point_source position: (1, 0, 5); point_source position: (0, 2, -2)");
    births.iter().for_each(|birth| assert_near!(birth.offset, DVec3::ZERO, 1e-5));
    assert_uniform(&births, |birth| on_sphere(birth.outward));
}

#[test]
fn a_line_is_uniform_by_length() {
    let path = dvec3(2.0, -4.0, 1.0);
    assert_uniform(&births("line_source start: (1, 2, 3), end: (3, -2, 4)"), |birth| {
        assert_near!(birth.offset.cross(path), DVec3::ZERO, 1e-4);
        assert_near!(birth.outward.dot(path), 0.0, 1e-4);
        [birth.offset.dot(path) / path.length_squared(), turn_about(path, birth.outward)]
    });
}

#[test]
fn a_sphere_is_filled_in_each_way() {
    let ball = |fill| births(&format!("sphere_source center: (1, 2, 3), radius: 2, fill: {fill}"));
    for (fill, power) in [("volume", 3), ("center", 1)] {
        assert_uniform(&ball(fill), |birth| {
            assert_near!(birth.offset, birth.outward * birth.offset.length(), 1e-4);
            let [height, turn] = on_sphere(birth.outward);
            [(birth.offset.length() / 2.0).powi(power), height, turn]
        });
    }
    assert_uniform(&ball("surface"), |birth| {
        assert_near!(birth.offset, birth.outward * 2.0, 1e-4);
        on_sphere(birth.offset)
    });
}

#[test]
fn a_disc_is_filled_in_each_way_whatever_its_normal() {
    for normal in [dvec3(1.0, 2.0, -2.0), DVec3::NEG_Y, dvec3(1e-4, -1.0, 0.0)] {
        let disc = |rest: &str| {
            births(&format!("disc_source center: (1, 2, 3), normal: {normal}, radius: 2, {rest}"))
        };
        for (fill, power) in [("area", 2), ("center", 1)] {
            assert_uniform(&disc(&format!("inner_radius: 0.5, fill: {fill}")), |birth| {
                assert_near!(birth.offset.dot(normal), 0.0, 1e-4);
                assert_near!(birth.outward, birth.offset.normalize(), 1e-4);
                let [radius, inner, outer] =
                    [birth.offset.length(), 0.5, 2.0].map(|r| r.powi(power));
                [between(radius, inner, outer), turn_about(normal, birth.offset)]
            });
        }
        assert_uniform(&disc("fill: edge, outward: normal"), |birth| {
            assert_near!(birth.offset.length(), 2.0, 1e-4);
            assert_near!(birth.outward, normal.normalize(), 1e-5);
            [turn_about(normal, birth.offset)]
        });
    }
}

#[test]
fn a_rectangle_is_filled_in_each_way() {
    let rectangle = |fill| turned(&format!("rectangle_source size: (6, 0, 2), fill: {fill}"));
    assert_uniform(&rectangle("area"), |&Birth { offset, outward }| {
        assert_near!(offset.y, 0.0, 1e-5);
        assert_near!(outward, DVec3::Y, 1e-5);
        [between(offset.x, -3.0, 3.0), between(offset.z, -1.0, 1.0)]
    });
    assert_uniform(&rectangle("edge"), |&Birth { offset: DVec3 { x, z, .. }, .. }| {
        assert_near!((x.abs() - 3.0).max(z.abs() - 1.0), 0.0, 1e-5);
        // The way round the edge from one corner, which is 8 long on either side of the diagonal.
        [0.5 + (x + 3.0 + z + 1.0).copysign(x / 3.0 - z) / 16.0]
    });
    // Crowded, the outline of half the size holds fewer than all and more than a quarter.
    let crowded = rectangle("center");
    let inner = crowded.iter().filter(|b| b.offset.x.abs() < 1.5 && b.offset.z.abs() < 0.5);
    assert!((1200..2700).contains(&inner.count()));
}

#[test]
fn a_box_is_filled_in_each_way() {
    let cuboid = |fill| turned(&format!("box_source size: (2, 4, 8), fill: {fill}"));
    let half = dvec3(1.0, 2.0, 4.0);
    let shares = |birth: &Birth| (birth.offset / half * 0.5 + 0.5).to_array();
    assert_uniform(&cuboid("volume"), shares);
    assert_uniform(&cuboid("surface"), |birth| {
        let axis = (birth.offset / half).abs().max_position();
        assert_near!(birth.offset[axis].abs(), half[axis], 1e-4);
        assert_near!(birth.outward, DVec3::AXES[axis] * birth.offset[axis].signum(), 1e-4);
        // The faces in a row, each as wide as its area.
        let (before, area) = [(0.0, 32.0), (32.0, 16.0), (48.0, 8.0)][axis];
        let side = if birth.offset[axis] > 0.0 { 56.0 } else { 0.0 };
        let [u, v] = [1, 2].map(|other| shares(birth)[(axis + other) % 3]);
        [(side + before + area * u) / 112.0, v]
    });
    let crowded = cuboid("center");
    let inner = crowded.iter().filter(|birth| (birth.offset / half).abs().max_element() < 0.5);
    assert!((1200..2700).contains(&inner.count()));
}

#[test]
fn a_path_is_uniform_by_arc_length() {
    let triangle = "curve_source points: [(1, 2, 3), (4, 2, 3), (4, 2, 3), (4, 6, 3)]";
    for (closed, length) in [(false, 7.0), (true, 12.0)] {
        assert_uniform(&births(&format!("{triangle}, closed: {closed}")), |birth| {
            let DVec3 { x, y, z } = birth.offset;
            assert_near!(z, 0.0, 1e-5);
            if y.abs() < 1e-5 || (x - 3.0).abs() < 1e-5 {
                return [(x + y) / length];
            }
            assert_near!(4.0 * x, 3.0 * y, 1e-4);
            assert_near!(birth.outward.dot(dvec3(3.0, 4.0, 0.0)), 0.0, 1e-4);
            [(12.0 - x.hypot(y)) / length]
        });
    }
}

#[test]
fn a_smooth_path_through_points_of_a_circle_is_that_circle() {
    let corner = |nth| CENTER + rotation([0.0, f64::from(nth) * 30.0, 0.0]) * DVec3::X;
    let points = (0..12).map(|nth| corner(nth).to_string()).collect::<Vec<_>>().join(", ");
    let circle = births(&format!("curve_source points: [{points}], closed: true, smooth: true"));
    assert_uniform(&circle, |birth| {
        assert_near!(birth.offset.length(), 1.0, 0.003);
        [turn_about(DVec3::Y, birth.offset)]
    });
}

#[test]
fn a_grid_has_one_particle_in_each_cell_in_order() {
    let grid = "grid_source center: (1, 2, 3), counts: (3, 4, 7), spacing: (1, 2, 0.5)";
    let spacing = dvec3(1.0, 2.0, 0.5);
    let cell = |id: u32| {
        let indices = DVec3::from([id % 3, id / 3 % 4, id / 12 % 7].map(f64::from));
        (indices - dvec3(1.0, 1.5, 3.0)) * spacing
    };
    for (birth, id) in births(grid).iter().zip(0..) {
        assert_near!(birth.offset, cell(id), 1e-5);
    }
    let strayed: Vec<_> = births(&format!("{grid}, jitter: 0.5")).into_iter().zip(0..).collect();
    assert_uniform(&strayed, |(birth, id)| {
        ((birth.offset - cell(*id)) / spacing * 2.0 + 0.5).into()
    });
}

#[test]
fn a_grid_leaves_a_share_of_its_cells_empty() {
    let kept = chain("grid_source counts: (60, 1, 50), spacing: 1, skip: 0.3").newborn();
    assert_near!(kept.len() as f64, 2100.0, 100.0);
    assert_uniform(&kept, |p| {
        [between(p.position.x, -30.0, 30.0), between(p.position.z, -25.0, 25.0)]
    });
}

#[test]
fn a_mesh_is_uniform_by_area() {
    // A strip of 4 by 1 m that faces +Z, cut into triangles of very different sizes.
    let strip = "v 0 0 0\nv 0.2 0 0\nv 4 0 0\nv 4 1 0\nv 3 1 0\nv 0 1 0\nf 1 2 5 6\nf 2 3 4 5\n";
    let source =
        "mesh_source mesh: strip.obj, position: (1, 2, 3), rotation: (30, 50, -70), scale: 2";
    let back = rotation([30.0, 50.0, -70.0]).inverse();
    assert_uniform(&births_of(chain(source).with_file("strip.obj", strip)), |birth| {
        let point = back * birth.offset / 2.0;
        assert_near!(point.z, 0.0, 1e-5);
        assert_near!(back * birth.outward, DVec3::Z, 1e-4);
        [point.x / 4.0, point.y]
    });
}

#[test]
fn sources_of_no_size_give_their_center() {
    for source in [
        "line_source start: (1, 2, 3), end: (1, 2, 3)",
        "sphere_source center: (1, 2, 3), radius: 0",
        "disc_source center: (1, 2, 3), radius: 0, normal: 0",
        "rectangle_source center: (1, 2, 3), size: 0, fill: edge, outward: radial",
        "box_source center: (1, 2, 3), size: 0, fill: surface",
        "curve_source points: [(1, 2, 3)], smooth: true",
        "mesh_source position: (1, 2, 3), scale: 0",
    ] {
        births(source).iter().for_each(|b| assert_near!(b.offset, DVec3::ZERO, 1e-5, "{source}"));
    }
}
