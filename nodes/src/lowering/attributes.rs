//! The attributes that every particle has, and the working values that pass along a chain.

use crate::plan::LARGEST;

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

/// Birth: the turn of an aligned child's sources and velocities.
pub(crate) const FRAME: Slot = slot("~frame", &[0.0, 0.0, 0.0, 1.0]);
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
/// Only an event has these.
pub(crate) const NORMAL: Slot = slot("~normal", &[0.0, 1.0, 0.0]);
pub(crate) const PARENT_ID: Slot = slot("~id", &[0.0]);

/// The stored attributes that a graph can name.
pub(crate) const BUILT_IN: [Slot; 11] =
    [POSITION, VELOCITY, AGE, LIFETIME, SIZE, COLOR, MASS, HITS, ANGLE, SPIN, SPIN_AXIS];

/// Every name that needs no `set_attribute`.
pub(crate) const NAMES: [&str; 14] = [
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
];

const WORKING: [Slot; 14] = [
    FRAME,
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
    BUILT_IN
        .iter()
        .chain(&WORKING)
        .find(|slot| slot.name == name)
        .map_or(0.0, |slot| slot.initial[index])
}
