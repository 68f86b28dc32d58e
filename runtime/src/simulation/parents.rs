//! A system's record of the particles that its own follow or die with. It is part of its state.
//!
//! Each child holds an index into the records, and each record the id of a parent. So no child can
//! pass to another parent, however those move about in memory.

use super::events::{EventHead, EventList};
use super::{LookSampler, Step, SystemCode, SystemState};
use crate::machine::{FrameTable, Machine, ParentFrame, Translator};
use crate::storage::{CHUNK, Layout, Storage, row};
use crate::transform::Pose;
use emberwire_nodes::plan::{Frame, ParentLink, Plan, System, event_slot};
use foldhash::HashMap;
use glam::Vec3;

/// The records that no child holds are dropped once in so many steps.
const SWEEP_STEPS: u64 = 64;
/// An f32 holds every index below this. Children of further parents get none.
const MOST_RECORDS: usize = 1 << 24;

pub struct ParentCode {
    pub link: ParentLink,
    /// The index and the name of the parents' system.
    pub system: usize,
    pub name: String,
    /// The indices of the lists of the events that give birth, and of the parents' deaths.
    births: usize,
    deaths: usize,
    /// For a frame, the numbers of a [`ParentFrame`]: after a step, and at the drawn moment.
    after_step: Option<LookSampler>,
    pub drawn: Option<LookSampler>,
}

impl ParentCode {
    pub(super) fn new(system: &System, plan: &Plan, earlier: &[SystemCode]) -> Option<Self> {
        let (link, (parent, event)) = (system.parent?, system.parent_event()?);
        let (declared, code) = (&plan.systems[parent], &earlier[parent]);
        let pose = link.frame.and(declared.events[event].pose.as_ref());
        let sampler = |translator| {
            pose.map(|pose| {
                LookSampler::new(
                    translator,
                    &pose.program,
                    &[&pose.position[..], &pose.rotation, &pose.scale].concat(),
                )
            })
        };
        let mut drawn = sampler(Translator::new(code.layout.kept).for_drawing(plan));
        drawn.iter_mut().for_each(|drawn| drawn.code.needs.rows.push(code.layout.id));
        Some(Self {
            link,
            system: parent,
            name: declared.name.clone(),
            births: code.first_list + event,
            deaths: code.parent_deaths[event]?,
            after_step: sampler(Translator::new(code.layout.kept).pruned()),
            drawn,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParentStatus {
    Alive,
    /// It died in the last step.
    Dying,
    Dead,
}

#[derive(Clone, Copy, Debug)]
pub struct ParentRecord {
    pub id: u32,
    pub status: ParentStatus,
    /// The moments of the last step at which it had its earlier frame and its latest.
    pub from: f32,
    pub until: f32,
    pub earlier: ParentFrame,
}

impl ParentRecord {
    /// The first record, for particles that have no parent.
    pub const NONE: Self = Self {
        id: 0,
        status: ParentStatus::Dead,
        from: 0.0,
        until: 1.0,
        earlier: ParentFrame::IDENTITY,
    };
}

#[derive(Clone, Debug, Default)]
pub struct Parents {
    pub frame: Option<Frame>,
    pub records: Vec<ParentRecord>,
    /// The latest frame of each record, in the space that the parents are held in.
    pub frames: Vec<ParentFrame>,
    /// The records of the living, by their ids. Nothing depends on its order.
    living: HashMap<u32, u32>,
    /// The record of each of the step's events, or while sweeping, where each record goes.
    indices: Vec<u32>,
}

impl Parents {
    /// As before the first step. It keeps its memory.
    pub fn reset(&mut self, frame: Option<Frame>) {
        self.frame = frame;
        self.records.clear();
        self.frames.clear();
        self.living.clear();
        self.push(ParentRecord::NONE, ParentFrame::IDENTITY);
    }

    pub fn push(&mut self, record: ParentRecord, frame: ParentFrame) {
        if record.status == ParentStatus::Alive {
            self.living.insert(record.id, self.records.len() as u32);
        }
        self.records.push(record);
        self.frames.push(frame);
    }

    /// `None` if the children live in no frame.
    pub fn table(&self, layout: &Layout) -> Option<FrameTable<'_>> {
        Some(FrameTable { frames: &self.frames, parts: self.frame?, row: layout.parent? })
    }

    pub(super) fn of_event(&self, event: usize) -> u32 {
        self.indices[event]
    }

    /// The index of a particle's record, held within the list.
    #[inline]
    pub fn of_particle(&self, particles: &Storage, layout: &Layout, particle: usize) -> usize {
        layout
            .parent
            .map_or(0, |row| (particles.get(row, particle) as usize).min(self.records.len() - 1))
    }

    /// A frame at a moment of the last step.
    pub fn frame_at(&self, index: usize, moment: f32) -> ParentFrame {
        let index = index.min(self.records.len() - 1);
        let ParentRecord { from, until, earlier, .. } = &self.records[index];
        match moment < *until && from < until {
            true => earlier.lerp(&self.frames[index], ((moment - from) / (until - from)).max(0.0)),
            false => self.frames[index],
        }
    }

    /// How fast a frame carried one of its points along, at a moment of the last step.
    pub fn velocity_at(&self, index: usize, point: Vec3, moment: f32, step_seconds: f64) -> Vec3 {
        let index = index.min(self.records.len() - 1);
        let ParentRecord { from, until, earlier, .. } = &self.records[index];
        // Over a shorter time, the distance is mostly rounding.
        if moment > *until || until - from < 1e-3 {
            return Vec3::ZERO;
        }
        (self.frames[index].point(point) - earlier.point(point))
            / ((until - from) * step_seconds as f32)
    }

    /// Gives `found` the record and the frame of each particle of a chunk that is a living parent.
    #[inline]
    pub fn read_frames(
        &self,
        machine: &Machine<'_>,
        sampler: &LookSampler,
        found: impl FnMut(usize, ParentFrame),
    ) {
        read_frames(&self.living, self.frame.unwrap_or_default(), machine, sampler, found);
    }

    pub fn rebase(&mut self, change: &Pose) {
        let Some(parts) = self.frame else { return };
        let earlier = self.records.iter_mut().map(|record| &mut record.earlier);
        self.frames.iter_mut().chain(earlier).for_each(|frame| frame.rebase(change, parts));
    }

    /// Brings the records to the end of the step that the parents have just taken.
    fn follow(
        &mut self,
        code: &ParentCode,
        parents: &mut SystemState,
        parent_code: &SystemCode,
        step: &Step<'_>,
        lists: &[EventList],
    ) {
        let parts = self.frame;
        let frame_of = |list: &EventList, head: &EventHead| {
            let slot = |number| {
                if number < 3 {
                    event_slot::POSITION + number
                } else {
                    event_slot::ROTATION + number - 3
                }
            };
            parts.map_or(ParentFrame::IDENTITY, |parts| {
                ParentFrame::from_fn(parts, |number| list.slots(head)[slot(number)])
            })
        };
        self.indices.clear();
        for (record, frame) in self.records.iter_mut().zip(&self.frames) {
            // A parent counts as gone from the step's start, until it is seen below.
            let is_alive = record.status == ParentStatus::Alive;
            record.status = if is_alive { ParentStatus::Dying } else { ParentStatus::Dead };
            (record.from, record.until, record.earlier) = (0.0, 0.0, *frame);
        }
        let (births, deaths) = (&lists[code.births], &lists[code.deaths]);
        for head in &births.heads {
            let (id, from, next) = (head.parent, head.moment, self.records.len() as u32);
            let index = if self.records.len() < MOST_RECORDS {
                *self.living.entry(id).or_insert(next)
            } else {
                0
            };
            if index == next {
                let earlier = frame_of(births, head);
                self.push(
                    ParentRecord { id, status: ParentStatus::Dying, from, until: from, earlier },
                    earlier,
                );
            }
            self.indices.push(index);
        }
        if self.living.is_empty() {
            return;
        }
        for head in &deaths.heads {
            if let Some(&index) = self.living.get(&head.parent) {
                self.records[index as usize].until = head.moment;
                self.frames[index as usize] = frame_of(deaths, head);
            }
        }
        let Self { records, frames, living, .. } = self;
        let mut see = |index: usize, frame: ParentFrame| {
            (records[index].status, records[index].until, frames[index]) =
                (ParentStatus::Alive, 1.0, frame);
        };
        match code.after_step.as_ref().zip(parts) {
            Some((sampler, parts)) => {
                sampler.run_after_step(parents, parent_code, step, |machine| {
                    read_frames(living, parts, machine, sampler, &mut see);
                })
            }
            None => {
                let found = parents
                    .particles
                    .column(parent_code.layout.id)
                    .filter_map(|id| living.get(&id.to_bits()));
                found.for_each(|&index| see(index as usize, ParentFrame::IDENTITY));
            }
        }
        for record in records.iter().filter(|record| record.status == ParentStatus::Dying) {
            living.remove(&record.id);
        }
    }

    /// Drops the records that no child holds, and keeps the order of the others.
    fn sweep(&mut self, children: &mut Storage, row: usize) {
        let last = self.records.len() - 1;
        self.indices.clear();
        self.indices.resize(self.records.len(), 0);
        children.column(row).for_each(|index| self.indices[(index as usize).min(last)] = 1);
        self.indices[0] = 0;
        self.living.clear();
        let mut kept = 1;
        for old in 1..=last {
            if self.indices[old] != 0 {
                (self.records[kept], self.frames[kept]) = (self.records[old], self.frames[old]);
                if self.records[kept].status == ParentStatus::Alive {
                    self.living.insert(self.records[kept].id, kept as u32);
                }
                self.indices[old] = kept as u32;
                kept += 1;
            }
        }
        self.records.truncate(kept);
        self.frames.truncate(kept);
        children
            .column_mut(row)
            .for_each(|index| *index = self.indices[(*index as usize).min(last)] as f32);
    }

    /// Makes each child whose parent dies in this step die at the same moment. `spans` are those of
    /// the newborns.
    pub(super) fn end_lives(
        &self,
        children: &mut Storage,
        layout: &Layout,
        spans: &[f32],
        step: &Step<'_>,
    ) {
        if !self.records.iter().any(|record| record.status == ParentStatus::Dying) {
            return;
        }
        let (old, limit) = (children.len() - spans.len(), layout.deadline.unwrap_or(row::LIFETIME));
        for child in 0..children.len() {
            let record = &self.records[self.of_particle(children, layout, child)];
            if record.status == ParentStatus::Dying {
                let born = child.checked_sub(old).map_or(0.0, |newborn| 1.0 - spans[newborn]);
                let age = children.get(row::AGE, child) + (record.until - born).max(0.0);
                let limits = children.chunk_of(child).row(limit);
                limits.set(child % CHUNK, limits.get(child % CHUNK).min(age * step.seconds as f32));
            }
        }
    }
}

#[inline]
fn read_frames(
    living: &HashMap<u32, u32>,
    parts: Frame,
    machine: &Machine<'_>,
    sampler: &LookSampler,
    mut found: impl FnMut(usize, ParentFrame),
) {
    let numbers: [_; ParentFrame::NUMBERS] =
        std::array::from_fn(|number| machine.source(sampler.results[number]));
    for particle in 0..machine.count {
        if let Some(&index) = living.get(&machine.id(particle)) {
            found(
                index as usize,
                ParentFrame::from_fn(parts, |number| numbers[number].get(particle)),
            );
        }
    }
}

impl SystemState {
    /// Comes after the parents' step, and before its own.
    pub fn follow_parents(
        &mut self,
        code: &SystemCode,
        earlier: &mut [Self],
        codes: &[SystemCode],
        step: &Step<'_>,
        lists: &[EventList],
    ) {
        let (Some(parents), Some(link), Some(row)) =
            (&mut self.parents, &code.parent, code.layout.parent)
        else {
            return;
        };
        let is_due = step.count.is_multiple_of(SWEEP_STEPS) && parents.records.len() > 1;
        if is_due || parents.records.len() > 2 * self.particles.len() + 1024 {
            parents.sweep(&mut self.particles, row);
        }
        parents.follow(link, &mut earlier[link.system], &codes[link.system], step, lists);
    }

    /// The frame that a particle lived in at a moment of the last step, if any.
    #[inline]
    pub fn frame_of(&self, layout: &Layout, particle: usize, moment: f32) -> Option<ParentFrame> {
        let parents = self.parents.as_deref().filter(|parents| parents.frame.is_some())?;
        Some(parents.frame_at(parents.of_particle(&self.particles, layout, particle), moment))
    }

    /// A particle's position after the last step, in the effect's space.
    #[inline]
    pub fn position_of(&self, layout: &Layout, particle: usize) -> Vec3 {
        let own = self.particles.vector(row::POSITION, particle);
        self.frame_of(layout, particle, 1.0).map_or(own, |frame| frame.point(own))
    }
}
