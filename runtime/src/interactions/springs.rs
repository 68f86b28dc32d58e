//! Springs between particles that are next to each other by id: rope and cloth.

use super::apart;
use super::solver::{Pair, SolverBody, State};
use crate::compact_sort;
use emberwire_nodes::plan::Pinned;
use glam::Vec3;

/// The stiffness of a grid's diagonals, as a share of that of its threads. Cloth shears easily.
const SHEAR: f32 = 0.05;

pub(super) struct SpringSettings {
    /// `None` is a chain.
    pub columns: Option<u32>,
    /// N/m, between neighbors.
    pub stiffness: f32,
    /// N/m, between a particle and the next but one.
    pub bending: f32,
    /// N·s/m, along a spring between neighbors.
    pub damping: f32,
    /// Meters between neighbors at rest; 0 takes the distance between their homes.
    pub length: f32,
    pub pinned: Pinned,
}

struct Spring {
    ends: Pair,
    rest: f32,
    stiffness: f32,
    damping: f32,
}

#[derive(Default)]
pub(super) struct Springs {
    springs: Vec<Spring>,
    by_id: Vec<SpringEnd>,
}

#[derive(Clone, Copy)]
struct SpringEnd {
    id: u32,
    body: usize,
}

impl SpringSettings {
    /// Holds the pinned particles at their homes, which are the places of their births.
    pub fn pin(&self, bodies: &mut [SolverBody], home: impl Fn(&SolverBody) -> Vec3, seconds: f32) {
        let ids = || bodies.iter().map(|body| body.id);
        let (Some(first), Some(last)) = (ids().min(), ids().max()) else { return };
        // A chain is a grid of one column.
        let columns = self.columns.unwrap_or(1);
        for body in bodies {
            let (row, column) = (body.id / columns, body.id % columns);
            let (in_first_row, in_last_row) = (row == first / columns, row == last / columns);
            let at_side = column == 0 || column == columns - 1;
            let is_pinned = match (self.pinned, self.columns) {
                (Pinned::None, _) => false,
                (Pinned::First, _) | (Pinned::FirstColumn, None) => body.id == first,
                (Pinned::FirstRow, _) => in_first_row,
                (Pinned::FirstColumn, Some(_)) => column == 0,
                (Pinned::Ends, Some(_)) if first / columns < last / columns => {
                    in_first_row && at_side
                }
                (Pinned::Ends | Pinned::Corners, _) => (in_first_row || in_last_row) && at_side,
            };
            if is_pinned {
                body.clear = home(body);
                body.velocity = (body.clear - body.position) / seconds;
                (body.kick, body.drift) = (Vec3::ZERO, Vec3::ZERO);
                (body.inverse_mass, body.state) = (0.0, State::Moved);
            }
        }
    }
}

impl Springs {
    pub fn clear(&mut self) {
        self.springs.clear();
    }

    /// Adds the springs between the particles that are alive, so a death tears the cloth.
    pub fn connect(
        &mut self,
        settings: &SpringSettings,
        bodies: &mut [SolverBody],
        home: impl Fn(&SolverBody) -> Vec3,
    ) {
        let Self { springs, by_id } = self;
        by_id.clear();
        by_id.extend(
            bodies.iter().enumerate().map(|(body, &SolverBody { id, .. })| SpringEnd { id, body }),
        );
        compact_sort::by_key(by_id, |end| end.id);
        let columns = i64::from(settings.columns.unwrap_or(1));
        let SpringSettings { stiffness, bending, damping, .. } = *settings;
        // The threads come last, so that they are the best satisfied.
        for (across, down, stiffness, damping) in [
            (2, 0, bending, 0.0),
            (0, 2, bending, 0.0),
            (1, 1, stiffness * SHEAR, damping * SHEAR),
            (-1, 1, stiffness * SHEAR, damping * SHEAR),
            (1, 0, stiffness, damping),
            (0, 1, stiffness, damping),
        ] {
            if stiffness == 0.0 && damping == 0.0 {
                continue;
            }
            let mut others = by_id.iter().peekable();
            for end in by_id.iter() {
                let id = i64::from(end.id);
                if !(0..columns).contains(&(id % columns + across)) {
                    continue;
                }
                let wanted = id + across + down * columns;
                while others.next_if(|other| i64::from(other.id) < wanted).is_some() {}
                let Some(other) = others.peek().filter(|other| i64::from(other.id) == wanted)
                else {
                    continue;
                };
                let rest = match settings.length {
                    0.0 => home(&bodies[end.body]).distance(home(&bodies[other.body])),
                    length => length * ((across * across + down * down) as f32).sqrt(),
                };
                let ends = Pair::new(end.body, other.body);
                ends.wake(bodies);
                springs.push(Spring { ends, rest, stiffness, damping });
            }
        }
    }

    /// Gives each spring in turn one backward Euler step, which is stable at any stiffness.
    pub fn pull(&self, bodies: &mut [SolverBody], substep: f32) {
        let rate = 1.0 / substep;
        for &Spring { ends, rest, stiffness, damping } in &self.springs {
            let Some([a, b]) = ends.of(bodies) else { continue };
            let (along, length) = apart(b.position - a.position, [a.id, b.id]);
            let tension =
                stiffness * (length - rest) + damping * (b.velocity - a.velocity).dot(along);
            let give = (stiffness + damping * rate) * (a.inverse_mass + b.inverse_mass);
            let amount = along * (tension / (rate * rate + give));
            a.correct(amount, rate);
            b.correct(-amount, rate);
        }
    }
}
