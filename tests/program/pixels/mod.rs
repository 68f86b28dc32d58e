//! What the renderer draws, against known answers.

mod baking;
mod blends;
mod calls;
mod cases;
#[path = "../../simulation/chains.rs"]
mod chains;
mod compact;
mod distortion;
#[cfg(target_os = "linux")]
mod embedded;
mod examples;
mod framing;
mod game;
#[path = "../../../editor/bake/headless/mod.rs"]
mod headless;
mod lights;
mod loops;
mod materials;
mod offscreen;
mod random_materials;
mod shadows;
mod shapes;
#[path = "../../simulation/sketch.rs"]
#[expect(dead_code, reason = "pictures need only the graphs")]
mod sketch;
mod switches;
mod textures;
