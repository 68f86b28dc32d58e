//! Prefetches the instances that a world steps next, since a small one is done before the hardware
//! prefetcher would start. Each stage follows the pointers that the stage before it has fetched.

use super::Instance;
use crate::simd::memory::{LINE, prefetch, prefetch_first};
use crate::storage::{CHUNK, PrefetchCursor};

impl Instance {
    /// `coming` gives an instance by its distance from the present one. The result is where the next
    /// one's particles are.
    #[inline(always)]
    pub(crate) fn prefetch_for_step<'a>(
        coming: impl Fn(usize) -> Option<&'a Self>,
    ) -> Option<PrefetchCursor> {
        if let Some(instance) = coming(4) {
            prefetch_first(std::slice::from_ref(instance));
        }
        if let Some(instance) = coming(2) {
            prefetch(
                instance.systems.as_ptr(),
                (size_of_val(&instance.systems[..]) / LINE + 1).min(32),
            );
            prefetch(instance.parameters.as_ptr(), 1);
            prefetch(instance.settled_parameters.as_ptr(), 1);
            prefetch(instance.shared.start.as_ptr(), 5);
        }
        let next = coming(1)?;
        let (state, layout) = (next.systems.first()?, &next.effect.0.systems[0].layout);
        let particles = state.particles.ahead();
        state.particles.prefetch_few();
        state.particles.prefetch_mask(layout, 0);
        particles.fetch_number(layout.id, state.particles.len() % CHUNK);
        prefetch_first(&state.obstacles);
        state.spawn_cache.prefetch();
        Some(particles)
    }
}
