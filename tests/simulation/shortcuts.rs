//! Each of the runtime's shortcuts, beside the long way round.

use crate::sketch::sketch;
use emberwire_runtime::{DrawList, Geometry, Instance, Particle, View};
use glam::Vec3;
use std::collections::HashMap;

const FRAME: f32 = 1.0 / 60.0;

/// In the order of memory.
fn drawn(instance: &Instance, latest: bool) -> Vec<Particle> {
    let (mut view, mut list) = (View::new([0.0; 3], [0.0, 0.0, -1.0]), DrawList::default());
    view.latest = latest;
    instance.draw(&view, &mut list);
    match list.batches().next().map(|batch| batch.geometry) {
        Some(Geometry::Points { particles, .. }) => particles.to_vec(),
        other => panic!("{other:?} are not points"),
    }
}

const SPRAY: &str = "sphere_source center: (0, 0.6, 0); random_velocity speed: 3; gravity; drag";
const FLOORS: [&str; 6] = [
    "",
    "plane_collider",
    "plane_collider normal: (1, 3, 0.5), friction: 0.6, particle_radius: 0.1",
    "plane_collider restitution: 0",
    "plane_collider response: die",
    "kill_plane",
];

/// A limit that no particle reaches turns off the loops for particles that move alike.
#[test]
fn particles_that_move_alike_get_the_bits_of_the_general_loop() {
    let extras = FLOORS.into_iter().chain(["attractor; plane_collider"]);
    for (floor, rate) in extras.flat_map(|floor| [(floor, 70), (floor, 9001)]) {
        let [mut alike, mut general] = ["", "speed_limit max: 1000"].map(|limit| {
            let emitter =
                format!("rate_emitter rate: {rate}, lifetime: 1, lifetime_variation: 0.5");
            sketch(&format!("{emitter}; {SPRAY}; {floor}; {limit}; point_renderer")).play(1.0)
        });
        for _ in 0..20 {
            [&mut alike, &mut general].into_iter().for_each(|each| each.advance(0.9 * FRAME));
            assert_eq!(alike.state_hash(), general.state_hash(), "{floor} at {rate}");
            assert!(drawn(&alike, false) == drawn(&general, false), "{floor} at {rate}");
        }
    }
}

/// Deaths move particles about in memory, and their previous positions must follow.
#[test]
fn particles_are_drawn_between_their_last_two_places() {
    let emitter = "rate_emitter rate: 9001, lifetime: 0.7, lifetime_variation: 0.6";
    let identity = "attribute name: id; size size: @attribute";
    for floor in ["plane_collider", "sphere_collider radius: 1.2, side: inside"] {
        let mut instance =
            sketch(&format!("{emitter}; {identity}; {SPRAY}; {floor}; point_renderer")).play(1.0);
        let places = |particles: Vec<Particle>| -> HashMap<u32, Vec3> {
            particles.iter().map(|each| (each.size as u32, each.position.into())).collect()
        };
        let before = places(drawn(&instance, true));
        instance.advance(1.25 * FRAME);
        let (after, between) = (places(drawn(&instance, true)), places(drawn(&instance, false)));
        let old = Vec::from_iter(after.keys().filter(|id| before.contains_key(id)));
        assert!(old.len() > 4000);
        for id in old {
            let right = before[id].lerp(after[id], 0.25);
            assert!(between[id].distance(right) < 1e-5, "{id} at {}, not {right}", between[id]);
        }
    }
}

/// A restored instance has no births made ahead.
#[test]
fn births_that_are_made_ahead_follow_every_change() {
    let graph = |angle: u32| {
        let aim = format!("cone_velocity angle: {angle}, speed: @parameter, speed_variation: 1");
        sketch(&format!("parameter name: pace, default: 3; rate_emitter rate: 80; {aim}")).effect()
    };
    let (mut ahead, mut fresh) = (graph(20).spawn(), graph(20).spawn());
    for frame in 0..60u8 {
        fresh.restore(&fresh.snapshot()).unwrap();
        for instance in [&mut ahead, &mut fresh] {
            match frame {
                9 | 10 | 24 => instance.set("pace", f32::from(frame)).unwrap(),
                17 => instance.set_seed(5),
                31 => instance.swap(&graph(60)),
                38 => instance.restart(),
                45.. => instance.set_position([frame.into(), 0.0, 0.0]),
                _ => {}
            }
            instance.advance(FRAME);
        }
        assert_eq!(ahead.state_hash(), fresh.state_hash(), "in frame {frame}");
    }
}

/// A third key on the line turns the fusing off.
#[test]
fn straight_curves_are_drawn_like_any_other() {
    let looks = |middle: [&str; 2]| {
        sketch(&format!(
            "parameter name: big, default: 3; rate_emitter rate: 300, lifetime_variation: 0.5
            color_over_life gradient: [(0, (4, 1, 0, 1)), {} (1, (0, 1, 1, 0))]
            size_over_life curve: [(0, 0), {} (1, 2)]; scale factor: @parameter; point_renderer",
            middle[0], middle[1]
        ))
    };
    let [mut straight, mut keyed] =
        [["", ""], ["(0.5, (2, 1, 0.5, 0.5)),", "(0.5, 1),"]].map(|middle| looks(middle).play(2.0));
    for big in [3.0, 0.5, -1.0] {
        let [straight, keyed] = [&mut straight, &mut keyed].map(|instance| {
            instance.set("big", big).unwrap();
            instance.advance(1.4 * FRAME);
            drawn(instance, false)
        });
        assert!(straight.len() > 200 && straight.len() == keyed.len());
        for (straight, keyed) in straight.iter().zip(&keyed) {
            let [straight, keyed] = [*straight, *keyed].map(bytemuck::cast::<_, [f32; 8]>);
            let is_near = straight.iter().zip(keyed).all(|(a, b)| (a - b).abs() < 1e-5);
            assert!(is_near, "{straight:?} is not {keyed:?}");
        }
    }
}

/// The far ones come first or last, and three of them are enough for chunks to be ruled out by their bounds.
#[test]
fn a_collider_that_is_never_touched_changes_no_bit() {
    let touched = FLOORS.into_iter().chain([
        "plane_collider; sphere_collider center: (0.5, 0.3, 0), radius: 0.6",
        "box_collider size: (3, 0.4, 3), rotation: (10, 20, 0), friction: 0.5",
        "box_collider size: 3, side: inside",
        "disc_collider radius: 2",
        "mesh_collider mesh: cube, scale: 0.8; plane_collider",
    ]);
    let untouched = [
        "plane_collider point: (0, -90, 0)",
        "kill_plane point: (0, -90, 0)",
        "sphere_collider center: (0, 90, 0); disc_collider center: (90, 0, 0); box_collider center: (0, 0, 90)",
        "sphere_collider radius: 90, side: inside",
        "box_collider size: 200, side: inside",
        "expression formula: (time, 90, 0); sphere_collider center: @expression",
        "mesh_collider mesh: cube, position: (0, 90, 0)",
    ];
    let play = |colliders: &str| {
        let bits = |numbers: [f32; 3]| numbers.map(f32::to_bits);
        let particles =
            sketch(&format!("rate_emitter rate: 700, lifetime: 1.2; {SPRAY}; {colliders}"))
                .play(1.5)
                .particles(0);
        Vec::from_iter(particles.iter().map(|one| (one.id, bits(one.position), bits(one.velocity))))
    };
    for near in touched {
        let alone = play(near);
        assert!(alone.len() > 50, "{near}");
        for far in untouched {
            assert!(alone == play(&format!("{near}; {far}")), "{near} before {far}");
            assert!(alone == play(&format!("{far}; {near}")), "{near} after {far}");
        }
    }
}

/// The sort leaves out the bits in which depths differ least, and then mends what that got wrong.
#[test]
fn alpha_is_in_exact_order_however_the_depths_are_spread() {
    let spreads = [
        "random(-1, 1)",
        "random(-1, 1) * 1e-5 - 9",
        "floor(random(0, 7))",
        "-(10^random(-9, 9))",
        "random(-1, 1)^41 * 1e9 - random(5, 6)",
        "3",
    ];
    for (depth, count) in
        spreads.into_iter().flat_map(|it| [100, 128, 1000, 20_000].map(|count| (it, count)))
    {
        let nodes = format!(
            "expression formula: (id, 0, {depth}); burst_emitter count: {count}; point_source position: @expression; point_renderer blend: alpha"
        );
        let found = Vec::from_iter(
            drawn(&sketch(&nodes).play(FRAME.into()), true)
                .iter()
                .map(|one| (one.position[2], one.position[0])),
        );
        assert!(found.len() == count && found.is_sorted_by(|a, b| a < b), "{count} at {depth}");
    }
}
