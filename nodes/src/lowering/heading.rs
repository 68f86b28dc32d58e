//! The way that a particle points: along its velocity, and at rest along the last one that it had.

use super::action::Action;
use super::attributes::{HEADING, Slot, VELOCITY, component_name};
use super::terms::{Term, Terms};
use super::{Lowering, Number, Vector};

/// In m/s. Below it, the direction of a velocity is only what rounding has left.
const REST_SPEED: f64 = 1e-3;

/// The velocity, or else the kept heading. A particle that was never faster follows any velocity.
pub(crate) fn current_heading(terms: &Terms) -> Vector<'_> {
    let read = |slot: Slot| {
        Vector::from([0, 1, 2].map(|axis| {
            let name = terms.name(&component_name(slot.name, 3, axis));
            Number { terms, id: terms.add(Term::Read(name)) }
        }))
    };
    let (velocity, kept) = (read(VELOCITY), read(HEADING));
    let slowest = kept.dot(kept).min(REST_SPEED * REST_SPEED);
    kept.when(slowest.select(velocity.dot(velocity).less(slowest), 0.0), velocity)
}

impl<'a> Lowering<'a> {
    /// For a look. It is not of unit length, and is zero for a particle that has never moved.
    pub(crate) fn heading(&self) -> Vector<'a> {
        self.act(Action::KeepHeading);
        current_heading(self.terms)
    }
}
