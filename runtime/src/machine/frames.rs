//! The frames of parents, and the kernels that read each particle's.

use super::bytecode::Instruction;
use super::interpreter::Machine;
use crate::simd::memory::gather;
use crate::simd::*;
use crate::transform::{Pose, unit_or};
use emberwire_nodes::plan::{Frame, Function};
use glam::{DQuat, Vec3};

/// Scales a point, then turns it, then moves it. Each part is four numbers, to be loaded at once.
/// Its arithmetic is scalar, and so the same on every platform.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(16))]
pub struct ParentFrame {
    position: [f32; 4],
    rotation: [f32; 4],
    scale: [f32; 4],
}

impl ParentFrame {
    pub const IDENTITY: Self =
        Self { position: [0.0; 4], rotation: [0.0, 0.0, 0.0, 1.0], scale: [1.0; 4] };
    /// A position, a quaternion and a scale.
    pub const NUMBERS: usize = 10;

    /// Reads only the numbers of the parts that it has.
    #[inline(always)]
    pub fn from_fn(parts: Frame, number: impl Fn(usize) -> f32) -> Self {
        let Self { rotation, scale, .. } = Self::IDENTITY;
        Self {
            position: [number(0), number(1), number(2), 0.0],
            rotation: if parts.rotates {
                [number(3), number(4), number(5), number(6)]
            } else {
                rotation
            },
            scale: if parts.scales { [number(7), number(8), number(9), 1.0] } else { scale },
        }
    }

    pub fn numbers(&self) -> [f32; Self::NUMBERS] {
        let Self { position: [x, y, z, _], rotation: [i, j, k, w], scale: [a, b, c, _] } = *self;
        [x, y, z, i, j, k, w, a, b, c]
    }

    pub fn scale(&self) -> Vec3 {
        Vec3::from_slice(&self.scale)
    }

    #[inline]
    pub fn direction(&self, direction: Vec3) -> Vec3 {
        let axis = Vec3::from_slice(&self.rotation);
        let half = axis.cross(axis.cross(direction) + direction * self.rotation[3]);
        direction + (half + half)
    }

    #[inline]
    pub fn vector(&self, vector: Vec3) -> Vec3 {
        self.direction(vector * self.scale()).map(finite_number)
    }

    #[inline]
    pub fn point(&self, point: Vec3) -> Vec3 {
        (self.vector(point) + Vec3::from_slice(&self.position)).map(finite_number)
    }

    /// The rotation takes the shorter way.
    pub fn lerp(&self, other: &Self, share: f32) -> Self {
        let mix = |from: [f32; 4], to: [f32; 4]| {
            std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share)
        };
        let (from, to) = (self.quaternion(), other.quaternion());
        let rotation = match from == to {
            true => self.rotation,
            false => stored(from.lerp(to, share.into())),
        };
        Self {
            position: mix(self.position, other.position),
            rotation,
            scale: mix(self.scale, other.scale),
        }
    }

    /// Takes it into another space. A frame that does not turn with its parent keeps the effect's axes.
    pub fn rebase(&mut self, change: &Pose, parts: Frame) {
        let position = change.point(Vec3::from_slice(&self.position).as_dvec3());
        position.as_vec3().map(finite_number).write_to_slice(&mut self.position);
        if parts.rotates && change.turns() {
            self.rotation = stored(change.rotation * self.quaternion());
        }
    }

    fn quaternion(&self) -> DQuat {
        DQuat::from_array(self.rotation.map(f64::from))
    }
}

fn stored(rotation: DQuat) -> [f32; 4] {
    unit_or(rotation, DQuat::IDENTITY).to_array().map(|part| part as f32)
}

/// The frames that the particles of a system live in.
#[derive(Clone, Copy)]
pub struct FrameTable<'a> {
    /// At least one.
    pub frames: &'a [ParentFrame],
    pub parts: Frame,
    /// The row that holds each particle's index into `frames`.
    pub row: usize,
}

impl<'a> FrameTable<'a> {
    const NONE: Self = Self {
        frames: &[ParentFrame::IDENTITY],
        parts: Frame { rotates: false, scales: false },
        row: 0,
    };

    /// One part of eight frames. Lanes that hold no particle may hold any index.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        indices: &[u32; LANES],
        part: impl Fn(&ParentFrame) -> [f32; 4],
    ) -> [f32x8<S>; 4] {
        let last = self.frames.len() - 1;
        gather(
            simd,
            #[inline(always)]
            |lane| part(&self.frames[(indices[lane] as usize).min(last)]),
        )
    }

    #[inline(always)]
    pub fn point<S: Simd>(&self, indices: f32x8<S>, mut point: Vector<S>) -> Vector<S> {
        let (simd, indices) = (indices.simd, &whole(indices));
        if self.parts.scales {
            let [x, y, z, _] = self.gather(simd, indices, |frame| frame.scale);
            point = Vector { x: point.x * x, y: point.y * y, z: point.z * z };
        }
        if self.parts.rotates {
            point =
                Quaternion::new(self.gather(simd, indices, |frame| frame.rotation)).apply(point);
        }
        let [x, y, z, _] = self.gather(simd, indices, |frame| frame.position);
        point + Vector { x, y, z }
    }
}

/// Whole numbers below 2²⁴, as integers.
#[inline(always)]
fn whole<S: Simd>(numbers: f32x8<S>) -> [u32; LANES] {
    bytemuck::cast(numbers.to_int::<i32x8<S>>().to_array())
}

pub fn read_frames(machine: &Machine<'_>, instruction: &Instruction) {
    let table = *machine.context.frames.unwrap_or(&FrameTable::NONE);
    let (indices, out) = (machine.chunk.row(table.row), machine.vector_output(instruction, 0));
    with_simd!(machine.context.level, simd => {
        if instruction.function == Function::FramePoint {
            let points = machine.vector_source(&instruction.inputs);
            for block in 0..machine.blocks() {
                out.store(block, table.point(indices.load(simd, block), points.load(simd, block)));
            }
        } else {
            let is_rotation = instruction.function == Function::FrameRotation;
            for block in 0..machine.blocks() {
                let part = |frame: &ParentFrame| if is_rotation { frame.rotation } else { frame.scale };
                let [x, y, z, w] = table.gather(simd, &whole(indices.load(simd, block)), part);
                out.store(block, Vector { x, y, z });
                if is_rotation {
                    machine.output(instruction, 3).store(block, w);
                }
            }
        }
    });
}
