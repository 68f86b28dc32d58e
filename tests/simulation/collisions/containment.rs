//! Fast particles in random closed sets of colliders. None gets out.

use crate::measure::rotation;
use crate::sketch::{Observed, Sketch, sketch};
use emberwire_runtime::Transform;
use fastrand::Rng;
use glam::{DQuat, DVec3};

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn vector(random: &mut Rng, reach: f64) -> DVec3 {
    [(); 3].map(|()| between(random, -reach, reach)).into()
}

/// The half-spaces normal · point ≤ level.
type Walls = Vec<(DVec3, f64)>;

const OCTAHEDRON: [[usize; 3]; 8] =
    [[0, 1, 2], [3, 1, 2], [0, 4, 2], [3, 4, 2], [0, 1, 5], [3, 1, 5], [0, 4, 5], [3, 4, 5]];

/// Colliders that hold the ball of radius 0.5 about the node `place`.
#[derive(Default)]
struct Cage {
    nodes: Vec<String>,
    walls: Walls,
    /// Centers and radii of the spheres that keep particles in.
    spheres: Vec<(DVec3, f64)>,
    /// The corners of a spiky octahedron: along each axis, and then against each.
    star: Option<[DVec3; 6]>,
    /// Whether it is one collider that turns with the node `turn`.
    turns: bool,
}

impl Cage {
    fn add(&mut self, collider: &str, port: &str, offset: DVec3) {
        let id = format!("place{}", self.nodes.len());
        self.nodes.push(format!("{id} = math a: @place, b: {offset}; {collider}, {port}: @{id}"));
    }

    fn random(random: &mut Rng) -> Self {
        let mut cage = Self::default();
        let angles = vector(random, 180.0);
        let turn = rotation(angles.into());
        let half = vector(random, 1.0) + 1.6;
        let sides = |turn: DQuat| {
            (0..6).map(move |side| {
                (turn * DVec3::AXES[side % 3] * if side < 3 { 1.0 } else { -1.0 }, half[side % 3])
            })
        };
        match random.u32(0..8) {
            0 => {
                cage.add(
                    &format!("box_collider side: inside, size: {}, rotation: @turn", half * 2.0),
                    "center",
                    DVec3::ZERO,
                );
                (cage.walls, cage.turns) = (sides(DQuat::IDENTITY).collect(), true);
            }
            1 | 2 => {
                cage.add("mesh_collider mesh: star.obj, rotation: @turn", "position", DVec3::ZERO);
                let corner = |(normal, _): (DVec3, f64)| {
                    normal * between(random, 1.2, 6.0) + vector(random, 0.15)
                };
                cage.star = Vec::from_iter(sides(DQuat::IDENTITY).map(corner)).try_into().ok();
                cage.turns = true;
            }
            3 => {
                for _ in 0..random.u32(1..4) {
                    let center = vector(random, 2.0);
                    let radius = center.length() + between(random, 0.6, 1.0);
                    cage.add(
                        &format!("sphere_collider side: inside, radius: {radius}"),
                        "center",
                        center,
                    );
                    cage.spheres.push((center, radius));
                }
            }
            // Leaning walls of every flat kind, which are far larger than the room between them.
            _ => {
                for (normal, level) in sides(turn) {
                    let normal = (normal + vector(random, 0.2)).normalize();
                    let (pitch, yaw) =
                        (normal.y.acos().to_degrees(), normal.x.atan2(normal.z).to_degrees());
                    let facing = format!("rotation: ({pitch}, {yaw}, 0)");
                    match random.u32(0..4) {
                        0 => cage.add(
                            &format!("plane_collider normal: {}", -normal),
                            "point",
                            normal * level,
                        ),
                        1 => cage.add(
                            &format!("disc_collider normal: {normal}, radius: 30"),
                            "center",
                            normal * level,
                        ),
                        2 => cage.add(
                            &format!("mesh_collider mesh: quad, scale: 60, {facing}"),
                            "position",
                            normal * level,
                        ),
                        _ => cage.add(
                            &format!("box_collider size: (60, 0.002, 60), {facing}"),
                            "center",
                            normal * (level + 0.001),
                        ),
                    }
                    cage.walls.push((normal, level));
                }
            }
        }
        if !cage.turns {
            for _ in 0..random.u32(0..3) {
                let place = vector(random, 1.0).normalize() * 1.2;
                match random.u32(0..3) {
                    0 => cage.add("sphere_collider radius: 0.6", "center", place),
                    1 => cage.add(
                        &format!("box_collider size: 0.7, rotation: {angles}"),
                        "center",
                        place,
                    ),
                    _ => cage.add(
                        &format!("mesh_collider mesh: torus, rotation: {angles}"),
                        "position",
                        place,
                    ),
                }
            }
        }
        cage
    }

    /// How far a point of its own space is from the nearest wall; below 0 outside.
    fn room_at(&self, point: DVec3) -> f64 {
        let walls = self.walls.iter().map(|(normal, level)| level - normal.dot(point));
        let spheres = self.spheres.iter().map(|(center, radius)| radius - center.distance(point));
        // Only the face in whose cone from the center the point lies bounds it.
        let faces = self
            .star
            .iter()
            .flat_map(|corners| OCTAHEDRON.map(|face| face.map(|corner| corners[corner])));
        let facing = faces.filter_map(|[a, b, c]| {
            let weights = glam::DMat3::from_cols(a, b, c).inverse() * point;
            let normal = (b - a).cross(c - a).normalize();
            (weights.min_element() >= 0.0)
                .then(|| (1.0 - weights.element_sum()) * normal.dot(a).abs())
        });
        walls.chain(spheres).chain(facing).fold(f64::INFINITY, f64::min)
    }

    fn fill(&self, random: &mut Rng, radius: f64, motion: &str) -> Sketch {
        let mut nodes = format!(
            "time; {motion}
             burst_emitter count: 40, spread: 0.1, lifetime: 100; sphere_source center: @place, radius: 0.2
             random_velocity speed_variation: {}; gravity acceleration: {}",
            10f64.powf(between(random, 0.5, 3.5)),
            vector(random, 50.0),
        );
        for collider in &self.nodes {
            let restitution = [0.0, 0.5, 1.0, 1.0][random.usize(0..4)];
            let friction = [0.0, 0.0, 0.1, 1.0][random.usize(0..4)];
            nodes += &format!(
                "; {collider}, restitution: {restitution}, friction: {friction}, particle_radius: {radius}"
            );
        }
        let corners =
            self.star.iter().flatten().map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n"));
        let faces = OCTAHEDRON.map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
        sketch(&nodes).with_file("star.obj", &String::from_iter(corners.chain(faces)))
    }
}

fn assert_holds(seed: u64) {
    let random = &mut Rng::with_seed(seed);
    let cage = Cage::random(random);
    let (radius, rate) =
        ([0.0, 0.0, 0.01, 0.2][random.usize(0..4)], [15, 30, 60, 240][random.usize(0..4)]);
    let is_wired = random.bool();
    let swing = vector(random, if is_wired { 2.0 } else { 0.0 });
    let spin = vector(random, if is_wired && cage.turns { 200.0 } else { 0.0 });
    let drive = vector(random, [0.0, 0.0, 20.0][seed as usize % 3]);
    let motion = format!(
        "wave; place = math operation: multiply, a: @wave, b: {swing}
         turn = math operation: multiply, a: @time, b: {spin}"
    );
    let mut instance = cage.fill(random, radius, &motion).at(rate).play(0.0);
    instance.set_position([0.0; 3]);
    for step in 1..=60 {
        let time = f64::from(step) / f64::from(rate);
        let turn = glam::Quat::from_scaled_axis((drive * time / 10.0).as_vec3());
        instance.set_transform(Transform::new((drive * time).as_vec3(), turn, 1.0));
        instance.run_steps(1);
        let place = swing * (time * std::f64::consts::TAU).sin();
        let (to_effect, to_cage) =
            (turn.as_dquat().inverse(), rotation((spin * time).into()).inverse());
        for ball in instance.last_system() {
            let room = cage.room_at(to_cage * (to_effect * (ball.position - drive * time) - place));
            assert!(
                room > radius * 0.99 - 1e-5,
                "seed {seed}, step {step}: {room} m from a wall, {ball:?}"
            );
        }
    }
    assert_eq!(instance.alive(), 40);
}

#[test]
fn a_spinning_paddle_throws_nothing_through_a_thin_room() {
    let nodes = "time; turn = math operation: multiply, a: @time, b: (0, 0, 900)
        burst_emitter count: 300, lifetime: 9; box_source size: 1.9; random_velocity speed: 30
        mesh_collider mesh: cube, scale: 2, restitution: 1, friction: 0
        box_collider size: (1.99, 0.05, 1.99), rotation: @turn, restitution: 0.2";
    let mut instance = sketch(nodes).at(30).play(0.0);
    for _ in 0..60 {
        instance.run_steps(1);
        instance
            .last_system()
            .iter()
            .for_each(|ball| assert!(ball.position.abs().max_element() < 1.0, "{ball:?}"));
    }
}

#[test]
fn no_particle_gets_out() {
    crate::random_graphs::seeds(100).for_each(assert_holds);
}
