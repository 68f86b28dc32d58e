//! Evenly spaced states of a run, within a budget of memory.

use emberwire_runtime::{Instance, Snapshot};
use std::collections::BTreeMap;

const MOST: usize = 512;

pub struct Snapshots {
    by_step: BTreeMap<u64, Snapshot>,
    /// Steps between two snapshots. It doubles whenever they outgrow the budget.
    spacing: u64,
    budget: usize,
}

impl Snapshots {
    pub fn new(budget: usize) -> Self {
        Self { by_step: BTreeMap::new(), spacing: 16, budget }
    }

    fn bytes(&self) -> usize {
        self.by_step.values().map(Snapshot::size_in_bytes).sum()
    }

    /// Keeps an instance's state if its step is due.
    pub fn offer(&mut self, instance: &Instance) {
        let step = instance.steps();
        if step == 0 || !step.is_multiple_of(self.spacing) || self.by_step.contains_key(&step) {
            return;
        }
        self.by_step.insert(step, instance.snapshot());
        while self.by_step.len() > MOST || self.bytes() > self.budget {
            self.spacing *= 2;
            self.by_step.retain(|step, _| step.is_multiple_of(self.spacing));
        }
    }

    /// The last one that is not after a step.
    pub fn latest(&self, step: u64) -> Option<(u64, &Snapshot)> {
        self.by_step.range(..=step).next_back().map(|(step, snapshot)| (*step, snapshot))
    }

    pub fn forget_after(&mut self, step: u64) {
        self.by_step.retain(|stored, _| *stored <= step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_stay_within_their_budget_and_still_cover_the_run() {
        let graph =
            br#"(version: 1, nodes: [(id: "a", kind: "rate_emitter", values: {"lifetime": 0.2})])"#;
        let mut instance = emberwire_runtime::Effect::from_bytes(graph).unwrap().spawn();
        instance.run_steps(60);
        let mut snapshots = Snapshots::new(10 * instance.snapshot().size_in_bytes());
        for _ in 0..4000 {
            instance.run_steps(1);
            snapshots.offer(&instance);
            assert!(snapshots.bytes() <= snapshots.budget);
        }
        for step in [1100, 2500, 4000] {
            assert!(step - snapshots.latest(step).unwrap().0 < 1024);
        }
    }
}
