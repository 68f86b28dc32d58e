//! The built-in meshes. Each is about 1 m across and centered, and those that fly head along +Y.

use super::builder::{Corner, MeshBuilder};
use super::faceted::{ball, crystal, honeycomb, shard};
use crate::names;
use crate::plan::Mesh;
use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

pub(crate) const BUILT_IN_MESHES: &[&str] = &[
    "cube",
    "sphere",
    "quad",
    "cone",
    "cylinder",
    "torus",
    "rock",
    "flake",
    "bird",
    "leaf",
    "ball",
    "honeycomb",
    "crystal",
    "shard",
];

/// In the order of the names.
const MAKERS: [fn(&mut MeshBuilder); BUILT_IN_MESHES.len()] = [
    cube, sphere, quad, cone, cylinder, torus, rock, flake, bird, leaf, ball, honeycomb, crystal,
    shard,
];

/// Every call gives the same mesh, so that what the runtime derives from it is built once.
pub(crate) fn built_in_mesh(name: &str) -> Option<Arc<Mesh>> {
    static MADE: [OnceLock<Option<Arc<Mesh>>>; MAKERS.len()] = [const { OnceLock::new() }; _];
    let index = BUILT_IN_MESHES.iter().position(|known| names::same(known, name))?;
    let make = || {
        let mut builder = MeshBuilder::default();
        MAKERS[index](&mut builder);
        builder.finish().ok().map(|made| made.mesh)
    };
    MADE[index].get_or_init(make).clone()
}

/// A unit square that faces along `right` × `up`.
fn square(builder: &mut MeshBuilder, center: DVec3, right: DVec3, up: DVec3) {
    let corner = |uv: DVec2| Corner {
        position: center + right * (uv.x - 0.5) + up * (0.5 - uv.y),
        uv,
        ..Corner::default()
    };
    builder.polygon(&[DVec2::Y, DVec2::ONE, DVec2::X, DVec2::ZERO].map(corner));
}

fn quad(builder: &mut MeshBuilder) {
    square(builder, DVec3::ZERO, DVec3::X, DVec3::NEG_Z);
}

fn cube(builder: &mut MeshBuilder) {
    for normal in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let up = if normal.y == 0.0 { DVec3::Y } else { DVec3::NEG_Z };
        square(builder, normal / 2.0, up.cross(normal), up);
    }
}

/// A point of the unit circle. Quarter turns are exact, so that seams and poles close.
pub(super) fn circle(turns: f64) -> DVec2 {
    let snap = |number: f64| if number.abs() < 1e-12 { 0.0 } else { number };
    dvec2(snap(libm::cos(turns * TAU)), snap(libm::sin(turns * TAU)))
}

/// A point of an outline, as (radius, height).
#[derive(Clone, Copy)]
struct Rim {
    place: DVec2,
    normal: DVec2,
}

/// Turns an outline that runs upward on the outside about the Y axis.
fn lathe(builder: &mut MeshBuilder, outline: &[Rim]) {
    const SIDES: usize = 24;
    let corner = |(side, ring): (usize, usize)| {
        let uv = dvec2(side as f64 / SIDES as f64, 1.0 - ring as f64 / (outline.len() - 1) as f64);
        let around = circle(uv.x.fract());
        let turn = |flat: DVec2| dvec3(flat.x * around.y, flat.y, flat.x * around.x);
        Corner {
            position: turn(outline[ring].place),
            normal: turn(outline[ring].normal),
            uv,
            ..Corner::default()
        }
    };
    for ring in 1..outline.len() {
        for side in 0..SIDES {
            let corners = [(side, ring - 1), (side + 1, ring - 1), (side + 1, ring), (side, ring)];
            let [a, b, c, d] = corners.map(corner);
            builder.triangle([a, b, c]);
            builder.triangle([a, c, d]);
        }
    }
}

/// Turns an outline with sharp corners.
fn lathe_straight(builder: &mut MeshBuilder, outline: &[DVec2]) {
    for &[from, to] in outline.array_windows() {
        lathe(builder, &[from, to].map(|place| Rim { place, normal: (from - to).perp() }));
    }
}

fn sphere(builder: &mut MeshBuilder) {
    let normals = (0..=12).map(|ring| circle(f64::from(ring) / 24.0 - 0.25));
    lathe(builder, &normals.map(|normal| Rim { place: normal / 2.0, normal }).collect::<Vec<_>>());
}

fn torus(builder: &mut MeshBuilder) {
    let normals = (0..=12).map(|ring| circle(f64::from(ring % 12) / 12.0));
    let rim = |normal| Rim { place: dvec2(0.375, 0.0) + normal * 0.125, normal };
    lathe(builder, &normals.map(rim).collect::<Vec<_>>());
}

fn cone(builder: &mut MeshBuilder) {
    lathe_straight(builder, &[dvec2(0.0, -0.5), dvec2(0.5, -0.5), dvec2(0.0, 0.5)]);
}

fn cylinder(builder: &mut MeshBuilder) {
    lathe_straight(
        builder,
        &[dvec2(0.0, -0.5), dvec2(0.5, -0.5), dvec2(0.5, 0.5), dvec2(0.0, 0.5)],
    );
}

/// A flat-shaded triangle, with its texture projected along Z.
pub(super) fn facet(builder: &mut MeshBuilder, positions: [DVec3; 3]) {
    builder.triangle(positions.map(|position| Corner {
        position,
        uv: dvec2(0.5 + position.x, 0.5 - position.y),
        ..Corner::default()
    }));
}

/// A ball that planes have chipped, from an octahedron whose faces are split twice.
fn rock(builder: &mut MeshBuilder) {
    const CHIPS: u32 = 14;
    let chipped = |direction: DVec3| {
        let reach = (0..CHIPS).map(f64::from).map(|chip| {
            let height = 1.0 - (2.0 * chip + 1.0) / f64::from(CHIPS);
            let around = circle(chip * 0.382) * (1.0 - height * height).sqrt();
            let depth = 0.42 + 0.07 * libm::sin(chip * 5.3);
            depth / direction.dot(dvec3(around.x, height, around.y)).max(1e-3)
        });
        direction * reach.fold(0.54, f64::min) * dvec3(1.05, 0.8, 0.95)
    };
    let split = |[a, b, c]: [DVec3; 3]| {
        let [ab, bc, ca] = [a + b, b + c, c + a].map(DVec3::normalize);
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    for octant in 0..8_u32 {
        let [x, y, z] =
            [0, 1, 2].map(|axis| DVec3::AXES[axis] * [1.0, -1.0][(octant as usize >> axis) & 1]);
        let face = if octant.count_ones().is_multiple_of(2) { [x, y, z] } else { [x, z, y] };
        split(face).into_iter().flat_map(split).for_each(|part| facet(builder, part.map(chipped)));
    }
}

/// A thin closed solid: an outline, counter-clockwise about `bulge`, joined to a peak on each side.
fn blade(builder: &mut MeshBuilder, outline: &[DVec3], middle: DVec3, bulge: DVec3) {
    for (at, &from) in outline.iter().enumerate() {
        let to = outline[(at + 1) % outline.len()];
        facet(builder, [from, to, middle + bulge]);
        facet(builder, [to, from, middle - bulge]);
    }
}

/// Lies in XZ, as it would settle.
fn flake(builder: &mut MeshBuilder) {
    let mut needle = |root: DVec3, tip: DVec3, width: f64| {
        let middle = root.lerp(tip, 0.4);
        let side = (tip - root).cross(DVec3::Y).normalize() * width;
        blade(builder, &[root, middle + side, tip, middle - side], middle, DVec3::Y * width * 0.5);
    };
    for arm in 0..6 {
        let heading =
            |sixths: i32| DMat3::from_rotation_y(f64::from(arm + sixths) * PI / 3.0).z_axis;
        needle(DVec3::ZERO, heading(0) * 0.5, 0.04);
        for (along, length) in [(0.18, 0.17), (0.32, 0.12)] {
            for sixths in [-1, 1] {
                let root = heading(0) * along;
                needle(root, root + heading(sixths) * length, 0.025);
            }
        }
    }
}

/// Glides with its wings along X and its back toward +Z.
fn bird(builder: &mut MeshBuilder) {
    let body =
        [(0.0, 0.32), (-0.06, 0.14), (-0.04, -0.1), (0.0, -0.22), (0.04, -0.1), (0.06, 0.14)];
    blade(builder, &body.map(|(x, y)| dvec3(x, y, 0.0)), DVec3::Y * 0.08, DVec3::Z * 0.06);
    let tail = [(0.0, -0.06), (-0.1, -0.34), (0.0, -0.26), (0.1, -0.34)];
    blade(builder, &tail.map(|(x, y)| dvec3(x, y, 0.0)), DVec3::Y * -0.19, DVec3::Z * 0.012);
    for side in [1.0, -1.0] {
        let raised = |(x, y): (f64, f64)| dvec3(x * side, y, x * 0.25);
        let wing = [(0.01, -0.03), (0.22, 0.01), (0.5, -0.08), (0.24, 0.2), (0.01, 0.15)];
        blade(builder, &wing.map(raised), raised((0.18, 0.09)), DVec3::Z * 0.015 * side);
    }
}

/// Points along +Y, folded about its midrib and curled toward +Z.
fn leaf(builder: &mut MeshBuilder) {
    const SECTIONS: u32 = 8;
    let section = |index: u32| {
        let along = f64::from(index) / f64::from(SECTIONS);
        let width = 0.26 * circle(libm::pow(along, 0.75) / 2.0).y;
        let rib = dvec3(0.0, 0.9 * along - 0.4, 0.3 * (along - 0.5) * (along - 0.5) - 0.04);
        let edge = |side: f64| rib + dvec3(side, 0.0, 0.3) * width;
        let thickness = DVec3::Z * width * 0.04;
        [edge(-1.0), rib + thickness, edge(1.0), rib - thickness]
    };
    for index in 0..SECTIONS {
        let (low, high) = (section(index), section(index + 1));
        for (from, to) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
            facet(builder, [low[from], low[to], high[to]]);
            facet(builder, [low[from], high[to], high[from]]);
        }
    }
    let stem = [(0.0, -0.5), (0.012, -0.42), (0.0, -0.3), (-0.012, -0.42)];
    let stem = stem.map(|(x, y)| dvec3(x, y, 0.3 * y * y - 0.01));
    blade(builder, &stem, stem[1].midpoint(stem[3]), DVec3::Z * 0.01);
}
