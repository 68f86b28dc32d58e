//! The examples, with their pictures, by their use.

use super::modal;
use crate::app::theme;
use crate::examples::{self, Category, Example};
use egui::{
    Align2, Color32, ColorImage, Context, FontId, Key, Rect, RichText, ScrollArea, Sense, Stroke,
    StrokeKind, TextEdit, TextureHandle, Ui, Vec2, pos2, vec2,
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

struct Tile {
    example: Example,
    picture: Option<TextureHandle>,
}

pub struct Gallery {
    tiles: Vec<Tile>,
    query: String,
    /// The only one that is shown.
    category: Option<Category>,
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
        let tile = |example: Example| Tile { example, picture: picture(example.name) };
        Self {
            tiles: examples::gallery().map(tile).collect(),
            query: String::new(),
            category: None,
        }
    }

    pub fn show(&mut self, context: &Context) -> Outcome {
        let room = context.content_rect().size() - vec2(120.0, 210.0);
        let columns = ((room.x / (PICTURE.x + GAP)) as usize).clamp(1, 7);
        let shown = modal(context, "Examples", columns as f32 * (PICTURE.x + GAP) + 4.0, |ui| {
            let is_entered = self.filters(ui);
            let is_wanted = |tile: &&Tile| {
                tile.example.matches(&self.query)
                    && self.category.is_none_or(|category| category == tile.example.category)
            };
            let found = Vec::from_iter(self.tiles.iter().filter(is_wanted));
            let first = found.first().filter(|_| is_entered);
            let mut chosen =
                first.and_then(|it| examples::path(it.example.name)).map(Outcome::Chosen);
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            // The height is fixed, so that the field stays put while the list shrinks.
            let area = ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y);
            area.auto_shrink(false)
                .id_salt((&self.query, self.category.map(Category::title)))
                .show(ui, |ui| {
                    if found.is_empty() {
                        ui.weak("No example matches.");
                    }
                    for section in found.chunk_by(|a, b| a.example.category == b.example.category) {
                        ui.label(
                            RichText::new(section[0].example.category.title()).size(15.0).strong(),
                        );
                        for tiles in section.chunks(columns) {
                            chosen = ui.horizontal(|ui| row(ui, tiles)).inner.or(chosen.take());
                        }
                    }
                });
            if ui.button("Close").clicked() {
                Outcome::Cancelled
            } else {
                chosen.unwrap_or(Outcome::Waiting)
            }
        });
        shown.unwrap_or(Outcome::Cancelled)
    }

    /// The search field and the categories. Returns whether Enter ends a search.
    fn filters(&mut self, ui: &mut Ui) -> bool {
        let shown = ui.horizontal(|ui| {
            let field =
                TextEdit::singleline(&mut self.query).hint_text("Search: fire, gun, spell, loop…");
            let field = theme::name(ui.add(field.desired_width(240.0)), "Search examples");
            let is_entered = field.lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
            if ui.memory(|it| it.focused().is_none()) {
                field.request_focus();
            }
            ui.selectable_value(&mut self.category, None, "All");
            for category in Category::ALL {
                let button =
                    ui.selectable_value(&mut self.category, Some(category), category.title());
                theme::name(button, format_args!("Only {}", category.title()));
            }
            is_entered
        });
        shown.inner && !self.query.trim().is_empty()
    }
}

fn row(ui: &mut Ui, tiles: &[&Tile]) -> Option<Outcome> {
    let mut chosen = None;
    for Tile { example: Example { name, .. }, picture } in tiles {
        let tile = tile(ui, name, picture.as_ref());
        if add_button(ui, name, tile.rect) {
            chosen = examples::path(name).map(Outcome::Added);
        } else if tile.clicked() {
            chosen = examples::path(name).map(Outcome::Chosen);
        }
    }
    chosen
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
