//! Noise and turbulence against what is promised of their range, their smoothness and their curl.

use super::forces::field;
use crate::measure::{assert_near, mean};
use crate::sketch::{Observed, sketch};
use glam::DVec3;

/// The `vector` of a noise at 4,000 places.
fn noises(inputs: &str, shift: DVec3) -> Vec<DVec3> {
    let particles = sketch(&format!(
        "burst_emitter count: 4000; box_source size: 60; point_source position: {shift}
         attribute name: position; noise position: @attribute, {inputs}
         set_attribute name: color, value: @noise.vector"
    ));
    particles.newborn().iter().map(|particle| particle.color.truncate()).collect()
}

fn rms(vectors: impl Iterator<Item = DVec3>) -> f64 {
    mean(vectors.map(DVec3::length_squared)).sqrt()
}

#[test]
fn noise_is_centered_and_reaches_about_its_amplitude() {
    let samples = noises("amplitude: 2", DVec3::ZERO);
    for axis in 0..3 {
        assert_near!(mean(samples.iter().map(|noise| noise[axis])), 0.0, 0.04);
        assert_near!(
            mean(samples.iter().map(|noise| noise[axis] * noise[(axis + 1) % 3])),
            0.0,
            0.02
        );
        let widest = samples.iter().map(|noise| noise[axis].abs()).fold(0.0, f64::max);
        assert_near!(widest, 2.0, 0.4);
    }
}

#[test]
fn noise_has_no_seams_and_forgets_itself_within_a_bump() {
    let change = |inputs: &str, distance: f64| -> Vec<DVec3> {
        let (here, there) = (noises(inputs, DVec3::ZERO), noises(inputs, DVec3::X * distance));
        here.iter().zip(there).map(|(here, there)| there - *here).collect()
    };
    assert!(change("frequency: 1", 0.01).iter().all(|change| change.length() < 0.1));
    let unrelated = 2f64.sqrt() * rms(noises("frequency: 5", DVec3::ZERO).into_iter());
    assert_near!(rms(change("frequency: 5", 0.2).into_iter()), unrelated, 0.1 * unrelated);
}

#[test]
fn each_octave_adds_a_quarter_of_the_last_ones_variance() {
    let [one, three] =
        ["octaves: 1", "octaves: 3"].map(|n| rms(noises(n, DVec3::ZERO).into_iter()));
    assert_near!(three / one, (1.0f64 + 0.25 + 0.0625).sqrt(), 0.02);
}

#[test]
fn noise_is_the_same_for_one_particle_as_for_all() {
    let at = |position: &str| {
        let nodes = format!(
            "burst_emitter count: 1; point_source position: (3.3, -7.1, 0.4); attribute name: position
             noise position: {position}; size size: 1; scale factor: 1; set_attribute value: @noise"
        );
        sketch(&nodes).play(0.1).attribute("custom")[0][0]
    };
    assert_near!(at("@attribute"), at("(3.3, -7.1, 0.4)"), 1e-4);
    assert!(at("@attribute").abs() > 1e-3);
}

#[test]
fn turbulence_has_its_strength_as_its_typical_acceleration() {
    for frequency in [2, 30] {
        let accelerations = field(&format!("turbulence strength: 3, frequency: {frequency}"));
        assert_near!(rms(accelerations.iter().map(|&(_, acceleration)| acceleration)), 3.0, 0.2);
    }
}

#[test]
fn turbulence_has_no_divergence() {
    let shifted =
        |shift: DVec3| field(&format!("point_source position: {shift}; turbulence octaves: 2"));
    let slopes = [0, 1, 2].map(|axis| -> Vec<f64> {
        let (before, after) =
            (shifted(DVec3::AXES[axis] * -0.002), shifted(DVec3::AXES[axis] * 0.002));
        before.iter().zip(after).map(|(before, after)| (after.1 - before.1)[axis] / 0.004).collect()
    });
    let typical = mean(slopes[0].iter().map(|slope| slope.abs()));
    assert!(typical > 1.0);
    for place in 0..slopes[0].len() {
        assert_near!(slopes.iter().map(|slopes| slopes[place]).sum::<f64>(), 0.0, typical / 100.0);
    }
}

#[test]
fn turbulence_changes_smoothly_for_days_unless_its_speed_is_zero() {
    // The accelerations of particles that are born at a time, in a step of a second.
    let at = |speed: f64, seconds: f64| -> Vec<DVec3> {
        let nodes = format!(
            "burst_emitter count: 200, delay: {seconds}; box_source; turbulence speed: {speed}"
        );
        sketch(&nodes).at(1).after(seconds + 1.0).iter().map(|particle| particle.velocity).collect()
    };
    let change = |speed, seconds| {
        rms(at(speed, seconds).iter().zip(at(speed, seconds + 1.0)).map(|(a, b)| b - *a))
    };
    assert_eq!(change(0.0, 0.0), 0.0);
    assert!(change(1.0, 0.0) > 1.0);
    for seconds in [0.0, 200_000.0] {
        assert!((0.02..0.15).contains(&change(0.01, seconds)), "{}", change(0.01, seconds));
    }
}
