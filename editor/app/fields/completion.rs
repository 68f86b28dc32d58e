//! What fields need to complete text with Tab.

use egui::text::{CCursor, CCursorRange};
use egui::{Id, Key, Modifiers, TextEdit, Ui};

/// Takes a press of Tab away from the field, which must have locked the focus.
pub fn takes_tab(ui: &Ui, field: Id) -> bool {
    ui.memory(|memory| memory.has_focus(field))
        && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Tab))
}

/// Selects some letters of a field, and gives it the keyboard.
pub fn select(ui: &Ui, field: Id, letters: std::ops::Range<usize>) {
    let mut state = TextEdit::load_state(ui, field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(letters.start),
        CCursor::new(letters.end),
    )));
    state.store(ui, field);
    if !ui.memory(|memory| memory.has_focus(field)) {
        ui.memory_mut(|memory| memory.request_focus(field));
    }
}
