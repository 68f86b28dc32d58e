//! `emberwire render` frames all that is drawn, and little else.

use super::offscreen::{ONE, graph};
use crate::program::{Sandbox, repository};

/// Asserts that what is drawn touches no edge, and spans much of the width or the height.
#[track_caller]
fn assert_framed(sandbox: &Sandbox, nodes: &[&str], flags: &str) {
    sandbox.write("it.ron", graph(nodes));
    let look = "--seconds 1 --bloom 0 --background #000000";
    sandbox.run(&format!("render it.ron -o it.png {look} {flags}")).success();
    let picture = image::open(sandbox.path("it.png")).unwrap().into_rgb8();
    let is_red = |pixel: &image::Rgb<u8>| pixel[0] > pixel[2].saturating_add(30);
    let red = || picture.enumerate_pixels().filter(|(.., pixel)| is_red(pixel));
    let sides = [picture.width(), picture.height()];
    let spans = [0, 1].map(|axis| {
        let places = || red().map(|(x, y, _)| [x, y][axis]);
        let (Some(low), Some(high)) = (places().min(), places().max()) else {
            panic!("nothing shows of {nodes:?} with {flags}");
        };
        assert!(low > 0 && high < sides[axis] - 1, "{nodes:?} is cut off with {flags}");
        (high - low + 1) as f32 / sides[axis] as f32
    });
    assert!(spans[0].max(spans[1]) > 0.45, "{nodes:?} spans {spans:?} with {flags}");
}

const RED: &str = r#"color "color": (1, 0, 0)"#;
const MESH: &str = r#"mesh_renderer "mesh": "it.obj", "lit": false, "blend": "opaque""#;

#[test]
fn a_mesh_is_framed_with_its_offset_turn_and_scale() {
    let sandbox = Sandbox::new();
    let mesh = std::fs::read(repository("tests/cases/assets/off_centre.obj")).unwrap();
    sandbox.write("it.obj", mesh);
    let turned = r#"spin "axis": (0, 0, 1), "angle": 200"#;
    let stretched = format!(r#"{MESH}, "scale": (1, 9, 1)"#);
    for size in ["96x54", "32x160", "160x32"] {
        assert_framed(&sandbox, &[ONE, RED, MESH], &format!("--size {size}"));
        assert_framed(&sandbox, &[ONE, RED, turned, &stretched], &format!("--size {size}"));
    }
}

#[test]
fn huge_tiny_flat_and_distant_meshes_are_framed() {
    let sandbox = Sandbox::new();
    for (side, offset) in [(1e6, 0.0), (1e-4, 0.0), (1.0, 0.0), (2.0, 3e4), (2.0, -50.0)] {
        // A square in the plane of the ground, and a vertex that no face uses.
        let vertex =
            |(x, z): (f64, f64)| format!("v {} {offset} {}\n", offset + x * side, z * side);
        let corners = [(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0), (90.0, 0.0)];
        sandbox.write("it.obj", corners.map(vertex).concat() + "f 1 2 3 4\n");
        assert_framed(&sandbox, &[ONE, RED, r#"size "size": 1"#, MESH], "--size 96x96");
    }
}

#[test]
fn sprites_streaks_and_strips_are_framed_to_their_ends() {
    let sandbox = Sandbox::new();
    let (large, fast) = (r#"size "size": 2"#, r#"velocity "velocity": (9, 3, 0)"#);
    let turned = r#"spin "angle": 45"#;
    let sprite = |values: &str| format!(r#"sprite_renderer "texture": "square", {values}"#);
    for nodes in [
        [turned, &sprite("")],
        [fast, &sprite(r#""width": 12"#)],
        [fast, &sprite(r#""facing": "velocity", "stretch": 2"#)],
        [turned, &sprite(r#""facing": "fixed", "normal": (0, 1, 1), "height": 4"#)],
        [fast, r#"line_renderer "length": 0.9"#],
        [fast, r#"trail_renderer "length": 1"#],
    ] {
        let nodes = [&[ONE, RED, large][..], &nodes].concat();
        assert_framed(&sandbox, &nodes, "--size 96x96 --no-ground --exposure 3");
    }
}
