//! Notices when particles live, but all of them are out of the camera's sight.

use super::lens::Lens;
use crate::app::playback::{Timeline, Version};
use crate::extent::{Aabb, Extent};
use crate::fault::Activity;
use egui::Rect;
use emberwire_nodes::plan::Form;
use emberwire_runtime::{Camera, DrawList};

/// Seconds between two looks while the effect plays, since a look passes over every particle.
const INTERVAL: f64 = 0.5;
/// While the effect plays, it takes this many looks in a row to lose the particles or to find them
/// again. Rockets that pass through the view would otherwise make the answer flicker.
const LOOKS: u8 = 2;

#[derive(Default)]
pub struct Sight {
    next_look: f64,
    /// What the last look was at, whether that was playing, and what it was through.
    looked: Option<(Version, bool, Camera, Rect)>,
    /// The looks in a row that have disagreed with `lost`.
    doubts: u8,
    /// Where the particles have been since they were lost.
    lost: Option<Aabb>,
    /// The box of what was drawn, kept while the effect stands still.
    drawn: Option<(Version, Option<Aabb>)>,
}

impl Sight {
    /// The box that the particles are in, if they are out of sight.
    pub fn look(
        &mut self,
        timeline: &Timeline,
        camera: Camera,
        screen: Rect,
        now: f64,
    ) -> Option<Aabb> {
        let looked = Some((timeline.version(), timeline.is_playing, camera, screen));
        let is_due =
            if timeline.is_playing { now >= self.next_look } else { looked != self.looked };
        if !is_due {
            return self.lost;
        }
        (self.next_look, self.looked) = (now + INTERVAL, looked);
        let missed = self.missed(timeline, camera, screen);
        self.doubts = if missed.is_some() == self.lost.is_some() { 0 } else { self.doubts + 1 };
        if !timeline.is_playing || self.doubts == LOOKS {
            (self.lost, self.doubts) = (missed, 0);
        } else if let (Some(lost), Some(missed)) = (&mut self.lost, missed) {
            *lost = lost.union(missed);
        }
        self.lost
    }

    fn missed(&mut self, timeline: &Timeline, camera: Camera, screen: Rect) -> Option<Aabb> {
        let (centers, lens) = (centers(timeline)?, Lens::new(&camera, screen));
        // Only a mesh can lie away from its particle, and centers cost far less than drawing.
        if !draws_meshes(timeline) && !is_outside(centers, &lens, screen) {
            return None;
        }
        self.drawn.take_if(|(version, _)| *version != timeline.version());
        let (_, drawn) = self.drawn.get_or_insert_with(|| {
            (timeline.version(), extent(timeline, camera).and_then(|it| it.bounds()))
        });
        Some(drawn.unwrap_or(centers)).filter(|&bounds| is_outside(bounds, &lens, screen))
    }
}

/// What the effect draws now, or `None` if it has met a fault.
pub(super) fn extent(timeline: &Timeline, camera: Camera) -> Option<Extent> {
    timeline.read(Activity::Drawing, |instance| {
        let (mut extent, mut list) =
            (Extent::new(camera, timeline.effect().camera()), DrawList::default());
        instance.draw(&extent.view(), &mut list);
        extent.include(&list);
        extent
    })
}

/// The box around the particles' centers, for those that nothing draws.
pub(super) fn centers(timeline: &Timeline) -> Option<Aabb> {
    let bounds = timeline.inspect(|instance| instance.bounds())??;
    Some(Aabb { min: bounds.min.into(), max: bounds.max.into() })
}

pub fn draws_meshes(timeline: &Timeline) -> bool {
    let mut renderers = timeline.plan().systems.iter().flat_map(|system| &system.renderers);
    renderers.any(|renderer| matches!(renderer.form, Form::Meshes { .. }))
}

/// Whether a box is wholly behind the camera, or wholly past one edge of the screen.
fn is_outside(bounds: Aabb, lens: &Lens, screen: Rect) -> bool {
    let points: Vec<_> = bounds.corners().into_iter().filter_map(|it| lens.project(it)).collect();
    points.is_empty() || (points.len() == 8 && !Rect::from_points(&points).intersects(screen))
}
