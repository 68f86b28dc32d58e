//! The shapes that are shaded as if lit from the upper left.

use super::fields::{heading, ramp, random};
use glam::{Vec2, Vec3, vec2, vec3};
use std::sync::LazyLock;

const TO_LIGHT: Vec3 = vec3(-0.5, 0.72, 0.48);

/// Linear brightness and coverage.
pub struct Shaded {
    pub gray: f32,
    pub alpha: f32,
}

struct Ball {
    center: Vec3,
    radius: f32,
}

/// The balls of each variant: large ones in the middle, and ever smaller ones around them.
static HEAPS: LazyLock<[[Ball; 12]; 4]> = LazyLock::new(|| {
    std::array::from_fn(|variant| {
        std::array::from_fn(|index| {
            let (own, outward) = ((variant * 12 + index) as i32, (index as f32 / 11.0).sqrt());
            let radius = (0.56 - 0.3 * outward) * (0.75 + 0.45 * random(own, 20));
            let turn = index as f32 * 0.382 + 0.1 * random(own, 21) + 0.27 * variant as f32;
            let distance =
                (0.08 + 0.72 * outward).min(0.95 - radius) * (1.0 - 0.2 * random(own, 22));
            let depth = 0.16 * random(own, 23) - 0.2 * outward;
            Ball { center: (heading(turn) * distance).extend(depth), radius }
        })
    })
});

/// A heap of round puffs. It thins into the single puffs as it erodes.
pub fn billows(point: Vec2, variant: u32) -> Shaded {
    let (mut alpha, mut front, mut normal) = (0.0_f32, -9.0, Vec3::Z);
    for &Ball { center, radius } in &HEAPS[variant as usize] {
        let offset = (point - center.truncate()) / radius;
        let inside = 1.0 - offset.length_squared();
        if inside > -0.4 {
            // Past the outline the shading goes on, or filtering would mix in a fringe.
            let depth = if inside > 0.0 { center.z + radius * inside.sqrt() } else { inside - 2.0 };
            let share = ramp(-0.035, 0.035, depth - front);
            normal += (offset.extend(inside.max(0.0).sqrt()) - normal) * share;
            front = depth.max(front);
            alpha = alpha.max(inside * (0.3 + 1.1 * radius));
        }
    }
    let light = 0.6 * normal.dot(TO_LIGHT) + 0.7 * point.dot(TO_LIGHT.truncate());
    let gray = 0.3 + 0.18 * ramp(-0.2, 0.05, light) + 0.36 * ramp(0.28, 0.42, light) + 0.14 * light;
    Shaded { gray, alpha: alpha + 0.35 * ramp(0.0, 0.3, alpha) * (1.0 - point.length()) }
}

/// A blob of liquid with a highlight and a bright lower rim, which falls toward the top.
pub fn drops(point: Vec2, variant: u32) -> Shaded {
    let tail = [0.0, 0.25, 0.5, 0.4][variant as usize];
    let bend = [0.0, 0.1, -0.08, -0.2][variant as usize] * (point.y * point.y - 0.4);
    let round = vec2((point.x + bend) / (0.85 - 0.6 * tail * (1.0 - point.y)), point.y / 0.94);
    let highlight = ramp(0.36, 0.24, round.distance(vec2(-0.3, 0.38)));
    let rim = ramp(0.62, 0.85, round.length());
    Shaded { gray: 0.5 + 0.5 * highlight.max(0.8 * rim), alpha: 3.5 * (1.0 - round.length()) }
}
