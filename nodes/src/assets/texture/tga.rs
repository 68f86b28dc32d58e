//! Decodes TGA, which has no signature, and whose writers disagree about alpha.

use super::{AssetError, damaged, pixels, read};
use image::DynamicImage;
use image::codecs::tga::TgaDecoder;
use std::io::Read;

const HEADER_BYTES: usize = 18;
/// The bits of the header's last byte that count a pixel's alpha bits.
const ALPHA_BITS: u8 = 0x0f;
/// Kinds of alpha. Those below these mean that there is none.
const STRAIGHT: u8 = 3;
const PREMULTIPLIED: u8 = 4;

/// Whether the first bytes make sense as a header.
pub(super) fn has_header(bytes: &[u8]) -> bool {
    bytes.first_chunk().and_then(alpha_bits).is_some()
}

/// How many alpha bits the pixels have room for, whatever the header says of them.
fn alpha_bits(header: &[u8; HEADER_BYTES]) -> Option<u8> {
    let [_, has_palette, image_type, _, _, _, _, palette_depth, .., depth, _] = *header;
    let of_color = |depth| match depth {
        15 | 16 | 24 => Some(0),
        32 => Some(8),
        _ => None,
    };
    // The types from 9 on are those from 1 on, run-length encoded.
    match (has_palette, image_type, depth) {
        (1, 1 | 9, 8 | 16) => of_color(palette_depth),
        (0 | 1, 2 | 10, _) => of_color(depth),
        (0 | 1, 3 | 11, 8 | 16) => Some(depth - 8),
        _ => None,
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage, AssetError> {
    let (&(mut header), body) =
        bytes.split_first_chunk::<HEADER_BYTES>().ok_or_else(|| damaged("it has no header"))?;
    let descriptor = header[HEADER_BYTES - 1];
    header[HEADER_BYTES - 1] = descriptor & !ALPHA_BITS | alpha_bits(&header).unwrap_or(0);
    let mut image = read(TgaDecoder::new(header.chain(body))?)?.into_rgba8();
    // A fourth byte that is not declared is alpha all the same, unless it is mere padding.
    let kind = kind_of_alpha(bytes);
    let is_padding =
        || kind.is_some_and(|kind| kind < STRAIGHT) || image.pixels().all(|pixel| pixel[3] == 0);
    if descriptor & ALPHA_BITS == 0 && is_padding() {
        image.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    } else if kind == Some(PREMULTIPLIED) {
        image.pixels_mut().for_each(|pixel| pixel.0 = pixels::unpremultiply_bytes(pixel.0));
    }
    Ok(image.into())
}

/// The footer of TGA 2 points to an extension area, whose byte 494 is the kind of alpha.
fn kind_of_alpha(bytes: &[u8]) -> Option<u8> {
    let &[a, b, c, d, ..] = bytes.strip_suffix(b"TRUEVISION-XFILE.\0")?.last_chunk::<8>()?;
    let area = u32::from_le_bytes([a, b, c, d]) as usize;
    bytes.get(area.saturating_add(494)).copied().filter(|_| area != 0)
}
