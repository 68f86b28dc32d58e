//! Keeps the memory of instances that are gone, for the next ones of the same effect.

use crate::idle::IdleTimer;
use crate::{Effect, Instance};

/// An effect's idle instances are freed after this many frames in which none was taken or put.
const IDLE_LIMIT: u32 = 36_000;
/// The bytes of idle instances that an effect may keep however few are needed.
const SMALL: usize = 1 << 20;

#[derive(Debug, Default)]
pub struct Pool {
    free_lists: Vec<FreeList>,
}

#[derive(Debug)]
struct FreeList {
    effect: Effect,
    #[expect(clippy::vec_box, reason = "they move between here and a world without being copied")]
    idle: Vec<Box<Instance>>,
    unused_frames: u32,
    /// What the idle instances hold.
    bytes: usize,
    /// The most that they have held since the last trimming.
    most_bytes: usize,
    surplus: IdleTimer,
}

impl FreeList {
    /// Frees the idle instances that have long been surplus, the longest idle first.
    fn trim(&mut self) {
        self.most_bytes = self.most_bytes.max(self.bytes);
        let in_use = self.most_bytes - self.bytes;
        if self.most_bytes > SMALL && self.surplus.expires_at(in_use, self.most_bytes) {
            let mut excess = self.bytes.saturating_sub((self.most_bytes / 4).max(SMALL));
            self.idle.retain(|instance| {
                let is_kept = excess == 0;
                excess = excess.saturating_sub(instance.bytes_held());
                is_kept
            });
            self.idle.shrink_to_fit();
            self.bytes = self.idle.iter().map(|instance| instance.bytes_held()).sum();
            self.most_bytes = self.bytes;
        }
    }
}

/// Idle memory is no part of a world's state.
impl Clone for Pool {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Pool {
    fn free_list(&mut self, effect: &Effect) -> &mut FreeList {
        let index = self
            .free_lists
            .iter()
            .position(|free_list| free_list.effect == *effect)
            .unwrap_or_else(|| {
                self.free_lists.push(FreeList {
                    effect: effect.clone(),
                    idle: Vec::new(),
                    unused_frames: 0,
                    bytes: 0,
                    most_bytes: 0,
                    surplus: IdleTimer::default(),
                });
                self.free_lists.len() - 1
            });
        self.free_lists[index].unused_frames = 0;
        &mut self.free_lists[index]
    }

    /// An instance that is like a new one.
    pub fn take(&mut self, effect: &Effect) -> Box<Instance> {
        let free_list = self.free_list(effect);
        let Some(instance) = free_list.idle.pop() else { return Box::new(effect.spawn()) };
        free_list.bytes -= instance.bytes_held();
        instance
    }

    pub fn put(&mut self, mut instance: Box<Instance>) {
        instance.renew();
        let free_list = self.free_list(&instance.effect().clone());
        free_list.bytes += instance.bytes_held();
        free_list.idle.push(instance);
    }

    /// Counts a frame, and frees what is long unused or of an effect that nothing else holds.
    pub fn age(&mut self) {
        self.free_lists.retain_mut(|free_list| {
            free_list.unused_frames += 1;
            free_list.trim();
            free_list.unused_frames < IDLE_LIMIT
                && std::sync::Arc::strong_count(&free_list.effect.0) > free_list.idle.len() + 1
        });
    }
}
