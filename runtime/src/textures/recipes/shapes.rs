//! The still textures, as coverage at a point of the square from −1 to 1.

use super::ramp;
use glam::{Vec2, vec2};

/// 1 at zero, and 1/e at `width`.
fn bell(value: f32, width: f32) -> f32 {
    libm::expf(-(value / width) * (value / width))
}

/// A soft glow.
pub(super) fn dot(point: Vec2) -> f32 {
    let inside = (1.0 - point.length_squared()).max(0.0);
    inside * inside * bell(point.length(), 0.7)
}

/// A small hot core in a faint halo. Stretched, it is a streak with pointed ends.
pub(super) fn spark(point: Vec2) -> f32 {
    let radius = point.length();
    (bell(radius, 0.3) + 0.1 * bell(radius, 0.6)) * ramp(1.0, 0.55, radius)
}

/// A sharp front with a wake on its inner side.
pub(super) fn ring(point: Vec2) -> f32 {
    let past = point.length() - 0.9;
    let wake = 0.3 * libm::expf(9.0 * past.min(0.0)) * ramp(0.04, -0.01, past);
    (0.75 * bell(past, 0.03) + wake * ramp(-0.6, -0.2, past)) * ramp(0.09, 0.05, past)
}

/// A glint with four long rays and four short ones.
pub(super) fn star(point: Vec2) -> f32 {
    let rays = |point: Vec2, length: f32| {
        let left = (1.0 - point.abs().max_element() / length).max(0.0);
        left * left * bell(point.abs().min_element(), 0.02 + 0.05 * left)
    };
    let diagonal = vec2(point.x + point.y, point.x - point.y) * std::f32::consts::FRAC_1_SQRT_2;
    let glow = bell(point.length(), 0.13) + 0.15 * bell(point.length(), 0.33);
    glow + rays(point, 1.0) + 0.5 * rays(diagonal, 0.55)
}

/// A film that shows at grazing angles, a highlight, and its reflection on the far side.
pub(super) fn bubble(point: Vec2) -> f32 {
    let radius = point.length() / 0.96;
    let grazing = 1.0 - (1.0 - radius * radius).max(0.0).sqrt();
    let highlight = ramp(0.2, 0.06, ((point - vec2(-0.36, 0.44)) * vec2(0.85, 1.0)).length());
    let reflection = bell(radius - 0.76, 0.07) * ramp(0.5, 0.8, point.dot(vec2(0.6, -0.8)));
    (0.04 + 1.1 * grazing * grazing + highlight + 0.45 * reflection) * ramp(1.01, 0.97, radius)
}
