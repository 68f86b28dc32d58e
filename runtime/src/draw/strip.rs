//! Lays cross-sections along eight strips at a time, turned toward the eye unless the strips have sides.

use super::bundle::{Bundle, Numbers};
use super::compact::CrossSection;
use super::miters::{Eye, Miters};
use super::trail_profile::Stop;
use super::triangle_writer::TriangleWriter;
use super::{LookPass, View};
use crate::simd::memory::{LINE, prefetch, scatter};
use crate::simd::*;
use crate::storage::SetBits;
use emberwire_nodes::plan::{LARGEST, Strip, TextureAxis};
use std::f32::consts::FRAC_1_SQRT_2;

/// The sine and the cosine of each cross-section of a round cap, from its tip: every 15°.
const CAP: [[f32; 2]; 6] = [
    [0.0, 1.0],
    [0.258_819, 0.965_926],
    [0.5, 0.866_025],
    [FRAC_1_SQRT_2, FRAC_1_SQRT_2],
    [0.866_025, 0.5],
    [0.965_926, 0.258_819],
];

/// How all strips of one renderer are laid out.
#[derive(Clone, Copy)]
pub struct StripStyle<'a> {
    /// Of the width and the color.
    pub stops: &'a [Stop],
    /// Whether each stop gets a cross-section. If not, only the points do.
    pub cuts_at_stops: bool,
    pub eye: Eye,
    pub level: Level,
    pub along: TextureAxis,
    /// The texture's repeats in a meter; 0 stretches it.
    pub tiles_per_meter: f32,
    pub has_round_cap: bool,
}

/// A point of each strip.
#[derive(Clone, Copy)]
struct Points<S: Simd> {
    position: Vector<S>,
    /// The direction of the width, 1 long across each neighboring segment.
    right: Vector<S>,
    distance: f32x8<S>,
    look: Look<S>,
}

/// A width and a color, or factors for them.
#[derive(Clone, Copy)]
struct Look<S: Simd> {
    width: f32x8<S>,
    color: Vector<S>,
    alpha: f32x8<S>,
}

/// Writes the next cross-section of some strips.
struct Cursors<'a, S: Simd> {
    sections: &'a mut [[[f32; 4]; 3]],
    places: i32x8<S>,
    /// Where the next bundle's will go.
    ahead: *const CrossSection,
    first_tiles: f32x8<S>,
    tiles_per_meter: f32,
}

impl<S: Simd> Look<S> {
    #[inline(always)]
    fn of(simd: S, Stop { width, tint, .. }: Stop) -> Self {
        Self {
            width: splat(simd, width),
            color: Vector::splat(simd, tint.truncate().into()),
            alpha: splat(simd, tint.w),
        }
    }

    #[inline(always)]
    fn plus(self, other: Self, times: f32x8<S>) -> Self {
        Self {
            width: self.width + other.width * times,
            color: self.color + other.color * times,
            alpha: self.alpha + other.alpha * times,
        }
    }

    #[inline(always)]
    fn when(self, lanes: mask32x8<S>, otherwise: Self) -> Self {
        Self {
            width: lanes.select(self.width, otherwise.width),
            color: self.color.when(lanes, otherwise.color),
            alpha: lanes.select(self.alpha, otherwise.alpha),
        }
    }
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    fn load(simd: S, bundle: &Bundle, rights: &[[Numbers; 3]], row: usize) -> Self {
        let (places, looks) = (&bundle.places[row], bundle.looks_of(row));
        let [red, green, blue, alpha] = looks.colors;
        Self {
            position: Vector::load(simd, places.positions),
            right: Vector::load(simd, rights[row]),
            distance: f32x8::load_array(simd, places.distances),
            look: Look {
                width: f32x8::load_array(simd, looks.widths),
                color: Vector::load(simd, [red, green, blue]),
                alpha: f32x8::load_array(simd, alpha),
            },
        }
    }

    #[inline(always)]
    fn when(self, lanes: mask32x8<S>, otherwise: Self) -> Self {
        Self {
            position: self.position.when(lanes, otherwise.position),
            right: self.right.when(lanes, otherwise.right),
            distance: lanes.select(self.distance, otherwise.distance),
            look: self.look.when(lanes, otherwise.look),
        }
    }

    #[inline(always)]
    fn lerp(self, to: Self, t: f32x8<S>) -> Self {
        Self {
            position: self.position + (to.position - self.position) * t,
            right: self.right + (to.right - self.right) * t,
            distance: self.distance + (to.distance - self.distance) * t,
            look: self.look.plus(to.look.plus(self.look, splat(t.simd, -1.0)), t),
        }
    }
}

impl<S: Simd> Cursors<'_, S> {
    /// `share` is that of the length, and `sign` is −1 at the tail.
    #[inline(always)]
    fn write(
        &mut self,
        lanes: mask32x8<S>,
        points: Points<S>,
        factors: Look<S>,
        share: f32x8<S>,
        sign: f32x8<S>,
    ) {
        let Points { position: Vector { x, y, z }, right, distance, look } = points;
        // A width of exactly zero would mark a sheet, and the tip would not fade.
        let width = clamp(look.width * factors.width, 1e-9, LARGEST);
        let (side, is_tiled) = (right * (width * 0.5), self.tiles_per_meter > 0.0);
        let length = if is_tiled {
            finite(self.first_tiles + distance * self.tiles_per_meter)
        } else {
            share
        };
        macro_rules! color {
            ($($channel:ident).+) => { clamp(look.$($channel).+ * factors.$($channel).+, -LARGEST, LARGEST) };
        }
        let mut parts = [[[[0.0; 4]; 1]; LANES]; 3];
        scatter(&mut parts[0], 0, [x, y, z, width * sign]);
        scatter(
            &mut parts[1],
            0,
            [color!(color.x), color!(color.y), color!(color.z), color!(alpha)],
        );
        scatter(&mut parts[2], 0, [side.x, side.y, side.z, length]);
        let places = self.places.to_array();
        for lane in SetBits::of(bits(lanes)).map(|lane| lane % LANES) {
            self.sections[places[lane] as u32 as usize] =
                [parts[0][lane][0], parts[1][lane][0], parts[2][lane][0]];
        }
        // Eight places that each move on by a little are too many for the hardware prefetcher.
        prefetch(self.ahead, size_of_val(&parts) / LINE);
        self.ahead = self.ahead.wrapping_add(LANES);
        self.places -= lanes.to_vector();
    }
}

impl StripStyle<'_> {
    /// That of a ribbon.
    pub fn plain(pass: &LookPass<'_>, strip: &Strip, view: &View) -> Self {
        let tile_length = strip.tile_length * pass.instance.drawn_pose(pass.system).scale as f32;
        Self {
            stops: &Stop::PLAIN,
            cuts_at_stops: false,
            eye: Eye::of(view),
            level: pass.instance.level,
            along: strip.along,
            tiles_per_meter: if tile_length > 0.0 { 1.0 / tile_length } else { 0.0 },
            has_round_cap: false,
        }
    }

    /// Adds the strips of a measured bundle. `head_tiles` has each head's place along a repeating texture,
    /// counted toward the head. `finish` follows each strip, and gets its lane and the counts before it.
    pub fn write(
        &self,
        bundle: &Bundle,
        miters: &mut Miters,
        head_tiles: Numbers,
        out: &mut TriangleWriter<'_>,
        mut finish: impl FnMut(usize, [u32; 2], &mut TriangleWriter<'_>),
    ) {
        let cuts = self.stops[1..].partition_point(|stop| stop.share < 1.0)
            * usize::from(self.cuts_at_stops);
        let extra = (cuts + CAP.len() * usize::from(self.has_round_cap)) as i32;
        let (mut starts, start) = ([0; LANES + 1], out.buffers.sections.len());
        for (lane, count) in bundle.counts.into_iter().enumerate() {
            starts[lane + 1] = starts[lane] + if count > 1 { count + extra } else { 0 };
        }
        let total @ 1.. = starts[LANES] as usize else { return };
        let rights = if bundle.sides.is_empty() {
            miters.find(self.level, bundle, self.eye)
        } else {
            &bundle.sides
        };
        self.lay_out(bundle, rights, &starts, head_tiles, out.buffers.sections.grow(total));
        for (lane, &[from, to]) in
            starts.array_windows().enumerate().filter(|(_, [from, to])| from < to)
        {
            out.buffers.sections.set_len(start + from as usize);
            let before = out.counts();
            out.buffers.sections.set_len(start + to as usize);
            if !out.is_compact {
                out.widen(start + from as usize, self.along, !bundle.sides.is_empty());
            }
            finish(lane, before, out);
        }
        if !out.is_compact {
            out.buffers.sections.truncate(start);
        }
    }

    fn lay_out(
        &self,
        bundle: &Bundle,
        rights: &[[Numbers; 3]],
        starts: &[i32; LANES + 1],
        head_tiles: Numbers,
        sections: &mut [CrossSection],
    ) {
        with_simd!(self.level, simd => {
            let head_tiles = f32x8::load_array(simd, head_tiles);
            let mut out = Cursors {
                ahead: sections.as_ptr().wrapping_add(starts[LANES] as usize),
                sections: bytemuck::cast_slice_mut(sections),
                places: i32x8::from_slice(simd, &starts[..LANES]),
                first_tiles: -(-head_tiles).floor() - head_tiles,
                tiles_per_meter: self.tiles_per_meter,
            };
            if self.has_round_cap {
                self.write_caps(bundle, rights, &mut out);
            }
            self.write_rows(bundle, rights, &mut out);
        });
    }

    #[inline(always)]
    fn write_caps<S: Simd>(
        &self,
        bundle: &Bundle,
        rights: &[[Numbers; 3]],
        out: &mut Cursors<'_, S>,
    ) {
        let simd = out.places.simd;
        let (head, factors) =
            (Points::load(simd, bundle, rights, 0), Look::of(simd, self.stops[0]));
        let mut second = head.position;
        for places in bundle.places[1..].iter().rev() {
            second = Vector::load(simd, places.positions).when(mask(simd, places.lanes), second);
        }
        let forward = head.position - second;
        let normal = if bundle.sides.is_empty() {
            self.eye.seen_from(head.position)
        } else {
            forward.cross(head.right)
        };
        let level = head.right.cross(normal).normalize_or(Vector::splat(simd, [0.0; 3]));
        let radius = finite(head.look.width * factors.width * 0.5);
        let tip = level * level.dot(forward).simd_lt(0.0).select(-radius, radius);
        let drawn = i32x8::load_array(simd, bundle.counts).simd_gt(1);
        for [sine, cosine] in CAP {
            let look = Look { width: head.look.width * sine, ..head.look };
            let position = head.position + tip * splat(simd, cosine);
            let points = Points { position, distance: radius * -cosine, look, ..head };
            out.write(drawn, points, factors, splat(simd, 0.0), splat(simd, 1.0));
        }
    }

    /// Writes each point, and before it the stops that lie between it and the last.
    #[inline(always)]
    fn write_rows<S: Simd>(
        &self,
        bundle: &Bundle,
        rights: &[[Numbers; 3]],
        out: &mut Cursors<'_, S>,
    ) {
        let (simd, stops) = (out.places.simd, self.stops);
        let (zero, one, mut left) =
            (splat(simd, 0.0), splat(simd, 1.0), i32x8::load_array(simd, bundle.counts));
        let (drawn, per_meter) = (left.simd_gt(1), f32x8::load_array(simd, bundle.lengths).recip());
        // The stop that each strip has passed last, and the first that some strip has yet to pass.
        let (mut factors, mut slope) =
            (Look::of(simd, stops[0]), Look::of(simd, stops[0].slope(&stops[1])));
        let (mut passed_share, mut ahead) = (zero, 1);
        let (mut last, mut last_share) = (Points::load(simd, bundle, rights, 0), zero);
        for (row, places) in bundle.places.iter().enumerate() {
            let (lanes, here) =
                (drawn & mask(simd, places.lanes), Points::load(simd, bundle, rights, row));
            left += lanes.to_vector();
            let is_tail = left.simd_eq(0);
            let share = is_tail.select(one, min(here.distance * per_meter, one));
            if stops.len() > 2 {
                for [stop, after] in stops[ahead..].array_windows() {
                    let (is_past, at) =
                        (lanes & share.simd_gt(stop.share), splat(simd, stop.share));
                    let passes = is_past & last_share.simd_le(at);
                    if !is_past.any_true() {
                        break;
                    } else if !passes.any_true() {
                        continue;
                    }
                    factors = Look::of(simd, *stop).when(passes, factors);
                    slope = Look::of(simd, stop.slope(after)).when(passes, slope);
                    passed_share = passes.select(at, passed_share);
                    if self.cuts_at_stops {
                        let cut = last.lerp(here, (at - last_share) / (share - last_share));
                        out.write(passes, cut, factors, at, one);
                    }
                }
                (last, last_share) = (here.when(lanes, last), lanes.select(share, last_share));
                while ahead + 1 < stops.len()
                    && !(drawn & last_share.simd_le(stops[ahead].share)).any_true()
                {
                    ahead += 1;
                }
            }
            let sign = is_tail.select(-one, one);
            out.write(lanes, here, factors.plus(slope, share - passed_share), share, sign);
        }
    }
}
