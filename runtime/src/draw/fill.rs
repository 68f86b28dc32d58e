//! Writes a chunk's results out as the structs of the draw data.

use super::buffer::Buffer;
use super::data::{MeshPose, Particle, SpriteDetail, Vertex};
use super::look::{Extra, Look};
use super::paint::{Channels, Lines, Paint, Reader};
use super::sitting::Sitter;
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

/// What takes a system's particles into the world.
#[derive(Clone, Copy)]
pub struct Placing {
    /// `None` at the origin.
    to_world: Option<Affine>,
    rotation: [f32; 4],
    scale: f32,
}

impl Placing {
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

/// 0 for a particle that is yet to be born.
#[inline(always)]
fn length<S: Simd>(value: f32x8<S>, age: f32x8<S>, placing: &Placing) -> f32x8<S> {
    age.simd_ge(-1e-4).select(value * placing.scale, splat(age.simd, 0.0))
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

    pub fn write(&mut self, sitter: &Sitter<'_>, look: &Look, placing: &Placing) {
        let (machine, level) = (&sitter.machine, sitter.machine.context.level);
        write_particles(sitter, &mut self.particles, None, &look.paint, placing);
        match look.extra {
            Extra::None => {}
            Extra::Tail { offset, ref paint } => {
                write_particles(sitter, &mut self.tails, Some(offset), paint, placing)
            }
            Extra::Sprite { direction, height, motion, angle, frame } => {
                with_simd!(level, simd => {
                    let (directions, motions, scalars) = (machine.vector_source(&direction), machine.vector_source(&motion), machine.vector_source(&[height, angle, frame]));
                    let zero = splat(simd, 0.0);
                    for (block, out) in blocks_of::<_, 3>(&mut self.details, machine).iter_mut().enumerate() {
                        let direction = placing.vector(directions.load(simd, block)) * splat(simd, 1.0 / placing.scale);
                        let motion = placing.vector(motions.load(simd, block));
                        let Vector { x: height, y: angle, z: frame } = scalars.load(simd, block);
                        scatter(out, 0, [direction.x, direction.y, direction.z, length(channel(height), sitter.motion.age(simd, block), placing)]);
                        scatter(out, 1, [motion.x, motion.y, motion.z, finite(angle)]);
                        scatter(out, 2, [finite(frame), zero, zero, zero]);
                    }
                })
            }
            Extra::Pose { rotation, scale } => with_simd!(level, simd => {
                let (axes, ws, scales) = (machine.vector_source(&rotation), machine.source(rotation[3]), machine.vector_source(&scale));
                let [x, y, z, w] = placing.rotation;
                let (outer, outer_w, zero) = (Vector::splat(simd, [x, y, z]), splat(simd, w), splat(simd, 0.0));
                for (block, out) in blocks_of::<_, 2>(&mut self.poses, machine).iter_mut().enumerate() {
                    let (inner, inner_w) = (axes.load(simd, block).finite(), finite(ws.load(simd, block)));
                    let axis = inner * outer_w + outer * inner_w + outer.cross(inner);
                    let scale = scales.load(simd, block).finite() * length(splat(simd, 1.0), sitter.motion.age(simd, block), placing);
                    scatter(out, 0, [axis.x, axis.y, axis.z, outer_w * inner_w - outer.dot(inner)]);
                    scatter(out, 1, [scale.x, scale.y, scale.z, zero]);
                }
            }),
        }
    }
}

fn write_particles(
    sitter: &Sitter<'_>,
    buffer: &mut Buffer<Particle>,
    offset: Option<[Slot; 3]>,
    paint: &Paint,
    placing: &Placing,
) {
    let machine = &sitter.machine;
    let writer = Writer { sitter, blocks: blocks_of::<_, 2>(buffer, machine), offset, placing };
    let cells = |slot| machine.cells(slot);
    match (&paint.size, &paint.color) {
        (Channels::Ramps(size), Channels::Ramps(color)) => {
            writer.write(Lines::new(size, sitter), Lines::new(color, sitter))
        }
        (Channels::Ramps(size), Channels::Rows(color)) => {
            writer.write(Lines::new(size, sitter), color.map(cells))
        }
        (Channels::Rows(size), Channels::Ramps(color)) => {
            writer.write(size.map(cells), Lines::new(color, sitter))
        }
        (Channels::Rows(size), Channels::Rows(color)) => {
            writer.write(size.map(cells), color.map(cells))
        }
    }
}

struct Writer<'a> {
    sitter: &'a Sitter<'a>,
    blocks: &'a mut [[[[f32; 4]; 2]; LANES]],
    /// From each particle to what is written.
    offset: Option<[Slot; 3]>,
    placing: &'a Placing,
}

impl Writer<'_> {
    #[inline(always)]
    fn write(self, size: impl Reader, color: impl Reader) {
        let Self { sitter: Sitter { machine, motion }, blocks, offset, placing } = self;
        with_simd!(machine.context.level, simd => {
            // Copies, which no store can be taken to change.
            let (motion, size, color, placing, ahead) = (*motion, size, color, &{ *placing }, blocks.len());
            // The division is begun a block early, so that nothing waits for it.
            let mut next_life = clamp(motion.life(simd, 0), 0.0, 1.0);
            macro_rules! write_each {
                (|$position:ident, $block:ident| $placed:expr) => {
                    for ($block, out) in blocks.iter_mut().take(BLOCKS).enumerate() {
                        motion.ahead.fetch($block);
                        prefetch(std::ptr::from_ref(out).wrapping_add(ahead), 4);
                        let $position = motion.position(simd, $block);
                        let Vector { x, y, z } = $placed;
                        let life = std::mem::replace(&mut next_life, clamp(motion.life(simd, $block + 1), 0.0, 1.0));
                        let size = length(size.load(0, $block, life), motion.age(simd, $block), placing);
                        let (red, green) = (color.load(0, $block, life), color.load(1, $block, life));
                        let (blue, alpha) = (color.load(2, $block, life), color.load(3, $block, life));
                        transpose(out, [x, y, z, size, red, green, blue, alpha]);
                    }
                };
            }
            match (offset, placing.to_world) {
                (None, None) => write_each!(|position, block| position),
                (None, Some(to_world)) => write_each!(|position, block| to_world.point(position)),
                (Some(offset), _) => {
                    let offsets = machine.vector_source(&offset);
                    write_each!(|position, block| placing.point(position + offsets.load(simd, block).finite()));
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
