//! The handles of vector parameters.

use super::Scene;
use super::handles::Handle;
use super::lens::Lens;
use crate::app::canvas::paint_tag;
use crate::app::commands::Command;
use crate::app::document::Edit;
use crate::app::theme;
use egui::{Align2, Ui, vec2};
use emberwire_nodes::{Node, Value};
use emberwire_runtime::{ParameterValue, Transform};
use glam::DVec3;

/// A drag sets the default of a parameter that is on the canvas, and tries a value for any other.
pub fn show(ui: &Ui, scene: &mut Scene, lens: &Lens, commands: &mut Vec<Command>) {
    let timeline = &mut scene.preview.timeline;
    let effect = timeline.effect().clone();
    for (parameter, declared) in effect.parameters().zip(&effect.plan().parameters) {
        let name = parameter.name;
        let ParameterValue::Vector(vector) = timeline.parameter(name).unwrap_or(parameter.default)
        else {
            continue;
        };
        let space = if declared.is_place { Transform::IDENTITY } else { timeline.transform() };
        let (lens, place) = (lens.turned(space), space.position + DVec3::from(vector).as_vec3());
        if let Some(at) = lens.project(place).filter(|&at| ui.clip_rect().contains(at)) {
            paint_tag(
                ui.painter(),
                at + vec2(-8.0, -6.0),
                Align2::RIGHT_BOTTOM,
                name,
                theme::LABEL,
            );
        }
        let handles =
            Handle::of_parameter(name, space.position, vector.into(), 44.0 * lens.scale_at(place));
        let Some(value) =
            handles.iter().fold(None, |moved, handle| handle.show(ui, &lens).or(moved))
        else {
            continue;
        };
        let declares = |node: &&Node| {
            node.kind.eq_ignore_ascii_case("parameter")
                && node.values.get("name") == Some(&name.into())
        };
        let mut nodes = scene.graph.nodes.iter().filter(declares).peekable();
        if nodes.peek().is_none() {
            timeline.set_parameter(name, vector_of(&value).map(ParameterValue::Vector));
        } else if timeline.parameter(name).is_some() {
            timeline.set_parameter(name, None);
        }
        commands.extend(nodes.map(|node| Edit::set(&node.id, "default", value.clone()).into()));
    }
}

fn vector_of(value: &Value) -> Option<[f64; 3]> {
    match emberwire_nodes::Input::vector("", [0.0; 3], "").read(value).ok()? {
        emberwire_nodes::Setting::Vector(vector) => Some(vector),
        _ => None,
    }
}
