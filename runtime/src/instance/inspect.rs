//! Reads an instance's state: for games, tests and the editor.

use super::Instance;
use crate::ColliderShape;
use crate::draw::{
    Bounds, Channels, DrawTime, Drawable, LookChunk, LookPass, SizeAndColor, system_bounds,
};
use crate::machine::{self, Machine, Translator, uniform};
use crate::simd::random::hash_name;
use crate::simd::random::mix;
use crate::storage::{Attribute, CHUNK, Rows, row};
use emberwire_nodes::plan::{Form, Response, attribute_name};
use glam::Vec3;
use std::time::Duration;

/// The counts of one system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SystemStats<'a> {
    /// The id of its emitter.
    pub emitter: &'a str,
    /// The particles that live.
    pub alive: usize,
    /// All that were born, which is `alive` + `died`.
    pub born: u64,
    /// All that died or were cleared.
    pub died: u64,
    /// The births that were refused for want of capacity or budget.
    pub dropped: u64,
    /// How long its last step took, if [`Instance::set_timing`] is on.
    pub step_time: Duration,
}

/// A particle after the last step, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleState {
    /// The count of its system's births before it, modulo 2³².
    pub id: u32,
    /// In seconds.
    pub age: f32,
    /// In seconds.
    pub lifetime: f32,
    /// In meters.
    pub position: [f32; 3],
    /// In meters per second.
    pub velocity: [f32; 3],
    /// As its system's first renderer gets it.
    pub size: f32,
    /// As its system's first renderer gets it.
    pub color: [f32; 4],
}

/// All that is known of one particle, in the effect's space or in its parent's frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// Its attributes.
    pub attributes: Vec<NamedValue>,
    /// Its value on each wire that leads to its chain, named `node.output`. Only a plan that was
    /// compiled with probes has these.
    pub wires: Vec<NamedValue>,
}

/// A number, a vector or a color.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedValue {
    /// What it is.
    pub name: String,
    /// One, three or four numbers.
    pub components: Vec<f32>,
}

impl Instance {
    /// Its systems, parents first and otherwise in the order of the graph file.
    pub fn systems(&self) -> impl Iterator<Item = SystemStats<'_>> {
        self.systems.iter().zip(&self.effect.0.plan.systems).map(|(state, system)| SystemStats {
            emitter: &system.name,
            alive: state.particles.len(),
            born: state.born,
            died: state.born.saturating_sub(state.particles.len() as u64),
            dropped: state.dropped,
            step_time: state.step_time,
        })
    }

    /// A hash of the step count and the live particles. It ignores leftover time and the order in
    /// memory, and is the same wherever this version of the runtime plays the same inputs.
    pub fn state_hash(&self) -> u64 {
        let effect = &self.effect.0;
        let add = |hash: u64, bits: u64| mix(hash ^ bits).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut hash = self
            .playback
            .stepped
            .numbers()
            .iter()
            .fold(self.playback.steps, |hash, number| add(hash, (number + 0.0).to_bits()));
        for ((state, code), system) in
            self.systems.iter().zip(&effect.systems).zip(&effect.plan.systems)
        {
            let constants = system.constants.iter().fold(0, |hash, constant| {
                add(add(hash, hash_name(&constant.name)), constant.initial.to_bits().into())
            });
            let is_simulated =
                |row: &usize| !code.layout.heading.is_some_and(|rows| rows.contains(row));
            let mut sum = 0u64;
            for (rows, count) in state.particles.chunks() {
                let mut hashes = [constants; CHUNK];
                for row in (0..code.layout.kept).filter(is_simulated).chain([code.layout.id]) {
                    hashes
                        .iter_mut()
                        .zip(&rows[row].0[..count])
                        .for_each(|(hash, number)| *hash = add(*hash, number.to_bits().into()));
                }
                sum = hashes[..count].iter().fold(sum, |sum, &hash| sum.wrapping_add(hash));
            }
            hash = add(hash, sum);
            for frame in state.parents.iter().flat_map(|parents| &parents.frames) {
                hash = frame
                    .numbers()
                    .iter()
                    .fold(hash, |hash, number| add(hash, number.to_bits().into()));
            }
        }
        hash
    }

    /// The live particles of the system with this index, by id. It is empty if there is no such
    /// system. This is for tools: a game draws with [`draw`](Self::draw).
    pub fn particles(&self, system: usize) -> Vec<ParticleState> {
        let effect = &*self.effect.0;
        let Some(declared) = effect.plan.systems.get(system) else { return Vec::new() };
        let code = &effect.systems[system];
        let first = declared
            .renderers
            .iter()
            .position(|renderer| !matches!(renderer.form, Form::Glow { .. }));
        let look = first.map(|first| &effect.looks[system][first]);
        let plain_size = Attribute::of(declared, attribute_name::SIZE, 0.1);
        let plain = SizeAndColor {
            size: Channels::Rows([plain_size.into()]),
            color: Channels::Rows(code.color.map(Into::into)),
        };
        let size_color = look.map_or(plain, |look| look.size_color);

        let (pose, seconds) =
            (self.playback.stepped, 1.0 / f64::from(effect.plan.steps_per_second));
        let state = &self.systems[system];
        let mut particles = Vec::with_capacity(state.particles.len());
        let view = self.view();
        let lights = view.own_lights();
        let pass = LookPass {
            instance: &view,
            system,
            moment: DrawTime::LATEST,
            shared: &self.shared.end,
            lights: &lights,
            shadow: None,
            following: None,
        };
        pass.for_each_chunk(look, true, |chunk @ LookChunk { machine, .. }| {
            let first = particles.len();
            particles.extend((0..machine.count).map(|index| {
                let [mut position, mut velocity] =
                    [row::POSITION, row::VELOCITY].map(|row| machine.chunk.vector(row).get(index));
                let mut size = size_color.size.get(chunk, index)[0];
                if let Some((parents, frame)) =
                    state.parents.as_ref().zip(state.frame_of(&code.layout, first + index, 1.0))
                {
                    let record = parents.of_particle(&state.particles, &code.layout, first + index);
                    velocity = frame.vector(velocity)
                        + parents.velocity_at(record, position, 1.0, seconds);
                    position = frame.point(position);
                    size *= look.map_or(frame.scale().x.abs(), |_| 1.0);
                }
                ParticleState {
                    id: machine.id(index),
                    age: (f64::from(machine.chunk.row(row::AGE).get(index)) * seconds) as f32,
                    lifetime: machine.chunk.row(row::LIFETIME).get(index),
                    position: pose.point(position.as_dvec3()).as_vec3().into(),
                    velocity: pose.vector(velocity.as_dvec3()).as_vec3().into(),
                    size: size * pose.scale as f32,
                    color: size_color.color.get(chunk, index),
                }
            }));
        });
        particles.sort_unstable_by_key(|particle| particle.id);
        particles
    }

    /// The attributes of one live particle, and its values on the wires.
    pub fn inspect(&self, system: usize, id: u32) -> Option<Inspection> {
        let effect = &*self.effect.0;
        let (declared, code, storage) = (
            effect.plan.systems.get(system)?,
            &effect.systems[system],
            &self.systems[system].particles,
        );
        let place = storage.column(code.layout.id).position(|bits| bits.to_bits() == id)?;

        let mut attributes = vec![NamedValue { name: "id".into(), components: vec![id as f32] }];
        let stored = declared.attributes.iter().enumerate().map(|(row, attribute)| {
            let unit = if row == row::AGE { effect.plan.steps_per_second as f32 } else { 1.0 };
            (&attribute.name, storage.get(row, place) / unit)
        });
        let mut components: Vec<_> = stored
            .chain(declared.constants.iter().map(|constant| (&constant.name, constant.initial)))
            .collect();
        components.retain(|(name, _)| !name.starts_with('#'));
        components.sort_by_key(|(name, _)| {
            name.split_once('.')
                .and_then(|(_, part)| "xrygzba".find(part))
                .map_or(0, |place| place / 2)
        });
        for (component, number) in components {
            let name = component.split('.').next().unwrap_or(component);
            match attributes.iter_mut().find(|attribute| attribute.name == name) {
                Some(attribute) => attribute.components.push(number),
                None => attributes.push(NamedValue { name: name.into(), components: vec![number] }),
            }
        }

        let mut translator = Translator::new(code.layout.kept).program(&declared.probe, 0);
        let slots: Vec<Vec<_>> = declared
            .probes
            .iter()
            .map(|probe| probe.components.iter().map(|&operand| translator.slot(operand)).collect())
            .collect();
        let (probing, context) =
            (translator.finish(), self.view().context(system, &self.shared.end));
        let wires = machine::with_rows(code.layout.stride + probing.registers, |rows| {
            let (chunk, registers) = rows.split_at_mut(code.layout.stride);
            chunk
                .iter_mut()
                .enumerate()
                .for_each(|(row, numbers)| numbers.0[0] = storage.get(row, place));
            let machine = Machine {
                chunk: Rows::new(chunk),
                registers: Rows::new(registers),
                count: 1,
                context: &context,
            };
            machine.run(&probing);
            let wires = declared.probes.iter().zip(slots).map(|(probe, slots)| NamedValue {
                name: format!("{}.{}", probe.node, probe.output),
                components: slots.into_iter().map(|slot| machine.source(slot).get(0)).collect(),
            });
            wires.collect()
        });
        Some(Inspection { attributes, wires })
    }

    /// The present value of an output that is the same for all particles. Only a plan that was
    /// compiled with probes has these.
    pub fn wire_value(&self, node: &str, output: &str) -> Option<Vec<f64>> {
        let probe = self
            .effect
            .0
            .plan
            .probes
            .iter()
            .find(|probe| probe.node == node && probe.output == output)?;
        Some(probe.components.iter().map(|&operand| uniform(operand, &self.shared.end)).collect())
    }

    /// The colliders of its graph as they stand in the world, each once. Zones that kill and
    /// colliders in a parent's frame are left out.
    pub fn colliders(&self) -> impl Iterator<Item = ColliderShape> {
        let plan = &self.effect.0.plan;
        let mut shapes = Vec::new();
        for collider in plan
            .systems
            .iter()
            .filter(|system| system.frame().is_none())
            .flat_map(|system| &system.colliders)
            .filter(|collider| collider.response != Response::Cull)
        {
            let shape = ColliderShape::of(collider, plan, &self.shared.end, &self.playback.stepped);
            shapes.extend(shape.filter(|shape| !shapes.contains(shape)));
        }
        shapes.into_iter()
    }

    /// The box around the centers of its live particles, or `None` if there are none.
    pub fn bounds(&self) -> Option<Bounds> {
        let (mut min, mut max) = (Vec3::INFINITY, Vec3::NEG_INFINITY);
        for system in 0..self.systems.len() {
            if let Some(bounds) = system_bounds(&self.view(), system) {
                (min, max) = (min.min(bounds.min.into()), max.max(bounds.max.into()));
            }
        }
        (min.x <= max.x).then(|| Bounds { min: min.into(), max: max.into() })
    }
}
