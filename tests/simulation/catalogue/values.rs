//! The nodes that values come from.

use super::math::assert_computes;
use crate::measure::{assert_near, assert_uniform, between, mean};
use crate::sketch::{Observed, STEP_RATES, sketch};
use glam::{DVec3, DVec4, dvec3, dvec4};
use std::f64::consts::TAU;

#[test]
fn a_number_fits_a_vector_and_a_color_and_those_fit_each_other() {
    for (value, expected) in [
        ("number value: 3", dvec4(3.0, 3.0, 3.0, 1.0)),
        ("vector value: (1, 2, 3)", dvec4(1.0, 2.0, 3.0, 1.0)),
        ("rgba value: (1, 2, 3, 0.5)", dvec4(1.0, 2.0, 3.0, 0.5)),
        ("rgba value: \"#ff800033\"", dvec4(1.0, 0.215_86, 0.0, 0.2)),
    ] {
        let nodes = format!(
            "it = {value}; burst_emitter count: 1; color color: @it; point_source position: @it
             split vector: @it; size size: @split.alpha"
        );
        let particle = sketch(&nodes).newborn()[0];
        assert_near!(particle.color, expected, 1e-5);
        assert_near!(particle.position.extend(particle.size), expected, 1e-5);
    }
}

#[test]
fn a_parameter_is_not_clamped_and_takes_effect_at_the_next_step() {
    let mut instance = sketch(
        "parameter name: heat, default: 0.5, max: 1; rate_emitter rate: 60
         size size: @parameter; tint color: @parameter; point_renderer",
    )
    .play(2.0 / 60.0);
    instance.set("heat", 7.0).unwrap();
    assert_eq!(instance.last_system()[0].color.x, 0.5);
    instance.run_steps(1);
    let found =
        instance.last_system().into_iter().map(|particle| (particle.size, particle.color.x));
    assert_eq!(Vec::from_iter(found), [(0.5, 7.0), (0.5, 7.0), (7.0, 7.0)]);
}

#[test]
fn time_at_a_birth_is_that_births_time() {
    for rate in STEP_RATES {
        let nodes =
            "time; rate_emitter rate: 37; size size: @time; tint color: @time; point_renderer";
        for particle in sketch(nodes).at(rate).after(1.0) {
            assert_near!(particle.size, f64::from(particle.id) / 37.0, 1e-6);
            assert_near!(particle.color.x, 1.0, 1e-6);
        }
    }
}

#[test]
fn time_stays_exact_for_days() {
    let nodes = "wave frequency: 3; rate_emitter delay: 300000; point_source position: @wave";
    let particles = sketch(nodes).at(1).after(300_001.0);
    assert_eq!(particles.len(), 100);
    for particle in particles {
        assert_near!(particle.position.x, (f64::from(particle.id) * 0.03 * TAU).sin(), 1e-5);
    }
}

#[test]
fn every_attribute_can_be_read() {
    for name in [
        "position", "velocity", "speed", "age", "life", "lifetime", "size", "color", "mass", "id",
        "hits",
    ] {
        let nodes = format!(
            "rate_emitter lifetime_variation: 1; box_source; random_velocity speed_variation: 1
             size size: 1, size_variation: 1; mass mass: 3; attribute name: {name}
             tint color: @attribute; point_renderer"
        );
        for p in sketch(&nodes).after(0.5) {
            let expected = match name {
                "position" => p.position,
                "velocity" => p.velocity,
                "speed" => DVec3::splat(p.velocity.length()),
                "age" => DVec3::splat(p.age),
                "life" => DVec3::splat(p.age / p.lifetime),
                "lifetime" => DVec3::splat(p.lifetime),
                "size" => DVec3::splat(p.size),
                "color" => DVec3::ONE,
                "mass" => DVec3::splat(3.0),
                "id" => DVec3::splat(p.id.into()),
                _ => DVec3::ZERO,
            };
            assert_near!(p.color.truncate(), expected, 1e-5, "{name}");
        }
    }
}

#[test]
fn random_nodes_are_uniform_independent_and_fixed_for_life() {
    let mut instance = sketch(
        "burst_emitter count: 3000; a = random min: (1, 2, 3), max: 5; b = random min: 2, max: 4
         size size: @b; tint color: @a; point_renderer",
    )
    .play(0.1);
    let before = instance.last_system();
    assert_uniform(&before, |p| {
        let [red, green, blue] =
            [0, 1, 2].map(|axis| between(p.color[axis], axis as f64 + 1.0, 5.0));
        [red, green, blue, between(p.size, 2.0, 4.0)]
    });
    let neighbors: Vec<_> = before.chunks(2).collect();
    assert_uniform(&neighbors, |pair| [0, 1].map(|nth| between(pair[nth].size, 2.0, 4.0)));
    instance.run_until(1.0);
    assert!(before.iter().zip(instance.last_system()).all(|(a, b)| a.color == b.color));
}

#[test]
fn seeds_give_independent_draws() {
    let drawn = |seed| {
        let mut instance =
            sketch("burst_emitter count: 3000; random; size size: @random").play(0.0);
        instance.set_seed(seed);
        instance.run_steps(1);
        instance.last_system()
    };
    assert_uniform(&Vec::from_iter(drawn(1).into_iter().zip(drawn(2))), |(a, b)| [a.size, b.size]);
}

#[test]
fn a_normal_random_has_its_ends_three_deviations_out() {
    let bell = sketch(
        "burst_emitter count: 8000; random min: 4, max: 16, distribution: normal; size size: @random",
    );
    let deviations: Vec<f64> =
        bell.newborn().iter().map(|particle| (particle.size - 10.0) / 2.0).collect();
    for (bound, share) in
        [(-3.001, 0.0), (-2.0, 0.0228), (-1.0, 0.1587), (0.0, 0.5), (1.0, 0.8413), (3.001, 1.0)]
    {
        let tolerance = 4.0 * f64::sqrt(share * (1.0 - share) / 8000.0);
        assert_near!(mean(deviations.iter().map(|&x| f64::from(x < bound))), share, tolerance);
    }
}

#[track_caller]
fn assert_curve(inputs: &str, meaning: impl Fn(f64) -> f64) {
    assert_computes(&format!("curve t: @x, {inputs}"), |a, _| DVec3::splat(meaning(a.x)));
}

#[test]
fn curves_pass_from_key_to_key_in_each_way() {
    let keys = "curve: [(-3, 1), (1, 5), (3, -1)]";
    let through = |t: f64, ease: fn(f64) -> f64| {
        let share = |from, to| ease(between(t, from, to).clamp(0.0, 1.0));
        1.0 + 4.0 * share(-3.0, 1.0) - 6.0 * share(1.0, 3.0)
    };
    assert_curve(keys, |t| through(t, |u| u));
    assert_curve(&format!("{keys}, interpolation: step"), |t| through(t, f64::floor));
    assert_curve(&format!("{keys}, interpolation: smooth"), |t| {
        through(t, |u| u * u * (3.0 - 2.0 * u))
    });
    // Control points that are evenly spaced in t make the Bézier curve a polynomial of t.
    assert_curve("curve: [(-3, 1), (-1, 5), (1, -2), (3, 0)], interpolation: bezier", |t| {
        let (u, v) = (between(t, -3.0, 3.0).clamp(0.0, 1.0), between(t, 3.0, -3.0).clamp(0.0, 1.0));
        v.powi(3) + 15.0 * u * v * v - 6.0 * u * u * v
    });
    assert_curve("curve: [(-2, -8, 12, 12), (2, 8, 12, 12)]", |t| t.clamp(-2.0, 2.0).powi(3));
    assert_curve("curve: [(-1, 0), (1, 2), (1, 7), (2, 8)]", |t| {
        if t < 1.0 { t.max(-1.0) + 1.0 } else { t.min(2.0) + 6.0 }
    });
}

#[test]
fn a_curve_of_many_keys_is_as_exact_as_one_of_few() {
    let keys =
        (-40..=40).map(|key: i32| format!("({}, {})", f64::from(key) / 8.0, key.rem_euclid(2)));
    assert_curve(&format!("curve: [{}]", Vec::from_iter(keys).join(", ")), |t| {
        1.0 - ((t * 8.0).rem_euclid(2.0) - 1.0).abs()
    });
}

#[test]
fn a_gradient_is_a_curve_for_each_channel() {
    assert_computes("gradient t: @x, gradient: [(-2, (1, 0, 4, 1)), (2, (0, 2, 4, 0))]", |a, _| {
        dvec3(1.0, 0.0, 4.0).lerp(dvec3(0.0, 2.0, 4.0), between(a.x, -2.0, 2.0).clamp(0.0, 1.0))
    });
    let nodes = "gradient t: 0.25, gradient: [(0, (0, 0, 0, 0)), (1, (4, 4, 4, 4))]; burst_emitter; color color: @gradient";
    assert_eq!(sketch(nodes).newborn()[0].color, DVec4::ONE);
}

#[test]
fn waves_have_their_shapes() {
    for shape in ["sine", "square", "triangle", "sawtooth"] {
        let wave = format!(
            "wave shape: {shape}, t: @x, frequency: 0.25, phase: 45, amplitude: 3, offset: 1, duty: 0.3"
        );
        assert_computes(&wave, |a, _| {
            let turn = (a.x / 4.0 + 0.125).rem_euclid(1.0);
            let swing = match shape {
                "sine" => (turn * TAU).sin(),
                "square" => (0.3 - turn).signum(),
                "triangle" => (turn * TAU).sin().asin() / (TAU / 4.0),
                _ => 2.0 * turn - 1.0,
            };
            DVec3::splat(1.0 + 3.0 * swing)
        });
    }
}
