//! Takes the particles from their rows through the solver, and back.

use super::balls::{Contacts, Surface};
use super::solver::{self, Mover, State};
use super::springs::{Springs, Weave};
use super::{Interactions, Particle, each, number};
use crate::collision::{self, Obstacle};
use crate::machine::{CHUNK, Machine, Rows};
use crate::simd::finite_number;
use crate::simulation::{Attribute, Step, Storage, SystemCode, row};
use emberwire_nodes::plan::{Interaction, LARGEST, System};
use glam::Vec3;

/// The rows in which a step leaves what its replay needs. They are no part of the state.
#[derive(Clone, Copy)]
pub struct Notes {
    /// Three rows; see [`Mover::kick`].
    kick: usize,
    /// The largest `particle_radius` among the colliders for which it differs between particles.
    radius: usize,
}

impl Notes {
    pub const ROWS: usize = 4;

    /// `None` for a system that nothing constrains.
    pub fn new(system: &System, first_row: usize) -> Option<Self> {
        let is_needed = system.interactions.iter().any(Interaction::constrains);
        is_needed.then_some(Self { kick: first_row, radius: first_row + 3 })
    }

    pub fn before_forces(self, machine: &Machine<'_>) {
        let (velocities, kicks) =
            (machine.chunk.vector(row::VELOCITY), machine.chunk.vector(self.kick));
        (0..machine.count).for_each(|index| kicks.set(index, velocities.get(index)));
    }

    /// Comes before the collisions, while the step program's registers still hold.
    pub fn after_motion(self, machine: &Machine<'_>, code: &SystemCode) {
        let (velocities, kicks) =
            (machine.chunk.vector(row::VELOCITY), machine.chunk.vector(self.kick));
        (0..machine.count)
            .for_each(|index| kicks.set(index, velocities.get(index) - kicks.get(index)));

        let radii = machine.chunk.row(self.radius);
        radii.fill(machine.count, 0.0);
        for surface in code.surfaces.iter().filter(|surface| !surface.radius.is_uniform()) {
            let source = machine.source(surface.radius);
            (0..machine.count)
                .for_each(|index| radii.set(index, radii.get(index).max(source.get(index))));
        }
    }

    /// A collider that a particle hits or leans on has answered its forces already.
    pub fn touch(self, chunk: Rows<'_>, index: usize, normal: Vec3, is_hit: bool) {
        let kick = chunk.vector(self.kick).get(index);
        if is_hit || kick.dot(normal) < -0.1 * kick.length() {
            chunk.vector(self.kick).set(index, Vec3::ZERO);
        }
    }
}

#[derive(Default)]
pub(super) struct Replay {
    movers: Vec<Mover>,
    contacts: Contacts,
    springs: Springs,
}

impl Interactions {
    /// Corrects the step that the particles have just made.
    pub fn constrain(
        &mut self,
        system: &System,
        code: &SystemCode,
        step: &Step<'_>,
        obstacles: &[Obstacle],
        particles: &mut Storage,
    ) {
        let Some(notes) = code.layout.notes.filter(|_| particles.len() > 0) else { return };
        let Replay { movers, contacts, springs } = &mut self.replay;
        let seconds = step.seconds as f32;
        settle_homes(code, particles);
        movers.clear();
        movers.extend(
            each(particles)
                .zip(0..)
                .map(|(particle, slot)| mover(particle, slot, code, notes, seconds)),
        );

        let stored = &*particles;
        let home = |mover: &Mover| {
            Vec3::from_array(code.interactions.home.map(|home| match home {
                Attribute::Row(row) => stored.get(row, mover.slot as usize),
                Attribute::Constant(number) => number,
            }))
        };
        let weaves =
            || system.interactions.iter().filter_map(|interaction| weave(interaction, step));
        weaves().for_each(|weave| weave.pin(movers, home, seconds));
        contacts.clear();
        if let Some(surface) =
            system.interactions.iter().rev().find_map(|interaction| surface(interaction, step))
        {
            contacts.find(surface, movers, seconds);
        }
        springs.clear();
        weaves().for_each(|weave| springs.tie(&weave, movers, home));

        let slide = |mover: &Mover, from: Vec3, to: Vec3| {
            collision::slide(from.as_dvec3(), to.as_dvec3(), obstacles, |obstacle| {
                f64::from(match code.surfaces[obstacle.collider].radius {
                    radius if radius.is_uniform() => radius.uniform(step.shared),
                    _ => mover.clearance,
                })
            })
        };
        solver::solve(movers, contacts, springs, seconds, (!obstacles.is_empty()).then_some(slide));
        store(movers, code, particles);
    }
}

fn mover(
    particle: Particle<'_>,
    slot: u32,
    code: &SystemCode,
    notes: Notes,
    seconds: f32,
) -> Mover {
    let (start, end) = (particle.vector(code.layout.previous), particle.vector(row::POSITION));
    let velocity = particle.vector(row::VELOCITY);
    let is_stuck = code.layout.stuck.is_some_and(|stuck| particle.get(stuck) > 0.0);
    let kick = if is_stuck { Vec3::ZERO } else { particle.vector(notes.kick) };
    let drift = (end - start) / seconds - velocity;
    // A particle that slides along a wall has had its kick spread already, by going at its mean speed.
    let spread = (-drift.dot(kick) / kick.length_squared().max(1e-30)).clamp(0.0, 0.5);
    Mover {
        position: start,
        velocity,
        inverse_mass: if is_stuck { 0.0 } else { 1.0 / particle.mass(code) },
        radius: particle.attribute(code.interactions.size).abs() / 2.0,
        kick,
        drift: drift + kick * spread,
        clear: end,
        start,
        load: 0.0,
        clearance: particle.get(notes.radius),
        id: particle.id(code),
        slot,
        state: State::Alone,
    }
}

fn store(movers: &[Mover], code: &SystemCode, particles: &mut Storage) {
    let (stride, rows) = (particles.stride(), Rows::new(particles.rows_mut()));
    for mover in movers.iter().filter(|mover| mover.state == State::Moved) {
        let (first, index) = (mover.slot as usize / CHUNK * stride, mover.slot as usize % CHUNK);
        let is_stuck =
            code.layout.stuck.is_some_and(|stuck| rows.row(first + stuck).get(index) > 0.0);
        if !is_stuck && mover.position.is_finite() {
            rows.vector(first + row::POSITION).set(index, mover.position.map(finite_number));
            rows.vector(first + row::VELOCITY).set(index, mover.velocity.map(finite_number));
        }
    }
}

/// Particles that were born before an edit added their springs are at home where they are.
fn settle_homes(code: &SystemCode, particles: &mut Storage) {
    for (axis, home) in code.interactions.home.into_iter().enumerate() {
        let Attribute::Row(home) = home else { continue };
        for (rows, count) in particles.chunks_mut() {
            for index in 0..count {
                if rows[home].0[index] == LARGEST {
                    rows[home].0[index] = rows[row::POSITION + axis].0[index];
                }
            }
        }
    }
}

fn surface(interaction: &Interaction, step: &Step<'_>) -> Option<Surface> {
    let &Interaction::Balls { restitution, friction } = interaction else { return None };
    let [restitution, friction] =
        [restitution, friction].map(|operand| number(operand, step).max(0.0));
    Some(Surface { restitution: restitution.min(1.0), friction })
}

fn weave(interaction: &Interaction, step: &Step<'_>) -> Option<Weave> {
    let &Interaction::Springs { columns, stiffness, damping, bending, length, pinned } =
        interaction
    else {
        return None;
    };
    let [stiffness, damping, bending, length] =
        [stiffness, damping, bending, length].map(|operand| number(operand, step).max(0.0));
    Some(Weave { columns, stiffness, bending, damping, length, pinned })
}
