//! A system as it is run: its rows, and its programs translated for the machine.

use super::event_code::{EventCode, EventTranslator};
use super::trail_history::HistoryCode;
use super::{EventList, ParentCode, SpawnDependency};
use crate::Plan;
use crate::interactions::InteractionCode;
use crate::machine::{Code, Entry, SharedCode, Slot, Translator};
use crate::storage::{Attribute, Layout, row};
use emberwire_nodes::plan::{Cause, Emission, EventSource, Form, Shape, Space, attribute_name};

pub struct MotionCode {
    /// All are uniform, or none is.
    pub acceleration: [Slot; 3],
    pub drag: Slot,
    pub max_speed: Option<Slot>,
    pub travel: Option<Slot>,
    /// Whether all particles have the same drag, and no limit or pace.
    pub is_damped_alike: bool,
}

pub struct ColliderCode {
    pub restitution: Slot,
    pub friction: Slot,
    pub radius: Slot,
    pub die_after: Slot,
}

/// The events that an emitter takes.
pub struct EventInput {
    /// The index of their list.
    pub list: usize,
    pub code: Code,
    pub count: Slot,
}

pub struct SystemCode {
    pub layout: Layout,
    pub event_input: Option<EventInput>,
    /// The space that births are given in.
    pub birth_space: Space,
    /// What the rows that the birth program leaves alone begin as.
    pub initial: Vec<(usize, f32)>,
    pub birth: Code,
    pub spawn_dependency: SpawnDependency,
    /// The shared operations to run for each birth; `None` is all that depend on time.
    pub clock: Option<Vec<Entry>>,
    pub discard: Option<Slot>,
    pub kept: Code,
    pub step: Code,
    pub motion: MotionCode,
    pub colliders: Vec<ColliderCode>,
    pub interactions: InteractionCode,
    pub after: Code,
    pub kill: Option<Slot>,
    /// The plan's, and then the runtime's own.
    pub events: Vec<EventCode>,
    /// For each of the plan's events that has children who follow it, the list of the parents' deaths.
    pub parent_deaths: Vec<Option<usize>>,
    pub parent: Option<ParentCode>,
    /// The index of the list of its first event.
    pub first_list: usize,
    pub color: [Attribute; 4],
    /// Whether a contact does more than move or kill a particle.
    pub hears_contacts: bool,
    /// Whether it has events other than births and hits, which may fall anywhere on a step's path.
    pub samples_paths: bool,
    /// Whether a chunk's contacts can wait for those of the next: they read no register, and nothing in
    /// the chunk's step reads what they do.
    pub defers_contacts: bool,
    /// Whether anything reads where a particle was before it moved.
    pub keeps_start: bool,
    /// Whether a program reads the seconds of the step that each particle lives through.
    pub reads_span: bool,
    /// Whether every particle stores its previous position: the step program or an interaction
    /// writes positions, or a pace changes the motion.
    pub always_stores_previous: bool,
    pub has_game_collider: bool,
    pub history: HistoryCode,
    /// The most that any of its stepping programs needs.
    pub registers: usize,
}

impl SystemCode {
    /// One for each of a plan's systems.
    pub fn all(plan: &Plan, shared: &SharedCode) -> Vec<Self> {
        let mut is_followed: Vec<_> =
            plan.systems.iter().map(|system| vec![false; system.events.len()]).collect();
        let mut lists = 0;
        for system in &plan.systems {
            let parent = system.parent.and(system.parent_event());
            parent.into_iter().for_each(|(parent, event)| is_followed[parent][event] = true);
            let lingering = system
                .renderers
                .iter()
                .filter(|renderer| matches!(renderer.form, Form::Trails { lingers: true, .. }));
            lists += system.events.len() + parent.iter().len() + lingering.count();
        }
        let mut codes = Vec::new();
        for is_followed in &is_followed {
            codes.push(Self::new(plan, shared, &codes, is_followed, EventList::room(lists)));
        }
        codes
    }

    /// The lists that a step of these systems needs: the game's, and then each system's.
    pub fn list_count(plan: &Plan, systems: &[Self]) -> usize {
        systems.last().map_or(plan.triggers.len(), |last| last.first_list + last.events.len())
    }

    /// Whether its particles live in their parents' frames.
    #[inline]
    pub fn has_frames(&self) -> bool {
        self.parent.as_ref().is_some_and(|parent| parent.link.frame.is_some())
    }

    /// The system after the `earlier` ones.
    fn new(
        plan: &Plan,
        shared: &SharedCode,
        earlier: &[Self],
        is_followed: &[bool],
        room: usize,
    ) -> Self {
        let (system, first_list) = (&plan.systems[earlier.len()], Self::list_count(plan, earlier));
        let layout = Layout::new(system);
        let translator = || Translator::new(layout.kept);

        let mut birth_space = Space::Local;
        let mut event_input = None;
        if let Emission::Events { source, program, count } = &system.emission {
            birth_space = match source {
                EventSource::System { system, .. } => plan.systems[*system as usize].space,
                EventSource::Game(_) => Space::World,
            };
            let mut counting = translator().for_births(&shared.is_timed).program(program, 0);
            event_input = Some(EventInput {
                list: Self::list_of(*source, earlier),
                count: counting.slot(*count),
                code: counting.finish(),
            });
        }
        let mut birth = translator().for_births(&shared.is_timed).program(&system.birth, 0);
        let discard = system.discard.map(|discard| birth.slot(discard));
        let birth = birth.finish();
        let clocked = birth
            .from_clock
            .iter()
            .chain(event_input.iter().flat_map(|event_input| &event_input.code.from_clock));
        let clock = shared.timed_behind(plan, clocked.map(|preload| preload.from));
        let is_stored = |row: usize| birth.stores.iter().any(|&(stored, _)| stored == row);
        let initial = system
            .attributes
            .iter()
            .map(|attribute| attribute.initial)
            .enumerate()
            .filter(|&(row, _)| !is_stored(row))
            .collect();

        let mut step = translator().program(&system.step, 0);
        let (mut acceleration, drag) =
            (step.slots(system.motion.acceleration), step.slot(system.motion.drag));
        if !acceleration.iter().all(|slot| slot.is_uniform()) {
            acceleration = system.motion.acceleration.map(|operand| step.in_row(operand));
        }
        let [max_speed, travel] = [system.motion.max_speed, system.motion.travel]
            .map(|operand| operand.map(|operand| step.slot(operand)));
        let is_damped_alike = drag.is_uniform() && max_speed.or(travel).is_none();
        let motion = MotionCode { acceleration, drag, max_speed, travel, is_damped_alike };
        let colliders: Vec<ColliderCode> = system
            .colliders
            .iter()
            .map(|collider| {
                let [restitution, friction, radius, die_after] = step.slots([
                    collider.restitution,
                    collider.friction,
                    collider.particle_radius,
                    collider.die_after,
                ]);
                ColliderCode { restitution, friction, radius, die_after }
            })
            .collect();

        let mut after = translator().program(&system.after, 0);
        let event_translator = EventTranslator { plan, system, shared, layout: &layout, room };
        let mut events: Vec<EventCode> = system
            .events
            .iter()
            .map(|event| event_translator.declared(event, &mut after))
            .collect();
        let deaths_of = |(event, &is_followed): (_, &bool)| {
            is_followed.then(|| {
                events.push(event_translator.parent_deaths(event));
                first_list + events.len() - 1
            })
        };
        let parent_deaths = system.events.iter().zip(is_followed).map(deaths_of).collect();
        let history = HistoryCode::new(&event_translator, &mut events);
        let kill = system.kill.map(|kill| after.slot(kill));

        let samples_paths =
            events.iter().any(|event| !matches!(event.cause, Cause::Birth | Cause::Hit(_)));
        let hears_contacts = events.iter().any(|event| event.cause != Cause::Birth)
            || layout.hits.or(layout.deadline).is_some()
            || layout.solver_rows.is_some();
        let (kept, step, after) = (
            translator().program(&system.kept, layout.kept).finish(),
            step.finish(),
            after.finish(),
        );
        let read = colliders
            .iter()
            .flat_map(|code| [code.restitution, code.friction, code.radius, code.die_after]);
        let mut read = read.chain(events.iter().flat_map(|event| event.carried.iter().copied()));
        let defers_contacts = !samples_paths
            && after.is_empty()
            && kill.is_none()
            && layout.deadline.is_none()
            && !read.any(|slot| matches!(slot, Slot::Register(_)));
        let radii = colliders.iter().map(|code| code.radius).collect();
        let programs = [&birth, &kept, &step, &after]
            .into_iter()
            .chain(event_input.iter().map(|event_input| &event_input.code));
        Self {
            registers: programs.map(|code| code.registers).max().unwrap_or(0),
            always_stores_previous: layout.solver_rows.is_some()
                || motion.travel.is_some()
                || step.stores.iter().any(|&(row, _)| row < row::VELOCITY),
            defers_contacts,
            keeps_start: samples_paths || !colliders.is_empty() || layout.stuck.is_some(),
            reads_span: step.reads_span || after.reads_span,
            history,
            parent_deaths,
            parent: ParentCode::new(system, plan, earlier),
            has_game_collider: system
                .colliders
                .iter()
                .any(|collider| collider.shape == Shape::Game),
            color: attribute_name::COLOR.map(|name| Attribute::of(system, name, 1.0)),
            interactions: InteractionCode::new(system, layout, radii),
            layout,
            event_input,
            birth_space,
            initial,
            birth,
            spawn_dependency: SpawnDependency::of(system, &shared.is_timed),
            clock,
            discard,
            kept,
            step,
            motion,
            colliders,
            after,
            kill,
            events,
            first_list,
            hears_contacts,
            samples_paths,
        }
    }

    /// The index of the list that holds a source's events.
    pub fn list_of(source: EventSource, systems: &[Self]) -> usize {
        match source {
            EventSource::System { system, event } => {
                systems[system as usize].first_list + event as usize
            }
            EventSource::Game(trigger) => trigger as usize,
        }
    }
}
