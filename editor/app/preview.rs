//! Keeps what is shown in step with the open graphs: the diagram, the remarks and the effect.

use super::diagram::{Diagram, Port, selected_nodes};
use super::playback::{Timeline, Trace};
use super::remarks::Remarks;
use super::theme;
use super::workspace::Workspace;
use crate::fault::{self, Activity};
use emberwire_nodes::{Compiler, Family, Graph, PortType};
use emberwire_runtime::{Effect, Plan};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

pub struct Preview {
    pub diagram: Diagram,
    pub remarks: Remarks,
    pub timeline: Timeline,
    /// The picked particle.
    pub trace: Option<Trace>,
    /// The renderers that solo has switched off.
    pub muted: HashSet<String>,
    /// The paths of the emitters whose tracks are muted or solo, where no node on the canvas says so.
    pub hidden: BTreeSet<String>,
    pub isolated: BTreeSet<String>,
    /// Whether solo hides anything, here or in groups.
    pub hides_some: bool,
    /// Changes whenever the diagram, the remarks or what is muted may have.
    pub changes: u64,
    /// Whether the graph has errors, so that an earlier version is playing.
    pub is_behind: bool,
    /// The groups, textures and meshes that the effect uses.
    pub files: Vec<PathBuf>,
    /// What the compiler calls the open group's nodes, before their ids.
    prefix: String,
    types: HashMap<Port, PortType>,
    /// By node, the inputs that its present choices make no use of.
    unused: HashMap<String, Vec<String>>,
    /// The document's.
    revision: Option<u64>,
    /// The graph on the canvas when it was last compiled, less what has no effect.
    compiled: Option<Graph>,
    /// Whether the next effect is another file's, and so starts afresh.
    is_new: bool,
}

impl Default for Preview {
    fn default() -> Self {
        let plan = Compiler::default().compile(&Graph::default(), Path::new("")).into_preview();
        let nothing = plan.and_then(|plan| Effect::from_plan(plan).ok());
        Self {
            diagram: Diagram::default(),
            remarks: Remarks::default(),
            timeline: Timeline::new(nothing.expect("an empty graph has no faults")),
            trace: None,
            muted: HashSet::new(),
            is_behind: false,
            files: Vec::new(),
            prefix: String::new(),
            types: HashMap::new(),
            unused: HashMap::new(),
            changes: 0,
            hides_some: false,
            hidden: BTreeSet::new(),
            isolated: BTreeSet::new(),
            revision: None,
            compiled: None,
            is_new: true,
        }
    }
}

impl Preview {
    /// Compiles at the next refresh, although the graph on the canvas may be the same.
    pub fn invalidate(&mut self) {
        (self.revision, self.compiled) = (None, None);
    }

    /// Returns whether it compiled.
    pub fn refresh(&mut self, workspace: &mut Workspace) -> bool {
        let revision = Some(workspace.top().file.document.revision());
        if std::mem::replace(&mut self.revision, revision) == revision {
            return false;
        }
        static NEXT: AtomicU64 = AtomicU64::new(1);
        self.changes = NEXT.fetch_add(1, Ordering::Relaxed);
        self.diagram = workspace.diagram_after(&self.diagram);
        let essence = Some(essence(workspace.top().file.document.graph()));
        let has_changed = essence != self.compiled;
        if has_changed {
            self.compiled = essence;
            if let Err(fault) = fault::catch(Activity::Loading, || self.compile(workspace)) {
                self.remarks = Remarks::default();
                self.remarks.add_error(fault.to_string());
                self.is_behind = true;
            }
        }
        self.diagram.refine(|node, output| self.types.get(&Port::new(node, output)).copied());
        has_changed
    }

    fn compile(&mut self, workspace: &mut Workspace) {
        if let Some(effect) = &workspace.root().file.plan {
            return self.play(effect.clone());
        }
        self.prefix = workspace.prefix();
        let mut compilation = workspace.compile(&HashSet::new());
        self.remarks = Remarks::new(&compilation.diagnostics, &self.prefix);
        // What is no longer used is no longer watched, and so must be read anew if it comes back.
        let used_before = std::mem::replace(&mut self.files, compilation.files.clone());
        for file in used_before.iter().filter(|file| !self.files.contains(file)) {
            workspace.library.forget(file);
        }
        self.types.clear();
        self.unused.clear();
        for card in &self.diagram.cards {
            let unused = compilation.unused_inputs(&format!("{}{}", self.prefix, card.id));
            self.unused.insert(card.id.clone(), unused.to_vec());
            for socket in card.outputs.iter().filter(|it| it.port_type == PortType::Any) {
                let found =
                    compilation.output_type(&format!("{}{}", self.prefix, card.id), &socket.name);
                self.types.extend(found.map(|found| (Port::new(&card.id, &socket.name), found)));
            }
        }
        let is_reached = self.reached_by_solo(workspace);
        let cards = self.diagram.cards.iter().zip(is_reached.iter().flatten());
        let muted = cards
            .filter(|(card, is_reached)| !**is_reached && card.family() == Some(Family::Renderer));
        self.muted = muted.map(|(card, _)| card.id.clone()).collect();
        if !self.muted.is_empty() {
            compilation = workspace.compile(&self.muted);
        }
        self.is_behind = true;
        let mut plan = compilation.into_preview();
        self.hides_some = !self.muted.is_empty();
        if let Some(plan) = &mut plan {
            self.hide_layers(plan, is_reached.as_deref());
        }
        match plan.map(Effect::from_plan) {
            Some(Ok(effect)) => self.play(effect),
            Some(Err(error)) => self.remarks.add_error(error.to_string()),
            None => {}
        }
    }

    /// The layers of groups, and of the graphs around this one, have no cards to switch off.
    fn hide_layers(&mut self, plan: &mut Plan, is_reached: Option<&[bool]>) {
        self.isolated.retain(|emitter| plan.systems.iter().any(|system| system.name == *emitter));
        let has_solo = is_reached.is_some() || !self.isolated.is_empty();
        for system in &mut plan.systems {
            let passes_solo = |(card, is_reached): (usize, &[bool])| {
                let chain = self
                    .diagram
                    .downstream([card], |link| self.diagram.carried(link) == PortType::Particles);
                chain.iter().zip(is_reached).any(|(own, reached)| *own && *reached)
            };
            let is_solo = self.isolated.contains(&system.name)
                || self.card_of(&system.name).zip(is_reached).is_some_and(passes_solo);
            if has_solo && !is_solo {
                self.hides_some |= !std::mem::take(&mut system.renderers).is_empty();
            } else if self.hidden.contains(&system.name) {
                system.renderers.clear();
            }
        }
    }

    fn play(&mut self, effect: Effect) {
        self.is_behind = false;
        if std::mem::take(&mut self.is_new) {
            self.timeline = Timeline::new(effect);
        } else {
            self.timeline.swap(effect);
        }
    }

    /// For each card, whether the particles of a solo node reach it, if there is a solo. Children do not count.
    fn reached_by_solo(&self, workspace: &Workspace) -> Option<Vec<bool>> {
        let diagram = &self.diagram;
        let solo = Vec::from_iter(
            selected_nodes(&workspace.top().solo).filter_map(|id| diagram.index(id)),
        );
        (!solo.is_empty())
            .then(|| diagram.downstream(solo, |link| diagram.carried(link) != PortType::Event))
    }

    /// The index of the card that is, or holds, the node with this path.
    pub fn card_of(&self, path: &str) -> Option<usize> {
        self.diagram.index(path.strip_prefix(&self.prefix)?.split('/').next()?)
    }

    pub fn is_unused(&self, input: &Port) -> bool {
        self.unused.get(&input.node).is_some_and(|unused| unused.contains(&input.name))
    }

    /// What an output gives now, if that is the same for all particles.
    pub fn shared_value(&self, output: &Port) -> Option<Vec<f64>> {
        let node = format!("{}{}", self.prefix, output.node);
        self.timeline.inspect(|instance| instance.wire_value(&node, &output.name))?
    }

    /// What an output gives now, to the picked particle or to all.
    pub fn value_text(&self, output: &Port) -> Option<String> {
        let name = format!("{}{}.{}", self.prefix, output.node, output.name);
        let wires =
            self.trace.iter().filter_map(|trace| trace.now.as_ref()).flat_map(|now| &now.wires);
        let own = wires.into_iter().find(|wire| wire.name == name);
        let own = own.map(|wire| theme::numbers(&wire.components));
        own.or_else(|| Some(theme::numbers(&self.shared_value(output)?)))
    }
}

fn essence(graph: &Graph) -> Graph {
    let mut graph = graph.clone();
    graph.notes.clear();
    graph.frames.clear();
    for node in &mut graph.nodes {
        (node.at, node.collapsed, node.preview, node.reroutes) = Default::default();
    }
    graph
}
