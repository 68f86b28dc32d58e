//! What a game meets: a battle, and the workload with one ordinary change.

use crate::battle::Battle;
use crate::race::{Contender, Track};
use emberwire_runtime::{DrawList, Effect};
use std::hint::black_box;
use std::path::{Path, PathBuf};

/// Each graph, and the most that its frame should take as a multiple of the first release's frame of
/// the first.
pub const GRAPHS: [(&str, f64); 10] = [
    ("benchmark", 0.75),
    ("curves", 1.1),
    ("attractor", 1.3),
    ("far_ball", 1.1),
    ("wall", 1.2),
    ("hits", 1.3),
    ("ball", 2.2),
    ("turbulence", 2.4),
    ("smoke", 6.0),
    ("trails", 60.0),
];
/// The same for a frame of the battle.
pub const BATTLE: f64 = 4.0;

pub fn path_of(graph: &str) -> PathBuf {
    let folder = if graph == "benchmark" { "tests/cases" } else { "tests/cases/speed" };
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(graph).with_extension("ron")
}

/// Steps and draws one frame of 300 instances in each call.
pub fn battle() -> impl FnMut() {
    let (mut battle, mut list, view) = (Battle::new(300), DrawList::default(), Battle::view());
    let mut frame = move || {
        battle.advance();
        battle.world.draw(&view, black_box(&mut list));
    };
    (0..400).for_each(|_| frame());
    frame
}

fn playing(name: &'static str) -> Contender<'static> {
    let mut instance = Effect::load(path_of(name)).unwrap().spawn();
    instance.run_steps(180);
    Contender::playing(name, instance)
}

/// The targets are multiples of the first release's frame, so `release.rs` judges them.
pub fn run(track: &mut Track) {
    track.race("graphs_100k", &[], || GRAPHS.map(|(name, _)| playing(name)).into());
    track.race("battle", &[], || {
        let mut frame = battle();
        vec![Contender::new("a frame", move || {
            frame();
            1
        })]
    });
}
