//! The meshes that show sphere, disc and box colliders.

use crate::Mesh;
use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};

const SEGMENTS: u32 = 64;

/// Of radius 1.
pub(super) fn sphere() -> Mesh {
    let profile = (0..=SEGMENTS / 2).map(|step| {
        let (radius, height) = (PI * (2 * step) as f32 / SEGMENTS as f32).sin_cos();
        (vec3(radius, height, 0.0), vec3(radius, height, 0.0))
    });
    turned(profile)
}

/// Of radius 1, with its top at y = 0, and just thick enough to be seen from the side.
pub(super) fn disc() -> Mesh {
    let (under, rim) = (Vec3::NEG_Y * 0.035, Vec3::X);
    let top = [(Vec3::ZERO, Vec3::Y), (rim, Vec3::Y)];
    let side = [(rim, Vec3::X), (rim + under, Vec3::X)];
    let bottom = [(rim + under, Vec3::NEG_Y), (under, Vec3::NEG_Y)];
    turned([top, side, bottom].into_iter().flatten())
}

/// From −1 to 1.
pub(super) fn cube() -> Mesh {
    let mut mesh = Mesh::default();
    for normal in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let right = vec3(normal.y, normal.z, normal.x);
        let (up, first) = (normal.cross(right), mesh.positions.len() as u32);
        for corner in [-right - up, right - up, right + up, up - right] {
            mesh.positions.push((normal + corner).into());
            mesh.normals.push(normal.into());
        }
        mesh.triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
    }
    mesh
}

/// Turns points and their normals, listed from the top down, about the Y axis.
fn turned(profile: impl Iterator<Item = (Vec3, Vec3)>) -> Mesh {
    let mut mesh = Mesh::default();
    for (ring, (point, normal)) in (0..).zip(profile) {
        for segment in 0..SEGMENTS {
            let turn = glam::Quat::from_rotation_y(TAU * segment as f32 / SEGMENTS as f32);
            mesh.positions.push((turn * point).into());
            mesh.normals.push((turn * normal).into());
            if ring > 0 {
                let [here, next] = [segment, segment + 1].map(|at| ring * SEGMENTS + at % SEGMENTS);
                let [above, above_next] = [here - SEGMENTS, next - SEGMENTS];
                mesh.triangles.extend([[above, here, next], [above, next, above_next]]);
            }
        }
    }
    mesh
}
