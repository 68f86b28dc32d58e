//! A puff of smoke: billows that well up in the middle and roll outward, lit from above.

use super::noise::{Noise, random, turned};
use super::{SIDE, Texel, points, ramp};
use glam::{Vec2, vec2};

const BILLOWS: i32 = 46;

pub(super) fn frame(phase: f32) -> Vec<Texel> {
    let depths = depths(phase);
    let depth = |index: usize, right: isize, down: isize| {
        let moved = |at: usize, by: isize| at.saturating_add_signed(by).min(SIDE - 1);
        depths[moved(index / SIDE, down) * SIDE + moved(index % SIDE, right)]
    };
    let texel = |(index, point): (usize, Vec2)| {
        let here = depths[index];
        let slope = |reach: isize| here - depth(index, -reach / 2, -reach);
        let around = [(7, 0), (-7, 0), (0, 7), (0, -7)].map(|(x, y)| depth(index, x, y));
        let bulge = here - around.iter().sum::<f32>() / 4.0;
        let light = 0.56 + 0.9 * slope(2) + 0.55 * slope(6) + 0.45 * slope(18) + 0.9 * bulge;
        let alpha = ramp(0.0, 0.85, here) * ramp(0.98, 0.78, point.length());
        Texel { gray: light.clamp(0.14, 1.0), alpha }
    };
    points(SIDE).enumerate().map(texel).collect()
}

/// How thick the smoke is at each pixel: about 1 in the middle.
fn depths(phase: f32) -> Vec<f32> {
    let billows: Vec<_> = (0..BILLOWS).map(|index| Billow::new(index, phase)).collect();
    let [bend_x, bend_y, coarse, fine] = [5, 6, 7, 8].map(|stream| Noise::new(stream, 32, phase));
    let mut near = Vec::new();
    let depth = |(index, point): (usize, Vec2)| {
        if index % SIDE == 0 {
            near.clear();
            let reaches =
                |billow: &&Billow| (billow.center.y - point.y).abs() < billow.radius + 0.05;
            near.extend(billows.iter().filter(reaches));
        }
        if point.length_squared() > 1.0 {
            return 0.0;
        }
        let bent = point + 0.04 * vec2(bend_x.at(point * 4.0), bend_y.at(point * 4.0));
        // The fourth root of a sum of fourth powers is a maximum with soft creases.
        let fourth = |depth: f32| (depth * depth) * (depth * depth);
        let core = 0.8 * (1.0 - bent.length_squared() / 0.5).max(0.0);
        let sum = near.iter().fold(fourth(core), |sum, billow| sum + fourth(billow.depth(bent)));
        let body = sum.sqrt().sqrt();
        let lumps = 0.16 * coarse.at(bent * 5.0).abs() + 0.07 * fine.at(bent * 11.0).abs();
        (body + (lumps - 0.07) * ramp(0.0, 0.25, body)).max(0.0)
    };
    points(SIDE).enumerate().map(depth).collect()
}

struct Billow {
    center: Vec2,
    radius: f32,
    thickness: f32,
}

impl Billow {
    fn new(index: i32, phase: f32) -> Self {
        let life = (phase + random(index, 0, 9)).fract();
        // Golden-angle steps spread the billows evenly.
        let home = ((index as f32 + 0.5) / BILLOWS as f32).sqrt();
        let distance = 0.56 * home + 0.2 * (life - 0.4) + 0.1 * (random(index, 1, 9) - 0.5);
        let swell = 4.0 * life * (1.0 - life);
        Self {
            center: turned(index as f32 * 0.382) * distance,
            radius: (0.2 + 0.14 * random(index, 2, 9)) * (0.8 + 0.3 * life),
            thickness: (1.15 - 0.65 * home * home) * swell,
        }
    }

    fn depth(&self, point: Vec2) -> f32 {
        let inside = 1.0 - point.distance_squared(self.center) / (self.radius * self.radius);
        self.thickness * inside.max(0.0)
    }
}
