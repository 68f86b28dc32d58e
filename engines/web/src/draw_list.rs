//! What a camera sees of a world.

use crate::lights::Lights;
use crate::values::{self, Orbit, Result};
use crate::world::World;
use emberwire_runtime::glam::Mat4;
use emberwire_runtime::render::three_d::{Viewer, Viewport};
use emberwire_runtime::render::{self, MatrixCamera};
use emberwire_runtime::{ColliderShape, InstanceId};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Options {
    viewport: (i32, i32, u32, u32),
    linear: bool,
    latest: bool,
    colliders: bool,
    culling_margin: Option<f32>,
    lights: Option<Lights>,
}

/// It holds all that drawing needs, so that a driver's failure finds no world borrowed.
#[wasm_bindgen]
#[derive(Default)]
pub struct DrawList {
    pub(crate) list: emberwire_runtime::DrawList,
    /// `None` until it is filled.
    pub(crate) camera: Option<MatrixCamera>,
    pub(crate) game_lights: emberwire_runtime::Lights,
    pub(crate) colliders: Vec<ColliderShape>,
}

/// The view matrix and the projection, one after the other.
#[wasm_bindgen(js_name = orbitMatrices)]
pub fn orbit_matrices(orbit: JsValue, width: u32, height: u32) -> Result<Vec<f32>> {
    let camera = values::read::<Orbit>(orbit, "the camera")?.camera()?;
    let viewer = render::viewer(&camera, Viewport::new_at_origo(width, height));
    let matrices = [Viewer::view(&viewer), Viewer::projection(&viewer)];
    Ok(matrices.map(|it| *AsRef::<[f32; 16]>::as_ref(&it)).concat())
}

#[wasm_bindgen]
impl DrawList {
    #[wasm_bindgen(constructor)]
    pub fn new() -> DrawList {
        Self::default()
    }

    /// Takes all instances, or only those of some serials in rising order.
    pub fn fill(
        &mut self,
        world: &World,
        matrices: &[f32],
        options: JsValue,
        serials: Option<Vec<f64>>,
    ) -> Result {
        let options: Options = values::read(options, "the options")?;
        let ((x, y, width, height), world) = (options.viewport, &world.world);
        let (&[view, projection], []) = matrices.as_chunks() else {
            return Err(JsError::new("each of the camera's matrices has 16 numbers"));
        };
        let camera = MatrixCamera::new(view, projection, Viewport { x, y, width, height })
            .ok_or_else(|| {
                JsError::new("the camera's matrices must be finite, and have an inverse")
            })?;
        let both = Mat4::from_cols_array(&projection) * Mat4::from_cols_array(&view);
        let mut view = render::view(&camera);
        view.compact = true;
        if let Some(margin) = options.culling_margin {
            view = view.with_culling(both.to_cols_array(), margin);
        }
        (view.lights, view.latest) = (options.lights.unwrap_or_default().into(), options.latest);

        let is_shown = |id: InstanceId| {
            let serial = id.serial() as f64;
            serials
                .as_ref()
                .is_none_or(|all| all.binary_search_by(|it| it.total_cmp(&serial)).is_ok())
        };
        world.draw_in_groups(&view, &mut self.list, |id| is_shown(id).then_some(0));
        self.colliders.clear();
        if options.colliders {
            let shown = world.iter().filter(|&(id, _)| is_shown(id));
            self.colliders.extend(shown.flat_map(|(_, instance)| instance.colliders()));
        }
        (self.camera, self.game_lights) =
            (Some(camera.with_linear_target(options.linear)), view.lights);
        Ok(())
    }

    /// Those of the world's selected instance.
    pub fn lights(&mut self, world: &World) -> JsValue {
        let Some(instance) = world.selected.and_then(|id| world.world.get(id)) else {
            return values::write(&Lights::default());
        };
        let view = emberwire_runtime::View::new([0.0; 3], [0.0, 0.0, -1.0]);
        instance.draw_lights(&view, &mut self.list);
        values::write(&Lights::from(self.list.lights()))
    }
}
