//! Reads and changes the particles that pass through the node being lowered.

use super::action::{Action, Stage};
use super::attributes::{self as slots, Slot, component_name};
use super::terms::{Name, Term};
use super::{Color, Lowering, Number, Quantity, Rotation, Vector};
use crate::plan::Function;
use crate::{Problem, names};

/// Whose attribute is meant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Owner {
    Particle,
    /// The parent, at the event that caused the birth.
    Parent,
}

impl<'a> Lowering<'a> {
    fn component_names(&self, name: &str, width: usize) -> impl Iterator<Item = Name> {
        (0..width).map(move |index| self.terms.name(&component_name(name, width, index)))
    }

    pub(super) fn read_named(&self, owner: Owner, name: &str, width: usize) -> Quantity<'a> {
        Quantity::from_fn(width, |index| {
            let name = self.terms.name(&component_name(name, width, index));
            let term =
                if owner == Owner::Parent { Term::Inherited(name) } else { Term::Read(name) };
            Number { terms: self.terms, id: self.terms.add(term) }
        })
    }

    pub(super) fn write_named(&self, stage: Stage, name: &str, value: Quantity<'a>) {
        let ids = value.components().map(|component| component.id);
        self.act(Action::Set {
            stage,
            values: self.component_names(name, value.width()).zip(ids).collect(),
        });
    }

    pub(crate) fn read(&self, slot: Slot) -> Quantity<'a> {
        self.read_named(Owner::Particle, slot.name, slot.initial.len())
    }

    pub(crate) fn read_number(&self, slot: Slot) -> Number<'a> {
        self.read(slot).component(0)
    }

    pub(crate) fn inherited(&self, slot: Slot) -> Quantity<'a> {
        self.read_named(Owner::Parent, slot.name, slot.initial.len())
    }

    /// All that a node writes in one stage is computed from what earlier nodes left.
    pub(crate) fn write(&self, stage: Stage, slot: Slot, value: impl Into<Quantity<'a>>) {
        self.write_named(stage, slot.name, value.into().widen(slot.initial.len()));
    }

    /// Combines a value with what the slot holds, this node's earlier writes included.
    pub(crate) fn combine(
        &self,
        stage: Stage,
        slot: Slot,
        value: impl Into<Quantity<'a>>,
        join: fn(Number<'a>, Number<'a>) -> Number<'a>,
    ) {
        let names: Vec<Name> = self.component_names(slot.name, slot.initial.len()).collect();
        let held = Quantity::from_fn(names.len(), |index| {
            let result = self.result.borrow();
            let written = result.actions.iter().rev().find_map(|action| match action {
                Action::Set { stage: at, values } if *at == stage => {
                    values.iter().find(|(name, _)| *name == names[index])
                }
                _ => None,
            });
            let id =
                written.map_or_else(|| self.terms.add(Term::Read(names[index])), |&(_, id)| id);
            Number { terms: self.terms, id }
        });
        self.write(
            stage,
            slot,
            Quantity::zip([held, value.into()], |[held, value]| join(held, value)),
        );
    }

    /// The particle's place: in the effect's space, or in its parent's frame if it lives there.
    pub fn position(&self) -> Vector<'a> {
        self.read(slots::POSITION).to_vector()
    }

    /// The particle's velocity.
    pub fn velocity(&self) -> Vector<'a> {
        self.read(slots::VELOCITY).to_vector()
    }

    /// The share of its lifetime that the particle has lived, from 0 to 1.
    pub fn life(&self) -> Number<'a> {
        self.read_number(slots::AGE) / self.read_number(slots::LIFETIME)
    }

    /// The particle's mass, never quite 0.
    pub fn mass(&self) -> Number<'a> {
        self.read_number(slots::MASS).max(1e-6)
    }

    /// The seconds of this step that the particle lives through.
    pub(crate) fn span(&self) -> Number<'a> {
        Number { terms: self.terms, id: self.terms.add(Term::Span) }
    }

    /// Any attribute that the `attribute` node can name.
    pub fn attribute(&self, name: &str) -> Quantity<'a> {
        self.attribute_of(Owner::Particle, name, "name")
    }

    /// An unknown name is reported on `port`, once all nodes are lowered.
    pub(crate) fn attribute_of(&self, owner: Owner, name: &str, port: &str) -> Quantity<'a> {
        let read = |slot: Slot| self.read_named(owner, slot.name, slot.initial.len());
        if let Some(&slot) = slots::BUILT_IN.iter().find(|slot| names::same(slot.name, name)) {
            return read(slot);
        }
        match (name.to_lowercase().as_str(), owner) {
            ("speed", _) => read(slots::VELOCITY).to_vector().length().into(),
            ("life", _) => {
                (read(slots::AGE).component(0) / read(slots::LIFETIME).component(0)).min(1.0).into()
            }
            ("id", Owner::Particle) => self.call::<1>(Function::Id(0), &[])[0].into(),
            ("id", Owner::Parent) => read(slots::PARENT_ID),
            ("normal", Owner::Parent) => read(slots::NORMAL),
            // A graph's own attribute of either name comes first.
            (derived @ ("fraction" | "index"), _)
                if !self.resources.borrow_mut().user_attributes.is_set(name) =>
            {
                let [index, count] =
                    [slots::INDEX, slots::COUNT].map(|slot| read(slot).component(0));
                if derived == "index" { index } else { index / (count - 1.0) }.into()
            }
            _ => {
                let width =
                    self.resources.borrow_mut().user_attributes.read(name, self.node.id, port);
                self.read_named(owner, name, width)
            }
        }
    }

    /// Writes a built-in attribute or one of the user's, and reports faults on `name` and `value`.
    pub(crate) fn set_attribute(&self, stage: Stage, name: &str, value: Quantity<'a>) {
        let slot = slots::BUILT_IN.iter().find(|slot| names::same(slot.name, name));
        let derived =
            ["speed", "life", "id"].into_iter().find(|derived| names::same(derived, name));
        let takes_number = derived.is_some() || slot.is_some_and(|slot| slot.initial.len() == 1);
        if takes_number && value.width() > 1 {
            return self.report(
                "value",
                Problem::WrongWire { found: value.port_type(), expected: crate::PortType::Number },
            );
        }
        match (slot, derived) {
            (Some(&slot), _) => self.write(stage, slot, value),
            (_, Some("speed")) => {
                self.write(stage, slots::VELOCITY, self.velocity().normalize() * value.component(0))
            }
            (_, Some("life")) => self.write(
                stage,
                slots::AGE,
                value.component(0) * self.read_number(slots::LIFETIME),
            ),
            (_, Some(_)) => self.fail("name", "a particle's id cannot be set"),
            _ if !names::is_identifier(name) => self.report("name", Problem::BadName(name.into())),
            _ => {
                let width = self.resources.borrow_mut().user_attributes.write(name, value.width());
                self.write_named(stage, name, value.widen(width));
            }
        }
    }

    /// An offset or a velocity, scaled and turned as a child's emitter says.
    fn at_birth(&self, vector: Vector<'a>) -> Vector<'a> {
        let scaled = vector.scaled(self.read(slots::BIRTH_SCALE).to_vector());
        Rotation::from(self.read(slots::BIRTH_ROTATION)).apply(scaled)
    }

    /// Acts as a source: adds to the position at birth. `offset` is from `center`, and `outward`
    /// is a unit vector for `outward_velocity`.
    pub fn place(&self, center: Vector<'a>, offset: Vector<'a>, outward: Vector<'a>) {
        self.combine(Stage::Birth, slots::POSITION, self.at_birth(center + offset), |a, b| a + b);
        self.write(Stage::Birth, slots::OUTWARD, outward);
        self.write(Stage::Birth, slots::REACH, offset.length());
    }

    /// Adds to the velocity at birth.
    pub fn launch(&self, velocity: Vector<'a>) {
        self.combine(Stage::Birth, slots::VELOCITY, self.at_birth(velocity), |a, b| a + b);
    }

    /// Acts as a force: adds an acceleration in every step.
    pub fn accelerate(&self, acceleration: Vector<'a>) {
        self.combine(Stage::Forces, slots::ACCELERATION, acceleration, |a, b| a + b);
    }

    /// Acts as a drag: draws the velocity toward another at this rate per second, and never past it.
    pub fn drag_toward(&self, velocity: Vector<'a>, rate: Number<'a>) {
        let rate = rate.clamp(0.0, 1e9);
        self.accelerate(velocity * rate);
        self.combine(Stage::Forces, slots::DRAG, rate, |a, b| a + b);
    }

    /// Kills the particle at the end of any step in which the condition is not 0.
    pub fn kill_if(&self, condition: Number<'a>) {
        self.combine(Stage::Death, slots::KILL, condition.abs(), |a, b| a + b);
    }

    /// Multiplies the color that is drawn.
    pub fn tint(&self, color: Color<'a>) {
        self.combine(Stage::Look, slots::COLOR, color, |a, b| a * b);
        self.combine(Stage::Look, slots::FADE, color.alpha, |a, b| a * b);
    }

    /// Multiplies the size that is drawn.
    pub fn scale(&self, factor: Number<'a>) {
        self.combine(Stage::Look, slots::SIZE, factor, |a, b| a * b);
        self.combine(Stage::Look, slots::GROWTH, factor, |a, b| a * b);
    }
}
