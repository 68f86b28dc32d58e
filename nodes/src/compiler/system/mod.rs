//! Makes one chain into a system, stage by stage.

mod family;
mod looks;

use super::assemble::Parts;
use super::chains::{Chain, Chains};
use super::programs::Writer;
use super::state::{Moment, Origin, State, Storage, core_attributes};
use crate::lowering::action::{Action, Stage};
use crate::lowering::attributes::{self as slots, Slot, UNLIMITED, component_name};
use crate::lowering::terms::{Term, TermId};
use crate::lowering::total_drag;
use crate::plan::operands::Operands;
use crate::plan::*;
use crate::{Diagnostic, Problem, limits};
use std::collections::BTreeMap;

pub(super) struct Task<'a> {
    pub parts: Parts<'a>,
    pub chain: &'a Chain,
    pub chains: &'a Chains,
    /// The events wired to the emitter.
    pub source: Option<EventSource>,
    /// The nodes whose outputs get probes.
    pub watched: Vec<usize>,
    pub steps_per_second: u32,
}

pub(super) struct Built {
    pub system: System,
    /// The node behind each of the system's events.
    pub firing: Vec<usize>,
}

struct Builder<'a, 'w> {
    task: Task<'a>,
    storage: Storage<'a>,
    writer: &'a mut Writer<'w>,
    diagnostics: &'a mut Vec<Diagnostic>,
    system: System,
    firing: Vec<usize>,
    kept: Vec<TermId>,
    /// The length of a row of the particles' grid, or 0.
    columns: u32,
    /// What the look stage begins with.
    first_look: State,
}

pub(super) fn build<'a>(
    task: Task<'a>,
    origin: Origin<'a>,
    writer: &'a mut Writer<'_>,
    diagnostics: &'a mut Vec<Diagnostic>,
) -> Built {
    let parent = family::link(task.chain.inheritance, &origin);
    let storage = Storage {
        frame: parent.and_then(|link| link.frame),
        terms: task.parts.terms,
        steps_per_second: task.steps_per_second.into(),
        origin,
        has_colliders: task.actions().any(|(_, action)| matches!(action, Action::Collide(_))),
        attributes: core_attributes(),
        constants: BTreeMap::new(),
        remembered: BTreeMap::new(),
        fault: None,
    };
    let emitter = &task.parts.nodes[task.chain.trunk[0]];
    let system = System {
        name: emitter.id.clone(),
        parent,
        is_scenery: emitter.is_scenery,
        ..System::default()
    };
    let mut builder = Builder {
        task,
        storage,
        writer,
        diagnostics,
        system,
        firing: Vec::new(),
        kept: Vec::new(),
        columns: 0,
        first_look: State::default(),
    };
    builder.emission();
    let mut born = builder.run(Stage::Birth, Moment::Birth);
    if builder.choose_rows(&mut born) {
        builder.step();
        builder.after();
        builder.renderers();
        builder.relate();
        builder.birth(born);
        builder.probes();
    }
    builder.finish()
}

impl<'a> Task<'a> {
    fn interactions(&self) -> impl Iterator<Item = &'a Interaction> + use<'a> {
        self.actions().filter_map(|(_, action)| match action {
            Action::Interact(interaction) => Some(interaction),
            _ => None,
        })
    }

    /// The trunk's actions, each with its node.
    fn actions(&self) -> impl Iterator<Item = (usize, &'a Action)> + use<'a> {
        let lowered = self.parts.lowered;
        self.chain
            .trunk
            .iter()
            .flat_map(move |&node| lowered[node].actions.iter().map(move |action| (node, action)))
    }
}

fn operands_of(part: &mut impl Operands) -> impl Iterator<Item = &mut Operand> {
    part.operands().into_iter().map(|(operand, _)| operand)
}

impl Builder<'_, '_> {
    fn resolve(&mut self, node: usize, term: TermId, state: &mut State, moment: Moment) -> TermId {
        let resolved = self.storage.resolve(term, state, moment);
        if let Some(problem) = self.storage.fault.take() {
            self.diagnostics.push(Diagnostic::at(&self.task.parts.nodes[node].id, None, problem));
        }
        resolved
    }

    /// A part of the plan whose placeholders hold resolved terms.
    fn resolved<P: Operands + Clone>(
        &mut self,
        node: usize,
        part: &P,
        state: &mut State,
        moment: Moment,
    ) -> P {
        let mut part = part.clone();
        for operand in operands_of(&mut part) {
            if let Some(term) = TermId::from_placeholder(*operand) {
                *operand = self.resolve(node, term, state, moment).placeholder();
            }
        }
        part
    }

    /// One component of a slot as a stage has left it.
    fn outcome(&mut self, slot: Slot, index: usize, state: &mut State, moment: Moment) -> TermId {
        let terms = self.storage.terms;
        let name = terms.name(&component_name(slot.name, slot.initial.len(), index));
        self.storage.resolve(terms.add(Term::Read(name)), state, moment)
    }

    /// The same, unless no node has changed it.
    fn changed(&mut self, slot: Slot, state: &mut State) -> Option<Operand> {
        let term = self.outcome(slot, 0, state, Moment::Life);
        (self.storage.terms.value(term) != Some(slot.initial[0])).then(|| term.placeholder())
    }

    /// Makes one node's writes of a stage.
    fn apply(&mut self, node: usize, stage: Stage, state: &mut State, moment: Moment) {
        let mut writes = Vec::new();
        for action in &self.task.parts.lowered[node].actions {
            if let Action::Set { stage: at, values } = action
                && *at == stage
            {
                writes.extend(
                    values
                        .iter()
                        .map(|&(name, term)| (name, self.resolve(node, term, state, moment))),
                );
            }
        }
        writes.into_iter().for_each(|(name, term)| state.write(name, term));
    }

    fn run(&mut self, stage: Stage, moment: Moment) -> State {
        let mut state = State::default();
        for &node in &self.task.chain.trunk {
            self.apply(node, stage, &mut state, moment);
        }
        state
    }

    fn emission(&mut self) {
        for (node, action) in self.task.actions() {
            let Action::Emit { emission, space, capacity, .. } = action else { continue };
            let mut emission = self.resolved(node, emission, &mut State::default(), Moment::Event);
            let counting = self.writer.program(&[], operands_of(&mut emission).collect(), None);
            self.system.emission = match (emission, self.task.source) {
                (Emission::Events { count, .. }, Some(source)) => {
                    Emission::Events { source, program: counting, count }
                }
                (Emission::Events { .. }, None) => Emission::Never,
                (emission, _) => emission,
            };
            self.system.capacity = *capacity;
            self.system.space = match &self.storage.origin {
                Origin::Parent { system, .. } if self.storage.frame.is_some() => system.space,
                _ => *space,
            };
        }
    }

    /// Stores the attributes that differ between particles or change. False if there are too many.
    fn choose_rows(&mut self, born: &mut State) -> bool {
        let terms = self.storage.terms;
        let columns = self.outcome(slots::COLUMNS, 0, born, Moment::Birth);
        self.columns = terms.value(columns).unwrap_or(0.0) as u32;
        let mut changing = Vec::new();
        for (_, action) in self.task.actions() {
            if let Action::Set { stage: Stage::Forces, values } = action {
                changing.extend(values.iter().map(|&(name, _)| name));
            }
        }
        if self.keeps_axes() {
            changing.extend(attribute_name::AXES.map(|name| terms.name(name)));
        }
        changing.sort();
        changing.dedup();
        // By their text, so that the rows do not depend on the rest of the graph.
        let names: BTreeMap<_, _> = born
            .written
            .keys()
            .chain(&changing)
            .map(|&name| (terms.text(name), name))
            .filter(|(text, _)| !text.starts_with('~'))
            .collect();
        if names.len() > limits::ATTRIBUTES {
            let problem = Problem::Limit { what: "attributes", limit: limits::ATTRIBUTES };
            self.diagnostics.push(Diagnostic::at(&self.system.name, None, problem));
            return false;
        }
        for (text, name) in names {
            let constant = born.written.get(&name).and_then(|&term| terms.value(term));
            match constant {
                Some(number)
                    if changing.binary_search(&name).is_err()
                        && !CORE_ATTRIBUTES.contains(&&*text) =>
                {
                    self.storage.constants.insert(name, number.clamp(-UNLIMITED, UNLIMITED));
                }
                _ => drop(self.storage.row(&text)),
            }
        }
        if self.task.interactions().any(|found| matches!(found, Interaction::Springs { .. })) {
            for (axis, name) in attribute_name::HOME.into_iter().enumerate() {
                self.storage.add_row(name, UNLIMITED as f32);
                let position = self.outcome(slots::POSITION, axis, born, Moment::Birth);
                born.write(terms.name(name), position);
            }
        }
        true
    }

    /// The stores of all rows that a stage has written.
    fn stores(&mut self, state: &State) -> Vec<(u32, TermId)> {
        let terms = self.storage.terms;
        let store = |(attribute, row): (&Attribute, u32)| {
            let term = self
                .storage
                .stored_form(&attribute.name, *state.written.get(&terms.name(&attribute.name))?);
            (terms.get(term) != Term::Stored(row)).then_some((row, term))
        };
        self.storage.attributes.iter().zip(0..).filter_map(store).collect()
    }

    fn step(&mut self) {
        let mut state = self.run(Stage::Forces, Moment::Life);
        let terms = self.storage.terms;
        let is_pulled = self.task.interactions().any(|interaction| !interaction.constrains());
        let drag = total_drag(self.storage.terms);
        let mut motion = Motion {
            acceleration: [0, 1, 2].map(|axis| {
                let forces = self.outcome(slots::ACCELERATION, axis, &mut state, Moment::Life);
                let pull = is_pulled
                    .then(|| terms.add(Term::Stored(self.storage.row(attribute_name::PULL[axis]))));
                terms.call(Function::Add, &[forces, pull.unwrap_or(TermId::ZERO)], 0).placeholder()
            }),
            drag: self.storage.resolve(drag, &mut state, Moment::Life).placeholder(),
            max_speed: self.changed(slots::MAX_SPEED, &mut state),
            travel: self.changed(slots::TRAVEL, &mut state),
        };
        let (mut colliders, mut interactions) = (Vec::new(), Vec::new());
        for (node, action) in self.task.actions() {
            match action {
                Action::Collide(collider) => {
                    let collider = self.resolved(node, collider, &mut state, Moment::Life);
                    if collider.response == Response::Stick {
                        self.storage.row(attribute_name::STUCK);
                    }
                    if TermId::from_placeholder(collider.die_after)
                        .is_some_and(|term| term != TermId::ZERO)
                    {
                        self.storage.add_row(attribute_name::DEADLINE, LARGEST);
                    }
                    self.fire(node, Cause::Hit(colliders.len() as u32));
                    colliders.push(collider);
                }
                Action::Interact(interaction) => {
                    let mut interaction = interaction.clone();
                    if let Interaction::Springs { columns: Some(columns), .. } = &mut interaction {
                        // 0 asks for the rows of the chain's grid_source.
                        *columns = if *columns == 0 { self.columns } else { *columns };
                        if *columns == 0 {
                            let problem = Problem::Other("a grid of springs needs a grid_source before it, or a number of columns".into());
                            self.diagnostics.push(Diagnostic::at(
                                &self.task.parts.nodes[node].id,
                                Some("columns"),
                                problem,
                            ));
                        }
                    }
                    interactions.push(interaction);
                }
                _ => {}
            }
        }
        self.keep_heading(&motion, colliders.is_empty() && interactions.is_empty(), &mut state);
        let stores = self.stores(&state);
        let operands = operands_of(&mut motion)
            .chain(colliders.iter_mut().flat_map(operands_of))
            .chain(interactions.iter_mut().flat_map(operands_of));
        self.system.step = self.writer.program(&stores, operands.collect(), Some(&mut self.kept));
        (self.system.motion, self.system.colliders, self.system.interactions) =
            (motion, colliders, interactions);
    }

    /// Adds an event, if anything takes it.
    fn fire(&mut self, node: usize, mut cause: Cause) {
        if !self.task.chains.is_heard[node] {
            return;
        }
        let id = &self.task.parts.nodes[node].id;
        if let Cause::Interval { due: row, .. } | Cause::Condition { was: row, .. } = &mut cause {
            *row = self.storage.row(&format!("#event:{id}"));
        }
        if let Cause::Interval { repeats: Some(repeats), .. } = &mut cause {
            repeats.fired = self.storage.row(&format!("#fired:{id}"));
        }
        self.firing.push(node);
        self.system.events.push(Event { cause, carried: Vec::new(), pose: None });
    }

    fn after(&mut self) {
        let mut state = self.run(Stage::Death, Moment::Life);
        self.system.kill = self.changed(slots::KILL, &mut state);
        for (node, action) in self.task.actions() {
            if let Action::Fire(cause) = action {
                let cause = self.resolved(node, cause, &mut state, Moment::Life);
                self.fire(node, cause);
            }
        }
        let causes = self.system.events.iter_mut().flat_map(|event| operands_of(&mut event.cause));
        self.system.after = self.writer.program(
            &[],
            causes.chain(&mut self.system.kill).collect(),
            Some(&mut self.kept),
        );
    }

    /// Comes last, since the later stages say which of the event's numbers must be remembered.
    fn birth(&mut self, mut born: State) {
        let mut stores = self.stores(&born);
        stores.extend(self.storage.remembered.iter().map(|(&row, &term)| (row, term)));
        stores.retain(|&(row, term)| {
            self.storage.terms.value(term)
                != Some(self.storage.attributes[row as usize].initial.into())
        });
        self.system.discard = self.changed(slots::DISCARD, &mut born);
        self.system.birth =
            self.writer.program(&stores, self.system.discard.iter_mut().collect(), None);
        let kept: Vec<(u32, TermId)> = (0..).zip(self.kept.iter().copied()).collect();
        self.system.kept = self.writer.program(&kept, Vec::new(), None);
    }

    fn probes(&mut self) {
        let parts = self.task.parts;
        let mut state = State::default();
        for (mut probe, value) in self.task.watched.iter().flat_map(|&node| parts.probes_of(node)) {
            probe.components = value
                .components()
                .map(|component| {
                    self.storage.resolve(component.id, &mut state, Moment::Inspection).placeholder()
                })
                .collect();
            if self.storage.fault.take().is_some() {
                state = State::default();
            } else {
                self.system.probes.push(probe);
            }
        }
        let operands = self.system.probes.iter_mut().flat_map(|probe| &mut probe.components);
        self.system.probe = self.writer.program(&[], operands.collect(), None);
    }

    fn finish(mut self) -> Built {
        let terms = self.storage.terms;
        let constant = |(&name, &number): (&_, &f64)| Attribute {
            name: terms.text(name).to_string(),
            initial: number as f32,
        };
        self.system.constants = self.storage.constants.iter().map(constant).collect();
        self.system.constants.sort_by(|a, b| a.name.cmp(&b.name));
        self.system.attributes = self.storage.attributes;
        Built { system: self.system, firing: self.firing }
    }
}
