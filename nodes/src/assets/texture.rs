//! Decodes PNG and JPEG.

use super::AssetError;
use crate::limits;
use crate::plan::Texture;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use std::io::Cursor;

pub(super) fn decode(bytes: &[u8]) -> Result<Texture, AssetError> {
    let format = match image::guess_format(bytes) {
        Ok(ImageFormat::Jpeg) if is_cut_jpeg(bytes) => {
            return Err(AssetError::DamagedImage("its end is missing".into()));
        }
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) => format,
        _ => return Err(AssetError::NotAnImage),
    };
    let damaged = |error: ImageError| AssetError::DamagedImage(error.to_string().trim().into());
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > limits::TEXTURE_SIDE {
        return Err(AssetError::ImageTooLarge { width, height });
    }
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    let image = image.into_rgba8();
    Ok(Texture::new(image.width(), image.height(), image.pixels().map(|pixel| pixel.0).collect()))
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
