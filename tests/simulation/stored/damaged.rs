//! Plans and snapshots that are damaged at random must give an error, or play with finite numbers.
//! `EMBERWIRE_FUZZ_SECONDS=600` makes each of the two go on for that long.

use super::{MATERIALS_2, PLAN, PLAN_2, SNAPSHOT, SNAPSHOT_2, draw_finite, effect};
use emberwire_runtime::render::Language;
use emberwire_runtime::{Effect, Instance, Plan, Snapshot};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

const COUNTS: [u64; 11] =
    [0, 1, 2, 3, 255, 4096, 16_383, 16_000_000, u32::MAX as u64, (1 << 53) - 1, u64::MAX];
const NUMBERS: [f64; 13] = {
    let (infinity, nan) = (f64::INFINITY, f64::NAN);
    [0.0, 1.0, 0.5, 1e-320, 1e-44, 1e-20, 1e6, 1e15, 9e29, 3e38, 1e308, infinity, nan]
};

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

fn number(random: &mut Random) -> f64 {
    pick(random, &NUMBERS) * pick(random, &[1.0, 1.0, -1.0])
}

/// Runs cases, each of which says whether its input was accepted. A case depends on its seed alone.
fn fuzz(least: u64, case: impl Fn(&mut Random) -> bool) {
    let seconds = std::env::var("EMBERWIRE_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let (start, mut tried, mut accepted, mut failed) = (Instant::now(), 0, 0, Vec::new());
    while (tried < least || start.elapsed().as_secs() < seconds) && failed.len() < 20 {
        let seed = (seconds << 32) + tried;
        match catch_unwind(AssertUnwindSafe(|| case(&mut Random::seed_from_u64(seed)))) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(_) => failed.push(seed),
        }
        tried += 1;
    }
    println!("{tried} tried, {accepted} accepted");
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!((tried / 20..tried).contains(&accepted));
}

fn play(instance: &mut Instance) {
    draw_finite(instance);
    instance.run_steps(2);
    draw_finite(instance);
    instance.set_position([0.1, 0.0, 0.0]);
    instance.advance(0.025);
    draw_finite(instance);
    instance.effect().preview_draw_calls(Default::default(), |_, call| {
        assert!(call.shader.source(Language::Wgsl).fragment.contains("fragment_main"));
        assert_eq!(call.uniforms().count(), call.shader.uniform_vectors());
    });
    // No snapshot may hold more steps than an f64 counts.
    if instance.steps() < 1 << 53 {
        Snapshot::from_bytes(&instance.snapshot().to_bytes()).expect("its own snapshot");
    }
}

/// The effect with small capacities, since millions of particles are allowed and slow.
fn capped(mut plan: Plan) -> Effect {
    for system in &mut plan.systems {
        system.capacity = if system.capacity == 0 { 100 } else { system.capacity.min(100) };
    }
    Effect::from_plan(plan).unwrap()
}

/// The words and numbers of a text, outside its strings.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let (mut tokens, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, byte) in text.bytes().enumerate() {
        is_quoted ^= byte == b'"';
        if is_quoted || !(byte.is_ascii_alphanumeric() || b"._-".contains(&byte)) {
            // The names of fields are left out.
            if start < at && byte != b':' {
                tokens.push(start..at);
            }
            start = at + 1;
        }
    }
    tokens
}

fn damage_plan(text: &str, tokens: &[Range<usize>], random: &mut Random) -> String {
    let mut text = text.to_owned();
    let token = |random: &mut Random| tokens[random.random_range(0..tokens.len())].clone();
    let mut places: Vec<_> = (0..random.random_range(1..6)).map(|_| token(random)).collect();
    places.sort_by_key(|place| std::cmp::Reverse(place.start));
    places.dedup();
    let original = text.clone();
    let mut has_changed_shape = false;
    for place in places {
        let old = &original[place.clone()];
        let new = if old.parse::<u64>().is_ok() {
            match random.random_range(0..3) {
                0 => pick(random, &COUNTS).to_string(),
                _ => random.random_range(0..=2 * old.len() * old.len()).to_string(),
            }
        } else if old.parse::<f64>().is_ok() {
            format!("{:?}", number(random))
        } else if !std::mem::replace(&mut has_changed_shape, true) && random.random_bool(0.4) {
            // Another variant that stands after the same text somewhere.
            let before = |at: usize| original.get(at.saturating_sub(4)..at);
            let mut others = (0..300).map(|_| token(random));
            let other = others.find(|other| before(other.start) == before(place.start));
            original[other.unwrap_or(place.clone())].to_owned()
        } else {
            continue;
        };
        text.replace_range(place, &new);
    }
    if random.random_bool(0.3) {
        let mut lines: Vec<&str> = text.lines().collect();
        let at = random.random_range(0..lines.len() - 1);
        match random.random_range(0..3) {
            0 => drop(lines.remove(at)),
            1 => lines.insert(at, lines[at]),
            _ => lines.swap(at, at + 1),
        }
        return lines.join("\n");
    }
    text
}

fn damage_structure(plan: &mut Plan, random: &mut Random) {
    fn shuffle<T: Clone>(items: &mut Vec<T>, random: &mut Random) {
        if items.is_empty() {
            return;
        }
        let [at, other] = [(); 2].map(|()| random.random_range(0..items.len()));
        match random.random_range(0..3) {
            0 => drop(items.remove(at)),
            1 => items.insert(other, items[at].clone()),
            _ => items.swap(at, other),
        }
    }
    let count = plan.systems.len();
    let Some(system) = plan.systems.get_mut(random.random_range(0..count.max(1))) else { return };
    match random.random_range(0..24) {
        0 => shuffle(&mut system.attributes, random),
        1 => shuffle(&mut system.constants, random),
        2 => shuffle(&mut system.colliders, random),
        3 => shuffle(&mut system.events, random),
        4 => shuffle(&mut system.renderers, random),
        5 => shuffle(&mut system.interactions, random),
        6 => shuffle(&mut system.birth.stores, random),
        7 => shuffle(&mut plan.systems, random),
        8 => shuffle(&mut plan.curves, random),
        9 => shuffle(&mut plan.triggers, random),
        _ => {}
    }
}

#[test]
fn a_damaged_plan_is_refused_or_plays() {
    let interacting = r#"(version: 1, nodes: [
        (id: "a", kind: "burst_emitter", values: {"count": 16}),
        (id: "b", kind: "grid_source", wires: {"particles": "a"}),
        (id: "c", kind: "springs", values: {"layout": "grid"}, wires: {"particles": "b"}),
        (id: "d", kind: "flock", wires: {"particles": "c"}),
        (id: "e", kind: "mutual_gravity", wires: {"particles": "d"}),
        (id: "f", kind: "box_collider", wires: {"particles": "e"}),
        (id: "g", kind: "ribbon_renderer", wires: {"particles": "f"}),
    ])"#;
    let interacting = Effect::from_bytes(interacting.as_bytes()).unwrap().plan().to_ron().unwrap();
    let samples = [
        (PLAN, SNAPSHOT),
        (&interacting, SNAPSHOT),
        (PLAN_2, SNAPSHOT_2),
        (MATERIALS_2, SNAPSHOT_2),
    ]
    .map(|(text, bytes)| (text, tokens(text), Snapshot::from_bytes(bytes).unwrap()));
    fuzz(320, |random| {
        let (text, tokens, snapshot) = &samples[random.random_range(0..samples.len())];
        let Ok(mut plan) = Plan::from_ron(&damage_plan(text, tokens, random)) else { return false };
        damage_structure(&mut plan, random);
        if plan.validate().is_err() {
            return false;
        }
        let mut instance = capped(plan).spawn();
        play(&mut instance);
        // This brings particles that are old enough to collide and to die.
        if instance.restore(snapshot).is_ok() {
            play(&mut instance);
        }
        true
    });
}

/// The header of another snapshot with the checksum of a body, and the body.
pub fn sealed(other: &[u8], body: &[u8]) -> Vec<u8> {
    let mix = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    let (words, rest) = body.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let words = words.chain(rest.iter().map(|&byte| byte.into()));
    let sum = words.fold(body.len() as u64, |sum, word| mix(sum ^ word));
    [&other[..12], &sum.to_le_bytes(), body].concat()
}

pub fn varint(mut count: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while count >= 128 {
        bytes.push(count as u8 | 128);
        count >>= 7;
    }
    bytes.push(count as u8);
    bytes
}

#[test]
fn a_damaged_snapshot_is_refused_or_plays() {
    fuzz_snapshot(SNAPSHOT, effect().plan().clone());
}

#[test]
fn a_damaged_snapshot_of_parents_and_strips_is_refused_or_plays() {
    fuzz_snapshot(SNAPSHOT_2, Plan::from_ron(PLAN_2).unwrap());
}

fn fuzz_snapshot(whole: &[u8], plan: Plan) {
    let body = &whole[20..];
    assert_eq!(sealed(whole, body), whole);
    let mut faster = plan.clone();
    faster.steps_per_second = 144;
    let effects = [plan, faster].map(capped);
    // Counters, clocks and lengths stand near names; most of the rest is particles.
    let is_name = |at: &usize| body[*at..][..3].iter().all(u8::is_ascii_lowercase);
    let names: Vec<usize> = (0..body.len() - 3).filter(is_name).collect();
    fuzz(1500, |random| {
        let mut bytes = body.to_vec();
        for _ in 0..random.random_range(1..3) {
            let at = match random.random_range(0..3) {
                0 => random.random_range(0..500),
                1 => pick(random, &names) + random.random_range(0..64),
                _ => random.random_range(0..body.len()),
            };
            let (length, piece) = match random.random_range(0..10) {
                0 => (1, vec![random.random()]),
                1 => (random.random_range(0..16), Vec::new()),
                2..5 => (random.random_range(1..3), varint(pick(random, &COUNTS))),
                5..8 => (4, (number(random) as f32).to_le_bytes().into()),
                _ => (8, number(random).to_le_bytes().into()),
            };
            bytes.splice(at.min(bytes.len())..(at + length).min(bytes.len()), piece);
        }
        let Ok(snapshot) = Snapshot::from_bytes(&sealed(whole, &bytes)) else { return false };
        let mut instance = effects[random.random_range(0..effects.len())].spawn();
        instance.restore(&snapshot).map(|()| play(&mut instance)).is_ok()
    });
}
