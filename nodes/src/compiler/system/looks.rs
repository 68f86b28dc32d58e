//! The look stage of a system: its renderers, and what the step must store for them.

use super::{Builder, operands_of};
use crate::Number;
use crate::compiler::state::{Moment, State};
use crate::lowering::action::{Action, Stage};
use crate::lowering::current_heading;
use crate::lowering::terms::{Term, TermId};
use crate::plan::*;
use foldhash::HashMap;

impl Builder<'_, '_> {
    /// Makes the step store the heading, if a look reads it and the particles can come to rest.
    pub(super) fn keep_heading(&mut self, motion: &Motion, flies_freely: bool, state: &mut State) {
        let (terms, lowered) = (self.storage.terms, self.task.parts.lowered);
        let mut actions = self.task.chain.members.iter().flat_map(|&node| &lowered[node].actions);
        if !actions.any(|action| matches!(action, Action::KeepHeading)) {
            return;
        }
        let constant =
            |operand| TermId::from_placeholder(operand).and_then(|term| terms.value(term));
        let sets_velocity =
            CORE_ATTRIBUTES[3..6].iter().any(|name| state.written.contains_key(&terms.name(name)));
        let is_ballistic = flies_freely
            && !sets_velocity
            && motion.max_speed.is_none()
            && constant(motion.drag) == Some(0.0);
        let names = attribute_name::HEADING.map(|name| terms.name(name));
        if let (true, [Some(x), Some(y), Some(z)]) =
            (is_ballistic, motion.acceleration.map(constant))
        {
            // Under a constant force it rests only where it turns back, having come against the force.
            for (name, acceleration) in names.into_iter().zip([x, y, z]) {
                self.first_look.write(name, terms.constant(-1e-9 * acceleration));
            }
            return;
        }
        attribute_name::HEADING.into_iter().for_each(|name| _ = self.storage.row(name));
        for (name, component) in names.into_iter().zip(current_heading(terms).to_array()) {
            state.write(
                name,
                self.storage.resolve(component.id, &mut State::default(), Moment::Life),
            );
        }
    }

    pub(super) fn renderers(&mut self) {
        let mut drawn = Vec::new();
        let mut pending = vec![(self.task.chain.trunk[0], self.first_look.fork())];
        while let Some((node, mut state)) = pending.pop() {
            self.apply(node, Stage::Look, &mut state, Moment::Life);
            for action in &self.task.parts.lowered[node].actions {
                if let Action::Draw { renderer, earlier } = action {
                    drawn.push((node, self.renderer(node, renderer, *earlier, &mut state)));
                }
            }
            if let [first, others @ ..] = &self.task.chains.next[node][..] {
                pending.extend(others.iter().map(|&other| (other, state.fork())));
                pending.push((*first, state));
            }
        }
        drawn.sort_by_key(|&(node, _)| node);
        self.system.renderers = drawn.into_iter().map(|(_, renderer)| renderer).collect();
    }

    fn renderer(
        &mut self,
        node: usize,
        declared: &Renderer,
        earlier: Option<TermId>,
        state: &mut State,
    ) -> Renderer {
        let mut renderer = self.resolved(node, declared, state, Moment::Life);
        let is_cloth = |interaction: &Interaction| match interaction {
            Interaction::Springs { columns, .. } => *columns,
            _ => None,
        };
        match (&mut renderer.form, earlier) {
            (Form::Lines { tail_size, tail_color, .. }, Some(seconds)) => {
                let seconds = self.resolve(node, seconds, state, Moment::Life);
                self.read_earlier(tail_color.iter_mut().chain([tail_size]), seconds);
            }
            (Form::Trails { width, tint, .. }, _) => {
                (*width, *tint) = (self.writer.curve(*width), self.writer.curve(*tint))
            }
            (Form::Ribbon { columns: columns @ None }, _) => {
                *columns = self.system.interactions.iter().find_map(is_cloth)
            }
            _ => {}
        }
        renderer.look =
            self.writer.program(&[], operands_of(&mut renderer).collect(), Some(&mut self.kept));
        if let Form::Sprites { facing: Facing::Screen | Facing::Camera, detail, .. } =
            &mut renderer.form
        {
            detail.take_if(|detail| {
                let SpriteDetail { height, motion, angle, frame, .. } = **detail;
                height == renderer.size
                    && motion
                        .iter()
                        .chain([&angle, &frame])
                        .all(|&operand| operand == Operand::ZERO)
            });
        }
        renderer
    }

    /// Makes resolved terms read the age and the position of some seconds ago.
    fn read_earlier<'o>(&self, operands: impl Iterator<Item = &'o mut Operand>, seconds: TermId) {
        let terms = self.storage.terms;
        let seconds = Number { terms, id: seconds };
        let stored = |row: u32| Number { terms, id: terms.add(Term::Stored(row)) };
        let mut done = HashMap::default();
        for operand in operands {
            let Some(term) = TermId::from_placeholder(*operand) else { continue };
            let earlier = terms.rewrite(
                term,
                &mut done,
                |depends| depends.particle,
                |leaf| match leaf {
                    Term::Stored(row @ 0..3) => Some((stored(row) - stored(row + 3) * seconds).id),
                    Term::Stored(row @ 6) => {
                        Some((stored(row) - seconds * self.storage.steps_per_second).id)
                    }
                    _ => None,
                },
            );
            *operand = earlier.placeholder();
        }
    }
}
