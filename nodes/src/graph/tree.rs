//! Parses RON into a tree whose keys know their place in the text.

use super::GraphError;
use super::scan::Source;
use crate::limits;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt;

pub(super) enum Tree<'a> {
    None,
    /// Kept apart from `Number`, since a seed needs all 64 bits.
    Whole(u64),
    Number(f64),
    Bool(bool),
    Text(Cow<'a, str>),
    /// In round or square brackets.
    List(Vec<Tree<'a>>),
    /// A struct or a map. A key without escapes is borrowed from the text, which places it.
    Fields(Vec<(Cow<'a, str>, Tree<'a>)>),
}

impl<'a> Tree<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, GraphError> {
        let mut parser = ron::Deserializer::from_str(&source.text)
            .map_err(|error| source.error(0, describe(error.code)))?;
        let tree = Self::deserialize(&mut parser).and_then(|tree| parser.end().map(|()| tree));
        let offset = source.text.len() - parser.remainder().len();
        tree.map_err(|error| source.error(offset, describe(error)))
    }
}

fn describe(error: ron::Error) -> String {
    match error {
        ron::Error::ExpectedComma => "a comma is missing before this".into(),
        ron::Error::ExpectedMapColon => "a colon is missing before this".into(),
        ron::Error::ExpectedIdentifier => "expected the name of a field, without quotes".into(),
        ron::Error::TrailingCharacters => "there is more here, after the end".into(),
        ron::Error::UnexpectedChar(sign) => format!("a value is missing before `{sign}`"),
        ron::Error::SuggestRawIdentifier(_) => "this is not the name of a field".into(),
        other => {
            let mut reason = other.to_string();
            reason.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
            reason
        }
    }
}

impl<'de> Deserialize<'de> for Tree<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

struct TreeVisitor;

/// No list is allowed more items than that of the nodes.
fn push<T, E: de::Error>(items: &mut Vec<T>, item: T) -> Result<(), E> {
    if items.len() == limits::NODES {
        return Err(E::custom(format!(
            "this list is past the limit of {} nodes or items",
            limits::NODES
        )));
    }
    items.push(item);
    Ok(())
}

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, text in quotes or a list")
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(Tree::None)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Self::Value, D::Error> {
        Tree::deserialize(inner)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Tree::List(Vec::new()))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Self::Value, E> {
        Ok(Tree::Bool(flag))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Tree::Whole(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(u64::try_from(number).map_or(Tree::Number(number as f64), Tree::Whole))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(Tree::Number(number))
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Tree::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Tree::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            push(&mut items, item)?;
        }
        items.shrink_to_fit();
        Ok(Tree::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some(key) = access.next_key()? {
            let Tree::Text(key) = key else {
                return Err(de::Error::custom("expected the name of an input, in quotes"));
            };
            push(&mut fields, (key, access.next_value()?))?;
        }
        Ok(Tree::Fields(fields))
    }
}
