//! Assertions about numbers, distributions and finiteness.

use emberwire_runtime::{DrawList, Geometry, Instance, View};
use glam::{DQuat, DVec3, DVec4};
use std::f64::consts::TAU;

pub trait Measured: Copy + std::fmt::Debug {
    fn distance_to(self, other: Self) -> f64;
}

impl Measured for f64 {
    fn distance_to(self, other: Self) -> f64 {
        (self - other).abs()
    }
}

impl Measured for DVec3 {
    fn distance_to(self, other: Self) -> f64 {
        self.distance(other)
    }
}

impl Measured for DVec4 {
    fn distance_to(self, other: Self) -> f64 {
        self.distance(other)
    }
}

/// Asserts that a number or a vector is within a distance of another.
macro_rules! assert_near {
    ($found:expr, $expected:expr, $tolerance:expr $(, $($case:tt)+)?) => {{
        let (found, expected) = ($found, $expected);
        assert!(
            $crate::measure::Measured::distance_to(found, expected) <= $tolerance,
            "{found:?} is not {expected:?} ± {} {}",
            $tolerance,
            String::new() $(+ &format!($($case)+))?,
        );
    }};
}
pub(crate) use assert_near;

pub fn mean(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        numbers.into_iter().fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

/// Asserts that each sample's shares are uniform from 0 to 1, and independent of one another, by
/// Kolmogorov and Smirnov's test. A true distribution fails it once in 20,000 seeds.
#[track_caller]
pub fn assert_uniform<T, const N: usize>(samples: &[T], shares: impl Fn(&T) -> [f64; N]) {
    let shares: Vec<[f64; N]> = samples.iter().map(shares).collect();
    let count = shares.len() as f64;
    assert!(count >= 200.0, "{count} samples are too few");
    for share in shares.as_flattened() {
        assert!((-1e-3..=1.001).contains(share), "{share} is out of range");
    }
    for first in 0..N {
        for second in first..N {
            // The quarter that one share is in, refined by another, is uniform if they are independent.
            let joint = |shares: &[f64; N]| match first == second {
                true => shares[first],
                false => ((shares[first] * 4.0).floor().clamp(0.0, 3.0) + shares[second]) / 4.0,
            };
            let mut sorted: Vec<f64> = shares.iter().map(joint).collect();
            sorted.sort_unstable_by(f64::total_cmp);
            let gaps = sorted.iter().zip(0..).map(|(x, rank)| (x - f64::from(rank) / count).abs());
            let gap = gaps.fold(0.0, f64::max);
            assert!(gap < 2.3 / count.sqrt(), "shares {first} and {second} are off by {gap}");
        }
    }
}

/// Where a number lies between two others, from 0 to 1.
pub fn between(number: f64, low: f64, high: f64) -> f64 {
    (number - low) / (high - low)
}

/// How far round an axis a vector lies, from 0 to 1.
pub fn turn_about(axis: DVec3, vector: DVec3) -> f64 {
    let (across, along) = axis.normalize().any_orthonormal_pair();
    vector.dot(along).atan2(vector.dot(across)) / TAU + 0.5
}

/// Two shares that are uniform if the direction is (Archimedes' hat-box theorem).
pub fn on_sphere(direction: DVec3) -> [f64; 2] {
    [between(direction.normalize().y, -1.0, 1.0), turn_about(DVec3::Y, direction)]
}

/// Degrees about X, then Y, then Z.
pub fn rotation(degrees: [f64; 3]) -> DQuat {
    let [x, y, z] = degrees.map(f64::to_radians);
    DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x)
}

/// Whether every number of the state and the draw data is finite.
pub fn is_finite(instance: &Instance) -> bool {
    fn all<T: bytemuck::Pod>(data: &[T]) -> bool {
        bytemuck::cast_slice::<T, f32>(data).iter().all(|number| number.is_finite())
    }
    let mut states = (0..instance.systems().count()).flat_map(|system| instance.particles(system));
    let mut list = DrawList::default();
    instance.draw(&View::new([1.0, 2.0, 5.0], [0.0, 0.0, -1.0]), &mut list);
    let is_drawable = |geometry| match geometry {
        Geometry::Points { particles, .. } => all(particles),
        Geometry::Lines { heads, tails, .. } => all(heads) && all(tails),
        Geometry::Sprites { particles, details, .. } => all(particles) && all(details),
        Geometry::Triangles { vertices, .. } => all(vertices),
        Geometry::Meshes { particles, poses, .. } => all(particles) && all(poses),
        _ => panic!("a new geometry needs its check here"),
    };
    states.all(|state| {
        all(&[state.position, state.velocity, [state.age, state.lifetime, state.size]])
            && all(&state.color)
    }) && list.batches().all(|batch| is_drawable(batch.geometry))
        && all(&list.lights().ambient)
        && list.lights().points.iter().all(|light| all(&[light.position, light.color]))
}
