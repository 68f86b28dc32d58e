//! The large editor for a curve or a gradient.

use crate::app::commands::Command;
use crate::app::diagram::{Diagram, Port};
use crate::app::document::Edit;
use crate::app::fields;
use egui::{Id, Rect, Ui};
use emberwire_nodes::{Graph, Setting};

const WINDOW: &str = "large editor";

/// Whether the pointer is on it, so that Delete is meant for its selected key.
pub fn is_pointed_at(context: &egui::Context) -> bool {
    let layer = context.pointer_hover_pos().and_then(|pointer| context.layer_id_at(pointer));
    layer.is_some_and(|layer| layer.id == Id::new(WINDOW))
}

/// It opens over `room`. Returns `None` when it is closed, or its input is gone.
pub fn show(
    ui: &Ui,
    room: Rect,
    input: &Port,
    graph: &Graph,
    diagram: &Diagram,
    commands: &mut Vec<Command>,
) -> Option<()> {
    let (node, card) = graph.node(&input.node).zip(diagram.card(&input.node))?;
    let (setting, interpolation) = (card.setting(node, &input.name)?, card.interpolation(node));
    let (id, name, mut is_open) =
        (Id::new(("large", input)), format!("Large {}", input.name), true);
    let window = egui::Window::new(format!("{}: {}", input.node, input.name)).id(Id::new(WINDOW));
    let place =
        Rect::from_center_size(room.center(), (room.size() * 0.8).min(egui::vec2(760.0, 440.0)));
    let shown = window
        .open(&mut is_open)
        .collapsible(false)
        .fade_in(false)
        .default_rect(place)
        .show(ui, |ui| {
            let height = (ui.available_height() - 56.0).max(120.0);
            match &setting {
                Setting::Curve(it) => fields::curve_field(ui, id, &name, it, interpolation, height)
                    .map(Setting::Curve),
                Setting::Gradient(it) => {
                    fields::gradient_field(ui, id, &name, it, interpolation, 120.0)
                        .map(Setting::Gradient)
                }
                _ => None,
            }
        });
    let changed = shown.and_then(|shown| shown.inner?);
    commands.extend(changed.map(|it| Edit::set(&input.node, &input.name, &it).into()));
    is_open.then_some(())
}
