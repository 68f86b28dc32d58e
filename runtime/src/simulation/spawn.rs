//! Spawns a step's particles: each at its exact time, and at the emitter's place at that time.

use super::SpawnDependency;
use super::emitter::Run;
use super::events::{EventList, EventSample};
use super::system::{Step, SystemState, Workspace};
use super::system_code::{EventInput, SystemCode};
use crate::machine::{self, Code, Machine};
use crate::simd::LANES;
use crate::storage::{CHUNK, ChunkMask, Row, Rows, row};
use crate::transform::Pose;
use emberwire_nodes::plan::{Cause, Space, SpawnValue, System};
use glam::{DQuat, DVec3};

/// A particle about to be born.
#[derive(Clone, Copy)]
pub struct Birth {
    /// When in the step, from 0 to 1.
    moment: f64,
    /// The index of its event, or else of its run.
    source: u32,
    /// How many births of that source came before it in this step.
    nth: u32,
}

/// The memory that births are prepared in.
#[derive(Default)]
pub struct SpawnBuffers {
    runs: Vec<Run>,
    births: Vec<Birth>,
    /// One chunk's worth of events, to count their children.
    counted: Vec<Birth>,
    /// For each event, if the birth program asks: how many children it was to have.
    children: Vec<f32>,
    pub(super) shared: Vec<f64>,
}

/// What births are told of their sources.
struct Sources<'a> {
    runs: &'a [Run],
    children: &'a [f32],
    /// The serial number of the step's first event.
    first_event: u32,
}

struct SpawnPass<'a> {
    system: &'a System,
    code: &'a SystemCode,
    step: &'a Step<'a>,
    /// The list that feeds the emitter.
    events: Option<&'a EventList>,
}

impl SystemState {
    /// Appends the step's newborns, and the share of the step that each lives through to `spans`.
    pub(super) fn spawn(
        &mut self,
        system: &System,
        code: &SystemCode,
        step: &Step<'_>,
        room: usize,
        workspace: &mut Workspace,
    ) {
        let Workspace { spawn_buffers: buffers, lists, spans, .. } = workspace;
        let (earlier, own) = lists.split_at_mut(code.first_list);
        let pass = SpawnPass {
            system,
            code,
            step,
            events: code.event_input.as_ref().map(|event_input| &earlier[event_input.list]),
        };
        buffers.runs.clear();
        buffers.births.clear();
        if step.is_emitting {
            self.emitter.emit(&system.emission, step, &mut buffers.runs);
        }
        let events = pass.events.map_or(0, |events| events.heads.len());
        if events == 0 && buffers.runs.iter().all(|run| run.count == 0) {
            return;
        }
        let room = room.min(self.room(system, step));
        if let [run] = buffers.runs[..]
            && run.count <= room as u64
            && pass.uses_cache(run.count)
            && self.spawn_cache.give(&mut self.particles, self.born as u32, run.count as usize)
        {
            self.born = self.born.wrapping_add(run.count);
            let moments = (0..run.count as usize).map(|nth| run.moment(nth as u64));
            if let Some(space_change) = pass.space_change() {
                for (place, moment) in (self.particles.len() - moments.len()..).zip(moments.clone())
                {
                    pass.change_space(
                        self.particles.chunk_of(place),
                        place % CHUNK,
                        &space_change,
                        moment,
                    );
                }
            }
            return spans.extend(moments.map(|moment| (1.0 - moment) as f32));
        }
        machine::with_rows(code.registers + code.layout.stride, |rows| {
            let mut wanted =
                buffers.runs.iter().fold(0u64, |sum, run| sum.saturating_add(run.count));
            for (run, source) in buffers.runs.iter().zip(0..) {
                let count = run.count.min((room - buffers.births.len()) as u64);
                let birth = |nth: u64| Birth { moment: run.moment(nth), source, nth: nth as u32 };
                buffers.births.extend((0..count).map(birth));
            }
            if buffers.runs.len() > 1 {
                crate::compact_sort::by(&mut buffers.births, |a, b| {
                    a.moment.total_cmp(&b.moment).then((a.source, a.nth).cmp(&(b.source, b.nth)))
                });
            }
            let first_event = self.emitter.events_taken;
            if let Some(event_input) = &code.event_input {
                wanted = pass.count_children(
                    event_input,
                    &mut self.emitter.events_taken,
                    room,
                    buffers,
                    rows,
                );
            }
            self.dropped = self.dropped.saturating_add(wanted - buffers.births.len() as u64);
            let sources = Sources { runs: &buffers.runs, children: &buffers.children, first_event };
            for births in buffers.births.chunks(CHUNK) {
                pass.load_spawn_values(births, &sources, rows);
                pass.spawn_chunk(self, births, &mut buffers.shared, rows, own, spans);
            }
        });
    }

    /// How many more its capacity allows. Those that expire in this step make room.
    fn room(&self, system: &System, step: &Step<'_>) -> usize {
        let (capacity, alive) = (system.capacity as usize, self.particles.len());
        if capacity == 0 {
            return usize::MAX;
        }
        let lives = self.particles.column(row::AGE).zip(self.particles.column(row::LIFETIME));
        let expiring =
            lives.filter(|&(age, lifetime)| (age + 1.0) * step.age_unit() >= lifetime).count();
        (capacity + expiring).saturating_sub(alive)
    }
}

impl SpawnPass<'_> {
    /// Whether so many births go through the spawn cache.
    #[inline]
    fn uses_cache(&self, count: u64) -> bool {
        count <= LANES as u64 / 2 && self.code.spawn_dependency != SpawnDependency::Moment
    }

    /// Fills the registers that differ from birth to birth, and numbers the births from `first_id`.
    fn preload(
        &self,
        machine: &Machine<'_>,
        code: &Code,
        births: &[Birth],
        first_id: u32,
        shared: &mut Vec<f64>,
    ) {
        let ids = machine.chunk.row(self.code.layout.id);
        for index in 0..machine.count {
            ids.set(index, f32::from_bits(first_id.wrapping_add(index as u32)));
        }
        if let Some(events) = self.events {
            for preload in &code.from_event {
                let register = machine.registers.row(preload.register);
                for (index, birth) in births.iter().enumerate() {
                    register.set(
                        index,
                        events.slots(&events.heads[birth.source as usize])[preload.from],
                    );
                }
            }
        }
        let moments = births.iter().map(|birth| birth.moment);
        self.step.load_clock(machine, code, self.code.clock.as_deref(), moments, shared);
    }

    /// Fills the birth program's registers that tell of those born together.
    #[inline]
    fn load_spawn_values(&self, births: &[Birth], sources: &Sources<'_>, rows: &mut [Row]) {
        for &(register, value) in &self.code.birth.from_spawn {
            for (number, birth) in rows[self.code.layout.stride + register].0.iter_mut().zip(births)
            {
                let (index, count, group) = match self.events {
                    Some(events) => {
                        let serial = sources.first_event.wrapping_add(birth.source);
                        let parent = self
                            .system
                            .parent_event()
                            .map(|_| events.heads[birth.source as usize].parent);
                        (
                            birth.nth as f32,
                            sources.children[birth.source as usize],
                            parent.unwrap_or(serial),
                        )
                    }
                    None => {
                        sources.runs[birth.source as usize].burst.map_or((0.0, 1.0, 0), |burst| {
                            (
                                burst.born.saturating_add(birth.nth.into()) as f32,
                                burst.count as f32,
                                burst.serial as u32,
                            )
                        })
                    }
                };
                *number = match value {
                    SpawnValue::Index => index,
                    SpawnValue::Count => count,
                    SpawnValue::Group => (group % (1 << 24)) as f32,
                };
            }
        }
    }

    /// Lists the children of the events as far as there is room, and gives the number wanted.
    fn count_children(
        &self,
        event_input: &EventInput,
        taken: &mut u32,
        room: usize,
        buffers: &mut SpawnBuffers,
        rows: &mut [Row],
    ) -> u64 {
        let Some(events) = self.events else { return 0 };
        let context = self.step.context(self.code);
        let (chunk, registers) = rows.split_at_mut(self.code.layout.stride);
        let mut machine = Machine {
            chunk: Rows::new(chunk),
            registers: Rows::new(registers),
            count: 0,
            context: &context,
        };
        let (mut wanted, is_count_read) = (0u64, !self.code.birth.from_spawn.is_empty());
        buffers.children.clear();
        for (heads, first) in events.heads.chunks(CHUNK).zip((0u32..).step_by(CHUNK)) {
            buffers.counted.clear();
            buffers.counted.extend(heads.iter().zip(first..).map(|(head, source)| Birth {
                moment: head.moment.into(),
                source,
                nth: 0,
            }));
            machine.count = heads.len();
            self.preload(
                &machine,
                &event_input.code,
                &buffers.counted,
                taken.wrapping_add(first),
                &mut buffers.shared,
            );
            machine.run(&event_input.code);
            for (index, &birth) in buffers.counted.iter().enumerate() {
                let count = machine.source(event_input.count).get(index) as u64;
                wanted = wanted.saturating_add(count);
                let fitting = count.min((room - buffers.births.len()) as u64);
                buffers.births.extend((0..fitting as u32).map(|nth| Birth { nth, ..birth }));
                buffers.children.extend(is_count_read.then_some(count as f32));
            }
        }
        *taken = taken.wrapping_add(events.heads.len() as u32);
        // Events that no list had room for would have had as many children as the others.
        wanted
            .saturating_add((wanted as f64 / events.heads.len() as f64 * events.lost as f64) as u64)
    }

    /// Fills the rows of newborns.
    fn initialize(&self, machine: &Machine<'_>, discarded: &mut ChunkMask) {
        let code = self.code;
        for &(row, initial) in &code.initial {
            machine.chunk.row(row).fill(machine.count, initial);
        }
        machine.run(&code.birth);
        if let Some(discard) = code.discard {
            (0..machine.count)
                .filter(|&index| machine.source(discard).get(index) != 0.0)
                .for_each(|index| discarded.mark(index));
        }
        machine.run(&code.kept);
    }

    fn spawn_chunk(
        &self,
        state: &mut SystemState,
        births: &[Birth],
        shared: &mut Vec<f64>,
        rows: &mut [Row],
        lists: &mut [EventList],
        spans: &mut Vec<f32>,
    ) {
        let (code, count) = (self.code, births.len());
        let context = self.step.context(code);
        let (chunk, registers) = rows.split_at_mut(code.layout.stride);
        let machine = Machine {
            chunk: Rows::new(chunk),
            registers: Rows::new(registers),
            count,
            context: &context,
        };
        let (first_id, mut discarded) = (state.born as u32, ChunkMask::default());
        let uses_cache = self.uses_cache(count as u64);
        let made = Machine { count: if uses_cache { LANES } else { count }, ..machine };
        self.preload(&made, &code.birth, births, first_id, shared);
        self.initialize(&made, &mut discarded);
        if let (Some(parents), Some(row)) = (&state.parents, code.layout.parent) {
            for (index, birth) in births.iter().enumerate() {
                machine.chunk.row(row).set(index, parents.of_event(birth.source as usize) as f32);
            }
        }
        if uses_cache {
            state.spawn_cache.keep(made.chunk, code, first_id);
        }
        if let Some(space_change) = self.space_change() {
            for (index, birth) in births.iter().enumerate() {
                self.change_space(machine.chunk, index, &space_change, birth.moment);
            }
        }

        for (event, list) in
            code.events.iter().zip(lists).filter(|(event, _)| event.cause == Cause::Birth)
        {
            for (index, birth) in
                births.iter().enumerate().filter(|&(index, _)| !discarded.has(index))
            {
                let (position, velocity) = (
                    machine.chunk.vector(row::POSITION).get(index),
                    machine.chunk.vector(row::VELOCITY).get(index),
                );
                EventSample {
                    moment: birth.moment as f32,
                    position,
                    velocity,
                    normal: None,
                    age: 0.0,
                }
                .record(&machine, code, event, index, list);
            }
        }
        state.born = state.born.wrapping_add(count as u64);
        let mut first = 0;
        let mut keep_until = |end: usize| {
            state.particles.append(&chunk[..code.layout.has_previous], first..end);
            spans.extend(births[first..end].iter().map(|birth| (1.0 - birth.moment) as f32));
            first = end + 1;
        };
        discarded.for_each(count, &mut keep_until);
        keep_until(count);
    }

    /// The change of space that births need, if they are given in another than the system's. World
    /// space is held as the effect's space at the step's end, and local space as that of each
    /// moment.
    #[inline]
    fn space_change(&self) -> Option<Pose> {
        let drift = self.step.drift.filter(|_| self.code.birth_space != self.system.space)?;
        Some(if self.system.space == Space::World { drift } else { drift.inverse() })
    }

    /// Applies to a newborn the part of a step's change of space that comes after its `moment`.
    fn change_space(&self, chunk: Rows<'_>, index: usize, space_change: &Pose, moment: f64) {
        let (positions, velocities) = (chunk.vector(row::POSITION), chunk.vector(row::VELOCITY));
        let finite = |vector: DVec3| vector.as_vec3().map(crate::simd::finite_number);
        let pose = space_change.lerp(&Pose::IDENTITY, moment);
        positions.set(index, finite(pose.point(positions.get(index).as_dvec3())));
        velocities.set(index, finite(pose.vector(velocities.get(index).as_dvec3())));
        if let Some(axes) = self.code.layout.axes.filter(|_| pose.turns()) {
            let axes = axes.map(|row| chunk.row(row));
            let turned = pose.rotation * DQuat::from_array(axes.map(|part| part.get(index).into()));
            axes.iter()
                .zip(turned.to_array())
                .for_each(|(part, number)| part.set(index, number as f32));
        }
    }
}
