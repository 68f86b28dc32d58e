//! Resolves what a node's inputs see: the attributes as the earlier nodes have left them.

use crate::Problem;
use crate::lowering::attributes::{self, AGE, HITS};
use crate::lowering::terms::{Name, Term, TermId, Terms};
use crate::plan::{Attribute, CORE_ATTRIBUTES, Frame, Function, LARGEST, System};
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
    /// Their parent's frame, if the particles live in it.
    pub frame: Option<Frame>,
    pub has_colliders: bool,
    pub attributes: Vec<Attribute>,
    pub constants: BTreeMap<Name, f64>,
    /// The numbers of the event and the spawn that are stored at birth for later stages, by row.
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

pub(super) fn find(attributes: &[Attribute], name: &str) -> Option<u32> {
    attributes.iter().position(|attribute| attribute.name == name).map(|row| row as u32)
}

pub(super) fn find_or_add(attributes: &mut Vec<Attribute>, name: &str) -> u32 {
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

    /// A term that exists only at birth. For later moments it is stored in the row of this name.
    pub(super) fn remember(&mut self, row_name: &str, at_birth: TermId, moment: Moment) -> TermId {
        let row = match moment {
            Moment::Event | Moment::Birth => return at_birth,
            _ if self.terms.value(at_birth).is_some() => return at_birth,
            Moment::Life => self.row(row_name),
            Moment::Inspection => return self.inspect(row_name),
        };
        self.remembered.insert(row, at_birth);
        self.terms.add(Term::Stored(row))
    }

    /// A row that `remember` has added, or else a fault.
    pub(super) fn inspect(&mut self, row_name: &str) -> TermId {
        let row = find(&self.attributes, row_name);
        self.fault = row.map_or(Some(Problem::NoEvent), |_| self.fault.take());
        row.map_or(TermId::ZERO, |row| self.terms.add(Term::Stored(row)))
    }

    /// An attribute at the start of a stage.
    fn unwritten(&mut self, name: Name, moment: Moment) -> TermId {
        let text = self.terms.text(name);
        if let Some(value) = attributes::spawn_value(&text).filter(|_| moment != Moment::Event) {
            return self.remember(&text, self.terms.add(Term::Spawn(value)), moment);
        }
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
}
