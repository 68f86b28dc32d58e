//! `emberwire render --loop`

use super::offscreen::{ONE, graph};
use crate::program::{Sandbox, repository};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, RgbaImage};

/// A view of 4 by 4 m, with nothing but the particles.
const PLAIN: &str = "--size 64x64 --target 0,0,0 --yaw 0 --pitch 0 --distance 2 --fov 90 --no-ground --bloom 0 --no-tone-mapping --transparent";
const FRAMES: u32 = 24;

/// Linear light with premultiplied alpha, with the channels added up.
type Picture = Vec<f32>;

fn light(picture: &RgbaImage) -> Picture {
    let linear = |byte: u8| (f32::from(byte) / 255.0).powf(2.2);
    let pixels = picture.pixels();
    pixels
        .map(|it| (linear(it[0]) + linear(it[1]) + linear(it[2])) * f32::from(it[3]) / 255.0)
        .collect()
}

fn sheet(sandbox: &Sandbox, arguments: &str) -> Vec<Picture> {
    sandbox.run(&format!("render {arguments} -o sheet.png --sheet 1x{FRAMES}")).success();
    let all = light(&image::open(sandbox.path("sheet.png")).unwrap().into_rgba8());
    all.chunks(all.len() / FRAMES as usize).map(Vec::from).collect()
}

/// From each frame to the next, and last from the end to the start.
fn changes(frames: &[Picture]) -> Vec<f32> {
    let change = |(a, b): (&Picture, &Picture)| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum();
    frames.iter().zip(frames.iter().cycle().skip(1)).map(change).collect()
}

/// The largest change, the seam's included, as a multiple of the median.
fn roughness(frames: &[Picture]) -> f32 {
    let mut changes = changes(frames);
    changes.sort_by(f32::total_cmp);
    changes[changes.len() - 1] / changes[changes.len() / 2]
}

fn totals(frames: &[Picture]) -> Vec<f32> {
    frames.iter().map(|frame| frame.iter().sum()).collect()
}

fn mean(numbers: &[f32]) -> f32 {
    numbers.iter().sum::<f32>() / numbers.len() as f32
}

fn with_plain() -> Sandbox {
    let sandbox = Sandbox::new();
    let text = std::fs::read(repository("tests/cases/pictures/loop_plain.ron")).unwrap();
    sandbox.write("plain.ron", text);
    sandbox
}

#[test]
fn a_sheet_has_no_seam_and_is_as_bright_as_the_effect() {
    let sandbox = with_plain();
    for look in ["--transparent", "--background #000000"] {
        let flags = format!("plain.ron --size 96x64 --bloom 0 {look}");
        let cut = sheet(&sandbox, &format!("{flags} --from 3 --seconds 3.8"));
        assert!(roughness(&cut) > 2.0);
        // Shorter and longer than a life, and no whole number of steps.
        for span in ["--seconds 0.8", "--from 3 --seconds 3.777", "--seconds 1.6"] {
            let looped = sheet(&sandbox, &format!("{flags} {span} --loop"));
            assert!(roughness(&looped) < 1.4, "{look} {span}: {:?}", changes(&looped));
            for total in totals(&looped) {
                assert!((total / mean(&totals(&cut)) - 1.0).abs() < 0.25, "{look} {span}");
            }
        }
    }
}

#[test]
fn a_gif_and_numbered_frames_have_no_seam() {
    let sandbox = with_plain();
    // The time is no whole number of frames.
    let flags = "--size 96x64 --seconds 1.02 --fps 20 --loop";
    sandbox.run(&format!("render plain.ron -o out.gif {flags}")).success();
    let bytes = std::io::Cursor::new(std::fs::read(sandbox.path("out.gif")).unwrap());
    let frames = GifDecoder::new(bytes).unwrap().into_frames();
    let frames: Vec<_> = frames.map(|frame| light(frame.unwrap().buffer())).collect();
    assert!(frames.len() == 20 && roughness(&frames) < 1.4, "{:?}", changes(&frames));

    sandbox.run(&format!("render plain.ron -o out_##.png {flags}")).success();
    let open = |frame| image::open(sandbox.path(&format!("out_{frame:02}.png"))).unwrap();
    let frames: Vec<_> = (0..20).map(|frame| light(&open(frame).into_rgba8())).collect();
    assert!(roughness(&frames) < 1.4, "{:?}", changes(&frames));
}

#[test]
fn turbulence_cloth_ribbons_and_what_never_dies_have_no_seam() {
    let sandbox = Sandbox::new();
    let (flow, swirl) = (r#"rate_emitter "rate": 200"#, r#"turbulence "strength": 1"#);
    let (cloud, large) = (r#"sphere_source "radius": 1"#, r#"size "size": 0.4"#);
    let lasting = r#"burst_emitter "count": 200, "lifetime": 1e9"#;
    let (slow, alpha) = (r#"drag "linear": 2"#, r#"sprite_renderer "blend": "alpha""#);
    let limited = r#"rate_emitter "rate": 400, "capacity": 100, "lifetime_variation": 1"#;
    let graphs: [&[&str]; 4] = [
        &[flow, cloud, large, swirl, "color_over_life", alpha],
        &[lasting, cloud, large, swirl, slow, alpha],
        &[limited, cloud, large, swirl, "color_over_life", alpha],
        &[flow, r#"velocity "velocity": (0, 0.7, 0)"#, large, swirl, "ribbon_renderer"],
    ];
    for nodes in graphs {
        sandbox.write("it.ron", graph(nodes));
        let looped = sheet(&sandbox, &format!("it.ron {PLAIN} --from 4 --seconds 5 --loop"));
        let (changes, totals) = (changes(&looped), totals(&looped));
        let (seam, others) = changes.split_last().unwrap();
        assert!(*seam < 1.5 * mean(others), "{nodes:?}: {changes:?}");
        let real = sheet(&sandbox, &format!("it.ron {PLAIN} --from 4 --seconds 6"));
        assert!((mean(&totals) / mean(&self::totals(&real)) - 1.0).abs() < 0.2, "{nodes:?}");
    }
    for name in ["campfire", "flag"] {
        let changes = changes(&sheet(&sandbox, &format!("{name} --size 64x48 --seconds 1 --loop")));
        assert!(changes[changes.len() - 1] < 1.5 * mean(&changes), "{name}: {changes:?}");
    }
}

#[test]
fn solid_particles_and_cloth_are_never_seen_through() {
    let sandbox = Sandbox::new();
    let solid = r#"sprite_renderer "texture": "square", "blend": "opaque""#;
    let thrown = [r#"rate_emitter "rate": 5"#, "random_velocity", r#"size "size": 0.8"#, solid];
    let cloth = [
        r#"burst_emitter "count": 36, "lifetime": 1e9"#,
        r#"grid_source "counts": (6, 6, 1), "spacing": (0.4, -0.4, 0)"#,
        "gravity",
        r#"turbulence "strength": 8"#,
        r#"springs "layout": "grid", "pinned": "first_row""#,
        r#"ribbon_renderer "blend": "opaque""#,
    ];
    for nodes in [&thrown[..], &cloth] {
        sandbox.write("it.ron", graph(nodes));
        sheet(&sandbox, &format!("it.ron {PLAIN} --seconds 1 --loop"));
        let picture = image::open(sandbox.path("sheet.png")).unwrap().into_rgba8();
        // An edge is partly covered, but only a ghost is so in both directions.
        let is_faint = |x, y| picture.get_pixel_checked(x, y).is_some_and(|it| it[3] % 255 > 0);
        let is_ghost = |x, y| (0..4).all(|at| is_faint(x + at % 2, y + at / 2));
        let ghosts = picture.enumerate_pixels().filter(|(x, y, _)| is_ghost(*x, *y)).count();
        let solids = picture.pixels().filter(|pixel| pixel[3] == 255).count();
        assert!(ghosts * 100 < solids, "{ghosts} of {solids} in {nodes:?}");
    }
}

#[test]
fn scenery_and_lights_are_drawn_once() {
    let sandbox = Sandbox::new();
    let lamp = r#"point_light "position": (0, 0, 1), "intensity": 0.3"#;
    let unseen = [r#"rate_emitter "lifetime": 3"#, r#"size "size": 0"#, "point_renderer"];
    let scenery = [ONE, r#"size "size": 2"#, "lit", "sprite_renderer", lamp];
    sandbox.write("it.ron", graph(&[&scenery[..], &unseen].concat()));
    let real = sheet(&sandbox, &format!("it.ron {PLAIN} --from 1 --seconds 2"));
    assert!(totals(&real)[0] > 10.0);
    assert!(sheet(&sandbox, &format!("it.ron {PLAIN} --seconds 1 --loop")) == real);
}

#[test]
fn a_one_shot_effect_starts_with_the_loop_and_ends_in_the_next() {
    let sandbox = Sandbox::new();
    let flash = r#"burst_emitter "count": 1, "lifetime": 1.26"#;
    let dim = r#"color "color": (0.3, 0.3, 0.3)"#;
    sandbox.write("it.ron", graph(&[flash, r#"size "size": 2"#, dim, "sprite_renderer"]));
    let totals = totals(&sheet(&sandbox, &format!("it.ron {PLAIN} --seconds 1 --loop")));
    assert!((totals[3] / totals[12] - 2.0).abs() < 0.1, "{totals:?}");
}

#[test]
fn what_cannot_loop_is_refused() {
    let sandbox = with_plain();
    sandbox.run("render plain.ron -o out.png --loop").fails(2, &["one picture cannot loop"]);
    sandbox.run("render plain.ron -o out.gif --seconds 0.03 --loop").fails(2, &["at least 0.1 s"]);
}
