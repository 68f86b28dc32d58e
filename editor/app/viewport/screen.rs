//! Draws the effect with the renderer that games use. The picture is kept, so that showing it again
//! costs only a copy.

use eframe::egui_glow;
use egui::{PaintCallback, PaintCallbackInfo, Rect};
use emberwire_runtime::render::{self, RenderError, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList, Instance, View};
use std::sync::{Arc, Mutex, PoisonError};
use three_d::{
    Context, CoreError, DepthTest, Interpolation, Program, RenderStates, RenderTarget, Texture2D,
    Viewport, Wrapping, WriteMask,
};

/// One triangle that covers the viewport, behind all else.
const COVER: &str = "out vec2 uv;
void main() {
    uv = vec2(gl_VertexID == 1, gl_VertexID == 2) * 2.0;
    gl_Position = vec4(uv * 2.0 - 1.0, 1.0, 1.0);
}";
const COPY: &str = "uniform sampler2D picture; in vec2 uv; out vec4 color;
void main() { color = texture(picture, uv); }";
const CHECKERBOARD: &str = "uniform float side; in vec2 uv; out vec4 color;
void main() {
    vec2 cell = floor(gl_FragCoord.xy / side);
    color = vec4(vec3(mix(0.06, 0.2, mod(cell.x + cell.y, 2.0))), 1.0);
}";

/// What the window's painter needs, once the frame's widgets are done.
struct Kept {
    copy: Program,
    picture: Option<Texture2D>,
}

/// How a picture is taken.
pub struct Shot {
    pub view: View,
    pub camera: Camera,
    pub stage: Stage,
    pub size: [u32; 2],
    /// The side in pixels of the squares behind the effect, if there are any.
    pub checkerboard: Option<f32>,
}

pub struct Screen {
    context: Context,
    /// `None` after a panic, until the next picture.
    renderer: Option<Renderer>,
    list: DrawList,
    checkerboard: Program,
    kept: Arc<Mutex<Kept>>,
    /// Why the last picture could not be drawn.
    pub failure: Option<RenderError>,
}

impl Screen {
    /// It must be dropped while the context lives.
    pub fn new(context: Context) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let program = |fragment| {
            Program::from_source(&context, COVER, fragment).map_err(|error| error.to_string())
        };
        Ok(Self {
            renderer: Some(Renderer::new(&context).map_err(|error| error.to_string())?),
            list: DrawList::default(),
            checkerboard: program(CHECKERBOARD)?,
            kept: Arc::new(Mutex::new(Kept { copy: program(COPY)?, picture: None })),
            failure: None,
            context,
        })
    }

    pub fn draw(&mut self, instance: &Instance, shot: &Shot) {
        self.failure = self.try_drawing(instance, shot).err();
    }

    fn try_drawing(&mut self, instance: &Instance, shot: &Shot) -> Result<(), RenderError> {
        // What a panic leaves half done is not put back.
        let mut list = std::mem::take(&mut self.list);
        let mut renderer = self.renderer.take().map_or_else(|| Renderer::new(&self.context), Ok)?;
        instance.draw(&shot.view, &mut list);
        let [width, height] = shot.size;
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.picture.take_if(|picture| [picture.width(), picture.height()] != shot.size);
        let picture = kept.picture.get_or_insert_with(|| {
            let (nearest, edge) = (Interpolation::Nearest, Wrapping::ClampToEdge);
            Texture2D::new_empty::<[u8; 4]>(
                &self.context,
                width,
                height,
                nearest,
                nearest,
                None,
                edge,
                edge,
            )
        });
        let (viewer, mut drawn) =
            (render::viewer(&shot.camera, Viewport::new_at_origo(width, height)), Ok(()));
        let _: Result<_, CoreError> = picture
            .as_color_target(None)
            .write(|| {
                drawn = match shot.checkerboard {
                    None => renderer.render(&list, &viewer, &shot.stage),
                    Some(side) => renderer.render_with(&list, &viewer, &shot.stage, |viewer| {
                        let (write_mask, depth_test) = (WriteMask::COLOR, DepthTest::LessOrEqual);
                        self.checkerboard.use_uniform("side", side);
                        self.checkerboard.draw_arrays(
                            RenderStates { write_mask, depth_test, ..Default::default() },
                            viewer.viewport(),
                            3,
                        );
                    }),
                };
                Ok(())
            })
            .map(drop);
        // The window is drawn next, and takes its own target for granted.
        RenderTarget::screen(&self.context, width, height).write::<RenderError>(|| Ok(()))?;
        (self.list, self.renderer) = (list, Some(renderer));
        drawn
    }

    /// Shows the last picture.
    pub fn callback(&self, rect: Rect) -> PaintCallback {
        let kept = self.kept.clone();
        let paint = move |info: PaintCallbackInfo, _: &egui_glow::Painter| {
            let pixels = info.viewport_in_pixels();
            let (width, height) = (pixels.width_px.max(1) as u32, pixels.height_px.max(1) as u32);
            let viewport = Viewport { x: pixels.left_px, y: pixels.from_bottom_px, width, height };
            if let Kept { copy, picture: Some(picture) } =
                &*kept.lock().unwrap_or_else(PoisonError::into_inner)
            {
                let (write_mask, depth_test) = (WriteMask::COLOR, DepthTest::Always);
                copy.use_texture("picture", picture);
                copy.draw_arrays(
                    RenderStates { write_mask, depth_test, ..Default::default() },
                    viewport,
                    3,
                );
            }
        };
        PaintCallback { rect, callback: Arc::new(egui_glow::CallbackFn::new(paint)) }
    }
}
