//! Sweeps a profile of three points about each particle's +Y.

use super::View;
use super::compact::RingShape;
use super::data::{Material, MeshPose, Particle, Vertex};
use super::instance_data::Buffers;
use super::triangle_writer::TriangleWriter;
use crate::machine::{Machine, Slot, Translator};
use emberwire_nodes::plan::{Blend, LARGEST, Ring};
use glam::{DVec2, Mat3A, Quat, Vec3A, Vec4};

/// The most segments of one renderer's rings. Where there would be more, each ring gets fewer, and
/// the rings that do not fit with three are left out.
pub const MOST_SEGMENTS: usize = 1 << 21;

/// See [`Ring`].
pub struct RingSlots {
    inner: [Slot; 2],
    outer: [Slot; 2],
    middle: Slot,
    colors: [[Slot; 4]; 3],
    arc: [Slot; 2],
    fades: [Slot; 2],
    segments: usize,
}

impl RingSlots {
    pub fn new(look: &mut Translator<'_>, ring: &Ring) -> Self {
        Self {
            inner: look.slots(ring.inner),
            outer: look.slots(ring.outer),
            middle: look.slot(ring.middle),
            colors: ring.colors.map(|color| look.slots(color)),
            arc: look.slots(ring.arc),
            fades: look.slots(ring.fades),
            segments: ring.segments as usize,
        }
    }

    /// It gives the particle the color of the ring's middle.
    fn shape(&self, machine: &Machine<'_>, index: usize, particle: &mut Particle) -> RingShape {
        let get = |slot: Slot| machine.source(slot).get(index);
        let ([start, end], tint) = (self.arc.map(get), Vec4::from(particle.color));
        let [inner_color, middle_color, outer_color] = self.colors.map(|color| {
            (tint * Vec4::from(color.map(get))).clamp(Vec4::ZERO, Vec4::splat(LARGEST)).into()
        });
        particle.color = middle_color;
        let sweep = (end - start).clamp(-360.0, 360.0);
        RingShape {
            inner: self.inner.map(get),
            outer: self.outer.map(get),
            start: start % 360.0,
            // The rounding of its ends must not open a whole ring.
            sweep: if sweep.abs() > 359.999 { 360f32.copysign(sweep) } else { sweep },
            fades: self.fades.map(get),
            inner_color,
            outer_color,
            middle: get(self.middle),
            ..RingShape::default()
        }
    }

    /// Adds the shapes of the chunk that was written last. With a view, the segments behind come first.
    pub fn write_shapes(&self, machine: &Machine<'_>, buffers: &mut Buffers, view: Option<&View>) {
        let Buffers { particles, poses, rings, .. } = buffers;
        let (first, first_pose) = (particles.len() - machine.count, poses.len() - machine.count);
        let written = particles[first..].iter_mut().zip(&poses[first_pose..]);
        for (index, ((particle, pose), shape)) in written.zip(rings.grow(machine.count)).enumerate()
        {
            *shape = self.shape(machine, index, particle);
            let Some(view) = view else { continue };
            let (away, count) =
                (axes(pose).map(|axis| axis.dot(view.forward.into())), self.segments as f32);
            let farthest = libm::atan2f(away[2], away[0]).to_degrees();
            // A whole ring goes both ways from its farthest segment. An arc begins where its far half does.
            let is_whole = shape.sweep.abs() == 360.0;
            let degrees =
                (farthest - shape.start) * shape.sweep.signum() - if is_whole { 0.0 } else { 90.0 };
            let segment = (degrees.rem_euclid(360.0) / shape.sweep.abs() * count) as u32 as f32;
            (shape.first_segment, shape.alternates) =
                (if segment < count { segment } else { 0.0 }, is_whole.into());
        }
    }
}

/// Where a radius of 1 reaches at 0°, where a height of 1 does, and where that radius does at 90°.
#[inline]
fn axes(&MeshPose { rotation, scale: [x, y, z], .. }: &MeshPose) -> [Vec3A; 3] {
    let turn = Mat3A::from_quat(Quat::from_array(rotation));
    [turn.x_axis * x, turn.y_axis * y, turn.z_axis * -z]
}

/// Writes the rings of one renderer as triangles.
pub struct RingWriter<'a> {
    slots: &'a RingSlots,
    view: &'a View,
    segments: usize,
    /// How many more rings fit.
    room: usize,
    /// What a fade takes away of each channel.
    faded: Vec4,
    has_normals: bool,
}

/// One point of a ring's profile, in the world.
#[derive(Clone, Copy)]
struct Rim {
    /// On the axis.
    center: Vec3A,
    radius: f32,
    color: Vec4,
    v: f32,
}

impl<'a> RingWriter<'a> {
    pub fn new(slots: &'a RingSlots, rings: usize, material: &Material, view: &'a View) -> Self {
        let segments = slots.segments.min((MOST_SEGMENTS / rings.max(1)).max(3));
        let faded = if material.blend == Blend::Premultiplied { Vec4::ONE } else { Vec4::W };
        let has_normals = material.program().is_some_and(|program| program.reads_normal);
        Self { slots, view, segments, room: MOST_SEGMENTS / segments, faded, has_normals }
    }

    /// Adds the rings of a chunk, given as they would be drawn as meshes.
    pub fn write(
        &mut self,
        machine: &Machine<'_>,
        Buffers { particles, poses, numbers, .. }: &Buffers,
        out: &mut TriangleWriter<'_>,
    ) {
        let stride = numbers.len() / particles.len().max(1);
        for (index, (mut particle, pose)) in particles.iter().copied().zip(poses.iter()).enumerate()
        {
            let shape @ RingShape { inner, outer, .. } =
                self.slots.shape(machine, index, &mut particle);
            if self.room == 0 || shape.sweep == 0.0 || pose.scale == [0.0; 3] {
                continue;
            }
            self.room -= 1;
            let [at_0, up, at_90] = axes(pose);
            let rim = |color: [f32; 4], share: f32| {
                let [radius, height] =
                    [0, 1].map(|part| inner[part] + (outer[part] - inner[part]) * share);
                Rim {
                    center: Vec3A::from(particle.position) + up * height,
                    radius,
                    color: color.into(),
                    v: 1.0 - share,
                }
            };
            let first = out.counts();
            let sweep = Sweep {
                rims: [
                    rim(shape.outer_color, 1.0),
                    rim(particle.color, shape.middle),
                    rim(shape.inner_color, 0.0),
                ],
                axes: [at_0, at_90],
                start: DVec2::from_angle(f64::from(shape.start).to_radians()),
                degrees: shape.sweep.into(),
                fades: shape.fades,
            };
            self.write_vertices(&sweep, out);
            self.write_indices(first[0], out);
            if self.has_normals {
                self.write_normals(&sweep, out);
            }
            out.repeat_numbers(first, &numbers[index * stride..][..stride]);
            out.end_piece(first, particle.position.into(), machine.id(index));
        }
    }

    #[inline]
    fn write_vertices(&self, sweep: &Sweep, out: &mut TriangleWriter<'_>) {
        let (columns, Sweep { rims, axes: [at_0, at_90], start, degrees, fades }) =
            (self.segments + 1, *sweep);
        let vertices = out.buffers.vertices.grow(3 * columns).as_chunks_mut::<3>().0;
        let widths = out.buffers.widths.grow(3 * columns).as_chunks_mut::<3>().0;
        // A width of 0 would mark a sheet.
        let meters = at_0.length().max(at_90.length()).min(LARGEST);
        widths[..columns].fill(rims.map(|rim| (rim.radius * meters).max(1e-9)));

        let step = DVec2::from_angle(degrees.to_radians() / self.segments as f64);
        // Each fade as a straight line in the share of the arc from its end.
        let [first_fade, last_fade] = fades.map(|fade| {
            if fade > 0.0 { [0.0, (degrees.abs() as f32 / fade).min(LARGEST)] } else { [1.0, 0.0] }
        });
        let (mut heading, count) = (start, self.segments as f32);
        for (column, vertices) in vertices[..columns].iter_mut().enumerate() {
            let u = column as f32 / count;
            let fade = (first_fade[0] + first_fade[1] * u).min(1.0)
                * (last_fade[0] + last_fade[1] * (1.0 - u)).min(1.0);
            let factor = Vec4::ONE - self.faded * (1.0 - fade);
            // A whole ring ends exactly where it began.
            if column == self.segments && degrees.abs() == 360.0 {
                heading = start;
            }
            let outward = at_0 * heading.x as f32 + at_90 * heading.y as f32;
            for (vertex, rim) in vertices.iter_mut().zip(&rims) {
                *vertex = Vertex {
                    position: (rim.center + outward * rim.radius).into(),
                    uv: [u, rim.v],
                    color: (rim.color * factor).into(),
                    ..Vertex::default()
                };
            }
            heading = step.rotate(heading);
        }
    }

    /// They point to the side from which the triangles run counter-clockwise.
    fn write_normals(&self, sweep: &Sweep, out: &mut TriangleWriter<'_>) {
        let Sweep { rims: [outer, _, inner], axes: [at_0, at_90], start, degrees, .. } = *sweep;
        let (step, mut heading) =
            (DVec2::from_angle(degrees.to_radians() / self.segments as f64), start);
        let columns = self.segments + 1;
        for normals in &mut out.buffers.normals.grow(3 * columns).as_chunks_mut::<3>().0[..columns]
        {
            let (cosine, sine) = (heading.x as f32, heading.y as f32);
            let inward = inner.center - outer.center
                + (at_0 * cosine + at_90 * sine) * (inner.radius - outer.radius);
            let onward = (at_90 * cosine - at_0 * sine) * degrees.signum() as f32;
            *normals = [onward.cross(inward).normalize_or(Vec3A::Y).into(); 3];
            heading = step.rotate(heading);
        }
    }

    /// Where the order matters, the segments come from the farthest, both ways round.
    #[inline]
    fn write_indices(&self, first: u32, out: &mut TriangleWriter<'_>) {
        let count = self.segments;
        let vertices = &out.buffers.vertices[out.start.vertices + first as usize..];
        let indices = &mut out.buffers.indices.grow(12 * count).as_chunks_mut::<12>().0[..count];
        let corners = |segment: usize| {
            [0, 3, 1, 1, 3, 4, 1, 4, 2, 2, 4, 5].map(|corner| first + 3 * segment as u32 + corner)
        };
        if out.pieces.is_none() {
            return indices
                .iter_mut()
                .enumerate()
                .for_each(|(segment, indices)| *indices = corners(segment));
        }
        let depth = |segment: usize| {
            self.view.depth(vertices[3 * segment + 1].position)
                + self.view.depth(vertices[3 * segment + 4].position)
        };
        let farthest = (0..count).max_by(|&a, &b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
        let (mut ahead, mut behind) = (farthest, (farthest + count - 1) % count);
        for indices in indices {
            if depth(ahead) >= depth(behind) {
                (*indices, ahead) = (corners(ahead), (ahead + 1) % count);
            } else {
                (*indices, behind) = (corners(behind), (behind + count - 1) % count);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Sweep {
    /// From the outer to the inner.
    rims: [Rim; 3],
    /// Where a radius of 1 reaches at 0° and at 90°.
    axes: [Vec3A; 2],
    /// The cosine and the sine of the first angle.
    start: DVec2,
    degrees: f64,
    fades: [f32; 2],
}
