//! The shapes that are drawn in strokes.

use super::fields::{Stroke, heading, random};
use glam::{Vec2, vec2};

fn line(ends: [Vec2; 2], width: f32) -> Stroke {
    Stroke { ends, width, height: 1.0 }
}

/// The sides of a regular polygon with a corner at `turn`. Many sides make a circle.
fn polygon(
    center: Vec2,
    radius: f32,
    sides: u32,
    turn: f32,
    width: f32,
) -> impl Iterator<Item = Stroke> {
    let corner = move |index: u32| center + heading(turn + index as f32 / sides as f32) * radius;
    (0..sides).map(move |index| line([corner(index), corner(index + 1)], width))
}

/// Ground that broke from its middle. It is highest there, so erosion closes it from the tips.
pub fn cracks() -> Vec<Stroke> {
    const ARMS: i32 = 9;
    let mut strokes = Vec::new();
    let mut crack = |from: Vec2, to: Vec2, weight: f32, own: i32| {
        let kink = from.midpoint(to) + (to - from).perp() * (0.6 * random(own, 30) - 0.3);
        // It gapes at the kink, and is pinched at both ends.
        for end in [from, to] {
            for piece in 0..10 {
                let ends = [piece, piece + 1].map(|at| end + (kink - end) * (at as f32 / 10.0));
                let left = (1.0 - ends[0].length() / 0.98).max(0.0) * weight;
                let gape = 0.5 + piece as f32 * (0.03 + 0.08 * random(own, 36));
                let width = 0.005 + 0.05 * left * gape;
                strokes.push(Stroke { ends, width, height: 0.25 + 0.85 * left });
            }
        }
    };
    let joint = |arm: i32, step: i32| {
        let (arm, own) = (arm % ARMS, arm % ARMS * 8 + step);
        let turn = (arm as f32 + 0.5 * random(arm, 31) + 0.45 * random(own, 32)) / ARMS as f32;
        heading(turn) * (step as f32 * (0.18 + 0.05 * random(arm, 33)))
    };
    for own in 0..ARMS * 4 {
        let (arm, step) = (own / 4, own % 4);
        let end = joint(arm, step + 1);
        crack(joint(arm, step), end, 1.0, own);
        if step == 0 || (step == 1 && random(own, 34) < 0.6) {
            crack(end, joint(arm + 1, step + 1), 0.55, own + 100);
        } else if step < 3 {
            let turn = if random(own, 35) < 0.5 { 0.12 } else { -0.12 };
            crack(end, end + end.normalize().rotate(heading(turn)) * 0.2, 0.6, own + 200);
        }
    }
    strokes
}

/// Twelve made-up signs in a row.
pub fn runes() -> Vec<Stroke> {
    /// A sign's lines pass through the points of a keypad, from 1 at the lower left. 0 lifts the pen.
    const SIGNS: [u64; 12] = [
        2807590, 17963046, 1830460, 48624058, 7193052, 2804860, 7913046, 1739028, 84268013,
        2807539, 1793052, 71590253,
    ];
    let mut strokes = Vec::new();
    for (index, &sign) in SIGNS.iter().enumerate() {
        let key = |digit: u64| {
            let [column, row] = [(digit - 1) % 3, (digit - 1) / 3].map(|at| at as f32 - 1.0);
            vec2(2.0 * index as f32 - 11.0 + 0.48 * column, 0.68 * row)
        };
        let mut rest = sign;
        while rest > 9 {
            let digits = [rest % 10, rest / 10 % 10];
            strokes.extend((!digits.contains(&0)).then(|| line(digits.map(key), 0.2)));
            rest /= 10;
        }
    }
    strokes
}

/// A seal: two squares in a circle, with a ring at each corner and a sun in the middle.
pub fn sigil() -> Vec<Stroke> {
    let mut strokes = Vec::new();
    for (radius, sides, turn, width) in [
        (0.84, 96, 0.0, 0.018),
        (0.84, 4, 0.0, 0.022),
        (0.84, 4, 0.125, 0.022),
        (0.585, 72, 0.0, 0.016),
        (0.52, 72, 0.0, 0.011),
        (0.52, 3, 0.25, 0.018),
        (0.255, 48, 0.0, 0.02),
        (0.09, 4, 0.0, 0.03),
    ] {
        strokes.extend(polygon(Vec2::ZERO, radius, sides, turn, width));
    }
    for index in 0..24 {
        let way = heading(index as f32 / 24.0);
        strokes.push(line([way * 0.52, way * 0.585], 0.011));
        if index % 3 == 0 {
            strokes.extend(polygon(way * 0.84, 0.115, 24, 0.0, 0.016));
            strokes.push(line([way * 0.15, way * 0.2], 0.018));
        }
    }
    strokes
}
