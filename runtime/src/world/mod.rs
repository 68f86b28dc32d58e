//! Many instances, advanced and drawn as one.

mod budget;
mod pool;

pub use budget::Detail;

use crate::scratch::{self, ThreadSlot};
use crate::{DrawList, Effect, GameColliders, GameEvent, Instance, Transform, View};
use pool::Pool;
use std::sync::Mutex;

/// Names an instance in a [`World`]. Once the instance is gone it names nothing, even after its
/// place has been used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId {
    place: u32,
    serial: u64,
}

impl InstanceId {
    /// A number that no other instance of its world has at the same time. It is below the most instances
    /// that the world has held, so a game can keep its own data on them in an array.
    pub fn index(self) -> usize {
        self.place as usize
    }

    /// How many instances its world had spawned before it.
    pub fn serial(self) -> u64 {
        self.serial
    }

    /// Puts an id together again, for a game that keeps its ids outside Rust.
    pub fn from_parts(index: usize, serial: u64) -> Self {
        Self { place: index.try_into().unwrap_or(u32::MAX), serial }
    }
}

/// All the effects that a game is playing. Finished instances go to a pool, from which spawning
/// allocates nothing.
///
/// Each instance gets its effect's seed plus the number of instances spawned before it, so no two
/// look alike, and two worlds that are used alike stay equal. A clone is a rollback point.
#[derive(Clone, Debug, Default)]
pub struct World {
    places: Vec<Option<Member>>,
    vacant: Vec<u32>,
    spawned: u64,
    pool: Pool,
    game_colliders: GameColliders,
    detail: Option<Detail>,
    budget: Option<usize>,
    /// Whether the last `advance` had a budget or a level of detail.
    was_limited: bool,
    /// The occupied places by falling priority, while there is a budget.
    ranking: Vec<budget::Rank>,
}

#[derive(Clone, Debug)]
struct Member {
    instance: Box<Instance>,
    serial: u64,
    /// The same for the instances that were spawned from one effect.
    effect_key: u32,
    /// Whether it is removed once it has finished.
    is_released: bool,
    priority: i32,
    /// Its size for the level of detail, before its scale.
    radius: f32,
}

impl World {
    /// An empty world, with no budget and full detail.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts an effect, which stays until it is removed or released.
    pub fn spawn(&mut self, effect: &Effect, transform: Transform) -> InstanceId {
        let mut instance = self.pool.take(effect);
        instance.set_seed(effect.seed().wrapping_add(self.spawned));
        instance.set_game_colliders(self.game_colliders.clone());
        instance.teleport(transform);
        let member = Member {
            instance,
            serial: self.spawned,
            effect_key: std::ptr::from_ref(effect.plan()).addr() as u32,
            is_released: false,
            priority: 0,
            radius: budget::radius_of(effect),
        };
        let place = self.vacant.pop().unwrap_or_else(|| {
            self.places.push(None);
            self.places.len() as u32 - 1
        });
        self.places[place as usize] = Some(member);
        self.spawned += 1;
        InstanceId { place, serial: self.spawned - 1 }
    }

    /// Starts an effect that removes itself once it has finished. An endless one finishes only
    /// after it is stopped.
    pub fn play(&mut self, effect: &Effect, transform: Transform) -> InstanceId {
        let id = self.spawn(effect, transform);
        self.member_mut(id).into_iter().for_each(|member| member.is_released = true);
        id
    }

    /// Stops an instance, and removes it once its particles have finished.
    pub fn release(&mut self, id: InstanceId) {
        if let Some(member) = self.member_mut(id) {
            member.instance.stop();
            member.is_released = true;
        }
    }

    /// Removes an instance at once. False if it was gone already.
    pub fn remove(&mut self, id: InstanceId) -> bool {
        let is_there = self.get(id).is_some();
        if is_there {
            self.vacate(id.place as usize);
        }
        is_there
    }

    fn vacate(&mut self, place: usize) {
        if let Some(member) = self.places[place].take() {
            self.pool.put(member.instance);
            self.vacant.push(place as u32);
        }
    }

    fn member_mut(&mut self, id: InstanceId) -> Option<&mut Member> {
        self.places.get_mut(id.place as usize)?.as_mut().filter(|member| member.serial == id.serial)
    }

    /// An instance, unless it is gone.
    pub fn get(&self, id: InstanceId) -> Option<&Instance> {
        let member = self.places.get(id.place as usize)?.as_ref()?;
        (member.serial == id.serial).then_some(&member.instance)
    }

    /// An instance to move, set or stop, unless it is gone.
    pub fn get_mut(&mut self, id: InstanceId) -> Option<&mut Instance> {
        self.member_mut(id).map(|member| &mut *member.instance)
    }

    /// All instances.
    pub fn iter(&self) -> impl Iterator<Item = (InstanceId, &Instance)> {
        self.places.iter().zip(0..).filter_map(|(member, place)| {
            member
                .as_ref()
                .map(|member| (InstanceId { place, serial: member.serial }, &*member.instance))
        })
    }

    fn instances_mut(&mut self) -> impl Iterator<Item = &mut Instance> {
        self.places.iter_mut().flatten().map(|member| &mut *member.instance)
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.places.len() - self.vacant.len()
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The live particles of all instances.
    pub fn alive(&self) -> usize {
        self.iter().map(|(_, instance)| instance.alive()).sum()
    }

    /// Advances all instances. With the feature `parallel` it uses the rayon pool that it is called in.
    ///
    /// A released instance that finishes is removed at the start of the next call, so that its last
    /// events can be read.
    pub fn advance(&mut self, seconds: f32) {
        self.begin_advance();
        self.advance_each(seconds);
        self.enforce_budget();
    }

    /// [`advance`](Self::advance) on the game's own threads, with the same results.
    ///
    /// `run` gets a job, to call on as many threads as it likes. Each call takes instances until none
    /// is left. A world too small to be worth waking a thread does not call `run`.
    ///
    /// ```
    /// # let mut world = emberwire_runtime::World::new();
    /// world.advance_on(1.0 / 60.0, |job| {
    ///     std::thread::scope(|scope| {
    ///         scope.spawn(job);
    ///         job();
    ///     })
    /// });
    /// ```
    pub fn advance_on(&mut self, seconds: f32, run: impl FnOnce(&(dyn Fn() + Sync))) {
        self.begin_advance();
        let batch = self.parallel_batch();
        let batches = Mutex::new(self.places.chunks_mut(batch.unwrap_or(usize::MAX)));
        let next = || batches.lock().ok()?.next();
        let job = || std::iter::from_fn(next).for_each(|places| advance_all(places, seconds));
        if batch.is_some() {
            run(&job);
        }
        job();
        self.enforce_budget();
    }

    /// How many places a thread should take at a time, if there is work for several.
    fn parallel_batch(&self) -> Option<usize> {
        /// Below about this many particles, waking another thread costs more than it saves.
        const WORTHWHILE: usize = 30_000;
        let overhead = 200 * self.len();
        (self.len() > 1 && (overhead > WORTHWHILE || overhead + self.alive() > WORTHWHILE))
            .then(|| (self.places.len() / 32).max(1))
    }

    fn begin_advance(&mut self) {
        for place in 0..self.places.len() {
            if self.places[place]
                .as_ref()
                .is_some_and(|member| member.is_released && member.instance.is_finished())
            {
                self.vacate(place);
            }
        }
        self.pool.age();
        self.distribute_budget();
    }

    fn advance_each(&mut self, seconds: f32) {
        #[cfg(feature = "parallel")]
        if let Some(batch) = self.parallel_batch().filter(|_| rayon::current_num_threads() > 1) {
            use rayon::prelude::*;
            return self
                .places
                .par_chunks_mut(batch)
                .for_each(|places| advance_all(places, seconds));
        }
        advance_all(&mut self.places, seconds);
    }

    /// What `send_to_game` nodes sent during the last `advance`, instance by instance.
    pub fn events(&self) -> impl Iterator<Item = (InstanceId, GameEvent<'_>)> {
        self.iter().flat_map(|(id, instance)| instance.events().map(move |event| (id, event)))
    }

    /// Replaces what a list holds with the particles and lights of all instances. Equal materials
    /// share a batch, and alpha is ordered between instances.
    pub fn draw(&self, view: &View, list: &mut DrawList) {
        self.draw_in_groups(view, list, |_| Some(0));
    }

    /// [`draw`](Self::draw) with some instances left out, or kept apart from the others.
    ///
    /// `group_of` gives each a group, or `None` to hide it and its lights. The groups come in rising
    /// order, each as if it were drawn alone but in the lights of all, and
    /// [`Material::group`](crate::Material::group) tells them apart. So a game can draw transparent things
    /// of its own between them.
    pub fn draw_in_groups(
        &self,
        view: &View,
        list: &mut DrawList,
        group_of: impl Fn(InstanceId) -> Option<u32>,
    ) {
        let member = |place: usize| self.places[place].as_ref();
        let id = |place| Some(InstanceId { place: place as u32, serial: member(place)?.serial });
        let instance_at = |place| Some(&*member(place)?.instance);
        list.fill(view, self.places.len(), instance_at, |place| group_of(id(place)?));
    }

    /// Makes all instances of one effect play another, and keeps their particles.
    pub fn replace_effect(&mut self, old: &Effect, new: &Effect) {
        self.instances_mut()
            .filter(|instance| instance.effect() == old)
            .for_each(|instance| instance.swap(new));
    }

    /// Sets what `game_collider` nodes collide with, in all instances and in those to come.
    pub fn set_game_colliders(&mut self, colliders: GameColliders) {
        self.instances_mut().for_each(|instance| instance.set_game_colliders(colliders.clone()));
        self.game_colliders = colliders;
    }

    /// Adds an offset to every place in the world; see [`Instance::shift_origin`].
    pub fn shift_origin(&mut self, offset: impl Into<[f32; 3]>) {
        let offset = offset.into();
        self.instances_mut().for_each(|instance| instance.shift_origin(offset));
    }
}

/// The instances of one effect are stepped in a row, which finds its programs in the cache and their
/// branches learned. No result depends on the order.
fn advance_all(places: &mut [Option<Member>], seconds: f32) {
    thread_local! {
        /// Each is an effect's key above a place.
        static ORDER: ThreadSlot<Vec<u64>> = const { ThreadSlot::new(None) };
    }
    scratch::borrow(&ORDER, |order| {
        order.clear();
        order.reserve(places.len());
        order.extend(places.iter().zip(0..).filter_map(|(member, place)| {
            Some(u64::from(member.as_ref()?.effect_key) << 32 | place)
        }));
        order.sort_unstable();
        for (nth, &entry) in order.iter().enumerate() {
            let coming = |ahead: usize| {
                Some(&*places[*order.get(nth + ahead)? as u32 as usize].as_ref()?.instance)
            };
            let following = Instance::prefetch_for_step(coming);
            places[entry as u32 as usize]
                .iter_mut()
                .for_each(|member| member.instance.advance_before(seconds, following));
        }
    });
}
