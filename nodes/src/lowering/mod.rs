//! What a node kind uses to say what it does, in terms of the plan's few operations.

pub(crate) mod action;
pub(crate) mod attributes;
mod drag;
mod heading;
mod inputs;
mod number;
mod particle;
mod pose;
mod resources;
mod rotation;
pub(crate) mod sampling;
pub(crate) mod surface;
pub(crate) mod terms;
mod vector;
mod world;

pub(crate) use drag::total_drag;
pub(crate) use heading::current_heading;
pub use number::{IntoNumber, Number};
pub(crate) use particle::Owner;
pub(crate) use pose::Pose;
pub(crate) use resources::Resources;
pub(crate) use rotation::Rotation;
pub use vector::{Color, Quantity, Vector};
pub(crate) use world::Anchor;

use crate::plan::Function;
use crate::{Diagnostic, Input, Output, Problem, Setting};
use action::Action;
use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use surface::DeclaredMaterial;
use terms::Terms;

/// What lowering reads of a node.
#[derive(Clone, Copy)]
pub(crate) struct NodeView<'a> {
    /// `outer/inner` within a group.
    pub id: &'a str,
    /// The graph file that it is written in.
    pub file: &'a Path,
    pub inputs: &'a [Input],
    pub outputs: &'a [Output],
    /// For each input, the value that the file gives it.
    pub settings: &'a [Option<Setting>],
    /// Whether it is scenery that the plan will not have, so that its files are not read.
    pub is_left_out: bool,
}

/// One node being compiled. It gives the node's inputs, and takes its outputs and what it does
/// to particles.
///
/// Asking for a port that the kind does not declare is reported as an error on the node.
pub struct Lowering<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) node: NodeView<'a>,
    /// What is wired to each input, already of the input's type.
    pub(crate) wired: Vec<Option<Quantity<'a>>>,
    /// Whether the values of inputs are [`Tunable`](terms::Term::Tunable).
    pub(crate) is_tunable: bool,
    /// Whether each input has been read.
    pub(crate) is_used: Vec<Cell<bool>>,
    pub(crate) resources: &'a RefCell<Resources>,
    pub(crate) result: RefCell<Lowered<'a>>,
}

/// What lowering one node gave.
#[derive(Default)]
pub(crate) struct Lowered<'a> {
    /// By the index of the output.
    pub outputs: Vec<Option<Quantity<'a>>>,
    pub actions: Vec<Action>,
    /// The one that it makes, or that is wired to it.
    pub material: Option<Rc<DeclaredMaterial>>,
    pub diagnostics: Vec<Diagnostic>,
    /// By the index of the input. It is empty for a node that is bypassed.
    pub is_used: Vec<bool>,
}

impl<'a> Lowering<'a> {
    /// A constant.
    pub fn constant(&self, number: f64) -> Number<'a> {
        Number { terms: self.terms, id: self.terms.constant(number) }
    }

    /// A constant vector.
    pub fn constant_vector(&self, vector: [f64; 3]) -> Vector<'a> {
        vector.map(|number| self.constant(number)).into()
    }

    pub(crate) fn call<const N: usize>(
        &self,
        function: Function,
        inputs: &[Number<'a>],
    ) -> [Number<'a>; N] {
        Number::call(self.terms, function, inputs)
    }

    /// Seconds since the effect began; at a birth, the exact time of that birth.
    pub fn time(&self) -> Number<'a> {
        self.call::<1>(Function::Time, &[])[0]
    }

    /// The node's own random stream for a purpose: FNV-1a of the node's id and the label.
    pub(crate) fn stream(&self, label: &str) -> u32 {
        let bytes = self.node.id.bytes().chain([0]).chain(label.bytes());
        bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    }

    /// A number from 0 up to 1 that is fixed for a particle's life. Each label of each node draws
    /// its own.
    pub fn random(&self, label: &str) -> Number<'a> {
        if self.resources.try_borrow().is_ok_and(|resources| resources.is_swatch) {
            // All points of a swatch are of one particle.
            return self.constant(f64::from(self.stream(label)) / 2_f64.powi(32));
        }
        self.call::<1>(Function::Random(self.stream(label)), &[])[0]
    }

    /// Smooth noise at a point, within about ±1. Each label of each node has its own.
    pub fn noise(&self, label: &str, point: Vector<'a>) -> Number<'a> {
        self.call::<1>(Function::Noise(self.stream(label)), &point.to_array())[0]
    }

    /// Gives a value output its value.
    pub fn output(&self, name: &str, value: impl Into<Quantity<'a>>) {
        match self.node.outputs.iter().position(|output| output.name == name) {
            Some(index) => self.result.borrow_mut().outputs[index] = Some(value.into()),
            None => self.report(name, Problem::Undeclared),
        }
    }

    /// Reports an error on one of the node's inputs.
    pub fn fail(&self, input: &str, message: impl Into<String>) {
        self.report(input, Problem::Other(message.into()));
    }

    /// The same at a byte of the input's text.
    pub(crate) fn fail_at(&self, input: &str, offset: usize, message: String) {
        let diagnostic = Diagnostic::at(self.node.id, Some(input), Problem::Other(message));
        self.result
            .borrow_mut()
            .diagnostics
            .push(Diagnostic { offset: Some(offset), ..diagnostic });
    }

    pub(crate) fn report(&self, port: &str, problem: Problem) {
        self.result.borrow_mut().diagnostics.push(Diagnostic::at(
            self.node.id,
            Some(port),
            problem,
        ));
    }

    pub(crate) fn act(&self, action: Action) {
        self.result.borrow_mut().actions.push(action);
    }
}
