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
    falloff: Option<FalloffName>,
    #[serde(skip_serializing)]
    cone: Option<Cone>,
}

/// In the words of the nodes.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum FalloffName {
    InverseSquare,
    None,
    Inverse,
    InverseCube,
    InverseSqrt,
    InverseLog,
}

const FALLOFFS: [(FalloffName, Falloff); 6] = [
    (FalloffName::InverseSquare, Falloff::InverseSquare),
    (FalloffName::None, Falloff::None),
    (FalloffName::Inverse, Falloff::Inverse),
    (FalloffName::InverseCube, Falloff::InverseCube),
    (FalloffName::InverseSqrt, Falloff::InverseSqrt),
    (FalloffName::InverseLog, Falloff::InverseLog),
];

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
            let falloff = FALLOFFS.iter().find(|pair| Some(pair.0) == given.falloff);
            light.falloff = falloff.map_or(light.falloff, |pair| pair.1);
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
            falloff: FALLOFFS.iter().find(|pair| pair.1 == it.falloff).map(|pair| pair.0),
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
