//! Whatever an edit changes, the systems that survive it keep their particles.

use crate::measure::is_finite;
use crate::random_graphs::{GROUP, random_graph, seeds};
use crate::sketch::{REGISTRY, Sketch, repository, sketch};
use crate::strips::drawn;
use emberwire_nodes::plan::LARGEST;
use emberwire_nodes::{Compiler, Family, Graph, PortType, Registry};
use emberwire_runtime::{Effect, Instance, Snapshot, Transform, World};
use std::collections::BTreeMap;

#[derive(Debug, PartialEq)]
struct Motion {
    id: u32,
    lifetime: f32,
    position: [f32; 3],
    /// Left out for a system that is in parent space before or after the swap, which leaves the
    /// parent's motion behind.
    velocity: Option<[f32; 3]>,
}

fn motions(instance: &Instance, in_frames: &[String]) -> BTreeMap<String, Vec<Motion>> {
    let systems = instance.systems().enumerate().map(|(index, system)| {
        let particles = instance.particles(index);
        assert_eq!(particles.len(), system.alive, "{} counts others than it holds", system.emitter);
        let motions = particles.into_iter().map(|particle| Motion {
            id: particle.id,
            lifetime: particle.lifetime,
            // A parent's frame can carry a particle farther than one can be stored.
            position: particle.position.map(|it| it.clamp(-LARGEST, LARGEST)),
            velocity: (!in_frames.iter().any(|name| name == system.emitter))
                .then_some(particle.velocity),
        });
        (system.emitter.to_string(), motions.collect())
    });
    systems.collect()
}

/// Takes an instance to another effect in each way that a game has, plays on, and gives the number
/// of particles that came along.
fn carry_over(instance: &mut Instance, effect: &Effect, what: &str) -> usize {
    let systems = [instance.effect(), effect].into_iter().flat_map(|effect| &effect.plan().systems);
    let in_frames =
        Vec::from_iter(systems.filter(|it| it.frame().is_some()).map(|it| it.name.clone()));
    let before = motions(instance, &in_frames);
    let mut restored = effect.spawn();
    let snapshot = Snapshot::from_bytes(&instance.snapshot().to_bytes()).expect(what);
    let is_restored = restored.restore(&snapshot).is_ok();
    let (mut world, old) = (World::new(), instance.effect().clone());
    let id = world.spawn(&old, Transform::IDENTITY);
    world.get_mut(id).unwrap().clone_from(instance);
    world.replace_effect(&old, effect);
    instance.swap(effect);

    let after = motions(instance, &in_frames);
    for (emitter, particles) in &after {
        assert_eq!(particles, before.get(emitter).unwrap_or(&Vec::new()), "{emitter} in {what}");
    }
    assert_eq!(is_restored, after.keys().any(|emitter| before.contains_key(emitter)), "{what}");
    let kept = instance.alive();
    let mut others = vec![world.get_mut(id).unwrap()];
    others.extend(is_restored.then_some(&mut restored));
    drawn(instance);
    instance.run_steps(4);
    drawn(instance);
    assert!(is_finite(instance), "{what}");
    for other in others {
        other.run_steps(4);
        assert_eq!(other.state_hash(), instance.state_hash(), "{what}");
    }
    kept
}

/// The emitters are named alike in all of these graphs, so that their systems survive.
fn random_effect(seed: u64, edit: impl FnOnce(&mut Graph)) -> Option<Effect> {
    let mut graph = random_graph(seed);
    let is_emitter = |kind: &str| REGISTRY.get(kind).unwrap().family == Family::Emitter;
    let emitters =
        graph.nodes.iter().filter(|node| is_emitter(&node.kind) && !node.id.contains('_'));
    let mut text = graph.to_ron();
    for (index, emitter) in emitters.enumerate() {
        text = text.replace(&format!("\"{}\"", emitter.id), &format!("\"emitter{index}\""));
    }
    graph = Graph::from_ron(&text).unwrap();
    edit(&mut graph);
    let plan = Sketch::of(graph).with_group("group.ron", GROUP).compile().into_plan().ok()?;
    Some(Effect::from_plan(plan).unwrap())
}

#[test]
fn particles_survive_a_swap_between_random_graphs() {
    let (mut instance, mut kept) = (random_effect(0, |_| {}).unwrap().spawn(), 0);
    for seed in seeds(80) {
        let (mut random, what) = (fastrand::Rng::with_seed(seed), format!("seed {seed}"));
        kept += carry_over(&mut instance, &random_effect(seed, |_| {}).unwrap(), &what);
        instance.start();
        instance.set_position([seed as f32, 0.0, 0.0]);
        instance.advance(0.25);
        let mute_some = |graph: &mut Graph| {
            graph.nodes.iter_mut().for_each(|node| node.bypass ^= random.u32(0..6) == 0);
        };
        if let Some(edited) = random_effect(seed, mute_some) {
            kept += carry_over(&mut instance, &edited, &what);
        }
    }
    assert!(kept > 5_000, "only {kept} particles were carried over");
}

#[test]
fn particles_survive_each_kind_of_node_being_put_in_and_taken_out() {
    // More than two chunks, since a wrong stride shows from the second on.
    let start = "burst_emitter count: 600, lifetime: 50; sphere_source radius: 4; random_velocity";
    let rests = [
        "point_renderer",
        "gravity; particle_collisions; sphere_collider response: stick, die_after: 9; trail_renderer",
    ];
    for rest in rests {
        let without = sketch(&format!("{start}; {rest}")).effect();
        for kind in REGISTRY.kinds().filter(|kind| kind.find_input("particles").is_some()) {
            let fires = kind.outputs.iter().find(|output| output.port_type == PortType::Event);
            let children = fires.map_or(String::new(), |event| {
                format!("event_emitter capacity: 9, event: @added.{}", event.name)
            });
            let added = format!("added = {}", kind.name);
            let [first, second] =
                if kind.outputs.is_empty() { [rest, &added] } else { [&added, rest] };
            let with = sketch(&format!("{start}; {first}; {second}; {children}")).effect();
            let mut instance = without.spawn();
            instance.run_steps(2);
            assert_eq!(carry_over(&mut instance, &with, &kind.name), 600);
            carry_over(&mut instance, &without, &kind.name);
            let mut instance = with.spawn();
            instance.run_steps(2);
            carry_over(&mut instance, &without, &kind.name);
        }
    }
}

#[test]
fn the_stairs_take_their_ball_collisions_back() {
    let path = repository("graphs/stairs.ron");
    let [muted, knocking] = [true, false].map(|is_muted| {
        let mut graph = Graph::from_ron(&std::fs::read_to_string(&path).unwrap()).unwrap();
        graph.nodes.iter_mut().find(|node| node.id == "knock").unwrap().bypass = is_muted;
        let plan = Compiler::new(Registry::standard()).compile(&graph, &path).into_plan();
        Effect::from_plan(plan.unwrap()).unwrap()
    });
    let mut instance = muted.spawn();
    instance.set("balls_per_second", 60.0).unwrap();
    instance.run_steps(360);
    assert!(carry_over(&mut instance, &knocking, "stairs") > 256);
}
