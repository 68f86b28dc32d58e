//! Plain objects, in both directions.

use emberwire_runtime::{Camera, ParameterValue, Transform};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

pub type Result<T = ()> = std::result::Result<T, JsError>;

pub fn read<T: DeserializeOwned>(value: JsValue, noun: &str) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| {
        JsError::new(&format!("{noun}: {}", error.to_string().trim_start_matches("Error: ")))
    })
}

pub fn write(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).expect("it has only numbers, text and lists")
}

/// From a position, a quaternion and a scale, one after the other.
pub fn transform(numbers: &[f32]) -> Transform {
    let &[x, y, z, i, j, k, w, scale] = numbers else { return Transform::IDENTITY };
    Transform::new([x, y, z], [i, j, k, w], scale)
}

pub fn numbers(value: ParameterValue) -> Vec<f64> {
    match value {
        ParameterValue::Number(number) => vec![number],
        ParameterValue::Vector(vector) => vector.into(),
        ParameterValue::Color(color) => color.into(),
        _ => Vec::new(),
    }
}

#[derive(Deserialize, Serialize)]
pub struct Orbit {
    target: [f32; 3],
    distance: f32,
    yaw: f32,
    pitch: f32,
    fov: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    orthographic: Option<f32>,
}

impl From<Camera> for Orbit {
    fn from(Camera { target, distance, yaw, pitch, fov, orthographic, .. }: Camera) -> Self {
        Self { target, distance, yaw, pitch, fov, orthographic }
    }
}

impl Orbit {
    pub fn camera(self) -> Result<Camera> {
        let numbers = [self.distance, self.yaw, self.pitch, self.fov];
        if !numbers.into_iter().chain(self.target).chain(self.orthographic).all(f32::is_finite) {
            return Err(JsError::new("the camera has a number that is not finite"));
        }
        let mut camera = Camera::default();
        (camera.target, camera.distance) = (self.target, self.distance);
        (camera.yaw, camera.pitch) = (self.yaw, self.pitch);
        (camera.fov, camera.orthographic) = (self.fov, self.orthographic);
        Ok(camera)
    }
}
