//! Joins particles into ribbons and sheets.

use super::bundle::Point;
use super::data::Particle;
use super::sheet::Knot;
use super::spline::Smoother;
use super::strip::StripStyle;
use super::triangle_builder::TriangleBuilder;
use super::triangle_writer::TriangleWriter;
use super::{Look, LookPass, View};
use crate::simd::LANES;
use crate::simulation::RibbonOrder;
use crate::storage::row;
use emberwire_nodes::plan::{Form, Renderer};
use glam::Vec4;

/// The memory that particles are joined in.
#[derive(Clone, Debug, Default)]
pub struct RibbonBuffers {
    order: Vec<RibbonOrder>,
    knots: Vec<Knot>,
}

impl TriangleBuilder {
    pub(super) fn ribbons(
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
        let stride = self.gather(pass, look).map_or(0, |numbers| numbers.stride);
        let Self {
            buffers,
            sides,
            bundle,
            smoother,
            miters,
            ribbons: RibbonBuffers { order, knots },
            ..
        } = self;
        let (particles, numbers) = (&buffers.particles[..], &buffers.numbers[..]);
        let numbers_of = |one: &RibbonOrder| &numbers[one.particle() * stride..][..stride];
        state.order_ribbons(layout, is_split, columns.is_some(), order);
        if pass.moment.back > 0.0 {
            order.retain(|one| {
                state.particles.get(row::AGE, one.particle()) - pass.moment.back >= -1e-4
            });
        }
        let mut all = order.chunk_by(|a, b| a.ribbon() == b.ribbon()).peekable();
        if let Some(columns) = columns {
            for sheet in all {
                out.sheet(sheet, particles, columns, !is_unlit, knots);
                for one in sheet.iter().take_while(|_| stride > 0) {
                    out.buffers.numbers.grow(stride)[..stride].copy_from_slice(numbers_of(one));
                }
            }
            return;
        }
        let (style, parts) =
            (StripStyle::plain(pass, &strip, view), Smoother::parts(strip.smooth, order.len()));
        while all.peek().is_some() {
            let ribbons: [_; LANES] = std::array::from_fn(|_| all.next().unwrap_or_default());
            bundle.clear();
            for (lane, ribbon) in ribbons.iter().enumerate() {
                for (row, index) in ribbon.iter().map(|one| one.particle()).enumerate() {
                    let (Particle { position, size: width, color }, side) =
                        (particles[index], sides.get(index).copied());
                    bundle.set(
                        row,
                        lane,
                        Point {
                            position: position.into(),
                            color: color.into(),
                            side,
                            width,
                            distance: 0.0,
                        },
                    );
                }
            }
            bundle.measure(style.level);
            let head_tiles = std::array::from_fn(|lane| {
                let oldest = tiles.zip(ribbons[lane].last());
                oldest.map_or(0.0, |(row, oldest)| {
                    state.particles.get(row as usize, oldest.particle())
                        + bundle.lengths[lane] * style.tiles_per_meter
                })
            });
            style.write(
                smoother.smooth(bundle, parts),
                miters,
                head_tiles,
                out,
                |lane, before, out| {
                    // Each point of the smoothed line has become a pair of vertices.
                    let mut joints = bundle
                        .rows_of(lane)
                        .take_while(|_| stride > 0)
                        .map(|row| numbers_of(&ribbons[lane][row]))
                        .peekable();
                    while let Some(from) = joints.next() {
                        let (to, count) =
                            joints.peek().map_or((from, 1), |&to| (to, parts as usize));
                        let pairs = out
                            .buffers
                            .numbers
                            .grow(2 * stride * count)
                            .chunks_exact_mut(2 * stride);
                        for (part, pair) in pairs.take(count).enumerate() {
                            for group in 0..stride {
                                let (from, to) = (Vec4::from(from[group]), Vec4::from(to[group]));
                                pair[group] =
                                    (from + (to - from) * (part as f32 / parts as f32)).into();
                                pair[stride + group] = pair[group];
                            }
                        }
                    }
                    out.end_quads(before);
                },
            );
        }
    }
}
