//! The examples, with their pictures.

use super::modal;
use crate::app::theme;
use crate::examples;
use egui::{
    Align2, Color32, ColorImage, Context, FontId, Rect, Sense, Stroke, StrokeKind, TextureHandle,
    Ui, Vec2, pos2, vec2,
};
use std::path::PathBuf;

const PICTURE: Vec2 = vec2(176.0, 110.0);
const CAPTION: f32 = 24.0;
const GAP: f32 = 8.0;

pub enum Outcome {
    Waiting,
    Cancelled,
    Chosen(PathBuf),
    /// Its layers are wanted in the open graph.
    Added(PathBuf),
}

pub struct Gallery {
    tiles: Vec<(&'static str, Option<TextureHandle>)>,
}

impl Gallery {
    pub fn new(context: &Context) -> Self {
        let picture = |name: &str| {
            let picture = image::load_from_memory(examples::thumbnail(name)?).ok()?.into_rgb8();
            let size = [picture.width() as usize, picture.height() as usize];
            Some(context.load_texture(
                name,
                ColorImage::from_rgb(size, &picture),
                Default::default(),
            ))
        };
        Self { tiles: examples::names().map(|name| (name, picture(name))).collect() }
    }

    pub fn show(&self, context: &Context) -> Outcome {
        let room = context.content_rect().size() - vec2(120.0, 170.0);
        let columns =
            ((room.x / (PICTURE.x + GAP)) as usize).min(self.tiles.len().max(3)).clamp(1, 7);
        let rows = self.tiles.len().div_ceil(columns);
        let height = (rows as f32 * (PICTURE.y + CAPTION + GAP)).min(room.y);
        let shown = modal(context, "Examples", columns as f32 * (PICTURE.x + GAP) + 4.0, |ui| {
            let mut chosen = None;
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(
                ui,
                |ui| {
                    for row in self.tiles.chunks(columns) {
                        ui.horizontal(|ui| {
                            for (name, picture) in row {
                                let tile = tile(ui, name, picture.as_ref());
                                if add_button(ui, name, tile.rect) {
                                    chosen = examples::path(name).map(Outcome::Added);
                                } else if tile.clicked() {
                                    chosen = examples::path(name).map(Outcome::Chosen);
                                }
                            }
                        });
                    }
                },
            );
            if ui.button("Close").clicked() {
                Outcome::Cancelled
            } else {
                chosen.unwrap_or(Outcome::Waiting)
            }
        });
        shown.unwrap_or(Outcome::Cancelled)
    }
}

/// In a tile's caption. Returns whether it is clicked.
fn add_button(ui: &mut Ui, name: &str, tile: Rect) -> bool {
    let place = Align2::RIGHT_BOTTOM.align_size_within_rect(vec2(22.0, 20.0), tile.shrink(2.0));
    let button = theme::name(
        ui.place(place, egui::Button::new("+")),
        format_args!("Add the layers of {}", theme::title(name)),
    );
    button.on_hover_text("Add its layers to the open graph").clicked()
}

fn tile(ui: &mut Ui, name: &str, picture: Option<&TextureHandle>) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(PICTURE + vec2(0.0, CAPTION), Sense::click());
    let (frame, title) = (Rect::from_min_size(rect.min, PICTURE), theme::title(name));
    let top_corners = egui::CornerRadius { nw: 5, ne: 5, sw: 0, se: 0 };
    ui.painter().rect_filled(rect, 5.0, theme::CARD);
    if let Some(picture) = picture {
        // Cropped to fill the frame.
        let size = picture.size_vec2();
        let shown =
            Rect::from_center_size(pos2(0.5, 0.5), PICTURE / size / (PICTURE / size).max_elem());
        egui::Image::new(picture).uv(shown).corner_radius(top_corners).paint_at(ui, frame);
    } else {
        ui.painter().rect_filled(frame, top_corners, theme::CANVAS);
        let initial: String = title.chars().take(1).collect();
        ui.painter().text(
            frame.center(),
            Align2::CENTER_CENTER,
            initial,
            FontId::proportional(48.0),
            theme::FILL,
        );
    }
    let middle = rect.center_bottom() - vec2(0.0, CAPTION / 2.0);
    ui.painter().text(
        middle,
        Align2::CENTER_CENTER,
        &title,
        FontId::proportional(13.0),
        theme::TEXT,
    );
    let outline = if response.hovered() || response.has_focus() {
        theme::ACCENT
    } else {
        Color32::TRANSPARENT
    };
    ui.painter().rect_stroke(rect, 5.0, Stroke::new(2.0, outline), StrokeKind::Inside);
    theme::name(response, format_args!("Open {title}"))
}
