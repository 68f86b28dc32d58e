//! What handles name.

use crate::error::{Error, EwResult, Result};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, TryLockError};

/// One count for all types, so that a handle of the wrong type is stale too.
pub fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub fn stale(noun: &str) -> Error {
    Error::new(EwResult::StaleHandle, format!("this {noun} is gone, or never was"))
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The objects of one type that the game owns. No call waits for another's work.
pub struct Registry<T> {
    noun: &'static str,
    objects: Mutex<BTreeMap<u64, Arc<RwLock<T>>>>,
}

impl<T> Registry<T> {
    pub const fn new(noun: &'static str) -> Self {
        Self { noun, objects: Mutex::new(BTreeMap::new()) }
    }

    pub fn insert(&self, object: T) -> u64 {
        let id = new_id();
        lock(&self.objects).insert(id, Arc::new(RwLock::new(object)));
        id
    }

    pub fn remove(&self, id: u64) -> Result<()> {
        if id == 0 {
            return Ok(());
        }
        let object = self.find(id)?;
        match object.try_write() {
            Err(busy @ TryLockError::WouldBlock) => Err(self.refusal(busy)),
            _ => lock(&self.objects).remove(&id).map(drop).ok_or_else(|| stale(self.noun)),
        }
    }

    pub fn read<R>(&self, id: u64, work: impl FnOnce(&T) -> Result<R>) -> Result<R> {
        work(&*self.find(id)?.try_read().map_err(|error| self.refusal(error))?)
    }

    pub fn write<R>(&self, id: u64, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        work(&mut *self.find(id)?.try_write().map_err(|error| self.refusal(error))?)
    }

    fn find(&self, id: u64) -> Result<Arc<RwLock<T>>> {
        lock(&self.objects).get(&id).cloned().ok_or_else(|| stale(self.noun))
    }

    fn refusal<G>(&self, error: TryLockError<G>) -> Error {
        let (code, why) = match error {
            TryLockError::WouldBlock => (EwResult::Busy, "is in use by another call"),
            TryLockError::Poisoned(_) => {
                (EwResult::Internal, "has met a fault, and can only be freed")
            }
        };
        Error::new(code, format!("this {} {why}", self.noun))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{call, ew_error_message};

    #[test]
    fn a_panic_becomes_an_error_and_leaves_its_object_to_be_freed() {
        let registry = Registry::new("number");
        let id = registry.insert(7);
        assert_eq!(call(|| registry.write(id, |it| panic!("at {it}"))), EwResult::Internal);
        // SAFETY: the message is a C string until the next failure.
        assert_eq!(
            unsafe { std::ffi::CStr::from_ptr(ew_error_message()) },
            c"a fault in Emberwire: at 7"
        );
        assert_eq!(call(|| registry.read(id, |_| Ok(()))), EwResult::Internal);
        assert_eq!(call(|| registry.remove(id)), EwResult::Ok);
        assert_eq!(call(|| registry.remove(id)), EwResult::StaleHandle);
    }
}
