//! What a game can do to the effect: set its parameters and fire its events.

use super::{ending_in_button, form_label};
use crate::app::commands::Command;
use crate::app::document::Edit;
use crate::app::fields::{self, NumberField};
use crate::app::playback::Timeline;
use crate::app::theme;
use egui::{Id, RichText, Ui};
use emberwire_nodes::{Graph, Value};
use emberwire_runtime::ParameterValue;

pub fn show(ui: &mut Ui, timeline: &mut Timeline, graph: &Graph, commands: &mut Vec<Command>) {
    let effect = timeline.effect().clone();
    if effect.parameters().next().is_none() {
        ui.weak("A Parameter node gets a slider here, and a game can set it by name.");
    }
    for parameter in effect.parameters() {
        let name = parameter.name;
        let (id, label) = (Id::new(("parameter", name)), format!("Parameter {name}"));
        let tried = timeline.parameter(name);
        let mut changed = None;
        ui.horizontal(|ui| {
            form_label(
                ui,
                RichText::new(name).color(if tried.is_some() {
                    theme::ACCENT
                } else {
                    theme::LABEL
                }),
            );
            let is_reset = ending_in_button(
                ui,
                tried.map(|_| "⟲"),
                &format!("Reset parameter {name}"),
                |ui| {
                    let field = NumberField::new(&label).slider([parameter.min, parameter.max]);
                    changed = match tried.unwrap_or(parameter.default) {
                        ParameterValue::Number(it) => {
                            field.show(ui, id, it).map(ParameterValue::Number)
                        }
                        ParameterValue::Vector(it) => {
                            fields::vector_field(ui, id, field, it).map(ParameterValue::Vector)
                        }
                        ParameterValue::Color(it) => {
                            fields::color_field(ui, id, &label, it).map(ParameterValue::Color)
                        }
                        _ => None,
                    };
                },
            );
            if is_reset || changed.is_some() {
                timeline.set_parameter(name, changed);
            }
        });
    }
    keep_button(ui, timeline, graph, commands);

    if effect.triggers().next().is_some() {
        theme::section(ui, "Game events");
    }
    ui.horizontal_wrapped(|ui| {
        for name in effect.triggers() {
            if ui.button(format!("Fire {name}")).clicked() {
                timeline.trigger(name);
            }
        }
    });
}

/// The sliders only try values out, until they are written into the graph.
fn keep_button(ui: &mut Ui, timeline: &mut Timeline, graph: &Graph, commands: &mut Vec<Command>) {
    let tried = |(index, node): (usize, &emberwire_nodes::Node)| match node.values.get("name") {
        _ if !node.kind.eq_ignore_ascii_case("parameter") => None,
        Some(Value::Text(name)) => Some((index, name.clone(), timeline.parameter(name)?)),
        _ => None,
    };
    let tried: Vec<_> = graph.nodes.iter().enumerate().filter_map(tried).collect();
    if tried.is_empty()
        || !ui
            .button("Keep as defaults")
            .on_hover_text("Writes these values into the graph.")
            .clicked()
    {
        return;
    }
    let mut graph = graph.clone();
    for (index, name, value) in tried {
        let value = match value {
            ParameterValue::Number(it) => it.into(),
            ParameterValue::Vector(it) => it.into(),
            ParameterValue::Color(it) => it.into(),
            _ => continue,
        };
        graph.nodes[index].values.insert("default".into(), value);
        timeline.set_parameter(&name, None);
    }
    commands.push(Edit::Replace { graph, label: "keep parameters" }.into());
}
