//! Many instances, advanced together.

use crate::effect::EwEffect;
use crate::error::{EwResult, Result, c_string, call, item};
use crate::math::{EwColor, EwTransform, EwVec3, positive};
use crate::pointers::{self, Growing, Output};
use crate::registry::{Registry, lock};
use emberwire_runtime::{Detail, Effect, GameColliders, InstanceId, Transform, World};
use std::collections::HashMap;
use std::ffi::{CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;

/// All the effects that a game is playing. Each instance gets its effect's seed plus the number of
/// instances that were spawned before it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwWorld {
    pub id: u64,
}

/// One playing copy of an effect. Two handles name the same one if their worlds and serials are equal.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwInstance {
    /// The world that it plays in.
    pub world: EwWorld,
    /// How many instances that world had spawned before it.
    pub serial: u64,
    /// No other instance of its world has this at the same time, and it is small, so the game can keep
    /// its own data in an array.
    pub index: usize,
}

/// How much a world holds.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwWorldInfo {
    pub size: usize,
    /// For ew_world_instances.
    pub instance_count: usize,
    /// The live particles of all instances.
    pub alive: usize,
    /// For ew_world_event.
    pub event_count: usize,
}

/// What a send_to_game node sent during the last advance, in the world.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwEvent {
    pub size: usize,
    /// Who sent it.
    pub instance: EwInstance,
    /// The node's name. It is valid until the world is freed.
    pub name: *const c_char,
    /// When it happened, in the instance's seconds.
    pub time: f64,
    /// Where it happened.
    pub position: EwVec3,
    /// The particle's velocity; at a hit, that with which it arrived.
    pub velocity: EwVec3,
    /// The surface's normal at a hit, and otherwise the particle's direction.
    pub normal: EwVec3,
    /// The particle's color, before look nodes.
    pub color: EwColor,
}

/// Scales births by how large an effect is on screen. Begin with ew_detail_init.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwDetail {
    pub size: usize,
    /// The camera's place.
    pub eye: EwVec3,
    /// Its vertical field of view in degrees; 45 at first.
    pub fov: f32,
    /// Its picture's height in meters, or 0 for perspective.
    pub orthographic: f32,
    /// The share of the screen's height from which an effect emits in full; 0.5 at first.
    pub full_size: f32,
    /// The least share of its births that an effect keeps; 0.1 at first.
    pub least: f32,
}

unsafe impl Growing for EwWorldInfo {}
unsafe impl Growing for EwEvent {}
unsafe impl Growing for EwDetail {}

/// Takes instances and advances them, until none is left.
pub type EwJob = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// Calls job(context) on as many threads as it likes, and returns once all those calls have.
pub type EwRunJob =
    Option<unsafe extern "C" fn(user: *mut c_void, job: EwJob, context: *mut c_void)>;

#[derive(Default)]
pub struct WorldState {
    pub world: World,
    pub colliders: GameColliders,
    events: Vec<Sent>,
    event_names: HashMap<String, CString>,
}

struct Sent(EwEvent);

// SAFETY: its name belongs to the same world, and never changes.
unsafe impl Send for Sent {}
// SAFETY: the same.
unsafe impl Sync for Sent {}

pub static WORLDS: Registry<WorldState> = Registry::new("world");

impl EwInstance {
    pub fn new(world: EwWorld, id: InstanceId) -> Self {
        Self { world, serial: id.serial(), index: id.index() }
    }

    pub fn id(self) -> InstanceId {
        InstanceId::from_parts(self.index, self.serial)
    }
}

impl EwWorld {
    pub fn change(self, work: impl FnOnce(&mut World)) -> Result<()> {
        WORLDS.write(self.id, |state| {
            work(&mut state.world);
            Ok(())
        })
    }

    /// Changes it, and keeps its events for the game.
    fn advance(self, work: impl FnOnce(&mut World)) -> Result<()> {
        WORLDS.write(self.id, |WorldState { world, events, event_names, .. }| {
            work(world);
            events.clear();
            events.extend(world.events().map(|(id, event)| {
                if !event_names.contains_key(event.name) {
                    event_names.insert(event.name.into(), c_string(event.name));
                }
                Sent(EwEvent {
                    size: 0,
                    instance: EwInstance::new(self, id),
                    name: event_names[event.name].as_ptr(),
                    time: event.time,
                    position: event.position.into(),
                    velocity: event.velocity.into(),
                    normal: event.normal.into(),
                    color: event.color.into(),
                })
            }));
            Ok(())
        })
    }

    fn start(
        self,
        how: fn(&mut World, &Effect, Transform) -> InstanceId,
        effect: EwEffect,
        transform: EwTransform,
    ) -> Result<EwInstance> {
        let effect = effect.get()?;
        let id =
            WORLDS.write(self.id, |state| Ok(how(&mut state.world, &effect, transform.into())))?;
        Ok(EwInstance::new(self, id))
    }
}

/// Makes an empty world, with no budget and full detail.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_new(world: *mut EwWorld) -> EwResult {
    call(|| Output::new(world, "world")?.set(EwWorld { id: WORLDS.insert(WorldState::default()) }))
}

/// Frees a world and its instances.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_free(world: EwWorld) -> EwResult {
    call(|| WORLDS.remove(world.id))
}

/// Makes one world equal to another, for rollback. After a copy there and back, the handles of the
/// instances that lived at the first copy are good again.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_copy(to: EwWorld, from: EwWorld) -> EwResult {
    call(|| {
        WORLDS.read(from.id, |from| {
            to.advance(|world| world.clone_from(&from.world))?;
            WORLDS.write(to.id, |to| {
                to.colliders.clone_from(&from.colliders);
                Ok(())
            })
        })
    })
}

/// Starts an effect, which stays until it is removed or released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_spawn(
    world: EwWorld,
    effect: EwEffect,
    transform: EwTransform,
    instance: *mut EwInstance,
) -> EwResult {
    call(|| Output::new(instance, "instance")?.set(world.start(World::spawn, effect, transform)?))
}

/// Starts an effect that removes itself once it has finished. `instance` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_play(
    world: EwWorld,
    effect: EwEffect,
    transform: EwTransform,
    instance: *mut EwInstance,
) -> EwResult {
    call(|| {
        let started = world.start(World::play, effect, transform)?;
        Output::optional(instance).map_or(Ok(()), |output| output.set(started))
    })
}

/// Lets some seconds pass, in as many whole steps as fit. Drawing interpolates across the rest.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_advance(world: EwWorld, seconds: f32) -> EwResult {
    call(|| world.advance(|world| world.advance(seconds)))
}

/// The same on the game's own threads, with the same results. A world that is too small to be worth
/// waking a thread does not call `run`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_advance_on(
    world: EwWorld,
    seconds: f32,
    run: EwRunJob,
    user: *mut c_void,
) -> EwResult {
    unsafe extern "C" fn enter(context: *mut c_void) {
        (*context.cast::<&(dyn Fn() + Sync)>())();
    }
    call(|| {
        let run = pointers::required(run, "run")?;
        let on_threads = |job: &(dyn Fn() + Sync)| {
            // A panic is carried past the game's frames.
            let panic = Mutex::new(None);
            let guarded = || {
                catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|it| *lock(&panic) = Some(it));
            };
            let mut guarded: &(dyn Fn() + Sync) = &guarded;
            run(user, Some(enter), (&raw mut guarded).cast());
            if let Some(it) = lock(&panic).take() {
                resume_unwind(it)
            }
        };
        world.advance(|world| world.advance_on(seconds, on_threads))
    })
}

/// Tells how much a world holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_info(world: EwWorld, info: *mut EwWorldInfo) -> EwResult {
    call(|| {
        WORLDS.read(world.id, |WorldState { world, events, .. }| {
            let (instance_count, alive, event_count) = (world.len(), world.alive(), events.len());
            Output::sized(info, "info")?.set(EwWorldInfo {
                size: 0,
                instance_count,
                alive,
                event_count,
            })
        })
    })
}

/// Writes the handles of the first `capacity` instances.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_instances(
    world: EwWorld,
    instances: *mut EwInstance,
    capacity: usize,
) -> EwResult {
    call(|| {
        WORLDS.read(world.id, |state| {
            state.world.iter().zip(0..capacity).try_for_each(|((id, _), at)| {
                Output::new(instances.wrapping_add(at), "instances")?
                    .set(EwInstance::new(world, id))
            })
        })
    })
}

/// Gives one event of the last advance. They come instance by instance, in the order of time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_event(
    world: EwWorld,
    index: usize,
    event: *mut EwEvent,
) -> EwResult {
    call(|| {
        WORLDS.read(world.id, |state| {
            Output::sized(event, "event")?.set(item(&state.events, index, "event")?.0)
        })
    })
}

/// Sets the most particles that live after any advance. SIZE_MAX, as at first, is no budget.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_set_budget(world: EwWorld, particles: usize) -> EwResult {
    call(|| world.change(|world| world.set_budget((particles < usize::MAX).then_some(particles))))
}

/// Fills in the defaults. `size` is the struct's sizeof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_detail_init(detail: *mut EwDetail, size: usize) -> EwResult {
    call(|| {
        let Detail { fov, full_size, least, .. } = Detail::new([0.0; 3], 45.0);
        let defaults = EwDetail { fov, full_size, least, ..pointers::zeroed() };
        Output::with_size(detail, size, "detail")?.set(defaults)
    })
}

/// Sets the camera that the level of detail goes by. Null, as at first, is full detail.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_set_detail(world: EwWorld, detail: *const EwDetail) -> EwResult {
    call(|| {
        let detail = pointers::read_optional(detail, "detail")?.map(|given| {
            let mut detail = Detail::new(given.eye, given.fov);
            detail.orthographic = positive(given.orthographic);
            (detail.full_size, detail.least) = (given.full_size, given.least);
            detail
        });
        world.change(|world| world.set_detail(detail))
    })
}

/// Adds an offset to every place in a world, for games that move their origin.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_shift_origin(world: EwWorld, offset: EwVec3) -> EwResult {
    call(|| world.change(|world| world.shift_origin(offset)))
}

/// Makes all instances of one effect play another, with their particles in flight: a hot reload.
#[unsafe(no_mangle)]
pub extern "C" fn ew_world_replace_effect(
    world: EwWorld,
    before: EwEffect,
    after: EwEffect,
) -> EwResult {
    call(|| {
        let (before, after) = (before.get()?, after.get()?);
        world.change(|world| world.replace_effect(&before, &after))
    })
}
