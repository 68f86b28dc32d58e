//! What the renderer draws, against known answers.

mod baking;
mod blends;
mod calls;
mod cases;
#[path = "../../simulation/chains.rs"]
mod chains;
#[cfg(target_os = "linux")]
mod embedded;
mod examples;
mod framing;
mod game;
#[path = "../../../editor/bake/headless/mod.rs"]
mod headless;
mod lights;
mod loops;
mod offscreen;
mod shapes;
mod switches;
mod textures;
