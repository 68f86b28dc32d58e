//! Notices when particles live, but all of them are out of the camera's sight.

use super::lens::Lens;
use egui::Rect;
use emberwire_runtime::{Bounds, Instance};
use glam::{BVec3, Vec3};

/// Seconds between two looks while the effect plays, since a look passes over every particle.
const INTERVAL: f64 = 0.5;
/// While the effect plays, it takes this many looks in a row to lose the particles or to find them
/// again. Rockets that pass through the view would otherwise make the answer flicker.
const LOOKS: u8 = 2;

#[derive(Default)]
pub struct Sight {
    next_look: f64,
    /// The looks in a row that have disagreed with `lost`.
    doubts: u8,
    /// The lowest and the highest corner of where the particles have been since they were lost.
    lost: Option<[Vec3; 2]>,
}

impl Sight {
    /// The box that the particles are in, if they are out of sight.
    pub fn look(
        &mut self,
        instance: &Instance,
        is_playing: bool,
        lens: &Lens,
        screen: Rect,
        now: f64,
    ) -> Option<[Vec3; 2]> {
        if is_playing && now < self.next_look {
            return self.lost;
        }
        self.next_look = now + INTERVAL;
        let found = instance.bounds().map(|Bounds { min, max }| [min.into(), max.into()]);
        let missed = found.filter(|&corners| is_outside(corners, lens, screen));
        self.doubts = if missed.is_some() == self.lost.is_some() { 0 } else { self.doubts + 1 };
        if !is_playing || self.doubts == LOOKS {
            (self.lost, self.doubts) = (missed, 0);
        } else if let (Some([low, high]), Some(missed)) = (&mut self.lost, missed) {
            (*low, *high) = (low.min(missed[0]), high.max(missed[1]));
        }
        self.lost
    }
}

/// Whether a box is wholly behind the camera, or wholly past one edge of the screen.
fn is_outside([low, high]: [Vec3; 2], lens: &Lens, screen: Rect) -> bool {
    let corner = |bits: u8| BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0);
    let corners = (0..8).map(|bits| Vec3::select(corner(bits), high, low));
    let points: Vec<_> = corners.filter_map(|corner| lens.project(corner)).collect();
    points.is_empty() || (points.len() == 8 && !Rect::from_points(&points).intersects(screen))
}
