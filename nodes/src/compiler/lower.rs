//! Runs the declaration of each node, and checks what its value wires carry.

use super::FlatNode;
use crate::lowering::terms::Terms;
use crate::lowering::{Lowered, Resources};
use crate::{Diagnostic, Input, Lowering, PortType, Problem, Quantity, limits};
use foldhash::HashMap;
use std::cell::RefCell;

/// What each node lowers to, by its index.
pub(super) fn lower<'a>(
    nodes: &'a [FlatNode],
    order: &[usize],
    terms: &'a Terms,
    resources: &'a RefCell<Resources>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Lowered<'a>> {
    let mut lowered = Vec::new();
    for pass in 1.. {
        resources.borrow_mut().user_attributes.begin_pass();
        lowered = nodes.iter().map(|_| Lowered::default()).collect();
        for &index in order.iter().take_while(|_| !terms.is_exhausted()) {
            lowered[index] = lower_node(&nodes[index], &lowered, terms, resources);
        }
        if resources.borrow().user_attributes.is_settled() {
            break;
        }
        if pass == limits::NESTING {
            let what = "attributes that take their types from one another";
            diagnostics.push(Diagnostic::general(Problem::Limit { what, limit: limits::NESTING }));
            break;
        }
    }
    diagnostics.extend(lowered.iter_mut().flat_map(|node| node.diagnostics.drain(..)));
    diagnostics.extend(resources.borrow().user_attributes.unknown());
    lowered
}

fn lower_node<'a>(
    node: &'a FlatNode,
    earlier: &[Lowered<'a>],
    terms: &'a Terms,
    resources: &'a RefCell<Resources>,
) -> Lowered<'a> {
    let mut result = Lowered { outputs: vec![None; node.kind.outputs.len()], ..Lowered::default() };
    let mut wired = Vec::with_capacity(node.wires.len());
    for (input, wire) in node.kind.inputs.iter().zip(&node.wires) {
        let carried = wire.and_then(|source| *earlier[source.node].outputs.get(source.output)?);
        wired.push(carried.and_then(|value| {
            fit(value, input)
                .map_err(|problem| {
                    result.diagnostics.push(Diagnostic::at(&node.id, Some(&input.name), problem))
                })
                .ok()
        }));
    }
    if node.bypass {
        // A bypassed value node passes its first wire on, if that fits.
        let first = wired.into_iter().flatten().next();
        for (value, output) in result.outputs.iter_mut().zip(&node.kind.outputs) {
            *value = first.filter(|first| first.port_type().fits(output.port_type));
        }
        return result;
    }
    let lowering =
        Lowering { terms, node: node.view(), wired, resources, result: RefCell::new(result) };
    (node.kind.lower)(&lowering);
    let mut result = lowering.result.into_inner();
    if node.is_left_out {
        result.actions.clear();
    }
    result
}

/// A wire's value as an input takes it.
fn fit<'a>(value: Quantity<'a>, input: &Input) -> Result<Quantity<'a>, Problem> {
    if !value.port_type().fits(input.port_type) {
        return Err(Problem::WrongWire { found: value.port_type(), expected: input.port_type });
    }
    if input.per_step && !value.components().all(|component| component.is_uniform()) {
        return Err(Problem::PerParticle);
    }
    let value = match input.port_type {
        PortType::Vector => value.widen(3),
        PortType::Color => value.widen(4),
        _ => value,
    };
    let [low, high] = input.limits;
    Ok(Quantity::zip([value], |[number]| {
        let number = if low.is_finite() { number.max(low) } else { number };
        if high.is_finite() { number.min(high) } else { number }
    }))
}

/// The type of each value output, by `node.output`.
pub(super) fn output_types(
    nodes: &[FlatNode],
    lowered: &[Lowered<'_>],
) -> HashMap<String, PortType> {
    let mut types = HashMap::default();
    for (node, lowered) in nodes.iter().zip(lowered) {
        for (output, value) in node.kind.outputs.iter().zip(&lowered.outputs) {
            if let Some(value) = value {
                types.insert(format!("{}.{}", node.id, output.name), value.port_type());
            }
        }
    }
    types
}
