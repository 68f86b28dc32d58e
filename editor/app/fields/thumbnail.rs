//! Small pictures of textures.

use crate::app::theme;
use egui::{Color32, ColorImage, Sense, TextureHandle, TextureOptions, Ui, Vec2};
use emberwire_runtime::Texture;
use std::sync::Arc;

/// The most pixels along a side that are uploaded.
const SIDE: u32 = 192;

/// Keeps the picture of the texture that was shown last.
#[derive(Default)]
pub struct Thumbnails(Option<(Arc<Texture>, TextureHandle)>);

impl Thumbnails {
    pub fn show(&mut self, ui: &mut Ui, texture: Arc<Texture>) {
        let kept = self.0.take().filter(|(kept, _)| Arc::ptr_eq(kept, &texture));
        let (texture, handle) = self.0.insert(kept.unwrap_or_else(|| {
            let handle = ui.load_texture("thumbnail", shrunk(&texture), TextureOptions::LINEAR);
            (texture, handle)
        }));
        ui.horizontal(|ui| {
            let size = handle.size_vec2() * 64.0 / handle.size_vec2().max_elem();
            let (rect, response) =
                ui.allocate_exact_size(size.max(Vec2::splat(4.0)), Sense::hover());
            ui.painter().rect_filled(rect, 3.0, Color32::BLACK);
            egui::Image::new(&*handle).paint_at(ui, rect);
            theme::name(response, "Texture thumbnail").on_hover_ui(|ui| {
                ui.add(egui::Image::new(&*handle).bg_fill(Color32::BLACK));
            });
            ui.weak(format!("{} × {}", texture.width, texture.height));
        });
    }
}

fn shrunk(texture: &Texture) -> ColorImage {
    let stride = texture.width.max(texture.height).div_ceil(SIDE).max(1) as usize;
    let rows = texture.pixels.chunks(texture.width.max(1) as usize).step_by(stride);
    let pixels: Vec<u8> =
        rows.flat_map(|row| row.iter().step_by(stride)).flatten().copied().collect();
    let size = [texture.width, texture.height].map(|side| (side as usize).div_ceil(stride));
    ColorImage::from_rgba_unmultiplied(size, &pixels)
}
