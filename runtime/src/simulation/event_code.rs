//! A system's events as they are run: those of its plan, and the deaths that the runtime itself
//! listens to.
//!
//! An event's slots are the common ones, the results of its look, what the plan has it carry, the
//! index of the particle's parent if it lives in a frame, and the rows that its look reads.

use super::events::EventList;
use super::{LookSampler, Parents, Step};
use crate::machine::{
    self, Context, Entry, FrameTable, Lighting, Machine, ParentFrame, SharedCode, Slot, Translator,
};
use crate::storage::{CHUNK, Layout, Rows, row};
use emberwire_nodes::plan::{Cause, Event, Operand, Plan, Program, System, event_slot};
use glam::Vec3;

pub struct EventCode {
    pub cause: Cause,
    /// The rate or the condition.
    pub input: Slot,
    pub delay: Option<Slot>,
    /// The most events of a particle, and the row that counts them.
    pub repeats: Option<(Slot, usize)>,
    /// All slots after the common ones.
    pub carried: Vec<Slot>,
    /// The slots that its list may hold in a step.
    pub room: usize,
    parent_slot: Option<usize>,
    look: Option<EventLook>,
}

/// A look program that runs on each event's particle as it was at that moment.
struct EventLook {
    sampler: LookSampler,
    clock: Option<Vec<Entry>>,
    /// The rows that the program reads, each with the slot that holds it.
    rows: Vec<(usize, usize)>,
}

/// What all events of a system are translated with.
pub struct EventTranslator<'a> {
    pub plan: &'a Plan,
    pub system: &'a System,
    pub shared: &'a SharedCode,
    pub layout: &'a Layout,
    pub room: usize,
}

impl EventTranslator<'_> {
    /// `after` translates the system's program of that name.
    pub fn declared(&self, event: &Event, after: &mut Translator<'_>) -> EventCode {
        let carried = event.carried.iter().map(|&operand| after.slot(operand)).collect();
        let mut code = self.posed(event.cause, event, carried);
        match event.cause {
            Cause::Interval { rate, delay, repeats, .. } => {
                code.input = after.slot(rate);
                code.delay = delay.map(|delay| after.slot(delay));
                code.repeats =
                    repeats.map(|repeats| (after.slot(repeats.most), repeats.fired as usize));
            }
            Cause::Condition { condition, .. } => code.input = after.slot(condition),
            Cause::Birth | Cause::Death | Cause::Hit(_) => {}
        }
        code
    }

    /// The deaths of the parents whose children follow an event, with that event's pose.
    pub fn parent_deaths(&self, event: &Event) -> EventCode {
        self.posed(Cause::Death, event, Vec::new())
    }

    /// Deaths, with some results of a look program in the slots after the common ones.
    pub fn deaths(&self, look: &Program, results: &[Operand]) -> EventCode {
        self.translate(Cause::Death, Some((look, results)), Vec::new())
    }

    fn posed(&self, cause: Cause, event: &Event, carried: Vec<Slot>) -> EventCode {
        let Some(pose) = &event.pose else { return self.translate(cause, None, carried) };
        let results = [&pose.rotation[..], &pose.scale, &pose.tint].concat();
        self.translate(cause, Some((&pose.program, &results)), carried)
    }

    fn translate(
        &self,
        cause: Cause,
        look: Option<(&Program, &[Operand])>,
        declared: Vec<Slot>,
    ) -> EventCode {
        let mut carried = vec![Slot::Constant(0.0); look.map_or(0, |(_, results)| results.len())];
        carried.extend(declared);
        let mut carry = |row: usize| {
            carried.push(Slot::Row(row as u32));
            event_slot::COMMON + carried.len() - 1
        };
        let parent_slot = self.system.frame().and(self.layout.parent).map(&mut carry);
        let look = look.map(|(program, results)| {
            let translator =
                Translator::new(self.layout.kept).pruned().for_births(&self.shared.is_timed);
            let sampler = LookSampler::new(translator, program, results);
            let timed = sampler.code.from_clock.iter().map(|preload| preload.from);
            let slot_of = |&row: &usize| match row {
                ..row::VELOCITY => (row, event_slot::POSITION + row - row::POSITION),
                row::VELOCITY..row::AGE => (row, event_slot::VELOCITY + row - row::VELOCITY),
                row::AGE => (row, event_slot::AGE),
                _ => (row, carry(row)),
            };
            let rows = sampler.code.needs.rows.iter().map(slot_of).collect();
            EventLook { clock: self.shared.timed_behind(self.plan, timed), rows, sampler }
        });
        let (input, room) = (Slot::Constant(0.0), self.room);
        EventCode { cause, input, delay: None, repeats: None, carried, room, parent_slot, look }
    }
}

/// What completing the events of a system reads.
pub struct Completion<'a> {
    pub step: &'a Step<'a>,
    pub context: Context<'a>,
    pub layout: &'a Layout,
    pub parents: Option<&'a Parents>,
}

impl EventCode {
    #[inline]
    pub fn is_complete_as_fired(&self) -> bool {
        self.look.is_none() && self.parent_slot.is_none()
    }

    /// Fills in the results of the look, and takes the events out of their particles' frames.
    pub fn complete(&self, list: &mut EventList, with: &Completion<'_>, shared: &mut Vec<f64>) {
        let parents = with.parents.zip(self.parent_slot);
        for first in (0..list.heads.len()).step_by(CHUNK) {
            let events = first..list.heads.len().min(first + CHUNK);
            let mut frames = [ParentFrame::IDENTITY; CHUNK];
            if let Some((parents, slot)) = parents {
                for (frame, head) in frames.iter_mut().zip(&list.heads[events.clone()]) {
                    *frame = parents.frame_at(list.slots(head)[slot] as usize, head.moment);
                }
            }
            if let Some(look) = &self.look {
                look.run(list, events.clone(), &frames, with, shared);
            }
            let Some((parents, slot)) = parents else { continue };
            for (frame, event) in frames.iter().zip(events) {
                let (moment, slots) = (list.heads[event].moment, list.slots_mut(event));
                let vectors = [event_slot::POSITION, event_slot::VELOCITY, event_slot::NORMAL];
                let [position, velocity, normal] =
                    vectors.map(|first| Vec3::from_slice(&slots[first..]));
                let carried =
                    parents.velocity_at(slots[slot] as usize, position, moment, with.step.seconds);
                let velocity = (frame.vector(velocity) + carried).map(crate::simd::finite_number);
                let normal = match self.cause {
                    Cause::Hit(_) => frame.direction(normal),
                    _ => velocity.normalize_or(Vec3::Y),
                };
                for (vector, first) in [frame.point(position), velocity, normal].iter().zip(vectors)
                {
                    vector.write_to_slice(&mut slots[first..]);
                }
            }
        }
    }
}

impl EventLook {
    /// For at most a chunk of events, each with its frame.
    fn run(
        &self,
        list: &mut EventList,
        events: std::ops::Range<usize>,
        frames: &[ParentFrame],
        with: &Completion<'_>,
        shared: &mut Vec<f64>,
    ) {
        let (code, layout) = (&self.sampler.code, with.layout);
        let table = with
            .parents
            .and_then(|parents| parents.table(layout))
            .map(|table| FrameTable { frames, ..table });
        let context =
            Context { frames: table.as_ref(), lighting: Some(&Lighting::WHITE), ..with.context };
        machine::with_rows(layout.stride + code.registers, |rows| {
            let (chunk, registers) = rows.split_at_mut(layout.stride);
            let (chunk, registers) = (Rows::new(chunk), Rows::new(registers));
            let (machine, heads) = (
                Machine { chunk, registers, count: events.len(), context: &context },
                &list.heads[events.clone()],
            );
            for &(row, slot) in &self.rows {
                let unit = if row == row::AGE { context.plan.steps_per_second as f32 } else { 1.0 };
                heads.iter().enumerate().for_each(|(index, head)| {
                    chunk.row(row).set(index, list.slots(head)[slot] * unit)
                });
            }
            for (index, head) in heads.iter().enumerate() {
                chunk.row(layout.id).set(index, f32::from_bits(head.parent));
                table.iter().for_each(|table| chunk.row(table.row).set(index, index as f32));
            }
            let moments = heads.iter().map(|head| head.moment.into());
            with.step.load_clock(&machine, code, self.clock.as_deref(), moments, shared);
            machine.run(code);
            for (&result, slot) in self.sampler.results.iter().zip(event_slot::COMMON..) {
                let result = machine.source(result);
                events
                    .clone()
                    .enumerate()
                    .for_each(|(index, event)| list.slots_mut(event)[slot] = result.get(index));
            }
        });
    }
}
