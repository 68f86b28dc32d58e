//! A flame: a drop shape, bent and torn into tongues by noise that rises through it.

use super::noise::Noise;
use super::{SIDE, Texel, points, ramp};
use glam::vec2;

pub(super) fn frame(phase: f32) -> Vec<Texel> {
    // Each noise rises by its own period in one loop.
    let sway = Noise::new(1, 2, 0.0);
    let curl = Noise::new(2, 4, 0.0);
    let tongues = Noise::new(3, 2, 0.0);
    let threads = Noise::new(4, 4, phase);
    let texel = |point: glam::Vec2| {
        let height = 0.5 * point.y + 0.5;
        let rising = |x: f32, across: f32, rows: f32, cells: f32| {
            vec2(x * across + 0.37, height * cells - phase * rows)
        };
        let loose = 0.25 + height;
        let mut x = point.x + 0.2 * loose * sway.at(rising(point.x, 0.9, 2.0, 2.1));
        x += 0.075 * loose * curl.at(rising(x, 2.3, 4.0, 4.6));

        // The tongues lean together toward the tip.
        let spread = x / (1.0 - 0.45 * height);
        let tongue = tongues.at(rising(spread, 2.6, 2.0, 1.7));
        let thread = threads.at(rising(spread, 5.5, 4.0, 3.4));
        let below = (0.27 - height).max(0.0) / 0.27;
        let above = (height - 0.27).max(0.0) / 0.73;
        let body =
            1.0 - spread * spread / 0.5 - below * below - above * (0.85 + 0.55 * above * above);
        let heat = body + (0.15 + 0.6 * height) * (tongue + 0.35 * thread) - 0.08;

        // A sheet of flame is brightest where it is seen edge on, just inside its outline.
        let outline = ramp(0.0, 0.05 + 0.1 * (1.0 - height) + 0.9 * below, heat);
        let veins = 1.0 - (tongue + 0.5 * thread).abs().min(1.0);
        let glow = 0.26 + 0.5 * ramp(0.15, 1.0, heat) + 0.3 * veins * veins * veins;
        let border = ramp(0.98, 0.8, point.abs().max_element());
        Texel { gray: 1.0, alpha: outline * glow * border * ramp(0.03, 0.36, height) }
    };
    points(SIDE).map(texel).collect()
}
