//! Many instances, advanced together.

use crate::colliders::{self, Shapes};
use crate::effect::Effect;
use crate::values::{self, Result};
use emberwire_runtime::{GameColliders, InstanceId};
use js_sys::Function;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Default)]
pub struct World {
    pub(crate) world: emberwire_runtime::World,
    pub(crate) selected: Option<InstanceId>,
    colliders: GameColliders,
}

/// An instance's id as numbers that JavaScript holds exactly.
#[derive(Serialize)]
struct Id {
    index: usize,
    serial: f64,
}

impl From<InstanceId> for Id {
    fn from(id: InstanceId) -> Self {
        Self { index: id.index(), serial: id.serial() as f64 }
    }
}

#[derive(Serialize)]
struct Event<'a> {
    id: Id,
    name: &'a str,
    time: f64,
    position: [f32; 3],
    velocity: [f32; 3],
    normal: [f32; 3],
    color: [f32; 4],
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Detail {
    eye: [f32; 3],
    fov: f32,
    orthographic: Option<f32>,
    full_size: Option<f32>,
    least: Option<f32>,
}

#[wasm_bindgen]
impl World {
    #[wasm_bindgen(constructor)]
    pub fn new() -> World {
        Self::default()
    }

    pub fn copy(&mut self, other: &World) {
        self.world.clone_from(&other.world);
        self.colliders.clone_from(&other.colliders);
    }

    pub fn spawn(&mut self, effect: &Effect, transform: &[f32], goes: bool) -> JsValue {
        let start =
            if goes { emberwire_runtime::World::play } else { emberwire_runtime::World::spawn };
        values::write(&Id::from(start(&mut self.world, &effect.0, values::transform(transform))))
    }

    pub fn duplicate(&mut self, index: usize, serial: f64) -> JsValue {
        let original = self.world.get(InstanceId::from_parts(index, serial as u64)).cloned();
        values::write(&original.and_then(|original| {
            let id = self.world.spawn(original.effect(), original.transform());
            *self.world.get_mut(id)? = original;
            Some(Id::from(id))
        }))
    }

    /// Gives the events, if there are any.
    pub fn advance(&mut self, seconds: f32) -> JsValue {
        self.world.advance(seconds);
        let events = Vec::from_iter(self.world.events().map(|(id, event)| Event {
            id: id.into(),
            name: event.name,
            time: event.time,
            position: event.position,
            velocity: event.velocity,
            normal: event.normal,
            color: event.color,
        }));
        values::write(&(!events.is_empty()).then_some(events))
    }

    pub fn ids(&self) -> JsValue {
        values::write(&Vec::from_iter(self.world.iter().map(|(id, _)| Id::from(id))))
    }

    pub fn size(&self) -> usize {
        self.world.len()
    }

    #[wasm_bindgen(js_name = allAlive)]
    pub fn all_alive(&self) -> usize {
        self.world.alive()
    }

    #[wasm_bindgen(js_name = setBudget)]
    pub fn set_budget(&mut self, particles: f64) {
        self.world.set_budget(particles.is_finite().then_some(particles as usize));
    }

    #[wasm_bindgen(js_name = setDetail)]
    pub fn set_detail(&mut self, detail: JsValue) -> Result {
        self.world.set_detail(values::read::<Option<Detail>>(detail, "the detail")?.map(|given| {
            let mut detail = emberwire_runtime::Detail::new(given.eye, given.fov);
            detail.orthographic = given.orthographic;
            detail.full_size = given.full_size.unwrap_or(detail.full_size);
            detail.least = given.least.unwrap_or(detail.least);
            detail
        }));
        Ok(())
    }

    #[wasm_bindgen(js_name = setShapes)]
    pub fn set_shapes(&mut self, shapes: &Shapes) {
        self.change_colliders(|all| all.with_shapes(shapes.0.as_slice()));
    }

    #[wasm_bindgen(js_name = setRayCast)]
    pub fn set_ray_cast(&mut self, function: Option<Function>) {
        let cast = move |from, to| colliders::cast(function.as_ref()?, from, to);
        self.change_colliders(|all| all.with_ray_cast(cast));
    }

    fn change_colliders(&mut self, change: impl FnOnce(GameColliders) -> GameColliders) {
        self.colliders = change(std::mem::take(&mut self.colliders));
        self.world.set_game_colliders(self.colliders.clone());
    }

    #[wasm_bindgen(js_name = shiftOrigin)]
    pub fn shift_origin(&mut self, x: f32, y: f32, z: f32) {
        self.world.shift_origin([x, y, z]);
    }

    #[wasm_bindgen(js_name = replaceEffect)]
    pub fn replace_effect(&mut self, before: &Effect, after: &Effect) {
        self.world.replace_effect(&before.0, &after.0);
    }
}
