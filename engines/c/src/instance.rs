//! One playing effect.

use crate::buffer::EwBuffer;
use crate::effect::{EwEffect, EwValue};
use crate::error::{Error, EwResult, Result, call};
use crate::math::{EwColor, EwTransform, EwVec3};
use crate::pointers::{self, Growing, Output};
use crate::registry::stale;
use crate::world::{EwInstance, WORLDS};
use emberwire_runtime::{Instance, InstanceId, ParameterValue, Snapshot, Trigger, World};
use std::ffi::{c_char, c_void};

/// How an instance stands.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwInstanceInfo {
    pub size: usize,
    /// The steps that it has run.
    pub steps: u64,
    /// The seconds that those make.
    pub time: f64,
    /// Where its randomness starts.
    pub seed: u64,
    /// Its live particles.
    pub alive: usize,
    /// Where it was last put.
    pub transform: EwTransform,
    /// Whether no particle lives, and none will be born unless the game does something.
    pub is_finished: bool,
}

/// A box along the world's axes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwBounds {
    /// The lowest corner.
    pub min: EwVec3,
    /// The highest corner.
    pub max: EwVec3,
}

/// An event that the game fires, in the world. Begin with ew_trigger_init.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwTrigger {
    pub size: usize,
    /// Where children are born.
    pub position: EwVec3,
    /// What children can inherit.
    pub velocity: EwVec3,
    /// What children can be aligned to; up at first.
    pub normal: EwVec3,
    /// What children can inherit; white at first.
    pub color: EwColor,
}

unsafe impl Growing for EwInstanceInfo {}
unsafe impl Growing for EwTrigger {}

impl EwInstance {
    fn read(self, work: impl FnOnce(&Instance) -> Result<()>) -> EwResult {
        call(|| {
            WORLDS.read(self.world.id, |state| {
                work(state.world.get(self.id()).ok_or_else(|| stale("instance"))?)
            })
        })
    }

    fn try_change(self, work: impl FnOnce(&mut Instance) -> Result<()>) -> EwResult {
        call(|| {
            WORLDS.write(self.world.id, |state| {
                work(state.world.get_mut(self.id()).ok_or_else(|| stale("instance"))?)
            })
        })
    }

    fn change(self, work: impl FnOnce(&mut Instance)) -> EwResult {
        self.try_change(|instance| {
            work(instance);
            Ok(())
        })
    }

    fn in_world(self, work: impl FnOnce(&mut World, InstanceId)) -> EwResult {
        call(|| {
            WORLDS.write(self.world.id, |state| {
                state.world.get(self.id()).ok_or_else(|| stale("instance"))?;
                work(&mut state.world, self.id());
                Ok(())
            })
        })
    }

    unsafe fn set(self, name: *const c_char, value: impl Into<ParameterValue>) -> EwResult {
        self.try_change(|instance| Ok(instance.set(pointers::text(name, "name")?, value)?))
    }
}

/// Stops an instance, and removes it once its particles have finished.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_release(instance: EwInstance) -> EwResult {
    instance.in_world(World::release)
}

/// Removes an instance at once.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_remove(instance: EwInstance) -> EwResult {
    instance.in_world(|world, id| _ = world.remove(id))
}

/// Tells how an instance stands. It gives EW_RESULT_STALE_HANDLE once the instance has gone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_info(
    instance: EwInstance,
    info: *mut EwInstanceInfo,
) -> EwResult {
    instance.read(|instance| {
        Output::sized(info, "info")?.set(EwInstanceInfo {
            size: 0,
            steps: instance.steps(),
            time: instance.time(),
            seed: instance.seed(),
            alive: instance.alive(),
            transform: instance.transform().into(),
            is_finished: instance.is_finished(),
        })
    })
}

/// Gives the box around the centers of its particles. With none, that is its own position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_bounds(
    instance: EwInstance,
    bounds: *mut EwBounds,
) -> EwResult {
    instance.read(|instance| {
        let own = [instance.transform().position.into(); 2];
        let [min, max] = instance.bounds().map_or(own, |it| [it.min, it.max]).map(EwVec3::from);
        Output::new(bounds, "bounds")?.set(EwBounds { min, max })
    })
}

/// Gives a hash of its step count and its particles, which is the same wherever this release plays the
/// same inputs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_state_hash(instance: EwInstance, hash: *mut u64) -> EwResult {
    instance.read(|instance| Output::new(hash, "hash")?.set(instance.state_hash()))
}

/// Moves it there evenly across the next advance.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_transform(
    instance: EwInstance,
    transform: EwTransform,
) -> EwResult {
    instance.change(|instance| instance.set_transform(transform.into()))
}

/// The same, with its turn and its scale kept.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_position(instance: EwInstance, position: EwVec3) -> EwResult {
    instance.change(|instance| instance.set_position(position))
}

/// Puts it there at once, with no births along the way.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_teleport(instance: EwInstance, transform: EwTransform) -> EwResult {
    instance.change(|instance| instance.teleport(transform.into()))
}

/// Sets an exposed parameter, from the next step on. A number fits a vector and a color too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_set_number(
    instance: EwInstance,
    name: *const c_char,
    value: f64,
) -> EwResult {
    instance.set(name, value)
}

/// The same for a vector or a place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_set_vector(
    instance: EwInstance,
    name: *const c_char,
    value: EwVec3,
) -> EwResult {
    instance.set(name, <[f32; 3]>::from(value))
}

/// The same for a color.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_set_color(
    instance: EwInstance,
    name: *const c_char,
    value: EwColor,
) -> EwResult {
    instance.set(name, <[f32; 4]>::from(value))
}

/// Gives the value of an exposed parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_get(
    instance: EwInstance,
    name: *const c_char,
    value: *mut EwValue,
) -> EwResult {
    instance.read(|instance| {
        let name = pointers::text(name, "name")?;
        let unknown =
            || Error::new(EwResult::BadName, format!("the effect has no parameter {name:?}"));
        Output::new(value, "value")?.set(instance.get(name).ok_or_else(unknown)?.into())
    })
}

/// Fills in the defaults. `size` is the struct's sizeof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_trigger_init(trigger: *mut EwTrigger, size: usize) -> EwResult {
    call(|| {
        let Trigger { normal, color, .. } = Trigger::at([0.0; 3]);
        let defaults =
            EwTrigger { normal: normal.into(), color: color.into(), ..pointers::zeroed() };
        Output::with_size(trigger, size, "trigger")?.set(defaults)
    })
}

/// Fires the game_event nodes of this name, at the start of the next step. A null `trigger` fires them at the
/// instance's own position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_trigger(
    instance: EwInstance,
    name: *const c_char,
    trigger: *const EwTrigger,
) -> EwResult {
    instance.try_change(|instance| {
        let mut event = Trigger::at(instance.transform().position);
        if let Some(given) = pointers::read_optional(trigger, "trigger")? {
            (event.position, event.velocity) = (given.position.into(), given.velocity.into());
            (event.normal, event.color) = (given.normal.into(), given.color.into());
        }
        Ok(instance.trigger(pointers::text(name, "name")?, event)?)
    })
}

/// Ends its rate and burst emitters. Live particles finish.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_stop(instance: EwInstance) -> EwResult {
    instance.change(Instance::stop)
}

/// Begins its emitters again. Live particles carry on.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_start(instance: EwInstance) -> EwResult {
    instance.change(Instance::start)
}

/// Removes all its particles, with no events. The emitters go on.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_clear(instance: EwInstance) -> EwResult {
    instance.change(Instance::clear)
}

/// Goes back to before the first step. It keeps its seed, its parameters and its place.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_restart(instance: EwInstance) -> EwResult {
    instance.change(Instance::restart)
}

/// Runs ahead by some seconds where it stands, an hour at most. No events reach the game.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_prewarm(instance: EwInstance, seconds: f32) -> EwResult {
    instance.change(|instance| instance.prewarm(seconds))
}

/// Goes to the step nearest to a time. To go back, it restarts.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_seek(instance: EwInstance, seconds: f64) -> EwResult {
    instance.change(|instance| instance.seek(seconds))
}

/// Replaces its seed. Set it before the first step, or restart afterwards.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_seed(instance: EwInstance, seed: u64) -> EwResult {
    instance.change(|instance| instance.set_seed(seed))
}

/// Makes it run faster or slower, by a factor from 0 to 100.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_time_scale(instance: EwInstance, scale: f32) -> EwResult {
    instance.change(|instance| instance.set_time_scale(scale))
}

/// Sets the most seconds that one advance catches up; 0.25 at first. Past that its clock slips.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_catch_up_limit(instance: EwInstance, seconds: f32) -> EwResult {
    instance.change(|instance| instance.set_catch_up_limit(seconds))
}

/// Scales the births of its rate and burst emitters, from 0 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_emission_scale(instance: EwInstance, scale: f32) -> EwResult {
    instance.change(|instance| instance.set_emission_scale(scale))
}

/// Under a budget, it takes room from instances of a lower priority. That is 0 at first.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_priority(instance: EwInstance, priority: i32) -> EwResult {
    instance.in_world(|world, id| world.set_priority(id, priority))
}

/// Sets its size for the level of detail, before its scale. At first that is what its saved camera frames.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_set_radius(instance: EwInstance, radius: f32) -> EwResult {
    instance.in_world(|world, id| world.set_radius(id, radius))
}

/// Plays another effect from here on. Emitters of the same id keep their particles.
#[unsafe(no_mangle)]
pub extern "C" fn ew_instance_swap(instance: EwInstance, effect: EwEffect) -> EwResult {
    instance.try_change(|instance| effect.get().map(|effect| instance.swap(&effect)))
}

/// Saves all of its state but its effect and the game's colliders. Any platform and any later release
/// reads the bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_snapshot(
    instance: EwInstance,
    snapshot: *mut EwBuffer,
) -> EwResult {
    instance.read(|instance| {
        Output::new(snapshot, "snapshot")?.set(EwBuffer::new(&instance.snapshot().to_bytes()))
    })
}

/// Goes back to a snapshot of its effect, or of an earlier edit of that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_instance_restore(
    instance: EwInstance,
    bytes: *const c_void,
    length: usize,
) -> EwResult {
    instance.try_change(|instance| {
        let snapshot = Snapshot::from_bytes(pointers::slice(bytes.cast(), length, "bytes")?)?;
        Ok(instance.restore(&snapshot)?)
    })
}
