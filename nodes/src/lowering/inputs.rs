//! Reads the inputs of the node being lowered.

use super::terms::Term;
use super::{Color, Lowering, Number, Quantity, Vector};
use crate::plan::{self, Function};
use crate::{Interpolation, Problem, Setting, assets, names};

impl<'a> Lowering<'a> {
    fn input_index(&self, name: &str) -> Option<usize> {
        let index = self.node.inputs.iter().position(|input| input.name == name);
        match index {
            Some(index) => self.is_used[index].set(true),
            None => self.report(name, Problem::Undeclared),
        }
        index
    }

    /// Says that inputs which have been read make no difference, so that an editor can hide them.
    pub(crate) fn ignore_if(&self, condition: bool, inputs: &[&str]) {
        for index in inputs.iter().filter_map(|name| self.input_index(name)) {
            self.is_used[index].set(!condition);
        }
    }

    pub(crate) fn setting(&self, name: &str) -> Option<&'a Setting> {
        let index = self.input_index(name)?;
        self.node.settings[index].as_ref().or(self.node.inputs[index].default.as_ref())
    }

    pub(crate) fn is_wired(&self, name: &str) -> bool {
        self.input_index(name).is_some_and(|index| self.wired[index].is_some())
    }

    /// Whether the graph gives an input a wire or a value.
    pub(crate) fn is_given(&self, name: &str) -> bool {
        self.is_wired(name)
            || self.input_index(name).is_some_and(|index| self.node.settings[index].is_some())
    }

    /// A value input: its wire, or else its value.
    pub fn any(&self, name: &str) -> Quantity<'a> {
        if let Some(wired) = self.input_index(name).and_then(|index| self.wired[index]) {
            return wired;
        }
        let numbers: &[f64] = match self.setting(name) {
            Some(Setting::Number(number)) => std::slice::from_ref(number),
            Some(Setting::Vector(vector)) => vector,
            Some(Setting::Color(color)) => color,
            _ => &[0.0],
        };
        let is_tunable = self.is_tunable
            && self.input_index(name).is_some_and(|index| self.node.inputs[index].wirable);
        Quantity::from_fn(numbers.len(), |index| {
            if !is_tunable {
                return self.constant(numbers[index]);
            }
            let (bits, stream) = (numbers[index].to_bits(), self.stream(&format!("{name}{index}")));
            Number { terms: self.terms, id: self.terms.add(Term::Tunable { bits, stream }) }
        })
    }

    /// A number input.
    pub fn number(&self, name: &str) -> Number<'a> {
        self.any(name).component(0)
    }

    /// A vector input.
    pub fn vector(&self, name: &str) -> Vector<'a> {
        self.any(name).to_vector()
    }

    /// A color input.
    pub fn color(&self, name: &str) -> Color<'a> {
        self.any(name).to_color()
    }

    /// A number input that takes no wire, as a count.
    pub(crate) fn count(&self, name: &str) -> u32 {
        self.number(name).known().unwrap_or(0.0).round() as u32
    }

    /// A number input, varied for each particle by its `_variation`.
    pub fn varied(&self, name: &str) -> Number<'a> {
        self.varied_any(name).component(0)
    }

    /// Each component varies by itself.
    pub(crate) fn varied_any(&self, name: &str) -> Quantity<'a> {
        let (mean, variation) = (self.any(name), self.any(&format!("{name}_variation")));
        Quantity::from_fn(mean.width(), |index| {
            let (mean, variation) = (mean.component(index), variation.component(index));
            if variation.known() == Some(0.0) {
                return mean;
            }
            (mean - variation) + variation * 2.0 * self.random(&format!("{name}{index}"))
        })
    }

    /// A switch.
    pub fn switch(&self, name: &str) -> bool {
        self.setting(name) == Some(&Setting::Bool(true))
    }

    /// A choice, spelled as it was declared.
    pub fn choice(&self, name: &str) -> &'a str {
        self.text(name)
    }

    pub(crate) fn text(&self, name: &str) -> &'a str {
        match self.setting(name) {
            Some(Setting::Text(text)) => text,
            _ => "",
        }
    }

    /// The meaning of a choice that was declared from a table.
    pub(crate) fn pick<T: Copy>(&self, name: &str, table: &[(&str, T)]) -> T {
        names::lookup(table, self.choice(name)).unwrap_or(table[0].1)
    }

    /// A text input that must be a name.
    pub(crate) fn name(&self, input: &str) -> &'a str {
        let name = self.text(input).trim();
        if name.is_empty() {
            self.report(input, Problem::EmptyName);
        }
        name
    }

    /// Adds a curve or a gradient input to the plan. It follows the node's `interpolation`.
    pub(crate) fn keyed(&self, name: &str) -> u32 {
        let has_interpolation =
            self.node.inputs.iter().any(|input| names::same(&input.name, "interpolation"));
        let interpolation = if has_interpolation {
            self.pick("interpolation", &Interpolation::NAMED)
        } else {
            Interpolation::Linear
        };
        self.terms.add_curve(match self.setting(name) {
            Some(Setting::Curve(curve)) => curve.compile(interpolation),
            Some(Setting::Gradient(gradient)) => gradient.compile(interpolation),
            _ => crate::Curve { keys: Vec::new() }.compile(interpolation),
        })
    }

    /// A curve input at `t`.
    pub fn curve(&self, name: &str, t: Number<'a>) -> Number<'a> {
        t.unary(Function::Curve(self.keyed(name)))
    }

    /// A gradient input at `t`.
    pub fn gradient(&self, name: &str, t: Number<'a>) -> Color<'a> {
        match self.setting(name) {
            Some(Setting::Gradient(_)) => self.call(Function::Curve(self.keyed(name)), &[t]).into(),
            _ => Quantity::Number(self.curve(name, t)).to_color(),
        }
    }

    /// Adds the mesh of the input `mesh` to the plan.
    pub(crate) fn mesh(&self) -> u32 {
        if self.node.is_left_out {
            return 0;
        }
        let written = self.text("mesh");
        let mut resources = self.resources.borrow_mut();
        let mesh = match assets::built_in_mesh(written) {
            Some(mesh) => Ok(mesh),
            None => resources.load(self.node.file, written, assets::Assets::mesh).map(|file| {
                for warning in &file.warnings {
                    let (file, fault) = (written.into(), warning.to_string());
                    self.report("mesh", Problem::FaultInMesh { file, fault });
                }
                file.mesh.clone()
            }),
        };
        let mesh = mesh.unwrap_or_else(|reason| {
            let hint = names::hint(written, assets::BUILT_IN_MESHES.iter().copied());
            self.report("mesh", Problem::Unreadable(format!("{reason}{hint}")));
            std::sync::Arc::new(plan::Mesh::default())
        });
        resources.add_mesh(mesh)
    }
}
