//! One hand-fused SIMD loop, for motion only, that gives the runtime's particles bit for bit. It
//! knows that the floor is level, and keeps nothing for drawing.

use super::*;
use crate::simd::random::{Key, uniform};
use crate::simd::{LANES, Level, Vector, bits, f32x8, max, min, splat, trigonometry, u32x8};
use emberwire_nodes::plan::Function;
use emberwire_runtime::Instance;
use fearless_simd::{dispatch, prelude::*};

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
struct Block([f32; LANES]);

/// Position, velocity, age in steps, lifetime, and the bits of the id.
const ROWS: usize = 9;
const SKIN: f32 = 1e-4;
const AGE_UNIT: f32 = ((1.0 + 3e-7) / 60.0f64) as f32;

pub struct Fused {
    rows: [Vec<Block>; ROWS],
    len: usize,
    per_step: f64,
    /// The share of a birth's interval that is left until the next.
    due: f64,
    born: u32,
    /// For the turn, the tilt, the speed and the lifetime.
    keys: Vec<Key>,
    /// One bit for each particle.
    dead: Vec<u64>,
}

impl Fused {
    /// With the random streams of an instance of the workload.
    pub fn new(rate: u32, like: &Instance) -> Self {
        // The rows differ in length, so that they do not compete for the same cache sets.
        let rows =
            std::array::from_fn(|row| vec![Block::default(); rate as usize * 3 / 8 + 20 * row]);
        let births = like.effect().plan().systems[0].birth.operations.iter();
        let keys = births.filter_map(|operation| match operation.function {
            Function::Random(stream) => Some(Key::seed(like.seed()).and(Key::stream(stream))),
            _ => None,
        });
        let per_step = f64::from(rate) * (1.0 / 60.0);
        Self { rows, len: 0, per_step, due: 0.0, born: 0, keys: keys.collect(), dead: Vec::new() }
    }

    pub fn step(&mut self) -> usize {
        dispatch!(Level::new(), simd => {
            self.advance(simd);
            self.bury();
            self.give_birth(simd);
        });
        self.len
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S) {
        let blocks = self.len.div_ceil(LANES);
        let [x, y, z, vx, vy, vz, ages, lifetimes, _] =
            self.rows.each_mut().map(|row| &mut row[..blocks]);
        self.dead.clear();
        self.dead.resize(blocks.div_ceil(8), 0);
        let dead = &mut bytemuck::cast_slice_mut::<_, u8>(&mut self.dead)[..blocks];
        let (kept, gained) = damping(splat(simd, STEP));
        for block in 0..blocks {
            let start = Vector::load(simd, [x[block].0, y[block].0, z[block].0]);
            let calm = Vector::load(simd, [vx[block].0, vy[block].0, vz[block].0]);
            let mut velocity = Vector { y: calm.y * kept + gained, ..calm * kept };
            let mut end = start + velocity * splat(simd, STEP);
            // Bouncing every block is slower than this branch, and a second pass is no faster.
            if end.y.simd_lt(2.0 * SKIN).any_true() {
                (end, velocity) = bounce(start, end, calm, velocity);
            }
            let age = f32x8::load_array(simd, ages[block].0) + 1.0;
            [x[block].0, y[block].0, z[block].0] = end.to_arrays();
            [vx[block].0, vy[block].0, vz[block].0] = velocity.to_arrays();
            ages[block].0 = *age;
            dead[block] =
                bits((age * AGE_UNIT).simd_ge(f32x8::load_array(simd, lifetimes[block].0)));
        }
    }

    fn bury(&mut self) {
        let end = self.len;
        let mut rows = self.rows.each_mut().map(|row| bytemuck::cast_slice_mut::<_, f32>(row));
        for (word, marks) in self.dead.iter().enumerate().rev() {
            let mut rest = u64::from_le(*marks);
            while let Some(bit) = rest.checked_ilog2() {
                rest ^= 1 << bit;
                let dead = word * 64 + bit as usize;
                if dead < end {
                    self.len -= 1;
                    rows.iter_mut().for_each(|row| row[dead] = row[self.len]);
                }
            }
        }
    }

    /// Each is moved for the rest of the step.
    #[inline(always)]
    fn give_birth<S: Simd>(&mut self, simd: S) {
        let count = (self.per_step - self.due - 1e-6).ceil();
        let (first, spacing) = (self.due / self.per_step, 1.0 / self.per_step);
        self.due += count - self.per_step;
        for nth in (0..count as u32).step_by(LANES) {
            let ids = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (self.born + nth);
            let age = f32x8::from_fn(simd, |lane| {
                (1.0 - (first + f64::from(nth + lane as u32) * spacing)) as f32
            });
            let (turn, drop) = (
                uniform(ids, self.keys[0]) * std::f32::consts::TAU,
                uniform(ids, self.keys[1]) * CONE,
            );
            let (side, speed) =
                ((drop * (-drop + 2.0)).sqrt(), uniform(ids, self.keys[2]) * 2.0 + 6.0);
            let aim = Vector {
                x: trigonometry::cosine(turn) * side,
                y: -drop + 1.0,
                z: trigonometry::sine(turn) * side,
            };
            let (calm, span) = (aim * speed, age * STEP);
            let (kept, gained) = damping(span);
            let velocity = Vector { y: calm.y * kept + gained, ..calm * kept };
            let (moved, lifetime) = (velocity * span, uniform(ids, self.keys[3]) + 1.5);
            let values = [
                moved.x,
                moved.y + 0.5,
                moved.z,
                velocity.x,
                velocity.y,
                velocity.z,
                age,
                lifetime,
                ids.bitcast(),
            ];
            for (row, value) in self.rows.iter_mut().zip(values) {
                value.store_slice(
                    &mut bytemuck::cast_slice_mut(row)[self.len + nth as usize..][..LANES],
                );
            }
        }
        (self.born, self.len) = (self.born + count as u32, self.len + count as usize);
    }

    pub fn assert_equal(&self, instance: &Instance) {
        let number = |row: usize, index: usize| self.rows[row][index / LANES].0[index % LANES];
        let particle =
            |index| (number(8, index).to_bits(), [0, 1, 2, 3, 4, 5].map(|row| number(row, index)));
        let mut own: Vec<_> = (0..self.len).map(particle).collect();
        own.sort_unstable_by_key(|(id, _)| *id);
        assert_eq!(own.len(), instance.alive());
        for ((id, numbers), particle) in own.iter().zip(instance.particles(0)) {
            assert_eq!(
                (*id, &numbers[..]),
                (particle.id, [particle.position, particle.velocity].as_flattened())
            );
        }
    }
}

/// The share of a velocity that some seconds leave, and what gravity adds in them.
#[inline(always)]
fn damping<S: Simd>(span: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let half = span * DRAG * 0.5 + 1.0;
    let kept = (span * DRAG * half + 1.0).recip();
    (kept, span * half * kept * GRAVITY)
}

/// The position and the velocity at the step's end. `calm` is the velocity at its start.
#[inline(always)]
fn bounce<S: Simd>(
    start: Vector<S>,
    end: Vector<S>,
    calm: Vector<S>,
    velocity: Vector<S>,
) -> (Vector<S>, Vector<S>) {
    let (zero, one) = (splat(calm.x.simd, 0.0), splat(calm.x.simd, 1.0));
    let skin = (largest(start) + largest(velocity) * STEP) * 5e-7 + SKIN;
    let (gap, fall, slack) = (start.y - skin, -velocity.y * STEP, skin * 0.125);
    let is_apart = gap.simd_gt(slack);
    let touches = (gap - fall).simd_lt(-slack) | (fall.simd_gt(slack * 1e-3) & !is_apart);
    let left = is_apart.select(one - gap / fall, one);
    let impact = max((calm.y - velocity.y) * (one - left * 2.0) - velocity.y, zero);
    let mut leaving = Vector { y: impact * RESTITUTION, ..velocity * (one - FRICTION) };
    let (mut mean, is_approaching) = (leaving, velocity.y.simd_lt(0.0));
    let bounces = is_approaching & calm.y.simd_lt(-0.05);
    if (touches & !bounces).any_true() {
        let along = Vector { y: zero, ..velocity };
        let (speed, braking) = (along.dot(along).sqrt(), -velocity.y * FRICTION);
        let sliding = (along * max(one - braking / speed, zero)).when(is_approaching, velocity);
        let change = Vector { y: zero, ..calm } - sliding;
        let share = min(min(braking, speed) * 8.0 / change.dot(change).sqrt(), one);
        let averaged =
            (sliding + change * (share * 0.5)).when(is_approaching & gap.simd_le(skin), sliding);
        (mean, leaving) = (leaving.when(bounces, averaged), leaving.when(bounces, sliding));
    }
    let position = start + velocity * (-left * STEP + STEP) + mean * (left * STEP);
    (position.when(touches, end), leaving.when(touches, velocity))
}

#[inline(always)]
fn largest<S: Simd>(vector: Vector<S>) -> f32x8<S> {
    max(max(vector.x.abs(), vector.y.abs()), vector.z.abs())
}
