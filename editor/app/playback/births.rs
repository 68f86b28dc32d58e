//! An edit to how particles are born leaves the live ones as they were. This brings them up to
//! date where that is quick, and otherwise notes that they are not.

use super::Timeline;
use crate::fault::Activity;
use emberwire_nodes::plan::{Function, Operand, Plan, System};
use std::time::{Duration, Instant};

/// The longest that a replay after each edit of a drag may take.
const QUICK: Duration = Duration::from_millis(60);
/// Particles that are replaced within these seconds show an edit soon enough.
const SOON: f64 = 1.5;

/// The emitters whose particles would be born otherwise under the new plan.
pub(super) fn changed(old: &Plan, new: &Plan) -> Vec<String> {
    let are_values_same = (&old.shared, &old.parameters, &old.curves, &old.meshes)
        == (&new.shared, &new.parameters, &new.curves, &new.meshes);
    let reads_values = |system: &System| {
        let inputs = system.birth.operations.iter().flat_map(|operation| &operation.inputs);
        let mut operands = inputs.chain(system.birth.stores.iter().map(|store| &store.from));
        operands.any(|operand| matches!(operand, Operand::Shared(_)))
            || system
                .birth
                .operations
                .iter()
                .any(|it| matches!(it.function, Function::Curve(_) | Function::MeshPoint(_)))
    };
    let is_same = |new: &System, old: &System| {
        old.name == new.name
            && (&old.emission, &old.birth, &old.attributes, old.discard)
                == (&new.emission, &new.birth, &new.attributes, new.discard)
            && (are_values_same || !reads_values(new))
    };
    let changed =
        new.systems.iter().filter(|system| !old.systems.iter().any(|old| is_same(system, old)));
    changed.map(|system| system.name.clone()).collect()
}

impl Timeline {
    /// Whether long-lived particles are still those from before an edit.
    pub fn needs_restart(&self) -> bool {
        !self.is_exact && self.seek.is_none() && self.time() < self.outdated_until
    }

    pub(super) fn follow_births(&mut self, emitters: &[String]) {
        let step = self.step();
        if emitters.is_empty() || self.seek.is_some() {
            return;
        }
        if self.step_time.mul_f64(step as f64) <= QUICK {
            self.seek_step(step);
            if let Some((run, target)) = self.seek.take() {
                let deadline = Instant::now() + 2 * QUICK;
                self.change(Activity::Seeking, |this, shown| {
                    this.continue_seek(shown, run, target, deadline)
                });
            }
            return;
        }
        let time = self.time();
        for track in self.tracks.iter().filter(|track| emitters.contains(&track.emitter)) {
            let until = track.end().min(time + track.lifetimes[1]);
            if track.first < time && until > time + SOON {
                self.outdated_until = self.outdated_until.max(until);
            }
        }
    }

    /// Follows what a step costs. One that the machine held up counts little.
    pub(super) fn note_step_time(&mut self, taken: Duration) {
        let taken = taken.min(2 * self.step_time + Duration::from_micros(50));
        self.step_time = (7 * self.step_time + taken) / 8;
    }
}
