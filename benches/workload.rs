//! The speed workload, beside hand-written loops that do the same.

use crate::baselines::{Fused, Plain, Spread};
use crate::race::{Contender, Ratio, Track, threads};
use emberwire_nodes::{Compiler, Graph, Node};
use emberwire_runtime::{Effect, Instance};

pub fn graph() -> Graph {
    Graph::from_ron(include_str!("../tests/cases/benchmark.ron")).unwrap()
}

pub fn compile(graph: &Graph) -> Effect {
    Effect::from_plan(
        Compiler::default().compile(graph, "benchmark.ron".as_ref()).into_plan().unwrap(),
    )
    .unwrap()
}

/// In full flow, with about this many particles.
pub fn warmed(effect: &Effect, particles: u32) -> Instance {
    let mut instance = effect.spawn();
    instance.set("rate", particles / 2).unwrap();
    instance.run_steps(180);
    instance
}

/// The workload with turbulence, a ball in the way, and a drag that is wired to `life`.
fn stirred() -> Effect {
    let mut graph = graph();
    graph.nodes.extend([
        Node::new("life", "attribute").with_value("name", "life"),
        Node::new("stir", "turbulence").with_value("strength", 3.0).with_wire("particles", "air"),
        Node::new("ball", "sphere_collider")
            .with_value("center", [1.5, 0.5, 0.0])
            .with_value("radius", 0.5)
            .with_wire("particles", "stir"),
    ]);
    graph.node_mut("air").unwrap().wires.insert("linear".into(), "life".into());
    graph.node_mut("floor").unwrap().wires.insert("particles".into(), "ball".into());
    compile(&graph)
}

fn spread_of(instance: &Instance) -> Spread {
    Spread::of(instance.particles(0).iter().map(|particle| particle.position))
}

fn plain<const STIRRED: bool>(particles: u32, like: &Instance) -> Contender<'static> {
    let mut plain = Plain::new(particles / 2);
    (0..180).for_each(|_| _ = plain.step::<STIRRED>());
    plain.spread().assert_like(&spread_of(like));
    Contender::new("plain loop", move || plain.step::<STIRRED>())
}

pub fn run(track: &mut Track) {
    for (name, particles) in [("workload_100k", 100_000), ("workload_1m", 1_000_000)] {
        let ratios = [
            Ratio { of: "step", over: "fused loop", at_most: 1.5 },
            Ratio { of: "step and draw data", over: "plain loop", at_most: 0.7 },
        ];
        track.race(name, &ratios[..if particles == 100_000 { 2 } else { 1 }], || {
            let instance = warmed(&compile(&graph()), particles);
            let mut fused = Fused::new(particles / 2, &instance);
            (0..180).for_each(|_| _ = fused.step());
            fused.assert_equal(&instance);
            vec![
                plain::<false>(particles, &instance),
                Contender::new("fused loop", move || fused.step()),
                Contender::stepping("step", instance.clone()),
                Contender::playing("step and draw data", instance),
            ]
        });
    }

    track.race(
        "stirred_100k",
        &[Ratio { of: "step and draw data", over: "plain loop", at_most: 1.0 / 3.0 }],
        || {
            let instance = warmed(&stirred(), 100_000);
            vec![
                plain::<true>(100_000, &instance),
                Contender::playing("step and draw data", instance),
            ]
        },
    );

    track.race(
        "wall_of_fire",
        &[Ratio {
            of: "750,000 in a wall of fire",
            over: "a million of the workload",
            at_most: 3.0,
        }],
        || {
            let mut wall =
                Effect::load(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs/wall_of_fire.ron"))
                    .unwrap()
                    .spawn();
            wall.set("scale", 100).unwrap();
            wall.prewarm(5.0);
            assert!(wall.alive() > 740_000);
            vec![
                Contender::playing(
                    "a million of the workload",
                    warmed(&compile(&graph()), 1_000_000),
                ),
                Contender::playing("750,000 in a wall of fire", wall),
            ]
        },
    );

    track.race(
        "threads_1m",
        &[Ratio { of: "two threads", over: "one thread", at_most: 0.6 }],
        || {
            let pool = threads(2);
            let mut instance = pool.install(|| warmed(&stirred(), 1_000_000));
            let alone = Contender::stepping("one thread", instance.clone());
            // What two threads can gain on this machine at all, with nothing shared.
            let mut twins = [(); 2].map(|()| (threads(1), instance.clone()));
            let apart = Contender::new("two instances, a thread each", move || {
                std::thread::scope(|scope| {
                    for (pool, twin) in &mut twins {
                        scope.spawn(|| pool.install(|| twin.run_steps(1)));
                    }
                });
                twins.iter().map(|(_, twin)| twin.alive()).sum()
            });
            let together = Contender::new("two threads", move || {
                pool.install(|| instance.run_steps(1));
                instance.alive()
            });
            vec![alone, together, apart]
        },
    );
}
