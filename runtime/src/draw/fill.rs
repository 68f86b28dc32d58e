//! Writes a chunk's results out as the structs of the draw data.

use super::buffer::Buffer;
use super::data::{MeshPose, Particle, SpriteDetail, Vertex};
use super::look::{Extra, Look};
use crate::machine::{Machine, Slot, register};
use crate::simd::memory::{prefetch, scatter, transpose};
use crate::simd::*;
use crate::transform::Pose;

/// The data of all batches.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    pub particles: Buffer<Particle>,
    pub tails: Buffer<Particle>,
    pub details: Buffer<SpriteDetail>,
    pub poses: Buffer<MeshPose>,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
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

/// 0 for a particle that is yet to be born, and for less than 0.
#[inline(always)]
fn length<S: Simd>(value: f32x8<S>, age: f32x8<S>, placing: &Placing) -> f32x8<S> {
    age.simd_ge(-1e-4).select(channel(value) * placing.scale, splat(age.simd, 0.0))
}

impl Buffers {
    pub fn clear(&mut self) {
        self.particles.clear();
        self.tails.clear();
        self.details.clear();
        self.poses.clear();
        self.vertices.clear();
        self.indices.clear();
    }

    pub fn write(&mut self, machine: &Machine<'_>, look: &Look, placing: &Placing) {
        let level = machine.context.level;
        write_particles(machine, &mut self.particles, None, look.size, look.color, placing);
        let ages = machine.registers.row(register::DRAWN_AGE);
        match look.extra {
            Extra::None => {}
            Extra::Tail { offset, size, color } => {
                write_particles(machine, &mut self.tails, Some(offset), size, color, placing)
            }
            Extra::Sprite { direction, height, motion, angle, frame } => {
                with_simd!(level, simd => {
                    let (directions, motions, scalars) = (machine.vector_source(&direction), machine.vector_source(&motion), machine.vector_source(&[height, angle, frame]));
                    let zero = splat(simd, 0.0);
                    for (block, out) in blocks_of::<_, 3>(&mut self.details, machine).iter_mut().enumerate() {
                        let direction = placing.vector(directions.load(simd, block)) * splat(simd, 1.0 / placing.scale);
                        let motion = placing.vector(motions.load(simd, block));
                        let Vector { x: height, y: angle, z: frame } = scalars.load(simd, block);
                        scatter(out, 0, [direction.x, direction.y, direction.z, length(height, ages.load(simd, block), placing)]);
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
                    let scale = scales.load(simd, block).finite() * length(splat(simd, 1.0), ages.load(simd, block), placing);
                    scatter(out, 0, [axis.x, axis.y, axis.z, outer_w * inner_w - outer.dot(inner)]);
                    scatter(out, 1, [scale.x, scale.y, scale.z, zero]);
                }
            }),
        }
    }
}

fn write_particles(
    machine: &Machine<'_>,
    buffer: &mut Buffer<Particle>,
    offset: Option<[Slot; 3]>,
    size: Slot,
    color: [Slot; 4],
    placing: &Placing,
) {
    let (positions, ages) = (
        machine.registers.vector(register::DRAWN_POSITION),
        machine.registers.row(register::DRAWN_AGE),
    );
    let (sizes, reds, greens) =
        (machine.cells(size), machine.cells(color[0]), machine.cells(color[1]));
    let (blues, alphas) = (machine.cells(color[2]), machine.cells(color[3]));
    let blocks = blocks_of::<_, 2>(buffer, machine);
    with_simd!(machine.context.level, simd => {
        // Copies, which no store can be taken to change.
        let (positions, ages, sizes, reds, greens, blues, alphas) = (positions, ages, sizes, reds, greens, blues, alphas);
        let (placing, ahead) = (&{ *placing }, blocks.len());
        macro_rules! write_each {
            (|$position:ident, $block:ident| $placed:expr) => {
                for ($block, out) in blocks.iter_mut().enumerate() {
                    prefetch(std::ptr::from_ref(out).wrapping_add(ahead), 4);
                    let $position = positions.load(simd, $block);
                    let Vector { x, y, z } = $placed;
                    let size = length(sizes.load(simd, $block), ages.load(simd, $block), placing);
                    let (red, green) = (channel(reds.load(simd, $block)), channel(greens.load(simd, $block)));
                    let (blue, alpha) = (channel(blues.load(simd, $block)), channel(alphas.load(simd, $block)));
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

/// Finite, and not below 0.
#[inline(always)]
fn channel<S: Simd>(value: f32x8<S>) -> f32x8<S> {
    clamp(value, 0.0, 1e15)
}
