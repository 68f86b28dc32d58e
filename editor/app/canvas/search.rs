//! Adds a node or a layer by typing its name, or a word about it.

use super::picker::{Entry, Outcome, Picker, Wording};
use super::{Sheet, find};
use crate::app::commands::Command;
use crate::app::diagram::{Card, Diagram, place};
use crate::app::document::{Attachment, Edit, Layer};
use crate::app::library::Template;
use crate::app::theme;
use egui::{Pos2, Ui, Vec2};
use emberwire_nodes::{Family, Input, PortType};

pub struct Search {
    picker: Picker,
    pub goal: Goal,
}

pub enum Goal {
    Node {
        /// Where it will stand, if not next to what it is attached to.
        at: Option<Pos2>,
        /// It must fit one of these, if there are any.
        attachments: Vec<Attachment>,
    },
    /// The renderer of a new layer.
    Layer { parent: Option<String> },
    /// Something that is on the canvas already.
    Existing,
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
    /// `corner` is where it opens on the screen.
    pub fn new(corner: Pos2, goal: Goal) -> Self {
        Self { picker: Picker::new(corner), goal }
    }

    pub fn for_node(corner: Pos2, at: Option<Pos2>, attachments: Vec<Attachment>) -> Self {
        Self::new(corner, Goal::Node { at, attachments })
    }

    pub fn show(&mut self, ui: &Ui, sheet: &Sheet) -> Outcome<Command> {
        let Sheet { graph, diagram, templates, .. } = *sheet;
        let adding = |hint| Wording { hint, field: "Search nodes", verb: "Add" };
        match &self.goal {
            Goal::Node { at, attachments } => {
                let hint = if attachments.is_empty() {
                    "Add a node…"
                } else {
                    "Add a node that fits…"
                };
                let find = |query: &str| {
                    matches(query, templates, attachments, diagram).map(Match::entry).collect()
                };
                self.picker
                    .show(ui, adding(hint), find)
                    .map(|found| found.edit(*at, diagram).into())
            }
            Goal::Layer { parent } => {
                let hint = if parent.is_some() {
                    "Add a child that is drawn by…"
                } else {
                    "Add a layer that is drawn by…"
                };
                let find = |query: &str| {
                    let mut found = Vec::from_iter(matches(query, templates, &[], diagram));
                    found.retain(|it| it.template.kind.family == Family::Renderer);
                    found.sort_by_key(|it| (it.rank, it.template.name != "sprite_renderer"));
                    found.into_iter().map(|it| Match { preset: None, ..it }.entry()).collect()
                };
                self.picker.show(ui, adding(hint), find).map(|found| {
                    let renderer = found.template.node.kind.clone();
                    Edit::AddLayer(Layer { renderer, parent: parent.clone() }).into()
                })
            }
            Goal::Existing => {
                let wording = Wording {
                    hint: "Find a name, a kind or any text…",
                    field: "Find",
                    verb: "Go to",
                };
                self.picker
                    .show(ui, wording, |query| find::entries(query, graph, diagram))
                    .map(Command::Show)
            }
        }
    }
}

/// The best first.
fn matches<'a>(
    query: &str,
    templates: &'a [Template],
    attachments: &'a [Attachment],
    diagram: &Diagram,
) -> std::vec::IntoIter<Match<'a>> {
    let query = plain(query);
    let find = |template: &'a Template| {
        let fits = |it: &&Attachment| it.port_on(&template.kind, diagram).is_some();
        let attachment = attachments.iter().find(fits);
        if attachment.is_none() && !attachments.is_empty() {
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
    let is_for_value = attachments.first().is_some_and(|it| match it {
        Attachment::After(port) | Attachment::Before(port) => {
            diagram.card(&port.node).is_some_and(|card| !card.is_in_chain())
        }
    });
    let is_later = |family| is_for_value && family != Family::Value;
    matches.sort_by_key(|it| (it.rank, is_later(it.template.kind.family), it.template.kind.family));
    matches.into_iter()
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

    fn entry(self) -> Entry<Self> {
        let (mut title, kind) = (theme::title(&self.template.name), &self.template.kind);
        title.extend(self.preset.map(|(_, choice)| format!(": {}", choice.replace('_', " "))));
        let (color, help) =
            (theme::family_tint(Some(kind.family)), summary(&kind.help).replace('`', ""));
        Entry { title, color, category: kind.family.title(), help, value: self }
    }

    fn edit(&self, at: Option<Pos2>, diagram: &Diagram) -> Edit {
        let mut node = self.template.node.clone();
        node.values.extend(self.preset.map(|(input, choice)| (input.name.clone(), choice.into())));
        // The port that takes the wire lands where the wire was dropped.
        let card = Card::new(&node, Some(self.template.kind.clone()));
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
