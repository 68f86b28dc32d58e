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
struct Star {
    mass: Mass,
    id: u32,
    /// The body's index.
    index: u32,
}

/// The covariance of a cell's mass about its center.
#[derive(Clone, Copy, Default)]
struct Spread {
    /// xx, yy and zz.
    squares: Vec3,
    /// xy, yz and zx.
    products: Vec3,
}

impl Spread {
    /// Adds a part that has a spread of its own.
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
    spread: Spread,
    /// The square of a distance from the center of mass that holds all the cell's bodies.
    reach_squared: f32,
    stars: Range<u32>,
    /// The next cell that is not within this one.
    after: u32,
}

/// Up to [`GROUP`] bodies that are next to each other in the tree.
#[derive(Clone)]
struct Group {
    stars: Range<usize>,
    pull: [[f32; GROUP]; 3],
}

#[derive(Default)]
pub(super) struct Octree {
    stars: Vec<Star>,
    spare: Vec<Star>,
    cells: Vec<Cell>,
    groups: Vec<Group>,
}

pub(super) struct Law {
    pub strength: f32,
    pub softening: f32,
    /// From 0 to 1, which is the direct sum.
    pub accuracy: f32,
}

impl Octree {
    /// Adds strength · Σ mass · offset / (distance² + softening²)^1.5 to each acceleration.
    pub fn attract(&mut self, bodies: &mut [Body], law: Law, level: Level) {
        self.stars.clear();
        self.stars.extend(bodies.iter().zip(0..).map(|(body, index)| Star {
            mass: Mass { center: body.position, mass: body.mass },
            id: body.id,
            index,
        }));
        self.stars.sort_unstable_by_key(|star| star.id);
        self.spare.clone_from(&self.stars);
        self.cells.clear();
        self.groups.clear();
        // Room for any arrangement, so that the bodies' motion never causes an allocation.
        self.cells.reserve(2 * bodies.len());
        self.groups.reserve(2 * bodies.len() / GROUP * 4 + 1);
        self.split(0..bodies.len(), 0, false);

        let Self { stars, cells, groups, .. } = self;
        // A cell is taken whole if its reach is at most this share of its distance.
        let opening = (1.3 * (1.0 - law.accuracy)).clamp(0.0, 0.95);
        let softening_squared = (law.softening * law.softening).max(1e-12);
        in_blocks(groups, 16, |_, block| {
            for group in block {
                with_simd!(level, simd => walk(simd, group, stars, cells, opening, softening_squared));
            }
        });
        for group in groups {
            for (lane, star) in stars[group.stars.clone()].iter().enumerate() {
                let pull = Vec3::from_array([0, 1, 2].map(|axis| group.pull[axis][lane]));
                bodies[star.index as usize].acceleration += pull * law.strength;
            }
        }
    }

    /// Adds the cell of some stars and all cells within it.
    fn split(&mut self, range: Range<usize>, depth: u32, is_grouped: bool) -> Mass {
        let index = self.cells.len();
        self.cells.push(Cell::default());
        let (low, high) = bounds(&self.stars[range.clone()]);
        let starts_group = !is_grouped && range.len() <= GROUP;
        if starts_group {
            self.groups.push(Group { stars: range.clone(), pull: [[0.0; GROUP]; 3] });
        }
        // Moments are taken about a corner, so that bodies in one place have exactly that center.
        let (mut moment, mut mass) = (Vec3::ZERO, 0.0);
        let mut add = |part: Mass| {
            moment += (part.center - low) * part.mass;
            mass += part.mass;
        };
        if range.len() <= LEAF {
            self.stars[range.clone()].iter().for_each(|star| add(star.mass));
        } else {
            let mut start = range.start;
            let counts = self.sort_into_octants(range.clone(), low, high, depth);
            for count in counts.into_iter().filter(|&count| count > 0) {
                add(self.split(start..start + count, depth + 1, is_grouped || starts_group));
                start += count;
            }
        }
        let mass = Mass { center: (low + moment / mass).max(low).min(high), mass };
        let mut spread = Spread::default();
        let mut child = index + 1;
        while let Some(cell) = self.cells.get(child) {
            spread.add(mass, cell.mass, cell.spread);
            child = cell.after as usize;
        }
        if range.len() <= LEAF {
            self.stars[range.clone()]
                .iter()
                .for_each(|star| spread.add(mass, star.mass, Spread::default()));
        }
        self.cells[index] = Cell {
            mass,
            spread,
            reach_squared: (mass.center - low).max(high - mass.center).length_squared(),
            stars: range.start as u32..range.end as u32,
            after: self.cells.len() as u32,
        };
        mass
    }

    /// The number of stars in each part, of which at least two have some.
    fn sort_into_octants(
        &mut self,
        range: Range<usize>,
        low: Vec3,
        high: Vec3,
        depth: u32,
    ) -> [usize; 8] {
        let (stars, spare) = (&mut self.stars[range.clone()], &mut self.spare[range]);
        // Only the long sides are cut, so that the cells of a flat galaxy do not become needles.
        let size = high - low;
        let middle = Vec3::select(
            size.cmpge(Vec3::splat(0.6 * size.max_element())),
            low.midpoint(high),
            high,
        );
        let octant = |star: &Star| star.mass.center.cmpgt(middle).bitmask() as usize;
        let mut counts = [0; 8];
        stars.iter().for_each(|star| counts[octant(star)] += 1);
        if depth >= DEEPEST || counts.contains(&stars.len()) {
            return [stars.len() / 2, stars.len().div_ceil(2), 0, 0, 0, 0, 0, 0];
        }
        let mut places: [usize; 8] = std::array::from_fn(|part| counts[..part].iter().sum());
        for star in &*stars {
            spare[places[octant(star)]] = *star;
            places[octant(star)] += 1;
        }
        stars.copy_from_slice(spare);
        counts
    }
}

fn bounds(stars: &[Star]) -> (Vec3, Vec3) {
    let widen = |(low, high): (Vec3, Vec3), star: &Star| {
        (low.min(star.mass.center), high.max(star.mass.center))
    };
    stars.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), widen)
}

/// Sums the pull of the whole tree on one group.
#[inline(always)]
fn walk<S: Simd>(
    simd: S,
    group: &mut Group,
    stars: &[Star],
    cells: &[Cell],
    opening: f32,
    softening_squared: f32,
) {
    let members = &stars[group.stars.clone()];
    let (low, high) = bounds(members);
    let mut places = [[0.0; GROUP]; 3];
    for (lane, star) in members.iter().enumerate() {
        (0..3).for_each(|axis| places[axis][lane] = star.mass.center[axis]);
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
                lanes.add_stars(&stars[cell.stars.start as usize..cell.stars.end as usize]);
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
    fn add_stars(&mut self, stars: &[Star]) {
        for block in 0..self.count.min(GROUP).div_ceil(LANES) {
            let (place, mut pull) = (self.load(&self.places, block), self.load(self.pull, block));
            for Star { mass, .. } in stars {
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
    fn add_cell(&mut self, Cell { mass, spread, .. }: &Cell) {
        let (simd, [xx, yy, zz], [xy, yz, zx]) =
            (self.simd, spread.squares.to_array(), spread.products.to_array());
        for block in 0..self.count.min(GROUP).div_ceil(LANES) {
            let offset = Vector::splat(simd, mass.center.into()) - self.load(&self.places, block);
            let inverse = splat(simd, 1.0) / (offset.dot(offset) + self.softening_squared).sqrt();
            let (unit, falloff) = (offset * inverse, inverse * inverse);
            let spread = Vector {
                x: unit.x * xx + unit.y * xy + unit.z * zx,
                y: unit.x * xy + unit.y * yy + unit.z * yz,
                z: unit.x * zx + unit.y * yz + unit.z * zz,
            };
            let inward = (unit.dot(spread) * 7.5 - 1.5 * (xx + yy + zz)) * falloff + 1.0;
            let pull = (unit * inward - spread * (falloff * 3.0)) * (falloff * mass.mass);
            self.store(block, self.load(self.pull, block) + pull);
        }
    }
}
