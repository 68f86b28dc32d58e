//! Our OpenGL renderer, in the game's own context.

mod stage;
mod state;

use crate::draw_list::{EwDrawList, LISTS};
use crate::effect::EwEffect;
use crate::error::{Error, EwResult, Result, call, item};
use crate::pointers::{self, Output};
use crate::registry::Registry;
use emberwire_runtime::render::three_d::{self, Viewer, Viewport, context as gl};
use emberwire_runtime::render::{self, MatrixCamera, RenderError, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList};
use gl::HasContext;
use stage::EwStage;
use state::GameState;
use std::ffi::{c_char, c_void};
use std::sync::Arc;

/// Draws lists as the editor does, with OpenGL 3.3, or OpenGL ES 3.0 with half-float targets. It makes no
/// GL object in a steady frame.
///
/// Each of its functions leaves the GL state as it found it, but for blends and masks that differ between
/// draw buffers. It honors the scissor and GL_FRAMEBUFFER_SRGB. The nearer must have the smaller depth.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwGlRenderer {
    pub id: u64,
}

/// What the bound framebuffer holds.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub enum EwGlTarget {
    /// What is shown, as in a plain window. The renderer encodes sRGB by itself.
    Encoded = 0,
    /// Linear light: half floats, or an sRGB target under GL_FRAMEBUFFER_SRGB.
    Linear = 1,
}

/// Gives the address of a GL function or null, as SDL_GL_GetProcAddress does.
pub type EwGlLoader = Option<unsafe extern "C" fn(name: *const c_char) -> *mut c_void>;

/// Draws the game's opaque objects in linear light, into the framebuffer and the viewport that are set.
/// It must set all other state that it depends on. What it sets may be undone.
pub type EwGlScene = Option<unsafe extern "C" fn(user: *mut c_void)>;

struct RendererState {
    context: Arc<gl::Context>,
    renderer: Renderer,
}

static RENDERERS: Registry<RendererState> = Registry::new("renderer");

fn is_linear(target: u32) -> Result<bool> {
    Ok(*item(&[EwGlTarget::Encoded, EwGlTarget::Linear], target as usize, "target")?
        == EwGlTarget::Linear)
}

impl EwGlRenderer {
    unsafe fn work(
        self,
        work: impl FnOnce(&mut Renderer, &gl::Context) -> std::result::Result<(), RenderError>,
    ) -> Result<()> {
        RENDERERS.write(self.id, |RendererState { context, renderer }| {
            let _game = GameState::take(context);
            Ok(work(renderer, context)?)
        })
    }

    unsafe fn draw(
        self,
        list: EwDrawList,
        target: u32,
        draw: impl FnOnce(
            &mut Renderer,
            &gl::Context,
            &DrawList,
            &MatrixCamera,
        ) -> std::result::Result<(), RenderError>,
    ) -> Result<()> {
        LISTS.read(list.id, |state| {
            let camera = state.camera()?.with_linear_target(is_linear(target)?);
            self.work(|renderer, context| {
                renderer.set_lights(&state.view.lights);
                draw(renderer, context, &state.list, &camera)
            })
        })
    }
}

/// glow would panic with no context.
unsafe fn load(loader: unsafe extern "C" fn(*const c_char) -> *mut c_void) -> Result<gl::Context> {
    type GetString = Option<unsafe extern "system" fn(u32) -> *const u8>;
    let get_string = std::mem::transmute::<*mut c_void, GetString>(loader(c"glGetString".as_ptr()));
    if get_string.is_none_or(|get| get(gl::VERSION).is_null()) {
        return Err(Error::new(EwResult::Graphics, "no OpenGL context is current on this thread"));
    }
    let context = gl::Context::from_loader_function_cstr(|name| loader(name.as_ptr()));
    let version = context.version();
    if (version.major, version.minor) < (3, if version.is_embedded { 0 } else { 3 }) {
        return Err(RenderError::Version(format!("{}.{}", version.major, version.minor)).into());
    }
    Ok(context)
}

/// Makes a renderer for the context that is current.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_gl_renderer_new(
    loader: EwGlLoader,
    renderer: *mut EwGlRenderer,
) -> EwResult {
    call(|| {
        let output = Output::new(renderer, "renderer")?;
        let context = Arc::new(load(pointers::required(loader, "loader")?)?);
        let _game = GameState::take(&context);
        let wrapped = three_d::Context::from_gl_context(context.clone());
        let renderer =
            Renderer::new(&wrapped.map_err(|error| Error::new(EwResult::Graphics, error))?)?;
        output.set(EwGlRenderer {
            id: RENDERERS.insert(RendererState { context: context.clone(), renderer }),
        })
    })
}

/// Frees a renderer and its GL objects.
#[unsafe(no_mangle)]
pub extern "C" fn ew_gl_renderer_free(renderer: EwGlRenderer) -> EwResult {
    call(|| RENDERERS.remove(renderer.id))
}

/// Compiles an effect's shaders and uploads its textures ahead, for ew_gl_draw on an EwGlTarget. For
/// ew_gl_render, pass EW_GL_TARGET_LINEAR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_gl_prepare(
    renderer: EwGlRenderer,
    effect: EwEffect,
    target: u32,
) -> EwResult {
    call(|| {
        let mut viewer = render::viewer(&Camera::default(), Viewport::new_at_origo(1, 1));
        if is_linear(target)? {
            viewer.disable_tone_and_color_mapping();
        }
        let effect = effect.get()?;
        renderer.work(|renderer, _| renderer.prepare_to_draw_over(&effect, &viewer))
    })
}

/// Adds a list to the bound framebuffer, an EwGlTarget, after the game's opaque objects. Their depth hides
/// the particles, and softens their edges. Overlapping light adds up as in the editor only on a linear target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_gl_draw(
    renderer: EwGlRenderer,
    list: EwDrawList,
    target: u32,
) -> EwResult {
    call(|| {
        renderer.draw(list, target, |renderer, _, list, camera| renderer.draw_over(list, camera))
    })
}

/// Makes the whole picture as the editor does, with half-float light, bloom and tone mapping, and writes it
/// to the view's viewport of the bound framebuffer, an EwGlTarget. `stage` and `scene` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_gl_render(
    renderer: EwGlRenderer,
    list: EwDrawList,
    target: u32,
    stage: *const EwStage,
    scene: EwGlScene,
    user: *mut c_void,
) -> EwResult {
    call(|| {
        let stage =
            pointers::read_optional(stage, "stage")?.map_or_else(Stage::default, Stage::from);
        renderer.draw(list, target, |renderer, context, list, camera| {
            let Some(scene) = scene else { return renderer.render(list, camera, &stage) };
            renderer.render_with(list, camera, &stage, |viewer: &dyn Viewer| {
                let Viewport { width, height, .. } = viewer.viewport();
                context.viewport(0, 0, width as i32, height as i32);
                scene(user);
                state::neutralize(context);
            })
        })
    })
}
