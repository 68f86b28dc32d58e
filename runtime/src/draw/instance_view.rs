//! The state of one playing effect, as drawing reads it.

use super::{DrawTime, Look};
use crate::machine::{Context, SharedCode};
use crate::simd::Level;
use crate::simulation::{Playback, SystemCode, SystemState};
use crate::transform::Pose;
use emberwire_nodes::plan::{Plan, Space};

/// An owner of state that can be drawn.
pub trait Drawable {
    fn view(&self) -> InstanceView<'_>;
}

/// `codes`, `looks` and `systems` each have an entry for each of the plan's systems.
#[derive(Clone, Copy)]
pub struct InstanceView<'a> {
    pub plan: &'a Plan,
    pub shared_code: &'a SharedCode,
    pub codes: &'a [SystemCode],
    /// One for each of a system's renderers.
    pub looks: &'a [Vec<Look>],
    pub playback: &'a Playback,
    pub systems: &'a [SystemState],
    /// The shared values at the end of the last step.
    pub shared: &'a [f64],
    pub level: Level,
}

impl<'a> InstanceView<'a> {
    /// What takes a system's particles into the world. Those that ride along are drawn where the
    /// effect was last put, so that they never lag behind what carries it.
    pub fn drawn_pose(&self, system: usize) -> &'a Pose {
        if self.plan.systems[system].space == Space::Local {
            &self.playback.placed
        } else {
            &self.playback.stepped
        }
    }

    /// The shared values at a drawn moment, in `spare` if they differ from the last step's.
    pub fn shared_at(&self, moment: DrawTime, spare: &'a mut Vec<f64>) -> &'a [f64] {
        spare.clear();
        let first = self.add_shared_at(moment, spare);
        self.shared_in(spare, first)
    }

    /// Appends them to a list if they differ, and gives where they begin there.
    pub fn add_shared_at(&self, moment: DrawTime, list: &mut Vec<f64>) -> Option<usize> {
        let first = (self.shared_code.reads_time() && moment.back != 0.0).then_some(list.len())?;
        list.extend_from_slice(self.shared);
        let time = self.playback.graph_time(-f64::from(moment.back), self.plan.steps_per_second);
        self.shared_code.retime(self.plan, None, self.playback.key(), time, &mut list[first..]);
        Some(first)
    }

    /// Finds them again.
    #[inline]
    pub fn shared_in(&self, list: &'a [f64], first: Option<usize>) -> &'a [f64] {
        first.map_or(self.shared, |first| &list[first..][..self.shared.len()])
    }

    /// For a system's programs that run between steps.
    pub fn context(&self, system: usize, shared: &'a [f64]) -> Context<'a> {
        Context {
            plan: self.plan,
            level: self.level,
            shared,
            seed: self.playback.key(),
            step: self.playback.steps,
            id_row: self.codes[system].layout.id,
            nearest_surface: None,
            lighting: None,
            frames: None,
        }
    }
}
