//! The kernels that look things up: in curves, textures and meshes, and among colliders.

use super::bytecode::Instruction;
use super::interpreter::Machine;
use super::registers::Source;
use crate::geometry::{self, Nearest};
use crate::simd::*;
use crate::storage::Cells;
use crate::textures;
use emberwire_nodes::plan::{Curve, Mesh, Sampler};

/// With more pieces than this, a search for each particle beats a pass for each piece.
const MOST_PASSES: usize = 32;

pub fn curve(machine: &Machine<'_>, instruction: &Instruction, curve: &Curve) {
    let input = machine.source(instruction.inputs[0]);
    let (Source::Row(inputs), ..=MOST_PASSES) = (input, curve.pieces.len()) else {
        for index in 0..machine.count {
            for (channel, value) in
                curve.sample(input.get(index)).into_iter().enumerate().take(curve.channels())
            {
                machine.output(instruction, channel).set(index, value);
            }
        }
        return;
    };
    with_simd!(machine.context.level, simd => match curve.channels() {
        1 => passes::<_, 1>(simd, machine, instruction, inputs, curve),
        2 => passes::<_, 2>(simd, machine, instruction, inputs, curve),
        3 => passes::<_, 3>(simd, machine, instruction, inputs, curve),
        _ => passes::<_, 4>(simd, machine, instruction, inputs, curve),
    });
}

/// Each piece overwrites the results of the particles that have reached it.
#[inline(always)]
fn passes<S: Simd, const CHANNELS: usize>(
    simd: S,
    machine: &Machine<'_>,
    instruction: &Instruction,
    input: Cells<'_>,
    curve: &Curve,
) {
    let (first, end, blocks) = (curve.pieces[0].start, curve.end, machine.blocks());
    let outputs: [Cells<'_>; CHANNELS] =
        std::array::from_fn(|channel| machine.output(instruction, channel));
    let registers =
        if curve.pieces.len() > 1 { machine.registers.opaque_alias() } else { machine.registers };
    let earlier: [Cells<'_>; CHANNELS] =
        std::array::from_fn(|channel| registers.row(instruction.outputs[channel] as usize));
    for (index, piece) in curve.pieces.iter().enumerate() {
        let cubics: [[f32; 4]; CHANNELS] = std::array::from_fn(|channel| piece.cubics[channel]);
        let is_straight = cubics.iter().all(|cubic| cubic[2] == 0.0 && cubic[3] == 0.0);
        let start = piece.start;
        macro_rules! pass {
            (|$u:ident, $cubic:ident| $value:expr, $is_first:expr) => {
                for block in 0..blocks {
                    let $u = clamp(input.load(simd, block), first, end) - start;
                    let is_before = $u.simd_lt(0.0);
                    for channel in 0..CHANNELS {
                        let ($cubic, out) = (cubics[channel], outputs[channel]);
                        out.store(
                            block,
                            if $is_first {
                                $value
                            } else {
                                is_before.select(earlier[channel].load(simd, block), $value)
                            },
                        );
                    }
                }
            };
        }
        match (is_straight, index == 0) {
            (true, true) => pass!(|u, c| u * c[1] + c[0], true),
            (true, false) => pass!(|u, c| u * c[1] + c[0], false),
            (false, is_first) => pass!(|u, c| u * (u * (u * c[3] + c[2]) + c[1]) + c[0], is_first),
        }
    }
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
