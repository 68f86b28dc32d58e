//! The editor.
//!
//! The `document` is the truth. From it, `preview` derives the `diagram` that the `canvas` shows
//! and the effect that `playback` plays in the `viewport`. Those, the `panels` and the `menus`
//! answer the user with `commands`, which the `editor` carries out at the end of each frame.

mod autosave;
mod bench;
mod canvas;
mod commands;
mod diagram;
mod dialogs;
mod document;
mod editor;
mod fields;
mod files;
mod icon;
mod library;
mod menu_bar;
mod menus;
mod pacing;
mod panels;
mod paths;
mod platform;
mod playback;
mod preferences;
mod preview;
mod remarks;
mod swatches;
#[cfg(test)]
mod tests;
mod theme;
mod tracks;
mod viewport;
mod workspace;

pub use bench::EditorBench;
use editor::{Editor, Host};
use eframe::glow;
use emberwire_nodes::Registry;
use files::OpenFile;
use pacing::Pacer;
use std::path::PathBuf;
use viewport::Screen;

const APP_ID: &str = "emberwire";
/// What plays when no file is given.
const FIRST_EXAMPLE: &str = "fireball";

/// Why the editor did not open.
#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    File(#[from] paths::FileError),
    #[error(
        "cannot open a window with OpenGL 3.3: {0}\nOn Debian and Ubuntu, install libgl1, \
         libgl1-mesa-dri, libegl1, libxkbcommon-x11-0, libxcursor1, libxi6 and libxrandr2."
    )]
    Window(#[from] eframe::Error),
}

/// Opens the editor, and returns when its window is closed.
pub fn run(registry: Registry, file: Option<PathBuf>) -> Result<(), StartError> {
    let file = file.or_else(|| crate::examples::path(FIRST_EXAMPLE));
    let file = file.map_or_else(|| Ok(OpenFile::untitled()), |path| OpenFile::open(&path))?;
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_title("Emberwire")
        .with_icon(icon::icon())
        .with_inner_size([1600.0, 900.0])
        .with_min_inner_size([960.0, 600.0]);
    let options = eframe::NativeOptions {
        viewport,
        event_loop_builder: platform::event_loop_hook(),
        ..Default::default()
    };
    let create = |creation: &eframe::CreationContext| {
        platform::adapt_menus();
        let host = Host {
            recovery_folder: eframe::storage_dir(APP_ID).map(|folder| folder.join("recovery")),
            has_dialogs: dialogs::chooser::system_has_dialogs(),
        };
        let mut editor = Editor::new(&creation.egui_ctx, registry, file, host);
        let stored =
            creation.storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        editor.restore(stored.unwrap_or_default());
        let context = creation.gl.clone().map(three_d::Context::from_gl_context).transpose();
        editor.viewport.screen =
            context.map_err(|error| error.to_string())?.map(Screen::new).transpose()?;
        Ok(Box::new(Window { editor, pacer: Pacer::default() }) as Box<dyn eframe::App>)
    };
    Ok(eframe::run_native(APP_ID, options, Box::new(create))?)
}

struct Window {
    editor: Editor,
    pacer: Pacer,
}

impl eframe::App for Window {
    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        self.pacer.pace(context, input);
    }

    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        self.editor.look_after_files(context);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.editor.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.editor.preferences);
    }

    /// What is worth remembering is in the preferences.
    fn persist_egui_memory(&self) -> bool {
        false
    }

    fn on_exit(&mut self, _: Option<&glow::Context>) {
        self.editor.keep_unsaved_edits();
        self.editor.viewport.screen = None;
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::CANVAS.to_normalized_gamma_f32()
    }
}
