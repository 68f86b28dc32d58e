//! Saving, restoring and swapping.

use super::{FRAME, examples, wired, xs};
use crate::chains::{drawn_from, effect};
use emberwire_runtime::*;

fn picture(instance: &Instance) -> String {
    let list = drawn_from(instance, View::new([1.0, 2.0, 9.0], [0.0, 0.0, -1.0]));
    let mut hasher = std::hash::DefaultHasher::new();
    for batch in list.batches() {
        let bytes: &[u8] = match batch.geometry {
            Geometry::Points { particles, .. }
            | Geometry::Sprites { particles, .. }
            | Geometry::Meshes { particles, .. } => bytemuck::cast_slice(particles),
            Geometry::Lines { tails, .. } => bytemuck::cast_slice(tails),
            Geometry::Triangles { vertices, .. } => bytemuck::cast_slice(vertices),
            _ => panic!("a new geometry"),
        };
        std::hash::Hash::hash(bytes, &mut hasher);
    }
    format!(
        "{:x} {:x} {:?}",
        instance.state_hash(),
        std::hash::Hasher::finish(&hasher),
        list.lights()
    )
}

#[test]
fn every_example_goes_on_from_bytes_as_if_never_saved() {
    for effect in examples() {
        let mut original = effect.spawn();
        original.set_seed(5);
        original.set_position([0.0; 3]);
        original.advance(0.21);
        original.set_position([0.3, 0.0, 0.0]);
        if let Some(parameter) = effect.parameters().next() {
            original
                .set_by_handle(parameter.handle, parameter.min.midpoint(parameter.max))
                .unwrap();
        }
        let bytes = original.snapshot().to_bytes();
        let mut restored = effect.spawn();
        restored.run_steps(2);
        restored.restore(&Snapshot::from_bytes(&bytes).unwrap()).unwrap();
        assert!(restored.snapshot().to_bytes() == bytes, "{}", effect.name());
        for _ in 0..3 {
            assert_eq!(picture(&restored), picture(&original), "{}", effect.name());
            original.advance(0.061);
            restored.advance(0.061);
        }
    }
}

const JET: &str = r#"(id: "jet", kind: "rate_emitter", values: {"rate": 60, "lifetime": 5}),
    (id: "go", kind: "velocity", values: {"velocity": (1, 0, 0)}, wires: {"particles": "jet"}),"#;

#[test]
fn a_save_loads_into_an_edited_effect_and_a_swap_does_the_same() {
    let mut old = wired(&format!(r#"(id: "gone", kind: "burst_emitter"), {JET}"#)).spawn();
    old.run_steps(60);
    let edited = format!(
        r#"(version: 1, steps_per_second: 120, nodes: [{JET}
            (id: "big", kind: "size", values: {{"size": 2, "size_variation": 1}}, wires: {{"particles": "go"}}),
            (id: "fall", kind: "gravity", wires: {{"particles": "big"}}),
            (id: "new", kind: "rate_emitter")])"#
    );
    let edited = Effect::from_bytes(edited.as_bytes()).unwrap();
    let mut restored = edited.spawn();
    restored.restore(&Snapshot::from_bytes(&old.snapshot().to_bytes()).unwrap()).unwrap();
    let before = old.particles(1);
    old.swap(&edited);
    assert_eq!((old.particles(0), old.time()), (before, 1.0));
    for instance in [&mut old, &mut restored] {
        instance.run_steps(120);
        let particles = instance.particles(0);
        assert_eq!((particles.len(), instance.alive()), (120, 220));
        assert!(
            (particles[0].position[1] + 4.905).abs() < 0.05
                && (particles[0].age - 2.0).abs() < 1e-5
        );
        assert!(particles[0].size == 0.1 && particles[119].size >= 1.0);
    }
    assert_eq!(old.state_hash(), restored.state_hash());
}

#[test]
fn a_snapshot_of_another_effect_is_refused() {
    let mut other = effect(&["burst_emitter"]).spawn();
    other.advance(FRAME);
    let hash = other.state_hash();
    let message = other.restore(&wired(JET).spawn().snapshot()).unwrap_err().to_string();
    assert!(
        message.contains("another effect") && message.contains("jet") && message.contains("n0"),
        "{message}"
    );
    assert_eq!(other.state_hash(), hash);

    let examples = examples();
    assert!(examples[0].spawn().restore(&examples[1].spawn().snapshot()).is_err());
}

#[test]
fn damaged_bytes_are_refused() {
    let mut instance = wired(JET).spawn();
    instance.run_steps(5);
    let bytes = instance.snapshot().to_bytes();
    for place in 0..bytes.len() {
        assert!(Snapshot::from_bytes(&bytes[..place]).is_err());
        let mut flipped = bytes.clone();
        flipped[place] ^= 0x10;
        assert!(Snapshot::from_bytes(&flipped).is_err());
    }
    let mut newer = bytes;
    newer[8] = 99;
    assert_eq!(Snapshot::from_bytes(&newer), Err(SnapshotError::Newer(99)));
}

#[test]
fn an_effect_that_has_run_for_a_day_emits_as_evenly_as_a_new_one() {
    let nodes = r#"(id: "clock", kind: "time"),
        (id: "place", kind: "expression", values: {"formula": "fract(a) * 10"}, wires: {"a": "clock"}),
        (id: "rate", kind: "parameter", values: {"name": "rate", "default": 0.5}),
        (id: "jet", kind: "rate_emitter", values: {"lifetime": 0.9}, wires: {"rate": "rate"}),
        (id: "nozzle", kind: "point_source", wires: {"particles": "jet", "position": "place"}),"#;
    let effect = Effect::from_bytes(
        format!("(version: 1, steps_per_second: 10, nodes: [{nodes}])").as_bytes(),
    )
    .unwrap();
    let mut instance = effect.spawn();
    (0..86_400 * 5).for_each(|_| instance.advance(0.2));
    assert_eq!((instance.time(), instance.systems().next().unwrap().born), (86_400.0, 43_200));
    instance.set("rate", 1000).unwrap();
    instance.run_steps(8);
    let xs = xs(&instance);
    assert_eq!(xs.len(), 800);
    xs.windows(2).for_each(|pair| super::assert_near([pair[1] - pair[0]], [0.01], 1e-5));
}

#[test]
fn a_lingering_trail_is_saved_however_large_its_look_was() {
    let nodes =
        "burst_emitter count: 1, lifetime: 0.1; velocity; size size: 1e14; scale factor: 1e14
        color color: 1e14; tint color: 1e14; trail_renderer linger: true";
    let instance = crate::sketch::sketch(nodes).play(0.2);
    assert!(instance.alive() == 0 && !instance.is_finished());
    Snapshot::from_bytes(&instance.snapshot().to_bytes()).unwrap();
}
