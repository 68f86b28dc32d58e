//! Collision response: takes one particle through a step, from contact to contact.

use super::manifold::{ContactManifold, ContactPlane};
use super::narrow_phase::{FirstContact, Sweeper, seen_from};
use super::obstacle::Obstacle;
use crate::geometry::ContactRule;
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// A touch slower than this, in m/s and without this step's forces, is rest.
pub const REST_SPEED: f64 = 0.05;
/// After this many contacts in a step, a particle stays at its last safe point.
pub(super) const MOST_CONTACTS: usize = 12;
/// After this many, only an overlap is a contact. On a turning surface, light pressure never ends.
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

/// One particle's motion through the rest of a step.
pub struct Trajectory {
    pub position: DVec3,
    /// In m/s: with this step's forces, and before them.
    pub velocity: DVec3,
    pub start_velocity: DVec3,
    /// The particle moves by velocity · pace · time.
    pub pace: f64,
    /// Where in the step it is, from 0 to 1, and where it stops.
    pub moment: f64,
    pub last_moment: f64,
    pub step_seconds: f64,
}

/// The coefficients of one particle against one collider.
pub struct ContactMaterial {
    pub restitution: f64,
    pub friction: f64,
}

pub struct Touch {
    /// The index of the obstacle.
    pub obstacle: usize,
    pub normal: DVec3,
    /// False for a resting contact.
    pub is_hit: bool,
}

pub enum Outcome {
    Free,
    /// To the obstacle of this index.
    Stuck(usize),
    Dead,
}

/// Moves a particle to the end of its trajectory. `touch` is called at each contact, before the
/// response, and may lower `last_moment`.
#[inline]
pub fn move_and_collide(
    trajectory: &mut Trajectory,
    obstacles: &[Obstacle],
    radius: impl Fn(&Obstacle) -> f64,
    material: impl Fn(&Obstacle) -> ContactMaterial,
    mut touch: impl FnMut(&mut Trajectory, Touch),
) -> Outcome {
    let sweeper = Sweeper { obstacles, radius };
    let mut path = trajectory.velocity * (trajectory.pace * trajectory.seconds_left());
    // The surfaces that it touches where it is, and its velocity before it met them.
    let (mut manifold, mut wanted) = (ContactManifold::default(), trajectory.velocity);
    // The speed that friction has taken in a slide since the step began, or `None` once that slide
    // has ended. The present manifold's share is counted apart.
    let (mut friction_loss, mut manifold_loss) = (Some(0.0), 0.0);
    let (mut carrier, mut may_depenetrate) = (None, true);
    for turn in 0..MOST_CONTACTS {
        let rule = if turn < LIGHT_CONTACTS { ContactRule::Pressure } else { ContactRule::Overlap };
        let found = sweeper.first_contact(trajectory, path, trajectory.last_moment, rule, |_| true);
        let found = found.map(|found| sweeper.confirm(trajectory, found));
        let Some(FirstContact { index, contact, point, skin, closing }) = found else {
            trajectory.position += path;
            trajectory.moment = trajectory.last_moment;
            return Outcome::Free;
        };
        let (obstacle, normal) = (&obstacles[index], contact.normal);
        let is_within = contact.depth > skin / 8.0 && !contact.glides;
        if is_within
            && obstacle.response == Response::Bounce
            && std::mem::take(&mut may_depenetrate)
        {
            sweeper.depenetrate(trajectory, contact);
            continue;
        }
        trajectory.moment += (trajectory.last_moment - trajectory.moment) * contact.share;
        trajectory.position = obstacle.carry_back(point, trajectory.moment);
        carrier = obstacle.is_moving().then_some(obstacle).or(carrier);

        let carried = (point - obstacle.carry_back(point, 0.0)) / trajectory.step_seconds;
        let (relative, unforced) =
            (trajectory.velocity - carried, trajectory.start_velocity - carried);
        let (approach, start_approach) = (-relative.dot(normal), -unforced.dot(normal));
        let bounces = approach > 0.0 && start_approach > REST_SPEED && !contact.glides;
        let is_hit = bounces || obstacle.response != Response::Bounce;
        touch(trajectory, Touch { obstacle: index, normal, is_hit });
        match obstacle.response {
            Response::Die | Response::Cull => return Outcome::Dead,
            Response::Stick => {
                trajectory.position = point + normal * contact.depth;
                trajectory.velocity = DVec3::ZERO;
                trajectory.moment = trajectory.last_moment;
                return Outcome::Stuck(index);
            }
            Response::Bounce => {}
        }

        let was_sliding =
            friction_loss.is_some_and(|friction_loss| friction_loss + manifold_loss > 0.0);
        if bounces || contact.share > 0.0 || contact.glides {
            manifold.clear();
            wanted = trajectory.velocity;
            let slides_on = !bounces && closing * contact.share <= skin;
            friction_loss = friction_loss
                .filter(|_| slides_on)
                .map(|friction_loss| friction_loss + manifold_loss);
        }
        manifold.add(ContactPlane { normal, speed: carried.dot(normal), distance: 0.0 });
        let ContactMaterial { restitution, friction } = material(obstacle);
        let mut mean;
        if bounces {
            // A step's velocity is that of its middle in flight, and of its end in a slide. Allowing
            // for that keeps an elastic ball's height, and lets one in a groove come to rest.
            let (gained, left) = (approach - start_approach, 1.0 - trajectory.moment);
            let rebound = match was_sliding {
                true => restitution * (approach - gained * left) - gained.max(0.0) * left,
                false => restitution * (approach + gained * (1.0 - 2.0 * left)),
            };
            let rebound = normal * rebound.max(0.0) + carried;
            trajectory.velocity = (relative + normal * approach) * (1.0 - friction) + rebound;
            trajectory.start_velocity =
                (unforced + normal * start_approach) * (1.0 - friction) + rebound;
            (wanted, mean) = (trajectory.velocity, trajectory.velocity);
        } else {
            let (Some(free), Some(unforced)) =
                (manifold.velocity(wanted), manifold.velocity(trajectory.start_velocity))
            else {
                trajectory.velocity = DVec3::ZERO;
                break;
            };
            let speed = free.distance(carried);
            manifold_loss = (friction * free.distance(wanted)).min(speed);
            trajectory.velocity = match manifold_loss < speed {
                true => carried + (free - carried) * (1.0 - manifold_loss / speed),
                false => carried,
            };
            (trajectory.start_velocity, mean) = (unforced, trajectory.velocity);
            // Sliding at the mean of the two velocities covers the same distance at any step rate.
            if let Some(friction_loss) = friction_loss {
                let most = MOST_CORRECTION * (friction_loss + manifold_loss);
                mean += (unforced - trajectory.velocity).clamp_length_max(most) / 2.0;
            }
        }

        path = ((mean - carried) * trajectory.pace + carried) * trajectory.seconds_left();
        let [_, seen] = seen_from(obstacle, trajectory, path, trajectory.last_moment);
        let depth = if contact.glides || is_within { contact.depth } else { 0.0 };
        manifold.set_last_distance(depth + (path - seen).dot(normal));
        let Some(allowed) = manifold.path(path) else { break };
        path = allowed;
    }
    if let Some(carrier) = carrier {
        sweeper.ride(trajectory, carrier);
    }
    trajectory.moment = trajectory.last_moment;
    Outcome::Free
}

impl Trajectory {
    #[inline]
    fn seconds_left(&self) -> f64 {
        (self.last_moment - self.moment) * self.step_seconds
    }
}
