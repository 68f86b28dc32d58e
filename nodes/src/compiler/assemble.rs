//! Puts the systems, lights and events together as a plan.

use super::chains::Chains;
use super::order::Wiring;
use super::programs::Writer;
use super::state::Origin;
use super::{FlatNode, system};
use crate::lowering::action::Action;
use crate::lowering::terms::Terms;
use crate::lowering::{Lowered, Resources};
use crate::plan::operands::Operands;
use crate::plan::{EventSource, Probe, Report};
use crate::{Diagnostic, Graph, Plan, PortType, Problem, Quantity, limits};
use foldhash::HashMap;

/// What the earlier passes found.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub nodes: &'a [FlatNode],
    pub lowered: &'a [Lowered<'a>],
    pub terms: &'a Terms,
    pub probes: bool,
}

impl<'a> Parts<'a> {
    /// A node's value outputs that need no surface, each with a probe that holds placeholders.
    pub fn probes_of(self, node: usize) -> impl Iterator<Item = (Probe, Quantity<'a>)> {
        let outputs = self.nodes[node].kind.outputs.iter().zip(&self.lowered[node].outputs);
        outputs.filter_map(move |(output, value)| {
            value.filter(|value| !value.reads_surface())?;
            let components = (*value)?.components().map(|component| component.operand()).collect();
            Some((
                Probe {
                    node: self.nodes[node].id.clone(),
                    output: output.name.clone(),
                    components,
                },
                (*value)?,
            ))
        })
    }
}

pub(super) fn assemble(
    graph: &Graph,
    parts: Parts<'_>,
    chains: &Chains,
    resources: &Resources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Plan {
    let mut plan = Plan {
        name: graph.name.clone(),
        seed: graph.seed,
        steps_per_second: graph.steps_per_second,
        camera: graph.camera,
        parameters: resources.parameters.clone(),
        meshes: resources.meshes.clone(),
        ..Plan::default()
    };
    let mut writer = Writer::new(parts.terms, resources.textures.clone());
    let actions =
        || {
            parts.lowered.iter().enumerate().flat_map(|(node, lowered)| {
                lowered.actions.iter().map(move |action| (node, action))
            })
        };

    // The events that each node fires.
    let mut sources: HashMap<usize, EventSource> = HashMap::default();
    let mut triggers = HashMap::default();
    for (node, action) in actions() {
        match action {
            Action::GameEvent(name) => {
                let index = *triggers.entry(name).or_insert_with(|| {
                    plan.triggers.push(name.clone());
                    plan.triggers.len() as u32 - 1
                });
                sources.insert(node, EventSource::Game(index));
            }
            Action::AddLight(light) => {
                let mut light = light.clone();
                writer.program(
                    &[],
                    light.operands().into_iter().map(|(operand, _)| operand).collect(),
                    None,
                );
                plan.lights.push(light);
            }
            _ => {}
        }
    }

    let value_wires = parts.probes.then(|| Wiring::of_values(parts.nodes));
    for chain in &chains.systems {
        let emitter = chain.trunk[0];
        let source = chains.event_from[emitter].and_then(|firing| sources.get(&firing).copied());
        let takes_events =
            parts.nodes[emitter].kind.inputs.iter().any(|input| input.port_type == PortType::Event);
        let index = plan.systems.len() as u32;
        let origin = match source {
            Some(EventSource::System { system, event }) => {
                Origin::Parent { system: &mut plan.systems[system as usize], event: event as usize }
            }
            Some(EventSource::Game(_)) => Origin::Game,
            None if takes_events => Origin::Unwired,
            None => Origin::None,
        };
        let watched = value_wires
            .as_ref()
            .map(|wires| wires.upstream(chain.members.iter().copied()))
            .unwrap_or_default();
        let task = system::Task {
            parts,
            chain,
            chains,
            source,
            watched,
            steps_per_second: graph.steps_per_second.max(1),
        };
        let built = system::build(task, origin, &mut writer, diagnostics);
        sources.extend(
            built
                .firing
                .iter()
                .zip(0..)
                .map(|(&node, event)| (node, EventSource::System { system: index, event })),
        );
        plan.systems.push(built.system);
    }

    for (node, action) in actions() {
        if let (Action::SendToGame(name), Some(&source)) =
            (action, chains.event_from[node].and_then(|firing| sources.get(&firing)))
        {
            plan.reports.push(Report { name: name.clone(), source });
        }
    }
    for (mut probe, value) in
        (0..parts.nodes.len()).filter(|_| parts.probes).flat_map(|node| parts.probes_of(node))
    {
        if value.components().all(|component| component.is_uniform()) {
            writer.program(&[], probe.components.iter_mut().collect(), None);
            plan.probes.push(probe);
        }
    }
    if writer.is_exhausted() {
        diagnostics.push(Diagnostic::general(Problem::Limit {
            what: "operations",
            limit: limits::OPERATIONS,
        }));
    }
    let Writer { shared, curves, textures, samplers, .. } = writer;
    let plan = Plan { shared, curves, textures, samplers, ..plan };
    Plan { plan_version: plan.required_version(), ..plan }
}
