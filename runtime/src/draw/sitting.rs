//! Shows a system's particles to a look program as they are at the drawn moment.

use super::Look;
use crate::machine::{self, Context, Lighting, Machine, Row, Rows, register};
use crate::simd::*;
use crate::simulation::row;
use crate::{Bounds, Instance, Lights};

/// How long before the end of the last step a drawing is, in steps.
#[derive(Clone, Copy)]
pub struct Moment {
    pub back: f32,
}

impl Moment {
    pub const LATEST: Self = Self { back: 0.0 };

    pub fn of(instance: &Instance, latest: bool) -> Self {
        if latest { Self::LATEST } else { Self { back: (1.0 - instance.playback.leftover) as f32 } }
    }
}

pub struct Sitting<'a> {
    pub instance: &'a Instance,
    pub system: usize,
    pub moment: Moment,
    /// At the drawn moment.
    pub shared: &'a [f64],
    pub lights: &'a Lights,
}

impl Sitting<'_> {
    /// Visits each chunk after the look's program has run. The drawn position and age are in
    /// their registers, and the age is below 0 for a particle that is yet to be born.
    ///
    /// The machine's chunk is a copy of the rows that the look reads, and for alpha of the ids. With
    /// no look, or if `whole`, it is a copy of all rows.
    #[inline]
    pub fn for_each_chunk(
        &self,
        look: Option<&Look>,
        whole: bool,
        mut visit: impl FnMut(&Machine<'_>),
    ) {
        let (instance, system) = (self.instance, self.system);
        let layout = &instance.effect.0.systems[system].layout;
        let lighting = look.filter(|look| look.is_lit).map(|_| Lighting {
            ambient: self.lights.ambient,
            points: &self.lights.points,
            to_world: instance.drawn_pose(system).affine(),
        });
        let context =
            Context { lighting: lighting.as_ref(), ..instance.context(system, self.shared) };
        let registers = look.map_or(register::FIRST_FREE, |look| look.code.registers);
        machine::with_rows(layout.stride + registers, |rows| {
            let (chunk, registers) = rows.split_at_mut(layout.stride);
            let (chunk, registers) = (Rows::new(chunk), Rows::new(registers));
            for (index, (stored, count)) in instance.systems[system].particles.chunks().enumerate()
            {
                let machine = Machine { chunk, registers, count, context: &context };
                with_simd!(instance.level, simd => {
                    self.interpolate(simd, stored, &machine);
                    match look.filter(|_| !whole) {
                        Some(look) => {
                            for &row in &look.rows {
                                copy(simd, stored, row, &machine);
                            }
                        }
                        None => {
                            for row in 0..layout.stride {
                                copy(simd, stored, row, &machine);
                            }
                        }
                    }
                });
                if let Some(look) = look {
                    if index == 0 {
                        machine.broadcast(&look.code);
                    }
                    machine.run(&look.code);
                }
                visit(&machine);
            }
        });
    }

    #[inline(always)]
    fn interpolate<S: Simd>(&self, simd: S, stored: &[Row], machine: &Machine<'_>) {
        let (instance, back) = (self.instance, self.moment.back);
        let layout = &instance.effect.0.systems[self.system].layout;
        let (positions, ages) = (
            machine.registers.vector(register::DRAWN_POSITION),
            machine.registers.row(register::DRAWN_AGE),
        );
        let (core, stamps, previous) =
            (&stored[..=row::AGE], &stored[layout.stamp], &stored[layout.previous..][..3]);
        let (seconds, stamp) = (
            splat(simd, back / instance.effect.0.plan.steps_per_second as f32),
            instance.playback.steps as u32,
        );
        let ahead = Row::ahead(stored, machine.count);
        for block in 0..machine.blocks() {
            machine::fetch_ahead(ahead, block);
            let (end, age) = (
                Row::vector(&core[row::POSITION..], simd, block),
                core[row::AGE].load(simd, block),
            );
            let mut position = end - Row::vector(&core[row::VELOCITY..], simd, block) * seconds;
            let is_stamped = stamps.load(simd, block).bitcast::<u32x8<S>>().simd_eq(stamp);
            if is_stamped.any_true() {
                let share = clamp(splat(simd, back) / min(age, splat(simd, 1.0)), 0.0, 1.0);
                position = (end + (Row::vector(previous, simd, block) - end) * share)
                    .when(is_stamped, position);
            }
            positions.store(block, position);
            ages.store(block, age - back);
        }
    }
}

#[inline(always)]
fn copy<S: Simd>(simd: S, stored: &[Row], row: usize, machine: &Machine<'_>) {
    let (from, to) = (&stored[row], machine.chunk.row(row));
    for block in 0..machine.blocks() {
        to.store(block, from.load(simd, block));
    }
}

/// The box in the world around the centers of a system's particles.
pub fn extent(instance: &Instance, system: usize) -> Option<Bounds> {
    let (particles, to_world) =
        (&instance.systems[system].particles, instance.drawn_pose(system).affine());
    (particles.len() > 0).then(|| with_simd!(instance.level, simd => {
        let (mut low, mut high) = (Vector::splat(simd, [f32::INFINITY; 3]), Vector::splat(simd, [f32::NEG_INFINITY; 3]));
        let lanes = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        for (rows, count) in particles.chunks() {
            for block in 0..count.div_ceil(LANES) {
                let is_live = lanes.simd_lt((count - block * LANES) as f32);
                let point = to_world.point(Row::vector(&rows[row::POSITION..], simd, block));
                low = Vector { x: min(point.x, low.x), y: min(point.y, low.y), z: min(point.z, low.z) }.when(is_live, low);
                high = Vector { x: max(point.x, high.x), y: max(point.y, high.y), z: max(point.z, high.z) }.when(is_live, high);
            }
        }
        Bounds { min: [low.x.reduce_min(), low.y.reduce_min(), low.z.reduce_min()], max: [high.x.reduce_max(), high.y.reduce_max(), high.z.reduce_max()] }
    }))
}
