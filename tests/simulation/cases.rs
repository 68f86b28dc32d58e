//! The graphs in `tests/cases` give the results that their comments state.

use crate::measure::{assert_near, is_finite, mean};
use crate::sketch::{Counts, Observed, Sketch, repository};
use emberwire_nodes::{Graph, Problem, Severity};

fn case(name: &str) -> Sketch {
    let text = std::fs::read(repository(&format!("tests/cases/{name}.ron"))).unwrap();
    Sketch::of(Graph::from_bytes(&text).unwrap())
}

#[test]
fn every_case_has_a_test() {
    for file in repository("tests/cases").read_dir().unwrap() {
        let path = file.unwrap().path();
        let call = format!("case({:?})", path.file_stem().unwrap());
        assert!(include_str!("cases.rs").contains(&call), "{call} is missing");
    }
}

#[test]
fn a_fast_emitter_leaves_an_even_line() {
    let line = case("moving_emitter").after(1.0);
    assert!(line.len().abs_diff(1000) <= 1);
    for pair in line.windows(2) {
        assert_near!(pair[1].position.x - pair[0].position.x, 0.1, 0.001);
    }
}

#[test]
fn the_first_burst_is_not_lost_and_does_not_flash() {
    let mut instance = case("first_step").play(1.0 / 60.0);
    let particles = instance.last_system();
    assert_eq!(particles.len(), 50);
    assert!(particles.iter().all(|particle| particle.size <= 0.017 && particle.color.w <= 0.017));
    instance.run_until(1.1);
    assert_eq!(instance.counts("pop"), Counts { alive: 0, born: 50, dropped: 0 });
}

#[test]
fn half_the_speed_gives_a_quarter_of_the_height() {
    let ball = case("bounce_height");
    let [top, rest, later] = [0.675, 5.0, 10.0].map(|seconds| ball.after(seconds)[0].position.y);
    assert_near!(top, 0.25, 0.01);
    assert_near!(rest, later, 1e-4);
    assert!((0.0..=0.002).contains(&rest) && (0.0..=0.002).contains(&later));
}

#[test]
fn particles_on_an_attractors_center_stay_finite() {
    let instance = case("singular").play(2.0);
    assert_eq!(instance.alive(), 10);
    assert!(is_finite(&instance));
}

#[test]
fn three_typos_are_reported_at_once() {
    let mut errors = case("bad_typos").compile().diagnostics;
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

#[test]
fn a_cycle_names_its_nodes() {
    let errors = case("bad_cycle").compile().into_plan().unwrap_err();
    let problems: Vec<_> = errors.into_iter().map(|error| error.problem).collect();
    assert_eq!(problems, [Problem::Cycle(vec!["ping".into(), "pong".into()])]);
}

#[test]
fn the_benchmark_has_its_stated_shape() {
    let spray = case("benchmark").after(3.0);
    assert_near!(spray.len() as f64, 100_000.0, 1000.0);
    assert_near!(mean(spray.iter().map(|drop| drop.position.y)), 1.31, 0.06);
    assert_near!(mean(spray.iter().map(|drop| drop.position.x.hypot(drop.position.z))), 1.75, 0.05);
}

#[test]
fn the_benchmark_holds_a_million_at_ten_times_the_rate() {
    let mut instance = case("benchmark").effect().spawn();
    instance.set("rate", 500_000).unwrap();
    instance.run_until(3.0);
    assert_near!(instance.alive() as f64, 1e6, 1e4);
}

#[test]
fn nothing_passes_a_thin_wall() {
    let shot = case("thin_wall").after(1.0);
    assert_eq!(shot.len(), 1000);
    assert!(shot.iter().all(|pellet| pellet.position.x < 4.976));
}

#[test]
fn children_start_at_the_point_of_contact() {
    let instance = case("splash").play(3.0);
    assert_eq!((instance.counts("drop").alive, instance.counts("splash").alive), (0, 5));
    instance.system("splash").iter().for_each(|drop| assert_near!(drop.position.y, 0.0, 0.001));
}

#[test]
fn births_that_do_not_fit_are_counted() {
    let stars = case("full_house").play(1.0).counts("stars");
    assert_eq!(stars, Counts { alive: 100, born: 100, dropped: 900 });
}
