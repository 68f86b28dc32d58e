//! Loading effects, and what they tell of themselves.

use crate::values::{self, Orbit, Result};
use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Effect(pub(crate) emberwire_runtime::Effect);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Description<'a> {
    name: &'a str,
    steps_per_second: u32,
    parameters: Vec<Parameter<'a>>,
    triggers: Vec<&'a str>,
    camera: Option<Orbit>,
    ground: bool,
}

#[derive(Serialize)]
struct Parameter<'a> {
    name: &'a str,
    numbers: Vec<f64>,
    min: f64,
    max: f64,
}

#[wasm_bindgen]
impl Effect {
    #[wasm_bindgen(constructor)]
    pub fn new(plan: &[u8]) -> Result<Effect> {
        Ok(Self(emberwire_runtime::Effect::from_bytes(plan)?))
    }

    pub fn seed(&self) -> u64 {
        self.0.seed()
    }

    pub fn describe(&self) -> JsValue {
        let parameters = self.0.parameters().map(|it| Parameter {
            name: it.name,
            numbers: values::numbers(it.default),
            min: it.min,
            max: it.max,
        });
        values::write(&Description {
            name: self.0.name(),
            steps_per_second: self.0.steps_per_second(),
            parameters: parameters.collect(),
            triggers: self.0.triggers().collect(),
            camera: self.0.camera().map(Orbit::from),
            ground: self.0.camera().unwrap_or_default().ground,
        })
    }
}
