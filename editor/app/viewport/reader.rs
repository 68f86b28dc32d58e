//! The present values of a node's inputs, for its shapes and handles.

use crate::app::diagram::{Card, Port};
use crate::app::preview::Preview;
use emberwire_nodes::{Family, Gizmo, Graph, Node, Setting};
use glam::{DVec3, EulerRot, Quat, Vec3};

/// Reads the inputs of one node as they are now.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub graph: &'a Graph,
    pub preview: &'a Preview,
    pub index: usize,
}

impl<'a> Reader<'a> {
    pub fn card(&self) -> &'a Card {
        &self.preview.diagram.cards[self.index]
    }

    pub fn node(&self) -> &'a Node {
        &self.graph.nodes[self.index]
    }

    pub fn components(&self, input: &str) -> DVec3 {
        let link = self.preview.diagram.link_into(&Port::new(&self.node().id, input));
        let wired = link.and_then(|link| self.preview.shared_value(&link.source));
        match (wired.as_deref(), self.card().setting(self.node(), input)) {
            (Some(&[x, y, z, ..]), _) | (None, Some(Setting::Vector([x, y, z]))) => {
                [x, y, z].into()
            }
            (Some(&[number]), _) | (None, Some(Setting::Number(number))) => DVec3::splat(number),
            _ => DVec3::ZERO,
        }
    }

    pub fn vector(&self, input: &str) -> Vec3 {
        self.components(input).as_vec3()
    }

    pub fn number(&self, input: &str) -> f32 {
        self.vector(input).x
    }

    pub fn points(&self, input: &str) -> Vec<[f64; 3]> {
        match self.card().setting(self.node(), input) {
            Some(Setting::Points(points)) => points,
            _ => Vec::new(),
        }
    }

    /// Whether it, or a source that it starts from, has a value on a wire.
    pub fn reads_wires(&self) -> bool {
        let diagram = &self.preview.diagram;
        self.upstream()
            .flat_map(|it| diagram.links_into(it.index))
            .any(|link| diagram.carried(link).is_value())
    }

    /// This node and those before it in its chain.
    fn upstream(&self) -> impl Iterator<Item = Reader<'a>> {
        let reader = *self;
        self.preview.diagram.chain_before(self.index).map(move |index| Self { index, ..reader })
    }

    /// False if its shape stands at each particle, at each event of a parent, or in each parent's frame.
    pub fn has_one_place(&self) -> bool {
        let is_at_birth = matches!(self.card().family(), Some(Family::Source | Family::Birth));
        let is_relative = |it: Self| {
            it.card().input("event").is_some()
                && (is_at_birth
                    || it.card().text(it.node(), "space").is_some_and(|space| space == "parent"))
        };
        let is_per_particle = matches!(self.card().family(), Some(Family::Look | Family::Renderer))
            || self
                .card()
                .kind
                .iter()
                .flat_map(|kind| &kind.gizmos)
                .any(|gizmo| matches!(gizmo, Gizmo::Turn { .. }));
        !is_per_particle && !self.upstream().any(is_relative)
    }

    /// The middle of where the chain's sources put particles.
    pub fn birthplace(&self) -> Vec3 {
        let is_source = |it: &Self| it.card().family() == Some(Family::Source) && !it.node().bypass;
        let middle = |it: Self| match *it.card().kind.as_ref()?.gizmos.first()? {
            Gizmo::Line { start, end } => Some(it.vector(start).midpoint(it.vector(end))),
            Gizmo::Path { points } => Some(DVec3::from(*it.points(points).first()?).as_vec3()),
            Gizmo::Point { position: center }
            | Gizmo::Mesh { position: center, .. }
            | Gizmo::Sphere { center, .. }
            | Gizmo::Disc { center, .. }
            | Gizmo::Box { center, .. }
            | Gizmo::Rectangle { center, .. }
            | Gizmo::Grid { center, .. } => Some(it.vector(center)),
            _ => None,
        };
        self.upstream().filter(is_source).filter_map(middle).sum()
    }
}

/// Degrees about X, then Y, then Z.
pub fn turn(degrees: Vec3) -> Quat {
    let [x, y, z] = degrees.to_array().map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, z, y, x)
}
