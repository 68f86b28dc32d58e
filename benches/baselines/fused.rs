//! One hand-fused SIMD loop, for motion only. Like the runtime it keeps ids, draws by hashing
//! them, gives birth inside the step, and bounces from the exact point of contact.

use super::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*, u32x8};

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
struct Block([f32; 8]);

/// Position, velocity, age, lifetime, and the bits of the id.
const ROWS: usize = 9;

pub struct Fused {
    rows: [Vec<Block>; ROWS],
    len: usize,
    rate: f64,
    steps: u32,
    born: u32,
    dead: Vec<u32>,
}

impl Fused {
    pub fn new(rate: u32) -> Self {
        // The rows differ in length, so that they do not compete for the same cache sets.
        let rows =
            std::array::from_fn(|row| vec![Block::default(); rate as usize * 3 / 8 + 20 * row]);
        Self { rows, len: 0, rate: rate.into(), steps: 0, born: 0, dead: Vec::new() }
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
        let blocks = self.len.div_ceil(8);
        let [x, y, z, vx, vy, vz, ages, lifetimes, _] =
            self.rows.each_mut().map(|row| &mut row[..blocks]);
        let kept = 1.0 - DRAG * STEP;
        for block in 0..blocks {
            macro_rules! load {
                ($row:ident) => {
                    f32x8::load_array(simd, $row[block].0)
                };
            }
            let (mut dx, mut dy, mut dz) =
                (load!(vx) * kept, load!(vy) * kept + GRAVITY * STEP, load!(vz) * kept);
            let (mut px, mut py, mut pz) =
                (load!(x) + dx * STEP, load!(y) + dy * STEP, load!(z) + dz * STEP);
            let below = py.simd_lt(0.0);
            if below.any_true() {
                let zero = f32x8::splat(simd, 0.0);
                let (since_contact, friction) =
                    (below.select(py / dy, zero), below.select(zero + FRICTION, zero));
                (px, pz) = (px - dx * friction * since_contact, pz - dz * friction * since_contact);
                (dx, dz) = (dx - dx * friction, dz - dz * friction);
                (py, dy) =
                    (below.select(py * -RESTITUTION, py), below.select(dy * -RESTITUTION, dy));
            }
            let age = load!(ages) + STEP;
            (x[block].0, y[block].0, z[block].0, ages[block].0) = (*px, *py, *pz, *age);
            (vx[block].0, vy[block].0, vz[block].0) = (*dx, *dy, *dz);
            let mut dead = age.simd_ge(load!(lifetimes)).to_bitmask();
            while dead != 0 {
                self.dead.push(block as u32 * 8 + dead.trailing_zeros());
                dead &= dead - 1;
            }
        }
    }

    fn bury(&mut self) {
        let end = self.len;
        let mut rows = self.rows.each_mut().map(|row| bytemuck::cast_slice_mut::<_, f32>(row));
        for dead in self.dead.drain(..).rev().map(|dead| dead as usize).filter(|&dead| dead < end) {
            self.len -= 1;
            rows.iter_mut().for_each(|row| row[dead] = row[self.len]);
        }
    }

    #[inline(always)]
    fn give_birth<S: Simd>(&mut self, simd: S) {
        self.steps += 1;
        let due = f64::from(self.steps) * self.rate / 60.0;
        let lanes = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        while f64::from(self.born) < due {
            let ids = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + self.born;
            let age = (-lanes + (due - f64::from(self.born)) as f32) * (1.0 / self.rate) as f32;
            let (drop, turn, speed) =
                (random(ids, 1) * CONE, random(ids, 2), random(ids, 3) * 2.0 + 6.0);
            let side = (drop * (-drop + 2.0)).sqrt() * speed;
            let (vx, vy, vz) = (
                sine(turn + 0.25) * side,
                (-drop + 1.0) * speed + age * GRAVITY,
                sine(turn) * side,
            );
            let values = [
                vx * age,
                vy * age + 0.5,
                vz * age,
                vx,
                vy,
                vz,
                age,
                random(ids, 4) + 1.5,
                ids.bitcast(),
            ];
            for (row, value) in self.rows.iter_mut().zip(values) {
                value.store_slice(&mut bytemuck::cast_slice_mut(row)[self.len..self.len + 8]);
            }
            let count = (due - f64::from(self.born)).ceil().min(8.0) as u32;
            (self.born, self.len) = (self.born + count, self.len + count as usize);
        }
    }

    pub fn spread(&self) -> Spread {
        Spread::of(
            (0..self.len).map(|index| [0, 1, 2].map(|row| self.rows[row][index / 8].0[index % 8])),
        )
    }
}

#[inline(always)]
fn random<S: Simd>(ids: u32x8<S>, stream: u32) -> f32x8<S> {
    let mut bits = ids * 0x9e37_79b1 + stream.wrapping_mul(0x632b_e5ab);
    bits = (bits ^ (bits >> 16)) * 0x21f0_aaad;
    bits = (bits ^ (bits >> 15)) * 0x735a_2d97;
    (bits >> 8).bitcast::<i32x8<S>>().to_float::<f32x8<S>>() * (1.0 / 16_777_216.0)
}

/// Of whole turns, within 0.001.
#[inline(always)]
fn sine<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    let x = turns - turns.round_ties_even();
    let parabola = x * 8.0 - x * x.abs() * 16.0;
    parabola * (parabola.abs() * 0.225 + 0.775)
}
