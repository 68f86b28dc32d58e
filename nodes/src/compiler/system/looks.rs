//! The look stage of a system: its renderers, and what the step must store for them.

use super::{Builder, operands_of};
use crate::compiler::material;
use crate::compiler::state::{Moment, State};
use crate::lowering::action::{Action, Stage};
use crate::lowering::attributes::GROUP;
use crate::lowering::terms::{Term, TermId};
use crate::lowering::{Pose, current_heading};
use crate::plan::*;
use crate::{Diagnostic, Gizmo, Number, Problem};
use foldhash::HashMap;

impl Builder<'_, '_> {
    /// Whether the particles are posed, and must keep their bearing in the world when the effect turns.
    pub(super) fn keeps_axes(&self) -> bool {
        let lowered = self.task.parts.lowered;
        let mut actions = self.task.chain.members.iter().flat_map(|&node| &lowered[node].actions);
        self.system.space == Space::World
            && self.storage.frame.is_none()
            && actions.any(|action| matches!(action, Action::KeepAxes))
    }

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
            self.probe_pose(node, &state);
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

    /// Lets an editor put the handles of a turn on a particle.
    fn probe_pose(&mut self, node: usize, before: &State) {
        let (parts, pose) = (self.task.parts, Pose(self.storage.terms));
        let turns = |gizmo: &Gizmo| matches!(gizmo, Gizmo::Turn { .. });
        if !(parts.probes && parts.nodes[node].kind.gizmos.iter().any(turns)) {
            return;
        }
        let declared = ParentPose {
            program: Program::default(),
            position: pose.position().operands(),
            rotation: pose.in_effect(pose.own_rotation()).operands(),
            scale: [Operand::ONE; 3],
            tint: [Operand::ONE; 3],
        };
        let mut probe = self.resolved(node, &declared, &mut before.fork(), Moment::Inspection);
        probe.program = self.writer.program(&[], operands_of(&mut probe).collect(), None);
        self.system.poses_before.push((parts.nodes[node].id.clone(), probe));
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
            (Form::Ribbon { columns, strip, is_split, tiles, .. }, _) => {
                *columns = columns.or(self.system.interactions.iter().find_map(is_cloth));
                if *is_split {
                    self.outcome(GROUP, 0, state, Moment::Life);
                }
                let is_tiled = strip.tile_length > 0.0 && columns.is_none();
                *tiles = is_tiled.then(|| self.storage.row(&format!("#tiles:{}", declared.name)));
            }
            (Form::Sprites { detail: Some(detail), .. }, _) => {
                detail.is_mirrored.take_if(|operand| *operand == TermId::ZERO.placeholder());
            }
            _ => {}
        }
        renderer.self_shadow.take_if(|strength| *strength == TermId::ZERO.placeholder());
        renderer.material = self.material(node, renderer.blend, state);
        let stored = [0, 1, 2].map(|row| self.storage.terms.add(Term::Stored(row)).placeholder());
        renderer.position.take_if(|position| *position == stored);
        renderer.look =
            self.writer.program(&[], operands_of(&mut renderer).collect(), Some(&mut self.kept));
        if let Form::Sprites { facing: Facing::Screen | Facing::Camera, detail, .. } =
            &mut renderer.form
        {
            detail.take_if(|detail| {
                let SpriteDetail { height, motion, angle, frame, pivot, is_mirrored, .. } =
                    **detail;
                height == renderer.size
                    && pivot.is_none()
                    && is_mirrored.is_none()
                    && motion
                        .iter()
                        .chain([&angle, &frame])
                        .all(|&operand| operand == Operand::ZERO)
            });
        }
        renderer
    }

    /// The one that is wired to a renderer, as that renderer's chain leaves the particle.
    fn material(&mut self, node: usize, blend: Blend, state: &mut State) -> Option<Box<Material>> {
        let parts = self.task.parts;
        let declared = parts.lowered[node].material.as_ref()?;
        let outputs = declared.outputs.map(|term| self.resolve(node, term, state, Moment::Life));
        let material = material::write(&outputs, parts.terms, self.writer);
        if let Err(PlanError::Limit { what, limit }) = material.check_limits() {
            self.diagnostics.push(Diagnostic::at(
                &declared.node,
                None,
                Problem::Limit { what, limit },
            ));
        }
        if blend == Blend::Opaque && outputs.distortion.is_some() {
            self.diagnostics.push(Diagnostic::at(
                &parts.nodes[node].id,
                Some("blend"),
                Problem::OpaqueDistortion,
            ));
        }
        Some(Box::new(material))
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
