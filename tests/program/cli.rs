//! The commands, their flags and their exit statuses.

use crate::program::{Sandbox, examples, repository};
use serde_json::json;
use std::process::Stdio;

const JET: &str = r#"(version: 1, seed: 3, nodes: [
    (id: "flow", kind: "parameter", values: {"name": "flow", "default": 100}),
    (id: "push", kind: "parameter", values: {"name": "push", "default": (1, 2, 3)}),
    (id: "hue", kind: "parameter", values: {"name": "hue", "default": (1, 1, 1, 1)}),
    (id: "jet", kind: "rate_emitter", values: {"lifetime": 10, "capacity": 150}, wires: {"rate": "flow"}),
    (id: "go", kind: "velocity", wires: {"particles": "jet", "velocity": "push"}),
    (id: "big", kind: "size", values: {"size": 2, "size_variation": 1}, wires: {"particles": "go"}),
    (id: "dye", kind: "tint", wires: {"particles": "big", "color": "hue"}),
    (id: "draw", kind: "point_renderer", wires: {"particles": "dye"}),
])"#;

fn with_jet() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("jet.ron", JET);
    sandbox
}

fn with_case(name: &str) -> Sandbox {
    let sandbox = with_jet();
    sandbox.write(name, std::fs::read(repository("tests/cases").join(name)).unwrap());
    sandbox
}

fn rows(sandbox: &Sandbox, name: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(sandbox.path(name)).unwrap().records().map(Result::unwrap).collect()
}

#[test]
fn check_reports_all_typos_at_once() {
    let outcome = with_case("bad_typos.ron").run("check bad_typos.ron");
    outcome.fails(1, &[]);
    let lines: Vec<&str> =
        outcome.stderr.lines().filter(|line| line.contains(": error: ")).collect();
    let expected =
        [["\"jet\"", "\"rate\""], ["\"fall\"", "\"gravity\"?"], ["\"draw\"", "\"flor\""]];
    assert_eq!(lines.len(), 3, "{lines:?}");
    for (line, parts) in lines.iter().zip(expected) {
        assert!(
            line.starts_with("bad_typos.ron: ") && parts.iter().all(|part| line.contains(part)),
            "{line}"
        );
    }
}

#[test]
fn check_names_a_cycle_and_goes_on_to_the_next_file() {
    let outcome = with_case("bad_cycle.ron").run("check lost.ron bad_cycle.ron jet.ron");
    outcome.fails(1, &["lost.ron: error: there is no such file", "cycle", "\"ping\"", "\"pong\""]);
    assert!(!outcome.stderr.contains("jet.ron"));
}

#[test]
fn warnings_alone_are_no_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("unseen.ron", r#"(version: 1, nodes: [(id: "jet", kind: "rate_emitter")])"#);
    sandbox.run("check unseen.ron").fails(0, &["unseen.ron: warning: node \"jet\"", "no renderer"]);
}

#[test]
fn simulate_prints_counts_after_whole_steps() {
    let sandbox = with_jet();
    let result = sandbox.run("simulate jet.ron --seconds 2.004").json();
    let hash = result["state_hash"].as_str().unwrap();
    assert!(hash.len() == 16 && u64::from_str_radix(hash, 16).is_ok());
    let jet = json!({"emitter": "jet", "alive": 150, "born": 150, "died": 0, "dropped": 50});
    assert_eq!(result, json!({"seconds": 2.0, "steps": 120, "state_hash": hash, "systems": [jet]}));
    for fps in ["0.3", "0.7", "59.94", "60", "1000"] {
        assert_eq!(
            sandbox.run(&format!("simulate jet.ron --seconds 2 --fps {fps}")).json(),
            result
        );
    }
    assert_eq!(sandbox.run("simulate jet.ron --seconds 2 --seed 3").json(), result);
    assert_ne!(sandbox.run("simulate jet.ron --seconds 2 --seed 4").json(), result);
    assert_eq!(sandbox.run("simulate jet.ron --seconds 0").json()["systems"][0]["born"], 0);
}

#[test]
fn particles_are_written_with_the_parameters_that_were_set() {
    let sandbox = with_jet();
    let sets = "--set flow=10 --set push=(4,0,-2) --set hue=#ff000033";
    sandbox.run(&format!("simulate jet.ron --seconds 1 --particles out.csv {sets}")).success();
    assert!(
        sandbox
            .read("out.csv")
            .starts_with("emitter,id,age,lifetime,x,y,z,vx,vy,vz,size,r,g,b,a\njet,0,")
    );
    let rows = rows(&sandbox, "out.csv");
    assert_eq!(rows.len(), 10);
    for (id, row) in rows.iter().enumerate() {
        let found: Vec<f64> = row.iter().skip(1).map(|cell| cell.parse().unwrap()).collect();
        let (age, size) = (1.0 - id as f64 / 10.0, found[9].clamp(1.0, 3.0));
        let expected = [
            id as f64,
            age,
            10.0,
            4.0 * age,
            0.0,
            -2.0 * age,
            4.0,
            0.0,
            -2.0,
            size,
            1.0,
            0.0,
            0.0,
            0.2,
        ];
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{row:?}");
    }
}

#[test]
fn names_stay_text_in_csv_and_json() {
    let sandbox = with_jet();
    let plan = sandbox.run("export jet.ron -o -").success();
    for (name, cell) in
        [("=1+1", "'=1+1"), ("a,\"b\"\nc", "a,\"b\"\nc"), ("007", "007"), ("é", "é")]
    {
        sandbox.write("odd.plan.ron", plan.replace("\"jet\"", &format!("{name:?}")));
        let result = sandbox.run("simulate odd.plan.ron --seconds 0.1 --particles out.csv").json();
        assert_eq!(result["systems"][0]["emitter"], name);
        assert_eq!(&rows(&sandbox, "out.csv")[0][0], cell);
    }
}

#[test]
fn bad_usage_is_2_and_bad_input_is_1() {
    let sandbox = with_jet();
    for (arguments, status, cause) in [
        ("check", 2, "FILE"),
        ("export jet.ron", 2, "--output"),
        ("export jet.ron -o ./jet.ron", 2, "is the input"),
        ("export jet.ron -o lost/jet.plan.ron", 1, "folder does not exist"),
        ("simulate jet.ron", 2, "--seconds"),
        ("simulate jet.ron --seconds -1", 2, "from 0 to"),
        ("simulate jet.ron --seconds NaN", 2, "from 0 to"),
        ("simulate jet.ron --seconds 1,5", 2, "decimal point"),
        ("simulate jet.ron --seconds 1 --fps 0", 2, "--fps"),
        ("simulate jet.ron --seconds 1 --threads 0", 2, "--threads"),
        ("simulate jet.ron --seconds 1 --simd fastest", 2, "baseline"),
        ("simulate jet.ron --seconds 1 --particles jet.ron", 2, "is the input"),
        ("simulate jet.ron --seconds 1 --set flow", 2, "NAME=VALUE"),
        ("simulate jet.ron --seconds 1 --set flow=0,5", 2, "decimal comma"),
        ("simulate jet.ron --seconds 1 --set flow=NaN", 2, "finite"),
        ("simulate jet.ron --seconds 1 --set push=1,2,3", 2, "push=(1,2,3)"),
        ("simulate jet.ron --seconds 1 --set flow=(1,2,3)", 1, "takes one number"),
        ("simulate jet.ron --seconds 1 --set flwo=1", 1, "flow"),
        ("simulate campfier --seconds 1", 1, "no such file, example"),
        ("simulate . --seconds 1", 1, "folder"),
        ("bench jet.ron --frames 0", 2, "--frames"),
        ("nodes zzz", 1, "no node matches"),
        ("lost.ron", 1, "no such file"),
    ] {
        sandbox.run(arguments).fails(status, &[cause]);
    }
    assert_eq!(sandbox.read("jet.ron"), JET);
}

#[test]
fn a_failed_export_leaves_the_earlier_plan() {
    let sandbox = with_case("bad_cycle.ron");
    sandbox.run("export jet.ron -o out.plan.ron").success();
    let earlier = sandbox.read("out.plan.ron");
    sandbox.run("export bad_cycle.ron -o out.plan.ron").fails(1, &["cycle"]);
    assert_eq!(sandbox.read("out.plan.ron"), earlier);
    assert_eq!(sandbox.run("export jet.ron -o -").success(), earlier);
}

#[test]
fn an_export_has_the_scenery_only_on_request() {
    let sandbox = Sandbox::new();
    let [without, with] = ["", " --scenery"].map(|flag| {
        sandbox.run(&format!("export flaming_sword -o plan{flag}")).success();
        sandbox.run("simulate plan --seconds 1").json()["systems"].as_array().unwrap().len()
    });
    assert!(with > without, "{with} systems, and {without} without it");
}

#[test]
fn bench_prints_times_per_particle() {
    let result = with_jet().run("bench jet.ron --warmup 0.5 --frames 30 --threads 1").json();
    assert_eq!(result["alive"], 100);
    assert!(["step_ns", "draw_ns"].iter().all(|key| result[key].as_f64().unwrap() > 0.0));
}

#[test]
fn every_example_has_one_hash_however_it_is_played() {
    let sandbox = Sandbox::new();
    for name in examples() {
        let exported = sandbox.run(&format!("export {name} -o plan"));
        assert_eq!(exported.stderr, "", "{name} has warnings");
        let play = |how: &str| sandbox.run(&format!("simulate {how} --seconds 1.2")).json();
        let expected = play(&format!("{name} --fps 60 --simd best --threads 1"));
        assert!(expected["systems"].as_array().unwrap().iter().any(|system| system["born"] != 0));
        assert_eq!(
            play(&format!("{name} --fps 23 --simd baseline --threads 2")),
            expected,
            "{name}"
        );
        assert_eq!(play("plan --fps 144 --simd best --threads 7"), expected, "{name}");
    }
}

#[test]
fn a_file_comes_before_the_example_of_its_name() {
    let (sandbox, name) = (Sandbox::new(), &examples()[0]);
    sandbox.write(name, JET);
    let result = sandbox.run(&format!("simulate {name} --seconds 2")).json();
    assert_eq!(result["systems"][0]["dropped"], 50);
}

#[test]
fn nodes_lists_the_whole_registry() {
    let sandbox = Sandbox::new();
    let (list, json) = (sandbox.run("nodes").success(), sandbox.run("nodes --json").json());
    let find = |array: &serde_json::Value, key: &str, name: &str| {
        array.as_array().unwrap().iter().find(|item| item[key] == name).unwrap().clone()
    };
    for kind in emberwire::nodes::Registry::standard().kinds() {
        assert!(list.contains(&format!("\n  {} ", kind.name)));
        let entry = find(&json, "kind", &kind.name);
        let count = |key: &str| entry[key].as_array().unwrap().len();
        assert_eq!((count("inputs"), count("outputs")), (kind.inputs.len(), kind.outputs.len()));
    }
    let acceleration = find(&find(&json, "kind", "gravity")["inputs"], "name", "acceleration");
    assert_eq!(acceleration["default"], json!([0.0, -9.81, 0.0]));
    assert!(sandbox.run("nodes Gravity").success().contains("acceleration = (0, -9.81, 0)"));
    assert!(sandbox.run("nodes billboard").success().contains("sprite_renderer"));
}

#[test]
fn the_node_reference_is_current() {
    let (page, current) =
        (repository("docs/nodes.md"), Sandbox::new().run("nodes --markdown").success());
    if std::env::var_os("EMBERWIRE_UPDATE_DOCS").is_some() {
        std::fs::write(&page, &current).unwrap();
    }
    let is_current = std::fs::read_to_string(&page).unwrap().lines().eq(current.lines());
    assert!(is_current, "docs/nodes.md is stale; run this test with EMBERWIRE_UPDATE_DOCS=1");
}

#[test]
fn help_version_and_completions_work() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.run("--version").success().trim(),
        concat!("emberwire ", env!("CARGO_PKG_VERSION"))
    );
    let help = sandbox.run("--help").success();
    assert!(examples().iter().all(|name| help.contains(name)), "{help}");
    for command in ["check", "export", "simulate", "render", "bench", "nodes", "completions"] {
        let help = sandbox.run(&format!("{command} --help")).success();
        assert!(help.split_once("Example").unwrap().1.contains(&format!("emberwire {command}")));
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            sandbox.run(&format!("completions {shell}")).success().contains("warmup"),
            "{shell}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_the_editor_points_to_render() {
    Sandbox::new().run("").fails(1, &["DISPLAY", "emberwire render"]);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = with_case("bad_typos.ron");
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for arguments in [
        "nodes --json",
        "completions bash",
        "--help",
        "export jet.ron -o -",
        "simulate jet.ron --seconds 1",
    ] {
        let output =
            sandbox.command().args(arguments.split(' ')).stdout(closed()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{arguments}");
    }
    let status =
        sandbox.command().args(["check", "bad_typos.ron"]).stderr(closed()).status().unwrap();
    assert_eq!(status.code(), Some(1));
}
