//! What must hold for every kind, so that no new one escapes.

use crate::measure::is_finite;
use crate::sketch::{REGISTRY, Sketch, repository, sketch};
use emberwire_nodes::{Family, Input, NodeKind, PortType, Value};
use std::collections::HashSet;

#[test]
fn every_kind_and_port_has_help_and_a_name_of_its_own() {
    let is_prose = |help: &str| help.len() > 1 && help.ends_with('.');
    let is_name =
        |name: &str| name.bytes().all(|letter| letter.is_ascii_lowercase() || letter == b'_');
    let mut names = HashSet::new();
    for kind in REGISTRY.kinds() {
        let inputs = kind.inputs.iter().map(|input| ("input", &input.name, &input.help));
        let outputs = kind.outputs.iter().map(|output| ("output", &output.name, &output.help));
        for (side, name, help) in inputs.chain(outputs).chain([("kind", &kind.name, &kind.help)]) {
            assert!(is_prose(help) && is_name(name), "{} {name}: {help:?}", kind.name);
            assert!(names.insert((&kind.name, side, name)), "{} has {name} twice", kind.name);
        }
    }
}

#[test]
fn every_default_is_a_value_that_its_input_takes() {
    for kind in REGISTRY.kinds() {
        for input in &kind.inputs {
            let again = input.default.as_ref().map(|default| input.read(&default.into()).unwrap());
            assert_eq!(again, input.default, "{}.{}", kind.name, input.name);
            let [low, high] = input.slider.unwrap_or(input.limits);
            assert!(input.limits[0] <= low && low < high && high <= input.limits[1], "{input:?}");
        }
    }
}

/// A graph in which a kind is at work, with these values.
fn at_work(kind: &NodeKind, values: &str) -> Sketch {
    let it = format!("it = {} {values}", kind.name);
    let first_output = kind.outputs.first().map(|output| output.port_type);
    let nodes = match first_output {
        _ if kind.name == "group" => format!("{it} file: empty.ron"),
        _ if kind.find_input("event").is_some() => format!("{it} event: @on_birth.event"),
        Some(PortType::Material) => format!("{it}; sprite_renderer material: @it"),
        _ if ["surface", "sample_texture", "pixelate"].contains(&kind.name.as_str()) => {
            format!("{it}; material color: @it; sprite_renderer material: @material")
        }
        Some(PortType::Event) => format!("{it}; event_emitter event: @it"),
        Some(carried) if carried.is_value() => {
            format!("{it}; point_source position: @it; tint color: @it")
        }
        _ => it,
    };
    let parent = "burst_emitter count: 12; on_birth; event_emitter event: @on_birth.event";
    sketch(&format!("{parent}; grid_source; random_velocity; {nodes}; point_renderer"))
        .with_group("empty.ron", "")
}

#[test]
fn every_kind_runs_with_its_defaults_and_with_each_choice() {
    for kind in REGISTRY.kinds() {
        let is_choice =
            |input: &&Input| input.port_type != PortType::Text && kind.family != Family::Group;
        let choices = kind.inputs.iter().filter(is_choice).flat_map(|input| {
            input.choices.iter().map(|choice| format!("{}: {choice},", input.name))
        });
        for values in choices.chain([String::new()]) {
            let instance = at_work(kind, &values).play(0.2);
            assert!(instance.alive() >= 12 && is_finite(&instance), "{} {values}", kind.name);
        }
    }
}

/// One line for each thing that a stored graph may rely on.
fn promises(kind: &NodeKind) -> Vec<String> {
    let name = &kind.name;
    let mut lines = Vec::new();
    for input in &kind.inputs {
        let default = input
            .default
            .as_ref()
            .map_or("a wire".into(), |default| Value::from(default).to_string());
        lines.push(format!("{name}.{} defaults to {default}", input.name));
        lines.extend(
            input.choices.iter().map(|choice| format!("{name}.{} takes {choice}", input.name)),
        );
    }
    lines.extend(kind.outputs.iter().map(|output| format!("{name} gives {}", output.name)));
    lines.extend(kind.outputs.first().map(|output| format!("{name} gives {} first", output.name)));
    lines
}

/// `EMBERWIRE_PIN_PORTS=1` adds the lines of new ports to the file. No line ever changes.
#[test]
fn released_ports_choices_and_defaults_never_change() {
    let path = repository("tests/fixtures/ports.txt");
    let mut pinned = std::fs::read_to_string(&path).unwrap();
    let present: Vec<String> = REGISTRY.kinds().flat_map(promises).collect();
    if std::env::var_os("EMBERWIRE_PIN_PORTS").is_some() {
        let new = present.iter().filter(|line| !pinned.lines().any(|old| old == *line));
        pinned += &String::from_iter(new.map(|line| format!("{line}\n")));
        std::fs::write(&path, &pinned).unwrap();
    }
    assert!(pinned.lines().count() > 700, "the file is cut short");
    let present: HashSet<&str> = present.iter().map(String::as_str).collect();
    let broken: Vec<&str> = pinned.lines().filter(|line| !present.contains(line)).collect();
    assert_eq!(broken, [""; 0], "stored graphs rely on these");
}
