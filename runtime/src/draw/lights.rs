//! The lights that stand in an effect, and the choice of those that shade it.

use super::instance_data::{Buffers, WorldTransform};
use super::particle_lights::Cloud;
use super::{DrawTime, InstanceView, Look, LookPass};
use crate::machine::{uniform, uniforms};
use crate::simd::{LANES, finite_number};
use crate::{Falloff, Lights, PointLight, SunLight};
use emberwire_nodes::plan::{Form, Light, Renderer};
use glam::{DVec3, Vec3};

/// No more than this shade one instance: those that are brightest at its origin.
const MOST_SHADING: usize = 32;

impl PointLight {
    #[inline]
    pub(super) fn at(&self, place: Vec3) -> Vec3 {
        let distance = place.distance(self.position.into()).max(self.min_distance).max(1e-6);
        let share = self.cone.map_or(1.0, |cone| cone.share(place - Vec3::from(self.position)));
        Vec3::from(self.color) * self.falloff.at(distance) * share
    }
}

impl Lights {
    pub(crate) fn clear(&mut self) {
        self.ambient = [0.0; 3];
        self.points.clear();
        self.suns.clear();
    }

    /// The light that a `lit` node has everywhere.
    pub(super) fn steady(&self) -> Vec3 {
        Vec3::from(self.ambient) + self.suns.iter().map(|sun| Vec3::from(sun.color)).sum::<Vec3>()
    }

    /// The light that arrives at a place, as a `lit` node has it.
    pub(super) fn at(&self, place: Vec3) -> Vec3 {
        self.steady() + self.points.iter().map(|light| light.at(place)).sum::<Vec3>()
    }

    /// Replaces these lights with the sum of two sets, and keeps those that are brightest at
    /// `place`.
    pub(super) fn gather(&mut self, sets: [&Self; 2], place: Vec3) {
        self.ambient = (Vec3::from(sets[0].ambient) + Vec3::from(sets[1].ambient)).into();
        self.suns.clear();
        self.suns.extend(sets.into_iter().flat_map(|set| &set.suns));
        self.points.clear();
        self.points.extend(sets.into_iter().flat_map(|set| &set.points));
        if self.points.len() > MOST_SHADING {
            let brightness = |light: &PointLight| {
                Vec3::from(light.color).element_sum()
                    * light
                        .falloff
                        .at(place.distance(light.position.into()).max(light.min_distance).max(1.0))
            };
            self.points.select_nth_unstable_by(MOST_SHADING, |a, b| {
                brightness(b).total_cmp(&brightness(a))
            });
            self.points.truncate(MOST_SHADING);
        }
    }
}

/// Makes the lights of `emit_light` nodes, in memory that is reused.
#[derive(Clone, Debug, Default)]
pub struct ParticleLights {
    buffers: Buffers,
    cloud: Cloud,
}

impl ParticleLights {
    /// The bytes that the last node needed.
    pub fn bytes_used(&self) -> usize {
        self.cloud.bytes_used()
    }

    fn add(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        lights: &mut Vec<PointLight>,
    ) {
        let Form::Glow { count, intensity, by_age } = renderer.form else { return };
        let (Self { buffers, cloud }, pose) = (self, pass.instance.drawn_pose(pass.system));
        let transform = WorldTransform::new(pose);
        cloud.clear();
        pass.for_each_chunk(Some(look), false, |chunk| {
            buffers.particles.clear();
            buffers.write(chunk, look, &transform);
            buffers.particles.grow(chunk.machine.blocks() * LANES - chunk.machine.count);
            cloud.add(chunk, &buffers.particles);
        });
        // Light grows with size³ and falls with distance², so a scaled effect needs 1 / scale.
        let intensity = (uniform(intensity, pass.shared).max(0.0) / pose.scale) as f32;
        cloud.sum_into_lights(pass.instance.level, count, by_age, intensity, lights);
    }
}

impl InstanceView<'_> {
    /// Adds its standing lights. The ambient light and the suns of several instances do not add up:
    /// the brightest hold, or every further explosion would brighten the whole world.
    pub(super) fn add_lights(&self, shared: &[f64], lights: &mut Lights) {
        let pose = &self.playback.placed;
        let stored = |vector: DVec3| vector.as_vec3().map(finite_number);
        let (mut ambient, others) = (Vec3::ZERO, lights.suns.len());
        for light in &self.plan.lights {
            match *light {
                Light::Ambient { color } => ambient += stored(uniforms(color, shared).into()),
                Light::Sun { color, direction, casts_shadows } => {
                    let direction = pose.rotation * DVec3::from(uniforms(direction, shared));
                    let sun =
                        SunLight::new(stored(direction), stored(uniforms(color, shared).into()));
                    lights.suns.push(SunLight { casts_shadows, ..sun });
                }
                Light::Point { color, position, min_distance, falloff } => {
                    // Distances grow with the scale, so the color does by the inverse of the falloff.
                    let dimming = if falloff == Falloff::InverseLog {
                        1.0
                    } else {
                        falloff.at(pose.scale as f32)
                    };
                    lights.points.push(PointLight {
                        position: stored(pose.point(uniforms(position, shared).into())).into(),
                        color: stored(DVec3::from(uniforms(color, shared)) / f64::from(dimming))
                            .into(),
                        min_distance: finite_number(
                            (uniform(min_distance, shared) * pose.scale) as f32,
                        ),
                        falloff,
                        cone: None,
                    });
                }
            }
        }
        lights.ambient = ambient.max(lights.ambient.into()).into();
        let brightness =
            |suns: &[SunLight]| suns.iter().flat_map(|sun| sun.color).map(f32::abs).sum::<f32>();
        let is_brighter = brightness(&lights.suns[others..]) > brightness(&lights.suns[..others]);
        lights.suns.drain(if is_brighter { 0..others } else { others..lights.suns.len() });
    }

    pub(super) fn has_glow(&self) -> bool {
        self.looks.iter().flatten().any(|look| look.kind.is_none())
    }

    /// Adds the lights that its particles give. Those particles are shaded by `lights` alone, so
    /// that no glow feeds on itself.
    pub(super) fn add_glows(
        &self,
        moment: DrawTime,
        shared: &[f64],
        lights: &Lights,
        particle_lights: &mut ParticleLights,
        glows: &mut Vec<PointLight>,
    ) {
        for (system, (declared, looks)) in self.plan.systems.iter().zip(self.looks).enumerate() {
            if self.systems[system].particles.len() == 0 {
                continue;
            }
            let pass = LookPass { lights, ..LookPass::new(self, system, moment, shared) };
            for (renderer, look) in declared.renderers.iter().zip(looks) {
                particle_lights.add(&pass, renderer, look, glows);
            }
        }
    }

    /// Its lights after the last step.
    pub(crate) fn own_lights(&self) -> Lights {
        let mut lights = Lights::default();
        self.add_lights(self.shared, &mut lights);
        let (memory, mut glows) = (&mut ParticleLights::default(), Vec::new());
        self.add_glows(DrawTime::LATEST, self.shared, &lights, memory, &mut glows);
        lights.points.append(&mut glows);
        lights
    }
}
