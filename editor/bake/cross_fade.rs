//! Mixes two pictures in linear light with premultiplied alpha, so that neither brightness nor
//! coverage dips on the way.

use image::RgbaImage;

fn decode(byte: u8) -> f32 {
    let value = f32::from(byte) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn encode(light: f32) -> u8 {
    let value =
        if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (value * 255.0).round() as u8
}

/// `weight` is the share of `other`. Pixels that are equal in both stay as they are.
pub(super) fn mix(picture: &mut RgbaImage, other: &RgbaImage, weight: f32) {
    let linear: [f32; 256] = std::array::from_fn(|byte| decode(byte as u8));
    for (pixel, other) in picture.pixels_mut().zip(other.pixels()).filter(|(a, b)| **a != **b) {
        let shares = [f32::from(pixel[3]) * (1.0 - weight), f32::from(other[3]) * weight];
        // Alpha is rounded to a byte first, so that color times alpha gives the light back.
        let alpha = (shares[0] + shares[1] - 0.25).ceil().clamp(0.0, 255.0);
        for channel in 0..3 {
            let light = linear[usize::from(pixel[channel])] * shares[0]
                + linear[usize::from(other[channel])] * shares[1];
            pixel[channel] = if alpha > 0.0 { encode(light / alpha) } else { 0 };
        }
        pixel[3] = alpha as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use image::Rgba;

    fn halfway(from: [u8; 4], to: [u8; 4]) -> [u8; 4] {
        let [mut picture, other] = [from, to].map(|it| RgbaImage::from_pixel(1, 1, Rgba(it)));
        mix(&mut picture, &other, 0.5);
        picture[(0, 0)].0
    }

    #[test]
    fn half_of_white_is_half_the_light_and_a_clear_pixel_gives_no_color() {
        assert_eq!(halfway([255; 4], [0, 0, 0, 255]), [188, 188, 188, 255]);
        assert_eq!(halfway([255, 0, 0, 200], [0, 255, 0, 0]), [255, 0, 0, 100]);
    }
}
