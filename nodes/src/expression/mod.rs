//! The formulas of the `expression` node.
//!
//! `token` cuts a formula up, `parser` lowers it as it reads, and `functions` says what names
//! mean. No tree is built, so a long formula takes no more stack than a short one.

mod functions;
mod parser;
#[cfg(test)]
mod tests;
mod token;

use crate::lowering::attributes::NAMES;
use crate::lowering::surface::SURFACE;
use crate::{Lowering, Quantity, limits};

/// The value of a formula, or its first fault.
pub(crate) fn lower<'a>(node: &Lowering<'a>, formula: &str) -> Result<Quantity<'a>, FormulaError> {
    parser::parse(node, formula).map_err(|Fault { offset, mistake }| {
        let before = &formula[..offset];
        let line = formula.contains('\n').then(|| before.matches('\n').count() + 1);
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        FormulaError { offset, line, column, mistake }
    })
}

/// A name that every formula knows.
#[doc(hidden)]
pub struct FormulaWord {
    pub name: String,
    /// Those of a function.
    pub parameters: Option<&'static str>,
}

/// The attributes, the surface's values, the constants and the functions.
#[doc(hidden)]
pub fn formula_words() -> impl Iterator<Item = FormulaWord> {
    let constants = functions::CONSTANTS.map(|(name, _)| name);
    let values = ["time"].into_iter().chain(NAMES).chain(constants).map(String::from);
    let values = values.chain(SURFACE.iter().map(|output| format!("surface.{}", output.name)));
    let functions = functions::FUNCTIONS.iter();
    values.map(|name| FormulaWord { name, parameters: None }).chain(
        functions.map(|it| FormulaWord { name: it.name.into(), parameters: Some(it.parameters) }),
    )
}

#[derive(Debug, thiserror::Error)]
#[error("{}column {column}: {mistake}", line.map(|line| format!("line {line}, ")).unwrap_or_default())]
pub(crate) struct FormulaError {
    /// In bytes.
    pub offset: usize,
    /// Given only for a formula of several lines.
    line: Option<usize>,
    column: usize,
    mistake: Mistake,
}

/// A mistake, and its place in bytes.
struct Fault {
    offset: usize,
    mistake: Mistake,
}

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("expected {expected}, but {found}")]
    Expected { expected: &'static str, found: String },
    #[error("an operator is missing before `{0:.40}`; write * to multiply")]
    MissingOperator(String),
    #[error("this bracket is never closed")]
    Unclosed,
    #[error("`{0:.40}` is not a number within ±1e15")]
    BadNumber(String),
    #[error("`{0:.40}` is not a color such as #ff8800 or #ff880080")]
    BadColor(String),
    #[error("write a decimal point, not a comma: 0.5, not 0,5")]
    DecimalComma,
    #[error("`{name:.40}` is no input, constant or attribute{hint}")]
    UnknownName { name: String, hint: String },
    #[error("there is no function `{name:.40}`{hint}")]
    UnknownFunction { name: String, hint: String },
    #[error("`{0}` is a function; write {0}({1})")]
    NotCalled(&'static str, &'static str),
    #[error("{name}({parameters}) cannot take {found} {}{hint}", if *found == 1 { "argument" } else { "arguments" })]
    ArgumentCount { name: &'static str, parameters: &'static str, found: usize, hint: &'static str },
    #[error("`.{0:.40}` names no components; use up to four of x, y, z or of r, g, b, a")]
    BadComponents(String),
    #[error("only a color has a fourth component")]
    NoAlpha,
    #[error("a vector has 3 numbers and a color 4, but here are {0}{1}")]
    Width(usize, &'static str),
    #[error("comparisons do not chain; write a < b && b < c")]
    ChainedComparison,
    #[error("the formula nests deeper than the limit of {}", limits::NESTING)]
    TooDeep,
    #[error("the formula is past the limit of {} operations", limits::OPERATIONS)]
    TooLong,
}
