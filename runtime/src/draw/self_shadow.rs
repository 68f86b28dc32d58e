//! How much of the light a system's particles keep off each other.
//!
//! Their cross-sections are spread over a grid, and each light is carried outward through it, from
//! slice to slice. The grid follows the cloud's weighted center and spread, and nothing is kept
//! between frames. So all of it changes smoothly with the particles, and is the same after a rewind.

use super::data::Particle;
use super::instance_data::{Buffers, WorldTransform};
use super::{Look, LookPass};
use crate::machine::{GRID_NODES, GRID_SIDE, GRID_STRIDES, GridCells, ShadowGrid};
use crate::simd::*;
use crate::{Lights, PointLight};
use glam::{DVec3, Vec2, Vec3, Vec4, uvec3};
use std::f32::consts::FRAC_PI_4;

/// From the grid's middle to its faces, in standard deviations of the cloud.
const REACH: f32 = 2.5;
/// How far away a sun stands, and any light at most, in cells.
const FARTHEST: f32 = 1e4;
/// A light that gives less than this share at the cloud's middle is not shaded.
const FAINT: f32 = 0.004;
/// The grid that a light is carried through has a border of empty nodes.
const PADDED: usize = GRID_SIDE + 2;

#[derive(Clone, Debug)]
pub struct SelfShadow {
    occluders: Buffers,
    /// Per meter, at each node.
    extinction: [f32; GRID_NODES],
    /// For one light: the optical depth to each node, and the extinction there.
    depths: [Vec2; PADDED * PADDED * PADDED],
    /// The light at each node that the cloud takes away.
    lost: [Vec3; GRID_NODES],
    grid: ShadowGrid,
}

impl Default for SelfShadow {
    fn default() -> Self {
        Self {
            occluders: Buffers::default(),
            extinction: [0.0; _],
            depths: [Vec2::ZERO; _],
            lost: [Vec3::ZERO; _],
            grid: ShadowGrid::default(),
        }
    }
}

/// In square meters.
#[inline(always)]
fn cross_section(particle: &Particle) -> f32 {
    let size = particle.size.min(1e6);
    FRAC_PI_4 * size * size * particle.color[3].min(1.0)
}

/// Each node's index and coordinates.
fn nodes() -> impl Iterator<Item = (usize, Vec3)> {
    let side = GRID_SIDE as u32;
    (0..GRID_NODES as u32).map(move |at| {
        (at as usize, uvec3(at % side, at / side % side, at / (side * side)).as_vec3())
    })
}

impl SelfShadow {
    pub fn bytes_used(&self) -> usize {
        self.occluders.bytes_used()
    }

    /// `look` gives the particles' sizes and alphas. `None` if they cover nothing.
    pub fn grid(&mut self, pass: &LookPass<'_>, look: &Look, strength: f32) -> Option<&ShadowGrid> {
        let transform = WorldTransform::new(pass.instance.drawn_pose(pass.system));
        self.occluders.clear();
        pass.for_each_chunk(Some(look), false, |chunk| {
            self.occluders.write(chunk, look, &transform)
        });
        let spread = self.fit_grid()?;
        self.deposit(pass.instance.level, strength / self.grid.cell.element_product());
        (0..3).for_each(|axis| self.blur(axis, spread / self.grid.cell[axis]));
        self.shade(pass.lights, 2.0 * spread);
        Some(&self.grid)
    }

    /// Gives the standard deviation of a particle's own disc along an axis.
    fn fit_grid(&mut self) -> Option<f32> {
        let origin = Vec4::from((Vec3::from(self.occluders.particles.first()?.position), 0.0));
        let (mut total, mut means, mut squares) = (0.0, glam::DVec4::ZERO, glam::DVec4::ZERO);
        for particles in self.occluders.particles.chunks(256) {
            let (mut weights, mut sum, mut sum_of_squares) = (0.0, Vec4::ZERO, Vec4::ZERO);
            for particle in particles {
                let [place_and_size, _]: [Vec4; 2] =
                    bytemuck::cast::<_, [[f32; 4]; 2]>(*particle).map(Vec4::from);
                let (weight, offset) = (cross_section(particle), place_and_size - origin);
                (weights, sum, sum_of_squares) = (
                    weights + weight,
                    sum + offset * weight,
                    sum_of_squares + offset * offset * weight,
                );
            }
            (total, means, squares) = (
                total + f64::from(weights),
                means + sum.as_dvec4(),
                squares + sum_of_squares.as_dvec4(),
            );
        }
        let (mean, own) = ((means / total).truncate(), squares.w / total / 16.0);
        let variance = ((squares / total).truncate() - mean * mean).max(DVec3::ZERO) + own;
        let reach = variance.map(f64::sqrt).as_vec3() * REACH;
        self.grid.cell = 2.0 * reach / (GRID_SIDE - 1) as f32;
        self.grid.origin = origin.truncate() + mean.as_vec3() - reach;
        (self.grid.cell.element_product().is_normal() && self.grid.origin.is_finite())
            .then(|| own.sqrt() as f32)
    }

    fn deposit(&mut self, level: Level, factor: f32) {
        let (Self { occluders, extinction, grid, .. }, [_, row, slice]) = (self, GRID_STRIDES);
        // The four nodes of each cell's side are summed together, and told apart afterwards.
        grid.nodes.fill(Vec4::ZERO);
        with_simd!(level, simd => {
            for particles in occluders.particles.chunks(LANES) {
                let axis = |axis: usize| f32x8::load_array(simd, std::array::from_fn(|lane| particles[lane.min(particles.len() - 1)].position[axis]));
                let GridCells { corners, shares: [x, y, z] } = grid.locate(Vector { x: axis(0), y: axis(1), z: axis(2) });
                for (lane, particle) in particles.iter().enumerate() {
                    let (x, y, corner) = (x[lane], y[lane], corners[lane] as usize);
                    let weights = Vec4::new(1.0 - x, x, 1.0 - x, x) * Vec4::new(1.0 - y, 1.0 - y, y, y) * cross_section(particle);
                    grid.nodes[corner] += weights * (1.0 - z[lane]);
                    grid.nodes[corner + slice] += weights * z[lane];
                }
            }
        });
        extinction.fill(0.0);
        for (corner, side) in grid.nodes[..GRID_NODES - row - 1].iter().enumerate() {
            for (offset, area) in [0, 1, row, row + 1].into_iter().zip(side.to_array()) {
                extinction[corner + offset] += finite_number(area * factor);
            }
        }
    }

    /// Spreads each node along an axis, by a standard deviation in cells.
    fn blur(&mut self, axis: usize, deviation: f32) {
        let bell: [f32; GRID_SIDE] = std::array::from_fn(|cells| {
            libm::expf(-0.5 * (cells * cells) as f32 / (deviation * deviation + 1e-6))
        });
        let weights: [[f32; GRID_SIDE]; GRID_SIDE] = std::array::from_fn(|from| {
            let weights: [f32; GRID_SIDE] = std::array::from_fn(|to| bell[from.abs_diff(to)]);
            let sum: f32 = weights.iter().sum();
            weights.map(|weight| weight / sum)
        });
        let [stride, second, third] = [0, 1, 2].map(|next| GRID_STRIDES[(axis + next) % 3]);
        for line in 0..GRID_SIDE * GRID_SIDE {
            let (first, mut spread) =
                (line % GRID_SIDE * second + line / GRID_SIDE * third, [0.0; GRID_SIDE]);
            for (from, weights) in weights.iter().enumerate() {
                let amount = self.extinction[first + from * stride];
                spread.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += amount * weight);
            }
            spread
                .into_iter()
                .enumerate()
                .for_each(|(to, sum)| self.extinction[first + to * stride] = sum);
        }
    }

    /// `radius` is a typical particle's.
    fn shade(&mut self, lights: &Lights, radius: f32) {
        let ShadowGrid { origin, cell, .. } = self.grid;
        let middle = Vec3::splat((GRID_SIDE - 1) as f32 / 2.0);
        let faint = FAINT * lights.at(origin + middle * cell).element_sum();
        self.lost.fill(Vec3::ZERO);
        for sun in &lights.suns {
            let place = middle - (Vec3::from(sun.direction) / cell).normalize_or_zero() * FARTHEST;
            self.take_away(place, radius, |_| sun.color.into());
        }
        let is_bright =
            |light: &&PointLight| light.at(origin + middle * cell).element_sum() > faint;
        for light in lights.points.iter().filter(is_bright) {
            let place = middle
                + ((Vec3::from(light.position) - origin) / cell - middle)
                    .clamp_length_max(FARTHEST);
            self.take_away(place, radius, |node| light.at(origin + node * cell));
        }
        for (index, node) in nodes() {
            let share =
                1.0 - self.lost[index] / lights.at(origin + node * cell).max(Vec3::splat(1e-20));
            self.grid.nodes[index] =
                share.map(finite_number).clamp(Vec3::ZERO, Vec3::ONE).extend(0.0);
        }
    }

    /// Adds to `lost` what the cloud takes of a light at a place of the grid. A particle is lit where
    /// its rim faces the light, so that it does not shade itself.
    fn take_away(&mut self, place: Vec3, radius: f32, arriving: impl Fn(Vec3) -> Vec3) {
        if !place.is_finite() {
            return;
        }
        self.carry(place);
        for (index, node) in nodes() {
            let rim =
                node + ((place - node) * self.grid.cell).clamp_length_max(radius) / self.grid.cell;
            self.lost[index] += arriving(node) * (1.0 - libm::expf(-self.depth_at(rim)));
        }
    }

    /// It falls to 0 a cell outside the grid.
    fn depth_at(&self, place: Vec3) -> f32 {
        let padded = (place + 1.0).max(Vec3::ZERO).min(Vec3::splat(PADDED as f32 - 1.001));
        let (corner, share) = (padded.as_usizevec3(), padded - padded.as_uvec3().as_vec3());
        let mix = |from: f32, to: f32, share: f32| from + (to - from) * share;
        let line = |at: usize| mix(self.depths[at].x, self.depths[at + 1].x, share.x);
        let plane = |at: usize| mix(line(at), line(at + PADDED), share.y);
        let first = corner.x + PADDED * (corner.y + PADDED * corner.z);
        mix(plane(first), plane(first + PADDED * PADDED), share.z)
    }

    /// Finds `depths` for a light at a place of the grid.
    fn carry(&mut self, place: Vec3) {
        // A node takes its depth from nodes in the next cube about the light, so the cubes come in turn.
        let last = (GRID_SIDE - 1) as f32;
        let innermost =
            (place - place.clamp(Vec3::ZERO, Vec3::splat(last))).abs().max_element() as usize;
        let mut cubes = [[0_u16; 2 * GRID_SIDE * GRID_SIDE * 3]; GRID_SIDE + 1];
        let mut counts = [0; GRID_SIDE + 1];
        for (index, node) in nodes() {
            let cube = ((place - node).abs().max_element() as usize)
                .saturating_sub(innermost)
                .min(GRID_SIDE);
            cubes[cube][counts[cube]] = index as u16;
            counts[cube] += 1;
        }
        let strides = [1, PADDED, PADDED * PADDED];
        for index in cubes
            .iter()
            .zip(counts)
            .flat_map(|(cube, count)| &cube[..count])
            .map(|&index| usize::from(index))
        {
            let whole = GRID_STRIDES.map(|stride| index / stride % GRID_SIDE);
            let node = Vec3::from(whole.map(|coordinate| coordinate as f32));
            let own = (0..3).map(|axis| (whole[axis] + 1) * strides[axis]).sum::<usize>();
            let (toward, extinction) = (place - node, self.extinction[index]);
            let cells = toward.abs().max_element();
            let depth = if cells < 1.0 {
                extinction * (toward * self.grid.cell).length()
            } else {
                let (step, main) = (toward / cells, toward.abs().max_position());
                let next = |at: usize, axis: usize| {
                    if step[axis] < 0.0 { at - strides[axis] } else { at + strides[axis] }
                };
                let [second, third] = [1, 2].map(|other| (main + other) % 3);
                let line = |at: usize| {
                    self.depths[at].lerp(self.depths[next(at, second)], step[second].abs())
                };
                let before = line(next(own, main))
                    .lerp(line(next(next(own, main), third)), step[third].abs());
                before.x + 0.5 * (before.y + extinction) * (step * self.grid.cell).length()
            };
            self.depths[own] = Vec2::new(depth.min(1e6), extinction);
        }
    }
}
