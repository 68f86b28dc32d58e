//! The API as a game uses it.

mod batches;
mod built_in;
mod colliders;
mod exactness;
mod game_effects;
mod instances;
mod memory;
mod snapshots;
mod sustain;
mod worlds;

use crate::chains::with_scenery;
use emberwire_runtime::{Effect, Instance};

const FRAME: f32 = 1.0 / 60.0;

/// The effect of a list of nodes.
fn wired(nodes: &str) -> Effect {
    Effect::from_bytes(format!("(version: 1, nodes: [{nodes}])").as_bytes()).unwrap()
}

fn load(path: &str) -> Effect {
    Effect::load(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Every graph in `graphs/`, by name.
fn example_paths() -> Vec<std::path::PathBuf> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs")).unwrap();
    let mut paths = Vec::from_iter(files.map(|file| file.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|end| end == "ron"));
    paths.sort();
    assert!(paths.len() >= 51);
    paths
}

fn examples() -> Vec<Effect> {
    example_paths().iter().map(|path| with_scenery(path)).collect()
}

fn xs(instance: &Instance) -> Vec<f32> {
    instance.particles(0).iter().map(|particle| particle.position[0]).collect()
}

#[track_caller]
fn assert_near<const N: usize>(found: [f32; N], expected: [f32; N], tolerance: f32) {
    let is_near =
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance);
    assert!(is_near, "{found:?} is not within {tolerance} of {expected:?}");
}
