//! The kernels that look things up: in curves, textures and meshes, and among colliders.

use super::bytecode::Instruction;
use super::interpreter::Machine;
use super::registers::{Source, register};
use crate::geometry::{self, Nearest};
use crate::simd::memory::gather;
use crate::simd::*;
use crate::storage::Cells;
use crate::textures;
use emberwire_nodes::plan::{Curve, Mesh, Sampler};
use fearless_simd::f32x4;

/// With more pieces than this, a search for each particle beats a pass for each four.
const MOST_PIECES: usize = 64;

pub fn curve(machine: &Machine<'_>, instruction: &Instruction, curve: &Curve) {
    let input = machine.source(instruction.inputs[0]);
    let (Source::Row(inputs), ..=MOST_PIECES) = (input, curve.pieces.len()) else {
        for index in 0..machine.count {
            for (channel, value) in
                curve.sample(input.get(index)).into_iter().enumerate().take(curve.channels())
            {
                machine.output(instruction, channel).set(index, value);
            }
        }
        return;
    };
    with_simd!(machine.context.level, simd => for first in (0..curve.pieces.len()).step_by(4) {
        pass(simd, machine, instruction, inputs, curve, first);
    });
}

/// Four pieces overwrite the results of the particles that have reached them. Each lane picks its own
/// piece's numbers out of a vector that holds all four.
#[inline(always)]
fn pass<S: Simd>(
    simd: S,
    machine: &Machine<'_>,
    instruction: &Instruction,
    input: Cells<'_>,
    curve: &Curve,
    first: usize,
) {
    let pieces: [_; 4] =
        std::array::from_fn(|nth| &curve.pieces[(first + nth).min(curve.pieces.len() - 1)]);
    let starts = f32x4::load_array(
        simd,
        [pieces[0].start, pieces[1].start, pieces[2].start, pieces[3].start],
    );
    let (starts, blocks) = (starts.combine(starts), machine.blocks());
    // For each block: how far each particle is into its piece, and the four bytes that pick that piece.
    let (offsets, picks) =
        (machine.registers.row(register::CURVE), machine.registers.row(register::CURVE + 1));
    for block in 0..blocks {
        let place = clamp(input.load(simd, block), curve.pieces[0].start, curve.end);
        let mut pick = i32x8::splat(simd, 0x0302_0100);
        for piece in &pieces[1..] {
            pick += place.simd_ge(piece.start).to_vector() & 0x0404_0404;
        }
        offsets.store(block, place - picked(starts, pick.bitcast()));
        picks.store(block, pick.bitcast());
    }
    for channel in 0..curve.channels() {
        let [constant, slope, square, cube] = gather(
            simd,
            #[inline(always)]
            |lane| pieces[lane % 4].cubics[channel],
        );
        let out = machine.output(instruction, channel);
        let is_straight = first == 0 && (square.simd_eq(0.0) & cube.simd_eq(0.0)).all_true();
        for block in 0..if is_straight { blocks } else { 0 } {
            let (u, pick) = (offsets.load(simd, block), picks.load(simd, block));
            out.store(block, u * picked(slope, pick) + picked(constant, pick));
        }
        if is_straight {
            continue;
        }
        let earlier = machine.registers.opaque_alias().row(instruction.outputs[channel] as usize);
        for block in 0..blocks {
            let (u, pick) = (offsets.load(simd, block), picks.load(simd, block));
            let value = u
                * (u * (u * picked(cube, pick) + picked(square, pick)) + picked(slope, pick))
                + picked(constant, pick);
            out.store(
                block,
                if first == 0 {
                    value
                } else {
                    u.simd_lt(0.0).select(earlier.load(simd, block), value)
                },
            );
        }
    }
}

#[inline(always)]
fn picked<S: Simd>(four: f32x8<S>, pick: f32x8<S>) -> f32x8<S> {
    four.simd.swizzle_dyn_within_blocks_f32x8(four, pick.bitcast())
}

pub fn texture(machine: &Machine<'_>, instruction: &Instruction, sampler: &Sampler) {
    let texture = textures::of_source(sampler.texture, machine.context.plan);
    let (u, v) = (machine.source(instruction.inputs[0]), machine.source(instruction.inputs[1]));
    let outputs = [0, 1, 2, 3].map(|channel| machine.output(instruction, channel));
    for index in 0..machine.count {
        let color = textures::sample(&texture, sampler, [u.get(index), v.get(index)]);
        outputs.iter().zip(color).for_each(|(output, channel)| output.set(index, channel));
    }
}

pub fn mesh_point(machine: &Machine<'_>, instruction: &Instruction, mesh: &Mesh) {
    let draws = machine.vector_source(&instruction.inputs);
    let (points, normals) =
        (machine.vector_output(instruction, 0), machine.vector_output(instruction, 3));
    for index in 0..machine.count {
        let sample = geometry::sample_mesh(mesh, draws.get(index).as_dvec3().into());
        points.set(index, sample.point.as_vec3());
        normals.set(index, sample.normal.as_vec3());
    }
}

pub fn nearest_surface(machine: &Machine<'_>, instruction: &Instruction) {
    let (points, reaches) =
        (machine.vector_source(&instruction.inputs), machine.source(instruction.inputs[3]));
    let (normals, distances) =
        (machine.vector_output(instruction, 0), machine.output(instruction, 3));
    for index in 0..machine.count {
        let (point, reach) = (points.get(index).as_dvec3(), reaches.get(index).into());
        let query = machine.context.nearest_surface;
        let nearest = query.map_or(Nearest::none(reach), |query| query(point, reach));
        normals.set(index, nearest.normal.as_vec3());
        distances.set(index, nearest.distance as f32);
    }
}
