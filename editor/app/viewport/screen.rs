//! Draws the effect into the window, with the renderer that games use.

use crate::fault::{self, Activity, Fault};
use eframe::{egui_glow, glow};
use egui::{PaintCallback, PaintCallbackInfo, Rect};
use emberwire_runtime::render::{self, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList, Instance, View};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What the window's painter needs, once the frame's widgets are done.
struct Shared {
    context: three_d::Context,
    /// `None` after a fault, until the next picture.
    renderer: Option<Renderer>,
    list: DrawList,
    failure: Option<String>,
    fault: Option<Fault>,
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
            context,
            renderer: Some(renderer),
            list: DrawList::default(),
            failure: None,
            fault: None,
        }))))
    }

    /// Why the last picture could not be drawn.
    pub fn failure(&self) -> Option<String> {
        lock(&self.0).failure.clone()
    }

    /// The panic of the last picture, which is painted after the frame that asked for it.
    pub fn take_fault(&self) -> Option<Fault> {
        lock(&self.0).fault.take()
    }

    pub fn picture(
        &self,
        window: egui::Context,
        rect: Rect,
        instance: &Instance,
        view: &View,
        camera: Camera,
        stage: Stage,
    ) -> PaintCallback {
        // A list that a panic leaves half filled is not put back.
        let mut list = std::mem::take(&mut lock(&self.0).list);
        instance.draw(view, &mut list);
        lock(&self.0).list = list;
        let shared = self.0.clone();
        let paint = move |info: PaintCallbackInfo, _: &egui_glow::Painter| {
            let pixels = info.viewport_in_pixels();
            let (width, height) = (pixels.width_px.max(1) as u32, pixels.height_px.max(1) as u32);
            let viewport =
                three_d::Viewport { x: pixels.left_px, y: pixels.from_bottom_px, width, height };
            let Shared { context, renderer, list, failure, fault } = &mut *lock(&shared);
            let drawn = fault::catch(Activity::Drawing, || {
                let mut taken = renderer.take().map_or_else(|| Renderer::new(context), Ok)?;
                let drawn = taken.render(list, &render::viewer(&camera, viewport), &stage);
                *renderer = Some(taken);
                drawn
            });
            match drawn {
                Ok(drawn) => *failure = drawn.err().map(|error| error.to_string()),
                Err(caught) => {
                    *fault = Some(caught);
                    window.request_repaint();
                }
            }
        };
        PaintCallback { rect, callback: Arc::new(egui_glow::CallbackFn::new(paint)) }
    }
}
