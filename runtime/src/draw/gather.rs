//! Lists all of a system's particles as they are drawn, for the renderers that join or sum them.

use super::data::Particle;
use super::instance_data::{Buffers, WorldTransform};
use super::{Look, LookPass};
use crate::machine::Machine;
use crate::storage::row;

pub struct GatheredParticle {
    /// Its place in memory.
    pub index: usize,
    pub id: u32,
    pub drawn: Particle,
    /// The share of its lifetime that it has lived.
    pub life: f32,
}

/// Each particle that is born by the drawn moment, in the order of memory. `visit` may read
/// more of each chunk.
pub fn gather<'a, F: FnMut(&Machine<'_>)>(
    buffers: &'a mut Buffers,
    pass: &'a LookPass<'a>,
    look: &Look,
    mut visit: F,
) -> impl Iterator<Item = GatheredParticle> + use<'a, F> {
    let (instance, system) = (pass.instance, pass.system);
    let transform = WorldTransform::new(instance.drawn_pose(system));
    let numbers = look.slots.as_ref().and_then(|slots| slots.writer(pass));
    buffers.clear();
    pass.for_each_chunk(Some(look), false, |chunk| {
        buffers.write(chunk, look, &transform);
        numbers.iter().for_each(|numbers| numbers.write(&chunk.machine, &mut buffers.numbers));
        visit(&chunk.machine);
    });
    let (stored, rate) = (&instance.systems[system].particles, instance.plan.steps_per_second);
    let ids = stored.column(instance.codes[system].layout.id);
    let ages = stored.column(row::AGE).map(|age| age - pass.moment.back);
    let lives = ages.zip(stored.column(row::LIFETIME));
    ids.zip(buffers.particles.iter())
        .zip(lives)
        .enumerate()
        .filter(|(_, (_, (age, _)))| *age >= -1e-4)
        .map(move |(index, ((id, &drawn), (age, lifetime)))| GatheredParticle {
            index,
            id: id.to_bits(),
            drawn,
            life: age / (lifetime * rate as f32).max(1e-6),
        })
}
