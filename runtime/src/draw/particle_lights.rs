//! Sums particles into a few lights.
//!
//! Every particle belongs to every light by a share that changes smoothly with its place or age,
//! and nothing is kept between frames. So the lights move without popping, and are the same after
//! a rewind.

use super::data::Particle;
use crate::PointLight;
use emberwire_nodes::limits::GLOW_LIGHTS;
use glam::{Vec3, vec3};

const MOST: usize = GLOW_LIGHTS as usize;
/// About this many particles, picked by id, stand for a larger cloud when lights are placed.
const SAMPLE: usize = 2048;
const ROUNDS: usize = 3;

/// A particle as a source of light.
#[derive(Clone, Copy, Debug)]
pub(super) struct LightSample {
    position: Vec3,
    /// Color · alpha · size³. Its sum is the particle's weight.
    light: Vec3,
    size: f32,
    /// From 0 to 1.
    life: f32,
    id: u32,
}

impl LightSample {
    pub(super) fn new(particle: &Particle, id: u32, life: f32) -> Self {
        let ([red, green, blue, alpha], size) = (particle.color, particle.size.abs().min(1e6));
        let color = vec3(red, green, blue).clamp(Vec3::ZERO, Vec3::splat(1e6));
        let light = color * (alpha.clamp(0.0, 1e3) * size * size * size);
        Self { position: particle.position.into(), light, size, life, id }
    }
}

/// Weighted sums. Places are relative to one of the particles, for precision.
#[derive(Clone, Copy, Default)]
struct Group {
    light: Vec3,
    moment: Vec3,
    squares: Vec3,
    sizes: f32,
}

impl Group {
    fn add(&mut self, sample: &LightSample, share: f32) {
        let weight = sample.light.element_sum() * share;
        self.light += sample.light * share;
        self.moment += sample.position * weight;
        self.squares += sample.position * sample.position * weight;
        self.sizes += sample.size * weight;
    }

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

/// Appends up to `count` lights, whose colors add up to `intensity` times that of all samples.
pub(super) fn sum_into_lights(
    samples: &mut Vec<LightSample>,
    count: u32,
    by_age: bool,
    intensity: f32,
    lights: &mut Vec<PointLight>,
) {
    samples.retain(|sample| sample.light.element_sum() > 0.0);
    let Some(origin) = samples.first().map(|sample| sample.position) else { return };
    let mut whole = Group::default();
    for sample in samples.iter_mut() {
        sample.position -= origin;
        whole.add(sample, 1.0);
    }
    let mut groups = [Group::default(); MOST];
    let groups = &mut groups[..(count as usize).clamp(1, MOST)];
    match groups {
        [only] => *only = whole,
        _ if by_age => group_by_age(samples, groups),
        _ => group_by_position(samples, &whole, groups),
    }
    let grouped: Vec3 = groups.iter().map(|group| group.light).sum();
    let factor = intensity * (whole.light / grouped.max(Vec3::splat(f32::MIN_POSITIVE)));
    for group in groups {
        let mut light = PointLight::new(origin + group.center(), group.light * factor);
        // Inside a cloud, coming nearer to its center makes it no brighter.
        light.min_distance = group.variance().element_sum().sqrt().max(1e-3);
        let numbers = light.position.iter().chain(&light.color).chain([&light.min_distance]);
        if group.light != Vec3::ZERO && numbers.into_iter().all(|number| number.is_finite()) {
            lights.push(light);
        }
    }
}

/// A particle passes from each light to the next as it ages.
fn group_by_age(samples: &[LightSample], groups: &mut [Group]) {
    let last = groups.len() - 1;
    for sample in samples {
        let place = (sample.life * groups.len() as f32 - 0.5).clamp(0.0, last as f32);
        let (index, onward) = (place as usize, place.fract());
        groups[index].add(sample, 1.0 - onward);
        groups[(index + 1).min(last)].add(sample, onward);
    }
}

/// A few rounds of fuzzy c-means, from centers on a spiral that is stretched like the cloud.
fn group_by_position(samples: &mut Vec<LightSample>, whole: &Group, groups: &mut [Group]) {
    if samples.len() > SAMPLE {
        let limit = (u64::from(u32::MAX) * SAMPLE as u64 / samples.len() as u64) as u32;
        // A particle far brighter than the mean could be most of the light, so it always stays.
        let heavy = whole.weight() / SAMPLE as f32;
        let stands_for = samples.len() as f32 / SAMPLE as f32;
        samples.retain_mut(|sample| {
            let is_heavy = sample.light.element_sum() > 4.0 * heavy;
            sample.light *= if is_heavy { 1.0 } else { stands_for };
            is_heavy || sample.id.wrapping_mul(0x9e37_79b9) <= limit
        });
    }
    let (count, variance) = (groups.len(), whole.variance());
    let unit = variance.element_sum().max(1e-12);
    let mut centers = [Vec3::ZERO; MOST];
    for (index, center) in centers[..count].iter_mut().enumerate() {
        let height = (2 * index + 1) as f32 / count as f32 - 1.0;
        let (x, z) = libm::sincosf(0.8 + 2.4 * index as f32);
        let ring = (1.0 - height * height).sqrt();
        *center = whole.center() + 1.5 * variance.map(f32::sqrt) * vec3(x * ring, height, z * ring);
    }
    for _ in 0..ROUNDS {
        groups.fill(Group::default());
        for sample in samples.iter() {
            let mut pulls = [0.0; MOST];
            for (pull, center) in pulls.iter_mut().zip(&centers[..count]) {
                let far = sample.position.distance_squared(*center) / unit + 0.05;
                *pull = 1.0 / (far * far);
            }
            let total = pulls[..count].iter().sum::<f32>().max(f32::MIN_POSITIVE);
            groups.iter_mut().zip(pulls).for_each(|(group, pull)| group.add(sample, pull / total));
        }
        centers.iter_mut().zip(&*groups).for_each(|(center, group)| *center = group.center());
    }
}
