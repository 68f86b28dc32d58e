//! Carries what the game and the asset server have changed over to the instances.

use super::placement::placement;
use super::player::{MOST_WAITING, NamedValue, Order};
use super::world::Playing;
use super::{DespawnWhenFinished, EffectPlayer, EffectWorld, LingerOnDespawn};
use crate::EffectAsset;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::query::QueryData;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use emberwire_runtime::{Instance, InstanceId, NameError};

/// Swaps a changed asset in, with the particles in flight.
pub fn reload(
    mut changes: MessageReader<AssetEvent<EffectAsset>>,
    assets: Res<Assets<EffectAsset>>,
    mut effects: ResMut<EffectWorld>,
    mut players: Query<&mut EffectPlayer>,
) {
    let EffectWorld { world, playing, .. } = &mut *effects;
    for change in changes.read() {
        let &AssetEvent::Modified { id } = change else { continue };
        let Some(EffectAsset(effect)) = assets.get(id) else { continue };
        for playing in playing.iter().flatten().filter(|playing| playing.asset == id) {
            if let Some(instance) = world.get_mut(playing.id).filter(|old| old.effect() != effect) {
                instance.swap(effect);
            }
            // The new effect may have a parameter that the old one lacked.
            players.get_mut(playing.entity).iter_mut().for_each(Mut::set_changed);
        }
    }
}

pub fn end_discarded(
    discard: On<Discard, EffectPlayer>,
    lingering: Query<(), With<LingerOnDespawn>>,
    mut effects: ResMut<EffectWorld>,
) {
    effects.end(discard.entity, lingering.contains(discard.entity));
}

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Player {
    entity: Entity,
    player: &'static mut EffectPlayer,
    transform: Ref<'static, GlobalTransform>,
    visibility: &'static InheritedVisibility,
    layers: Option<&'static RenderLayers>,
    lingers: Has<LingerOnDespawn>,
    despawns: Has<DespawnWhenFinished>,
}

pub fn apply_players(
    mut players: Query<Player>,
    assets: Res<Assets<EffectAsset>>,
    server: Res<AssetServer>,
    mut effects: ResMut<EffectWorld>,
    mut logged: Local<HashSet<String>>,
    mut commands: Commands,
) {
    let effects = &mut *effects;
    for mut item in &mut players {
        let asset = item.player.effect.id();
        let known = effects.playing_mut(item.entity).filter(|playing| playing.asset == asset);
        let is_new = known.is_none();
        let Some(id) =
            known.map(|playing| item.show(playing)).or_else(|| item.begin(effects, &assets))
        else {
            item.player.bypass_change_detection().orders.truncate(MOST_WAITING);
            if item.despawns && server.load_state(asset).is_failed() {
                commands.entity(item.entity).try_despawn();
            }
            continue;
        };
        if item.transform.is_changed()
            && let Some(instance) = effects.world.get_mut(id)
        {
            instance.set_transform(placement(&item.transform));
        }
        if is_new || item.player.is_changed() {
            let path = item.player.effect.path().cloned();
            apply(item.player.bypass_change_detection(), is_new, effects, id, |error| {
                let name = path.as_ref().map_or("an effect".into(), ToString::to_string);
                let message = format!("{name}: {error}");
                if logged.insert(message.clone()) {
                    warn!("{message}");
                }
            });
        }
    }
}

impl PlayerItem<'_, '_> {
    /// Ends what the entity played before, and starts its effect if that has loaded.
    fn begin(&self, effects: &mut EffectWorld, assets: &Assets<EffectAsset>) -> Option<InstanceId> {
        effects.end(self.entity, self.lingers);
        let id = effects.world.spawn(assets.get(&self.player.effect)?, placement(&self.transform));
        let mut playing = Playing {
            id,
            entity: self.entity,
            asset: self.player.effect.id(),
            position: Vec3::ZERO,
            is_visible: false,
            layers: RenderLayers::default(),
            is_finished: false,
            is_lingering: false,
        };
        self.show(&mut playing);
        effects.add(playing);
        Some(id)
    }

    fn show(&self, playing: &mut Playing) -> InstanceId {
        (playing.position, playing.is_visible) =
            (self.transform.translation(), self.visibility.get());
        let layers = self.layers.unwrap_or_default();
        if playing.layers != *layers {
            playing.layers = layers.clone();
        }
        playing.id
    }
}

fn apply(
    player: &mut EffectPlayer,
    is_new: bool,
    effects: &mut EffectWorld,
    id: InstanceId,
    mut report: impl FnMut(NameError),
) {
    effects.world.set_priority(id, player.priority);
    player.radius.into_iter().for_each(|radius| effects.world.set_radius(id, radius));
    let Some(instance) = effects.world.get_mut(id) else { return };
    instance.set_time_scale(player.speed);
    for NamedValue { name, value } in &player.parameters {
        instance.set(name, *value).unwrap_or_else(&mut report);
    }
    let (seed, prewarm) = (player.seed, player.prewarm);
    let open = |instance: &mut Instance| {
        seed.into_iter().for_each(|seed| instance.set_seed(seed));
        if prewarm > 0.0 {
            instance.prewarm(prewarm);
        }
    };
    if is_new {
        open(instance);
    }
    for order in player.orders.drain(..) {
        let jumps = matches!(order, Order::Start | Order::Restart | Order::Teleport);
        match order {
            Order::Trigger(name, event) => {
                instance.trigger(&name, event).unwrap_or_else(&mut report)
            }
            Order::Start => instance.start(),
            Order::Stop => instance.stop(),
            Order::Clear => instance.clear(),
            Order::Teleport => {}
            Order::Restart => {
                instance.restart();
                open(instance);
            }
        }
        // A start makes the next placement a jump. That must be this frame's, which came before it.
        if jumps {
            instance.teleport(instance.transform());
        }
    }
}
