//! Writes a graph file in its canonical form.

use super::{Frame, Graph, Node, Value};
use crate::Camera;
use std::fmt::{self, Display, Formatter, Write};

/// The characters that fit a line after its indentation. A node's place does not count, so that
/// moving a node changes one line.
const WIDTH: usize = 100;

impl Graph {
    /// The text of the graph's file. Equal graphs give equal text, and an edit of one node
    /// changes only that node's lines.
    pub fn to_ron(&self) -> String {
        fmt::from_fn(|f| write_graph(f, self)).to_string()
    }
}

fn write_graph(f: &mut Formatter<'_>, graph: &Graph) -> fmt::Result {
    writeln!(f, "(\n    version: {},", graph.required_version())?;
    if !graph.name.is_empty() {
        writeln!(f, "    name: {},", Quoted(&graph.name))?;
    }
    writeln!(f, "    seed: {},\n    steps_per_second: {},", graph.seed, graph.steps_per_second)?;
    if let Some(camera) = graph.camera {
        let Camera { target, distance, yaw, pitch, fov, orthographic, ground } = camera;
        let target = Value::List(target.map(short).into());
        let [distance, yaw, pitch, fov] = [distance, yaw, pitch, fov].map(short);
        write!(f, "    camera: (target: {target}, distance: {distance}, ")?;
        let ground = if ground { "" } else { ", ground: false" };
        let height = orthographic
            .map(|height| format!(", orthographic: {}", short(height)))
            .unwrap_or_default();
        writeln!(f, "yaw: {yaw}, pitch: {pitch}, fov: {fov}{height}{ground}),")?;
    }
    write_contents(f, graph)?;
    writeln!(f, ")")
}

fn write_contents(f: &mut Formatter<'_>, graph: &Graph) -> fmt::Result {
    if !graph.notes.is_empty() {
        writeln!(f, "    notes: [")?;
        for note in &graph.notes {
            writeln!(f, "        (text: {}{}),", Quoted(&note.text), place(note.at))?;
        }
        writeln!(f, "    ],")?;
    }
    if !graph.frames.is_empty() {
        writeln!(f, "    frames: [")?;
        for Frame { title, color: [red, green, blue], nodes } in &graph.frames {
            let ids = Vec::from_iter(nodes.iter().map(|id| Quoted(id).to_string())).join(", ");
            let color = format!("#{red:02x}{green:02x}{blue:02x}");
            writeln!(f, "        (title: {}, color: \"{color}\", nodes: [{ids}]),", Quoted(title))?;
        }
        writeln!(f, "    ],")?;
    }
    writeln!(f, "    nodes: [")?;
    graph.nodes.iter().try_for_each(|node| write_node(f, node))?;
    writeln!(f, "    ],")
}

fn write_inner_graph(f: &mut Formatter<'_>, graph: &Graph) -> fmt::Result {
    writeln!(f, "            graph: (")?;
    if !graph.name.is_empty() {
        writeln!(f, "                name: {},", Quoted(&graph.name))?;
    }
    let contents = fmt::from_fn(|f| write_contents(f, graph)).to_string();
    contents.lines().try_for_each(|line| writeln!(f, "            {line}"))?;
    writeln!(f, "            ),")
}

fn write_node(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    let names = format!("id: {}, kind: {}", Quoted(&node.id), Quoted(&node.kind));
    let switches = [
        (node.bypass, ", bypass: true"),
        (node.scenery, ", scenery: true"),
        (node.collapsed, ", collapsed: true"),
        (node.preview == Some(true), ", preview: true"),
        (node.preview == Some(false), ", preview: false"),
    ];
    let switches: String =
        switches.iter().filter(|(is_on, _)| *is_on).map(|(_, text)| *text).collect();
    let head = format!("{names}{}{switches}", place(node.at));
    let values = node.values.iter().map(|(input, value)| format!("{}: {value}", Quoted(input)));
    let wires = (node.wires.iter())
        .map(|(input, wire)| format!("{}: {}", Quoted(input), Quoted(&wire.to_string())));
    let reroutes = node.reroutes.iter().map(|(input, points)| {
        let finite = points.iter().filter(|point| point.iter().all(|number| number.is_finite()));
        let points = finite.map(|point| Value::List(point.map(short).into()));
        format!("{}: {}", Quoted(input), Value::List(points.collect()))
    });
    let maps: [(&str, Vec<String>); 3] = [
        ("values", values.collect()),
        ("wires", wires.collect()),
        ("reroutes", reroutes.collect()),
    ];
    let maps = maps.iter().filter(|(_, entries)| !entries.is_empty());
    let inline =
        |(name, entries): &(&str, Vec<String>)| format!("{name}: {{{}}}", entries.join(", "));

    let tail: String = maps.clone().map(|map| format!(", {}", inline(map))).collect();
    if names.len() + tail.len() <= WIDTH && node.graph.is_none() {
        return writeln!(f, "        ({head}{tail}),");
    }
    writeln!(f, "        (\n            {head},")?;
    for map @ (name, entries) in maps {
        let line = inline(map);
        if line.len() <= WIDTH {
            writeln!(f, "            {line},")?;
        } else {
            writeln!(f, "            {name}: {{")?;
            entries.iter().try_for_each(|entry| writeln!(f, "                {entry},"))?;
            writeln!(f, "            }},")?;
        }
    }
    node.graph.iter().try_for_each(|graph| write_inner_graph(f, graph))?;
    writeln!(f, "        ),")
}

/// A place that is not finite would not read back, so that node is laid out anew.
fn place(at: Option<[f32; 2]>) -> String {
    let at = at.filter(|at| at.iter().all(|number| number.is_finite()));
    at.map(|[x, y]| format!(", at: ({}, {})", short(x), short(y))).unwrap_or_default()
}

/// The number with the fewest digits that is still this `f32`: 0.1, not 0.10000000149.
fn short(number: f32) -> Value {
    Value::Number(number.to_string().parse().unwrap_or(number.into()))
}

/// A RON string that escapes only what it must, so that notes stay readable.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for letter in self.0.chars() {
            if letter.is_control() || matches!(letter, '"' | '\\') {
                letter.escape_debug().fmt(f)?;
            } else {
                f.write_char(letter)?;
            }
        }
        f.write_char('"')
    }
}
