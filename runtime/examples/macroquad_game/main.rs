//! Effects in macroquad, drawn with the runtime's shaders. It needs none of the runtime's features.
//! A rocket circles a floor that the effects light, and a beacon holds it by a bolt. Click for an explosion.

mod renderer;

use emberwire_runtime::render::FrameUniforms;
use emberwire_runtime::{DrawList, Effect, Lights, Transform, View, World};
use macroquad::prelude::*;
use renderer::Renderer;

#[macroquad::main("Emberwire in macroquad")]
async fn main() {
    let load = |plan: &[u8]| Effect::from_bytes(plan).expect("the plans were exported whole");
    let exhaust = load(include_bytes!("../effects/exhaust.plan.ron"));
    let explosion = load(include_bytes!("../effects/explosion.plan.ron"));
    let beacon = load(include_bytes!("../effects/beacon.plan.ron"));
    let mut renderer = Renderer::default();
    [&exhaust, &explosion, &beacon].into_iter().for_each(|effect| renderer.prepare(effect));
    let camera = Camera3D {
        position: vec3(0.0, 6.0, 15.0),
        target: Vec3::Y * 1.5,
        up: Vec3::Y,
        ..Camera3D::default()
    };

    let (mut world, mut list) = (World::new(), DrawList::default());
    let rocket = world.spawn(&exhaust, circling(0.0));
    let beacon = world.spawn(&beacon, Transform::at([0.0, 0.0, -1.0]));
    let (mut time, mut next_explosion) = (0.0, 1.0);
    loop {
        let seconds = get_frame_time().min(0.1);
        time += seconds;
        if let Some(rocket) = world.get_mut(rocket) {
            rocket.set_transform(circling(time));
        }
        if let Some(beacon) = world.get_mut(beacon) {
            beacon.set("target", circling(time).position).expect("the beacon has a target");
        }
        if is_mouse_button_pressed(MouseButton::Left) || time > next_explosion {
            let place = vec3(rand::gen_range(-3.0, 3.0), 0.0, rand::gen_range(-3.0, 3.0));
            world.play(&explosion, Transform::at(place));
            next_explosion = time + 2.5;
        }
        world.advance(seconds);

        // macroquad has its own version of glam, whose vectors pass as arrays.
        let mut view = View::new(camera.position, camera.target - camera.position);
        (view.lights.ambient, view.compact) = ([0.15; 3], true);
        world.draw(&view, &mut list);

        clear_background(Color::new(0.04, 0.05, 0.08, 1.0));
        set_camera(&camera);
        draw_floor(list.lights());
        let (width, height) = miniquad::window::screen_size();
        let projection =
            Mat4::perspective_rh_gl(camera.fovy, width / height, camera.z_near, camera.z_far);
        let viewport = [0, 0, width as u32, height as u32];
        renderer.draw(
            &list,
            &FrameUniforms::new(
                &view,
                projection.to_cols_array(),
                camera.z_near,
                viewport,
                list.lights(),
            ),
        );
        set_default_camera();
        let status = format!("Click for an explosion. {} particles.", world.alive());
        draw_text(&status, 12.0, 24.0, 22.0, LIGHTGRAY);
        next_frame().await;
    }
}

fn circling(time: f32) -> Transform {
    let turn = Quat::from_rotation_y(1.3 * time);
    let place = turn * vec3(6.0, 3.0 + (2.0 * time).sin() * 0.5, 0.0);
    Transform::new(place, turn * Quat::from_rotation_x(-90_f32.to_radians()), 1.0)
}

fn draw_floor(lights: &Lights) {
    for (x, z) in (-20..=20).flat_map(|x| (-20..=20).map(move |z| (x, z))) {
        let middle = vec3(x as f32, 0.0, z as f32) * 0.5;
        let shade = (0.25 * light_on_floor(lights, middle)).powf(1.0 / 2.2);
        draw_plane(middle, Vec2::splat(0.24), None, Color::from_vec(shade.extend(1.0)));
    }
}

/// The effects' light, and a little of the game's own.
fn light_on_floor(lights: &Lights, place: Vec3) -> Vec3 {
    lights.points.iter().fold(vec3(0.04, 0.05, 0.07), |sum, light| {
        let toward = Vec3::from(light.position) - place;
        let falloff = light.falloff.at(toward.length().max(light.min_distance));
        sum + Vec3::from(light.color) * falloff * toward.normalize_or_zero().y.max(0.0)
    })
}
