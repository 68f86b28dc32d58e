//! Renders the effect into files, as `emberwire render` does, on a thread of its own.

use super::chooser::Request;
use super::{buttons, modal};
use crate::app::fields::NumberField;
use crate::app::panels::labelled;
use crate::bake::{self, BakeError, Progress, Settings};
use crate::fault::{Activity, Fault};
use egui::{Context, Id, Ui};
use emberwire_runtime::render::Stage;
use emberwire_runtime::{Camera, Effect, Instance};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Still,
    Gif,
    Frames,
    Sheet,
}

/// What the user has chosen. It is kept from one bake to the next.
pub struct Form {
    format: Format,
    size: [f64; 2],
    cell: [f64; 2],
    sheet: [f64; 2],
    pub moment: f64,
    span: [f64; 2],
    fps: f64,
    loops: bool,
    is_transparent: bool,
    uses_viewport: bool,
}

impl Default for Form {
    fn default() -> Self {
        let Settings { size, seconds, from, fps, .. } = Settings::new("");
        Self {
            format: Format::Still,
            size: size.map(f64::from),
            cell: [128.0; 2],
            sheet: [8.0; 2],
            moment: seconds,
            span: [from, seconds],
            fps,
            loops: false,
            is_transparent: false,
            uses_viewport: true,
        }
    }
}

/// Numbers side by side on one line of the form.
fn numbers(ui: &mut Ui, label: &str, field: NumberField, values: &mut [f64], names: &[&str]) {
    labelled(ui, label, |ui| {
        let width = (ui.available_width() + 6.0) / values.len() as f32 - 6.0;
        for (value, name) in values.iter_mut().zip(names) {
            let (cell, _) = ui.allocate_exact_size(egui::vec2(width, 20.0), egui::Sense::hover());
            *value = field
                .clone()
                .named(name)
                .show_in(ui, Id::new(name), cell, *value)
                .unwrap_or(*value);
        }
    });
}

impl Form {
    /// Returns whether to render, once that is decided.
    pub fn show(&mut self, context: &Context) -> Option<bool> {
        let was_typing = context.text_edit_focused();
        let shown = modal(context, "Render to pictures", 400.0, |ui| {
            ui.horizontal(|ui| {
                let formats = [Format::Still, Format::Gif, Format::Frames, Format::Sheet];
                for (format, label) in
                    formats.into_iter().zip(["Still", "GIF", "Numbered frames", "Sprite sheet"])
                {
                    ui.selectable_value(&mut self.format, format, label);
                }
            });
            ui.separator();
            self.show_fields(ui);
            if self.format != Format::Still {
                ui.checkbox(&mut self.loops, "Seamless loop").on_hover_text(
                    "The last frame passes into the first, with the effect in full flow.",
                );
            }
            ui.checkbox(&mut self.is_transparent, "Transparent background");
            if self.is_transparent {
                ui.weak(format!("Any {}.", crate::bake::NO_DISTORTION));
            }
            ui.checkbox(&mut self.uses_viewport, "Use the viewport's camera").on_hover_text(
                "Otherwise the graph's saved view is used, or one that frames the effect.",
            );
            ui.weak("Background, exposure, bloom and stereo are as in the viewport.");
            // The Enter that ends a number does not start the render.
            buttons(ui, &["Render…", "Cancel"])
                .filter(|_| !was_typing || ui.input(|it| it.pointer.any_click()))
        });
        shown.map_or(Some(false), |pressed| pressed.map(|index| index == 0))
    }

    fn show_fields(&mut self, ui: &mut Ui) {
        let pixels = NumberField::new("").whole().limits([1.0, 4096.0]).unit("px");
        let seconds = NumberField::new("").limits([0.0, 3600.0]).unit("s");
        if self.format == Format::Sheet {
            numbers(ui, "Size of a cell", pixels, &mut self.cell, &["Width", "Height"]);
            let cells = NumberField::new("").whole().limits([1.0, 64.0]);
            numbers(ui, "Columns, rows", cells, &mut self.sheet, &["Columns", "Rows"]);
        } else {
            numbers(ui, "Size", pixels, &mut self.size, &["Width", "Height"]);
        }
        if self.format == Format::Still {
            numbers(ui, "Moment", seconds, std::slice::from_mut(&mut self.moment), &["At"]);
        } else {
            numbers(ui, "From, to", seconds, &mut self.span, &["From", "To"]);
        }
        if matches!(self.format, Format::Gif | Format::Frames) {
            let rate = NumberField::new("").limits([1.0, 240.0]).unit("/s");
            numbers(
                ui,
                "Frames",
                rate,
                std::slice::from_mut(&mut self.fps),
                &["Frames per second"],
            );
        }
    }

    /// What to ask the user for, and the name to suggest.
    pub fn request(&self, stem: &str) -> (Request, String) {
        let (extensions, ending): (&[&str], _) = match self.format {
            Format::Still => (&["png"], ".png"),
            Format::Gif => (&["gif"], ".gif"),
            Format::Frames => (&["png"], "_####.png"),
            Format::Sheet => (&["png"], "_sheet.png"),
        };
        (
            Request { heading: "Render to", verb: "Render", extensions, is_saving: true },
            format!("{stem}{ending}"),
        )
    }

    pub fn settings(
        &self,
        mut output: PathBuf,
        camera: Camera,
        stage: Stage,
        colliders: bool,
    ) -> Settings {
        let stem = output.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if self.format == Format::Frames && !stem.contains('#') {
            output.set_file_name(format!("{stem}_####.png"));
        }
        let is_sheet = self.format == Format::Sheet;
        let [from, seconds] =
            if self.format == Format::Still { [0.0, self.moment] } else { self.span };
        let mut settings = Settings {
            size: if is_sheet { self.cell } else { self.size }.map(|side| side as u32),
            sheet: is_sheet.then(|| self.sheet.map(|count| count as u32)),
            camera: self.uses_viewport.then_some(camera),
            fps: self.fps,
            loops: self.loops && self.format != Format::Still,
            from,
            seconds,
            stage,
            colliders,
            ..Settings::new(output)
        };
        settings.stage.transparent = self.is_transparent;
        settings
    }
}

/// A bake in progress. Dropping it cancels the bake.
pub struct Job {
    pub output: PathBuf,
    progress: Progress,
    reports: Receiver<Progress>,
    thread: Option<JoinHandle<Result<(), BakeError>>>,
}

impl Job {
    pub fn start(instance: Instance, effect: Effect, settings: Settings) -> Self {
        let (sender, reports) = mpsc::channel();
        let output = settings.output.clone();
        let report = move |progress| {
            sender.send(progress).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        let thread = std::thread::spawn(move || bake::run(instance, &effect, &settings, report));
        Self { output, progress: Progress::default(), reports, thread: Some(thread) }
    }

    /// Returns how it ended, once it has.
    pub fn show(&mut self, context: &Context) -> Option<Result<(), BakeError>> {
        if let Some(thread) = self.thread.take_if(|thread| thread.is_finished()) {
            let ended = thread.join().map_err(|panic| Fault::new(Activity::Baking, &*panic));
            return Some(ended.unwrap_or_else(|fault| Err(fault.into())));
        }
        self.progress = self.reports.try_iter().last().unwrap_or(self.progress);
        context.request_repaint_after_secs(0.2);
        let Progress { done, total } = self.progress;
        let shown = modal(context, "Rendering", 400.0, |ui| {
            ui.add(egui::Label::new(self.output.to_string_lossy()).truncate());
            ui.add(
                egui::ProgressBar::new(done as f32 / total.max(1) as f32)
                    .text(format!("{done} of {total}")),
            );
            ui.button("Cancel").clicked()
        });
        (shown != Some(false)).then_some(Err(BakeError::Cancelled))
    }
}
