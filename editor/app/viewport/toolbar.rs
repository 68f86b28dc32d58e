//! The buttons over the viewport.

use super::{Options, Viewport, lens};
use crate::app::commands::Command;
use crate::app::playback::{Motion, Placement, Timeline};
use crate::app::{menus, theme};
use egui::{PopupCloseBehavior, Response, Ui};
use emberwire_runtime::Camera;
use glam::Vec3;

/// A daylit sky, in linear light.
const BRIGHT: [f32; 3] = [0.5, 0.6, 0.72];

fn toggle(ui: &mut Ui, label: &str, is_on: bool, hint: &str) -> Response {
    ui.add(egui::Button::new(label).selected(is_on)).on_hover_text(hint)
}

impl Viewport {
    pub(super) fn show_toolbar(
        &mut self,
        ui: &mut Ui,
        options: &mut Options,
        timeline: &mut Timeline,
        commands: &mut Vec<Command>,
    ) {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::PANEL.gamma_multiply(0.85);
        let display =
            toggle(ui, "Display", self.is_showing_options, "Exposure, bloom, overdraw, stereo");
        self.is_showing_options ^= display.clicked();
        // Not a menu, which would close when the color picker opens from it.
        let behavior = match egui::Popup::is_any_open(ui) {
            true => PopupCloseBehavior::IgnoreClicks,
            false => PopupCloseBehavior::CloseOnClickOutside,
        };
        let popup = egui::Popup::from_response(&display).open_bool(&mut self.is_showing_options);
        popup.close_behavior(behavior).show(|ui| options.show(ui, &mut self.camera));

        ui.menu_button("Backdrop", |ui| backdrop_menu(ui, options));
        ui.menu_button("Camera", |ui| menus::camera_menu(ui, commands));
        if toggle(
            ui,
            "2D",
            lens::is_2d(&self.camera),
            "Looks along −Z with parallel lines of sight.",
        )
        .clicked()
        {
            self.toggle_2d();
        }
        options.figure ^=
            toggle(ui, "Figure", options.figure, "A person of 1.8 m, for scale.").clicked();
        ui.menu_button("Motion", |ui| self.motion_menu(ui, timeline));
        let hint = "Drag in the viewport to carry the effect about. Ctrl+drag always does.";
        self.is_carrying ^= toggle(ui, "Drag", self.is_carrying, hint).clicked();
        let placement = timeline.placement();
        if placement.center != Vec3::ZERO && ui.button("Put back").clicked() {
            timeline.place(Placement { center: Vec3::ZERO, ..placement });
        }
    }

    fn toggle_2d(&mut self) {
        let camera = &mut self.camera;
        if lens::is_2d(camera) {
            let Camera { yaw, pitch, orthographic, ground, .. } =
                self.camera_in_3d.take().unwrap_or_default();
            (camera.yaw, camera.pitch, camera.orthographic, camera.ground) =
                (yaw, pitch, orthographic, ground);
        } else {
            self.camera_in_3d = Some(*camera);
            camera.orthographic = Some(lens::height_shown(camera));
            (camera.yaw, camera.pitch, camera.ground) = (0.0, 0.0, false);
        }
    }

    fn motion_menu(&mut self, ui: &mut Ui, timeline: &mut Timeline) {
        let placement = timeline.placement();
        for (motion, label) in [
            (Motion::Still, "Still"),
            (Motion::Circle, "Circle"),
            (Motion::Hand, "In a swinging hand"),
            (Motion::Feet, "At running feet"),
            (Motion::Projectile, "As a projectile"),
        ] {
            if ui.selectable_label(placement.motion == motion, label).clicked() {
                let mut placement =
                    Placement { motion, radius: self.camera.distance / 5.0, ..placement };
                if motion.has_figure() {
                    placement.center.y = 0.0;
                }
                timeline.place(placement);
                if motion.has_figure() {
                    self.frame_motion(placement);
                    // Or the effect would streak from where it was.
                    timeline.seek_to(if timeline.is_playing { 0.0 } else { timeline.time() });
                }
            }
        }
    }
}

fn backdrop_menu(ui: &mut Ui, options: &mut Options) {
    let dark = Options::default().background;
    for (label, backdrop) in
        [("Dark", (dark, false)), ("Bright", (BRIGHT, false)), ("Checkerboard", ([0.13; 3], true))]
    {
        if ui
            .selectable_label((options.background, options.checkerboard) == backdrop, label)
            .clicked()
        {
            (options.background, options.checkerboard) = backdrop;
        }
    }
}
