//! Tests of the libraries, with no GL.

mod cases;
mod catalogue;
mod chains;
mod collisions;
mod compiler;
mod damaged_text;
mod events;
mod expressions;
mod extending;
mod game;
mod glow;
mod heading;
mod interactions;
mod layers;
mod materials;
mod measure;
mod operations;
mod random_graphs;
mod random_swaps;
mod self_shadow;
mod shapes;
mod shortcuts;
mod sketch;
mod stored;
mod strips;
mod translation;
