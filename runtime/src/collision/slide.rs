//! Moves a particle that something other than its velocity pushes, such as another particle.

use super::obstacle::Obstacle;
use super::trajectory::skin;
use crate::geometry::{Clearance, Contact, ContactRule};
use emberwire_nodes::plan::Response;
use glam::DVec3;

/// After this many contacts, a particle stays at its last safe point.
const MOST_CONTACTS: usize = 4;

pub struct Reached {
    pub position: DVec3,
    /// Whether the particle has met something that kills or holds it. It should keep its velocity,
    /// so that the next step finds that hit.
    pub is_caught: bool,
}

/// Goes from a safe point toward another, along the obstacles as they stand at the step's end.
pub fn slide(
    from: DVec3,
    to: DVec3,
    obstacles: &[Obstacle],
    radius: impl Fn(&Obstacle) -> f64,
) -> Reached {
    let mut reached = Reached { position: from, is_caught: false };
    let (mut path, mut last_normal) = (to - from, DVec3::ZERO);
    let extent = from.abs().max_element() + path.abs().max_element();
    for _ in (0..MOST_CONTACTS).take_while(|_| to.is_finite()) {
        let mut first: Option<Contact> = None;
        let mut response = Response::Bounce;
        for obstacle in obstacles.iter().filter(|obstacle| obstacle.response != Response::Cull) {
            let clearance = Clearance {
                rule: ContactRule::Overlap,
                radius: radius(obstacle).max(0.0),
                skin: skin(extent + obstacle.extent),
            };
            let contact = obstacle.sweep(reached.position, path, clearance);
            if contact.is_some_and(|contact| contact.precedes(first.as_ref())) {
                (first, response) = (contact, obstacle.response);
            }
        }
        let Some(Contact { share, normal, depth, .. }) = first else {
            reached.position += path;
            break;
        };
        reached.position += path * share;
        reached.is_caught |= response != Response::Bounce;
        path *= 1.0 - share;
        path -= normal * path.dot(normal).min(0.0);
        // Sliding on this surface would run into the last one, so only their crease is left.
        if let Some(crease) =
            normal.cross(last_normal).try_normalize().filter(|_| path.dot(last_normal) < 0.0)
        {
            path = crease * path.dot(crease);
        }
        path += normal * (depth - path.dot(normal)).max(0.0);
        last_normal = normal;
    }
    reached
}
