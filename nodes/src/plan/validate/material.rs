//! Checks that a material can be written as a shader.

use super::scope::Scope;
use super::{Checked, at_most, require};
use crate::limits;
use crate::plan::{Function, Material, MaterialOperation, MaterialValue, Operand, PlanError};
use std::collections::BTreeSet;

impl Material {
    /// Its `Shared` values and its noises are uniforms of a shader, of which drivers allow few.
    pub(crate) fn check_limits(&self) -> Checked {
        let inputs = self.operations.iter().flat_map(|operation| operation.1.iter().copied());
        let shared =
            BTreeSet::from_iter(inputs.chain(self.outputs.values()).filter_map(
                |value| match value {
                    MaterialValue::Shared(index) => Some(index),
                    _ => None,
                },
            ));
        let functions = || self.operations.iter().map(|operation| operation.0);
        let samplers = BTreeSet::from_iter(functions().filter_map(|function| match function {
            Function::Texture(sampler) => Some(sampler),
            _ => None,
        }));
        let noises = functions()
            .filter(|function| matches!(function, Function::Noise(_) | Function::Cells(_)));
        at_most(self.operations.len(), limits::MATERIAL_OPERATIONS, "operations in a material")?;
        at_most(
            self.numbers.len(),
            limits::MATERIAL_NUMBERS,
            "numbers that a material takes from each particle",
        )?;
        at_most(samplers.len(), limits::MATERIAL_TEXTURES, "textures in a material")?;
        at_most(noises.count(), limits::MATERIAL_NOISES, "noises in a material")?;
        at_most(
            shared.len(),
            limits::MATERIAL_SHARED,
            "numbers of a material that follow time or parameters",
        )
    }
}

impl Scope<'_> {
    /// Its numbers are checked with the renderer's other operands.
    pub fn material(&self, material: &Material) -> Checked {
        material.check_limits()?;
        let exists = |value: MaterialValue, results: usize| {
            let exists = match value {
                MaterialValue::Constant(number) => return self.operand(Operand::Constant(number)),
                MaterialValue::Shared(index) => return self.operand(Operand::Shared(index)),
                MaterialValue::Number(index) => (index as usize) < material.numbers.len(),
                MaterialValue::Surface(value) => value.exists(),
                MaterialValue::Result(index) => (index as usize) < results,
            };
            if exists {
                Ok(())
            } else {
                Err(PlanError::Invalid(format!("{value:?} cannot be read")))
            }
        };
        let mut results = 0;
        for MaterialOperation(function, inputs) in &material.operations {
            let is_allowed = Function::ARITHMETIC.contains(function)
                || matches!(
                    function,
                    Function::Noise(_) | Function::Cells(_) | Function::Texture(_)
                );
            require(is_allowed, "an operation cannot stand in a material")?;
            require(
                inputs.len() == function.input_count(),
                "an operation has the wrong number of inputs",
            )?;
            inputs.iter().try_for_each(|&input| exists(input, results))?;
            results += self.results(*function)?;
        }
        material.outputs.values().try_for_each(|value| exists(value, results))
    }
}
