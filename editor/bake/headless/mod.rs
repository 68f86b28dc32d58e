//! An OpenGL context that needs no display. It belongs to the thread that makes it.
#![expect(unsafe_code, reason = "the platform's OpenGL is a C API")]

#[cfg_attr(target_os = "macos", path = "cgl.rs")]
#[cfg_attr(windows, path = "wgl.rs")]
#[cfg_attr(not(any(target_os = "macos", windows)), path = "egl.rs")]
mod platform;

use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::prelude::*;
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::sync::Arc;

pub struct Headless {
    _current: platform::Current,
    display: platform::Display,
}

/// There is no OpenGL to draw with, for this reason.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot draw without OpenGL 3.3 ({0}). {advice} `emberwire simulate` needs no OpenGL.",
    advice = platform::ADVICE
)]
pub struct NoOpenGl(String);

impl Headless {
    pub fn new() -> Result<Self, NoOpenGl> {
        platform::open().map_err(|reason| NoOpenGl(reason.to_string()))
    }

    /// The driver's function of this name, or null.
    pub fn function(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }

    /// What is made with the result must be dropped before `self`.
    pub fn three_d(&self) -> Result<three_d::Context, NoOpenGl> {
        // SAFETY: the context is current, and these are its functions.
        let functions = unsafe {
            three_d::context::Context::from_loader_function_cstr(|name| self.function(name))
        };
        three_d::Context::from_gl_context(Arc::new(functions))
            .map_err(|reason| NoOpenGl(reason.to_string()))
    }
}

/// Makes a core context, and gives its pixel format too. A platform that has a window names it in
/// `adapt` and `build`.
fn create<D: GlDisplay>(
    display: &D,
    adapt: impl FnOnce(ConfigTemplateBuilder) -> ConfigTemplateBuilder,
    build: impl FnOnce(ContextAttributesBuilder) -> glutin::context::ContextAttributes,
) -> Result<(D::NotCurrentContext, D::Config), Box<dyn Error>> {
    let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty());
    let attributes = ContextAttributesBuilder::new()
        .with_profile(GlProfile::Core)
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))));
    // SAFETY: the only window that these can name is the hidden one, which outlives the context.
    unsafe {
        let mut configs = display.find_configs(adapt(template).build())?;
        let config = configs.next().ok_or("the driver has no pixel format")?;
        Ok((display.create_context(&config, &build(attributes))?, config))
    }
}
