//! Writes the results of a look program out as the instance structs of the draw data.

use super::buffer::Buffer;
use super::compact::{CrossSection, RingShape};
use super::data::{MeshPose, Particle, SpriteDetail, Vertex};
use super::look::{Extra, Look};
use super::look_pass::LookChunk;
use super::size_color::{Channels, LinearRamps, Reader, SizeAndColor};
use crate::machine::{Machine, Slot};
use crate::simd::memory::{prefetch, scatter, transpose};
use crate::simd::*;
use crate::storage::BLOCKS;
use crate::transform::Pose;

/// The data of all batches.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    pub particles: Buffer<Particle>,
    pub tails: Buffer<Particle>,
    pub details: Buffer<SpriteDetail>,
    pub poses: Buffer<MeshPose>,
    pub rings: Buffer<RingShape>,
    pub sections: Buffer<CrossSection>,
    pub vertices: Buffer<Vertex>,
    pub widths: Buffer<f32>,
    pub indices: Buffer<u32>,
    /// These three are for materials.
    pub numbers: Buffer<[f32; 4]>,
    pub normals: Buffer<[f32; 3]>,
    pub uniforms: Buffer<f32>,
}

/// From a system's space to the world.
#[derive(Clone, Copy)]
pub struct WorldTransform {
    /// `None` at the origin.
    to_world: Option<Affine>,
    rotation: [f32; 4],
    scale: f32,
}

impl WorldTransform {
    #[inline]
    pub fn new(pose: &Pose) -> Self {
        Self {
            to_world: (*pose != Pose::IDENTITY).then(|| pose.affine()),
            rotation: pose.rotation.as_quat().into(),
            scale: pose.scale as f32,
        }
    }

    #[inline(always)]
    fn point<S: Simd>(&self, point: Vector<S>) -> Vector<S> {
        match &self.to_world {
            Some(to_world) => to_world.point(point),
            None => point,
        }
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, vector: Vector<S>) -> Vector<S> {
        match &self.to_world {
            Some(to_world) => to_world.vector(vector.finite()),
            None => vector.finite(),
        }
    }
}

/// Room for a chunk's structs, block by block.
#[inline(always)]
fn blocks_of<'b, T: bytemuck::Pod, const STRIDE: usize>(
    buffer: &'b mut Buffer<T>,
    machine: &Machine<'_>,
) -> &'b mut [[[[f32; 4]; STRIDE]; LANES]] {
    let structs: &mut [[f32; 4]] = bytemuck::cast_slice_mut(buffer.grow(machine.count));
    &mut structs.as_chunks_mut().0.as_chunks_mut().0[..machine.blocks()]
}

/// A length in world meters, or 0 for a particle that is yet to be born.
#[inline(always)]
fn length<S: Simd>(value: f32x8<S>, age: f32x8<S>, transform: &WorldTransform) -> f32x8<S> {
    age.simd_ge(-1e-4).select(value * transform.scale, splat(age.simd, 0.0))
}

impl Buffers {
    pub fn clear(&mut self) {
        self.particles.clear();
        self.tails.clear();
        self.details.clear();
        self.poses.clear();
        self.rings.clear();
        self.sections.clear();
        self.vertices.clear();
        self.widths.clear();
        self.indices.clear();
        self.numbers.clear();
        self.normals.clear();
        self.uniforms.clear();
    }

    pub fn bytes_used(&self) -> usize {
        let Self {
            particles,
            tails,
            details,
            poses,
            rings,
            sections,
            vertices,
            widths,
            indices,
            numbers,
            normals,
            uniforms,
        } = self;
        size_of_val(&**particles)
            + size_of_val(&**tails)
            + size_of_val(&**details)
            + size_of_val(&**poses)
            + size_of_val(&**rings)
            + size_of_val(&**sections)
            + size_of_val(&**vertices)
            + size_of_val(&**widths)
            + size_of_val(&**indices)
            + size_of_val(&**numbers)
            + size_of_val(&**normals)
            + size_of_val(&**uniforms)
    }

    pub fn write(&mut self, chunk: &LookChunk<'_>, look: &Look, transform: &WorldTransform) {
        let (machine, level) = (&chunk.machine, chunk.machine.context.level);
        let place = Place { position: look.position, offset: None };
        write_particles(chunk, &mut self.particles, place, &look.size_color, transform);
        match look.extra {
            Extra::None => {}
            Extra::Tail { offset, ref size_color } => write_particles(
                chunk,
                &mut self.tails,
                Place { offset: Some(offset), ..place },
                size_color,
                transform,
            ),
            Extra::Sprite(ref slots) => with_simd!(level, simd => {
                let (directions, motions, scalars) = (machine.vector_source(&slots.direction), machine.vector_source(&slots.motion), machine.vector_source(&[slots.height, slots.angle, slots.frame]));
                let zero = splat(simd, 0.0);
                for (block, out) in blocks_of::<_, 3>(&mut self.details, machine).iter_mut().enumerate() {
                    let motion = transform.vector(motions.load(simd, block));
                    let Vector { x: height, y: mut angle, z: frame } = scalars.load(simd, block);
                    let direction = match &slots.rotation {
                        None => transform.vector(directions.load(simd, block)) * splat(simd, 1.0 / transform.scale),
                        Some(rotation) => {
                            let (normal, roll) = normal_and_roll(Quaternion::splat(simd, transform.rotation).after(quaternion(simd, machine, rotation, block)));
                            angle += roll;
                            normal
                        }
                    };
                    let mut height = length(channel(height), chunk.interpolation.age(simd, block), transform);
                    if let Some(is_mirrored) = slots.is_mirrored {
                        height = machine.source(is_mirrored).load(simd, block).simd_eq(zero).select(height, zero - height);
                    }
                    scatter(out, 0, [direction.x, direction.y, direction.z, height]);
                    scatter(out, 1, [motion.x, motion.y, motion.z, finite(angle)]);
                    scatter(out, 2, [finite(frame), zero, zero, zero]);
                }
            }),
            Extra::Pose { ref rotation, scale, faces_camera } => with_simd!(level, simd => {
                let outer = Quaternion::splat(simd, if faces_camera { [0.0, 0.0, 0.0, 1.0] } else { transform.rotation });
                let (scales, zero) = (machine.vector_source(&scale), splat(simd, 0.0));
                for (block, out) in blocks_of::<_, 2>(&mut self.poses, machine).iter_mut().enumerate() {
                    let scale = scales.load(simd, block).finite() * length(splat(simd, 1.0), chunk.interpolation.age(simd, block), transform);
                    scatter(out, 0, outer.after(quaternion(simd, machine, rotation, block)).to_array());
                    scatter(out, 1, [scale.x, scale.y, scale.z, zero]);
                }
            }),
        }
    }
}

#[inline(always)]
fn quaternion<S: Simd>(
    simd: S,
    machine: &Machine<'_>,
    slots: &[Slot; 4],
    block: usize,
) -> Quaternion<S> {
    Quaternion {
        axis: machine.vector_source(slots).load(simd, block).finite(),
        w: finite(machine.source(slots[3]).load(simd, block)),
    }
}

/// The direction and the angle with which a sprite that faces [`Across`](crate::Facing::Across) lies
/// in a rotation's XY plane.
#[inline(always)]
fn normal_and_roll<S: Simd>(rotation: Quaternion<S>) -> (Vector<S>, f32x8<S>) {
    let simd = rotation.w.simd;
    let (zero, one, unit_x) =
        (splat(simd, 0.0), splat(simd, 1.0), Vector::splat(simd, [1.0, 0.0, 0.0]));
    let (own_right, normal) =
        (rotation.apply(unit_x), rotation.apply(Vector::splat(simd, [0.0, 0.0, 1.0])).finite());
    // Near the vertical, renderers could disagree on which way is level. At it, all take +X.
    let is_vertical = (normal.x * normal.x + normal.z * normal.z).simd_lt(1e-7);
    let normal = Vector { x: zero, y: normal.y.simd_lt(zero).select(-one, one), z: zero }
        .when(is_vertical, normal);
    let right = unit_x.when(is_vertical, Vector { x: normal.z, y: zero, z: -normal.x });
    (normal, trigonometry::angle_of(own_right.dot(right), own_right.dot(normal.cross(right))))
}

/// Where particles are drawn.
#[derive(Clone, Copy)]
struct Place {
    /// `None` is their interpolated position.
    position: Option<[Slot; 3]>,
    /// Added to that, as for the tail of a streak.
    offset: Option<[Slot; 3]>,
}

fn write_particles(
    chunk: &LookChunk<'_>,
    buffer: &mut Buffer<Particle>,
    place: Place,
    size_color: &SizeAndColor,
    transform: &WorldTransform,
) {
    let machine = &chunk.machine;
    let writer = Writer { chunk, blocks: blocks_of::<_, 2>(buffer, machine), place, transform };
    let cells = |slot| machine.cells(slot);
    match (&size_color.size, &size_color.color) {
        (Channels::Ramps(size), Channels::Ramps(color)) => {
            writer.write(LinearRamps::new(size, chunk), LinearRamps::new(color, chunk))
        }
        (Channels::Ramps(size), Channels::Rows(color)) => {
            writer.write(LinearRamps::new(size, chunk), color.map(cells))
        }
        (Channels::Rows(size), Channels::Ramps(color)) => {
            writer.write(size.map(cells), LinearRamps::new(color, chunk))
        }
        (Channels::Rows(size), Channels::Rows(color)) => {
            writer.write(size.map(cells), color.map(cells))
        }
    }
}

struct Writer<'a> {
    chunk: &'a LookChunk<'a>,
    blocks: &'a mut [[[[f32; 4]; 2]; LANES]],
    place: Place,
    transform: &'a WorldTransform,
}

impl Writer<'_> {
    #[inline(always)]
    fn write(self, size: impl Reader, color: impl Reader) {
        let Self { chunk: LookChunk { machine, interpolation }, blocks, place, transform } = self;
        with_simd!(machine.context.level, simd => {
            // Local copies stay in registers: the optimizer knows that no store below aliases them.
            let (interpolation, size, color, transform, ahead) = (*interpolation, size, color, &{ *transform }, blocks.len());
            // The division is begun a block early, so that nothing waits for it.
            let mut next_life = clamp(interpolation.life(simd, 0), 0.0, 1.0);
            macro_rules! write_each {
                (|$block:ident| $placed:expr) => {
                    for ($block, out) in blocks[..ahead.min(BLOCKS)].iter_mut().enumerate() {
                        interpolation.ahead.fetch($block);
                        prefetch(std::ptr::from_ref(out).wrapping_add(ahead), 4);
                        let Vector { x, y, z } = $placed;
                        let life = std::mem::replace(&mut next_life, clamp(interpolation.life(simd, $block + 1), 0.0, 1.0));
                        let size = length(size.load(0, $block, life), interpolation.age(simd, $block), transform);
                        let (red, green) = (color.load(0, $block, life), color.load(1, $block, life));
                        let (blue, alpha) = (color.load(2, $block, life), color.load(3, $block, life));
                        transpose(out, [x, y, z, size, red, green, blue, alpha]);
                    }
                };
            }
            // The web module cannot spare a loop for the origin.
            match (place, transform.to_world.or(cfg!(target_family = "wasm").then(|| Pose::IDENTITY.affine()))) {
                (Place { position: None, offset: None }, None) => write_each!(|block| interpolation.position(simd, block)),
                (Place { position: None, offset: None }, Some(to_world)) => write_each!(|block| to_world.point(interpolation.position(simd, block))),
                (Place { position, offset }, _) => {
                    let (positions, offsets) = (position.map(|slots| machine.vector_source(&slots)), offset.map(|slots| machine.vector_source(&slots)));
                    write_each!(|block| {
                        let position = match &positions {
                            Some(positions) => positions.load(simd, block).finite(),
                            None => interpolation.position(simd, block),
                        };
                        transform.point(match &offsets {
                            Some(offsets) => position + offsets.load(simd, block).finite(),
                            None => position,
                        })
                    });
                }
            }
        });
    }
}

/// Finite, and not below 0.
#[inline(always)]
pub(super) fn channel<S: Simd>(value: f32x8<S>) -> f32x8<S> {
    clamp(value, 0.0, 1e15)
}
