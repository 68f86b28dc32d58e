//! The entry points, which only pass values between the graphics card and the library.

use super::language::{Syntax, Type, listed};
use super::layout::VertexLayout;
use super::number_group;

/// The fields of `EwVaryings`, after `projected`.
const FIELDS: [&str; 9] =
    ["color", "first", "second", "uv", "edge", "place", "outward", "own_place", "own_outward"];
const VECTOR: Type = Type::Floats(4);

/// What both stages of a shader agree on.
pub struct Interface {
    pub syntax: Syntax,
    pub layouts: Vec<VertexLayout>,
    /// The library's functions for the two stages.
    pub functions: [&'static str; 2],
    /// How many groups of numbers are attributes, and how many of those reach the pixels.
    pub groups: [usize; 2],
    pub blends_color: bool,
    pub blends_numbers: bool,
}

struct Varying {
    name: String,
    /// What it is in the vertex stage.
    value: String,
    is_flat: bool,
}

impl Interface {
    fn varyings(&self) -> Vec<Varying> {
        let field = |name: &str| Varying {
            name: format!("v_{name}"),
            value: format!("result.{name}"),
            is_flat: matches!(name, "first" | "second") || (name == "color" && !self.blends_color),
        };
        let group = |index| Varying {
            name: format!("v_numbers_{index}"),
            value: number_group(index),
            is_flat: !self.blends_numbers,
        };
        FIELDS.map(field).into_iter().chain((0..self.groups[1]).map(group)).collect()
    }

    /// In GLSL as globals with this qualifier, and otherwise as the struct `Between`.
    fn declare_varyings(&self, qualifier: &str) -> String {
        let line = |(location, Varying { name, is_flat, .. }): (usize, Varying)| {
            let (typed, flat) =
                (self.syntax.typed(&name, VECTOR), |word| if is_flat { word } else { "" });
            match self.syntax {
                Syntax::Glsl => format!("{}{qualifier} {typed};\n", flat("flat ")),
                Syntax::Wgsl => format!(
                    "    @location({location}) {}{typed},\n",
                    flat("@interpolate(flat, either) ")
                ),
                Syntax::Hlsl => {
                    format!("    {}{typed} : TEXCOORD{location};\n", flat("nointerpolation "))
                }
            }
        };
        let lines: String = self.varyings().into_iter().enumerate().map(line).collect();
        match self.syntax {
            Syntax::Glsl => lines,
            Syntax::Wgsl => {
                format!("struct Between {{\n    @builtin(position) projected: vec4f,\n{lines}}}\n")
            }
            Syntax::Hlsl => {
                format!("struct Between {{\n    float4 projected : SV_Position;\n{lines}}};\n")
            }
        }
    }

    pub fn vertex(&self) -> String {
        let (syntax, attributes) = (
            self.syntax,
            Vec::from_iter(self.layouts.iter().flat_map(|layout| &layout.attributes)),
        );
        let declared = attributes.iter().enumerate().map(|(location, attribute)| {
            let typed = syntax.typed(attribute.name, Type::Floats(attribute.floats));
            match syntax {
                Syntax::Glsl => format!("layout(location = {location}) in {typed};\n"),
                Syntax::Wgsl => format!("    @location({location}) {typed},\n"),
                Syntax::Hlsl => format!("    {typed} : TEXCOORD{location},\n"),
            }
        });
        let declared: String = declared.collect();
        let (head, index, between) = match syntax {
            Syntax::Glsl => (format!("{declared}void main() {{\n"), "uint(gl_VertexID)", ""),
            Syntax::Wgsl => (
                format!(
                    "@vertex\nfn vertex_main(\n{declared}    @builtin(vertex_index) index: u32,\n) -> Between {{\n    var between: Between;\n"
                ),
                "index",
                "between.",
            ),
            Syntax::Hlsl => (
                format!(
                    "Between vertex_main(\n{declared}    uint index : SV_VertexID\n) {{\n    Between between;\n"
                ),
                "index",
                "between.",
            ),
        };
        let mut text = self.declare_varyings("out") + &head;
        let (own, numbers) = attributes.split_at(attributes.len() - self.groups[0]);
        text.extend(numbers.iter().enumerate().map(|(group, attribute)| {
            format!("    {} = {};\n", number_group(group), attribute.name)
        }));
        let call = format!(
            "{}({}, {index})",
            self.functions[0],
            listed(own.iter().map(|attribute| attribute.name))
        );
        text += &syntax.local("result", Type::Struct("EwVaryings"), &call);
        text.extend(
            self.varyings()
                .iter()
                .map(|Varying { name, value, .. }| format!("    {between}{name} = {value};\n")),
        );
        text + match syntax {
            Syntax::Glsl => "    gl_Position = result.projected;\n}\n",
            _ => "    between.projected = result.projected;\n    return between;\n}\n",
        }
    }

    pub fn fragment(&self) -> String {
        let (head, [between, coordinate, is_front, give]) = match self.syntax {
            Syntax::Glsl => (
                "out vec4 fragment;\nvoid main() {\n    EwVaryings varyings;\n",
                ["", "gl_FragCoord", "gl_FrontFacing", "fragment ="],
            ),
            Syntax::Wgsl => (
                "@fragment\nfn fragment_main(between: Between, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {\n    var varyings: EwVaryings;\n",
                ["between.", "between.projected", "is_front", "return"],
            ),
            Syntax::Hlsl => (
                "float4 fragment_main(Between between, bool is_front : SV_IsFrontFace) : SV_Target {\n    EwVaryings varyings;\n",
                ["between.", "between.projected", "is_front", "return"],
            ),
        };
        let mut text = self.declare_varyings("in")
            + head
            + &format!("    varyings.projected = {coordinate};\n");
        let assigned = |Varying { name, value, .. }| {
            format!("    {} = {between}{name};\n", value.replace("result.", "varyings."))
        };
        text.extend(self.varyings().into_iter().map(assigned));
        text + &format!(
            "    {give} {}(varyings, {coordinate}.xyz, {is_front});\n}}\n",
            self.functions[1]
        )
    }
}
