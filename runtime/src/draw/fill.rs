//! Writes a chunk's results out as the structs of the draw data.

use super::buffer::Buffer;
use super::data::{MeshPose, Particle, SpriteDetail, Vertex};
use super::look::{Extra, Look};
use crate::machine::{Machine, Slot, register};
use crate::simd::*;
use crate::transform::Pose;
use fearless_simd::f32x4;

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

/// Writes four numbers of each of eight structs, which are `STRIDE` fours long.
#[inline(always)]
fn scatter<S: Simd, const STRIDE: usize>(
    out: &mut [[[f32; 4]; STRIDE]; LANES],
    place: usize,
    [a, b, c, d]: [f32x8<S>; 4],
) {
    let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
    transpose(&mut out[..4], place, [a.0, b.0, c.0, d.0]);
    transpose(&mut out[4..], place, [a.1, b.1, c.1, d.1]);
}

#[inline(always)]
fn transpose<S: Simd, const STRIDE: usize>(
    out: &mut [[[f32; 4]; STRIDE]],
    place: usize,
    [a, b, c, d]: [f32x4<S>; 4],
) {
    let (ac, bd) = (a.interleave(c), b.interleave(d));
    let (first, second) = (ac.0.interleave(bd.0), ac.1.interleave(bd.1));
    out[0][place] = first.0.to_array();
    out[1][place] = first.1.to_array();
    out[2][place] = second.0.to_array();
    out[3][place] = second.1.to_array();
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
    age.simd_ge(-1e-4).select(clamp(value, 0.0, 1e15) * placing.scale, splat(age.simd, 0.0))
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
    let offsets = offset.map(|offset| machine.vector_source(&offset));
    let (sizes, colors, alphas) =
        (machine.source(size), machine.vector_source(&color), machine.source(color[3]));
    with_simd!(machine.context.level, simd => {
        for (block, out) in blocks_of::<_, 2>(buffer, machine).iter_mut().enumerate() {
            let mut position = positions.load(simd, block);
            if let Some(offsets) = &offsets {
                position = position + offsets.load(simd, block).finite();
            }
            let (position, color) = (placing.point(position), colors.load(simd, block).finite());
            scatter(out, 0, [position.x, position.y, position.z, length(sizes.load(simd, block), ages.load(simd, block), placing)]);
            scatter(out, 1, [color.x, color.y, color.z, finite(alphas.load(simd, block))]);
        }
    });
}
