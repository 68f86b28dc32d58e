//! Tells when memory that grew for a peak is no longer needed.

/// The steps or frames for which the need must stay low: ten seconds, at 60 a second. So an effect
/// that repeats sooner than that allocates only once.
const IDLE_LIMIT: u32 = 600;

/// Watches how much of some memory is used, in any unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct IdleTimer {
    peak: usize,
    idle_rounds: u32,
}

impl IdleTimer {
    /// Notes the use in one step or frame. True when that has long been under a quarter of its peak,
    /// and the peak is above `small`. The owner then frees its memory, and the watch starts anew.
    #[inline]
    pub fn expires(&mut self, used: usize, small: usize) -> bool {
        self.peak = self.peak.max(used);
        self.peak > small && self.expires_at(used, self.peak)
    }

    /// The same for an owner that knows how much it holds.
    #[inline]
    pub fn expires_at(&mut self, used: usize, held: usize) -> bool {
        self.idle_rounds = if used < held / 4 { self.idle_rounds + 1 } else { 0 };
        let is_expired = self.idle_rounds > IDLE_LIMIT;
        if is_expired {
            *self = Self::default();
        }
        is_expired
    }
}
