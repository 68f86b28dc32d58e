//! Draws the effect with the renderer that games use. The picture is kept, so that showing it again
//! costs only a copy.

use eframe::egui_glow;
use egui::{PaintCallback, PaintCallbackInfo, Rect};
use emberwire_runtime::render::{self, RenderError, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList, Instance, View};
use std::sync::{Arc, Mutex, PoisonError};
use three_d::{
    Context, CoreError, DepthTest, Interpolation, Program, RenderStates, RenderTarget, Texture2D,
    Vec2, VertexBuffer, Viewport, Wrapping, WriteMask,
};

/// Behind all else.
const COVER: &str = "in vec2 corner; out vec2 uv;
void main() { uv = corner; gl_Position = vec4(corner * 2.0 - 1.0, 1.0, 1.0); }";
const COPY: &str = "uniform sampler2D picture; in vec2 uv; out vec4 color;
void main() { color = texture(picture, uv); }";
const CHECKERBOARD: &str = "uniform float side; in vec2 uv; out vec4 color;
void main() {
    vec2 cell = floor(gl_FragCoord.xy / side);
    color = vec4(vec3(mix(0.06, 0.2, mod(cell.x + cell.y, 2.0))), 1.0);
}";

/// One triangle that covers a viewport, and its shader.
struct Cover {
    program: Program,
    corners: VertexBuffer<Vec2>,
}

impl Cover {
    fn new(context: &Context, fragment: &str) -> Result<Self, String> {
        let program =
            Program::from_source(context, COVER, fragment).map_err(|error| error.to_string())?;
        let corners = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]].map(Vec2::from);
        Ok(Self { program, corners: VertexBuffer::new_with_data(context, &corners) })
    }

    fn draw(&self, viewport: Viewport, depth_test: DepthTest) {
        let states =
            RenderStates { write_mask: WriteMask::COLOR, depth_test, ..Default::default() };
        self.program.use_vertex_attribute("corner", &self.corners);
        self.program.draw_arrays(states, viewport, 3);
    }
}

/// What the window's painter needs, once the frame's widgets are done.
struct Kept {
    copy: Cover,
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
    checkerboard: Cover,
    kept: Arc<Mutex<Kept>>,
    /// Why the last picture could not be drawn.
    pub failure: Option<RenderError>,
}

impl Screen {
    /// It must be dropped while the context lives.
    pub fn new(context: Context) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        Ok(Self {
            renderer: Some(Renderer::new(&context).map_err(|error| error.to_string())?),
            list: DrawList::default(),
            checkerboard: Cover::new(&context, CHECKERBOARD)?,
            kept: Arc::new(Mutex::new(Kept { copy: Cover::new(&context, COPY)?, picture: None })),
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
                        self.checkerboard.program.use_uniform("side", side);
                        self.checkerboard.draw(viewer.viewport(), DepthTest::LessOrEqual);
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
                copy.program.use_texture("picture", picture);
                copy.draw(viewport, DepthTest::Always);
            }
        };
        PaintCallback { rect, callback: Arc::new(egui_glow::CallbackFn::new(paint)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::playback::{Motion, Placement};

    #[test]
    fn the_checkerboard_lies_behind_the_figure() {
        let headless = crate::bake::Headless::new().unwrap();
        let mut screen = Screen::new(headless.three_d().unwrap()).unwrap();
        let instance =
            emberwire_runtime::Effect::from_bytes(b"(version: 1, nodes: [])").unwrap().spawn();
        let (mut stage, mut camera) = (Stage::default(), Camera::default());
        stage.colliders = Placement { motion: Motion::Hand, ..Default::default() }.figure(0.0);
        (camera.target, camera.distance, camera.yaw) = ([0.0, 1.33, 0.0], 1.5, 0.0);
        let view = View::new(camera.eye(), [0.0, 0.0, -1.0]);
        screen
            .draw(&instance, &Shot { view, camera, stage, size: [64; 2], checkerboard: Some(4.0) });
        assert!(screen.failure.is_none());
        let mut kept = screen.kept.lock().unwrap();
        let pixels = kept.picture.as_mut().unwrap().as_color_target(None).read::<[u8; 4]>();
        let contrast = |at: usize| pixels[at][0].abs_diff(pixels[at + 4][0]);
        assert!(
            contrast(65) > 25 && contrast(32 * 64 + 30) < 5,
            "{} {}",
            contrast(65),
            contrast(32 * 64 + 30)
        );
    }
}
