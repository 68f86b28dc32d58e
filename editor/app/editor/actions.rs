//! Carries out commands.

use super::Editor;
use super::questions::{Dialog, Intent, Purpose};
use crate::app::commands::{Action, Command};
use crate::app::diagram::{Item, selected_nodes};
use crate::app::dialogs::gallery::Gallery;
use crate::app::document::{self, Document, Edit, Grouping};
use crate::app::panels::annotations;
use crate::app::preferences::Tab;
use egui::ViewportCommand;
use std::collections::BTreeSet;

fn toggle<T: Ord>(set: &mut BTreeSet<T>, member: T) {
    if !set.remove(&member) {
        set.insert(member);
    }
}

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
            Command::Show(item) => {
                let level = self.workspace.top_mut();
                if let Some(bounds) = self.preview.diagram.bounds(|other| *other == item) {
                    level.canvas.frame(bounds);
                }
                level.selection = [item].into();
            }
            Command::Solo(id) => {
                toggle(&mut self.workspace.top_mut().solo, Item::Node(id));
                self.preview.invalidate();
            }
            Command::Isolate(emitter) => {
                toggle(&mut self.preview.isolated, emitter);
                self.preview.invalidate();
            }
            Command::Hide(emitter) => {
                toggle(&mut self.preview.hidden, emitter);
                self.preview.invalidate();
            }
            Command::Enlarge(input) => self.enlarged = Some(input),
            Command::ShowParticle => self.preferences.tab = Tab::Particle,
            Command::Browse(input, port_type) => self.choose_path(Purpose::Asset(input, port_type)),
            Command::Leave(depth) => self.pursue(Intent::Leave(depth)),
            Command::Complain(text) => self.complain(text),
        }
    }

    fn act(&mut self, action: Action) {
        let timeline = &mut self.preview.timeline;
        match action {
            Action::New => self.dialog = Some(Dialog::Starters),
            Action::Open => self.choose_path(Purpose::Open),
            Action::Gallery => self.dialog = Some(Dialog::Gallery(Gallery::new(&self.context))),
            Action::Revert => self.reload(self.workspace.file_depth()),
            Action::Bake => {
                if !timeline.is_playing {
                    self.bake_form.moment = timeline.time();
                }
                self.dialog = Some(Dialog::Bake);
            }
            Action::Quit => self.pursue(Intent::Quit),
            Action::FrameEffect => self.viewport.frame(timeline),
            Action::SavedView => self.viewport.camera = self.saved_camera().unwrap_or_default(),
            Action::Minimap => self.preferences.hides_minimap ^= true,
            Action::Tracks => self.preferences.hides_tracks ^= true,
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
        let selection = diagram.with_contents(&level.selection);
        match action {
            Action::Save => self.save(None),
            Action::SaveAs => self.choose_path(Purpose::SaveAs(None)),
            Action::Export => self.choose_export(),
            Action::Undo => self.workspace.change_document(Document::undo),
            Action::Redo => self.workspace.change_document(Document::redo),
            Action::Paste => self.context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::SelectAll => {
                level.selection = diagram.all_items().map(|(item, _)| item).collect()
            }
            Action::AddNode => level.canvas.open_search(),
            Action::Extend => level.canvas.extend(diagram, &selection),
            Action::AddLayer => level.canvas.add_layer(None),
            Action::AddChild => {
                let mut cards = selected_nodes(&selection).filter_map(|id| diagram.card(id));
                match cards.find(|card| card.is_in_chain()) {
                    Some(parent) => level.canvas.add_layer(Some(parent.id.clone())),
                    None => self.complain("Select the layer that gives birth to the child".into()),
                }
            }
            Action::Find => level.canvas.open_find(),
            Action::AddNote => {
                let (at, note) = (level.canvas.drop_point(), diagram.notes.len());
                self.workspace.apply(Edit::AddNote(at));
                annotations::start_writing(&self.context, &Item::Note(note));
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
            Action::MakeGroup => self.make_group(None),
            Action::SaveGroup => {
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
            Action::Delete => {
                // A frame goes alone.
                let selected = level.selection.clone();
                self.workspace.apply(Edit::Delete(selected));
            }
            Action::Collapse => self.workspace.apply(Edit::ToggleCollapse(selection)),
            Action::Preview => self.workspace.apply(Edit::TogglePreview(selection)),
            Action::LeaveFrame => self.workspace.apply(Edit::LeaveFrame(selection)),
            Action::AddFrame => {
                self.workspace.apply(Edit::AddFrame(selection));
                if let Some(frame @ Item::Frame(_)) = self.workspace.top().selection.first() {
                    annotations::start_writing(&self.context, frame);
                }
            }
            Action::Ungroup => _ = self.ungroup(),
            Action::Scenery => self.workspace.apply(Edit::ToggleScenery(selection)),
            Action::Bypass => self.workspace.apply(Edit::ToggleBypass(selection)),
            Action::OpenGroup => _ = self.open_group(),
            _ => {}
        }
    }
}
