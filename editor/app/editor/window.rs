//! Divides the window among the canvas, the viewport and the panels.

use super::Editor;
use crate::app::canvas::Sheet;
use crate::app::commands::{Action, Command};
use crate::app::panels::inspector::Inspector;
use crate::app::panels::{controls, keys, listing, particle, problems, systems, transport};
use crate::app::preferences::Tab;
use crate::app::preview::Preview;
use crate::app::swatches::Subject;
use crate::app::tracks::{self, Score};
use crate::app::viewport::Scene;
use crate::app::workspace::Level;
use crate::app::{menu_bar, theme};
use egui::{Align2, CursorIcon, Frame, Id, Panel, Rect, Sense, Stroke, Ui, UiBuilder, vec2};

/// A border between two parts of the window, which can be dragged.
struct Split {
    name: &'static str,
    /// 0 divides a width, and 1 a height.
    axis: usize,
    /// The least room on either side.
    least: [f32; 2],
}

/// The height of the timeline's buttons, with its margins.
const TRANSPORT: f32 = 36.0;
const CANVAS: Split = Split { name: "Canvas border", axis: 0, least: [440.0, 480.0] };
const TIMELINE: Split =
    Split { name: "Timeline border", axis: 1, least: [160.0, TRANSPORT + 44.0] };
const VIEWPORT: Split = Split { name: "Viewport border", axis: 1, least: [220.0, 120.0] };
const INSPECTOR: Split = Split { name: "Inspector border", axis: 0, least: [260.0, 215.0] };

impl Split {
    fn parts(&self, whole: Rect, share: f32) -> [Rect; 2] {
        let length = whole.size()[self.axis];
        let first = (length * share).min(length - self.least[1]).max(self.least[0]).min(length);
        let [mut before, mut after] = [whole; 2];
        before.max[self.axis] = (whole.min[self.axis] + first).round();
        after.min[self.axis] = before.max[self.axis];
        [before, after]
    }

    /// Comes after the parts' own widgets, to lie over them.
    fn show(&self, ui: &Ui, whole: Rect, share: &mut f32) {
        let [_, mut line] = self.parts(whole, *share);
        line.max[self.axis] = line.min[self.axis];
        let response =
            theme::name(ui.interact(line.expand(3.0), Id::new(self.name), Sense::DRAG), self.name);
        let cursor = [CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][self.axis];
        let response = response.on_hover_and_drag_cursor(cursor);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            *share = ((pointer - whole.min)[self.axis] / whole.size()[self.axis]).clamp(0.0, 1.0);
        }
        let color =
            if response.hovered() || response.dragged() { theme::ACCENT } else { theme::LINE };
        ui.painter().line_segment([line.min, line.max], Stroke::new(1.0, color));
    }
}

fn part(ui: &mut Ui, name: &str, rect: Rect, margin: f32) -> Ui {
    let mut part = ui.new_child(UiBuilder::new().id(Id::new(name)).max_rect(rect.shrink(margin)));
    part.set_clip_rect(rect);
    part
}

impl Editor {
    pub(super) fn show_window(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        Panel::top("menus").show(ui, |ui| {
            menu_bar::menu_bar(ui, &self.workspace, &self.preferences.recent, commands);
        });
        let (whole, splits) = (ui.available_rect_before_wrap(), self.preferences.splits);
        let [main, side] = CANVAS.parts(whole, splits.canvas);
        let tracks =
            if self.preferences.hides_tracks { 0 } else { self.preview.timeline.tracks().len() };
        let share =
            splits.timeline.max(1.0 - (TRANSPORT + tracks::height(tracks) + 1.0) / main.height());
        let [canvas, timeline] = TIMELINE.parts(main, share);
        let [viewport, below] = VIEWPORT.parts(side, splits.viewport);
        let [inspector, tabs] = INSPECTOR.parts(below, splits.inspector);
        for panel in [timeline, below] {
            ui.painter().rect_filled(panel, 0.0, theme::PANEL);
        }

        // The fields come first, so that one that is left by a click elsewhere still gets to enter
        // its value before the selection changes.
        self.show_inspector(&mut part(ui, "inspector", inspector, 8.0), commands);
        self.show_tabs(&mut part(ui, "tabs", tabs, 8.0), commands);
        self.show_timeline(&mut part(ui, "timeline", timeline, 6.0), commands);
        let (Level { file, selection, .. }, library) = self.workspace.top_and_library();
        let scene =
            Scene { graph: file.document.graph(), selection, preview: &mut self.preview, library };
        self.viewport.show(
            &mut part(ui, "scene", viewport, 0.0),
            scene,
            &mut self.preferences.viewport,
            commands,
        );
        self.show_graph(&mut part(ui, "graph", canvas, 0.0), commands);

        let splits = &mut self.preferences.splits;
        CANVAS.show(ui, whole, &mut splits.canvas);
        let mut dragged = share;
        TIMELINE.show(ui, main, &mut dragged);
        splits.timeline = if dragged == share { splits.timeline } else { dragged };
        VIEWPORT.show(ui, side, &mut splits.viewport);
        INSPECTOR.show(ui, below, &mut splits.inspector);
        self.show_listing(ui, canvas);
        let (graph, diagram) = (self.workspace.top().file.document.graph(), &self.preview.diagram);
        self.enlarged
            .take_if(|input| keys::show(ui, canvas, input, graph, diagram, commands).is_none());
        if self.preview.timeline.wants_frame() && !self.is_baking() {
            ui.request_repaint();
        }
    }

    fn show_timeline(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        transport::show(ui, &mut self.preview.timeline, commands);
        let Level { file, selection, solo, .. } = self.workspace.top();
        let mut score =
            Score { graph: file.document.graph(), selection, solo, preview: &mut self.preview };
        self.tracks.show(ui, &mut score, commands);
    }

    fn show_inspector(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        if self.workspace.is_plan() {
            ui.heading("Plan");
            ui.label("A plan is a compiled effect. It plays here, and its parameters can be tried, but it has no nodes to edit. Open its graph for that.");
            return;
        }
        let (Level { file, selection, group, .. }, library) = self.workspace.top_and_library();
        let is_group = group.is_some();
        let (graph, thumbnails) = (file.document.graph(), &mut self.thumbnails);
        Inspector { graph, is_group, preview: &self.preview, library, thumbnails, commands }
            .show(ui, selection);
    }

    fn show_tabs(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let tab = &mut self.preferences.tab;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for (each, label) in [
                (Tab::Parameters, "Parameters"),
                (Tab::Systems, "Systems"),
                (Tab::Particle, "Particle"),
            ] {
                ui.selectable_value(tab, each, label);
            }
        });
        ui.add_space(2.0);
        let (preview, graph) = (&mut self.preview, self.workspace.top().file.document.graph());
        egui::ScrollArea::vertical().id_salt(*tab as u8).auto_shrink(false).show(
            ui,
            |ui| match tab {
                Tab::Parameters => controls::show(ui, &mut preview.timeline, graph, commands),
                Tab::Systems => {
                    let stats = preview.timeline.inspect(|it| systems::show(ui, it, commands));
                    if stats.is_none() {
                        ui.weak("The effect has stopped.");
                    }
                }
                Tab::Particle => particle::show(ui, &mut preview.trace),
            },
        );
    }

    fn show_graph(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let strip = Frame::new().fill(theme::PANEL).inner_margin(vec2(8.0, 5.0));
        if self.workspace.is_plan() {
            let plan = self.preview.timeline.plan();
            let text = self.listing.get_or_insert_with(|| plan.to_string());
            Frame::new().inner_margin(12.0).show(ui, |ui| listing::show(ui, text));
            return self.show_notice(ui, ui.max_rect());
        }
        if self.workspace.file().is_outdated {
            Panel::top("outdated")
                .frame(strip.fill(theme::FILL))
                .show(ui, |ui| self.show_outdated(ui, commands));
        }
        let preview = &self.preview;
        if preview.remarks.iter().len() > 0 {
            let height = problems::height(&preview.remarks) + strip.total_margin().sum().y;
            let panel = Panel::bottom("problems").frame(strip).exact_size(height);
            panel.show(ui, |ui| problems::show(ui, &preview.remarks, commands));
        }
        let (Level { file, canvas, selection, solo, .. }, library) =
            self.workspace.top_and_library();
        let (graph, Preview { changes, diagram, timeline, .. }) = (file.document.graph(), preview);
        let subject =
            Subject { revision: *changes, graph, diagram, timeline, span: timeline.span() };
        let sight = canvas.detailed();
        self.swatches.update(ui, &subject, sight, library);
        let sheet = Sheet {
            revision: *changes,
            graph,
            swatches: &self.swatches,
            has_minimap: !self.preferences.hides_minimap,
            diagram: &preview.diagram,
            templates: &self.templates,
            remarks: &preview.remarks,
            solo,
            muted: &preview.muted,
            value_of: &|output| preview.value_text(output),
            shows_values: preview.trace.as_ref().is_some_and(|trace| trace.now.is_some()),
        };
        let rect = ui.available_rect_before_wrap();
        canvas.show(&mut part(ui, "sheet", rect, 0.0), &sheet, selection, commands);
        if canvas.detailed() != sight {
            ui.request_repaint();
        }
        self.show_notice(ui, rect);
    }

    fn show_outdated(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let file = &mut self.workspace.level_mut(self.workspace.file_depth()).0.file;
        ui.horizontal(|ui| {
            ui.colored_label(
                theme::TEXT,
                "The file has changed on disk, but you have unsaved edits.",
            );
            if ui.button("Reload").on_hover_text("Undo brings your edits back.").clicked() {
                commands.push(Action::Revert.into());
            }
            file.is_outdated &= !ui.button("Keep mine").clicked();
        });
    }

    fn show_notice(&mut self, ui: &Ui, canvas: Rect) {
        self.notice.take_if(|notice| notice.until <= ui.time());
        let Some(notice) = &self.notice else { return };
        ui.request_repaint_after_secs((notice.until - ui.time()) as f32);
        let area = egui::Area::new(Id::new(("notice", &notice.text)))
            .pivot(Align2::CENTER_BOTTOM)
            .interactable(false);
        area.fade_in(false).fixed_pos(canvas.center_bottom() - vec2(0.0, 14.0)).show(ui, |ui| {
            Frame::popup(ui.style()).inner_margin(vec2(12.0, 7.0)).show(ui, |ui| {
                ui.set_max_width((canvas.width() - 60.0).max(100.0));
                ui.colored_label(
                    if notice.is_complaint { theme::ERROR } else { theme::TEXT },
                    &notice.text,
                );
            });
        });
    }

    fn show_listing(&mut self, ui: &Ui, canvas: Rect) {
        let plan = self.preview.timeline.plan();
        let window = egui::Window::new("Compiled plan")
            .open(&mut self.is_showing_listing)
            .collapsible(false);
        window.default_rect(canvas.shrink(60.0)).show(ui, |ui| {
            listing::show(ui, self.listing.get_or_insert_with(|| plan.to_string()));
        });
    }
}
