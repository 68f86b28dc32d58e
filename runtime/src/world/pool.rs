//! Keeps the memory of instances that are gone, for the next ones of the same effect.

use crate::{Effect, Instance};

/// An effect's idle instances are freed after this many frames in which none was taken or put.
const PATIENCE: u32 = 36_000;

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
                });
                self.shelves.len() - 1
            });
        self.shelves[index].unused_frames = 0;
        &mut self.shelves[index]
    }

    /// An instance that is like a new one.
    pub fn take(&mut self, effect: &Effect) -> Box<Instance> {
        self.shelf(effect).idle.pop().unwrap_or_else(|| Box::new(effect.spawn()))
    }

    pub fn put(&mut self, mut instance: Box<Instance>) {
        instance.renew();
        self.shelf(&instance.effect().clone()).idle.push(instance);
    }

    /// Counts a frame, and frees what is long unused or of an effect that nothing else holds.
    pub fn age(&mut self) {
        self.shelves.retain_mut(|shelf| {
            shelf.unused_frames += 1;
            shelf.unused_frames < PATIENCE
                && std::sync::Arc::strong_count(&shelf.effect.0) > shelf.idle.len() + 1
        });
    }
}
