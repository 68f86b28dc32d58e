//! Turns a graph into a plan.
//!
//! 1. `flatten` inlines groups, and resolves kinds, values and wires.
//! 2. `order` finds cycles and sorts the nodes, with petgraph.
//!    `scenery` then finds those that only set the scene.
//! 3. `lower` runs each node's declaration, checks the types of value wires, and leaves scalar
//!    terms and actions.
//! 4. `chains` follows the particle and event wires from each emitter, and `needs` finds the nodes
//!    that make no sense in theirs.
//! 5. `assemble` makes a `system` of each chain: `state` and `inherited` say what each node's
//!    inputs see, and `programs` puts each term where it runs least often, prunes, and reuses registers.
//!    `material` writes the terms that depend on the surface.
//! 6. `advice` warns of effects that would show nothing.
//!
//! Every pass goes on after a fault, so that one compilation reports them all.

mod advice;
mod assemble;
mod chains;
mod flatten;
mod groups;
mod inherited;
mod lower;
mod material;
mod needs;
mod order;
mod programs;
mod scenery;
mod state;
mod system;

use crate::assets::{Assets, built_in_mesh, painted_texture};
use crate::lowering::Resources;
use crate::lowering::terms::Terms;
use crate::plan::{BuiltInTexture, Mesh, Texture};
use crate::{
    Diagnostic, Disk, Files, Graph, Node, NodeKind, Plan, PortType, Problem, Registry, Severity,
    names,
};
use flatten::FlatNode;
use foldhash::{HashMap, HashSet};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Compiles graphs. It keeps the textures, meshes and groups that it has read, so compiling again
/// after an edit reads and decodes nothing.
pub struct Compiler {
    registry: Registry,
    assets: Assets,
    probes: bool,
    scenery: bool,
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new(Registry::standard())
    }
}

impl Compiler {
    /// A compiler for these kinds of node, which reads files from the disk.
    pub fn new(registry: Registry) -> Self {
        Self { registry, assets: Assets::new(Box::new(Disk)), probes: false, scenery: false }
    }

    /// Reads files from somewhere else.
    pub fn with_files(self, files: impl Files + 'static) -> Self {
        Self { assets: Assets::new(Box::new(files)), ..self }
    }

    /// Makes plans in which the value on every wire can be inspected, and in which no number
    /// of a material is part of its shader. They play the same.
    pub fn with_probes(self) -> Self {
        Self { probes: true, ..self }
    }

    /// Makes plans that have the graph's scenery, for showing an effect. Otherwise it is left out,
    /// as a game wants.
    pub fn with_scenery(self) -> Self {
        Self { scenery: true, ..self }
    }

    /// The kinds of node that it knows.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// Makes it read a file again when it is next needed.
    pub fn forget(&mut self, path: &Path) {
        self.assets.forget(path);
    }

    /// A node's kind. The ports of a group and of its inputs and outputs are those that this node
    /// has, not just those that the registry declares.
    pub fn kind_of(&mut self, node: &Node, graph_path: &Path) -> Option<Arc<NodeKind>> {
        let kind = self.registry.shared(&node.kind)?;
        let graph = groups::file_of(node, kind)
            .filter(|_| node.graph.is_none())
            .and_then(|written| self.assets.graph(&self.assets.resolve(graph_path, written)).ok());
        let inner = node.graph.as_deref().or(graph.as_deref());
        Some(groups::specialize(node, kind, inner, &self.registry))
    }

    /// What a texture input's name or path stands for. `None` if it is empty.
    #[doc(hidden)]
    pub fn texture(&mut self, written: &str, graph_path: &Path) -> Option<FoundTexture> {
        if let Some(built_in) = names::lookup(&BuiltInTexture::NAMED, written) {
            return Some(FoundTexture::BuiltIn(built_in));
        }
        if let Some(painted) = painted_texture(written) {
            return Some(FoundTexture::File(painted));
        }
        let path =
            (!written.trim().is_empty()).then(|| self.assets.resolve(graph_path, written))?;
        let missing = FoundTexture::BuiltIn(BuiltInTexture::Missing);
        Some(self.assets.texture(&path).map_or(missing, FoundTexture::File))
    }

    /// What a mesh input's name or path stands for. `None` if it cannot be read.
    #[doc(hidden)]
    pub fn mesh(&mut self, written: &str, graph_path: &Path) -> Option<Arc<Mesh>> {
        let path = self.assets.resolve(graph_path, written);
        built_in_mesh(written).or_else(|| Some(self.assets.mesh(&path).ok()?.mesh.clone()))
    }

    /// Compiles a graph. The files that it names are relative to the folder of `graph_path`.
    pub fn compile(&mut self, graph: &Graph, graph_path: &Path) -> Compilation {
        self.run(graph, graph_path, false)
    }

    /// Compiles a graph in which each particle stands for one point of a surface, and is drawn in
    /// its material's color there. The surface is the square of 1 m about the origin, facing +Z. Its
    /// normals are those of the ball within that.
    #[doc(hidden)]
    pub fn compile_swatch(&mut self, graph: &Graph, graph_path: &Path) -> Compilation {
        self.run(graph, graph_path, true)
    }

    fn run(&mut self, graph: &Graph, graph_path: &Path, is_swatch: bool) -> Compilation {
        let assets = std::mem::replace(&mut self.assets, Assets::new(Box::new(Disk)));
        let resources = RefCell::new(Resources::new(assets, is_swatch, self.scenery));
        let mut diagnostics = Vec::new();

        let mut nodes = flatten::flatten(
            graph,
            graph_path,
            &self.registry,
            &mut resources.borrow_mut(),
            &mut diagnostics,
        );
        let order = order::sort(&mut nodes, &mut diagnostics);
        flatten::pass_keys(&mut nodes, &order);
        scenery::mark(&mut nodes, &order, self.scenery, &mut diagnostics);
        let terms = Terms::new();
        let lowered = lower::lower(
            &nodes,
            &order,
            &terms,
            &resources,
            self.probes && !is_swatch,
            &mut diagnostics,
        );
        let chains = chains::follow(&nodes, &lowered, &mut diagnostics);
        needs::check(&nodes, &lowered, &chains, &mut diagnostics);
        let parts = assemble::Parts {
            nodes: &nodes,
            lowered: &lowered,
            terms: &terms,
            probes: self.probes,
        };
        let plan = assemble::assemble(graph, parts, &chains, &resources.borrow(), &mut diagnostics);
        if !diagnostics.iter().any(Diagnostic::stops_preview) {
            match plan.validate() {
                Ok(()) => advice::advise(&plan, &nodes, &mut diagnostics),
                Err(error) => diagnostics.push(Diagnostic::general(Problem::Plan(error))),
            }
        }
        tidy(&mut diagnostics, &nodes);

        let outputs = lower::outputs(&nodes, &lowered);
        let unused_inputs =
            if self.probes { lower::unused_inputs(&nodes, &lowered) } else { HashMap::default() };
        drop(lowered);
        let Resources { assets, files, .. } = resources.into_inner();
        self.assets = assets;
        Compilation {
            diagnostics,
            files: files.into_iter().collect(),
            plan,
            outputs,
            unused_inputs,
        }
    }
}

/// A texture that a graph names. The runtime makes the pixels of the built-in ones.
#[doc(hidden)]
pub enum FoundTexture {
    BuiltIn(BuiltInTexture),
    File(Arc<Texture>),
}

/// What a value changes with. Each may also change with those before it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variation {
    None,
    /// Or with a parameter, or the effect's place.
    Time,
    Particle,
    Surface,
}

/// What compiling a graph gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// All errors, and then all warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that the graph needs, readable or not.
    pub files: Vec<PathBuf>,
    plan: Plan,
    /// By `node.output`.
    outputs: HashMap<String, (PortType, Variation)>,
    /// By node.
    unused_inputs: HashMap<String, Vec<String>>,
}

impl Compilation {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The type that a value output turned out to have.
    pub fn output_type(&self, node: &str, output: &str) -> Option<PortType> {
        Some(self.outputs.get(&format!("{node}.{output}"))?.0)
    }

    /// What a value output turned out to change with.
    #[doc(hidden)]
    pub fn output_variation(&self, node: &str, output: &str) -> Option<Variation> {
        Some(self.outputs.get(&format!("{node}.{output}"))?.1)
    }

    /// The inputs that a node's present choices make no use of. It needs a compiler with probes.
    #[doc(hidden)]
    pub fn unused_inputs(&self, node: &str) -> &[String] {
        self.unused_inputs.get(node).map_or(&[], Vec::as_slice)
    }

    /// The plan, or all diagnostics if there are errors.
    pub fn into_plan(self) -> Result<Plan, Vec<Diagnostic>> {
        if self.has_errors() { Err(self.diagnostics) } else { Ok(self.plan) }
    }

    /// The plan, also where textures could not be read. Those show as a placeholder.
    pub fn into_preview(self) -> Option<Plan> {
        (!self.diagnostics.iter().any(Diagnostic::stops_preview)).then_some(self.plan)
    }
}

/// Drops repeats, and puts errors first and otherwise in the order of the file.
fn tidy(diagnostics: &mut Vec<Diagnostic>, nodes: &[FlatNode]) {
    if diagnostics.len() < 2 {
        return;
    }
    let mut seen = HashSet::default();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_string()));
    let places: HashMap<&str, usize> = nodes.iter().map(|node| node.id.as_str()).zip(0..).collect();
    diagnostics.sort_by_key(|diagnostic| {
        (diagnostic.severity, diagnostic.node.as_deref().and_then(|node| places.get(node)))
    });
}
