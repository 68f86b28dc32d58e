//! Plays Emberwire particle effects in any game.
//!
//! An [`Effect`] is the shared asset, an [`Instance`] is one playing copy of it, and a
//! [`DrawList`] is plain data for any renderer. The same seed and inputs give the same bits at
//! any frame rate, thread count and SIMD level, within one version of this crate.
//!
//! ```no_run
//! use emberwire_runtime::{DrawList, Effect, View};
//!
//! let effect = Effect::load("fire.plan.ron")?;
//! let mut fire = effect.spawn();
//! fire.set("heat", 0.8)?;
//! fire.set_position([1.0, 0.0, 0.0]);
//!
//! let mut list = DrawList::default();
//! fire.advance(1.0 / 60.0);
//! fire.draw(&View::new([0.0, 1.0, 5.0], [0.0, 0.0, -1.0]), &mut list);
//! for batch in list.batches() {
//!     // Upload `batch.geometry`, and draw it with `batch.material`.
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `graphs` (default) | loading graph files, by compiling them |
//! | `fbx` | FBX meshes in graph files |
//! | `parallel` | stepping on rayon's threads |
//! | `three-d` | `render::Renderer`, a ready-made renderer |

mod collision;
mod compact_sort;
mod draw;
mod effect;
mod geometry;
mod idle;
mod instance;
mod interactions;
mod intern;
mod light;
mod machine;
mod parameter;
pub mod render;
mod scratch;
mod simd;
mod simulation;
mod srgb;
mod storage;
mod textures;
mod transform;
mod world;

pub use collision::{ColliderForm, ColliderShape, GameColliders, RayHit};
pub use draw::compact::Compact;
pub use draw::data::{Batch, Geometry, Material, MeshPose, Particle, SpriteDetail, Vertex};
pub use draw::{Bounds, DrawList, View};
pub use effect::{Effect, LoadError};
pub use emberwire_nodes::plan::{
    Blend, Facing, Falloff, Filter, Flipbook, Mesh, Texture, TextureAxis, Wrap,
};
pub use emberwire_nodes::{Camera, Files, Plan, PlanError};
pub use glam;
pub use instance::{
    GameEvent, Inspection, Instance, NamedValue, ParticleState, Snapshot, SnapshotError,
    SystemStats, Trigger,
};
pub use light::{LightCone, Lights, PointLight, SunLight};
pub use parameter::{NameError, Parameter, ParameterHandle, ParameterValue};
pub use simd::SimdLevel;
#[doc(hidden)]
pub use textures::built_in as built_in_texture;
pub use transform::Transform;
pub use world::{Detail, InstanceId, World};
