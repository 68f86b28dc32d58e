//! The point being drawn, and what a material makes of it.

use super::attributes::{COLOR, POSITION};
use super::terms::{Term, TermId};
use super::{Color, Lowering, Number, Quantity, Vector};
use crate::plan::{MaterialOutputs, SurfaceValue};

/// A material node's results, which each renderer resolves in its own chain.
pub(crate) struct DeclaredMaterial {
    /// The id of the node.
    pub node: String,
    pub outputs: MaterialOutputs<TermId>,
}

pub(crate) struct SurfaceOutput {
    pub name: &'static str,
    /// Two make a vector whose z is 0.
    pub components: &'static [SurfaceValue],
    pub help: &'static str,
}

pub(crate) const SURFACE: [SurfaceOutput; 7] = {
    use SurfaceValue::*;
    const fn output(
        name: &'static str,
        components: &'static [SurfaceValue],
        help: &'static str,
    ) -> SurfaceOutput {
        SurfaceOutput { name, components, help }
    }
    [
        output("uv", &[Uv(0), Uv(1)], "(u, v, 0) from the top left, within a flipbook's frame."),
        output(
            "color",
            &[Color(0), Color(1), Color(2), Color(3)],
            "What the renderer would draw here with no material.",
        ),
        output(
            "position",
            &[Position(0), Position(1), Position(2)],
            "Where it is, in the effect's space.",
        ),
        output(
            "normal",
            &[Normal(0), Normal(1), Normal(2)],
            "The unit vector out of the surface, in the effect's space.",
        ),
        output(
            "facing",
            &[Facing],
            "1 where the surface faces the eye, and 0 where it is seen edge on.",
        ),
        output(
            "screen",
            &[Screen(0), Screen(1)],
            "Its place in the picture, from (0, 0, 0) at the top left to (1, 1, 0).",
        ),
        output("gap", &[Gap], "The meters to the solid scene behind it."),
    ]
};

impl<'a> Lowering<'a> {
    /// One of [`SURFACE`], by its name.
    pub(crate) fn surface(&self, name: &str) -> Option<Quantity<'a>> {
        let components =
            SURFACE.iter().find(|output| crate::names::same(output.name, name))?.components;
        let width = if components.len() == 2 { 3 } else { components.len() };
        Some(Quantity::from_fn(width, |index| {
            let term =
                components.get(index).map(|&value| match self.resources.borrow().is_swatch {
                    true => self.on_swatch(value).id,
                    false => self.terms.add(Term::Surface(value)),
                });
            Number { terms: self.terms, id: term.unwrap_or(TermId::ZERO) }
        }))
    }

    /// What the surface of `Compiler::compile_swatch` is where the particle stands.
    fn on_swatch(&self, value: SurfaceValue) -> Number<'a> {
        let position = self.read(POSITION).to_vector();
        let Vector { x, y, .. } = position * 2.0;
        let facing = (1.0 - x * x - y * y).sqrt();
        match value {
            SurfaceValue::Uv(0) | SurfaceValue::Screen(0) => 0.5 + position.x,
            SurfaceValue::Uv(_) | SurfaceValue::Screen(_) => 0.5 - position.y,
            SurfaceValue::Color(channel) => self.read(COLOR).component(channel.into()),
            SurfaceValue::Position(axis) => position.to_array()[usize::from(axis)],
            SurfaceValue::Normal(axis) => [x, y, facing][usize::from(axis)],
            SurfaceValue::Facing => facing,
            // It rises from the scene at the bottom.
            SurfaceValue::Gap => 0.5 + position.y,
        }
    }

    /// The color of the material that is wired to a renderer of a swatch, which then has no material.
    pub(crate) fn take_swatch_color(&self) -> Option<Color<'a>> {
        let material =
            self.result.borrow_mut().material.take_if(|_| self.resources.borrow().is_swatch)?;
        Some(material.outputs.color.map(|id| Number { terms: self.terms, id }).into())
    }

    /// An input, or while the graph gives it nothing, the surface's value of the same name.
    pub(crate) fn given_or_surface(&self, name: &str) -> Quantity<'a> {
        self.surface(name).filter(|_| !self.is_given(name)).unwrap_or_else(|| self.any(name))
    }
}
