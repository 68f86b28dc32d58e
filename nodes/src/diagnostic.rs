//! What the compiler reports.

use crate::{PlanError, PortType, SettingError};
use std::fmt;

/// Whether a graph can play in spite of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It cannot.
    Error,
    /// It can, but probably not as intended.
    Warning,
}

/// A fault in a graph, and where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the graph from playing.
    pub severity: Severity,
    /// The node's id, as `outer/inner` within a group.
    pub node: Option<String>,
    /// The port's name.
    pub port: Option<String>,
    /// For a fault in a formula, the byte of that where it begins.
    pub offset: Option<usize>,
    /// What is wrong.
    pub problem: Problem,
}

/// What is wrong. A `hint` offers the nearest known name, or is empty.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say what the variants are")]
pub enum Problem {
    #[error("there is no kind of node called {kind:?}{hint}")]
    #[non_exhaustive]
    UnknownKind { kind: String, hint: String },
    #[error("{kind} has no such input{hint}")]
    #[non_exhaustive]
    UnknownInput { kind: String, hint: String },
    #[error("the wire comes from {node:?}, but there is no such node{hint}")]
    #[non_exhaustive]
    UnknownNode { node: String, hint: String },
    #[error("the wire comes from {wire:?}, but that node has no such output{hint}")]
    #[non_exhaustive]
    UnknownOutput { wire: String, hint: String },
    #[error("no set_attribute node sets {name:?}, and it is not built in{hint}")]
    #[non_exhaustive]
    UnknownAttribute { name: String, hint: String },
    #[error("{0:?} is not a valid name; use letters, digits and underscores")]
    BadName(String),
    #[error("the name is empty")]
    EmptyName,
    #[error("the name {0:?} is used twice; rename one")]
    Repeated(String),
    #[error(transparent)]
    Value(SettingError),
    #[error("takes {}, but the wire carries {}{}", a(*expected), a(*found), narrowing(*found, *expected))]
    #[non_exhaustive]
    WrongWire { found: PortType, expected: PortType },
    #[error("takes a value, not a wire")]
    NotWirable,
    #[error("takes one value per step, but the wire has one for each particle")]
    PerParticle,
    #[error("these nodes form a cycle: {}; remove one of the wires between them", quoted(.0))]
    Cycle(Vec<String>),
    #[error(
        "the chain forks at {fork:?}, and only look nodes and renderers may follow a fork; move this node before it"
    )]
    #[non_exhaustive]
    AfterFork { fork: String },
    #[error("reads an event_attribute, but its particles do not come from an event_emitter")]
    NoEvent,
    #[error("reads an attribute before there is a particle; use event_attribute")]
    NoParticle,
    #[error(
        "it is in the world, but the particles of {0:?} are in their parent's frame; give that emitter another space"
    )]
    WorldInParentSpace(String),
    #[error("the group {0:?} includes itself")]
    GroupIncludesItself(String),
    #[error("{0}")]
    Unreadable(String),
    #[error("{0}")]
    UnreadableTexture(String),
    #[error("the graph is past the limit of {limit} {what}")]
    #[non_exhaustive]
    Limit { what: &'static str, limit: usize },
    #[error(transparent)]
    Plan(PlanError),
    #[error(
        "the wire from {0:?} depends on the surface being drawn, which only a material can read"
    )]
    SurfaceOutsideMaterial(String),
    #[error("the kind uses this port, but does not declare it")]
    Undeclared,
    #[error("{0}")]
    Other(String),

    #[error("no emitter feeds it, so it does nothing")]
    NoEmitter,
    #[error("no event is wired to it, so it does nothing")]
    NoEventWire,
    #[error("its particles reach no renderer, so they are not seen")]
    NoRenderer,
    #[error("its particles always have size 0, so they are not seen")]
    ZeroSize,
    #[error("its particles always have alpha 0, so they are not seen")]
    ZeroAlpha,
    #[error("the graph has no light, so its particles are black unless a game adds one")]
    NoLight,
    #[error("another parameter is also called {0:?}, and its default is used")]
    OtherDefault(String),
    #[error("in {file:?}, {fault}")]
    #[non_exhaustive]
    FaultInMesh { file: String, fault: String },
    #[error("a game's event comes from no particle, so this does nothing")]
    NoParent,
    #[error("the event is the parent's death, so the children die as they are born")]
    ParentIsDead,
    #[error(
        "in parent space, the children of different parents act on each other as if they had the same one"
    )]
    InteractionInParentSpace,
    #[error(
        "it gives a place in the effect's space, but the particles of {0:?} read it in their parent's frame"
    )]
    PlaceInParentSpace(String),
    #[error(
        "a rate_emitter's particles are born one by one, so all get the same place; use a burst_emitter"
    )]
    EvenWithoutBurst,
    #[error("nothing follows from a value, so marking it as scenery does nothing")]
    ValueAsScenery,
    #[error("nothing is seen behind an opaque surface, so its material's distortion does nothing")]
    OpaqueDistortion,
}

fn a(port_type: PortType) -> String {
    match port_type {
        PortType::Particles => "particles".into(),
        PortType::Event => "an event".into(),
        _ => format!("a {}", port_type.name()),
    }
}

fn narrowing(found: PortType, expected: PortType) -> &'static str {
    if found.is_value() && expected == PortType::Number {
        "; use split or vector_math to get a number"
    } else {
        ""
    }
}

fn quoted(names: &[String]) -> String {
    names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}

impl Diagnostic {
    pub(crate) fn at(node: &str, port: Option<&str>, problem: Problem) -> Self {
        Self { node: Some(node.into()), port: port.map(Into::into), ..Self::general(problem) }
    }

    pub(crate) fn general(problem: Problem) -> Self {
        use Problem::*;
        let severity = match problem {
            NoEmitter
            | NoEventWire
            | NoRenderer
            | ZeroSize
            | ZeroAlpha
            | NoLight
            | OtherDefault(_)
            | NoParent
            | ParentIsDead
            | InteractionInParentSpace
            | PlaceInParentSpace(_)
            | EvenWithoutBurst
            | ValueAsScenery
            | OpaqueDistortion
            | FaultInMesh { .. } => Severity::Warning,
            _ => Severity::Error,
        };
        Self { severity, node: None, port: None, offset: None, problem }
    }

    pub(crate) fn stops_preview(&self) -> bool {
        self.severity == Severity::Error && !matches!(self.problem, Problem::UnreadableTexture(_))
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

/// Writes the node, the port and the problem.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.node, &self.port) {
            (Some(node), Some(port)) => write!(f, "node {node:?}, port {port:?}: ")?,
            (Some(node), None) => write!(f, "node {node:?}: ")?,
            (None, _) => {}
        }
        self.problem.fmt(f)
    }
}
