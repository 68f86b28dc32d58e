//! Finds the nodes that make no sense in their system.

use super::FlatNode;
use super::chains::{Chain, Chains};
use super::order::Wiring;
use crate::lowering::Lowered;
use crate::lowering::action::{Action, Need};
use crate::plan::{Cause, Emission};
use crate::{Diagnostic, Family, Problem, limits};
use std::cell::LazyCell;

pub(super) fn check(
    nodes: &[FlatNode],
    lowered: &[Lowered<'_>],
    chains: &Chains,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut report = |node: usize, port, problem| {
        diagnostics.push(Diagnostic::at(&nodes[node].id, Some(port), problem))
    };
    let does =
        |node: usize, is_meant: fn(&Action) -> bool| lowered[node].actions.iter().any(is_meant);
    let needs = |node: usize, wanted: Need| {
        lowered[node].actions.iter().filter_map(move |action| match *action {
            Action::Needs { input, need } if need == wanted => Some(input),
            _ => None,
        })
    };
    let value_wires = LazyCell::new(|| Wiring::of_values(nodes));
    // For each node of a chain, the number of frames that its particles lie within.
    let mut depths = vec![0; nodes.len()];

    for Chain { trunk, members, inheritance } in &chains.systems {
        let emitter = trunk[0];
        if does(emitter, |action| {
            matches!(action, Action::Emit { emission: Emission::Steady { .. }, .. })
        }) {
            for &node in trunk {
                needs(node, Need::Burst)
                    .for_each(|input| report(node, input, Problem::EvenWithoutBurst));
            }
        }
        let Some(firing) = chains.event_from[emitter] else { continue };
        if does(firing, |action| matches!(action, Action::GameEvent(_))) {
            let idle = [
                (inheritance.frame, "space"),
                (inheritance.rotation, "inherit_rotation"),
                (inheritance.scale, "inherit_scale"),
                (inheritance.death, "die_with_parent"),
            ];
            idle.into_iter()
                .filter(|(is_on, _)| *is_on)
                .for_each(|(_, input)| report(emitter, input, Problem::NoParent));
            continue;
        }
        if inheritance.death && does(firing, |action| matches!(action, Action::Fire(Cause::Death)))
        {
            report(emitter, "die_with_parent", Problem::ParentIsDead);
        }
        if !inheritance.frame {
            continue;
        }
        let depth = depths[firing] + 1;
        members.iter().for_each(|&node| depths[node] = depth);
        if depth == limits::PARENT_DEPTH + 1 {
            let what = "emitters in parent space, each a child of the last";
            report(emitter, "space", Problem::Limit { what, limit: limits::PARENT_DEPTH });
        }
        let problem_of = |node: usize| match nodes[node].kind.family {
            Family::Value => Problem::PlaceInParentSpace(nodes[emitter].id.clone()),
            _ => Problem::WorldInParentSpace(nodes[emitter].id.clone()),
        };
        for node in value_wires.upstream(members.iter().copied()) {
            needs(node, Need::EffectSpace).for_each(|input| report(node, input, problem_of(node)));
            if does(node, |action| matches!(action, Action::Interact(_))) {
                report(node, "particles", Problem::InteractionInParentSpace);
            }
        }
    }
}
