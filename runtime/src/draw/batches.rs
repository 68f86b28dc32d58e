//! The batches of a frame, as ranges of its buffers.

use super::compact::{Compact, Records};
use super::data::{Batch, Geometry, Material};
use super::instance_data::Buffers;
use super::look::{Kind, Look};
use std::ops::Range;

/// One batch.
#[derive(Clone, Debug)]
pub struct Entry {
    pub material: Material,
    pub kind: Kind,
    pub start: Offsets,
    pub end: Offsets,
    /// In the buffer of uniforms.
    pub uniforms: Range<usize>,
}

/// A place in each buffer. The widths go with the vertices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Offsets {
    pub particles: usize,
    pub tails: usize,
    pub details: usize,
    pub poses: usize,
    pub rings: usize,
    pub sections: usize,
    pub vertices: usize,
    pub indices: usize,
    pub numbers: usize,
    pub normals: usize,
}

impl Offsets {
    pub fn end_of(buffers: &Buffers) -> Self {
        let Buffers {
            particles, tails, details, poses, vertices, indices, numbers, normals, ..
        } = buffers;
        Self {
            particles: particles.len(),
            tails: tails.len(),
            details: details.len(),
            poses: poses.len(),
            rings: buffers.rings.len(),
            sections: buffers.sections.len(),
            vertices: vertices.len(),
            indices: indices.len(),
            numbers: numbers.len(),
            normals: normals.len(),
        }
    }
}

impl Entry {
    /// The groups of numbers that each particle or vertex has.
    pub fn stride(&self) -> usize {
        self.material.program().map_or(0, |program| program.stride())
    }

    pub fn is_empty(&self) -> bool {
        let counts = |at: &Offsets| [at.particles, at.sections, at.indices];
        counts(&self.start) == counts(&self.end)
    }

    /// The batch of some of its particles or cross-sections.
    pub fn part(&self, particles: Range<usize>) -> Self {
        let (start, end) = (self.start, self.end);
        // A buffer that the batch does not use has an empty range, which stays empty.
        let at = |nth: usize| Offsets {
            particles: end.particles.min(start.particles + nth),
            rings: end.rings.min(start.rings + nth),
            sections: end.sections.min(start.sections + nth),
            tails: end.tails.min(start.tails + nth),
            details: end.details.min(start.details + nth),
            poses: end.poses.min(start.poses + nth),
            numbers: start.numbers + nth * self.stride(),
            ..start
        };
        Self { start: at(particles.start), end: at(particles.end), ..self.clone() }
    }

    pub fn batch<'a>(&'a self, buffers: &'a Buffers) -> Batch<'a> {
        let Self { material, kind, start, end, uniforms } = self;
        let particles = &buffers.particles[start.particles..end.particles];
        let indices = &buffers.indices[start.indices..end.indices];
        let geometry = match *kind {
            Kind::Points => Geometry::Points { particles },
            Kind::Lines { dots } => Geometry::Lines {
                heads: particles,
                tails: &buffers.tails[start.tails..end.tails],
                dots,
            },
            Kind::Sprites { facing, flipbook } => Geometry::Sprites {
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
            Kind::Rings { segments } => Geometry::Compact(Compact(Records::Rings {
                particles,
                poses: &buffers.poses[start.poses..end.poses],
                shapes: &buffers.rings[start.rings..end.rings],
                segments,
            })),
            Kind::Trails { along, tiled, faces_eye } => {
                let sections = &buffers.sections[start.sections..end.sections];
                Geometry::Compact(Compact(Records::Trails { sections, along, tiled, faces_eye }))
            }
        };
        Batch {
            material,
            geometry,
            numbers: &buffers.numbers[start.numbers..end.numbers],
            normals: &buffers.normals[start.normals..end.normals],
            uniforms: &buffers.uniforms[uniforms.clone()],
        }
    }
}

impl Look {
    /// Shows `visit` a batch of this look that has no particles.
    pub fn with_empty_batch(&self, is_compact: bool, visit: impl FnOnce(Batch<'_>)) {
        if let Some(kind) = self.kind_in(is_compact) {
            let (start, end) = Default::default();
            let entry = Entry {
                material: self.material.clone(),
                kind: kind.clone(),
                start,
                end,
                uniforms: 0..0,
            };
            visit(entry.batch(&Buffers::default()));
        }
    }
}
