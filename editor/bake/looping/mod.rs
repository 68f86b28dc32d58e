//! Makes an effect periodic.
//!
//! Each family of systems, which is an emitter with all that its events give birth to, loops in
//! the first of these ways that suits it:
//!
//! - **Overlap.** It emits for one period, and its particles finish their lives. Copies of that run,
//!   a period apart, are drawn together. This is exact, and every particle is whole.
//! - **Morph.** Cloth, ropes and sheets are moved from their shape a period later to their present
//!   one, over the whole loop.
//! - **Cross-fade.** The picture of all else fades from a period later to the present, at the start
//!   of the loop. What stands still, or has looped in another way, is the same in both pictures.

mod families;
mod overlap;

use super::BakeError;
use super::player::{EmissionWindow, Fade, Frame, GoOn, Player, Scene};
use families::{Dispersion, Families};
use overlap::Overlap;

/// In seconds. A longer cross-fade shows double images for longer, and a shorter one is a jump.
const LONGEST_FADE: f64 = 1.0;
/// A morph shrinks a shape whose two ends differ much. This is the most that its particles may be
/// apart, as a share of its radius, at which it shrinks by about a twentieth.
const FARTHEST_MORPH: f32 = 0.65;

#[derive(Clone)]
pub(super) struct Loop {
    /// The moment that is asked for first, and the effect's time that it shows.
    from: f64,
    start: f64,
    period: f64,
    overlaps: Vec<Overlap>,
    /// All that does not overlap, with the lights and the colliders: now, and a period later.
    present: Player,
    later: Player,
    /// The indices of the systems that morph.
    morphs: Vec<usize>,
}

fn fade_length(period: f64) -> f64 {
    (period / 2.0).min(LONGEST_FADE)
}

impl Loop {
    /// `fresh` has not been advanced yet.
    pub fn new(fresh: &Player, from: f64, period: f64, go_on: GoOn) -> Result<Self, BakeError> {
        let families = Families::of(fresh.instance.effect().plan());
        let mut whole = fresh.clone();
        let warm_up = families.warm_up(&mut whole, go_on)?;
        // Whole periods are skipped, so that an effect with a rhythm of its own keeps its phase.
        let start = from + ((warm_up - from) / period).ceil().max(0.0) * period;
        whole.play_to(start, go_on)?;

        let (mut overlaps, mut overlapping) = (Vec::new(), Vec::new());
        // A flow hands over to the next copy gradually if it changes with time. A burst cannot,
        // since its count is rounded up.
        let (flows, others): (Vec<usize>, Vec<usize>) =
            families.separable().partition(|&root| families.is_changing_flow(root));
        for (roots, ramp) in [(flows, fade_length(period)), (others, 0.0)] {
            let window = EmissionWindow { start, length: period, ramp };
            if let Some(overlap) = Overlap::of(fresh, &whole, &families, roots, window, go_on)? {
                overlapping.extend_from_slice(overlap.roots());
                overlaps.push(overlap);
            }
        }

        let mut present = families.only(fresh, |root| !overlapping.contains(&root), true)?;
        present.play_to(start, go_on)?;
        let mut later = present.clone();
        later.play_to(start + period, go_on)?;
        let mut looped = Self { from, start, period, overlaps, present, later, morphs: Vec::new() };
        looped.morphs = looped.find_morphs(families.surfaces().collect(), go_on)?;
        Ok(looped)
    }

    /// Those of some systems that keep their particles and much of their shape.
    fn find_morphs(&self, mut systems: Vec<usize>, go_on: GoOn) -> Result<Vec<usize>, BakeError> {
        const SAMPLES: u32 = 4;
        let mut players = [self.present.clone(), self.later.clone()];
        for sample in 0..=SAMPLES {
            if systems.is_empty() {
                break;
            }
            let time = self.start + self.period * f64::from(sample) / f64::from(SAMPLES);
            players[0].play_to(time, go_on)?;
            players[1].play_to(time + self.period, go_on)?;
            systems.retain(|&system| {
                let [now, later] = players.each_ref().map(|it| it.instance.particles(system));
                let pairs = || now.iter().zip(&later);
                let apart = pairs()
                    .map(|(a, b)| glam::Vec3::from(a.position).distance_squared(b.position.into()));
                let apart = (apart.sum::<f32>() / now.len().max(1) as f32).sqrt();
                now.len() == later.len()
                    && pairs().all(|(a, b)| a.id == b.id)
                    && apart <= FARTHEST_MORPH * Dispersion::of(&now).radius
            });
        }
        Ok(systems)
    }

    /// Moments must not go back, and lie less than a period after the first.
    pub fn frame(&mut self, moment: f64, go_on: GoOn) -> Result<Frame, BakeError> {
        let phase = moment - self.from;
        let time = self.start + phase;
        self.present.play_to(time, go_on)?;
        self.later.play_to(time + self.period, go_on)?;
        let mut copies = Vec::new();
        for overlap in &mut self.overlaps {
            copies.extend(overlap.at(phase, go_on)?);
        }
        let mut present = self.present.interpolated(time);
        let mut later = self.later.interpolated(time + self.period);
        for &system in &self.morphs {
            later.morph_toward(&present, system, (phase / self.period) as f32);
            present.morph_toward(&later, system, 1.0);
        }
        let left = (1.0 - phase / fade_length(self.period)) as f32;
        let scene = |rest| Scene::new(std::iter::once(rest).chain(copies.iter().cloned()));
        let fade = (left > 0.0)
            .then(|| Fade { scene: scene(later), weight: left * left * (3.0 - 2.0 * left) });
        Ok(Frame { scene: scene(present), fade })
    }
}
