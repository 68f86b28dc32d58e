//! Which version of the format a graph needs.
//!
//! A graph is saved with the oldest version that can hold it. So an older release opens every graph
//! that it can, and calls the others newer instead of faulty. A test holds this table against the
//! catalogue.

use super::{Graph, Node, Value};
use crate::names;

/// The newest version that this release reads and writes.
pub(super) const VERSION: u64 = 2;

/// What version 2 added. A kind of `*_renderer` stands for all whose names end so.
const NEW_KINDS: &[&str] = &[
    "rotation",
    "rotate",
    "orient",
    "scale_axes",
    "ease",
    "ring_renderer",
    "surface",
    "sample_texture",
    "material",
    "cell_noise",
    "sun_light",
    "beam",
    "erode",
    "heat_color",
    "pixelate",
    "stand_in",
    "sustain",
];
const NEW_INPUTS: &[(&str, &[&str])] = &[
    ("event_emitter", &["inherit_rotation", "inherit_scale", "inherit_tint", "die_with_parent"]),
    ("on_interval", &["delay", "repeats"]),
    ("line_source", &["spacing"]),
    ("curve_source", &["spacing"]),
    ("sphere_source", &["spacing"]),
    ("disc_source", &["spacing", "arc"]),
    ("parameter", &["space"]),
    ("*_renderer", &["depth_test", "filter", "pivot", "material", "cast_shadow"]),
    ("lit", &["self_shadow"]),
    ("sprite_renderer", &["flip_u", "flip_v", "frames"]),
    ("mesh_renderer", &["softness"]),
    ("trail_renderer", &["facing", "tile_length", "along", "smooth", "linger", "cap"]),
    ("ribbon_renderer", &["facing", "tile_length", "along", "smooth", "split", "lit"]),
];
/// By kind and input.
const NEW_CHOICES: &[(&str, &str, &[&str])] = &[
    ("event_emitter", "space", &["parent"]),
    ("*_renderer", "blend", &["premultiplied", "multiply"]),
    ("sprite_renderer", "facing", &["rotation"]),
    ("mesh_renderer", "facing", &["camera"]),
    ("*_renderer", "texture", NEW_TEXTURES),
    ("*", "mesh", &["honeycomb", "crystal", "shard", "ball"]),
    ("group_input", "type", &["material", "curve", "gradient"]),
    ("group_output", "type", &["material", "curve", "gradient"]),
];
const NEW_TEXTURES: &[&str] = &[
    "clouds",
    "cells",
    "streaks",
    "swirls",
    "band",
    "slash",
    "swipe",
    "flash",
    "glint",
    "ray",
    "petal",
    "orb",
    "five_star",
    "cross",
    "scorch",
    "cracks",
    "runes",
    "sigil",
    "billows",
    "drops",
    "blotches",
    "wisps",
];
/// Of a graph's own attributes, those of these names come first.
const NEW_ATTRIBUTES: &[&str] = &["fraction", "index", "surface"];
const NEW_FILE_EXTENSIONS: &[&str] =
    &["tga", "dds", "exr", "hdr", "webp", "tif", "tiff", "bmp", "fbx"];

impl Graph {
    pub(super) fn required_version(&self) -> u64 {
        let sets = |name: &str| {
            let mut setters = self.nodes.iter().filter(|node| node.is("set_attribute"));
            setters.any(|node| node.text("name").is_some_and(|own| own.trim() == name))
        };
        let is_new = self.camera.is_some_and(|camera| camera.orthographic.is_some())
            || !self.frames.is_empty()
            || self.nodes.iter().any(|node| {
                node.is_of_version_2()
                    || node.words_read().any(|word| is_among(word, NEW_ATTRIBUTES) && !sets(word))
            });
        if is_new { 2 } else { 1 }
    }
}

fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|known| names::same(known, word))
}

impl Node {
    fn is(&self, kind: &str) -> bool {
        match kind.strip_prefix('*') {
            Some(ending) => names::plain(&self.kind).ends_with(ending),
            None => names::same(&self.kind, kind),
        }
    }

    fn text(&self, input: &str) -> Option<&str> {
        match self.values.iter().find(|(name, _)| names::same(name, input)) {
            Some((_, Value::Text(text))) => Some(text),
            _ => None,
        }
    }

    fn is_of_version_2(&self) -> bool {
        let uses = |inputs| {
            self.values.keys().chain(self.wires.keys()).any(|input| is_among(input, inputs))
        };
        let chooses = |input, choices| self.text(input).is_some_and(|word| is_among(word, choices));
        let mut files =
            ["texture", "mesh"].into_iter().filter_map(|input| self.text(input)?.rsplit_once('.'));
        self.scenery
            || self.graph.is_some()
            || self.collapsed
            || self.preview.is_some()
            || !self.reroutes.is_empty()
            || (self.is("group_input") && !self.wires.is_empty())
            || is_among(&self.kind, NEW_KINDS)
            || NEW_INPUTS.iter().any(|&(kind, inputs)| self.is(kind) && uses(inputs))
            || NEW_CHOICES
                .iter()
                .any(|&(kind, input, choices)| self.is(kind) && chooses(input, choices))
            || files.any(|(_, extension)| is_among(extension, NEW_FILE_EXTENSIONS))
    }

    /// Those of its words that may name an attribute.
    fn words_read(&self) -> impl Iterator<Item = &str> {
        let readers =
            [("attribute", "name"), ("event_attribute", "name"), ("expression", "formula")];
        let texts = readers
            .into_iter()
            .filter(|(kind, _)| self.is(kind))
            .filter_map(|(_, input)| self.text(input));
        texts.flat_map(|text| {
            text.split(|letter: char| !(letter.is_alphanumeric() || letter == '_'))
        })
    }
}
