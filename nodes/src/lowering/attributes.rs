//! The attributes that every particle has, and the working values that pass along a chain.

use crate::plan::{LARGEST, SpawnValue, attribute_name};

/// A value that nodes read and write. A name that begins with `~` is never stored: it lasts for
/// one stage, and starts each at its initial value.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub name: &'static str,
    /// One number for each component.
    pub initial: &'static [f64],
}

const fn slot(name: &'static str, initial: &'static [f64]) -> Slot {
    Slot { name, initial }
}

const UNTURNED: &[f64] = &[0.0, 0.0, 0.0, 1.0];

pub(crate) const UNLIMITED: f64 = LARGEST as f64;

pub(crate) const POSITION: Slot = slot("position", &[0.0; 3]);
pub(crate) const VELOCITY: Slot = slot("velocity", &[0.0; 3]);
/// In seconds.
pub(crate) const AGE: Slot = slot("age", &[0.0]);
pub(crate) const LIFETIME: Slot = slot("lifetime", &[2.0]);
pub(crate) const SIZE: Slot = slot("size", &[0.1]);
pub(crate) const COLOR: Slot = slot("color", &[1.0; 4]);
pub(crate) const MASS: Slot = slot("mass", &[1.0]);
pub(crate) const HITS: Slot = slot("hits", &[0.0]);
/// Degrees. What is drawn is angle + spin · age.
pub(crate) const ANGLE: Slot = slot("angle", &[0.0]);
pub(crate) const SPIN: Slot = slot("spin", &[0.0]);
pub(crate) const SPIN_AXIS: Slot = slot("spin_axis", &[0.0, 1.0, 0.0]);

/// The last velocity that was not rest. Only systems that face their velocity store it.
pub(crate) const HEADING: Slot = slot("#heading", &[0.0; 3]);

/// See [`attribute_name::AXES`].
pub(crate) const AXES: Slot = slot("#axes", UNTURNED);
/// One node's turn at birth. The node's id follows the name, after a colon.
pub(crate) const TURN: Slot = slot("#turn", UNTURNED);
/// These are stored only if a later stage reads them.
pub(crate) const INDEX: Slot = slot("#index", &[0.0]);
pub(crate) const COUNT: Slot = slot("#count", &[1.0]);
pub(crate) const GROUP: Slot = slot(attribute_name::GROUP, &[0.0]);

/// Birth: the turn and the scale of a child's sources and velocities.
pub(crate) const BIRTH_ROTATION: Slot = slot("~birth_rotation", UNTURNED);
pub(crate) const BIRTH_SCALE: Slot = slot("~birth_scale", &[1.0; 3]);
/// Birth: the last source's outward direction, and the distance from its center.
pub(crate) const OUTWARD: Slot = slot("~outward", &[0.0; 3]);
pub(crate) const REACH: Slot = slot("~reach", &[0.0]);
pub(crate) const DISCARD: Slot = slot("~discard", &[0.0]);
/// Birth: the length of a row of the last grid.
pub(crate) const COLUMNS: Slot = slot("~columns", &[0.0]);
pub(crate) const ACCELERATION: Slot = slot("~acceleration", &[0.0; 3]);
pub(crate) const DRAG: Slot = slot("~drag", &[0.0]);
/// The rate of drag for each m/s.
pub(crate) const QUADRATIC_DRAG: Slot = slot("~quadratic_drag", &[0.0]);
pub(crate) const MAX_SPEED: Slot = slot("~max_speed", &[UNLIMITED]);
pub(crate) const TRAVEL: Slot = slot("~travel", &[1.0]);
pub(crate) const KILL: Slot = slot("~kill", &[0.0]);
/// Look: factors of the size.
pub(crate) const WIDTH: Slot = slot("~width", &[1.0]);
pub(crate) const HEIGHT: Slot = slot("~height", &[1.0]);
pub(crate) const AXIS_FACTORS: Slot = slot("~axis_factors", &[1.0; 3]);
/// Look: the products of all that has multiplied the size, and the alpha.
pub(crate) const GROWTH: Slot = slot("~growth", &[1.0]);
pub(crate) const FADE: Slot = slot("~fade", &[1.0]);
/// Look: how strongly the particles shade each other.
pub(crate) const SELF_SHADOW: Slot = slot("~self_shadow", &[0.0]);
/// Look: the particle's own rotation, within its `AXES` and before its spin.
pub(crate) const ROTATION: Slot = slot("~rotation", UNTURNED);
/// Look: whether the particle lives in its parent's frame, and that frame's rotation.
pub(crate) const IN_FRAME: Slot = slot("~in_frame", &[0.0]);
pub(crate) const FRAME_ROTATION: Slot = slot("~frame_rotation", UNTURNED);
/// Look: the parent's scale, as it is in a frame and otherwise as it was at birth.
pub(crate) const INHERITED_SCALE: Slot = slot("~inherited_scale", &[1.0; 3]);
/// Forces: whether the particle lives in a frame that turns with its parent.
pub(crate) const IN_TURNING_FRAME: Slot = slot("~in_turning_frame", &[0.0]);
/// Only an event has these.
pub(crate) const POSE_ROTATION: Slot = slot("~pose_rotation", UNTURNED);
pub(crate) const POSE_SCALE: Slot = slot("~pose_scale", &[1.0; 3]);
pub(crate) const POSE_TINT: Slot = slot("~pose_tint", &[1.0; 3]);
/// Whether `POSE_SCALE` can differ between its axes. It is a constant.
pub(crate) const POSE_STRETCHES: Slot = slot("~pose_stretches", &[0.0]);
pub(crate) const NORMAL: Slot = slot("~normal", &[0.0, 1.0, 0.0]);
pub(crate) const PARENT_ID: Slot = slot("~id", &[0.0]);

/// The stored attributes that a graph can name.
pub(crate) const BUILT_IN: [Slot; 11] =
    [POSITION, VELOCITY, AGE, LIFETIME, SIZE, COLOR, MASS, HITS, ANGLE, SPIN, SPIN_AXIS];

/// Every name that needs no `set_attribute`.
pub(crate) const NAMES: [&str; 16] = [
    "position",
    "velocity",
    "speed",
    "age",
    "life",
    "lifetime",
    "size",
    "color",
    "mass",
    "id",
    "hits",
    "angle",
    "spin",
    "spin_axis",
    "fraction",
    "index",
];

const INTERNAL: &[Slot] = &[
    AXES,
    TURN,
    COUNT,
    BIRTH_ROTATION,
    BIRTH_SCALE,
    AXIS_FACTORS,
    GROWTH,
    FADE,
    ROTATION,
    FRAME_ROTATION,
    INHERITED_SCALE,
    POSE_ROTATION,
    POSE_SCALE,
    POSE_TINT,
    OUTWARD,
    REACH,
    DISCARD,
    COLUMNS,
    ACCELERATION,
    DRAG,
    QUADRATIC_DRAG,
    MAX_SPEED,
    TRAVEL,
    KILL,
    WIDTH,
    HEIGHT,
    NORMAL,
];

/// The name under which a plan stores one component.
pub(crate) fn component_name(name: &str, width: usize, index: usize) -> String {
    match width {
        3 => format!("{name}.{}", ["x", "y", "z"][index]),
        4 => format!("{name}.{}", ["r", "g", "b", "a"][index]),
        _ => name.into(),
    }
}

/// Splits what [`component_name`] joined.
pub(crate) fn split(component: &str) -> (&str, usize) {
    match component.split_once('.') {
        Some((name, "y" | "g")) => (name, 1),
        Some((name, "z" | "b")) => (name, 2),
        Some((name, "a")) => (name, 3),
        Some((name, _)) => (name, 0),
        None => (component, 0),
    }
}

/// What a component is before any node writes it.
pub(crate) fn initial(component: &str) -> f64 {
    let (name, index) = split(component);
    let name = name.split_once(':').map_or(name, |(name, _)| name);
    BUILT_IN
        .iter()
        .chain(INTERNAL)
        .find(|slot| slot.name == name)
        .map_or(0.0, |slot| slot.initial[index])
}

/// What the runtime gives a newborn under this name, if anything.
pub(crate) fn spawn_value(name: &str) -> Option<SpawnValue> {
    let values =
        [(INDEX, SpawnValue::Index), (COUNT, SpawnValue::Count), (GROUP, SpawnValue::Group)];
    values.into_iter().find(|(slot, _)| slot.name == name).map(|(_, value)| value)
}
