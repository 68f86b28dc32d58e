//! Asks the processor for the systems that are drawn next. Each stage follows the pointers that the
//! stage before it has fetched, one job earlier.

use super::Drawable;
use crate::simd::memory::{prefetch, prefetch_first};
use crate::storage::PrefetchCursor;

/// `coming(n)` gives the instance and the system of the nth job after the present one. The result
/// is where the next job's particles are.
#[inline(always)]
pub fn prefetch_jobs<'a, D: Drawable + 'a>(
    coming: impl Fn(usize) -> Option<(&'a D, usize)>,
) -> Option<PrefetchCursor> {
    if let Some((instance, _)) = coming(5) {
        prefetch_first(std::slice::from_ref(instance));
    }
    let coming = |nth| coming(nth).map(|(instance, system)| (instance.view(), system));
    if let Some((instance, system)) = coming(3) {
        prefetch(&raw const instance.systems[system].particles, 2);
    }
    if let Some((instance, system)) = coming(2) {
        instance.systems[system].particles.prefetch_mask(&instance.codes[system].layout, 0);
    }
    let (next, system) = coming(1)?;
    let particles = &next.systems[system].particles;
    particles.prefetch_few();
    particles.prefetch_previous(&next.codes[system].layout, 0);
    Some(particles.ahead())
}
