//! Lights, both the game's and the effects'.

use emberwire_runtime::{Falloff, LightCone, PointLight, SunLight};
use serde::{Deserialize, Serialize};

#[derive(Default, Deserialize, Serialize)]
pub struct Lights {
    ambient: [f32; 3],
    points: Vec<Point>,
    suns: Vec<Sun>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Point {
    position: [f32; 3],
    color: [f32; 3],
    min_distance: Option<f32>,
    falloff: Option<Falloff>,
    #[serde(skip_serializing)]
    cone: Option<Cone>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Cone {
    axis: [f32; 3],
    inner_angle: f32,
    outer_angle: f32,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Sun {
    direction: [f32; 3],
    color: [f32; 3],
    casts_shadows: Option<bool>,
}

impl From<Lights> for emberwire_runtime::Lights {
    fn from(given: Lights) -> Self {
        let mut lights = Self::default();
        lights.ambient = given.ambient;
        lights.points.extend(given.points.into_iter().map(|given| {
            let mut light = PointLight::new(given.position, given.color);
            light.min_distance = given.min_distance.unwrap_or(light.min_distance);
            light.falloff = given.falloff.unwrap_or(light.falloff);
            light.cone =
                given.cone.map(|it| LightCone::new(it.axis, it.inner_angle, it.outer_angle));
            light
        }));
        lights.suns.extend(given.suns.into_iter().map(|given| {
            let mut sun = SunLight::new(given.direction, given.color);
            sun.casts_shadows = given.casts_shadows.unwrap_or(false);
            sun
        }));
        lights
    }
}

impl From<&emberwire_runtime::Lights> for Lights {
    fn from(lights: &emberwire_runtime::Lights) -> Self {
        let points = lights.points.iter().map(|it| Point {
            position: it.position,
            color: it.color,
            min_distance: Some(it.min_distance),
            falloff: Some(it.falloff),
            cone: None,
        });
        let suns = lights.suns.iter().map(|it| Sun {
            direction: it.direction,
            color: it.color,
            casts_shadows: Some(it.casts_shadows),
        });
        Self { ambient: lights.ambient, points: points.collect(), suns: suns.collect() }
    }
}
