//! Triangle meshes as surfaces: to hit, to stay away from, and to be born on.

use super::bvh::{Aabb, Bvh};
use super::shapes::{self, Clearance, Contact, Nearest};
use crate::{Mesh, Plan};
use emberwire_nodes::plan::{LARGEST, Shape};
use glam::{DVec3, Vec3};
use std::sync::{Arc, OnceLock};

/// What is built from a mesh, each part when it is first needed.
#[derive(Default)]
struct Derived {
    collision: OnceLock<CollisionMesh>,
    /// The area of the triangles up to and including each.
    areas: OnceLock<Vec<f64>>,
}

fn derived(mesh: &Mesh) -> &Derived {
    let any = mesh.derived.0.get_or_init(|| Arc::new(Derived::default()));
    any.downcast_ref().expect("only this file fills a mesh's derived data")
}

/// Builds at load the areas, and for a collider the BVH, so that no step has to.
pub fn prepare_mesh(mesh: &Arc<Mesh>, plan: &Plan) {
    areas_of(mesh);
    let mut colliders = plan.systems.iter().flat_map(|system| &system.colliders);
    if colliders.any(|collider| matches!(collider.shape, Shape::Mesh(index) if Arc::ptr_eq(&plan.meshes[index as usize], mesh))) {
        collision_mesh(mesh);
    }
}

/// A game's mesh has not been validated, so a broken triangle is `None`.
fn corners(mesh: &Mesh, triangle: &[u32; 3]) -> Option<[Vec3; 3]> {
    let [a, b, c] =
        triangle.map(|index| mesh.positions.get(index as usize).map(|&corner| Vec3::from(corner)));
    Some([a?, b?, c?]).filter(|corners| {
        corners.iter().all(|corner| corner.abs().cmple(Vec3::splat(LARGEST)).all())
    })
}

/// Twice the area, along the normal.
fn span(corners: &[Vec3; 3]) -> DVec3 {
    let [a, b, c] = corners.map(Vec3::as_dvec3);
    (b - a).cross(c - a)
}

fn areas_of(mesh: &Mesh) -> &[f64] {
    derived(mesh).areas.get_or_init(|| {
        let areas = mesh
            .triangles
            .iter()
            .map(|triangle| corners(mesh, triangle).map_or(0.0, |corners| span(&corners).length()));
        areas
            .scan(0.0, |sum, area| {
                *sum += area;
                Some(*sum)
            })
            .collect()
    })
}

pub struct Sample {
    pub point: DVec3,
    pub normal: DVec3,
}

/// A point of a validated mesh. It is uniform by area if the draws are uniform.
pub fn sample_mesh(mesh: &Mesh, draws: [f64; 3]) -> Sample {
    let [which, u, v] = draws.map(|draw| draw.clamp(0.0, 1.0));
    let areas = areas_of(mesh);
    let index =
        areas.partition_point(|&area| area <= which * areas[areas.len() - 1]).min(areas.len() - 1);
    let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
    let blend = |values: &[[f32; 3]]| {
        let [a, b, c] =
            mesh.triangles[index].map(|corner| Vec3::from(values[corner as usize]).as_dvec3());
        a + (b - a) * u + (c - a) * v
    };
    Sample { point: blend(&mesh.positions), normal: blend(&mesh.normals).normalize_or(DVec3::Y) }
}

pub struct CollisionMesh {
    triangles: Vec<[Vec3; 3]>,
    bvh: Bvh,
    bounds: Aabb,
}

pub fn collision_mesh(mesh: &Mesh) -> &CollisionMesh {
    derived(mesh).collision.get_or_init(|| {
        let whole = mesh.triangles.iter().filter_map(|triangle| corners(mesh, triangle));
        let mut triangles: Vec<_> =
            whole.filter(|corners| span(corners).try_normalize().is_some()).collect();
        CollisionMesh {
            bvh: Bvh::new(&mut triangles),
            bounds: Aabb::of(triangles.as_flattened().iter().copied()),
            triangles,
        }
    })
}

impl CollisionMesh {
    /// `None` if it has no triangles.
    pub fn bounds(&self) -> Option<Aabb> {
        (!self.triangles.is_empty()).then_some(self.bounds)
    }

    pub fn sweep(&self, from: DVec3, path: DVec3, clearance: Clearance) -> Option<Contact> {
        let mut first: Option<Contact> = None;
        self.bvh.along(from, path, clearance.distance() + clearance.slack(), |index| {
            let triangle = Triangle::new(&self.triangles[index]);
            // Staying clear of its plane also rules out its edges, which a sliding particle would trip on.
            let height = (from - triangle.corners[0]).dot(triangle.normal);
            let rise = path.dot(triangle.normal) * height.signum();
            if height.abs() < clearance.distance() - clearance.slack()
                || clearance.is_met(height.abs(), rise)
            {
                let contact = shapes::sweep_convex(from, path, clearance, |point| {
                    triangle.nearest(point, clearance.skin)
                });
                first = contact.filter(|contact| contact.precedes(first.as_ref())).or(first);
            }
            first.map_or(1.0, |first| first.share)
        });
        first
    }

    pub fn nearest(&self, point: DVec3, reach: f64) -> Nearest {
        let mut best = Nearest::none(reach);
        self.bvh.around(point, reach, |index| {
            let nearest = Triangle::new(&self.triangles[index]).nearest(point, 0.0);
            best = if nearest.distance < best.distance { nearest } else { best };
            best.distance
        });
        best
    }
}

struct Triangle {
    corners: [DVec3; 3],
    normal: DVec3,
}

impl Triangle {
    #[inline]
    fn new(corners: &[Vec3; 3]) -> Self {
        Self { corners: corners.map(Vec3::as_dvec3), normal: span(corners).normalize() }
    }

    /// On the face, unless the point lies beyond an edge.
    #[inline]
    fn nearest(&self, point: DVec3, skin: f64) -> Nearest {
        let mut from_edge: Option<DVec3> = None;
        for index in 0..3 {
            let (edge, offset) =
                (self.corners[(index + 1) % 3] - self.corners[index], point - self.corners[index]);
            if edge.cross(offset).dot(self.normal) < 0.0 {
                let offset =
                    offset - edge * (offset.dot(edge) / edge.length_squared()).clamp(0.0, 1.0);
                from_edge = Some(
                    from_edge
                        .filter(|best| best.length_squared() < offset.length_squared())
                        .unwrap_or(offset),
                );
            }
        }
        Nearest::along(
            from_edge.unwrap_or_else(|| self.normal * (point - self.corners[0]).dot(self.normal)),
            self.normal,
            skin,
        )
    }
}
