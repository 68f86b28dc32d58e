//! Accelerations from the particles within a radius: repulsion and flocking.

use super::grid::{self, Grid, MOST_CANDIDATES, Point};
use super::{Body, apart, in_blocks};
use glam::Vec3;
use std::ops::Range;

/// Accelerations in m/s², rates in 1/s and 1/s².
pub(super) struct FlockRules {
    pub separation: f32,
    pub alignment: f32,
    pub cohesion: f32,
}

/// What a body finds within the radius, itself left out.
#[derive(Default)]
struct Neighborhood {
    count: f32,
    /// Σ (1 − distance / radius) · direction away from the neighbor.
    crowding: Vec3,
    /// Sums over the neighbors, relative to the body.
    offsets: Vec3,
    velocities: Vec3,
}

#[derive(Default)]
pub(super) struct Neighbors {
    grid: Grid,
    /// In the grid's order, so that a run is one stretch of memory.
    sorted: Vec<Neighbor>,
    accelerations: Vec<Vec3>,
}

#[derive(Clone, Copy)]
struct Neighbor {
    position: Vec3,
    id: u32,
    velocity: Vec3,
    mass: f32,
}

impl Neighbors {
    /// Adds a force of `strength` · (1 − distance / radius) between every two bodies.
    pub fn repel(&mut self, bodies: &mut [Body], radius: f32, strength: f32) {
        self.accelerate(bodies, radius, |body, near| near.crowding * (strength / body.mass));
    }

    pub fn flock(&mut self, bodies: &mut [Body], radius: f32, rules: FlockRules) {
        self.accelerate(bodies, radius, |_, near| {
            let pull = near.velocities * rules.alignment + near.offsets * rules.cohesion;
            near.crowding * rules.separation + pull / near.count.max(1.0)
        });
    }

    fn accelerate(
        &mut self,
        bodies: &mut [Body],
        radius: f32,
        rule: impl Fn(&Neighbor, Neighborhood) -> Vec3 + Sync,
    ) {
        if radius <= 0.0 {
            return;
        }
        let Self { grid, sorted, accelerations } = self;
        let point =
            |(index, body): (usize, &Body)| Point { id: body.id, index, position: body.position };
        grid.fill(radius, bodies.iter().enumerate().map(point));
        sorted.clear();
        sorted.extend(grid.entries.iter().map(|entry| {
            let Body { position, id, velocity, mass, .. } = bodies[entry.index as usize];
            Neighbor { position, id, velocity, mass }
        }));
        accelerations.resize(bodies.len(), Vec3::ZERO);
        in_blocks(accelerations, 1024, |first, block| {
            let (mut cursor, mut found) = (grid.cursor(first), [0; _]);
            for (entry, acceleration) in (first..).zip(block) {
                let near = sum_neighbors(sorted, entry, cursor.around(entry), radius, &mut found);
                *acceleration = rule(&sorted[entry], near);
            }
        });
        for (entry, &acceleration) in grid.entries.iter().zip(&*accelerations) {
            bodies[entry.index as usize].acceleration += acceleration;
        }
    }
}

/// `found` has room for a sample, which may round up once in each run.
#[inline(always)]
fn sum_neighbors(
    sorted: &[Neighbor],
    entry: usize,
    runs: &[Range<usize>; 9],
    radius: f32,
    found: &mut [u32; MOST_CANDIDATES + 16],
) -> Neighborhood {
    let body = sorted[entry];
    // Whether a candidate is near cannot be predicted, so the near ones are listed with no branch.
    let mut count = 0;
    let weight = grid::sample(runs.iter().cloned(), MOST_CANDIDATES, entry, |other| {
        found[count] = other as u32;
        let is_near = sorted[other].position.distance_squared(body.position) < radius * radius;
        count += usize::from(is_near & (other != entry));
    });
    let mut near = Neighborhood { count: count as f32, ..Neighborhood::default() };
    for other in found[..count].iter().map(|&other| &sorted[other as usize]) {
        let offset = other.position - body.position;
        let (toward, distance) = apart(offset, [body.id, other.id]);
        near.crowding -= toward * (1.0 - distance / radius);
        near.offsets += offset;
        near.velocities += other.velocity - body.velocity;
    }
    near.crowding *= weight as f32;
    near
}
