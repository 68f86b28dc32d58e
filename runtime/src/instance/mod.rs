//! One playing copy of an effect.
//!
//! Its particles are held in the effect's space, so that programs need no transforms and keep
//! their precision far from the world's origin. When the effect moves, the particles that stay
//! behind are moved the other way.

mod clock;
mod draw;
mod events;
mod inspect;
mod morph;
mod prefetch;
mod snapshot;
mod step;
mod workspace;

pub use events::{GameEvent, Trigger};
pub use inspect::{Inspection, NamedValue, ParticleState, SystemStats};
pub use snapshot::{Snapshot, SnapshotError};

use crate::simd::Level;
use crate::simulation::{Playback, SystemState};
use crate::transform::Pose;
use crate::{
    Effect, GameColliders, NameError, ParameterHandle, ParameterValue, SimdLevel, Transform,
};
use emberwire_nodes::limits;
use emberwire_nodes::plan::{Emission, Space, System};

/// A playing effect: its particles, its clock, its place and its parameters.
///
/// No input can harm it. A time or a part of a transform that is not a finite number is ignored.
#[derive(Clone)]
pub struct Instance {
    pub(crate) effect: Effect,
    pub(crate) playback: Playback,
    pub(crate) systems: Vec<SystemState>,
    pub(crate) shared: step::SharedValues,
    /// The components of all parameters: as set, and as the last step had them.
    parameters: Vec<f64>,
    settled_parameters: Vec<f64>,
    /// For each parameter, whether the game has set it. The others follow a new default.
    is_set: Vec<bool>,
    pending: Vec<events::Pending>,
    reported: Vec<events::Reported>,
    game_colliders: GameColliders,
    own: workspace::OwnWorkspace,
    pub(crate) level: Level,
    is_timing: bool,
    /// The most particles that a world's budget lets it hold.
    pub(crate) allowance: usize,
    /// A world's factor of its emission.
    pub(crate) detail: f32,
}

impl Effect {
    /// A new instance at the origin, which has not stepped yet.
    pub fn spawn(&self) -> Instance {
        Instance::new(self)
    }
}

impl Instance {
    fn new(effect: &Effect) -> Self {
        let mut instance = Self {
            effect: effect.clone(),
            playback: Playback::new(effect.seed()),
            systems: vec![SystemState::default(); effect.0.systems.len()],
            shared: step::SharedValues::default(),
            parameters: Vec::new(),
            settled_parameters: Vec::new(),
            is_set: Vec::new(),
            pending: Vec::new(),
            reported: Vec::new(),
            game_colliders: GameColliders::default(),
            own: workspace::OwnWorkspace::default(),
            level: SimdLevel::Best.detect(),
            is_timing: false,
            allowance: limits::PARTICLES,
            detail: 1.0,
        };
        instance.renew();
        instance
    }

    /// Makes it like a new instance of its effect, and keeps its memory.
    pub(crate) fn renew(&mut self) {
        self.playback = Playback::new(self.effect.seed());
        (self.game_colliders, self.level) = (GameColliders::default(), SimdLevel::Best.detect());
        (self.is_timing, self.allowance, self.detail) = (false, limits::PARTICLES, 1.0);
        self.reset_parameters();
        self.restart();
    }

    fn reset_parameters(&mut self) {
        let declared = &self.effect.0.plan.parameters;
        self.parameters.clear();
        self.parameters.extend(declared.iter().flat_map(|parameter| &parameter.default));
        self.settled_parameters.clone_from(&self.parameters);
        self.is_set.clear();
        self.is_set.resize(declared.len(), false);
    }

    /// The effect that it plays.
    pub fn effect(&self) -> &Effect {
        &self.effect
    }

    /// Sets an exposed parameter. It takes effect at the next step.
    pub fn set(&mut self, name: &str, value: impl Into<ParameterValue>) -> Result<(), NameError> {
        let declared = &self.effect.0.plan.parameters;
        let index =
            declared.iter().position(|parameter| parameter.name == name).ok_or_else(|| {
                NameError::UnknownParameter {
                    name: name.into(),
                    known: declared.iter().map(|parameter| parameter.name.clone()).collect(),
                }
            })?;
        self.set_parameter(index, value.into())
    }

    /// Sets an exposed parameter with no search by name.
    pub fn set_by_handle(
        &mut self,
        handle: ParameterHandle,
        value: impl Into<ParameterValue>,
    ) -> Result<(), NameError> {
        let (parameters, index) = (&self.effect.0.parameters, handle.index as usize);
        let index = match parameters.get(index) {
            Some(parameter) if parameter.handle == handle => Some(index),
            _ => parameters
                .iter()
                .position(|parameter| parameter.handle.name_hash == handle.name_hash),
        };
        self.set_parameter(index.ok_or(NameError::UnknownHandle)?, value.into())
    }

    fn set_parameter(&mut self, index: usize, value: ParameterValue) -> Result<(), NameError> {
        let effect = &self.effect.0;
        value.write(
            &effect.plan.parameters[index].name,
            &mut self.parameters[effect.parameters[index].slots.clone()],
        )?;
        self.is_set[index] = true;
        // Before the first step there is no earlier value for a collider to move from.
        if self.playback.steps == 0 {
            self.settled_parameters.clone_from(&self.parameters);
            self.refresh();
        }
        Ok(())
    }

    /// The value of an exposed parameter.
    pub fn get(&self, name: &str) -> Option<ParameterValue> {
        let index = self.effect.parameter(name)?.handle.index as usize;
        Some(ParameterValue::from_components(
            &self.parameters[self.effect.0.parameters[index].slots.clone()],
        ))
    }

    /// Where its randomness starts.
    pub fn seed(&self) -> u64 {
        self.playback.seed
    }

    /// Replaces the effect's seed. Set it before the first step, or restart afterwards.
    pub fn set_seed(&mut self, seed: u64) {
        (self.playback.seed, self.playback.has_own_seed) = (seed, true);
        self.refresh();
        self.recompute_kept();
    }

    /// Where it was last put.
    pub fn transform(&self) -> Transform {
        self.playback.placed.to_transform()
    }

    /// Moves it, like [`set_transform`](Self::set_transform), and keeps its turn and scale.
    pub fn set_position(&mut self, position: impl Into<[f32; 3]>) {
        let position = glam::Vec3::from(position.into()).as_dvec3();
        self.place(Pose { position, ..self.playback.placed }.or(self.playback.placed));
    }

    /// Moves it there evenly across the next `advance`. The first placement is a teleport.
    pub fn set_transform(&mut self, transform: Transform) {
        self.place(self.playback.placed.updated(transform));
    }

    fn place(&mut self, pose: Pose) {
        if self.playback.is_placed {
            self.playback.placed = pose;
        } else {
            self.jump_to(pose);
        }
    }

    /// Puts it there at once, with no births along the way.
    pub fn teleport(&mut self, transform: Transform) {
        self.jump_to(self.playback.placed.updated(transform));
    }

    fn jump_to(&mut self, pose: Pose) {
        let (effect, playback) = (&*self.effect.0, &mut self.playback);
        let from = playback.stepped;
        (playback.placed, playback.advanced, playback.stepped, playback.is_placed) =
            (pose, pose, pose, true);
        if from == pose {
            return;
        }
        let change = pose.inverse().after(&from);
        for ((state, code), system) in
            self.systems.iter_mut().zip(&effect.systems).zip(&effect.plan.systems)
        {
            if system.space == Space::World {
                state.rebase(code, self.level, &change, true);
                state.history.break_ribbons(code, state.born);
            }
        }
        self.refresh();
    }

    /// Adds an offset to every place in the world: its own, its particles', their trails', and
    /// those that parameters in world space were set to. This is for games that move their origin. What is anchored to the world stays at its coordinates.
    pub fn shift_origin(&mut self, offset: impl Into<[f32; 3]>) {
        let offset = glam::Vec3::from(offset.into()).as_dvec3();
        if !offset.is_finite() {
            return;
        }
        let playback = &mut self.playback;
        for pose in [&mut playback.placed, &mut playback.advanced, &mut playback.stepped] {
            *pose = Pose { position: pose.position + offset, ..*pose }.or(*pose);
        }
        self.pending.iter_mut().for_each(|pending| pending.shift(offset));
        let effect = &self.effect.0;
        for (index, (declared, place)) in
            effect.plan.parameters.iter().zip(&effect.parameters).enumerate()
        {
            if declared.is_place && self.is_set[index] {
                for all in [&mut self.parameters, &mut self.settled_parameters] {
                    let components = all[place.slots.clone()].iter_mut().zip(offset.to_array());
                    components.for_each(|(component, offset)| *component += offset);
                }
            }
        }
        self.refresh();
    }

    /// Sets what its `game_collider` nodes collide with.
    pub fn set_game_colliders(&mut self, colliders: GameColliders) {
        self.game_colliders = colliders;
    }

    /// Scales the births of its rate and burst emitters, from 0 to 1, as a level of detail.
    pub fn set_emission_scale(&mut self, scale: f32) {
        if !scale.is_nan() {
            self.playback.emission_scale = scale.clamp(0.0, 1.0);
        }
    }

    /// Chooses the instructions to step and draw with. The results are the same.
    pub fn set_simd(&mut self, level: SimdLevel) {
        self.level = level.detect();
    }

    /// Turns the measuring of [`SystemStats::step_time`] on or off.
    pub fn set_timing(&mut self, is_timing: bool) {
        self.is_timing = is_timing;
    }

    /// Stops the rate and burst emitters. Live particles finish their lives, and still fire events.
    /// Those that a `sustain` node holds age on.
    pub fn stop(&mut self) {
        if std::mem::take(&mut self.playback.is_emitting) {
            self.refresh();
        }
    }

    /// Starts the emitters, and the graph's `time`, from their beginning. Live particles carry on.
    /// It starts where it was last put, and its next placement is a teleport.
    pub fn start(&mut self) {
        self.jump_to(self.playback.placed);
        let playback = &mut self.playback;
        (playback.epoch, playback.is_emitting, playback.is_placed) = (playback.steps, true, false);
        for (state, code) in self.systems.iter_mut().zip(&self.effect.0.systems) {
            state.emitter.rewind();
            state.history.break_ribbons(code, state.born);
        }
        self.refresh();
    }

    /// Removes all particles, with no events. The emitters go on.
    pub fn clear(&mut self) {
        for state in &mut self.systems {
            state.particles.resize(0);
            state.history.end_lingering();
        }
    }

    /// Removes this many particles with no events: those last in memory, which are mostly the
    /// youngest, and children before their parents.
    pub(crate) fn remove_particles(&mut self, mut count: usize) {
        for state in self.systems.iter_mut().rev() {
            let removed = count.min(state.particles.len());
            state.particles.resize(state.particles.len() - removed);
            count -= removed;
        }
    }

    /// Goes back to before the first step. It keeps its seed, its parameters and its place.
    pub fn restart(&mut self) {
        self.systems
            .iter_mut()
            .zip(&self.effect.0.systems)
            .for_each(|(state, code)| state.reset(code));
        self.pending.clear();
        self.reported.clear();
        self.settled_parameters.clone_from(&self.parameters);
        (self.playback.steps, self.playback.epoch, self.playback.leftover) = (0, 0, 0.0);
        self.start();
    }

    /// Whether no particle lives and no trail lingers, and none will be born unless the game does
    /// something. Scenery does not count.
    pub fn is_finished(&self) -> bool {
        let is_over = |(state, system): (&SystemState, &System)| {
            let is_spent = state.emitter.is_spent
                || !self.playback.is_emitting
                || matches!(system.emission, Emission::Events { .. } | Emission::Never);
            system.is_scenery
                || (is_spent && state.particles.len() == 0 && !state.history.lingers())
        };
        self.pending.is_empty() && self.systems.iter().zip(&self.effect.0.plan.systems).all(is_over)
    }

    /// The number of live particles.
    pub fn alive(&self) -> usize {
        self.systems.iter().map(|state| state.particles.len()).sum()
    }
}

impl std::fmt::Debug for Instance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Instance")
            .field("effect", &self.effect)
            .field("steps", &self.steps())
            .field("alive", &self.alive())
            .finish_non_exhaustive()
    }
}
