//! macOS: a context needs no window, which only the main thread could make.

use super::{Headless, create};
pub(super) use glutin::api::cgl::context::PossiblyCurrentContext as Current;
pub(super) use glutin::api::cgl::display::Display;
use raw_window_handle::AppKitDisplayHandle;
use std::error::Error;

pub(super) const ADVICE: &str = "Run it in a logged-in desktop session.";

pub(super) fn open() -> Result<Headless, Box<dyn Error>> {
    // SAFETY: the handle holds no pointer.
    let display = unsafe { Display::new(AppKitDisplayHandle::new().into()) }?;
    let (context, _) = create(&display, |template| template, |attributes| attributes.build(None))?;
    Ok(Headless { _current: context.make_current_surfaceless()?, display })
}
