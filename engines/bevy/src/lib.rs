//! Plays [Emberwire](emberwire_runtime) particle effects in Bevy.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_emberwire::prelude::*;
//!
//! fn main() {
//!     App::new().add_plugins((DefaultPlugins, EmberwirePlugin)).add_systems(Startup, setup).run();
//! }
//!
//! fn setup(mut commands: Commands, assets: Res<AssetServer>) {
//!     commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 1.0, 4.0)));
//!     commands.spawn(EffectPlayer::new(assets.load("campfire.plan.ron")));
//! }
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `graphs` (default) | loading graph files, by compiling them |
//! | `lights` (default) | light between Bevy's scene and the effects, both ways |
//! | `fbx` | FBX meshes in graph files |

mod asset;
mod camera;
mod drawing;
#[cfg(feature = "lights")]
mod lights;
mod playback;
mod render;

pub use asset::EffectAsset;
pub use camera::{EffectCamera, EffectDetail};
pub use emberwire_runtime as runtime;
#[cfg(feature = "lights")]
pub use lights::EffectLights;
pub use playback::{
    DespawnWhenFinished, EffectCollider, EffectEvent, EffectFinished, EffectPlayer, EffectValue,
    EffectWorld, LingerOnDespawn,
};

use bevy::asset::AssetEventSystems;
use bevy::camera::{CameraUpdateSystems, visibility::VisibilitySystems};
use bevy::prelude::*;
use bevy::render::RenderApp;

/// What most games need.
pub mod prelude {
    #[cfg(feature = "lights")]
    pub use crate::EffectLights;
    pub use crate::{
        DespawnWhenFinished, EffectAsset, EffectCamera, EffectCollider, EffectDetail, EffectEvent,
        EffectFinished, EffectPlayer, EffectWorld, EmberwirePlugin, LingerOnDespawn,
    };
}

/// Loads, plays and draws effects. Add it after `DefaultPlugins`. In an app with no renderer, such as
/// a server, effects still step and send their events.
#[derive(Clone, Copy, Debug, Default)]
pub struct EmberwirePlugin;

/// The plug-in's systems in [`PostUpdate`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EffectSystems {
    /// Starts, places and advances the effects, and sends their events. It follows the propagation of
    /// transforms.
    Step,
    /// Makes each camera's draw data.
    Draw,
}

impl Plugin for EmberwirePlugin {
    fn build(&self, app: &mut App) {
        let step = EffectSystems::Step
            .after(TransformSystems::Propagate)
            .after(VisibilitySystems::VisibilityPropagate)
            .after(AssetEventSystems)
            .after(CameraUpdateSystems);
        let draw = EffectSystems::Draw.after(VisibilitySystems::CheckVisibility);
        app.configure_sets(PostUpdate, (step, draw).chain());
        app.add_plugins((asset::plugin, playback::plugin));
        if app.get_sub_app(RenderApp).is_some() {
            app.add_plugins((drawing::plugin, render::plugin));
        }
        #[cfg(feature = "lights")]
        app.add_plugins(lights::plugin);
    }

    fn finish(&self, app: &mut App) {
        app.get_sub_app_mut(RenderApp).into_iter().for_each(render::finish);
    }
}

#[cfg(all(doctest, feature = "lights"))]
#[doc = include_str!("../../../docs/bevy.md")]
struct Manual;
