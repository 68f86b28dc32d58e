//! Holds the editor's parts together, and runs one frame.

mod actions;
mod groups;
mod questions;
mod storage;
mod window;

use super::autosave::Autosave;
use super::commands::{self, Action, Command};
use super::diagram::Port;
use super::dialogs::bake;
use super::fields::Thumbnails;
use super::files::{OpenFile, Watcher};
use super::library::Template;
use super::panels::keys;
use super::playback::{Motion, Placement};
use super::preferences::Preferences;
use super::preview::Preview;
use super::swatches::Swatches;
use super::theme;
use super::tracks::Tracks;
use super::viewport::Viewport;
use super::workspace::{Level, Workspace};
use egui::{Context, Ui, ViewportCommand};
use emberwire_nodes::Registry;
use emberwire_nodes::plan::{Emission, Operand};
use glam::Vec3;
use questions::{Dialog, Intent};
use std::path::PathBuf;

/// What the system offers the editor.
pub struct Host {
    /// Where unsaved edits are kept.
    pub recovery_folder: Option<PathBuf>,
    pub has_dialogs: bool,
}

/// A few words over the canvas, for some seconds.
struct Notice {
    text: String,
    is_complaint: bool,
    until: f64,
}

pub struct Editor {
    pub workspace: Workspace,
    pub preview: Preview,
    pub viewport: Viewport,
    pub preferences: Preferences,
    pub swatches: Swatches,
    tracks: Tracks,
    /// The curve or the gradient that is in the large editor.
    enlarged: Option<Port>,
    context: Context,
    templates: Vec<Template>,
    thumbnails: Thumbnails,
    bake_form: bake::Form,
    dialog: Option<Dialog>,
    notice: Option<Notice>,
    /// The compiled plan as text, while it is shown.
    listing: Option<String>,
    is_showing_listing: bool,
    watcher: Watcher,
    autosave: Autosave,
    has_system_dialogs: bool,
    title: String,
    /// The time of the last frame, if the effect was playing then.
    last_frame: Option<f64>,
    may_close: bool,
}

impl Editor {
    pub fn new(context: &Context, registry: Registry, file: OpenFile, host: Host) -> Self {
        theme::install(context);
        let mut workspace = Workspace::new(registry, file);
        let autosave = Autosave::new(host.recovery_folder);
        let mut editor = Self {
            templates: workspace.library.templates(),
            workspace,
            preview: Preview::default(),
            viewport: Viewport::default(),
            preferences: Preferences::default(),
            context: context.clone(),
            thumbnails: Thumbnails::default(),
            bake_form: bake::Form::default(),
            dialog: autosave.find_recovery().map(Dialog::Recovery),
            notice: None,
            listing: None,
            is_showing_listing: false,
            watcher: Watcher::new(context.clone()),
            autosave,
            has_system_dialogs: host.has_dialogs,
            title: String::new(),
            last_frame: None,
            swatches: Swatches::default(),
            tracks: Tracks::default(),
            enlarged: None,
            may_close: false,
        };
        editor.start_afresh();
        editor
    }

    pub fn restore(&mut self, preferences: Preferences) {
        self.preferences = preferences;
        self.remember_file();
    }

    fn remember_file(&mut self) {
        let file = &self.workspace.root().file;
        if file.is_on_disk() {
            self.preferences.remember(&file.path);
        }
    }

    /// Forgets all about the effect that played before.
    fn start_afresh(&mut self) {
        (self.preview, self.swatches, self.tracks, self.enlarged) = Default::default();
        self.refresh();
        self.remember_file();
        let mut systems = self.preview.timeline.plan().systems.iter();
        let needs_motion = systems.any(|it| matches!(it.emission, Emission::Steady { per_meter, .. } if per_meter != Operand::ZERO));
        if needs_motion && self.workspace.root().file.is_untitled() {
            self.preview.timeline.place(Placement {
                motion: Motion::Circle,
                center: Vec3::Y,
                radius: 2.0,
            });
        }
        self.viewport.start_with(self.saved_camera());
    }

    fn saved_camera(&self) -> Option<emberwire_runtime::Camera> {
        let file = &self.workspace.root().file;
        file.plan.as_ref().map_or(file.document.graph().camera, |effect| effect.camera())
    }

    /// Brings what is shown up to date with the documents.
    fn refresh(&mut self) {
        if self.preview.refresh(&mut self.workspace) {
            self.listing = None;
            let open = self.workspace.levels().iter().map(|level| &level.file.path);
            self.watcher.watch(open.chain(&self.preview.files).cloned());
        }
    }

    /// What must go on while the window is hidden too. It comes before [`show`](Self::show).
    pub fn look_after_files(&mut self, context: &Context) {
        self.reload_changed_files();
        match self.autosave.update(&self.workspace, context.time()) {
            Ok(Some(seconds)) => context.request_repaint_after_secs(seconds as f32),
            Ok(None) => {}
            Err(error) => self.complain(format!("Cannot autosave: {error}")),
        }
        let is_closing = context.input(|input| input.viewport().close_requested());
        if is_closing && !self.may_close {
            self.pursue(Intent::Quit);
            if !self.may_close {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
    }

    /// For an end that gave no chance to ask, such as a logout: the next start offers the edits.
    pub fn keep_unsaved_edits(&mut self) {
        if self.is_modified() {
            // There is no window left to report a failure in.
            _ = self.autosave.store(&self.workspace);
        }
    }

    fn is_modified(&self) -> bool {
        self.workspace.levels().iter().any(Level::is_modified)
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut commands = Vec::new();
        if self.dialog.is_none() {
            if !self.workspace.top().canvas.is_busy() && !egui::Popup::is_any_open(ui) {
                let spared =
                    (self.enlarged.is_some() && keys::is_pointed_at(ui)).then_some(Action::Delete);
                commands::take_shortcuts(ui, spared, &mut commands);
            }
            let dropped = ui.input(|input| input.raw.dropped_files.first()?.path.clone());
            commands.extend(dropped.map(Command::Drop));
        }
        let shortcuts = commands.len();
        self.refresh();
        self.advance(ui);
        self.show_window(ui, &mut commands);
        self.show_dialog();

        // A value that a shortcut made a field enter comes before that shortcut.
        commands.rotate_left(shortcuts);
        if !commands.is_empty() {
            ui.request_repaint();
        }
        for command in commands {
            self.perform(command);
            self.refresh();
        }
        if !ui.input(|input| input.pointer.any_down()) && !is_writing(ui) {
            self.workspace.top_mut().file.document.end_step();
        }
        self.update_title();
    }

    /// The effect holds still meanwhile, to leave the machine to the bake.
    fn is_baking(&self) -> bool {
        matches!(self.dialog, Some(Dialog::Baking(_)))
    }

    fn advance(&mut self, context: &Context) {
        let is_baking = self.is_baking();
        let Preview { timeline, trace, .. } = &mut self.preview;
        let now = context.time();
        let elapsed = self.last_frame.map_or(0.0, |last| now - last);

        if !is_baking {
            timeline.update(elapsed as f32);
        }
        let is_playing = !is_baking && timeline.wants_frame();
        self.last_frame = is_playing.then_some(now);
        if trace.as_mut().is_some_and(|trace| trace.update(timeline)) || is_playing {
            context.request_repaint();
        }
    }

    fn update_title(&mut self) {
        let mark = if self.is_modified() { "*" } else { "" };
        let title = format!("{}{mark} - Emberwire", self.workspace.file().name());
        if title != self.title {
            self.title.clone_from(&title);
            self.context.send_viewport_cmd(egui::ViewportCommand::Title(title));
        }
    }

    fn tell(&mut self, text: String) {
        self.notice = Some(Notice { text, is_complaint: false, until: self.context.time() + 3.0 });
    }

    fn complain(&mut self, text: String) {
        self.notice = Some(Notice { text, is_complaint: true, until: self.context.time() + 7.0 });
    }
}

/// Whether text is being written that every letter edits: all of it is one step.
fn is_writing(context: &Context) -> bool {
    let is_entered =
        context.input(|input| input.key_pressed(egui::Key::Enter) && !input.modifiers.shift);
    context.text_edit_focused() && !is_entered
}
