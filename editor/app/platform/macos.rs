//! macOS.
#![expect(unsafe_code, reason = "AppKit cannot check that an action is understood")]

use objc2::rc::Retained;
use objc2::{MainThreadMarker, sel};
use objc2_app_kit::{NSApplication, NSMenu, NSMenuItem};

fn items(menu: &NSMenu) -> impl Iterator<Item = Retained<NSMenuItem>> {
    (0..menu.numberOfItems()).filter_map(|index| menu.itemAtIndex(index))
}

/// winit's Quit item, and with it Cmd+Q, sends `terminate:`, which a winit program cannot refuse.
/// This makes it close the window instead, so that the editor asks about unsaved edits.
pub fn quit_by_closing() {
    let Some(main_thread) = MainThreadMarker::new() else { return };
    let Some(bar) = NSApplication::sharedApplication(main_thread).mainMenu() else { return };
    for menu in items(&bar).filter_map(|item| item.submenu()) {
        for item in items(&menu).filter(|it| it.action() == Some(sel!(terminate:))) {
            // SAFETY: the item has no target, so the action goes along the responder chain to the
            // window, whose `performClose:` takes a sender as any action does.
            unsafe { item.setAction(Some(sel!(performClose:))) };
        }
    }
}
