//! Particles that act on each other.

mod balls;
mod fields;
mod springs;

use emberwire_nodes::{Graph, Node};
use emberwire_runtime::glam::Vec3;
use emberwire_runtime::{Effect, Instance, ParticleState, SimdLevel};

/// A burst of long-lived particles, and a chain after it. Each line is a kind, and then inputs as
/// `name: value` with `;` between them. A value that begins with `=` is a formula.
fn chain(count: usize, lines: &str) -> Effect {
    let mut graph = Graph::default();
    let emitter = format!("burst_emitter count: {count}; lifetime: 10000");
    let lines = lines.lines().map(str::trim).filter(|line| !line.is_empty());
    for (index, line) in (count > 0).then_some(&emitter[..]).into_iter().chain(lines).enumerate() {
        let (kind, inputs) = line.split_once(' ').unwrap_or((line, ""));
        let mut node = Node::new(format!("n{index}"), kind);
        if index > 0 {
            node = node.with_wire("particles", &format!("n{}", index - 1));
        }
        for (input, value) in inputs.split(';').filter_map(|input| input.trim().split_once(": ")) {
            node = match value.strip_prefix('=') {
                Some(formula) => {
                    let id = format!("n{index}_{input}");
                    graph.nodes.push(Node::new(&id, "expression").with_value("formula", formula));
                    node.with_wire(input, &id)
                }
                None => node.with_value(input, value.parse::<emberwire_nodes::Value>().unwrap()),
            };
        }
        graph.nodes.push(node);
    }
    Effect::from_bytes(graph.to_ron().as_bytes()).unwrap()
}

fn after(effect: &Effect, steps: u64) -> Vec<ParticleState> {
    let mut instance = effect.spawn();
    instance.run_steps(steps);
    instance.particles(0)
}

fn position(particle: &ParticleState) -> Vec3 {
    particle.position.into()
}

fn velocity(particle: &ParticleState) -> Vec3 {
    particle.velocity.into()
}

fn top_speed(particles: &[ParticleState]) -> f32 {
    particles.iter().map(|particle| velocity(particle).length()).fold(0.0, f32::max)
}

const ALL: [&str; 5] =
    ["mutual_gravity", "repulsion", "flock speed: 1", "particle_collisions", "springs length: 0.1"];

#[test]
fn the_bits_are_the_same_on_any_threads_and_simd_level_and_after_a_restore() {
    // Deaths shuffle the order in memory.
    let lines = "burst_emitter count: 4000; spread: 0.1; lifetime: 0.4; lifetime_variation: 0.35
        sphere_source radius: 2
        size size: 0.1; size_variation: 0.08
        gravity
        plane_collider point: (0, -1.5, 0); particle_radius: =size / 2";
    let effect =
        chain(0, &format!("{lines}\n{}", ALL.join("\n").replace("flock", "flock radius: 0.3;")));
    let play = |threads, simd, instance: &mut Instance, steps| {
        instance.set_simd(simd);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| instance.run_steps(steps));
        instance.state_hash()
    };
    let expected = play(1, SimdLevel::Best, &mut effect.spawn(), 12);
    assert_eq!(play(7, SimdLevel::Baseline, &mut effect.spawn(), 12), expected);
    let (mut first, mut second) = (effect.spawn(), effect.spawn());
    play(2, SimdLevel::Best, &mut first, 8);
    second.restore(&first.snapshot()).unwrap();
    assert_eq!(play(2, SimdLevel::Best, &mut second, 4), expected);
}

#[test]
fn particles_in_one_place_stay_finite_and_calm() {
    for (line, parts) in ALL.into_iter().zip([false, true, true, true, true]) {
        // So many that the neighbors are sampled.
        let particles = after(&chain(10_000, line), 2);
        assert!(particles.iter().all(|particle| position(particle).is_finite()), "{line}");
        assert!(top_speed(&particles) < 1000.0, "{line}: {}", top_speed(&particles));
        assert_eq!(top_speed(&particles) > 0.0, parts, "{line}");
    }
}

#[test]
fn extreme_values_give_finite_particles() {
    let wild = "=10^random(-15, 15) * (random() < 0.9)";
    let births = format!(
        "sphere_source radius: {wild}\nrandom_velocity speed: {wild}\nmass mass: {wild}\nsize size: {wild}"
    );
    for line in [
        "mutual_gravity strength: 1e15; softening: 0",
        "repulsion radius: 1e15; strength: -1e15",
        "repulsion radius: 1e-15",
        "flock alignment: 1e15; cohesion: 1e15; speed: 1e15",
        "particle_collisions friction: 1e15",
        "springs stiffness: 1e15; damping: 1e15; bending: 1e15; length: 1e15",
    ] {
        let particles = after(&chain(300, &format!("{births}\n{line}\nsphere_collider")), 10);
        let is_finite = |particle| position(particle).is_finite() && velocity(particle).is_finite();
        assert!(particles.len() == 300 && particles.iter().all(is_finite), "{line}");
    }
}

#[test]
fn a_steady_step_allocates_nothing() {
    let births = "rate_emitter rate: 600; lifetime: 0.5\nsphere_source radius: 0.5\ngravity\nplane_collider point: (0, -0.6, 0)";
    for line in ALL {
        let mut instance = chain(0, &format!("{births}\n{line}")).spawn();
        instance.run_steps(60);
        let allocations = allocation_counter::measure(|| instance.run_steps(60));
        assert_eq!(allocations.count_total, 0, "{line}");
    }
}
