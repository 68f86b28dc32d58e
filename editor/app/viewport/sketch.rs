//! Collects the lines and the handles of one node's shapes.

use super::handles::Handles;
use super::lens::Lens;
use super::reader::Reader;
use emberwire_nodes::Family;
use glam::{Quat, Vec3};
use std::f32::consts::TAU;

/// The most lines of one grid or mesh.
const MOST_LINES: usize = 3000;

/// Its places are in the effect's space, which stands unturned at `origin`.
pub struct Sketch<'a> {
    pub reader: Reader<'a>,
    pub lens: &'a Lens,
    /// The camera as it is in the world.
    pub view: emberwire_runtime::View,
    pub origin: Vec3,
    pub unit: f32,
    pub lines: Vec<[Vec3; 2]>,
    pub handles: Handles<'a>,
}

impl Sketch<'_> {
    pub fn line(&mut self, start: Vec3, end: Vec3) {
        self.lines.push([start + self.origin, end + self.origin]);
    }

    pub fn path(&mut self, places: impl Iterator<Item = Vec3>) {
        let places: Vec<Vec3> = places.collect();
        places.windows(2).for_each(|ends| self.line(ends[0], ends[1]));
    }

    pub fn circle(&mut self, center: Vec3, normal: Vec3, radius: f32) {
        let (out, across) = normal.any_orthonormal_pair();
        let angles = (0..=48).map(|step| step as f32 / 48.0 * TAU);
        self.path(angles.map(|angle| center + (out * angle.cos() + across * angle.sin()) * radius));
    }

    /// A small ring that faces the camera, with rays for a light.
    pub fn marker(&mut self, place: Vec3) {
        let (lens, radius) = (self.lens, 6.0 * self.lens.scale_at(place + self.origin));
        self.circle(place, lens.forward, radius);
        let rays = if self.reader.card().family() == Some(Family::Light) { 8 } else { 4 };
        for angle in (0..rays).map(|ray| ray as f32 / rays as f32 * TAU) {
            let out = (lens.right * angle.cos() + lens.up * angle.sin()) * radius;
            self.line(place + out * 1.3, place + out * 2.0);
        }
    }

    pub fn arrow(&mut self, start: Vec3, vector: Vec3) {
        let (end, back) = (start + vector, -vector.normalize_or_zero() * self.unit * 0.1);
        let side = back.cross(self.lens.forward) * 0.45;
        self.line(start, end);
        self.path([end + back + side, end, end + back - side].into_iter());
    }

    pub fn cuboid(&mut self, center: Vec3, half: Vec3, turned: Quat) {
        let corner = |bits: usize| {
            let signs = Vec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
            center + turned * (signs * half)
        };
        // A flat one has each edge once.
        let flat: usize = (0..3).filter(|&axis| half[axis] == 0.0).map(|axis| 1 << axis).sum();
        for bits in (0..8).filter(|bits| bits & flat == 0) {
            for bit in [1, 2, 4].into_iter().filter(|bit| (bits | flat) & bit == 0) {
                self.line(corner(bits), corner(bits | bit));
            }
        }
    }

    /// Its edges, or its box where it is fine or drawn solid anyway. Returns its unscaled reach.
    pub fn mesh(
        &mut self,
        mesh: &emberwire_runtime::Mesh,
        position: Vec3,
        turned: Quat,
        scale: f32,
    ) -> f32 {
        let stride = mesh.positions.len().div_ceil(4 * MOST_LINES).max(1);
        let places = mesh.positions.iter().step_by(stride).map(|&place| Vec3::from(place));
        let (low, high) =
            places.fold((Vec3::MAX, Vec3::MIN), |(low, high), it| (low.min(it), high.max(it)));
        let placed = |place: Vec3| position + turned * place * scale;
        if 3 * mesh.triangles.len() > MOST_LINES
            || self.reader.card().family() == Some(Family::Collision)
        {
            self.cuboid(placed(low.midpoint(high)), (high - low) * scale / 2.0, turned);
        } else {
            for &[a, b, c] in &mesh.triangles {
                self.path(
                    [a, b, c, a].into_iter().map(|it| placed(mesh.positions[it as usize].into())),
                );
            }
        }
        low.abs().max(high.abs()).max_element()
    }
}
