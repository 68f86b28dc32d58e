//! Follows the particle wires from each emitter, and the event wires between the chains.

use super::FlatNode;
use crate::lowering::Lowered;
use crate::lowering::action::{Action, Inheritance, Stage};
use crate::{Diagnostic, PortType, Problem};

/// The nodes that one emitter's particles pass through.
pub(super) struct Chain {
    /// From the emitter up to the first fork.
    pub trunk: Vec<usize>,
    /// The trunk and all branches.
    pub members: Vec<usize>,
    pub inheritance: Inheritance,
}

pub(super) struct Chains {
    /// Parents before children, and otherwise in the order of the file.
    pub systems: Vec<Chain>,
    /// For each node, those that take its particles.
    pub next: Vec<Vec<usize>>,
    /// For each node, the one that fires the events wired to it.
    pub event_from: Vec<Option<usize>>,
    /// For each node, whether anything takes its events.
    pub is_heard: Vec<bool>,
    /// For each node, what any child of its events inherits.
    pub passed_on: Vec<Inheritance>,
}

pub(super) fn follow(
    nodes: &[FlatNode],
    lowered: &[Lowered<'_>],
    diagnostics: &mut Vec<Diagnostic>,
) -> Chains {
    let mut next = vec![Vec::new(); nodes.len()];
    let mut event_from = vec![None; nodes.len()];
    let mut is_heard = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !node.is_left_out) {
        let particles = node.wire_of(PortType::Particles);
        if let Some(source) = particles {
            next[source.node].push(index);
        }
        if node.bypass || node.is_group_port() {
            continue;
        }
        let mut events = node.wire_of(PortType::Event);
        let takes = |port_type| node.kind.inputs.iter().any(|input| input.port_type == port_type);
        if !node.cut_off && takes(PortType::Particles) && particles.is_none() {
            diagnostics.push(Diagnostic::at(&node.id, Some("particles"), Problem::NoEmitter));
        }
        if !node.cut_off && takes(PortType::Event) && events.is_none() {
            diagnostics.push(Diagnostic::at(&node.id, Some("event"), Problem::NoEventWire));
        }
        while let Some(source) = events.filter(|source| nodes[source.node].is_group_port()) {
            events = nodes[source.node].wire_of(PortType::Event);
        }
        if let Some(source) = events {
            event_from[index] = Some(source.node);
            is_heard[source.node] = true;
        }
    }

    let emitters = lowered.iter().enumerate().flat_map(|(index, node)| {
        node.actions.iter().filter_map(move |action| match action {
            Action::Emit { inheritance, .. } => Some((index, *inheritance)),
            _ => None,
        })
    });
    let mut passed_on = vec![Inheritance::default(); nodes.len()];
    let mut unsorted: Vec<Option<Chain>> = Vec::new();
    let mut chain_of = vec![None; nodes.len()];
    for (emitter, inheritance) in emitters {
        let chain = walk(emitter, inheritance, &next);
        if let Some(firing) = event_from[emitter] {
            passed_on[firing] = passed_on[firing].union(inheritance);
        }
        let fork = &nodes[chain.trunk[chain.trunk.len() - 1]];
        for &member in &chain.members[chain.trunk.len()..] {
            if lowered[member]
                .actions
                .iter()
                .any(|action| action.stage().is_some_and(|stage| stage < Stage::Look))
            {
                diagnostics.push(Diagnostic::at(
                    &nodes[member].id,
                    Some("particles"),
                    Problem::AfterFork { fork: fork.id.clone() },
                ));
            }
        }
        chain.members.iter().for_each(|&member| chain_of[member] = Some(unsorted.len()));
        unsorted.push(Some(chain));
    }

    let mut systems = Vec::new();
    for first in 0..unsorted.len() {
        let start = systems.len();
        let mut wanted = Some(first);
        while let Some(chain) = wanted.and_then(|index| unsorted[index].take()) {
            wanted = event_from[chain.trunk[0]].and_then(|firing| chain_of[firing]);
            systems.push(chain);
        }
        systems[start..].reverse();
    }
    Chains { systems, next, event_from, is_heard, passed_on }
}

fn walk(emitter: usize, inheritance: Inheritance, next: &[Vec<usize>]) -> Chain {
    let mut trunk = vec![emitter];
    while let [only] = next[trunk[trunk.len() - 1]][..] {
        trunk.push(only);
    }
    let mut members = trunk.clone();
    let mut reached = members.len() - 1;
    while let Some(&member) = members.get(reached) {
        members.extend(&next[member]);
        reached += 1;
    }
    Chain { trunk, members, inheritance }
}
