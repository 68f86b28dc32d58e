//! Working memory that belongs to a thread, so that instances stay small and steps allocate nothing.

use std::cell::Cell;
use std::thread::LocalKey;

pub(crate) type ThreadSlot<T> = Cell<Option<Box<T>>>;

/// Takes the thread's `T` for the length of a job. A job that starts within another, as rayon can
/// make happen, gets a new one.
#[inline]
pub(crate) fn borrow<T: Default, R>(
    slot: &'static LocalKey<ThreadSlot<T>>,
    job: impl FnOnce(&mut T) -> R,
) -> R {
    let mut memory = slot.take().unwrap_or_default();
    let result = job(&mut memory);
    slot.set(Some(memory));
    result
}
