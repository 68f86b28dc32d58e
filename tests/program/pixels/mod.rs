//! What the renderer draws, against known answers.

mod baking;
mod blends;
mod calls;
#[path = "../../simulation/chains.rs"]
mod chains;
mod darkroom;
mod examples;
mod framing;
mod game;
#[path = "../../../editor/bake/headless/mod.rs"]
mod headless;
mod lights;
mod loops;
mod shapes;
mod textures;
