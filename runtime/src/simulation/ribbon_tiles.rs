//! Keeps a repeating texture fixed to a ribbon's path.
//!
//! Each particle stores its place within a repeat, counted from the tail toward the head. The oldest
//! keeps its number, and the others are measured from it. So nothing slides when the oldest dies.

use super::SystemState;
use crate::storage::{CHUNK, Layout};

pub struct TileCode {
    pub row: usize,
    /// In meters.
    pub length: f32,
    pub is_split: bool,
}

/// Sorts particles ribbon by ribbon, and each ribbon from its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RibbonOrder {
    /// The particles of one ribbon have the same number of breaks after them, and the same group.
    pub ribbon: (u32, u32),
    /// The births since its own. Counting back from the next id keeps the order when ids wrap.
    seniority: u32,
    pub particle: u32,
}

impl RibbonOrder {
    /// For a particle that is joined to no other.
    #[inline]
    pub fn alone(particle: usize) -> Self {
        Self { ribbon: (0, 0), seniority: 0, particle: particle as u32 }
    }

    pub fn ignore_breaks(&mut self) {
        self.ribbon.0 = 0;
    }
}

impl SystemState {
    #[inline]
    pub fn ribbon_order(&self, layout: &Layout, is_split: bool, particle: usize) -> RibbonOrder {
        let seniority_of = |id: u32| (self.born as u32).wrapping_sub(id);
        let seniority = seniority_of(self.particles.get(layout.id, particle).to_bits());
        let group = layout
            .group
            .filter(|_| is_split)
            .map_or(0, |row| self.particles.get(row, particle) as u32);
        let breaks = &self.history.breaks;
        let later =
            breaks.len() - breaks.partition_point(|&first| seniority_of(first) >= seniority);
        RibbonOrder { ribbon: (later as u32, group), seniority, particle: particle as u32 }
    }

    pub(super) fn measure_tiles(
        &mut self,
        code: &TileCode,
        layout: &Layout,
        order: &mut Vec<RibbonOrder>,
    ) {
        order.clear();
        order.extend(
            (0..self.particles.len())
                .map(|particle| self.ribbon_order(layout, code.is_split, particle)),
        );
        order.sort_unstable();
        for ribbon in order.chunk_by(|a, b| a.ribbon == b.ribbon) {
            let oldest = ribbon[ribbon.len() - 1].particle as usize;
            let (mut tiles, mut last) =
                (f64::from(self.particles.get(code.row, oldest)), self.position_of(layout, oldest));
            for particle in ribbon.iter().rev().map(|one| one.particle as usize) {
                let position = self.position_of(layout, particle);
                tiles += position.as_dvec3().distance(last.as_dvec3()) / f64::from(code.length);
                (tiles, last) = (tiles - tiles.floor(), position);
                self.particles.chunk_of(particle).row(code.row).set(particle % CHUNK, tiles as f32);
            }
        }
    }
}
