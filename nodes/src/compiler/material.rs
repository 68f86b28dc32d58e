//! Writes the terms of a material that depend on the surface as its operations. All that they read
//! of the particle travels with it, and all else is computed once.

use super::programs::Writer;
use crate::limits;
use crate::lowering::terms::{Call, Term, TermId, Terms};
use crate::plan::{
    Curve, Function, Material, MaterialOperation, MaterialOutputs, MaterialValue, Operand,
};
use foldhash::HashMap;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The terms are resolved in a chain. The result's numbers are placeholders. Past the limit of
/// operations it writes only enough to be refused.
pub(super) fn write(
    outputs: &MaterialOutputs<TermId>,
    terms: &Terms,
    programs: &mut Writer<'_>,
) -> Material {
    let mut writer = MaterialWriter {
        terms,
        programs,
        shapes: shapes(outputs, terms),
        material: Material::default(),
        results: HashMap::default(),
        count: 0,
    };
    let outputs = outputs.map(|term| writer.compute(term));
    writer.programs.written += writer.material.operations.len();
    Material { outputs, ..writer.material }
}

/// For each term that depends on the surface, a hash of its operations but not of its numbers.
/// Inputs that commute are ordered by it, so that equal materials get equal operations in any graph.
fn shapes(outputs: &MaterialOutputs<TermId>, terms: &Terms) -> HashMap<TermId, u64> {
    let (mut pending, mut found) = (Vec::from_iter(outputs.values()), BTreeSet::new());
    while let Some(id) = pending.pop() {
        if terms.depends(id).surface
            && found.insert(id)
            && let Term::Result { call, .. } = terms.get(id)
        {
            pending.extend(call.inputs());
        }
    }
    let mut shapes = HashMap::default();
    // A term is made after its inputs.
    for id in found {
        let mut hasher = DefaultHasher::new();
        match terms.get(id) {
            Term::Result { call, output } => {
                let inputs = ordered(call, terms, &shapes);
                (std::mem::discriminant(&call.function), output).hash(&mut hasher);
                inputs.iter().for_each(|&input| shape(input, terms, &shapes).hash(&mut hasher));
            }
            leaf => leaf.hash(&mut hasher),
        }
        shapes.insert(id, hasher.finish());
    }
    shapes
}

fn shape(id: TermId, terms: &Terms, shapes: &HashMap<TermId, u64>) -> u64 {
    let depends = terms.depends(id);
    shapes
        .get(&id)
        .copied()
        .unwrap_or(u64::from(depends.step) + 2 * u64::from(!depends.is_uniform()))
}

fn ordered(call: Call, terms: &Terms, shapes: &HashMap<TermId, u64>) -> Vec<TermId> {
    let mut inputs = call.inputs().to_vec();
    if matches!(call.function, Function::Add | Function::Multiply) {
        inputs.sort_by_key(|&input| std::cmp::Reverse(shape(input, terms, shapes)));
    }
    inputs
}

struct MaterialWriter<'a, 'w> {
    terms: &'a Terms,
    programs: &'a mut Writer<'w>,
    shapes: HashMap<TermId, u64>,
    material: Material,
    /// Those of each call that has been written, and how many all operations have.
    results: HashMap<Call, Vec<MaterialValue>>,
    count: u32,
}

impl MaterialWriter<'_, '_> {
    fn compute(&mut self, root: TermId) -> MaterialValue {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            if self.material.operations.len() > limits::MATERIAL_OPERATIONS {
                return MaterialValue::default();
            }
            let Some(call) = self.unwritten(id) else {
                pending.pop();
                continue;
            };
            let inputs = ordered(call, self.terms, &self.shapes);
            if let Some(&input) = inputs.iter().find(|&&input| self.unwritten(input).is_some()) {
                pending.push(input);
                continue;
            }
            let inputs = Vec::from_iter(inputs.into_iter().map(|input| self.value(input)));
            let results = match call.function {
                Function::Curve(curve) => self.curve(&self.terms.curve(curve), inputs[0]),
                Function::Texture(sampler) => {
                    let sampler = self.programs.sampler(sampler);
                    self.push(Function::Texture(sampler), inputs)
                }
                function => self.push(function, inputs),
            };
            self.results.insert(call, results);
        }
        self.value(root)
    }

    fn unwritten(&self, id: TermId) -> Option<Call> {
        let Term::Result { call, .. } = self.terms.get(id) else { return None };
        (self.terms.depends(id).surface && !self.results.contains_key(&call)).then_some(call)
    }

    /// Of a term that needs no further operation of the material.
    fn value(&mut self, id: TermId) -> MaterialValue {
        let depends = self.terms.depends(id);
        match self.terms.get(id) {
            Term::Surface(value) => MaterialValue::Surface(value),
            Term::Result { call, output } if depends.surface => {
                self.results[&call][usize::from(output)]
            }
            _ if depends.is_uniform() => match self.programs.uniform(id) {
                Operand::Shared(index) => MaterialValue::Shared(index),
                Operand::Constant(number) => MaterialValue::Constant(number),
                _ => MaterialValue::default(),
            },
            _ => {
                let numbers = &mut self.material.numbers;
                let index = numbers
                    .iter()
                    .position(|&other| other == id.placeholder())
                    .unwrap_or(numbers.len());
                numbers.resize(numbers.len().max(index + 1), id.placeholder());
                MaterialValue::Number(index as u32)
            }
        }
    }

    fn push(&mut self, function: Function, inputs: Vec<MaterialValue>) -> Vec<MaterialValue> {
        let first = self.count;
        self.count += function.output_count(&[]) as u32;
        self.material.operations.push(MaterialOperation(function, inputs));
        (first..self.count).map(MaterialValue::Result).collect()
    }

    fn apply<const N: usize>(
        &mut self,
        function: Function,
        inputs: [MaterialValue; N],
    ) -> MaterialValue {
        self.push(function, inputs.into())[0]
    }

    /// Picks the factors of the piece that `t` lies in, and evaluates that one.
    fn curve(&mut self, curve: &Curve, t: MaterialValue) -> Vec<MaterialValue> {
        let constant = |number: f32| MaterialValue::Constant(number.into());
        let t = self.apply(Function::Maximum, [t, constant(curve.pieces[0].start)]);
        let t = self.apply(Function::Minimum, [t, constant(curve.end)]);
        let later = &curve.pieces[1..];
        let is_before = Vec::from_iter(
            later.iter().map(|piece| self.apply(Function::Less, [t, constant(piece.start)])),
        );
        let pick = |writer: &mut Self, factor: &dyn Fn(&crate::plan::Piece) -> f32| {
            later.iter().zip(&is_before).fold(
                constant(factor(&curve.pieces[0])),
                |earlier, (piece, &is_before)| {
                    writer.apply(Function::Select, [is_before, earlier, constant(factor(piece))])
                },
            )
        };
        let start = pick(self, &|piece| piece.start);
        let u = self.apply(Function::Subtract, [t, start]);
        let mut cubics = curve.pieces.iter().flat_map(|piece| &piece.cubics);
        let degree = if cubics.all(|cubic| cubic[2..] == [0.0; 2]) { 1 } else { 3 };
        let channel = |channel: usize| {
            let highest = pick(self, &|piece| piece.cubics[channel][degree]);
            (0..degree).rev().fold(highest, |sum, power| {
                let product = self.apply(Function::Multiply, [sum, u]);
                let factor = pick(self, &|piece| piece.cubics[channel][power]);
                self.apply(Function::Add, [product, factor])
            })
        };
        (0..curve.channels()).map(channel).collect()
    }
}
