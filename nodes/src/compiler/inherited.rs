//! Resolves what a child reads of the event that gave birth to it.

use super::state::{Moment, Origin, Storage, find, find_or_add};
use crate::lowering::Rotation;
use crate::lowering::attributes::{self, *};
use crate::lowering::terms::{Name, Term, TermId};
use crate::plan::{Operand, ParentPose, Store, System, event_slot};
use crate::{Number, Problem, Vector};

/// Where the numbers that every event has begin.
const COMMON: [(Slot, usize); 6] = [
    (POSITION, event_slot::POSITION),
    (VELOCITY, event_slot::VELOCITY),
    (NORMAL, event_slot::NORMAL),
    (COLOR, event_slot::COLOR),
    (AGE, event_slot::AGE),
    (PARENT_ID, event_slot::ID),
];

impl Storage<'_> {
    pub(super) fn inherited(&mut self, name: Name, moment: Moment) -> TermId {
        let text = self.terms.text(name);
        let (name, index) = attributes::split(&text);
        // A scale that is the same along all axes is one term, and so one row.
        let is_even_scale = name == POSE_SCALE.name && !self.pose().is_some_and(stretches);
        let text = if is_even_scale && index > 0 { &component_name(name, 3, 0) } else { &*text };
        let row_name = format!("#parent:{text}");
        if moment == Moment::Inspection {
            return self.inspect(&row_name);
        }
        let at_event = self.event_term(text);
        let term = self.remember(&row_name, at_event, moment);
        // Particles that lived before an edit added the row must not shrink to nothing.
        if name == POSE_SCALE.name && term != at_event {
            self.add_row(&row_name, 1.0);
        }
        term
    }

    fn pose(&self) -> Option<&ParentPose> {
        match &self.origin {
            Origin::Parent { system, event } => system.events[*event].pose.as_deref(),
            _ => None,
        }
    }

    fn event_term(&mut self, component: &str) -> TermId {
        let (terms, (name, index)) = (self.terms, attributes::split(component));
        let slot = |slot: usize| terms.add(Term::Event(slot as u32));
        let common = COMMON.iter().find(|(slot, _)| slot.name == name).map(|&(_, first)| first);
        if let Some(term) = self.pose().and_then(|pose| self.pose_term(pose, name, index)) {
            return term;
        }
        match (&mut self.origin, common) {
            (Origin::None, _) => {
                self.fault = Some(Problem::NoEvent);
                TermId::ZERO
            }
            (Origin::Game, None) if name == POSE_TINT.name => slot(event_slot::COLOR + index),
            (Origin::Unwired, _) | (Origin::Game, None) => {
                terms.constant(attributes::initial(component))
            }
            (_, Some(event_slot::POSITION)) if self.frame.is_some() => TermId::ZERO,
            (_, Some(first @ (event_slot::VELOCITY | event_slot::NORMAL)))
                if self.frame.is_some_and(|frame| frame.rotates) =>
            {
                let number = |id| Number { terms, id };
                let turn = [0, 1, 2, 3].map(|part| {
                    number(self.event_term(&component_name(POSE_ROTATION.name, 4, part)))
                });
                let vector = Vector::from([0, 1, 2].map(|axis| number(slot(first + axis))));
                Rotation::from(turn).inverse().apply(vector).to_array()[index].id
            }
            (_, Some(first)) => slot(first + index),
            (Origin::Parent { system, event }, None) => match carry(system, *event, component) {
                Carried::Slot(carried) => slot(carried),
                Carried::Constant(number) => terms.constant(number),
            },
        }
    }

    /// `None` if the name is no part of a pose.
    fn pose_term(&self, pose: &ParentPose, name: &str, index: usize) -> Option<TermId> {
        if name == POSE_STRETCHES.name {
            return Some(self.terms.constant(stretches(pose).into()));
        }
        let parts = [
            (POSE_ROTATION, event_slot::ROTATION, &pose.rotation[..]),
            (POSE_SCALE, event_slot::SCALE, &pose.scale),
            (POSE_TINT, event_slot::TINT, &pose.tint),
        ];
        let (_, first, operands) = parts.into_iter().find(|(slot, ..)| slot.name == name)?;
        Some(match operands[index] {
            Operand::Constant(number) => self.terms.constant(number),
            _ => self.terms.add(Term::Event((first + index) as u32)),
        })
    }
}

fn stretches(pose: &ParentPose) -> bool {
    pose.scale != [pose.scale[0]; 3]
}

enum Carried {
    Slot(usize),
    Constant(f64),
}

/// Makes one of a parent's events carry an attribute, unless that is a constant.
fn carry(parent: &mut System, event: usize, component: &str) -> Carried {
    let constant =
        find(&parent.constants, component).map(|index| parent.constants[index as usize].initial);
    let mut row = find(&parent.attributes, component);
    if row.is_none() && constant.is_none() {
        // These are stored only for those who ask.
        if let Some(value) = attributes::spawn_value(component) {
            let to = *row.insert(find_or_add(&mut parent.attributes, component));
            parent.birth.stores.push(Store { to, from: Operand::Spawn(value) });
        } else if component == HITS.name && !parent.colliders.is_empty() {
            row = Some(find_or_add(&mut parent.attributes, component));
        }
    }
    let Some(row) = row.map(Operand::Attribute) else {
        return Carried::Constant(constant.map_or(attributes::initial(component), f64::from));
    };
    let event = &mut parent.events[event];
    let place = event.carried.iter().position(|&other| other == row).unwrap_or(event.carried.len());
    if place == event.carried.len() {
        event.carried.push(row);
    }
    Carried::Slot(event.first_carried() + place)
}
