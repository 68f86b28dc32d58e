//! Erosion, the ramp of heat and the grid of pixels.

use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use glam::{DVec3, dvec3};

/// The result of the node `it` for 101 particles, at which `t` runs from 0 to 1.
fn swept(nodes: &str, output: &str) -> Vec<Vec<f64>> {
    let chain = "burst_emitter count: 101; point_source position: (0.33, -0.21, 0); size size: 1.7";
    let nodes = format!(
        "t = attribute name: fraction; {nodes}; {chain}; set_attribute name: found, value: @it.{output}"
    );
    sketch(&nodes).play(0.1).attribute("found")
}

#[test]
fn erosion_leaves_what_its_formula_says_and_at_last_nothing() {
    let it = "it = erode shape: 0.9, pattern: 0.75, roughness: 0.4, breakup: 0.6, amount: @t, softness: 0.2";
    let (values, coverages) = (swept(it, "value").concat(), swept(it, "coverage").concat());
    for (at, (value, coverage)) in (0..=100).zip(values.into_iter().zip(coverages)) {
        let amount = f64::from(at) / 100.0;
        let left = (0.8 - 0.15 * amount - amount * amount).max(0.0);
        let share = (left / 0.2).min(1.0);
        assert_near!(value, left, 1e-5);
        assert_near!(coverage, share * share * (3.0 - 2.0 * share), 1e-4);
    }
    let hard = swept("it = erode amount: @t, softness: 0", "coverage").concat();
    assert_eq!((&hard[..100], hard[100]), (&[1.0; 100][..], 0.0));
}

#[test]
fn erosion_follows_the_life_unless_it_is_wired() {
    let particles =
        sketch("erode; burst_emitter count: 1, lifetime: 2; scale factor: @erode; point_renderer");
    assert_near!(particles.after(1.0)[0].size, 0.1 * 0.75, 1e-5);
}

fn ramp(settings: &str) -> Vec<DVec3> {
    let it = format!("heat = mix a: 0, b: 1.5, t: @t; it = heat_color heat: @heat, {settings}");
    Vec::from_iter(swept(&it, "value").iter().map(|color| DVec3::from_slice(color)))
}

#[test]
fn heat_brightens_any_color_from_a_dark_edge_through_itself_to_white() {
    for color in [dvec3(1.0, 0.25, 0.0), dvec3(0.1, 0.4, 2.0), DVec3::splat(0.5), DVec3::Y] {
        let settings = format!("color: ({}, {}, {}, 0), glow: 4", color.x, color.y, color.z);
        let (ramp, peak) = (ramp(&settings), color.max_element());
        assert!(
            ramp.array_windows().all(|[cool, hot]| (hot - cool).min_element() > -1e-5),
            "{color}"
        );
        assert_near!(ramp[0].max_element(), 0.2 * peak, 1e-5);
        assert!(ramp[100].min_element() > 0.69 * 4.0 * peak, "{color}");
        let it = format!("it = heat_color heat: 0.33333333, alpha: 0.5, {settings}");
        let middle = &swept(&it, "value")[0];
        assert_near!(DVec3::from_slice(middle), color, 1e-5);
        assert_eq!(middle[3], 0.5);
    }
    assert_eq!(ramp("color: 0"), [DVec3::ZERO; 101]);
}

#[test]
fn bands_leave_as_many_colors_however_hot_it_gets() {
    for bands in [1, 2, 5] {
        let mut colors = ramp(&format!("bands: {bands}"));
        colors.dedup();
        assert_eq!(colors.len(), bands);
    }
}

#[test]
fn pixels_lie_on_the_effects_grid_wherever_the_sprite_is() {
    let it = "uv = mix a: (0, 0, 0), b: (1, 1, 0), t: @t; it = pixelate uv: @uv, pixel:";
    let place = |u: f64, v: f64| dvec3(0.33 + 1.7 * (u - 0.5), -0.21 - 1.7 * (v - 0.5), 0.0);
    for (at, uv) in (0..=100).zip(swept(&format!("{it} 0.123"), "value")) {
        let own = place(f64::from(at) / 100.0, f64::from(at) / 100.0);
        assert_near!(
            place(uv[0], uv[1]),
            (((own / 0.123).floor() + 0.5) * 0.123).with_z(0.0),
            1e-5
        );
    }
    assert_near!(swept(&format!("{it} 0"), "value")[37][1], 0.37, 1e-6);
}
