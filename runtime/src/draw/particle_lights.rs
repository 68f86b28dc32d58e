//! Sums particles into a few lights.
//!
//! Every particle belongs to every light by a share that changes smoothly with its place or age,
//! and nothing is kept between frames. So the lights move without popping, and are the same after
//! a rewind.

use super::LookChunk;
use super::data::Particle;
use crate::PointLight;
use crate::simd::memory::gather;
use crate::simd::*;
use crate::storage::SetBits;
use emberwire_nodes::limits::GLOW_LIGHTS;
use glam::{Vec3, vec3};

const MOST: usize = GLOW_LIGHTS as usize;
/// About this many particles, picked by id, stand for a larger cloud when lights are placed.
const SAMPLE: usize = 2048;
const ROUNDS: usize = 3;

/// Eight particles as sources of light. A lane that gives none has 0 for its position and its light.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    position: [[f32; LANES]; 3],
    /// Color · alpha · size³. Its sum is the particle's weight.
    light: [[f32; LANES]; 3],
    size: [f32; LANES],
    /// From 0 to 1.
    life: [f32; LANES],
    id: [u32; LANES],
}

/// The particles of one node.
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    blocks: Vec<Block>,
    /// How many give light.
    count: usize,
    /// Places are relative to the first of those, for precision.
    origin: Vec3,
}

/// Weighted sums.
#[derive(Clone, Copy, Default)]
struct Group {
    light: Vec3,
    moment: Vec3,
    squares: Vec3,
    sizes: f32,
}

/// What share of each particle a group gets.
#[derive(Clone, Copy)]
enum Sharing<'a> {
    /// It passes from each group to the next as it ages.
    ByAge,
    /// By its squared distance from each center, in some unit.
    ByPlace { centers: &'a [Vec3], per_unit: f32 },
}

impl Group {
    fn weight(&self) -> f32 {
        self.light.element_sum().max(f32::MIN_POSITIVE)
    }

    fn center(&self) -> Vec3 {
        self.moment / self.weight()
    }

    /// Along each axis, with the particles' own size.
    fn variance(&self) -> Vec3 {
        let size = self.sizes / self.weight();
        (self.squares / self.weight() - self.center() * self.center()).max(Vec3::ZERO)
            + size * size / 12.0
    }
}

impl Cloud {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.count = 0;
    }

    pub fn bytes_used(&self) -> usize {
        size_of_val(&self.blocks[..])
    }

    /// `particles` are the chunk's as they are drawn, in whole blocks.
    pub fn add(
        &mut self,
        LookChunk { machine, interpolation }: &LookChunk<'_>,
        particles: &[Particle],
    ) {
        let ids = machine.chunk.row(machine.context.id_row);
        with_simd!(machine.context.level, simd => for (block, drawn) in particles.as_chunks::<LANES>().0.iter().enumerate() {
            let numbers: &[[[f32; 4]; 2]; LANES] = bytemuck::cast_ref(drawn);
            let [x, y, z, size] = gather(simd, #[inline(always)] |lane| numbers[lane][0]);
            let [red, green, blue, alpha] = gather(simd, #[inline(always)] |lane| numbers[lane][1]);
            let (size, zero) = (clamp(size, 0.0, 1e6), Vector::splat(simd, [0.0; 3]));
            let color = Vector { x: clamp(red, 0.0, 1e6), y: clamp(green, 0.0, 1e6), z: clamp(blue, 0.0, 1e6) };
            let light = color * (clamp(alpha, 0.0, 1e3) * size * size * size);
            let live = !u8::MAX.unbounded_shl(machine.count.saturating_sub(block * LANES) as u32);
            let lanes = bits((light.x + light.y + light.z).simd_gt(0.0)) & live;
            if lanes == 0 {
                continue;
            } else if self.count == 0 {
                self.origin = drawn[lanes.trailing_zeros() as usize].position.into();
            }
            let shines = mask(simd, lanes);
            self.count += lanes.count_ones() as usize;
            self.blocks.push(Block {
                position: (Vector { x, y, z } - Vector::splat(simd, self.origin.into())).when(shines, zero).to_arrays(),
                light: light.when(shines, zero).to_arrays(),
                size: size.into(),
                life: clamp(interpolation.life(simd, block), 0.0, 1.0).into(),
                id: bytemuck::cast(ids.block(block)),
            });
        });
    }

    /// Appends up to `count` lights, whose colors add up to `intensity` times that of all particles.
    pub fn sum_into_lights(
        &mut self,
        level: Level,
        count: u32,
        by_age: bool,
        intensity: f32,
        lights: &mut Vec<PointLight>,
    ) {
        if self.count == 0 {
            return;
        }
        let mut groups = [Group::default(); MOST];
        self.sum(level, Sharing::ByAge, &mut groups[..1]);
        let (whole, groups) = (groups[0], &mut groups[..(count as usize).clamp(1, MOST)]);
        match groups {
            [_] => {}
            _ if by_age => self.sum(level, Sharing::ByAge, groups),
            _ => self.group_by_position(level, &whole, groups),
        }
        let grouped: Vec3 = groups.iter().map(|group| group.light).sum();
        let factor = intensity * (whole.light / grouped.max(Vec3::splat(f32::MIN_POSITIVE)));
        for group in groups {
            let mut light = PointLight::new(self.origin + group.center(), group.light * factor);
            // Inside a cloud, coming nearer to its center makes it no brighter.
            light.min_distance = group.variance().element_sum().sqrt().max(1e-3);
            let numbers = light.position.iter().chain(&light.color).chain([&light.min_distance]);
            if group.light != Vec3::ZERO && numbers.into_iter().all(|number| number.is_finite()) {
                lights.push(light);
            }
        }
    }

    /// A few rounds of fuzzy c-means, from centers on a spiral that is stretched like the cloud.
    fn group_by_position(&mut self, level: Level, whole: &Group, groups: &mut [Group]) {
        if self.count > SAMPLE {
            self.thin_out(whole);
        }
        let (count, variance) = (groups.len(), whole.variance());
        let per_unit = 1.0 / variance.element_sum().max(1e-12);
        let centers = &mut [Vec3::ZERO; MOST][..count];
        for (index, center) in centers.iter_mut().enumerate() {
            let height = (2 * index + 1) as f32 / count as f32 - 1.0;
            let (x, z) = libm::sincosf(0.8 + 2.4 * index as f32);
            let ring = (1.0 - height * height).sqrt();
            *center =
                whole.center() + 1.5 * variance.map(f32::sqrt) * vec3(x * ring, height, z * ring);
        }
        for _ in 0..ROUNDS {
            self.sum(level, Sharing::ByPlace { centers, per_unit }, groups);
            centers.iter_mut().zip(&*groups).for_each(|(center, group)| *center = group.center());
        }
    }

    /// Keeps about [`SAMPLE`] particles, which stand for all.
    fn thin_out(&mut self, whole: &Group) {
        let limit = (u64::from(u32::MAX) * SAMPLE as u64 / self.count as u64) as u32;
        // A particle far brighter than the mean could be most of the light, so it always stays.
        let (heavy, stands_for) =
            (4.0 * whole.weight() / SAMPLE as f32, self.count as f32 / SAMPLE as f32);
        let mut kept = 0;
        for block in 0..self.blocks.len() {
            let Block { position, light, size, id, .. } = self.blocks[block];
            let weight = |lane: usize| light[0][lane] + light[1][lane] + light[2][lane];
            let is_heavy = |lane: usize| weight(lane) > heavy;
            let is_picked =
                |lane: usize| (weight(lane) > 0.0) & (id[lane].wrapping_mul(0x9e37_79b9) <= limit);
            let stays = |lane: usize| u8::from(is_heavy(lane) | is_picked(lane)) << lane;
            for lane in SetBits::of((0..LANES).map(stays).sum()).map(|lane| lane % LANES) {
                let (to, factor) =
                    (&mut self.blocks[kept / LANES], if is_heavy(lane) { 1.0 } else { stands_for });
                for axis in 0..3 {
                    to.position[axis][kept % LANES] = position[axis][lane];
                    to.light[axis][kept % LANES] = light[axis][lane] * factor;
                }
                to.size[kept % LANES] = size[lane];
                kept += 1;
            }
        }
        self.blocks.truncate(kept.div_ceil(LANES));
        if let Some(last) = self.blocks.get_mut(kept / LANES) {
            last.light.iter_mut().for_each(|channel| channel[kept % LANES..].fill(0.0));
        }
    }

    fn sum(&self, level: Level, sharing: Sharing<'_>, groups: &mut [Group]) {
        let count = groups.len().min(MOST);
        with_simd!(level, simd => {
            let zero = splat(simd, 0.0);
            let (sums, shares) = (&mut [[zero; 10]; MOST][..count], &mut [zero; MOST][..count]);
            for block in &self.blocks {
                let (position, light) = (Vector::load(simd, block.position), Vector::load(simd, block.light));
                match sharing {
                    Sharing::ByAge => {
                        let place = clamp(f32x8::load_array(simd, block.life) * count as f32 - 0.5, 0.0, (count - 1) as f32);
                        for (index, share) in shares.iter_mut().enumerate() {
                            *share = max(-(place - index as f32).abs() + 1.0, zero);
                        }
                    }
                    Sharing::ByPlace { centers, per_unit } => {
                        let mut total = splat(simd, f32::MIN_POSITIVE);
                        for (share, &center) in shares.iter_mut().zip(centers) {
                            let offset = position - Vector::splat(simd, center.into());
                            let far = offset.dot(offset) * per_unit + 0.05;
                            *share = (far * far).recip();
                            total += *share;
                        }
                        let factor = total.recip();
                        for share in shares.iter_mut() {
                            *share *= factor;
                        }
                    }
                }
                let weight = light.x + light.y + light.z;
                let (Vector { x, y, z }, size) = (position * weight, f32x8::load_array(simd, block.size) * weight);
                let terms = [light.x, light.y, light.z, x, y, z, x * position.x, y * position.y, z * position.z, size];
                for (sums, &share) in sums.iter_mut().zip(&*shares) {
                    for (sum, term) in sums.iter_mut().zip(terms) {
                        *sum += term * share;
                    }
                }
            }
            for (group, sums) in groups.iter_mut().zip(sums) {
                let mut totals = [0.0; 10];
                for (total, sum) in totals.iter_mut().zip(sums) {
                    let (low, high) = sum.split();
                    let [a, b, c, d] = (low + high).to_array();
                    *total = (a + c) + (b + d);
                }
                let [light, moment, squares] = [0, 3, 6].map(|first| Vec3::from_slice(&totals[first..]));
                *group = Group { light, moment, squares, sizes: totals[9] };
            }
        });
    }
}
