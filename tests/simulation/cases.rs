//! The graphs in `tests/cases` give the results that their comments state.

use crate::measure::{assert_near, is_finite, mean};
use crate::sketch::{Counts, Observed, Sketch, repository};
use emberwire_nodes::{Graph, Problem, Severity};

fn case(name: &str) -> Sketch {
    let text = std::fs::read(repository(&format!("tests/cases/{name}.ron"))).unwrap();
    Sketch::of(Graph::from_bytes(&text).unwrap())
}

/// Makes a test of each check, which is given its case, and lists the cases that have one.
macro_rules! checks {
    ($($file:literal: $check:ident,)*) => {
        const CHECKED: &[&str] = &[$($file),*];

        mod checked {
            $(#[test]
            fn $check() {
                super::$check(super::case($file));
            })*
        }
    };
}

checks! {
    "moving_emitter": a_fast_emitter_leaves_an_even_line,
    "first_step": the_first_burst_is_not_lost_and_does_not_flash,
    "bounce_height": half_the_speed_gives_a_quarter_of_the_height,
    "singular": particles_on_an_attractors_center_stay_finite,
    "bad_typos": three_typos_are_reported_at_once,
    "bad_cycle": a_cycle_names_its_nodes,
    "benchmark": the_benchmark_has_its_stated_shape,
    "benchmark": the_benchmark_holds_a_million_at_ten_times_the_rate,
    "thin_wall": nothing_passes_a_thin_wall,
    "splash": children_start_at_the_point_of_contact,
    "full_house": births_that_do_not_fit_are_counted,
}

/// The folders hold the cases of the tests that draw or read assets.
#[test]
fn every_case_has_a_test() {
    let paths = repository("tests/cases").read_dir().unwrap().map(|file| file.unwrap().path());
    for path in paths.filter(|path| path.is_file()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(CHECKED.contains(&name), "{name} has no check");
    }
}

fn a_fast_emitter_leaves_an_even_line(case: Sketch) {
    let line = case.after(1.0);
    assert!(line.len().abs_diff(1000) <= 1);
    for pair in line.windows(2) {
        assert_near!(pair[1].position.x - pair[0].position.x, 0.1, 0.001);
    }
}

fn the_first_burst_is_not_lost_and_does_not_flash(case: Sketch) {
    let mut instance = case.play(1.0 / 60.0);
    let particles = instance.last_system();
    assert_eq!(particles.len(), 50);
    assert!(particles.iter().all(|particle| particle.size <= 0.017 && particle.color.w <= 0.017));
    instance.run_until(1.1);
    assert_eq!(instance.counts("pop"), Counts { alive: 0, born: 50, dropped: 0 });
}

fn half_the_speed_gives_a_quarter_of_the_height(case: Sketch) {
    let [top, rest, later] = [0.675, 5.0, 10.0].map(|seconds| case.after(seconds)[0].position.y);
    assert_near!(top, 0.25, 0.01);
    assert_near!(rest, later, 1e-4);
    assert!((0.0..=0.002).contains(&rest) && (0.0..=0.002).contains(&later));
}

fn particles_on_an_attractors_center_stay_finite(case: Sketch) {
    let instance = case.play(2.0);
    assert_eq!(instance.alive(), 10);
    assert!(is_finite(&instance));
}

fn three_typos_are_reported_at_once(case: Sketch) {
    let mut errors = case.compile().diagnostics;
    errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
    let places: Vec<_> =
        errors.iter().map(|e| (e.node.as_deref().unwrap(), e.port.as_deref())).collect();
    assert_eq!(places, [("jet", Some("rate")), ("fall", None), ("draw", Some("particles"))]);
    assert!(matches!(errors[0].problem, Problem::Value(_)));
    assert!(
        matches!(&errors[1].problem, Problem::UnknownKind { hint, .. } if hint.contains("gravity"))
    );
    assert!(matches!(&errors[2].problem, Problem::UnknownNode { node, .. } if node == "flor"));
}

fn a_cycle_names_its_nodes(case: Sketch) {
    let errors = case.compile().into_plan().unwrap_err();
    let problems: Vec<_> = errors.into_iter().map(|error| error.problem).collect();
    assert_eq!(problems, [Problem::Cycle(vec!["ping".into(), "pong".into()])]);
}

fn the_benchmark_has_its_stated_shape(case: Sketch) {
    let spray = case.after(3.0);
    assert_near!(spray.len() as f64, 100_000.0, 1000.0);
    assert_near!(mean(spray.iter().map(|drop| drop.position.y)), 1.31, 0.06);
    assert_near!(mean(spray.iter().map(|drop| drop.position.x.hypot(drop.position.z))), 1.75, 0.05);
}

fn the_benchmark_holds_a_million_at_ten_times_the_rate(case: Sketch) {
    let mut instance = case.effect().spawn();
    instance.set("rate", 500_000).unwrap();
    instance.run_until(3.0);
    assert_near!(instance.alive() as f64, 1e6, 1e4);
}

fn nothing_passes_a_thin_wall(case: Sketch) {
    let shot = case.after(1.0);
    assert_eq!(shot.len(), 1000);
    assert!(shot.iter().all(|pellet| pellet.position.x < 4.976));
}

fn children_start_at_the_point_of_contact(case: Sketch) {
    let instance = case.play(3.0);
    assert_eq!((instance.counts("drop").alive, instance.counts("splash").alive), (0, 5));
    instance.system("splash").iter().for_each(|drop| assert_near!(drop.position.y, 0.0, 0.001));
}

fn births_that_do_not_fit_are_counted(case: Sketch) {
    let stars = case.play(1.0).counts("stars");
    assert_eq!(stars, Counts { alive: 100, born: 100, dropped: 900 });
}
