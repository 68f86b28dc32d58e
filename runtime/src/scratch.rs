//! Working memory that belongs to a thread, so that instances stay small and steps allocate nothing.

use std::cell::Cell;
use std::thread::LocalKey;

pub(crate) type Shelf<T> = Cell<Option<Box<T>>>;

/// Takes the thread's `T` for the length of a job. A job that starts within another, as rayon can
/// make happen, gets a new one.
#[inline]
pub(crate) fn borrow<T: Default, R>(
    shelf: &'static LocalKey<Shelf<T>>,
    job: impl FnOnce(&mut T) -> R,
) -> R {
    let mut memory = shelf.take().unwrap_or_default();
    let result = job(&mut memory);
    shelf.set(Some(memory));
    result
}
