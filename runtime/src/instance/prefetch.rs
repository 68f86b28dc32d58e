//! Asks for the instances that come next to be fetched. A small one is done before the processor
//! would have noticed that it is being read. Each stage needs the pointers that the one before has
//! brought.

use super::Instance;
use crate::machine::{Ahead, CHUNK};
use crate::simd::memory::{prefetch, prefetch_first};

impl Instance {
    /// `coming` gives an instance by its distance from the present one. The result is where the next
    /// one's particles are.
    #[inline(always)]
    pub(crate) fn prefetch_for_step<'a>(
        coming: impl Fn(usize) -> Option<&'a Self>,
    ) -> Option<Ahead> {
        if let Some(instance) = coming(4) {
            prefetch_first(std::slice::from_ref(instance));
        }
        if let Some(instance) = coming(2) {
            prefetch_first(&instance.systems);
            prefetch(instance.parameters.as_ptr(), 1);
            prefetch(instance.settled_parameters.as_ptr(), 1);
            prefetch(instance.shared.start.as_ptr(), 5);
        }
        let next = coming(1)?;
        let (state, layout) = (next.systems.first()?, &next.effect.0.systems[0].layout);
        let particles = state.particles.ahead();
        state.particles.prefetch_marks(layout, 0);
        particles.fetch_number(layout.id, state.particles.len() % CHUNK);
        prefetch_first(&state.obstacles);
        state.reserve.prefetch();
        Some(particles)
    }

    /// The same for drawing, where `coming` also gives the index of a system.
    #[inline(always)]
    pub(crate) fn prefetch_for_drawing<'a>(
        coming: impl Fn(usize) -> Option<(&'a Self, usize)>,
    ) -> Option<Ahead> {
        if let Some((instance, _)) = coming(5) {
            prefetch_first(std::slice::from_ref(instance));
        }
        if let Some((instance, system)) = coming(3) {
            prefetch(&raw const instance.systems[system].particles, 2);
        }
        if let Some((instance, system)) = coming(2) {
            instance.systems[system]
                .particles
                .prefetch_marks(&instance.effect.0.systems[system].layout, 0);
        }
        let (next, system) = coming(1)?;
        let particles = &next.systems[system].particles;
        particles.prefetch_detours(&next.effect.0.systems[system].layout, 0);
        Some(particles.ahead())
    }
}
