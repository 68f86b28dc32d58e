//! Follows one particle through a step, from contact to contact, in f64.

use super::manifold::{ContactManifold, ContactPlane};
use super::narrow_phase::{FirstContact, Sweeper, seen_from};
use super::obstacle::Obstacle;
use super::response::{Approach, ContactMaterial, REST_SPEED, Slide};
use crate::geometry::ContactRule;
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// After this many contacts in a step, a particle stays at its last safe point.
pub(super) const MOST_CONTACTS: usize = 12;
/// After this many, only an overlap is a contact. On a turning surface, light pressure never ends.
const LIGHT_CONTACTS: usize = 4;

/// The gap kept to surfaces: a tenth of a millimeter, and several roundings of an f32 coordinate.
pub const SKIN: f64 = 1e-4;
pub const SKIN_PER_METER: f64 = 5e-7;

#[inline]
pub(super) fn skin(extent: f64) -> f64 {
    SKIN + SKIN_PER_METER * extent
}

/// One particle's motion through the rest of a step.
#[derive(Clone, Copy)]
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

pub struct Touch {
    /// The index of the obstacle.
    pub obstacle: usize,
    pub normal: DVec3,
    /// False for a resting contact.
    pub is_hit: bool,
}

pub enum Outcome {
    /// It has met nothing, and the trajectory is as it was.
    Untouched,
    Free,
    /// To the obstacle of this index.
    Stuck(usize),
    Dead,
}

/// Moves a particle to the end of its trajectory. `touch` is called at each contact, before the
/// response, and may lower `last_moment`. Only an obstacle that `may_be_first` can be the first.
#[inline]
pub fn move_and_collide(
    trajectory: &mut Trajectory,
    obstacles: &[Obstacle],
    radius: impl Fn(&Obstacle) -> f64,
    may_be_first: impl Fn(&Obstacle) -> bool,
    material: impl Fn(&Obstacle) -> ContactMaterial<f64>,
    mut touch: impl FnMut(&mut Trajectory, Touch),
) -> Outcome {
    let sweeper = Sweeper { obstacles, radius: &radius };
    let mut path = trajectory.velocity * (trajectory.pace * trajectory.seconds_left());
    // The surfaces that it touches where it is, and its velocity before it met them.
    let (mut manifold, mut wanted) = (ContactManifold::default(), trajectory.velocity);
    // The speed that friction has taken in a slide since the step began, or `None` once that slide
    // has ended. The present manifold's share is counted apart.
    let (mut friction_loss, mut manifold_loss) = (Some(0.0), 0.0);
    let (mut carrier, mut may_depenetrate) = (None, true);
    for turn in 0..MOST_CONTACTS {
        let rule = if turn < LIGHT_CONTACTS { ContactRule::Pressure } else { ContactRule::Overlap };
        let counts = |obstacle: &Obstacle| turn > 0 || may_be_first(obstacle);
        let found = sweeper.first_contact(trajectory, path, trajectory.last_moment, rule, counts);
        let found = found.map(|found| sweeper.confirm(trajectory, found));
        let Some(FirstContact { index, contact, point, skin, closing }) = found else {
            if turn == 0 {
                return Outcome::Untouched;
            }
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
        let material = material(obstacle);
        let mean;
        if bounces {
            let left = 1.0 - trajectory.moment;
            let rebound = material.rebound(Approach {
                speed: approach,
                start_speed: start_approach,
                left,
                was_sliding,
            });
            let bounced = |along: DVec3| material.bounce(along, normal, rebound) + carried;
            trajectory.velocity = bounced(relative + normal * approach);
            trajectory.start_velocity = bounced(unforced + normal * start_approach);
            (wanted, mean) = (trajectory.velocity, trajectory.velocity);
        } else {
            let (Some(free), Some(unforced)) =
                (manifold.velocity(wanted), manifold.velocity(trajectory.start_velocity))
            else {
                trajectory.velocity = DVec3::ZERO;
                break;
            };
            let Slide { velocity, loss } = material.slide(free - carried, free.distance(wanted));
            manifold_loss = loss;
            (trajectory.velocity, trajectory.start_velocity) = (carried + velocity, unforced);
            mean = match friction_loss {
                Some(earlier) => {
                    carried + Slide { velocity, loss: earlier + loss }.mean(unforced - carried)
                }
                None => trajectory.velocity,
            };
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
    /// Whether a straight path from where it is, until a moment, meets an obstacle that `counts`.
    pub fn is_blocked(
        &self,
        to: DVec3,
        until: f64,
        obstacles: &[Obstacle],
        radius: impl Fn(&Obstacle) -> f64,
        counts: impl Fn(&Obstacle) -> bool,
    ) -> bool {
        let sweeper = Sweeper { obstacles, radius: &radius };
        sweeper
            .first_contact(self, to - self.position, until, ContactRule::Pressure, counts)
            .is_some()
    }

    #[inline]
    fn seconds_left(&self) -> f64 {
        (self.last_moment - self.moment) * self.step_seconds
    }
}
