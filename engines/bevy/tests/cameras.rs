//! What each camera shows.

use crate::game::{Device, FRAME, Game, ONE, backend, graph, square};
use crate::picture::SIZE;
use bevy::camera::visibility::RenderLayers;
use bevy::camera::{CameraMainTextureUsages, CompositingSpace, Hdr, Viewport};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::render_resource::TextureUsages;
use bevy::render::settings::Backends;
use bevy_emberwire::prelude::*;

const RED: [f32; 3] = [1.0, 0.0, 0.0];
const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
const BLACK: [f32; 3] = [0.0; 3];

/// Shows in its square what lies 0.4 m to the left.
pub fn lens() -> String {
    let material = r#"(id: "lens", kind: "material", values: {"distortion": (0.1, 0, 0)})"#;
    let renderer = r#"sprite_renderer "texture": "square" <- "material": "lens""#;
    graph(&[material, ONE, r#"size "size": 1"#, r#"color "color": (0, 0, 0, 1)"#, renderer])
}

#[test]
fn an_effect_follows_its_parents_place_and_visibility() {
    let mut game = Game::new(Device::Software);
    game.camera_3d();
    let parent = game.spawn((Transform::from_xyz(1.0, 0.0, 0.0), Visibility::default()));
    let effect = game.spawn_effect(
        &square("(1, 0, 0)", ""),
        (ChildOf(parent), Transform::from_xyz(0.0, 0.5, 0.0)),
    );
    game.frame(FRAME);
    let picture = game.picture();
    picture.assert_at(1.4, 0.9, RED);
    picture.assert_at(0.4, 0.5, BLACK);

    let turned = Transform::from_rotation(Quat::from_rotation_z(90_f32.to_radians()));
    game.insert(parent, turned.with_scale(Vec3::splat(2.0)));
    let picture = game.picture();
    picture.assert_at(-1.9, 0.9, RED);
    picture.assert_at(0.1, 0.0, BLACK);

    game.insert(parent, Visibility::Hidden);
    game.frame(FRAME);
    game.picture().assert_at(-1.0, 0.0, BLACK);
    assert_eq!(game.instance(effect).steps(), 2);
}

#[test]
fn cameras_side_by_side_show_their_own_layers_and_distort_within_their_viewports() {
    let mut game = Game::new(Device::Software);
    for (camera, side) in [(game.camera_3d(), 0), (game.camera_3d(), 1)] {
        let size = UVec2::new(SIZE.x / 2, SIZE.y);
        let viewport = Viewport {
            physical_position: size * UVec2::X * side,
            physical_size: size,
            ..default()
        };
        let own = Camera { order: side as isize, viewport: Some(viewport), ..default() };
        game.insert(camera, (own, RenderLayers::layer(side as usize)));
    }
    game.spawn_effect(&square("(1, 0, 0)", ""), ());
    let green = game.spawn_effect(&square("(0, 1, 0)", r#""layer": -1"#), RenderLayers::layer(1));
    game.spawn_effect(&lens(), (Transform::from_xyz(0.7, 0.0, 0.0), RenderLayers::layer(1)));
    game.frame(FRAME);
    let picture = game.picture();
    for (x, color) in [(-1.6, RED), (-0.85, BLACK), (1.6, GREEN), (2.35, GREEN), (2.6, BLACK)] {
        picture.assert_at(x, 0.0, color);
    }
    game.world_mut().entity_mut(green).remove::<RenderLayers>();
    let picture = game.picture();
    picture.assert_at(-1.6, 0.0, [1.0, 1.0, 0.0]);
    picture.assert_at(1.6, 0.0, BLACK);
}

#[test]
fn edges_soften_against_bevys_meshes_where_depth_can_be_read() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_3d();
    game.spawn_effect(
        &square("(0, 0, 0)", r#""blend": "opaque""#),
        Transform::from_xyz(0.0, 0.0, -1.0),
    );
    game.pane(0.5, LinearRgba::BLACK, Transform::from_xyz(0.0, 0.7, -1.0));
    game.pane(0.2, LinearRgba::GREEN, Transform::from_xyz(0.0, -0.3, 1.0));
    game.spawn_effect(
        &square("(1, 0, 0)", r#""softness": 1"#),
        Transform::from_scale(Vec3::splat(2.0)),
    );
    game.play(0.25);
    let mut check = |settings: (Msaa, EffectCamera), is_soft: bool| {
        game.insert(camera, settings);
        // Half way through its softness, a smooth step is at a half.
        let (picture, red) = (game.picture(), if is_soft { [0.5, 0.0, 0.0] } else { RED });
        picture.assert_at(0.0, 0.0, red);
        picture.assert_at(0.0, 0.7, red);
        picture.assert_at(0.8, 0.0, RED);
        picture.assert_at(0.0, -0.33, GREEN);
    };
    let soft = EffectCamera::default();
    check((Msaa::Off, soft), true);
    check((Msaa::Sample4, soft), backend() != Backends::GL);
    check((Msaa::Off, soft.with_soft_edges(false)), false);
}

#[test]
fn a_multisampled_silhouette_in_front_is_no_contact() {
    let mut game = Game::new(Device::Software);
    game.camera_3d();
    let tilted = Transform::from_xyz(0.0, 0.0, 3.0).with_rotation(Quat::from_rotation_z(0.1));
    game.pane(0.4, LinearRgba::RED, tilted);
    game.spawn_effect(&square("(1, 0, 0)", r#""softness": 0.1"#), ());
    game.frame(FRAME);
    let picture = game.picture();
    (-40..40).for_each(|across| picture.assert_at(across as f32 / 100.0, 0.285, RED));
}

#[test]
fn distortion_bends_bevys_things_behind_it_unless_the_camera_offers_no_color() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_3d();
    game.pane(0.2, LinearRgba::RED, Transform::from_xyz(-0.2, 0.3, -0.01));
    game.pane(0.2, LinearRgba::GREEN.with_alpha(0.5), Transform::from_xyz(-0.2, 0.0, -0.01));
    game.pane(0.2, LinearRgba::BLUE.with_alpha(0.5), Transform::from_xyz(-0.2, -0.3, 0.01));
    game.spawn_effect(&lens(), ());
    game.frame(FRAME);
    let check = |game: &mut Game, x: f32| {
        let picture = game.picture();
        picture.assert_at(x, 0.3, RED);
        picture.assert_at(-x, 0.3, BLACK);
        picture.assert_at(x, 0.0, [0.0, 0.5, 0.0]);
        picture.assert_at(-0.2, -0.3, [0.0, 0.0, 0.5]);
    };
    check(&mut game, 0.2);
    game.insert(
        camera,
        CameraMainTextureUsages(TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING),
    );
    check(&mut game, -0.2);
    game.insert(
        camera,
        (
            CameraMainTextureUsages::default(),
            EffectCamera::default().with_interpolation(false).with_distortion(false),
        ),
    );
    check(&mut game, -0.2);
}

#[test]
fn without_hdr_the_shaders_tone_map_as_the_camera_asks() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_2d();
    game.world_mut().entity_mut(camera).remove::<Hdr>();
    game.spawn_effect(&square("(1, 0, 0)", r#""blend": "alpha""#), ());
    game.spawn_effect(
        &square("(0.2, 0, 0)", r#""blend": "alpha""#),
        Transform::from_xyz(2.0, 0.0, 0.0),
    );
    game.frame(FRAME);
    game.picture().assert_at(0.0, 0.0, RED);
    // The shoulder leaves what is below a half, and takes 1 to 1 − 0.25.
    game.insert(camera, Tonemapping::Reinhard);
    // On OpenGL, Bevy's own sprites come out wrong in sRGB space.
    let srgb = (backend() != Backends::GL).then_some(CompositingSpace::Srgb);
    for space in [CompositingSpace::Linear].into_iter().chain(srgb) {
        game.insert(camera, space);
        let picture = game.picture();
        picture.assert_at(0.0, 0.0, [0.75, 0.0, 0.0]);
        picture.assert_at(2.0, 0.0, [0.2, 0.0, 0.0]);
    }
}

#[test]
fn a_scaled_camera_zooms_in_2d_and_shows_the_same_in_3d() {
    let mut game = Game::new(Device::Software);
    game.spawn_effect(&square("(1, 0, 0)", ""), ());
    game.frame(FRAME);
    for is_2d in [true, false] {
        let (camera, edge) = if is_2d { (game.camera_2d(), 1.0) } else { (game.camera_3d(), 0.5) };
        game.world_mut().get_mut::<Transform>(camera).unwrap().scale = Vec3::splat(0.5);
        let picture = game.picture();
        picture.assert_at(edge - 0.05, 0.0, RED);
        picture.assert_at(edge + 0.05, 0.0, BLACK);
        game.despawn(camera);
    }
}
