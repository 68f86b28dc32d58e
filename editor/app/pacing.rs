//! Spreads input over frames. A frame sees each widget once, so when frames are slow, a key that
//! opens a field and the letters for that field, or a whole drag, would otherwise be lost.

use egui::{Context, Event, Key, RawInput};
use std::collections::VecDeque;

/// The frames that a popup takes to appear and get the keyboard.
const SETTLING: u8 = 2;

fn is_modifier(key: Key) -> bool {
    use Key::*;
    matches!(
        key,
        ShiftLeft
            | ShiftRight
            | ControlLeft
            | ControlRight
            | AltLeft
            | AltRight
            | SuperLeft
            | SuperRight
    )
}

#[derive(Default)]
pub struct Pacer {
    waiting: VecDeque<Event>,
    settling: u8,
}

impl Pacer {
    pub fn pace(&mut self, context: &Context, input: &mut RawInput) {
        for event in input.events.drain(..) {
            if !self.is_repeat(&event) {
                self.waiting.push_back(event);
            }
        }
        if self.settling > 0 {
            self.settling -= 1;
        } else {
            self.release(context.text_edit_focused(), input);
        }
        if self.settling > 0 || !self.waiting.is_empty() {
            context.request_repaint();
        }
    }

    /// A held key would pile up faster than it is let through, and go on after it is let go.
    fn is_repeat(&self, event: &Event) -> bool {
        let Event::Key { key: held, pressed: true, .. } = event else { return false };
        let last =
            self.waiting.iter().rfind(|it| matches!(it, Event::Key { key, .. } if key == held));
        matches!(last, Some(Event::Key { pressed: true, .. }))
    }

    fn release(&mut self, is_typing: bool, input: &mut RawInput) {
        while let Some(event) = self.waiting.front() {
            let is_command =
                |key: &Key| !is_typing || matches!(key, Key::Enter | Key::Escape | Key::Tab);
            let modifiers = match event {
                Event::PointerButton { modifiers, .. } => Some(*modifiers),
                Event::Key { key, pressed: true, modifiers, .. }
                    if !is_modifier(*key) && (modifiers.command || is_command(key)) =>
                {
                    Some(*modifiers)
                }
                _ => None,
            };
            let is_news = |event: &Event| {
                matches!(event, Event::PointerMoved(_) | Event::Text(_) | Event::Key { .. })
            };
            let Some(modifiers) = modifiers else {
                input.events.extend(self.waiting.pop_front());
                continue;
            };
            // What came before has a frame to itself.
            if input.events.iter().any(is_news) {
                return;
            }
            let is_press = matches!(event, Event::PointerButton { pressed: true, .. });
            input.modifiers = modifiers;
            input.events.extend(self.waiting.pop_front());
            // A key goes with its letter, and a click stays whole lest it count as a long press.
            let is_release =
                |event: &Event| matches!(event, Event::PointerButton { pressed: false, .. });
            let partner = self.waiting.pop_front_if(|next| {
                if is_press { is_release(next) } else { matches!(next, Event::Text(_)) }
            });
            let is_drag = is_press && partner.is_none();
            input.events.extend(partner);
            let is_double = matches!(self.waiting.front(), Some(Event::PointerButton { .. }));
            self.settling = if is_drag || is_double { 0 } else { SETTLING };
            return;
        }
    }
}
