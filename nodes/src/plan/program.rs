//! Operations, and the flat programs made of them.

use serde::{Deserialize, Serialize};

/// Where an operation or a system reads a number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operand {
    Constant(f64),
    /// A result of [`Plan::shared`](super::Plan::shared). A birth program reads it at the exact
    /// time of each birth.
    Shared(u32),
    Register(u32),
    /// An index into [`System::attributes`](super::System::attributes).
    Attribute(u32),
    /// A result of [`System::kept`](super::System::kept).
    Kept(u32),
    /// A number of the event that caused a birth; see [`event_slot`](super::event_slot).
    Event(u32),
    /// The seconds of this step that the particle lives through: less than a step for a newborn.
    Span,
    /// Birth programs only.
    Spawn(SpawnValue),
}

/// What a newborn knows of those born with it: in one burst, or for one event. A steady emitter's
/// particles are each born alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum SpawnValue {
    /// Its place among them, from 0.
    Index,
    /// How many were to be born, those that found no room included.
    Count,
    /// The parent's id, or the serial number of the game's event or of the burst, modulo 2²⁴.
    Group,
}

impl Operand {
    pub const ZERO: Self = Self::Constant(0.0);
    pub const ONE: Self = Self::Constant(1.0);

    /// Whether all particles read the same number.
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Shared(_))
    }
}

impl Default for Operand {
    fn default() -> Self {
        Self::ZERO
    }
}

/// What an operation computes. Truth is 1, falsehood 0, and any number but 0 counts as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    /// 0 where the divisor is 0.
    Divide,
    Minimum,
    Maximum,
    Less,
    Equal,
    /// The second input where the first is true, otherwise the third.
    Select,
    Absolute,
    Floor,
    /// 0 below 0.
    SquareRoot,
    Sine,
    Cosine,
    /// Of y and x.
    ArcTangent,
    /// 0 where there is no finite real result.
    Power,
    /// Natural; 0 at and below 0.
    Logarithm,
    /// Shared only: seconds since the effect began.
    Time,
    /// Shared only: one component of a parameter.
    Parameter(u32),
    /// Shared only: the effect's place in the world, as position (3), rotation (4) and scale.
    Placement,
    /// The particle's id, modulo this number; 0 leaves it whole.
    Id(u32),
    /// Uniform in [0, 1), from the seed, this stream and the particle's id.
    Random(u32),
    /// Like `Random`, but drawn anew in every step.
    StepRandom(u32),
    /// Uniform in [0, 1), from the seed, this stream and the 32 bits of the input. Never shared.
    Hash(u32),
    /// Shared only: uniform in [0, 1), from the seed, this stream and the 64 bits of the input.
    /// A file spells it `Hash`, in the shared list.
    #[serde(skip)]
    SharedHash(u32),
    /// Gradient noise at a point, within about ±1. It repeats every [`NOISE_PERIOD`].
    Noise(u32),
    /// The curl of three such noises.
    Curl(u32),
    /// Every channel of a curve, at the input.
    Curve(u32),
    /// From three uniform numbers, a point of a mesh (uniform by area) and its normal.
    MeshPoint(u32),
    /// Step programs only. From a point and a reach, the normal of the nearest of the system's
    /// colliders and the distance to it; no normal and the reach, if none is that near.
    NearestSurface,
    /// Look programs only: the red, green and blue light that arrives at a point.
    Light,
    /// Look programs only: a point of the particle's [`Frame`](super::Frame), in the effect's space.
    FramePoint,
    /// Look programs only: that frame's quaternion.
    FrameRotation,
    /// Look programs only: that frame's factors along its axes.
    FrameScale,
    /// At a point: the distance to the nearest of one random point in each unit cube, the distance to
    /// the next nearest, and a number in [0, 1) for the nearest. It repeats as noise does.
    Cells(u32),
    /// From u and v, the color that one of [`Plan::samplers`](super::Plan::samplers) reads.
    Texture(u32),
    /// Shared only: 1 until the game stops the effect's emitters, and then 0.
    Emitting,
}

/// The distance along any axis after which noise repeats. Scrolling wraps at it, in f64.
pub const NOISE_PERIOD: f64 = 768.0;

/// No stored number is larger than this, so that squares stay finite in f32.
pub const LARGEST: f32 = 1e15;

impl Function {
    /// Those that [`apply`](Self::apply) defines. Every other evaluator is tested against it.
    pub const ARITHMETIC: &[Self] = {
        use Function::*;
        &[
            Add, Subtract, Multiply, Divide, Minimum, Maximum, Less, Equal, Select, Absolute,
            Floor, SquareRoot, Sine, Cosine, ArcTangent, Power, Logarithm,
        ]
    };

    pub fn reads_frame(self) -> bool {
        matches!(self, Self::FramePoint | Self::FrameRotation | Self::FrameScale)
    }

    pub fn input_count(self) -> usize {
        use Function::*;
        match self {
            Time | Parameter(_) | Placement | Emitting | Id(_) | Random(_) | StepRandom(_) => 0,
            FrameRotation | FrameScale => 0,
            Absolute | Floor | SquareRoot | Sine | Cosine | Logarithm => 1,
            Hash(_) | SharedHash(_) | Curve(_) => 1,
            Add | Subtract | Multiply | Divide | Minimum | Maximum | Less | Equal => 2,
            ArcTangent | Power | Texture(_) => 2,
            Select | Noise(_) | Curl(_) | Cells(_) | MeshPoint(_) | Light | FramePoint => 3,
            NearestSurface => 4,
        }
    }

    /// The number of results; 0 for a curve that does not exist.
    pub fn output_count(self, curves: &[super::Curve]) -> usize {
        match self {
            Self::Curl(_) | Self::Cells(_) | Self::Light | Self::FramePoint | Self::FrameScale => 3,
            Self::NearestSurface | Self::FrameRotation | Self::Texture(_) => 4,
            Self::MeshPoint(_) => 6,
            Self::Placement => 8,
            Self::Curve(curve) => curves.get(curve as usize).map_or(0, super::Curve::channels),
            _ => 1,
        }
    }

    /// The plain meaning of an arithmetic function; `None` for the others.
    #[inline]
    pub fn apply(self, [a, b, c]: [f64; 3]) -> Option<f64> {
        let either = |condition: bool, yes: f64, no: f64| if condition { yes } else { no };
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => either(b == 0.0, 0.0, a / b),
            Self::Minimum => either(a < b, a, b),
            Self::Maximum => either(a > b, a, b),
            Self::Less => f64::from(a < b),
            Self::Equal => f64::from(a == b),
            Self::Select => either(a == 0.0, c, b),
            Self::Absolute => a.abs(),
            Self::Floor => a.floor(),
            Self::SquareRoot => either(a > 0.0, a, 0.0).sqrt(),
            Self::Sine => libm::sin(a),
            Self::Cosine => libm::cos(a),
            Self::ArcTangent => libm::atan2(a, b),
            Self::Power => Some(libm::pow(a, b)).filter(|power| power.is_finite()).unwrap_or(0.0),
            Self::Logarithm => either(a > 0.0, libm::log(a), 0.0),
            _ => return None,
        };
        Some(either(result.is_nan(), 0.0, result.clamp(-1e30, 1e30)))
    }
}

/// A function, its inputs, and the registers of its results. No result shares a register with an
/// input. A shared operation lists no registers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredOperation", into = "StoredOperation")]
pub struct Operation {
    pub function: Function,
    pub inputs: Vec<Operand>,
    pub outputs: Vec<u32>,
}

type StoredOperation = (Function, Vec<Operand>, Vec<u32>);

impl From<StoredOperation> for Operation {
    fn from((function, inputs, outputs): StoredOperation) -> Self {
        Self { function, inputs, outputs }
    }
}

impl From<Operation> for StoredOperation {
    fn from(operation: Operation) -> Self {
        (operation.function, operation.inputs, operation.outputs)
    }
}

/// The stored form of [`Plan::shared`](super::Plan::shared), in which `Hash` means
/// [`Function::SharedHash`].
pub(super) mod stored_shared {
    use super::{Function, Operation};
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(shared: &[Operation], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(shared.iter().cloned().map(|operation| match operation.function {
            Function::SharedHash(stream) => {
                Operation { function: Function::Hash(stream), ..operation }
            }
            _ => operation,
        }))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Operation>, D::Error> {
        let mut shared = Vec::<Operation>::deserialize(from)?;
        for operation in &mut shared {
            if let Function::Hash(stream) = operation.function {
                operation.function = Function::SharedHash(stream);
            }
        }
        Ok(shared)
    }
}

/// Operations that run over particles, and then the stores.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Program {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub operations: Vec<Operation>,
    /// Done in order. A store makes its number finite.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stores: Vec<Store>,
}

impl Program {
    pub fn is_empty(&self) -> bool {
        self.operations.is_empty() && self.stores.is_empty()
    }

    pub fn register_count(&self) -> usize {
        let registers = self.operations.iter().flat_map(|operation| &operation.outputs);
        registers.max().map_or(0, |&last| last as usize + 1)
    }
}

/// Writes a number to an attribute, or in the `kept` program to a kept value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Store {
    pub to: u32,
    pub from: Operand,
}
