//! Gives birth: at each particle's exact time, and at the emitter's place at that time.

use super::Births;
use super::code::{Feed, SystemCode};
use super::emitter::Run;
use super::events::{EventList, Occurrence};
use super::system::{Step, SystemState, Workspace};
use crate::machine::{self, Code, Machine};
use crate::simd::LANES;
use crate::storage::{CHUNK, Marks, Row, Rows, row};
use crate::transform::Pose;
use emberwire_nodes::plan::{Cause, Space, System};

/// A particle about to be born.
#[derive(Clone, Copy)]
pub struct Birth {
    /// When in the step, from 0 to 1.
    moment: f64,
    /// The index of its event, if it has one.
    event: u32,
}

/// The memory that births are prepared in.
#[derive(Default)]
pub struct Nursery {
    runs: Vec<Run>,
    births: Vec<Birth>,
    /// One chunk's worth of events, to count their children.
    counted: Vec<Birth>,
    shared: Vec<f64>,
}

struct Delivery<'a> {
    system: &'a System,
    code: &'a SystemCode,
    step: &'a Step<'a>,
    /// The list that feeds the emitter.
    events: Option<&'a EventList>,
}

impl SystemState {
    /// Appends the step's newborns, and the share of the step that each lives through to `spans`.
    pub(super) fn give_birth(
        &mut self,
        system: &System,
        code: &SystemCode,
        step: &Step<'_>,
        room: usize,
        workspace: &mut Workspace,
    ) {
        let Workspace { nursery, lists, spans, .. } = workspace;
        let (earlier, own) = lists.split_at_mut(code.first_list);
        let delivery = Delivery {
            system,
            code,
            step,
            events: code.feed.as_ref().map(|feed| &earlier[feed.list]),
        };
        nursery.runs.clear();
        nursery.births.clear();
        if step.is_emitting {
            self.emitter.emit(&system.emission, step, &mut nursery.runs);
        }
        let events = delivery.events.map_or(0, |events| events.heads.len());
        if events == 0 && nursery.runs.iter().all(|run| run.count == 0) {
            return;
        }
        let room = room.min(self.room(system, step));
        if let [run] = nursery.runs[..]
            && run.count <= room as u64
            && delivery.makes_ahead(run.count)
            && self.reserve.give(&mut self.particles, self.born as u32, run.count as usize)
        {
            self.born = self.born.wrapping_add(run.count);
            let moments = (0..run.count as usize).map(|nth| run.moment(nth as u64));
            if let Some(carriage) = delivery.carriage() {
                for (place, moment) in (self.particles.len() - moments.len()..).zip(moments.clone())
                {
                    carry(self.particles.chunk_of(place), place % CHUNK, &carriage, moment);
                }
            }
            return spans.extend(moments.map(|moment| (1.0 - moment) as f32));
        }
        machine::with_rows(code.registers + code.layout.stride, |rows| {
            let mut wanted =
                nursery.runs.iter().fold(0u64, |sum, run| sum.saturating_add(run.count));
            for run in &nursery.runs {
                let count = run.count.min((room - nursery.births.len()) as u64);
                let birth = |nth: u64| Birth { moment: run.moment(nth), event: 0 };
                nursery.births.extend((0..count).map(birth));
            }
            if nursery.runs.len() > 1 {
                nursery.births.sort_unstable_by(|a, b| a.moment.total_cmp(&b.moment));
            }
            if let Some(feed) = &code.feed {
                wanted = delivery.count_children(
                    feed,
                    &mut self.emitter.events_taken,
                    room,
                    nursery,
                    rows,
                );
            }
            self.dropped = self.dropped.saturating_add(wanted - nursery.births.len() as u64);
            for births in nursery.births.chunks(CHUNK) {
                delivery.deliver(self, births, &mut nursery.shared, rows, own, spans);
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

impl Delivery<'_> {
    /// Whether the reserve serves for so many births.
    #[inline]
    fn makes_ahead(&self, count: u64) -> bool {
        count <= LANES as u64 / 2 && self.code.births != Births::Moment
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
        let (step, ids) = (self.step, machine.chunk.row(self.code.layout.id));
        for index in 0..machine.count {
            ids.set(index, f32::from_bits(first_id.wrapping_add(index as u32)));
        }
        if let Some(events) = self.events {
            for preload in &code.from_event {
                let register = machine.registers.row(preload.register);
                for (index, birth) in births.iter().enumerate() {
                    register.set(
                        index,
                        events.slots(&events.heads[birth.event as usize])[preload.from],
                    );
                }
            }
        }
        if code.from_clock.is_empty() {
            return;
        }
        shared.clear();
        shared.extend_from_slice(step.shared);
        let mut last_moment = 0.0;
        for (index, birth) in births.iter().enumerate() {
            if std::mem::replace(&mut last_moment, birth.moment) != birth.moment {
                let time = step.time + birth.moment * step.seconds;
                step.shared_code.retime(
                    step.plan,
                    self.code.clock.as_deref(),
                    step.seed,
                    time,
                    shared,
                );
            }
            for preload in &code.from_clock {
                machine.registers.row(preload.register).set(index, shared[preload.from] as f32);
            }
        }
    }

    /// Lists the children of the events as far as there is room, and gives the number wanted.
    fn count_children(
        &self,
        feed: &Feed,
        taken: &mut u32,
        room: usize,
        nursery: &mut Nursery,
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
        let mut wanted = 0u64;
        for (heads, first) in events.heads.chunks(CHUNK).zip((0u32..).step_by(CHUNK)) {
            nursery.counted.clear();
            nursery.counted.extend(
                heads
                    .iter()
                    .zip(first..)
                    .map(|(head, event)| Birth { moment: head.moment.into(), event }),
            );
            machine.count = heads.len();
            self.preload(
                &machine,
                &feed.code,
                &nursery.counted,
                taken.wrapping_add(first),
                &mut nursery.shared,
            );
            machine.run(&feed.code);
            for (index, &birth) in nursery.counted.iter().enumerate() {
                let count = machine.source(feed.count).get(index) as u64;
                wanted = wanted.saturating_add(count);
                let fitting = count.min((room - nursery.births.len()) as u64);
                nursery.births.extend(std::iter::repeat_n(birth, fitting as usize));
            }
        }
        *taken = taken.wrapping_add(events.heads.len() as u32);
        // Events that no list had room for would have had as many children as the others.
        wanted
            .saturating_add((wanted as f64 / events.heads.len() as f64 * events.lost as f64) as u64)
    }

    /// Fills the rows of newborns.
    fn conceive(&self, machine: &Machine<'_>, discarded: &mut Marks) {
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

    fn deliver(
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
        let (first_id, mut discarded) = (state.born as u32, Marks::default());
        let makes_ahead = self.makes_ahead(count as u64);
        let made = Machine { count: if makes_ahead { LANES } else { count }, ..machine };
        self.preload(&made, &code.birth, births, first_id, shared);
        self.conceive(&made, &mut discarded);
        if makes_ahead {
            state.reserve.keep(made.chunk, code, first_id);
        }
        if let Some(carriage) = self.carriage() {
            for (index, birth) in births.iter().enumerate() {
                carry(machine.chunk, index, &carriage, birth.moment);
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
                Occurrence {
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
            state.particles.append(&chunk[..code.layout.detours], first..end);
            spans.extend(births[first..end].iter().map(|birth| (1.0 - birth.moment) as f32));
            first = end + 1;
        };
        discarded.for_each(count, &mut keep_until);
        keep_until(count);
    }

    /// A system that stays behind is held in the effect's space at the step's end, and one that
    /// rides along in the space of each moment. This carries births from one to the other.
    #[inline]
    fn carriage(&self) -> Option<Pose> {
        let drift = self.step.drift.filter(|_| self.code.birth_space != self.system.space)?;
        Some(if self.system.space == Space::World { drift } else { drift.inverse() })
    }
}

/// Moves a newborn by what is left of a carriage at a moment of the step.
fn carry(chunk: Rows<'_>, index: usize, carriage: &Pose, moment: f64) {
    let (positions, velocities) = (chunk.vector(row::POSITION), chunk.vector(row::VELOCITY));
    let finite = |vector: glam::DVec3| vector.as_vec3().map(crate::simd::finite_number);
    let pose = carriage.lerp(&Pose::IDENTITY, moment);
    positions.set(index, finite(pose.point(positions.get(index).as_dvec3())));
    velocities.set(index, finite(pose.vector(velocities.get(index).as_dvec3())));
}
