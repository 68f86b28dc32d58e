//! Resolves what a node's inputs see: the attributes as the earlier nodes have left them.

use crate::Problem;
use crate::lowering::attributes::{self, AGE, COLOR, HITS, NORMAL, PARENT_ID, POSITION, VELOCITY};
use crate::lowering::terms::{Name, Term, TermId, Terms};
use crate::plan::{Attribute, CORE_ATTRIBUTES, Function, LARGEST, Operand, System, event_slot};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// The terms that the nodes of one stage have written so far.
#[derive(Clone, Default)]
pub(super) struct State {
    pub written: BTreeMap<Name, TermId>,
    /// Terms resolved under this state, and the names that they read.
    resolved: HashMap<TermId, TermId>,
    read: HashSet<Name>,
}

impl State {
    pub fn write(&mut self, name: Name, term: TermId) {
        self.written.insert(name, term);
        if self.read.contains(&name) {
            self.resolved = HashMap::default();
            self.read.clear();
        }
    }

    /// The same writes, for another branch.
    pub fn fork(&self) -> Self {
        Self { written: self.written.clone(), ..Self::default() }
    }
}

/// When in a particle's existence a term is computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    /// For an event, before there is a particle.
    Event,
    Birth,
    Life,
    /// In life, but with no right to store anything more.
    Inspection,
}

/// Where a system's events come from.
pub(super) enum Origin<'a> {
    /// It has none.
    None,
    /// It takes events, but nothing that fires any is wired to it.
    Unwired,
    Game,
    Parent {
        system: &'a mut System,
        event: usize,
    },
}

/// The attributes of the system being assembled.
pub(super) struct Storage<'a> {
    pub terms: &'a Terms,
    pub steps_per_second: f64,
    pub origin: Origin<'a>,
    pub has_colliders: bool,
    pub attributes: Vec<Attribute>,
    pub constants: BTreeMap<Name, f64>,
    /// The event's numbers that are stored at birth for later stages, by row.
    pub remembered: BTreeMap<u32, TermId>,
    /// What went wrong in the last `resolve`.
    pub fault: Option<Problem>,
}

pub(super) fn core_attributes() -> Vec<Attribute> {
    CORE_ATTRIBUTES.map(attribute).into()
}

fn attribute(name: &str) -> Attribute {
    Attribute { name: name.into(), initial: attributes::initial(name) as f32 }
}

fn find(attributes: &[Attribute], name: &str) -> Option<u32> {
    attributes.iter().position(|attribute| attribute.name == name).map(|row| row as u32)
}

fn find_or_add(attributes: &mut Vec<Attribute>, name: &str) -> u32 {
    find(attributes, name).unwrap_or_else(|| {
        attributes.push(attribute(name));
        attributes.len() as u32 - 1
    })
}

impl Storage<'_> {
    pub fn row(&mut self, name: &str) -> u32 {
        find_or_add(&mut self.attributes, name)
    }

    /// A row that begins at a number other than 0.
    pub fn add_row(&mut self, name: &str, initial: f32) -> u32 {
        let row = self.row(name);
        self.attributes[row as usize].initial = initial.clamp(-LARGEST, LARGEST);
        row
    }

    /// A term as the row of this name stores it.
    pub fn stored_form(&self, name: &str, term: TermId) -> TermId {
        let factor = if name == AGE.name { self.steps_per_second } else { 1.0 };
        self.terms.call(Function::Multiply, &[term, self.terms.constant(factor)], 0)
    }

    pub fn resolve(&mut self, term: TermId, state: &mut State, moment: Moment) -> TermId {
        let terms = self.terms;
        let State { written, resolved, read } = state;
        terms.rewrite(
            term,
            resolved,
            |depends| depends.chain,
            |leaf| match leaf {
                Term::Read(name) => {
                    read.insert(name);
                    Some(
                        written.get(&name).copied().unwrap_or_else(|| self.unwritten(name, moment)),
                    )
                }
                Term::Inherited(name) => Some(self.inherited(name, moment)),
                _ => None,
            },
        )
    }

    /// An attribute at the start of a stage.
    fn unwritten(&mut self, name: Name, moment: Moment) -> TermId {
        let text = self.terms.text(name);
        let initial =
            self.constants.get(&name).copied().unwrap_or_else(|| attributes::initial(&text));
        let row = match moment {
            Moment::Event => {
                self.fault = Some(Problem::NoParticle);
                None
            }
            Moment::Birth => None,
            Moment::Life if *text == *HITS.name && self.has_colliders => {
                self.constants.remove(&name);
                Some(
                    find(&self.attributes, &text)
                        .unwrap_or_else(|| self.add_row(&text, initial as f32)),
                )
            }
            Moment::Life | Moment::Inspection => find(&self.attributes, &text),
        };
        let Some(row) = row else { return self.terms.constant(initial) };
        let factor = if *text == *AGE.name { 1.0 / self.steps_per_second } else { 1.0 };
        self.terms.call(
            Function::Multiply,
            &[self.terms.add(Term::Stored(row)), self.terms.constant(factor)],
            0,
        )
    }

    fn inherited(&mut self, name: Name, moment: Moment) -> TermId {
        let text = self.terms.text(name);
        let row_name = format!("#parent:{text}");
        if moment == Moment::Inspection {
            let row = find(&self.attributes, &row_name);
            self.fault = row.map_or(Some(Problem::NoEvent), |_| self.fault.take());
            return row.map_or(TermId::ZERO, |row| self.terms.add(Term::Stored(row)));
        }
        let at_event = self.event_term(&text);
        if moment != Moment::Life || self.terms.value(at_event).is_some() {
            return at_event;
        }
        let row = self.row(&row_name);
        self.remembered.insert(row, at_event);
        self.terms.add(Term::Stored(row))
    }

    fn event_term(&mut self, component: &str) -> TermId {
        let (name, index) = attributes::split(component);
        let fixed = [
            (POSITION, event_slot::POSITION),
            (VELOCITY, event_slot::VELOCITY),
            (NORMAL, event_slot::NORMAL),
            (COLOR, event_slot::COLOR),
            (AGE, event_slot::AGE),
            (PARENT_ID, event_slot::ID),
        ];
        let slot = match (&mut self.origin, fixed.iter().find(|(slot, _)| slot.name == name)) {
            (Origin::None, _) => {
                self.fault = Some(Problem::NoEvent);
                return TermId::ZERO;
            }
            (Origin::Unwired, _) | (Origin::Game, None) => {
                return self.terms.constant(attributes::initial(component));
            }
            (_, Some((_, first))) => first + index,
            (Origin::Parent { system, event }, None) => {
                let constant = find(&system.constants, component)
                    .map(|index| system.constants[index as usize].initial);
                let counts_hits =
                    name == HITS.name && !system.colliders.is_empty() && constant.is_none();
                let row = if counts_hits {
                    Some(find_or_add(&mut system.attributes, name))
                } else {
                    find(&system.attributes, component)
                };
                let Some(row) = row else {
                    return self
                        .terms
                        .constant(constant.map_or(attributes::initial(component), f64::from));
                };
                let carried = &mut system.events[*event].carried;
                let place = carried
                    .iter()
                    .position(|&other| other == Operand::Attribute(row))
                    .unwrap_or(carried.len());
                if place == carried.len() {
                    carried.push(Operand::Attribute(row));
                }
                event_slot::CARRIED + place
            }
        };
        self.terms.add(Term::Event(slot as u32))
    }
}
