//! The lights of `emit_light`, as a game gets them.

use crate::chains::{ONE, play};
use crate::strips::drawn;
use emberwire_runtime::{Geometry, Instance, PointLight};
use glam::{Vec3, vec3};

fn lights(instance: &Instance) -> Vec<PointLight> {
    drawn(instance).lights().points.clone()
}

#[test]
fn lights_add_up_to_the_particles_and_stand_at_their_weighted_center() {
    for (particles, count, group_by) in
        [(300, 1, "age"), (300, 5, "age"), (300, 5, "position"), (9000, 5, "position")]
    {
        let emitter = format!(r#"rate_emitter "rate": {particles}, "lifetime": 1"#);
        let glow =
            format!(r#"emit_light "count": {count}, "intensity": 3, "group_by": "{group_by}""#);
        let color = r#"color "color": (2, 1, 0.5, 0.5), "color_variation": (1, 1, 0.5, 0.5)"#;
        let nodes = [
            &emitter,
            "sphere_source",
            "velocity",
            r#"size "size_variation": 0.05"#,
            color,
            &glow,
            "point_renderer",
        ];
        let instance = play(&nodes, 70);

        let (mut total, mut moment) = (Vec3::ZERO, Vec3::ZERO);
        for particle in instance.particles(0) {
            let light =
                Vec3::from_slice(&particle.color) * particle.color[3] * particle.size.powi(3);
            total += light;
            moment += Vec3::from(particle.position) * light.element_sum();
        }
        let lights = lights(&instance);
        assert_eq!(lights.len(), count);
        let sum: Vec3 = lights.iter().map(|light| Vec3::from(light.color)).sum();
        assert!(sum.abs_diff_eq(3.0 * total, 1e-3 * total.x), "{sum} {total}");
        let weighted =
            |light: &PointLight| Vec3::from(light.position) * Vec3::from(light.color).element_sum();
        let center = lights.iter().map(weighted).sum::<Vec3>() / sum.element_sum();
        // A large cloud is placed by a sample of it.
        let tolerance = if particles > 2048 { 0.05 } else { 1e-3 };
        assert!(center.abs_diff_eq(moment / total.element_sum(), tolerance), "{center}");
    }
}

#[test]
fn two_clouds_get_a_light_each() {
    for apart in [Vec3::X, Vec3::Y, Vec3::Z, vec3(0.6, 0.0, -0.8)] {
        let line = r#"outward_velocity "speed": 300, "side": "both""#;
        let disc = format!(
            r#"disc_source "radius": 0.2, "normal": {:?}, "outward": "normal""#,
            (apart.x, apart.y, apart.z)
        );
        let instance =
            play(&[r#"burst_emitter "count": 200"#, &disc, line, r#"emit_light "count": 2"#], 1);
        let lights = lights(&instance);
        for end in [5.0 * apart, -5.0 * apart] {
            assert!(
                lights.iter().any(|light| end.distance(light.position.into()) < 0.1),
                "{lights:?}"
            );
        }
    }
}

#[test]
fn lights_move_without_popping() {
    for group_by in ["position", "age"] {
        let glow = format!(r#"emit_light "count": 4, "group_by": "{group_by}""#);
        let fade = r#"color_over_life "gradient": [(0, (1, 1, 1, 0)), (0.5, (1, 1, 1, 1)), (1, (1, 1, 1, 0))]"#;
        let nodes = [
            "rate_emitter",
            "sphere_source",
            "velocity",
            r#"turbulence "strength": 2"#,
            fade,
            &glow,
        ];
        let mut instance = play(&nodes, 120);
        let mut before = lights(&instance);
        for _ in 0..300 {
            instance.run_steps(1);
            let now = lights(&instance);
            assert_eq!(now.len(), 4);
            for (now, before) in now.iter().zip(&before) {
                // The cloud is about 3 m across.
                assert!(Vec3::from(now.position).distance(before.position.into()) < 0.08);
                assert!((now.color[0] / before.color[0] - 1.0).abs() < 0.1);
            }
            before = now;
        }
    }
}

#[test]
fn particles_light_other_particles() {
    let lamp = [ONE, r#"size "size": 2"#, r#"color "color": (2, 1, 0)"#, "emit_light"];
    let lit = [ONE, r#"point_source "position": (4, 0, 0)"#, "lit", "point_renderer"];
    for nodes in [[lamp, lit], [lit, lamp]] {
        let list = drawn(&play(&nodes.concat(), 1));
        let Geometry::Points { particles, .. } = list.batches().next().unwrap().geometry else {
            panic!()
        };
        assert!(Vec3::from_slice(&particles[0].color).abs_diff_eq(vec3(1.0, 0.5, 0.0), 1e-5));
    }
}
