//! When particles are born, how long they live, and where they stay.

use crate::measure::{assert_near, assert_uniform, between};
use crate::sketch::{Counts, Observed, STEP_RATES, sketch};
use emberwire_runtime::Transform;
use glam::{DVec3, Quat, dvec3};

/// Asserts that an emitter's births in the first two seconds are at these times, at any step rate.
#[track_caller]
fn assert_births(emitter: &str, times: impl Iterator<Item = f64> + Clone) {
    for rate in STEP_RATES {
        let particles = sketch(&format!("{emitter}, lifetime: 9")).at(rate).after(2.0);
        assert_eq!(particles.len(), times.clone().count(), "{emitter} at {rate}");
        for ((particle, time), id) in particles.iter().zip(times.clone()).zip(0..) {
            assert_eq!(particle.id, id);
            assert_near!(2.0 - particle.age, time, 1e-5, "{emitter} at {rate}");
        }
    }
}

fn multiples(count: u32, of: f64, from: f64) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |nth| from + f64::from(nth) * of)
}

#[test]
fn steady_birth_n_is_at_n_over_the_rate() {
    assert_births("rate_emitter rate: 37", multiples(74, 1.0 / 37.0, 0.0));
    assert_births("rate_emitter rate: 60", multiples(120, 1.0 / 60.0, 0.0));
    assert_births("rate_emitter rate: 0.7", multiples(2, 1.0 / 0.7, 0.0));
    assert_births("rate_emitter rate: 0", multiples(0, 0.0, 0.0));
    assert_births("rate_emitter delay: 0.33, duration: 0.5", multiples(50, 0.01, 0.33));
}

#[test]
fn bursts_keep_their_delay_interval_repeats_and_spread() {
    let bursts = |count, interval, delay, size, spacing| {
        multiples(count, interval, delay).flat_map(move |start| multiples(size, spacing, start))
    };
    assert_births("burst_emitter count: 3, delay: 0.41", bursts(1, 0.0, 0.41, 3, 0.0));
    assert_births("burst_emitter count: 3, interval: 0.25", bursts(8, 0.25, 0.0, 3, 0.0));
    assert_births("burst_emitter count: 2, interval: 0.01", bursts(200, 0.01, 0.0, 2, 0.0));
    assert_births(
        "burst_emitter count: 10, delay: 0.1, spread: 0.2, interval: 0.3, repeats: 4",
        bursts(4, 0.3, 0.1, 10, 0.02),
    );
}

#[test]
fn overlapping_bursts_are_born_in_the_order_of_time() {
    let mut times: Vec<f64> =
        multiples(3, 0.13, 0.0).flat_map(|start| multiples(5, 0.1, start)).collect();
    times.sort_by(f64::total_cmp);
    assert_births(
        "burst_emitter count: 5, spread: 0.5, interval: 0.13, repeats: 3",
        times.into_iter(),
    );
}

/// The births in each of 400 tenths of a second.
fn births_per_tenth(emitter: &str, rate: u32) -> Vec<f64> {
    let mut instance = sketch(&format!("jet = {emitter}, lifetime: 0")).at(rate).play(0.0);
    let tenth = |nth| {
        let before = instance.counts("jet").born;
        instance.run_until(f64::from(nth) / 10.0);
        (instance.counts("jet").born - before) as f64
    };
    (1..=400).map(tenth).collect()
}

#[test]
fn variations_are_drawn_for_each_tenth_of_a_second_and_each_burst() {
    for emitter in [
        "rate_emitter rate: 4000, rate_variation: 2000",
        "burst_emitter count: 400, count_variation: 200, interval: 0.1",
    ] {
        let births = births_per_tenth(emitter, 60);
        let pairs: Vec<_> = births.chunks(2).collect();
        assert_uniform(&pairs, |pair| [0, 1].map(|nth| between(pair[nth], 199.0, 601.0)));
        for (at_60, at_20) in births.iter().zip(births_per_tenth(emitter, 20)) {
            assert_near!(*at_60, at_20, 1.0);
        }
    }
}

#[test]
fn a_wired_rate_gives_its_integral() {
    let ramp = "time; math operation: multiply, a: @time, b: 500; rate_emitter rate: @math";
    assert_near!(sketch(ramp).at(500).play(2.0).counts("rate_emitter").born as f64, 1000.0, 2.0);
    let puffs = "wave shape: square, amplitude: 100; rate_emitter rate: @wave";
    assert_near!(sketch(puffs).play(4.0).counts("rate_emitter").born as f64, 200.0, 1.0);
}

#[test]
fn per_meter_spaces_births_evenly_along_the_path() {
    let mut instance = sketch("rate_emitter rate: 0, per_meter: 10").play(0.0);
    instance.set_position([0.0; 3]);
    for x in [0.33, 0.4, 0.4, 2.0, 3.05] {
        instance.set_position([x, 0.0, 0.0]);
        instance.advance(0.05);
    }
    instance.teleport(Transform::at([100.0, 0.0, 0.0]));
    instance.advance(0.05);
    let line = instance.last_system();
    assert_eq!(line.len(), 31);
    for particle in line {
        assert_near!(particle.position, DVec3::X * f64::from(particle.id) * 0.1, 1e-4);
    }
}

#[test]
fn lifetimes_are_uniform_and_end_on_time() {
    let varied = sketch("burst_emitter count: 4000, lifetime: 1, lifetime_variation: 0.5");
    let all = varied.clone().newborn();
    assert_uniform(&all, |particle| [between(particle.lifetime, 0.5, 1.5)]);
    let survivors = all.iter().filter(|particle| particle.lifetime > 1.2).count();
    assert_eq!(varied.play(1.2).alive(), survivors);

    for rate in [10, 30, 60, 90, 240, 1000] {
        for lifetime in [0.1, 0.3, 0.7, 1.0, 2.3] {
            let one = sketch(&format!("burst_emitter count: 1, lifetime: {lifetime}")).at(rate);
            let mut instance = one.play(lifetime - 0.99 / f64::from(rate));
            instance.run_steps(u64::from(instance.steps() == 0));
            assert_eq!(instance.alive() == 1, instance.time() < lifetime, "{lifetime} s at {rate}");
            instance.run_until(lifetime);
            assert_eq!(instance.alive(), 0, "{lifetime} s at {rate}");
        }
    }
}

#[test]
fn capacity_is_never_exceeded_and_what_does_not_fit_is_counted() {
    for rate in STEP_RATES {
        let mut instance = sketch("rate_emitter lifetime: 0.5, capacity: 20").at(rate).play(0.0);
        for _ in 0..2 * rate {
            instance.run_steps(1);
            assert!(instance.alive() <= 20);
        }
        let Counts { born, dropped, .. } = instance.counts("rate_emitter");
        assert_eq!(born + dropped, 200);
        assert!((75..=100).contains(&born), "{born} born at {rate}");
    }
}

#[test]
fn a_capacity_that_just_suffices_drops_nothing() {
    for rate in STEP_RATES {
        let instance = sketch("rate_emitter lifetime: 0.5, capacity: 50").at(rate).play(2.0);
        assert_eq!(instance.counts("rate_emitter").dropped, 0, "at {rate}");
    }
}

#[test]
fn particles_stay_behind_or_ride_along() {
    let mut instance = sketch(
        "behind = burst_emitter count: 1; point_source position: (1, 0, 0)
         along = burst_emitter count: 1, space: local; point_source position: (1, 0, 0)",
    )
    .play(0.0);
    instance.set_position([0.0, 5.0, 0.0]);
    instance.advance(0.1);
    let quarter = Quat::from_rotation_y(90f32.to_radians());
    instance.set_transform(Transform::new([0.0, 0.0, 10.0], quarter, 2.0));
    instance.advance(0.1);
    assert_near!(instance.system("behind")[0].position, dvec3(1.0, 5.0, 0.0), 1e-4);
    assert_near!(instance.system("along")[0].position, dvec3(0.0, 0.0, 8.0), 1e-4);
}
