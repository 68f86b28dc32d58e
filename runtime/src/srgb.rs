//! Between sRGB bytes and linear light.

use std::sync::LazyLock;

/// The light of each byte.
pub static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| match byte as f32 / 255.0 {
        srgb @ ..=0.04045 => srgb / 12.92,
        srgb => libm::powf((srgb + 0.055) / 1.055, 2.4),
    })
});

pub fn encode(linear: f32) -> u8 {
    let curve = || 1.055 * libm::powf(linear, 1.0 / 2.4) - 0.055;
    ((if linear <= 0.003_130_8 { linear * 12.92 } else { curve() }) * 255.0 + 0.5) as u8
}

/// The byte whose light is that of `byte` times `alpha` / 255.
#[inline]
pub fn scaled(byte: u8, alpha: u8) -> u8 {
    static BY_ALPHA: LazyLock<Vec<[u8; 256]>> = LazyLock::new(|| {
        let scaled = |alpha: u8| LINEAR.map(|light| encode(light * f32::from(alpha) / 255.0));
        (0..=255).map(scaled).collect()
    });
    BY_ALPHA[usize::from(alpha)][usize::from(byte)]
}
