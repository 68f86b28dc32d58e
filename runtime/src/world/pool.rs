//! Keeps the memory of instances that are gone, for the next ones of the same effect.

use crate::idle::IdleTimer;
use crate::{Effect, Instance};

/// An effect's idle instances are freed after this many frames in which none was taken or put.
const PATIENCE: u32 = 36_000;
/// The bytes of idle instances that an effect may keep however few are needed.
const SMALL: usize = 1 << 20;

#[derive(Debug, Default)]
pub struct Pool {
    shelves: Vec<Shelf>,
}

#[derive(Debug)]
struct Shelf {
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

impl Shelf {
    /// Frees the instances that have long lain at the bottom of a large pile.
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
    fn shelf(&mut self, effect: &Effect) -> &mut Shelf {
        let index =
            self.shelves.iter().position(|shelf| shelf.effect == *effect).unwrap_or_else(|| {
                self.shelves.push(Shelf {
                    effect: effect.clone(),
                    idle: Vec::new(),
                    unused_frames: 0,
                    bytes: 0,
                    most_bytes: 0,
                    surplus: IdleTimer::default(),
                });
                self.shelves.len() - 1
            });
        self.shelves[index].unused_frames = 0;
        &mut self.shelves[index]
    }

    /// An instance that is like a new one.
    pub fn take(&mut self, effect: &Effect) -> Box<Instance> {
        let shelf = self.shelf(effect);
        let Some(instance) = shelf.idle.pop() else { return Box::new(effect.spawn()) };
        shelf.bytes -= instance.bytes_held();
        instance
    }

    pub fn put(&mut self, mut instance: Box<Instance>) {
        instance.renew();
        let shelf = self.shelf(&instance.effect().clone());
        shelf.bytes += instance.bytes_held();
        shelf.idle.push(instance);
    }

    /// Counts a frame, and frees what is long unused or of an effect that nothing else holds.
    pub fn age(&mut self) {
        self.shelves.retain_mut(|shelf| {
            shelf.unused_frames += 1;
            shelf.trim();
            shelf.unused_frames < PATIENCE
                && std::sync::Arc::strong_count(&shelf.effect.0) > shelf.idle.len() + 1
        });
    }
}
