//! Reads a written value as what an input takes.

use super::{Curve, CurveKey, Gradient, GradientKey, Input, PortType};
use crate::{Value, limits, names};

/// A value as its input understands it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting {
    /// A number.
    Number(f64),
    /// A vector.
    Vector([f64; 3]),
    /// Linear, with straight alpha.
    Color([f64; 4]),
    /// A switch.
    Bool(bool),
    /// A choice as the catalogue spells it, a name, a formula or a path.
    Text(String),
    /// A curve.
    Curve(Curve),
    /// A gradient.
    Gradient(Gradient),
    /// A list of places.
    Points(Vec<[f64; 3]>),
}

/// Why an input cannot take a value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say what the fields are")]
pub enum SettingError {
    #[error("expected {expected}, but found {found}")]
    WrongType { expected: &'static str, found: String },
    #[error("{found:?} is not one of {choices}{hint}")]
    UnknownChoice { found: String, choices: String, hint: String },
    #[error("{found} is below the limit of {limit}")]
    TooSmall { found: Value, limit: Value },
    #[error("{found} is above the limit of {limit}")]
    TooLarge { found: Value, limit: Value },
    #[error("has {0} keys, above the limit of {limit}", limit = limits::KEYS)]
    TooManyKeys(usize),
    #[error("takes a wire, not a value")]
    NeedsWire,
}

impl From<&Setting> for Value {
    fn from(setting: &Setting) -> Self {
        match setting {
            Setting::Number(number) => (*number).into(),
            Setting::Vector(vector) => (*vector).into(),
            Setting::Color(color) => (*color).into(),
            Setting::Bool(flag) => (*flag).into(),
            Setting::Text(text) => text.as_str().into(),
            Setting::Curve(curve) => {
                let key = |key: &CurveKey| match key.slopes {
                    Some([arriving, leaving]) => [key.t, key.value, arriving, leaving].into(),
                    None => [key.t, key.value].into(),
                };
                Self::List(curve.keys.iter().map(key).collect())
            }
            Setting::Gradient(gradient) => {
                let key = |key: &GradientKey| Self::List(vec![key.t.into(), key.color.into()]);
                Self::List(gradient.keys.iter().map(key).collect())
            }
            Setting::Points(points) => {
                Self::List(points.iter().map(|&point| point.into()).collect())
            }
        }
    }
}

impl Input {
    /// What a written value means to this input.
    pub fn read(&self, value: &Value) -> Result<Setting, SettingError> {
        check_size(value)?;
        let (setting, expected) = match (self.port_type, value) {
            (PortType::Particles | PortType::Event | PortType::Material, _) => {
                return Err(SettingError::NeedsWire);
            }
            (PortType::Choice, Value::Text(word)) => return self.choose(word),
            (PortType::Choice, _) => (None, "a choice in quotes"),
            (PortType::Number, _) => (number(value).map(Setting::Number), "a number"),
            (PortType::Vector, _) => {
                (vector(value).map(Setting::Vector), "a vector such as (0, 1, 0)")
            }
            (PortType::Color, _) => {
                (color(value).map(Setting::Color), "a color such as (1, 0.5, 0, 1) or \"#ff8800\"")
            }
            (PortType::Any, _) => (any(value), "a number, a vector or a color"),
            (PortType::Bool, Value::Bool(flag)) => (Some(Setting::Bool(*flag)), ""),
            (PortType::Bool, _) => (None, "true or false"),
            (PortType::Curve, _) => (curve(value), "a curve such as [(0, 1), (1, 0)]"),
            (PortType::Gradient, _) => {
                (gradient(value), "a gradient such as [(0, (1, 1, 1, 1)), (1, \"#ff000000\")]")
            }
            (PortType::Points, _) => {
                (each(value, triple).map(Setting::Points), "points such as [(0, 0, 0), (1, 0, 0)]")
            }
            (_, Value::Text(text)) => (Some(Setting::Text(text.clone())), ""),
            _ => (None, "text in quotes"),
        };
        let setting = setting.ok_or_else(|| wrong_type(expected, value))?;
        match &setting {
            Setting::Number(number) if self.whole && number.fract() != 0.0 && !self.wirable => {
                return Err(wrong_type("a whole number", value));
            }
            Setting::Number(number) => check_limits(*number, self.limits)?,
            Setting::Vector(vector) => {
                vector.iter().try_for_each(|&number| check_limits(number, self.limits))?;
            }
            _ => {}
        }
        Ok(setting)
    }

    fn choose(&self, word: &str) -> Result<Setting, SettingError> {
        match self.choices.iter().find(|choice| names::same(choice, word)) {
            Some(&choice) => Ok(Setting::Text(choice.into())),
            None => Err(SettingError::UnknownChoice {
                found: word.into(),
                choices: self.choices.join(", "),
                hint: names::hint(word, self.choices.iter().copied()),
            }),
        }
    }
}

fn wrong_type(expected: &'static str, value: &Value) -> SettingError {
    let mut found = value.to_string();
    if let Some((cut, _)) = found.char_indices().nth(60) {
        found.replace_range(cut.., "…");
    }
    if has_extra_whole_numbers(value) {
        found.push_str(" (a decimal comma splits a number in two: write 0.5, not 0,5)");
    }
    SettingError::WrongType { expected, found }
}

/// Whether a tuple has a length that no type has, and could be numbers split at their commas.
fn has_extra_whole_numbers(value: &Value) -> bool {
    let Value::List(items) = value else { return false };
    let whole = |item: &Value| matches!(item, Value::Number(number) if number.fract() == 0.0);
    let is_split =
        |items: &[Value], fits: &[usize]| !fits.contains(&items.len()) && items.iter().all(whole);
    let is_split_key = |item: &Value| match item {
        Value::List(key) => is_split(key, &[0, 1, 2, 4]) || has_extra_whole_numbers(item),
        _ => false,
    };
    is_split(items, &[0, 1, 3, 4])
        || matches!(
            &items[..],
            [Value::Number(_), Value::Number(_), Value::List(_) | Value::Text(_)]
        )
        || items.iter().any(is_split_key)
}

fn check_limits(number: f64, [low, high]: [f64; 2]) -> Result<(), SettingError> {
    if number < low {
        Err(SettingError::TooSmall { found: number.into(), limit: low.into() })
    } else if number > high {
        Err(SettingError::TooLarge { found: number.into(), limit: high.into() })
    } else {
        Ok(())
    }
}

fn check_size(value: &Value) -> Result<(), SettingError> {
    match value {
        Value::Number(number) if !number.is_finite() => Err(wrong_type("a finite number", value)),
        Value::Number(number) => check_limits(*number, [-LARGEST, LARGEST]),
        Value::List(items) if items.len() > limits::KEYS => {
            Err(SettingError::TooManyKeys(items.len()))
        }
        Value::List(items) => items.iter().try_for_each(check_size),
        _ => Ok(()),
    }
}

/// The runtime stores nothing larger.
const LARGEST: f64 = 1e15;

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => Some(*number),
        Value::Bool(flag) => Some(f64::from(*flag)),
        _ => None,
    }
}

fn each<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    match value {
        Value::List(items) if !items.is_empty() => items.iter().map(read).collect(),
        _ => None,
    }
}

fn triple(value: &Value) -> Option<[f64; 3]> {
    each(value, number)?.try_into().ok()
}

fn vector(value: &Value) -> Option<[f64; 3]> {
    color(value).map(|[x, y, z, _]| [x, y, z])
}

fn color(value: &Value) -> Option<[f64; 4]> {
    Some(match any(value)? {
        Setting::Number(gray) => [gray, gray, gray, 1.0],
        Setting::Vector([red, green, blue]) => [red, green, blue, 1.0],
        Setting::Color(color) => color,
        _ => return None,
    })
}

fn any(value: &Value) -> Option<Setting> {
    match value {
        Value::Text(text) => hex_color(text).map(Setting::Color),
        Value::List(_) => match each(value, number)?[..] {
            [x, y, z] => Some(Setting::Vector([x, y, z])),
            [red, green, blue, alpha] => Some(Setting::Color([red, green, blue, alpha])),
            _ => None,
        },
        _ => number(value).map(Setting::Number),
    }
}

fn hex_color(text: &str) -> Option<[f64; 4]> {
    let digits = text.trim().strip_prefix('#')?;
    if !matches!(digits.len(), 6 | 8) || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let channel = |index: usize| {
        let byte =
            digits.get(2 * index..2 * index + 2).and_then(|pair| u8::from_str_radix(pair, 16).ok());
        f64::from(byte.unwrap_or(255)) / 255.0
    };
    let linear = |srgb: f64| {
        if srgb <= 0.04045 { srgb / 12.92 } else { libm::pow((srgb + 0.055) / 1.055, 2.4) }
    };
    Some([linear(channel(0)), linear(channel(1)), linear(channel(2)), channel(3)])
}

fn curve(value: &Value) -> Option<Setting> {
    if let Value::Number(level) = value {
        return Some(Setting::Curve(Curve::through(&[[0.0, *level]])));
    }
    let mut keys = each(value, |key| match each(key, number)?[..] {
        [t, value] => Some(CurveKey { t, value, slopes: None }),
        [t, value, arriving, leaving] => {
            Some(CurveKey { t, value, slopes: Some([arriving, leaving]) })
        }
        _ => None,
    })?;
    keys.sort_by(|a, b| a.t.total_cmp(&b.t));
    Some(Setting::Curve(Curve { keys }))
}

fn gradient(value: &Value) -> Option<Setting> {
    let mut keys = each(value, |key| match key {
        Value::List(pair) if pair.len() == 2 => {
            Some(GradientKey { t: number(&pair[0])?, color: color(&pair[1])? })
        }
        _ => None,
    })?;
    keys.sort_by(|a, b| a.t.total_cmp(&b.t));
    Some(Setting::Gradient(Gradient { keys }))
}
