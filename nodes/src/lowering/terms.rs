//! The graph of scalar terms that all nodes lower to. Equal terms are one term, and whatever is
//! constant is computed here.

use super::sampling::DeclaredSampler;
use crate::plan::{Curve, Function, Operand, SpawnValue, SurfaceValue};
use foldhash::HashMap;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(u32);

impl TermId {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    /// Lets a part of a plan hold the term until a program is written for it.
    pub fn placeholder(self) -> Operand {
        Operand::Register(self.0)
    }

    pub fn from_placeholder(operand: Operand) -> Option<Self> {
        match operand {
            Operand::Register(index) => Some(Self(index)),
            _ => None,
        }
    }
}

/// One component of an attribute, such as `position.x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The bits of an f64.
    Constant(u64),
    /// A constant that is never folded, nor taken for another of its value. Editing it changes no
    /// operation. `stream` stands for the input that it is the value of.
    Tunable {
        bits: u64,
        stream: u32,
    },
    Surface(SurfaceValue),
    /// An attribute as the nodes earlier in the chain have left it.
    Read(Name),
    /// An attribute of the parent at the event.
    Inherited(Name),
    /// A row of the system, by index.
    Stored(u32),
    /// A slot of the event.
    Event(u32),
    Span,
    Spawn(SpawnValue),
    Result {
        call: Call,
        output: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub function: Function,
    inputs: [TermId; 4],
}

impl Call {
    pub fn inputs(&self) -> &[TermId] {
        &self.inputs[..self.function.input_count()]
    }
}

/// What a term depends on, which says how often it changes. A constant depends on nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Depends {
    /// On time, the seed, a parameter or the effect's place.
    pub step: bool,
    pub id: bool,
    pub particle: bool,
    /// On a `Read` or an `Inherited`, which a place in a chain has yet to resolve.
    pub chain: bool,
    /// On the point being drawn.
    pub surface: bool,
}

impl Depends {
    pub fn is_uniform(self) -> bool {
        !(self.id || self.particle)
    }

    pub fn is_fixed_at_birth(self) -> bool {
        self.id && !(self.step || self.particle)
    }

    fn and(self, other: Self) -> Self {
        Self {
            step: self.step || other.step,
            id: self.id || other.id,
            particle: self.particle || other.particle,
            chain: self.chain || other.chain,
            surface: self.surface || other.surface,
        }
    }
}

#[derive(Default)]
struct Table {
    terms: Vec<(Term, Depends)>,
    ids: HashMap<Term, TermId>,
    names: Vec<Rc<str>>,
    name_ids: HashMap<Rc<str>, Name>,
    curves: Vec<Rc<Curve>>,
    samplers: Vec<DeclaredSampler>,
    /// Terms visited by rewriting, which a hostile graph could make endless.
    work: usize,
}

pub(crate) struct Terms(RefCell<Table>);

impl Terms {
    pub fn new() -> Self {
        let terms = Self(RefCell::default());
        terms.constant(0.0);
        terms.constant(1.0);
        terms
    }

    pub fn name(&self, text: &str) -> Name {
        let table = &mut *self.0.borrow_mut();
        if let Some(&name) = table.name_ids.get(text) {
            return name;
        }
        let (name, text) = (Name(table.names.len() as u32), Rc::<str>::from(text));
        table.names.push(text.clone());
        table.name_ids.insert(text, name);
        name
    }

    pub fn text(&self, name: Name) -> Rc<str> {
        self.0.borrow().names[name.0 as usize].clone()
    }

    pub fn add_curve(&self, curve: Curve) -> u32 {
        let curves = &mut self.0.borrow_mut().curves;
        curves.push(Rc::new(curve));
        curves.len() as u32 - 1
    }

    pub fn curve(&self, index: u32) -> Rc<Curve> {
        self.0.borrow().curves[index as usize].clone()
    }

    pub fn add_sampler(&self, sampler: DeclaredSampler) -> u32 {
        let samplers = &mut self.0.borrow_mut().samplers;
        samplers.iter().position(|other| *other == sampler).unwrap_or_else(|| {
            samplers.push(sampler);
            samplers.len() - 1
        }) as u32
    }

    pub fn sampler(&self, index: u32) -> DeclaredSampler {
        self.0.borrow().samplers[index as usize].clone()
    }

    pub fn output_count(&self, function: Function) -> usize {
        match function {
            Function::Curve(curve) => self.curve(curve).channels(),
            _ => function.output_count(&[]),
        }
    }

    pub fn get(&self, id: TermId) -> Term {
        self.0.borrow().terms[id.0 as usize].0
    }

    pub fn depends(&self, id: TermId) -> Depends {
        self.0.borrow().terms[id.0 as usize].1
    }

    pub fn value(&self, id: TermId) -> Option<f64> {
        match self.get(id) {
            Term::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// Whether the graph has made more work than any plan could hold.
    pub fn is_exhausted(&self) -> bool {
        let table = self.0.borrow();
        table.terms.len() + table.work > 4 * crate::limits::OPERATIONS
    }

    pub fn constant(&self, number: f64) -> TermId {
        let number = if number.is_nan() { 0.0 } else { number.clamp(-1e30, 1e30) };
        // Adding 0 turns −0 into 0.
        self.add(Term::Constant((number + 0.0).to_bits()))
    }

    pub fn add(&self, term: Term) -> TermId {
        let table = &mut *self.0.borrow_mut();
        let terms = &mut table.terms;
        *table.ids.entry(term).or_insert_with(|| {
            let none = Depends::default();
            let particle = Depends { particle: true, ..none };
            let depends = match term {
                Term::Constant(_) | Term::Tunable { .. } => none,
                Term::Surface(_) => Depends { surface: true, ..particle },
                Term::Read(_) | Term::Inherited(_) => Depends { chain: true, ..particle },
                Term::Stored(_) | Term::Event(_) | Term::Span | Term::Spawn(_) => particle,
                Term::Result { call, .. } => {
                    let of_inputs = call
                        .inputs()
                        .iter()
                        .fold(none, |all, input| all.and(terms[input.0 as usize].1));
                    match call.function {
                        Function::Id(_) | Function::Random(_) => Depends { id: true, ..none },
                        Function::Hash(_) => Depends { id: true, ..of_inputs },
                        Function::StepRandom(_) | Function::NearestSurface | Function::Light => {
                            of_inputs.and(particle)
                        }
                        function if function.reads_frame() => of_inputs.and(particle),
                        _ if of_inputs == none => Depends { step: true, ..none },
                        _ => of_inputs,
                    }
                }
            };
            terms.push((term, depends));
            TermId(terms.len() as u32 - 1)
        })
    }

    /// One result of a function.
    pub fn call(&self, function: Function, given: &[TermId], output: usize) -> TermId {
        let mut inputs = [TermId::ZERO; 4];
        inputs[..given.len()].copy_from_slice(given);
        if matches!(function, Function::Add | Function::Multiply) {
            inputs[..2].sort();
        }
        self.simplify(function, inputs, output).unwrap_or_else(|| {
            self.add(Term::Result { call: Call { function, inputs }, output: output as u8 })
        })
    }

    fn simplify(
        &self,
        function: Function,
        [a, b, c, _]: [TermId; 4],
        output: usize,
    ) -> Option<TermId> {
        if let (Some(a), Some(b), Some(c)) = (self.value(a), self.value(b), self.value(c)) {
            let result = match function {
                Function::Curve(curve) => {
                    Some(f64::from(self.curve(curve).sample(a as f32)[output]))
                }
                _ => function.apply([a, b, c]),
            };
            return result.map(|result| self.constant(result));
        }
        match (function, a, b) {
            (Function::Add, TermId::ZERO, other) | (Function::Multiply, TermId::ONE, other) => {
                Some(other)
            }
            (Function::Subtract, other, TermId::ZERO) | (Function::Divide, other, TermId::ONE) => {
                Some(other)
            }
            (Function::Multiply | Function::Divide, TermId::ZERO, _) => Some(TermId::ZERO),
            (Function::Subtract, ..) if a == b => Some(TermId::ZERO),
            (Function::Minimum | Function::Maximum, ..) if a == b => Some(a),
            (Function::Select, ..) if b == c => Some(b),
            (Function::Select, ..) => {
                self.value(a).map(|condition| if condition == 0.0 { c } else { b })
            }
            // Moving a key of a material's curve must change no operation.
            (Function::Curve(curve), ..) if !self.depends(a).surface => {
                let curve = self.curve(curve);
                let level = [curve.pieces[0].cubics[output][0], 0.0, 0.0, 0.0];
                let is_level = curve.pieces.iter().all(|piece| piece.cubics[output] == level);
                is_level.then(|| self.constant(level[0].into()))
            }
            _ => None,
        }
    }

    /// The term with leaves replaced. It looks only into terms for which `enter` holds, and
    /// remembers its results in `done`.
    pub fn rewrite(
        &self,
        root: TermId,
        done: &mut HashMap<TermId, TermId>,
        enter: fn(Depends) -> bool,
        mut leaf: impl FnMut(Term) -> Option<TermId>,
    ) -> TermId {
        let result = |id: TermId, done: &HashMap<TermId, TermId>| {
            if enter(self.depends(id)) { done.get(&id).copied() } else { Some(id) }
        };
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            if self.is_exhausted() {
                return TermId::ZERO;
            }
            if result(id, done).is_some() {
                pending.pop();
                continue;
            }
            let rewritten = match self.get(id) {
                Term::Result { call, output } => {
                    let mut inputs = call.inputs;
                    let waiting = pending.len();
                    for input in &mut inputs {
                        match result(*input, done) {
                            Some(rewritten) => *input = rewritten,
                            None => pending.push(*input),
                        }
                    }
                    if pending.len() > waiting {
                        continue;
                    }
                    self.call(call.function, &inputs, output.into())
                }
                term => leaf(term).unwrap_or(id),
            };
            self.0.borrow_mut().work += 1;
            done.insert(id, rewritten);
        }
        result(root, done).unwrap_or(root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(terms: &Terms, id: TermId, rows: [f64; 2]) -> f64 {
        match terms.get(id) {
            Term::Stored(row) => rows[row as usize],
            Term::Result { call: Call { function, inputs: [a, b, c, _] }, .. } => {
                function.apply([a, b, c].map(|input| evaluate(terms, input, rows))).unwrap()
            }
            _ => terms.value(id).unwrap(),
        }
    }

    #[test]
    fn every_simplification_keeps_the_scalar_meaning() {
        let terms = Terms::new();
        let [x, y] = [0, 1].map(|row| terms.add(Term::Stored(row)));
        let leaves = [TermId::ZERO, TermId::ONE, terms.constant(-2.5), x, y];
        for &function in Function::ARITHMETIC {
            for choice in 0..leaves.len().pow(3) {
                let inputs = [1, 5, 25].map(|digit| leaves[choice / digit % 5]);
                let term = terms.call(function, &inputs[..function.input_count()], 0);
                for rows in [[0.0, 0.0], [0.0, 3.0], [-0.75, 0.0], [1.0, -4.0], [7.5, 2.0]] {
                    let right = function.apply(inputs.map(|input| evaluate(&terms, input, rows)));
                    assert_eq!(Some(evaluate(&terms, term, rows)), right, "{function:?} {choice}");
                }
            }
        }
    }
}
