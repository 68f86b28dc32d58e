//! The shapes of all nodes, which are made anew only when they may have changed.

use super::Scene;
use super::lens::{self, Lens};
use super::reader::Reader;
use super::shapes::Shape;
use crate::app::canvas::distance_to_segment;
use crate::app::diagram::{Item, Selection};
use crate::app::playback::{Motion, Placement, Version};
use egui::{Pos2, Rect};
use emberwire_runtime::Camera;
use glam::Vec3;

pub struct NodeShape {
    pub index: usize,
    pub is_selected: bool,
    /// Whether it may change as the effect plays.
    is_live: bool,
    pub shape: Shape,
}

/// All that shapes are made of, but for the moment.
#[derive(PartialEq)]
struct Source {
    preview: u64,
    selection: Selection,
    camera: Camera,
    rect: Rect,
    placement: Placement,
    shows_all: bool,
}

#[derive(Default)]
pub struct NodeShapes {
    pub list: Vec<NodeShape>,
    /// Counts the changes of `list`.
    pub revision: u64,
    source: Option<Source>,
    version: Option<Version>,
}

impl NodeShapes {
    pub fn update(&mut self, scene: &mut Scene, camera: Camera, rect: Rect, shows_all: bool) {
        let (graph, selection, preview) = (scene.graph, scene.selection, &*scene.preview);
        let (placement, version) = (preview.timeline.placement(), Some(preview.timeline.version()));
        let source = Some(Source {
            preview: preview.changes,
            selection: selection.clone(),
            camera,
            rect,
            placement,
            shows_all,
        });
        let (lens, unit) = (Lens::new(&camera, rect), lens::height_shown(&camera) * 0.21);
        let mut shape = |index: usize| {
            let reader = Reader { graph, preview, index };
            reader.card().kind.as_ref().filter(|kind| !kind.gizmos.is_empty())?;
            let is_selected = selection.contains(&Item::Node(reader.node().id.clone()));
            (is_selected || (shows_all && reader.has_one_place())).then_some(())?;
            let is_live = is_selected || placement.motion != Motion::Still || reader.reads_wires();
            Some(NodeShape {
                index,
                is_selected,
                is_live,
                shape: Shape::of(reader, &lens, unit, scene.library)?,
            })
        };
        if source != self.source {
            self.list = (0..graph.nodes.len()).filter_map(shape).collect();
        } else if version != self.version {
            for old in self.list.iter_mut().filter(|it| it.is_live) {
                if let Some(new) = shape(old.index) {
                    *old = new;
                }
            }
        } else {
            return;
        }
        (self.source, self.version) = (source, version);
        self.revision += 1;
    }

    /// The index of the node whose shape is under the pointer.
    pub fn pointed(&self, lens: &Lens, pointer: Pos2) -> Option<usize> {
        let distance = |&[start, end]: &[Vec3; 2]| {
            Some(distance_to_segment(pointer, [lens.project(start)?, lens.project(end)?]))
        };
        let distances = (self.list.iter())
            .flat_map(|it| it.shape.lines.iter().filter_map(distance).map(|far| (far, it.index)));
        Some(distances.filter(|(far, _)| *far < 5.0).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}
