//! Writes terms out as operations. Each goes where it runs least often: into a constant, the
//! shared list, the values kept from birth, or the program that needs it. What nothing needs is
//! never written.

use crate::lowering::sampling::DeclaredSampler;
use crate::lowering::terms::{Call, Term, TermId, Terms};
use crate::plan::{Curve, Function, Operand, Operation, Program, Sampler, Store, Texture};
use foldhash::HashMap;
use std::sync::Arc;

/// More values than this are computed again instead of kept, to bound a particle's size.
const MOST_KEPT: usize = 32;

pub(super) struct Writer<'a> {
    terms: &'a Terms,
    pub shared: Vec<Operation>,
    /// The index of the first result of each shared call.
    shared_results: HashMap<Call, u32>,
    shared_count: u32,
    pub curves: Vec<Curve>,
    curve_indices: HashMap<u32, u32>,
    pub textures: Vec<Arc<Texture>>,
    pub samplers: Vec<Sampler>,
    sampler_indices: HashMap<u32, u32>,
    /// Operations written so far, in all programs.
    pub written: usize,
}

impl<'a> Writer<'a> {
    /// `textures` are the renderers'.
    pub fn new(terms: &'a Terms, textures: Vec<Arc<Texture>>) -> Self {
        Self {
            terms,
            textures,
            samplers: Vec::new(),
            sampler_indices: HashMap::default(),
            shared: Vec::new(),
            shared_results: HashMap::default(),
            shared_count: 0,
            curves: Vec::new(),
            curve_indices: HashMap::default(),
            written: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.written > crate::limits::OPERATIONS || self.terms.is_exhausted()
    }

    /// The plan's index for one of the terms' curves.
    pub fn curve(&mut self, curve: u32) -> u32 {
        *self.curve_indices.entry(curve).or_insert_with(|| {
            self.curves.push(Curve::clone(&self.terms.curve(curve)));
            self.curves.len() as u32 - 1
        })
    }

    /// The same for a sampler.
    pub fn sampler(&mut self, sampler: u32) -> u32 {
        *self.sampler_indices.entry(sampler).or_insert_with(|| {
            let DeclaredSampler { image, wrap, filter, is_linear } = self.terms.sampler(sampler);
            self.samplers.push(Sampler {
                texture: image.add_to(&mut self.textures),
                wrap,
                filter,
                is_linear,
            });
            self.samplers.len() as u32 - 1
        })
    }

    fn operation(&mut self, call: Call, inputs: Vec<Operand>, outputs: Vec<u32>) -> Operation {
        self.written += 1;
        let function = match call.function {
            Function::Curve(curve) => Function::Curve(self.curve(curve)),
            Function::Texture(sampler) => Function::Texture(self.sampler(sampler)),
            function => function,
        };
        Operation { function, inputs, outputs }
    }

    /// Where a term that is the same for all particles can be read.
    pub fn uniform(&mut self, root: TermId) -> Operand {
        let terms = self.terms;
        let known = |results: &HashMap<Call, u32>, id: TermId| match terms.get(id) {
            Term::Result { call, output } => {
                results.get(&call).map(|first| Operand::Shared(first + u32::from(output)))
            }
            Term::Tunable { bits, .. } => Some(Operand::Constant(f64::from_bits(bits))),
            _ => Some(Operand::Constant(terms.value(id).unwrap_or(0.0))),
        };
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let (None, Term::Result { call, .. }) =
                (known(&self.shared_results, id), terms.get(id))
            else {
                pending.pop();
                continue;
            };
            if let Some(&input) =
                call.inputs().iter().find(|&&input| known(&self.shared_results, input).is_none())
            {
                pending.push(input);
                continue;
            }
            let inputs = call
                .inputs()
                .iter()
                .filter_map(|&input| known(&self.shared_results, input))
                .collect();
            let operation = self.operation(call, inputs, Vec::new());
            self.shared.push(operation);
            self.shared_results.insert(call, self.shared_count);
            self.shared_count += terms.output_count(call.function) as u32;
        }
        known(&self.shared_results, root).unwrap_or_default()
    }

    /// Writes the program that makes the stores and computes the operands, and replaces the
    /// placeholders among those. With `kept`, values fixed at birth go to that list.
    pub fn program(
        &mut self,
        stores: &[(u32, TermId)],
        operands: Vec<&mut Operand>,
        mut kept: Option<&mut Vec<TermId>>,
    ) -> Program {
        let placeholders = stores.iter().map(|&(to, term)| Store { to, from: term.placeholder() });
        let mut program = Program { operations: Vec::new(), stores: placeholders.collect() };
        let mut roots: Vec<&mut Operand> =
            program.stores.iter_mut().map(|store| &mut store.from).collect();
        roots.extend(operands);
        let mut draft = Draft::default();
        for root in &mut roots {
            if let Some(term) = TermId::from_placeholder(**root) {
                **root = if self.is_exhausted() {
                    Operand::ZERO
                } else {
                    self.compute(term, &mut draft, &mut kept)
                };
            }
            // A row that is stored to must be copied first, or its reader would see the new value.
            if matches!(**root, Operand::Attribute(row) if stores.iter().any(|&(to, _)| to == row))
            {
                draft.operations.push(Operation {
                    function: Function::Add,
                    inputs: vec![**root, Operand::ZERO],
                    outputs: vec![draft.values],
                });
                **root = Operand::Register(draft.values);
                draft.values += 1;
            }
        }
        draft.reuse_registers(&mut roots);
        program.operations = draft.operations;
        program
    }

    fn compute(
        &mut self,
        root: TermId,
        draft: &mut Draft,
        kept: &mut Option<&mut Vec<TermId>>,
    ) -> Operand {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let (None, Term::Result { call, .. }) =
                (self.located(id, draft, kept), self.terms.get(id))
            else {
                pending.pop();
                continue;
            };
            if let Some(&input) =
                call.inputs().iter().find(|&&input| self.located(input, draft, kept).is_none())
            {
                pending.push(input);
                continue;
            }
            let inputs = call
                .inputs()
                .iter()
                .filter_map(|&input| self.located(input, draft, kept))
                .collect();
            let first = draft.values;
            draft.values += self.terms.output_count(call.function) as u32;
            draft.results.insert(call, first);
            draft.operations.push(self.operation(call, inputs, (first..draft.values).collect()));
        }
        self.located(root, draft, kept).unwrap_or_default()
    }

    /// Where a term can be read, unless the program has yet to compute it.
    fn located(
        &mut self,
        id: TermId,
        draft: &Draft,
        kept: &mut Option<&mut Vec<TermId>>,
    ) -> Option<Operand> {
        let depends = self.terms.depends(id);
        if depends.is_uniform() {
            return Some(self.uniform(id));
        }
        if let Some(kept) = kept.as_mut().filter(|_| depends.is_fixed_at_birth()) {
            let index = kept.iter().position(|&other| other == id).unwrap_or(kept.len());
            if index < MOST_KEPT {
                kept.resize(kept.len().max(index + 1), id);
                return Some(Operand::Kept(index as u32));
            }
        }
        match self.terms.get(id) {
            Term::Result { call, output } => {
                draft.results.get(&call).map(|first| Operand::Register(first + u32::from(output)))
            }
            Term::Stored(row) => Some(Operand::Attribute(row)),
            Term::Event(slot) => Some(Operand::Event(slot)),
            Term::Span => Some(Operand::Span),
            Term::Spawn(value) => Some(Operand::Spawn(value)),
            Term::Constant(_)
            | Term::Tunable { .. }
            | Term::Surface(_)
            | Term::Read(_)
            | Term::Inherited(_) => Some(Operand::ZERO),
        }
    }
}

/// A program in which every result still has a register of its own.
#[derive(Default)]
struct Draft {
    operations: Vec<Operation>,
    /// The first result of each call.
    results: HashMap<Call, u32>,
    values: u32,
}

impl Draft {
    /// Gives a register to another result once its last reader has run.
    fn reuse_registers(&mut self, roots: &mut [&mut Operand]) {
        let value = |operand: &Operand| match operand {
            Operand::Register(value) => Some(*value as usize),
            _ => None,
        };
        let mut last_use = vec![0; self.values as usize];
        for (index, operation) in self.operations.iter().enumerate() {
            let outputs = operation.outputs.iter().map(|&output| output as usize);
            operation
                .inputs
                .iter()
                .filter_map(value)
                .chain(outputs)
                .for_each(|value| last_use[value] = index);
        }
        roots.iter().filter_map(|root| value(root)).for_each(|value| last_use[value] = usize::MAX);

        let mut register_of = vec![0; self.values as usize];
        let (mut free, mut count) = (Vec::new(), 0);
        for (index, operation) in self.operations.iter_mut().enumerate() {
            let mut touched: Vec<usize> = operation.inputs.iter().filter_map(value).collect();
            for output in &mut operation.outputs {
                let register = free.pop().unwrap_or(count);
                count = count.max(register + 1);
                touched.push(*output as usize);
                register_of[*output as usize] = register;
                *output = register;
            }
            for input in &mut operation.inputs {
                *input = value(input).map_or(*input, |value| Operand::Register(register_of[value]));
            }
            for value in touched {
                if last_use[value] == index {
                    last_use[value] = usize::MAX;
                    free.push(register_of[value]);
                }
            }
        }
        for root in roots {
            **root = value(root).map_or(**root, |value| Operand::Register(register_of[value]));
        }
    }
}
