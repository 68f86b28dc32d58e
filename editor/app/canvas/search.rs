//! Adds a node by typing its name, or a word about it.

use crate::app::diagram::{Diagram, place};
use crate::app::document::{Attachment, Edit};
use crate::app::library::Template;
use crate::app::theme;
use egui::{Align2, FontId, Id, Key, Modifiers, Pos2, Rect, RichText, Sense, Ui, Vec2, vec2};
use emberwire_nodes::{Family, Input, PortType};

const WIDTH: f32 = 330.0;
const LIST_HEIGHT: f32 = 264.0;

pub struct Search {
    /// Where it opens on the screen.
    corner: Pos2,
    /// Where the node will stand, if not next to what it is attached to.
    at: Option<Pos2>,
    /// A node must fit one of these, if there are any.
    pub attachments: Vec<Attachment>,
    query: String,
    chosen: usize,
    is_new: bool,
}

pub enum Outcome {
    Open,
    Cancelled,
    Chosen(Box<Edit>),
}

struct Match<'a> {
    template: &'a Template,
    attachment: Option<&'a Attachment>,
    /// The choice that the query names, such as the `multiply` of a math node.
    preset: Option<(&'a Input, &'static str)>,
    /// Lower is better.
    rank: u32,
}

impl Search {
    pub fn new(corner: Pos2, at: Option<Pos2>, attachments: Vec<Attachment>) -> Self {
        Self { corner, at, attachments, query: String::new(), chosen: 0, is_new: true }
    }

    /// Where a dropped wire waits for its node.
    pub fn loose_end(&self) -> Option<Pos2> {
        self.at
    }

    fn matches<'a>(&'a self, templates: &'a [Template], diagram: &Diagram) -> Vec<Match<'a>> {
        let query = plain(&self.query);
        let find = |template: &'a Template| {
            let fits = |it: &&Attachment| it.port_on(&template.kind, diagram).is_some();
            let attachment = self.attachments.iter().find(fits);
            if attachment.is_none() && !self.attachments.is_empty() {
                return None;
            }
            let mut found = Match { template, attachment, preset: None, rank: 0 };
            if !query.is_empty() && query != plain(&template.name) {
                found.rank = 1;
                for word in query.split_whitespace() {
                    found.rank += found.rank_word(word)?;
                }
            }
            Some(found)
        };
        let mut matches: Vec<Match> = templates.iter().filter_map(find).collect();
        // A wired value usually wants another value, and comes last in the catalogue.
        let is_for_value = self.attachments.first().is_some_and(|it| match it {
            Attachment::After(port) | Attachment::Before(port) => {
                diagram.card(&port.node).is_some_and(|card| !card.is_in_chain())
            }
        });
        let is_later = |family| is_for_value && family != Family::Value;
        matches.sort_by_key(|it| {
            (it.rank, is_later(it.template.kind.family), it.template.kind.family)
        });
        matches
    }

    pub fn show(&mut self, ui: &Ui, templates: &[Template], diagram: &Diagram) -> Outcome {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::Escape) {
            return Outcome::Cancelled;
        }
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let is_entered = pressed(Key::Enter);
        let area = egui::Area::new(Id::new("search")).order(egui::Order::Foreground).fade_in(false);
        let shown = area.fixed_pos(self.corner).show(ui.ctx(), |ui| {
            egui::Frame::popup(ui.style())
                .show(ui, |ui| self.contents(ui, templates, diagram, step, is_entered))
                .inner
        });
        let is_outside = |at: Pos2| !shown.response.rect.contains(at);
        let is_dismissed = ui.input(|it| {
            it.pointer.any_pressed() && it.pointer.interact_pos().is_some_and(is_outside)
        });
        match (shown.inner, std::mem::take(&mut self.is_new)) {
            (Some(edit), _) => Outcome::Chosen(Box::new(edit)),
            (None, false) if is_dismissed => Outcome::Cancelled,
            _ => Outcome::Open,
        }
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        templates: &[Template],
        diagram: &Diagram,
        step: isize,
        is_entered: bool,
    ) -> Option<Edit> {
        ui.set_width(WIDTH);
        let hint =
            if self.attachments.is_empty() { "Add a node…" } else { "Add a node that fits…" };
        let id = Id::new("search query");
        ui.memory_mut(|memory| memory.request_focus(id));
        let field = egui::TextEdit::singleline(&mut self.query).id(id).hint_text(hint);
        let is_typed = theme::name(ui.add(field.desired_width(WIDTH)), "Search nodes").changed();
        if is_typed {
            self.chosen = 0;
        }
        let matches = self.matches(templates, diagram);
        let mut chosen =
            self.chosen.saturating_add_signed(step).min(matches.len().saturating_sub(1));
        let mut is_taken = is_entered;
        let list = egui::ScrollArea::vertical().auto_shrink(false).animated(false);
        list.max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let mut family = None;
            for (index, found) in matches.iter().enumerate() {
                let own = found.template.kind.family;
                if self.query.is_empty() && family.replace(own) != Some(own) {
                    theme::section(ui, own.title());
                }
                let row = found.show(ui, index == chosen, !self.query.is_empty());
                if index == chosen && (step != 0 || is_typed || self.is_new) {
                    ui.scroll_to_rect(row.rect.expand2(vec2(0.0, 24.0)), None);
                }
                if row.clicked()
                    || (row.hovered() && ui.input(|it| it.pointer.delta() != Vec2::ZERO))
                {
                    chosen = index;
                    is_taken |= row.clicked();
                }
            }
        });
        ui.separator();
        let help =
            matches.get(chosen).map_or("No node matches.", |it| summary(&it.template.kind.help));
        ui.vertical(|ui| {
            ui.set_min_height(32.0);
            ui.label(RichText::new(help.replace('`', "")).size(12.0));
        });
        let edit =
            matches.get(chosen).filter(|_| is_taken).map(|found| found.edit(self.at, diagram));
        self.chosen = chosen;
        edit
    }
}

impl Match<'_> {
    fn rank_word(&mut self, word: &str) -> Option<u32> {
        let kind = &self.template.kind;
        let name = plain(&self.template.name);
        let begins = |text: &str| plain(text).split([' ', '-', '(']).any(|it| it.starts_with(word));
        let choices =
            kind.inputs.iter().filter(|it| it.port_type != PortType::Mesh && !it.advanced);
        let mut choices =
            choices.flat_map(|input| input.choices.iter().map(move |it| (input, *it)));
        if name.starts_with(word) {
            Some(0)
        } else if begins(&name) {
            Some(1)
        } else if let Some(preset) =
            choices.find(|(_, it)| word.len() > 2 && plain(it).starts_with(word))
        {
            self.preset = Some(preset);
            Some(if kind.family == Family::Value { 2 } else { 4 })
        } else if kind.synonyms.iter().any(|synonym| begins(synonym)) {
            Some(3)
        } else if name.contains(word) || kind.inputs.iter().any(|input| begins(&input.name)) {
            Some(5)
        } else {
            (begins(&kind.help) || begins(kind.family.title())).then_some(6)
        }
    }

    fn show(&self, ui: &mut Ui, is_chosen: bool, names_family: bool) -> egui::Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::CLICK);
        let mut title = theme::title(&self.template.name);
        title.extend(self.preset.map(|(_, choice)| format!(": {}", choice.replace('_', " "))));
        let (painter, family) = (ui.painter(), self.template.kind.family);
        if is_chosen {
            painter.rect_filled(rect, 3.0, theme::FILL);
        }
        let chip = Rect::from_center_size(rect.left_center() + vec2(10.0, 0.0), Vec2::splat(9.0));
        painter.rect_filled(chip, 2.0, theme::family_tint(Some(family)));
        let start = rect.left_center() + vec2(22.0, 0.0);
        painter.text(start, Align2::LEFT_CENTER, &title, FontId::proportional(13.0), theme::TEXT);
        if names_family {
            let (end, font) = (rect.right_center() - vec2(12.0, 0.0), FontId::proportional(11.5));
            painter.text(end, Align2::RIGHT_CENTER, family.title(), font, theme::FAINT);
        }
        theme::name(response, &format!("Add {title}"))
    }

    fn edit(&self, at: Option<Pos2>, diagram: &Diagram) -> Edit {
        let mut node = self.template.node.clone();
        node.values.extend(self.preset.map(|(input, choice)| (input.name.clone(), choice.into())));
        // The port that takes the wire lands where the wire was dropped.
        let card = crate::app::diagram::Card::new(&node, Some(self.template.kind.clone()));
        let socket = self.attachment.and_then(|attachment| {
            let name = attachment.port_on(&self.template.kind, diagram)?;
            if matches!(attachment, Attachment::After(_)) {
                card.input(name)
            } else {
                card.output(name)
            }
        });
        node.at = at.and_then(|at| place(at, -socket.map_or(Vec2::ZERO, |socket| socket.offset)));
        Edit::Add { node, attachment: self.attachment.cloned() }
    }
}

fn plain(text: &str) -> String {
    text.trim()
        .to_lowercase()
        .replace('_', " ")
        .replace("colou", "colo")
        .replace("centre", "center")
}

/// The first sentence of a node's help.
pub fn summary(help: &str) -> &str {
    help.find(". ").map_or(help, |end| &help[..=end])
}
