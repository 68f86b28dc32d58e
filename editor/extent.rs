//! The box around all that an effect draws, and the camera that shows it.

use emberwire_runtime::render::Billboard;
use emberwire_runtime::{Camera, DrawList, Geometry, Mesh, MeshPose, Particle, View};
use glam::{BVec3, Quat, Vec3};

/// The most vertices that are placed for one batch. Past it, the corners of a mesh's box stand in.
const MOST_VERTICES: usize = 1 << 21;
/// The renderer's camera comes no nearer than this, in meters.
const NEAREST: f32 = 1e-3;
/// The renderer's narrowest field of view, in degrees.
const NARROWEST: f32 = 0.1;

/// A box along the world's axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn around(center: Vec3, half: Vec3) -> Self {
        Self { min: center - half, max: center + half }
    }

    fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points
            .into_iter()
            .fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn is_sound(self) -> bool {
        self.min.cmple(self.max).all() && (self.max - self.min).is_finite()
    }

    pub fn corners(self) -> [Vec3; 8] {
        let is_high = |bits: usize| BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0);
        std::array::from_fn(|bits| Vec3::select(is_high(bits), self.max, self.min))
    }

    /// The camera, aimed at the box and as near as shows all of it. Only a box that is too small
    /// for the nearest camera narrows the field of view.
    pub fn framed_by(self, camera: Camera, aspect: f32) -> Camera {
        let (center, half) = (self.min.midpoint(self.max), (self.max - self.min) / 2.0);
        // A box has the precision of its coordinates, and the eye must differ from the target.
        let half = half.max(Vec3::splat(center.abs().max_element() * 16.0 * f32::EPSILON));
        // `Camera::framing` has a least distance, so it is given the box at a radius of 100 m.
        let scale = half.max_element() / 100.0;
        let mut framed = camera;
        framed.target = center.into();
        if scale < 1e-20 {
            framed.distance = 0.05;
            return framed;
        }
        let at_scale = camera.framing((-half / scale).into(), (half / scale).into(), aspect);
        // The near plane lies at a hundredth of the distance.
        let depth = half.dot(backward(camera).abs());
        framed.distance = (at_scale.distance * scale).max(depth * 1.05);
        framed.orthographic = at_scale.orthographic.map(|height| height * scale);
        if framed.distance < NEAREST {
            let slope = (camera.fov.to_radians() / 2.0).tan() * framed.distance / NEAREST;
            framed.fov = (2.0 * slope.atan().to_degrees()).max(NARROWEST);
            framed.distance = NEAREST;
        }
        framed
    }
}

/// The unit vector from a camera's target to its eye.
fn backward(mut camera: Camera) -> Vec3 {
    (camera.target, camera.distance) = ([0.0; 3], 1.0);
    camera.pitch = camera.pitch.clamp(-89.9, 89.9);
    camera.eye().into()
}

/// Gathers what draw lists show.
#[derive(Clone, Copy)]
pub struct Extent {
    /// Sprites and strips turn to the camera, so their extent depends on its direction.
    camera: Camera,
    saved: Option<Camera>,
    subject: Aabb,
    backdrop: Aabb,
    /// The height of the lowest vertex of a mesh, or the lowest center of anything else.
    lowest: f32,
    has_meshes: bool,
}

impl Extent {
    /// For a view in the direction of `camera`. `saved` is the effect's own camera, if it has one.
    pub fn new(camera: Camera, saved: Option<Camera>) -> Self {
        let (subject, backdrop) = (Aabb::EMPTY, Aabb::EMPTY);
        Self { camera, saved, subject, backdrop, lowest: f32::INFINITY, has_meshes: false }
    }

    /// The view to fill draw lists with. It is far off, since the camera's place is yet to be found.
    pub fn view(&self) -> View {
        let backward = backward(self.camera);
        let mut view = View::new(Vec3::from(self.camera.target) + backward * 1e4, -backward);
        (view.latest, view.orthographic) = (true, self.camera.orthographic);
        view
    }

    /// A backdrop counts only where there is nothing else.
    pub fn bounds(&self) -> Option<Aabb> {
        [self.subject, self.backdrop].into_iter().find(|bounds| bounds.is_sound())
    }

    /// The camera that shows it all. Unless the effect has a saved camera, it loses a ground that
    /// would hide some of it.
    pub fn framed_by(&self, camera: Camera, aspect: f32) -> Option<Camera> {
        let bounds = self.bounds()?;
        let mut camera = bounds.framed_by(camera, aspect);
        let is_flush = self.has_meshes && bounds.max.y < 1e-3 * camera.distance;
        let is_hidden = is_flush || self.lowest < -0.01 * camera.distance;
        camera.ground &= self.saved.is_some() || !is_hidden;
        Some(camera)
    }

    pub fn include(&mut self, list: &DrawList) {
        let billboard = Billboard::new(&self.view().with_orthographic(1.0));
        let is_shown = |particle: &Particle| particle.color[3] > 0.0;
        for batch in list.batches() {
            match batch.geometry {
                Geometry::Points { particles, .. } => {
                    particles.iter().filter(|it| is_shown(it)).for_each(|dot| self.add_dot(dot));
                }
                Geometry::Lines { heads, tails, .. } => {
                    for (head, tail) in heads.iter().zip(tails) {
                        if is_shown(head) || is_shown(tail) {
                            self.add_dot(head);
                            self.add_dot(tail);
                        }
                    }
                }
                Geometry::Sprites { particles, details, facing, .. } => {
                    for (index, one) in particles.iter().enumerate().filter(|it| is_shown(it.1)) {
                        let detail = details.get(index);
                        let corners = billboard.corners(facing, one, detail).map(Vec3::from);
                        let motion = detail.map_or(Vec3::ZERO, |detail| detail.motion.into());
                        let blurred = corners.into_iter().flat_map(|at| [at, at - motion]);
                        self.add(Aabb::of(blurred), one.position[1]);
                    }
                }
                Geometry::Triangles { vertices, indices, .. } => {
                    // A corner that is clear still spans a triangle that fades toward it.
                    for triangle in indices.as_chunks::<3>().0 {
                        let corners = triangle.map(|index| &vertices[index as usize]);
                        if corners.iter().any(|corner| corner.color[3] > 0.0) {
                            for corner in corners {
                                let middle = corner.position[1] - corner.side[1];
                                self.add(Aabb::of([corner.position.into()]), middle);
                            }
                        }
                    }
                }
                Geometry::Meshes { mesh, particles, poses, .. } => {
                    let outline = outline(mesh, particles.len());
                    for (one, pose) in particles.iter().zip(poses).filter(|it| is_shown(it.0)) {
                        self.add_mesh(&outline, one, pose);
                    }
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, bounds: Aabb, height: f32) {
        if bounds.is_sound() {
            self.subject = self.subject.union(bounds);
            self.lowest = self.lowest.min(height);
        }
    }

    fn add_dot(&mut self, dot: &Particle) {
        let half = Vec3::splat(dot.size.abs() / 2.0);
        self.add(Aabb::around(dot.position.into(), half), dot.position[1]);
    }

    fn add_mesh(&mut self, outline: &[Vec3], particle: &Particle, pose: &MeshPose) {
        let (rotation, scale) = (Quat::from_array(pose.rotation), Vec3::from(pose.scale));
        let place = |&vertex: &Vec3| Vec3::from(particle.position) + rotation * (vertex * scale);
        let bounds = Aabb::of(outline.iter().map(place));
        if scale == Vec3::ZERO || !bounds.is_sound() {
            return;
        }
        if self.is_backdrop(bounds) {
            self.backdrop = self.backdrop.union(bounds);
        } else {
            self.add(bounds, bounds.min.y);
            self.has_meshes = true;
        }
    }

    /// Whether the saved camera stands inside or over a mesh, as in a sky or on a landscape.
    fn is_backdrop(&self, Aabb { min, max }: Aabb) -> bool {
        let covers = |[x, _, z]: [f32; 3]| min.x < x && x < max.x && min.z < z && z < max.z;
        self.saved.is_some_and(|saved| covers(saved.eye()) && covers(saved.target))
    }
}

/// Points whose hull holds a mesh.
fn outline(mesh: &Mesh, copies: usize) -> Vec<Vec3> {
    let mut is_used = vec![false; mesh.positions.len()];
    mesh.triangles.iter().flatten().for_each(|&index| is_used[index as usize] = true);
    let used = mesh.positions.iter().zip(is_used).filter(|(_, is_used)| *is_used);
    let vertices = used.map(|(&position, _)| Vec3::from(position));
    if copies > 1 && mesh.positions.len().saturating_mul(copies) > MOST_VERTICES {
        Aabb::of(vertices).corners().into()
    } else {
        vertices.collect()
    }
}
