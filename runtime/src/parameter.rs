//! The values that a game sets on an effect.

/// An exposed parameter of an effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter<'a> {
    /// What [`Instance::set`](crate::Instance::set) calls it.
    pub name: &'a str,
    /// What it is until it is set. This is also its type.
    pub default: ParameterValue,
    /// The low end of its slider. It does not clamp.
    pub min: f64,
    /// The high end of its slider. It does not clamp.
    pub max: f64,
    /// Sets it without a search by name.
    pub handle: ParameterHandle,
}

/// Names a parameter without a string. It stays valid when the effect is swapped for one that has
/// a parameter of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParameterHandle {
    /// Where it was in the effect that made the handle.
    pub(crate) index: u32,
    pub(crate) name_hash: u64,
}

/// The value of a parameter. A number fits all three types, and a vector and a color fit each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParameterValue {
    /// A number.
    Number(f64),
    /// A vector.
    Vector([f64; 3]),
    /// Linear red, green and blue, and straight alpha.
    Color([f64; 4]),
}

impl ParameterValue {
    pub(crate) fn from_components(components: &[f64]) -> Self {
        match *components {
            [x, y, z] => Self::Vector([x, y, z]),
            [red, green, blue, alpha] => Self::Color([red, green, blue, alpha]),
            _ => Self::Number(components.first().copied().unwrap_or(0.0)),
        }
    }

    /// Writes it to the components of a parameter.
    pub(crate) fn write(self, name: &str, components: &mut [f64]) -> Result<(), NameError> {
        let widened = match self {
            Self::Number(number) => [number, number, number, 1.0],
            _ if components.len() == 1 => return Err(NameError::TakesNumber(name.into())),
            Self::Vector([x, y, z]) => [x, y, z, 1.0],
            Self::Color(color) => color,
        };
        if !widened.iter().all(|number| number.is_finite()) {
            return Err(NameError::NotFinite(name.into()));
        }
        let largest = f64::from(emberwire_nodes::plan::LARGEST);
        components
            .iter_mut()
            .zip(widened)
            .for_each(|(component, number)| *component = number.clamp(-largest, largest));
        Ok(())
    }
}

macro_rules! conversions {
    ($($type:ty => |$value:ident| $conversion:expr,)*) => {$(
        impl From<$type> for ParameterValue {
            fn from($value: $type) -> Self {
                $conversion
            }
        }
    )*};
}

conversions! {
    f64 => |number| Self::Number(number),
    f32 => |number| Self::Number(number.into()),
    i32 => |number| Self::Number(number.into()),
    u32 => |number| Self::Number(number.into()),
    bool => |flag| Self::Number(flag.into()),
    [f64; 3] => |vector| Self::Vector(vector),
    [f32; 3] => |vector| Self::Vector(vector.map(f64::from)),
    [f64; 4] => |color| Self::Color(color),
    [f32; 4] => |color| Self::Color(color.map(f64::from)),
    glam::Vec3 => |vector| vector.to_array().into(),
    glam::Vec4 => |color| color.to_array().into(),
}

/// Why a parameter was not set, or an event not fired. The instance is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// The effect has no such parameter.
    #[error("the effect has no parameter {name:?}; it has {}", list(known))]
    #[non_exhaustive]
    UnknownParameter {
        /// The name asked for.
        name: String,
        /// The names that it has.
        known: Vec<String>,
    },
    /// The effect has no such game event.
    #[error("the effect has no game event {name:?}; it has {}", list(known))]
    #[non_exhaustive]
    UnknownEvent {
        /// The name asked for.
        name: String,
        /// The names that it has.
        known: Vec<String>,
    },
    /// The handle names a parameter that the effect does not have.
    #[error("the handle is of a parameter that this effect does not have")]
    UnknownHandle,
    /// The parameter of this name is a number, and was given a vector or a color.
    #[error("the parameter {0:?} takes a number, not a vector or a color")]
    TakesNumber(String),
    /// The parameter or the event of this name was given NaN or infinity.
    #[error("{0:?} was given a number that is not finite")]
    NotFinite(String),
}

fn list(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { names.join(", ") }
}
