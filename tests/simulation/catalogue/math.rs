//! Arithmetic against its plain meaning, wherever it runs: in the compiler, once per step, and
//! for each particle on each SIMD level.

use crate::measure::{assert_near, is_finite};
use crate::sketch::{Observed, REGISTRY, sketch};
use emberwire_runtime::SimdLevel;
use glam::{DQuat, DVec3, dvec3};

/// Asserts what the node `result` gives, where `a` and `b` are vectors and `x`, `y` and `z` are the
/// components of `a`. A number counts as three equal ones.
#[track_caller]
pub fn assert_computes(result: &str, meaning: impl Fn(DVec3, DVec3) -> DVec3) {
    let result =
        result.replace("@x", "@split.x").replace("@y", "@split.y").replace("@z", "@split.z");
    let check = |inputs: &str, level| {
        let mut instance = sketch(&format!(
            "burst_emitter count: 67; {inputs}; split vector: @a; result = {result}
             set_attribute name: position, value: @a; set_attribute name: b, value: @b
             set_attribute name: color, value: @result"
        ))
        .play(0.0);
        instance.set_simd(level);
        instance.run_steps(1);
        for (particle, b) in instance.last_system().iter().zip(instance.attribute("b")) {
            let (a, b) = (particle.position, DVec3::from_slice(&b));
            let expected = meaning(a, b);
            let tolerance = 1e-5 * (1.0 + expected.length());
            assert_near!(particle.color.truncate(), expected, tolerance, "{result} of {a}, {b}");
        }
        instance.state_hash()
    };
    let draws = "p = random min: (-5, -5, -5), max: 5; q = random min: (-5, -5, -5), max: 5";
    // Whole numbers bring zeros, ties and the ends of pieces.
    for operation in ["add", "round"] {
        let inputs = format!(
            "{draws}; a = math operation: {operation}, a: @p; b = math operation: {operation}, a: @q"
        );
        assert_eq!(check(&inputs, SimdLevel::Baseline), check(&inputs, SimdLevel::Best));
    }
    check("a = vector value: (-2.5, 0, 1.75); b = vector value: (2, 0, -0.5)", SimdLevel::Best);
    let parameters = "a = parameter name: a, default: (-2.5, 0, 1.75); b = parameter name: b, default: (2, 0, -0.5)";
    check(parameters, SimdLevel::Best);
}

#[track_caller]
fn assert_all_operations<T>(kind: &str, tested: &[(&str, T)]) {
    let declared = &REGISTRY.get(kind).unwrap().find_input("operation").unwrap().choices;
    assert_eq!(*declared, Vec::from_iter(tested.iter().map(|(name, _)| *name)));
}

fn or_zero(number: f64) -> f64 {
    if number.is_finite() { number } else { 0.0 }
}

type Meaning<T, R> = (&'static str, fn(T, T) -> R);

#[test]
fn math_has_its_plain_meaning_and_gives_zero_for_no_result() {
    let operations: [Meaning<f64, f64>; 21] = [
        ("add", |a, b| a + b),
        ("subtract", |a, b| a - b),
        ("multiply", |a, b| a * b),
        ("divide", |a, b| a / b),
        ("power", f64::powf),
        ("minimum", f64::min),
        ("maximum", f64::max),
        ("modulo", |a, b| (a % b + b) % b),
        ("arctangent", f64::atan2),
        ("absolute", |a, _| a.abs()),
        ("negate", |a, _| -a),
        ("sign", |a, _| a / a.abs()),
        ("floor", |a, _| a.floor()),
        ("ceiling", |a, _| a.ceil()),
        ("round", |a, _| if a.rem_euclid(1.0) < 0.5 { a.floor() } else { a.ceil() }),
        ("fraction", |a, _| a.rem_euclid(1.0)),
        ("square_root", |a, _| a.sqrt()),
        ("sine", |a, _| a.sin()),
        ("cosine", |a, _| a.cos()),
        ("exponential", |a, _| a.exp()),
        ("logarithm", |a, _| a.ln()),
    ];
    assert_all_operations("math", &operations);
    for (name, meaning) in operations {
        assert_computes(&format!("math operation: {name}, a: @a, b: @b"), |a, b| {
            [0, 1, 2].map(|axis| or_zero(meaning(a[axis], b[axis]))).into()
        });
    }
}

#[test]
fn sine_cosine_and_floor_hold_far_from_zero() {
    let functions: [Meaning<f64, f64>; 3] =
        [("sine", |a, _| a.sin()), ("cosine", |a, _| a.cos()), ("floor", |a, _| a.floor())];
    for (name, meaning) in functions {
        for level in [SimdLevel::Baseline, SimdLevel::Best] {
            let reach = if name == "floor" { "(1e4, 1e7, 1e12)" } else { "(3, 300, 30000)" };
            let mut instance = sketch(&format!(
                "burst_emitter count: 2000; box_source size: {reach}; attribute name: position
                 math operation: {name}, a: @attribute; set_attribute name: color, value: @math"
            ))
            .play(0.0);
            instance.set_simd(level);
            instance.run_steps(1);
            for particle in instance.last_system() {
                let expected = particle.position.map(|a| meaning(a, 0.0));
                assert_near!(particle.color.truncate(), expected, 1e-6, "{name}");
            }
        }
    }
}

#[test]
fn vector_math_has_its_plain_meaning() {
    let operations: [Meaning<DVec3, DVec3>; 9] = [
        ("length", |a, _| DVec3::splat(a.length())),
        ("normalize", |a, _| a.normalize_or_zero()),
        ("distance", |a, b| DVec3::splat(a.distance(b))),
        ("dot", |a, b| DVec3::splat(a.dot(b))),
        ("cross", DVec3::cross),
        ("project", DVec3::project_onto),
        ("reflect", |a, b| a.reflect(b.normalize())),
        ("angle", |a, b| DVec3::splat(a.angle_between(b).to_degrees())),
        ("rotate", |a, b| DQuat::from_scaled_axis(b.map(f64::to_radians)) * a),
    ];
    assert_all_operations("vector_math", &operations);
    for (name, meaning) in operations {
        assert_computes(&format!("vector_math operation: {name}, a: @a, b: @b"), meaning);
    }
}

#[test]
fn comparisons_give_one_or_zero() {
    let operations: [Meaning<f64, bool>; 8] = [
        ("less", |a, b| a < b),
        ("less_or_equal", |a, b| a <= b),
        ("greater", |a, b| a > b),
        ("greater_or_equal", |a, b| a >= b),
        ("equal", |a, b| a == b),
        ("not_equal", |a, b| a != b),
        ("and", |a, b| a != 0.0 && b != 0.0),
        ("or", |a, b| a != 0.0 || b != 0.0),
    ];
    assert_all_operations("compare", &operations);
    for (name, meaning) in operations {
        let compare = format!("compare operation: {name}, a: @x, b: @y");
        assert_computes(&compare, |a, _| DVec3::splat(meaning(a.x, a.y).into()));
    }
}

#[test]
fn values_are_combined_mixed_mapped_and_selected() {
    assert_computes("combine x: @z, y: @x, z: @y", |a, _| dvec3(a.z, a.x, a.y));
    assert_computes("mix a: @b, b: 7, t: @x", |a, b| b.lerp(DVec3::splat(7.0), a.x));
    assert_computes("select condition: @y, if_true: @b, if_false: 9", |a, b| {
        if a.y == 0.0 { DVec3::splat(9.0) } else { b }
    });
    let remap = "remap value: @x, from_min: 3, from_max: -1, to_min: 2, to_max: @b";
    let mapped = |share: f64, b: DVec3| DVec3::splat(2.0).lerp(b, share);
    assert_computes(remap, |a, b| mapped(((3.0 - a.x) / 4.0).clamp(0.0, 1.0), b));
    assert_computes(&format!("{remap}, clamp: false"), |a, b| mapped((3.0 - a.x) / 4.0, b));
}

#[test]
fn hsv_follows_the_six_sectors() {
    assert_computes("hsv hue: @x, saturation: 0.75, value: 2", |a, _| {
        let sixths = a.x.rem_euclid(1.0) * 6.0;
        let (high, low) = (2.0, 0.5);
        let (rising, falling) = (low + 1.5 * sixths.fract(), high - 1.5 * sixths.fract());
        DVec3::from(match sixths as u32 {
            0 => [high, rising, low],
            1 => [falling, high, low],
            2 => [low, high, rising],
            3 => [low, falling, high],
            4 => [rising, low, high],
            _ => [high, low, falling],
        })
    });
}

#[test]
fn no_value_on_any_input_puts_nan_or_infinity_into_a_particle() {
    // Zero, overflow and the difference of two overflows, for each particle and for each step.
    let hostile = "zero = random max: 0; huge = random min: -1e15, max: 1e15
        huge2 = math operation: multiply, a: @huge, b: @huge; huge4 = math operation: multiply, a: @huge2, b: @huge2
        huge5 = math operation: multiply, a: @huge4, b: @huge; nan = math a: @huge4, b: @huge5
        none = parameter name: none; most = parameter name: most, default: 1e15
        more = math operation: multiply, a: @most, b: @most; least = math operation: negate, a: @more";
    let kinds = REGISTRY.kinds().filter(|kind| kind.find_input("particles").is_some());
    for kind in kinds {
        for (each, all) in [("zero", "none"), ("huge5", "more"), ("nan", "least")] {
            let inputs =
                kind.inputs.iter().filter(|input| input.wirable && input.port_type.is_value());
            let wires: String = inputs
                .map(|input| {
                    format!("{}: @{}, ", input.name, if input.per_step { all } else { each })
                })
                .collect();
            let nodes = format!(
                "{hostile}; burst_emitter count: 9; sphere_source; random_velocity; gravity; point_light
                 {} {wires}; sprite_renderer facing: velocity, stretch: 1",
                kind.name
            );
            let mut instance = sketch(&nodes).play(0.0);
            for _ in 0..4 {
                instance.advance(0.04);
                assert!(
                    is_finite(&instance),
                    "{} {wires}: {:?}",
                    kind.name,
                    instance.last_system()
                );
            }
        }
    }
}
