//! What the mouse does, which the menus cannot show.

use super::{buttons, modal};
use crate::app::theme;
use egui::Context;

const CANVAS: &[(&str, &str)] = &[
    ("Double-click, or Shift+A", "Add a node"),
    ("E, or click a port", "Add the next node, already wired"),
    ("Drag from a port", "Wire it; on empty canvas, search for a node that fits"),
    ("Drag a wire off its input", "Move it, or unwire it"),
    ("Drag a loose node onto a wire", "Splice it in; with Alt, out of its chain too"),
    ("Ctrl+click a wire", "Add a reroute point"),
    ("Drag on empty canvas", "Box select; Shift adds"),
    ("Right or middle drag, wheel", "Pan, zoom"),
    ("Drag a number, or click it", "Change it, or type it; Shift drags finely"),
];
const TRACKS: &[(&str, &str)] = &[
    ("Drag a bar, a key or an end", "Set the delay, the interval, the duration or the lifetime"),
    ("Wheel on the ruler, right drag", "Zoom, pan"),
];
const VIEWPORT: &[(&str, &str)] = &[
    ("Drag, right drag, wheel", "Orbit, pan, zoom"),
    ("Ctrl+drag", "Carry the effect about"),
    ("Click a shape", "Select its node, and show its handles"),
    ("Click a particle", "Pause and inspect it; Alt passes through shapes"),
];

/// Returns whether it stays open.
pub fn show(context: &Context) -> bool {
    let shown = modal(context, "Mouse and keys", 540.0, |ui| {
        for (heading, rows) in [("Canvas", CANVAS), ("Tracks", TRACKS), ("Viewport", VIEWPORT)] {
            theme::section(ui, heading);
            egui::Grid::new(heading).min_col_width(190.0).min_row_height(16.0).show(ui, |ui| {
                for &(gesture, result) in rows {
                    ui.colored_label(theme::TEXT, gesture);
                    ui.label(result);
                    ui.end_row();
                }
            });
        }
        ui.weak("The menus list all other keys.");
        buttons(ui, &["Close"])
    });
    shown == Some(None)
}
