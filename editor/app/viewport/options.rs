//! How the viewport draws.

use crate::app::fields::{self, NumberField};
use crate::app::panels::labelled;
use egui::{Id, Ui};
use emberwire_runtime::Camera;
use emberwire_runtime::render::{Anaglyph, Stage};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Stereo {
    #[default]
    Off,
    RedCyan,
    RedGreen,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub background: [f32; 3],
    /// Whether gray squares take the background's place.
    pub checkerboard: bool,
    /// Whether a person stands by, for scale.
    pub figure: bool,
    pub exposure: f32,
    pub bloom: f32,
    pub grid: bool,
    pub colliders: bool,
    /// Whether the shapes of nodes that are not selected show too.
    pub shapes: bool,
    /// These two are for a look at something, and would only puzzle at the next start.
    #[serde(skip)]
    pub overdraw: bool,
    #[serde(skip)]
    pub stereo: Stereo,
}

impl Default for Options {
    fn default() -> Self {
        let Stage { background, exposure, bloom, .. } = Stage::default();
        let stereo = Stereo::Off;
        Self {
            background,
            exposure,
            bloom,
            checkerboard: false,
            figure: false,
            grid: true,
            colliders: true,
            shapes: true,
            overdraw: false,
            stereo,
        }
    }
}

impl Options {
    /// The settings that a baked picture shares with the viewport.
    pub fn stage(&self) -> Stage {
        let mut stage = Stage::default();
        (stage.background, stage.exposure, stage.bloom) =
            (self.background, self.exposure, self.bloom);
        stage.overdraw = self.overdraw;
        stage.anaglyph = match self.stereo {
            Stereo::Off => None,
            Stereo::RedCyan => Some(Anaglyph::RedCyan),
            Stereo::RedGreen => Some(Anaglyph::RedGreen),
        };
        stage
    }

    pub(super) fn show(&mut self, ui: &mut Ui, camera: &mut Camera) {
        ui.set_width(250.0);
        labelled(ui, "Background", |ui| {
            let [red, green, blue] = self.background.map(f64::from);
            if let Some([red, green, blue, _]) = fields::color_field(
                ui,
                Id::new("background"),
                "Background color",
                [red, green, blue, 1.0],
            ) {
                (self.background, self.checkerboard) =
                    ([red, green, blue].map(|channel| channel as f32), false);
            }
        });
        let field = NumberField::new;
        for (label, field, value) in [
            (
                "Exposure",
                field("Exposure in stops").slider([-4.0, 4.0]).limits([-16.0, 16.0]),
                &mut self.exposure,
            ),
            (
                "Bloom",
                field("Amount of bloom").slider([0.0, 4.0]).limits([0.0, 16.0]),
                &mut self.bloom,
            ),
            match &mut camera.orthographic {
                Some(height) => (
                    "Height of view",
                    field("Meters of view").slider([0.5, 30.0]).limits([1e-3, 1e6]).unit("m"),
                    height,
                ),
                None => (
                    "Field of view",
                    field("Degrees of view").slider([10.0, 120.0]).limits([5.0, 150.0]).unit("°"),
                    &mut camera.fov,
                ),
            },
        ] {
            let changed = labelled(ui, label, |ui| field.show(ui, Id::new(label), (*value).into()));
            *value = changed.map_or(*value, |changed| changed as f32);
        }
        ui.separator();
        let mut is_orthographic = camera.orthographic.is_some();
        if ui
            .checkbox(&mut is_orthographic, "Orthographic")
            .on_hover_text("Parallel lines of sight, as in a 2D game.")
            .changed()
        {
            camera.orthographic = is_orthographic.then(|| super::lens::height_shown(camera));
        }
        ui.checkbox(&mut camera.ground, "Ground");
        ui.checkbox(&mut self.grid, "Grid");
        ui.checkbox(&mut self.colliders, "Solid colliders");
        ui.checkbox(&mut self.shapes, "Shapes of all nodes");
        ui.checkbox(&mut self.overdraw, "Overdraw").on_hover_text(
            "How many particles cover each pixel: blue 1, green 4, yellow 16, red 64, white 256.",
        );
        ui.horizontal(|ui| {
            ui.label("Stereo");
            for (stereo, label) in [
                (Stereo::Off, "Off"),
                (Stereo::RedCyan, "Red-cyan"),
                (Stereo::RedGreen, "Red-green"),
            ] {
                ui.selectable_value(&mut self.stereo, stereo, label);
            }
        });
        ui.separator();
        if ui.button("Reset the picture").clicked() {
            *self = Self::default();
        }
    }
}
