//! A value as a graph file writes it.

use super::write::Quoted;
use std::fmt;

/// A value as it is written. The input decides what it means; see
/// [`Input::read`](crate::Input::read).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number.
    Number(f64),
    /// `true` or `false`.
    Bool(bool),
    /// A choice, a name, a path, a formula or a `#rrggbb` color.
    Text(String),
    /// A vector, a color, a key, or a list of those.
    List(Vec<Value>),
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// Writes the value as a graph file does.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // `-0` reads back as 0, and saving again must give the same bytes.
            Self::Number(0.0) => f.write_str("0"),
            Self::Number(number) if !(1e-7..1e15).contains(&number.abs()) => {
                write!(f, "{number:e}")
            }
            Self::Number(number) => write!(f, "{number}"),
            Self::Bool(flag) => write!(f, "{flag}"),
            Self::Text(text) => Quoted(text).fmt(f),
            Self::List(items) => {
                let is_tuple = matches!(items[..], [Self::Number(_), _, ..]);
                f.write_str(if is_tuple { "(" } else { "[" })?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str(if is_tuple { ")" } else { "]" })
            }
        }
    }
}
