//! The benchmarks. Each race prints its contenders' best times, and their ratios within the run.
//!
//! `cargo bench -- NAME` runs the races whose names hold NAME. With `EMBERWIRE_RATIOS_ONLY=1`,
//! criterion's longer statistics are left out. `cargo bench -- first_release` runs no race, but
//! measures against the first release.

mod baselines;
#[path = "../tests/simulation/battle.rs"]
mod battle;
mod editing;
mod games;
mod interactions;
mod materials;
mod race;
mod release;
mod scaling;
mod shapes;
/// The runtime's arithmetic is private, so its source is compiled again here.
#[path = "../runtime/src/simd/mod.rs"]
#[expect(unused, reason = "the fused loop needs only a part")]
mod simd;
mod sorting;
mod workload;

fn main() {
    let mut track = race::Track::new();
    // Everything runs on one thread, unless it asks for more.
    race::threads(1).install(|| {
        if std::env::args().any(|argument| argument == "first_release") {
            return release::run();
        }
        games::run(&mut track);
        workload::run(&mut track);
        sorting::run(&mut track);
        scaling::run(&mut track);
        shapes::run(&mut track);
        materials::run(&mut track);
        interactions::run(&mut track);
        editing::run(&mut track);
    });
}
