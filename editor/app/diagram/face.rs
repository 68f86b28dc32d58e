//! What is written on a card. It is read from the node once for each edit, and not in each frame.

use emberwire_nodes::{Curve, Gradient, Input, Interpolation};

#[derive(Clone, Debug)]
pub struct Face {
    pub title: String,
    /// Whether the id says more than the title.
    pub is_named: bool,
    pub rows: Vec<Row>,
}

/// An input that is not part of a chain.
#[derive(Clone, Debug)]
pub struct Row {
    /// An index into the card's inputs.
    pub socket: usize,
    pub label: String,
    /// `None` where a wire gives the value, or the kind does not know the input.
    pub cell: Option<Cell>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub input: Input,
    /// The node's id and the input's name.
    pub name: String,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Number { value: f64, variation: f64 },
    Vector([f64; 3]),
    Color([f64; 4]),
    Switch(bool),
    Choice(String),
    Curve(Curve, Interpolation),
    Gradient(Gradient, Interpolation),
    Text(String),
}
