//! A file carries the oldest version that can hold it.

use crate::sketch::{REGISTRY, repository, sketch};
use emberwire_nodes::{Graph, Node, PortType};
use std::collections::HashSet;

/// `ports.txt` begins with what the first release had.
const FIRST_RELEASE_LINES: usize = 956;

fn version_of(text: &str) -> &str {
    text.split_once("version: ").unwrap().1.split_once(',').unwrap().0
}

#[test]
fn a_graph_is_of_version_1_exactly_if_the_first_release_had_its_kinds_inputs_and_choices() {
    let ports = std::fs::read_to_string(repository("tests/fixtures/ports.txt")).unwrap();
    let old = Vec::from_iter(ports.lines().take(FIRST_RELEASE_LINES));
    let names: HashSet<&str> = old.iter().map(|line| line.split(' ').next().unwrap()).collect();
    let mut wrong = Vec::new();
    let mut check = |node: Node, is_old: bool| {
        let mut graph = Graph::default();
        graph.nodes.push(node.clone());
        wrong.extend(((version_of(&graph.to_ron()) == "1") != is_old).then_some(node));
    };
    for kind in REGISTRY.kinds() {
        let node = Node::new("it", &kind.name);
        check(node.clone(), names.iter().any(|name| name.split('.').next() == Some(&kind.name)));
        for input in &kind.inputs {
            let port = format!("{}.{}", kind.name, input.name);
            // The first release took no wire into a group's input.
            let is_old = names.contains(port.as_str()) && kind.name != "group_input";
            check(node.clone().with_wire(&input.name, "other"), is_old);
            for choice in input.choices.iter().filter(|_| input.port_type != PortType::Texture) {
                let is_old = old.contains(&format!("{port} takes {choice}").as_str());
                // A graph may set its own attribute of any name.
                let node = node.clone().with_value(&input.name, *choice);
                check(node, is_old || kind.name == "set_attribute");
            }
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn scenery_an_orthographic_camera_and_the_new_attributes_and_textures_need_version_2() {
    let version = |graph: &Graph| version_of(&graph.to_ron()).to_string();
    let plain = sketch("burst_emitter").graph;
    let (mut scenery, mut flat) = (plain.clone(), plain.clone());
    scenery.nodes[0].scenery = true;
    flat.camera.get_or_insert_default().orthographic = Some(3.0);
    let reads = sketch("expression formula: 2 * fraction").graph;
    let owns = sketch("expression formula: 2 * index; set_attribute name: index").graph;
    assert_eq!([&plain, &scenery, &flat, &reads, &owns].map(version), ["1", "2", "2", "2", "1"]);
    let textures = &REGISTRY.get("sprite_renderer").unwrap().find_input("texture").unwrap().choices;
    for (index, name) in textures.iter().enumerate() {
        let graph = sketch(&format!("sprite_renderer texture: {name}")).graph;
        assert_eq!(version(&graph), if index < 8 { "1" } else { "2" }, "{name}");
    }
}

#[test]
fn a_plan_is_of_version_2_if_the_first_release_could_not_play_it() {
    let child = "on_birth; event_emitter event: @on_birth.event";
    let new = [
        &format!("{child}, space: parent"),
        &format!("{child}, die_with_parent: true"),
        "on_interval delay: 1; event_emitter event: @on_interval.event",
        "line_source spacing: even; point_renderer",
        "ring_renderer",
        "point_renderer depth_test: false",
        "point_renderer blend: multiply",
        "sprite_renderer filter: nearest",
        "sprite_renderer columns: 2, frames: 1",
        "rotation angles: 9; sprite_renderer facing: rotation",
        "mesh_renderer facing: camera",
        "mesh_renderer pivot: 1",
        "trail_renderer linger: true",
        "trail_renderer cap: round",
        "ribbon_renderer split: parent",
        "ribbon_renderer smooth: 2",
        "material; point_renderer material: @material",
        "point_renderer cast_shadow: false",
        "sun_light",
        "sustain",
        "lit self_shadow: 1; point_renderer",
        "sprite_renderer texture: clouds",
        "random; cell_noise position: @random; force force: @cell_noise",
        "random; sample_texture uv: @random, texture: ring; force force: @sample_texture",
    ];
    let version = |nodes: &str| {
        let plan = sketch(&format!("burst_emitter; {nodes}")).plan().to_ron().unwrap();
        version_of(&plan).to_string()
    };
    new.into_iter().for_each(|nodes| assert_eq!(version(nodes), "2", "{nodes}"));
    assert_eq!(
        version(&format!(
            "{child}; sprite_renderer; mesh_renderer; trail_renderer; ribbon_renderer"
        )),
        "1"
    );
}
