//! Brings places and directions from the world into the effect's space.

use super::action::{Action, Need};
use super::attributes::IN_TURNING_FRAME;
use super::{Lowering, Number, Rotation, Vector};
use crate::Input;
use crate::plan::Function;

/// The space that a node's places are written in.
#[derive(Clone, Copy)]
pub(crate) struct Anchor<'a> {
    origin: Vector<'a>,
    to_effect: Rotation<'a>,
    scale: Number<'a>,
}

impl<'a> Anchor<'a> {
    pub fn input() -> Input {
        let help = "Whether it moves with the effect, or stays put in the world.";
        Input::choice("anchor", &["effect", "world"], help).advanced()
    }

    pub fn point(self, point: Vector<'a>) -> Vector<'a> {
        self.to_effect.apply(point - self.origin) / self.scale
    }

    pub fn direction(self, direction: Vector<'a>) -> Vector<'a> {
        self.to_effect.apply(direction)
    }

    pub fn length(self, length: Number<'a>) -> Number<'a> {
        length / self.scale
    }

    pub fn rotation(self, rotation: Rotation<'a>) -> Rotation<'a> {
        rotation.then(self.to_effect)
    }
}

impl<'a> Lowering<'a> {
    /// What the node's `anchor` input says.
    pub(crate) fn anchor(&self) -> Anchor<'a> {
        if self.choice("anchor") == "world" {
            self.act(Action::Needs { input: "anchor", need: Need::EffectSpace });
            return self.world();
        }
        let to_effect = [0.0, 0.0, 0.0, 1.0].map(|number| self.constant(number)).into();
        Anchor { origin: self.constant_vector([0.0; 3]), to_effect, scale: self.constant(1.0) }
    }

    /// The direction of a force that keeps its bearing when the effect turns. In a frame that turns
    /// with a parent, it is a direction of that frame like any other.
    pub(crate) fn steady_direction(&self, direction: Vector<'a>) -> Vector<'a> {
        direction.when(self.read_number(IN_TURNING_FRAME), self.world().direction(direction))
    }

    pub(crate) fn world(&self) -> Anchor<'a> {
        let [x, y, z, i, j, k, w, scale] = self.call(Function::Placement, &[]);
        Anchor {
            origin: [x, y, z].into(),
            to_effect: Rotation::from([i, j, k, w]).inverse(),
            scale,
        }
    }
}
