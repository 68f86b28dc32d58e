//! What ties a system to its parents, and what it passes on to its children.

use super::{Builder, operands_of};
use crate::compiler::state::{Moment, Origin, State};
use crate::lowering::Pose;
use crate::lowering::action::{Action, Inheritance, Stage};
use crate::lowering::attributes::{ANGLE, COLOR, GROWTH, SPIN};
use crate::lowering::terms::TermId;
use crate::plan::*;

/// `None` if the particles need no parent after their birth, or have none.
pub(super) fn link(inheritance: Inheritance, origin: &Origin<'_>) -> Option<ParentLink> {
    let Inheritance { frame, rotation, scale, death, .. } = inheritance;
    (matches!(origin, Origin::Parent { .. }) && (frame || death)).then_some(ParentLink {
        frame: frame.then_some(Frame { rotates: rotation, scales: scale }),
        dies_with_parent: death,
    })
}

impl Builder<'_, '_> {
    pub(super) fn relate(&mut self) {
        if self.system.parent.is_some() {
            self.storage.row(attribute_name::PARENT);
        }
        // Without a deadline the runtime cuts the lifetime short, which a look at the death would show.
        let lingers =
            |renderer: &Renderer| matches!(renderer.form, Form::Trails { lingers: true, .. });
        let is_death_seen = !self.firing.is_empty() || self.system.renderers.iter().any(lingers);
        if is_death_seen && self.system.parent.is_some_and(|link| link.dies_with_parent) {
            self.storage.add_row(attribute_name::DEADLINE, LARGEST);
        }
        for (event, node) in self.firing.clone().into_iter().enumerate() {
            let wanted = self.task.chains.passed_on[node];
            if wanted.needs_pose() {
                self.system.events[event].pose = Some(Box::new(self.pose_at(node, wanted)));
            }
        }
    }

    /// The pose that the chain gives up to a node. The parts that no child wants are constants.
    fn pose_at(&mut self, node: usize, wanted: Inheritance) -> ParentPose {
        let (terms, trunk) = (self.storage.terms, &self.task.chain.trunk);
        let before = &trunk[..trunk.iter().position(|&other| other == node).unwrap_or(0)];
        let mut state = self.first_look.fork();
        self.hide_later_spin(before, &mut state);
        before
            .iter()
            .for_each(|&earlier| self.apply(earlier, Stage::Look, &mut state, Moment::Life));

        let (pose, ones) = (Pose(terms), [Operand::ONE; 3]);
        let own = pose.spun_rotation();
        let scale = pose.factors(Some(own)) * pose.read(GROWTH).component(0);
        let declared = ParentPose {
            program: Program::default(),
            position: if wanted.frame { pose.position().operands() } else { [Operand::ZERO; 3] },
            rotation: match wanted.rotation {
                true => pose.in_effect(own).operands(),
                false => [0.0, 0.0, 0.0, 1.0].map(Operand::Constant),
            },
            scale: if wanted.scale { scale.operands() } else { ones },
            tint: if wanted.tint { pose.read(COLOR).to_vector().operands() } else { ones },
        };
        let mut pose = self.resolved(node, &declared, &mut state, Moment::Life);
        pose.program =
            self.writer.program(&[], operands_of(&mut pose).collect(), Some(&mut self.kept));
        pose
    }

    /// A spin is stored, but is part of a pose only if one of the nodes `before` has set it.
    fn hide_later_spin(&self, before: &[usize], state: &mut State) {
        let actions = || before.iter().flat_map(|&node| &self.task.parts.lowered[node].actions);
        for name in [ANGLE, SPIN].map(|slot| self.storage.terms.name(slot.name)) {
            let sets = |action: &Action| matches!(action, Action::Set { stage, values } if *stage != Stage::Look && values.iter().any(|&(set, _)| set == name));
            if !actions().any(sets) {
                state.write(name, TermId::ZERO);
            }
        }
    }
}
