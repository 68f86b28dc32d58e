//! Runs a look program over a system's particles, interpolated to the drawn moment.

use super::parent_frames::DrawnFrames;
use super::{InstanceView, Look};
use crate::Lights;
use crate::machine::{
    self, Code, Context, DrawInputs, FrameTable, Lighting, Machine, ShadowGrid, register,
};
use crate::simd::*;
use crate::storage::{CHUNK, ChunkMask, PrefetchCursor, Row, Rows, row};
use std::sync::LazyLock;

/// How long before the end of the last step a drawing is, in steps.
#[derive(Clone, Copy)]
pub struct DrawTime {
    pub back: f32,
}

impl DrawTime {
    pub const LATEST: Self = Self { back: 0.0 };

    pub fn of(instance: &InstanceView<'_>, latest: bool) -> Self {
        if latest { Self::LATEST } else { Self { back: (1.0 - instance.playback.leftover) as f32 } }
    }
}

#[derive(Clone, Copy)]
pub struct LookPass<'a> {
    pub instance: &'a InstanceView<'a>,
    pub system: usize,
    pub moment: DrawTime,
    /// The shared values at the drawn moment.
    pub shared: &'a [f64],
    pub lights: &'a Lights,
    pub shadow: Option<&'a ShadowGrid>,
    /// The particles that are drawn next.
    pub following: Option<PrefetchCursor>,
}

/// One chunk of particles, with a look's results in the machine.
pub struct LookChunk<'a> {
    pub machine: Machine<'a>,
    pub interpolation: Interpolation<'a>,
}

/// Interpolates a chunk's positions and ages back to the drawn moment.
#[derive(Clone, Copy)]
pub struct Interpolation<'a> {
    rows: &'a [Row; row::COMMON],
    has_previous: &'a ChunkMask,
    previous: &'a [Row; 3],
    /// How far back, in steps and in seconds.
    steps: f32,
    seconds: f32,
    step_seconds: f32,
    /// The chunk to fetch meanwhile.
    pub ahead: PrefetchCursor,
}

impl Interpolation<'_> {
    /// In steps. It is below 0 for a particle that is yet to be born.
    #[inline(always)]
    pub fn age<S: Simd>(&self, simd: S, block: usize) -> f32x8<S> {
        self.rows[row::AGE].load(simd, block) - self.steps
    }

    /// Age over lifetime. It is not finite for a lifetime of 0.
    #[inline(always)]
    pub fn life<S: Simd>(&self, simd: S, block: usize) -> f32x8<S> {
        self.age(simd, block) * self.step_seconds / self.rows[row::LIFETIME].load(simd, block)
    }

    #[inline(always)]
    pub fn position<S: Simd>(&self, simd: S, block: usize) -> Vector<S> {
        let end = Row::vector(&self.rows[row::POSITION..], simd, block);
        let straight =
            end - Row::vector(&self.rows[row::VELOCITY..], simd, block) * splat(simd, self.seconds);
        match self.has_previous.lanes(block) {
            0 => straight,
            has_previous => {
                let span = min(self.rows[row::AGE].load(simd, block), splat(simd, 1.0));
                let share = clamp(splat(simd, self.steps) / span, 0.0, 1.0);
                (end + (Row::vector(self.previous, simd, block) - end) * share)
                    .when(mask(simd, has_previous), straight)
            }
        }
    }
}

impl<'a> LookPass<'a> {
    /// In the dark.
    pub fn new(
        instance: &'a InstanceView<'a>,
        system: usize,
        moment: DrawTime,
        shared: &'a [f64],
    ) -> Self {
        static DARK: Lights = Lights { ambient: [0.0; 3], points: Vec::new(), suns: Vec::new() };
        Self { instance, system, moment, shared, lights: &DARK, shadow: None, following: None }
    }

    /// Visits each chunk after the look's program has run.
    ///
    /// The machine's chunk is a copy of the rows that the look reads, and for alpha of the ids. If
    /// `whole`, it is a copy of all rows.
    #[inline]
    pub fn for_each_chunk(
        &self,
        look: Option<&Look>,
        whole: bool,
        visit: impl FnMut(&LookChunk<'_>),
    ) {
        let (instance, system) = (self.instance, self.system);
        static NOTHING: LazyLock<Code> = LazyLock::new(Code::default);
        let code = look.map_or_else(|| &*NOTHING, |look| &look.code);
        let lighting = look.filter(|look| look.is_lit).map(|_| Lighting {
            ambient: self.lights.steady().into(),
            shadow: self.shadow,
            points: &self.lights.points,
            to_world: instance.drawn_pose(system).affine(),
        });
        let frames = instance.codes[system].has_frames().then(|| DrawnFrames::of(self));
        let table = frames.as_ref().and_then(|frames| frames.table(instance, system));
        self.run(code, lighting.as_ref(), table.as_ref(), whole, visit);
    }

    /// The same for any program that was translated for drawing.
    #[inline]
    pub(super) fn run(
        &self,
        code: &Code,
        lighting: Option<&Lighting<'_>>,
        frames: Option<&FrameTable<'_>>,
        whole: bool,
        mut visit: impl FnMut(&LookChunk<'_>),
    ) {
        let (instance, system) = (self.instance, self.system);
        let layout = &instance.codes[system].layout;
        let context = Context { lighting, frames, ..instance.context(system, self.shared) };
        let (particles, step_seconds) =
            (&instance.systems[system].particles, machine::step_seconds(instance.plan));
        machine::with_rows(layout.stride + code.registers, |rows| {
            let (chunk, registers) = rows.split_at_mut(layout.stride);
            let (chunk, registers) = (Rows::new(chunk), Rows::new(registers));
            for (index, (stored, count)) in particles.chunks().enumerate() {
                let machine = Machine { chunk, registers, count, context: &context };
                let interpolation = Interpolation {
                    rows: stored.first_chunk().expect("every system has these rows"),
                    has_previous: stored[layout.has_previous].mask(),
                    previous: stored[layout.previous..].first_chunk().expect("and these"),
                    steps: self.moment.back,
                    seconds: self.moment.back * step_seconds,
                    step_seconds,
                    ahead: match count {
                        CHUNK => PrefetchCursor::of(&stored[stored.len()..]),
                        _ => self.following.unwrap_or(PrefetchCursor::of(stored)),
                    },
                };
                let chunk = LookChunk { machine, interpolation };
                // The draw list has prefetched as much for the first chunk.
                if count == CHUNK {
                    particles.prefetch_mask(layout, index + 2);
                    particles.prefetch_previous(layout, index + 1);
                }
                if whole || code.needs.any() || frames.is_some() {
                    with_simd!(instance.level, simd => {
                        chunk.prepare(simd, &code.needs);
                        for row in code.needs.rows.iter().copied().chain(0..if whole { layout.stride } else { 0 }) {
                            chunk.copy(simd, stored, row);
                        }
                        if let Some(frames) = frames {
                            chunk.copy(simd, stored, frames.row);
                        }
                    });
                }
                if index == 0 {
                    machine.broadcast(code);
                }
                machine.run(code);
                visit(&chunk);
            }
        });
    }
}

impl LookChunk<'_> {
    /// Fills the registers of the drawn moment that a program reads.
    #[inline(always)]
    fn prepare<S: Simd>(&self, simd: S, needs: &DrawInputs) {
        let Self { machine: machine @ Machine { registers, .. }, interpolation } = *self;
        if needs.life {
            let lives = registers.row(register::DRAWN_LIFE);
            for block in 0..machine.blocks() {
                let is_timeless = interpolation.rows[row::LIFETIME].load(simd, block).simd_eq(0.0);
                lives.store(
                    block,
                    is_timeless.select(splat(simd, 0.0), interpolation.life(simd, block)),
                );
            }
        }
        if needs.age {
            let ages = registers.row(register::DRAWN_AGE);
            for block in 0..machine.blocks() {
                ages.store(block, interpolation.age(simd, block));
            }
        }
        if needs.position {
            let positions = registers.vector(register::DRAWN_POSITION);
            for block in 0..machine.blocks() {
                positions.store(block, interpolation.position(simd, block));
            }
        }
    }

    /// Copies a stored row to the machine's chunk.
    #[inline(always)]
    fn copy<S: Simd>(&self, simd: S, stored: &[Row], row: usize) {
        let (from, to) = (&stored[row], self.machine.chunk.row(row));
        for block in 0..self.machine.blocks() {
            // Writing the draw data fetches only the common rows.
            if row >= row::COMMON {
                self.interpolation.ahead.fetch_number(row, block * LANES);
            }
            to.store(block, from.load(simd, block));
        }
    }
}
