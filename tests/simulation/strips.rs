//! Trails, ribbons and sheets, as draw data.

use crate::chains::{ONE, drawn_from, effect, play};
use emberwire_runtime::{DrawList, Geometry, Instance, Snapshot, Transform, Vertex, View};
use glam::{Vec3, vec3};

const TRAIL: &str = r#"trail_renderer "length": 0.5, "points": 11"#;

pub fn drawn(instance: &Instance) -> DrawList {
    drawn_from(instance, View::new(Vec3::Z * 10.0, Vec3::NEG_Z))
}

fn surface(list: &DrawList) -> (Vec<Vertex>, Vec<u32>) {
    match list.batches().next().map(|batch| batch.geometry) {
        Some(Geometry::Triangles { vertices, indices, .. }) => (vertices.into(), indices.into()),
        _ => Default::default(),
    }
}

/// The middle of each pair of corners, from the head.
fn spine(list: &DrawList) -> Vec<Vec3> {
    let middle = |vertex: &Vertex| Vec3::from(vertex.position) - Vec3::from(vertex.side);
    surface(list).0.iter().step_by(2).map(middle).collect()
}

fn longest_edge(instance: &Instance) -> f32 {
    let (vertices, indices) = surface(&drawn(instance));
    assert!(!indices.is_empty());
    let place = |index: u32| Vec3::from(vertices[index as usize].position);
    let edges =
        indices.chunks(3).flat_map(|corners| (0..3).map(|at| [corners[at], corners[(at + 1) % 3]]));
    edges.map(|[from, to]| place(from).distance(place(to))).fold(0.0, f32::max)
}

#[test]
fn a_new_trail_starts_at_its_particle() {
    // Born inside a step, and between two of the steps that trails remember.
    let emitter = r#"burst_emitter "count": 1, "delay": 0.055"#;
    let mut instance =
        play(&[emitter, r#"point_source "position": (100, 0, 0)"#, "velocity", TRAIL], 3);
    for _ in 0..20 {
        instance.run_steps(1);
        let (spine, head) = (spine(&drawn(&instance)), instance.particles(0)[0].position);
        assert!(spine[0].abs_diff_eq(head.into(), 1e-4), "{spine:?}");
        assert!(spine[spine.len() - 1].abs_diff_eq(vec3(100.0, 0.0, 0.0), 1e-4), "{spine:?}");
        assert!(spine.iter().all(|point| (point.x - 100.0).abs() < 1e-4));
    }
}

#[test]
fn a_trail_follows_the_path_and_keeps_its_length_between_steps() {
    let thrown = r#"velocity "velocity": (2, 3, 0)"#;
    let mut instance = play(&[ONE, thrown, r#"gravity "acceleration": (0, -6, 0)"#, TRAIL], 40);
    let mut list = DrawList::default();
    for _ in 0..30 {
        instance.advance(0.007);
        instance.draw(&View::new(Vec3::Z * 10.0, Vec3::NEG_Z), &mut list);
        let spine = spine(&list);
        assert!((spine[0].x - spine[spine.len() - 1].x - 1.0).abs() < 2e-3, "{spine:?}");
        assert!(spine.is_sorted_by(|later, earlier| later.x > earlier.x) && spine.len() <= 13);
        for point in spine {
            // The closed form of semi-implicit Euler.
            let time = point.x / 2.0;
            assert!((point.y - (3.0 * time - 3.0 * time * (time + 1.0 / 60.0))).abs() < 3e-3);
        }
    }
}

#[test]
fn two_trails_never_join() {
    let emitter =
        r#"rate_emitter "rate": 900, "lifetime": 0.2, "lifetime_variation": 0.19, "capacity": 100"#;
    let mut instance =
        play(&[emitter, r#"sphere_source "radius": 500"#, "random_velocity", TRAIL], 0);
    for _ in 0..100 {
        instance.run_steps(2);
        assert!(longest_edge(&instance) < 0.15);
    }
    assert!(instance.systems().next().unwrap().died > 1000);
}

#[test]
fn steady_trails_allocate_nothing() {
    let emitter = r#"rate_emitter "rate": 500, "lifetime": 0.6, "lifetime_variation": 0.5"#;
    let mut instance = play(&[emitter, "random_velocity", TRAIL], 3000);
    assert_eq!(allocation_counter::measure(|| instance.run_steps(600)).count_total, 0);
}

#[test]
fn a_teleport_or_a_pause_leaves_no_streak() {
    for renderer in [TRAIL, "ribbon_renderer"] {
        for space in ["world", "local"] {
            let emitter = format!(r#"rate_emitter "space": "{space}""#);
            let mut instance = play(&[&emitter, "velocity", renderer], 20);
            instance.teleport(Transform::at([100.0, 0.0, 0.0]));
            for _ in 0..10 {
                instance.advance(1.0 / 60.0);
                assert!(longest_edge(&instance) < 0.3, "{renderer} in {space} space");
            }
            instance.stop();
            instance.set_position([200.0, 0.0, 0.0]);
            instance.advance(0.1);
            instance.start();
            instance.advance(0.1);
            assert!(longest_edge(&instance) < 0.3, "{renderer} in {space} space");
        }
    }
}

#[test]
fn trails_stay_behind_a_moving_effect_and_follow_a_shift_of_the_origin() {
    let mut instance = play(&[ONE, "velocity", TRAIL], 0);
    instance.teleport(Transform::IDENTITY);
    for frame in 1..=30 {
        let turn = glam::Quat::from_rotation_z(0.1 * frame as f32);
        instance.advance(1.0 / 60.0);
        instance.set_transform(Transform::new(Vec3::X * frame as f32, turn, 1.0));
    }
    let before = spine(&drawn(&instance));
    assert!(before.len() == 11 && before.iter().all(|point| point.x.abs() < 1e-3), "{before:?}");
    instance.shift_origin([10_000.0, 0.0, 0.0]);
    for (after, before) in spine(&drawn(&instance)).iter().zip(&before) {
        assert!((after - before).abs_diff_eq(Vec3::X * 10_000.0, 5e-3));
    }
}

#[test]
fn trails_are_in_snapshots_and_survive_an_edit() {
    let nodes = |trail| ["rate_emitter", "random_velocity", "gravity", trail];
    let mut instance = play(&nodes(TRAIL), 40);
    let saved = instance.snapshot();
    instance.run_steps(7);
    let later = surface(&drawn(&instance));
    instance.run_steps(50);
    instance.restore(&Snapshot::from_bytes(&saved.to_bytes()).unwrap()).unwrap();
    instance.run_steps(7);
    assert_eq!(surface(&drawn(&instance)), later);

    let before = spine(&drawn(&instance));
    instance.swap(&effect(&nodes(r#"trail_renderer "length": 0.5, "points": 40"#)));
    assert_eq!(spine(&drawn(&instance)), before);
}

#[test]
fn a_trail_follows_its_curves_from_head_to_tail_and_faces_the_eye() {
    let instance =
        play(&[ONE, r#"size "size": 2"#, r#"velocity "velocity": (8, 0, 0)"#, TRAIL], 30);
    let (vertices, _) = surface(&drawn(&instance));
    assert_eq!(vertices.len(), 22);
    for Vertex { position: [x, y, z], color, uv, .. } in vertices {
        let left = x / 4.0;
        assert!(
            vec3(y.abs(), color[3], 1.0 - uv[1]).abs_diff_eq(Vec3::splat(left), 1e-4) && z == 0.0
        );
    }
}

#[test]
fn a_ribbon_runs_through_the_living_in_the_order_of_birth() {
    let emitter = r#"rate_emitter "lifetime": 0.5, "lifetime_variation": 0.4"#;
    let instance = play(&[emitter, "sphere_source", "ribbon_renderer"], 90);
    let (spine, particles) = (spine(&drawn(&instance)), instance.particles(0));
    assert_eq!(spine.len(), particles.len());
    for (point, particle) in spine.iter().zip(particles.iter().rev()) {
        assert!(point.abs_diff_eq(particle.position.into(), 1e-5));
    }
}

#[test]
fn a_sheet_has_a_hole_where_a_particle_died() {
    let grid = r#"grid_source "counts": (5, 1, 4), "spacing": 1"#;
    let hole = r#"kill_box "center": (0, 0, 0.5), "size": 0.1, "side": "inside""#;
    let instance =
        play(&[r#"burst_emitter "count": 20"#, grid, hole, r#"ribbon_renderer "columns": 5"#], 2);
    let (vertices, indices) = surface(&drawn(&instance));
    assert_eq!((vertices.len(), indices.len()), (19, 6 * (12 - 4)));
    assert!(vertices.iter().all(|vertex| vertex.normal[1].abs() == 1.0));
    assert_eq!(longest_edge(&instance), 2_f32.sqrt());
}

#[test]
fn alpha_particles_at_equal_depth_keep_their_order_when_others_die() {
    let emitter = r#"burst_emitter "count": 700, "lifetime": 0.5, "lifetime_variation": 0.45"#;
    let row = r#"grid_source "counts": (700, 1, 1), "spacing": 0.01"#;
    let mut instance = play(&[emitter, row, r#"sprite_renderer "blend": "alpha""#], 0);
    for _ in 0..50 {
        instance.run_steps(1);
        let list = drawn(&instance);
        let Geometry::Sprites { particles, .. } = list.batches().next().unwrap().geometry else {
            panic!()
        };
        assert!(particles.is_sorted_by_key(|particle| particle.position[0]));
    }
    assert!(instance.alive() < 150);
}
