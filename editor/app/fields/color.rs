//! A linear color that may be brighter than white: a hue to pick, and an intensity.

use super::{NumberField, cells, text_field};
use crate::app::theme;
use egui::color_picker::{self, Alpha};
use egui::ecolor::Hsva;
use egui::{
    Align2, Color32, FontId, Id, Popup, PopupCloseBehavior, Rect, RectAlign, Rgba, Sense, Stroke,
    StrokeKind, Ui,
};

const PICKER_WIDTH: f32 = 280.0;

/// How many times brighter than white a color is, and at least 1.
fn intensity_of(color: [f64; 4]) -> f64 {
    color[..3].iter().fold(1.0, |most, &channel| channel.max(most))
}

/// A color as a screen can show it: its hue is kept, and its brightness held at white's.
pub fn displayed(color: [f64; 4]) -> Color32 {
    let [red, green, blue, _] =
        color.map(|channel| (channel / intensity_of(color)).max(0.0) as f32);
    Color32::from(Rgba::from_rgb(red, green, blue)).gamma_multiply(color[3].clamp(0.0, 1.0) as f32)
}

/// Takes the rest of the line.
pub fn color_field(ui: &mut Ui, id: Id, name: &str, color: [f64; 4]) -> Option<[f64; 4]> {
    let [cell] = cells(ui);
    color_swatch(ui, id, cell, name, color)
}

/// A patch of the color that opens a picker.
pub fn color_swatch(ui: &Ui, id: Id, cell: Rect, name: &str, color: [f64; 4]) -> Option<[f64; 4]> {
    let response = theme::name(ui.interact(cell, id, Sense::click()), name);
    let (painter, shown) = (ui.painter(), displayed([color[0], color[1], color[2], 1.0]));
    painter.rect_filled(cell, 0.0, shown);
    if color[3] < 1.0 {
        // The end shows its alpha.
        color_picker::show_color_at(
            painter,
            displayed(color),
            cell.with_min_x(cell.right() - cell.width() / 4.0),
        );
    }
    let outline = if response.hovered() { theme::TEXT } else { theme::FIELD };
    painter.rect_stroke(cell, 1.0, Stroke::new(1.0, outline), StrokeKind::Inside);
    if intensity_of(color) > 1.0 {
        let ink = if shown.intensity() > 0.45 { Color32::BLACK } else { Color32::WHITE };
        let text = format!("×{}", theme::number(theme::rounded(intensity_of(color), 1)));
        let font = FontId::proportional((cell.height() * 0.7).round());
        painter.text(cell.center(), Align2::CENTER_CENTER, text, font, ink);
    }
    let mut popup = Popup::from_toggle_button_response(&response);
    // From a panel it opens over the canvas, to leave the effect in sight.
    let panel = ui.clip_rect().left();
    if panel > PICKER_WIDTH + 20.0 {
        popup = popup.anchor(cell.with_min_x(panel)).align(RectAlign::LEFT_END);
        popup = popup.align_alternatives(&[RectAlign::LEFT, RectAlign::LEFT_START]);
    }
    popup
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| picker(ui, id, color))?
        .inner
}

/// A color as the picker holds it. Black and gray have no hue, so it is kept between frames.
#[derive(Clone, Copy)]
struct Picked {
    hue: Hsva,
    intensity: f64,
    color: [f64; 4],
}

fn picker(ui: &mut Ui, id: Id, color: [f64; 4]) -> Option<[f64; 4]> {
    let kept = ui.data(|data| data.get_temp::<Picked>(id)).filter(|kept| kept.color == color);
    let mut picked = kept.unwrap_or_else(|| {
        let intensity = intensity_of(color);
        let mut hue = Hsva::from_rgb([0, 1, 2].map(|it| (color[it] / intensity).max(0.0) as f32));
        hue.a = color[3].clamp(0.0, 1.0) as f32;
        Picked { hue, intensity, color }
    });
    ui.set_width(PICKER_WIDTH);
    ui.spacing_mut().slider_width = PICKER_WIDTH;
    let mut is_changed = color_picker::color_picker_hsva_2d(ui, &mut picked.hue, Alpha::OnlyBlend);
    ui.horizontal(|ui| {
        ui.label("Intensity").on_hover_text("Above 1, a color is brighter than white, and glows.");
        let field = NumberField::new("Intensity").slider([1.0, 20.0]).limits([0.0, 1e6]).unit("×");
        if let Some(intensity) = field.show(ui, id.with("intensity"), picked.intensity) {
            (picked.intensity, is_changed) = (intensity, true);
        }
    });
    ui.horizontal(|ui| {
        ui.label("Hex");
        let [red, green, blue] = picked.hue.to_srgb();
        let hex = format!("#{red:02x}{green:02x}{blue:02x}");
        let typed = text_field(ui, id.with("hex"), "Hex", &hex);
        let typed = typed.map(|hex| format!("#{}", hex.trim().trim_start_matches('#')));
        if let Some(typed) = typed.and_then(|hex| Color32::from_hex(&hex).ok()) {
            (picked.hue, is_changed) = (Hsva { a: picked.hue.a, ..typed.to_opaque().into() }, true);
        }
    });
    if is_changed {
        let [red, green, blue] = picked.hue.to_rgb().map(|it| f64::from(it) * picked.intensity);
        picked.color = [red, green, blue, picked.hue.a.into()].map(|it| theme::rounded(it, 4));
    }
    ui.weak(format!("Linear {}", theme::numbers(&picked.color)));
    ui.data_mut(|data| data.insert_temp(id, picked));
    (picked.color != color).then_some(picked.color)
}
