//! Linux and the BSDs: an EGL device with a surfaceless context.

use super::{Headless, create};
use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
pub(super) use glutin::api::egl::display::Display;
use glutin::prelude::*;
use std::error::Error;

pub(super) const ADVICE: &str = "Install a driver with EGL: on Debian or Ubuntu, \
    `apt install libegl1 libegl-mesa0 libgl1-mesa-dri` works without a graphics card.";

pub(super) struct Current(PossiblyCurrentContext);

impl Drop for Current {
    fn drop(&mut self) {
        // EGL frees no context that is still current. If this fails, one context leaks.
        let _ = self.0.make_not_current_in_place();
    }
}

/// Takes the first device that works. Graphics cards are listed before software.
pub(super) fn open() -> Result<Headless, Box<dyn Error>> {
    let mut result = Err("EGL has no device".into());
    for device in Device::query_devices().map_err(|error| format!("no EGL: {error}"))? {
        result = open_on(&device);
        if result.is_ok() {
            break;
        }
    }
    result
}

fn open_on(device: &Device) -> Result<Headless, Box<dyn Error>> {
    // SAFETY: no native display is passed.
    let display = unsafe { Display::with_device(device, None) }?;
    let (context, _) = create(&display, |template| template, |attributes| attributes.build(None))?;
    Ok(Headless { _current: Current(context.make_current_surfaceless()?), display })
}
