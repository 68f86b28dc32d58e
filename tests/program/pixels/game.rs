//! Drawing into a game's own three-d scene.

use super::offscreen::{ONE, Offscreen, SIDE, assert_color, play};
use emberwire_runtime::Instance;
use three_d::*;

/// A blue wall at z = 0, over the left half of the picture.
fn wall(context: &Context) -> Gm<Mesh, ColorMaterial> {
    let material = ColorMaterial { color: Srgba::BLUE, ..ColorMaterial::default() };
    let mut wall = Gm::new(Mesh::new(context, &CpuMesh::square()), material);
    wall.set_transformation(Mat4::from_translation(vec3(-5.0, 0.0, 0.0)) * Mat4::from_scale(5.0));
    wall
}

fn red_square(z: f32) -> Instance {
    let place = format!(r#"point_source "position": (0, 0, {z})"#);
    let renderer = r#"sprite_renderer "texture": "square", "softness": 2"#;
    play(&[ONE, &place, r#"size "size": 4"#, r#"color "color": (0.5, 0, 0)"#, renderer], 1)
}

#[test]
fn particles_are_hidden_by_the_games_depth_and_soften_against_a_copy_of_it() {
    let mut screen = Offscreen::new();
    let (wall, edge) = (wall(&screen.context), Wrapping::ClampToEdge);
    let [depth, copy] =
        [(); 2].map(|()| DepthTexture2D::new::<f32>(&screen.context, SIDE, SIDE, edge, edge));
    copy.as_depth_target().clear(ClearState::depth(1.0)).render(&screen.camera, &wall, &[]);
    for (z, scene_depth, over_wall) in
        [(-1.0, None, 0.0), (1.0, None, 0.5), (1.0, Some(&copy), 0.25)]
    {
        let list = screen.list(&red_square(z));
        RenderTarget::new(screen.target.as_color_target(None), depth.as_depth_target())
            .clear(ClearState::color_and_depth(0.0, 0.0, 0.0, 1.0, 1.0))
            .render(&screen.camera, &wall, &[])
            .write(|| screen.renderer.draw(&list, &screen.camera, scene_depth))
            .unwrap();
        let picture = screen.read();
        assert_color(picture.at(-1.0, 0.0), [over_wall, 0.0, 1.0]);
        assert_color(picture.at(1.0, 0.0), [0.5, 0.0, 0.0]);
    }
}

#[test]
fn particles_follow_the_viewers_color_mapping() {
    let mut screen = Offscreen::new();
    screen.camera.color_mapping = ColorMapping::ComputeToSrgb;
    let (list, target) = (screen.list(&red_square(0.0)), screen.target.as_color_target(None));
    target.clear(ClearState::color(0.0, 0.0, 0.0, 1.0));
    target.write(|| screen.renderer.draw(&list, &screen.camera, None)).unwrap();
    assert_color(screen.read().at(0.0, 0.0), [0.7354, 0.0, 0.0]);
}

#[test]
fn a_games_objects_can_stand_on_the_stage() {
    let mut screen = Offscreen::new();
    let (wall, list) = (wall(&screen.context), screen.list(&red_square(1.0)));
    let scene = |viewer: &dyn Viewer| wall.render(viewer, &[]);
    let target = screen.target.as_color_target(None);
    target
        .write(|| screen.renderer.render_with(&list, &screen.camera, &screen.stage, scene))
        .unwrap();
    assert_color(screen.read().at(-1.0, 0.0), [0.25, 0.0, 1.0]);
    assert_color(screen.read().at(1.0, 0.0), [0.5, 0.0, 0.0]);
}

#[test]
fn the_picture_stays_within_the_viewport_and_the_scissor() {
    let mut screen = Offscreen::new();
    screen.stage.background = [1.0, 0.0, 0.0];
    screen.camera.set_viewport(Viewport { x: 64, y: 0, width: 64, height: SIDE });
    let (list, target) = (screen.list(&play(&[ONE], 0)), screen.target.as_color_target(None));
    target.clear(ClearState::color(0.0, 0.0, 0.0, 1.0));
    let lower_half = ScissorBox::new_at_origo(SIDE, 64);
    target
        .write_partially(lower_half, || {
            screen.renderer.render(&list, &screen.camera, &screen.stage)
        })
        .unwrap();
    let picture = screen.read();
    assert_eq!((picture.total(), picture.center(0)), (16.0, glam::vec2(2.0, -2.0)));
}
