//! The rate of all of a chain's drags together.

use super::attributes::{ACCELERATION, DRAG, QUADRATIC_DRAG, Slot, VELOCITY, component_name};
use super::terms::{Term, TermId, Terms};
use super::{Number, Quantity};

/// To be read after the last force.
///
/// Quadratic drag takes the speed s at the step's end, from s · (1 + (linear + quadratic · s) · dt)
/// = |velocity + acceleration · dt|. With the speed at its start, a light particle would swing
/// about its terminal speed for ever.
pub(crate) fn total_drag(terms: &Terms) -> TermId {
    let number = |term| Number { terms, id: terms.add(term) };
    let read = |slot: Slot| {
        let name = |index| terms.name(&component_name(slot.name, slot.initial.len(), index));
        Quantity::from_fn(slot.initial.len(), |index| number(Term::Read(name(index))))
    };
    let [linear, quadratic] = [DRAG, QUADRATIC_DRAG].map(|slot| read(slot).component(0));
    let span = number(Term::Span);
    let unchecked = (read(VELOCITY).to_vector() + read(ACCELERATION).to_vector() * span).length();
    let half = (1.0 + linear * span) * 0.5;
    let speed = unchecked / (half + (half * half + quadratic * span * unchecked).sqrt());
    (linear + quadratic * speed).id
}
