//! The sRGB transfer function, with the same bits on every platform.

use std::sync::LazyLock;

/// The linear light of an encoded value. White is 1 in both.
pub(super) fn to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::pow((encoded + 0.055) / 1.055, 2.4) }
}

/// The nearest 8-bit code of linear light, which is clipped at white.
pub(super) fn to_byte(light: f32) -> u8 {
    /// The light at which each code gives way to the next.
    static STEPS: LazyLock<[f32; 255]> =
        LazyLock::new(|| std::array::from_fn(|code| to_linear((code as f64 + 0.5) / 255.0) as f32));
    STEPS.partition_point(|&step| step <= light) as u8
}
