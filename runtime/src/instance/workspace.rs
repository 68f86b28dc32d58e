//! Lends a step its working memory.
//!
//! Small instances share their thread's. One that makes it grow large keeps it, so that it is freed
//! when that instance is dropped or shrinks, and no thread is left holding it.

use super::Instance;
use crate::idle::IdleTimer;
use crate::scratch::{self, ThreadSlot};
use crate::simulation::Workspace;

/// The most particles and events in a step that a thread's workspace is left sized for.
const SMALL: usize = 4096;

thread_local! {
    static SHARED: ThreadSlot<Workspace> = const { ThreadSlot::new(None) };
}

#[derive(Default)]
pub struct OwnWorkspace {
    workspace: Option<Box<Workspace>>,
    idle: IdleTimer,
}

/// It is no part of the state.
impl Clone for OwnWorkspace {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Instance {
    /// Calls `step` for each number from 1 to `steps`. It gives the particles and events that it
    /// worked on.
    #[inline]
    pub(super) fn step_in_workspace(
        &mut self,
        steps: u64,
        mut step: impl FnMut(&mut Self, u64, &mut Workspace) -> usize,
    ) {
        scratch::borrow(&SHARED, |shared| {
            let mut own = self.own.workspace.take();
            for nth in 1..=steps {
                let load = step(self, nth, own.as_deref_mut().unwrap_or(shared));
                if load > SMALL && own.is_none() {
                    own = Some(Box::new(std::mem::take(shared)));
                }
                if self.own.idle.expires(load, SMALL) {
                    own = None;
                    self.pending.shrink_to_fit();
                    self.reported.shrink_to_fit();
                    self.systems.iter_mut().for_each(|state| state.history.shrink_to_fit());
                }
            }
            self.own.workspace = own;
        });
    }

    /// About how much memory it keeps for its next particles.
    pub(crate) fn bytes_held(&self) -> usize {
        let particles = self.systems.iter().map(|state| state.particles.bytes_held());
        size_of::<Self>() + particles.sum::<usize>()
    }
}
