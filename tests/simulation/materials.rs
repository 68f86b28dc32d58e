//! Materials, as the compiler and the draw list have them. Their pictures are tested with the program.

use crate::chains::drawn_from;
use crate::sketch::{Observed, Sketch, sketch, with_shipped};
use emberwire_nodes::{Severity, limits};
use emberwire_runtime::render::Capabilities;
use emberwire_runtime::{DrawList, Effect, Snapshot, Transform, View, World};
use glam::DVec3;

fn view() -> View {
    View::new([0.0, 0.0, 9.0], [0.0, 0.0, -1.0])
}

fn drawn_with(nodes: &str) -> Sketch {
    with_shipped(&format!(
        "{nodes}; material color: @it; burst_emitter count: 3; sprite_renderer material: @material"
    ))
}

/// The node, the port and the text of the only error.
#[track_caller]
fn error(sketch: &Sketch) -> String {
    let errors =
        sketch.compile().diagnostics.into_iter().filter(|it| it.severity == Severity::Error);
    let [error] = &Vec::from_iter(errors)[..] else { panic!("{:?}", sketch.compile().diagnostics) };
    error.to_string()
}

fn keys(effect: &Effect) -> Vec<u64> {
    let mut keys = Vec::new();
    effect.preview_draw_calls(Capabilities::default(), |_, call| keys.push(call.shader.key()));
    keys
}

#[test]
fn a_surface_value_outside_a_material_is_an_error_that_names_the_wire() {
    for source in [
        "surface",
        "sample_texture",
        "expression formula: 2 * surface.gap",
        "group file: fresnel.ron",
    ] {
        let text = error(&with_shipped(&format!(
            "it = {source}; burst_emitter; force force: @it; point_renderer"
        )));
        assert!(
            ["\"force\"", "the wire from \"it", "only a material"]
                .iter()
                .all(|part| text.contains(part)),
            "{text}"
        );
    }
}

#[test]
fn past_a_limit_comes_an_error_on_the_material() {
    let numbers = |count: usize| {
        let parts = Vec::from_iter((0..count).map(|_| "step(random(), surface.uv.x)"));
        drawn_with(&format!("it = expression formula: {}", parts.join(" + ")))
    };
    let textures = |count: usize| {
        let names =
            ["clouds", "cells", "streaks", "swirls", "ring", "smoke", "flame", "star", "spark"];
        let link =
            |at: usize| format!("t{} = sample_texture texture: {}, uv: @t{at};", at + 1, names[at]);
        drawn_with(&format!(
            "t0 = surface; {} it = math a: @t{count}",
            String::from_iter((0..count).map(link))
        ))
    };
    let kinds: [(&dyn Fn(usize) -> Sketch, usize); 2] =
        [(&numbers, limits::MATERIAL_NUMBERS), (&textures, limits::MATERIAL_TEXTURES)];
    for (make, limit) in kinds {
        assert_eq!(keys(&make(limit).effect()).len(), 1);
        let text = error(&make(limit + 1));
        assert!(text.contains("\"material\"") && text.contains(&limit.to_string()), "{text}");
    }
}

#[test]
fn only_what_differs_between_particles_is_computed_for_each() {
    let plan =
        drawn_with("it = expression formula: surface.uv.x * sin(life + random()) + cos(time) * 3")
            .plan();
    let material = plan.systems[0].renderers[0].material.as_ref().unwrap();
    assert_eq!((material.numbers.len(), material.operations.len()), (1, 2), "{plan}");
    assert!(plan.to_string().contains("m0 = surface.uv(0) * r"), "{plan}");
}

#[test]
fn equal_materials_share_a_batch_across_effects_and_parameters() {
    let dissolve =
        "amount = parameter name: amount; it = group file: dissolve.ron, amount: @amount";
    let other = format!("rate_emitter; gravity; {dissolve}");
    let (mut world, mut list) = (World::new(), DrawList::default());
    for (index, nodes) in [dissolve, dissolve, &other].into_iter().enumerate() {
        let id = world.spawn(&drawn_with(nodes).effect(), Transform::at([index as f32, 0.0, 0.0]));
        world.get_mut(id).unwrap().set("amount", 0.25 * index as f32).unwrap();
    }
    world.advance(0.1);
    world.draw(&view(), &mut list);
    let [call] = &Vec::from_iter(list.draw_calls(Capabilities::default()))[..] else { panic!() };
    assert!(call.shader.has_material() && call.instances() == 9 && call.textures().count() == 2);
    assert!(call.batch.numbers[0] != call.batch.numbers[8]);
}

#[test]
fn with_probes_no_number_is_part_of_a_shader() {
    let keys = |[edge, tiling, angle]: [f32; 3]| {
        let sketch = drawn_with(&format!(
            "turn = group file: rotate_uv.ron, angle: {angle}, speed: 0; pan = group file: scroll.ron, uv: @turn, tiling: {tiling}
            sample_texture uv: @pan; twice = math operation: multiply, a: @sample_texture.r, b: {tiling}
            it = group file: dissolve.ron, pattern: @twice, edge: {edge}, softness: {angle}"
        ));
        let plan = sketch
            .compiler()
            .with_probes()
            .compile(&sketch.graph, "effect.ron".as_ref())
            .into_plan();
        keys(&Effect::from_plan(plan.unwrap()).unwrap())
    };
    let first = keys([0.1, 2.0, 30.0]);
    for numbers in [[0.0; 3], [1.0; 3], [0.5, -1.0, 0.5]] {
        assert_eq!(keys(numbers), first, "{numbers:?}");
    }
}

#[test]
fn a_materials_numbers_survive_a_plan_a_snapshot_and_a_swap() {
    let nodes = "it = expression formula: surface.uv * (random(), life, time); material color: @it
        rate_emitter rate: 30, lifetime: 0.4; random_velocity; trail_renderer material: @material; mesh_renderer material: @material";
    let numbers = |instance: &_| {
        Vec::from_iter(drawn_from(instance, view()).batches().map(|batch| batch.numbers.to_vec()))
    };
    let played = sketch(nodes).play(1.0);
    let exported = Effect::from_bytes(sketch(nodes).plan().to_ron().unwrap().as_bytes()).unwrap();
    let (mut restored, mut swapped) = (exported.spawn(), played.clone());
    restored.restore(&Snapshot::from_bytes(&played.snapshot().to_bytes()).unwrap()).unwrap();
    swapped.swap(&exported);
    assert!(numbers(&played).iter().all(|numbers| numbers.len() > 10));
    assert!(numbers(&restored) == numbers(&played) && numbers(&swapped) == numbers(&played));
}

#[test]
fn an_image_places_particles() {
    let folder = tempfile::tempdir().unwrap();
    let pixels = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [51, 102, 153]];
    image::RgbImage::from_fn(2, 2, |x, y| image::Rgb(pixels[(x + 2 * y) as usize]))
        .save(folder.path().join("map.png"))
        .unwrap();
    let read = |uv: &str, values: &str| {
        let nodes = format!(
            "it = sample_texture texture: map.png, encoding: linear, uv: {uv}, {values}
            burst_emitter count: 1; point_source position: @it"
        );
        std::fs::write(folder.path().join("effect.ron"), sketch(&nodes).graph.to_ron()).unwrap();
        let mut instance = Effect::load(folder.path().join("effect.ron")).unwrap().spawn();
        instance.run_steps(1);
        instance.last_system()[0].position
    };
    for (uv, values, expected) in [
        ("(0.75, 0.75, 0)", "", [0.2, 0.4, 0.6]),
        ("(0.375, 0.25, 0)", "", [0.75, 0.25, 0.0]),
        ("(0.375, 0.25, 0)", "filter: nearest", [1.0, 0.0, 0.0]),
        ("(0, 0.25, 0)", "", [0.5, 0.5, 0.0]),
        ("(-7, 0.25, 0)", "wrap: clamp", [1.0, 0.0, 0.0]),
        ("(1.25, -0.75, 0)", "wrap: mirror", [0.2, 0.4, 0.6]),
    ] {
        assert!(read(uv, values).abs_diff_eq(expected.into(), 1e-5), "{uv} {values}");
    }
}

#[test]
fn cell_noise_is_a_distance_to_one_point_in_each_cell() {
    let nodes = "along = expression formula: (id / 500, 0.3, 0.7); cell_noise position: @along
        all = combine x: @cell_noise.distance, y: @cell_noise.edge, z: @cell_noise.random
        burst_emitter count: 10000; point_source position: @all";
    let samples = Vec::from_iter(sketch(nodes).newborn().iter().map(|particle| particle.position));
    let mut cells = 1;
    for &[before, after] in samples.array_windows::<2>() {
        let DVec3 { x: distance, y: edge, z: random } = after;
        assert!(
            (distance - before.x).abs() < 0.00201 && edge >= 0.0 && (0.0..1.0).contains(&random)
        );
        if random != before.z {
            assert!(edge < 0.0041, "{edge} at a border");
            cells += 1;
        }
    }
    // A line meets 1.46 Voronoi cells of unit volume in each unit.
    assert!((22..38).contains(&cells), "{cells}");
}
