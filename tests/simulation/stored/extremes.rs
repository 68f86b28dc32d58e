//! Input that is within the limits, or nearly, and as harmful as it can be.

use super::damaged::{sealed, varint};
use super::{PLAN, SNAPSHOT, draw_finite};
use emberwire_runtime::{Effect, Instance, Plan, Snapshot, SnapshotError};

const GIB: u64 = 1 << 30;

fn spawn(nodes: &str) -> Instance {
    Effect::from_bytes(format!("(version: 1, nodes: [{nodes}])").as_bytes()).unwrap().spawn()
}

/// A burst named `n0`, followed by numbered copies of some nodes. `#` is the copy's number, and `@`
/// the one before.
fn repeated(particles: u32, copies: u32, nodes: &str) -> String {
    let burst = format!(r#"(id: "n0", kind: "burst_emitter", values: {{"count": {particles}}}),"#);
    let copy = |nth: u32| nodes.replace('#', &nth.to_string()).replace('@', &(nth - 1).to_string());
    burst + &(1..=copies).map(copy).collect::<String>()
}

#[test]
fn the_slowest_rate_gives_a_finite_birth() {
    let mut instance = spawn(
        r#"(id: "jet", kind: "rate_emitter", values: {"rate": 1e-310}),
           (id: "fly", kind: "random_velocity", wires: {"particles": "jet"}),
           (id: "dots", kind: "point_renderer", wires: {"particles": "fly"})"#,
    );
    instance.run_steps(2);
    assert_eq!(instance.alive(), 1);
    assert!((instance.particles(0)[0].age - 2.0 / 60.0).abs() < 1e-6);
    draw_finite(&instance);
}

#[test]
fn many_events_share_their_memory() {
    let mut instance = spawn(&repeated(
        8,
        64,
        r#"(id: "n#", kind: "on_interval", values: {"rate": 1e9}, wires: {"particles": "n@"}),
           (id: "c#", kind: "event_emitter", values: {"capacity": 1, "count": 1}, wires: {"event": "n#.event"}),"#,
    ));
    // In full, 64 lists of 8 × 65,536 events would take more than 2 GiB.
    let memory = allocation_counter::measure(|| instance.run_steps(1));
    assert!(memory.bytes_max < 3 * GIB / 2, "{memory:?}");
    assert!(instance.systems().skip(1).all(|system| system.born + system.dropped == 8 * 65_536));
}

#[test]
fn many_trails_share_their_memory() {
    let mut instance = spawn(&repeated(
        20_000,
        32,
        r#"(id: "t#", kind: "trail_renderer", values: {"points": 256}, wires: {"particles": "n0"}),"#,
    ));
    // In full they would take 2.6 GB.
    let memory = allocation_counter::measure(|| instance.run_steps(1));
    assert!((GIB / 4..GIB).contains(&memory.bytes_max), "{memory:?}");
}

/// The frozen snapshot, with the first of some bytes after a name replaced.
fn edited(name: &str, old: &[u8], new: &[u8]) -> Result<Snapshot, SnapshotError> {
    let find = |bytes: &[u8], part: &[u8]| bytes.windows(part.len()).position(|at| at == part);
    let mut body = SNAPSHOT[20..].to_vec();
    let from = find(&body, name.as_bytes()).unwrap();
    let at = from + find(&body[from..], old).unwrap();
    body.splice(at..at + old.len(), new.iter().copied());
    Snapshot::from_bytes(&sealed(super::SNAPSHOT, &body))
}

#[test]
fn a_snapshot_that_no_game_could_make_is_refused() {
    let born = |count: u64| edited("jet", &[34, 0, 34], &[varint(count), vec![0, 34]].concat());
    assert!(born(1 << 40).is_ok());
    assert_eq!(born(u64::MAX), Err(SnapshotError::Damaged));
    let trigger = |z: f64| edited("shot", &3f64.to_le_bytes(), &z.to_le_bytes());
    assert!(trigger(4.0).is_ok());
    assert_eq!(trigger(f64::NAN), Err(SnapshotError::Damaged));
}

#[test]
fn a_negative_lifetime_fires_no_events() {
    let mut plan = Plan::from_ron(PLAN).unwrap();
    plan.systems[4].capacity = 0;
    let mut body = SNAPSHOT[20..].to_vec();
    let lifetimes = [2f32.to_le_bytes(); 6].concat();
    let at = body.windows(24).position(|bytes| bytes == lifetimes).unwrap();
    body[at..][..24].copy_from_slice(&[(-3e38f32).to_le_bytes(); 6].concat());
    let mut instance = Effect::from_plan(plan).unwrap().spawn();
    instance.restore(&Snapshot::from_bytes(&sealed(super::SNAPSHOT, &body)).unwrap()).unwrap();
    instance.run_steps(1);
    let systems: Vec<_> = instance.systems().collect();
    assert_eq!((systems[3].alive, systems[4].born, systems[4].dropped), (0, 25, 0));
}

#[test]
fn two_triggers_cannot_share_a_name() {
    let mut plan = Plan::from_ron(PLAN).unwrap();
    plan.triggers.push("shot".into());
    assert!(Effect::from_plan(plan).unwrap_err().to_string().contains("share a name"));
}
