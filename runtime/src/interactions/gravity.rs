//! Mutual gravity on a Barnes–Hut octree.
//!
//! The tree is walked once for each group of bodies that lie together, and not once for each body.
//! The lanes of a vector hold different bodies of the group, so no sum depends on their number.

use super::{Body, in_blocks};
use crate::simd::*;
use glam::{Vec3, Vec3Swizzles};
use std::ops::Range;

/// The most bodies in a cell that is not split.
const LEAF: usize = 16;
/// The most bodies that share one walk.
const GROUP: usize = 64;
/// Halving a cell this often takes 1 km to 1 nm. Below that, cells are split by count.
const DEEPEST: u32 = 40;

#[derive(Clone, Copy, Default)]
struct Mass {
    center: Vec3,
    mass: f32,
}

#[derive(Clone, Copy)]
struct TreeBody {
    mass: Mass,
    /// The body's index.
    index: u32,
}

/// The covariance of a cell's mass about its center.
#[derive(Clone, Copy, Default)]
struct Covariance {
    /// xx, yy and zz.
    squares: Vec3,
    /// xy, yz and zx.
    products: Vec3,
}

impl Covariance {
    /// Adds a part, whose covariance about its own center is `own`.
    fn add(&mut self, whole: Mass, part: Mass, own: Self) {
        let (offset, share) = (part.center - whole.center, part.mass / whole.mass);
        self.squares += (own.squares + offset * offset) * share;
        self.products += (own.products + offset * offset.yzx()) * share;
    }
}

/// The cells are listed depth first, so a cell's first child follows it.
#[derive(Clone, Default)]
struct Cell {
    mass: Mass,
    covariance: Covariance,
    /// The square of a distance from the center of mass that holds all the cell's bodies.
    reach_squared: f32,
    sorted: Range<u32>,
    /// The next cell that is not within this one.
    after: u32,
}

/// Up to [`GROUP`] bodies that are next to each other in the tree.
#[derive(Clone)]
struct Group {
    sorted: Range<usize>,
    pull: [[f32; GROUP]; 3],
}

#[derive(Default)]
pub(super) struct Octree {
    /// Each is a body's id above its index.
    by_id: Vec<u64>,
    sorted: Vec<TreeBody>,
    spare: Vec<TreeBody>,
    cells: Vec<Cell>,
    groups: Vec<Group>,
}

pub(super) struct GravityLaw {
    pub strength: f32,
    pub softening: f32,
    /// From 0 to 1, which is the direct sum.
    pub accuracy: f32,
}

impl Octree {
    /// Adds strength · Σ mass · offset / (distance² + softening²)^1.5 to each acceleration.
    pub fn attract(&mut self, bodies: &mut [Body], law: GravityLaw, level: Level) {
        self.by_id.clear();
        self.by_id
            .extend(bodies.iter().zip(0..).map(|(body, index)| u64::from(body.id) << 32 | index));
        self.by_id.sort_unstable();
        self.sorted.clear();
        self.sorted.extend(self.by_id.iter().map(|&entry| entry as u32).map(|index| {
            let Body { position, mass, .. } = bodies[index as usize];
            TreeBody { mass: Mass { center: position, mass }, index }
        }));
        self.spare.clone_from(&self.sorted);
        self.cells.clear();
        self.groups.clear();
        // Room for any arrangement, so that the bodies' motion never causes an allocation.
        self.cells.reserve(2 * bodies.len());
        self.groups.reserve(2 * bodies.len() / GROUP * 4 + 1);
        self.split(0..bodies.len(), 0, false);

        let Self { sorted, cells, groups, .. } = self;
        // A cell is taken whole if its reach is at most this share of its distance.
        let opening = (1.3 * (1.0 - law.accuracy)).clamp(0.0, 0.95);
        let softening_squared = (law.softening * law.softening).max(1e-12);
        in_blocks(groups, 16, |_, block| {
            for group in block {
                with_simd!(level, simd => walk(simd, group, sorted, cells, opening, softening_squared));
            }
        });
        for group in groups {
            for (lane, member) in sorted[group.sorted.clone()].iter().enumerate() {
                let pull = Vec3::from_array([0, 1, 2].map(|axis| group.pull[axis][lane]));
                bodies[member.index as usize].acceleration += pull * law.strength;
            }
        }
    }

    /// Adds the cell of a range of bodies, and all cells within it.
    fn split(&mut self, range: Range<usize>, depth: u32, is_grouped: bool) -> Mass {
        let index = self.cells.len();
        self.cells.push(Cell::default());
        let (low, high) = bounds(&self.sorted[range.clone()]);
        let starts_group = !is_grouped && range.len() <= GROUP;
        if starts_group {
            self.groups.push(Group { sorted: range.clone(), pull: [[0.0; GROUP]; 3] });
        }
        // Moments are taken about a corner, so that bodies in one place have exactly that center.
        let (mut moment, mut mass) = (Vec3::ZERO, 0.0);
        let mut add = |part: Mass| {
            moment += (part.center - low) * part.mass;
            mass += part.mass;
        };
        if range.len() <= LEAF {
            self.sorted[range.clone()].iter().for_each(|member| add(member.mass));
        } else {
            let mut start = range.start;
            let counts = self.sort_into_octants(range.clone(), low, high, depth);
            for count in counts.into_iter().filter(|&count| count > 0) {
                add(self.split(start..start + count, depth + 1, is_grouped || starts_group));
                start += count;
            }
        }
        let mass = Mass { center: (low + moment / mass).max(low).min(high), mass };
        let mut covariance = Covariance::default();
        let mut child = index + 1;
        while let Some(cell) = self.cells.get(child) {
            covariance.add(mass, cell.mass, cell.covariance);
            child = cell.after as usize;
        }
        if range.len() <= LEAF {
            self.sorted[range.clone()]
                .iter()
                .for_each(|member| covariance.add(mass, member.mass, Covariance::default()));
        }
        self.cells[index] = Cell {
            mass,
            covariance,
            reach_squared: (mass.center - low).max(high - mass.center).length_squared(),
            sorted: range.start as u32..range.end as u32,
            after: self.cells.len() as u32,
        };
        mass
    }

    /// Sorts the bodies by octant, and gives the count in each. At least two counts are above 0.
    fn sort_into_octants(
        &mut self,
        range: Range<usize>,
        low: Vec3,
        high: Vec3,
        depth: u32,
    ) -> [usize; 8] {
        let (sorted, spare) = (&mut self.sorted[range.clone()], &mut self.spare[range]);
        // Only the long sides are cut, so that the cells of a flat galaxy do not become needles.
        let size = high - low;
        let middle = Vec3::select(
            size.cmpge(Vec3::splat(0.6 * size.max_element())),
            low.midpoint(high),
            high,
        );
        let octant = |member: &TreeBody| member.mass.center.cmpgt(middle).bitmask() as usize;
        let mut counts = [0; 8];
        sorted.iter().for_each(|member| counts[octant(member)] += 1);
        if depth >= DEEPEST || counts.contains(&sorted.len()) {
            return [sorted.len() / 2, sorted.len().div_ceil(2), 0, 0, 0, 0, 0, 0];
        }
        let mut places: [usize; 8] = std::array::from_fn(|part| counts[..part].iter().sum());
        for member in &*sorted {
            spare[places[octant(member)]] = *member;
            places[octant(member)] += 1;
        }
        sorted.copy_from_slice(spare);
        counts
    }
}

fn bounds(sorted: &[TreeBody]) -> (Vec3, Vec3) {
    let widen = |(low, high): (Vec3, Vec3), member: &TreeBody| {
        (low.min(member.mass.center), high.max(member.mass.center))
    };
    sorted.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), widen)
}

/// Sums the pull of the whole tree on one group.
#[inline(always)]
fn walk<S: Simd>(
    simd: S,
    group: &mut Group,
    sorted: &[TreeBody],
    cells: &[Cell],
    opening: f32,
    softening_squared: f32,
) {
    let members = &sorted[group.sorted.clone()];
    let (low, high) = bounds(members);
    let mut places = [[0.0; GROUP]; 3];
    for (lane, member) in members.iter().enumerate() {
        (0..3).for_each(|axis| places[axis][lane] = member.mass.center[axis]);
    }
    let mut lanes =
        Lanes { simd, places, pull: &mut group.pull, count: members.len(), softening_squared };
    let mut index = 0;
    while let Some(cell) = cells.get(index) {
        let center = cell.mass.center;
        let distance_squared = center.distance_squared(center.max(low).min(high));
        if cell.reach_squared <= opening * opening * distance_squared {
            lanes.add_cell(cell);
            index = cell.after as usize;
        } else {
            index += 1;
            if cell.after as usize == index {
                lanes.add_bodies(&sorted[cell.sorted.start as usize..cell.sorted.end as usize]);
            }
        }
    }
}

/// A group's bodies, eight to a vector.
struct Lanes<'a, S: Simd> {
    simd: S,
    places: [[f32; GROUP]; 3],
    pull: &'a mut [[f32; GROUP]; 3],
    count: usize,
    softening_squared: f32,
}

impl<S: Simd> Lanes<'_, S> {
    #[inline(always)]
    fn load(&self, [x, y, z]: &[[f32; GROUP]; 3], block: usize) -> Vector<S> {
        let simd = self.simd;
        Vector {
            x: f32x8::load_array(simd, x.as_chunks().0[block]),
            y: f32x8::load_array(simd, y.as_chunks().0[block]),
            z: f32x8::load_array(simd, z.as_chunks().0[block]),
        }
    }

    #[inline(always)]
    fn store(&mut self, block: usize, pull: Vector<S>) {
        let [x, y, z] = &mut *self.pull;
        x.as_chunks_mut().0[block] = pull.x.to_array();
        y.as_chunks_mut().0[block] = pull.y.to_array();
        z.as_chunks_mut().0[block] = pull.z.to_array();
    }

    /// A body's pull on itself is 0, as its offset is.
    #[inline(always)]
    fn add_bodies(&mut self, sorted: &[TreeBody]) {
        for block in 0..self.count.min(GROUP).div_ceil(LANES) {
            let (place, mut pull) = (self.load(&self.places, block), self.load(self.pull, block));
            for TreeBody { mass, .. } in sorted {
                let offset = Vector::splat(self.simd, mass.center.into()) - place;
                let squared = offset.dot(offset) + self.softening_squared;
                pull = pull + offset * (splat(self.simd, mass.mass) / (squared * squared.sqrt()));
            }
            self.store(block, pull);
        }
    }

    /// The softened law, expanded to second order about the center of mass. With only the first
    /// term, the errors within a flat galaxy would all have one sign, and add up to over 2%.
    #[inline(always)]
    fn add_cell(&mut self, Cell { mass, covariance, .. }: &Cell) {
        let (simd, [xx, yy, zz], [xy, yz, zx]) =
            (self.simd, covariance.squares.to_array(), covariance.products.to_array());
        for block in 0..self.count.min(GROUP).div_ceil(LANES) {
            let offset = Vector::splat(simd, mass.center.into()) - self.load(&self.places, block);
            let inverse = splat(simd, 1.0) / (offset.dot(offset) + self.softening_squared).sqrt();
            let (unit, falloff) = (offset * inverse, inverse * inverse);
            let covariance = Vector {
                x: unit.x * xx + unit.y * xy + unit.z * zx,
                y: unit.x * xy + unit.y * yy + unit.z * yz,
                z: unit.x * zx + unit.y * yz + unit.z * zz,
            };
            let inward = (unit.dot(covariance) * 7.5 - 1.5 * (xx + yy + zz)) * falloff + 1.0;
            let pull = (unit * inward - covariance * (falloff * 3.0)) * (falloff * mass.mass);
            self.store(block, self.load(self.pull, block) + pull);
        }
    }
}
