//! Distances to simple shapes about the origin, and the first contact of a path with them.

use glam::DVec3;

/// How far a particle's center stays from surfaces.
#[derive(Clone, Copy)]
pub struct Clearance {
    pub radius: f64,
    pub skin: f64,
    pub rule: ContactRule,
}

/// Which paths count as a contact. One that crosses into the clearance always does.
#[derive(Clone, Copy, PartialEq)]
pub enum ContactRule {
    /// Also one that stays within the clearance, or that presses on it ever so lightly. At a high
    /// step rate, that is all that gravity does in a step.
    Pressure,
    /// Also one that stays within the clearance.
    Overlap,
    /// Also one that presses on it, but none that keeps its depth or gets out.
    Approach,
    /// Also one that starts within the clearance, wherever it goes.
    Presence,
}

impl Clearance {
    #[inline]
    pub fn distance(self) -> f64 {
        self.radius + self.skin
    }

    /// How far from its clearance a particle still touches a surface, which covers rounding.
    #[inline]
    pub fn slack(self) -> f64 {
        self.skin / 8.0
    }

    /// Whether a path that starts at a height above a plane, and rises by so much, has a contact.
    #[inline]
    pub fn is_met(self, height: f64, rise: f64) -> bool {
        let gap = height - self.distance();
        let (enters, presses) = (gap + rise < -self.slack(), rise < -1e-3 * self.slack());
        match self.rule {
            ContactRule::Pressure => enters || (presses && gap <= self.slack()),
            ContactRule::Overlap => enters,
            ContactRule::Presence => enters || gap < -self.slack(),
            ContactRule::Approach => presses && (enters || gap <= self.slack()),
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { radius: self.radius * factor, skin: self.skin * factor, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Contact {
    /// The share of the path that is free.
    pub share: f64,
    pub normal: DVec3,
    /// How far within its clearance the particle already is; a little below 0 if it just touches.
    pub depth: f64,
    /// Whether the particle is following a hollow surface, and must not bounce.
    pub glides: bool,
}

impl Contact {
    /// Of two at the same moment, the deeper one comes first: a face before its neighbor's edge.
    #[inline]
    pub fn precedes(&self, other: Option<&Self>) -> bool {
        other.is_none_or(|other| {
            self.share < other.share || (self.share == other.share && self.depth > other.depth)
        })
    }
}

/// The distance from a surface, below 0 within a solid, and the direction in which it grows.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub distance: f64,
    pub normal: DVec3,
}

impl Nearest {
    pub fn none(reach: f64) -> Self {
        Self { distance: reach, normal: DVec3::ZERO }
    }

    /// For a thin surface. What is born on it counts as being in front.
    pub fn along(offset: DVec3, front: DVec3, skin: f64) -> Self {
        match offset.length() {
            distance if distance > skin / 4.0 => Self { distance, normal: offset / distance },
            _ => Self { distance: offset.dot(front), normal: front },
        }
    }
}

pub fn nearest_on_ball(radius: f64, point: DVec3) -> Nearest {
    let outward = Nearest::along(point, DVec3::Y, 0.0);
    Nearest { distance: outward.distance - radius, ..outward }
}

pub fn nearest_on_disc(radius: f64, point: DVec3, skin: f64) -> Nearest {
    Nearest::along(point - point.with_y(0.0).clamp_length_max(radius), DVec3::Y, skin)
}

pub fn nearest_on_box(half: DVec3, point: DVec3) -> Nearest {
    let beyond = point.abs() - half;
    if beyond.max_element() > 0.0 {
        return Nearest::along(beyond.max(DVec3::ZERO).copysign(point), DVec3::Y, 0.0);
    }
    let axis = beyond.max_position();
    Nearest { distance: beyond[axis], normal: DVec3::AXES[axis] * point[axis].signum() }
}

/// `height` is that of the path's start above the plane.
#[inline]
pub fn sweep_plane(
    normal: DVec3,
    height: f64,
    path: DVec3,
    clearance: Clearance,
) -> Option<Contact> {
    let (gap, rise) = (height - clearance.distance(), path.dot(normal));
    clearance.is_met(height, rise).then(|| {
        let (share, depth) = if gap > clearance.slack() { (gap / -rise, 0.0) } else { (0.0, -gap) };
        Contact { share, normal, depth, glides: false }
    })
}

/// A convex shape lies wholly behind the tangent plane at its nearest point. So advancing to that
/// plane, again and again, closes in on the contact and never passes it.
#[inline]
pub fn sweep_convex(
    from: DVec3,
    path: DVec3,
    clearance: Clearance,
    nearest: impl Fn(DVec3) -> Nearest,
) -> Option<Contact> {
    const MOST_ADVANCES: usize = 32;
    let mut share = 0.0;
    let mut advances = 0;
    loop {
        let Nearest { distance, normal } = nearest(from + path * share);
        let contact = sweep_plane(normal, distance, path * (1.0 - share), clearance)?;
        advances += 1;
        let gap = distance - clearance.distance();
        let near_enough = if advances == 1 { clearance.slack() } else { clearance.slack() / 64.0 };
        if gap <= near_enough || advances == MOST_ADVANCES {
            return Some(Contact { share, ..contact });
        }
        share = (share + gap / -path.dot(normal)).min(1.0);
    }
}

pub fn sweep_inside_box(
    half: DVec3,
    from: DVec3,
    path: DVec3,
    clearance: Clearance,
) -> Option<Contact> {
    let mut first: Option<Contact> = None;
    for (axis, side) in [0, 1, 2].into_iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let room = half[axis].max(clearance.distance());
        let contact =
            sweep_plane(DVec3::AXES[axis] * side, room + from[axis] * side, path, clearance);
        first = contact.filter(|contact| contact.precedes(first.as_ref())).or(first);
    }
    first
}

pub fn sweep_inside_ball(
    radius: f64,
    from: DVec3,
    path: DVec3,
    clearance: Clearance,
) -> Option<Contact> {
    let room = (radius - clearance.distance()).max(0.0);
    let end = from + path;
    let overshoot = end.length() - room;
    let (gap, inward) = (room - from.length(), -from.normalize_or(DVec3::NEG_Y));
    let touches = gap <= clearance.slack();
    if touches
        && let Some(contact) = sweep_plane(inward, gap + clearance.distance(), path, clearance)
    {
        return Some(contact);
    }
    let allowed = if clearance.rule == ContactRule::Approach { (-gap).max(0.0) } else { 0.0 };
    if overshoot <= allowed + clearance.slack() {
        return None;
    }
    // A path along the wall would bounce in ever shorter chords, so it follows the wall instead.
    if touches && path.dot(inward) < 0.1 * path.length() {
        let normal = -end.normalize_or(DVec3::NEG_Y);
        return Some(Contact {
            share: 0.0,
            normal,
            depth: overshoot + path.dot(normal),
            glides: true,
        });
    }
    let (square, half_slope) = (path.length_squared(), from.dot(path));
    let root =
        (half_slope * half_slope - square * (from.length_squared() - room * room)).max(0.0).sqrt();
    let share = ((root - half_slope) / square).clamp(0.0, 1.0);
    Some(Contact {
        share,
        normal: -(from + path * share).normalize_or(DVec3::NEG_Y),
        depth: 0.0,
        glides: false,
    })
}
