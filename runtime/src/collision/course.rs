//! Sweeps one particle's path against all obstacles.

use super::corner::{Corner, Wall};
use super::obstacle::Obstacle;
use super::travel::{Flight, MOST_CONTACTS, skin};
use crate::geometry::{Clearance, Contact, Notice};
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// The start and the course of a path that ends at a moment, about an obstacle as it stands at the
/// step's end.
#[inline]
pub fn seen_from(obstacle: &Obstacle, flight: &Flight, path: DVec3, until: f64) -> [DVec3; 2] {
    if !obstacle.is_moving() {
        return [flight.position, path];
    }
    let from = obstacle.carry(flight.position, flight.moment);
    [from, obstacle.carry(flight.position + path, until) - from]
}

pub struct Found {
    pub index: usize,
    pub contact: Contact,
    /// Where the particle's center is, on the obstacle as it stands at the step's end.
    pub point: DVec3,
    pub skin: f64,
    /// How far the whole path goes against the normal.
    pub closing: f64,
}

/// The obstacles, and how far one particle stays from each.
pub struct Course<'a, R> {
    pub obstacles: &'a [Obstacle],
    pub radius: R,
}

impl<R: Fn(&Obstacle) -> f64> Course<'_, R> {
    #[inline]
    pub fn first_contact(
        &self,
        flight: &Flight,
        path: DVec3,
        until: f64,
        notice: Notice,
        counts: impl Fn(&Obstacle) -> bool,
    ) -> Option<Found> {
        let extent = flight.position.abs().max_element() + path.abs().max_element();
        let mut first: Option<Found> = None;
        for (index, obstacle) in
            self.obstacles.iter().enumerate().filter(|(_, obstacle)| counts(obstacle))
        {
            let skin = skin(extent + obstacle.extent);
            let (radius, notice) = match obstacle.response {
                Response::Cull => (-2.0 * skin, Notice::Presence),
                _ => ((self.radius)(obstacle).max(0.0), notice),
            };
            let [from, path] = seen_from(obstacle, flight, path, until);
            if let Some(contact) = obstacle.sweep(from, path, Clearance { radius, skin, notice })
                && contact.precedes(first.as_ref().map(|first| &first.contact))
            {
                let (point, closing) = (from + path * contact.share, -path.dot(contact.normal));
                first = Some(Found { index, contact, point, skin, closing });
            }
        }
        first
    }

    /// Each obstacle takes a path for straight as seen from itself. Where one turns, the way to a
    /// contact is thus not quite the one that the others have checked, so they check it too.
    #[inline]
    pub fn confirm(&self, flight: &Flight, mut found: Found) -> Found {
        if self.obstacles.len() == 1 || !self.obstacles.iter().any(Obstacle::bends_paths) {
            return found;
        }
        for _ in 0..MOST_CONTACTS {
            let (obstacle, share) = (&self.obstacles[found.index], found.contact.share);
            let until = flight.moment + (flight.last_moment - flight.moment) * share;
            let way = obstacle.carry_back(found.point, until) - flight.position;
            let is_other = |other: &Obstacle| share > 0.0 && !std::ptr::eq(other, obstacle);
            let Some(earlier) = self.first_contact(flight, way, until, Notice::Overlap, is_other)
            else {
                break;
            };
            found = earlier;
            found.contact.share *= share;
        }
        found
    }

    /// Takes a particle out of a surface, in no time and through no other, as far as it can.
    #[cold]
    pub fn get_clear(&self, flight: &mut Flight, mut contact: Contact) {
        let mut corner = Corner::default();
        for _ in 0..MOST_CONTACTS {
            corner.add(Wall { normal: contact.normal, speed: 0.0, way: contact.depth });
            let Some(push) = corner.path(DVec3::ZERO) else { return };
            let blocking =
                self.first_contact(flight, push, flight.moment, Notice::Approach, is_solid);
            flight.position += push * blocking.as_ref().map_or(1.0, |found| found.contact.share);
            let next = blocking.filter(|found| found.contact.share == 0.0).or_else(|| {
                corner.clear();
                let repels = |obstacle: &Obstacle| obstacle.response == Response::Bounce;
                self.first_contact(flight, DVec3::ZERO, flight.moment, Notice::Overlap, repels)
            });
            let Some(next) = next else { return };
            contact = next.contact;
        }
    }

    /// Moves a particle with an obstacle for the rest of the step, but through none that stands still.
    #[cold]
    pub fn ride(&self, flight: &mut Flight, carrier: &Obstacle) {
        let path = carrier.carry(flight.position, flight.moment) - flight.position;
        let stands = |obstacle: &Obstacle| is_solid(obstacle) && !obstacle.is_moving();
        let blocking = self.first_contact(flight, path, 1.0, Notice::Approach, stands);
        flight.position += path * blocking.map_or(1.0, |found| found.contact.share);
    }
}

fn is_solid(obstacle: &Obstacle) -> bool {
    obstacle.response != Response::Cull
}
