//! Bevy's pictures and hashes against the command line's.

use crate::game::{Device, Game, backend, repository};
use crate::picture::{Picture, SIZE};
use bevy::camera::{Hdr, ScalingMode};
use bevy::light::GlobalAmbientLight;
use bevy::prelude::*;
use bevy::render::settings::Backends;
use bevy_emberwire::prelude::*;
use bevy_emberwire::runtime::Effect;
use bevy_emberwire::runtime::render::{Capabilities, Language};
use std::process::Command;

const CASES: [&str; 3] = ["geometries", "blends", "materials"];
/// For each, the places in meters that show nothing which reads the scene's depth.
const WITHOUT_DEPTH: [fn(Vec2) -> bool; 3] = [
    |_| true,
    |at| at.x < 0.6 || at.y.abs() > 0.6,
    |at| at.abs().max_element() > 0.6 && (at.x < 1.8 || at.y > -0.6),
];
const EXAMPLES: [&str; 6] =
    ["campfire", "crescent", "bolt", "flaming_sword", "gyroscope", "fireworks"];
/// The most that a channel may differ on average in a tile of 16 × 16 pixels, of 255.
const TOLERANCE: f32 = 4.0;
/// The same where only the command line smooths the edges of triangles.
const WITHOUT_MSAA: f32 = 10.0;

fn emberwire(arguments: &str, more: &[&str]) -> String {
    let program = std::env::var_os("EMBERWIRE_PROGRAM");
    let mut command =
        Command::new(program.expect("EMBERWIRE_PROGRAM must be the path of emberwire"));
    let output =
        command.current_dir(repository()).args(arguments.split(' ')).args(more).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn case(name: &str) -> String {
    format!("tests/cases/engines/{name}.ron")
}

/// The examples that are shown before a second has passed, which the game effects are, with that moment.
fn early_examples() -> impl Iterator<Item = (&'static str, f32)> {
    include_str!("../../../graphs/gallery.txt").lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        Some((words.next()?, words.nth(1)?.parse().ok().filter(|seconds| *seconds < 1.0)?))
    })
}

/// With no stage.
fn reference(file: &str, seconds: f32, more: &[&str]) -> Picture {
    let output = tempfile::Builder::new().suffix(".png").tempfile().unwrap();
    let flags = format!(
        "render --seconds {seconds} --size {}x{} --bloom 0 --no-tone-mapping --no-ground --no-colliders --background #000000",
        SIZE.x, SIZE.y
    );
    emberwire(&flags, &[&[file, "-o", output.path().to_str().unwrap()], more].concat());
    Picture(image::open(output.path()).unwrap().into())
}

/// Plays an asset, and checks its hash against that of a file.
fn play(game: &mut Game, asset: &str, file: &str, seconds: f32) -> Picture {
    let handle = game.load(asset);
    let seed = game.world().resource::<Assets<EffectAsset>>().get(&handle).unwrap().seed();
    let entity = game.spawn(EffectPlayer::new(handle).with_seed(seed));
    game.play(seconds);
    let report: serde_json::Value =
        serde_json::from_str(&emberwire(&format!("simulate --seconds {seconds}"), &[file]))
            .unwrap();
    assert_eq!(
        format!("{:016x}", game.instance(entity).state_hash()),
        report["state_hash"],
        "{file}"
    );
    let picture = game.picture();
    game.despawn(entity);
    picture
}

/// Gives a line for a pair that differs too much. Both are kept to be looked at.
fn compare(
    name: &str,
    [own, expected]: [&Picture; 2],
    tolerance: f32,
    counts: fn(Vec2) -> bool,
) -> Option<String> {
    let (difference, path) = (own.difference(expected, counts), own.save(name));
    expected.save(&format!("{name}_expected"));
    println!("{name}: {difference:.2}");
    (difference > tolerance).then(|| format!("{} differs by {difference}", path.display()))
}

fn game_without_lights(folder: &std::path::Path) -> Game {
    let mut game = Game::in_folder(Device::Software, folder, false);
    game.world_mut().remove_resource::<GlobalAmbientLight>();
    game
}

#[test]
fn the_cases_agree_with_and_without_hdr_and_msaa() {
    let (mut game, mut faults) = (game_without_lights(repository()), Vec::new());
    let expected = CASES.map(|name| reference(&case(name), 1.0, &[]));
    for (is_hdr, msaa) in
        [(true, Msaa::Sample4), (true, Msaa::Off), (false, Msaa::Sample4), (false, Msaa::Off)]
    {
        let camera = game.camera_3d();
        game.insert(camera, msaa);
        if !is_hdr {
            game.world_mut().entity_mut(camera).remove::<Hdr>();
        }
        let has_depth = msaa == Msaa::Off || backend() != Backends::GL;
        for ((name, expected), without_depth) in CASES.iter().zip(&expected).zip(WITHOUT_DEPTH) {
            let picture = play(&mut game, &case(name), &case(name), 1.0);
            let name = format!("{name}_{}_{msaa:?}", if is_hdr { "hdr" } else { "ldr" });
            let tolerance = if msaa == Msaa::Off { WITHOUT_MSAA } else { TOLERANCE };
            faults.extend(compare(
                &name,
                [&picture, expected],
                tolerance,
                if has_depth { |_| true } else { without_depth },
            ));
        }
        game.despawn(camera);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_cases_agree_in_2d_where_they_read_no_depth() {
    let (mut game, mut faults) = (Game::new(Device::Software), Vec::new());
    game.camera_2d();
    for (name, counts) in CASES.into_iter().zip(WITHOUT_DEPTH) {
        let pair = [
            &play(&mut game, &case(name), &case(name), 1.0),
            &reference(&case(name), 1.0, &["--orthographic", "4"]),
        ];
        faults.extend(compare(&format!("{name}_2d"), pair, TOLERANCE, counts));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn exported_examples_agree_from_their_own_cameras() {
    compare_examples(EXAMPLES.map(|name| (name, 1.0)), TOLERANCE);
}

/// They are full of hard, bright edges, which two drivers sample at different places.
#[test]
fn the_game_effects_agree() {
    assert!(early_examples().count() >= 20);
    compare_examples(early_examples(), WITHOUT_MSAA);
}

fn compare_examples(moments: impl IntoIterator<Item = (&'static str, f32)>, tolerance: f32) {
    let folder = tempfile::tempdir().unwrap();
    let (mut game, mut faults) = (game_without_lights(folder.path()), Vec::new());
    let camera = game.camera_3d();
    for (name, seconds) in moments {
        let (asset, path) =
            (format!("{name}.plan.ron"), folder.path().join(format!("{name}.plan.ron")));
        let file = path.to_str().unwrap();
        // A weapon's trail shows only where its stand-in swings it.
        let export = if name == "weapon_trail" { "export --scenery" } else { "export" };
        emberwire(export, &[name, "-o", file]);
        let saved = Effect::load(file).unwrap().camera().unwrap();
        let at = Transform::from_translation(saved.eye().into())
            .looking_at(saved.target.into(), Vec3::Y);
        let projection = match saved.orthographic {
            None => {
                Projection::from(PerspectiveProjection { fov: saved.fov.to_radians(), ..default() })
            }
            Some(viewport_height) => Projection::from(OrthographicProjection {
                scaling_mode: ScalingMode::FixedVertical { viewport_height },
                ..OrthographicProjection::default_3d()
            }),
        };
        game.insert(camera, (at, projection));
        faults.extend(compare(
            name,
            [&play(&mut game, &asset, file, seconds), &reference(file, seconds, &[])],
            tolerance,
            |_| true,
        ));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_cases_have_every_geometry_blend_and_switch_of_the_shaders() {
    /// Those of the command line's stage, and of other targets.
    const ELSEWHERE: [&str; 7] =
        ["opengl", "overdraw", "overlay", "shadow_pass", "shadows", "mapped", "encoded"];
    let (mut text, mut blends) = (String::new(), std::collections::HashSet::new());
    let mut capabilities = Capabilities::default();
    capabilities.compact = true;
    for name in CASES {
        Effect::load(repository().join(case(name))).unwrap().preview_draw_calls(
            capabilities,
            |_, call| {
                let source = call.shader.source(Language::Wgsl);
                text += &(source.vertex + &source.fragment);
                blends.insert(call.shader.blend());
            },
        );
    }
    let library = repository().join("runtime/src/render/shaders/library").read_dir().unwrap();
    let library: String =
        library.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let mut checked = 0;
    for line in library.lines().filter_map(|line| line.strip_prefix("fn ")) {
        let name = &line[..line.find('(').unwrap()];
        let wanted = match line.strip_suffix(" return false; }") {
            Some(_) if ELSEWHERE.iter().any(|ending| name.ends_with(ending)) => continue,
            Some(head) => format!("{head}\n    return true;"),
            None if name.ends_with("_vertex") => format!("fn {name}("),
            None => continue,
        };
        assert!(text.contains(&wanted), "no case has {name}");
        checked += 1;
    }
    assert!(checked >= 26 && blends.len() == 6, "{checked} functions, {blends:?}");
}
