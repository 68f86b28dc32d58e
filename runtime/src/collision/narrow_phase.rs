//! The narrow phase: sweeps one particle's path against all obstacles.

use super::manifold::{ContactManifold, ContactPlane};
use super::obstacle::Obstacle;
use super::trajectory::{MOST_CONTACTS, Trajectory, skin};
use crate::geometry::{Clearance, Contact, ContactRule};
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// A path's start and displacement relative to an obstacle, which is then taken to stand still at
/// its place at the step's end. The path ends at the moment `until`.
#[inline]
pub fn seen_from(
    obstacle: &Obstacle,
    trajectory: &Trajectory,
    path: DVec3,
    until: f64,
) -> [DVec3; 2] {
    if !obstacle.is_moving() {
        return [trajectory.position, path];
    }
    let from = obstacle.carry(trajectory.position, trajectory.moment);
    [from, obstacle.carry(trajectory.position + path, until) - from]
}

pub struct FirstContact {
    pub index: usize,
    pub contact: Contact,
    /// Where the particle's center is, on the obstacle as it stands at the step's end.
    pub point: DVec3,
    pub skin: f64,
    /// How far the whole path goes against the normal.
    pub closing: f64,
}

/// The obstacles, and how far one particle stays from each.
pub struct Sweeper<'a> {
    pub obstacles: &'a [Obstacle],
    pub radius: &'a dyn Fn(&Obstacle) -> f64,
}

impl Sweeper<'_> {
    #[inline]
    pub fn first_contact(
        &self,
        trajectory: &Trajectory,
        path: DVec3,
        until: f64,
        rule: ContactRule,
        counts: impl Fn(&Obstacle) -> bool,
    ) -> Option<FirstContact> {
        let extent = trajectory.position.abs().max_element() + path.abs().max_element();
        let mut first: Option<FirstContact> = None;
        for (index, obstacle) in
            self.obstacles.iter().enumerate().filter(|(_, obstacle)| counts(obstacle))
        {
            let skin = skin(extent + obstacle.extent);
            let (radius, rule) = match obstacle.response {
                Response::Cull => (-2.0 * skin, ContactRule::Presence),
                _ => ((self.radius)(obstacle).max(0.0), rule),
            };
            let [from, path] = seen_from(obstacle, trajectory, path, until);
            if let Some(contact) = obstacle.sweep(from, path, Clearance { radius, skin, rule })
                && contact.precedes(first.as_ref().map(|first| &first.contact))
            {
                let (point, closing) = (from + path * contact.share, -path.dot(contact.normal));
                first = Some(FirstContact { index, contact, point, skin, closing });
            }
        }
        first
    }

    /// Checks the path to a contact against the other obstacles, and gives the earliest contact.
    /// Each sweep takes the path to be straight in its own obstacle's frame, so with a turning
    /// obstacle the others have checked a slightly different path.
    #[inline]
    pub fn confirm(&self, trajectory: &Trajectory, mut found: FirstContact) -> FirstContact {
        if self.obstacles.len() == 1 || !self.obstacles.iter().any(Obstacle::bends_paths) {
            return found;
        }
        for _ in 0..MOST_CONTACTS {
            let (obstacle, share) = (&self.obstacles[found.index], found.contact.share);
            let until = trajectory.moment + (trajectory.last_moment - trajectory.moment) * share;
            let way = obstacle.carry_back(found.point, until) - trajectory.position;
            let is_other = |other: &Obstacle| share > 0.0 && !std::ptr::eq(other, obstacle);
            let Some(earlier) =
                self.first_contact(trajectory, way, until, ContactRule::Overlap, is_other)
            else {
                break;
            };
            found = earlier;
            found.contact.share *= share;
        }
        found
    }

    /// Pushes a particle out of a surface that it overlaps, in no time and through no other
    /// surface.
    #[cold]
    pub fn depenetrate(&self, trajectory: &mut Trajectory, mut contact: Contact) {
        let mut manifold = ContactManifold::default();
        for _ in 0..MOST_CONTACTS {
            manifold.add(ContactPlane {
                normal: contact.normal,
                speed: 0.0,
                distance: contact.depth,
            });
            let Some(push) = manifold.path(DVec3::ZERO) else { return };
            let blocking = self.first_contact(
                trajectory,
                push,
                trajectory.moment,
                ContactRule::Approach,
                is_solid,
            );
            trajectory.position +=
                push * blocking.as_ref().map_or(1.0, |found| found.contact.share);
            let next = blocking.filter(|found| found.contact.share == 0.0).or_else(|| {
                manifold.clear();
                let repels = |obstacle: &Obstacle| obstacle.response == Response::Bounce;
                self.first_contact(
                    trajectory,
                    DVec3::ZERO,
                    trajectory.moment,
                    ContactRule::Overlap,
                    repels,
                )
            });
            let Some(next) = next else { return };
            contact = next.contact;
        }
    }

    /// Moves a particle with an obstacle for the rest of the step, but through none that stands still.
    #[cold]
    pub fn ride(&self, trajectory: &mut Trajectory, carrier: &Obstacle) {
        let path = carrier.carry(trajectory.position, trajectory.moment) - trajectory.position;
        let stands = |obstacle: &Obstacle| is_solid(obstacle) && !obstacle.is_moving();
        let blocking = self.first_contact(trajectory, path, 1.0, ContactRule::Approach, stands);
        trajectory.position += path * blocking.map_or(1.0, |found| found.contact.share);
    }
}

fn is_solid(obstacle: &Obstacle) -> bool {
    obstacle.response != Response::Cull
}
