//! Turns a system's particles into triangles: trails, ribbons, sheets and rings.

use super::data::Particle;
use super::gather::gather;
use super::instance_data::{Buffers, WorldTransform};
use super::polyline::Polyline;
use super::rings::RingWriter;
use super::strip::{Eye, StripStyle};
use super::trail_profile::Stop;
use super::trails::{Head, TrailTracer};
use super::triangle_writer::TriangleWriter;
use super::{Billboard, Look, LookPass, View};
use crate::compact_sort;
use crate::simulation::RibbonOrder;
use emberwire_nodes::plan::{Form, Renderer, Strip};
use glam::{Vec3, Vec3A, Vec4};

/// The most cross-sections that one renderer gets for the stops of its curves, and for smoothing.
const MOST_SECTIONS: usize = 1 << 23;

/// Holds the memory that is reused from one renderer to the next.
#[derive(Clone, Debug, Default)]
pub struct TriangleBuilder {
    buffers: Buffers,
    /// By the particles' places in memory. Empty if strips turn to the camera.
    sides: Vec<Vec3A>,
    order: Vec<RibbonOrder>,
    /// With their ids.
    sheet: Vec<(u32, Particle)>,
    /// The places in memory of the particles that make a ribbon's points.
    joints: Vec<usize>,
    line: Polyline,
    smoothed: Polyline,
}

impl TriangleBuilder {
    /// The bytes that the last renderer needed.
    pub fn bytes_used(&self) -> usize {
        self.buffers.bytes_used()
    }

    pub(super) fn build(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        mut out: TriangleWriter<'_>,
    ) {
        let start = out.counts();
        match renderer.form {
            Form::Trails { .. } => self.trails(pass, renderer, look, view, &mut out),
            Form::Ribbon { .. } => self.ribbons(pass, renderer, look, view, &mut out),
            _ => return self.rings(pass, look, view, &mut out),
        }
        if look.material.program().is_some_and(|program| program.reads_normal) {
            out.add_normals(start);
        }
    }

    fn rings(
        &mut self,
        pass: &LookPass<'_>,
        look: &Look,
        view: &View,
        out: &mut TriangleWriter<'_>,
    ) {
        let Some(slots) = &look.ring else { return };
        let count = pass.instance.systems[pass.system].particles.len();
        let mut writer = RingWriter::new(slots, count, &look.material, view);
        let numbers = look.slots.as_ref().and_then(|slots| slots.writer(pass));
        let (transform, buffers) =
            (WorldTransform::new(pass.instance.drawn_pose(pass.system)), &mut self.buffers);
        pass.for_each_chunk(Some(look), false, |chunk| {
            buffers.clear();
            buffers.write(chunk, look, &transform);
            numbers.iter().for_each(|numbers| numbers.write(&chunk.machine, &mut buffers.numbers));
            if look.depends_on_view() {
                buffers.face_camera(&chunk.machine, look, &Billboard::new(view));
            }
            writer.write(&chunk.machine, buffers, out);
        });
    }

    /// Leaves all particles in the buffers, their sides in `sides`, and those that are born by the
    /// drawn moment in `order`, as `order_of` has them.
    fn gather(
        &mut self,
        pass: &LookPass<'_>,
        look: &Look,
        order_of: impl Fn(usize) -> RibbonOrder,
    ) {
        let (sides, turn) =
            (&mut self.sides, pass.instance.drawn_pose(pass.system).rotation.as_quat());
        sides.clear();
        let born = gather(&mut self.buffers, pass, look, |machine| {
            if let Some(own) = look.side.map(|side| machine.vector_source(&side)) {
                sides.extend((0..machine.count).map(|index| turn * Vec3A::from(own.get(index))));
            }
        });
        self.order.clear();
        self.order.extend(born.map(|particle| order_of(particle.index)));
    }

    fn trails(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        out: &mut TriangleWriter<'_>,
    ) {
        let Form::Trails { seconds, points, strip, lingers, has_round_cap, .. } = renderer.form
        else {
            return;
        };
        let (state, layout) =
            (&pass.instance.systems[pass.system], &pass.instance.codes[pass.system].layout);
        let Some(trails) = state.history.trails(&renderer.name) else { return };
        self.gather(pass, look, RibbonOrder::alone);
        let Self { buffers, sides, order, line, smoothed, .. } = self;
        let numbers = look.slots.as_ref().and_then(|slots| slots.writer(pass));
        let stride = numbers.as_ref().map_or(0, |numbers| numbers.stride);
        let count = order.len() + trails.lingering;
        let style = StripStyle {
            stops: &look.stops,
            cuts_at_stops: count * (look.stops.len() - 2) <= MOST_SECTIONS,
            has_round_cap,
            ..style(pass, &strip, view)
        };
        let (tracer, parts) =
            (TrailTracer::new(pass, seconds, &strip), smoothing(&strip, count * points as usize));
        let mut write = |path, head: Head, numbers: &[[f32; 4]]| {
            let first = out.counts();
            let head_tiles = tracer.trace(path, &head, line);
            style.write(smooth(line, parts, smoothed), head_tiles, out);
            out.repeat_numbers(first, numbers);
            out.end_piece(first, head.drawn.position.into(), path.id);
        };
        for index in order.iter().map(|one| one.particle as usize) {
            let head =
                Head { drawn: buffers.particles[index], side: sides.get(index).copied(), age: 0.0 };
            let path = trails.path(state.particles.get(layout.id, index).to_bits());
            if let Some(path) = path.filter(|_| head.drawn.size > 0.0) {
                write(path, head, &buffers.numbers[index * stride..][..stride]);
            }
        }
        for path in trails.paths.iter().take_while(|_| lingers && trails.lingering > 0) {
            let Some(mut head) = tracer.lingering_head(path) else { continue };
            if look.is_lit {
                let color = glam::Vec4::from(head.drawn.color);
                head.drawn.color =
                    (color * pass.lights.at(Vec3::from(head.drawn.position)).extend(1.0)).into();
            }
            let last = numbers
                .as_ref()
                .zip(path.end())
                .map(|(numbers, end)| numbers.remembered(&end.numbers));
            write(path, head, &last.unwrap_or_default()[..stride]);
        }
    }

    fn ribbons(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        out: &mut TriangleWriter<'_>,
    ) {
        let Form::Ribbon { columns, strip, is_split, is_unlit, tiles } = renderer.form else {
            return;
        };
        let (state, layout) =
            (&pass.instance.systems[pass.system], &pass.instance.codes[pass.system].layout);
        self.gather(pass, look, |particle| state.ribbon_order(layout, is_split, particle));
        let Self { buffers, sides, order, sheet, joints, line, smoothed } = self;
        let stride = look.material.program().map_or(0, |program| program.stride());
        let numbers_of = |particle: usize| &buffers.numbers[particle * stride..][..stride];
        order.iter_mut().filter(|_| columns.is_some()).for_each(RibbonOrder::ignore_breaks);
        order.sort_unstable();
        let (style, parts) = (style(pass, &strip, view), smoothing(&strip, order.len()));
        for ribbon in order.chunk_by(|a, b| a.ribbon == b.ribbon) {
            let indices = ribbon.iter().map(|one| one.particle as usize);
            joints.clear();
            if let Some(columns) = columns {
                let id = |index| state.particles.get(layout.id, index).to_bits();
                joints.extend(indices.rev());
                compact_sort::by_key(joints, |&index| id(index));
                sheet.clear();
                sheet.extend(joints.iter().map(|&index| (id(index), buffers.particles[index])));
                out.sheet(sheet, columns, !is_unlit);
                for &particle in joints.iter().filter(|_| stride > 0) {
                    out.buffers.numbers.grow(stride)[..stride]
                        .copy_from_slice(numbers_of(particle));
                }
                continue;
            }
            line.clear();
            for index in indices {
                let Particle { position, size, color } = buffers.particles[index];
                line.push(position.into(), size, color.into(), sides.get(index).copied());
                joints.resize(line.points.len(), index);
            }
            let oldest = ribbon[ribbon.len() - 1].particle as usize;
            let length = line.points.last().map_or(0.0, |tail| tail.distance);
            let head_tiles = tiles.map_or(0.0, |row| {
                state.particles.get(row as usize, oldest) + length * style.tiles_per_meter
            });
            let first = out.counts();
            style.write(smooth(line, parts, smoothed), head_tiles, out);
            // Each point of the smoothed line has become a pair of vertices.
            let sections = if stride > 0 { (out.counts()[0] - first[0]) as usize / 2 } else { 0 };
            for section in 0..sections {
                let parts = parts.max(1) as usize;
                let [from, to] = [section / parts, section.div_ceil(parts)]
                    .map(|joint| numbers_of(joints[joint]));
                let pair = out.buffers.numbers.grow(2 * stride);
                for group in 0..stride {
                    let (from, to) = (Vec4::from(from[group]), Vec4::from(to[group]));
                    pair[group] =
                        (from + (to - from) * ((section % parts) as f32 / parts as f32)).into();
                    pair[stride + group] = pair[group];
                }
            }
            out.end_quads(first);
        }
    }
}

/// That of a ribbon.
fn style(pass: &LookPass<'_>, strip: &Strip, view: &View) -> StripStyle<'static> {
    let tile_length = strip.tile_length * pass.instance.drawn_pose(pass.system).scale as f32;
    StripStyle {
        stops: &Stop::PLAIN,
        cuts_at_stops: false,
        eye: Eye::of(view),
        along: strip.along,
        tiles_per_meter: if tile_length > 0.0 { 1.0 / tile_length } else { 0.0 },
        has_round_cap: false,
    }
}

/// The points to draw for each of so many that are held.
fn smoothing(strip: &Strip, held: usize) -> u32 {
    strip.smooth.min((MOST_SECTIONS / held.max(1)) as u32)
}

#[inline(always)]
fn smooth<'a>(held: &'a Polyline, parts: u32, smoothed: &'a mut Polyline) -> &'a Polyline {
    if parts <= 1 {
        return held;
    }
    smoothed.smooth(held, parts);
    smoothed
}
