//! A list to choose from, which narrows as the user types.

use crate::app::theme;
use egui::{
    Align2, Color32, FontId, Id, Key, Modifiers, Pos2, Rect, RichText, Sense, Ui, Vec2, vec2,
};

pub const WIDTH: f32 = 330.0;
const LIST_HEIGHT: f32 = 264.0;

/// What a picker says.
pub struct Wording {
    pub hint: &'static str,
    /// The name of its field.
    pub field: &'static str,
    /// What comes before the title in the name of an entry.
    pub verb: &'static str,
}

pub struct Entry<T> {
    pub title: String,
    pub color: Color32,
    pub category: &'static str,
    pub help: String,
    pub value: T,
}

pub enum Outcome<T> {
    Open,
    Cancelled,
    Chosen(T),
}

impl<T> Outcome<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Open => Outcome::Open,
            Self::Cancelled => Outcome::Cancelled,
            Self::Chosen(value) => Outcome::Chosen(change(value)),
        }
    }
}

pub struct Picker {
    /// Where it opens on the screen.
    corner: Pos2,
    query: String,
    chosen: usize,
    is_new: bool,
}

impl Picker {
    pub fn new(corner: Pos2) -> Self {
        Self { corner, query: String::new(), chosen: 0, is_new: true }
    }

    /// `find` gives the entries for what is typed, the best first.
    pub fn show<T>(
        &mut self,
        ui: &Ui,
        wording: Wording,
        find: impl Fn(&str) -> Vec<Entry<T>>,
    ) -> Outcome<T> {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::Escape) {
            return Outcome::Cancelled;
        }
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let is_entered = pressed(Key::Enter);
        let area = egui::Area::new(Id::new("search")).order(egui::Order::Foreground).fade_in(false);
        let area = area.fixed_pos(self.corner);
        let contents = |ui: &mut Ui| {
            let is_typed = self.show_field(ui, &wording);
            let entries = find(&self.query);
            let chosen = if is_typed { 0 } else { self.chosen.saturating_add_signed(step) };
            self.chosen = chosen.min(entries.len().saturating_sub(1));
            let is_clicked = self.show_list(ui, &entries, wording.verb, step != 0 || is_typed);
            entries.into_iter().nth(self.chosen).filter(|_| is_entered || is_clicked)
        };
        let shown =
            area.show(ui.ctx(), |ui| egui::Frame::popup(ui.style()).show(ui, contents).inner);
        let is_outside = |at: Pos2| !shown.response.rect.contains(at);
        let is_dismissed = ui.input(|it| {
            it.pointer.any_pressed() && it.pointer.interact_pos().is_some_and(is_outside)
        });
        match (shown.inner, std::mem::take(&mut self.is_new)) {
            (Some(entry), _) => Outcome::Chosen(entry.value),
            (None, false) if is_dismissed => Outcome::Cancelled,
            _ => Outcome::Open,
        }
    }

    /// Returns whether it was typed in.
    fn show_field(&mut self, ui: &mut Ui, wording: &Wording) -> bool {
        ui.set_width(WIDTH);
        let id = Id::new("search query");
        ui.memory_mut(|memory| memory.request_focus(id));
        let field = egui::TextEdit::singleline(&mut self.query).id(id).hint_text(wording.hint);
        theme::name(ui.add(field.desired_width(WIDTH)), wording.field).changed()
    }

    /// Returns whether an entry was clicked.
    fn show_list<T>(
        &mut self,
        ui: &mut Ui,
        entries: &[Entry<T>],
        verb: &str,
        has_moved: bool,
    ) -> bool {
        let mut is_clicked = false;
        let list = egui::ScrollArea::vertical().auto_shrink(false).animated(false);
        list.max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let mut category = None;
            for (index, entry) in entries.iter().enumerate() {
                if self.query.is_empty() && category.replace(entry.category) != Some(entry.category)
                {
                    theme::section(ui, entry.category);
                }
                let row = entry.show(ui, index == self.chosen, !self.query.is_empty());
                let row = theme::name(row, format_args!("{verb} {}", entry.title));
                if index == self.chosen && (has_moved || self.is_new) {
                    ui.scroll_to_rect(row.rect.expand2(vec2(0.0, 24.0)), None);
                }
                if row.clicked()
                    || (row.hovered() && ui.input(|it| it.pointer.delta() != Vec2::ZERO))
                {
                    self.chosen = index;
                    is_clicked |= row.clicked();
                }
            }
        });
        ui.separator();
        let help = entries.get(self.chosen).map_or("No node matches.", |entry| &entry.help);
        ui.vertical(|ui| {
            ui.set_min_height(32.0);
            ui.label(RichText::new(help).size(12.0));
        });
        is_clicked
    }
}

impl<T> Entry<T> {
    fn show(&self, ui: &mut Ui, is_chosen: bool, names_category: bool) -> egui::Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::CLICK);
        let painter = ui.painter();
        if is_chosen {
            painter.rect_filled(rect, 3.0, theme::FILL);
        }
        let chip = Rect::from_center_size(rect.left_center() + vec2(10.0, 0.0), Vec2::splat(9.0));
        painter.rect_filled(chip, 2.0, self.color);
        let (start, font) = (rect.left_center() + vec2(22.0, 0.0), FontId::proportional(13.0));
        painter.text(start, Align2::LEFT_CENTER, &self.title, font, theme::TEXT);
        if names_category {
            let (end, font) = (rect.right_center() - vec2(12.0, 0.0), FontId::proportional(11.5));
            painter.text(end, Align2::RIGHT_CENTER, self.category, font, theme::FAINT);
        }
        response
    }
}
