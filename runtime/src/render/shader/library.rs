//! The fixed parts of every shader, and a module that takes from them only what it uses.
//!
//! `shaders/library` is their source. naga translates it into `shaders/translated`, in a test that
//! fails when those files are stale.

use super::language::Syntax;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

macro_rules! sources {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../shaders/library/", $name, ".wgsl"))),+)
    };
}

const SOURCE: &str = sources!(
    "arithmetic",
    "blend",
    "camera",
    "compact",
    "display",
    "hooks",
    "lights",
    "lines",
    "noise",
    "points",
    "sprites",
    "surface",
    "texture",
    "triangles"
);

/// The text of each function and struct, by its name.
type Items = BTreeMap<String, String>;

/// The fixed parts in one language. Each is a static of its own, so that a program holds only those that it names.
pub struct Library {
    pub syntax: Syntax,
    items: LazyLock<Items>,
}

pub static GLSL: Library = Library {
    syntax: Syntax::Glsl,
    items: LazyLock::new(|| split(include_str!("../shaders/translated/library.glsl"))),
};
static WGSL: Library = Library { syntax: Syntax::Wgsl, items: LazyLock::new(|| split(SOURCE)) };
static HLSL: Library = Library {
    syntax: Syntax::Hlsl,
    items: LazyLock::new(|| split(include_str!("../shaders/translated/library.hlsl"))),
};

impl Library {
    pub fn of(syntax: Syntax) -> &'static Self {
        match syntax {
            Syntax::Glsl => &GLSL,
            Syntax::Wgsl => &WGSL,
            Syntax::Hlsl => &HLSL,
        }
    }
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|letter: char| !(letter.is_ascii_alphanumeric() || letter == '_'))
        .filter(|word| !word.is_empty())
}

/// An item ends with the line that closes its braces. Overloads of one name stay together.
fn split(text: &str) -> Items {
    let (mut items, mut item) = (Items::new(), String::new());
    for line in
        text.lines().filter(|line| !(line.trim().is_empty() || line.trim().starts_with("//")))
    {
        item.extend([line, "\n"]);
        if line.contains('}') && item.matches('{').count() == item.matches('}').count() {
            let name = item.split(['(', '{']).next().and_then(|head| words(head).next_back());
            *items.entry(name.unwrap_or_default().into()).or_default() += &item;
            item.clear();
        }
    }
    items
}

/// One stage of a shader.
pub struct Module {
    pub syntax: Syntax,
    library: &'static Items,
    /// They come before the library's items of the same names.
    own: Items,
}

impl Module {
    pub fn new(library: &'static Library) -> Self {
        Self { syntax: library.syntax, library: &library.items, own: Items::new() }
    }

    pub fn define(&mut self, name: &str, text: String) {
        self.own.insert(name.into(), text + "\n");
    }

    /// `main`, after all that it needs, in an order in which each item follows those that it uses.
    pub fn finish(&self, main: &str) -> String {
        let mut text = String::new();
        self.add_used(main, &mut BTreeSet::new(), &mut text);
        text + main
    }

    /// It recurses only as deep as the library's functions call each other.
    fn add_used<'a>(&'a self, user: &'a str, seen: &mut BTreeSet<&'a str>, text: &mut String) {
        for word in words(user) {
            if let Some(item) = self.own.get(word).or_else(|| self.library.get(word))
                && seen.insert(word)
            {
                self.add_used(item, seen, text);
                text.push_str(item);
            }
        }
    }
}
