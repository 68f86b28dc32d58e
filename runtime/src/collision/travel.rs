//! Follows one particle through a step, from contact to contact.

use super::obstacle::Obstacle;
use super::shapes::{Clearance, Contact};
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// A touch slower than this, in m/s and without this step's forces, is rest.
const REST_SPEED: f64 = 0.05;
/// After this many contacts in a step, a particle stays at its last safe point.
const MOST_CONTACTS: usize = 8;

/// The gap kept to surfaces: a tenth of a millimeter, and several roundings of an f32 of this size.
#[inline]
pub(super) fn skin(extent: f64) -> f64 {
    1e-4 + 5e-7 * extent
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
    // The displacement per step, and what must be added to it to get clear.
    let mut stride = flight.velocity * (flight.pace * flight.step_seconds);
    let mut push = DVec3::ZERO;
    let mut resting_on: [Option<DVec3>; 2] = [None; 2];
    let mut last_touched = 0;
    for turn in 0..MOST_CONTACTS {
        let path = stride * (flight.last_moment - flight.moment) + push;
        let Some(Found { index, contact, point, skin }) =
            first_contact(flight, path, obstacles, &radius)
        else {
            flight.position += path;
            flight.moment = flight.last_moment;
            return Fate::Free;
        };
        let (obstacle, normal) = (&obstacles[index], contact.normal);
        flight.moment += (flight.last_moment - flight.moment) * contact.share;
        flight.position = obstacle.carry_back(point, flight.moment);
        push *= 1.0 - contact.share;
        last_touched = index;

        let carried = (point - obstacle.carry_back(point, 0.0)) / flight.step_seconds;
        let (relative, calm) = (flight.velocity - carried, flight.calm_velocity - carried);
        let (approach, calm_approach) = (-relative.dot(normal), -calm.dot(normal));
        let bounces = approach > 0.0 && calm_approach > REST_SPEED && !contact.glides;
        touch(
            flight,
            Touch {
                obstacle: index,
                normal,
                is_hit: bounces || obstacle.response != Response::Bounce,
            },
        );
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

        let Surface { restitution, friction } = surface(obstacle);
        let along = relative + normal * approach;
        let mut leaving = relative;
        let mut mean = relative;
        if bounces {
            // A step's velocity is that of its middle. Allowing for that keeps an elastic ball's height.
            let impact = approach + (approach - calm_approach) * (2.0 * flight.moment - 1.0);
            leaving = along * (1.0 - friction) + normal * (restitution * impact.max(0.0));
            mean = leaving;
            flight.calm_velocity = leaving + carried;
            resting_on = [None; 2];
        } else if approach > 0.0 {
            let speed = along.length();
            leaving = if speed > friction * approach {
                along * (1.0 - friction * approach / speed)
            } else {
                DVec3::ZERO
            };
            let calm_along = calm + normal * calm_approach;
            // Sliding at the mean of the two velocities covers the same distance at any step rate.
            mean = if turn == 0 && contact.share == 0.0 {
                (leaving + calm_along) / 2.0
            } else {
                leaving
            };
            flight.calm_velocity = calm_along + carried;
            if let Some(crease) = crease(leaving, normal, resting_on) {
                leaving = crease * leaving.dot(crease);
                mean = leaving;
                flight.calm_velocity = leaving + carried;
            }
            resting_on = [Some(normal), resting_on[0]];
        }
        flight.velocity = leaving + carried;
        stride = (mean * flight.pace + carried) * flight.step_seconds;
        if contact.glides || contact.depth > skin / 16.0 {
            push += normal * (contact.depth - push.dot(normal));
        }
    }
    flight.position = obstacles[last_touched].carry(flight.position, flight.moment);
    flight.moment = flight.last_moment;
    Fate::Free
}

/// The direction that is left where sliding on one surface would run into another that the
/// particle rests on. In a corner of three it is zero.
fn crease(velocity: DVec3, normal: DVec3, resting_on: [Option<DVec3>; 2]) -> Option<DVec3> {
    let mut others = resting_on.into_iter().flatten();
    let blocking =
        others.clone().find(|other| velocity.dot(*other) < -1e-9 && other.dot(normal) < 0.999)?;
    let crease = normal.cross(blocking).normalize_or_zero();
    let is_corner = others.any(|other| crease.dot(other) * velocity.dot(crease) < -1e-9);
    Some(if is_corner { DVec3::ZERO } else { crease })
}

struct Found {
    index: usize,
    contact: Contact,
    /// Where the particle's center is, on the obstacle as it stands at the step's end.
    point: DVec3,
    skin: f64,
}

#[inline]
fn first_contact(
    flight: &Flight,
    path: DVec3,
    obstacles: &[Obstacle],
    radius: impl Fn(&Obstacle) -> f64,
) -> Option<Found> {
    let extent = flight.position.abs().max_element() + path.abs().max_element();
    let mut first: Option<Found> = None;
    for (index, obstacle) in obstacles.iter().enumerate() {
        let skin = skin(extent + obstacle.extent);
        let radius = if obstacle.response == Response::Cull {
            -2.0 * skin
        } else {
            radius(obstacle).max(0.0)
        };
        let (from, path) = match obstacle.is_moving() {
            false => (flight.position, path),
            true => {
                let from = obstacle.carry(flight.position, flight.moment);
                (from, obstacle.carry(flight.position + path, flight.last_moment) - from)
            }
        };
        if let Some(contact) = obstacle.sweep(from, path, Clearance { radius, skin })
            && contact.precedes(first.as_ref().map(|first| &first.contact))
        {
            first = Some(Found { index, contact, point: from + path * contact.share, skin });
        }
    }
    first
}
