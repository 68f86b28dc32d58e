//! The menu bar.

use super::commands::{Action, Command};
use super::diagram::selected_nodes;
use super::menus::{camera_menu, entries, labelled_entry};
use super::theme;
use super::workspace::Workspace;
use crate::examples::{self, Category};
use egui::{Popup, Response, Ui};
use std::path::PathBuf;

/// The titles of the menu bar.
#[derive(Default)]
struct Bar(Vec<Response>);

impl Bar {
    fn menu(&mut self, ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
        self.0.push(ui.menu_button(title, entries).response);
    }

    /// While one menu is open, pointing at another opens that.
    fn follow_pointer(&self, ui: &Ui) {
        let is_open = |title: &Response| Popup::is_id_open(ui, Popup::default_response_id(title));
        let pointed = self.0.iter().find(|title| title.hovered() && !is_open(title));
        if let Some(title) = pointed.filter(|_| self.0.iter().any(is_open)) {
            Popup::open_id(ui, Popup::default_response_id(title));
            ui.request_repaint();
        }
    }
}

pub fn menu_bar(
    ui: &mut Ui,
    workspace: &Workspace,
    recent: &[PathBuf],
    commands: &mut Vec<Command>,
) {
    use Action::*;
    let level = workspace.top();
    let document = &level.file.document;
    let is_graph = !workspace.is_plan();
    let has_selection = !level.selection.is_empty();
    let mut selected = selected_nodes(&level.selection).filter_map(|id| document.graph().node(id));
    let has_group = selected.any(|node| node.kind.eq_ignore_ascii_case("group"));
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        let mut bar = Bar::default();
        bar.menu(ui, "File", |ui| {
            entries(ui, &[New, Open], true, commands);
            ui.add_enabled_ui(!recent.is_empty(), |ui| {
                ui.menu_button("Open recent", |ui| recent_menu(ui, recent, commands));
            });
            entries(ui, &[Revert], workspace.file().is_on_disk(), commands);
            ui.separator();
            entries(ui, &[Save, SaveAs, Export], is_graph, commands);
            entries(ui, &[Bake], true, commands);
            ui.separator();
            entries(ui, &[Quit], true, commands);
        });
        bar.menu(ui, "Edit", |ui| {
            for (action, step) in [(Undo, document.undo_label()), (Redo, document.redo_label())] {
                let label = format!("{} {}", action.label(), step.unwrap_or_default());
                labelled_entry(ui, action, label.trim_end(), step.is_some(), commands);
            }
            ui.separator();
            entries(ui, &[Cut, Copy], has_selection, commands);
            entries(ui, &[Paste], is_graph, commands);
            entries(ui, &[Duplicate, Delete], has_selection, commands);
            ui.separator();
            entries(ui, &[SelectAll, Find], is_graph, commands);
        });
        bar.menu(ui, "Node", |ui| {
            entries(ui, &[AddNode, Extend, AddLayer], is_graph, commands);
            entries(ui, &[AddChild], has_selection, commands);
            entries(ui, &[AddNote], is_graph, commands);
            ui.separator();
            entries(ui, &[AddFrame, LeaveFrame, Collapse, Preview], has_selection, commands);
            ui.separator();
            entries(ui, &[Bypass, Scenery], has_selection, commands);
            entries(ui, &[Solo], has_selection || !level.solo.is_empty(), commands);
            ui.separator();
            entries(ui, &[MakeGroup, SaveGroup], has_selection, commands);
            entries(ui, &[Ungroup, OpenGroup], has_group, commands);
            entries(ui, &[CloseGroup], level.group.is_some(), commands);
        });
        bar.menu(ui, "View", |ui| {
            entries(ui, &[FrameAll, FrameSelection, Tidy], is_graph, commands);
            ui.separator();
            camera_menu(ui, commands);
            ui.separator();
            entries(ui, &[Minimap, Tracks, Listing, ResetLayout], true, commands);
        });
        bar.menu(ui, "Playback", |ui| {
            entries(ui, &[Play, Restart, StepBack, StepForward, Loop, NewSeed], true, commands);
        });
        bar.menu(ui, "Examples", |ui| examples_menu(ui, commands));
        bar.menu(ui, "Help", |ui| entries(ui, &[Help], true, commands));
        bar.follow_pointer(ui);
        ui.separator();
        for (action, label) in [
            (AddNode, "+ Add node"),
            (AddLayer, "+ Add layer"),
            (FrameAll, "Frame all"),
            (Tidy, "Tidy"),
        ] {
            let button = ui.add_enabled(is_graph, egui::Button::new(label));
            if button.on_hover_text(action.shortcut_text(ui)).clicked() {
                commands.push(action.into());
            }
        }
        ui.separator();
        breadcrumbs(ui, workspace, commands);
    });
}

fn recent_menu(ui: &mut Ui, recent: &[PathBuf], commands: &mut Vec<Command>) {
    for path in recent {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path.parent().unwrap_or(path).to_string_lossy();
        if ui.add(egui::Button::new(name).shortcut_text(folder)).clicked() {
            commands.push(Command::Open(path.clone()));
        }
    }
}

fn examples_menu(ui: &mut Ui, commands: &mut Vec<Command>) {
    ui.set_width(130.0 * Category::ALL.len() as f32);
    entries(ui, &[Action::Gallery], true, commands);
    ui.separator();
    ui.columns(Category::ALL.len(), |uis| {
        for (ui, category) in uis.iter_mut().zip(Category::ALL) {
            ui.weak(category.title());
            for example in examples::gallery().filter(|it| it.category == category) {
                if ui.button(theme::title(example.name)).clicked() {
                    commands.extend(examples::path(example.name).map(Command::Open));
                }
            }
        }
    });
}

/// The open file, and the way back out of its groups.
fn breadcrumbs(ui: &mut Ui, workspace: &Workspace, commands: &mut Vec<Command>) {
    let levels = workspace.levels();
    for (depth, level) in levels.iter().enumerate() {
        let mark = if level.is_modified() { " •" } else { "" };
        let name = format!("{}{mark}", level.name());
        if depth + 1 == levels.len() {
            ui.strong(name).on_hover_text(level.file.path.to_string_lossy());
        } else {
            if ui.link(name).clicked() {
                commands.push(Command::Leave(depth + 1));
            }
            ui.weak("›");
        }
    }
}
