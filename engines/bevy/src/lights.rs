//! Light between Bevy's scene and the effects.
//!
//! A light of color 1 makes a white surface that faces it 1 bright. In Bevy that takes π lux, times what
//! the camera's exposure takes away.

use crate::{EffectSystems, EffectWorld};
use bevy::camera::Exposure;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::light::SimulationLightSystems;
use bevy::prelude::*;
use emberwire_runtime::{self as runtime, DrawList, LightCone, Lights, SunLight, View};
use std::f32::consts::PI;

/// Lumens for each lux at a meter.
const SPHERE: f32 = 4.0 * PI;
/// What Bevy's surfaces reflect of its ambient light, by its model of rough ones.
const AMBIENT_SHARE: f32 = 0.45;
/// A light's range ends where it has become this dim.
const FAINT: f32 = 0.01;

/// Turns an [`EffectPlayer`](crate::EffectPlayer)'s lights into Bevy's, on its render layers and while it
/// is visible. They are as bright as in the editor under Bevy's default exposure.
///
/// Bevy's lights weaken with the square of the distance. One with another falloff is matched at a meter.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug)]
#[non_exhaustive]
pub struct EffectLights {
    /// A factor of their brightness; 1 at first.
    pub intensity: f32,
    /// Whether they cast shadows; off at first.
    pub shadows: bool,
    /// Whether suns become directional lights, which light the whole scene; off at first.
    pub suns: bool,
}

impl Default for EffectLights {
    fn default() -> Self {
        Self { intensity: 1.0, shadows: false, suns: false }
    }
}

impl EffectLights {
    /// With another [`intensity`](Self::intensity).
    #[must_use]
    pub fn with_intensity(self, intensity: f32) -> Self {
        Self { intensity, ..self }
    }

    /// With other [`shadows`](Self::shadows).
    #[must_use]
    pub fn with_shadows(self, shadows: bool) -> Self {
        Self { shadows, ..self }
    }

    /// With other [`suns`](Self::suns).
    #[must_use]
    pub fn with_suns(self, suns: bool) -> Self {
        Self { suns, ..self }
    }
}

pub fn plugin(app: &mut App) {
    let system = emit
        .after(EffectSystems::Step)
        .before(SimulationLightSystems::UpdateBounds)
        .before(SimulationLightSystems::UpdateDirectionalLightCascades);
    app.add_systems(PostUpdate, system);
}

/// A light of Bevy's that stands for one of an effect. Effects have those already.
#[derive(Component)]
pub struct Emitted;

/// The entities of the last frame's lights of one type, which this frame's take over.
#[derive(Default)]
struct LightPool {
    entities: Vec<Entity>,
    used: usize,
}

impl LightPool {
    fn put(
        &mut self,
        commands: &mut Commands,
        light: impl Bundle,
        at: Transform,
        layers: &RenderLayers,
    ) {
        // Transforms have been propagated already.
        let parts = (light, at, GlobalTransform::from(at), layers.clone());
        // The game may have despawned it, with the rest of a level.
        while self
            .entities
            .get(self.used)
            .is_some_and(|&it| commands.get_spawned_entity(it).is_err())
        {
            self.entities.swap_remove(self.used);
        }
        match self.entities.get(self.used) {
            Some(&entity) => _ = commands.entity(entity).try_insert(parts),
            None => {
                let fixed = (Emitted, Name::new("effect light"), InheritedVisibility::VISIBLE);
                self.entities.push(commands.spawn((parts, fixed)).id());
            }
        }
        self.used += 1;
    }

    fn finish(&mut self, commands: &mut Commands) {
        let surplus = self.entities.drain(std::mem::take(&mut self.used)..);
        surplus.for_each(|entity| commands.entity(entity).try_despawn());
    }
}

#[derive(Default)]
struct Emission {
    points: LightPool,
    suns: LightPool,
    list: DrawList,
    /// Each instance's, which it keeps while it lingers.
    settings: bevy::platform::collections::HashMap<runtime::InstanceId, EffectLights>,
}

fn emit(
    asking: Query<(Entity, &EffectLights)>,
    effects: Res<EffectWorld>,
    mut emission: Local<Emission>,
    mut commands: Commands,
) {
    let Emission { points, suns, list, settings } = &mut *emission;
    settings.retain(|&id, _| effects.playing(id).is_some_and(|playing| playing.is_lingering));
    settings.extend(asking.iter().filter_map(|(entity, own)| Some((effects.id(entity)?, *own))));
    let view = View::new(Vec3::ZERO, Vec3::NEG_Z);
    for (&id, own) in &*settings {
        let Some(playing) = effects.playing(id).filter(|playing| playing.is_visible) else {
            continue;
        };
        effects.world.get(id).into_iter().for_each(|instance| instance.draw_lights(&view, list));
        let lux = PI / Exposure::default().exposure();
        for light in &list.lights().points {
            let Some((color, peak)) = split(light.color, own.intensity * light.falloff.at(1.0))
            else {
                continue;
            };
            let point = PointLight {
                color,
                intensity: peak * lux * SPHERE,
                range: (peak / FAINT).sqrt(),
                radius: light.min_distance,
                shadow_maps_enabled: own.shadows,
                ..default()
            };
            let at = Transform::from_translation(light.position.into());
            points.put(&mut commands, point, at, &playing.layers);
        }
        for light in list.lights().suns.iter().filter(|_| own.suns) {
            let Some((color, peak)) = split(light.color, own.intensity) else { continue };
            let sun = DirectionalLight {
                color,
                illuminance: peak * lux,
                shadow_maps_enabled: own.shadows && light.casts_shadows,
                ..default()
            };
            let at = Transform::IDENTITY.looking_to(Vec3::from(light.direction), Vec3::Y);
            suns.put(&mut commands, sun, at, &playing.layers);
        }
    }
    points.finish(&mut commands);
    suns.finish(&mut commands);
}

/// A color whose brightest channel is 1, and that channel's brightness, unless it is dark.
fn split(color: [f32; 3], factor: f32) -> Option<(Color, f32)> {
    let color = (Vec3::from(color) * factor).max(Vec3::ZERO);
    let peak = color.max_element();
    peak.is_normal().then(|| (LinearRgba::from_vec3(color / peak).into(), peak))
}

type Placed<Light> = (
    &'static Light,
    &'static GlobalTransform,
    &'static ViewVisibility,
    Option<&'static RenderLayers>,
);

/// Bevy's own lights.
#[derive(SystemParam)]
pub struct SceneLights<'w, 's> {
    global_ambient: Option<Res<'w, GlobalAmbientLight>>,
    cameras:
        Query<'w, 's, (Option<&'static AmbientLight>, Option<&'static Exposure>), With<Camera3d>>,
    points: Query<'w, 's, Placed<PointLight>, Without<Emitted>>,
    spots: Query<'w, 's, Placed<SpotLight>>,
    suns: Query<'w, 's, Placed<DirectionalLight>, Without<Emitted>>,
}

impl SceneLights<'_, '_> {
    /// Adds those that a camera sees by. A 2D camera has none.
    pub fn add_to(&self, lights: &mut Lights, camera: Entity, layers: &RenderLayers) {
        let Ok((ambient, exposure)) = self.cameras.get(camera) else { return };
        let exposure = exposure.copied().unwrap_or_default().exposure();
        let seen = |color: Color, amount: f32| color.to_linear().to_vec3() * amount * exposure;
        let global = self.global_ambient.as_ref().map(|light| seen(light.color, light.brightness));
        let ambient = ambient.map(|light| seen(light.color, light.brightness)).or(global);
        // With none at all, the runtime would let a white one stand in.
        lights.ambient =
            ambient.map_or(Vec3::ZERO, |it| (it * AMBIENT_SHARE).max(Vec3::splat(1e-9))).into();

        let point = |at: &GlobalTransform, color, lumens: f32, radius: f32| {
            let mut point =
                runtime::PointLight::new(at.translation(), seen(color, lumens / SPHERE / PI));
            point.min_distance = point.min_distance.max(radius);
            point
        };
        for (light, at) in shining(&self.points, layers) {
            lights.points.push(point(at, light.color, light.intensity, light.radius));
        }
        for (light, at) in shining(&self.spots, layers) {
            let mut spot = point(at, light.color, light.intensity, light.radius);
            let [inner, outer] = [light.inner_angle, light.outer_angle].map(f32::to_degrees);
            spot.cone = Some(LightCone::new(*at.forward(), inner, outer));
            lights.points.push(spot);
        }
        for (light, at) in shining(&self.suns, layers) {
            lights
                .suns
                .push(SunLight::new(*at.forward(), seen(light.color, light.illuminance / PI)));
        }
    }
}

fn shining<'a, Light: Component>(
    lights: &'a Query<Placed<Light>, impl bevy::ecs::query::QueryFilter>,
    layers: &'a RenderLayers,
) -> impl Iterator<Item = (&'a Light, &'a GlobalTransform)> {
    let shown = lights.iter().filter(|(_, _, visibility, own)| {
        visibility.get() && own.unwrap_or_default().intersects(layers)
    });
    shown.map(|(light, at, ..)| (light, at))
}
