//! Particles that last until the game stops their effect.

use crate::measure::assert_near;
use crate::sketch::{Observed, STEP_RATES, sketch};
use emberwire_runtime::Snapshot;

const HELD: &str = "burst_emitter count: 1, lifetime: 4; sustain at: 0.25; on_interval rate: 2
    child = event_emitter event: @on_interval.event, lifetime: 0.01";

#[test]
fn a_particle_ages_to_its_share_waits_for_the_stop_and_lives_the_rest() {
    for rate in STEP_RATES {
        let mut instance = sketch(HELD).at(rate).play(30.2);
        assert_near!(instance.system("burst_emitter")[0].age, 1.0, 1e-4);
        assert_eq!(instance.counts("child").born, 61, "its timer runs on at {rate}");
        instance.stop();
        instance.run_until(33.0);
        assert!(!instance.is_finished(), "{rate}");
        instance.run_until(33.4);
        assert!(instance.is_finished(), "{rate}");
    }
    assert_near!(sketch(HELD).play(0.5).system("burst_emitter")[0].age, 0.5, 1e-5);
}

#[test]
fn both_ends_of_life_can_be_held() {
    for at in [0, 1] {
        let held = sketch(&format!("burst_emitter count: 1, lifetime: 0.5; sustain at: {at}"));
        assert_near!(held.after(5.0)[0].age, 0.5 * f64::from(at), 0.02);
    }
}

#[test]
fn a_new_start_lets_the_earlier_particles_go() {
    let mut instance = sketch(HELD).play(10.0);
    instance.start();
    instance.run_until(20.0);
    assert_eq!(Vec::from_iter(instance.system("burst_emitter").iter().map(|it| it.id)), [1]);
}

#[test]
fn a_stop_survives_a_snapshot_and_a_swap() {
    let (effect, mut stopped) = (sketch(HELD).effect(), sketch(HELD).play(2.0));
    stopped.stop();
    let (mut restored, mut swapped) = (effect.spawn(), stopped.clone());
    restored.restore(&Snapshot::from_bytes(&stopped.snapshot().to_bytes()).unwrap()).unwrap();
    swapped.swap(&effect);
    for mut instance in [stopped, restored, swapped] {
        instance.run_until(3.0);
        assert_near!(instance.system("burst_emitter")[0].age, 2.0, 1e-4);
    }
}
