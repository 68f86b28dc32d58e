//! Vectors and colors made of [`Number`]s.

use super::number::{IntoNumber, Number};
use crate::PortType;
use crate::plan::Operand;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Three [`Number`]s.
#[derive(Clone, Copy)]
pub struct Vector<'a> {
    /// To the right.
    pub x: Number<'a>,
    /// Up.
    pub y: Number<'a>,
    /// Toward the viewer.
    pub z: Number<'a>,
}

impl<'a> From<[Number<'a>; 3]> for Vector<'a> {
    fn from([x, y, z]: [Number<'a>; 3]) -> Self {
        Self { x, y, z }
    }
}

impl<'a> Vector<'a> {
    /// Red, green and blue. The hue goes round from 0 to 1.
    pub(crate) fn from_hsv(hue: Number<'a>, saturation: Number<'a>, value: Number<'a>) -> Self {
        let channel = |peak: f64| {
            let pure = (((hue - peak).fract() - 0.5).abs() * 6.0 - 1.0).clamp(0.0, 1.0);
            1.0.beside(hue).mix(pure, saturation) * value
        };
        [0.0, 1.0 / 3.0, 2.0 / 3.0].map(channel).into()
    }

    /// Its components.
    pub fn to_array(self) -> [Number<'a>; 3] {
        [self.x, self.y, self.z]
    }

    pub(crate) fn operands(self) -> [Operand; 3] {
        self.to_array().map(Number::operand)
    }

    /// The unit vector along X, Y or Z.
    pub(crate) fn axis(self, index: usize) -> Self {
        [0, 1, 2].map(|other| f64::from(other == index).beside(self.x)).into()
    }

    /// The product of each pair of components.
    pub(crate) fn scaled(self, factors: Self) -> Self {
        self.zip(factors, Mul::mul)
    }

    /// A function of each component.
    pub fn map(self, function: impl FnMut(Number<'a>) -> Number<'a>) -> Self {
        self.to_array().map(function).into()
    }

    /// A function of each pair of components.
    pub fn zip(self, other: Self, function: impl Fn(Number<'a>, Number<'a>) -> Number<'a>) -> Self {
        [function(self.x, other.x), function(self.y, other.y), function(self.z, other.z)].into()
    }

    /// The dot product.
    pub fn dot(self, other: Self) -> Number<'a> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The cross product.
    pub fn cross(self, other: Self) -> Self {
        let (a, b) = (self, other);
        [a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x].into()
    }

    /// The length.
    pub fn length(self) -> Number<'a> {
        self.dot(self).sqrt()
    }

    /// With length 1; zero stays zero.
    pub fn normalize(self) -> Self {
        self * (1.0 / self.length())
    }

    /// With length 1; zero becomes up.
    pub(crate) fn direction(self) -> Self {
        let unit = self.normalize();
        Self { y: self.length().select(unit.y, 1.0), ..unit }
    }

    /// Itself where the condition is not 0, otherwise the other.
    pub(crate) fn when(self, condition: Number<'a>, otherwise: Self) -> Self {
        self.zip(otherwise, |yes, no| condition.select(yes, no))
    }
}

impl Add for Vector<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip(other, Add::add)
    }
}

impl Sub for Vector<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip(other, Sub::sub)
    }
}

impl<'a, T: IntoNumber<'a>> Mul<T> for Vector<'a> {
    type Output = Self;

    fn mul(self, factor: T) -> Self {
        self.map(|component| component * factor)
    }
}

impl<'a, T: IntoNumber<'a>> Div<T> for Vector<'a> {
    type Output = Self;

    fn div(self, divisor: T) -> Self {
        self.map(|component| component / divisor)
    }
}

impl Neg for Vector<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

/// Linear red, green and blue, and straight alpha.
#[derive(Clone, Copy)]
pub struct Color<'a> {
    /// Red, green and blue.
    pub rgb: Vector<'a>,
    /// How much it covers.
    pub alpha: Number<'a>,
}

impl<'a> From<[Number<'a>; 4]> for Color<'a> {
    fn from([red, green, blue, alpha]: [Number<'a>; 4]) -> Self {
        Self { rgb: [red, green, blue].into(), alpha }
    }
}

impl<'a> Color<'a> {
    /// Its components.
    pub fn to_array(self) -> [Number<'a>; 4] {
        [self.rgb.x, self.rgb.y, self.rgb.z, self.alpha]
    }
}

/// What a value wire carries.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Quantity<'a> {
    /// A number.
    Number(Number<'a>),
    /// A vector.
    Vector(Vector<'a>),
    /// A color.
    Color(Color<'a>),
}

impl<'a> From<Number<'a>> for Quantity<'a> {
    fn from(number: Number<'a>) -> Self {
        Self::Number(number)
    }
}

impl<'a> From<Vector<'a>> for Quantity<'a> {
    fn from(vector: Vector<'a>) -> Self {
        Self::Vector(vector)
    }
}

impl<'a> From<Color<'a>> for Quantity<'a> {
    fn from(color: Color<'a>) -> Self {
        Self::Color(color)
    }
}

impl<'a> Quantity<'a> {
    /// One component makes a number, three a vector, and four a color.
    pub(crate) fn from_fn(width: usize, mut component: impl FnMut(usize) -> Number<'a>) -> Self {
        match width {
            3 => Self::Vector(std::array::from_fn(component).into()),
            4 => Self::Color(std::array::from_fn(component).into()),
            _ => Self::Number(component(0)),
        }
    }

    pub(crate) fn width(self) -> usize {
        match self {
            Self::Number(_) => 1,
            Self::Vector(_) => 3,
            Self::Color(_) => 4,
        }
    }

    pub(crate) fn port_type(self) -> PortType {
        match self {
            Self::Number(_) => PortType::Number,
            Self::Vector(_) => PortType::Vector,
            Self::Color(_) => PortType::Color,
        }
    }

    pub(crate) fn components(self) -> impl Iterator<Item = Number<'a>> {
        self.to_color().to_array().into_iter().take(self.width())
    }

    /// A component, with a number in all three and an alpha of 1 where there is none.
    pub(crate) fn component(self, index: usize) -> Number<'a> {
        self.to_color().to_array()[index]
    }

    pub(crate) fn reads_surface(self) -> bool {
        self.components().any(|component| component.terms.depends(component.id).surface)
    }

    pub(crate) fn widen(self, width: usize) -> Self {
        Self::from_fn(width, |index| self.component(index))
    }

    /// As a vector: a number fills it, and a color loses its alpha.
    pub fn to_vector(self) -> Vector<'a> {
        match self {
            Self::Number(number) => [number; 3].into(),
            Self::Vector(vector) => vector,
            Self::Color(color) => color.rgb,
        }
    }

    /// As a color, with an alpha of 1 if it has none.
    pub fn to_color(self) -> Color<'a> {
        match self {
            Self::Color(color) => color,
            _ => Color { rgb: self.to_vector(), alpha: 1.0.beside(self.to_vector().x) },
        }
    }

    /// A function of each component of some quantities, all widened to the widest.
    pub fn zip<const N: usize>(
        all: [Self; N],
        function: impl Fn([Number<'a>; N]) -> Number<'a>,
    ) -> Self {
        let width = all.iter().map(|quantity| quantity.width()).max().unwrap_or(1);
        Self::from_fn(width, |index| function(all.map(|quantity| quantity.component(index))))
    }
}
