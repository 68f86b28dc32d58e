//! Files as people save them, through the whole program.

use crate::program::{Sandbox, examples, repository};
use emberwire::nodes::Graph;

const GRAPH: &str = r#"(
    version: 1,
    name: "Fumée",
    nodes: [
        (id: "jet", kind: "rate_emitter", values: {"rate": 40, "space": "local"}),
        (id: "from", kind: "mesh_source", values: {"mesh": "../modèles/floor.obj"}, wires: {"particles": "jet"}),
        (id: "dye", kind: "color", values: {"color": (1, 0.5, 0, 1)}, wires: {"particles": "from"}),
        (id: "draw", kind: "sprite_renderer", values: {"texture": "art/dot.png"}, wires: {"particles": "dye"}),
    ],
)
"#;

const FLOOR: &str = "mtllib lost.mtl\nv 0 2 0\nv 0 2 1\nv 1 2 1\nv 1 2 0\nf 1 2 3 4\n";

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("modèles/floor.obj", FLOOR);
    sandbox.write("fx/art/dot.png", include_bytes!("../../nodes/fixtures/paletted.png"));
    sandbox.write("fx/smoke.ron", GRAPH);
    sandbox
}

fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_graph_gives_one_plan_however_it_is_saved() {
    let sandbox = project();
    let expected = sandbox.run("export fx/smoke.ron -o -").success();
    let shouted =
        GRAPH.replace("rate", "RATE").replace("local", "Local").replace("particles", "Particles");
    for bytes in [
        format!("\u{feff}{}", GRAPH.replace('\n', " // why\r\n")).into_bytes(),
        utf16(GRAPH),
        GRAPH.chars().map(|letter| letter as u8).collect(),
        shouted.into_bytes(),
        GRAPH.replace("color", "colour").into_bytes(),
        GRAPH.replace("(1, 0.5, 0, 1)", "[1, 0.5, 0, 1]").into_bytes(),
        GRAPH.replace('/', "\\").into_bytes(),
        GRAPH.replace('/', "\\\\").into_bytes(),
    ] {
        sandbox.write("fx/smoke.ron", &bytes);
        let plan = sandbox.run("export fx/smoke.ron -o -").success();
        assert!(plan == expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_plan_needs_no_other_file_and_survives_windows() {
    let sandbox = project();
    let expected = sandbox.run("simulate fx/smoke.ron --seconds 1").json();
    let plan = sandbox.run("export fx/smoke.ron -o -").success();
    let elsewhere = Sandbox::new();
    elsewhere.write("smoke", utf16(&plan.replace('\n', "\r\n")));
    assert_eq!(elsewhere.run("simulate smoke --seconds 1").json(), expected);
    elsewhere.write("smoke", &plan.as_bytes()[..plan.len() / 2]);
    elsewhere.run("check smoke").fails(1, &["smoke: error: the plan is damaged"]);
}

#[test]
fn faults_name_the_file_the_place_and_the_cause() {
    for (from, to, parts) in [
        ("40", "40,5", &["line 5, column 62", "decimal comma"][..]),
        ("0.5", "0,5", &["line 7", "decimal comma"]),
        ("id: \"dye\"", "id: \"jet\"", &["line 7", "\"jet\" is repeated", "first on line 5"]),
        ("version: 1", "version: 7", &["newer version"]),
        ("art/dot", "art\\trail", &["\"draw\"", "\"texture\"", "backslash"]),
        ("art/dot.png", "art", &["\"draw\"", "folder"]),
        ("floor.obj", "lost.obj", &["\"from\"", "\"mesh\"", "lost.obj", "no such file"]),
        ("art/dot.png", "smoke.ron", &["\"draw\"", "not a texture in a known format"]),
    ] {
        let sandbox = project();
        sandbox.write("fx/smoke.ron", GRAPH.replace(from, to));
        sandbox.run("check fx/smoke.ron").fails(1, &[&["fx/smoke.ron: error: "], parts].concat());
    }
    let sandbox = project();
    sandbox.write("modèles/floor.obj", FLOOR.replace("v 1 2 1", "v 1 2,5 1"));
    sandbox.run("check fx/smoke.ron").fails(1, &["floor.obj", "line 4", "decimal comma"]);
    sandbox.run("check fx/art/dot.png").fails(1, &["not a text file"]);
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.ron")).unwrap().set_len((256 << 20) + 1).unwrap();
    sandbox.run("check huge.ron").fails(1, &["limit of 256 MiB"]);
}

#[test]
fn the_frozen_graph_still_plays() {
    let sandbox = Sandbox::new();
    sandbox.write("old.ron", include_str!("../../nodes/fixtures/graph_version_1.ron"));
    let result = sandbox.run("simulate old.ron --seconds 1").json();
    assert_eq!((&result["steps"], &result["systems"][0]["born"]), (&120.into(), &500.into()));
}

#[test]
fn every_example_survives_saving() {
    for name in examples() {
        let graph =
            Graph::from_bytes(&std::fs::read(repository(&format!("graphs/{name}.ron"))).unwrap());
        assert_eq!(Graph::from_ron(&graph.as_ref().unwrap().to_ron()), graph, "{name}");
    }
}
