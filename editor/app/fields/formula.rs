//! A formula of several lines, with completion, and with its fault marked.

use super::completion::{select, takes_tab};
use crate::app::theme;
use egui::text::LayoutJob;
use egui::{
    FontId, Id, Key, KeyboardShortcut, Modifiers, RichText, Stroke, TextBuffer, TextEdit,
    TextFormat, Ui,
};
use emberwire_nodes::{FormulaWord, formula_words};
use std::ops::Range;

const SUGGESTIONS: usize = 5;

fn is_of_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '.'
}

/// The bytes of the name that ends at the cursor, and the words that go on from it.
fn suggestions(ui: &Ui, id: Id, text: &str) -> Option<(Range<usize>, Vec<FormulaWord>)> {
    let cursor = TextEdit::load_state(ui, id)?.cursor.char_range()?.single()?;
    let end = text.char_indices().nth(cursor.index.into()).map_or(text.len(), |(byte, _)| byte);
    let start = text[..end].trim_end_matches(is_of_name).len();
    let typed = text[start..end].to_lowercase();
    let fits = |word: &FormulaWord| {
        word.name.starts_with(&typed) && (word.name != typed || word.parameters.is_some())
    };
    let mut words = Vec::from_iter(formula_words().filter(fits));
    words.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    words.truncate(SUGGESTIONS);
    (!typed.is_empty() && !words.is_empty()).then_some((start..end, words))
}

/// `fault` is the byte at which one begins. Its word or its sign is marked, or at the end the last letter.
fn layout(text: &str, fault: Option<usize>, width: f32) -> LayoutJob {
    let last = text.trim_end().char_indices().next_back().map_or(0, |(byte, _)| byte);
    let start = fault.map_or(text.len(), |fault| text.floor_char_boundary(fault).min(last));
    let word = text.len() - text[start..].trim_start_matches(is_of_name).len();
    let end = word.max(text.ceil_char_boundary(start + 1));
    let plain = TextFormat::simple(FontId::monospace(12.0), theme::TEXT);
    let (underline, background) =
        (Stroke::new(1.5, theme::ERROR), theme::ERROR.gamma_multiply(0.3));
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    job.append(&text[..start], 0.0, plain.clone());
    job.append(&text[start..end], 0.0, TextFormat { underline, background, ..plain.clone() });
    job.append(&text[end..], 0.0, plain);
    job
}

/// Each letter counts at once.
pub fn formula_field(
    ui: &mut Ui,
    id: Id,
    name: &str,
    formula: &str,
    fault: Option<usize>,
) -> Option<String> {
    let mut text = formula.to_owned();
    // A click on a suggestion takes the keyboard from the field before it ends.
    let was_shown = ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
    let is_clicking =
        was_shown && ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
    let found = suggestions(ui, id, &text)
        .filter(|_| is_clicking || ui.memory(|memory| memory.has_focus(id)));
    let mut taken = found.as_ref().filter(|_| takes_tab(ui, id)).map(|_| 0);

    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        ui.painter().layout_job(layout(text.as_str(), fault, width))
    };
    let field = TextEdit::multiline(&mut text).id(id).desired_rows(3).desired_width(f32::INFINITY);
    let field = field
        .return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter))
        .lock_focus(found.is_some());
    let response =
        theme::name(ui.add(field.font(FontId::monospace(12.0)).layouter(&mut layouter)), name);
    let ends = |event: &egui::Event| matches!(event, egui::Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.shift);
    if response.has_focus() && ui.input(|input| input.events.iter().any(ends)) {
        response.surrender_focus();
    }
    if let Some((typed, words)) = found.filter(|_| text == formula) {
        ui.data_mut(|data| data.insert_temp(id, true));
        for (index, FormulaWord { name, parameters }) in words.iter().enumerate() {
            let label =
                parameters.map_or(name.clone(), |parameters| format!("{name}({parameters})"));
            let button = egui::Button::selectable(index == 0, RichText::new(label).monospace());
            if ui.add(button.sense(egui::Sense::CLICK).truncate()).clicked() {
                taken = Some(index);
            }
        }
        if let Some(FormulaWord { name, parameters }) = taken.map(|index| &words[index]) {
            let word = format!("{name}{}", if parameters.is_some() { "(" } else { "" });
            let cursor = text[..typed.start].chars().count() + word.len();
            text.replace_range(typed, &word);
            select(ui, id, cursor..cursor);
        }
    } else if response.has_focus() {
        ui.label(RichText::new("Tab completes a name. Shift+Enter starts a line.").small().weak());
    }
    (text != formula).then_some(text)
}
