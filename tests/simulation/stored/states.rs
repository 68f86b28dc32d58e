//! Each kind of state, as the first release stored it.
//!
//! `tests/fixtures/version_1` is frozen. For each graph it holds that release's plan, a snapshot, and
//! the particles that it had there and six steps later.

use crate::sketch::repository;
use crate::strips::drawn;
use emberwire_runtime::{Effect, Geometry, Instance, Snapshot, Vertex};
use glam::Vec3;

const STATES: [&str; 4] = ["trails", "springs", "balls", "events"];

fn read(name: &str, ending: &str) -> Vec<u8> {
    std::fs::read(repository(&format!("tests/fixtures/version_1/{name}.{ending}"))).unwrap()
}

/// `source` is the ending of the plan or of the graph.
fn restored(name: &str, source: &str) -> Instance {
    let mut instance = Effect::from_bytes(&read(name, source)).unwrap().spawn();
    instance.restore(&Snapshot::from_bytes(&read(name, "snapshot")).unwrap()).unwrap();
    instance
}

#[test]
fn nothing_of_a_snapshot_is_lost_between_loading_and_saving() {
    for name in STATES {
        let stored = Snapshot::from_bytes(&read(name, "snapshot")).unwrap();
        assert!(restored(name, "plan.ron").snapshot() == stored, "{name}");
        assert!(stored.to_bytes() == read(name, "snapshot"), "{name}");
    }
}

#[derive(serde::Deserialize)]
struct Recorded {
    steps: u64,
    emitter: String,
    id: u32,
    x: f32,
    y: f32,
    z: f32,
    age: f32,
    size: f32,
    red: f32,
}

#[test]
fn each_state_goes_on_as_it_did_in_the_first_release() {
    for (name, source) in STATES.into_iter().flat_map(|name| [(name, "plan.ron"), (name, "ron")]) {
        let (mut instance, table) = (restored(name, source), read(name, "csv"));
        let records: Vec<Recorded> =
            csv::Reader::from_reader(&table[..]).deserialize().map(Result::unwrap).collect();
        for moment in records.chunk_by(|a, b| a.steps == b.steps) {
            instance.run_steps(moment[0].steps);
            assert_eq!(instance.alive(), moment.len(), "{name}");
            let particles = instance.systems().enumerate().flat_map(|(index, system)| {
                instance.particles(index).into_iter().map(move |one| (system.emitter, one))
            });
            for ((emitter, found), recorded) in particles.zip(moment) {
                assert_eq!((emitter, found.id), (recorded.emitter.as_str(), recorded.id));
                let Recorded { x, y, z, age, size, red, .. } = *recorded;
                let found = [found.position, [found.age, found.size, found.color[0]]];
                for (found, recorded) in found.as_flattened().iter().zip([x, y, z, age, size, red])
                {
                    assert!((found - recorded).abs() < 2e-3, "{name}: {found} is not {recorded}");
                }
            }
        }
    }
}

#[test]
fn stored_trails_and_broken_ribbons_keep_their_length() {
    let mut length = 0.0;
    for batch in drawn(&restored("trails", "plan.ron")).batches() {
        let Geometry::Triangles { vertices, indices, .. } = batch.geometry else { panic!() };
        let middle = |index: u32| {
            let Vertex { position, side, .. } = vertices[index as usize];
            Vec3::from(position) - Vec3::from(side)
        };
        length +=
            indices.chunks(6).map(|quad| middle(quad[0]).distance(middle(quad[1]))).sum::<f32>();
    }
    assert!((length - 14.914).abs() < 0.01, "{length}");
}
