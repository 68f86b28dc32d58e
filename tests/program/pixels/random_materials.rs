//! Seeded random materials: their pictures against the CPU, and their text against validators.

use super::offscreen::{Offscreen, SIDE};
use super::sketch::{Observed, sketch, with_shipped};
use crate::program::Sandbox;
use emberwire_runtime::Effect;
use emberwire_runtime::render::{Capabilities, Language, Shader};
use fastrand::Rng;
use glam::Vec3;
use std::process::Command;

/// Each `$` is a number.
const FORMS: &[&str] = &[
    "($ + $)",
    "($ - $)",
    "($ * $)",
    "($ / $)",
    "($ % $)",
    "mod(-abs($), 0.7)",
    "($ / floor($))",
    "pow($, $)",
    "pow($, floor(2 * $))",
    "sqrt($)",
    "log($)",
    "exp(min($, 2))",
    "sin($)",
    "cos($)",
    "tan($)",
    "asin($)",
    "acos($)",
    "atan2($, $)",
    "atan2(floor($), floor($))",
    "abs($)",
    "sign($)",
    "floor($)",
    "ceil($)",
    "round($)",
    "trunc($)",
    "fract($)",
    "min($, $)",
    "max($, $)",
    "clamp($, $, $)",
    "step($, $)",
    "smoothstep($, $, $)",
    "mix($, $, $)",
    "($ < $ ? $ : $)",
    "(floor($) == floor($))",
    "normalize((floor($), floor($), 0)).x",
    "length(($, $, 1))",
    "rotate(($, 1, 0), (1, 2, 3), $).y",
    "hsv($, 1, 1).g",
    "noise(($, $, 0.3))",
];
/// Nodes that take the number `$`, and the output that is used.
const NODES: &[(&str, &str)] = &[
    ("curve t: $, curve: [(-1, 2), (0, -1), (0.3, 1), (2, 0)]", ""),
    ("curve t: $, interpolation: smooth, curve: [(-1, 2), (0, -1), (0.3, 1), (2, 0)]", ""),
    ("noise position: $, octaves: 2", ".value"),
    ("cell_noise position: $", ".distance"),
    ("cell_noise position: $", ".edge"),
    ("cell_noise position: $", ".random"),
    ("remap value: $, from_max: 0.4, to_max: -2", ""),
];

/// `a` is a place within ±2, `b` a parameter, and `c` the result of a node.
fn formula(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let leaves =
            ["a.x", "a.y", "a.x", "a.y", "(a.x * a.y)", "b", "c", "lifetime", "0.37", "(-1.3)"];
        return random.choice(leaves).unwrap().into();
    }
    let mut parts = random.choice(FORMS).unwrap().split('$');
    let first = parts.next().unwrap().to_string();
    parts.fold(first, |text, part| {
        let depth = depth - 1 - random.u32(0..4).saturating_sub(2).min(depth - 1);
        text + &formula(random, depth) + part
    })
}

/// Nodes that make a `color` from a `uv`.
fn random_color(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (node, output) = NODES[seed as usize % NODES.len()];
    let [red, green, blue] = [3, 2, 1].map(|depth| formula(&mut random, depth));
    format!(
        "place = expression formula: (4 * a - 2), a: @uv; dial = parameter name: dial, default: 0.6
        slant = expression formula: (a.x + 0.3 * a.y), a: @place; inner = {}
        raw = expression formula: ({red}, {green} + c, {blue}), a: @place, b: @dial, c: @inner{output}
        color = expression formula: (0.5 + 0.5 * a / (1 + abs(a))), a: @raw",
        node.replace('$', "@slant")
    )
}

/// On a square that fills the picture.
fn as_material(color: &str) -> String {
    format!(
        "{color}; uv = expression formula: surface.uv; material color: @color
        burst_emitter count: 1, lifetime: 1.5; size size: 8
        sprite_renderer texture: square, material: @material"
    )
}

/// The color of a particle for every fourth pixel of every fourth row, moved by a part of a pixel.
fn on_the_cpu(color: &str, [right, down]: [f32; 2]) -> Vec<Vec3> {
    let nodes = format!(
        "{color}; burst_emitter count: 1024, lifetime: 1.5
        uv = expression formula: ((4 * (id % 32) + 0.5 + {right}, 4 * floor(id / 32) + 0.5 + {down}, 0) / {SIDE})
        set_attribute name: position, value: @color"
    );
    let particles = sketch(&nodes).play(1.0 / 60.0).last_system();
    particles.iter().map(|particle| particle.position.as_vec3()).collect()
}

/// Gives the share of the numbers that lie away from steps, and so were compared.
fn compare(screen: &mut Offscreen, color: &str, tolerance: f32) -> f32 {
    let picture = screen.sketch(&as_material(color));
    let [exact, around @ ..] =
        [[0.0, 0.0], [0.01, 0.003], [-0.01, -0.003], [-0.003, 0.01], [0.003, -0.01]]
            .map(|shift| on_the_cpu(color, shift));
    let mut compared = 0;
    for (index, channel) in (0..1024).flat_map(|index| (0..3).map(move |channel| (index, channel)))
    {
        let expected = exact[index][channel];
        if around.iter().all(|near| (near[index][channel] - expected).abs() < 0.002) {
            let found = picture.0[4 * (index / 32 * SIDE as usize + index % 32)][channel];
            assert!(
                (found - expected).abs() < tolerance,
                "{found} is not {expected} in channel {channel} at {index}: {color}"
            );
            compared += 1;
        }
    }
    compared as f32 / 3072.0
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EMBERWIRE_SEEDS").map_or(21, |count| count.parse().unwrap())
}

#[test]
fn the_picture_of_a_random_material_is_what_the_cpu_computes() {
    let mut screen = Offscreen::new();
    let shares = seeds().map(|seed| compare(&mut screen, &random_color(seed), 0.004));
    assert!(shares.sum::<f32>() > 0.9 * seeds().end as f32);
}

#[test]
fn what_has_no_result_is_zero_and_a_remainder_has_its_divisors_sign() {
    let mut screen = Offscreen::new();
    // At the middle of the right half, `a` is -1.5 and `b` is 0.
    let mut color = |formula: &str| {
        let nodes = format!(
            "low = expression formula: (-1.5 * floor(2 * a.x)), a: @uv; zero = expression formula: floor(a.y), a: @uv
            color = expression formula: (1 + {formula}), a: @low, b: @zero"
        );
        screen.sketch(&as_material(&nodes)).at(2.0, 0.0) - 1.0
    };
    assert_eq!(color("(a / b, sqrt(a), log(b))"), Vec3::ZERO);
    assert_eq!(color("(a ^ 0.5, b ^ a, normalize((b, b, b)).x)"), Vec3::ZERO);
    assert_eq!(color("(atan2(b, b), a % b, log(a))"), Vec3::ZERO);
    assert_eq!(color("(a % 2, -a % -2, fract(a / 2))"), Vec3::new(0.5, -0.5, 0.25));
}

#[test]
fn a_texture_reads_the_same_in_a_material_and_on_the_cpu() {
    let mut screen = Offscreen::new();
    for values in [
        "texture: swirls",
        "texture: swirls, encoding: linear, wrap: mirror",
        "texture: swirls, wrap: clamp, filter: nearest",
        "texture: cells",
    ] {
        let nodes = format!(
            "place = expression formula: (0.3 * a + (-0.13, 0.87, 0)), a: @uv; color = sample_texture uv: @place, {values}"
        );
        assert!(compare(&mut screen, &nodes, 0.012) > 0.9, "{values}");
    }
}

/// Materials with all that a shader can hold, on every renderer.
fn every_feature() -> Effect {
    let renderers = ["point", "line", "sprite", "trail", "ribbon", "ring", "mesh"];
    let renderers = renderers
        .map(|kind| format!("{kind}_renderer material: @material; {kind}_renderer blend: opaque;"));
    let nodes = format!(
        "flow = group file: flow.ron; sample_texture uv: @flow; glow = group file: contact_glow.ron
        burn = group file: dissolve.ron, color: @glow, pattern: @sample_texture.r
        wave = expression formula: (surface.normal * sin(surface.position.x + age) * surface.facing)
        material color: @burn, offset: @wave, normal: @sample_texture, distortion: @flow, lit: true, cull: back
        rate_emitter; springs layout: grid, columns: 2; {} ribbon_renderer columns: 2, blend: alpha",
        renderers.concat()
    );
    with_shipped(&nodes).effect()
}

#[test]
fn every_language_passes_a_validator() {
    let mut shaders = Vec::<Shader>::new();
    let mut plain = Capabilities::default();
    (plain.scene_depth, plain.scene_color, plain.srgb_target) = (false, false, true);
    let random = seeds().map(|seed| (sketch(&as_material(&random_color(seed))).effect(), plain));
    let mut compact = Capabilities::default();
    compact.compact = true;
    let whole =
        [Capabilities::default(), compact].map(|capabilities| (every_feature(), capabilities));
    for (effect, capabilities) in random.chain(whole) {
        effect.preview_draw_calls(capabilities, |_, call| shaders.push(call.shader.clone()));
    }
    assert!(shaders.len() >= 43, "{}", shaders.len());

    for shader in &shaders {
        let source = shader.source(Language::Wgsl);
        for text in [source.vertex, source.fragment] {
            let module = naga::front::wgsl::parse_str(&text)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
            naga::valid::Validator::new(Default::default(), naga::valid::Capabilities::empty())
                .validate(&module)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
        }
    }
    let sandbox = Sandbox::new();
    for language in [Language::Glsl330, Language::GlslEs300, Language::Hlsl] {
        for (stage, entry) in [("vert", "vertex_main"), ("frag", "fragment_main")] {
            let name = |(index, shader): (usize, &Shader)| {
                let (source, name) = (shader.source(language), format!("{index}.{stage}"));
                sandbox.write(&name, if stage == "vert" { source.vertex } else { source.fragment });
                name
            };
            let names = Vec::from_iter(shaders.iter().enumerate().map(name));
            // HLSL is compiled to SPIR-V, which links all the files of a call.
            let (together, flags) = match language {
                Language::Hlsl => (1, &["-D", "-V", "-Od", "-e", entry][..]),
                _ => (names.len(), &[][..]),
            };
            for names in names.chunks(together) {
                let mut command = Command::new("glslangValidator");
                let output = command.args(flags).args(names).current_dir(sandbox.path("")).output();
                let output = output.expect("glslangValidator is installed");
                assert!(
                    output.status.success(),
                    "{language:?}: {}",
                    String::from_utf8_lossy(&output.stdout)
                );
            }
        }
    }
}
