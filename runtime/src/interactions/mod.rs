//! Particles that act on each other.
//!
//! Before a step moves them, `gravity` and `neighbors` write an acceleration for each. After it,
//! `solver` repeats the step for those that `ball_contacts` or `springs` constrain. `constraints`
//! copies those from their rows to the solver and back.
//!
//! Every sum runs in an order that follows from places and ids, never from the order in memory or
//! from how the work is split. So the bits are the same on any number of threads.

mod ball_contacts;
mod constraints;
mod gravity;
mod grid;
mod neighbors;
mod solver;
mod springs;

use crate::machine::{Slot, uniform};
use crate::simd::random::Key;
use crate::simd::{Level, finite_number, random};
use crate::storage::{Attribute, Layout, Row, Storage, row};
use emberwire_nodes::plan::{Interaction, Operand, System, attribute_name};
use glam::Vec3;

/// Where a system has what its interactions read and write.
pub struct InteractionCode {
    layout: Layout,
    /// The `particle_radius` of each collider.
    radii: Vec<Slot>,
    mass: Attribute,
    size: Attribute,
    home: [Attribute; 3],
    /// The rows of the acceleration, if anything accelerates.
    pull: Option<[usize; 3]>,
}

impl InteractionCode {
    pub fn new(system: &System, layout: Layout, radii: Vec<Slot>) -> Self {
        let find = |name, default| Attribute::of(system, name, default);
        let pull = match attribute_name::PULL.map(|name| find(name, 0.0)) {
            [Attribute::Row(x), Attribute::Row(y), Attribute::Row(z)] => Some([x, y, z]),
            _ => None,
        };
        Self {
            layout,
            radii,
            mass: find(attribute_name::MASS, 1.0),
            size: find(attribute_name::SIZE, 0.1),
            home: attribute_name::HOME.map(|name| find(name, 0.0)),
            pull,
        }
    }
}

/// What interactions need to know of a step.
pub struct StepInputs<'a> {
    /// The shared values at its start.
    pub shared: &'a [f64],
    pub seconds: f64,
    pub level: Level,
}

/// The memory that interactions work in.
#[derive(Default)]
pub struct Interactions {
    bodies: Vec<Body>,
    octree: gravity::Octree,
    neighbors: neighbors::Neighbors,
    constraints: constraints::Constraints,
}

/// A particle, for the interactions that accelerate.
#[derive(Clone, Copy)]
struct Body {
    position: Vec3,
    id: u32,
    velocity: Vec3,
    mass: f32,
    acceleration: Vec3,
}

impl Interactions {
    /// Writes the accelerations that the step's motion will add.
    pub fn accelerate(
        &mut self,
        system: &System,
        code: &InteractionCode,
        step: &StepInputs<'_>,
        particles: &mut Storage,
    ) {
        let Some(pull) = code.pull.filter(|_| particles.len() > 0) else { return };
        let bodies = &mut self.bodies;
        bodies.clear();
        bodies.extend(each(particles).map(|particle| Body {
            position: particle.vector(row::POSITION),
            id: particle.id(code),
            velocity: particle.vector(row::VELOCITY),
            mass: particle.mass(code),
            acceleration: Vec3::ZERO,
        }));
        let read = |operand| number(operand, step);
        for interaction in &system.interactions {
            match *interaction {
                Interaction::Gravity { strength, softening, accuracy } => {
                    let [strength, softening, accuracy] = [strength, softening, accuracy].map(read);
                    self.octree.attract(
                        bodies,
                        gravity::GravityLaw { strength, softening, accuracy },
                        step.level,
                    );
                }
                Interaction::Repulsion { radius, strength } => {
                    self.neighbors.repel(bodies, read(radius), read(strength));
                }
                Interaction::Flock { radius, separation, alignment, cohesion } => {
                    let rules = neighbors::FlockRules {
                        separation: read(separation),
                        // Any faster, two birds would swap their velocities instead of sharing them.
                        alignment: read(alignment).min(0.5 / step.seconds as f32),
                        cohesion: read(cohesion),
                    };
                    self.neighbors.flock(bodies, read(radius), rules);
                }
                Interaction::Balls { .. } | Interaction::Springs { .. } => {}
            }
        }
        for (axis, row) in pull.into_iter().enumerate() {
            for (stored, body) in particles.column_mut(row).zip(&*bodies) {
                *stored = finite_number(body.acceleration[axis]);
            }
        }
    }
}

fn number(operand: Operand, step: &StepInputs<'_>) -> f32 {
    finite_number(uniform(operand, step.shared) as f32)
}

/// One stored particle.
#[derive(Clone, Copy)]
struct Particle<'a> {
    rows: &'a [Row],
    index: usize,
}

fn each(particles: &Storage) -> impl Iterator<Item = Particle<'_>> {
    particles
        .chunks()
        .flat_map(|(rows, count)| (0..count).map(move |index| Particle { rows, index }))
}

impl Particle<'_> {
    fn get(self, row: usize) -> f32 {
        self.rows[row].0[self.index]
    }

    fn vector(self, first: usize) -> Vec3 {
        Vec3::new(self.get(first), self.get(first + 1), self.get(first + 2)).map(finite_number)
    }

    fn attribute(self, attribute: Attribute) -> f32 {
        match attribute {
            Attribute::Row(row) => self.get(row),
            Attribute::Constant(number) => number,
        }
    }

    fn id(self, code: &InteractionCode) -> u32 {
        self.get(code.layout.id).to_bits()
    }

    /// Never quite 0, as for forces.
    fn mass(self, code: &InteractionCode) -> f32 {
        self.attribute(code.mass).max(1e-6)
    }
}

/// The direction and the length of the offset from one particle to another. Two that are in one
/// place get opposite directions from their ids, so that they can part.
#[inline(always)]
fn apart(offset: Vec3, ids: [u32; 2]) -> (Vec3, f32) {
    #[cold]
    fn any_direction([from, to]: [u32; 2]) -> Vec3 {
        let pair = random::mix(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
        let direction =
            Vec3::from_array([0, 1, 2].map(|axis| Key(pair ^ axis).unit() as f32 - 0.5));
        direction.normalize_or(Vec3::X) * if from < to { 1.0 } else { -1.0 }
    }
    // glam's `length` would call libm, which is exact too but not inlined.
    match offset.length_squared().sqrt() {
        length if length > 1e-12 => (offset * (1.0 / length), length),
        _ => (any_direction(ids), 0.0),
    }
}

/// Gives blocks of the items to a job, with the index of each block's first item. With the feature
/// `parallel` they go to rayon's threads, if there are enough of them.
fn in_blocks<T: Send>(items: &mut [T], size: usize, job: impl Fn(usize, &mut [T]) + Sync) {
    #[cfg(feature = "parallel")]
    if items.len() > 2 * size && rayon::current_num_threads() > 1 {
        use rayon::prelude::*;
        return items
            .par_chunks_mut(size)
            .enumerate()
            .for_each(|(block, items)| job(block * size, items));
    }
    items.chunks_mut(size).enumerate().for_each(|(block, items)| job(block * size, items));
}
