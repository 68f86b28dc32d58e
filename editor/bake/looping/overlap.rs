//! Copies of one run that emits for one period, each a period older than the last. At the end of a
//! loop, every copy has become what the next was at its start.

use super::families::{Dispersion, Families, LONGEST_LIFE};
use crate::bake::BakeError;
use crate::bake::player::{EmissionWindow, GoOn, Player};
use emberwire_runtime::{Instance, ParticleState};

/// How far the copies of interacting particles may be from the real cloud, as a share of its radius.
const TOLERANCE: f32 = 0.2;

#[derive(Clone)]
pub struct Overlap {
    roots: Vec<usize>,
    window: EmissionWindow,
    /// From the youngest to the oldest.
    copies: Vec<Player>,
}

impl Overlap {
    /// Overlaps those of some families that look right that way, if any does. `whole` is the real
    /// effect at the window's start.
    pub fn of(
        fresh: &Player,
        whole: &Player,
        families: &Families,
        mut roots: Vec<usize>,
        window: EmissionWindow,
        go_on: GoOn,
    ) -> Result<Option<Self>, BakeError> {
        while !roots.is_empty() {
            let mut run = families.only(fresh, |root| roots.contains(&root), false)?;
            run.window = Some(window);
            let mut overlap = Self { roots: roots.clone(), window, copies: Vec::new() };
            let last = overlap.add_copies(run, families, go_on)?;
            roots.retain(|&root| overlap.suits(root, families, &last, &whole.instance));
            if roots == overlap.roots {
                return Ok(Some(overlap));
            }
        }
        Ok(None)
    }

    pub fn roots(&self) -> &[usize] {
        &self.roots
    }

    /// The time of a copy's run at the start of the loop.
    fn start_of(&self, copy: usize) -> f64 {
        self.window.start + copy as f64 * self.window.length
    }

    /// Adds copies for as long as particles may still die, and returns the run after the last.
    fn add_copies(
        &mut self,
        mut run: Player,
        families: &Families,
        go_on: GoOn,
    ) -> Result<Instance, BakeError> {
        loop {
            let time = self.start_of(self.copies.len());
            run.play_to(time, go_on)?;
            let is_immortal = |root: usize| {
                let is_immortal = |it: &ParticleState| f64::from(it.lifetime) > LONGEST_LIFE;
                !families.is_endless(root) && run.instance.particles(root).iter().any(is_immortal)
            };
            let is_done =
                |&root: &usize| !has_life(&run.instance, families, root) || is_immortal(root);
            let since = time - self.window.end();
            if since > -1e-9 && (since > LONGEST_LIFE || self.roots.iter().all(is_done)) {
                return Ok(run.instance);
            }
            self.copies.push(run.clone());
        }
    }

    /// Whether a family was born and has died, and its copies add up to the real thing. They do not
    /// where a capacity holds births back, or where particles that never meet would have piled up.
    fn suits(&self, root: usize, families: &Families, last: &Instance, whole: &Instance) -> bool {
        let is_born = last.systems().nth(root).is_some_and(|system| system.born > 0);
        let is_alike = |index: usize, interacts: bool| {
            let real = whole.particles(index);
            let is_full = whole.systems().nth(index).is_some_and(|system| system.dropped > 0);
            if real.is_empty() || !(interacts || is_full) {
                return true;
            }
            let copied: Vec<_> =
                self.copies.iter().flat_map(|copy| copy.instance.particles(index)).collect();
            let is_crowded = copied.len() as f32 > real.len() as f32 * (1.0 + TOLERANCE);
            let (real, copied) = (Dispersion::of(&real), Dispersion::of(&copied));
            let error = real.center.distance(copied.center) + (real.radius - copied.radius).abs();
            !(is_full && is_crowded) && error <= TOLERANCE * real.radius
        };
        is_born
            && !has_life(last, families, root)
            && families
                .members(root)
                .all(|(index, it)| is_alike(index, !it.interactions.is_empty()))
    }

    /// The copies at some seconds into the loop, ready for interpolated drawing.
    pub fn at(&mut self, phase: f64, go_on: GoOn) -> Result<Vec<Instance>, BakeError> {
        let mut instances = Vec::new();
        for copy in 0..self.copies.len() {
            let time = self.start_of(copy) + phase;
            self.copies[copy].play_to(time, go_on)?;
            instances.push(self.copies[copy].interpolated(time));
        }
        Ok(instances)
    }
}

fn has_life(instance: &Instance, families: &Families, root: usize) -> bool {
    let alive = |index| instance.systems().nth(index).is_some_and(|system| system.alive > 0);
    families.members(root).any(|(index, _)| alive(index))
}
