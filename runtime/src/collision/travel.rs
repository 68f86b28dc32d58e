//! Follows one particle through a step, from contact to contact.

use super::corner::{Corner, Wall};
use super::course::{Course, Found, seen_from};
use super::obstacle::Obstacle;
use crate::geometry::Notice;
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// A touch slower than this, in m/s and without this step's forces, is rest.
pub const REST_SPEED: f64 = 0.05;
/// After this many contacts in a step, a particle stays at its last safe point.
pub(super) const MOST_CONTACTS: usize = 12;
/// After this many, the lightest pressure is no contact: on a turning surface it never quite ends.
const LIGHT_CONTACTS: usize = 4;
/// Sliding is corrected by no more than this many times what friction takes. The correction is
/// exact for steady forces, but would feed a swing that has no friction.
pub const MOST_CORRECTION: f64 = 8.0;

/// The gap kept to surfaces: a tenth of a millimeter, and several roundings of an f32 coordinate.
pub const SKIN: f64 = 1e-4;
pub const SKIN_PER_METER: f64 = 5e-7;

#[inline]
pub(super) fn skin(extent: f64) -> f64 {
    SKIN + SKIN_PER_METER * extent
}

/// A particle on its way.
pub struct Flight {
    pub position: DVec3,
    /// With this step's forces, and without them.
    pub velocity: DVec3,
    pub calm_velocity: DVec3,
    /// The factor of how far the velocity moves it.
    pub pace: f64,
    /// Where in the step it is, from 0 to 1, and where it stops.
    pub moment: f64,
    pub last_moment: f64,
    pub step_seconds: f64,
}

/// How one particle meets one collider.
pub struct Surface {
    pub restitution: f64,
    pub friction: f64,
}

pub struct Touch {
    /// The index of the obstacle.
    pub obstacle: usize,
    pub normal: DVec3,
    /// False for rest.
    pub is_hit: bool,
}

pub enum Fate {
    Free,
    /// To the obstacle of this index.
    Stuck(usize),
    Dead,
}

/// `touch` is told of each contact as the particle arrives, and may bring its last moment forward.
#[inline]
pub fn travel(
    flight: &mut Flight,
    obstacles: &[Obstacle],
    radius: impl Fn(&Obstacle) -> f64,
    surface: impl Fn(&Obstacle) -> Surface,
    mut touch: impl FnMut(&mut Flight, Touch),
) -> Fate {
    let course = Course { obstacles, radius };
    let mut path = flight.velocity * (flight.pace * flight.seconds_left());
    // The surfaces that it touches where it is, and its velocity before it met them.
    let (mut corner, mut wanted) = (Corner::default(), flight.velocity);
    // What friction has taken while it has been sliding since the step began, without the corner's part.
    let (mut rubbed, mut rubbed_in_corner) = (Some(0.0), 0.0);
    let (mut carrier, mut may_get_clear) = (None, true);
    for turn in 0..MOST_CONTACTS {
        let notice = if turn < LIGHT_CONTACTS { Notice::Pressure } else { Notice::Overlap };
        let found = course.first_contact(flight, path, flight.last_moment, notice, |_| true);
        let found = found.map(|found| course.confirm(flight, found));
        let Some(Found { index, contact, point, skin, closing }) = found else {
            flight.position += path;
            flight.moment = flight.last_moment;
            return Fate::Free;
        };
        let (obstacle, normal) = (&obstacles[index], contact.normal);
        let is_within = contact.depth > skin / 8.0 && !contact.glides;
        if is_within && obstacle.response == Response::Bounce && std::mem::take(&mut may_get_clear)
        {
            course.get_clear(flight, contact);
            continue;
        }
        flight.moment += (flight.last_moment - flight.moment) * contact.share;
        flight.position = obstacle.carry_back(point, flight.moment);
        carrier = obstacle.is_moving().then_some(obstacle).or(carrier);

        let carried = (point - obstacle.carry_back(point, 0.0)) / flight.step_seconds;
        let (relative, calm) = (flight.velocity - carried, flight.calm_velocity - carried);
        let (approach, calm_approach) = (-relative.dot(normal), -calm.dot(normal));
        let bounces = approach > 0.0 && calm_approach > REST_SPEED && !contact.glides;
        let is_hit = bounces || obstacle.response != Response::Bounce;
        touch(flight, Touch { obstacle: index, normal, is_hit });
        match obstacle.response {
            Response::Die | Response::Cull => return Fate::Dead,
            Response::Stick => {
                flight.position = point + normal * contact.depth;
                flight.velocity = DVec3::ZERO;
                flight.moment = flight.last_moment;
                return Fate::Stuck(index);
            }
            Response::Bounce => {}
        }

        let was_sliding = rubbed.is_some_and(|rubbed| rubbed + rubbed_in_corner > 0.0);
        if bounces || contact.share > 0.0 || contact.glides {
            corner.clear();
            wanted = flight.velocity;
            let slides_on = !bounces && closing * contact.share <= skin;
            rubbed = rubbed.filter(|_| slides_on).map(|rubbed| rubbed + rubbed_in_corner);
        }
        corner.add(Wall { normal, speed: carried.dot(normal), way: 0.0 });
        let Surface { restitution, friction } = surface(obstacle);
        let mut mean;
        if bounces {
            // A step's velocity is that of its middle in flight, and of its end in a slide. Allowing
            // for that keeps an elastic ball's height, and lets one in a groove come to rest.
            let (gained, left) = (approach - calm_approach, 1.0 - flight.moment);
            let rebound = match was_sliding {
                true => restitution * (approach - gained * left) - gained.max(0.0) * left,
                false => restitution * (approach + gained * (1.0 - 2.0 * left)),
            };
            let rebound = normal * rebound.max(0.0) + carried;
            flight.velocity = (relative + normal * approach) * (1.0 - friction) + rebound;
            flight.calm_velocity = (calm + normal * calm_approach) * (1.0 - friction) + rebound;
            (wanted, mean) = (flight.velocity, flight.velocity);
        } else {
            let (Some(free), Some(calm)) =
                (corner.velocity(wanted), corner.velocity(flight.calm_velocity))
            else {
                flight.velocity = DVec3::ZERO;
                break;
            };
            let speed = free.distance(carried);
            rubbed_in_corner = (friction * free.distance(wanted)).min(speed);
            flight.velocity = match rubbed_in_corner < speed {
                true => carried + (free - carried) * (1.0 - rubbed_in_corner / speed),
                false => carried,
            };
            (flight.calm_velocity, mean) = (calm, flight.velocity);
            // Sliding at the mean of the two velocities covers the same distance at any step rate.
            if let Some(rubbed) = rubbed {
                let most = MOST_CORRECTION * (rubbed + rubbed_in_corner);
                mean += (calm - flight.velocity).clamp_length_max(most) / 2.0;
            }
        }

        path = ((mean - carried) * flight.pace + carried) * flight.seconds_left();
        let [_, seen] = seen_from(obstacle, flight, path, flight.last_moment);
        let depth = if contact.glides || is_within { contact.depth } else { 0.0 };
        corner.set_last_way(depth + (path - seen).dot(normal));
        let Some(allowed) = corner.path(path) else { break };
        path = allowed;
    }
    if let Some(carrier) = carrier {
        course.ride(flight, carrier);
    }
    flight.moment = flight.last_moment;
    Fate::Free
}

impl Flight {
    #[inline]
    fn seconds_left(&self) -> f64 {
        (self.last_moment - self.moment) * self.step_seconds
    }
}
