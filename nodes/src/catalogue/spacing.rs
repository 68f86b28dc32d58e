//! Spreads the particles of one burst or one event evenly.

use crate::lowering::action::{Action, Need};
use crate::lowering::attributes::{COUNT, INDEX};
use crate::{Input, Lowering, Number, Vector};
use std::f64::consts::TAU;

/// 2 − φ: the golden angle, in turns.
const GOLDEN: f64 = 0.381_966_011_250_105_1;
/// √2 − 1, whose multiples keep out of step with those of the golden angle.
const SILVER: f64 = std::f64::consts::SQRT_2 - 1.0;

pub fn input(how: &str) -> Input {
    let help = format!("`even` spreads the particles of each burst or event in their order, {how}");
    Input::choice("spacing", &["random", "even"], &help)
}

/// A particle among those that are born with it.
#[derive(Clone, Copy)]
pub struct Even<'a> {
    index: Number<'a>,
    count: Number<'a>,
}

impl<'a> Even<'a> {
    /// `None` if the node's `spacing` is random.
    pub fn of(node: &Lowering<'a>) -> Option<Self> {
        (node.choice("spacing") == "even").then(|| {
            node.act(Action::Needs { input: "spacing", need: Need::Burst });
            Self { index: node.read_number(INDEX), count: node.read_number(COUNT) }
        })
    }

    /// Its share of a path. An open one has a particle at each end, and a closed one at only its start.
    pub fn along(self, is_closed: Number<'a>) -> Number<'a> {
        self.index / (self.count - is_closed.select(0.0, 1.0))
    }

    /// The middle of its own part, if 0 to 1 is cut into equal parts.
    pub fn middle(self) -> Number<'a> {
        (self.index + 0.5) / self.count
    }

    /// Its share of a turn on a sunflower's spiral.
    pub fn spiral(self) -> Number<'a> {
        self.fract_of_multiple(GOLDEN)
    }

    /// A third share, which fills the unit cube evenly with `middle` and `spiral`.
    pub fn depth(self) -> Number<'a> {
        (self.fract_of_multiple(SILVER) + 0.5).fract()
    }

    /// Its point of a Fibonacci lattice on the unit sphere, from the top down.
    pub fn on_sphere(self) -> Vector<'a> {
        let (versine, angle) = (self.middle() * 2.0, self.spiral() * TAU);
        let radius = (versine * (2.0 - versine)).sqrt();
        [angle.cos() * radius, 1.0 - versine, -angle.sin() * radius].into()
    }

    /// The index is split in two, since its whole product would leave f32 no bits for the fraction.
    fn fract_of_multiple(self, factor: f64) -> Number<'a> {
        let high = (self.index * (1.0 / 1024.0)).floor();
        ((high * (1024.0 * factor).fract()).fract() + (self.index - high * 1024.0) * factor).fract()
    }
}
