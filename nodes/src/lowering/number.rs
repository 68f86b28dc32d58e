//! A number that is known only when the effect plays.

use super::terms::{TermId, Terms};
use crate::plan::{Function, Operand};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A number in a plan. Arithmetic on it writes operations, and the compiler works out how often
/// they must run. Nothing gives NaN: what has no result, such as x / 0, is 0.
#[derive(Clone, Copy)]
pub struct Number<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) id: TermId,
}

/// A [`Number`] or an `f64`.
pub trait IntoNumber<'a>: Copy {
    #[doc(hidden)]
    fn beside(self, other: Number<'a>) -> Number<'a>;
}

impl<'a> IntoNumber<'a> for Number<'a> {
    fn beside(self, _: Number<'a>) -> Number<'a> {
        self
    }
}

impl<'a> IntoNumber<'a> for f64 {
    fn beside(self, other: Number<'a>) -> Number<'a> {
        Number { id: other.terms.constant(self), ..other }
    }
}

impl<'a> Number<'a> {
    pub(crate) fn call<const N: usize>(
        terms: &'a Terms,
        function: Function,
        inputs: &[Self],
    ) -> [Self; N] {
        let mut ids = [TermId::ZERO; 4];
        ids.iter_mut().zip(inputs).for_each(|(id, input)| *id = input.id);
        std::array::from_fn(|output| Self { terms, id: terms.call(function, &ids, output) })
    }

    pub(crate) fn unary(self, function: Function) -> Self {
        Self::call::<1>(self.terms, function, &[self])[0]
    }

    fn binary(self, function: Function, other: impl IntoNumber<'a>) -> Self {
        Self::call::<1>(self.terms, function, &[self, other.beside(self)])[0]
    }

    /// Its value, if it is a constant.
    pub(crate) fn known(self) -> Option<f64> {
        self.terms.value(self.id)
    }

    pub(crate) fn is_uniform(self) -> bool {
        self.terms.depends(self.id).is_uniform()
    }

    pub(crate) fn operand(self) -> Operand {
        self.id.placeholder()
    }

    /// The smaller of two.
    pub fn min(self, other: impl IntoNumber<'a>) -> Self {
        self.binary(Function::Minimum, other)
    }

    /// The larger of two.
    pub fn max(self, other: impl IntoNumber<'a>) -> Self {
        self.binary(Function::Maximum, other)
    }

    /// Held between two others.
    pub fn clamp(self, low: impl IntoNumber<'a>, high: impl IntoNumber<'a>) -> Self {
        self.max(low).min(high)
    }

    /// 1 if it is less than the other, otherwise 0.
    pub fn less(self, other: impl IntoNumber<'a>) -> Self {
        self.binary(Function::Less, other)
    }

    /// 1 if it is greater than the other, otherwise 0.
    pub fn greater(self, other: impl IntoNumber<'a>) -> Self {
        other.beside(self).less(self)
    }

    /// 1 if it equals the other, otherwise 0.
    pub fn equal(self, other: impl IntoNumber<'a>) -> Self {
        self.binary(Function::Equal, other)
    }

    /// `yes` where it is not 0, otherwise `no`.
    pub fn select(self, yes: impl IntoNumber<'a>, no: impl IntoNumber<'a>) -> Self {
        Self::call::<1>(self.terms, Function::Select, &[self, yes.beside(self), no.beside(self)])[0]
    }

    /// Itself at `t` = 0, and the other at `t` = 1.
    pub fn mix(self, other: impl IntoNumber<'a>, t: impl IntoNumber<'a>) -> Self {
        self + (other.beside(self) - self) * t
    }

    /// Without its sign.
    pub fn abs(self) -> Self {
        self.unary(Function::Absolute)
    }

    /// −1, 0 or 1.
    pub fn sign(self) -> Self {
        self.greater(0.0) - self.less(0.0)
    }

    /// Rounded down.
    pub fn floor(self) -> Self {
        self.unary(Function::Floor)
    }

    /// Rounded to the nearest whole number, and a half upward.
    pub fn round(self) -> Self {
        (self + 0.5).floor()
    }

    /// What is left after rounding down.
    pub fn fract(self) -> Self {
        self - self.floor()
    }

    /// The remainder, with the sign of the divisor.
    pub fn modulo(self, divisor: impl IntoNumber<'a>) -> Self {
        let divisor = divisor.beside(self);
        divisor.select(self - (self / divisor).floor() * divisor, 0.0)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.unary(Function::SquareRoot)
    }

    /// The sine of radians.
    pub fn sin(self) -> Self {
        self.unary(Function::Sine)
    }

    /// The cosine of radians.
    pub fn cos(self) -> Self {
        self.unary(Function::Cosine)
    }

    /// The angle in radians of the point (`x`, self).
    pub fn atan2(self, x: impl IntoNumber<'a>) -> Self {
        self.binary(Function::ArcTangent, x)
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.unary(Function::Logarithm)
    }

    /// Raised to a power.
    pub fn pow(self, exponent: impl IntoNumber<'a>) -> Self {
        match exponent.beside(self).known() {
            Some(0.5) => self.sqrt(),
            Some(1.0) => self,
            Some(2.0) => self * self,
            Some(3.0) => self * self * self,
            _ => self.binary(Function::Power, exponent),
        }
    }

    /// Degrees as radians.
    pub fn to_radians(self) -> Self {
        self * (std::f64::consts::PI / 180.0)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $function:ident),*) => {$(
        impl<'a, T: IntoNumber<'a>> $operator<T> for Number<'a> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.binary(Function::$function, other)
            }
        }

        impl<'a> $operator<Number<'a>> for f64 {
            type Output = Number<'a>;

            fn $method(self, other: Number<'a>) -> Number<'a> {
                self.beside(other).binary(Function::$function, other)
            }
        }
    )*};
}
arithmetic!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Number<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        0.0 - self
    }
}
