//! Writes a GIF. All frames share one palette and one dither pattern, so what stands still neither
//! flickers nor is stored twice.

use super::Settings;
use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use image::RgbaImage;
use std::collections::{BTreeMap, HashMap};

/// The palette's last entry shows what is behind it.
const CLEAR: u8 = 255;
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// How often each color occurs.
#[derive(Default)]
pub(super) struct Colors(BTreeMap<[u8; 3], u32>);

impl Colors {
    pub(super) fn count(&mut self, picture: &RgbaImage) {
        let stride = (picture.len() / 400_000) | 1;
        for &image::Rgba([red, green, blue, alpha]) in picture.pixels().step_by(stride) {
            *self.0.entry([red, green, blue]).or_default() += u32::from(alpha > 0);
        }
    }

    /// A color weighs the square root of its count, or the background would take every entry.
    fn palette(&self) -> NeuQuant {
        let repeated = |(&[red, green, blue], count): (&[u8; 3], &u32)| {
            std::iter::repeat_n([red, green, blue, 255], count.isqrt().max(1) as usize)
        };
        let samples: Vec<[u8; 4]> = self.0.iter().flat_map(repeated).collect();
        // The network needs many samples to settle, however few colors there are.
        let samples = samples.repeat(50_000_usize.div_ceil(samples.len().max(1)));
        NeuQuant::new(
            (samples.len() / 100_000).clamp(1, 30) as i32,
            CLEAR.into(),
            samples.as_flattened(),
        )
    }
}

pub(super) struct Gif {
    encoder: Encoder<Vec<u8>>,
    palette: NeuQuant,
    nearest: HashMap<[u8; 3], u8>,
    /// The frame before, unless each frame replaces it.
    shown: Option<Vec<u8>>,
    frames: u32,
    fps: f64,
}

impl Gif {
    pub(super) fn new(settings: &Settings, colors: &Colors) -> Result<Self, EncodingError> {
        let ([width, height], palette) = (settings.size, colors.palette());
        let table = [palette.color_map_rgb(), vec![0; 3]].concat();
        let mut encoder = Encoder::new(Vec::new(), width as u16, height as u16, &table)?;
        encoder.set_repeat(Repeat::Infinite)?;
        let shown = (!settings.stage.transparent).then(|| vec![CLEAR; (width * height) as usize]);
        Ok(Self { encoder, palette, nearest: HashMap::new(), shown, frames: 0, fps: settings.fps })
    }

    pub(super) fn add(&mut self, picture: &RgbaImage) -> Result<(), EncodingError> {
        let index =
            |(x, y, &image::Rgba([red, green, blue, alpha])): (u32, u32, &image::Rgba<u8>)| {
                let pattern = BAYER[y as usize % 4][x as usize % 4];
                if alpha <= pattern * 16 + 7 {
                    return CLEAR;
                }
                // The palette is coarser among bright colors.
                let strength = 3 + i32::from(red.max(green).max(blue)) / 24;
                let shift = ((2 * i32::from(pattern) - 15) * strength / 32) as i8;
                let color = [red, green, blue].map(|value| value.saturating_add_signed(shift));
                let search = || self.palette.index_of(&[color[0], color[1], color[2], 255]) as u8;
                *self.nearest.entry(color).or_insert_with(search)
            };
        let mut indices: Vec<u8> = picture.enumerate_pixels().map(index).collect();
        for (index, shown) in indices.iter_mut().zip(self.shown.iter_mut().flatten()) {
            if std::mem::replace(shown, *index) == *index {
                *index = CLEAR;
            }
        }
        // Delays are whole hundredths of a second. Rounding the times keeps the total right.
        let time = |frame: u32| (100.0 * f64::from(frame) / self.fps).round();
        let delay = (time(self.frames + 1) - time(self.frames)) as u16;
        self.frames += 1;
        self.encoder.write_frame(&Frame {
            delay,
            dispose: if self.shown.is_some() {
                DisposalMethod::Keep
            } else {
                DisposalMethod::Background
            },
            transparent: Some(CLEAR),
            width: picture.width() as u16,
            height: picture.height() as u16,
            buffer: indices.into(),
            ..Frame::default()
        })
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, EncodingError> {
        self.encoder.into_inner()
    }
}
