//! Windows: a context on a hidden window. The window is made directly, since winit allows one event
//! loop to a process and the editor has it.

use super::{Headless, create};
use glutin::api::wgl::context::PossiblyCurrentContext;
pub(super) use glutin::api::wgl::display::Display;
use glutin::api::wgl::surface::Surface;
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};
use std::error::Error;
use std::num::{NonZeroIsize, NonZeroU32};
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{CreateWindowExW, DestroyWindow, WS_POPUP};

pub(super) const ADVICE: &str = "Install the driver of your graphics card.";

/// The fields are dropped in this order, each before what it was made on.
pub(super) struct Current {
    context: PossiblyCurrentContext,
    _surface: Surface<WindowSurface>,
    _window: HiddenWindow,
}

impl Drop for Current {
    fn drop(&mut self) {
        // Deleting the context releases it too, should this fail.
        let _ = self.context.make_not_current_in_place();
    }
}

struct HiddenWindow(HWND);

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: this thread made the window, and nothing uses it any more.
        unsafe { DestroyWindow(self.0) };
    }
}

pub(super) fn open() -> Result<Headless, Box<dyn Error>> {
    // SAFETY: "STATIC" is one of the system's window classes, and the other pointers may be null.
    let (module, window) = unsafe {
        let (module, class, none) =
            (GetModuleHandleW(null()), windows_sys::w!("STATIC"), null_mut());
        (
            module,
            CreateWindowExW(0, class, null(), WS_POPUP, 0, 0, 1, 1, none, none, module, null()),
        )
    };
    let address = NonZeroIsize::new(window as isize).ok_or_else(std::io::Error::last_os_error)?;
    let window = HiddenWindow(window);
    let mut handle = Win32WindowHandle::new(address);
    handle.hinstance = NonZeroIsize::new(module as isize);
    let handle = RawWindowHandle::Win32(handle);
    // SAFETY: the handle names a live window and its module.
    let display = unsafe { Display::new(WindowsDisplayHandle::new().into(), Some(handle)) }?;
    let on_window = |template: ConfigTemplateBuilder| {
        template.with_surface_type(ConfigSurfaceTypes::WINDOW).compatible_with_native_window(handle)
    };
    let (context, config) =
        create(&display, on_window, |attributes| attributes.build(Some(handle)))?;
    // Without a surface `wglMakeCurrent` gets no device context, which drivers refuse.
    let side = NonZeroU32::MIN;
    let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, side, side);
    // SAFETY: the window outlives the surface.
    let surface = unsafe { display.create_window_surface(&config, &attributes) }?;
    let context = context.make_current(&surface)?;
    let current = Current { context, _surface: surface, _window: window };
    Ok(Headless { _current: current, display })
}
