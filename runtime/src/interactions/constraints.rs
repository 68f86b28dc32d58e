//! Copies particles from their rows into the constraint solver, and the results back.

use super::ball_contacts::{BallMaterial, Contacts};
use super::solver::{self, SolverBody, State};
use super::springs::{SpringSettings, Springs};
use super::{InteractionCode, Interactions, Particle, StepInputs, each, number};
use crate::collision::{self, Obstacle};
use crate::machine::Machine;
use crate::simd::finite_number;
use crate::storage::{Attribute, CHUNK, Rows, SolverRows, Storage, row};
use emberwire_nodes::plan::{Interaction, LARGEST, System};
use glam::Vec3;

impl SolverRows {
    pub fn before_forces(self, machine: &Machine<'_>) {
        let (velocities, kicks) =
            (machine.chunk.vector(row::VELOCITY), machine.chunk.vector(self.kick));
        (0..machine.count).for_each(|index| kicks.set(index, velocities.get(index)));
    }

    /// Comes before the collisions, while the step program's registers still hold.
    pub fn after_motion(self, machine: &Machine<'_>, code: &InteractionCode) {
        let (velocities, kicks) =
            (machine.chunk.vector(row::VELOCITY), machine.chunk.vector(self.kick));
        (0..machine.count)
            .for_each(|index| kicks.set(index, velocities.get(index) - kicks.get(index)));

        let radii = machine.chunk.row(self.radius);
        radii.fill(machine.count, 0.0);
        for &radius in code.radii.iter().filter(|radius| !radius.is_uniform()) {
            let source = machine.source(radius);
            (0..machine.count)
                .for_each(|index| radii.set(index, radii.get(index).max(source.get(index))));
        }
    }

    /// Clears the kick of a particle that hits or leans on a collider, since the contact has
    /// cancelled it.
    pub fn touch(self, chunk: Rows<'_>, index: usize, normal: Vec3, is_hit: bool) {
        let kick = chunk.vector(self.kick).get(index);
        if is_hit || kick.dot(normal) < -0.1 * kick.length() {
            chunk.vector(self.kick).set(index, Vec3::ZERO);
        }
    }
}

#[derive(Default)]
pub(super) struct Constraints {
    bodies: Vec<SolverBody>,
    contacts: Contacts,
    springs: Springs,
}

impl Interactions {
    /// Corrects the step that the particles have just made.
    pub fn constrain(
        &mut self,
        system: &System,
        code: &InteractionCode,
        step: &StepInputs<'_>,
        obstacles: &[Obstacle],
        particles: &mut Storage,
    ) {
        let Some(solver_rows) = code.layout.solver_rows.filter(|_| particles.len() > 0) else {
            return;
        };
        let Constraints { bodies, contacts, springs } = &mut self.constraints;
        let seconds = step.seconds as f32;
        settle_homes(code, particles);
        bodies.clear();
        bodies.extend(
            each(particles)
                .zip(0..)
                .map(|(particle, slot)| solver_body(particle, slot, code, solver_rows, seconds)),
        );

        let stored = &*particles;
        let home = |body: &SolverBody| {
            Vec3::from_array(code.home.map(|home| match home {
                Attribute::Row(row) => stored.get(row, body.slot as usize),
                Attribute::Constant(number) => number,
            }))
        };
        let all_settings = || {
            system.interactions.iter().filter_map(|interaction| spring_settings(interaction, step))
        };
        all_settings().for_each(|settings| settings.pin(bodies, home, seconds));
        contacts.clear();
        if let Some(material) = system
            .interactions
            .iter()
            .rev()
            .find_map(|interaction| ball_material(interaction, step))
        {
            contacts.find(material, bodies, seconds);
        }
        springs.clear();
        all_settings().for_each(|settings| springs.connect(&settings, bodies, home));

        let slide = |body: &SolverBody, from: Vec3, to: Vec3| {
            collision::slide(from.as_dvec3(), to.as_dvec3(), obstacles, |obstacle| {
                f64::from(match code.radii[obstacle.collider] {
                    radius if radius.is_uniform() => radius.uniform(step.shared),
                    _ => body.clearance,
                })
            })
        };
        solver::solve(bodies, contacts, springs, seconds, (!obstacles.is_empty()).then_some(slide));
        store(bodies, code, particles);
    }
}

fn solver_body(
    particle: Particle<'_>,
    slot: u32,
    code: &InteractionCode,
    solver_rows: SolverRows,
    seconds: f32,
) -> SolverBody {
    let (start, end) = (particle.vector(code.layout.previous), particle.vector(row::POSITION));
    let velocity = particle.vector(row::VELOCITY);
    let is_stuck = code.layout.stuck.is_some_and(|stuck| particle.get(stuck) > 0.0);
    let kick = if is_stuck { Vec3::ZERO } else { particle.vector(solver_rows.kick) };
    let drift = (end - start) / seconds - velocity;
    // A particle that slides along a wall has had its kick spread already, by going at its mean speed.
    let spread = (-drift.dot(kick) / kick.length_squared().max(1e-30)).clamp(0.0, 0.5);
    SolverBody {
        position: start,
        velocity,
        inverse_mass: if is_stuck { 0.0 } else { 1.0 / particle.mass(code) },
        radius: particle.attribute(code.size).abs() / 2.0,
        kick,
        drift: drift + kick * spread,
        clear: end,
        start,
        load: 0.0,
        clearance: particle.get(solver_rows.radius),
        id: particle.id(code),
        slot,
        state: State::Alone,
    }
}

fn store(bodies: &[SolverBody], code: &InteractionCode, particles: &mut Storage) {
    let (stride, rows) = (particles.stride(), Rows::new(particles.rows_mut()));
    for body in bodies.iter().filter(|body| body.state == State::Moved) {
        let (first, index) = (body.slot as usize / CHUNK * stride, body.slot as usize % CHUNK);
        let is_stuck =
            code.layout.stuck.is_some_and(|stuck| rows.row(first + stuck).get(index) > 0.0);
        if !is_stuck && body.position.is_finite() {
            rows.vector(first + row::POSITION).set(index, body.position.map(finite_number));
            rows.vector(first + row::VELOCITY).set(index, body.velocity.map(finite_number));
        }
    }
}

/// Particles that were born before an edit added their springs are at home where they are.
fn settle_homes(code: &InteractionCode, particles: &mut Storage) {
    for (axis, home) in code.home.into_iter().enumerate() {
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

fn ball_material(interaction: &Interaction, step: &StepInputs<'_>) -> Option<BallMaterial> {
    let &Interaction::Balls { restitution, friction } = interaction else { return None };
    let [restitution, friction] =
        [restitution, friction].map(|operand| number(operand, step).max(0.0));
    Some(BallMaterial { restitution: restitution.min(1.0), friction })
}

fn spring_settings(interaction: &Interaction, step: &StepInputs<'_>) -> Option<SpringSettings> {
    let &Interaction::Springs { columns, stiffness, damping, bending, length, pinned } =
        interaction
    else {
        return None;
    };
    let [stiffness, damping, bending, length] =
        [stiffness, damping, bending, length].map(|operand| number(operand, step).max(0.0));
    Some(SpringSettings { columns, stiffness, bending, damping, length, pinned })
}
