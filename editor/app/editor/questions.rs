//! The dialogs, and what each answer leads to.

use super::Editor;
use crate::app::autosave::Recovery;
use crate::app::diagram::Port;
use crate::app::dialogs::chooser::{self, Chooser, Request};
use crate::app::dialogs::gallery::{self, Gallery};
use crate::app::dialogs::{Answer, ask, bake, help, starters};
use crate::app::files::{Loss, OpenFile};
use crate::app::paths;
use crate::bake::BakeError;
use egui::ViewportCommand;
use emberwire_nodes::{MESH_EXTENSIONS, PortType, TEXTURE_EXTENSIONS};
use std::path::{Path, PathBuf};

/// Something that closes a document, and so waits until its edits are saved or given up.
pub enum Intent {
    Replace(Box<OpenFile>),
    /// Closes groups until this many graphs are open.
    Leave(usize),
    Quit,
}

/// What a path is wanted for.
pub enum Purpose {
    Open,
    SaveAs(Option<Intent>),
    Export,
    Group,
    Asset(Port, PortType),
    Bake,
}

pub enum Dialog {
    Unsaved(Intent),
    Overwrite { path: PathBuf, loss: Loss, then: Option<Intent> },
    Recovery(Recovery),
    Failure { heading: &'static str, text: String },
    Path(Box<Chooser>, Purpose),
    Starters,
    Gallery(Gallery),
    Bake,
    Baking(bake::Job),
    Help,
}

impl Editor {
    /// Closes documents from the innermost out, and stops to ask at each that has unsaved edits.
    pub(super) fn pursue(&mut self, intent: Intent) {
        self.pursue_giving_up(intent, false);
    }

    fn pursue_giving_up(&mut self, intent: Intent, mut gives_up_edits: bool) {
        let kept = if let Intent::Leave(depth) = intent { depth.max(1) } else { 0 };
        for depth in (kept..self.workspace.levels().len()).rev() {
            if !std::mem::take(&mut gives_up_edits) && self.workspace.top().is_modified() {
                self.dialog = Some(Dialog::Unsaved(intent));
                return;
            }
            if depth > 0 {
                self.workspace.pop();
                self.preview.invalidate();
            }
        }
        match intent {
            Intent::Replace(file) => {
                self.workspace.replace(*file);
                self.start_afresh();
            }
            Intent::Leave(_) => {}
            Intent::Quit => {
                self.may_close = true;
                self.autosave.close();
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(super) fn fail(&mut self, heading: &'static str, error: impl ToString) {
        self.dialog = Some(Dialog::Failure { heading, text: error.to_string() });
    }

    pub(super) fn choose_path(&mut self, purpose: Purpose) {
        let is_whole_effect = matches!(purpose, Purpose::Export | Purpose::Bake);
        let file =
            if is_whole_effect { &self.workspace.root().file } else { self.workspace.file() };
        let name = file.name();
        let stem = name.trim_end_matches(".ron").trim_end_matches(".plan");
        let saving =
            |heading, verb, extensions| Request { heading, verb, extensions, is_saving: true };
        let opening =
            |heading, extensions| Request { heading, verb: "Open", extensions, is_saving: false };
        let (request, name) = match purpose {
            Purpose::Open => (opening("Open a graph or a plan", &["ron"]), String::new()),
            Purpose::SaveAs(_) => (saving("Save the graph", "Save", &["ron"]), name.clone()),
            Purpose::Export => (
                saving("Export the plan", "Export", &["plan.ron", "ron"]),
                format!("{stem}.plan.ron"),
            ),
            Purpose::Group => (saving("Save the new group", "Save", &["ron"]), "group.ron".into()),
            Purpose::Asset(_, PortType::Texture) => {
                (opening("Choose a texture", TEXTURE_EXTENSIONS), String::new())
            }
            Purpose::Asset(_, PortType::Mesh) => {
                (opening("Choose a mesh", MESH_EXTENSIONS), String::new())
            }
            Purpose::Asset(..) => (opening("Choose a group", &["ron"]), String::new()),
            Purpose::Bake => self.bake_form.request(stem),
        };
        let on_disk = self
            .workspace
            .levels()
            .iter()
            .rev()
            .map(|level| &level.file)
            .find(|it| it.is_on_disk());
        let near = on_disk.map(|file| &file.path).or(self.preferences.recent.first());
        let folder = near.and_then(|path| path.parent()).filter(|folder| folder.is_dir());
        let here = || std::env::current_dir().unwrap_or_default();
        let mut chooser = Chooser::new(request, folder.map_or_else(here, Path::to_owned), &name);
        if self.has_system_dialogs {
            chooser.ask_system(&self.context);
        }
        self.dialog = Some(Dialog::Path(Box::new(chooser), purpose));
    }

    fn use_path(&mut self, purpose: Purpose, path: &Path) {
        let path = paths::absolute(path);
        match purpose {
            Purpose::Open => self.open(&path),
            Purpose::SaveAs(then) => self.save_carefully(path, then),
            Purpose::Export => self.export(&path),
            Purpose::Group => self.make_group(Some(&path)),
            Purpose::Asset(input, _) => self.set_asset(&input, &path),
            Purpose::Bake => {
                let (options, timeline) = (&self.preferences.viewport, &self.preview.timeline);
                let settings = self.bake_form.settings(
                    path,
                    self.viewport.camera,
                    options.stage(),
                    options.colliders,
                );
                match timeline.fresh_instance() {
                    Ok(instance) => {
                        let job = bake::Job::start(instance, timeline.effect().clone(), settings);
                        self.dialog = Some(Dialog::Baking(job));
                    }
                    Err(fault) => self.fail("Could not render", fault),
                }
            }
        }
    }

    pub(super) fn show_dialog(&mut self) {
        let Some(dialog) = self.dialog.take() else { return };
        match self.continue_dialog(dialog) {
            Some(waiting) => self.dialog = Some(waiting),
            None => self.context.request_repaint(),
        }
    }

    /// Gives the dialog back if it is not answered yet. An answer may open another.
    fn continue_dialog(&mut self, mut dialog: Dialog) -> Option<Dialog> {
        let context = &self.context.clone();
        match dialog {
            Dialog::Unsaved(intent) => {
                let text =
                    format!("{} has changes that are not saved.", self.workspace.top().file.name());
                match ask(context, "Save your changes?", &text, &["Save", "Discard", "Cancel"]) {
                    Answer::Waiting => return Some(Dialog::Unsaved(intent)),
                    Answer::Chose(0) => self.save(Some(intent)),
                    Answer::Chose(_) => self.pursue_giving_up(intent, true),
                    Answer::Cancelled => {}
                }
            }
            Dialog::Overwrite { path, loss, then } => {
                let (heading, reason) = match loss {
                    Loss::Comments => (
                        "Save over the comments?",
                        "has comments, and saving drops them. Notes on the canvas are kept.",
                    ),
                    Loss::OtherChanges => (
                        "Save over the other changes?",
                        "has changed on disk since you opened it, and saving drops those changes.",
                    ),
                };
                let text = format!("{} {reason}", path.display());
                match ask(
                    context,
                    heading,
                    &text,
                    &["Save as another file…", "Save anyway", "Cancel"],
                ) {
                    Answer::Waiting => return Some(Dialog::Overwrite { path, loss, then }),
                    Answer::Chose(0) => self.choose_path(Purpose::SaveAs(then)),
                    Answer::Chose(_) => self.write(&path, then),
                    Answer::Cancelled => {}
                }
            }
            Dialog::Recovery(recovery) => {
                let text = format!("Emberwire stopped with unsaved edits to {}.", recovery.name());
                match ask(
                    context,
                    "Recover your edits?",
                    &text,
                    &["Recover", "Discard", "Ask next time"],
                ) {
                    Answer::Waiting => return Some(Dialog::Recovery(recovery)),
                    Answer::Chose(0) => self.recover(recovery),
                    Answer::Chose(_) => recovery.discard(),
                    Answer::Cancelled => {}
                }
            }
            Dialog::Failure { heading, ref text } => {
                return matches!(ask(context, heading, text, &["OK"]), Answer::Waiting)
                    .then_some(dialog);
            }
            Dialog::Path(mut chooser, purpose) => match chooser.show(context) {
                chooser::Outcome::Waiting => return Some(Dialog::Path(chooser, purpose)),
                chooser::Outcome::Chosen(path) => self.use_path(purpose, &path),
                chooser::Outcome::Cancelled => {}
            },
            Dialog::Gallery(ref mut gallery) => match gallery.show(context) {
                gallery::Outcome::Waiting => return Some(dialog),
                gallery::Outcome::Chosen(path) => self.open(&path),
                gallery::Outcome::Added(path) => self.add_layers_of(&path),
                gallery::Outcome::Cancelled => {}
            },
            Dialog::Starters => match starters::show(context) {
                Answer::Waiting => return Some(dialog),
                Answer::Chose(index) => {
                    let file = OpenFile::starting_with(starters::graph(index));
                    self.pursue(Intent::Replace(Box::new(file)));
                }
                Answer::Cancelled => {}
            },
            Dialog::Bake => match self.bake_form.show(context) {
                None => return Some(dialog),
                Some(true) => self.choose_path(Purpose::Bake),
                Some(false) => {}
            },
            Dialog::Baking(mut job) => match job.show(context) {
                None => return Some(Dialog::Baking(job)),
                Some(Ok(())) => self.tell(format!("Rendered {}", job.output.display())),
                Some(Err(BakeError::Cancelled)) => {}
                Some(Err(error)) => self.fail("Could not render", error),
            },
            Dialog::Help => return help::show(context).then_some(dialog),
        }
        None
    }
}
