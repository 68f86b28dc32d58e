//! Light between Bevy and the effects, against Bevy's own shading.

use crate::game::{Device, FRAME, Game, ONE, graph};
use bevy::camera::Exposure;
use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use bevy_emberwire::prelude::*;

/// A white wall at z = 0 that is as near to Lambert's as Bevy has.
fn wall(game: &mut Game) {
    let mesh = game.world_mut().add_asset(Rectangle::from_length(8.0));
    let material = StandardMaterial { reflectance: 0.0, perceptual_roughness: 0.6, ..default() };
    let material = game.world_mut().add_asset::<StandardMaterial>(material);
    game.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
}

fn lit_square() -> String {
    graph(&[
        ONE,
        r#"size "size": 0.2"#,
        "lit",
        r#"sprite_renderer "texture": "square", "blend": "alpha""#,
    ])
}

#[test]
fn lit_particles_are_as_bright_as_a_wall_that_faces_the_same_light() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_3d();
    game.insert(camera, Exposure { ev100: 11.0 });
    wall(&mut game);
    game.spawn_effect(&lit_square(), Transform::from_xyz(0.0, 0.0, 0.01));
    game.frame(FRAME);
    let check = |game: &mut Game, is_lit: bool| {
        let picture = game.picture();
        let wall = picture.at(0.15, 0.0);
        assert_eq!(wall.x > 0.2, is_lit, "{wall}");
        picture.assert_at(0.0, 0.0, wall.into());
    };
    let (color, above) = (Color::linear_rgb(1.0, 0.5, 0.2), Transform::from_xyz(0.0, 0.0, 3.0));
    let lamp = game.spawn((PointLight { color, intensity: 400_000.0, ..default() }, above));
    check(&mut game, true);
    game.insert(lamp, RenderLayers::layer(3));
    check(&mut game, false);
    let spot = game.spawn((SpotLight { color, intensity: 400_000.0, ..default() }, above));
    check(&mut game, true);
    game.insert(spot, above.looking_to(Vec3::new(1.0, 0.0, -0.5), Vec3::Y));
    check(&mut game, false);
    let sun = game.spawn(DirectionalLight { color, illuminance: 3_000.0, ..default() });
    check(&mut game, true);
    game.insert(sun, Visibility::Hidden);
    check(&mut game, false);
    game.insert(camera, AmbientLight { color, brightness: 2_000.0, ..default() });
    check(&mut game, true);
}

#[test]
fn an_effects_lights_become_bevys_if_asked_and_light_its_particles_once() {
    let mut game = Game::new(Device::Software);
    game.camera_3d();
    wall(&mut game);
    game.spawn_effect(&lit_square(), Transform::from_xyz(0.0, 0.0, 0.01));
    let lights = [
        r#"(id: "lamp", kind: "point_light", values: {"position": (0, 0, 2), "color": (2, 0, 0)})"#,
        r#"(id: "sun", kind: "sun_light", values: {"direction": (0, 0, -1), "color": (0, 0.3, 0)})"#,
        ONE,
        r#"point_source "position": 50"#,
        "point_renderer",
    ];
    let lamp = game.spawn_effect(&graph(&lights), LingerOnDespawn);
    game.frame(FRAME);
    let check = |game: &mut Game, wall: [f32; 3], particle: [f32; 3]| {
        let picture = game.picture();
        picture.assert_at(0.12, 0.0, wall);
        picture.assert_at(0.0, 0.0, particle);
    };
    let (dark, both) = ([0.0; 3], [0.5, 0.3, 0.0]);
    check(&mut game, dark, both);
    game.insert(lamp, EffectLights::default());
    check(&mut game, [0.5, 0.0, 0.0], both);
    game.insert(lamp, (EffectLights::default().with_suns(true), Visibility::Hidden));
    check(&mut game, dark, dark);
    assert_eq!(game.world_mut().query::<&PointLight>().iter(game.world()).count(), 0);
    game.insert(lamp, Visibility::Visible);
    game.frame(FRAME);
    game.despawn(lamp);
    let light =
        game.world_mut().query_filtered::<Entity, With<PointLight>>().single(game.world()).unwrap();
    game.despawn(light);
    check(&mut game, both, both);
}
