//! Collisions between particles.

use super::{after, chain, position, top_speed, velocity};
use emberwire_runtime::ParticleState;
use emberwire_runtime::glam::{Vec3, vec3};

/// The velocities of two balls of size 0.1, after the first has come along X at the second.
fn strike(speed: f32, aside: f32, second_mass: f32, surface: &str) -> [Vec3; 2] {
    let lines = format!(
        "point_source position: =id ? (1, {aside}, 0) : 0
        velocity velocity: =id ? 0 : ({speed}, 0, 0)
        mass mass: =id ? {second_mass} : 1
        particle_collisions {surface}"
    );
    let balls = after(&chain(2, &lines), (120.0 / speed) as u64 + 2);
    [velocity(&balls[0]), velocity(&balls[1])]
}

#[test]
fn equal_balls_exchange_velocities_head_on() {
    for speed in [0.1, 2.0, 500.0] {
        let [first, second] = strike(speed, 0.0, 1.0, "restitution: 1");
        assert!(first.length() < 1e-3 * speed, "{first}");
        assert!(second.distance(Vec3::X * speed) < 1e-3 * speed, "{second}");
    }
}

#[test]
fn a_blow_follows_the_closed_form() {
    // The second ball stands 30° off the line of flight.
    let (normal, tangent) = (vec3(0.75_f32.sqrt(), 0.5, 0.0), vec3(0.5, -(0.75_f32.sqrt()), 0.0));
    let impulse = (1.0 + 0.6) * 4.0 * normal.x / (1.0 + 1.0 / 3.0) * (normal + tangent * 0.1);
    let [first, second] = strike(4.0, 0.05, 3.0, "restitution: 0.6; friction: 0.1");
    assert!(first.distance(Vec3::X * 4.0 - impulse) < 2e-3, "{first}");
    assert!(second.distance(impulse / 3.0) < 2e-3, "{second}");
    assert_eq!(strike(4.0, 0.101, 3.0, ""), [Vec3::X * 4.0, Vec3::ZERO]);
}

/// By how much two balls overlap, or less than 0.
fn overlap(a: &ParticleState, b: &ParticleState) -> f32 {
    (a.size + b.size) / 2.0 - position(a).distance(position(b))
}

#[test]
fn the_same_balls_are_pushed_as_a_direct_search_finds() {
    let births = "box_source size: 6\nsize size: =id < 5 ? 1.5 : id < 60 ? 0.4 : random(0.02, 0.12)\nmass mass: =(size * 10)^6";
    let born = after(&chain(900, births), 1);
    let pushed = after(&chain(900, &format!("{births}\nparticle_collisions")), 1);
    let (mut touching, mut reached) = (0, 0);
    for (ball, pushed) in born.iter().zip(&pushed) {
        let mut others =
            born.iter().filter(|other| other.id != ball.id && overlap(ball, other) > 1e-6);
        let touches = others.clone().next().is_some();
        let must_yield = others.any(|other| other.size >= ball.size);
        assert!(!must_yield || pushed.position != ball.position, "{ball:?}");
        touching += usize::from(touches);
        reached += usize::from(!touches && pushed.position != ball.position);
    }
    // A few more are reached by those, within the step.
    assert!(touching > 50 && reached < touching / 4, "{touching} {reached}");
}

#[test]
fn a_gas_keeps_its_momentum_and_its_energy() {
    let births = "grid_source counts: (8, 8, 8); spacing: 0.25
        random_velocity speed: 1
        velocity velocity: =-position * 2
        size size: 0.1; size_variation: 0.05
        mass mass: =size * 10";
    let totals = |balls: Vec<ParticleState>| {
        let momentum: Vec3 = balls.iter().map(|ball| velocity(ball) * ball.size).sum();
        let energy: f32 =
            balls.iter().map(|ball| velocity(ball).length_squared() * ball.size).sum();
        (momentum, energy, balls)
    };
    let (momentum, energy, free) = totals(after(&chain(512, births), 60));
    let lines = format!("{births}\nparticle_collisions restitution: 1; friction: 0");
    let (momentum_after, energy_after, balls) = totals(after(&chain(512, &lines), 60));
    assert!(balls.iter().zip(free).filter(|(a, b)| a.velocity != b.velocity).count() > 400);
    assert!(momentum.distance(momentum_after) < 1e-3, "{momentum} {momentum_after}");
    assert!((0.95..1.001).contains(&(energy_after / energy)), "{energy} {energy_after}");
}

#[test]
fn a_pile_of_2000_balls_comes_to_rest_in_a_box() {
    let effect = chain(2000, "grid_source counts: (10, 20, 10); spacing: 0.125; jitter: 0.15; center: (0, 1.3, 0)
        gravity
        particle_collisions
        box_collider center: (0, 2, 0); size: (1.3, 4, 1.3); side: \"inside\"; particle_radius: 0.05");
    // In about one pile of six, a ball goes on trembling. Rounding decides in which.
    let at_rest = |seed| {
        let mut instance = effect.spawn();
        instance.set_seed(seed);
        let rests = (0..12).any(|_| {
            instance.run_steps(60);
            top_speed(&instance.particles(0)) == 0.0
        });
        assert!(top_speed(&instance.particles(0)) < 0.2);
        rests.then_some(instance)
    };
    let mut instance = (1..=3).find_map(at_rest).expect("one of three piles comes to rest");
    let balls = instance.particles(0);
    instance.run_steps(31);
    assert!(
        instance
            .particles(0)
            .iter()
            .zip(&balls)
            .all(|(a, b)| position(a).distance(position(b)) < 1e-5)
    );
    let deepest = (0..2000).step_by(5).flat_map(|a| (0..a).map(move |b| (a, b)));
    let deepest = deepest.map(|(a, b)| overlap(&balls[a], &balls[b])).fold(0.0, f32::max);
    // Spheres pack at random to about 0.6, which puts their mean height at 0.52 m.
    let height = balls.iter().map(|ball| ball.position[1]).sum::<f32>() / 2000.0;
    assert!(deepest < 0.005 && (0.49..0.58).contains(&height), "{deepest} {height}");
    assert!(
        balls.iter().map(position).all(|at| at.y > 0.049 && at.x.abs().max(at.z.abs()) < 0.601)
    );
}

#[test]
fn no_crush_pushes_a_ball_through_a_collider() {
    for (walls, reach) in [
        ("sphere_collider radius: 0.2; side: \"inside\"", 0.2),
        ("mesh_collider mesh: \"cube\"; scale: 0.3", 0.26),
        ("box_collider size: 0.3; side: \"inside\"; rotation: =(time * 200, 0, 30)", 0.26),
    ] {
        let lines = format!(
            "sphere_source radius: 0.1\nrandom_velocity speed: 30\nmass mass: =10^random(-2, 2)
            gravity\nparticle_collisions\n{walls}"
        );
        let balls = after(&chain(150, &lines), 30);
        assert!(balls.iter().all(|ball| position(ball).length() <= reach), "{walls}");
    }
}

#[test]
fn a_stuck_ball_is_an_obstacle() {
    let balls = after(
        &chain(
            2,
            "point_source position: =(0, 0.1 + id, 0)
        gravity
        particle_collisions
        plane_collider response: \"stick\"; particle_radius: =size / 2",
        ),
        180,
    );
    assert!(position(&balls[0]).distance(Vec3::Y * 0.05) < 1e-3, "{balls:?}");
    assert!(
        position(&balls[1]).distance(Vec3::Y * 0.15) < 1e-3 && top_speed(&balls) < 1e-3,
        "{balls:?}"
    );
}
