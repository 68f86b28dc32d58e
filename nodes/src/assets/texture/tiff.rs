//! Decodes the first page of a TIFF file.
//!
//! The `image` crate refuses gray floats, gray with alpha, half floats, palettes and YCbCr, and
//! passes over premultiplied alpha. So samples become pixels here.

use super::{AssetError, Samples, check_size, damaged, pixels, unsupported};
use crate::limits;
use image::DynamicImage;
use image::metadata::Orientation;
use std::borrow::Cow;
use std::io::Cursor;
use std::num::NonZeroUsize;
use tiff::decoder::{BufferLayoutPreference, ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{CompressionMethod, SampleFormat, Tag};
use tiff::{ColorType, TiffError};

/// Values of the tag `PhotometricInterpretation`.
const BLACK_IS_ZERO: u8 = 1;
const PALETTE: u8 = 3;
/// Values of the tag `ExtraSamples`.
const PREMULTIPLIED_ALPHA: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;
/// A value of the tag `FillOrder`.
const LOWEST_BIT_FIRST: u16 = 2;

type Reader<'a> = Decoder<Cursor<Cow<'a, [u8]>>>;

impl From<TiffError> for AssetError {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(what) => unsupported(format!("in a TIFF, {what}")),
            other => damaged(other),
        }
    }
}

enum Model {
    Gray,
    Rgb,
    Cmyk,
    YCbCr,
    /// All reds, then all greens, then all blues.
    Palette(Vec<u16>),
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage, AssetError> {
    let bytes = palette_as_gray(bytes).map_or(Cow::Borrowed(bytes), Cow::Owned);
    let has_palette = matches!(bytes, Cow::Owned(_));
    let mut allowed = Limits::default();
    allowed.decoding_buffer_size = limits::MEDIA_BYTES / 2;
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(allowed.clone());
    let (width, height) = decoder.dimensions()?;
    check_size(width, height, Samples::Integer)?;
    let layout = decoder.image_buffer_layout()?;
    let samples = if layout.sample_format == SampleFormat::IEEEFP {
        Samples::Float
    } else {
        Samples::Integer
    };
    check_size(width, height, samples)?;
    if layout.complete_len > limits::MEDIA_BYTES / 2 {
        return Err(unsupported("a TIFF with more than 512 MiB of samples"));
    }

    let color = decoder.colortype()?;
    let (model, color_channels) = match color {
        _ if has_palette => (Model::Palette(decoder.get_tag_u16_vec(Tag::ColorMap)?), 1),
        ColorType::Gray(_) | ColorType::GrayA(_) | ColorType::Multiband { .. } => (Model::Gray, 1),
        ColorType::RGB(_) | ColorType::RGBA(_) => (Model::Rgb, 3),
        ColorType::CMYK(_) | ColorType::CMYKA(_) => (Model::Cmyk, 4),
        ColorType::YCbCr(_) => (Model::YCbCr, 3),
        other => return Err(unsupported(format!("a TIFF in {other:?}"))),
    };
    let (bits, channels) = (usize::from(color.bit_depth()), usize::from(color.num_samples()));
    if !bits.is_power_of_two() {
        return Err(unsupported(format!("a TIFF of {bits} bits a sample")));
    }
    let extra = decoder.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples)?.unwrap_or_default();
    let has_alpha = channels > color_channels
        && matches!(extra[..], [] | [PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA, ..]);
    let is_premultiplied = has_alpha && extra.first() == Some(&PREMULTIPLIED_ALPHA);
    let orientation = decoder.find_tag_unsigned(Tag::Orientation).ok().flatten();

    let mut data = DecodingResult::U8(Vec::new());
    restore_bit_order(&mut decoder)?;
    if layout.planes > 1 && decoder.get_chunk_type() == ChunkType::Tile {
        data.resize_to(&layout, &allowed)?;
        read_tiled_planes(&mut decoder, &layout, bits, data.as_buffer(0).as_bytes_mut())?;
    } else {
        decoder.read_image_to_buffer(&mut data)?;
    }
    let raster = Raster { data, layout, bits, channels };
    let pixel = |(x, y)| {
        let sample = |channel| raster.sample(x, y, channel);
        let [red, green, blue] = model.color(sample, bits);
        let pixel = [red, green, blue, if has_alpha { sample(color_channels) } else { 1.0 }];
        if is_premultiplied { pixels::unpremultiply(pixel) } else { pixel }
    };
    let all =
        (0..height as usize).flat_map(|y| (0..width as usize).map(move |x| (x, y))).map(pixel);
    let mut image = match samples {
        Samples::Float => pixels::into_image(width, height, all.collect()),
        Samples::Integer => {
            pixels::into_image(width, height, all.map(|it| it.map(pixels::to_byte)).collect())
        }
    };
    if let Some(orientation) = orientation.and_then(Orientation::from_exif) {
        image.apply_orientation(orientation);
    }
    Ok(image)
}

/// The decoder passes over `FillOrder`, which reverses each stored byte of all but JPEG data.
fn restore_bit_order(decoder: &mut Reader<'_>) -> Result<(), AssetError> {
    let mut tag = |tag| decoder.find_tag_unsigned::<u16>(tag).ok().flatten();
    if tag(Tag::FillOrder) != Some(LOWEST_BIT_FIRST)
        || tag(Tag::Compression) == Some(CompressionMethod::ModernJPEG.to_u16())
    {
        return Ok(());
    }
    let [starts, lengths] = match decoder.get_chunk_type() {
        ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
        ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
    };
    let (starts, lengths) = (decoder.get_tag_u64_vec(starts)?, decoder.get_tag_u64_vec(lengths)?);
    let mut chunks: Vec<_> = starts.into_iter().zip(lengths).collect();
    chunks.sort_unstable();
    let bytes = decoder.inner().get_mut().to_mut();
    // Equal chunks may share their bytes.
    let mut done = 0;
    for (start, length) in chunks {
        let end = start.saturating_add(length).clamp(done, bytes.len() as u64);
        let chunk = &mut bytes[start.clamp(done, end) as usize..end as usize];
        chunk.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        done = end;
    }
    Ok(())
}

/// Left to itself, the decoder crops the lowest tiles in the first plane only, and panics.
fn read_tiled_planes(
    decoder: &mut Reader<'_>,
    layout: &BufferLayoutPreference,
    bits: usize,
    planes: &mut [u8],
) -> Result<(), AssetError> {
    let stride = |stride: Option<NonZeroUsize>| stride.map_or(1, usize::from);
    let (row_bytes, tile_size) = (stride(layout.row_stride), decoder.chunk_dimensions());
    let across = decoder.dimensions()?.0.div_ceil(tile_size.0) as usize;
    let band_bytes = row_bytes.saturating_mul(tile_size.1 as usize);
    let planes = planes.chunks_mut(stride(layout.plane_stride));
    for (band, rows) in planes.flat_map(|plane| plane.chunks_mut(band_bytes)).enumerate() {
        for column in 0..across {
            let index = (band * across + column) as u32;
            let tile_row_bytes = stride(decoder.image_chunk_buffer_layout(index)?.row_stride);
            let mut tile = decoder.read_chunk(index)?;
            let tile = tile.as_buffer(0);
            let left = column * tile_size.0 as usize * bits / 8;
            for (row, part) in
                rows.chunks_mut(row_bytes).zip(tile.as_bytes().chunks(tile_row_bytes))
            {
                row.iter_mut().skip(left).zip(part).for_each(|(to, &from)| *to = from);
            }
        }
    }
    Ok(())
}

impl Model {
    fn color(&self, sample: impl Fn(usize) -> f32, bits: usize) -> [f32; 3] {
        match self {
            Self::Gray => [sample(0); 3],
            Self::Rgb => [0, 1, 2].map(sample),
            Self::Cmyk => [0, 1, 2].map(|ink| (1.0 - sample(ink)) * (1.0 - sample(3))),
            // BT.601 at full range, as in JPEG.
            Self::YCbCr => {
                let [blue, red] = [1, 2].map(|channel| sample(channel) - 128.0 / 255.0);
                [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue]
                    .map(|difference| sample(0) + difference)
            }
            Self::Palette(colors) => {
                let index = (sample(0) * ((1 << bits.min(16)) - 1) as f32).round() as usize;
                let entry = |channel| colors.get(channel * (colors.len() / 3) + index);
                [0, 1, 2].map(|channel| entry(channel).map_or(0.0, |&it| f32::from(it) / 65535.0))
            }
        }
    }
}

struct Raster {
    data: DecodingResult,
    layout: BufferLayoutPreference,
    /// Of one sample; a power of two.
    bits: usize,
    channels: usize,
}

impl Raster {
    /// An integer as a fraction of the largest, and a float as it is.
    fn sample(&self, x: usize, y: usize, channel: usize) -> f32 {
        let row = y * self.layout.row_stride.map_or(0, usize::from);
        let (start, column) = match self.layout.plane_stride {
            Some(stride) if self.layout.planes > 1 => (row + channel * stride.get(), x),
            _ => (row, x * self.channels + channel),
        };
        let byte = start + column * self.bits / 8;
        let at = byte / self.bits.div_ceil(8);
        let sample = match &self.data {
            // Samples of less than a byte are packed from its high end.
            DecodingResult::U8(data) => data.get(at).map(|&byte| {
                let largest = u8::MAX >> (8 - self.bits);
                let shift = 8 - self.bits - column * self.bits % 8;
                f32::from(byte >> shift & largest) / f32::from(largest)
            }),
            DecodingResult::U16(data) => data.get(at).map(|&it| it as f32 / u16::MAX as f32),
            DecodingResult::U32(data) => data.get(at).map(|&it| it as f32 / u32::MAX as f32),
            DecodingResult::U64(data) => data.get(at).map(|&it| it as f32 / u64::MAX as f32),
            DecodingResult::I8(data) => data.get(at).map(|&it| it as f32 / i8::MAX as f32),
            DecodingResult::I16(data) => data.get(at).map(|&it| it as f32 / i16::MAX as f32),
            DecodingResult::I32(data) => data.get(at).map(|&it| it as f32 / i32::MAX as f32),
            DecodingResult::I64(data) => data.get(at).map(|&it| it as f32 / i64::MAX as f32),
            DecodingResult::F16(data) => data.get(at).map(|&it| it.into()),
            DecodingResult::F32(data) => data.get(at).copied(),
            DecodingResult::F64(data) => data.get(at).map(|&it| it as f32),
        };
        sample.unwrap_or(0.0)
    }
}

/// If the first page has a palette, which the decoder refuses: a copy that calls its indices gray.
fn palette_as_gray(bytes: &[u8]) -> Option<Vec<u8>> {
    let is_big_endian = bytes.starts_with(b"MM");
    let number = |at: usize, length: usize| {
        let digits = bytes.get(at..)?.get(..length)?.iter();
        let push = |number: usize, &digit: &u8| number << 8 | usize::from(digit);
        Some(if is_big_endian { digits.fold(0, push) } else { digits.rfold(0, push) })
    };
    // A directory is a count and entries of 12 bytes: a tag, a type, a count and a value.
    let directory = number(4, 4).filter(|_| number(2, 2) == Some(42))?;
    let tag = usize::from(Tag::PhotometricInterpretation.to_u16());
    let mut entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    let value = entries.find(|&entry| number(entry, 2) == Some(tag))? + 8;
    (number(value, 2)? == usize::from(PALETTE)).then(|| {
        let mut copy = bytes.to_vec();
        copy[value + usize::from(is_big_endian)] = BLACK_IS_ZERO;
        copy
    })
}
