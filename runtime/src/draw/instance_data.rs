//! Writes the results of a look program out as the instance structs of the draw data.

use super::buffer::Buffer;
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
    pub vertices: Buffer<Vertex>,
    pub widths: Buffer<f32>,
    pub indices: Buffer<u32>,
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
        self.vertices.clear();
        self.widths.clear();
        self.indices.clear();
    }

    pub fn bytes_used(&self) -> usize {
        let Self { particles, tails, details, poses, vertices, widths, indices } = self;
        size_of_val(&**particles)
            + size_of_val(&**tails)
            + size_of_val(&**details)
            + size_of_val(&**poses)
            + size_of_val(&**vertices)
            + size_of_val(&**widths)
            + size_of_val(&**indices)
    }

    pub fn write(&mut self, chunk: &LookChunk<'_>, look: &Look, transform: &WorldTransform) {
        let (machine, level) = (&chunk.machine, chunk.machine.context.level);
        write_particles(chunk, &mut self.particles, None, &look.size_color, transform);
        match look.extra {
            Extra::None => {}
            Extra::Tail { offset, ref size_color } => {
                write_particles(chunk, &mut self.tails, Some(offset), size_color, transform)
            }
            Extra::Sprite { direction, height, motion, angle, frame } => {
                with_simd!(level, simd => {
                    let (directions, motions, scalars) = (machine.vector_source(&direction), machine.vector_source(&motion), machine.vector_source(&[height, angle, frame]));
                    let zero = splat(simd, 0.0);
                    for (block, out) in blocks_of::<_, 3>(&mut self.details, machine).iter_mut().enumerate() {
                        let direction = transform.vector(directions.load(simd, block)) * splat(simd, 1.0 / transform.scale);
                        let motion = transform.vector(motions.load(simd, block));
                        let Vector { x: height, y: angle, z: frame } = scalars.load(simd, block);
                        scatter(out, 0, [direction.x, direction.y, direction.z, length(channel(height), chunk.interpolation.age(simd, block), transform)]);
                        scatter(out, 1, [motion.x, motion.y, motion.z, finite(angle)]);
                        scatter(out, 2, [finite(frame), zero, zero, zero]);
                    }
                })
            }
            Extra::Pose { rotation, scale } => with_simd!(level, simd => {
                let (axes, ws, scales) = (machine.vector_source(&rotation), machine.source(rotation[3]), machine.vector_source(&scale));
                let [x, y, z, w] = transform.rotation;
                let (outer, outer_w, zero) = (Vector::splat(simd, [x, y, z]), splat(simd, w), splat(simd, 0.0));
                for (block, out) in blocks_of::<_, 2>(&mut self.poses, machine).iter_mut().enumerate() {
                    let (inner, inner_w) = (axes.load(simd, block).finite(), finite(ws.load(simd, block)));
                    let axis = inner * outer_w + outer * inner_w + outer.cross(inner);
                    let scale = scales.load(simd, block).finite() * length(splat(simd, 1.0), chunk.interpolation.age(simd, block), transform);
                    scatter(out, 0, [axis.x, axis.y, axis.z, outer_w * inner_w - outer.dot(inner)]);
                    scatter(out, 1, [scale.x, scale.y, scale.z, zero]);
                }
            }),
        }
    }
}

fn write_particles(
    chunk: &LookChunk<'_>,
    buffer: &mut Buffer<Particle>,
    offset: Option<[Slot; 3]>,
    size_color: &SizeAndColor,
    transform: &WorldTransform,
) {
    let machine = &chunk.machine;
    let writer = Writer { chunk, blocks: blocks_of::<_, 2>(buffer, machine), offset, transform };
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
    /// Added to each position, as for the tail of a streak.
    offset: Option<[Slot; 3]>,
    transform: &'a WorldTransform,
}

impl Writer<'_> {
    #[inline(always)]
    fn write(self, size: impl Reader, color: impl Reader) {
        let Self { chunk: LookChunk { machine, interpolation }, blocks, offset, transform } = self;
        with_simd!(machine.context.level, simd => {
            // Local copies stay in registers: the optimizer knows that no store below aliases them.
            let (interpolation, size, color, transform, ahead) = (*interpolation, size, color, &{ *transform }, blocks.len());
            // The division is begun a block early, so that nothing waits for it.
            let mut next_life = clamp(interpolation.life(simd, 0), 0.0, 1.0);
            macro_rules! write_each {
                (|$position:ident, $block:ident| $placed:expr) => {
                    for ($block, out) in blocks.iter_mut().take(BLOCKS).enumerate() {
                        interpolation.ahead.fetch($block);
                        prefetch(std::ptr::from_ref(out).wrapping_add(ahead), 4);
                        let $position = interpolation.position(simd, $block);
                        let Vector { x, y, z } = $placed;
                        let life = std::mem::replace(&mut next_life, clamp(interpolation.life(simd, $block + 1), 0.0, 1.0));
                        let size = length(size.load(0, $block, life), interpolation.age(simd, $block), transform);
                        let (red, green) = (color.load(0, $block, life), color.load(1, $block, life));
                        let (blue, alpha) = (color.load(2, $block, life), color.load(3, $block, life));
                        transpose(out, [x, y, z, size, red, green, blue, alpha]);
                    }
                };
            }
            match (offset, transform.to_world) {
                (None, None) => write_each!(|position, block| position),
                (None, Some(to_world)) => write_each!(|position, block| to_world.point(position)),
                (Some(offset), _) => {
                    let offsets = machine.vector_source(&offset);
                    write_each!(|position, block| transform.point(position + offsets.load(simd, block).finite()));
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
