//! Menu entries for actions, and the context menus of the canvas and the viewport.

use super::commands::{Action, Command};
use egui::Ui;

pub fn labelled_entry(
    ui: &mut Ui,
    action: Action,
    label: &str,
    is_enabled: bool,
    commands: &mut Vec<Command>,
) {
    let button = egui::Button::new(label).shortcut_text(action.shortcut_text(ui));
    if ui.add_enabled(is_enabled, button).clicked() {
        commands.push(action.into());
    }
}

pub fn entries(ui: &mut Ui, actions: &[Action], is_enabled: bool, commands: &mut Vec<Command>) {
    for &action in actions {
        labelled_entry(ui, action, action.label(), is_enabled, commands);
    }
}

pub fn canvas_menu(ui: &mut Ui, commands: &mut Vec<Command>) {
    entries(
        ui,
        &[Action::AddNode, Action::AddLayer, Action::AddNote, Action::Paste],
        true,
        commands,
    );
    ui.separator();
    entries(ui, &[Action::SelectAll, Action::FrameAll, Action::Tidy], true, commands);
}

pub fn node_menu(ui: &mut Ui, commands: &mut Vec<Command>) {
    entries(
        ui,
        &[Action::Extend, Action::AddChild, Action::Bypass, Action::Scenery, Action::Solo],
        true,
        commands,
    );
    ui.separator();
    entries(
        ui,
        &[Action::Collapse, Action::Preview, Action::AddFrame, Action::LeaveFrame],
        true,
        commands,
    );
    entries(ui, &[Action::MakeGroup, Action::Ungroup], true, commands);
    ui.separator();
    entries(ui, &[Action::Cut, Action::Copy, Action::Duplicate, Action::Delete], true, commands);
}

pub fn camera_menu(ui: &mut Ui, commands: &mut Vec<Command>) {
    entries(ui, &[Action::FrameEffect, Action::SavedView, Action::SaveView], true, commands);
}
