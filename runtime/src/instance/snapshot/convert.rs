//! Between the live state and the stored types. Each conversion names every field, so a new live
//! field does not compile until it is stored or given a starting value. Those left out here are
//! in `additions`.

use super::version1 as stored;
use crate::instance::events::Pending;
use crate::simulation::{Burst, Emitter, Path, Playback, TrailPoint, Trails};
use crate::transform::Pose;
use glam::DQuat;

/// Converts both ways between two structs whose listed fields convert with `into`.
macro_rules! same_fields {
    ($live:ident, $stored:ident: $($field:ident),+) => {
        impl From<&$live> for stored::$stored {
            fn from(&$live { $($field),+ }: &$live) -> Self {
                Self { $($field: $field.into()),+ }
            }
        }

        impl From<&stored::$stored> for $live {
            fn from(&stored::$stored { $($field),+ }: &stored::$stored) -> Self {
                Self { $($field: $field.into()),+ }
            }
        }
    };
}

same_fields!(Playback, Playback: seed, has_own_seed, steps, epoch, leftover, time_scale,
    catch_up_limit, emission_scale, is_emitting, placed, advanced, stepped, is_placed);
same_fields!(Pending, PendingTrigger: trigger, position, velocity, normal, color);
same_fields!(TrailPoint, TrailPoint: position, step);

pub fn each<'a, Old: 'a, New: From<&'a Old>, List: FromIterator<New>>(
    items: impl IntoIterator<Item = &'a Old>,
) -> List {
    items.into_iter().map(New::from).collect()
}

impl From<Pose> for stored::Pose {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { position: position.into(), rotation: rotation.into(), scale }
    }
}

impl From<stored::Pose> for Pose {
    fn from(stored::Pose { position, rotation, scale }: stored::Pose) -> Self {
        Self { position: position.into(), rotation: DQuat::from_array(rotation), scale }
    }
}

impl From<&Emitter> for stored::Emitter {
    fn from(live: &Emitter) -> Self {
        let Emitter { due, bursts, last_burst, ref under_way, is_spent, events_taken } = *live;
        let burst = |&Burst { start, spacing, count, born, serial: _ }| stored::Burst {
            start,
            spacing,
            count,
            born,
        };
        Self {
            due,
            bursts,
            last_burst,
            under_way: under_way.iter().map(burst).collect(),
            is_spent,
            events_taken,
        }
    }
}

impl From<&stored::Emitter> for Emitter {
    fn from(saved: &stored::Emitter) -> Self {
        let stored::Emitter { due, bursts, last_burst, ref under_way, is_spent, events_taken } =
            *saved;
        // Those under way are the latest, unless their spread has changed.
        let serials = bursts.saturating_sub(under_way.len() as u64)..=u64::MAX;
        let burst = |(&stored::Burst { start, spacing, count, born }, serial)| Burst {
            start,
            spacing,
            count,
            born,
            serial,
        };
        Self {
            due,
            bursts,
            last_burst,
            under_way: under_way.iter().zip(serials).map(burst).collect(),
            is_spent,
            events_taken,
        }
    }
}

impl From<&Trails> for stored::Trails {
    fn from(Trails { renderer, paths, lingering: _, spare: _ }: &Trails) -> Self {
        Self { renderer: renderer.clone(), paths: each(paths) }
    }
}

impl From<&stored::Trails> for Trails {
    fn from(stored::Trails { renderer, paths }: &stored::Trails) -> Self {
        Self {
            renderer: renderer.clone(),
            paths: each(paths),
            lingering: 0,
            spare: Default::default(),
        }
    }
}

impl From<&Path> for stored::TrailPath {
    fn from(&Path { id, seen, ref points, detail: _ }: &Path) -> Self {
        Self { id, seen, points: each(points) }
    }
}

impl From<&stored::TrailPath> for Path {
    fn from(&stored::TrailPath { id, seen, ref points }: &stored::TrailPath) -> Self {
        Self { id, seen, points: each(points), detail: None }
    }
}
