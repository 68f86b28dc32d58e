//! Runs the declaration of each node, and checks what its value wires carry.

use super::order::Wiring;
use super::{FlatNode, Variation};
use crate::lowering::terms::{Depends, Terms};
use crate::lowering::{Lowered, Resources};
use crate::{Diagnostic, Family, Input, Lowering, Number, PortType, Problem, Quantity, limits};
use foldhash::HashMap;
use std::cell::{Cell, RefCell};

/// What each node lowers to, by its index. With `tunes_materials`, all that feeds a material is
/// lowered a second time for that material alone, with values that can be edited in a shader.
pub(super) fn lower<'a>(
    nodes: &'a [FlatNode],
    order: &[usize],
    terms: &'a Terms,
    resources: &'a RefCell<Resources>,
    tunes_materials: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Lowered<'a>> {
    let materials =
        || (0..nodes.len()).filter(|&index| tunes_materials && is_material(&nodes[index]));
    let mut is_tuned = vec![false; nodes.len()];
    if materials().next().is_some() {
        Wiring::of_values(nodes)
            .upstream(materials())
            .into_iter()
            .for_each(|index| is_tuned[index] = true);
    }
    let blank = || Vec::from_iter(nodes.iter().map(|_| Lowered::default()));
    let (mut lowered, mut tuned) =
        (Vec::new(), if is_tuned.contains(&true) { blank() } else { Vec::new() });
    for pass in 1.. {
        resources.borrow_mut().user_attributes.begin_pass();
        lowered = blank();
        for &index in order.iter().take_while(|_| !terms.is_exhausted()) {
            lowered[index] = lower_node(nodes, index, &lowered, terms, resources, false);
            if is_tuned[index] {
                tuned[index] = lower_node(nodes, index, &tuned, terms, resources, true);
                lowered[index].material = tuned[index].material.clone();
            }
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

fn is_material(node: &FlatNode) -> bool {
    node.kind.family == Family::Material
}

fn lower_node<'a>(
    nodes: &'a [FlatNode],
    index: usize,
    earlier: &[Lowered<'a>],
    terms: &'a Terms,
    resources: &'a RefCell<Resources>,
    is_tunable: bool,
) -> Lowered<'a> {
    let node = &nodes[index];
    let mut result = Lowered {
        outputs: vec![None; node.kind.outputs.len()],
        material: node
            .wire_of(PortType::Material)
            .and_then(|source| earlier[source.node].material.clone()),
        ..Lowered::default()
    };
    let takes_surface = node.bypass
        || is_material(node)
        || node.kind.family == Family::Group
        || (!node.kind.outputs.is_empty()
            && node.kind.outputs.iter().all(|output| output.port_type.is_value()));
    let mut wired = Vec::with_capacity(node.wires.len());
    for (input, wire) in node.kind.inputs.iter().zip(&node.wires) {
        let carried = wire.and_then(|source| {
            Some((source, (*earlier[source.node].outputs.get(source.output)?)?))
        });
        wired.push(carried.and_then(|(source, value)| {
            let from = &nodes[source.node];
            let wire = || format!("{}.{}", from.id, from.kind.outputs[source.output].name);
            if takes_surface || !value.reads_surface() {
                fit(value, input)
            } else {
                Err(Problem::SurfaceOutsideMaterial(wire()))
            }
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
    let lowering = Lowering {
        terms,
        node: node.view(),
        wired,
        is_tunable,
        is_used: vec![Cell::new(false); node.kind.inputs.len()],
        resources,
        result: RefCell::new(result),
    };
    (node.kind.lower)(&lowering);
    let mut result = lowering.result.into_inner();
    result.is_used = lowering.is_used.into_iter().map(Cell::into_inner).collect();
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

/// The type of each value output and what it changes with, by `node.output`.
pub(super) fn outputs(
    nodes: &[FlatNode],
    lowered: &[Lowered<'_>],
) -> HashMap<String, (PortType, Variation)> {
    let variation = |number: Number<'_>| match number.terms.depends(number.id) {
        Depends { surface: true, .. } => Variation::Surface,
        depends if !depends.is_uniform() => Variation::Particle,
        Depends { step: true, .. } => Variation::Time,
        _ => Variation::None,
    };
    let mut found = HashMap::default();
    for (node, lowered) in nodes.iter().zip(lowered) {
        for (output, value) in node.kind.outputs.iter().zip(&lowered.outputs) {
            if let Some(value) = value {
                let most = value.components().map(variation).max().unwrap_or(Variation::None);
                found.insert(format!("{}.{}", node.id, output.name), (value.port_type(), most));
            }
        }
    }
    found
}

/// By node. The ports of groups are read before any lowering.
pub(super) fn unused_inputs(
    nodes: &[FlatNode],
    lowered: &[Lowered<'_>],
) -> HashMap<String, Vec<String>> {
    let unused = |(node, lowered): (&FlatNode, &Lowered<'_>)| {
        let inputs = node.kind.inputs.iter().zip(&lowered.is_used);
        let unused = inputs.filter(|(input, is_used)| input.default.is_some() && !**is_used);
        let names = Vec::from_iter(unused.map(|(input, _)| input.name.clone()));
        (!names.is_empty() && node.kind.family != Family::Group).then(|| (node.id.clone(), names))
    };
    nodes.iter().zip(lowered).filter_map(unused).collect()
}
