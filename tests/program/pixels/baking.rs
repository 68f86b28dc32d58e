//! `emberwire render`

use super::offscreen::{ONE, graph};
use crate::program::{Sandbox, repository};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, GenericImageView, RgbaImage};
use std::time::Duration;

/// A view of 4 by 4 m at 16 pixels to the meter, with nothing but the particles.
const PLAIN: &str = "--size 64x64 --target 0,0,0 --yaw 0 --pitch 0 --distance 2 --fov 90 --no-ground --bloom 0 --no-tone-mapping";

/// Has `dot.ron`: an orange dot that starts at x = -1 and moves right at 2 m/s.
fn with_dot() -> Sandbox {
    let sandbox = Sandbox::new();
    let (place, moving) =
        (r#"point_source "position": (-1, 0, 0)"#, r#"velocity "velocity": (2, 0, 0)"#);
    let nodes = [
        ONE,
        place,
        moving,
        r#"size "size": 1"#,
        r#"color "color": (0.9, 0.3, 0)"#,
        "sprite_renderer",
    ];
    sandbox.write("dot.ron", graph(&nodes));
    sandbox
}

fn open(sandbox: &Sandbox, name: &str) -> RgbaImage {
    image::open(sandbox.path(name)).unwrap().into_rgba8()
}

fn bright(picture: &RgbaImage) -> Vec<(u32, u32)> {
    let is_bright =
        |(.., pixel): &(u32, u32, &image::Rgba<u8>)| pixel.0[..3].iter().any(|&value| value > 110);
    picture.enumerate_pixels().filter(is_bright).map(|(x, y, _)| (x, y)).collect()
}

#[track_caller]
fn assert_shows_moment(picture: &RgbaImage, seconds: f32) {
    let pixels = bright(picture);
    let column = pixels.iter().map(|(x, _)| *x as f32 + 0.5).sum::<f32>() / pixels.len() as f32;
    let expected = 16.0 + 32.0 * seconds;
    assert!((column - expected).abs() < 0.3, "the dot is at {column}, not {expected}");
}

#[test]
fn the_manuals_sprite_burns_away_over_its_life() {
    let manual = std::fs::read_to_string(repository("docs/materials.md")).unwrap();
    let example = manual.split("```").find_map(|block| block.strip_prefix("ron\n")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("paper.ron", example);
    // The sprite covers 256 by 256 pixels.
    let view = PLAIN.replace("64x64", "512x512");
    let left = |seconds: f32| {
        sandbox.run(&format!("render paper.ron -o paper.png --seconds {seconds} {view}")).success();
        bright(&open(&sandbox, "paper.png")).len() as f32 / 65536.0
    };
    for life in [0.25, 0.75] {
        let share = left(1.0 + life);
        // The glowing edge is a tenth of the pattern wide, and has all gone by the end.
        assert!((share - 1.1 * (1.0 - life)).abs() < 0.03, "{share} at {life}");
    }
}

#[test]
fn a_png_shows_the_moment_even_between_steps() {
    let sandbox = with_dot();
    sandbox.write(
        "slow.ron",
        sandbox.read("dot.ron").replace("version: 1,", "version: 1, steps_per_second: 4,"),
    );
    for (file, seconds) in [("dot.ron", 0.5), ("slow.ron", 0.6)] {
        let outcome =
            sandbox.run(&format!("render {file} -o still.png --seconds {seconds} {PLAIN}"));
        assert_eq!(outcome.success(), "");
        assert_eq!(open(&sandbox, "still.png").dimensions(), (64, 64));
        assert_shows_moment(&open(&sandbox, "still.png"), seconds);
    }
}

#[test]
fn numbered_frames_run_from_the_start_at_thirty_a_second_and_show_progress() {
    let sandbox = with_dot();
    let outcome =
        sandbox.run(&format!("render dot.ron -o out_####.png --from 0.5 --seconds 0.7 {PLAIN}"));
    assert!(outcome.stderr.ends_with("6/6 frames\n"), "{outcome:?}");
    for frame in 0..6 {
        assert_shows_moment(
            &open(&sandbox, &format!("out_000{frame}.png")),
            0.5 + frame as f32 / 30.0,
        );
    }
    assert!(!sandbox.path("out_0006.png").exists());
}

#[test]
fn a_gif_lasts_as_long_as_it_should() {
    let sandbox = with_dot();
    sandbox.run(&format!("render dot.ron -o dot.gif --seconds 1 --fps 15 {PLAIN}")).success();
    let bytes = std::io::Cursor::new(std::fs::read(sandbox.path("dot.gif")).unwrap());
    let frames = GifDecoder::new(bytes).unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 15);
    assert_eq!(
        frames.iter().map(|frame| Duration::from(frame.delay())).sum::<Duration>(),
        Duration::from_secs(1)
    );
    for (index, frame) in frames.iter().enumerate().skip(1) {
        assert_shows_moment(frame.buffer(), index as f32 / 15.0);
    }
}

#[test]
fn a_baked_sheet_is_a_flipbook_that_looks_like_its_source() {
    let sandbox = with_dot();
    sandbox
        .run(&format!(
            "render dot.ron -o sheet.png --sheet 3x2 --from 0.1 --seconds 0.7 --transparent {PLAIN}"
        ))
        .success();
    let sheet = open(&sandbox, "sheet.png");
    assert_eq!((sheet.dimensions(), sheet.get_pixel(0, 0)[3]), ((192, 128), 0));
    assert!(sheet.view(64, 64, 64, 64).get_pixel(32, 32)[3] > 200);

    let book = r#"sprite_renderer "texture": "sheet.png", "columns": 3, "rows": 2, "start_frame": 4, "animate": false"#;
    sandbox.write("book.ron", graph(&[ONE, r#"size "size": 4"#, book]));
    for name in ["dot", "book"] {
        sandbox
            .run(&format!(
                "render {name}.ron -o {name}.png --seconds 0.5 --background #202020 {PLAIN}"
            ))
            .success();
    }
    let (source, copy) = (open(&sandbox, "dot.png"), open(&sandbox, "book.png"));
    assert_shows_moment(&copy, 0.5);
    let worst = source.iter().zip(copy.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= 3, "they differ by {worst}");
}

#[test]
fn the_saved_camera_is_used_or_else_the_effect_is_framed() {
    let sandbox = Sandbox::new();
    let far_off = r#"sphere_source "center": (300, -40, 0), "radius": 20"#;
    let text =
        graph(&[r#"burst_emitter "count": 500"#, far_off, r#"size "size": 2"#, "point_renderer"]);
    sandbox.write("free.ron", &text);
    sandbox.write("saved.ron", text.replace("version: 1,", "version: 1, camera: (distance: 5),"));
    for (arguments, is_framed) in
        [("free.ron", true), ("saved.ron", false), ("saved.ron --frame", true)]
    {
        sandbox
            .run(&format!("render {arguments} -o out.png --seconds 1 --size 96x64 --bloom 0"))
            .success();
        let pixels = bright(&open(&sandbox, "out.png"));
        assert_eq!(pixels.len() > 500, is_framed, "{arguments}: {}", pixels.len());
        assert!(pixels.iter().all(|(x, y)| (1..95).contains(x) && (1..63).contains(y)));
    }
}

#[test]
fn the_anaglyph_flag_draws_for_each_kind_of_glasses() {
    let sandbox = with_dot();
    for (glasses, has_blue) in [("", true), ("red-green", false)] {
        sandbox
            .run(&format!("render dot.ron -o out.png --seconds 0.5 {PLAIN} --anaglyph {glasses}"))
            .success();
        let [red, green, blue, _] = open(&sandbox, "out.png").get_pixel(32, 32).0;
        assert!(
            red.abs_diff(green) < 20 && green > 100 && (blue > 100) == has_blue,
            "{red} {green} {blue}"
        );
    }
}

#[test]
fn bad_requests_are_refused_and_leave_the_earlier_file() {
    let sandbox = with_dot();
    sandbox.write("out.png", "earlier");
    let cases = [
        ("dot.ron -o out.jpg", 2, ".png or .gif"),
        ("dot.ron -o out.png --size 0x5", 2, "above 0"),
        ("dot.ron -o out.png --size 4000000000x9", 2, "limit of 8192"),
        ("dot.ron -o out.png --sheet 64x64", 2, "limit of 8192"),
        ("dot.ron -o out.gif --sheet 2x2", 2, "one .png"),
        ("dot.ron -o out.gif --from 3 --seconds 2", 2, "starts at 3 s, but ends at 2 s"),
        ("dot.ron -o out.gif --fps 60", 2, "at most 50"),
        ("dot.ron -o out_#.png --seconds 100000", 2, "limit of 100000"),
        ("dot.ron -o out.png --target 1,2", 2, "three numbers"),
        ("dot.ron -o nowhere/out.png", 1, "no folder nowhere"),
        ("absent.ron -o out.png", 1, "absent.ron"),
    ];
    for (arguments, status, message) in cases {
        sandbox.run(&format!("render {arguments}")).fails(status, &[message]);
    }
    assert_eq!(sandbox.read("out.png"), "earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_driver_the_message_says_what_to_install() {
    let sandbox = with_dot();
    let mut command = sandbox.command();
    command
        .args(["render", "dot.ron", "-o", "out.png"])
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json");
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(
        message.contains("apt install libegl1") && message.contains("emberwire simulate"),
        "{message}"
    );
}
