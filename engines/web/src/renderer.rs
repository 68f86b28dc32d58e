//! The runtime's GL renderer, on a WebGL2 context.

use crate::draw_list::DrawList;
use crate::effect::Effect;
use crate::values::{self, Result};
use emberwire_runtime::Camera;
use emberwire_runtime::render::three_d::{self, Viewer, Viewport};
use emberwire_runtime::render::{self, MatrixCamera, Stage};
use js_sys::Function;
use serde::Deserialize;
use wasm_bindgen::prelude::*;
use web_sys::WebGl2RenderingContext;

#[wasm_bindgen]
pub struct Renderer(render::Renderer);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct GivenStage {
    background: Option<[f32; 3]>,
    exposure: Option<f32>,
    bloom: Option<f32>,
    focus: Option<f32>,
    tone_mapping: Option<bool>,
    antialias: Option<bool>,
    transparent: Option<bool>,
    ground: Option<bool>,
    overdraw: Option<bool>,
}

impl From<GivenStage> for Stage {
    fn from(given: GivenStage) -> Self {
        let mut stage = Self::default();
        macro_rules! take {
            ($($field:ident)+) => { $(stage.$field = given.$field.unwrap_or(stage.$field);)+ };
        }
        take!(background exposure bloom focus tone_mapping antialias transparent ground overdraw);
        stage
    }
}

#[wasm_bindgen]
impl Renderer {
    #[wasm_bindgen(constructor)]
    pub fn new(webgl: WebGl2RenderingContext) -> Result<Renderer> {
        let context = three_d::context::Context::from_webgl2_context(webgl.clone());
        let context = three_d::Context::from_gl_context(context.into())?;
        Ok(Self(render::Renderer::for_webgl(&context, webgl)?))
    }

    pub fn prepare(&mut self, effect: &Effect, linear: bool) -> Result {
        let mut viewer = render::viewer(&Camera::default(), Viewport::new_at_origo(1, 1));
        if linear {
            viewer.disable_tone_and_color_mapping();
        }
        Ok(self.0.prepare_to_draw_over(&effect.0, &viewer)?)
    }

    fn begin(&mut self, list: &DrawList) -> MatrixCamera {
        self.0.set_lights(&list.game_lights);
        list.camera.expect("a list is filled before it is drawn")
    }

    pub fn draw(&mut self, list: &DrawList) -> Result {
        let camera = self.begin(list);
        Ok(self.0.draw_over(&list.list, &camera)?)
    }

    /// `scene` takes the picture's width and height, and must not throw.
    pub fn render(&mut self, list: &DrawList, stage: JsValue, scene: Option<Function>) -> Result {
        let mut stage = Stage::from(values::read::<GivenStage>(stage, "the stage")?);
        stage.colliders.clone_from(&list.colliders);
        let camera = self.begin(list);
        let Some(scene) = scene else { return Ok(self.0.render(&list.list, &camera, &stage)?) };
        Ok(self.0.render_with(&list.list, &camera, &stage, |viewer: &dyn Viewer| {
            let Viewport { width, height, .. } = viewer.viewport();
            _ = scene.call2(&JsValue::NULL, &width.into(), &height.into());
        })?)
    }
}
