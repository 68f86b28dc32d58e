//! Random valid graphs from the whole registry.

use crate::measure::is_finite;
use crate::sketch::{Observed, REGISTRY, Sketch};
use emberwire_nodes::{Family, Graph, Input, Node, NodeKind, PortType, Value};
use emberwire_runtime::{Effect, Instance, SimdLevel};
use fastrand::Rng;
use std::collections::HashSet;

/// The seeds of a property test. `EMBERWIRE_SEEDS=5000` searches further.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("EMBERWIRE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

pub const GROUP: &str =
    "in = group_input name: particles, type: particles; push = group_input name: push, type: vector
    random max: @push; force force: @random, particles: @in
    group_output name: particles, type: particles, value: @force";

/// An output that later nodes can be wired to.
#[derive(Clone)]
struct Offer {
    wire: String,
    is_number: bool,
    is_per_particle: bool,
    /// Whether it reads an attribute, and whether one of an event.
    needs_particle: bool,
    needs_event: bool,
    /// Whether it depends on the point being drawn.
    needs_surface: bool,
}

struct Author {
    random: Rng,
    graph: Graph,
    values: Vec<Offer>,
    events: Vec<String>,
    materials: Vec<String>,
    is_child: bool,
    has_parents: bool,
}

impl Author {
    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(0..count) == 0
    }

    fn kind(&mut self, fits: impl Fn(&NodeKind) -> bool) -> &'static NodeKind {
        let is_allowed = |kind: &NodeKind| !(self.has_parents && kind.name == "game_collider");
        let kinds = Vec::from_iter(REGISTRY.kinds().filter(|kind| fits(kind) && is_allowed(kind)));
        self.random.choice(kinds).unwrap()
    }

    fn number(&mut self, input: &Input) -> f64 {
        let [low, high] = input.slider.unwrap_or([-2.0, 2.0]);
        let number = match self.random.u32(0..12) {
            0 => 0.0,
            1 => high,
            2 if input.wirable => [1e15, -1e15, 1e-15][self.random.usize(0..3)],
            _ => low + (high - low) * self.random.f64().powi(2),
        };
        if input.whole { number.round() } else { number }.clamp(input.limits[0], input.limits[1])
    }

    fn numbers(&mut self, input: &Input, count: usize) -> Value {
        match count {
            1 => self.number(input).into(),
            _ => Value::List((0..count).map(|_| self.number(input).into()).collect()),
        }
    }

    fn value(&mut self, input: &Input, widest: usize) -> Option<Value> {
        let mut list = |item: fn(&mut Self, &Input) -> Value| {
            Value::List((0..self.random.u32(1..6)).map(|_| item(self, input)).collect())
        };
        Some(match input.port_type {
            PortType::Curve => list(|author, input| author.numbers(input, 2)),
            PortType::Points => list(|author, input| author.numbers(input, 3)),
            PortType::Gradient => {
                list(|author, input| [author.numbers(input, 1), author.numbers(input, 4)].into())
            }
            PortType::Number => self.numbers(input, 1),
            PortType::Vector => self.numbers(input, 3),
            PortType::Color => self.numbers(input, 4),
            PortType::Any => self.numbers(input, widest),
            PortType::Bool => self.random.bool().into(),
            _ => (*self.random.choice(&input.choices)?).into(),
        })
    }

    /// Adds a node with random values and wires, and gives its id.
    fn add(&mut self, kind: &NodeKind, particles: Option<&str>) -> String {
        let mut node = Node::new(format!("n{}", self.graph.nodes.len()), &kind.name);
        let reads = kind.name.ends_with("attribute");
        let uses_particle = ["ease", "erode", "pixelate"].contains(&kind.name.as_str());
        let mut offer = Offer {
            wire: String::new(),
            is_number: !(reads || kind.name == "vector_math"),
            is_per_particle: reads || uses_particle || kind.name == "random",
            needs_particle: uses_particle || kind.name == "attribute",
            needs_event: kind.name == "event_attribute",
            needs_surface: ["surface", "sample_texture", "pixelate"].contains(&kind.name.as_str()),
        };
        let widest =
            if kind.family == Family::Value { [1, 1, 3, 4][self.random.usize(0..4)] } else { 1 };
        offer.is_number &= widest == 1;
        for input in &kind.inputs {
            let fits = |other: &&Offer| {
                let takes_number = input.port_type == PortType::Number
                    || (input.port_type == PortType::Any && widest == 1);
                let misfits = [
                    takes_number && !other.is_number,
                    other.is_per_particle && input.per_step,
                    other.needs_particle && kind.family == Family::Emitter,
                    other.needs_event && !self.is_child && kind.family != Family::Value,
                    other.needs_event && kind.family == Family::Material,
                    other.needs_surface
                        && ![Family::Value, Family::Material].contains(&kind.family),
                    other.needs_surface && input.name == "offset",
                ];
                !misfits.contains(&true)
            };
            let other =
                self.random.choice(Vec::from_iter(self.values.iter().filter(fits))).cloned();
            if let Some(other) =
                other.filter(|_| input.wirable && input.port_type.is_value() && self.one_in(3))
            {
                node = node.with_wire(&input.name, &other.wire);
                offer.is_per_particle |= other.is_per_particle;
                offer.needs_particle |= other.needs_particle;
                offer.needs_event |= other.needs_event;
                offer.needs_surface |= other.needs_surface;
            } else if input.port_type == PortType::Material {
                if let Some(material) = self.materials.pop() {
                    node = node.with_wire(&input.name, &material);
                }
            } else if input.port_type == PortType::Event {
                node = node.with_wire(&input.name, self.random.choice(&self.events).unwrap());
            } else if let Some(value) = self.value(input, widest).filter(|_| self.random.bool()) {
                node = node.with_value(&input.name, value);
            }
        }
        if let Some(particles) = particles {
            node = node.with_wire("particles", particles);
        }
        node = match kind.name.as_str() {
            "parameter" => node.clone().with_value("name", node.id.as_str()),
            "expression" => node.with_value("formula", "sin(a * time) / b + c ^ d"),
            "group" => node.with_value("file", "group.ron").with_value("push", 3.0),
            "sprite_renderer" => node.with_value("frames", f64::from(self.random.bool())),
            // A renderer may be opaque.
            "material" => {
                node.values.remove("distortion");
                node.wires.remove("distortion");
                node
            }
            "springs" => node.with_value("columns", 4.0),
            // A rate of 10¹⁵ is valid, but takes its time.
            "on_interval" => Node::new(&node.id, &kind.name)
                .with_value("rate", 40.0)
                .with_wire("particles", particles.unwrap()),
            _ if kind.family == Family::Emitter => {
                node.with_value("capacity", f64::from(self.random.u32(1..300)))
            }
            _ => node,
        };
        self.avoid_the_world(&mut node, &mut offer);
        node.bypass = self.one_in(30) && kind.family != Family::Value;
        for output in &kind.outputs {
            let wire = format!("{}.{}", node.id, output.name);
            let is_number = output.port_type == PortType::Number
                || (output.port_type == PortType::Any && offer.is_number);
            match output.port_type {
                PortType::Event => self.events.push(wire),
                PortType::Material => self.materials.push(wire),
                PortType::Particles => {}
                _ => self.values.push(Offer { wire, is_number, ..offer.clone() }),
            }
        }
        self.graph.nodes.push(node.clone());
        node.id
    }

    /// Half of the graphs have parent space, and the others what cannot be in it.
    fn avoid_the_world(&mut self, node: &mut Node, offer: &mut Offer) {
        let forbidden = if self.has_parents { "world" } else { "parent" };
        let is_emitter = node.kind.ends_with("_emitter");
        node.values.retain(|_, value| {
            *value != Value::from(forbidden) || (is_emitter && self.has_parents)
        });
        if node.kind == "event_emitter" && self.has_parents && self.random.bool() {
            node.values.insert("space".into(), "parent".into());
        }
        if node.kind == "parameter" && node.values.get("space") == Some(&"world".into()) {
            node.values.insert("default".into(), [1.0, 2.0, 3.0].into());
            offer.is_number = false;
        }
    }

    fn chain(&mut self) {
        let has = |kind: &NodeKind, input: &str| kind.find_input(input).is_some();
        let has_events = !self.events.is_empty();
        self.is_child = false;
        let alone = self.kind(|kind| {
            matches!(kind.family, Family::Light | Family::Event)
                && !has(kind, "particles")
                && (has_events || !has(kind, "event"))
        });
        self.add(alone, None);
        self.is_child = has_events && self.random.bool();
        let is_child = self.is_child;
        let emitter =
            self.kind(|kind| kind.family == Family::Emitter && has(kind, "event") == is_child);
        let first = self.add(emitter, None);
        let mut last = first.clone();
        for _ in 0..self.random.u32(0..10) {
            let kind = self.kind(|kind| {
                kind.name == "group" || (has(kind, "particles") && !kind.outputs.is_empty())
            });
            last = self.add(kind, Some(&last));
        }
        // Systems that count this one's births and deaths, by trying to give birth at each.
        for kind in ["on_birth", "on_death"] {
            let id = format!("{first}_{kind}");
            let tally = Node::new(format!("{id}s"), "event_emitter").with_value("capacity", 1.0);
            self.graph.nodes.push(tally.with_wire("event", &format!("{id}.event")));
            self.graph.nodes.push(Node::new(&id, kind).with_wire("particles", &last));
            last = id;
        }
        for _ in 0..self.random.u32(0..3) {
            let (look, renderer) = (
                self.kind(|kind| kind.family == Family::Look),
                self.kind(|kind| kind.family == Family::Renderer),
            );
            let branch = self.add(look, Some(&last));
            if self.random.bool() {
                self.add(REGISTRY.get("material").unwrap(), None);
            }
            self.add(renderer, Some(&branch));
        }
    }
}

pub fn random_graph(seed: u64) -> Graph {
    let random = Rng::with_seed(seed);
    let mut author = Author {
        random,
        graph: Graph::default(),
        values: Vec::new(),
        events: Vec::new(),
        materials: Vec::new(),
        is_child: false,
        has_parents: seed % 2 == 1,
    };
    author.graph.seed = seed;
    author.graph.steps_per_second = [10, 30, 60][author.random.usize(0..3)];
    for _ in 0..author.random.u32(1..5) {
        for _ in 0..author.random.u32(0..5) {
            let kind = author.kind(|kind| kind.family == Family::Value);
            author.add(kind, None);
        }
        author.chain();
    }
    author.random.shuffle(&mut author.graph.nodes);
    author.graph
}

/// Plays a second and a half in which the effect moves and the game fires its events.
fn played(effect: &Effect, level: SimdLevel, check: impl Fn(&Instance)) -> u64 {
    let mut instance = effect.spawn();
    instance.set_simd(level);
    for frame in 0..6 {
        instance.set_position([frame as f32, 0.0, 0.0]);
        effect.triggers().for_each(|name| instance.trigger(name, [0.0, 1.0, 0.0]).unwrap());
        instance.advance(0.243);
        check(&instance);
    }
    instance.state_hash()
}

#[test]
fn any_valid_graph_compiles_survives_its_files_stays_finite_and_gives_one_hash() {
    let (mut kinds, births) =
        (HashSet::from(["group_input".into(), "group_output".into()]), std::cell::Cell::new(0));
    for seed in seeds(120) {
        let graph = random_graph(seed);
        let text = graph.to_ron();
        kinds.extend(graph.nodes.iter().map(|node| node.kind.clone()));
        let reread = Graph::from_ron(&text).unwrap();
        assert!(reread == graph && reread.to_ron() == text, "seed {seed}: {text}");

        let plan = Sketch::of(graph).with_group("group.ron", GROUP).plan();
        let exported = Effect::from_bytes(plan.to_ron().unwrap().as_bytes()).unwrap();
        let hash = played(&Effect::from_plan(plan).unwrap(), SimdLevel::Best, |instance| {
            assert!(is_finite(instance), "seed {seed}: {text}");
            for (system, stats) in instance.systems().enumerate() {
                let ids: Vec<u32> =
                    instance.particles(system).iter().map(|particle| particle.id).collect();
                assert_eq!(stats.born, ids.len() as u64 + stats.died, "seed {seed}: {text}");
                if !stats.emitter.contains('_') {
                    let [births, deaths] = ["on_births", "on_deaths"].map(|tally| {
                        let counts = instance.counts(&format!("{}_{tally}", stats.emitter));
                        counts.born + counts.dropped
                    });
                    assert_eq!(births, ids.len() as u64 + deaths, "seed {seed}: {text}");
                }
                assert!(
                    ids.is_sorted_by(|a, b| a < b)
                        && ids.iter().all(|&id| u64::from(id) < stats.born)
                );
                assert!(
                    ids.len() <= instance.effect().plan().systems[system].capacity as usize,
                    "seed {seed}: {text}"
                );
            }
            births.set(births.get() + instance.alive());
        });
        assert_eq!(played(&exported, SimdLevel::Baseline, |_| {}), hash, "seed {seed}: {text}");
    }
    assert!(births.get() > 20_000, "the graphs hold too few particles to test anything");
    let missed = REGISTRY.kinds().filter(|kind| !kinds.contains(&kind.name));
    assert_eq!(Vec::from_iter(missed.map(|kind| &kind.name)), [""; 0]);
}
