//! The plan as a file.

use super::{PLAN_VERSION, Plan};
use crate::limits;

/// Why a plan cannot be read or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The text is not a plan.
    #[error("the plan is damaged at {0}; export it again from its graph")]
    Syntax(String),
    /// The plan has this version, which a later release wrote.
    #[error(
        "the plan has version {0}, from a newer Emberwire; this one reads up to {PLAN_VERSION}"
    )]
    Newer(u32),
    /// The plan contradicts itself.
    #[error("the plan is damaged: {0}; export it again from its graph")]
    Invalid(String),
    /// The plan has too much of something.
    #[error("the plan is past the limit of {limit} {what}")]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
}

impl Plan {
    /// Whether a text is a plan and not a graph, judged by its first field.
    pub fn is_plan(text: &str) -> bool {
        version_field(text).is_some()
    }

    /// Reads and validates a plan.
    pub fn from_ron(text: &str) -> Result<Self, PlanError> {
        check_length(text)?;
        let digits =
            version_field(text).and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
        if let Some(version) = digits.and_then(|digits| digits.parse().ok())
            && version > PLAN_VERSION
        {
            return Err(PlanError::Newer(version));
        }
        packed::reset_budget();
        let plan: Self =
            ron::from_str(text).map_err(|error| PlanError::Syntax(error.to_string()))?;
        plan.validate()?;
        Ok(plan)
    }

    /// The plan as text. It refuses a plan that would not load.
    pub fn to_ron(&self) -> Result<String, PlanError> {
        self.validate()?;
        let style = ron::ser::PrettyConfig::new().depth_limit(5).indentor(" ").new_line("\n");
        let mut text = ron::ser::to_string_pretty(self, style)
            .map_err(|error| PlanError::Invalid(error.to_string()))?;
        text.push('\n');
        check_length(&text)?;
        Ok(text)
    }
}

fn check_length(text: &str) -> Result<(), PlanError> {
    if text.len() > limits::FILE_BYTES {
        return Err(PlanError::Limit { what: "bytes", limit: limits::FILE_BYTES });
    }
    Ok(())
}

/// The text after `(plan_version:`, if that is how it begins.
fn version_field(mut text: &str) -> Option<&str> {
    for token in ["(", "plan_version", ":", ""] {
        loop {
            text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            if text.starts_with("//") {
                text = text.split_once('\n')?.1;
            } else if text.starts_with("/*") {
                text = text.split_once("*/")?.1;
            } else {
                break;
            }
        }
        text = text.strip_prefix(token)?;
    }
    Some(text)
}

/// Stores a long list of numbers as little-endian bytes, zlib-compressed, in base64.
pub(super) mod packed {
    use crate::limits;
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};
    use std::cell::Cell;

    thread_local! {
        /// What the plan being read may still unpack to, so that a small file cannot fill memory.
        static BUDGET: Cell<usize> = const { Cell::new(limits::MEDIA_BYTES) };
    }

    pub fn reset_budget() {
        BUDGET.set(limits::MEDIA_BYTES);
    }

    pub trait Element: Copy {
        fn write(self, bytes: &mut Vec<u8>);
        fn read(bytes: &[u8]) -> Self;
    }

    macro_rules! elements {
        ($($number:ty),*) => {$(
            impl Element for $number {
                fn write(self, bytes: &mut Vec<u8>) {
                    bytes.extend(self.to_le_bytes());
                }

                fn read(bytes: &[u8]) -> Self {
                    Self::from_le_bytes(std::array::from_fn(|index| bytes[index]))
                }
            }
        )*};
    }
    elements!(u8, u32, f32);

    pub fn serialize<S: Serializer, T: Element, const N: usize>(
        items: &[[T; N]],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::with_capacity(size_of_val(items));
        items.as_flattened().iter().for_each(|element| element.write(&mut bytes));
        let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 6);
        serializer.serialize_str(&BASE64_STANDARD.encode(compressed))
    }

    pub fn deserialize<'de, D: Deserializer<'de>, T: Element, const N: usize>(
        deserializer: D,
    ) -> Result<Vec<[T; N]>, D::Error> {
        let compressed =
            BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(D::Error::custom)?;
        let bytes =
            miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&compressed, BUDGET.get())
                .map_err(|_| {
                    let limit = limits::MEDIA_BYTES;
                    D::Error::custom(format!(
                        "packed data is corrupt, or past the limit of {limit} bytes"
                    ))
                })?;
        BUDGET.set(BUDGET.get().saturating_sub(bytes.len()));
        if !bytes.len().is_multiple_of(size_of::<[T; N]>()) {
            return Err(D::Error::custom("packed data is cut short"));
        }
        let item =
            |bytes: &[u8]| std::array::from_fn(|index| T::read(&bytes[index * size_of::<T>()..]));
        Ok(bytes.chunks_exact(size_of::<[T; N]>()).map(item).collect())
    }
}
