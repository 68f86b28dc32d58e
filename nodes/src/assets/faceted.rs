//! The built-in meshes for shells, crystals and debris.

use super::builder::{Corner, MeshBuilder};
use super::shapes::{circle, facet};
use glam::{DVec3, dvec2, dvec3};

/// A place on a circle about the Y axis.
fn around(turns: f64, radius: f64, height: f64) -> DVec3 {
    let flat = circle(turns.fract()) * radius;
    dvec3(flat.y, height, flat.x)
}

/// The triangles of an icosahedron whose edges are cut into pieces, on the unit sphere.
fn geodesic(pieces: u32, mut visit: impl FnMut([DVec3; 3])) {
    let belt =
        |at: u32| around(f64::from(at % 10) / 10.0, 2.0, [1.0, -1.0][at as usize % 2]).normalize();
    for at in 0..10 {
        let [a, b, c] = [at, at + 1, at + 2].map(belt);
        let faces = if at % 2 == 0 {
            [[a, b, c], [a, c, DVec3::Y]]
        } else {
            [[a, c, b], [c, a, -DVec3::Y]]
        };
        for [a, b, c] in faces {
            let point = |i: u32, j: u32| {
                let sum = a * f64::from(pieces - i - j) + b * f64::from(i) + c * f64::from(j);
                // Rounding welds the points that neighboring faces share.
                (sum.normalize() * 1e6).round() / 1e6
            };
            for (i, j) in (0..pieces).flat_map(|i| (0..pieces - i).map(move |j| (i, j))) {
                visit([point(i, j), point(i + 1, j), point(i, j + 1)]);
                if i + j + 1 < pieces {
                    visit([point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)]);
                }
            }
        }
    }
}

fn on_sphere(normal: DVec3, u: f64, v: f64) -> Corner {
    Corner { position: normal / 2.0, normal, uv: dvec2(u, v), ..Corner::default() }
}

/// A sphere that stays round when it is large, or moved by a material. Its texture is projected
/// along Z, so it has no seam.
pub(super) fn ball(builder: &mut MeshBuilder) {
    geodesic(8, |corners| {
        builder.triangle(corners.map(|it| on_sphere(it, 0.5 + it.x / 2.0, 0.5 - it.y / 2.0)));
    });
}

/// A sphere of hexagons and twelve pentagons. u is a random number for each cell, and v runs from 0
/// at its middle to 1 at its border.
pub(super) fn honeycomb(builder: &mut MeshBuilder) {
    let mut faces = Vec::new();
    geodesic(5, |corners| faces.push(corners));
    let middle = |[a, b, c]: [DVec3; 3]| (a + b + c).normalize();
    for &face in &faces {
        for (cell, next) in (0..3).map(|at| (face[at], face[(at + 1) % 3])) {
            let is_across = |other: &&[DVec3; 3]| {
                **other != face && other.contains(&cell) && other.contains(&next)
            };
            let Some(&across) = faces.iter().find(is_across) else { continue };
            let own = (cell.dot(dvec3(127.1, 311.7, 74.7)) + 999.0).fract();
            let corners = [(cell, 0.0), (middle(across), 1.0), (middle(face), 1.0)];
            builder.triangle(corners.map(|(normal, v)| on_sphere(normal, own, v)));
        }
    }
}

/// Flat faces that join rings of equally many points, from a foot to a tip.
fn stack<const N: usize>(builder: &mut MeshBuilder, foot: DVec3, rings: &[[DVec3; N]], tip: DVec3) {
    let rings = [&[[foot; N]], rings, &[[tip; N]]].concat();
    for &[low, high] in rings.array_windows() {
        for (from, to) in (0..N).map(|at| (at, (at + 1) % N)) {
            facet(builder, [low[from], low[to], high[to]]);
            facet(builder, [low[from], high[to], high[from]]);
        }
    }
}

/// A six-sided column along Y that widens to a shoulder, and ends in a point.
pub(super) fn crystal(builder: &mut MeshBuilder) {
    const TURNS: [f64; 6] = [0.0, 0.14, 0.35, 0.5, 0.63, 0.85];
    const SHOULDERS: [f64; 6] = [0.0, 0.1, -0.04, 0.06, 0.14, -0.02];
    let rings = [
        TURNS.map(|turn| around(turn, 0.12, -0.5)),
        std::array::from_fn(|at| around(TURNS[at], 0.17 + 0.1 * SHOULDERS[at], SHOULDERS[at])),
    ];
    stack(builder, DVec3::Y * -0.5, &rings, dvec3(0.02, 0.5, 0.0));
}

/// A broken piece of stone or ice, with a few large faces.
pub(super) fn shard(builder: &mut MeshBuilder) {
    let ring = |turn: f64, places: [(f64, f64); 5]| {
        std::array::from_fn(|at| around(turn + at as f64 / 5.0, places[at].0, places[at].1))
    };
    let rings: [[DVec3; 5]; 2] = [
        ring(0.0, [(0.48, -0.2), (0.34, -0.3), (0.44, -0.16), (0.36, -0.26), (0.38, -0.12)]),
        ring(0.06, [(0.36, 0.2), (0.26, 0.34), (0.4, 0.16), (0.3, 0.1), (0.28, 0.28)]),
    ];
    stack(builder, dvec3(0.06, -0.46, 0.0), &rings, dvec3(0.04, 0.5, 0.08));
}
