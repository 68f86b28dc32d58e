//! How a particle lies in the effect's space, as the look nodes so far have left it.
//!
//! Its rotation is frame · axes · own · spin. Each factor that a chain does not use is a constant,
//! and costs nothing.

use super::action::{Action, Stage};
use super::attributes::{self as slots, Slot, component_name};
use super::terms::{Term, Terms};
use super::{Lowering, Number, Owner, Quantity, Rotation, Vector};
use crate::plan::Function;

#[derive(Clone, Copy)]
pub(crate) struct Pose<'a>(pub &'a Terms);

impl<'a> Pose<'a> {
    pub fn read(self, slot: Slot) -> Quantity<'a> {
        let (terms, width) = (self.0, slot.initial.len());
        Quantity::from_fn(width, |index| {
            let name = terms.name(&component_name(slot.name, width, index));
            Number { terms, id: terms.add(Term::Read(name)) }
        })
    }

    fn number(self, slot: Slot) -> Number<'a> {
        self.read(slot).component(0)
    }

    /// The particle's position in the effect's space.
    pub fn position(self) -> Vector<'a> {
        let own = self.read(slots::POSITION).to_vector();
        let placed = Vector::from(Number::call(self.0, Function::FramePoint, &own.to_array()));
        placed.when(self.number(slots::IN_FRAME), own)
    }

    /// A direction of the chain in the effect's space.
    pub fn direction(self, direction: Vector<'a>) -> Vector<'a> {
        Rotation::from(self.read(slots::FRAME_ROTATION)).apply(direction)
    }

    /// The particle's velocity within its frame, along the effect's axes.
    pub fn velocity(self) -> Vector<'a> {
        let own = self.read(slots::VELOCITY).to_vector();
        let scaled = own.scaled(self.read(slots::INHERITED_SCALE).to_vector());
        self.direction(scaled.when(self.number(slots::IN_FRAME), own))
    }

    /// What the rotation nodes give.
    pub fn own_rotation(self) -> Rotation<'a> {
        self.read(slots::ROTATION).into()
    }

    /// The spin's angle in radians.
    pub fn angle(self) -> Number<'a> {
        (self.number(slots::ANGLE) + self.number(slots::SPIN) * self.number(slots::AGE))
            .to_radians()
    }

    /// Its own rotation, and last the spin about the spin's axis.
    pub fn spun_rotation(self) -> Rotation<'a> {
        let axis = self.read(slots::SPIN_AXIS).to_vector().direction();
        Rotation::about(axis, self.angle()).then(self.own_rotation())
    }

    /// One of the particle's own rotations in the effect's space.
    pub fn in_effect(self, own: Rotation<'a>) -> Rotation<'a> {
        own.then(self.read(slots::AXES).into()).then(self.read(slots::FRAME_ROTATION).into())
    }

    /// The factors of the size along the axes of a shape that is turned by `own`. A parent that is
    /// stretched does not shear it: each axis gets the length that the stretch would give it.
    pub fn factors(self, own: Option<Rotation<'a>>) -> Vector<'a> {
        let parent = self.read(slots::INHERITED_SCALE).to_vector().map(Number::abs);
        let inherited = own.map_or(parent, |own| {
            let lengths =
                [0, 1, 2].map(|axis| own.apply(parent.axis(axis)).scaled(parent).length());
            let is_stretched = (parent.x - parent.y).abs() + (parent.x - parent.z).abs();
            Vector::from(lengths).when(is_stretched, parent)
        });
        let proportions = [slots::WIDTH, slots::HEIGHT, slots::WIDTH].map(|slot| self.number(slot));
        Vector::from(proportions)
            .scaled(self.read(slots::AXIS_FACTORS).to_vector())
            .scaled(inherited)
    }

    /// Such factors with the signs taken out that `scale_axes` has put in.
    pub fn unmirrored(self, factors: Vector<'a>) -> Vector<'a> {
        factors.zip(self.read(slots::AXIS_FACTORS).to_vector(), |factor, axis| {
            axis.less(0.0).select(-factor, factor)
        })
    }
}

impl<'a> Lowering<'a> {
    pub(crate) fn pose(&self) -> Pose<'a> {
        Pose(self.terms)
    }

    /// Turns the particle about its own axes, by a rotation that is read at each moment.
    pub(crate) fn turn(&self, rotation: Rotation<'a>) {
        self.act(Action::KeepAxes);
        self.write(Stage::Look, slots::ROTATION, rotation.then(self.pose().own_rotation()));
    }

    /// The same, by one that is read at birth. It is stored by itself, so that it keeps its place
    /// among the other turns of the chain.
    pub(crate) fn turn_at_birth(&self, rotation: Rotation<'a>) {
        let name = format!("{}:{}", slots::TURN.name, self.node.id);
        self.write_named(Stage::Birth, &name, rotation.into());
        self.turn(self.read_named(Owner::Particle, &name, 4).into());
    }

    /// Replaces the rotation by one that is given along the chain's axes.
    pub(crate) fn set_rotation(&self, rotation: Rotation<'a>) {
        let axes = Rotation::from(self.read(slots::AXES));
        self.write(Stage::Look, slots::ROTATION, rotation.then(axes.inverse()));
    }
}
