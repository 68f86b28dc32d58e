//! Every kind and every shipped group makes a difference that a game can see.

use crate::sketch::{REGISTRY, Sketch, shipped, sketch};
use emberwire_nodes::{Family, Node, NodeKind, PortType};
use emberwire_runtime::render::Capabilities;
use emberwire_runtime::{DrawList, Effect, GameColliders, RayHit, Trigger, View};

/// What a game gets from a second of an effect: what is drawn, the lights and the events.
fn observed(sketch: &Sketch) -> Option<Vec<String>> {
    let effect = Effect::from_plan(sketch.compile().into_plan().ok()?).unwrap();
    let (mut instance, mut list, mut seen) = (effect.spawn(), DrawList::default(), Vec::new());
    let floor = |from: [f32; 3], to: [f32; 3]| {
        (from[1] >= 0.0 && to[1] < 0.0).then(|| RayHit::new([to[0], 0.0, to[2]], [0.0, 1.0, 0.0]))
    };
    instance.set_game_colliders(GameColliders::default().with_ray_cast(floor));
    for name in effect.triggers() {
        instance.trigger(name, Trigger::at([0.0; 3])).unwrap();
    }
    for _ in 0..4 {
        instance.run_steps(15);
        instance.draw(&View::new([0.0, 1.0, 9.0], [0.0, 0.0, -1.0]), &mut list);
        for batch in list.batches() {
            seen.push(format!("{:?}", batch.geometry));
        }
        for call in list.draw_calls(Capabilities::default()) {
            seen.push(call.shader.key().to_string());
        }
        seen.push(format!("{:?} {}", list.lights(), instance.events().count()));
    }
    Some(seen)
}

/// Values for the kinds whose defaults would change nothing in [`at_work`].
fn values(kind: &str) -> &'static str {
    match kind {
        "point_source" => "position: 1",
        "size" => "size: 0.7",
        "color" | "tint" => "color: (1, 0, 0, 1)",
        "mass" => "mass: 3",
        "scale" | "scale_axes" => "factor: 2",
        "rotation" | "rotate" => "angles: 30",
        "spin" => "speed: 90",
        "set_attribute" => "name: size, value: 0.7",
        "speed_limit" => "max: 0.1",
        "kill_if" | "on_condition" => "condition: 1",
        "kill_distance" => "distance: 1",
        "color_curves" => "red: 0.5",
        "size_over_life" | "curve" => "curve: 0.5",
        "number" | "vector" | "remap" => "value: 0.5",
        "parameter" => "default: 0.5",
        "stand_in" => "game: 0.5",
        "gradient" => "t: 0.5",
        "math" | "vector_math" | "expression" => "a: 0.5",
        "combine" => "y: 0.5",
        "compare" => "b: 0.5",
        "select" => "condition: 1",
        "group" => "file: through.ron",
        _ => "",
    }
}

fn is_for_materials(kind: &NodeKind) -> bool {
    let has = |input| kind.find_input(input).is_some();
    let is_group = kind.name.ends_with(".ron");
    ["surface", "sample_texture", "pixelate"].contains(&kind.name.as_str())
        || (is_group && !["particles", "event", "buds", "position", "period"].into_iter().any(has))
}

/// A graph whose node `it` feeds, or stands in, a chain that is drawn.
fn at_work(kind: &NodeKind, node: &str) -> Sketch {
    let mut it = format!("it = {node},");
    for input in kind.inputs.iter().filter(|input| input.port_type == PortType::Event) {
        it += &format!(" {}: @born.event,", input.name);
    }
    if kind.find_input("particles").is_some() || kind.name == "group" {
        it += " particles: @thrown";
    }
    let start = "burst_emitter count: 2, lifetime: 0.8; point_source position: (0, 0.6, 0)
        velocity velocity: (0.1, 0, 0); born = on_birth
        event_emitter event: @born.event, count: 20, lifetime: 0.9; sphere_source radius: 1.5
        spin speed: 40; thrown = random_velocity speed: 3";
    let last = kind.outputs.last().map(|output| (&output.name, output.port_type));
    let rest = match last {
        _ if kind.family == Family::Renderer || kind.name == "sparks.ron" => {
            return sketch(&format!("{start}; {it}"));
        }
        Some((name, PortType::Material)) => {
            return sketch(&format!("{start}; {it}; point_renderer material: @it.{name}"));
        }
        Some((name, _)) if is_for_materials(kind) => {
            return sketch(&format!(
                "{start}; {it}; material color: @it.{name}; point_renderer material: @material"
            ));
        }
        Some((name, PortType::Event)) if kind.family != Family::Collision => {
            format!("event_emitter event: @it.{name}")
        }
        Some((name, carried)) if carried.is_value() => {
            format!(
                "set_attribute name: position, when: step, value: @it.{name}, particles: @thrown"
            )
        }
        Some((name, PortType::Particles)) => format!("drag particles: @it.{name}"),
        _ => String::new(),
    };
    sketch(&format!(
        "{start}; {it}; {rest}; force force: (1, 0, 0); sprite_renderer facing: rotation"
    ))
}

/// Whether an effect is another with its node `it` bypassed. What cannot do without the node, such
/// as a chain without its emitter, must at least draw something with it.
fn makes_a_difference(mut sketch: Sketch) -> bool {
    let Some(with) = observed(&sketch) else { panic!("{:?}", sketch.compile().diagnostics) };
    sketch.graph.node_mut("it").unwrap().bypass = true;
    observed(&sketch).map_or(with.len() > 4, |without| without != with)
}

#[test]
fn every_kind_changes_what_a_game_sees() {
    // The ports of a group are at work inside the one that is tried.
    let through = "in = group_input name: particles, type: particles; gravity particles: @in
        group_output name: particles, type: particles, value: @gravity";
    let kinds =
        REGISTRY.kinds().filter(|kind| kind.family != Family::Group || kind.name == "group");
    let idle = kinds.filter(|kind| {
        let mut sketch = at_work(kind, &format!("{} {}", kind.name, values(&kind.name)));
        if kind.name == "group" {
            let next = sketch.graph.node_mut("force").unwrap();
            next.wires.insert("particles".into(), "it".into());
        }
        !makes_a_difference(sketch.with_group("through.ron", through))
    });
    assert_eq!(Vec::from_iter(idle.map(|kind| &kind.name)), [""; 0]);
}

#[test]
fn every_shipped_group_changes_what_a_game_sees() {
    for (name, _) in shipped() {
        let node = Node::new("it", "group").with_value("file", name.as_str());
        let kind =
            sketch("").with_shipped().compiler().kind_of(&node, "effect.ron".as_ref()).unwrap();
        let mut kind = NodeKind::clone(&kind);
        kind.name = name.clone();
        let sketch = at_work(&kind, &format!("group file: {name}")).with_shipped();
        assert!(makes_a_difference(sketch), "{name}");
    }
}
