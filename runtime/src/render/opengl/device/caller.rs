//! The target that was being written when the renderer was called.

use super::{Device, Format, reset};
use three_d::Context;
use three_d::context::{self as gl, HasContext};

/// Reads and sets the bindings of framebuffers that others made.
#[cfg(not(target_arch = "wasm32"))]
#[derive(Clone)]
pub struct Bindings(pub Context);

#[cfg(not(target_arch = "wasm32"))]
pub type Framebuffer = Option<gl::Framebuffer>;

#[cfg(not(target_arch = "wasm32"))]
impl Bindings {
    fn get(&self, binding: u32) -> Framebuffer {
        // SAFETY: see the module's note.
        unsafe { self.0.get_parameter_framebuffer(binding) }
    }

    fn set(&self, target: u32, framebuffer: &Framebuffer) {
        // SAFETY: see the module's note. The caller's framebuffers outlive its call.
        unsafe { self.0.bind_framebuffer(target, *framebuffer) }
    }
}

/// In a browser, glow knows only the framebuffers that it made, and panics for any other.
#[cfg(target_arch = "wasm32")]
#[derive(Clone)]
pub struct Bindings(pub web_sys::WebGl2RenderingContext);

#[cfg(target_arch = "wasm32")]
pub type Framebuffer = Option<web_sys::WebGlFramebuffer>;

#[cfg(target_arch = "wasm32")]
impl Bindings {
    fn get(&self, binding: u32) -> Framebuffer {
        self.0.get_parameter(binding).ok().filter(|bound| !bound.is_null()).map(Into::into)
    }

    fn set(&self, target: u32, framebuffer: &Framebuffer) {
        self.0.bind_framebuffer(target, framebuffer.as_ref());
    }
}

/// Dropping it restores the framebuffers, the scissor and the viewport.
pub struct SavedState {
    context: Context,
    bindings: Bindings,
    pub draw: Framebuffer,
    read: Framebuffer,
    scissor: Option<[i32; 4]>,
    viewport: [i32; 4],
}

impl Device {
    pub fn save_state(&self) -> SavedState {
        let (context, bindings) = (self.context.clone(), self.bindings.clone());
        let (mut scissor, mut viewport) = ([0; 4], [0; 4]);
        // SAFETY: see the module's note. Both boxes have four numbers.
        unsafe {
            context.get_parameter_i32_slice(gl::SCISSOR_BOX, &mut scissor);
            context.get_parameter_i32_slice(gl::VIEWPORT, &mut viewport);
            SavedState {
                draw: bindings.get(gl::DRAW_FRAMEBUFFER_BINDING),
                read: bindings.get(gl::READ_FRAMEBUFFER_BINDING),
                scissor: context.is_enabled(gl::SCISSOR_TEST).then_some(scissor),
                viewport,
                context,
                bindings,
            }
        }
    }
}

impl SavedState {
    pub fn bind(&self) {
        self.bindings.set(gl::DRAW_FRAMEBUFFER, &self.draw);
        self.bindings.set(gl::READ_FRAMEBUFFER, &self.read);
        if let Some([x, y, width, height]) = self.scissor {
            // SAFETY: see the module's note.
            unsafe {
                self.context.enable(gl::SCISSOR_TEST);
                self.context.scissor(x, y, width, height);
            }
        }
    }

    pub(super) fn bind_for_reading(&self) {
        self.bindings.set(gl::READ_FRAMEBUFFER, &self.draw);
    }

    /// Asks about an attachment of the target, which must be bound. `None` if it has no such one.
    fn attachment(&self, name: u32) -> Option<impl Fn(u32) -> u32> {
        // SAFETY: see the module's note.
        let ask = move |what| unsafe {
            self.context.get_framebuffer_attachment_parameter_i32(gl::DRAW_FRAMEBUFFER, name, what)
                as u32
        };
        (ask(gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) != gl::NONE).then_some(ask)
    }

    /// What a copy of the bound target's color must have, since several samples are resolved only into
    /// their own format. With `is_linear`, an sRGB target is decoded as it is read.
    pub fn color_format(&self, is_linear: bool) -> Option<Format> {
        let ask = self.attachment(match self.draw {
            Some(_) => gl::COLOR_ATTACHMENT0,
            None if self.context.version().is_embedded => gl::BACK,
            None => gl::BACK_LEFT,
        })?;
        let is_srgb = is_linear && ask(gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == gl::SRGB;
        let is_float = ask(gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == gl::FLOAT;
        let has_alpha = ask(gl::FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE) > 0;
        let (internal, channels, number) = match ask(gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE) {
            8 if is_srgb => (gl::SRGB8_ALPHA8, gl::RGBA, gl::UNSIGNED_BYTE),
            8 if has_alpha => (gl::RGBA8, gl::RGBA, gl::UNSIGNED_BYTE),
            8 => (gl::RGB8, gl::RGB, gl::UNSIGNED_BYTE),
            5 if !has_alpha => (gl::RGB565, gl::RGB, gl::UNSIGNED_BYTE),
            10 => (gl::RGB10_A2, gl::RGBA, gl::UNSIGNED_INT_2_10_10_10_REV),
            11 => return Some(Format::Glow),
            32 if is_float => (gl::RGBA32F, gl::RGBA, gl::FLOAT),
            _ => return Some(Format::Light),
        };
        Some(Format::Other { internal, channels, number })
    }

    /// The same for its depth, which is never converted.
    pub fn depth_format(&self) -> Option<Format> {
        let [depth, stencil] = match self.draw {
            Some(_) => [gl::DEPTH_ATTACHMENT, gl::STENCIL_ATTACHMENT],
            None => [gl::DEPTH, gl::STENCIL],
        };
        let ask = self.attachment(depth)?;
        let bits = ask(gl::FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
        // A canvas has a stencil beside its depth even where it denies that.
        let has_stencil = (cfg!(target_arch = "wasm32") && self.draw.is_none())
            || self
                .attachment(stencil)
                .is_some_and(|ask| ask(gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE) > 0);
        let (internal, channels, number) = match (bits, has_stencil) {
            (16, false) => (gl::DEPTH_COMPONENT16, gl::DEPTH_COMPONENT, gl::UNSIGNED_SHORT),
            (24, false) => return Some(Format::Depth),
            (32, false) if ask(gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) != gl::FLOAT => {
                (gl::DEPTH_COMPONENT32, gl::DEPTH_COMPONENT, gl::UNSIGNED_INT)
            }
            (32, false) => (gl::DEPTH_COMPONENT32F, gl::DEPTH_COMPONENT, gl::FLOAT),
            (24, true) => (gl::DEPTH24_STENCIL8, gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8),
            (32, true) => {
                (gl::DEPTH32F_STENCIL8, gl::DEPTH_STENCIL, gl::FLOAT_32_UNSIGNED_INT_24_8_REV)
            }
            _ => return None,
        };
        Some(Format::Other { internal, channels, number })
    }

    /// Whether the driver has refused a call since this was last asked.
    pub fn take_error(&self) -> bool {
        // SAFETY: see the module's note. A lost context reports that without end, so the loop is bounded.
        (0..8).take_while(|_| unsafe { self.context.get_error() } != gl::NO_ERROR).count() > 0
    }
}

impl Drop for SavedState {
    fn drop(&mut self) {
        self.bind();
        let (context, [x, y, width, height]) = (&self.context, self.viewport);
        reset(context);
        // SAFETY: see the module's note.
        unsafe {
            context.viewport(x, y, width, height);
            context.bind_buffer(gl::ARRAY_BUFFER, None);
            context.active_texture(gl::TEXTURE0);
        }
    }
}
