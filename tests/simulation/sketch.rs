//! Graphs in a shorthand, and their particles in f64.

use emberwire_nodes::{
    Compilation, Compiler, Graph, Node, NodeKind, Plan, PortType, Registry, Value,
};
use emberwire_runtime::{Effect, Instance};
use glam::{DVec3, DVec4, Vec3, Vec4};
use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::standard);

/// Steps per second, from fewer than anyone would use to the limit.
pub const STEP_RATES: [u32; 5] = [7, 30, 60, 144, 1000];

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Clone)]
pub struct Sketch {
    pub graph: Graph,
    pub registry: Registry,
    files: HashMap<PathBuf, Vec<u8>>,
}

/// Nodes apart by `;` or a new line, each as `id = kind input: value, input: @wire`. The id is the
/// kind unless one is given. Particles come from the last node that has any, unless they are wired.
pub fn sketch(text: &str) -> Sketch {
    let mut graph = Graph::default();
    let mut last: Option<String> = None;
    for line in text.split([';', '\n']).map(str::trim).filter(|line| !line.is_empty()) {
        let mut node = node(line);
        if node.id == node.kind && graph.node(&node.id).is_some() {
            node.id += &graph.nodes.len().to_string();
        }
        let kind = REGISTRY.get(&node.kind);
        if let Some(last) = &last
            && kind.is_some_and(|kind| kind.find_input("particles").is_some())
        {
            node.wires.entry("particles".into()).or_insert(last.as_str().into());
        }
        let gives = |kind: &NodeKind| {
            kind.outputs.iter().any(|output| output.port_type == PortType::Particles)
        };
        let is_unknown = kind.is_none_or(|kind| kind.name == "group");
        if kind.is_some_and(gives) || (is_unknown && node.wires.contains_key("particles")) {
            last = Some(node.id.clone());
        }
        graph.nodes.push(node);
    }
    Sketch::of(graph)
}

/// The name and the text of each group that comes with the program.
pub fn shipped() -> impl Iterator<Item = (String, String)> {
    let paths = repository("graphs/groups").read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| {
        (path.file_name().unwrap().to_str().unwrap().into(), std::fs::read_to_string(path).unwrap())
    })
}

pub fn with_shipped(nodes: &str) -> Sketch {
    sketch(nodes).with_shipped()
}

fn node(line: &str) -> Node {
    let named = line.split_once(" = ").filter(|(id, _)| !id.contains(' '));
    let rest = named.map_or(line, |(_, rest)| rest);
    let (kind, inputs) = rest.split_once(' ').unwrap_or((rest, ""));
    let mut node = Node::new(named.map_or(kind, |(id, _)| id), kind);
    let mut depth = 0;
    let inputs = inputs.split(|letter| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        letter == ',' && depth == 0
    });
    for input in inputs.filter(|input| !input.trim().is_empty()) {
        let (name, value) = input.split_once(':').unwrap_or_else(|| panic!("no value in {line}"));
        let (name, value) = (name.trim().trim_matches('"'), value.trim());
        node = match (value.strip_prefix('@'), value.parse::<Value>()) {
            (Some(source), _) => node.with_wire(name, source),
            (_, Ok(value)) if name != "formula" => node.with_value(name, value),
            _ => node.with_value(name, value.trim_matches('"')),
        };
    }
    node
}

impl Sketch {
    pub fn of(graph: Graph) -> Self {
        Self { graph, registry: REGISTRY.clone(), files: HashMap::new() }
    }

    pub fn at(mut self, steps_per_second: u32) -> Self {
        self.graph.steps_per_second = steps_per_second;
        self
    }

    pub fn with_file(mut self, path: &str, text: &str) -> Self {
        self.files.insert(path.into(), text.into());
        self
    }

    pub fn with_shipped(self) -> Self {
        shipped().fold(self, |sketch, (name, text)| sketch.with_file(&name, &text))
    }

    pub fn with_group(self, path: &str, nodes: &str) -> Self {
        self.with_file(path, &sketch(nodes).graph.to_ron())
    }

    pub fn compiler(&self) -> Compiler {
        let files = self.files.clone();
        let read = move |path: &Path| files.get(path).cloned().ok_or(ErrorKind::NotFound.into());
        Compiler::new(self.registry.clone()).with_files(read)
    }

    pub fn compile(&self) -> Compilation {
        self.compiler().compile(&self.graph, Path::new("effect.ron"))
    }

    #[track_caller]
    pub fn plan(&self) -> Plan {
        match self.compile().into_plan() {
            Ok(plan) => plan,
            Err(faults) => panic!("{faults:#?} in {}", self.graph.to_ron()),
        }
    }

    #[track_caller]
    pub fn effect(&self) -> Effect {
        Effect::from_plan(self.plan()).unwrap()
    }

    #[track_caller]
    pub fn play(&self, seconds: f64) -> Instance {
        let mut instance = self.effect().spawn();
        instance.run_until(seconds);
        instance
    }

    /// The particles of the last system.
    #[track_caller]
    pub fn after(&self, seconds: f64) -> Vec<Particle> {
        self.play(seconds).last_system()
    }

    /// The same, after one step that is too short to matter. Births at its start have moved for a
    /// millisecond.
    #[track_caller]
    pub fn newborn(self) -> Vec<Particle> {
        self.at(1000).after(0.001)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Particle {
    pub id: u32,
    pub age: f64,
    pub lifetime: f64,
    pub position: DVec3,
    pub velocity: DVec3,
    pub size: f64,
    pub color: DVec4,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counts {
    pub alive: usize,
    pub born: u64,
    pub dropped: u64,
}

pub trait Observed {
    /// Runs to the step that is nearest to a time.
    fn run_until(&mut self, seconds: f64);
    fn system(&self, emitter: &str) -> Vec<Particle>;
    fn last_system(&self) -> Vec<Particle>;
    fn counts(&self, emitter: &str) -> Counts;
    /// An attribute of each particle of the last system.
    fn attribute(&self, name: &str) -> Vec<Vec<f64>>;
}

impl Observed for Instance {
    fn run_until(&mut self, seconds: f64) {
        let steps = (seconds * f64::from(self.effect().steps_per_second())).round() as u64;
        self.run_steps(steps - self.steps());
    }

    fn system(&self, emitter: &str) -> Vec<Particle> {
        let index = self.systems().position(|system| system.emitter == emitter).expect(emitter);
        let widened = self.particles(index).into_iter().map(|particle| Particle {
            id: particle.id,
            age: particle.age.into(),
            lifetime: particle.lifetime.into(),
            position: Vec3::from(particle.position).into(),
            velocity: Vec3::from(particle.velocity).into(),
            size: particle.size.into(),
            color: Vec4::from(particle.color).into(),
        });
        widened.collect()
    }

    fn last_system(&self) -> Vec<Particle> {
        self.system(self.systems().last().unwrap().emitter)
    }

    fn counts(&self, emitter: &str) -> Counts {
        let system = self.systems().find(|system| system.emitter == emitter).expect(emitter);
        Counts { alive: system.alive, born: system.born, dropped: system.dropped }
    }

    fn attribute(&self, name: &str) -> Vec<Vec<f64>> {
        let system = self.systems().count() - 1;
        let read = |id| {
            let attributes = self.inspect(system, id).unwrap().attributes;
            let attribute = attributes.iter().find(|attribute| attribute.name == name).expect(name);
            attribute.components.iter().copied().map(f64::from).collect()
        };
        self.particles(system).iter().map(|particle| read(particle.id)).collect()
    }
}
