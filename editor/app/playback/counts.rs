//! The number of live particles over time, in a bounded number of samples.

const MOST: usize = 2048;

#[derive(Default)]
pub struct Counts {
    samples: Vec<u32>,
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
        self.samples.resize(self.samples.len().max(index + 1), 0);
        self.samples[index] = alive as u32;
    }

    pub fn forget_after(&mut self, step: u64) {
        self.samples.truncate((step >> self.shift) as usize + 1);
    }

    pub fn last_step(&self) -> u64 {
        (self.samples.len().saturating_sub(1) as u64) << self.shift
    }

    pub fn at(&self, step: u64) -> Option<u32> {
        self.samples.get((step >> self.shift) as usize).copied()
    }

    pub fn most(&self) -> u32 {
        self.samples.iter().copied().max().unwrap_or(0)
    }
}
