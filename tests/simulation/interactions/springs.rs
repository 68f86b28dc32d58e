//! Rope and cloth.

use super::{after, chain, position, top_speed};
use emberwire_runtime::glam::{DVec3, Vec3};

#[test]
fn a_hanging_chain_stretches_by_hookes_law() {
    let rope = after(
        &chain(
            5,
            "point_source position: =(0, -id, 0)
        mass mass: 2
        gravity
        drag linear: 8
        springs stiffness: 500",
        ),
        600,
    );
    assert_eq!(rope[0].position, [0.0; 3]);
    for (link, [upper, lower]) in rope.array_windows().enumerate() {
        let stretch = (4 - link) as f32 * 2.0 * 9.81 / 500.0;
        let found = upper.position[1] - lower.position[1] - 1.0;
        assert!((found / stretch - 1.0).abs() < 0.05, "{link}: {found}, not {stretch}");
    }
}

#[test]
fn a_cloth_moves_as_small_explicit_steps_do() {
    let births = "grid_source counts: (4, 3, 1); spacing: 0.5\nrandom_velocity speed: 1";
    let free = after(&chain(12, births), 1);
    let mut velocities: Vec<DVec3> =
        free.iter().map(|knot| Vec3::from(knot.velocity).as_dvec3()).collect();
    let homes: Vec<DVec3> = free
        .iter()
        .zip(&velocities)
        .map(|(knot, v)| position(knot).as_dvec3() - v / 60.0)
        .collect();
    let mut places = homes.clone();
    for _ in 0..5000 {
        let before = velocities.clone();
        for (a, b) in (0..12_usize).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (stiffness, damping) = match ((a % 4).abs_diff(b % 4), a / 4 - b / 4) {
                (1, 0) | (0, 1) => (60.0, 1.0),
                (1, 1) => (3.0, 0.05),
                (2, 0) | (0, 2) => (10.0, 0.0),
                _ => continue,
            };
            let (along, length) = (places[b] - places[a]).normalize_and_length();
            let tension = stiffness * (length - homes[a].distance(homes[b]))
                + damping * along.dot(before[b] - before[a]);
            velocities[a] += along * tension * 1e-4;
            velocities[b] -= along * tension * 1e-4;
        }
        places.iter_mut().zip(&velocities).for_each(|(place, velocity)| *place += velocity * 1e-4);
    }
    let springs =
        "springs layout: \"grid\"; pinned: \"none\"; stiffness: 60; damping: 1; bending: 10";
    for (knot, expected) in
        after(&chain(12, &format!("{births}\n{springs}")), 30).iter().zip(places)
    {
        assert!(position(knot).as_dvec3().distance(expected) < 0.005, "{knot:?}, not {expected}");
    }
}

#[test]
fn cloth_stays_stable_at_any_stiffness() {
    for stiffness in [1e5, 1e6, 1e15] {
        let effect = chain(
            400,
            &format!(
                "grid_source counts: (20, 1, 20); spacing: 0.05
            gravity
            drag linear: 1.5
            springs layout: \"grid\"; pinned: \"first_row\"; stiffness: {stiffness}; bending: {}",
                stiffness / 100.0
            ),
        );
        let mut instance = effect.spawn();
        for _ in 0..60 {
            instance.run_steps(10);
            // Free fall from the cloth's length gives 4.3 m/s, and a whip somewhat more.
            assert!(top_speed(&instance.particles(0)) < 9.0, "{stiffness}");
        }
        let cloth = instance.particles(0);
        let drop = -cloth[390].position[1];
        assert!(
            (0.95..1.0).contains(&drop) && top_speed(&cloth) < 0.02,
            "{stiffness}: {drop}, {}",
            top_speed(&cloth)
        );
    }
}

#[test]
fn the_pinned_particles_are_those_named() {
    for (layout, pinned, expected) in [
        ("grid", "none", &[][..]),
        ("grid", "first", &[0]),
        ("grid", "ends", &[0, 2]),
        ("grid", "first_row", &[0, 1, 2]),
        ("grid", "first_column", &[0, 3, 6]),
        ("grid", "corners", &[0, 2, 6, 8]),
        ("chain", "ends", &[0, 8]),
        ("chain", "first_column", &[0]),
    ] {
        let springs = format!("springs layout: {layout:?}; pinned: {pinned:?}; stiffness: 1");
        let knots =
            after(&chain(9, &format!("{springs}\ngrid_source counts: (3, 1, 3)\ngravity")), 10);
        let held: Vec<u32> =
            knots.iter().filter(|knot| knot.position[1] == 0.0).map(|knot| knot.id).collect();
        assert_eq!(held, expected, "{springs}");
    }
}

#[test]
fn a_rope_follows_its_effect_and_a_death_cuts_it() {
    let mut rope = chain(
        6,
        "gravity\ndrag linear: 5\nsprings length: 0.2\nkill_if condition: =id == 3 && time > 4",
    )
    .spawn();
    rope.run_steps(1);
    for frame in 1..=230 {
        rope.set_position([(frame as f32 / 20.0).min(3.0), 0.0, 0.0]);
        rope.advance(1.0 / 60.0);
    }
    for knot in rope.particles(0) {
        assert!(
            position(&knot).distance(Vec3::new(3.0, -0.2 * knot.id as f32, 0.0)) < 0.03,
            "{knot:?}"
        );
    }
    rope.run_steps(120);
    let heights: Vec<f32> = rope.particles(0).iter().map(|knot| knot.position[1]).collect();
    assert!(heights[2] > -0.41 && heights[3] < -2.0, "{heights:?}");
}

#[test]
fn cloth_drapes_over_a_collider() {
    let cloth = after(
        &chain(
            225,
            "grid_source counts: (15, 1, 15); spacing: 0.1; center: (0, 0.7, 0)
        gravity
        springs layout: \"grid\"; pinned: \"none\"
        sphere_collider radius: 0.5; friction: 0.8; restitution: 0",
        ),
        90,
    );
    assert!(cloth.iter().all(|knot| position(knot).length() >= 0.5));
    assert!(
        (cloth[112].position[1] - 0.5).abs() < 0.02 && cloth[0].position[1] < 0.0,
        "{:?}",
        cloth[112]
    );
}

#[test]
fn springs_that_an_edit_adds_rest_as_the_particles_lie() {
    let mut instance = chain(9, "grid_source").spawn();
    instance.run_steps(1);
    let before = instance.particles(0);
    instance.swap(&chain(9, "grid_source\nsprings"));
    instance.run_steps(30);
    assert!(
        instance
            .particles(0)
            .iter()
            .zip(before)
            .all(|(a, b)| position(a).distance(position(&b)) < 1e-5)
    );
}
