//! Pose, parents, even placement, rings and strips, against closed forms.

mod beams;
mod degenerate;
mod easing;
mod exactness;
mod parents;
mod placement;
mod pose;
mod rings;
mod strips;

use crate::strips::drawn;
use emberwire_runtime::render::Billboard;
use emberwire_runtime::{DrawList, Geometry, Instance, Vertex, View};
use glam::{DAffine3, DQuat, DVec3, Quat, Vec3};

const ONE: &str = "burst_emitter count: 1, lifetime: 100; size size: 1";

fn wide(vector: [f32; 3]) -> DVec3 {
    Vec3::from(vector).into()
}

/// Ry · Rx · Rz, in degrees.
fn turn(x: f64, y: f64, z: f64) -> DQuat {
    let [x, y, z] = [x, y, z].map(f64::to_radians);
    DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x) * DQuat::from_rotation_z(z)
}

fn front() -> View {
    View::new(Vec3::Z * 10.0, Vec3::NEG_Z)
}

/// As a game sees it, between steps.
fn between_steps(instance: &Instance) -> DrawList {
    let mut list = DrawList::default();
    instance.draw(&front(), &mut list);
    list
}

/// What takes each mesh's own coordinates to the world.
fn mesh_transforms(list: &DrawList) -> Vec<DAffine3> {
    let mut found = Vec::new();
    for batch in list.batches() {
        let Geometry::Meshes { particles, poses, .. } = batch.geometry else { continue };
        found.extend(particles.iter().zip(poses).map(|(particle, pose)| {
            DAffine3::from_scale_rotation_translation(
                wide(pose.scale),
                Quat::from_array(pose.rotation).as_dquat(),
                wide(particle.position),
            )
        }));
    }
    found
}

#[track_caller]
fn assert_transform(found: DAffine3, expected: DAffine3) {
    assert!(found.abs_diff_eq(expected, 2e-4), "{found} is not {expected}");
}

/// The top left, bottom left, top right and bottom right of the first sprite's texture.
fn sprite_corners(instance: &Instance) -> [DVec3; 4] {
    let list = drawn(instance);
    let Geometry::Sprites { particles, details, facing, .. } =
        list.batches().next().unwrap().geometry
    else {
        panic!("no sprites")
    };
    Billboard::new(&front()).corners(facing, &particles[0], details.first()).map(wide)
}

/// All that a list has as triangles.
#[derive(Default)]
struct Triangles {
    vertices: Vec<Vertex>,
    corners: Vec<[DVec3; 3]>,
}

impl Triangles {
    fn of(list: &DrawList) -> Self {
        let mut all = Self::default();
        for batch in list.batches() {
            let Geometry::Triangles { vertices, indices, .. } = batch.geometry else { continue };
            let place = |index: u32| wide(vertices[index as usize].position);
            all.corners.extend(indices.as_chunks().0.iter().map(|triangle| triangle.map(place)));
            all.vertices.extend(vertices);
        }
        all
    }

    fn area(&self) -> f64 {
        self.corners.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
    }

    fn places(&self) -> impl Iterator<Item = DVec3> {
        self.vertices.iter().map(|vertex| wide(vertex.position))
    }

    /// The least and the greatest of each coordinate.
    fn bounds(&self) -> [DVec3; 2] {
        [self.places().fold(DVec3::MAX, DVec3::min), self.places().fold(DVec3::MIN, DVec3::max)]
    }
}
