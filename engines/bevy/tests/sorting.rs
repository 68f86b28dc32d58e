//! Effects among Bevy's own things.

use crate::game::{Device, FRAME, Game, ONE, graph, square};
use bevy::prelude::*;

const HALF_RED: &str = "(1, 0, 0, 0.5)";
const ALPHA: &str = r#""blend": "alpha""#;

fn at(x: f32, z: f32) -> Transform {
    Transform::from_xyz(x, 0.0, z)
}

#[test]
fn effects_of_one_material_lie_on_both_sides_of_a_transparent_mesh() {
    let mut game = Game::new(Device::Software);
    game.camera_3d();
    let player = game.player(&square(HALF_RED, ALPHA));
    for (x, z) in [(-2.0, 0.1), (0.0, -0.1), (2.0, 0.0)] {
        game.spawn((player.clone(), at(x, z)));
    }
    game.frame(FRAME);
    let (in_front, behind) = ([0.5, 0.0, 0.25], [0.25, 0.0, 0.5]);
    for (z, expected) in [
        (0.0, [in_front, behind, in_front]),
        (0.05, [in_front, behind, behind]),
        (-1.0, [in_front; 3]),
    ] {
        let glass = game.pane(6.0, LinearRgba::BLUE.with_alpha(0.5), at(0.0, z));
        let picture = game.picture();
        game.despawn(glass);
        [-2.0, 0.0, 2.0]
            .into_iter()
            .zip(expected)
            .for_each(|(x, color)| picture.assert_at(x, 0.0, color));
    }
}

#[test]
fn in_2d_an_effect_keeps_to_its_z_however_deep_its_particles_are() {
    let mut game = Game::new(Device::Software);
    game.camera_2d();
    let strip = |game: &mut Game, y: f32, z: f32, is_sprite: bool| {
        let (size, place) = (Vec2::new(6.0, 0.2), Transform::from_xyz(0.0, y, z));
        if is_sprite {
            return game.spawn((Sprite::from_color(LinearRgba::BLUE, size), place));
        }
        let mesh = game.world_mut().add_asset(Rectangle::from_size(size));
        let material = game.world_mut().add_asset::<ColorMaterial>(Color::from(LinearRgba::BLUE));
        game.spawn((Mesh2d(mesh), MeshMaterial2d(material), place))
    };
    let strips = [(0.36, 5.0, true), (0.12, 5.0, false), (-0.12, 5.01, true), (-0.36, 5.01, false)];
    strips.into_iter().for_each(|(y, z, is_sprite)| _ = strip(&mut game, y, z, is_sprite));
    let effects = [
        (-2.4, -3, "alpha", 5.0),
        (-1.2, 3, "alpha", 5.0),
        (0.0, -3, "opaque", 5.0),
        (1.2, 3, "opaque", 5.0),
        (2.4, -3, "alpha", 6.0),
    ];
    for (x, depth, blend, z) in effects {
        let source = format!(r#"point_source "position": (0, 0, {depth})"#);
        let renderer = format!(r#"sprite_renderer "texture": "square", "blend": "{blend}""#);
        let nodes = [ONE, &source, r#"size "size": 1"#, r#"color "color": (1, 0, 0)"#, &renderer];
        game.spawn_effect(&graph(&nodes), at(x, z));
    }
    game.frame(FRAME);
    let picture = game.picture();
    picture.save("layers_in_2d");
    for ((x, .., own), (y, other, _)) in
        effects.into_iter().flat_map(|one| strips.map(|strip| (one, strip)))
    {
        picture.assert_at(x, y, if own >= other { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] });
    }
}
