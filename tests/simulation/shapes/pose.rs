use super::*;
use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use emberwire_runtime::Transform;
use glam::dvec3;

const AGE_TURN: &str = "age = attribute name: age
    whirl = math operation: multiply, a: @age, b: (0, 360, 0)";

fn mesh(nodes: &str, seconds: f64) -> DAffine3 {
    mesh_transforms(&drawn(&sketch(&format!("{ONE}; {nodes}")).play(seconds)))[0]
}

#[test]
fn angles_turn_about_y_then_x_then_z_and_each_node_about_the_axes_that_it_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..24 {
        let (mut nodes, mut expected) = (String::new(), DQuat::IDENTITY);
        for place in 0..3 {
            let [x, y, z] = [0; 3].map(|_| f64::from(random.i32(-400..400)));
            let kind = if case >> place & 1 == 0 { "rotation" } else { "rotate" };
            nodes += &format!("{kind} angles: ({x}, {y}, {z});");
            expected *= turn(x, y, z);
        }
        assert_transform(mesh(&(nodes + "mesh_renderer"), 0.1), DAffine3::from_quat(expected));
    }
}

#[test]
fn a_tilted_particle_spins_in_its_own_plane_also_between_steps() {
    let nodes = format!(
        "{AGE_TURN}; {ONE}; velocity velocity: (1, 0, 0); rotation angles: (30, 0, 0)
        rotate angles: @whirl; mesh_renderer"
    );
    let mut instance = sketch(&nodes).at(10).play(0.2);
    for _ in 0..20 {
        instance.advance(0.037);
        let found = mesh_transforms(&between_steps(&instance))[0];
        // At 1 m/s, its x is the moment that is drawn.
        let expected = turn(30.0, 0.0, 0.0) * turn(0.0, 360.0 * found.translation.x, 0.0);
        assert_transform(found, DAffine3::from_rotation_translation(expected, found.translation));
    }
}

#[test]
fn a_rotation_is_read_at_birth_and_varies_between_particles() {
    let nodes = "time; yaw = math operation: multiply, a: @time, b: (0, 90, 0)
        rate_emitter rate: 4, lifetime: 9; size size: 1; rotation angles: @yaw; mesh_renderer";
    let found = mesh_transforms(&drawn(&sketch(nodes).at(1000).play(0.9)));
    assert_eq!(found.len(), 4);
    for (born, found) in [0.0, 0.25, 0.5, 0.75].into_iter().zip(found) {
        assert_near!(found.x_axis, turn(0.0, 90.0 * born, 0.0) * DVec3::X, 3e-3);
    }
    let nodes = "burst_emitter count: 900; rotation angles_variation: (0, 60, 0); mesh_renderer";
    crate::measure::assert_uniform(&mesh_transforms(&drawn(&sketch(nodes).play(0.1))), |found| {
        [(-found.x_axis.z).atan2(found.x_axis.x).to_degrees() / 120.0 + 0.5]
    });
}

#[test]
fn spin_comes_last_wherever_it_stands() {
    let (spin, tilt) = ("spin angle: 20, speed: 100, axis: (0, 1, 0)", "rotate angles: (50, 0, 0)");
    let expected = DAffine3::from_quat(turn(50.0, 0.0, 0.0) * turn(0.0, 70.0, 0.0));
    assert_transform(mesh(&format!("{spin}; {tilt}; mesh_renderer"), 0.5), expected);
    assert_transform(mesh(&format!("{tilt}; {spin}; mesh_renderer"), 0.5), expected);
}

#[test]
fn orient_replaces_the_rotation_and_heads_y_where_it_is_told() {
    let start = "point_source position: (1, 0, 0); rotation angles: (10, 20, 30)";
    let cases = [
        ("velocity velocity: (3, 0, 4); orient", dvec3(0.6, 0.0, 0.8)),
        ("orient toward: direction, direction: (0, 0, -7)", DVec3::NEG_Z),
        ("orient toward: point, point: (4, 4, 0)", dvec3(0.6, 0.8, 0.0)),
    ];
    for (nodes, heading) in cases {
        let found = mesh(&format!("{start}; {nodes}; mesh_renderer"), 0.1);
        assert_near!(found.y_axis, heading, 1e-5);
        assert_near!(found.z_axis, DVec3::Y.reject_from(heading).normalize(), 1e-5);
    }
    let nodes = "orient toward: direction, direction: (1, 0, 0), up: (0, 0, 1)
        rotate angles: (0, 90, 0); mesh_renderer";
    let expected = turn(0.0, 0.0, -90.0) * turn(0.0, 90.0, 0.0);
    assert_transform(mesh(nodes, 0.1), DAffine3::from_quat(expected));
}

#[test]
fn a_direction_along_up_takes_the_shortest_turn() {
    for (direction, heading) in
        [("(0, 2, 0)", DVec3::Y), ("(0, -2, 0)", DVec3::NEG_Y), ("0", DVec3::Y)]
    {
        let found =
            mesh(&format!("orient toward: direction, direction: {direction}; mesh_renderer"), 0.1);
        assert_near!(found.y_axis, heading, 1e-6);
        assert_near!(found.matrix3.determinant(), 1.0, 1e-5);
    }
}

#[test]
fn a_mesh_is_scaled_along_its_own_axes_and_turned_about_its_pivot() {
    let nodes = "point_source position: (1, 2, 3); scale factor: 2; scale_axes factor: (1, 3, 0.5)
        rotate angles: (10, 70, -40); scale_axes factor: (2, 1, 1)
        mesh_renderer pivot: (0.25, -0.5, 0)";
    let placed = DAffine3::from_scale_rotation_translation(
        dvec3(4.0, 6.0, 1.0),
        turn(10.0, 70.0, -40.0),
        dvec3(1.0, 2.0, 3.0),
    );
    assert_transform(mesh(nodes, 0.1), placed * DAffine3::from_translation(dvec3(-0.25, 0.5, 0.0)));
}

#[test]
fn a_posed_sprite_lies_in_its_particles_xy_plane() {
    let mut random = fastrand::Rng::with_seed(2);
    let square = [0.0, 90.0, -90.0, 180.0];
    for case in 0..60 {
        let [x, y, z] = [0; 3].map(|_| match case < 30 {
            true => square[random.usize(0..4)],
            false => f64::from(random.i32(-180..180)),
        });
        let mirror = if case % 3 == 0 { -1.0 } else { 1.0 };
        let nodes = format!(
            "{ONE}; rotation angles: ({x}, {y}, {z}); scale_axes factor: ({}, 3, 1)
            sprite_renderer facing: rotation, pivot: (0.1, -0.5, 0)",
            2.0 * mirror
        );
        let found = sprite_corners(&sketch(&nodes).play(0.1));
        for (found, [u, v]) in found.into_iter().zip(Billboard::UVS) {
            let own = dvec3((f64::from(u) - 0.6) * 2.0 * mirror, (1.0 - f64::from(v)) * 3.0, 0.0);
            assert_near!(found, turn(x, y, z) * own, 1e-3, "{nodes}");
        }
    }
}

#[test]
fn a_sprite_that_faces_the_screen_spins_about_its_foot() {
    let nodes = format!("{ONE}; spin angle: 90; sprite_renderer pivot: (0, -0.5, 0), height: 2");
    let [top_left, bottom_left, top_right, bottom_right] =
        sprite_corners(&sketch(&nodes).play(0.1));
    assert_near!(bottom_left + bottom_right, DVec3::ZERO, 1e-5);
    assert_near!((top_left + top_right) / 2.0, dvec3(-2.0, 0.0, 0.0), 1e-5);
}

#[test]
fn a_flip_mirrors_the_texture_and_leaves_the_shape() {
    let corners = |flips: &str| {
        let nodes =
            format!("{ONE}; spin angle: 25; sprite_renderer pivot: (0.2, -0.5, 0), {flips}");
        sprite_corners(&sketch(&nodes).play(0.1))
    };
    let plain = corners("");
    let cases = [
        ("flip_u: 1", [2, 3, 0, 1]),
        ("flip_v: -2", [1, 0, 3, 2]),
        ("flip_u: 1, flip_v: 1", [3, 2, 1, 0]),
    ];
    for (flips, order) in cases {
        for (found, corner) in corners(flips).into_iter().zip(order) {
            assert_near!(found, plain[corner], 1e-5, "{flips}");
        }
    }
}

#[test]
fn a_mesh_that_faces_the_camera_shows_it_its_top() {
    let instance = sketch(&format!("{ONE}; mesh_renderer facing: camera")).play(0.1);
    for eye in [dvec3(0.0, 0.0, 5.0), dvec3(3.0, 2.0, -4.0)] {
        let view = View::new(eye.as_vec3(), -eye.normalize().as_vec3());
        let found = mesh_transforms(&crate::chains::drawn_from(&instance, view))[0];
        assert_near!(found.y_axis, eye.normalize(), 1e-5);
        assert_near!(found.x_axis, DVec3::Y.cross(eye).normalize(), 1e-5);
    }
}

#[test]
fn a_pose_stays_behind_in_world_space_and_turns_along_in_local_space() {
    let (born, later) = (turn(0.0, 40.0, 0.0), turn(70.0, 0.0, 10.0));
    let placed = |turn: DQuat| Transform::new([0.0; 3], turn.as_quat(), 1.0);
    for (space, effect) in [("world", born), ("local", later)] {
        let nodes = format!(
            "burst_emitter count: 1, lifetime: 9, space: {space}; size size: 1
            rotation angles: (0, 0, 30); mesh_renderer"
        );
        let mut instance = sketch(&nodes).effect().spawn();
        instance.teleport(placed(born));
        instance.run_until(0.1);
        instance.set_transform(placed(later));
        instance.run_until(0.2);
        let expected = DAffine3::from_quat(effect * turn(0.0, 0.0, 30.0));
        assert_transform(mesh_transforms(&drawn(&instance))[0], expected);
    }
}
