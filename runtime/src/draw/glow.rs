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
pub(super) struct Ember {
    position: Vec3,
    /// Color · alpha · size³. Its sum is the particle's weight.
    light: Vec3,
    size: f32,
    /// From 0 to 1.
    life: f32,
    id: u32,
}

impl Ember {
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
    fn add(&mut self, ember: &Ember, share: f32) {
        let weight = ember.light.element_sum() * share;
        self.light += ember.light * share;
        self.moment += ember.position * weight;
        self.squares += ember.position * ember.position * weight;
        self.sizes += ember.size * weight;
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

/// Appends up to `count` lights, whose colors add up to `intensity` times that of all the embers.
pub(super) fn sum_into_lights(
    embers: &mut Vec<Ember>,
    count: u32,
    by_age: bool,
    intensity: f32,
    lights: &mut Vec<PointLight>,
) {
    embers.retain(|ember| ember.light.element_sum() > 0.0);
    let Some(origin) = embers.first().map(|ember| ember.position) else { return };
    let mut whole = Group::default();
    for ember in embers.iter_mut() {
        ember.position -= origin;
        whole.add(ember, 1.0);
    }
    let mut groups = [Group::default(); MOST];
    let groups = &mut groups[..(count as usize).clamp(1, MOST)];
    match groups {
        [only] => *only = whole,
        _ if by_age => group_by_age(embers, groups),
        _ => group_by_position(embers, &whole, groups),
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
fn group_by_age(embers: &[Ember], groups: &mut [Group]) {
    let last = groups.len() - 1;
    for ember in embers {
        let place = (ember.life * groups.len() as f32 - 0.5).clamp(0.0, last as f32);
        let (index, onward) = (place as usize, place.fract());
        groups[index].add(ember, 1.0 - onward);
        groups[(index + 1).min(last)].add(ember, onward);
    }
}

/// A few rounds of fuzzy c-means, from centers on a spiral that is stretched like the cloud.
fn group_by_position(embers: &mut Vec<Ember>, whole: &Group, groups: &mut [Group]) {
    if embers.len() > SAMPLE {
        let limit = (u64::from(u32::MAX) * SAMPLE as u64 / embers.len() as u64) as u32;
        // A particle far brighter than the mean could be most of the light, so it always stays.
        let heavy = whole.weight() / SAMPLE as f32;
        let stands_for = embers.len() as f32 / SAMPLE as f32;
        embers.retain_mut(|ember| {
            let is_heavy = ember.light.element_sum() > 4.0 * heavy;
            ember.light *= if is_heavy { 1.0 } else { stands_for };
            is_heavy || ember.id.wrapping_mul(0x9e37_79b9) <= limit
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
        for ember in embers.iter() {
            let mut pulls = [0.0; MOST];
            for (pull, center) in pulls.iter_mut().zip(&centers[..count]) {
                let far = ember.position.distance_squared(*center) / unit + 0.05;
                *pull = 1.0 / (far * far);
            }
            let total = pulls[..count].iter().sum::<f32>().max(f32::MIN_POSITIVE);
            groups.iter_mut().zip(pulls).for_each(|(group, pull)| group.add(ember, pull / total));
        }
        centers.iter_mut().zip(&*groups).for_each(|(center, group)| *center = group.center());
    }
}
