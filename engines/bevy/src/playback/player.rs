//! The components that a game plays an effect with.

use crate::EffectAsset;
use bevy::prelude::*;
use emberwire_runtime::{ParameterValue, Trigger};
use std::borrow::Cow;

/// No more orders than this wait for an effect that has not loaded.
pub const MOST_WAITING: usize = 1024;

/// Plays an effect at its entity, from the frame in which the asset has loaded.
///
/// The effect follows the entity's [`GlobalTransform`], visibility and render layers. A hidden one is
/// still simulated. What is set or ordered here takes effect in [`EffectSystems::Step`](crate::EffectSystems);
/// a name that the effect does not have is logged once.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default, Clone, Debug)]
#[require(Transform, Visibility)]
pub struct EffectPlayer {
    /// What it plays. Another handle starts anew.
    pub effect: Handle<EffectAsset>,
    /// A factor of virtual time, from 0 to 100; 1 at first.
    pub speed: f32,
    /// Who gets room first under [`EffectWorld::set_budget`](crate::EffectWorld::set_budget); 0 at first.
    pub priority: i32,
    /// The seed that it starts with. Without one, each player gets another.
    pub seed: Option<u64>,
    /// The seconds that it runs ahead when it starts, so that it is first seen in full flow.
    pub prewarm: f32,
    /// Its size for [`EffectDetail`](crate::EffectDetail), before its scale. Without one, that is what
    /// the effect's saved camera frames.
    pub radius: Option<f32>,
    pub(super) parameters: Vec<NamedValue>,
    #[reflect(ignore, clone)]
    pub(super) orders: Vec<Order>,
}

#[derive(Reflect, Clone, Debug)]
pub struct NamedValue {
    pub name: Cow<'static, str>,
    pub value: EffectValue,
}

#[derive(Clone, Debug)]
pub enum Order {
    Trigger(Cow<'static, str>, Trigger),
    Start,
    Stop,
    Restart,
    Clear,
    Teleport,
}

impl Default for EffectPlayer {
    fn default() -> Self {
        Self::new(Handle::default())
    }
}

impl EffectPlayer {
    /// A player that starts as soon as it can.
    pub fn new(effect: Handle<EffectAsset>) -> Self {
        Self {
            effect,
            speed: 1.0,
            priority: 0,
            seed: None,
            prewarm: 0.0,
            radius: None,
            parameters: Vec::new(),
            orders: Vec::new(),
        }
    }

    /// With a parameter [`set`](Self::set).
    #[must_use]
    pub fn with(
        mut self,
        name: impl Into<Cow<'static, str>>,
        value: impl Into<EffectValue>,
    ) -> Self {
        self.set(name, value);
        self
    }

    /// With another [`speed`](Self::speed).
    #[must_use]
    pub fn with_speed(self, speed: f32) -> Self {
        Self { speed, ..self }
    }

    /// With another [`priority`](Self::priority).
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// With a [`seed`](Self::seed).
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// With a [`prewarm`](Self::prewarm).
    #[must_use]
    pub fn with_prewarm(self, prewarm: f32) -> Self {
        Self { prewarm, ..self }
    }

    /// Sets an exposed parameter to a number, a [`Vec3`] or a color.
    pub fn set(&mut self, name: impl Into<Cow<'static, str>>, value: impl Into<EffectValue>) {
        let (name, value) = (name.into(), value.into());
        match self.parameters.iter_mut().find(|known| known.name == name) {
            Some(known) => known.value = value,
            None => self.parameters.push(NamedValue { name, value }),
        }
    }

    /// What a parameter was [`set`](Self::set) to, if it was.
    pub fn get(&self, name: &str) -> Option<EffectValue> {
        self.parameters.iter().find(|known| known.name == name).map(|known| known.value)
    }

    /// Fires the `game_event` nodes of this name. A place in the world converts into a [`Trigger`].
    pub fn trigger(&mut self, name: impl Into<Cow<'static, str>>, event: impl Into<Trigger>) {
        self.orders.push(Order::Trigger(name.into(), event.into()));
    }

    /// Ends the rate and burst emitters. Live particles finish.
    pub fn stop(&mut self) {
        self.orders.push(Order::Stop);
    }

    /// Begins the emitters again. Live particles carry on.
    pub fn start(&mut self) {
        self.orders.push(Order::Start);
    }

    /// Goes back to how it started, with its present [`seed`](Self::seed) and [`prewarm`](Self::prewarm).
    pub fn restart(&mut self) {
        self.orders.push(Order::Restart);
    }

    /// Removes all particles. The emitters go on.
    pub fn clear(&mut self) {
        self.orders.push(Order::Clear);
    }

    /// Makes this frame's move a jump, with no births along the way.
    pub fn teleport(&mut self) {
        self.orders.push(Order::Teleport);
    }
}

/// Despawns an [`EffectPlayer`]'s entity when the effect has finished, or has failed to load.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct DespawnWhenFinished;

/// Lets an [`EffectPlayer`]'s particles finish when it is despawned, removed or replaced. Without it,
/// they go at once.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct LingerOnDespawn;

/// The value of a parameter.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum EffectValue {
    /// A number. It fits a vector and a color too.
    Number(f64),
    /// A vector or a place.
    Vector(Vec3),
    /// A color, which may be brighter than white.
    Color(LinearRgba),
}

macro_rules! conversions {
    ($($variant:ident: $($type:ty),+;)+) => {$($(
        impl From<$type> for EffectValue {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )+)+};
}

conversions! {
    Number: f64, f32, i32, u32, bool;
    Vector: Vec3, Vec3A, Dir3;
    Color: Color, LinearRgba, Srgba;
}

impl From<EffectValue> for ParameterValue {
    fn from(value: EffectValue) -> Self {
        match value {
            EffectValue::Number(number) => number.into(),
            EffectValue::Vector(vector) => vector.to_array().into(),
            EffectValue::Color(color) => color.to_f32_array().into(),
        }
    }
}
