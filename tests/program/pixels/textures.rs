//! Texture files and flipbooks.

use super::offscreen::{ONE, Offscreen, Picture, assert_color, assert_within, graph};
use crate::program::Sandbox;
use emberwire_nodes::{Compiler, Graph, Severity};
use emberwire_runtime::Effect;
use image::{DynamicImage, GrayImage, ImageBuffer, Luma, Rgb, RgbImage, Rgba, RgbaImage};

/// A sprite with a file that is in the sandbox, after this many steps.
fn show(screen: &mut Offscreen, sandbox: &Sandbox, size: f32, values: &str, steps: u64) -> Picture {
    let nodes = [ONE, &format!(r#"size "size": {size}"#), &format!("sprite_renderer {values}")];
    sandbox.write("effect.ron", graph(&nodes));
    let mut instance = Effect::load(sandbox.path("effect.ron")).unwrap().spawn();
    instance.run_steps(steps);
    screen.picture(&instance)
}

#[test]
fn files_of_every_kind_are_read_as_srgb() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    let images: [(&str, DynamicImage); 3] = [
        ("gray.png", GrayImage::from_pixel(3, 5, Luma([128])).into()),
        ("deep.png", ImageBuffer::from_pixel(8, 8, Rgb([128 * 257_u16; 3])).into()),
        ("photo.jpg", RgbImage::from_pixel(16, 16, Rgb([128; 3])).into()),
    ];
    for (name, image) in images {
        image.save(sandbox.path(name)).unwrap();
        let picture = show(&mut screen, &sandbox, 4.0, &format!(r#""texture": "{name}""#), 1);
        assert_color(picture.at(0.0, 0.0), [0.216; 3]);
    }
}

#[test]
fn clear_black_pixels_leave_no_dark_fringe_and_mipmaps_average_light() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    let stripes = RgbaImage::from_fn(64, 64, |x, _| Rgba([if x % 2 == 0 { 255 } else { 0 }; 4]));
    stripes.save(sandbox.path("stripes.png")).unwrap();
    let values = r#""texture": "stripes.png", "blend": "alpha""#;
    let small = show(&mut screen, &sandbox, 0.7, values, 1);
    for right in [-0.2, -0.1, 0.0, 0.15] {
        assert_within(small.at(right, 0.0).x, 0.5, 0.02);
    }
    screen.stage.background = [1.0; 3];
    for size in [0.7, 7.3] {
        let picture = show(&mut screen, &sandbox, size, values, 1);
        assert!(picture.0.iter().all(|pixel| pixel.x > 0.985), "at {size} m");
    }
}

#[test]
fn a_flipbook_plays_in_rows_from_the_top_left_and_blends_its_frames() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]];
    let book = RgbImage::from_fn(16, 16, |x, y| Rgb(colors[(y / 8 * 2 + x / 8) as usize]));
    book.save(sandbox.path("book.png")).unwrap();
    let cases = [
        (15, true, [0.75, 0.25, 0.0]),
        (15, false, [1.0, 0.0, 0.0]),
        (150, false, [0.0, 0.0, 1.0]),
        (210, true, [1.0, 0.5, 0.5]),
    ];
    for (steps, blend, expected) in cases {
        let values = format!(
            r#""texture": "book.png", "columns": 2, "rows": 2, "frame_rate": 1, "blend_frames": {blend}"#
        );
        let picture = show(&mut screen, &sandbox, 4.0, &values, steps);
        for corner in [-1.99, 0.0, 1.99] {
            assert_color(picture.at(corner, corner), expected);
        }
    }
}

#[test]
fn a_missing_or_broken_texture_is_an_error_on_its_node_with_a_placeholder() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    sandbox.write("broken.png", b"\x89PNG\r\n\x1a\n and no more");
    for name in ["missing.png", "broken.png"] {
        let text =
            graph(&[ONE, r#"size "size": 4"#, &format!(r#"sprite_renderer "texture": "{name}""#)]);
        let compilation = Compiler::default()
            .compile(&Graph::from_ron(&text).unwrap(), &sandbox.path("effect.ron"));
        let [error] = &compilation.diagnostics[..] else { panic!("{:?}", compilation.diagnostics) };
        assert_eq!(
            (error.severity, error.node.as_deref(), error.port.as_deref()),
            (Severity::Error, Some("n2"), Some("texture"))
        );

        let mut instance = Effect::from_plan(compilation.into_preview().unwrap()).unwrap().spawn();
        instance.run_steps(1);
        assert_color(screen.picture(&instance).at(0.5, 0.5), [1.0, 0.0, 1.0]);
    }
}

#[test]
fn no_frame_of_a_flipbook_shows_its_neighbors_at_any_size() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    // The middle frame is blue, and all others red. The last two grids do not divide evenly.
    for (width, height, values) in [
        (192, 192, ""),
        (300, 90, r#", "motion_blur": 0.01"#),
        (256, 256, ""),
        (100, 511, r#", "blend": "opaque""#),
    ] {
        let is_middle = |at: u32, side: u32| (2 * at + 1) * 3 / (2 * side) == 1;
        let color = |x, y| if is_middle(x, width) && is_middle(y, height) { 2 } else { 0 };
        let pixel =
            |x, y| Rgb(std::array::from_fn(|at| if at == color(x, y) { 255_u8 } else { 0 }));
        RgbImage::from_fn(width, height, pixel).save(sandbox.path("book.png")).unwrap();
        let values = format!(
            r#""texture": "book.png", "columns": 3, "rows": 3, "start_frame": 4, "animate": false{values}"#
        );
        for size in [0.2, 0.45, 0.8, 1.3, 2.1, 3.3, 7.0] {
            let picture = show(&mut screen, &sandbox, size, &values, 1);
            assert!(picture.at(0.0, 0.0).z > 0.9, "{width} by {height} at {size} m");
            assert!(picture.total() == 0.0, "{width} by {height} at {size} m");
        }
    }
}

#[test]
fn light_above_white_reaches_the_picture() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    let bright = image::Rgb32FImage::from_pixel(8, 8, Rgb([8.0, 2.0, 0.5]));
    bright.save(sandbox.path("bright.hdr")).unwrap();
    let picture = show(&mut screen, &sandbox, 4.0, r#""texture": "bright.hdr""#, 1);
    assert_color(picture.at(0.0, 0.0), [8.0, 2.0, 0.5]);
}

#[test]
fn a_mesh_is_tinted_by_its_vertex_colors() {
    let (mut screen, sandbox) = (Offscreen::new(), Sandbox::new());
    sandbox.write("it.obj", "v -2 -2 0 1 0 0\nv 2 -2 0 0 1 0\nv 0 4 0 0 0 1\nf 1 2 3\n");
    let mesh = r#"mesh_renderer "mesh": "it.obj", "lit": false"#;
    sandbox.write("effect.ron", graph(&[ONE, r#"size "size": 1"#, mesh]));
    let mut instance = Effect::load(sandbox.path("effect.ron")).unwrap().spawn();
    instance.run_steps(1);
    let picture = screen.picture(&instance);
    // The middle is the triangle's centroid.
    assert!(picture.at(0.0, 0.0).abs_diff_eq(glam::Vec3::splat(1.0 / 3.0), 0.02));
    assert!(picture.at(-1.8, -1.9).x > 0.9);
}
