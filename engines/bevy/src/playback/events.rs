//! What effects tell the game.

use super::{DespawnWhenFinished, EffectWorld};
use bevy::prelude::*;

/// From a `send_to_game` node, in the world. Observe it, or read it as a message.
#[derive(EntityEvent, Message, Reflect, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EffectEvent {
    /// The player's entity. It is gone if the particles linger.
    pub entity: Entity,
    /// The node's `name`.
    pub name: String,
    /// When it happened, in the effect's own seconds.
    pub time: f64,
    /// Where it happened.
    pub position: Vec3,
    /// The particle's velocity; at a hit, that with which it arrived.
    pub velocity: Vec3,
    /// The surface's normal at a hit, and otherwise the particle's direction.
    pub normal: Vec3,
    /// The particle's color, before look nodes.
    pub color: LinearRgba,
}

/// An effect has no particle left, and will make none unless the game does something. Observe it, or
/// read it as a message. Observers run before [`DespawnWhenFinished`] acts.
#[derive(EntityEvent, Message, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EffectFinished {
    /// The player's entity.
    pub entity: Entity,
}

pub fn send(
    mut effects: ResMut<EffectWorld>,
    despawning: Query<(), With<DespawnWhenFinished>>,
    mut events: MessageWriter<EffectEvent>,
    mut endings: MessageWriter<EffectFinished>,
    mut commands: Commands,
) {
    let EffectWorld { world, playing, .. } = &mut *effects;
    for slot in playing {
        let Some(playing) = slot else { continue };
        let (entity, Some(instance)) = (playing.entity, world.get(playing.id)) else {
            *slot = None;
            continue;
        };
        for event in instance.events() {
            let event = EffectEvent {
                entity,
                name: event.name.into(),
                time: event.time,
                position: event.position.into(),
                velocity: event.velocity.into(),
                normal: event.normal.into(),
                color: LinearRgba::from_f32_array(event.color),
            };
            events.write(event.clone());
            commands.trigger(event);
        }
        let was_finished = std::mem::replace(&mut playing.is_finished, instance.is_finished());
        if playing.is_finished && !playing.is_lingering {
            if !was_finished {
                endings.write(EffectFinished { entity });
                commands.trigger(EffectFinished { entity });
            }
            if despawning.contains(entity) {
                commands.entity(entity).try_despawn();
            }
        }
    }
}
