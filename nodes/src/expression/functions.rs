//! The functions and constants of formulas.

use crate::lowering::Rotation;
use crate::{Color, IntoNumber, Lowering, Number, Quantity, Vector, names};
use std::cell::Cell;
use std::f64::consts::{E, LN_2, LN_10, PI, TAU};

pub(super) const CONSTANTS: [(&str, f64); 5] =
    [("pi", PI), ("tau", TAU), ("e", E), ("true", 1.0), ("false", 0.0)];

/// What a function may need besides its arguments.
pub(super) struct Context<'c, 'a> {
    pub node: &'c Lowering<'a>,
    /// The calls of `random` so far, each of which has its own stream.
    pub draws: &'c Cell<u32>,
}

/// Gives `None` for the wrong number of arguments.
type Apply = for<'a> fn(&Context<'_, 'a>, &[Quantity<'a>]) -> Option<Quantity<'a>>;

pub(super) struct Function {
    pub name: &'static str,
    /// As messages show them.
    pub parameters: &'static str,
    pub apply: Apply,
}

const fn function(name: &'static str, parameters: &'static str, apply: Apply) -> Function {
    Function { name, parameters, apply }
}

/// Declares a function of each component.
macro_rules! componentwise {
    ($name:ident($($parameter:ident),*) = $body:expr) => {
        function(stringify!($name), stringify!($($parameter),*), |_, arguments| {
            Some(each(arguments.try_into().ok()?, |[$($parameter),*]| $body))
        })
    };
}

/// Declares a function of whole vectors.
macro_rules! of_vectors {
    ($name:ident($($parameter:ident),*) = $body:expr) => {
        function(stringify!($name), stringify!($($parameter),*), |_, arguments| {
            let &[$($parameter),*] = arguments else { return None };
            let [$($parameter),*] = [$($parameter),*].map(Quantity::to_vector);
            Some($body.into())
        })
    };
}

pub(super) const FUNCTIONS: &[Function] = &[
    componentwise!(sin(x) = x.sin()),
    componentwise!(cos(x) = x.cos()),
    componentwise!(tan(x) = x.sin() / x.cos()),
    componentwise!(asin(x) = x.atan2(((1.0 - x) * (1.0 + x)).sqrt())),
    componentwise!(acos(x) = ((1.0 - x) * (1.0 + x)).sqrt().atan2(x)),
    componentwise!(atan(x) = x.atan2(1.0)),
    componentwise!(atan2(y, x) = y.atan2(x)),
    componentwise!(radians(x) = x.to_radians()),
    componentwise!(degrees(x) = x * (180.0 / PI)),
    componentwise!(sqrt(x) = x.sqrt()),
    componentwise!(pow(x, y) = x.pow(y)),
    // Past 69 the result would be above the largest number, and a power gives 0 for that.
    componentwise!(exp(x) = E.beside(x).pow(x.min(69.0))),
    componentwise!(log(x) = x.ln()),
    componentwise!(log2(x) = x.ln() / LN_2),
    componentwise!(log10(x) = x.ln() / LN_10),
    componentwise!(abs(x) = x.abs()),
    componentwise!(sign(x) = x.sign()),
    componentwise!(floor(x) = x.floor()),
    componentwise!(ceil(x) = -(-x).floor()),
    componentwise!(round(x) = x.round()),
    componentwise!(trunc(x) = x.abs().floor() * x.sign()),
    componentwise!(fract(x) = x.fract()),
    componentwise!(mod(x, y) = x.modulo(y)),
    componentwise!(clamp(x, low, high) = x.clamp(low, high)),
    componentwise!(saturate(x) = x.clamp(0.0, 1.0)),
    componentwise!(step(edge, x) = 1.0 - x.less(edge)),
    componentwise!(smoothstep(low, high, x) = smooth(((x - low) / (high - low)).clamp(0.0, 1.0))),
    componentwise!(
        remap(x, low, high, new_low, new_high) = new_low.mix(new_high, (x - low) / (high - low))
    ),
    function("min", "x, y, …", |_, arguments| fold(arguments, Number::min)),
    function("max", "x, y, …", |_, arguments| fold(arguments, Number::max)),
    function("mix", "x, y, t", |_, arguments| {
        let &[x, y, t] = arguments else { return None };
        Some(blend(t, x, y, |t, x, y| x.mix(y, t)))
    }),
    function("select", "condition, yes, no", |_, arguments| {
        let &[condition, yes, no] = arguments else { return None };
        Some(select(condition, yes, no))
    }),
    function("length", "v", |_, arguments| {
        let &[v] = arguments else { return None };
        Some(length(v))
    }),
    function("distance", "u, v", |_, arguments| {
        Some(length(each(arguments.try_into().ok()?, |[u, v]| u - v)))
    }),
    of_vectors!(dot(u, v) = u.dot(v)),
    of_vectors!(cross(u, v) = u.cross(v)),
    of_vectors!(normalize(v) = v.normalize()),
    of_vectors!(reflect(v, normal) = v - normal * (2.0 * v.dot(normal) / normal.dot(normal))),
    function("rotate", "v, axis, radians", |_, arguments| {
        let &[v, axis, radians] = arguments else { return None };
        let turn = Rotation::about(axis.to_vector().direction(), radians.component(0));
        Some(turn.apply(v.to_vector()).into())
    }),
    function("vec", "x, y, z", |_, arguments| match arguments {
        [only] => Some(only.to_vector().into()),
        _ => join(arguments).filter(|joined| joined.width() == 3),
    }),
    function("rgba", "r, g, b, a", |_, arguments| match arguments {
        [only] => Some(only.to_color().into()),
        _ => Some(join(arguments)?.to_color().into()),
    }),
    function("hsv", "hue, saturation, value", |_, arguments| {
        let [hue, saturation, value, alpha] = join(arguments)?.to_color().to_array();
        Some(Color { rgb: Vector::from_hsv(hue, saturation, value), alpha }.into())
    }),
    function("noise", "point", |Context { node, .. }, arguments| {
        let point = match *arguments {
            // Gradient noise is 0 on its lattice, so one number walks along a line that avoids it.
            [Quantity::Number(along)] => [along, node.constant(0.37), node.constant(0.71)].into(),
            _ => join(arguments)?.to_vector(),
        };
        Some(node.noise("noise", point).into())
    }),
    function("random", "low, high", |call, arguments| {
        let [low, high] = match *arguments {
            [] => [0.0, 1.0].map(|end| call.node.constant(end).into()),
            _ => arguments.try_into().ok()?,
        };
        let draw = call.draws.replace(call.draws.get() + 1);
        let width = low.width().max(high.width());
        let share = Quantity::from_fn(width, |index| call.node.random(&format!("{draw}.{index}")));
        Some(blend(share, low, high, |share, low, high| low.mix(high, share)))
    }),
];

/// What other languages call the same functions.
const ALIASES: [(&str, &str); 10] = [
    ("lerp", "mix"),
    ("if", "select"),
    ("ln", "log"),
    ("frac", "fract"),
    ("rand", "random"),
    ("vec3", "vec"),
    ("vector", "vec"),
    ("vec4", "rgba"),
    ("rgb", "rgba"),
    ("color", "rgba"),
];

pub(super) fn find(name: &str) -> Option<&'static Function> {
    let name = names::lookup(&ALIASES, name).unwrap_or(name);
    FUNCTIONS.iter().find(|function| names::same(function.name, name))
}

/// A function of each component. Where a color meets a number or a vector, its alpha is kept, so
/// that `color * 2` and `1 - color` cover as much as `color` does.
pub(super) fn each<'a, const N: usize>(
    arguments: [Quantity<'a>; N],
    function: impl Fn([Number<'a>; N]) -> Number<'a>,
) -> Quantity<'a> {
    let is_color = |argument: &Quantity<'a>| argument.width() == 4;
    let result = Quantity::zip(arguments, function);
    match arguments.into_iter().find(is_color) {
        Some(color) if !arguments.iter().all(is_color) => {
            Color { rgb: result.to_vector(), alpha: color.component(3) }.into()
        }
        _ => result,
    }
}

/// A choice between two values, in which a `weight` that is a number decides the alpha too.
fn blend<'a>(
    weight: Quantity<'a>,
    x: Quantity<'a>,
    y: Quantity<'a>,
    function: fn(Number<'a>, Number<'a>, Number<'a>) -> Number<'a>,
) -> Quantity<'a> {
    match weight {
        Quantity::Number(weight) => Quantity::zip([x, y], |[x, y]| function(weight, x, y)),
        _ => Quantity::zip([weight, x, y], |[weight, x, y]| function(weight, x, y)),
    }
}

pub(super) fn select<'a>(
    condition: Quantity<'a>,
    yes: Quantity<'a>,
    no: Quantity<'a>,
) -> Quantity<'a> {
    blend(condition, yes, no, Number::select)
}

/// The components of all the parts, if they make a vector or a color.
pub(super) fn join<'a>(parts: &[Quantity<'a>]) -> Option<Quantity<'a>> {
    let components: Vec<_> = parts.iter().flat_map(|part| part.components()).take(5).collect();
    matches!(components.len(), 3 | 4)
        .then(|| Quantity::from_fn(components.len(), |at| components[at]))
}

fn fold<'a>(
    arguments: &[Quantity<'a>],
    pick: fn(Number<'a>, Number<'a>) -> Number<'a>,
) -> Option<Quantity<'a>> {
    let picked = arguments.iter().copied().reduce(|x, y| each([x, y], |[x, y]| pick(x, y)));
    picked.filter(|_| arguments.len() > 1)
}

fn length(value: Quantity<'_>) -> Quantity<'_> {
    match value {
        Quantity::Number(number) => number.abs().into(),
        _ => value.to_vector().length().into(),
    }
}

fn smooth(t: Number<'_>) -> Number<'_> {
    t * t * (3.0 - 2.0 * t)
}
