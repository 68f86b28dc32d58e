//! Materials on every renderer, the surface's values, and the shipped groups.

use super::offscreen::{Offscreen, assert_color, assert_within, graph};
use super::sketch::{Sketch, sketch, with_shipped};
use super::switches::each_renderer;
use crate::program::Sandbox;
use emberwire_nodes::Graph;
use emberwire_runtime::render::{Capabilities, Language};
use glam::Vec3;

/// 4 m wide, and at the origin.
const SQUARE: &str = "burst_emitter count: 1, lifetime: 100; size size: 4";
const BALL: &str = "mesh_renderer mesh: sphere, lit: false, blend: opaque, material: @material";

fn square(nodes: &str) -> String {
    format!("{nodes}; {SQUARE}; sprite_renderer texture: square, material: @material")
}

fn colored(formula: &str) -> String {
    format!("it = expression formula: {formula}; material color: @it")
}

/// A chain of [`each_renderer`], with these nodes' `material` on its renderer.
fn with_material(chain: &[String], nodes: &str) -> Sketch {
    let mut graph =
        Graph::from_ron(&graph(&Vec::from_iter(chain.iter().map(String::as_str)))).unwrap();
    graph.nodes.last_mut().unwrap().wires.insert("material".into(), "material".into());
    graph.nodes.extend(sketch(nodes).graph.nodes);
    Sketch::of(graph)
}

#[test]
fn every_renderer_takes_a_material_with_its_particles_numbers_under_every_blend() {
    let mut screen = Offscreen::new();
    screen.stage.background = [0.5; 3];
    let nodes = "set = parameter name: green, default: 0.25
        it = expression formula: rgba(surface.color.b, a, lifetime > 0.5, surface.color.a), a: @set
        material color: @it";
    // The material's color is (0.75, 0.25, 1, 0.5).
    for (blend, expected) in [
        ("additive", [0.875, 0.625, 1.0]),
        ("alpha", [0.625, 0.375, 0.75]),
        ("premultiplied", [1.0, 0.5, 1.25]),
        ("multiply", [0.4375, 0.3125, 0.5]),
    ] {
        for chain in each_renderer("(0, 0, 0.75, 0.5)", &format!(r#""blend": "{blend}""#)) {
            let found = screen.picture(&with_material(&chain, nodes).play(1.0 / 60.0)).at(0.3, 0.1);
            assert!(found.abs_diff_eq(expected.into(), 0.03), "{found}: {chain:?}");
        }
    }
}

#[test]
fn a_material_with_nothing_wired_changes_no_picture() {
    let mut screen = Offscreen::new();
    let wall = "burst_emitter count: 1; point_source position: (0, 0, -0.5); size size: 20
        color color: (0, 0, 0.2, 1); sprite_renderer texture: square, blend: opaque";
    for renderer in [
        "sprite_renderer texture: smoke, start_frame: 5.5, softness: 1, blend: alpha",
        "sprite_renderer texture: ring, blend: opaque",
        "mesh_renderer mesh: sphere, blend: opaque",
    ] {
        let start = format!(
            "{wall}; material; point_light position: (3, 3, 3), intensity: 9; {SQUARE}; lit; {renderer}"
        );
        let [plain, with] =
            ["", ", material: @material"].map(|end| screen.sketch(&format!("{start}{end}")));
        assert!(plain.total() > 0.1, "{renderer}");
        assert!(plain.0.iter().zip(&with.0).all(|(a, b)| a.abs_diff_eq(*b, 0.004)), "{renderer}");
    }
}

#[test]
fn each_particle_brings_its_own_sixteen_numbers_through_the_sort() {
    // Number k of particle i is (i + 1) · (k + 1) / 64, and shows in the k-th stripe.
    let stripes = Vec::from_iter(
        (1..=16).map(|k| format!("(ceil(16 * surface.uv.x) == {k}) * ((id + 1) * {k} / 64)")),
    );
    let nodes = format!(
        "{}; burst_emitter count: 3; where = expression formula: (0, 2.5 * id - 2.5, -0.01 * (id % 2))
        point_source position: @where; size size: 2
        sprite_renderer texture: square, blend: alpha, material: @material",
        colored(&stripes.join(" + "))
    );
    let picture = Offscreen::new().sketch(&nodes);
    for (particle, stripe) in
        (0..3_u8).flat_map(|particle| (0..16_u8).map(move |stripe| (particle, stripe)))
    {
        let (particle, stripe) = (f32::from(particle), f32::from(stripe));
        let found = picture.at((stripe + 0.4) / 8.0 - 1.0, 2.5 * particle - 2.5);
        assert_color(found, [(particle + 1.0) * (stripe + 1.0) / 64.0; 3]);
    }
}

#[test]
fn the_surface_tells_where_it_is() {
    let mut screen = Offscreen::new();
    // The pixel's middle is 1/32 m to the right and down of (1, 1).
    let mut at = |formula| screen.sketch(&square(&colored(formula))).at(1.0, 1.0);
    assert_color(at("surface.uv"), [0.7578, 0.2578, 0.0]);
    assert_color(at("surface.screen"), [0.6289, 0.3789, 0.0]);
    assert_color(at("surface.position"), [1.03125, 0.96875, 0.0]);
    assert_color(at("surface.normal"), [0.0, 0.0, 1.0]);
    assert_color(at("surface.facing"), [10.0 / 102.0_f32.sqrt(); 3]);
    let wall = "burst_emitter count: 1; point_source position: (0, 0, -2); size size: 20
        color color: (0, 0, 0, 1); sprite_renderer texture: square, blend: opaque";
    let gap = screen.sketch(&format!("{wall}; {}", square(&colored("surface.gap"))));
    assert_color(gap.at(0.0, 0.0), [2.0; 3]);
}

#[test]
fn an_offset_moves_vertices_and_a_cull_hides_faces() {
    let mut screen = Offscreen::new();
    let swollen = "out = expression formula: 0.5 * surface.normal; material offset: @out";
    let [plain, larger] = ["material", swollen]
        .map(|nodes| screen.sketch(&format!("{nodes}; {SQUARE}; {BALL}")).extent().x);
    // A ball of radius r, seen from 10 m, spans 2r / √(1 − r²/100).
    assert_within(plain, 4.08, 0.03);
    assert_within(larger, 5.16, 0.03);
    let moved = screen.sketch(&square("material offset: (1, -0.5, 0)")).center(0);
    assert!(moved.abs_diff_eq([1.0, -0.5].into(), 0.01), "{moved}");

    for (cull, depth) in [("none", 4.0), ("back", 4.0), ("front", 0.0)] {
        let nodes =
            format!("{}, cull: {cull}; {SQUARE}; {BALL}", colored("surface.position.z + 2"));
        assert!((screen.sketch(&nodes).at(0.0, 0.0).x - depth).abs() < 0.1, "{cull}");
    }
}

#[test]
fn a_normal_turns_a_lit_surface_toward_a_sun() {
    let mut screen = Offscreen::new();
    let mut lit = |normal: &str| {
        let lights = "sun_light direction: (-0.6, -0.48, -0.64), shadows: false; ambient_light intensity: 0.0001";
        screen
            .sketch(&square(&format!("{lights}; material lit: true, normal: {normal}")))
            .at(0.0, 0.0)
    };
    assert_color(lit("(0.5, 0.5, 1)"), [0.64; 3]);
    assert_color(lit("(0.8, 0.5, 0.9)"), [0.6 * 0.6 + 0.8 * 0.64; 3]);
    assert_color(lit("(0.5, 0.2, 0.9)"), [-0.6 * 0.48 + 0.8 * 0.64; 3]);
}

#[test]
fn a_dissolve_takes_its_share_of_a_sprite_and_glows_at_the_edge() {
    let mut screen = Offscreen::new();
    let mut dissolved = |values: &str| {
        screen.sketch(&square(&format!(
            "it = group file: dissolve.ron, {values}; material color: @it"
        )))
    };
    for (amount, area) in [(0.0, 16.0), (0.25, 12.0), (0.75, 4.0), (1.0, 0.0)] {
        let left = dissolved(&format!("amount: {amount}, edge: 0, softness: 0")).total();
        assert!((left - area).abs() < 0.5, "{left} at {amount}");
    }
    let brightest = |amount| dissolved(amount).0.iter().map(|pixel| pixel.x).fold(0.0, f32::max);
    let [whole, half] = ["amount: 0", "amount: 0.5"].map(brightest);
    assert!(whole == 1.0 && half > 3.0, "{whole}, {half}");
}

#[test]
fn the_uv_groups_give_their_closed_forms() {
    let mut screen = Offscreen::new();
    // The uv there is 3/4 and 1/4, and half a pixel more.
    let mut uv = |group: &str| {
        let nodes = square(&format!("it = group file: {group}; material color: @it"));
        screen.picture(&with_shipped(&nodes).play(0.5)).at(1.0, 1.0)
    };
    assert_color(uv("scroll.ron, tiling: (2, 4, 0), speed: (1, 0.5, 0)"), [2.0156, 1.2813, 0.0]);
    assert_color(uv("rotate_uv.ron, angle: 45, speed: 90"), [0.7422, 0.7578, 0.0]);
    assert_color(uv("polar_uv.ron"), [0.13, 0.7075, 0.0]);
    assert_color(uv("flow.ron, map: (1, 0.25, 0, 1), strength: 0.2"), [0.9578, 0.1578, 0.0]);
}

#[test]
fn fresnel_a_gradient_map_and_a_contact_glow_give_their_closed_forms() {
    let mut screen = Offscreen::new();
    let rim = screen.sketch(&format!(
        "it = group file: fresnel.ron, power: 2; material color: @it; {SQUARE}; {BALL}"
    ));
    // The ray to x passes the center at 10x / √(100 + x²).
    let sine: f32 = 10.0 * 1.53125 / 102.345_f32.sqrt() / 2.0;
    assert_within(rim.at(1.5, 0.0).x, (1.0 - (1.0 - sine * sine).sqrt()).powi(2), 0.1);

    let map = "it = group file: gradient_map.ron, value: 0.25, gradient: [(0, (1, 0, 0, 1)), (1, (0, 0, 2, 1))]";
    assert_color(
        screen.sketch(&square(&format!("{map}; material color: @it"))).at(0.0, 0.0),
        [0.75, 0.0, 0.5],
    );

    let wall = "burst_emitter count: 1; point_source position: (0, 0, -1); size size: 20
        color color: (0, 0, 0, 1); sprite_renderer texture: square, blend: opaque";
    let glow =
        "it = group file: contact_glow.ron, distance: 2, glow: (5, 1, 1, 1); material color: @it";
    let found = screen.sketch(&format!("{wall}; {}", square(glow))).at(0.0, 0.0);
    assert_color(found, Vec3::ONE.lerp(Vec3::new(5.0, 1.0, 1.0), 0.25).into());
}

#[test]
fn the_command_prints_the_runtimes_shaders_and_no_users_name() {
    let nodes = "own_name = parameter name: own_name; set = set_attribute name: own_heat
        it = expression formula: surface.uv * a * own_heat, a: @own_name; material color: @it";
    let graph = sketch(&format!("burst_emitter; {nodes}; sprite_renderer material: @material"));
    let sandbox = Sandbox::new();
    sandbox.write("effect.ron", graph.graph.to_ron());
    for (name, language) in [
        ("glsl330", Language::Glsl330),
        ("glsl-es300", Language::GlslEs300),
        ("wgsl", Language::Wgsl),
        ("hlsl", Language::Hlsl),
    ] {
        let printed = sandbox.run(&format!("shaders effect.ron --language {name}")).success();
        let mut sources = Vec::new();
        graph.effect().preview_draw_calls(Capabilities::default(), |_, call| {
            sources.push(call.shader.source(language));
        });
        let [source] = &sources[..] else { panic!("{} shaders", sources.len()) };
        assert!(printed.contains(&source.vertex) && printed.contains(&source.fragment));
        assert!(!printed.contains("own_name") && !printed.contains("own_heat"));
    }
    for (flag, is_compact) in [("", false), (" --compact", true)] {
        let printed = sandbox.run(&format!("shaders orbit --language wgsl{flag}")).success();
        assert_eq!(printed.contains("fn ew_trail_vertex("), is_compact);
    }
    sandbox.run("shaders effect.ron --language metal").fails(2, &["wgsl"]);
}
