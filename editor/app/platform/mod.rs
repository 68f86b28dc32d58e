//! What each desktop needs beyond winit's defaults.

#[cfg(all(unix, not(target_os = "macos")))]
mod linux;
#[cfg(target_os = "macos")]
mod macos;

/// Chooses among the window systems.
pub fn event_loop_hook() -> Option<eframe::EventLoopBuilderHook> {
    #[cfg(all(unix, not(target_os = "macos")))]
    return Some(Box::new(linux::prefer_x11));
    #[cfg(not(all(unix, not(target_os = "macos"))))]
    None
}

/// Call it once the window is open.
pub fn adapt_menus() {
    #[cfg(target_os = "macos")]
    macos::quit_by_closing();
}
