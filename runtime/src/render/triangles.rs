//! Every geometry as plain triangles, for an engine with one pair of shaders.

use super::{Billboard, FrameUniforms};
use crate::textures::built_in;
use crate::{
    Batch, Blend, DrawList, Facing, Filter, Flipbook, Geometry, Mesh, MeshPose, Particle,
    SpriteDetail, Texture, TextureAxis, View, Wrap,
};
use bytemuck::{Pod, Zeroable};
use emberwire_nodes::plan::BuiltInTexture;
use glam::{Quat, Vec2, Vec3, Vec4};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// A corner of a [`TriangleList`]: 36 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct PlainVertex {
    /// In the world.
    pub position: [f32; 3],
    /// From the top left of the texture.
    pub uv: [f32; 2],
    /// Linear, and lit already. It multiplies the texture.
    pub color: [f32; 4],
}

/// Two-sided triangles that are drawn alike.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TriangleBatch {
    /// Its part of [`TriangleList::indices`].
    pub indices: Range<usize>,
    /// Its address is a cache key. What has no texture of its own gets a white one.
    pub texture: Arc<Texture>,
    /// For u and for v.
    pub wraps: [Wrap; 2],
    /// How the texture is read between its pixels.
    pub filter: Filter,
    /// How it combines with what is behind it.
    pub blend: Blend,
    /// Whether what is nearer hides it.
    pub depth_test: bool,
    /// As [`Material::group`](crate::Material::group).
    pub group: u32,
}

/// A [`DrawList`] as textured triangles of one vertex format. Keep one from frame to frame.
///
/// It has the facing, the flipbooks and the lights, for each vertex. It lacks materials, soft edges, motion
/// blur, and the smoothing of what is thinner than a pixel.
#[derive(Clone, Debug, Default)]
pub struct TriangleList {
    vertices: Vec<PlainVertex>,
    indices: Vec<u32>,
    batches: Vec<TriangleBatch>,
}

/// For dots. Streaks take its middle row.
static DISC: LazyLock<Arc<Texture>> = LazyLock::new(|| {
    const SIDE: u32 = 64;
    let pixel = |at: u32| {
        let offset = Vec2::new((at % SIDE) as f32, (at / SIDE) as f32) + 0.5 - SIDE as f32 / 2.0;
        [255, 255, 255, ((SIDE as f32 / 2.0 + 0.5 - offset.length()) * 255.0) as u8]
    };
    Arc::new(Texture::new(SIDE, SIDE, (0..SIDE * SIDE).map(pixel).collect()))
});

impl TriangleList {
    /// Replaces what it holds with a list, as seen from the view that the list was filled with.
    /// That view must not be [`compact`](View::compact), or trails and rings are left out.
    pub fn fill(&mut self, list: &DrawList, view: &View) {
        self.vertices.clear();
        self.indices.clear();
        self.batches.clear();
        let mut lights = FrameUniforms::DARK;
        lights.set_lights([list.lights(), &view.lights]);
        let mut writer = Writer { list: self, view, billboard: Billboard::new(view), lights };
        list.batches().for_each(|batch| writer.batch(batch));
    }

    /// The corners of all batches.
    pub fn vertices(&self) -> &[PlainVertex] {
        &self.vertices
    }

    /// Three for each triangle, counted from the start of [`vertices`](Self::vertices).
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// In the order to draw them.
    pub fn batches(&self) -> &[TriangleBatch] {
        &self.batches
    }
}

struct Writer<'a> {
    list: &'a mut TriangleList,
    view: &'a View,
    billboard: Billboard,
    lights: FrameUniforms,
}

impl Writer<'_> {
    fn batch(&mut self, batch: Batch<'_>) {
        let Batch { material, geometry, .. } = batch;
        // What only bends the scene would show as a plain sprite.
        if !batch.shows_color() {
            return;
        }
        let (start, mut wraps) = (self.list.indices.len(), [Wrap::Clamp; 2]);
        let mut texture = material.texture.clone();
        match geometry {
            Geometry::Points { particles } => {
                texture = Some(DISC.clone());
                particles.iter().for_each(|particle| self.dot(particle));
            }
            Geometry::Lines { heads, tails, dots } => {
                texture = Some(DISC.clone());
                for (head, tail) in heads.iter().zip(tails) {
                    self.streak(head, tail);
                    dots.then(|| self.dot(head));
                }
            }
            Geometry::Sprites { particles, details, facing, flipbook } => {
                let sheet = Sheet::new(flipbook, texture.as_deref());
                for (index, particle) in particles.iter().enumerate() {
                    self.sprite(facing, particle, details.get(index), &sheet, material.blend);
                }
            }
            Geometry::Triangles { vertices, indices, along, tiled, .. } => {
                if tiled {
                    wraps[usize::from(along == TextureAxis::V)] = Wrap::Repeat;
                }
                self.indices(indices);
                for it in vertices {
                    self.lit_vertex(it.position.into(), it.normal.into(), it.uv, it.color.into());
                }
            }
            Geometry::Meshes { mesh, particles, poses, lit } => {
                wraps = [Wrap::Repeat; 2];
                particles.iter().zip(poses).for_each(|(at, pose)| self.mesh(mesh, at, pose, lit));
            }
            Geometry::Compact(_) => return,
        }
        self.list.batches.push(TriangleBatch {
            indices: start..self.list.indices.len(),
            texture: texture.unwrap_or_else(|| built_in(BuiltInTexture::Square)),
            wraps,
            filter: material.filter,
            blend: material.blend,
            depth_test: material.depth_test,
            group: material.group,
        });
    }

    /// Those of the vertices that are written next.
    fn indices(&mut self, indices: &[u32]) {
        let first = self.list.vertices.len() as u32;
        self.list.indices.extend(indices.iter().map(|index| first.wrapping_add(*index)));
    }

    /// In the order of [`Billboard::corners`].
    fn quad(&mut self, corner: impl Fn(usize) -> PlainVertex) {
        self.indices(&[0, 1, 2, 2, 1, 3]);
        self.list.vertices.extend((0..4).map(corner));
    }

    fn toward_eye(&self, place: Vec3) -> Vec3 {
        match self.view.orthographic {
            Some(_) => -Vec3::from(self.view.forward),
            None => Vec3::from(self.view.eye) - place,
        }
    }

    fn dot(&mut self, particle: &Particle) {
        let (corners, color) =
            (self.billboard.corners(Facing::Screen, particle, None), particle.color);
        self.quad(|at| PlainVertex { position: corners[at], uv: Billboard::UVS[at], color });
    }

    fn streak(&mut self, head: &Particle, tail: &Particle) {
        let [from, to] = [head, tail].map(|end| Vec3::from(end.position));
        let side = (from - to).cross(self.toward_eye(from)).normalize_or_zero();
        self.quad(|at| {
            let (end, [u, _]) = ([head, tail][at % 2], Billboard::UVS[at]);
            let position = Vec3::from(end.position) + side * (end.size * (u - 0.5));
            PlainVertex { position: position.into(), uv: [u, 0.5], color: end.color }
        });
    }

    /// Two frames that blend are two quads.
    fn sprite(
        &mut self,
        facing: Facing,
        particle: &Particle,
        detail: Option<&SpriteDetail>,
        sheet: &Sheet,
        blend: Blend,
    ) {
        let corners = self.billboard.corners(facing, particle, detail);
        let frame = detail.map_or(0.0, |detail| detail.frame);
        let next = if sheet.blends && blend != Blend::Opaque { frame - frame.floor() } else { 0.0 };
        let color = Vec4::from(particle.color);
        // Drawn over the first, the second must leave as much covered as one quad would.
        let covered = if blend.is_sorted() { (color.w * next).clamp(0.0, 0.999) } else { 0.0 };
        for (frame, share) in [(frame, (1.0 - next) / (1.0 - covered)), (frame + 1.0, next)] {
            let faded = match blend {
                Blend::Premultiplied => color * share,
                _ => color.with_w(color.w * share),
            };
            if share > 0.0 {
                self.quad(|at| PlainVertex {
                    position: corners[at],
                    uv: sheet.uv(frame, Billboard::UVS[at].into()).into(),
                    color: faded.into(),
                });
            }
        }
    }

    fn mesh(&mut self, mesh: &Mesh, particle: &Particle, pose: &MeshPose, is_lit: bool) {
        let (rotation, scale) = (Quat::from_array(pose.rotation), Vec3::from(pose.scale));
        let cofactors = Vec3::new(scale.y * scale.z, scale.z * scale.x, scale.x * scale.y);
        self.indices(mesh.triangles.as_flattened());
        for (at, &position) in mesh.positions.iter().enumerate() {
            let normal =
                mesh.normals.get(at).filter(|_| is_lit).map_or(Vec3::ZERO, |&it| it.into());
            self.lit_vertex(
                Vec3::from(particle.position) + rotation * (Vec3::from(position) * scale),
                (rotation * (normal * cofactors)).normalize_or_zero(),
                mesh.uvs.get(at).copied().unwrap_or_default(),
                Vec4::from(particle.color) * mesh.colors.get(at).map_or(Vec4::ONE, |&it| it.into()),
            );
        }
    }

    /// A zero normal is unlit.
    fn lit_vertex(&mut self, place: Vec3, normal: Vec3, uv: [f32; 2], mut color: Vec4) {
        if normal != Vec3::ZERO {
            // At a silhouette a vertex faces a little away while its triangle is still seen from the front.
            let is_behind = normal.dot(self.toward_eye(place).normalize_or_zero()) < -0.3;
            color *=
                self.lights.light_on(place, if is_behind { -normal } else { normal }).extend(1.0);
        }
        self.list.vertices.push(PlainVertex { position: place.into(), uv, color: color.into() });
    }
}

/// Where a flipbook's frames are in its texture.
struct Sheet {
    cells: Vec2,
    frames: f32,
    blends: bool,
    /// Half a texel of a frame, so that none shows its neighbor.
    margin: Vec2,
}

impl Sheet {
    fn new(flipbook: Flipbook, texture: Option<&Texture>) -> Self {
        let cells = Vec2::new(flipbook.columns as f32, flipbook.rows as f32).max(Vec2::ONE);
        let frames = flipbook.frames.map_or(cells.element_product(), |frames| frames.max(1) as f32);
        let texels =
            texture.filter(|_| frames > 1.0).map(|it| Vec2::new(it.width as f32, it.height as f32));
        let margin = texels.map_or(Vec2::ZERO, |texels| 0.5 * cells / texels);
        Self { cells, frames, blends: flipbook.blend_frames && frames > 1.0, margin }
    }

    fn uv(&self, frame: f32, within: Vec2) -> Vec2 {
        let frame = frame.floor().rem_euclid(self.frames);
        let cell = Vec2::new(frame % self.cells.x, (frame / self.cells.x).floor());
        (cell + self.margin + within * (1.0 - 2.0 * self.margin)) / self.cells
    }
}
