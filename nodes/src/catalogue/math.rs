//! The nodes that compute values from others.

use super::Kinds;
use super::inputs::{ORIGIN, choice_of};
use super::values::value_kind;
use crate::lowering::Rotation;
use crate::{Color, Family, Input, NodeKind, Number, Output, PortType, Quantity, Vector};

pub const KINDS: Kinds = &[math, vector_math, combine, split, mix, remap, compare, select, hsv];

type Arithmetic = for<'a> fn(Number<'a>, Number<'a>) -> Number<'a>;

const OPERATIONS: [(&str, Arithmetic); 21] = [
    ("add", |a, b| a + b),
    ("subtract", |a, b| a - b),
    ("multiply", |a, b| a * b),
    ("divide", |a, b| a / b),
    ("power", |a, b| a.pow(b)),
    ("minimum", |a, b| a.min(b)),
    ("maximum", |a, b| a.max(b)),
    ("modulo", |a, b| a.modulo(b)),
    ("arctangent", |a, b| a.atan2(b)),
    ("absolute", |a, _| a.abs()),
    ("negate", |a, _| -a),
    ("sign", |a, _| a.sign()),
    ("floor", |a, _| a.floor()),
    ("ceiling", |a, _| -(-a).floor()),
    ("round", |a, _| a.round()),
    ("fraction", |a, _| a.fract()),
    ("square_root", |a, _| a.sqrt()),
    ("sine", |a, _| a.sin()),
    ("cosine", |a, _| a.cos()),
    ("exponential", |a, _| crate::IntoNumber::beside(std::f64::consts::E, a).pow(a)),
    ("logarithm", |a, _| a.ln()),
];

fn math() -> NodeKind {
    let help = "Arithmetic on numbers, or on each component of vectors and colors. What has no result, such as a division by 0, gives 0.";
    value_kind("math", PortType::Any, help, |node| {
        let operation = node.pick("operation", &OPERATIONS);
        let result = Quantity::zip([node.any("a"), node.any("b")], |[a, b]| operation(a, b));
        let mut unary = OPERATIONS.iter().skip_while(|(name, _)| *name != "absolute");
        // A `b` of another type still widens the result.
        let is_unary = unary.any(|(name, _)| *name == node.choice("operation"));
        node.ignore_if(is_unary && node.any("b").width() == 1, &["b"]);
        result
    })
    .synonyms("add, subtract, multiply, divide, power, minimum, maximum, sine")
    .input(choice_of("operation", &OPERATIONS, "Those from `absolute` on take only `a`. Angles are in radians here, and `arctangent` is that of a / b."))
    .input(Input::any("a", 0.0, "The first value."))
    .input(Input::any("b", 0.0, "The second value."))
}

type Geometry = for<'a> fn(Vector<'a>, Vector<'a>) -> Quantity<'a>;

const VECTOR_OPERATIONS: [(&str, Geometry); 9] = [
    ("length", |a, _| a.length().into()),
    ("normalize", |a, _| a.normalize().into()),
    ("distance", |a, b| (a - b).length().into()),
    ("dot", |a, b| a.dot(b).into()),
    ("cross", |a, b| a.cross(b).into()),
    ("project", |a, b| (b * (a.dot(b) / b.dot(b))).into()),
    ("reflect", |a, b| (a - b * (a.dot(b) * 2.0 / b.dot(b))).into()),
    ("angle", |a, b| (a.cross(b).length().atan2(a.dot(b)) * (180.0 / std::f64::consts::PI)).into()),
    ("rotate", |a, b| Rotation::about(b.normalize(), b.length().to_radians()).apply(a).into()),
];

fn vector_math() -> NodeKind {
    let help = "`project` lays a on b, `reflect` mirrors it in the plane whose normal is b, `angle` is in degrees, and `rotate` turns a about b by as many degrees as b is long.";
    value_kind(
        "vector_math",
        PortType::Any,
        "Geometry on vectors: lengths, products and turns.",
        |node| {
            let result =
                node.pick("operation", &VECTOR_OPERATIONS)(node.vector("a"), node.vector("b"));
            node.ignore_if(matches!(node.choice("operation"), "length" | "normalize"), &["b"]);
            result
        },
    )
    .synonyms("length, normalize, distance, dot, cross, rotate")
    .input(choice_of("operation", &VECTOR_OPERATIONS, help))
    .input(Input::vector("a", ORIGIN, "The first vector."))
    .input(Input::vector("b", ORIGIN, "The second vector."))
}

const AXES: [&str; 3] = ["x", "y", "z"];

fn combine() -> NodeKind {
    let kind =
        value_kind("combine", PortType::Vector, "Makes a vector of three numbers.", |node| {
            Vector::from(AXES.map(|axis| node.number(axis))).into()
        });
    AXES.iter().fold(kind.synonyms("xyz, join, append, compose"), |kind, axis| {
        kind.input(Input::number(axis, 0.0, "That component."))
    })
}

fn split() -> NodeKind {
    const PARTS: [(&str, &str); 4] = [
        ("x", "X, or red."),
        ("y", "Y, or green."),
        ("z", "Z, or blue."),
        ("alpha", "A color's alpha, and otherwise 1."),
    ];
    let kind = NodeKind::new("split", Family::Value, "Takes a vector or a color apart.")
        .synonyms("separate, xyz, component, break")
        .input(Input::any("vector", 0.0, "The vector or the color."))
        .lower(|node| {
            PARTS
                .iter()
                .zip(node.color("vector").to_array())
                .for_each(|((name, _), part)| node.output(name, part))
        });
    PARTS
        .iter()
        .fold(kind, |kind, (name, help)| kind.output(Output::new(name, PortType::Number, help)))
}

fn mix() -> NodeKind {
    value_kind("mix", PortType::Any, "Passes from one value to another.", |node| {
        Quantity::zip([node.any("a"), node.any("b")], |[a, b]| a.mix(b, node.number("t")))
    })
    .synonyms("lerp, blend, interpolate")
    .input(Input::any("a", 0.0, "The result where `t` is 0."))
    .input(Input::any("b", 1.0, "The result where `t` is 1."))
    .input(Input::number("t", 0.5, "The share of `b`. It is not clamped.").slider(0.0, 1.0))
}

fn remap() -> NodeKind {
    value_kind("remap", PortType::Any, "Maps a number from one range onto another.", |node| {
        let share = (node.number("value") - node.number("from_min"))
            / (node.number("from_max") - node.number("from_min"));
        let share = if node.switch("clamp") { share.clamp(0.0, 1.0) } else { share };
        Quantity::zip([node.any("to_min"), node.any("to_max")], |[low, high]| low.mix(high, share))
    })
    .synonyms("map range, fit, clamp, rescale")
    .input(Input::number("value", 0.0, "The number to map."))
    .input(Input::number("from_min", 0.0, "The number that gives `to_min`."))
    .input(Input::number("from_max", 1.0, "The number that gives `to_max`."))
    .input(Input::any("to_min", 0.0, "One end of the result."))
    .input(Input::any("to_max", 1.0, "The other end of the result."))
    .input(Input::switch("clamp", true, "Whether the result stays between its ends.").advanced())
}

const COMPARISONS: [(&str, Arithmetic); 8] = [
    ("less", |a, b| a.less(b)),
    ("less_or_equal", |a, b| 1.0 - a.greater(b)),
    ("greater", |a, b| a.greater(b)),
    ("greater_or_equal", |a, b| 1.0 - a.less(b)),
    ("equal", |a, b| a.equal(b)),
    ("not_equal", |a, b| 1.0 - a.equal(b)),
    ("and", |a, b| a.select(b.select(1.0, 0.0), 0.0)),
    ("or", |a, b| a.select(1.0, b.select(1.0, 0.0))),
];

fn compare() -> NodeKind {
    value_kind(
        "compare",
        PortType::Number,
        "Gives 1 where a comparison holds, and 0 where it does not.",
        |node| node.pick("operation", &COMPARISONS)(node.number("a"), node.number("b")).into(),
    )
    .synonyms("condition, greater, less, threshold, logic, boolean")
    .input(choice_of(
        "operation",
        &COMPARISONS,
        "What must hold. To `and` and `or`, any number but 0 is true.",
    ))
    .input(Input::number("a", 0.0, "The first number."))
    .input(Input::number("b", 0.0, "The second number."))
}

fn select() -> NodeKind {
    value_kind("select", PortType::Any, "Picks one of two values by a condition.", |node| {
        Quantity::zip([node.any("if_true"), node.any("if_false")], |[yes, no]| {
            node.number("condition").select(yes, no)
        })
    })
    .synonyms("if, branch, switch")
    .input(Input::number("condition", 0.0, "True where it is not 0."))
    .input(Input::any("if_true", 1.0, "The result where it is true."))
    .input(Input::any("if_false", 0.0, "The result where it is not."))
}

fn hsv() -> NodeKind {
    value_kind(
        "hsv",
        PortType::Color,
        "Makes a color of a hue, a saturation and a value.",
        |node| {
            let [hue, saturation, value, alpha] =
                ["hue", "saturation", "value", "alpha"].map(|name| node.number(name));
            Color { rgb: Vector::from_hsv(hue, saturation, value), alpha }.into()
        },
    )
    .synonyms("rainbow, hue, colour")
    .input(
        Input::number("hue", 0.0, "Once round the rainbow from 0 to 1, beginning at red.")
            .slider(0.0, 1.0),
    )
    .input(Input::number("saturation", 1.0, "From gray at 0 to pure at 1.").within(0.0, 1.0))
    .input(
        Input::number("value", 1.0, "The brightness. Above 1 it glows.")
            .at_least(0.0)
            .slider(0.0, 4.0),
    )
    .input(Input::number("alpha", 1.0, "How much it covers.").slider(0.0, 1.0).advanced())
}
