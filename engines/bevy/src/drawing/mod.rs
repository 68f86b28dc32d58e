//! Makes each camera's draw data, in the main world.

mod groups;

pub use groups::Group;

use crate::camera::Viewpoint;
use crate::{EffectCamera, EffectSystems, EffectWorld};
use bevy::camera::visibility::{RenderLayers, VisibleEntities};
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use emberwire_runtime::{DrawList, View};
use groups::Grouping;

/// By the camera's entity in the main world. That world and the render world have one each, and swap
/// them in every frame.
#[derive(Resource, Default)]
pub struct Drawings(pub EntityHashMap<Drawing>);

/// What one camera sees of the effects.
pub struct Drawing {
    pub list: DrawList,
    pub view: View,
    pub viewpoint: Viewpoint,
    pub settings: EffectCamera,
    pub grouping: Grouping,
    /// Bevy's transparent things in 3D. Only the render world knows them, and leaves them here.
    pub transparents: Vec<SortPoint>,
}

/// What Bevy sorts a transparent thing by.
pub struct SortPoint {
    pub center: Vec3,
    pub bias: f32,
}

impl Default for Drawing {
    fn default() -> Self {
        Self {
            list: default(),
            view: View::new(Vec3::ZERO, Vec3::NEG_Z),
            viewpoint: default(),
            settings: default(),
            grouping: default(),
            transparents: default(),
        }
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Drawings>().add_systems(PostUpdate, draw.in_set(EffectSystems::Draw));
}

#[derive(QueryData)]
struct Viewer {
    entity: Entity,
    camera: &'static Camera,
    transform: &'static GlobalTransform,
    visible: &'static VisibleEntities,
    layers: Option<&'static RenderLayers>,
    settings: Option<&'static EffectCamera>,
    is_2d: Has<Camera2d>,
    is_3d: Has<Camera3d>,
}

fn draw(
    viewers: Query<Viewer>,
    transforms: Query<&GlobalTransform>,
    effects: Res<EffectWorld>,
    #[cfg(feature = "lights")] scene_lights: crate::lights::SceneLights,
    mut drawings: ResMut<Drawings>,
) {
    let draws = |viewer: &ViewerItem| viewer.camera.is_active && (viewer.is_2d || viewer.is_3d);
    drawings.0.retain(|&camera, _| viewers.get(camera).is_ok_and(|viewer| draws(&viewer)));
    for viewer in viewers.iter().filter(draws) {
        let Drawing { list, view, viewpoint, settings, grouping, transparents } =
            drawings.0.entry(viewer.entity).or_default();
        let layers = viewer.layers.unwrap_or_default();
        *settings = viewer.settings.copied().unwrap_or_default();
        *viewpoint = Viewpoint::new(viewer.camera, viewer.transform);
        *view = viewpoint.view(settings);
        #[cfg(feature = "lights")]
        scene_lights.add_to(&mut view.lights, viewer.entity, layers);

        let playing = effects.playing.iter().flatten();
        let shown =
            playing.filter(|playing| playing.is_visible && playing.layers.intersects(layers));
        if viewer.is_2d {
            // Opaque things count too, since in 2D a group has one depth.
            let others = transforms.iter_many(viewer.visible.entities.values().flatten());
            grouping.arrange(
                shown.map(|playing| (playing.id, playing.position.z)),
                others.map(|other| other.translation().z),
            );
        } else {
            let backward = -viewpoint.forward();
            let depth = |place: Vec3| (place - viewpoint.eye).dot(backward);
            grouping.arrange(
                shown.map(|playing| (playing.id, depth(playing.position))),
                transparents.iter().map(|other| depth(other.center) + other.bias),
            );
        }
        effects.world.draw_in_groups(view, list, |id| grouping.group_of(id));
    }
}
