//! Turns a panic in the runtime into an error, so that a bug there costs no one their work.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What was being done to an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Loading,
    Starting,
    Swapping,
    Stepping,
    Seeking,
    Inspecting,
    Drawing,
    Baking,
}

impl Activity {
    fn verb(self) -> &'static str {
        match self {
            Self::Loading => "loading",
            Self::Starting => "starting",
            Self::Swapping => "changing",
            Self::Stepping => "playing",
            Self::Seeking => "seeking in",
            Self::Inspecting => "inspecting",
            Self::Drawing => "drawing",
            Self::Baking => "rendering",
        }
    }
}

/// A panic that was caught.
#[derive(Clone, Debug, thiserror::Error)]
#[error("Emberwire met a bug of its own while {} the effect: {message}", activity.verb())]
pub struct Fault {
    pub activity: Activity,
    message: String,
}

impl Fault {
    pub fn new(activity: Activity, panic: &(dyn Any + Send)) -> Self {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Self { activity, message: message.into() }
    }
}

/// Runs a job, which includes what it gives to rayon's threads. After a fault, what the job was
/// changing may be half done, and must be replaced before it is used.
pub fn catch<T>(activity: Activity, job: impl FnOnce() -> T) -> Result<T, Fault> {
    let caught = catch_unwind(AssertUnwindSafe(|| {
        #[cfg(test)]
        injection::strike(activity);
        job()
    }));
    caught.map_err(|panic| Fault::new(activity, &*panic))
}

/// Lets a test make one activity panic on its thread.
#[cfg(test)]
pub mod injection {
    use super::Activity;
    use std::cell::Cell;

    thread_local! {
        pub static FAILING: Cell<Option<Activity>> = const { Cell::new(None) };
        pub static PANICS: Cell<u32> = const { Cell::new(0) };
    }

    pub(super) fn strike(activity: Activity) {
        if FAILING.get() == Some(activity) {
            PANICS.set(PANICS.get() + 1);
            panic!("an injected fault");
        }
    }
}
