//! Carries out commands.

use super::Editor;
use super::questions::{Dialog, Intent, Purpose};
use crate::app::commands::{Action, Command};
use crate::app::diagram::{Item, selected_nodes};
use crate::app::dialogs::gallery::Gallery;
use crate::app::document::{self, Document, Edit, Grouping};
use crate::app::files::OpenFile;
use crate::app::panels::inspector;
use crate::app::preferences::Tab;
use egui::ViewportCommand;

impl Editor {
    pub(in crate::app) fn perform(&mut self, command: Command) {
        match command {
            Command::Edit(edit) => self.workspace.apply(*edit),
            Command::Action(action) => self.act(action),
            Command::Open(path) => self.open(&path),
            Command::Drop(path) => self.take_dropped(&path),
            Command::Paste(text) => match document::read_fragment(&text) {
                Ok(fragment) => {
                    let at = self.workspace.top().canvas.drop_point();
                    self.workspace.apply(Edit::Paste { fragment, at });
                }
                Err(error) => self.complain(format!("The clipboard holds no nodes: {error}")),
            },
            Command::Select(id) => {
                if self.preview.diagram.card(&id).is_some() {
                    let level = self.workspace.top_mut();
                    level.selection = [Item::Node(id)].into();
                    level.canvas.reveal_selection();
                }
            }
            Command::ShowParticle => self.preferences.tab = Tab::Particle,
            Command::Browse(input, port_type) => self.choose_path(Purpose::Asset(input, port_type)),
            Command::Leave(depth) => self.pursue(Intent::Leave(depth)),
            Command::Complain(text) => self.complain(text),
        }
    }

    fn act(&mut self, action: Action) {
        let timeline = &mut self.preview.timeline;
        match action {
            Action::New => self.pursue(Intent::Replace(Box::new(OpenFile::untitled()))),
            Action::Open => self.choose_path(Purpose::Open),
            Action::Gallery => self.dialog = Some(Dialog::Gallery(Gallery::new(&self.context))),
            Action::Revert => self.reload(self.workspace.levels().len() - 1),
            Action::Bake => {
                if !timeline.is_playing {
                    self.bake_form.moment = timeline.time();
                }
                self.dialog = Some(Dialog::Bake);
            }
            Action::Quit => self.pursue(Intent::Quit),
            Action::FrameEffect => self.viewport.frame(timeline),
            Action::SavedView => self.viewport.camera = self.saved_camera().unwrap_or_default(),
            Action::Listing => self.is_showing_listing ^= true,
            Action::ResetLayout => self.preferences.splits = Default::default(),
            Action::Play => timeline.is_playing ^= true,
            Action::Restart => timeline.restart(),
            Action::StepBack => timeline.step_by(-1),
            Action::StepForward => timeline.step_by(1),
            Action::Loop => timeline.loops ^= true,
            Action::NewSeed => {
                let old = timeline.effect().seed();
                let seed = (old % 100_000 + rand::random_range(1..100_000)) % 100_000;
                // Only the seed of the outermost graph counts, and a plan's cannot be edited.
                match self.workspace.level_mut(0) {
                    (level, _) if level.file.plan.is_some() => timeline.set_seed(seed),
                    (level, library) => {
                        level.file.document.apply(Edit::SetSeed(seed), library);
                        level.file.document.end_step();
                        self.preview.invalidate();
                    }
                }
            }
            Action::Help => self.dialog = Some(Dialog::Help),
            _ if self.workspace.is_plan() => {
                self.complain("A plan can be played, but not edited".into())
            }
            _ => self.act_on_graph(action),
        }
    }

    fn act_on_graph(&mut self, action: Action) {
        let diagram = &self.preview.diagram;
        let (level, library) = self.workspace.top_and_library();
        let selection = level.selection.clone();
        match action {
            Action::Save => self.save(None),
            Action::SaveAs => self.choose_path(Purpose::SaveAs(None)),
            Action::Export => self.choose_export(),
            Action::Undo => self.workspace.change_document(Document::undo),
            Action::Redo => self.workspace.change_document(Document::redo),
            Action::Paste => self.context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::SelectAll => level.selection = diagram.items().map(|(item, _)| item).collect(),
            Action::AddNode => level.canvas.open_search(),
            Action::Extend => level.canvas.extend(diagram, &selection),
            Action::AddNote => {
                let (at, note) = (level.canvas.drop_point(), diagram.notes.len());
                self.workspace.apply(Edit::AddNote(at));
                inspector::start_writing(&self.context, note);
            }
            Action::Solo => {
                level.solo = if level.solo == selection { Default::default() } else { selection };
                self.preview.invalidate();
            }
            Action::CloseGroup => self.pursue(Intent::Leave(self.workspace.levels().len() - 1)),
            Action::FrameAll => level.canvas.frame_all(),
            Action::FrameSelection => match diagram.bounds(|item| selection.contains(item)) {
                Some(bounds) => level.canvas.frame(bounds),
                None => level.canvas.frame_all(),
            },
            Action::Tidy => self.workspace.apply(Edit::Tidy),
            Action::SaveView => {
                self.workspace.apply(Edit::SetCamera(Some(self.viewport.rounded_camera())));
                self.tell("This view is now part of the graph".into());
            }
            Action::MakeGroup => {
                match Grouping::check(level.file.document.graph(), diagram, &selection) {
                    Ok(()) => self.choose_path(Purpose::Group),
                    Err(error) => self.complain(error.to_string()),
                }
            }
            _ if selection.is_empty() => {}
            Action::Cut | Action::Copy => {
                self.context.copy_text(document::copy(
                    level.file.document.graph(),
                    diagram,
                    &selection,
                    library,
                ));
                if action == Action::Cut {
                    self.workspace.apply(Edit::Delete(selection));
                }
            }
            Action::Duplicate => self.workspace.apply(Edit::Duplicate(selection)),
            Action::Delete => self.workspace.apply(Edit::Delete(selection)),
            Action::Scenery => self.workspace.apply(Edit::ToggleScenery(selection)),
            Action::Bypass => self.workspace.apply(Edit::ToggleBypass(selection)),
            Action::OpenGroup => {
                let graph = level.file.document.graph();
                let file_of = |id: &str| {
                    Some((id.to_owned(), diagram.card(id)?.text(graph.node(id)?, "file")?))
                };
                if let Some((id, file)) = selected_nodes(&selection).find_map(file_of) {
                    self.open_group(id, &file);
                }
            }
            _ => {}
        }
    }
}
