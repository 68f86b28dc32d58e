//! The shapes that have a formula.

use super::fields::{noise, ramp, random, turns};
use glam::{Vec2, vec2};

/// The profile of a beam or a ring: it is highest halfway down.
pub fn band(point: Vec2) -> f32 {
    1.02 * (0.98 - point.y.abs())
}

/// Threads that run from left to right.
fn threads(point: Vec2) -> f32 {
    let place = vec2(0.06 * point.x, point.y);
    0.55 * noise(place, 13, 1) + 0.45 * noise(place, 29, 2)
}

/// A crescent for a ring: its sharp edge is on top, and it is deepest toward its head on the right.
pub fn slash(point: Vec2) -> f32 {
    let along = (0.5 + 0.51 * point.x).clamp(0.0, 1.0);
    let depth = 3.0 * along * (1.0 - along * along * along * along) * 0.85 + 1e-4;
    let below = 0.47 - 0.5 * point.y;
    let inward = below / depth;
    let body = 1.0 - inward * (0.85 + 1.5 * (1.0 - threads(point)) * ramp(0.1, 0.6, inward));
    (below * 18.0).min(body * (0.55 + 0.5 * along) + 0.05 * body.min(0.0)) * ramp(0.0, 0.1, depth)
}

/// The wake of a blade, for a ribbon: its head is on the left, and the blade's tip on top.
pub fn swipe(point: Vec2) -> f32 {
    let (behind, below) = (0.5 + 0.5 * point.x, 0.49 - 0.5 * point.y);
    let reach = (1.0 - 0.85 * below) * (0.5 + 0.5 * threads(point).max(ramp(0.2, 0.05, below)));
    let body = (1.0 - behind / reach * 1.02) * (1.0 - 0.55 * below);
    body.min(below * 16.0).min((0.97 - below) * 4.0).min(behind * 200.0 - 0.8)
}

/// A burst of sharp spikes, long and short by turns.
pub fn flash(point: Vec2) -> f32 {
    const SPIKES: i32 = 14;
    let spike = |index: i32| {
        let index = index.rem_euclid(SPIKES);
        let length =
            [0.98, 0.45, 0.7, 0.42, 0.9, 0.58, 0.48][index as usize % 7] - 0.14 * random(index, 3);
        let way = super::fields::heading((index as f32 + 0.5 * random(index, 4)) / SPIKES as f32);
        let along = point.dot(way).max(0.0) / length;
        1.0 - along - point.perp_dot(way).abs() / (0.19 * (1.0 - 0.75 * along.min(1.0)))
    };
    let nearest = (turns(point) * SPIKES as f32) as i32;
    1.25 * (nearest - 2..=nearest + 2).map(spike).fold(1.0 - point.length() / 0.27, f32::max)
}

/// Four points with hollow sides.
pub fn glint(point: Vec2) -> f32 {
    let root = |value: f32| libm::powf(value * value + 1e-4, 0.28);
    1.55 * (1.05 - root(point.x) - root(point.y))
}

/// A needle that is widest near its head, on top.
pub fn ray(point: Vec2) -> f32 {
    1.15 * (((0.98 - point.y) / 0.5).min((point.y + 0.98) / 1.46) - 1.05 * point.x.abs())
}

/// A tongue of flame that points up, and is hottest near its foot.
pub fn petal(point: Vec2) -> f32 {
    let above = point.y + 0.5;
    if above < 0.0 {
        return 1.0 - vec2(point.x / 0.92, above / 0.48).length();
    }
    let along = above / 1.48;
    1.0 - vec2(point.x / (0.92 * (1.0 - 0.72 * along)), along).length()
}

/// A cone.
pub fn orb(point: Vec2) -> f32 {
    1.02 * (0.98 - point.length())
}

/// A plump star with five points.
pub fn five_star(point: Vec2) -> f32 {
    let from_tip = ((turns(point) * 5.0 + 0.25).fract() - 0.5).abs() / 5.0;
    let folded = super::fields::heading(from_tip) * point.length();
    1.3 * (1.0 - (folded.x + 1.9 * (folded.y * folded.y + 0.002).sqrt()) / 1.05)
}

/// A plus sign.
pub fn cross(point: Vec2) -> f32 {
    let (long, short) = (point.abs().max_element(), point.abs().min_element());
    3.6 * (0.95 - long).min(0.33 - short)
}

/// A burn, with streaks that point away from its middle.
pub fn scorch(point: Vec2) -> f32 {
    let around = vec2(2.0 * turns(point), 0.0);
    let streaks = 0.45 * noise(around, 17, 5) + 0.55 * noise(around, 53, 6);
    let reach = 0.42 + 0.55 * streaks * streaks.sqrt();
    1.3 * (1.0 - point.length() / reach) * (0.75 + 0.25 * noise(point, 14, 7))
}
