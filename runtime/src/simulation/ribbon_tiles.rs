//! Keeps a repeating texture fixed to a ribbon's path.
//!
//! Each particle stores its place within a repeat, counted from the tail toward the head. The oldest
//! keeps its number, and the others are measured from it. So nothing slides when the oldest dies.

use super::SystemState;
use crate::compact_sort;
use crate::storage::{CHUNK, Layout};

pub struct TileCode {
    pub row: usize,
    /// In meters.
    pub length: f32,
    pub is_split: bool,
}

/// A particle's place among those that a renderer joins. From the highest bits down, it holds the number of
/// breaks after the particle, its group, its rank and its place in memory.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct RibbonOrder(u128);

impl RibbonOrder {
    #[inline]
    fn new(breaks: u32, group: u32, rank: u32, particle: u32) -> Self {
        Self(compact_sort::wide_key([breaks, group, rank, particle]))
    }

    /// The same for the particles of one ribbon.
    #[inline]
    pub fn ribbon(&self) -> u64 {
        (self.0 >> 64) as u64
    }

    /// In a sheet, its id. In a ribbon, the births since its own, which keeps the order when ids wrap.
    #[inline]
    pub fn rank(&self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn particle(&self) -> usize {
        self.0 as u32 as usize
    }
}

impl SystemState {
    /// Lists the particles ribbon by ribbon and each from its head, or sheet by sheet.
    pub fn order_ribbons(
        &self,
        layout: &Layout,
        is_split: bool,
        are_sheets: bool,
        order: &mut Vec<RibbonOrder>,
    ) {
        let seniority_of = |id: u32| (self.born as u32).wrapping_sub(id);
        let (groups, breaks) = (
            layout.group.filter(|_| is_split),
            if are_sheets { &[] } else { &self.history.breaks[..] },
        );
        order.clear();
        self.particles.for_each_id(layout, |particle, id| {
            let later = breaks.len()
                - breaks.partition_point(|&first| seniority_of(first) >= seniority_of(id));
            let group = groups.map_or(0, |row| self.particles.get(row, particle) as u32);
            let rank = if are_sheets { id } else { seniority_of(id) };
            order.push(RibbonOrder::new(later as u32, group, rank, particle as u32));
        });
        bytemuck::cast_slice_mut::<_, u128>(order).sort_unstable();
    }

    pub(super) fn measure_tiles(
        &mut self,
        code: &TileCode,
        layout: &Layout,
        order: &mut Vec<RibbonOrder>,
    ) {
        self.order_ribbons(layout, code.is_split, false, order);
        for ribbon in order.chunk_by(|a, b| a.ribbon() == b.ribbon()) {
            let oldest = ribbon[ribbon.len() - 1].particle();
            let (mut tiles, mut last) =
                (f64::from(self.particles.get(code.row, oldest)), self.position_of(layout, oldest));
            for particle in ribbon.iter().rev().map(|one| one.particle()) {
                let position = self.position_of(layout, particle);
                tiles += position.as_dvec3().distance(last.as_dvec3()) / f64::from(code.length);
                (tiles, last) = (tiles - tiles.floor(), position);
                self.particles.chunk_of(particle).row(code.row).set(particle % CHUNK, tiles as f32);
            }
        }
    }
}
