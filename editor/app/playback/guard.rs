//! Every use of the timeline's instance goes through here. The first panic stops the effect, and
//! nothing touches it again until a restart or an edit replaces it.

use super::inputs::Run;
use super::{SNAPSHOT_BYTES, Snapshots, Timeline};
use crate::fault::{self, Activity, Fault};
use emberwire_runtime::Instance;

impl Timeline {
    /// Why the effect has stopped.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.get()
    }

    /// Stops the effect. The first fault is the one that is kept.
    pub fn report(&self, fault: Fault) {
        _ = self.fault.set(fault);
    }

    /// Reads the instance that is shown. Gives `None` once there has been a fault.
    pub fn read<T>(&self, activity: Activity, job: impl FnOnce(&Instance) -> T) -> Option<T> {
        let instance = &self.shown.as_ref().filter(|_| self.fault().is_none())?.instance;
        fault::catch(activity, || job(instance)).map_err(|fault| self.report(fault)).ok()
    }

    pub fn inspect<T>(&self, job: impl FnOnce(&Instance) -> T) -> Option<T> {
        self.read(Activity::Inspecting, job)
    }

    /// Changes the run that is shown, unless there has been a fault. A run that panics is dropped.
    pub(super) fn change(&mut self, activity: Activity, job: impl FnOnce(&mut Self, &mut Run)) {
        let Some(mut shown) = self.shown.take().filter(|_| self.fault().is_none()) else {
            self.seek = None;
            return;
        };
        let changed = fault::catch(activity, || job(self, &mut shown));
        self.shown_step = shown.instance.steps();
        match changed {
            Ok(()) => self.shown = Some(shown),
            Err(fault) => {
                self.seek = None;
                self.report(fault);
            }
        }
    }

    /// Starts from step 0, with nothing that an earlier run has made.
    pub(super) fn start_over(&mut self) {
        self.fault.take();
        self.snapshots = Snapshots::new(SNAPSHOT_BYTES);
        (self.seek, self.shown_step, self.is_exact, self.finish) = (None, 0, true, None);
        self.generation += 1;
        let started = fault::catch(Activity::Starting, || self.inputs.start());
        self.shown = started.map_err(|fault| self.report(fault)).ok();
    }

    #[cfg(test)]
    pub fn instance(&self) -> &Instance {
        &self.shown.as_ref().expect("the effect has met a fault").instance
    }

    #[cfg(test)]
    pub fn instance_mut(&mut self) -> &mut Instance {
        &mut self.shown.as_mut().expect("the effect has met a fault").instance
    }
}
