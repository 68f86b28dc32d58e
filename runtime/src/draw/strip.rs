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
        let (&Self { stops, eye, tiles_per_meter, .. }, is_flat) = (self, !bundle.sides.is_empty());
        with_simd!(self.level, simd => {
            let (zero, one, head_tiles) = (splat(simd, 0.0), splat(simd, 1.0), f32x8::load_array(simd, head_tiles));
            let mut out = Cursors {
                ahead: sections.as_ptr().wrapping_add(starts[LANES] as usize),
                sections: bytemuck::cast_slice_mut(sections),
                places: i32x8::from_slice(simd, &starts[..LANES]),
                first_tiles: -(-head_tiles).floor() - head_tiles,
                tiles_per_meter,
            };
            let (drawn, per_meter) = (i32x8::load_array(simd, bundle.counts).simd_gt(1), f32x8::load_array(simd, bundle.lengths).recip());
            // The stop that each strip has passed last, and the first that some strip has yet to pass.
            let (mut factors, mut slope) = (Look::of(simd, stops[0]), Look::of(simd, stops[0].slope(&stops[1])));
            let (mut passed_share, mut ahead) = (zero, 1);
            let (mut last, mut last_share) = (Points::load(simd, bundle, rights, 0), zero);
            if self.has_round_cap {
                let (head, mut second) = (last, last.position);
                for places in bundle.places[1..].iter().rev() {
                    second = Vector::load(simd, places.positions).when(mask(simd, places.lanes), second);
                }
                let forward = head.position - second;
                let normal = if is_flat { forward.cross(head.right) } else { eye.seen_from(head.position) };
                let level = head.right.cross(normal).normalize_or(Vector::splat(simd, [0.0; 3]));
                let radius = finite(head.look.width * (0.5 * stops[0].width));
                let tip = level * level.dot(forward).simd_lt(zero).select(-radius, radius);
                for [sine, cosine] in CAP {
                    let look = Look { width: head.look.width * sine, ..head.look };
                    let points = Points { position: head.position + tip * splat(simd, cosine), distance: radius * -cosine, look, ..head };
                    out.write(drawn, points, factors, zero, one);
                }
            }
            let mut left = i32x8::load_array(simd, bundle.counts);
            for (row, places) in bundle.places.iter().enumerate() {
                let (lanes, here) = (drawn & mask(simd, places.lanes), Points::load(simd, bundle, rights, row));
                left += lanes.to_vector();
                let is_tail = left.simd_eq(0);
                let (share, sign) = (is_tail.select(one, min(here.distance * per_meter, one)), is_tail.select(-one, one));
                if stops.len() > 2 {
                    let reach = lanes.select(share, zero);
                    for [stop, after] in stops[ahead..].array_windows() {
                        if !reach.simd_gt(stop.share).any_true() {
                            break;
                        }
                        let (passes, at) = (reach.simd_gt(stop.share) & last_share.simd_le(stop.share), splat(simd, stop.share));
                        if passes.any_true() {
                            (factors, slope) = (Look::of(simd, *stop).when(passes, factors), Look::of(simd, stop.slope(after)).when(passes, slope));
                            passed_share = passes.select(at, passed_share);
                            if self.cuts_at_stops {
                                out.write(passes, last.lerp(here, (at - last_share) / (share - last_share)), factors, at, one);
                            }
                        }
                    }
                    (last, last_share) = (here.when(lanes, last), lanes.select(share, last_share));
                    while ahead + 1 < stops.len() && !(drawn & last_share.simd_le(stops[ahead].share)).any_true() {
                        ahead += 1;
                    }
                }
                out.write(lanes, here, factors.plus(slope, share - passed_share), share, sign);
            }
        });
    }
}
