//! A loaded effect, which all its instances share.

use crate::draw::Look;
use crate::machine::SharedCode;
use crate::simd::random::hash_name;
use crate::simulation::SystemCode;
use crate::{Camera, Files, Parameter, ParameterHandle, ParameterValue, Plan, PlanError};
use emberwire_nodes::{Disk, decode_text};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A plan made ready to play. It never changes, and is cheap to clone.
#[derive(Clone)]
pub struct Effect(pub(crate) Arc<Prepared>);

pub(crate) struct Prepared {
    pub plan: Plan,
    pub shared: SharedCode,
    pub systems: Vec<SystemCode>,
    /// For each system, one for each renderer.
    pub looks: Vec<Vec<Look>>,
    pub parameters: Vec<ParameterSlots>,
    /// The number of event lists that a step needs: the game's, and then each system's.
    pub event_lists: usize,
}

pub(crate) struct ParameterSlots {
    pub handle: ParameterHandle,
    pub slots: Range<usize>,
}

/// Why an effect was not loaded.
#[derive(Debug)]
pub struct LoadError {
    path: Option<PathBuf>,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("cannot read it: {0}")]
    Read(#[from] std::io::Error),
    #[error(transparent)]
    Text(#[from] emberwire_nodes::TextError),
    #[error(transparent)]
    Plan(#[from] PlanError),
    #[cfg(feature = "graphs")]
    #[error(transparent)]
    Graph(#[from] emberwire_nodes::GraphError),
    #[cfg(feature = "graphs")]
    #[error("{}", .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
    Faults(Vec<emberwire_nodes::Diagnostic>),
    #[cfg(not(feature = "graphs"))]
    #[error("it is not a plan; export the graph first")]
    NotAPlan,
}

impl std::fmt::Display for LoadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        self.cause.fmt(f)
    }
}

impl std::error::Error for LoadError {}

impl Effect {
    /// Loads a plan or a graph from the disk. They are told apart by their content. A graph's
    /// scenery is left out.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Self::load_with(path, Disk)
    }

    /// Loads a plan, or a graph with its textures, meshes and groups, through the game's own
    /// loader. A closure from `&Path` to `io::Result<Vec<u8>>` will do.
    pub fn load_with(
        path: impl AsRef<Path>,
        files: impl Files + 'static,
    ) -> Result<Self, LoadError> {
        let path = path.as_ref();
        let loaded =
            files.read(path).map_err(Cause::from).and_then(|bytes| read_plan(&bytes, path, files));
        loaded.map(Self::prepare).map_err(|cause| LoadError { path: Some(path.into()), cause })
    }

    /// Loads a plan, or a graph whose files are relative to the working directory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        read_plan(bytes, Path::new(""), Disk)
            .map(Self::prepare)
            .map_err(|cause| LoadError { path: None, cause })
    }

    /// Makes a compiled plan ready to play.
    pub fn from_plan(plan: Plan) -> Result<Self, LoadError> {
        plan.validate().map_err(|error| LoadError { path: None, cause: error.into() })?;
        Ok(Self::prepare(plan))
    }

    fn prepare(plan: Plan) -> Self {
        plan.meshes.iter().for_each(|mesh| crate::geometry::prepare_mesh(mesh, &plan));
        let shared = SharedCode::new(&plan);
        let systems = SystemCode::all(&plan, &shared);
        let event_lists = SystemCode::list_count(&plan, &systems);
        let looks = plan
            .systems
            .iter()
            .zip(&systems)
            .map(|(system, code)| {
                system.renderers.iter().map(|renderer| Look::new(renderer, code, &plan)).collect()
            })
            .collect();
        let mut next_slot = 0;
        let parameters = plan.parameters.iter().zip(0..).map(|(parameter, index)| {
            next_slot += parameter.default.len();
            let handle = ParameterHandle { index, name_hash: hash_name(&parameter.name) };
            ParameterSlots { handle, slots: next_slot - parameter.default.len()..next_slot }
        });
        Self(Arc::new(Prepared {
            parameters: parameters.collect(),
            plan,
            shared,
            systems,
            looks,
            event_lists,
        }))
    }

    /// The plan that it plays.
    pub fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// Its title, which may be empty.
    pub fn name(&self) -> &str {
        &self.0.plan.name
    }

    /// The seed that its instances start with.
    pub fn seed(&self) -> u64 {
        self.0.plan.seed
    }

    /// How often its simulation steps.
    pub fn steps_per_second(&self) -> u32 {
        self.0.plan.steps_per_second
    }

    /// The view that was saved with it.
    pub fn camera(&self) -> Option<Camera> {
        self.0.plan.camera
    }

    /// Its exposed parameters.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'_>> {
        self.0.plan.parameters.iter().zip(&self.0.parameters).map(|(parameter, slots)| Parameter {
            name: &parameter.name,
            default: ParameterValue::from_components(&parameter.default),
            min: parameter.min,
            max: parameter.max,
            handle: slots.handle,
        })
    }

    /// The parameter of this name.
    pub fn parameter(&self, name: &str) -> Option<Parameter<'_>> {
        self.parameters().find(|parameter| parameter.name == name)
    }

    /// The names of the events that a game can fire.
    pub fn triggers(&self) -> impl Iterator<Item = &str> {
        self.0.plan.triggers.iter().map(String::as_str)
    }
}

/// Clones of one effect are equal; effects that were loaded separately are not.
impl PartialEq for Effect {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Effect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Effect").field("name", &self.name()).finish_non_exhaustive()
    }
}

fn read_plan(bytes: &[u8], path: &Path, files: impl Files + 'static) -> Result<Plan, Cause> {
    let text = decode_text(bytes)?;
    if Plan::is_plan(&text) { Ok(Plan::from_ron(&text)?) } else { compile(&text, path, files) }
}

#[cfg(feature = "graphs")]
fn compile(text: &str, path: &Path, files: impl Files + 'static) -> Result<Plan, Cause> {
    use emberwire_nodes::{Compiler, Graph, Severity};
    let compilation = Compiler::default().with_files(files).compile(&Graph::from_ron(text)?, path);
    compilation.into_plan().map_err(|mut diagnostics| {
        diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
        Cause::Faults(diagnostics)
    })
}

#[cfg(not(feature = "graphs"))]
fn compile(_: &str, _: &Path, _: impl Files) -> Result<Plan, Cause> {
    Err(Cause::NotAPlan)
}
