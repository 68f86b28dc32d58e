//! Warns of the usual causes of seeing nothing.

use super::FlatNode;
use crate::plan::{Emission, EventSource, Form, Function, Operand};
use crate::{Diagnostic, Plan, Problem};

pub(super) fn advise(plan: &Plan, nodes: &[FlatNode], diagnostics: &mut Vec<Diagnostic>) {
    let mut is_parent = vec![false; plan.systems.len()];
    let child_sources = plan.systems.iter().filter_map(|system| match system.emission {
        Emission::Events { source, .. } => Some(source),
        _ => None,
    });
    for source in child_sources.chain(plan.reports.iter().map(|report| report.source)) {
        if let EventSource::System { system, .. } = source {
            is_parent[system as usize] = true;
        }
    }
    // A group's particles may be drawn by the graph that uses it.
    let is_group = nodes.iter().any(|node| node.is_group_port() && !node.id.contains('/'));
    let mut renderers = plan.systems.iter().flat_map(|system| &system.renderers);
    let has_light = !plan.lights.is_empty()
        || renderers.any(|renderer| matches!(renderer.form, Form::Glow { .. }));
    let is_nothing =
        |operand: Operand| matches!(operand, Operand::Constant(number) if number <= 0.0);

    for (system, is_parent) in plan.systems.iter().zip(is_parent) {
        if system.renderers.is_empty() && !is_parent && !is_group {
            diagnostics.push(Diagnostic::at(&system.name, None, Problem::NoRenderer));
        }
        for renderer in &system.renderers {
            let is_lit = renderer
                .look
                .operations
                .iter()
                .any(|operation| operation.function == Function::Light);
            let problems = [
                (is_nothing(renderer.size), Problem::ZeroSize),
                (is_nothing(renderer.color[3]) && renderer.material.is_none(), Problem::ZeroAlpha),
                (is_lit && !has_light, Problem::NoLight),
            ];
            let found = problems.into_iter().filter(|(holds, _)| *holds);
            diagnostics
                .extend(found.map(|(_, problem)| Diagnostic::at(&renderer.name, None, problem)));
        }
    }
}
