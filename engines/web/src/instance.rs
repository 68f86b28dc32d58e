//! One playing effect. The world has one selected, which these functions read or change. If that one has
//! gone, they do nothing.

use crate::effect::Effect;
use crate::values::{self, Result};
use crate::world::World;
use emberwire_runtime::{Instance, InstanceId, ParameterValue, Snapshot, Transform, Trigger};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

#[derive(Deserialize)]
struct GivenTrigger {
    position: [f32; 3],
    velocity: Option<[f32; 3]>,
    normal: Option<[f32; 3]>,
    color: Option<[f32; 4]>,
}

impl World {
    fn read<T: Default>(&self, work: impl FnOnce(&Instance) -> T) -> T {
        self.selected.and_then(|id| self.world.get(id)).map(work).unwrap_or_default()
    }

    fn try_change(&mut self, work: impl FnOnce(&mut Instance) -> Result) -> Result {
        self.selected.and_then(|id| self.world.get_mut(id)).map_or(Ok(()), work)
    }

    fn change(&mut self, work: impl FnMut(&mut Instance)) {
        self.selected.and_then(|id| self.world.get_mut(id)).into_iter().for_each(work);
    }

    fn in_world(&mut self, work: impl FnOnce(&mut emberwire_runtime::World, InstanceId)) {
        if let Some(id) = self.selected {
            work(&mut self.world, id);
        }
    }
}

#[wasm_bindgen]
impl World {
    /// Gives whether it is still there.
    pub fn select(&mut self, index: usize, serial: f64) -> bool {
        let id = InstanceId::from_parts(index, serial as u64);
        self.selected = self.world.get(id).map(|_| id);
        self.selected.is_some()
    }

    pub fn steps(&self) -> f64 {
        self.read(Instance::steps) as f64
    }

    pub fn time(&self) -> f64 {
        self.read(Instance::time)
    }

    pub fn alive(&self) -> usize {
        self.read(Instance::alive)
    }

    #[wasm_bindgen(js_name = isRunning)]
    pub fn is_running(&self) -> bool {
        self.read(|it| !it.is_finished())
    }

    pub fn bounds(&self) -> JsValue {
        values::write(&self.read(Instance::bounds).map(|it| [it.min, it.max]))
    }

    #[wasm_bindgen(js_name = stateHash)]
    pub fn state_hash(&self) -> u64 {
        self.read(Instance::state_hash)
    }

    pub fn seed(&self) -> u64 {
        self.read(Instance::seed)
    }

    #[wasm_bindgen(js_name = setSeed)]
    pub fn set_seed(&mut self, seed: u64) {
        self.change(|it| it.set_seed(seed));
    }

    pub fn transform(&self) -> JsValue {
        let Transform { position, rotation, scale } = self.read(Instance::transform);
        values::write(&(position.to_array(), rotation.to_array(), scale))
    }

    #[wasm_bindgen(js_name = setTransform)]
    pub fn set_transform(&mut self, transform: &[f32]) {
        self.change(|it| it.set_transform(values::transform(transform)));
    }

    pub fn teleport(&mut self, transform: &[f32]) {
        self.change(|it| it.teleport(values::transform(transform)));
    }

    #[wasm_bindgen(js_name = setPosition)]
    pub fn set_position(&mut self, x: f32, y: f32, z: f32) {
        self.change(|it| it.set_position([x, y, z]));
    }

    /// Empty if there is no such parameter.
    pub fn get(&self, name: &str) -> Vec<f64> {
        self.read(|it| it.get(name)).map(values::numbers).unwrap_or_default()
    }

    pub fn set(&mut self, name: &str, numbers: &[f64]) -> Result {
        let value = match *numbers {
            [number] => ParameterValue::Number(number),
            [x, y, z] => ParameterValue::Vector([x, y, z]),
            [red, green, blue, alpha] => ParameterValue::Color([red, green, blue, alpha]),
            _ => return Err(JsError::new(&format!("{name:?} takes 1, 3 or 4 numbers"))),
        };
        self.try_change(|it| Ok(it.set(name, value)?))
    }

    pub fn trigger(&mut self, name: &str, given: JsValue) -> Result {
        let given: GivenTrigger = values::read(given, "the trigger")?;
        let mut trigger = Trigger::at(given.position);
        trigger.velocity = given.velocity.unwrap_or(trigger.velocity);
        trigger.normal = given.normal.unwrap_or(trigger.normal);
        trigger.color = given.color.unwrap_or(trigger.color);
        self.try_change(|it| Ok(it.trigger(name, trigger)?))
    }

    pub fn stop(&mut self) {
        self.change(Instance::stop);
    }

    pub fn start(&mut self) {
        self.change(Instance::start);
    }

    pub fn clear(&mut self) {
        self.change(Instance::clear);
    }

    pub fn restart(&mut self) {
        self.change(Instance::restart);
    }

    pub fn prewarm(&mut self, seconds: f32) {
        self.change(|it| it.prewarm(seconds));
    }

    pub fn seek(&mut self, seconds: f64) {
        self.change(|it| it.seek(seconds));
    }

    #[wasm_bindgen(js_name = setTimeScale)]
    pub fn set_time_scale(&mut self, scale: f32) {
        self.change(|it| it.set_time_scale(scale));
    }

    #[wasm_bindgen(js_name = setCatchUpLimit)]
    pub fn set_catch_up_limit(&mut self, seconds: f32) {
        self.change(|it| it.set_catch_up_limit(seconds));
    }

    #[wasm_bindgen(js_name = setEmissionScale)]
    pub fn set_emission_scale(&mut self, scale: f32) {
        self.change(|it| it.set_emission_scale(scale));
    }

    #[wasm_bindgen(js_name = setPriority)]
    pub fn set_priority(&mut self, priority: i32) {
        self.in_world(|world, id| world.set_priority(id, priority));
    }

    #[wasm_bindgen(js_name = setRadius)]
    pub fn set_radius(&mut self, radius: f32) {
        self.in_world(|world, id| world.set_radius(id, radius));
    }

    pub fn release(&mut self) {
        self.in_world(|world, id| world.release(id));
    }

    pub fn remove(&mut self) {
        self.in_world(|world, id| _ = world.remove(id));
    }

    pub fn swap(&mut self, effect: &Effect) {
        self.change(|it| it.swap(&effect.0));
    }

    pub fn snapshot(&self) -> Vec<u8> {
        self.read(|it| it.snapshot().to_bytes())
    }

    pub fn restore(&mut self, bytes: &[u8]) -> Result {
        self.try_change(|it| Ok(it.restore(&Snapshot::from_bytes(bytes)?)?))
    }
}
