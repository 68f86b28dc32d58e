//! What the compiler reports, what it writes, and what becomes of its plans.

mod diagnostics;
mod groups;
mod plans;
mod programs;
mod scenery;
mod swapping;

use crate::sketch::Sketch;
use emberwire_nodes::{Plan, Severity};

/// Asserts that a graph has just these diagnostics of a severity, each given as its place and
/// some words of its message, in any order.
#[track_caller]
fn assert_reports(sketch: &Sketch, severity: Severity, expected: &[(&str, &str)]) {
    let mut found = sketch.compile().diagnostics;
    found.retain(|diagnostic| diagnostic.severity == severity);
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (place, words) in expected {
        let is_reported = found.iter().any(|diagnostic| {
            let parts = diagnostic.node.iter().chain(&diagnostic.port).cloned();
            Vec::from_iter(parts).join(".") == *place && diagnostic.to_string().contains(words)
        });
        assert!(is_reported, "nothing at {place:?} says {words:?} in {found:#?}");
    }
}

/// How many operations of a plan run how often.
#[derive(Debug, Default, PartialEq)]
struct Work {
    per_step: usize,
    per_birth: usize,
    per_particle: usize,
    per_drawing: usize,
}

fn work(plan: &Plan) -> Work {
    let mut work = Work { per_step: plan.shared.len(), ..Work::default() };
    for system in &plan.systems {
        work.per_birth += system.birth.operations.len() + system.kept.operations.len();
        work.per_particle += system.step.operations.len() + system.after.operations.len();
        work.per_drawing +=
            system.renderers.iter().map(|renderer| renderer.look.operations.len()).sum::<usize>();
    }
    work
}
