//! Draws the effect into the window, with the renderer that games use.

use eframe::{egui_glow, glow};
use egui::{PaintCallback, PaintCallbackInfo, Rect};
use emberwire_runtime::render::{self, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList, Instance, View};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What the window's painter needs, once the frame's widgets are done.
struct Shared {
    renderer: Renderer,
    list: DrawList,
    failure: Option<String>,
}

pub struct Screen(Arc<Mutex<Shared>>);

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Screen {
    /// It must be dropped while the context lives.
    pub fn new(gl: Arc<glow::Context>) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let context = three_d::Context::from_gl_context(gl).map_err(|error| error.to_string())?;
        let renderer = Renderer::new(&context).map_err(|error| error.to_string())?;
        Ok(Self(Arc::new(Mutex::new(Shared {
            renderer,
            list: DrawList::default(),
            failure: None,
        }))))
    }

    /// Why the last picture could not be drawn.
    pub fn failure(&self) -> Option<String> {
        lock(&self.0).failure.clone()
    }

    pub fn picture(
        &self,
        rect: Rect,
        instance: &Instance,
        view: &View,
        camera: Camera,
        stage: Stage,
    ) -> PaintCallback {
        instance.draw(view, &mut lock(&self.0).list);
        let shared = self.0.clone();
        let paint = move |info: PaintCallbackInfo, _: &egui_glow::Painter| {
            let pixels = info.viewport_in_pixels();
            let (width, height) = (pixels.width_px.max(1) as u32, pixels.height_px.max(1) as u32);
            let viewport =
                three_d::Viewport { x: pixels.left_px, y: pixels.from_bottom_px, width, height };
            let Shared { renderer, list, failure } = &mut *lock(&shared);
            let drawn = renderer.render(list, &render::viewer(&camera, viewport), &stage);
            *failure = drawn.err().map(|error| error.to_string());
        };
        PaintCallback { rect, callback: Arc::new(egui_glow::CallbackFn::new(paint)) }
    }
}
