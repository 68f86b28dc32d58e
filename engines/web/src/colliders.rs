//! What `game_collider` nodes collide with.

use crate::values::{self, Result};
use emberwire_runtime::{ColliderForm, ColliderShape, Mesh, RayHit};
use js_sys::{Float32Array, Function};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct ColliderMesh(Arc<Mesh>);

#[wasm_bindgen]
impl ColliderMesh {
    #[wasm_bindgen(constructor)]
    pub fn new(positions: &[f32], indices: &[u32]) -> Result<ColliderMesh> {
        let ((positions, []), (triangles, [])) = (positions.as_chunks(), indices.as_chunks())
        else {
            return Err(JsError::new("a mesh's positions and indices come in threes"));
        };
        if let Some(index) = indices.iter().find(|&&index| index as usize >= positions.len()) {
            return Err(JsError::new(&format!("the mesh has no position {index}")));
        }
        let mut mesh = Mesh::default();
        (mesh.positions, mesh.triangles) = (positions.into(), triangles.into());
        Ok(Self(Arc::new(mesh)))
    }
}

/// The shapes of a game, while they are being listed.
#[wasm_bindgen]
#[derive(Default)]
pub struct Shapes(pub(crate) Vec<ColliderShape>);

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Form {
    Plane,
    Sphere,
    Disc,
}

#[wasm_bindgen]
impl Shapes {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Shapes {
        Self::default()
    }

    pub fn add(&mut self, form: Form, transform: &[f32]) {
        let form = match form {
            Form::Plane => ColliderForm::Plane,
            Form::Sphere => ColliderForm::Sphere,
            Form::Disc => ColliderForm::Disc,
        };
        self.push(form, transform);
    }

    #[wasm_bindgen(js_name = addBox)]
    pub fn add_box(&mut self, x: f32, y: f32, z: f32, transform: &[f32]) {
        self.push(ColliderForm::Box { half_size: [x, y, z] }, transform);
    }

    #[wasm_bindgen(js_name = addMesh)]
    pub fn add_mesh(&mut self, mesh: &ColliderMesh, transform: &[f32]) {
        self.push(ColliderForm::Mesh(mesh.0.clone()), transform);
    }

    /// Sets the rest of the one that was added last.
    pub fn finish(&mut self, x: f32, y: f32, z: f32, inside: bool) {
        if let Some(shape) = self.0.last_mut() {
            (shape.velocity, shape.inside) = ([x, y, z], inside);
        }
    }

    fn push(&mut self, form: ColliderForm, transform: &[f32]) {
        self.0.push(ColliderShape::new(form, values::transform(transform)));
    }
}

/// The function takes six numbers. It gives nothing, or a position and a normal in one array.
pub fn cast(function: &Function, [x, y, z]: [f32; 3], [i, j, k]: [f32; 3]) -> Option<RayHit> {
    let [x, y, z, i, j, k] = [x, y, z, i, j, k].map(JsValue::from);
    let hit = function.call6(&JsValue::NULL, &x, &y, &z, &i, &j, &k).ok()?;
    let [x, y, z, i, j, k] = hit.dyn_ref::<Float32Array>()?.to_vec()[..] else { return None };
    Some(RayHit::new([x, y, z], [i, j, k]))
}
