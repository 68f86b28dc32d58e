//! A number that is dragged or typed, with a bar below it where it has a usual range.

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
            let track = cell.shrink2(Vec2::X * radius / 2.0);
            let track = track.with_min_y(cell.bottom() - (cell.height() / 8.0).floor().max(1.0));
            let x_of = |number: f64| {
                egui::lerp(track.x_range(), ((number - low) / (high - low)).clamp(0.0, 1.0) as f32)
            };
            let bar = track.with_min_x(x_of(value.min(0.0))).with_max_x(x_of(value.max(0.0)));
            ui.painter().rect_filled(bar, 0.0, theme::BAR);
        }

        let layout = Layout::centered_and_justified(Direction::LeftToRight);
        let mut ui = ui.new_child(UiBuilder::new().id(id).max_rect(cell).layout(layout));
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
        // Each change of the clip is one more draw call, so only what may spill is clipped.
        let ems = ems(self.prefix) + ems(&theme::number(value)) + ems(&suffix);
        let is_typed = ui.memory(|memory| memory.has_focus(ui.next_auto_id()));
        if is_typed {
            let widget = ui.next_auto_id();
            ui.data_mut(|data| data.insert_temp(id, widget));
        }
        if is_typed || ems * self.font.size > cell.width() {
            ui.shrink_clip_rect(cell);
        }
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

/// Whether the field of this id has the keyboard.
fn is_typed(ui: &Ui, id: Id) -> bool {
    let widget = ui.data(|data| data.get_temp(id));
    widget.is_some_and(|widget| ui.memory(|memory| memory.has_focus(widget)))
}

/// About how wide a number or a unit is, in font sizes.
fn ems(text: &str) -> f32 {
    let width = |letter| match letter {
        '.' | '-' | ' ' => 0.28,
        'm' => 0.87,
        _ => 0.57,
    };
    text.chars().map(width).sum()
}

/// Takes a decimal comma too.
fn parse(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('−', "-");
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Three numbers on one line, marked with the colors of their axes.
pub fn vector_field(ui: &mut Ui, id: Id, field: NumberField, vector: [f64; 3]) -> Option<[f64; 3]> {
    let cells = cells(ui);
    let changed = components(ui, id, field, cells, vector);
    for (cell, color) in cells.into_iter().zip(theme::AXES) {
        let mark = cell.shrink2(Vec2::Y * 3.0).with_max_x(cell.left() + 2.0);
        ui.painter().rect_filled(mark, 1.0, color);
    }
    changed
}

/// Three numbers in the place of one. Long ones take more of `cell`, then of the `room` to its
/// left, and then a smaller font. One that is being typed has the cell to itself.
pub fn vector_cell(
    ui: &mut Ui,
    id: Id,
    mut field: NumberField,
    cell: Rect,
    room: Rect,
    vector: [f64; 3],
) -> Option<[f64; 3]> {
    if let Some(typed) = (0..3_usize).find(|&axis| is_typed(ui, id.with(axis))) {
        let hidden = cell.with_max_x(cell.left());
        let cells = std::array::from_fn(|axis| if axis == typed { cell } else { hidden });
        return components(ui, id, field, cells, vector);
    }
    let needs = vector.map(|number| (ems(&theme::number(number)) + 0.4).max(1.5));
    let total: f32 = needs.iter().sum();
    let width = (total * field.font.size).min(room.width()).max(cell.width());
    // In steps, since each size takes room in the font atlas.
    field.font.size = field.font.size.min((2.0 * width / total + 0.01).floor().max(2.0) / 2.0);
    let is_even = needs.iter().all(|need| need * field.font.size <= width / 3.0);
    let mut left = cell.right() - width;
    let cells = needs.map(|need| {
        let start = left;
        left += width * if is_even { 1.0 / 3.0 } else { need / total };
        cell.with_min_x(start + 1.0).with_max_x(left)
    });
    components(ui, id, field, cells, vector)
}

fn components(
    ui: &mut Ui,
    id: Id,
    field: NumberField,
    cells: [Rect; 3],
    vector: [f64; 3],
) -> Option<[f64; 3]> {
    let changed = std::array::from_fn(|axis| {
        let name = format!("{} {}", field.name, ["x", "y", "z"][axis]);
        let field = NumberField { name: &name, unit: "", slider: None, ..field.clone() };
        field.show_in(ui, id.with(axis), cells[axis], vector[axis]).unwrap_or(vector[axis])
    });
    (changed != vector).then_some(changed)
}
