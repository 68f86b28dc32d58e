//! How a kind of node is declared. The palette, the inspector, the viewport's shapes, the
//! reference and the compiler all work from these declarations.

mod gizmo;

pub use gizmo::Gizmo;

use crate::{Input, Lowering, Output};
use std::sync::Arc;

/// The part of the catalogue that a kind belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Family {
    /// Starts a system.
    Emitter,
    /// Places a particle at birth.
    Source,
    /// Sets velocity or another value at birth.
    Birth,
    /// Changes motion.
    Force,
    /// Lets particles act on each other.
    Interaction,
    /// Stops or kills particles.
    Collision,
    /// Fires or receives events.
    Event,
    /// Changes what is drawn.
    Look,
    /// Gives or takes light.
    Light,
    /// Draws.
    Renderer,
    /// Computes a value.
    Value,
    /// Uses a graph as a node.
    Group,
    /// Colors each pixel of a renderer.
    Material,
}

impl Family {
    /// A heading for the family.
    pub fn title(self) -> &'static str {
        match self {
            Self::Emitter => "Emitters",
            Self::Source => "Sources",
            Self::Birth => "Birth values",
            Self::Force => "Forces",
            Self::Interaction => "Particle against particle",
            Self::Collision => "Collisions and death",
            Self::Event => "Events",
            Self::Look => "Look",
            Self::Light => "Lights",
            Self::Renderer => "Renderers",
            Self::Value => "Values",
            Self::Group => "Groups",
            Self::Material => "Materials",
        }
    }
}

/// A kind of node: its ports, its help, and what it compiles to.
#[derive(Clone)]
#[non_exhaustive]
pub struct NodeKind {
    /// The name that graph files use, in lower case.
    pub name: String,
    /// Where it is listed.
    pub family: Family,
    /// What it does. The first sentence stands alone as a summary.
    pub help: String,
    /// Other words that people search it by.
    pub synonyms: Vec<String>,
    /// Its inputs, in the order shown.
    pub inputs: Vec<Input>,
    /// Its outputs. A wire that names none takes the first.
    pub outputs: Vec<Output>,
    /// The shapes that it shows in a viewport.
    pub gizmos: Vec<Gizmo>,
    pub(crate) lower: Arc<dyn Fn(&Lowering<'_>) + Send + Sync>,
}

impl NodeKind {
    /// A kind with no ports.
    pub fn new(name: &str, family: Family, help: &str) -> Self {
        Self {
            name: name.into(),
            family,
            help: help.into(),
            synonyms: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            gizmos: Vec::new(),
            lower: Arc::new(|_| {}),
        }
    }

    /// A kind that stands in a chain, with an input and an output named `particles`.
    pub fn in_chain(name: &str, family: Family, help: &str) -> Self {
        Self::new(name, family, help).input(Input::particles()).output(Output::particles())
    }

    /// Adds an input.
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Adds an input and its `_variation`, which [`Lowering::varied`] reads together.
    pub fn varied_input(self, input: Input) -> Self {
        let variation = input.variation();
        self.input(input).input(variation)
    }

    /// Adds an output.
    pub fn output(mut self, output: Output) -> Self {
        self.outputs.push(output);
        self
    }

    /// Adds a shape for the viewport.
    pub fn gizmo(mut self, gizmo: Gizmo) -> Self {
        self.gizmos.push(gizmo);
        self
    }

    /// Adds search words, given with commas between them.
    pub fn synonyms(mut self, words: &str) -> Self {
        self.synonyms.extend(words.split(',').map(|word| word.trim().to_owned()));
        self
    }

    /// Sets what the kind compiles to.
    pub fn lower(mut self, lower: impl Fn(&Lowering<'_>) + Send + Sync + 'static) -> Self {
        self.lower = Arc::new(lower);
        self
    }

    /// The input of this name, in any letter case and either spelling of color.
    pub fn find_input(&self, name: &str) -> Option<&Input> {
        self.inputs.iter().find(|input| crate::names::same(&input.name, name))
    }

    /// The output that a wire means.
    pub fn find_output(&self, name: Option<&str>) -> Option<&Output> {
        let mut outputs = self.outputs.iter();
        outputs.find(|output| name.is_none_or(|name| crate::names::same(&output.name, name)))
    }
}

impl std::fmt::Debug for NodeKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NodeKind").field("name", &self.name).finish_non_exhaustive()
    }
}
