//! Reads a graph file.

use super::error::excerpt;
use super::scan::{self, Source};
use super::tree::Tree;
use super::{Frame, Graph, GraphError, Node, Note, VERSION, Value, Wire};
use crate::{Camera, decode_text, limits, names};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

/// The brackets of the graph, its nodes, a node and its values.
const LEVELS_AROUND_A_VALUE: usize = 4;

impl Graph {
    /// Reads a graph file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, GraphError> {
        Self::from_ron(&decode_text(bytes)?)
    }

    /// Reads the text of a graph file. Kinds, inputs and wires are checked by the compiler.
    pub fn from_ron(text: &str) -> Result<Self, GraphError> {
        let source = Source::new(text, LEVELS_AROUND_A_VALUE)?;
        graph(Field::root(&source, "the graph")?)
    }

    /// Whether the text of a graph file has comments, which [`Graph::to_ron`] would not keep.
    pub fn has_comments(text: &str) -> bool {
        scan::has_comments(text)
    }
}

/// Reads a value as a graph file writes it.
impl FromStr for Value {
    type Err = GraphError;

    fn from_str(text: &str) -> Result<Self, GraphError> {
        Field::root(&Source::new(text, 0)?, "the value")?.value()
    }
}

fn graph(root: Field<'_>) -> Result<Graph, GraphError> {
    let known =
        ["version", "name", "seed", "steps_per_second", "camera", "notes", "frames", "nodes"];
    let mut fields = root.record("a graph", &known)?;
    let version = fields.require("version")?;
    match version.whole() {
        Some(1..=VERSION) => {}
        Some(newer) if newer > VERSION => return Err(GraphError::NewerVersion(newer)),
        _ => return Err(version.must_be(&format!("from 1 to {VERSION}"))),
    }
    contents(fields)
}

/// A graph within a node has neither a version nor settings of its own.
fn inner_graph(field: Field<'_>) -> Result<Box<Graph>, GraphError> {
    contents(field.record("a group's graph", &["name", "notes", "frames", "nodes"])?).map(Box::new)
}

fn contents(mut fields: Record<'_>) -> Result<Graph, GraphError> {
    let mut graph = Graph::default();
    if let Some(name) = fields.take("name") {
        graph.name = name.text()?.into();
    }
    if let Some(seed) = fields.take("seed") {
        graph.seed = seed.whole().ok_or_else(|| seed.must_be("a whole number, 0 or more"))?;
    }
    if let Some(rate) = fields.take("steps_per_second") {
        let limit = limits::STEPS_PER_SECOND;
        graph.steps_per_second = (rate.whole().and_then(|rate| u32::try_from(rate).ok()))
            .filter(|rate| (1..=limit).contains(rate))
            .ok_or_else(|| {
                rate.must_be(&format!("a whole number from 1 to the limit of {limit}"))
            })?;
    }
    graph.camera = fields.take("camera").map(camera).transpose()?;
    if let Some(notes) = fields.take("notes") {
        graph.notes = notes.items()?.map(note).collect::<Result<_, _>>()?;
    }
    if let Some(frames) = fields.take("frames") {
        graph.frames = frames.items()?.map(frame).collect::<Result<_, _>>()?;
    }
    let mut ids = HashMap::new();
    let nodes = fields.require("nodes")?.items()?;
    graph.nodes = nodes.map(|item| node(item, &mut ids)).collect::<Result<_, _>>()?;
    Ok(graph)
}

fn camera(field: Field<'_>) -> Result<Camera, GraphError> {
    let mut fields = field.record(
        "the camera",
        &["target", "distance", "yaw", "pitch", "fov", "orthographic", "ground"],
    )?;
    let mut camera = Camera::default();
    if let Some(target) = fields.take("target") {
        camera.target = target.numbers("three numbers, such as (0, 1, 0)")?;
    }
    for (name, number, [low, high], expected) in [
        ("distance", &mut camera.distance, [0.0, f32::INFINITY], "a number above 0"),
        ("yaw", &mut camera.yaw, [f32::NEG_INFINITY, f32::INFINITY], "a number"),
        ("pitch", &mut camera.pitch, [f32::NEG_INFINITY, f32::INFINITY], "a number"),
        ("fov", &mut camera.fov, [0.0, 180.0], "a number between 0 and 180"),
    ] {
        if let Some(field) = fields.take(name) {
            let found = finite(&field.tree).filter(|&found| low < found && found < high);
            *number = found.ok_or_else(|| field.must_be(expected))?;
        }
    }
    if let Some(height) = fields.take("orthographic") {
        let found = finite(&height.tree).filter(|&found| found > 0.0);
        camera.orthographic =
            Some(found.ok_or_else(|| height.must_be("the view's height in meters, above 0"))?);
    }
    if let Some(ground) = fields.take("ground") {
        camera.ground = ground.flag()?;
    }
    Ok(camera)
}

fn note(field: Field<'_>) -> Result<Note, GraphError> {
    if let Tree::Text(text) = field.tree {
        return Ok(Note { text: text.into(), at: None });
    }
    let mut fields = field.record("a note", &["text", "at"])?;
    Ok(Note { text: fields.require("text")?.text()?.into(), at: place(&mut fields)? })
}

fn frame(field: Field<'_>) -> Result<Frame, GraphError> {
    let mut fields = field.record("a frame", &["title", "color", "nodes"])?;
    let mut frame = Frame::default();
    if let Some(title) = fields.take("title") {
        frame.title = title.text()?.into();
    }
    if let Some(color) = fields.take("color") {
        let digits = color.text().ok().and_then(|text| text.strip_prefix('#'));
        let digits =
            digits.filter(|it| it.len() == 6 && it.bytes().all(|it| it.is_ascii_hexdigit()));
        let number = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, red, green, blue] =
            number.ok_or_else(|| color.must_be("such as \"#5a7fb8\""))?.to_be_bytes();
        frame.color = [red, green, blue];
    }
    let ids = fields.require("nodes")?.items()?;
    frame.nodes = ids.map(|id| id.text().map(String::from)).collect::<Result<_, _>>()?;
    Ok(frame)
}

/// `ids` holds the offset of each id so far.
fn node(field: Field<'_>, ids: &mut HashMap<String, usize>) -> Result<Node, GraphError> {
    let known = [
        "id",
        "kind",
        "at",
        "bypass",
        "scenery",
        "collapsed",
        "preview",
        "values",
        "wires",
        "reroutes",
        "graph",
    ];
    let mut fields = field.record("a node", &known)?;
    let id_field = fields.require("id")?;
    let id = id_field.text()?;
    if id.is_empty() || !id.chars().all(|letter| letter.is_alphanumeric() || letter == '_') {
        let reason = format!("the id {:?} must be letters, digits and underscores", excerpt(id));
        return Err(id_field.error(reason));
    }
    if let Some(first) = ids.insert(id.into(), id_field.offset) {
        return Err(id_field.repeats(&format!("the id {:?}", excerpt(id)), first));
    }
    let mut node = Node::new(id, fields.require("kind")?.text()?);
    node.at = place(&mut fields)?;
    if let Some(bypass) = fields.take("bypass") {
        node.bypass = bypass.flag()?;
    }
    if let Some(scenery) = fields.take("scenery") {
        node.scenery = scenery.flag()?;
    }
    if let Some(collapsed) = fields.take("collapsed") {
        node.collapsed = collapsed.flag()?;
    }
    node.preview = fields.take("preview").map(|preview| preview.flag()).transpose()?;
    node.graph = fields.take("graph").map(inner_graph).transpose()?;
    node.reroutes = by_input(fields.take("reroutes"), |points| {
        points.items()?.map(|point| point.numbers("points, such as [(120, 40)]")).collect()
    })?;
    node.values = by_input(fields.take("values"), Field::value)?;
    node.wires = by_input(fields.take("wires"), |wire| match &wire.tree {
        Tree::Text(source) => Ok(Wire::from(source.trim())),
        _ => Err(wire.must_be("wired to \"node\" or \"node.output\"; a value goes in `values`")),
    })?;
    Ok(node)
}

fn place(fields: &mut Record<'_>) -> Result<Option<[f32; 2]>, GraphError> {
    fields.take("at").map(|at| at.numbers("two numbers, such as (120, 40.5)")).transpose()
}

fn by_input<'a, T>(
    map: Option<Field<'a>>,
    read: impl Fn(Field<'a>) -> Result<T, GraphError>,
) -> Result<BTreeMap<String, T>, GraphError> {
    let otherwise = || "expected inputs by name, such as {\"particles\": …}".into();
    let entries = map.map(|map| map.entries(otherwise)).transpose()?;
    entries.into_iter().flatten().map(|entry| Ok((entry.name.to_string(), read(entry)?))).collect()
}

fn finite(tree: &Tree<'_>) -> Option<f32> {
    match *tree {
        Tree::Whole(number) => Some(number as f32),
        Tree::Number(number) => Some(number as f32).filter(|number| number.is_finite()),
        _ => None,
    }
}

/// A part of the tree, with the name and the place that an error about it gives.
struct Field<'a> {
    source: &'a Source,
    name: Cow<'a, str>,
    offset: usize,
    tree: Tree<'a>,
}

impl<'a> Field<'a> {
    fn root(source: &'a Source, name: &'static str) -> Result<Self, GraphError> {
        Ok(Self { source, name: name.into(), offset: 0, tree: Tree::parse(source)? })
    }

    fn error(&self, reason: String) -> GraphError {
        self.source.error(self.offset, reason)
    }

    fn must_be(&self, expected: &str) -> GraphError {
        self.error(format!("`{}` must be {expected}", excerpt(&self.name)))
    }

    fn repeats(&self, what: &str, first: usize) -> GraphError {
        self.error(format!("{what} is repeated; it is first on line {}", self.source.line(first)))
    }

    fn text(&self) -> Result<&str, GraphError> {
        match &self.tree {
            Tree::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    fn flag(&self) -> Result<bool, GraphError> {
        match self.tree {
            Tree::Bool(flag) => Ok(flag),
            _ => Err(self.must_be("true or false")),
        }
    }

    fn whole(&self) -> Option<u64> {
        match self.tree {
            Tree::Whole(number) => Some(number),
            Tree::Number(number @ 0.0..=9e15) if number.fract() == 0.0 => Some(number as u64),
            _ => None,
        }
    }

    fn numbers<const N: usize>(&self, expected: &str) -> Result<[f32; N], GraphError> {
        let Tree::List(items) = &self.tree else { return Err(self.must_be(expected)) };
        if items.len() > N {
            return Err(
                self.must_be(&format!("{expected}; a decimal comma splits a number in two"))
            );
        }
        let numbers: Option<Vec<f32>> = items.iter().map(finite).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| self.must_be(expected))
    }

    fn value(mut self) -> Result<Value, GraphError> {
        fn convert(tree: Tree<'_>) -> Option<Value> {
            Some(match tree {
                Tree::Whole(number) => Value::Number(number as f64),
                Tree::Number(number) => Value::Number(number),
                Tree::Bool(flag) => Value::Bool(flag),
                Tree::Text(text) => Value::Text(text.into()),
                Tree::List(items) => {
                    Value::List(items.into_iter().map(convert).collect::<Option<_>>()?)
                }
                Tree::None | Tree::Fields(_) => return None,
            })
        }
        convert(std::mem::replace(&mut self.tree, Tree::None))
            .ok_or_else(|| self.must_be("a number, true, false, text or a list, such as (0, 1, 0)"))
    }

    fn items(self) -> Result<impl Iterator<Item = Self>, GraphError> {
        let Tree::List(items) = self.tree else { return Err(self.must_be("a list in [ ]")) };
        let Self { source, name, offset, .. } = self;
        Ok(items.into_iter().map(move |tree| Self { source, name: name.clone(), offset, tree }))
    }

    /// The fields of a struct or the entries of a map, none of them repeated.
    fn entries(self, otherwise: impl Fn() -> String) -> Result<Vec<Self>, GraphError> {
        let pairs = match self.tree {
            Tree::Fields(pairs) => pairs,
            Tree::List(ref items) if items.is_empty() => Vec::new(),
            _ => return Err(self.error(otherwise())),
        };
        let mut seen = HashMap::new();
        let entry = |(name, tree): (Cow<'a, str>, _)| {
            let offset = self.source.offset_of(&name).unwrap_or(self.offset);
            let field = Self { source: self.source, name, offset, tree };
            match seen.insert(names::plain(&field.name), offset) {
                Some(first) => {
                    Err(field.repeats(&format!("the key {:?}", excerpt(&field.name)), first))
                }
                None => Ok(field),
            }
        };
        pairs.into_iter().map(entry).collect()
    }

    fn record(self, what: &'static str, known: &[&str]) -> Result<Record<'a>, GraphError> {
        let (source, offset) = (self.source, self.offset);
        let fields = self.entries(|| format!("expected {what}, such as ({}: …)", known[0]))?;
        let is_known = |field: &&Self| known.iter().any(|name| names::same(name, &field.name));
        if let Some(unknown) = fields.iter().find(|field| !is_known(field)) {
            let mut hint = names::hint(&unknown.name, known.iter().copied());
            if hint.is_empty() {
                hint = format!("; its fields are {}", known.join(", "));
            }
            return Err(
                unknown.error(format!("{what} has no field `{}`{hint}", excerpt(&unknown.name)))
            );
        }
        let offset = fields.first().map_or(offset, |first| first.offset);
        Ok(Record { source, offset, what, fields })
    }
}

/// The fields of a struct that are yet to be read.
struct Record<'a> {
    source: &'a Source,
    offset: usize,
    what: &'static str,
    fields: Vec<Field<'a>>,
}

impl<'a> Record<'a> {
    fn take(&mut self, name: &str) -> Option<Field<'a>> {
        let index = self.fields.iter().position(|field| names::same(name, &field.name))?;
        Some(self.fields.swap_remove(index)).filter(|field| !matches!(field.tree, Tree::None))
    }

    fn require(&mut self, name: &str) -> Result<Field<'a>, GraphError> {
        let field = self.take(name);
        field.ok_or_else(|| self.source.error(self.offset, format!("{} needs `{name}`", self.what)))
    }
}
