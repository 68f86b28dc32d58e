//! What a plan says about how its systems can loop. A family is named by the index of its root,
//! which is the system that no other one gives birth to.

use crate::bake::BakeError;
use crate::bake::player::{GoOn, Player};
use emberwire_nodes::plan::{Emission, EventSource, Form, Function, Interaction, Operand, System};
use emberwire_runtime::{Effect, ParticleState, Plan};
use glam::Vec3;

/// Seconds. A particle that lives longer counts as one that never dies.
pub const LONGEST_LIFE: f64 = 60.0;
/// The seconds that cloth and the like get to settle.
const SETTLING: f64 = 2.0;

pub struct Families<'a> {
    plan: &'a Plan,
    /// For each system.
    roots: Vec<usize>,
}

fn parent(system: &System) -> Option<usize> {
    match system.emission {
        Emission::Events { source: EventSource::System { system, .. }, .. } => {
            Some(system as usize)
        }
        _ => None,
    }
}

fn constant(operand: Operand) -> Option<f64> {
    if let Operand::Constant(number) = operand { Some(number) } else { None }
}

/// The delay of an emitter that never ends. A wired input is taken to let it go on.
fn endless_after(system: &System) -> Option<f64> {
    let (delay, is_endless) = match system.emission {
        Emission::Steady { delay, duration, .. } => {
            (delay, constant(duration).is_none_or(|it| it <= 0.0 || it > LONGEST_LIFE))
        }
        Emission::Bursts { delay, interval, repeats, .. } => {
            let lasts = |(interval, repeats)| repeats < 0.5 || interval * repeats > LONGEST_LIFE;
            let (interval, repeats) = (constant(interval), constant(repeats));
            let repeats = interval.or(Some(1.0)).zip(repeats).is_none_or(lasts);
            (delay, interval.is_none_or(|it| it > 0.0) && repeats)
        }
        _ => return None,
    };
    is_endless.then(|| constant(delay).unwrap_or(0.0))
}

/// Whether neighbors are joined, so that the system cannot be drawn in parts.
fn is_joined(system: &System) -> bool {
    system.renderers.iter().any(|renderer| matches!(renderer.form, Form::Ribbon { .. }))
        || system.interactions.iter().any(|it| matches!(it, Interaction::Springs { .. }))
}

impl<'a> Families<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let mut roots: Vec<usize> = Vec::new();
        // Parents come before their children.
        for (index, system) in plan.systems.iter().enumerate() {
            roots.push(parent(system).map_or(index, |parent| roots[parent]));
        }
        Self { plan, roots }
    }

    pub fn members(&self, root: usize) -> impl Iterator<Item = (usize, &System)> {
        self.plan.systems.iter().enumerate().filter(move |(index, _)| self.roots[*index] == root)
    }

    /// The families whose particles can be shared out among copies.
    pub fn separable(&self) -> impl Iterator<Item = usize> {
        (0..self.roots.len()).filter(|&root| {
            self.roots[root] == root && !self.members(root).any(|(_, system)| is_joined(system))
        })
    }

    pub fn is_endless(&self, root: usize) -> bool {
        endless_after(&self.plan.systems[root]).is_some()
    }

    /// Whether it is an endless rate emitter, in an effect that reads the time.
    pub fn is_changing_flow(&self, root: usize) -> bool {
        matches!(self.plan.systems[root].emission, Emission::Steady { .. })
            && self.is_endless(root)
            && self.plan.shared.iter().any(|operation| operation.function == Function::Time)
    }

    /// The joined systems that leave nothing behind them, which would stay where it is in a morph.
    pub fn surfaces(&self) -> impl Iterator<Item = usize> {
        let systems = &self.plan.systems;
        (0..systems.len()).filter(move |&index| {
            let mut renderers = systems[index].renderers.iter();
            is_joined(&systems[index])
                && !renderers.any(|renderer| matches!(renderer.form, Form::Trails { .. }))
                && !systems.iter().any(|system| parent(system) == Some(index))
        })
    }

    /// A copy of a fresh player in which only some families are born.
    pub fn only(
        &self,
        fresh: &Player,
        is_kept: impl Fn(usize) -> bool,
        has_lights: bool,
    ) -> Result<Player, BakeError> {
        let mut plan = self.plan.clone();
        for (index, system) in plan.systems.iter_mut().enumerate() {
            if self.roots[index] == index && !is_kept(index) {
                system.emission = Emission::Never;
            }
        }
        plan.lights.retain(|_| has_lights);
        let mut player = fresh.clone();
        player.instance.swap(&Effect::from_plan(plan)?);
        Ok(player)
    }

    /// The seconds until the effect is in full flow, which a fresh player is played to at most. It
    /// is 0 for a one-shot effect, whose beginning belongs in the loop.
    pub fn warm_up(&self, player: &mut Player, go_on: GoOn) -> Result<f64, BakeError> {
        const INTERVAL: f64 = 0.25;
        let (systems, fresh) = (&self.plan.systems, player.clone());
        let mut lifetimes = vec![0.0_f64; systems.len()];
        let (mut time, mut needed, mut has_deaths) = (0.0, SETTLING, false);
        while time < needed {
            time += INTERVAL;
            player.play_to(time, go_on)?;
            // For each system, when its first generation has died.
            let mut ends: Vec<Option<f64>> = Vec::new();
            for ((index, system), stats) in
                systems.iter().enumerate().zip(player.instance.systems())
            {
                let particles = player.instance.particles(index);
                let longest = particles.iter().map(|it| f64::from(it.lifetime)).fold(0.0, f64::max);
                let oldest = particles.iter().map(|it| f64::from(it.age)).fold(0.0, f64::max);
                has_deaths |= stats.died > 0 || (stats.alive > 0 && longest <= LONGEST_LIFE);
                // Something other than age may end a long life, so then ages are watched instead.
                let life = if longest <= LONGEST_LIFE { longest } else { oldest * 1.25 };
                lifetimes[index] = lifetimes[index].max(life);
                let begins = parent(system).map_or(endless_after(system), |parent| ends[parent]);
                ends.push(begins.map(|begins| begins.max(0.0) + lifetimes[index]));
            }
            let end = ends.iter().flatten().fold(SETTLING, |latest, end| end.max(latest));
            needed = end.min(LONGEST_LIFE);
        }
        if has_deaths && !(0..systems.len()).any(|system| self.is_endless(system)) {
            *player = fresh;
            return Ok(0.0);
        }
        Ok(time)
    }
}

/// Where some particles are, on the whole.
pub struct Dispersion {
    pub center: Vec3,
    /// The root of their mean squared distance from the center.
    pub radius: f32,
}

impl Dispersion {
    pub fn of(particles: &[ParticleState]) -> Self {
        let places = || particles.iter().map(|particle| Vec3::from(particle.position));
        let count = particles.len().max(1) as f32;
        let center = places().sum::<Vec3>() / count;
        let variance = places().map(|place| place.distance_squared(center)).sum::<f32>() / count;
        Self { center, radius: variance.sqrt() }
    }
}
