//! Holds a world's cost down: by size on screen, and by a count of particles.

use super::{InstanceId, World};
use crate::Effect;
use crate::compact_sort;
use emberwire_nodes::limits;
use glam::Vec3;

/// Scales emission by how large an effect is on screen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detail {
    /// The camera's place.
    pub eye: [f32; 3],
    /// The camera's vertical field of view, in degrees.
    pub fov: f32,
    /// The height of the picture in meters, if the camera is orthographic. An effect's size is then
    /// the same at any distance.
    pub orthographic: Option<f32>,
    /// The share of the screen's height from which an effect emits in full; 0.5 at first. Below
    /// it, emission falls in step with the size.
    pub full_size: f32,
    /// The least share of its births that an effect keeps; 0.1 at first.
    pub least: f32,
}

impl Detail {
    /// For a camera at a place, with a vertical field of view in degrees.
    pub fn new(eye: impl Into<[f32; 3]>, fov: f32) -> Self {
        Self { eye: eye.into(), fov, orthographic: None, full_size: 0.5, least: 0.1 }
    }

    /// For an orthographic camera whose picture is this many meters high.
    pub fn orthographic(height: f32) -> Self {
        Self { orthographic: Some(height), ..Self::new([0.0; 3], 90.0) }
    }

    fn scale(&self, position: Vec3, radius: f32) -> f32 {
        let size =
            radius / half_height(self.orthographic, self.fov, position.distance(self.eye.into()));
        // Whatever is not a number gives full detail.
        Some(size / self.full_size)
            .filter(|share| *share < 1.0)
            .map_or(1.0, |share| share.max(self.least).clamp(0.0, 1.0))
    }
}

/// Half of what a camera sees at a distance.
fn half_height(orthographic: Option<f32>, fov: f32, distance: f32) -> f32 {
    orthographic
        .map_or_else(|| distance * libm::tanf(fov.to_radians() / 2.0), |height| height / 2.0)
}

/// What the effect's saved camera frames, or else a meter.
pub(super) fn radius_of(effect: &Effect) -> f32 {
    effect
        .camera()
        .map_or(1.0, |camera| half_height(camera.orthographic, camera.fov, camera.distance))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    priority: std::cmp::Reverse<i32>,
    place: usize,
}

impl World {
    /// Sets the camera that the level of detail goes by, from the next `advance` on. `None`, as at
    /// first, is full detail.
    pub fn set_detail(&mut self, detail: Option<Detail>) {
        self.detail = detail;
    }

    /// Sets the radius that the level of detail takes an instance to have, before its scale. At
    /// first it is half the height that the effect's saved camera frames, or else a meter.
    pub fn set_radius(&mut self, id: InstanceId, radius: f32) {
        self.member_mut(id).into_iter().for_each(|member| member.radius = radius);
    }

    /// Sets the most particles that live after any `advance`. `None`, as at first, is no budget.
    ///
    /// Births that do not fit are dropped. An instance takes room from those of lower priority,
    /// whose particles are then removed with no events.
    pub fn set_budget(&mut self, particles: Option<usize>) {
        self.budget = particles;
    }

    /// Sets an instance's priority for the budget. It is 0 at first, and higher comes first.
    pub fn set_priority(&mut self, id: InstanceId, priority: i32) {
        self.member_mut(id).into_iter().for_each(|member| member.priority = priority);
    }

    /// Gives each instance its level of detail and its most particles, so that all can advance at
    /// once.
    pub(super) fn distribute_budget(&mut self) {
        let is_limited = self.detail.is_some() || self.budget.is_some();
        if !(std::mem::replace(&mut self.was_limited, is_limited) || is_limited) {
            return;
        }
        self.ranking.clear();
        for (place, member) in self
            .places
            .iter_mut()
            .enumerate()
            .filter_map(|(place, member)| Some((place, member.as_mut()?)))
        {
            let instance = &mut member.instance;
            instance.detail = self.detail.map_or(1.0, |detail| {
                detail.scale(
                    instance.transform().position,
                    member.radius * instance.transform().scale,
                )
            });
            instance.allowance = limits::PARTICLES;
            self.ranking.extend(
                self.budget.map(|_| Rank { priority: std::cmp::Reverse(member.priority), place }),
            );
        }
        compact_sort::by(&mut self.ranking, Ord::cmp);
        let mut room = self.budget.unwrap_or(0);
        for level in self.ranking.chunk_by(|a, b| a.priority == b.priority) {
            room = room.saturating_sub(self.alive_in(level));
            for rank in level {
                if let Some(member) = &mut self.places[rank.place] {
                    member.instance.allowance =
                        member.instance.alive().saturating_add(room).min(limits::PARTICLES);
                }
            }
        }
    }

    fn alive_in(&self, level: &[Rank]) -> usize {
        level
            .iter()
            .filter_map(|rank| self.places[rank.place].as_ref())
            .map(|member| member.instance.alive())
            .sum()
    }

    /// Several instances may have used the same room. The lowest priority gives it back, each
    /// instance in proportion to its count.
    pub(super) fn enforce_budget(&mut self) {
        let Some(budget) = self.budget else { return };
        let mut excess = self.alive().saturating_sub(budget);
        for level in self.ranking.chunk_by(|a, b| a.priority == b.priority).rev() {
            let mut left = self.alive_in(level);
            for rank in level {
                let Some(member) =
                    self.places[rank.place].as_mut().filter(|_| excess > 0 && left > 0)
                else {
                    continue;
                };
                let alive = member.instance.alive();
                let share = ((excess as u64 * alive as u64 / left as u64) as usize).min(alive);
                member.instance.remove_particles(share);
                (excess, left) = (excess - share, left - alive);
            }
        }
    }
}
