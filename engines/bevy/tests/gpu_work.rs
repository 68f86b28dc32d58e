//! What a frame asks of the device, by wgpu's own log.

use crate::game::{Device, FRAME, Game, square};
use crate::log::{self, GPU_CALLS};
use bevy::prelude::*;
use bevy_emberwire::prelude::*;

/// How many of the last frame's calls begin so.
fn count(calls: &[String], beginning: &str) -> usize {
    calls.iter().filter(|call| call.starts_with(beginning)).count()
}

fn made_in_a_frame(game: &mut Game) -> [usize; 7] {
    game.frame(FRAME);
    let calls = log::take(&GPU_CALLS);
    [
        "buffer",
        "texture",
        "sampler",
        "bind_group",
        "shader_module",
        "render_pipeline",
        "pipeline_layout",
    ]
    .map(|kind| count(&calls, &format!("Device::create_{kind}")))
}

#[test]
fn a_steady_frame_makes_no_more_objects_than_one_with_no_effect() {
    let mut game = Game::new(Device::Software);
    game.camera_3d();
    game.settle();
    let empty = made_in_a_frame(&mut game);
    let handles = ["geometries", "blends", "materials"]
        .map(|name| game.load(&format!("tests/cases/engines/{name}.ron")));
    game.settle();
    handles
        .into_iter()
        .for_each(|handle| _ = game.spawn(EffectPlayer::new(handle).with_prewarm(1.0)));
    let first = made_in_a_frame(&mut game);
    assert!(first[3] > empty[3], "the log shows no new bind group: {first:?}");
    assert_eq!(first[4..], empty[4..], "loading compiles the pipelines");
    game.settle();
    (0..10).for_each(|_| assert_eq!(made_in_a_frame(&mut game), empty));
}

#[test]
fn equal_materials_share_a_call_unless_something_lies_between_them() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_3d();
    game.insert(camera, bevy::render::view::NoIndirectDrawing);
    let draws = |game: &mut Game| {
        game.frame(FRAME);
        game.settle();
        count(&log::take(&GPU_CALLS), "RenderPass::draw_indexed")
    };
    for (z, color) in (0..50).zip(["(1, 0, 0)", "(0, 1, 0)"].repeat(25)) {
        game.spawn_effect(
            &square(color, r#""blend": "alpha""#),
            Transform::from_xyz(0.0, 0.0, -z as f32),
        );
    }
    assert_eq!(draws(&mut game), 1);
    game.pane(1.0, LinearRgba::BLUE.with_alpha(0.5), Transform::from_xyz(0.0, 0.0, -10.5));
    assert_eq!(draws(&mut game), 3);

    let aside = Transform::from_xyz(0.0, 0.0, 10.0).looking_to(Vec3::X, Vec3::Y);
    game.insert(camera, aside);
    assert_eq!(draws(&mut game), 1);
    game.insert(camera, EffectCamera::default().with_culling(1.0));
    assert_eq!(draws(&mut game), 0);
}
