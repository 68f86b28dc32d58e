//! The other birth values, and the user's attributes.

use crate::measure::{assert_near, assert_uniform, between, on_sphere};
use crate::sketch::{Observed, STEP_RATES, sketch};
use emberwire_runtime::{DrawList, Geometry, View};
use glam::{DVec3, DVec4, dvec3};

#[test]
fn a_bare_particle_rests_at_the_origin_and_is_white() {
    let bare = sketch("burst_emitter count: 1").after(1.0)[0];
    assert_eq!((bare.position, bare.velocity, bare.color), (DVec3::ZERO, DVec3::ZERO, DVec4::ONE));
    assert_eq!((bare.size as f32, bare.lifetime), (0.1, 2.0));
    let pushed = sketch("burst_emitter count: 1; force force: (3, 0, 0)").after(1.0)[0];
    assert_near!(pushed.velocity.x, 3.0, 1e-4, "with a mass of 1");
}

#[test]
fn size_color_and_mass_are_drawn_once_and_the_last_node_wins() {
    let mut instance = sketch(
        "burst_emitter count: 3000; size size: 9; color color: (9, 9, 9, 9); mass mass: 9
         size size: 2, size_variation: 1; mass mass: 3, mass_variation: 2; force force: (1, 0, 0)
         color color: (1, 2, 3, 0.5), color_variation: (1, 0.5, 0, 0.25)",
    )
    .play(1.0);
    let before = instance.last_system();
    assert_uniform(&before, |p| {
        assert_eq!(p.color.z, 3.0);
        let [red, green, alpha] = [p.color.x / 2.0, p.color.y - 1.5, p.color.w * 2.0 - 0.5];
        [between(p.size, 1.0, 3.0), between(1.0 / p.velocity.x, 1.0, 5.0), red, green, alpha]
    });
    instance.run_until(1.5);
    for (before, after) in before.iter().zip(instance.last_system()) {
        assert_eq!((before.size, before.color), (after.size, after.color));
    }
}

#[test]
fn spin_varies_its_angle_its_speed_and_its_axis() {
    let instance = sketch(
        "burst_emitter count: 1000
         spin angle: 30, angle_variation: 20, speed: -90, speed_variation: 45, axis: 0",
    )
    .play(0.1);
    let [angles, speeds, axes] =
        ["angle", "spin", "spin_axis"].map(|name| instance.attribute(name));
    assert_uniform(&Vec::from_iter(0..1000), |&id| {
        let [height, turn] = on_sphere(DVec3::from_slice(&axes[id]));
        [between(angles[id][0], 10.0, 50.0), between(speeds[id][0], -135.0, -45.0), height, turn]
    });
}

#[test]
fn a_sprite_turns_by_its_spin_and_its_curve() {
    let instance = sketch(
        "burst_emitter count: 1; spin angle: 30, speed: 50
         spin_over_life curve: [(0, 0), (1, 80)]; sprite_renderer",
    )
    .play(0.5);
    let (mut list, mut view) = (DrawList::default(), View::new([0.0, 0.0, 5.0], [0.0, 0.0, -1.0]));
    view.latest = true;
    instance.draw(&view, &mut list);
    let Geometry::Sprites { details, .. } = list.batches().next().unwrap().geometry else {
        panic!()
    };
    assert_near!(f64::from(details[0].angle).to_degrees(), 30.0 + 25.0 + 20.0, 1e-3);
}

#[test]
fn a_nodes_inputs_see_what_earlier_nodes_wrote() {
    let particle = sketch(
        "burst_emitter count: 1; here = attribute name: position
         set_attribute name: first, value: @here; point_source position: (1, 2, 3)
         point_source position: @here; set_attribute name: second, value: @here",
    )
    .play(0.1);
    assert_eq!(particle.attribute("first"), [[0.0; 3]]);
    assert_eq!(particle.attribute("second"), [[2.0, 4.0, 6.0]]);
}

#[test]
fn a_chain_is_ordered_by_stage_whatever_its_wire_order() {
    let nodes =
        ["point_source position: (0, 1, 0)", "gravity", "plane_collider", "tint color: 0.5"];
    let played = |nodes: [&str; 4]| {
        sketch(&format!("rate_emitter; {}; point_renderer", nodes.join(";"))).after(1.0)
    };
    assert_eq!(played(nodes), played([3, 2, 1, 0].map(|index| nodes[index])));
}

#[test]
fn an_attribute_that_is_set_in_every_step_accumulates() {
    let instance = sketch(
        "burst_emitter count: 1; set_attribute name: a, value: 1
         a = attribute name: a; b = attribute name: b; sum = math a: @a, b: @b
         set_attribute name: old, value: @a, when: step; old = attribute name: old
         set_attribute name: a, value: @sum, when: step; set_attribute name: b, value: @old, when: step",
    )
    .at(10)
    .play(1.0);
    // Fibonacci's numbers.
    assert_eq!([instance.attribute("a"), instance.attribute("b")], [[[89.0]], [[55.0]]]);
}

#[test]
fn an_attribute_is_as_wide_as_the_widest_value_it_is_set_to() {
    let instance = sketch(
        "burst_emitter count: 1; wide = attribute name: wide; set_attribute name: wide, value: 2
         set_attribute name: copy, value: @wide
         set_attribute name: wide, value: (1, 2, 3), when: step",
    )
    .play(0.1);
    assert_eq!(instance.attribute("copy"), [[2.0; 3]]);
    assert_eq!(instance.attribute("wide"), [[1.0, 2.0, 3.0]]);
}

#[test]
fn built_in_attributes_can_be_set() {
    for rate in STEP_RATES {
        let set =
            |nodes: &str| sketch(&format!("burst_emitter count: 1; {nodes}")).at(rate).after(1.0);
        assert_near!(set("set_attribute name: age, value: 0.25")[0].age, 1.25, 1e-5);
        assert_near!(set("set_attribute name: life, value: 0.25")[0].age, 1.5, 1e-5);
        assert!(set("set_attribute name: lifetime, value: 0.5, when: step").is_empty());
        let held = set(
            "velocity velocity: (3, 4, 0); drag; set_attribute name: speed, value: 10, when: step",
        );
        assert_near!(held[0].velocity, dvec3(6.0, 8.0, 0.0), 5.1 / f64::from(rate));
    }
}
