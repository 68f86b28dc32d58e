//! The workload as a programmer would write it by hand.

mod curl;
mod fused;
mod plain;

pub use fused::Fused;
pub use plain::Plain;

const STEP: f32 = 1.0 / 60.0;
const GRAVITY: f32 = -9.81;
const DRAG: f32 = 0.2;
const RESTITUTION: f32 = 0.5;
const FRICTION: f32 = 0.1;
/// 1 − cos 25°
const CONE: f32 = 0.093_692_21;

/// Where the particles are, to check that a baseline does the runtime's work.
#[derive(Debug)]
pub struct Spread {
    count: f64,
    height: f64,
    distance: f64,
}

impl Spread {
    pub fn of(positions: impl Iterator<Item = [f32; 3]>) -> Self {
        let (mut count, mut height, mut distance) = (0.0, 0.0, 0.0);
        for [x, y, z] in positions {
            (count, height, distance) =
                (count + 1.0, height + f64::from(y), distance + f64::from(x.hypot(z)));
        }
        Self { count, height: height / count, distance: distance / count }
    }

    pub fn assert_like(&self, other: &Self) {
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 0.05;
        assert!(
            is_near(self.count, other.count)
                && is_near(self.height, other.height)
                && is_near(self.distance, other.distance),
            "{self:?} is not like {other:?}"
        );
    }
}
