//! The example effects, through their own cameras.

use super::chains::with_scenery;
use super::offscreen::Offscreen;
use crate::program::{examples, repository};
use emberwire_nodes::plan::{Form, Operand};
use emberwire_runtime::{Effect, Instance, render};
use glam::{Vec2, Vec4};
use serde::{Deserialize, Serialize};
use three_d::{ClearState, Viewport};

const SIZE: [u32; 2] = [128, 72];
/// The seconds at which a renderer may be pinned.
const MOMENTS: [f64; 9] = [0.05, 0.1, 0.3, 0.6, 0.8, 1.2, 1.5, 3.0, 5.0];
/// How far a layer's light may stray, as a factor, and its center, as a share of the picture.
const FACTOR: f32 = 1.6;
const SHIFT: f32 = 0.06;

/// What one renderer of an example shows by itself.
#[derive(Debug, Serialize, Deserialize)]
struct Layer {
    example: String,
    renderer: String,
    seconds: f64,
    /// Premultiplied red, green, blue and alpha, added up over the pixels.
    sum: Vec4,
    center: Vec2,
    /// How much the whole picture changes without it, which is little if others cover it.
    share: f32,
}

impl Layer {
    fn is_like(&self, pinned: &Self) -> bool {
        // A channel that is nearly absent may stray by a share of the others.
        let [found, expected] = [self.sum, pinned.sum].map(|sum| sum + 0.02 * pinned.sum.w + 1e-6);
        (found / expected).max(expected / found).max_element() < FACTOR
            && self.center.distance(pinned.center) < SHIFT
            && self.share > pinned.share / 4.0
    }
}

struct Example {
    name: String,
    instance: Instance,
}

impl Example {
    fn load(name: &str) -> Self {
        let effect = with_scenery(&repository(&format!("graphs/{name}.ron")));
        let mut instance = effect.spawn();
        effect.triggers().for_each(|name| instance.trigger(name, [0.0, 1.0, 3.0]).unwrap());
        Self { name: name.into(), instance }
    }

    /// All but those that only give light.
    fn renderers(&self) -> Vec<String> {
        let all = self.instance.effect().plan().systems.iter().flat_map(|it| &it.renderers);
        all.filter(|it| !matches!(it.form, Form::Glow { .. })).map(|it| it.name.clone()).collect()
    }

    /// With premultiplied alpha. The renderers that are not shown are made clear.
    fn picture(&self, screen: &mut Offscreen, shows: impl Fn(&str) -> bool) -> Vec<Vec4> {
        let mut plan = self.instance.effect().plan().clone();
        for renderer in plan.systems.iter_mut().flat_map(|system| &mut system.renderers) {
            if !shows(&renderer.name) && !matches!(renderer.form, Form::Glow { .. }) {
                (renderer.color, renderer.material) = ([Operand::ZERO; 4], None);
            }
        }
        let viewport = Viewport::new_at_origo(SIZE[0], SIZE[1]);
        screen.camera = render::viewer(&plan.camera.unwrap(), viewport);
        screen.camera.disable_tone_and_color_mapping();
        let mut instance = self.instance.clone();
        instance.swap(&Effect::from_plan(plan).unwrap());
        let mut pixels = screen.picture(&instance).0;
        // The viewport is the lower left of the target, which is just as wide.
        let pixels = pixels.split_off(pixels.len() - (SIZE[0] * SIZE[1]) as usize);
        pixels.into_iter().map(|pixel| (pixel.truncate() * pixel.w).extend(pixel.w)).collect()
    }

    fn layer(&self, screen: &mut Offscreen, whole: &[Vec4], renderer: &str, seconds: f64) -> Layer {
        let pixels = self.picture(screen, |name| name == renderer);
        let place =
            |at: u32| Vec2::new((at % SIZE[0]) as f32, (at / SIZE[0]) as f32) / SIZE[0] as f32;
        let sum: Vec4 = pixels.iter().sum();
        let moment: Vec2 = (0..).zip(&pixels).map(|(at, pixel)| place(at) * pixel.w).sum();
        let center = moment / sum.w.max(1e-9);
        let difference = |screen: &mut Offscreen, whole: &[Vec4]| -> f32 {
            let without = self.picture(screen, |name| name != renderer);
            whole.iter().zip(without).map(|(a, b)| (*a - b).abs().element_sum()).sum()
        };
        let share = if sum.w > 0.0 {
            difference(screen, whole)
        } else {
            // It may only distort, which a transparent stage leaves out.
            (screen.stage.transparent, screen.stage.ground) = (false, true);
            let whole = self.picture(screen, |_| true);
            let share = difference(screen, &whole);
            (screen.stage.transparent, screen.stage.ground) = (true, false);
            share
        };
        Layer { example: self.name.clone(), renderer: renderer.into(), seconds, sum, center, share }
    }
}

fn offscreen() -> Offscreen {
    let mut screen = Offscreen::new();
    (screen.stage.transparent, screen.stage.tone_mapping) = (true, true);
    screen.target.as_color_target(None).clear(ClearState::color(0.0, 0.0, 0.0, 0.0));
    screen
}

/// A line for each renderer, at the moment when it adds most to the picture.
fn pin(screen: &mut Offscreen, old: &str, wanted: &str) -> String {
    let mut text = String::new();
    for name in examples() {
        if wanted != "1" && !wanted.split(',').any(|it| it == name) {
            let own = format!("(example:{name:?}");
            text.extend(old.split_inclusive('\n').filter(|line| line.starts_with(&own)));
            continue;
        }
        let mut example = Example::load(&name);
        let renderers = example.renderers();
        let mut best = vec![(-1.0, String::new()); renderers.len()];
        for seconds in MOMENTS {
            example.instance.seek(seconds);
            let whole = example.picture(screen, |_| true);
            for (renderer, best) in renderers.iter().zip(&mut best) {
                let mut layer = example.layer(screen, &whole, renderer, seconds);
                if layer.share > best.0 {
                    layer.share = (layer.share * 1e3).round() / 1e3;
                    layer.sum = (layer.sum * 1e3).round() / 1e3;
                    layer.center = (layer.center * 1e3).round() / 1e3;
                    *best = (layer.share, ron::to_string(&layer).unwrap() + "\n");
                }
            }
        }
        text.extend(best.into_iter().map(|(_, line)| line));
    }
    text
}

/// `EMBERWIRE_PIN_LAYERS=1` writes the file anew, after a change that is meant to show. Names with
/// commas between them, in place of the 1, do so for those examples alone.
#[test]
fn every_layer_of_every_example_shows_as_pinned_and_is_not_blown_out() {
    let (mut screen, path) = (offscreen(), repository("tests/fixtures/example_layers.txt"));
    if let Ok(wanted) = std::env::var("EMBERWIRE_PIN_LAYERS") {
        let old = std::fs::read_to_string(&path).unwrap();
        std::fs::write(&path, pin(&mut screen, &old, &wanted)).unwrap();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let pinned: Vec<Layer> = text.lines().map(|line| ron::from_str(line).unwrap()).collect();
    let mut faults = Vec::new();
    for name in examples() {
        let mut example = Example::load(&name);
        let layers = || pinned.iter().filter(|layer| layer.example == name);
        assert_eq!(
            Vec::from_iter(layers().map(|it| it.renderer.clone())),
            example.renderers(),
            "{name}"
        );
        let (mut shown, mut white) = (0, 0);
        for seconds in MOMENTS.into_iter().filter(|at| layers().any(|it| it.seconds == *at)) {
            example.instance.seek(seconds);
            let whole = example.picture(&mut screen, |_| true);
            shown += whole.iter().filter(|pixel| pixel.w > 0.02).count();
            white += whole.iter().filter(|pixel| pixel.min_element() > 0.96).count();
            for layer in layers().filter(|layer| layer.seconds == seconds) {
                let found = example.layer(&mut screen, &whole, &layer.renderer, seconds);
                if !found.is_like(layer) {
                    faults.push(format!("{found:?} was {layer:?}"));
                }
            }
        }
        assert!(white * 10 < shown, "{name} shows {shown} pixels, {white} of them white");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
