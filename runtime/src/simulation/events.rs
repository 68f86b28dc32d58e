//! The events of a step, and the ways in which particles fire them.

use super::chunk_step::Chunk;
use super::event_code::EventCode;
use super::system_code::SystemCode;
use crate::compact_sort::wide_key;
use crate::machine::{Machine, register};
use crate::storage::{ChunkMask, row};
use emberwire_nodes::plan::{Cause, event_slot};
use glam::Vec3;

/// One list holds no more in a step. The rest are counted, so that their children show as dropped.
const MOST_EVENTS: usize = 1 << 21;
/// The slots that the lists of all an effect's systems share evenly.
const MOST_SLOTS: usize = 1 << 27;
/// An empty list takes over the buffers of one with more events than this.
const MOST_COPIED: usize = 4096;
/// A particle fires no more interval events in a step.
const MOST_INTERVALS: f64 = 65_536.0;

#[derive(Clone, Copy)]
pub struct EventHead {
    /// When in the step, from 0 to 1.
    pub moment: f32,
    /// The id of the particle that fired it.
    pub parent: u32,
    /// The index of its first slot.
    first: u32,
}

/// A corner of a particle's path within a step, at a contact.
pub struct PathVertex {
    /// The particle's place in its chunk.
    pub index: usize,
    /// The share of its span that has passed.
    pub share: f32,
    pub position: Vec3,
    /// The velocity with which it arrived.
    pub velocity: Vec3,
}

#[derive(Default)]
pub struct EventList {
    pub heads: Vec<EventHead>,
    slots: Vec<f32>,
    pub lost: u64,
    /// For interval events: the path vertices of the chunk that is being stepped, in order.
    pub(super) path_vertices: Vec<PathVertex>,
}

impl EventList {
    pub fn clear(&mut self) {
        self.heads.clear();
        self.slots.clear();
        self.lost = 0;
    }

    /// The slots that each has room for, if an effect has so many lists.
    pub fn room(lists: usize) -> usize {
        MOST_SLOTS / lists.max(2)
    }

    fn is_full(&self, room: usize) -> bool {
        self.heads.len() >= MOST_EVENTS || self.slots.len() >= room
    }

    pub fn push(
        &mut self,
        room: usize,
        moment: f32,
        parent: u32,
        slots: impl IntoIterator<Item = f32>,
    ) {
        if self.is_full(room) {
            self.lost += 1;
            return;
        }
        // Adding 0 turns −0 into 0, so that the bits sort like the numbers.
        self.heads.push(EventHead {
            moment: moment.clamp(0.0, 1.0) + 0.0,
            parent,
            first: self.slots.len() as u32,
        });
        self.slots.extend(slots);
    }

    /// The result is the same however the events were split between lists.
    pub fn take_from(&mut self, other: &mut Self, room: usize) {
        // Buffers that trade places each have to grow to the largest use, so few events are copied.
        if self.heads.is_empty() && self.lost == 0 && other.heads.len() > MOST_COPIED {
            std::mem::swap(self, other);
        } else {
            let width = other.slots.len() / other.heads.len().max(1);
            for head in &other.heads {
                self.push(
                    room,
                    head.moment,
                    head.parent,
                    other.slots(head)[..width].iter().copied(),
                );
            }
            self.lost += other.lost;
        }
        other.clear();
    }

    /// By time, then by the parent's id, then by the order in which that parent fired them.
    pub fn sort(&mut self, keys: &mut Vec<u128>) {
        if self.heads.len() < 2 {
            return;
        }
        keys.clear();
        keys.extend(
            self.heads
                .iter()
                .map(|head| wide_key([0, head.moment.to_bits(), head.parent, head.first])),
        );
        keys.sort_unstable();
        for (head, &key) in self.heads.iter_mut().zip(&*keys) {
            *head = EventHead {
                moment: f32::from_bits((key >> 64) as u32),
                parent: (key >> 32) as u32,
                first: key as u32,
            };
        }
    }

    /// An event's slots, and whatever follows them.
    #[inline]
    pub fn slots(&self, head: &EventHead) -> &[f32] {
        &self.slots[head.first as usize..]
    }

    #[inline]
    pub fn slots_mut(&mut self, event: usize) -> &mut [f32] {
        &mut self.slots[self.heads[event].first as usize..]
    }

    pub fn vector(&self, head: &EventHead, first: usize) -> Vec3 {
        Vec3::from_slice(&self.slots(head)[first..])
    }
}

/// A particle's state at an event.
pub struct EventSample {
    pub moment: f32,
    pub position: Vec3,
    pub velocity: Vec3,
    /// `None` is the direction of travel.
    pub normal: Option<Vec3>,
    /// In seconds.
    pub age: f32,
}

impl EventSample {
    /// The slots that every event has.
    pub fn slots(&self, color: [f32; 4], id: u32) -> [f32; event_slot::COMMON] {
        let mut slots = [0.0; event_slot::COMMON];
        self.position.write_to_slice(&mut slots[event_slot::POSITION..]);
        self.velocity.write_to_slice(&mut slots[event_slot::VELOCITY..]);
        self.normal
            .unwrap_or_else(|| self.velocity.normalize_or(Vec3::Y))
            .write_to_slice(&mut slots[event_slot::NORMAL..]);
        slots[event_slot::COLOR..][..4].copy_from_slice(&color);
        (slots[event_slot::AGE], slots[event_slot::ID]) = (self.age, id as f32);
        slots
    }

    pub fn record(
        &self,
        machine: &Machine<'_>,
        code: &SystemCode,
        event: &EventCode,
        index: usize,
        list: &mut EventList,
    ) {
        let color = code.color.map(|channel| machine.source(channel.into()).get(index));
        let carried = event.carried.iter().map(|&slot| machine.source(slot).get(index));
        list.push(
            event.room,
            self.moment,
            machine.id(index),
            self.slots(color, machine.id(index)).into_iter().chain(carried),
        );
    }
}

impl Chunk<'_> {
    /// The particle after a share of its span, interpolated along its path through the contacts.
    fn sample(&self, index: usize, share: f32, path_vertices: &[PathVertex]) -> EventSample {
        let Machine { chunk, registers, .. } = self.machine;
        let (span, reached) = (self.span_steps(index), registers.row(register::REACHED).get(index));
        let own = &path_vertices[path_vertices.partition_point(|vertex| vertex.index < index)..];
        let own = || own.iter().take_while(|vertex| vertex.index == index);
        let (from, start) = match own().take_while(|vertex| vertex.share <= share).last() {
            Some(vertex) => (vertex.share, vertex.position),
            None => (0.0, registers.vector(register::START).get(index)),
        };
        let (to, end, velocity) = match own().find(|vertex| vertex.share > share) {
            Some(vertex) => (vertex.share, vertex.position, vertex.velocity),
            None => (
                reached,
                chunk.vector(row::POSITION).get(index),
                chunk.vector(row::VELOCITY).get(index),
            ),
        };
        let left = (1.0 - share) * span;
        EventSample {
            moment: 1.0 - left,
            position: if share < to {
                start + (end - start) * ((share - from) / (to - from))
            } else {
                end
            },
            velocity,
            normal: None,
            age: (chunk.row(row::AGE).get(index) - left) * self.step.seconds as f32,
        }
    }

    /// The share of its span that a particle was alive for.
    fn lived(&self, index: usize, dead: &ChunkMask) -> f32 {
        if dead.has(index) {
            self.life_share(index).min(self.machine.registers.row(register::REACHED).get(index))
        } else {
            1.0
        }
    }

    /// Fires all but births and hits.
    pub(super) fn fire(&self, dead: &ChunkMask, lists: &mut [EventList]) {
        let machine = &self.machine;
        for (event, list) in self.code.events.iter().zip(lists) {
            let input = machine.source(event.input);
            match event.cause {
                Cause::Birth | Cause::Hit(_) => {}
                Cause::Death => dead.for_each(machine.count, |index| {
                    self.sample(index, self.lived(index, dead), &[])
                        .record(machine, self.code, event, index, list);
                }),
                Cause::Condition { was, .. } => {
                    let was = machine.chunk.row(was as usize);
                    for index in 0..machine.count {
                        let holds = input.get(index) != 0.0;
                        if holds && was.get(index) == 0.0 {
                            self.sample(index, self.lived(index, dead), &[])
                                .record(machine, self.code, event, index, list);
                        }
                        was.set(index, holds.into());
                    }
                }
                Cause::Interval { due, .. } => {
                    for index in 0..machine.count {
                        self.fire_intervals(event, due as usize, index, dead, list);
                    }
                    list.path_vertices.clear();
                }
            }
        }
    }

    fn fire_intervals(
        &self,
        event: &EventCode,
        due_row: usize,
        index: usize,
        dead: &ChunkMask,
        list: &mut EventList,
    ) {
        let machine = &self.machine;
        let (dues, span) = (machine.chunk.row(due_row), self.span_steps(index));
        let rate = f64::from(machine.source(event.input).get(index).max(0.0));
        let per_span = (rate * self.step.seconds * f64::from(span)).min(MOST_INTERVALS);
        // The share of the span that passes before the delay is over.
        let waited = event.delay.map_or(0.0, |delay| {
            let start = f64::from(machine.chunk.row(row::AGE).get(index) - span);
            let steps = f64::from(machine.source(delay).get(index)) / self.step.seconds;
            if steps > start.max(0.0) { ((steps - start) / f64::from(span)).min(1.0) } else { 0.0 }
        });
        let (due, passed) = (
            f64::from(dues.get(index)).clamp(-1.0, 1.0),
            per_span * (f64::from(self.lived(index, dead)) - waited).max(0.0),
        );
        // An event at the moment of death never happens, at any step rate. The tolerance for that
        // covers the rounding of the age; within life, an event is only put off to the next step.
        let tolerance = if dead.has(index) {
            1e-3 + 1e-6
                * rate
                * f64::from(machine.chunk.row(row::LIFETIME).get(index).clamp(0.0, 100.0))
        } else {
            1e-3 * per_span.min(1.0)
        };
        let mut count =
            if per_span > 0.0 { (passed - due - tolerance).ceil().max(0.0) } else { 0.0 };
        dues.set(index, (due + count - passed) as f32);
        if let Some((most, fired)) = event.repeats {
            let (most, fired) =
                (f64::from(machine.source(most).get(index)), machine.chunk.row(fired));
            if most > 0.0 {
                count = count.min((most - f64::from(fired.get(index))).max(0.0));
            }
            fired.set(index, fired.get(index) + count as f32);
        }
        for nth in 0..count as u64 {
            if list.is_full(event.room) {
                list.lost += count as u64 - nth;
                break;
            }
            let share = (waited + (due + nth as f64) / per_span).max(0.0) as f32;
            self.sample(index, share, &list.path_vertices)
                .record(machine, self.code, event, index, list);
        }
    }
}
