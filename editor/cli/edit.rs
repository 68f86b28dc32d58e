//! `emberwire [FILE]`

use super::{Failure, load};
use crate::app::{self, StartError};
use emberwire_nodes::Registry;
use std::path::PathBuf;

const WITHOUT_A_WINDOW: &str = "These commands need no window:\n  \
    emberwire render FILE -o picture.png\n  emberwire simulate FILE --seconds 2\n  \
    emberwire export FILE -o effect.plan.ron";

pub fn run(file: Option<PathBuf>, registry: Registry) -> Result<(), Failure> {
    let file = file.as_deref().map(load::locate).transpose()?;
    if !has_display() {
        return Err(Failure::new(format_args!(
            "the editor needs a display, but neither DISPLAY nor WAYLAND_DISPLAY is set.\n\
             {WITHOUT_A_WINDOW}"
        )));
    }
    app::run(registry, file).map_err(|error| match error {
        StartError::File(error) => Failure::new(error),
        StartError::Window(_) => Failure::new(format_args!("{error}\n{WITHOUT_A_WINDOW}")),
    })
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
