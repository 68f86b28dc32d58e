//! Curves and gradients as an artist keys them, and their conversion to cubic pieces.

use crate::plan::{self, Piece};

/// How a curve or a gradient passes from key to key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Straight, but for keys that have slopes.
    #[default]
    Linear,
    /// Rounded, with no overshoot.
    Smooth,
    /// Each key holds until the next.
    Step,
    /// The keys are the control points of one Bézier curve.
    Bezier,
}

impl Interpolation {
    pub(crate) const NAMED: [(&str, Self); 4] = [
        ("linear", Self::Linear),
        ("smooth", Self::Smooth),
        ("step", Self::Step),
        ("bezier", Self::Bezier),
    ];

    /// The interpolation that a graph file means by this word.
    pub fn from_name(name: &str) -> Option<Self> {
        crate::names::lookup(&Self::NAMED, name)
    }
}

/// A point of a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurveKey {
    /// Where it stands.
    pub t: f64,
    /// The curve's value there.
    pub value: f64,
    /// The slopes coming in and going out.
    pub slopes: Option<[f64; 2]>,
}

/// A number that depends on another.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// At least one key, by rising `t`.
    pub keys: Vec<CurveKey>,
}

/// A color of a [`Gradient`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GradientKey {
    /// Where it stands.
    pub t: f64,
    /// Linear, with straight alpha.
    pub color: [f64; 4],
}

/// A color that depends on a number.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    /// At least one key, by rising `t`.
    pub keys: Vec<GradientKey>,
}

impl Curve {
    /// The curve through these `[t, value]` points.
    pub fn through(points: &[[f64; 2]]) -> Self {
        Self {
            keys: points.iter().map(|&[t, value]| CurveKey { t, value, slopes: None }).collect(),
        }
    }

    /// The curve as a function, exactly as the runtime computes it.
    pub fn sampler(&self, interpolation: Interpolation) -> impl Fn(f32) -> f32 + use<> {
        let curve = self.compile(interpolation);
        move |t| curve.sample(t)[0]
    }

    pub(crate) fn compile(&self, interpolation: Interpolation) -> plan::Curve {
        compile(std::slice::from_ref(&self.keys), interpolation)
    }
}

impl Gradient {
    /// The gradient from one color at 0 to another at 1.
    pub fn between(first: [f64; 4], last: [f64; 4]) -> Self {
        Self {
            keys: vec![GradientKey { t: 0.0, color: first }, GradientKey { t: 1.0, color: last }],
        }
    }

    /// The gradient as a function, exactly as the runtime computes it.
    pub fn sampler(&self, interpolation: Interpolation) -> impl Fn(f32) -> [f32; 4] + use<> {
        let curve = self.compile(interpolation);
        move |t| curve.sample(t)
    }

    pub(crate) fn compile(&self, interpolation: Interpolation) -> plan::Curve {
        let channel = |channel: usize| {
            let key =
                |key: &GradientKey| CurveKey { t: key.t, value: key.color[channel], slopes: None };
            self.keys.iter().map(key).collect()
        };
        compile(&[0, 1, 2, 3].map(channel), interpolation)
    }
}

/// Joins channels whose keys stand at the same places.
fn compile(channels: &[Vec<CurveKey>], interpolation: Interpolation) -> plan::Curve {
    let mut pieces: Vec<Piece> = Vec::new();
    for keys in channels {
        let keys = match interpolation {
            _ if keys.is_empty() => vec![CurveKey { t: 0.0, value: 0.0, slopes: None }],
            Interpolation::Smooth => with_smooth_slopes(keys),
            Interpolation::Bezier if keys.len() > 2 => along_bezier(keys),
            _ => keys.clone(),
        };
        for (index, key) in keys.iter().enumerate() {
            let cubic = match keys.get(index + 1) {
                Some(next) if interpolation != Interpolation::Step => hermite(key, next),
                _ => [key.value, 0.0, 0.0, 0.0],
            };
            if index == pieces.len() {
                pieces.push(Piece { start: key.t as f32, cubics: Vec::new() });
            }
            pieces[index].cubics.push(cubic.map(|factor| factor.clamp(-1e30, 1e30) as f32));
        }
    }
    let end = pieces[pieces.len() - 1].start;
    // The last key needs a piece of its own only where the curve jumps to it.
    if let [.., before, _] = &pieces[..]
        && interpolation != Interpolation::Step
        && f64::from(end - before.start) > 2.0 * NARROWEST
    {
        pieces.pop();
    }
    plan::Curve { pieces, end }
}

/// Keys nearer than this are a jump.
const NARROWEST: f64 = 1e-6;

fn secant(from: &CurveKey, to: &CurveKey) -> f64 {
    if to.t - from.t > NARROWEST { (to.value - from.value) / (to.t - from.t) } else { 0.0 }
}

fn hermite(from: &CurveKey, to: &CurveKey) -> [f64; 4] {
    let (width, secant) = (to.t - from.t, secant(from, to));
    let leaving = from.slopes.map_or(secant, |slopes| slopes[1]);
    let arriving = to.slopes.map_or(secant, |slopes| slopes[0]);
    if width <= NARROWEST || (leaving == secant && arriving == secant) {
        return [from.value, secant, 0.0, 0.0];
    }
    let square = (3.0 * secant - 2.0 * leaving - arriving) / width;
    [from.value, leaving, square, (leaving + arriving - 2.0 * secant) / (width * width)]
}

/// The harmonic mean of the two secants never overshoots. The ends are level.
fn with_smooth_slopes(keys: &[CurveKey]) -> Vec<CurveKey> {
    let slope = |index: usize| {
        if index == 0 || index + 1 == keys.len() {
            return 0.0;
        }
        let before = secant(&keys[index - 1], &keys[index]);
        let after = secant(&keys[index], &keys[index + 1]);
        if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
    };
    let sloped = |(index, key): (usize, &CurveKey)| CurveKey {
        slopes: key.slopes.or(Some([slope(index); 2])),
        ..*key
    };
    keys.iter().enumerate().map(sloped).collect()
}

/// Keys along the Bézier curve of these control points, by de Casteljau's construction.
fn along_bezier(controls: &[CurveKey]) -> Vec<CurveKey> {
    const PIECES: u32 = 24;
    let at = |piece: u32| {
        let u = f64::from(piece) / f64::from(PIECES);
        let mut points = controls.to_vec();
        let mut slope = 0.0;
        for count in (1..points.len()).rev() {
            slope = secant(&points[0], &points[1]);
            for index in 0..count {
                points[index].t += (points[index + 1].t - points[index].t) * u;
                points[index].value += (points[index + 1].value - points[index].value) * u;
            }
        }
        CurveKey { slopes: Some([slope; 2]), ..points[0] }
    };
    (0..=PIECES).map(at).collect()
}
