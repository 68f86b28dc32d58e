//! Loading, and reloading while the game runs.

use crate::game::{Device, Game, graph, repository};
use crate::log::{self, PROBLEMS};
use bevy::prelude::*;
use bevy_emberwire::prelude::*;
use bevy_emberwire::runtime::Effect;
use std::path::Path;

/// As the editor does: to a file beside it, which then takes its name.
fn save(path: &Path, content: impl AsRef<[u8]>) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let draft = tempfile::NamedTempFile::new_in(path.parent().unwrap()).unwrap();
    std::fs::write(&draft, content).unwrap();
    draft.persist(path).unwrap();
}

fn wait_for_problem(game: &mut Game) -> String {
    game.wait_until(|_| !PROBLEMS.lock().unwrap().is_empty());
    log::take(&PROBLEMS).concat()
}

#[test]
fn graphs_load_with_their_groups_meshes_and_textures() {
    let mut game = Game::new(Device::None);
    for path in ["graphs/flaming_sword.ron", "graphs/snow.ron", "tests/cases/engines/materials.ron"]
    {
        let handle = game.load(path);
        let loaded = game.world().resource::<Assets<EffectAsset>>().get(&handle).unwrap();
        assert!(loaded.plan() == Effect::load(repository().join(path)).unwrap().plan(), "{path}");
    }
}

#[test]
fn a_graph_finds_its_files_in_its_own_asset_source() {
    let mut game = Game::new(Device::None);
    let embedded = game.world().resource::<bevy::asset::io::embedded::EmbeddedAssetRegistry>();
    let text = graph(&["rate_emitter", r#"sprite_renderer "texture": "../art/stripe.png""#]);
    let texture = std::fs::read(repository().join("tests/cases/pictures/stripe.png")).unwrap();
    embedded.insert_asset(default(), Path::new("game/effects/stripes.ron"), text.into_bytes());
    embedded.insert_asset(default(), Path::new("game/art/stripe.png"), texture);
    let handle = game.load("embedded://game/effects/stripes.ron");
    assert!(
        game.world().resource::<Assets<EffectAsset>>().contains(&handle),
        "{:?}",
        log::take(&PROBLEMS)
    );
}

#[test]
fn a_bad_file_is_logged_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let mut game = Game::in_folder(Device::None, &folder.path().join("assets"), false);
    let textured =
        |file: &str| graph(&["rate_emitter", &format!(r#"sprite_renderer "texture": "{file}""#)]);
    save(
        &folder.path().join("outside.png"),
        std::fs::read(repository().join("assets/ball.png")).unwrap(),
    );
    let cases = [
        ("typo.ron", graph(&[r#"rate_emitter "rat": 1"#, "point_renderer"]), ["n0", "rat"]),
        ("lost.ron", textured("lost.png"), ["n1", "lost.png"]),
        ("outside.ron", textured("../outside.png"), ["n1", "outside the asset folder"]),
        ("cut.plan.ron", "(version: 1, nodes: [".into(), ["cut.plan.ron", "1:"]),
    ];
    for (name, text, causes) in cases {
        save(&folder.path().join("assets").join(name), text);
        game.load(name);
        let problem = wait_for_problem(&mut game);
        assert!(causes.iter().chain([&name]).all(|part| problem.contains(part)), "{problem}");
    }
}

#[test]
fn saving_a_graph_or_its_texture_updates_the_game_with_particles_in_flight() {
    let folder = tempfile::tempdir().unwrap();
    let (path, texture) =
        (folder.path().join("effects/drift.ron"), folder.path().join("paint.png"));
    let drift = |size: &str| {
        let (emitter, size) =
            (r#"burst_emitter "count": 1, "lifetime": 9"#, format!(r#"scale "factor": {size}"#));
        graph(&[
            emitter,
            r#"velocity "velocity": (2, 0, 0)"#,
            &size,
            r#"sprite_renderer "texture": "../paint.png""#,
        ])
    };
    let paint = |color: [u8; 3]| {
        let mut bytes = std::io::Cursor::new(Vec::new());
        image::RgbImage::from_pixel(4, 4, color.into())
            .write_to(&mut bytes, image::ImageFormat::Png)
            .unwrap();
        save(&texture, bytes.into_inner());
    };
    save(&path, drift("4"));
    paint([255, 0, 0]);
    let mut game = Game::in_folder(Device::Software, folder.path(), true);
    game.camera_3d();
    let handle = game.load("effects/drift.ron");
    let entity = game.spawn(EffectPlayer::new(handle));
    game.play(0.5);
    game.picture().assert_at(1.3, 0.0, [0.0; 3]);
    let reloaded = |game: &mut Game, change: &dyn Fn()| {
        let old = game.instance(entity).effect().clone();
        change();
        game.wait_until(|game| *game.instance(entity).effect() != old);
        game.picture()
    };
    reloaded(&mut game, &|| save(&path, drift("10"))).assert_at(1.3, 0.0, [1.0, 0.0, 0.0]);

    save(&path, drift(r#""huge""#));
    let problem = wait_for_problem(&mut game);
    assert!(["drift.ron", "n2", "factor"].iter().all(|part| problem.contains(part)), "{problem}");
    game.play(0.25);
    game.picture().assert_at(1.9, 0.0, [1.0, 0.0, 0.0]);

    reloaded(&mut game, &|| save(&path, drift("2"))).assert_at(1.9, 0.0, [0.0; 3]);
    reloaded(&mut game, &|| paint([0, 255, 0])).assert_at(1.5, 0.0, [0.0, 1.0, 0.0]);
}
