//! Lights, both the game's and the effects'.

use crate::error::{Result, item};
use crate::math::EwVec3;
use crate::pointers::{self, Growing};
use emberwire_runtime::{Falloff, LightCone, PointLight, SunLight};

/// How a light weakens with the distance d.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwFalloff {
    /// 1 / d^2
    InverseSquare = 0,
    /// 1
    None = 1,
    /// 1 / d
    Inverse = 2,
    /// 1 / d^3
    InverseCube = 3,
    /// 1 / sqrt(d)
    InverseSqrt = 4,
    /// 1 / ln(e + d)
    InverseLog = 5,
}

const FALLOFFS: [(EwFalloff, Falloff); 6] = [
    (EwFalloff::InverseSquare, Falloff::InverseSquare),
    (EwFalloff::None, Falloff::None),
    (EwFalloff::Inverse, Falloff::Inverse),
    (EwFalloff::InverseCube, Falloff::InverseCube),
    (EwFalloff::InverseSqrt, Falloff::InverseSqrt),
    (EwFalloff::InverseLog, Falloff::InverseLog),
];

/// A light that shines from a point.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwPointLight {
    pub size: usize,
    /// Where it is.
    pub position: EwVec3,
    /// Its red, green and blue, times its intensity.
    pub color: [f32; 3],
    /// Nearer than this, it gets no brighter.
    pub min_distance: f32,
    /// An EwFalloff.
    pub falloff: u32,
    /// Where a spot light of the game's points, or zero.
    pub axis: EwVec3,
    /// Degrees from that axis, at which it begins to fade.
    pub inner_angle: f32,
    /// And at which it ends.
    pub outer_angle: f32,
}

/// A light that shines along one direction.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwSunLight {
    pub size: usize,
    /// The way that the light travels.
    pub direction: EwVec3,
    /// Its red, green and blue, times its intensity.
    pub color: [f32; 3],
    /// Whether opaque and alpha particles keep it off solid surfaces.
    pub casts_shadows: bool,
}

unsafe impl Growing for EwPointLight {}
unsafe impl Growing for EwSunLight {}

impl EwPointLight {
    pub fn light(self) -> Result<PointLight> {
        let mut light = PointLight::new(self.position, self.color);
        light.min_distance = self.min_distance;
        light.falloff = item(&FALLOFFS, self.falloff as usize, "falloff")?.1;
        light.cone = (self.axis != EwVec3::default())
            .then(|| LightCone::new(self.axis, self.inner_angle, self.outer_angle));
        Ok(light)
    }
}

impl From<&PointLight> for EwPointLight {
    fn from(&PointLight { position, color, min_distance, falloff, .. }: &PointLight) -> Self {
        let falloff =
            FALLOFFS.iter().find(|pair| pair.1 == falloff).map_or(0, |pair| pair.0 as u32);
        Self { position: position.into(), color, min_distance, falloff, ..pointers::zeroed() }
    }
}

impl From<EwSunLight> for SunLight {
    fn from(given: EwSunLight) -> Self {
        let mut sun = Self::new(given.direction, given.color);
        sun.casts_shadows = given.casts_shadows;
        sun
    }
}

impl From<&SunLight> for EwSunLight {
    fn from(&SunLight { direction, color, casts_shadows, .. }: &SunLight) -> Self {
        Self { size: 0, direction: direction.into(), color, casts_shadows }
    }
}
