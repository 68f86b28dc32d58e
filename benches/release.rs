//! Today's program beside that of the first release, which is built from the repository's history.

use crate::games::{self, BATTLE, GRAPHS};
use crate::race::verdict;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const COMMIT: &str = "5d5804a";
const TODAY: &str = env!("CARGO_BIN_EXE_emberwire");
/// The two programs take turns, and each one's best counts.
const ROUNDS: usize = 15;

fn output_of(command: &mut Command) -> Vec<u8> {
    let output = command.stderr(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{command:?} failed");
    output.stdout
}

/// Gives the folder of its source.
fn build_release() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release");
    std::fs::create_dir_all(&folder).unwrap();
    let archive = folder.join("source.tar");
    output_of(Command::new("git").args(["archive", COMMIT, "-o"]).arg(&archive));
    output_of(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder));
    output_of(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "--locked", "--target-dir", "target"])
            .current_dir(&folder),
    );
    folder
}

/// The nanoseconds for each particle of a step and its draw data.
fn frame_time(program: &Path, graph: &Path) -> f64 {
    let frames = if graph.ends_with("trails.ron") { "10" } else { "100" };
    let printed = output_of(Command::new(program).arg("bench").arg(graph).args([
        "--threads",
        "1",
        "--frames",
        frames,
    ]));
    let result: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    result["step_ns"].as_f64().unwrap() + result["draw_ns"].as_f64().unwrap()
}

/// The microseconds that a process takes.
fn run_time(program: &Path, arguments: &[&OsStr]) -> f64 {
    let start = Instant::now();
    output_of(Command::new(program).args(arguments));
    start.elapsed().as_secs_f64() * 1e6
}

fn best<const N: usize>(mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..ROUNDS).fold([f64::INFINITY; N], |best, _| {
        let times = round();
        std::array::from_fn(|index| best[index].min(times[index]))
    })
}

pub fn run() {
    let folder = build_release();
    let programs = [folder.join("target/release/emberwire"), TODAY.into()];
    let [released, today] = &programs;
    let unit = || frame_time(released, &games::path_of("benchmark"));

    println!(
        "\nns per particle at {COMMIT} and today, and today's over the benchmark's at {COMMIT}"
    );
    for (name, at_most) in GRAPHS {
        let graph = games::path_of(name);
        let [unit, then, now] =
            best(|| [unit(), frame_time(released, &graph), frame_time(today, &graph)]);
        println!("  {name:<16} {then:>8.2} {now:>8.2}  {}", verdict(now / unit, at_most));
    }
    let mut frame = games::battle();
    let [unit, battle] = best(|| {
        let (unit, start) = (unit(), Instant::now());
        (0..60).for_each(|_| frame());
        [unit, start.elapsed().as_secs_f64() * 1e6 / 60.0]
    });
    println!(
        "  {:<25} {battle:>8.0}  {}",
        "battle, µs in a frame",
        verdict(battle * 1e3 / (unit * 100_000.0), BATTLE)
    );

    println!("\nns per particle of its examples, at {COMMIT} and today");
    let mut examples =
        Vec::from_iter(folder.join("graphs").read_dir().unwrap().map(|file| file.unwrap().path()));
    examples.retain(|path| path.extension().is_some_and(|ending| ending == "ron"));
    examples.sort();
    let logarithms = examples.iter().map(|graph| {
        let [then, now] = best(|| programs.each_ref().map(|program| frame_time(program, graph)));
        println!("  {:<16} {then:>8.1} {now:>8.1}", graph.file_stem().unwrap().display());
        (now / then).ln()
    });
    let mean = (logarithms.sum::<f64>() / examples.len() as f64).exp();
    println!("  geometric mean of the ratios: {}", verdict(mean, 0.5));

    println!("\nµs to load a plan and draw its first frame, beyond starting the program");
    for name in ["explosion", "campfire"] {
        let plan = folder.join(format!("{name}.plan.ron"));
        output_of(Command::new(released).args(["export", name, "-o"]).arg(&plan));
        let mut arguments =
            ["bench", "--warmup", "0", "--frames", "1", "--threads", "1"].map(OsStr::new).to_vec();
        arguments.push(plan.as_os_str());
        let [then, now] = programs.each_ref().map(|program| {
            let [whole, start] = best(|| {
                [run_time(program, &arguments), run_time(program, &["--version".as_ref()])]
            });
            whole - start
        });
        println!("  {name:<16} {then:>8.0} {now:>8.0}  {}", verdict(now / then, 0.1));
    }
}
