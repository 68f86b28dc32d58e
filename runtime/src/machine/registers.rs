//! The rows that hold a program's intermediate results, and operands that are ready to read.

use crate::idle::IdleTimer;
use crate::scratch::{self, ThreadSlot};
use crate::simd::*;
use crate::storage::{Cells, Row};

/// An operand, ready to read: a row, or one number for all particles.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Row(Cells<'a>),
    Uniform(f32),
}

impl Source<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, block: usize) -> f32x8<S> {
        match self {
            Self::Row(cells) => cells.load(simd, block),
            Self::Uniform(number) => splat(simd, number),
        }
    }

    /// Always finite.
    #[inline(always)]
    pub fn get(self, index: usize) -> f32 {
        match self {
            Self::Row(cells) => finite_number(cells.get(index)),
            Self::Uniform(number) => number,
        }
    }
}

#[derive(Clone, Copy)]
pub struct VectorSource<'a>(pub [Source<'a>; 3]);

impl VectorSource<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, block: usize) -> Vector<S> {
        let [x, y, z] = self.0;
        Vector { x: x.load(simd, block), y: y.load(simd, block), z: z.load(simd, block) }
    }

    pub fn get(&self, index: usize) -> glam::Vec3 {
        self.0.map(|source| source.get(index)).into()
    }
}

/// The registers that the kernels around the programs use. A program's own come after them.
pub mod register {
    /// Stepping: the seconds of the step that a particle lives through, and the same in steps.
    pub const SPAN: usize = 0;
    pub const SPAN_STEPS: usize = 1;
    /// Stepping: the position and the velocity before moving.
    pub const START: usize = 2;
    pub const START_VELOCITY: usize = 5;
    /// Stepping: the share of its span after which a particle was at its stored position.
    pub const REACHED: usize = 8;
    /// Drawing: the position, the age and the share of life at the drawn moment.
    pub const DRAWN_POSITION: usize = 0;
    pub const DRAWN_AGE: usize = 3;
    pub const DRAWN_LIFE: usize = 4;
    /// The two that the kernel of curves works in.
    pub const CURVE: usize = 9;
    pub const FIRST_FREE: usize = 11;
}

#[derive(Default)]
struct Registers {
    rows: Vec<Row>,
    idle: IdleTimer,
}

thread_local! {
    static REGISTERS: ThreadSlot<Registers> = const { ThreadSlot::new(None) };
}

/// Lends at least `count` of the thread's rows, which hold whatever was last left in them.
#[inline]
pub fn with_rows<R>(count: usize, job: impl FnOnce(&mut [Row]) -> R) -> R {
    /// 1 MiB. Only a program of several hundred nodes needs more.
    const SMALL: usize = 1024;
    scratch::borrow(&REGISTERS, |Registers { rows, idle }| {
        if rows.len() > SMALL && idle.expires_at(count, rows.len()) {
            *rows = Vec::new();
        }
        if rows.len() < count {
            rows.resize(count, Row::ZERO);
        }
        job(rows)
    })
}
