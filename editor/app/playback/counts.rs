//! The number of live particles over time, in a bounded number of samples.

const MOST: usize = 2048;

#[derive(Clone, Copy, Default)]
struct Sample {
    alive: u32,
    /// Whether it was counted since the last edit.
    is_current: bool,
}

#[derive(Default)]
pub struct Counts {
    samples: Vec<Sample>,
    /// A sample covers 2 to the power of this many steps.
    shift: u32,
}

impl Counts {
    pub fn record(&mut self, step: u64, alive: usize) {
        while step >> self.shift >= MOST as u64 {
            self.samples = self.samples.iter().step_by(2).copied().collect();
            self.shift += 1;
        }
        let index = (step >> self.shift) as usize;
        self.samples.resize(self.samples.len().max(index + 1), Sample::default());
        self.samples[index] = Sample { alive: alive as u32, is_current: true };
    }

    pub fn forget_after(&mut self, step: u64) {
        self.samples.truncate((step >> self.shift) as usize + 1);
    }

    /// What has been counted so far is of an earlier version of the effect.
    pub fn outdate(&mut self) {
        self.samples.iter_mut().for_each(|sample| sample.is_current = false);
    }

    pub fn is_current(&self, step: u64) -> bool {
        self.samples.get((step >> self.shift) as usize).is_some_and(|sample| sample.is_current)
    }

    pub fn last_step(&self) -> u64 {
        (self.samples.len().saturating_sub(1) as u64) << self.shift
    }

    pub fn at(&self, step: u64) -> Option<u32> {
        self.samples.get((step >> self.shift) as usize).map(|sample| sample.alive)
    }

    pub fn most(&self) -> u32 {
        self.samples.iter().map(|sample| sample.alive).max().unwrap_or(0)
    }
}
