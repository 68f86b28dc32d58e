//! A number that is dragged or typed, filled like a slider where it has a usual range.

use super::cells;
use crate::app::theme;
use egui::{Color32, Direction, FontId, Id, Layout, Rect, Stroke, Ui, UiBuilder, Vec2};
use emberwire_nodes::Input;

#[derive(Clone)]
pub struct NumberField<'a> {
    name: &'a str,
    unit: &'a str,
    slider: Option<[f64; 2]>,
    limits: [f64; 2],
    is_whole: bool,
    variation: f64,
    zero: Option<&'static str>,
    prefix: &'static str,
    font: FontId,
}

impl<'a> NumberField<'a> {
    pub fn new(name: &'a str) -> Self {
        let font = FontId::proportional(13.0);
        Self {
            name,
            unit: "",
            slider: None,
            limits: [-1e15, 1e15],
            is_whole: false,
            variation: 0.0,
            zero: None,
            prefix: "",
            font,
        }
    }

    pub fn of(input: &Input, name: &'a str) -> Self {
        let limits = input.limits.map(|limit| limit.clamp(-1e15, 1e15));
        Self {
            unit: input.unit,
            slider: input.slider,
            limits,
            is_whole: input.whole,
            ..Self::new(name)
        }
    }

    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn unit(self, unit: &'a str) -> Self {
        Self { unit, ..self }
    }

    /// The usual range. A drag or a typed number may leave it.
    pub fn slider(self, span: [f64; 2]) -> Self {
        Self { slider: Some(span).filter(|[low, high]| low < high), ..self }
    }

    pub fn limits(self, limits: [f64; 2]) -> Self {
        Self { limits, ..self }
    }

    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub fn font(self, font: FontId) -> Self {
        Self { font, ..self }
    }

    /// Shows a variation after the number, in place of the unit.
    pub fn give_or_take(self, variation: f64) -> Self {
        Self { variation, ..self }
    }

    /// Says what the number is, where it has no label beside it.
    pub fn prefix(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    /// Shows a word in place of 0.
    pub fn zero_means(self, word: &'static str) -> Self {
        Self { zero: Some(word), ..self }
    }

    /// Takes the rest of the line.
    pub fn show(&self, ui: &mut Ui, id: Id, value: f64) -> Option<f64> {
        let [cell] = cells(ui);
        self.show_in(ui, id, cell, value)
    }

    pub fn show_in(&self, ui: &mut Ui, id: Id, cell: Rect, value: f64) -> Option<f64> {
        let radius = cell.height() / 6.0;
        ui.painter().rect_filled(cell, radius, theme::FIELD);
        if let Some([low, high]) = self.slider {
            let x_of = |number: f64| {
                cell.left() + ((number - low) / (high - low)).clamp(0.0, 1.0) as f32 * cell.width()
            };
            let filled = cell.with_min_x(x_of(value.min(0.0))).with_max_x(x_of(value.max(0.0)));
            ui.painter_at(filled).rect_filled(cell, radius, theme::FILL);
        }

        let layout = Layout::centered_and_justified(Direction::LeftToRight);
        let mut ui = ui.new_child(UiBuilder::new().id(id).max_rect(cell).layout(layout));
        ui.shrink_clip_rect(cell);
        let style = ui.style_mut();
        style.override_font_id = Some(self.font.clone());
        style.spacing.interact_size = cell.size();
        style.spacing.button_padding = Vec2::ZERO;
        let widgets = &mut style.visuals.widgets;
        widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
        for widget in [&mut widgets.hovered, &mut widgets.active] {
            widget.weak_bg_fill = Color32::from_white_alpha(14);
            widget.bg_stroke = Stroke::NONE;
        }

        let word = self.zero.filter(|_| value == 0.0);
        let suffix = match self.unit {
            _ if word.is_some() => String::new(),
            _ if self.variation != 0.0 => format!(" ±{}", theme::number(self.variation)),
            "" | "°" => self.unit.into(),
            unit => format!(" {unit}"),
        };
        // A range is crossed in about the width of a field, and a free number by its own size.
        let speed = match self.slider {
            Some([low, high]) => {
                ((high - low) / 200.0).min(value.abs().max((high - low) / 20.0) / 40.0)
            }
            None => value.abs().max(1.0) / 100.0,
        };
        let mut changed = value;
        let field = egui::DragValue::new(&mut changed)
            .speed(if self.is_whole { speed.max(0.05) } else { speed })
            .range(self.limits[0]..=self.limits[1])
            .clamp_existing_to_range(false)
            .update_while_editing(false)
            .custom_formatter(|number, _| word.map_or_else(|| theme::number(number), Into::into))
            .custom_parser(parse)
            .prefix(self.prefix)
            .suffix(suffix);
        let field = if self.is_whole { field.max_decimals(0) } else { field };
        theme::name(ui.add(field), self.name);
        let changed = if self.is_whole && changed != value { changed.round() } else { changed };
        // Leaving the field enters what it shows, which may have fewer digits than the value.
        (changed != value && Some(changed) != parse(&theme::number(value))).then_some(changed + 0.0)
    }
}

/// Takes a decimal comma too.
fn parse(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('−', "-");
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Three numbers on one line, marked with the colors of their axes.
pub fn vector_field(ui: &mut Ui, id: Id, field: NumberField, vector: [f64; 3]) -> Option<[f64; 3]> {
    let mut changed = vector;
    for (axis, cell) in cells::<3>(ui).into_iter().enumerate() {
        let name = format!("{} {}", field.name, ["x", "y", "z"][axis]);
        let field = NumberField { name: &name, unit: "", slider: None, ..field.clone() };
        changed[axis] =
            field.show_in(ui, id.with(axis), cell, vector[axis]).unwrap_or(vector[axis]);
        let mark = cell.shrink2(Vec2::Y * 3.0).with_max_x(cell.left() + 2.0);
        ui.painter().rect_filled(mark, 1.0, theme::AXES[axis]);
    }
    (changed != vector).then_some(changed)
}
