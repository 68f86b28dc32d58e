//! Asks for the instances that come next to be fetched. A small one is done before the processor
//! would have noticed that it is being read. Each stage needs the pointers that the one before has
//! brought.

use super::Instance;
use crate::simd::memory::{prefetch, prefetch_first};
use crate::storage::{Ahead, CHUNK};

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
}
