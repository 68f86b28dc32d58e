//! Which batches a draw list has, and in what order.

use super::FRAME;
use crate::battle::Battle;
use crate::chains::{ONE, drawn_from, effect, play};
use crate::sketch::sketch;
use emberwire_runtime::*;

fn view() -> View {
    let mut view = View::new([0.0, 0.0, 20.0], [0.0, 0.0, -1.0]);
    view.latest = true;
    view
}

fn drawn(world: &World) -> DrawList {
    let mut list = DrawList::default();
    world.draw(&view(), &mut list);
    list
}

fn png(red: u8) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let image = image::RgbImage::from_pixel(4, 4, image::Rgb([red, 0, 0]));
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// An effect whose only art file is called `art`.
fn with_art(renderer: &str, art: Vec<u8>) -> Effect {
    let graph = sketch(&format!("burst_emitter count: 1; {renderer}")).graph.to_ron().into_bytes();
    let read = move |path: &std::path::Path| {
        Ok(if path.ends_with("art") { art.clone() } else { graph.clone() })
    };
    Effect::load_with("effect.ron", read).unwrap()
}

/// The particles in each batch, when 200 instances take turns among some effects.
fn batch_sizes(effects: &[Effect]) -> Vec<usize> {
    let mut world = World::new();
    effects.iter().cycle().take(200).for_each(|it| _ = world.play(it, Transform::IDENTITY));
    world.advance(FRAME);
    drawn(&world).batches().map(|batch| particles(batch).len()).collect()
}

fn particles(batch: Batch<'_>) -> &[Particle] {
    match batch.geometry {
        Geometry::Points { particles, .. }
        | Geometry::Sprites { particles, .. }
        | Geometry::Meshes { particles, .. } => particles,
        Geometry::Lines { heads, .. } => heads,
        _ => &[],
    }
}

#[test]
fn textures_and_meshes_share_a_batch_by_their_content() {
    let sprite = |red| with_art("sprite_renderer texture: art", png(red));
    assert_eq!(batch_sizes(&[sprite(1), sprite(2)]), [100, 100]);
    assert_eq!(batch_sizes(&[sprite(1), sprite(1)]), [200]);
    let mesh = |height: u8| {
        let triangle = format!("v 0 0 0\nv 1 0 0\nv 0 {height} 0\nf 1 2 3\n");
        with_art("mesh_renderer mesh: art", triangle.into())
    };
    assert_eq!(batch_sizes(&[mesh(1), mesh(2)]), [100, 100]);
    assert_eq!(batch_sizes(&[mesh(1), mesh(1)]), [200]);
}

#[test]
fn opaque_batches_come_first_whatever_their_layer() {
    let nodes = [
        [ONE, r#"sprite_renderer "layer": 0"#],
        [ONE, r#"sprite_renderer "layer": 1, "blend": "opaque""#],
        [ONE, r#"sprite_renderer "layer": -1, "blend": "alpha""#],
    ];
    let list = drawn_from(&play(nodes.as_flattened(), 1), view());
    let order = Vec::from_iter(list.batches().map(|batch| batch.material.blend));
    assert_eq!(order, [Blend::Opaque, Blend::Alpha, Blend::Additive]);
}

/// Two alpha clouds in one ball of radius 2. One is of dots and the other of sprites.
fn mingling(emitter: &str) -> Effect {
    let cloud = |renderer| [emitter, r#"sphere_source "radius": 2"#, renderer];
    let clouds = [r#"point_renderer "blend": "alpha""#, r#"sprite_renderer "blend": "alpha""#];
    effect(clouds.map(cloud).as_flattened())
}

fn positions(list: &DrawList) -> Vec<[f32; 3]> {
    list.batches().flat_map(particles).map(|particle| particle.position).collect()
}

/// The farthest that a particle lies behind one that is drawn before it, in meters.
fn worst_inversion(list: &DrawList) -> f32 {
    let mut nearest = f32::NEG_INFINITY;
    let inversions = positions(list).into_iter().map(|[_, _, z]| {
        nearest = nearest.max(z);
        nearest - z
    });
    inversions.fold(0.0, f32::max)
}

#[test]
fn small_clouds_mingle_exactly_and_large_ones_within_the_limit_of_batches() {
    for (count, tolerance) in [(30, 0.0), (5000, 0.25)] {
        let mut instance = mingling(&format!(r#"burst_emitter "count": {count}"#)).spawn();
        instance.run_steps(1);
        let list = drawn_from(&instance, view());
        assert_eq!(positions(&list).len(), 2 * count);
        assert!((10..=2 + 64).contains(&list.batches().count()));
        assert!(worst_inversion(&list) <= tolerance, "{}", worst_inversion(&list));
    }
}

#[test]
fn particles_that_stand_still_keep_their_order_while_others_come_and_go() {
    let mut instance = mingling(r#"rate_emitter "rate": 2000, "lifetime": 1"#).spawn();
    instance.run_steps(90);
    let mut before = positions(&drawn_from(&instance, view()));
    let (mut moved, mut compared) = (0, 0);
    for _ in 0..60 {
        instance.run_steps(1);
        let after = positions(&drawn_from(&instance, view()));
        let shared = |one: &[[f32; 3]], other: &[[f32; 3]]| {
            let bits = |place: &[f32; 3]| place.map(f32::to_bits);
            let known: std::collections::HashSet<_> = other.iter().map(bits).collect();
            Vec::from_iter(one.iter().map(bits).filter(|place| known.contains(place)))
        };
        let (old, new) = (shared(&before, &after), shared(&after, &before));
        moved += old.iter().zip(&new).filter(|(old, new)| old != new).count();
        compared += old.len();
        before = after;
    }
    assert!(compared > 200_000 && moved * 500 < compared, "{moved} of {compared}");
}

#[test]
fn an_alpha_trail_passes_between_the_sprites_of_another_renderer() {
    let sprites = r#"grid_source "counts": (1, 1, 2), "spacing": 2"#;
    let nodes = [
        [r#"burst_emitter "count": 2"#, sprites, r#"sprite_renderer "blend": "alpha""#],
        [ONE, "velocity", r#"trail_renderer "blend": "alpha""#],
    ];
    let list = drawn_from(&play(nodes.as_flattened(), 20), view());
    let depths = |batch| Vec::from_iter(particles(batch).iter().map(|it| it.position[2]));
    assert_eq!(Vec::from_iter(list.batches().map(depths)), [vec![-1.0], vec![], vec![1.0]]);
}

#[test]
fn a_battle_has_no_more_batches_than_its_effects_have_renderers_but_for_the_order_of_alpha() {
    let (mut battle, mut list) = (Battle::new(300), DrawList::default());
    (0..200).for_each(|_| battle.advance());
    battle.world.draw(&Battle::view(), &mut list);
    let is_sorted = |blend| matches!(blend, Blend::Alpha | Blend::Premultiplied);
    let mut effects = Vec::from_iter(battle.world.iter().map(|(_, instance)| instance.effect()));
    effects.sort_by_key(|effect| effect.name());
    effects.dedup();
    let renderers = effects
        .iter()
        .flat_map(|effect| &effect.plan().systems)
        .flat_map(|system| &system.renderers);
    let renderers = renderers.filter(|renderer| !is_sorted(renderer.blend)).count();
    let batches = list.batches().filter(|batch| !is_sorted(batch.material.blend)).count();
    assert!(battle.world.len() > 290 && effects.len() == 20);
    assert!((10..=renderers).contains(&batches), "{batches} batches for {renderers} renderers");
}
