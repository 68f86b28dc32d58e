//! The batches of a frame, as ranges of its buffers.

use super::data::{Batch, Geometry, Material};
use super::instance_data::Buffers;
use super::look::Kind;
use std::ops::Range;

/// One batch.
#[derive(Clone, Debug)]
pub struct Entry {
    pub material: Material,
    pub kind: Kind,
    pub start: Offsets,
    pub end: Offsets,
}

/// A place in each buffer. The widths go with the vertices.
#[derive(Clone, Copy, Debug)]
pub struct Offsets {
    pub particles: usize,
    pub tails: usize,
    pub details: usize,
    pub poses: usize,
    pub vertices: usize,
    pub indices: usize,
}

impl Offsets {
    pub fn end_of(buffers: &Buffers) -> Self {
        let Buffers { particles, tails, details, poses, vertices, widths: _, indices } = buffers;
        Self {
            particles: particles.len(),
            tails: tails.len(),
            details: details.len(),
            poses: poses.len(),
            vertices: vertices.len(),
            indices: indices.len(),
        }
    }
}

impl Entry {
    /// The batch of some of its particles.
    pub fn part(&self, particles: Range<usize>) -> Self {
        let (start, end) = (self.start, self.end);
        // A buffer that the batch does not use has an empty range, which stays empty.
        let at = |nth: usize| Offsets {
            particles: start.particles + nth,
            tails: end.tails.min(start.tails + nth),
            details: end.details.min(start.details + nth),
            poses: end.poses.min(start.poses + nth),
            ..start
        };
        Self { start: at(particles.start), end: at(particles.end), ..self.clone() }
    }

    /// `None` if it is empty.
    pub fn batch<'a>(&'a self, buffers: &'a Buffers) -> Option<Batch<'a>> {
        let Self { material, kind, start, end } = self;
        let particles = &buffers.particles[start.particles..end.particles];
        let indices = &buffers.indices[start.indices..end.indices];
        let geometry = match *kind {
            Kind::Points => Geometry::Points { particles },
            Kind::Lines { dots } => Geometry::Lines {
                heads: particles,
                tails: &buffers.tails[start.tails..end.tails],
                dots,
            },
            Kind::Sprites { facing, flipbook, .. } => Geometry::Sprites {
                particles,
                details: &buffers.details[start.details..end.details],
                facing,
                flipbook,
            },
            Kind::Triangles { along, tiled } => Geometry::Triangles {
                along,
                tiled,
                vertices: &buffers.vertices[start.vertices..end.vertices],
                widths: &buffers.widths[start.vertices..end.vertices],
                indices,
            },
            Kind::Meshes { ref mesh, lit } => Geometry::Meshes {
                mesh,
                particles,
                poses: &buffers.poses[start.poses..end.poses],
                lit,
            },
        };
        (!(particles.is_empty() && indices.is_empty())).then_some(Batch { material, geometry })
    }
}
