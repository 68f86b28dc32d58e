//! Lists all of a system's particles as they are drawn, for the renderers that join or sum them.

use super::data::Particle;
use super::instance_data::{Buffers, WorldTransform};
use super::{Look, LookPass};
use crate::storage::row;

pub struct GatheredParticle {
    pub id: u32,
    pub drawn: Particle,
    /// The share of its lifetime that it has lived.
    pub life: f32,
}

/// Each particle that is born by the drawn moment, in the order of memory.
pub fn gather<'a>(
    buffers: &'a mut Buffers,
    pass: &'a LookPass<'a>,
    look: &Look,
) -> impl Iterator<Item = GatheredParticle> + use<'a> {
    let (instance, system) = (pass.instance, pass.system);
    let transform = WorldTransform::new(instance.drawn_pose(system));
    buffers.clear();
    pass.for_each_chunk(Some(look), false, |chunk| buffers.write(chunk, look, &transform));
    let (stored, rate) = (&instance.systems[system].particles, instance.plan.steps_per_second);
    let ids = stored.column(instance.codes[system].layout.id);
    let ages = stored.column(row::AGE).map(|age| age - pass.moment.back);
    let lives = ages.zip(stored.column(row::LIFETIME));
    ids.zip(buffers.particles.iter()).zip(lives).filter(|(_, (age, _))| *age >= -1e-4).map(
        move |((id, &drawn), (age, lifetime))| GatheredParticle {
            id: id.to_bits(),
            drawn,
            life: age / (lifetime * rate as f32).max(1e-6),
        },
    )
}
