//! Prepares a texture's pixels for filtering: premultiplied, with a flipbook's frames kept apart,
//! and with the mipmaps of a cut-out.

use crate::compact_sort;
use crate::srgb::{LINEAR, encode, scaled};
use crate::{Flipbook, Texture};
use glam::{UVec2, Vec2, Vec4, uvec2};

/// In rows from the top.
pub(super) struct Texels<T> {
    pub(super) size: UVec2,
    pub(super) data: Vec<T>,
}

/// Where the frames of a flipbook lie in the uploaded image. Each has a cell whose sides halve
/// evenly down to the last mipmap level, so that no texel of any level belongs to two frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atlas {
    /// Columns and rows of cells. Frames that are smaller than a pixel share one.
    pub(super) grid: UVec2,
    /// Both in pixels of the texture. The frame's last column and row fill the rest of its cell.
    frame: UVec2,
    cell: UVec2,
    /// The levels that are larger than the driver allows, and so are not uploaded.
    skipped_levels: u32,
}

impl Atlas {
    pub(super) fn new(texture: &Texture, flipbook: Flipbook, largest_side: u32) -> Self {
        let size = uvec2(texture.width, texture.height);
        let grid = uvec2(flipbook.columns, flipbook.rows).clamp(UVec2::ONE, size);
        let frame = size / grid;
        let mut atlas = Self { grid, frame, cell: frame, skipped_levels: 0 };
        loop {
            let unit = 1 << (atlas.skipped_levels + atlas.last_level());
            if atlas.has_frames() {
                atlas.cell = frame.map(|side| side.next_multiple_of(unit));
            }
            let side = (atlas.cell * grid).max_element().div_ceil(1 << atlas.skipped_levels);
            if side <= largest_side || 1 << atlas.skipped_levels >= frame.max_element() {
                return atlas;
            }
            atlas.skipped_levels += 1;
        }
    }

    pub(super) fn has_frames(&self) -> bool {
        self.grid != UVec2::ONE
    }

    /// Counted from the first that is uploaded. A frame keeps four texels, or it would lose its shape.
    pub(super) fn last_level(&self) -> u32 {
        self.frame.min_element().ilog2().saturating_sub(2 + self.skipped_levels)
    }

    /// In texels of the first uploaded level.
    pub(super) fn frame_size(&self) -> Vec2 {
        self.frame.as_vec2() / (1 << self.skipped_levels) as f32
    }

    /// In texels of the first uploaded level.
    pub(super) fn cell_size(&self) -> Vec2 {
        self.cell.as_vec2() / (1 << self.skipped_levels) as f32
    }

    /// Copies each frame into its cell. Frames that do not divide the texture begin at the nearest
    /// pixel.
    fn pack<T>(&self, texture: &Texture, texel: impl Fn(usize) -> T) -> Texels<T> {
        let sources = |axis: usize, side: u32| -> Vec<usize> {
            let (frame, cell, count) = (self.frame[axis], self.cell[axis], self.grid[axis]);
            let start = |nth: u32| ((nth * side + count / 2) / count).min(side - frame);
            let source = |at: u32| start(at / cell) + (at % cell).min(frame - 1);
            (0..cell * count).map(|at| source(at) as usize).collect()
        };
        let (columns, rows) = (sources(0, texture.width), sources(1, texture.height));
        let row = |y: &usize| columns.iter().map(|x| x + *y * texture.width as usize).collect();
        let indices = rows.iter().flat_map::<Vec<_>, _>(row);
        Texels { size: self.cell * self.grid, data: indices.map(texel).collect() }
    }

    /// sRGB. Color is multiplied by alpha in linear light before any filtering, so that what clear
    /// pixels hide leaves no fringe.
    pub(super) fn srgb_texels(&self, texture: &Texture, is_premultiplied: bool) -> Texels<[u8; 4]> {
        let premultiplied = self.pack(texture, |index| {
            let [red, green, blue, alpha] = texture.pixels[index];
            let factor = if is_premultiplied { u8::MAX } else { alpha };
            [scaled(red, factor), scaled(green, factor), scaled(blue, factor), alpha]
        });
        (0..self.skipped_levels).fold(premultiplied, |texels, _| texels.halved(mean_srgb))
    }

    /// The bytes as they are.
    pub(super) fn plain_texels(&self, texture: &Texture) -> Texels<[u8; 4]> {
        let plain = self.pack(texture, |index| texture.pixels[index]);
        (0..self.skipped_levels).fold(plain, |texels, _| texels.halved(mean_bytes))
    }

    /// Linear and premultiplied.
    pub(super) fn hdr_texels(&self, texture: &Texture, is_premultiplied: bool) -> Texels<Vec4> {
        let premultiplied = self.pack(texture, |index| {
            let pixel = Vec4::from(texture.hdr_pixels[index]);
            if is_premultiplied { pixel } else { pixel.with_w(1.0) * pixel.w }
        });
        (0..self.skipped_levels).fold(premultiplied, |texels, _| texels.halved(mean_light))
    }

    /// The alpha of a cut-out, level by level. Mean alpha would fall below the threshold wherever
    /// less than half is covered, so these levels keep the distribution of alpha instead.
    pub(super) fn coverage_levels(&self, texture: &Texture) -> Vec<Texels<u8>> {
        let mut levels = vec![self.pack(texture, |index| texture.pixels[index][3])];
        let mut means = levels[0].halved(mean_byte);
        for level in 1..=self.skipped_levels + self.last_level() {
            let cell = if self.has_frames() { self.cell >> level } else { means.size };
            levels.push(keep_distribution(&levels[levels.len() - 1], &means, cell));
            means = means.halved(mean_byte);
        }
        levels.split_off(self.skipped_levels as usize)
    }
}

impl<T: Copy> Texels<T> {
    /// A place past the edge gives the edge.
    fn at(&self, place: UVec2) -> T {
        self.data[self.index(place.min(self.size - 1))]
    }

    fn index(&self, place: UVec2) -> usize {
        place.y as usize * self.size.x as usize + place.x as usize
    }

    fn four_under(&self, place: UVec2) -> [T; 4] {
        [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|corner| self.at(place * 2 + corner))
    }

    /// The next mipmap level, whose sides are rounded down as a driver's are.
    pub(super) fn halved(&self, mean: impl Fn([T; 4]) -> T) -> Self {
        let size = (self.size / 2).max(UVec2::ONE);
        Self { size, data: places(size).map(|place| mean(self.four_under(place))).collect() }
    }
}

/// The level after `finer`. In each block of 4 × 4 texels it has every fourth of the sorted values
/// below that block, with the largest where `means` is highest. So any threshold cuts out the same
/// share of the block at every level.
fn keep_distribution(finer: &Texels<u8>, means: &Texels<u8>, cell: UVec2) -> Texels<u8> {
    /// An ordered dither, which spreads out what is kept of an even pattern.
    const BAYER: [u8; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
    let dither = |place: UVec2| BAYER[(place.y % 4 * 4 + place.x % 4) as usize];
    let mut level = Texels { size: means.size, data: vec![0; means.data.len()] };
    let (mut texels, mut values) = (Vec::new(), Vec::new());
    for origin in places(means.size / cell).map(|nth| nth * cell) {
        for block in places((cell + 3) / 4) {
            let within = places((cell - block * 4).min(UVec2::splat(4)));
            texels.clear();
            texels.extend(within.map(|place| origin + block * 4 + place));
            compact_sort::by_key(&mut texels, |&place| (means.at(place), dither(place)));
            values.clear();
            values.extend(texels.iter().flat_map(|&place| finer.four_under(place)));
            compact_sort::by(&mut values, Ord::cmp);
            // Which of each four is kept changes from block to block, so that rounding has no bias.
            let kept = values.iter().skip(usize::from(dither(block) / 4 + 1) % 4).step_by(4);
            for (&place, &value) in texels.iter().zip(kept) {
                level.data[means.index(place)] = value;
            }
        }
    }
    level
}

fn places(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

pub(super) fn mean_srgb(four: [[u8; 4]; 4]) -> [u8; 4] {
    let light = |channel: usize| four.map(|texel| LINEAR[usize::from(texel[channel])]);
    let color = |channel| encode(light(channel).iter().sum::<f32>() / 4.0);
    [color(0), color(1), color(2), mean_byte(four.map(|texel| texel[3]))]
}

pub(super) fn mean_light(four: [Vec4; 4]) -> Vec4 {
    four.iter().sum::<Vec4>() / 4.0
}

pub(super) fn mean_bytes(four: [[u8; 4]; 4]) -> [u8; 4] {
    [0, 1, 2, 3].map(|channel| mean_byte(four.map(|texel| texel[channel])))
}

fn mean_byte(four: [u8; 4]) -> u8 {
    ((four.into_iter().map(u16::from).sum::<u16>() + 2) / 4) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texture(size: UVec2, pixel: impl Fn(UVec2) -> [u8; 4]) -> Texture {
        Texture::new(size.x, size.y, places(size).map(pixel).collect())
    }

    #[test]
    fn a_texture_too_large_for_the_driver_is_halved_frame_by_frame() {
        let book = texture(uvec2(210, 70), |at| [(at.x / 70 * 100) as u8, 0, 0, 255]);
        let mut flipbook = Flipbook::default();
        flipbook.columns = 3;
        let atlas = Atlas::new(&book, flipbook, 64);
        let texels = atlas.srgb_texels(&book, false);
        assert_eq!((texels.size, atlas.cell_size()), (uvec2(60, 20), Vec2::splat(20.0)));
        assert!(places(texels.size).all(|at| u32::from(texels.at(at)[0]) == at.x / 20 * 100));
        assert_eq!(atlas.coverage_levels(&book)[0].size, texels.size);
    }

    #[test]
    fn every_level_of_a_cut_out_covers_as_much_at_every_threshold() {
        let alpha = |at: UVec2| (crate::simd::random::mix((at.x << 16 | at.y).into()) >> 56) as u8;
        let speckles = texture(uvec2(300, 260), |at| [255, 255, 255, alpha(at)]);
        let levels = Atlas::new(&speckles, Flipbook::default(), 4096).coverage_levels(&speckles);
        assert_eq!(levels.last().unwrap().size, uvec2(4, 4));
        for (level, threshold) in levels[..5].iter().flat_map(|it| [64, 128, 240].map(|t| (it, t)))
        {
            let covered = level.data.iter().filter(|&&alpha| alpha >= threshold).count();
            let expected = 1.0 - f32::from(threshold) / 256.0;
            assert!((covered as f32 / level.data.len() as f32 - expected).abs() < 0.025);
        }
    }
}
