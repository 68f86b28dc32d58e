//! The example effects, through their own cameras.

use super::darkroom::Darkroom;
use crate::program::{examples, repository};
use emberwire_runtime::{Effect, render};
use three_d::{ClearState, Viewport};

#[test]
fn every_example_shows_something_that_is_not_blown_out() {
    let mut room = Darkroom::new();
    (room.stage.transparent, room.stage.tone_mapping) = (true, true);
    room.target.as_color_target(None).clear(ClearState::color(0.0, 0.0, 0.0, 0.0));
    for name in examples() {
        let effect = Effect::load(repository(&format!("graphs/{name}.ron"))).unwrap();
        room.camera = render::viewer(&effect.camera().unwrap(), Viewport::new_at_origo(96, 54));
        let (mut instance, mut pixels) = (effect.spawn(), Vec::new());
        for seconds in [0.4, 1.4] {
            instance.run_steps((seconds * f64::from(effect.steps_per_second())) as u64);
            pixels.extend(room.picture(&instance).0);
        }
        let shown = pixels.iter().filter(|pixel| pixel.w > 0.02).count();
        let white = pixels.iter().filter(|pixel| pixel.min_element() > 0.98).count();
        assert!(
            shown > 20 && white * 10 < shown,
            "{name} shows {shown} pixels, {white} of them white"
        );
    }
}
