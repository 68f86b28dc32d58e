//! The lights that stand in an effect.

use super::Operand;
use serde::{Deserialize, Serialize};

/// A light that stands in the effect. The operands are uniform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Light {
    Ambient { color: [Operand; 3] },
    Point { color: [Operand; 3], position: [Operand; 3], min_distance: Operand, falloff: Falloff },
    Sun { color: [Operand; 3], direction: [Operand; 3], casts_shadows: bool },
}

/// How a light weakens with distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Falloff {
    /// 1 / d²
    #[default]
    InverseSquare,
    /// 1
    None,
    /// 1 / d
    Inverse,
    /// 1 / d³
    InverseCube,
    /// 1 / √d
    InverseSqrt,
    /// 1 / ln(e + d)
    InverseLog,
}

impl Falloff {
    /// The factor at a distance above 0.
    #[inline]
    pub fn at(self, distance: f32) -> f32 {
        match self {
            Self::InverseSquare => 1.0 / (distance * distance),
            Self::None => 1.0,
            Self::Inverse => 1.0 / distance,
            Self::InverseCube => 1.0 / (distance * distance * distance),
            Self::InverseSqrt => 1.0 / distance.sqrt(),
            Self::InverseLog => 1.0 / libm::logf(std::f32::consts::E + distance),
        }
    }
}
