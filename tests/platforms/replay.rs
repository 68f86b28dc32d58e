//! `replay save PLANS SNAPSHOTS` plays each plan, and writes its snapshot after its `NAME.steps`.
//! `replay resume PLANS SNAPSHOTS` begins from those instead.
//!
//! Both print each name, the hash after twice as many steps, and the hash after the effect has then been carried about.
//! `engines/web/tests/replay.ts` does the same with the npm package.

use emberwire_runtime::{Effect, Snapshot, Transform};
use std::error::Error;
use std::fs;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, mode, plans, snapshots] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: replay save|resume PLANS SNAPSHOTS".into());
    };
    for name in fs::read_to_string(format!("{plans}/names"))?.lines() {
        let effect = Effect::load(format!("{plans}/{name}.plan.ron"))?;
        let (mut instance, file) = (effect.spawn(), format!("{snapshots}/{name}.snapshot"));
        // As a world places it.
        instance.teleport(Transform::IDENTITY);
        let steps: f64 = fs::read_to_string(format!("{plans}/{name}.steps"))?.trim().parse()?;
        let seconds = steps / f64::from(effect.steps_per_second());
        if mode == "save" {
            instance.seek(seconds);
            fs::write(file, instance.snapshot().to_bytes())?;
        } else {
            // With this seed, a snapshot that was ignored would show.
            instance.set_seed(!effect.seed());
            instance.restore(&Snapshot::from_bytes(&fs::read(file)?)?)?;
        }
        instance.seek(2.0 * seconds);
        let pinned = instance.state_hash();
        for along in (0..12).map(|frame| frame as f32 / 16.0) {
            instance.set_transform(Transform::new(
                [along, 0.0, 0.5],
                [0.0, along, 0.25, 1.0],
                1.0 + along,
            ));
            instance.advance(0.013);
        }
        println!("{name} {pinned:016x} {:016x}", instance.state_hash());
    }
    Ok(())
}
