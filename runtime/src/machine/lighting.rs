//! The kernel that sums the light at each particle.

use super::bytecode::Instruction;
use super::interpreter::Machine;
use super::shadow_grid::ShadowGrid;
use crate::simd::*;
use crate::{Falloff, LightCone, PointLight};

/// The lights that shade one instance, in the world.
pub struct Lighting<'a> {
    /// With the suns.
    pub ambient: [f32; 3],
    pub points: &'a [PointLight],
    pub to_world: Affine,
    pub shadow: Option<&'a ShadowGrid>,
}

impl Lighting<'_> {
    /// Leaves every color as it is.
    pub const WHITE: Self = Self {
        ambient: [1.0; 3],
        points: &[],
        to_world: Affine { columns: [[0.0; 3]; 3], offset: [0.0; 3] },
        shadow: None,
    };
}

pub fn shade(machine: &Machine<'_>, instruction: &Instruction) {
    let (points, out) =
        (machine.vector_source(&instruction.inputs), machine.vector_output(instruction, 0));
    let Some(lighting) = machine.context.lighting else {
        return out.0.iter().for_each(|channel| channel.fill(machine.count, 0.0));
    };
    with_simd!(machine.context.level, simd => {
        for block in 0..machine.blocks() {
            let point = lighting.to_world.point(points.load(simd, block));
            let mut sum = Vector::splat(simd, lighting.ambient);
            for light in lighting.points {
                let offset = point - Vector::splat(simd, light.position);
                let nearest = light.min_distance.max(1e-6);
                let square = max(offset.dot(offset), splat(simd, nearest * nearest));
                let mut factor = match light.falloff {
                    Falloff::InverseSquare => square.recip(),
                    Falloff::None => splat(simd, 1.0),
                    Falloff::Inverse => square.sqrt().recip(),
                    other => f32x8::load_array(simd, square.sqrt().to_array().map(|distance| other.at(distance))),
                };
                if let Some(LightCone { plane }) = light.cone {
                    let length = max(offset.dot(offset), splat(simd, 1e-24)).sqrt();
                    let along = offset.dot(Vector::splat(simd, plane.truncate().into())) / length;
                    let share = clamp(along + splat(simd, plane.w), 0.0, 1.0);
                    factor *= share * share;
                }
                sum = sum + Vector::splat(simd, light.color) * factor;
            }
            if let Some(shadow) = lighting.shadow {
                let share = shadow.shares(point);
                sum = Vector { x: sum.x * share.x, y: sum.y * share.y, z: sum.z * share.z };
            }
            out.store(block, sum);
        }
    });
}
