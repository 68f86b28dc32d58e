//! Graphs, formulas and OBJ files that are damaged at random must give an error or load, and
//! never panic. `EMBERWIRE_FUZZ_SECONDS=600` makes each test go on for that long.

use emberwire_nodes::{Compiler, Graph, Node};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

const SPLINTERS: &str = "( ) [ ] { } , : \" \\ // /* */ r#\" #![ \n \r 0 -1 0,5 . .. - e 1e999 NaN inf \
    4294967296 18446744073709551616 Some( None true é \u{feff} \u{a0} \\u{ ? ^ < && .w noise( / f v";

/// Gives damaged copies of the samples to `load`, which says whether one was accepted.
fn fuzz(samples: &[&str], mut load: impl FnMut(&[u8]) -> bool) {
    let seconds = std::env::var("EMBERWIRE_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let splinters: Vec<&str> = SPLINTERS.split(' ').collect();
    let (mut random, start) = (Xoshiro256PlusPlus::seed_from_u64(seconds), Instant::now());
    let (mut tried, mut accepted) = (0, 0);
    while tried < 1500 || start.elapsed().as_secs() < seconds {
        let mut bytes = samples[tried % samples.len()].as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let [at, from] = [(); 2].map(|()| random.random_range(0..=bytes.len()));
            let end = bytes.len().min(at + random.random_range(0..4));
            let piece = match random.random_range(0..8) {
                0 => vec![random.random()],
                1 => Vec::new(),
                2 => bytes[from..].iter().copied().take(random.random_range(0..40)).collect(),
                _ => splinters[random.random_range(0..splinters.len())].into(),
            };
            bytes.splice(at..end, piece);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| load(&bytes)));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("{}", bytes.escape_ascii())));
        tried += 1;
    }
    println!("{tried} tried, {accepted} accepted");
    assert!((tried / 100..tried).contains(&accepted));
}

fn compiles(compiler: &mut Compiler, nodes: Vec<Node>) -> bool {
    let mut graph = Graph::default();
    graph.nodes = nodes;
    !compiler.compile(&graph, "graph.ron".as_ref()).has_errors()
}

#[test]
fn a_damaged_graph_is_refused_or_saves_canonically() {
    let mut compiler = Compiler::default();
    fuzz(
        &[
            include_str!("../../nodes/fixtures/graph_version_1.ron"),
            include_str!("../cases/benchmark.ron"),
        ],
        |bytes| {
            let Ok(graph) = Graph::from_bytes(bytes) else { return false };
            let saved = graph.to_ron();
            assert_eq!(Graph::from_ron(&saved).unwrap().to_ron(), saved);
            compiles(&mut compiler, graph.nodes)
        },
    );
}

#[test]
fn a_damaged_formula_is_refused_or_compiles() {
    let samples = [
        "sin(time * 3) * a + -2^b % 7",
        "length(position.xz) > 3 && !hits ? #ff8800 : (color.rgb, .5e1)",
        "mix(rotate(c, (0, 1, 0), noise(age)), hsv(random(), 1, 1), max(life, 0.1, id / 200))",
    ];
    let mut compiler = Compiler::default();
    fuzz(&samples, |bytes| {
        let formula =
            Node::new("f", "expression").with_value("formula", &*String::from_utf8_lossy(bytes));
        let tint = Node::new("dye", "tint").with_wire("particles", "jet").with_wire("color", "f");
        let draw = Node::new("draw", "point_renderer").with_wire("particles", "dye");
        compiles(&mut compiler, vec![formula, Node::new("jet", "rate_emitter"), tint, draw])
    });
}

#[test]
fn a_damaged_obj_is_refused_or_makes_a_valid_plan() {
    let sample = "v 2 1 5\nv 1 1 5\nv 1 2 5\nv 0 2 5\nv 0 0 5\nv 2 0 5\nvt 0 1\nvn 0 0 1\ns 1\n\
                  f -6 -5 -4 -3 -2 -1\nf 1/1/1 2/1/1 3//1\n";
    let mut graph = Graph::default();
    let source = Node::new("from", "mesh_source")
        .with_value("mesh", "mesh.obj")
        .with_wire("particles", "jet");
    graph.nodes = vec![Node::new("jet", "rate_emitter"), source];
    fuzz(&[sample], |bytes| {
        let bytes = bytes.to_vec();
        let mut compiler = Compiler::default().with_files(move |_: &Path| Ok(bytes.clone()));
        let result = compiler.compile(&graph, "graph.ron".as_ref()).into_plan();
        assert!(
            result.as_ref().err().is_none_or(|faults| faults[0].port.as_deref() == Some("mesh"))
        );
        result.is_ok()
    });
}
