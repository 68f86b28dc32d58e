//! Mixes two moments of one system, so that a baked loop of cloth ends where it began.

use super::Instance;
use crate::storage::row;
use glam::Vec3;

/// What drawing needs of a particle's motion.
#[derive(Clone, Copy)]
struct Motion {
    position: Vec3,
    velocity: Vec3,
    /// The position a step ago.
    previous: Vec3,
}

impl Instance {
    /// Moves a system's particles by a share of the way to where `other` has them. Does nothing
    /// unless both play the same effect and hold the same particles. The result is only for drawing.
    #[doc(hidden)]
    pub fn morph_toward(&mut self, other: &Self, system: usize, share: f32) {
        let effect = self.effect.clone();
        let Some(code) = effect.0.systems.get(system).filter(|_| effect == other.effect) else {
            return;
        };
        let layout = &code.layout;
        let ids = |instance: &Self| -> Vec<u32> {
            instance.systems[system].particles.column(layout.id).map(f32::to_bits).collect()
        };
        if ids(self) != ids(other) || !share.is_finite() {
            return;
        }
        let mix = |(from, to): (Motion, Motion)| Motion {
            position: from.position.lerp(to.position, share),
            velocity: from.velocity.lerp(to.velocity, share),
            previous: from.previous.lerp(to.previous, share),
        };
        let mixed: Vec<Motion> = self.motions(system).zip(other.motions(system)).map(mix).collect();
        let particles = &mut self.systems[system].particles;
        let mut write = |first: usize, read: fn(&Motion) -> Vec3| {
            for axis in 0..3 {
                let numbers = particles.column_mut(first + axis).zip(&mixed);
                numbers.for_each(|(number, motion)| *number = read(motion)[axis]);
            }
        };
        write(row::POSITION, |motion| motion.position);
        write(row::VELOCITY, |motion| motion.velocity);
        write(layout.previous, |motion| motion.previous);
        (0..mixed.len()).for_each(|particle| particles.set_has_previous(layout, particle, true));
    }

    fn motions(&self, system: usize) -> impl Iterator<Item = Motion> {
        let (particles, layout) =
            (&self.systems[system].particles, &self.effect.0.systems[system].layout);
        let step = 1.0 / self.effect.steps_per_second() as f32;
        (0..particles.len()).map(move |particle| {
            let vector = |first| particles.vector(first, particle);
            let (position, velocity) = (vector(row::POSITION), vector(row::VELOCITY));
            let previous = if particles.has_previous(layout, particle) {
                vector(layout.previous)
            } else {
                position - velocity * step
            };
            Motion { position, velocity, previous }
        })
    }
}
