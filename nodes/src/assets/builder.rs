//! Gathers polygons into a mesh.

use super::{AssetError, MeshFile, MeshWarning, srgb};
use crate::limits;
use crate::plan::Mesh;
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};
use std::collections::HashMap;

/// Meters. Squares and cross products of larger coordinates overflow an `f32`.
pub(super) const FARTHEST: f64 = 1e9;
/// From one file. Further ones would bury the graph's other diagnostics.
const WARNINGS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: DVec3,
    /// Of any length. Zero takes the triangle's own.
    pub normal: DVec3,
    pub uv: DVec2,
    /// Linear, with straight alpha.
    pub color: DVec4,
}

impl Default for Corner {
    fn default() -> Self {
        Self { position: DVec3::ZERO, normal: DVec3::ZERO, uv: DVec2::ZERO, color: DVec4::ONE }
    }
}

pub(super) fn color_from_srgb(color: DVec4) -> DVec4 {
    color.truncate().map(srgb::to_linear).extend(color.w)
}

/// Takes corners from a mesh's space to the scene's.
#[derive(Clone, Copy)]
pub(super) struct VertexTransform {
    positions: DMat4,
    normals: DMat3,
    is_mirror: bool,
}

impl VertexTransform {
    pub fn new(positions: DMat4) -> Self {
        // The cofactors turn normals as the inverse transpose does, and exist for a flat scale too.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(positions);
        let handedness = x.cross(y).dot(z).signum();
        let normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
        Self { positions, normals, is_mirror: handedness < 0.0 }
    }

    pub fn apply(&self, corner: Corner) -> PlacedCorner {
        let position = self.positions.transform_point3(corner.position);
        let corner = Corner { position, normal: self.normals * corner.normal, ..corner };
        PlacedCorner { corner, is_mirrored: self.is_mirror }
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlacedCorner {
    corner: Corner,
    is_mirrored: bool,
}

impl PlacedCorner {
    pub fn is_within_reach(&self) -> bool {
        self.corner.position.to_array().iter().all(|number| number.abs() <= FARTHEST)
    }
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    mesh: Mesh,
    /// The index of each vertex, by its bits.
    known: HashMap<[u32; 12], u32>,
    warnings: Vec<MeshWarning>,
}

impl MeshBuilder {
    pub fn warn(&mut self, warning: MeshWarning) {
        if self.warnings.len() < WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A part of a file that the mesh can do without. A fault in it becomes a warning.
    pub fn optional<T>(&mut self, part: &str, result: Result<T, AssetError>) -> Option<T> {
        let warning = |error| {
            let reason =
                if let AssetError::Gltf(reason) = error { reason } else { error.to_string() };
            MeshWarning::LeftOut { part: part.into(), reason }
        };
        result.map_err(|error| self.warn(warning(error))).ok()
    }

    /// Adds a triangle, unless it has no area.
    pub fn triangle(&mut self, corners: [Corner; 3]) {
        let [a, b, c] = corners.map(|corner| corner.position.as_vec3().as_dvec3());
        let Some(flat) = (b - a).cross(c - a).try_normalize() else { return };
        let triangle = corners.map(|corner| self.vertex(corner, flat));
        self.mesh.triangles.push(triangle);
    }

    /// Adds a triangle, and keeps its outside out where it was mirrored.
    pub fn placed_triangle(&mut self, [a, b, c]: [PlacedCorner; 3]) {
        self.triangle(if a.is_mirrored { [a, c, b] } else { [a, b, c] }.map(|it| it.corner));
    }

    fn vertex(&mut self, mut corner: Corner, flat: DVec3) -> u32 {
        if !corner.uv.to_array().iter().all(|number| number.abs() <= FARTHEST) {
            self.warn(MeshWarning::BrokenUv);
            corner.uv = DVec2::ZERO;
        }
        let brightest = DVec3::splat(limits::BRIGHTEST.into()).extend(1.0);
        let color = if corner.color.is_nan() { DVec4::ONE } else { corner.color };
        let position @ [x, y, z] = corner.position.as_vec3().to_array();
        let normal @ [i, j, k] = corner.normal.normalize_or(flat).as_vec3().to_array();
        let uv @ [u, v] = corner.uv.as_vec2().to_array();
        let color @ [r, g, b, a] = color.clamp(DVec4::ZERO, brightest).as_vec4().to_array();
        // Adding 0 turns −0 into 0.
        let bits = [x, y, z, i, j, k, u, v, r, g, b, a].map(|number| (number + 0.0).to_bits());
        *self.known.entry(bits).or_insert_with(|| {
            self.mesh.positions.push(position);
            self.mesh.normals.push(normal);
            self.mesh.uvs.push(uv);
            self.mesh.colors.push(color);
            self.mesh.positions.len() as u32 - 1
        })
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

    pub fn finish(self) -> Result<MeshFile, AssetError> {
        let Self { mut mesh, warnings, .. } = self;
        if mesh.triangles.is_empty() {
            return Err(AssetError::NoTriangles);
        }
        // An alpha of 0 everywhere is a channel that its writer left unused.
        if mesh.colors.iter().all(|color| color[3] == 0.0) {
            mesh.colors.iter_mut().for_each(|color| color[3] = 1.0);
        }
        if mesh.colors.iter().all(|&color| color == [1.0; 4]) {
            mesh.colors = Vec::new();
        }
        Ok(MeshFile { mesh: mesh.into(), warnings })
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
