//! The graph document: what an artist edits and saves.

mod error;
mod read;
mod scan;
#[cfg(test)]
mod tests;
mod tree;
mod value;
mod version;
mod write;

pub use error::GraphError;
pub use value::Value;

use crate::Camera;
use std::collections::BTreeMap;
use std::fmt;
use version::VERSION;

/// An effect as nodes and wires. It holds whatever its file says, known to the catalogue or not.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The effect's title.
    pub name: String,
    /// Where all randomness starts.
    pub seed: u64,
    /// How often the simulation steps.
    pub steps_per_second: u32,
    /// The view to show the effect from.
    pub camera: Option<Camera>,
    /// Text on the canvas.
    pub notes: Vec<Note>,
    /// Titled boxes on the canvas.
    pub frames: Vec<Frame>,
    /// The nodes, in the order of the file.
    pub nodes: Vec<Node>,
}

impl Default for Graph {
    fn default() -> Self {
        Self {
            name: String::new(),
            seed: 0,
            steps_per_second: 60,
            camera: None,
            notes: Vec::new(),
            frames: Vec::new(),
            nodes: Vec::new(),
        }
    }
}

impl Graph {
    /// The node with this id.
    pub fn node(&self, id: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.id == id)
    }

    /// The node with this id, to change.
    pub fn node_mut(&mut self, id: &str) -> Option<&mut Node> {
        self.nodes.iter_mut().find(|node| node.id == id)
    }
}

/// One use of a node kind.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Letters, digits and underscores. It also picks the node's random numbers.
    pub id: String,
    /// A name from the catalogue.
    pub kind: String,
    /// The top left corner on the canvas.
    pub at: Option<[f32; 2]>,
    /// Whether the node is switched off. Particles pass through it unchanged.
    pub bypass: bool,
    /// Whether it and all that follows from it only set the scene, and are left out of a game.
    pub scenery: bool,
    /// Values by input. A missing one is the input's default.
    pub values: BTreeMap<String, Value>,
    /// Wires by input. A wire overrides a value.
    pub wires: BTreeMap<String, Wire>,
    /// For a `group`: its graph, if that lives here and not in a file of its own.
    pub graph: Option<Box<Graph>>,
    /// Whether the canvas shows only its header.
    pub collapsed: bool,
    /// Whether the canvas shows a picture or a plot of its result. By default only a material has one.
    pub preview: Option<bool>,
    /// By input, the points of the canvas that its wire passes through.
    pub reroutes: BTreeMap<String, Vec<[f32; 2]>>,
}

impl Node {
    /// A node with every input at its default.
    pub fn new(id: impl Into<String>, kind: impl Into<String>) -> Self {
        Self { id: id.into(), kind: kind.into(), ..Self::default() }
    }

    /// The node with a value set.
    pub fn with_value(mut self, input: &str, value: impl Into<Value>) -> Self {
        self.values.insert(input.into(), value.into());
        self
    }

    /// The node with an input wired to `"node"` or `"node.output"`.
    pub fn with_wire(mut self, input: &str, source: &str) -> Self {
        self.wires.insert(input.into(), source.into());
        self
    }
}

/// The output that feeds an input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire {
    /// The id of the node.
    pub node: String,
    /// The name of its output; `None` is the first.
    pub output: Option<String>,
}

impl From<&str> for Wire {
    fn from(text: &str) -> Self {
        match text.split_once('.') {
            Some((node, output)) => Self { node: node.into(), output: Some(output.into()) },
            None => Self { node: text.into(), output: None },
        }
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.output {
            Some(output) => write!(f, "{}.{output}", self.node),
            None => f.write_str(&self.node),
        }
    }
}

/// Text on the canvas.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// What it says.
    pub text: String,
    /// The top left corner on the canvas.
    pub at: Option<[f32; 2]>,
}

/// A titled box on the canvas, which fits itself around some nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// What is written on it.
    pub title: String,
    /// In sRGB.
    pub color: [u8; 3],
    /// The ids of its nodes.
    pub nodes: Vec<String>,
}

impl Default for Frame {
    fn default() -> Self {
        Self { title: String::new(), color: [0x5a, 0x7f, 0xb8], nodes: Vec::new() }
    }
}
