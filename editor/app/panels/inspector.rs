//! All the values of the selected node, or the settings of the effect when nothing is selected.

use super::{annotations, ending_in_button, form_label, labelled};
use crate::app::commands::{Action, Command};
use crate::app::diagram::{Card, FORMULA, Item, Port, Selection};
use crate::app::document::{Edit, is_valid_id};
use crate::app::fields::{self, NumberField, Thumbnails};
use crate::app::library::Library;
use crate::app::preview::Preview;
use crate::app::theme;
use egui::{Id, RichText, Ui};
use emberwire_nodes::{Family, Graph, Input, Node, NodeKind, PortType, Setting, Value, limits};

pub struct Inspector<'a> {
    pub graph: &'a Graph,
    /// Whether the graph is open as a group of another.
    pub is_group: bool,
    pub preview: &'a Preview,
    pub library: &'a mut Library,
    pub thumbnails: &'a mut Thumbnails,
    pub commands: &'a mut Vec<Command>,
}

impl Inspector<'_> {
    pub fn show(&mut self, ui: &mut Ui, selection: &Selection) {
        let area = egui::ScrollArea::vertical().id_salt(selection).auto_shrink(false);
        area.show(ui, |ui| match (selection.first(), selection.len()) {
            (None, _) if self.is_group => self.show_group(ui),
            (None, _) => self.show_effect(ui),
            (Some(&Item::Note(index)), 1) => {
                let edit = self
                    .graph
                    .notes
                    .get(index)
                    .and_then(|it| annotations::show_note(ui, index, it));
                self.commands.extend(edit.map(Command::from));
            }
            (Some(&Item::Frame(index)), 1) => {
                let edit = self
                    .graph
                    .frames
                    .get(index)
                    .and_then(|it| annotations::show_frame(ui, index, it));
                self.commands.extend(edit.map(Command::from));
            }
            (Some(Item::Reroute(..)), 1) => {
                ui.heading("Reroute point");
                self.action_button(ui, Action::Delete);
            }
            (Some(Item::Node(id)), 1) => {
                if let Some(index) = self.preview.diagram.index(id) {
                    self.show_node(
                        ui,
                        &self.graph.nodes[index],
                        &self.preview.diagram.cards[index],
                    );
                }
            }
            (_, count) => {
                ui.heading(format!("{count} selected"));
                ui.horizontal_wrapped(|ui| {
                    for action in [
                        Action::AddFrame,
                        Action::MakeGroup,
                        Action::Collapse,
                        Action::Duplicate,
                        Action::Bypass,
                        Action::Solo,
                        Action::Delete,
                    ] {
                        self.action_button(ui, action);
                    }
                });
            }
        });
    }

    fn action_button(&mut self, ui: &mut Ui, action: Action) {
        if ui.button(action.label()).on_hover_text(action.shortcut_text(ui)).clicked() {
            self.commands.push(action.into());
        }
    }

    /// The seed, the step rate and the camera are those of the outermost graph.
    fn show_group(&mut self, ui: &mut Ui) {
        ui.heading("Group");
        ui.weak("Select a node to see its values. Edits to a group with a file of its own change every use of that.");
        self.action_button(ui, Action::CloseGroup);
    }

    fn show_effect(&mut self, ui: &mut Ui) {
        let graph = self.graph;
        ui.heading("Effect");
        ui.weak("Select a node to see its values.");
        ui.add_space(2.0);
        let name = labelled(ui, "name", |ui| {
            fields::text_field(ui, Id::new("name"), "Effect name", &graph.name)
        });
        let seed = labelled(ui, "seed", |ui| {
            fields::text_field(ui, Id::new("seed"), "Seed", &graph.seed.to_string())
        });
        let field = NumberField::new("Steps per second").whole().unit("/s").slider([1.0, 240.0]);
        let field = field.limits([1.0, limits::STEPS_PER_SECOND.into()]);
        let rate = labelled(ui, "steps", |ui| {
            field.show(ui, Id::new("steps"), graph.steps_per_second.into())
        });
        self.commands.extend(name.map(|name| Edit::SetName(name).into()));
        self.commands.extend(rate.map(|rate| Edit::SetStepRate(rate as u32).into()));
        self.commands.extend(seed.map(|seed| match seed.trim().parse() {
            Ok(seed) => Edit::SetSeed(seed).into(),
            Err(_) => Command::Complain("A seed is a whole number, 0 or more".into()),
        }));
        labelled(ui, "camera", |ui| {
            let symbol = graph.camera.map(|_| "⟲");
            let mut is_saved = false;
            let is_reset = ending_in_button(ui, symbol, "Forget the saved view", |ui| {
                let hint = "The effect opens with this view, and is rendered with it.";
                is_saved = ui.button("Save this view").on_hover_text(hint).clicked();
            });
            self.commands.extend(is_saved.then(|| Action::SaveView.into()));
            self.commands.extend(is_reset.then(|| Edit::SetCamera(None).into()));
        });
    }

    fn show_node(&mut self, ui: &mut Ui, node: &Node, card: &Card) {
        self.show_heading(ui, node, card);
        // A formula's come below its field, which must hold still while it is typed in.
        self.show_remarks(ui, node, false);
        if let Some(kind) = &card.kind {
            let is_rare = |input: &&Input| varied(kind, input).unwrap_or(input).advanced;
            let matters = |input: &&Input| {
                !self.preview.is_unused(&Port::new(&node.id, &input.name))
                    || card.is_wired(node, &input.name)
                    || self.preview.remarks.on_port(&node.id, &input.name).next().is_some()
            };
            let is_held =
                |input: &&Input| input.port_type == PortType::Graph && node.graph.is_some();
            let inputs =
                kind.inputs.iter().filter(|it| it.default.is_some() && matters(it) && !is_held(it));
            let (rare, usual): (Vec<&Input>, Vec<&Input>) = inputs.partition(is_rare);
            usual.iter().for_each(|input| self.show_input(ui, node, card, kind, input));
            if !rare.is_empty() {
                theme::section(ui, "More");
            }
            rare.iter().for_each(|input| self.show_input(ui, node, card, kind, input));
        }
        self.show_strays(ui, node, card);
        if let Some(kind) = &card.kind {
            theme::section(ui, "About");
            ui.label(RichText::new(kind.help.replace('`', "")).size(12.0));
        }
    }

    fn show_remarks(&self, ui: &mut Ui, node: &Node, of_formula: bool) {
        let remarks = self.preview.remarks.on_node(&node.id);
        for remark in remarks.filter(|it| (it.port.as_deref() == Some(FORMULA)) == of_formula) {
            ui.colored_label(
                theme::severity_color(remark.severity),
                theme::sentence(&remark.reason),
            );
        }
    }

    fn show_heading(&mut self, ui: &mut Ui, node: &Node, card: &Card) {
        ui.horizontal(|ui| {
            let title = RichText::new(theme::title(&node.kind))
                .heading()
                .color(theme::family_tint(card.family()));
            ui.label(title);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let hint = "Switches the node off  (M)";
                if ui
                    .add(egui::Button::new("Bypass").selected(node.bypass))
                    .on_hover_text(hint)
                    .clicked()
                {
                    self.commands.push(Action::Bypass.into());
                }
                if node.kind.eq_ignore_ascii_case("group") {
                    self.action_button(ui, Action::OpenGroup);
                }
            });
        });
        let mut typed = None;
        labelled(ui, "id", |ui| {
            ending_in_button(ui, None, "", |ui| {
                typed = fields::text_field(ui, Id::new(("id", &node.id)), "Node id", &node.id)
            });
        });
        self.commands.extend(typed.map(|id| match id.trim().replace(' ', "_") {
            id if !is_valid_id(&id) => {
                Command::Complain("An id is letters, digits and underscores".into())
            }
            id if self.graph.node(&id).is_some() => {
                Command::Complain(format!("Another node is called {id}"))
            }
            id => Edit::Rename { node: node.id.clone(), id }.into(),
        }));
        if node.scenery
            || matches!(card.family(), Some(Family::Emitter | Family::Light))
            || node.kind.eq_ignore_ascii_case("group")
        {
            let hint = "It and all that follows from it show here and in pictures, but are left out of a game.  (B)";
            let switch = labelled(ui, "scenery", |ui| ui.checkbox(&mut { node.scenery }, ""));
            self.commands.extend(
                theme::name(switch, "Scenery")
                    .on_hover_text(hint)
                    .changed()
                    .then(|| Action::Scenery.into()),
            );
        }
    }

    fn show_input(
        &mut self,
        ui: &mut Ui,
        node: &Node,
        card: &Card,
        kind: &NodeKind,
        input: &Input,
    ) {
        let port = Port::new(&node.id, &input.name);
        let id = Id::new(("input", &port));
        let is_set = card.written(node, &input.name).is_some();
        let wire =
            node.wires.iter().find(|(key, _)| card.input_name(key) == input.name).map(|it| it.1);
        // What cannot be read shows as the default, which any change then replaces.
        let Some(setting) = card.setting(node, &input.name).or(input.default.clone()) else {
            return;
        };
        let color = match self.preview.remarks.on_port(&node.id, &input.name).next() {
            Some(remark) => theme::severity_color(remark.severity),
            None if is_set || wire.is_some() => theme::TEXT,
            None => theme::FAINT,
        };
        let label = match (varied(kind, input), &setting) {
            (Some(_), _) => "   ± variation".into(),
            (None, Setting::Vector(_)) if !input.unit.is_empty() => {
                format!("{} ({})", input.name, input.unit)
            }
            (None, _) => input.name.clone(),
        };
        let mut changed = None;
        ui.horizontal(|ui| {
            form_label(ui, RichText::new(label.replace('_', " ")).color(color))
                .on_hover_ui(|ui| describe(ui, input));
            if let Some(wire) = wire {
                if ending_in_button(ui, Some("×"), &format!("Unwire {}", input.name), |ui| {
                    self.show_wire(ui, &port, wire)
                }) {
                    self.commands.push(Edit::Disconnect(port.clone()).into());
                }
            } else if ending_in_button(
                ui,
                is_set.then_some("⟲"),
                &format!("Reset {}", input.name),
                |ui| {
                    changed = match input.unwired.filter(|_| !is_set) {
                        Some(what) => {
                            let hint = "It reads this until it is wired. Click to give it a value instead.";
                            ui.button(what).on_hover_text(hint).clicked().then(|| setting.clone())
                        }
                        None => self.short_field(ui, id, &port, input, &setting),
                    };
                },
            ) {
                self.commands.push(Edit::Set { input: port.clone(), value: None }.into());
            }
        });
        let interpolation = card.interpolation(node);
        match &setting {
            _ if wire.is_some() => {}
            Setting::Curve(it) => {
                changed = fields::curve_field(ui, id, &input.name, it, interpolation, 116.0)
                    .map(Setting::Curve)
            }
            Setting::Gradient(it) => {
                changed = fields::gradient_field(ui, id, &input.name, it, interpolation, 30.0)
                    .map(Setting::Gradient);
            }
            Setting::Text(formula) if input.name == FORMULA => {
                let fault =
                    self.preview.remarks.on_port(&node.id, FORMULA).find_map(|it| it.offset);
                changed = fields::formula_field(ui, id, FORMULA, formula, fault).map(Setting::Text);
                self.show_remarks(ui, node, true);
            }
            Setting::Points(it) => {
                changed = fields::points_field(ui, id, &input.name, it).map(Setting::Points)
            }
            Setting::Text(path) if input.port_type == PortType::Texture && !path.is_empty() => {
                if let Some(texture) = self.library.texture(path) {
                    labelled(ui, "", |ui| self.thumbnails.show(ui, texture));
                }
            }
            _ => {}
        }
        self.commands.extend(
            changed.map(|it| Edit::Set { input: port, value: Some(Value::from(&it)) }.into()),
        );
    }

    fn show_wire(&mut self, ui: &mut Ui, input: &Port, wire: &emberwire_nodes::Wire) {
        if ui.link(wire.to_string()).on_hover_text("Go to the node that feeds this input").clicked()
        {
            self.commands.push(Command::Select(wire.node.clone()));
        }
        let link = self.preview.diagram.link_into(input);
        if let Some(value) = link.and_then(|link| self.preview.value_text(&link.source)) {
            ui.add(egui::Label::new(RichText::new(format!(" = {value}")).weak()).truncate());
        }
    }

    /// The field of whatever fits on a line.
    fn short_field(
        &mut self,
        ui: &mut Ui,
        id: Id,
        port: &Port,
        input: &Input,
        setting: &Setting,
    ) -> Option<Setting> {
        let name = input.name.as_str();
        if input.port_type == PortType::Any
            && let Some(converted) = type_menu(ui, name, setting)
        {
            return Some(converted);
        }
        match setting {
            Setting::Number(it) => {
                NumberField::of(input, name).show(ui, id, *it).map(Setting::Number)
            }
            Setting::Vector(it) => {
                fields::vector_field(ui, id, NumberField::of(input, name), *it).map(Setting::Vector)
            }
            Setting::Color(it) => fields::color_field(ui, id, name, *it).map(Setting::Color),
            Setting::Bool(flag) => theme::name(ui.checkbox(&mut { *flag }, ""), name)
                .changed()
                .then_some(Setting::Bool(!flag)),
            Setting::Text(word) if input.port_type == PortType::Choice => {
                fields::choice_field(ui, id, name, &input.choices, word).map(Setting::Text)
            }
            Setting::Curve(_) | Setting::Gradient(_) => {
                let is_clicked =
                    theme::name(ui.button("Open large"), format_args!("Open {name} large"))
                        .clicked();
                self.commands.extend(is_clicked.then(|| Command::Enlarge(port.clone())));
                None
            }
            Setting::Text(_) if name == FORMULA => None,
            Setting::Text(text) => self.text_field(ui, id, port, input, text).map(Setting::Text),
            _ => None,
        }
    }

    /// Text, with a menu of the built-in names and a way to choose a file.
    fn text_field(
        &mut self,
        ui: &mut Ui,
        id: Id,
        port: &Port,
        input: &Input,
        text: &str,
    ) -> Option<String> {
        let is_file = input.port_type != PortType::Text;
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let mut chosen = None;
            if is_file || !input.choices.is_empty() {
                let menu = ui.menu_button("⏷", |ui| {
                    if is_file && ui.button("Choose a file…").clicked() {
                        self.commands.push(Command::Browse(port.clone(), input.port_type));
                    }
                    chosen = fields::choices(ui, &input.choices, text);
                });
                theme::name(menu.response, format_args!("Choose {}", input.name));
            }
            fields::text_field(ui, id, &input.name, text).or(chosen)
        })
        .inner
    }

    /// Values and wires that the kind does not know. They are kept until they are removed here.
    fn show_strays(&mut self, ui: &mut Ui, node: &Node, card: &Card) {
        let is_stray =
            |key: &String| card.declared(key).is_none_or(|input| input.default.is_none());
        for (key, value) in node.values.iter().filter(|(key, _)| is_stray(key)) {
            let input = Port::new(&node.id, card.input_name(key));
            self.show_stray(ui, key, &value.to_string(), Edit::Set { input, value: None });
        }
        for (key, wire) in &node.wires {
            let input = Port::new(&node.id, card.input_name(key));
            if is_stray(key)
                && (card.declared(key).is_none()
                    || self.preview.diagram.link_into(&input).is_none())
            {
                self.show_stray(ui, key, &format!("from {wire}"), Edit::Disconnect(input));
            }
        }
    }

    fn show_stray(&mut self, ui: &mut Ui, key: &str, text: &str, removal: Edit) {
        let shown = |ui: &mut Ui| _ = ui.add(egui::Label::new(text).truncate());
        if labelled(ui, key, |ui| ending_in_button(ui, Some("×"), &format!("Remove {key}"), shown))
        {
            self.commands.push(removal.into());
        }
    }
}

/// The input that this one is the variation of.
fn varied<'a>(kind: &'a NodeKind, input: &Input) -> Option<&'a Input> {
    kind.find_input(input.name.strip_suffix("_variation")?)
}

/// Turns a value of any type into a number, a vector or a color.
fn type_menu(ui: &mut Ui, name: &str, setting: &Setting) -> Option<Setting> {
    let (port_type, [x, y, z]) = match *setting {
        Setting::Number(number) => (PortType::Number, [number; 3]),
        Setting::Vector(vector) => (PortType::Vector, vector),
        Setting::Color([red, green, blue, _]) => (PortType::Color, [red, green, blue]),
        _ => return None,
    };
    let types = ["number", "vector", "color"];
    let symbol = RichText::new("⏷").color(theme::port_color(port_type));
    let menu = ui.menu_button(symbol, |ui| fields::choices(ui, &types, port_type.name()));
    theme::name(menu.response, format_args!("Type of {name}"))
        .on_hover_text("A number, a vector or a color");
    let chosen = menu.inner.flatten().filter(|chosen| chosen != port_type.name())?;
    let converted =
        [Setting::Number(x), Setting::Vector([x, y, z]), Setting::Color([x, y, z, 1.0])];
    types.into_iter().zip(converted).find(|(name, _)| *name == chosen).map(|(_, setting)| setting)
}

fn describe(ui: &mut Ui, input: &Input) {
    ui.strong(&input.name);
    ui.label(input.help.replace('`', ""));
    let amount =
        |number: f64| format!("{} {}", theme::number(number), input.unit).trim_end().to_owned();
    let mut facts = match &input.default {
        _ if input.unwired.is_some() => Vec::new(),
        Some(Setting::Number(number)) => vec![format!("Default {}", amount(*number))],
        Some(Setting::Curve(_) | Setting::Gradient(_) | Setting::Points(_)) | None => Vec::new(),
        Some(default) => vec![format!("Default {}", Value::from(default))],
    };
    facts.extend(
        input
            .slider
            .map(|[low, high]| format!("Usually {} to {}", theme::number(low), amount(high))),
    );
    let [low, high] = input.limits;
    facts.extend(low.is_finite().then(|| format!("At least {}", amount(low))));
    facts.extend(high.is_finite().then(|| format!("At most {}", amount(high))));
    if !facts.is_empty() {
        ui.weak(facts.join(". ") + ".");
    }
}
