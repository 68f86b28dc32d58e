//! Gathers polygons into a mesh.

use super::AssetError;
use crate::plan::Mesh;
use glam::{DVec2, DVec3};
use std::collections::HashMap;

/// Meters. Squares and cross products of larger coordinates overflow an `f32`.
pub(super) const FARTHEST: f64 = 1e9;

#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    pub position: DVec3,
    /// Of any length. Zero takes the triangle's own.
    pub normal: DVec3,
    pub uv: DVec2,
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    mesh: Mesh,
    /// The index of each vertex, by its bits.
    known: HashMap<[u32; 8], u32>,
}

impl MeshBuilder {
    /// Adds a triangle, unless it has no area.
    pub fn triangle(&mut self, corners: [Corner; 3]) {
        let [a, b, c] = corners.map(|corner| corner.position.as_vec3().as_dvec3());
        let Some(flat) = (b - a).cross(c - a).try_normalize() else { return };
        let triangle = corners.map(|corner| {
            let position @ [x, y, z] = corner.position.as_vec3().to_array();
            let normal @ [i, j, k] = corner.normal.normalize_or(flat).as_vec3().to_array();
            let uv @ [u, v] = corner.uv.as_vec2().to_array();
            // Adding 0 turns −0 into 0.
            let bits = [x, y, z, i, j, k, u, v].map(|number| (number + 0.0).to_bits());
            *self.known.entry(bits).or_insert_with(|| {
                self.mesh.positions.push(position);
                self.mesh.normals.push(normal);
                self.mesh.uvs.push(uv);
                self.mesh.positions.len() as u32 - 1
            })
        });
        self.mesh.triangles.push(triangle);
    }

    /// Adds a polygon, which may be concave.
    pub fn polygon(&mut self, corners: &[Corner]) {
        let count = corners.len();
        let position = |index: usize| corners[index % count].position;
        let normal = area_normal(corners.iter().map(|corner| corner.position));
        let turn = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - b).dot(normal);
        if (0..count).all(|at| turn([at, at + 1, at + 2].map(position)) >= 0.0) {
            (2..count).for_each(|at| self.triangle([0, at - 1, at].map(|index| corners[index])));
            return;
        }
        let (across, along) = normal.normalize_or(DVec3::Y).any_orthonormal_pair();
        let outline = (0..count).map(|at| [position(at).dot(across), position(at).dot(along)]);
        let mut indices: Vec<usize> = Vec::new();
        earcut::Earcut::new().earcut(outline, &[], &mut indices);
        for &[a, b, c] in indices.as_chunks().0 {
            let order = if turn([a, b, c].map(position)) < 0.0 { [a, c, b] } else { [a, b, c] };
            self.triangle(order.map(|index| corners[index]));
        }
    }

    pub fn finish(self) -> Result<Mesh, AssetError> {
        if self.mesh.triangles.is_empty() { Err(AssetError::NoTriangles) } else { Ok(self.mesh) }
    }
}

/// The normal of a polygon, as long as twice its area.
pub(super) fn area_normal(mut outline: impl Iterator<Item = DVec3>) -> DVec3 {
    let first = outline.next().unwrap_or_default();
    let (mut sum, mut previous) = (DVec3::ZERO, DVec3::ZERO);
    for position in outline {
        sum += previous.cross(position - first);
        previous = position - first;
    }
    sum
}
