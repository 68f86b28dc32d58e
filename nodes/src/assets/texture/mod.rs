//! Decodes images. The format is told by content.
//!
//! Each decoder checks the size before it takes memory. It gives either integer samples, which are
//! sRGB, or floats, which are linear light; both with straight alpha.

mod dds;
mod exr;
mod pixels;
#[cfg(test)]
mod tests;
mod tga;
mod tiff;

use super::formats::{self, TEXTURE_EXTENSIONS};
use super::{AssetError, srgb};
use crate::limits;
use crate::plan::Texture;
use image::codecs::{bmp::BmpDecoder, hdr::HdrDecoder, jpeg::JpegDecoder};
use image::codecs::{png::PngDecoder, webp::WebPDecoder};
use image::metadata::Orientation;
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, Limits};
use std::io::Cursor;
use std::path::Path;

pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<Texture, AssetError> {
    let reader = Cursor::new(bytes);
    let image = match bytes {
        [0x89, b'P', b'N', b'G', ..] => png(bytes),
        [0xff, 0xd8, 0xff, ..] if is_cut_jpeg(bytes) => Err(damaged("its end is missing")),
        [0xff, 0xd8, 0xff, ..] => read(JpegDecoder::new(reader)?),
        [b'D', b'D', b'S', b' ', ..] => dds::decode(bytes),
        [b'v', b'/', b'1', 1, ..] => exr::decode(bytes),
        [b'#', b'?', ..] => read(HdrDecoder::new_nonstrict(reader)?),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            read(WebPDecoder::new(reader)?)
        }
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::decode(bytes),
        [b'B', b'M', ..] => read(BmpDecoder::new(reader)?),
        _ if tga::has_header(bytes) => tga::decode(bytes),
        _ => Err(AssetError::NotAnImage(formats::identify(bytes, path, TEXTURE_EXTENSIONS))),
    };
    image.map(pixels::into_texture)
}

fn damaged(reason: impl ToString) -> AssetError {
    AssetError::DamagedImage(reason.to_string().trim().into())
}

fn unsupported(reason: impl ToString) -> AssetError {
    AssetError::UnsupportedImage(reason.to_string().trim().into())
}

impl From<ImageError> for AssetError {
    fn from(error: ImageError) -> Self {
        if matches!(error, ImageError::Unsupported(_)) {
            unsupported(error)
        } else {
            damaged(error)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Samples {
    Integer,
    Float,
}

/// The number of pixels, if it is within the limits.
fn check_size(width: u32, height: u32, samples: Samples) -> Result<usize, AssetError> {
    let limit = match samples {
        Samples::Integer => limits::TEXTURE_PIXELS,
        Samples::Float => limits::FLOAT_TEXTURE_PIXELS,
    };
    if width.max(height) > limits::TEXTURE_SIDE {
        return Err(AssetError::ImageTooLarge { width, height });
    }
    match (width * height) as usize {
        0 => Err(damaged("it has no pixels")),
        count if count > limit => Err(AssetError::TooManyPixels { width, height, limit }),
        count => Ok(count),
    }
}

fn read(mut decoder: impl ImageDecoder) -> Result<DynamicImage, AssetError> {
    let (width, height) = decoder.dimensions();
    let is_float = matches!(decoder.color_type(), ColorType::Rgb32F | ColorType::Rgba32F);
    check_size(width, height, if is_float { Samples::Float } else { Samples::Integer })?;
    decoder.set_limits(Limits::default())?;
    // Some writers of WebP keep the mark that EXIF has within a JPEG.
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    let orientation = Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(&exif));
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Ok(image)
}

fn png(bytes: &[u8]) -> Result<DynamicImage, AssetError> {
    let decoder = PngDecoder::with_limits(Cursor::new(bytes), Limits::default())?;
    // A gamma near 1 / 2.2 is how writers say sRGB, and an `sRGB` chunk overrides any other.
    // The decoder's own `gamma_value` is always `None`.
    let gamma = png_chunk(bytes, b"gAMA").and_then(<[u8]>::first_chunk);
    let gamma =
        gamma.map(|&word| f64::from(u32::from_be_bytes(word)) / 100_000.0).filter(|gamma| {
            (0.1..=10.0).contains(gamma)
                && !(0.44..=0.47).contains(gamma)
                && png_chunk(bytes, b"sRGB").is_none()
        });
    let image = read(decoder)?;
    let Some(gamma) = gamma else { return Ok(image) };
    // sample = light ^ gamma
    let encode = |sample: u16| {
        257 * u16::from(srgb::to_byte(libm::pow(f64::from(sample) / 65535.0, 1.0 / gamma) as f32))
    };
    let table: Vec<u16> = (0..=u16::MAX).map(encode).collect();
    let mut image = image.into_rgba16();
    for sample in image.pixels_mut().flat_map(|pixel| &mut pixel.0[..3]) {
        *sample = table[usize::from(*sample)];
    }
    Ok(image.into())
}

/// The data of a chunk before the pixels. A chunk is its length, its name, its data and a checksum.
fn png_chunk<'a>(png: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = png.get(8..)?;
    loop {
        let (&length, chunk) = rest.split_first_chunk()?;
        let (name, chunk) = chunk.split_first_chunk().filter(|(name, _)| *name != b"IDAT")?;
        let (data, after) = chunk.split_at_checked(u32::from_be_bytes(length) as usize)?;
        if name == wanted {
            return Some(data);
        }
        rest = after.get(4..)?;
    }
}

/// The decoder would fill in what is missing. A whole file has an end marker after its first
/// scan, which is found by walking the segments, since they may hold thumbnails.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let mut at = 2;
    loop {
        match bytes.get(at..) {
            Some([0xff, 0xda, scan @ ..]) => {
                return !scan.windows(2).any(|pair| pair == [0xff, 0xd9]);
            }
            Some(&[0xff, 0xc0..=0xfe, high, low, ..]) => {
                at += 2 + usize::from(u16::from_be_bytes([high, low]));
            }
            Some([_, ..]) => at += 1,
            _ => return true,
        }
    }
}
