use super::*;
use crate::limits;

/// Frozen: every later release must read it like this.
const VERSION_1: &str = include_str!("../../fixtures/graph_version_1.ron");

fn with_nodes(nodes: &str) -> Result<Graph, GraphError> {
    Graph::from_ron(&format!("(version: 1, nodes: [\n{nodes}\n])"))
}

fn value(text: &str) -> Value {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn version_1_reads_as_written() {
    let graph = Graph::from_ron(VERSION_1).unwrap();
    assert_eq!(
        (&graph.name[..], graph.seed, graph.steps_per_second),
        ("Fontaine d'été", u64::MAX, 120)
    );
    let camera = Camera {
        target: [0.0, 1.5, 0.0],
        distance: 7.1,
        yaw: -30.0,
        pitch: 12.0,
        fov: 50.0,
        orthographic: None,
        ground: false,
    };
    assert_eq!(graph.camera, Some(camera));
    let note = Note { text: "A \"jet\" that falls.\nIt splashes.".into(), at: Some([0.0, -120.5]) };
    assert_eq!(graph.notes, [note]);
    let slow = Node::new("slow", "drag").with_wire("particles", "aim");
    assert_eq!(graph.nodes[3], Node { at: Some([240.0, 0.1]), bypass: true, ..slow });
    assert_eq!(graph.nodes[4].values["acceleration"], [0.0, -9.81, 1e-9].into());
    assert_eq!(
        graph.nodes[9].wires["event"],
        Wire { node: "floor".into(), output: Some("hit".into()) }
    );
    assert_eq!(graph.to_ron(), VERSION_1);
}

#[test]
fn only_version_nodes_id_and_kind_are_required() {
    let expected = Graph { nodes: vec![Node::new("a", "not_yet_invented")], ..Graph::default() };
    assert_eq!(with_nodes(r#"(id: "a", kind: "not_yet_invented")"#), Ok(expected));
}

#[test]
fn other_spellings_read_the_same() {
    let expected = Graph::from_ron(VERSION_1);
    for (from, to) in [
        ("\n", "\r\n"),
        ("\n", " // it's a \"comment\r"),
        ("kind:", "/* a /* nested */ comment */ Kind :"),
        ("    ", "\u{a0}\t"),
        ("true", "TRUE"),
        ("(0, -9.81, 1e-9)", "[+0.0,-9.81,0.000000001,]"),
        ("(240, 0.1)", "Some([240, .1])"),
        ("id: \"pace\",", "id: r#\"pace\"#, at: None, wires: {},"),
        ("(\n    version: 1,", "\u{feff}#![enable(implicit_some)]\nGraph(version: 1.0,"),
    ] {
        assert!(VERSION_1.contains(from));
        assert_eq!(Graph::from_ron(&VERSION_1.replace(from, to)), expected, "{to:?}");
    }
    let utf16: Vec<u8> = VERSION_1.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Graph::from_bytes(&utf16), expected);
    assert_eq!(Graph::from_bytes(&encoding_rs::WINDOWS_1252.encode(VERSION_1).0), expected);
}

#[test]
fn windows_paths_keep_their_backslashes() {
    assert_eq!(value(r#""art\smoke\new.png""#), r"art\smoke\new.png".into());
    assert_eq!(value(r#""..\users\\x.png""#), r"..\users\x.png".into());
    assert_eq!(value(r#""two\nlines""#), "two\nlines".into());
}

#[test]
fn mistakes_get_their_cause_and_place() {
    for (node, column, cause) in [
        (r#"(id: "a", kind: "k", values: {"rate": 0,5})"#, 40, "decimal comma"),
        (r#"(id: "a", kind: "k", values: {"g": (0, -9,81, 0)})"#, 42, "decimal comma"),
        (r#"(id: "a", kind: "k", values: {"g": (0,05,1)})"#, 38, "decimal comma"),
        (r#"(id: "a", kind: "k", at: (1,5, 2))"#, 22, "decimal comma"),
        (r#"(id: "a", kind: "k"), (id: "a", kind: "k")"#, 24, "id \"a\" is repeated"),
        (r#"(id: "a", kind: "k", values: {"color": 1, "Colour": 2})"#, 44, "is repeated"),
        (r#"(id: "a", kind: "k", kind: "j")"#, 22, "key \"kind\" is repeated"),
        (r#"(id: "a", kind: "a\b\c", wirse: {})"#, 26, "did you mean \"wires\"?"),
        (r#"(id: "a")"#, 2, "needs `kind`"),
        (r#"(id: "a.b", kind: "k")"#, 2, "letters, digits and underscores"),
        (r#"(id: "a", kind: gravity)"#, 17, "write \"gravity\""),
        (r#"(id: "a", kind: "k", values: {rate: 1})"#, 31, "write \"rate\""),
        (r#"(id: "a", kind: "k", values: {"c": rgb(1, 2, 3)})"#, 36, "without `rgb`"),
        (r#"(id: “a”, kind: "k")"#, 6, "straight double quotes"),
        (r#"(id: "a", kind: "k") (id: "b", kind: "k")"#, 22, "comma is missing"),
        (r#"(id: "a", kind: "k", at: (1, 2])"#, 31, "does not match the `(` of line 2"),
        (r#"(id: "a", kind: "k", at: (NaN, 2))"#, 22, "two numbers"),
        (r#"(id: "a", kind: "k", wires: {"rate": 5})"#, 31, "goes in `values`"),
    ] {
        let message = with_nodes(node).unwrap_err().to_string();
        let place = format!("line 2, column {column}: ");
        assert!(message.starts_with(&place) && message.contains(cause), "{node}: {message}");
    }
}

#[test]
fn tight_commas_are_not_always_decimal() {
    for text in
        ["(0,1,0,1)", "(0,1,0, 1)", "(0.5,1, 0, 1)", "[(0,1), (1,0), (2,0), (3,0)]", "(0,1, 0)"]
    {
        assert_eq!(value(text), value(&text.replace(',', ", ")));
    }
}

#[test]
fn other_files_are_told_apart() {
    assert_eq!(Graph::from_ron("(version: 3, <a new syntax>"), Err(GraphError::NewerVersion(3)));
    assert_eq!(Graph::from_ron("// A plan\n(plan_version: 1, a: B)"), Err(GraphError::IsPlan));
    assert_eq!(Graph::from_ron(" // nothing\n"), Err(GraphError::Empty));
}

#[test]
fn limits_are_named() {
    let nodes =
        |count| (0..count).map(|n| format!("(id: \"n{n}\", kind: \"k\"),")).collect::<String>();
    assert_eq!(with_nodes(&nodes(limits::NODES)).unwrap().nodes.len(), limits::NODES);
    let nested = |depth| {
        let list = format!("{}1{}", "[".repeat(depth), "]".repeat(depth));
        with_nodes(&format!("(id: \"a\", kind: \"k\", values: {{\"v\": {list}}})"))
    };
    assert!(nested(limits::NESTING).is_ok());
    for (result, limit) in [
        (with_nodes(&nodes(limits::NODES + 1)), "limit of 10000 nodes"),
        (nested(limits::NESTING + 1), "limit of 32"),
        (Graph::from_ron("(version: 1, steps_per_second: 1001, nodes: [])"), "limit of 1000"),
    ] {
        assert!(result.unwrap_err().to_string().contains(limit), "{limit}");
    }
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    for end in 0..VERSION_1.trim_end().len() {
        assert!(Graph::from_bytes(&VERSION_1.as_bytes()[..end]).is_err(), "{end}");
    }
}

#[test]
fn comments_are_found_outside_text_only() {
    assert!(Graph::has_comments("(a: 1) // why") && Graph::has_comments("(/* why */)"));
    assert!(!Graph::has_comments(r##"(a: "x\"//y", b: r#"/*"*/"#)"##));
}

#[test]
fn odd_values_survive_saving() {
    let texts =
        ["", "a\\b\\n", "\"\r\n\t\0\u{7f}\u{85}\u{a0}\u{feff}", "// 0,5 “é”"].map(Value::from);
    let numbers = [-0.0, 0.1, 1e15, -1e300, 5e-324, 1.0 / 3.0, f64::NEG_INFINITY].map(Value::from);
    let lists = [Value::List(Vec::new()), [1.0].into(), [[1.0, 2.0]].into(), [true, false].into()];
    for original in texts.into_iter().chain(numbers).chain(lists) {
        let read = value(&original.to_string());
        assert_eq!((read.to_string(), &read), (original.to_string(), &original));
    }
}

#[test]
fn moving_a_node_changes_one_line() {
    for index in 0..Graph::from_ron(VERSION_1).unwrap().nodes.len() {
        let mut graph = Graph::from_ron(VERSION_1).unwrap();
        graph.nodes[index].at = Some([-12345.678, 98765.43]);
        let saved = graph.to_ron();
        assert_eq!(saved.lines().zip(VERSION_1.lines()).filter(|(a, b)| a != b).count(), 1);
    }
}

#[test]
fn what_organizes_the_canvas_is_saved_and_needs_version_2() {
    let plain = Graph::from_ron(r#"(version: 1, nodes: [(id: "a", kind: "drag")])"#).unwrap();
    let changes: [fn(&mut Graph); 5] = [
        |graph| {
            let nodes = vec!["a".into()];
            graph.frames.push(Frame { title: "Fumée \"1\"".into(), color: [0, 9, 255], nodes });
        },
        |graph| graph.nodes[0].collapsed = true,
        |graph| graph.nodes[0].preview = Some(false),
        |graph| graph.nodes[0].reroutes = [("linear".into(), vec![[1.5, -2.0]])].into(),
        |graph| graph.nodes[0].graph = Some(Box::new(graph.clone())),
    ];
    let mut all = plain.clone();
    for change in changes {
        let mut alone = plain.clone();
        change(&mut alone);
        change(&mut all);
        assert_eq!(alone.required_version(), 2);
        assert_eq!(Graph::from_ron(&alone.to_ron()), Ok(alone));
    }
    assert_eq!(Graph::from_ron(&all.to_ron()), Ok(all));
}
