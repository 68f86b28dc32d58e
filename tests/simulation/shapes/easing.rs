//! The easing functions, in their textbook forms.

use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use glam::{dvec3, dvec4};
use std::f64::consts::{PI, TAU};

fn bounce_out(t: f64) -> f64 {
    let (center, floor) = match t * 2.75 {
        ..1.0 => (0.0, 0.0),
        ..2.0 => (1.5, 0.75),
        ..2.5 => (2.25, 0.9375),
        _ => (2.625, 0.984375),
    };
    (t * 2.75 - center).powi(2) + floor
}

fn ease_in(shape: &str, t: f64) -> f64 {
    match shape {
        "quadratic" => t * t,
        "cubic" => t.powi(3),
        "quartic" => t.powi(4),
        "sine" => 1.0 - (t * PI / 2.0).cos(),
        "exponential" => (10.0 * t - 10.0).exp2(),
        "back" => t * t * (2.70158 * t - 1.70158),
        "elastic" => -(10.0 * t - 10.0).exp2() * ((10.0 * t - 10.75) * TAU / 3.0).sin(),
        _ => 1.0 - bounce_out(1.0 - t),
    }
}

/// At 41 places from −0.5 to 1.5.
fn eased(settings: &str) -> Vec<f64> {
    let nodes = format!(
        "f = attribute name: fraction; t = mix a: -0.5, b: 1.5, t: @f; ease t: @t, {settings}
        burst_emitter count: 41; set_attribute name: eased, value: @ease"
    );
    sketch(&nodes).play(0.1).attribute("eased").concat()
}

#[test]
fn each_shape_and_mode_follows_its_formula_and_ends_exactly() {
    for shape in
        ["quadratic", "cubic", "quartic", "sine", "exponential", "back", "elastic", "bounce"]
    {
        let modes =
            ["in", "out", "in_out"].map(|mode| eased(&format!("shape: {shape}, mode: {mode}")));
        for found in &modes {
            assert_eq!([found[0], found[9], found[31], found[40]], [0.0, 0.0, 1.0, 1.0], "{shape}");
        }
        for at in 11..30 {
            let t = (at - 10) as f64 / 20.0;
            assert_near!(modes[0][at], ease_in(shape, t), 2e-3, "{shape} in at {t}");
            assert_near!(modes[1][at], 1.0 - ease_in(shape, 1.0 - t), 2e-3, "{shape} out at {t}");
            assert_near!(modes[2][at], 1.0 - modes[2][40 - at], 1e-4, "{shape} in_out at {t}");
            // These two have constants of their own in this mode.
            if t < 0.5 && !["back", "elastic"].contains(&shape) {
                assert_near!(modes[2][at], ease_in(shape, 2.0 * t) / 2.0, 2e-3, "{shape} at {t}");
            }
        }
    }
}

#[test]
fn with_no_t_it_eases_vectors_and_colors_over_the_life() {
    let nodes =
        "place = ease from: (4, 0, 0), to: (0, 8, 0); shade = ease from: (1, 0, 0, 1), to: 0
        burst_emitter count: 1, lifetime: 2; set_attribute name: position, value: @place, when: step
        tint color: @shade; point_renderer";
    let instance = sketch(nodes).at(1000).play(1.0);
    assert_near!(instance.last_system()[0].position, dvec3(1.0, 6.0, 0.0), 0.01);
    let list = crate::strips::drawn(&instance);
    let emberwire_runtime::Geometry::Points { particles, .. } =
        list.batches().next().unwrap().geometry
    else {
        panic!()
    };
    assert_near!(
        glam::Vec4::from(particles[0].color).as_dvec4().with_w(0.0),
        dvec4(0.25, 0.0, 0.0, 0.0),
        1e-4
    );
}
