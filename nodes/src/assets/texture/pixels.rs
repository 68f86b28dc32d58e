//! Brings decoded samples to a texture's form.

use crate::assets::srgb;
use crate::limits::BRIGHTEST;
use crate::plan::Texture;
use bytemuck::Pod;
use image::{DynamicImage, ImageBuffer, Pixel, Rgba};

/// Up to here a channel is white, give or take the rounding of half floats.
const WHITE: f32 = 1.002;

pub(super) fn into_texture(image: DynamicImage) -> Texture {
    let (width, height) = (image.width(), image.height());
    if !matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_)) {
        return Texture::new(width, height, grouped(image.into_rgba8().into_raw()));
    }
    let mut linear = grouped(image.into_rgba32f().into_raw());
    linear.iter_mut().for_each(|pixel| *pixel = within_range(*pixel));
    let clipped = |&[red, green, blue, alpha]: &[f32; 4]| {
        [srgb::to_byte(red), srgb::to_byte(green), srgb::to_byte(blue), to_byte(alpha)]
    };
    let mut texture = Texture::new(width, height, linear.iter().map(clipped).collect());
    if linear.as_flattened().iter().any(|&light| light > WHITE) {
        texture.hdr_pixels = linear;
    }
    texture
}

fn grouped<T: Pod>(samples: Vec<T>) -> Vec<[T; 4]> {
    bytemuck::cast_slice_box(samples.into_boxed_slice()).into_vec()
}

/// An image of `width` × `height` pixels, which is how many there must be.
pub(super) fn into_image<T: Pod>(width: u32, height: u32, pixels: Vec<[T; 4]>) -> DynamicImage
where
    Rgba<T>: Pixel<Subpixel = T>,
    DynamicImage: From<ImageBuffer<Rgba<T>, Vec<T>>>,
{
    let image = ImageBuffer::<Rgba<T>, _>::from_raw(width, height, pixels.into_flattened());
    image.expect("the decoder made a pixel for each place").into()
}

/// The nearest of 256 even steps from 0 to 1.
pub(super) fn to_byte(fraction: f32) -> u8 {
    (fraction * 255.0 + 0.5) as u8
}

/// NaN and negative numbers become 0.
fn within_range([red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
    let up_to = |number: f32, most: f32| if number > 0.0 { number.min(most) } else { 0.0 };
    [up_to(red, BRIGHTEST), up_to(green, BRIGHTEST), up_to(blue, BRIGHTEST), up_to(alpha, 1.0)]
}

/// Makes alpha straight. Color × alpha stays the same, so a pixel that glows without covering
/// anything, as a rendered flame does, gets the least alpha that carries its light.
pub(super) fn unpremultiply(pixel: [f32; 4]) -> [f32; 4] {
    let [red, green, blue, alpha] = within_range(pixel);
    let peak = red.max(green).max(blue);
    let alpha = if alpha * BRIGHTEST < peak { peak.min(1.0) } else { alpha };
    if alpha == 0.0 { [0.0; 4] } else { [red / alpha, green / alpha, blue / alpha, alpha] }
}

pub(super) fn unpremultiply_bytes(pixel: [u8; 4]) -> [u8; 4] {
    unpremultiply(pixel.map(|byte| f32::from(byte) / 255.0)).map(to_byte)
}
