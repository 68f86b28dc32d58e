//! Decodes the first image of a DDS file: the largest mip level of its first face, layer or slice.
//!
//! Integer formats are taken as sRGB whether or not they say so, since most writers cannot.

use super::{AssetError, Samples, check_size, damaged, pixels, unsupported};
use bytemuck::Pod;
use dds::header::{AlphaMode, Dx9PixelFormat, Header, MaskPixelFormat};
use dds::header::{ParseOptions, PixelFormatFlags};
use dds::{Channels, ColorFormat, DecodeOptions, Format, ImageViewMut, Precision, Size};
use image::DynamicImage;

const TEXTURE_2D: u8 = 3;
const BC3: [Format; 4] = [
    Format::BC3_UNORM,
    Format::BC3_UNORM_PREMULTIPLIED_ALPHA,
    Format::BC3_UNORM_RXGB,
    Format::BC3_UNORM_NORMAL,
];

pub(super) fn decode(mut bytes: &[u8]) -> Result<DynamicImage, AssetError> {
    // Some writers leave the dimension of a DX10 header at 0, which the decoder refuses.
    if bytes.get(84..88) == Some(b"DX10") && bytes.get(132..136) == Some(&[0; 4]) {
        return decode(&[&bytes[..132], &[TEXTURE_2D], &bytes[133..]].concat());
    }
    let options = ParseOptions::new_permissive(Some(bytes.len() as u64));
    let header = Header::read(&mut bytes, &options).map_err(damaged)?;
    let size @ Size { width, height } = header.size();
    let masks = header.dx9().and_then(|header| match &header.pixel_format {
        Dx9PixelFormat::Mask(masks) => Some(masks),
        Dx9PixelFormat::FourCC(_) => None,
    });
    let has_gray_and_alpha = |masks: &MaskPixelFormat| {
        masks.flags.contains(PixelFormatFlags::LUMINANCE) && masks.a_bit_mask != 0
    };
    let format = match (Format::from_header(&header), masks) {
        (Ok(format), _) if !masks.is_some_and(has_gray_and_alpha) => format,
        (_, Some(masks)) => return decode_masked(bytes, size, masks),
        (format, None) => format.map_err(unsupported)?,
    };
    // The decoder makes these two straight by itself.
    let is_premultiplied = header.alpha_mode() == AlphaMode::Premultiplied
        && ![Format::BC2_UNORM_PREMULTIPLIED_ALPHA, Format::BC3_UNORM_PREMULTIPLIED_ALPHA]
            .contains(&format);
    let is_opaque = header.alpha_mode() == AlphaMode::Opaque;
    if format.precision() == Precision::F32 {
        let count = check_size(width, height, Samples::Float)?;
        let mut image = read::<f32>(bytes, size, count, format, ColorFormat::RGBA_F32)?;
        for pixel in &mut image {
            if is_premultiplied {
                *pixel = pixels::unpremultiply(*pixel);
            } else if is_opaque {
                pixel[3] = 1.0;
            }
        }
        return Ok(pixels::into_image(width, height, image));
    }
    let count = check_size(width, height, Samples::Integer)?;
    let ordered = BC3.contains(&format).then(|| with_ordered_colors(bytes));
    let mut image =
        read::<u8>(ordered.as_deref().unwrap_or(bytes), size, count, format, ColorFormat::RGBA_U8)?;
    for pixel in &mut image {
        if format.channels() == Channels::Alpha {
            pixel[..3].fill(u8::MAX);
        } else if is_premultiplied {
            *pixel = pixels::unpremultiply_bytes(*pixel);
        } else if is_opaque {
            pixel[3] = u8::MAX;
        }
    }
    Ok(pixels::into_image(width, height, image))
}

/// A BC3 block has four colors in whichever order its two ends come. The decoder applies BC1's
/// rule, where a first end that is not the greater means three colors and black.
fn with_ordered_colors(blocks: &[u8]) -> Vec<u8> {
    let mut blocks = blocks.to_vec();
    for block in blocks.as_chunks_mut::<16>().0 {
        let (ends, indices) = block[8..].split_at_mut(4);
        let [first, second] = [0, 2].map(|at| u16::from_le_bytes([ends[at], ends[at + 1]]));
        if first == second {
            indices.fill(0);
        } else if first < second {
            ends.rotate_left(2);
            indices.iter_mut().for_each(|four| *four ^= 0b0101_0101);
        }
    }
    blocks
}

fn read<T: Pod>(
    mut bytes: &[u8],
    size: Size,
    count: usize,
    format: Format,
    color: ColorFormat,
) -> Result<Vec<[T; 4]>, AssetError> {
    let mut image: Vec<[T; 4]> = bytemuck::zeroed_vec(count);
    let view = ImageViewMut::new(bytemuck::cast_slice_mut(&mut image), size, color)
        .ok_or_else(|| damaged("its size is wrong"))?;
    dds::decode(&mut bytes, view, format, &DecodeOptions::default()).map_err(damaged)?;
    Ok(image)
}

/// The layouts of Direct3D 9 that have no later name, such as A8L8, X1R5G5B5 and R3G3B2.
fn decode_masked(
    bytes: &[u8],
    Size { width, height }: Size,
    masks: &MaskPixelFormat,
) -> Result<DynamicImage, AssetError> {
    let is_gray = masks.flags.contains(PixelFormatFlags::LUMINANCE);
    if masks.r_bit_mask == 0 || !(is_gray || masks.flags.contains(PixelFormatFlags::RGB)) {
        return Err(unsupported("a DDS with a palette, or with YUV or bump channels"));
    }
    let has_alpha = masks.flags.contains(PixelFormatFlags::ALPHAPIXELS) && masks.a_bit_mask != 0;
    let count = check_size(width, height, Samples::Integer)?;
    let size = u32::from(masks.rgb_bit_count) as usize / 8;
    let bytes = bytes.get(..count * size).ok_or_else(|| damaged("its end is missing"))?;
    // Pillow writes 8-bit gray with a mask that lies outside the pixel.
    let red_mask =
        if is_gray && size == 1 && masks.r_bit_mask & 0xff == 0 { 0xff } else { masks.r_bit_mask };
    let pixel = |bytes: &[u8]| {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let channel = |mask: u32| pixels::to_byte((bits & mask) as f32 / mask.max(1) as f32);
        let red = channel(red_mask);
        let [green, blue] =
            if is_gray { [red; 2] } else { [masks.g_bit_mask, masks.b_bit_mask].map(channel) };
        [red, green, blue, if has_alpha { channel(masks.a_bit_mask) } else { u8::MAX }]
    };
    Ok(pixels::into_image(width, height, bytes.chunks_exact(size).map(pixel).collect()))
}
