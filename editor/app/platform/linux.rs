//! Linux and the BSDs.

use winit::platform::x11::EventLoopBuilderExtX11;

/// winit reports no dropped files on Wayland. Through XWayland they arrive, so that is used where
/// it works. The choice cannot be taken back, since a process gets one try at an event loop.
pub fn prefer_x11(builder: &mut eframe::EventLoopBuilder<eframe::UserEvent>) {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if (is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET")) && is_set("DISPLAY") && has_x11() {
        builder.with_x11();
    }
}

/// Whether the server answers, and the libraries that winit loads for it are installed.
fn has_x11() -> bool {
    x11_dl::xlib::Xlib::open().is_ok()
        && x11_dl::xlib_xcb::Xlib_xcb::open().is_ok()
        && x11_dl::xcursor::Xcursor::open().is_ok()
        && x11_dl::xinput2::XInput2::open().is_ok()
        && xkbcommon_dl::x11::xkbcommon_x11_option().is_some()
        && x11rb::connect(None).is_ok()
}
