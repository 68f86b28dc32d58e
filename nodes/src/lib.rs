//! Emberwire's graph document, node catalogue, compiler and plan format.
//!
//! A game needs only `emberwire-runtime`. This crate is for tools that build or check graphs,
//! and for new kinds of node. Without the feature `compiler` it holds only [`Plan`].
//! What is hidden from these docs serves Emberwire's own crates, and may change in any release.
//!
//! ```
//! # #[cfg(feature = "compiler")] {
//! use emberwire_nodes::{Compiler, Graph, Node};
//!
//! let mut graph = Graph::default();
//! graph.nodes.push(Node::new("jet", "rate_emitter").with_value("rate", 500.0));
//! graph.nodes.push(Node::new("draw", "sprite_renderer").with_wire("particles", "jet"));
//! let plan = Compiler::default().compile(&graph, "jet.ron".as_ref()).into_plan().unwrap();
//! assert!(plan.to_string().contains("system jet"));
//! # }
//! ```

mod camera;
mod files;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod plan;
mod text;

pub use camera::Camera;
pub use files::{Disk, Files};
pub use plan::{Plan, PlanError};
#[doc(hidden)]
pub use text::{TextError, decode_text};

#[cfg(feature = "compiler")]
mod assets;
#[cfg(feature = "compiler")]
mod catalogue;
#[cfg(feature = "compiler")]
mod compiler;
#[cfg(feature = "compiler")]
mod diagnostic;
#[cfg(feature = "compiler")]
mod expression;
#[cfg(feature = "compiler")]
mod graph;
#[cfg(feature = "compiler")]
mod kind;
#[cfg(feature = "compiler")]
mod lowering;
#[cfg(feature = "compiler")]
mod names;
#[cfg(feature = "compiler")]
mod port;

#[cfg(feature = "compiler")]
#[doc(hidden)]
pub use {
    assets::{MESH_EXTENSIONS, TEXTURE_EXTENSIONS, resolve as resolve_path},
    compiler::{FoundTexture, Variation},
    expression::{FormulaWord, formula_words},
};
#[cfg(feature = "compiler")]
pub use {
    catalogue::Registry,
    compiler::{Compilation, Compiler},
    diagnostic::{Diagnostic, Problem, Severity},
    graph::{Frame, Graph, GraphError, Node, Note, Value, Wire},
    kind::{Family, Gizmo, NodeKind},
    lowering::{Color, IntoNumber, Lowering, Number, Quantity, Vector},
    port::{
        Curve, CurveKey, Gradient, GradientKey, Input, Interpolation, Output, PortType, Setting,
        SettingError,
    },
};
