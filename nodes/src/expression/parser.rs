//! Reads a formula by precedence climbing, and lowers each part as soon as it is read.

use super::functions::{self, CONSTANTS, Context, FUNCTIONS, each};
use super::token::{Kind, Token};
use super::{Fault, Mistake};
use crate::lowering::surface::SURFACE;
use crate::lowering::{Owner, attributes};
use crate::plan::LARGEST;
use crate::{Input, Lowering, Number, Quantity, Setting, limits, names};
use std::cell::Cell;

const INPUTS: [&str; 4] = ["a", "b", "c", "d"];

type Operator = for<'a> fn([Number<'a>; 2]) -> Number<'a>;

const COMPARISON: u8 = 3;

/// The precedence and the meaning of an operator that groups from the left.
fn operator(sign: &str) -> Option<(u8, Operator)> {
    Some(match sign {
        "||" => (1, |[a, b]| a.select(1.0, b.select(1.0, 0.0))),
        "&&" => (2, |[a, b]| a.select(b.select(1.0, 0.0), 0.0)),
        "<" => (COMPARISON, |[a, b]| a.less(b)),
        ">" => (COMPARISON, |[a, b]| a.greater(b)),
        "<=" => (COMPARISON, |[a, b]| 1.0 - a.greater(b)),
        ">=" => (COMPARISON, |[a, b]| 1.0 - a.less(b)),
        "==" => (COMPARISON, |[a, b]| a.equal(b)),
        "!=" => (COMPARISON, |[a, b]| 1.0 - a.equal(b)),
        "+" => (4, |[a, b]| a + b),
        "-" => (4, |[a, b]| a - b),
        "*" => (5, |[a, b]| a * b),
        "/" => (5, |[a, b]| a / b),
        "%" => (5, |[a, b]| a.modulo(b)),
        _ => return None,
    })
}

pub(super) fn parse<'a>(node: &Lowering<'a>, formula: &str) -> Result<Quantity<'a>, Fault> {
    let next = Token::at(formula, 0);
    let mut parser =
        Parser { node, formula, next, depth: 0, tokens: 0, draws: Cell::new(0), unknown: None };
    let value = parser.choice().and_then(|value| match parser.next.kind {
        Kind::End => Ok(value),
        _ => Err(parser.after_value("an operator")),
    });
    parser.unknown.map_or(value, Err)
}

struct Parser<'p, 'a> {
    node: &'p Lowering<'a>,
    formula: &'p str,
    next: Token<'p>,
    depth: usize,
    tokens: usize,
    draws: Cell<u32>,
    /// The first unknown name. Reading goes on after it, since it may be an attribute that a later
    /// node sets; the compiler then lowers the formula again.
    unknown: Option<Fault>,
}

type Parsed<'a> = Result<Quantity<'a>, Fault>;

fn fault(token: Token<'_>, mistake: Mistake) -> Fault {
    Fault { offset: token.offset, mistake }
}

impl<'p, 'a> Parser<'p, 'a> {
    fn advance(&mut self) -> Token<'p> {
        let after = Token::at(self.formula, self.next.end());
        self.tokens += 1;
        std::mem::replace(&mut self.next, after)
    }

    fn take(&mut self, sign: &str) -> Option<Token<'p>> {
        (self.next.sign() == sign).then(|| self.advance())
    }

    fn expected(&self, expected: &'static str) -> Fault {
        let found = match self.next.text {
            "" => "the formula ends".into(),
            "=" => "found `=`; write == to compare".into(),
            text => format!("found `{text:.40}`"),
        };
        fault(self.next, Mistake::Expected { expected, found })
    }

    /// The fault of a token that cannot follow a whole value.
    fn after_value(&self, expected: &'static str) -> Fault {
        match (self.next.kind, self.next.sign()) {
            (Kind::Number | Kind::Name | Kind::Color, _) | (_, "(") => {
                fault(self.next, Mistake::MissingOperator(self.next.text.into()))
            }
            _ if self.at_decimal_comma() => fault(self.next, Mistake::DecimalComma),
            _ => self.expected(expected),
        }
    }

    fn at_decimal_comma(&self) -> bool {
        let around = self.formula.as_bytes().get(self.next.offset.saturating_sub(1)..);
        matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9', ..]))
    }

    fn nested(&mut self, opener: Token<'_>, read: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        if self.depth == limits::NESTING {
            return Err(fault(opener, Mistake::TooDeep));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// `condition ? yes : no`, or anything that binds more tightly.
    fn choice(&mut self) -> Parsed<'a> {
        let condition = self.operation(0)?;
        let Some(question) = self.take("?") else { return Ok(condition) };
        let yes = self.nested(question, Self::choice)?;
        let colon = self.take(":").ok_or_else(|| self.after_value("`:`"))?;
        Ok(functions::select(condition, yes, self.nested(colon, Self::choice)?))
    }

    /// Operators of a precedence above `floor`.
    fn operation(&mut self, floor: u8) -> Parsed<'a> {
        let mut left = self.signed()?;
        let mut previous = None;
        while let Some((precedence, apply)) =
            operator(self.next.sign()).filter(|found| found.0 > floor)
        {
            let token = self.advance();
            if previous.replace(precedence) == Some(COMPARISON) && precedence == COMPARISON {
                return Err(fault(token, Mistake::ChainedComparison));
            }
            left = each([left, self.operation(precedence)?], apply);
        }
        Ok(left)
    }

    /// A sign binds less tightly than a power: −2^2 is −4.
    fn signed(&mut self) -> Parsed<'a> {
        let apply: fn(Number<'a>) -> Number<'a> = match self.next.sign() {
            "-" => |number| -number,
            "+" => |number| number,
            "!" => |number| number.equal(0.0),
            _ => return self.power(),
        };
        let sign = self.advance();
        Ok(each([self.nested(sign, Self::signed)?], |[number]| apply(number)))
    }

    fn power(&mut self) -> Parsed<'a> {
        let mut base = self.value()?;
        while self.take(".").is_some() {
            base = self.components(base)?;
        }
        let Some(caret) = self.take("^") else { return Ok(base) };
        Ok(each([base, self.nested(caret, Self::signed)?], |[base, exponent]| base.pow(exponent)))
    }

    fn name(&mut self, expected: &'static str) -> Result<Token<'p>, Fault> {
        if self.next.kind == Kind::Name { Ok(self.advance()) } else { Err(self.expected(expected)) }
    }

    /// The letters after a dot. Two make a vector whose z is 0.
    fn components(&mut self, of: Quantity<'a>) -> Parsed<'a> {
        let token = self.name("components such as x or rgb")?;
        let index = |letter: char| "xyzwrgba".find(letter.to_ascii_lowercase()).map(|at| at % 4);
        let picked: Option<Vec<usize>> = token.text.chars().map(index).collect();
        let picked = (picked.filter(|picked| picked.len() <= 4))
            .ok_or_else(|| fault(token, Mistake::BadComponents(token.text.into())))?;
        if picked.contains(&3) && of.width() == 3 {
            return Err(fault(token, Mistake::NoAlpha));
        }
        let width = if picked.len() == 2 { 3 } else { picked.len() };
        Ok(Quantity::from_fn(width, |at| {
            picked.get(at).map_or(self.node.constant(0.0), |&index| of.component(index))
        }))
    }

    fn value(&mut self) -> Parsed<'a> {
        let token = self.next;
        if self.tokens > limits::OPERATIONS || self.node.terms.is_exhausted() {
            return Err(fault(token, Mistake::TooLong));
        }
        match token.kind {
            Kind::Number => match self.advance().text.parse::<f64>() {
                Ok(number) if number as f32 <= LARGEST => Ok(self.node.constant(number).into()),
                _ => Err(fault(token, Mistake::BadNumber(token.text.into()))),
            },
            Kind::Color => match Input::any("", 0.0, "").read(&self.advance().text.into()) {
                Ok(Setting::Color(color)) => {
                    Ok(Quantity::from_fn(4, |at| self.node.constant(color[at])))
                }
                _ => Err(fault(token, Mistake::BadColor(token.text.into()))),
            },
            Kind::Name => {
                self.advance();
                if self.next.sign() == "(" { self.call(token) } else { self.variable(token) }
            }
            Kind::Sign if token.sign() == "(" => match self.list()? {
                List { items, .. } if items.len() == 1 => Ok(items[0]),
                List { items, hint } => functions::join(&items).ok_or_else(|| {
                    fault(token, Mistake::Width(items.iter().map(|item| item.width()).sum(), hint))
                }),
            },
            Kind::Sign | Kind::End => Err(self.expected("a value")),
        }
    }

    /// Values in brackets, with commas between them.
    fn list(&mut self) -> Result<List<'a>, Fault> {
        let opener = self.advance();
        let mut list = List { items: Vec::new(), hint: "" };
        while self.take(")").is_none() {
            if self.next.kind == Kind::End {
                return Err(fault(opener, Mistake::Unclosed));
            }
            if !list.items.is_empty() {
                if self.at_decimal_comma() {
                    list.hint = "; a decimal comma splits a number in two";
                }
                self.take(",").ok_or_else(|| self.after_value("`,` or `)`"))?;
            }
            list.items.push(self.nested(opener, Self::choice)?);
        }
        Ok(list)
    }

    fn call(&mut self, token: Token<'p>) -> Parsed<'a> {
        let Some(function) = functions::find(token.text) else {
            let hint = names::hint(token.text, FUNCTIONS.iter().map(|function| function.name));
            let is_variable =
                INPUTS.into_iter().chain(["time"]).any(|name| names::same(name, token.text));
            return Err(match is_variable {
                true => self.after_value("an operator"),
                false => fault(token, Mistake::UnknownFunction { name: token.text.into(), hint }),
            });
        };
        let List { items, hint } = self.list()?;
        (function.apply)(&Context { node: self.node, draws: &self.draws }, &items).ok_or_else(
            || {
                let (name, parameters) = (function.name, function.parameters);
                fault(token, Mistake::ArgumentCount { name, parameters, found: items.len(), hint })
            },
        )
    }

    fn variable(&mut self, token: Token<'p>) -> Parsed<'a> {
        let is = |name: &str| names::same(name, token.text);
        if let Some(input) = INPUTS.into_iter().find(|input| is(input)) {
            Ok(self.node.any(input))
        } else if let Some(constant) = names::lookup(&CONSTANTS, token.text) {
            Ok(self.node.constant(constant).into())
        } else if is("time") {
            Ok(self.node.time().into())
        } else if is("event") && self.take(".").is_some() {
            let name = self.name("an attribute of the parent, or `normal`")?;
            Ok(self.attribute(Owner::Parent, name))
        } else if is("surface")
            && !self.node.resources.borrow_mut().user_attributes.is_set(token.text)
            && self.take(".").is_some()
        {
            let name = self.name("uv, color, position, normal, facing, screen or gap")?;
            self.node.surface(name.text).ok_or_else(|| {
                let hint = names::hint(name.text, SURFACE.map(|output| output.name));
                fault(name, Mistake::UnknownName { name: name.text.into(), hint })
            })
        } else {
            Ok(self.attribute(Owner::Particle, token))
        }
    }

    fn attribute(&mut self, owner: Owner, token: Token<'p>) -> Quantity<'a> {
        let of_event = (owner == Owner::Parent).then_some("normal");
        let built_in = || attributes::NAMES.into_iter().chain(of_event);
        if built_in().any(|name| names::same(name, token.text))
            || self.node.resources.borrow_mut().user_attributes.is_set(token.text)
        {
            return self.node.attribute_of(owner, token.text, "formula");
        }
        self.unknown.get_or_insert_with(|| {
            if let Some(function) = functions::find(token.text) {
                return fault(token, Mistake::NotCalled(function.name, function.parameters));
            }
            let resources = self.node.resources.borrow();
            let known = built_in()
                .chain(["time", "event", "surface", "pi", "tau"])
                .map(|name| name as &str);
            let hint = match token.text {
                "t" => "; did you mean \"time\"?".into(),
                axis @ ("x" | "y" | "z") => format!("; did you mean \"position.{axis}\"?"),
                typed => names::hint(typed, known.chain(resources.user_attributes.names())),
            };
            fault(token, Mistake::UnknownName { name: token.text.into(), hint })
        });
        self.node.constant(0.0).into()
    }
}

struct List<'a> {
    items: Vec<Quantity<'a>>,
    /// The end of a message about their number.
    hint: &'static str,
}
